//! The automata that a pattern describes at given sizes.

use indexmap::{IndexMap, IndexSet};

use super::expand::{Expander, Operand};
use super::pattern::Pattern;
use crate::automata::Dfa;
use crate::problem::Problem;
use crate::support::limits::{Limit, Stop};

/// A pattern at one size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub alphabet: Vec<String>,
    /// `[L]` or `[K, L]`.
    pub operands: Vec<Dfa>,
}

/// Why a pattern describes no automaton at some size.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum InstanceError {
    #[error("{0}")]
    Undefined(String),
    #[error("the pattern is too large to write out")]
    TooLarge,
    #[error(transparent)]
    Limit(#[from] Limit),
}

use InstanceError::{TooLarge, Undefined};

impl InstanceError {
    /// The same error, said to be in this part of the pattern.
    pub(super) fn within(self, place: &str) -> InstanceError {
        match self {
            Undefined(cause) => Undefined(format!("{place}: {cause}")),
            other => other,
        }
    }

    /// Whether the pattern may describe an automaton all the same.
    pub fn is_limit(&self) -> bool {
        !matches!(self, Undefined(_))
    }
}

pub(super) type Outcome<T> = Result<T, InstanceError>;

impl Pattern {
    /// The automata at these values of m and n. K has m states and L has n, unless `states:` says
    /// otherwise. If the variable has no value, an operand ends with the last state that it mentions.
    ///
    /// At n = 4, `a: (1,...,n-1); final: 0` gives one DFA, in which a takes 0, 1, 2, 3 to 0, 2, 3, 1.
    pub fn instantiate(&self, variables: &[(char, usize)]) -> Outcome<Instance> {
        self.instantiate_over(variables, false, &Stop::default())
    }

    /// The operands at the sizes of `problem`.
    pub fn operands_of(&self, problem: &Problem, stop: &Stop) -> Outcome<Instance> {
        self.instantiate_over(&problem.variables(), problem.is_unrestricted(), stop)
    }

    /// As [`Pattern::instantiate`], until `stop`. With `unrestricted`, each operand is over the letters that it lists.
    pub fn instantiate_over(
        &self,
        variables: &[(char, usize)],
        unrestricted: bool,
        stop: &Stop,
    ) -> Outcome<Instance> {
        self.expand(&mut Expander::new(variables, stop), unrestricted)
    }

    /// Whether the ends of some range have crossed at these sizes, so that it is empty.
    pub fn has_empty_range(&self, variables: &[(char, usize)], stop: &Stop) -> bool {
        let mut expander = Expander::new(variables, stop);
        self.expand(&mut expander, true).ok();
        expander.has_met_empty_range
    }

    fn expand(&self, expander: &mut Expander, unrestricted: bool) -> Outcome<Instance> {
        let [k, l] = &self.operands[..] else {
            let Operand { alphabet, dfa } = expander.operand(&self.operands[0], 'n')?;
            return Ok(Instance { alphabet, operands: vec![dfa] });
        };
        let k = expander.operand(k, 'm').map_err(|error| error.within("K"))?;
        let l = expander.operand(l, 'n').map_err(|error| error.within("L"))?;
        if unrestricted { over_all_letters([k, l]) } else { over_common_letters(k, l) }
    }
}

/// Requires that K and L list the same letters, and puts those of L in the order of K.
fn over_common_letters(k: Operand, l: Operand) -> Outcome<Instance> {
    let lacks = |operand, name| Undefined(format!("{operand} lacks the letter {name}: add '{name}: id'"));
    let mut unmatched: IndexMap<&String, usize> = l.alphabet.iter().zip(0..).collect();
    let mut order = Vec::new();
    for name in &k.alphabet {
        order.push(unmatched.swap_remove(name).ok_or_else(|| lacks("L", name))?);
    }
    if let Some((name, _)) = unmatched.first() {
        return Err(lacks("K", name));
    }
    Ok(Instance { alphabet: k.alphabet, operands: vec![k.dfa, l.dfa.with_letters(&order)] })
}

/// Puts both operands over the union of their alphabets, and marks the letters that each lacks as foreign.
fn over_all_letters(operands: [Operand; 2]) -> Outcome<Instance> {
    let all: IndexSet<&String> = operands.iter().flat_map(|operand| &operand.alphabet).collect();
    if all.len() > Dfa::MAX_UNRESTRICTED_LETTERS {
        return Err(TooLarge);
    }
    let mut dfas = Vec::new();
    for operand in &operands {
        let mut columns = Vec::new();
        let mut foreign = 0;
        for (x, &name) in all.iter().enumerate() {
            let own = operand.alphabet.iter().position(|known| known == name);
            if own.is_none() {
                foreign |= 1 << x;
            }
            // The transitions of a foreign letter mean nothing, so any column will do for it.
            columns.push(own.unwrap_or(0));
        }
        let mut dfa = operand.dfa.with_letters(&columns);
        dfa.set_foreign(foreign);
        dfas.push(dfa);
    }
    Ok(Instance { alphabet: all.into_iter().cloned().collect(), operands: dfas })
}
