//! The automata that a pattern describes at given sizes.
//!
//! A range keeps one direction at every size: the one that it has when m and n are large and each
//! index is midway. Where its ends have crossed it is empty, so `(1,...,n-2)` does nothing at
//! n = 2 rather than turning into `(1,0)`.

use indexmap::{IndexMap, IndexSet};

use super::pattern::{Action, Automaton, Factor, Index, Pattern, Run};
use crate::automata::Dfa;
use crate::problem::{Formula, FormulaError, Problem};
use crate::support::limits::{Limit, Stop};

/// The most transitions of an operand.
const MAX_TRANSITIONS: usize = 1 << 22;
/// The most states listed and characters of formulas evaluated, which bounds time and memory.
const MAX_STEPS: usize = 1 << 23;
/// The most terms of formulas evaluated, which bounds the time of a caller with no deadline.
const MAX_TERMS: usize = 1 << 24;
/// The m and n at which a range shows its direction.
pub(super) const LARGE: usize = 1 << 30;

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
    fn within(self, place: &str) -> InstanceError {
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

type Outcome<T> = Result<T, InstanceError>;

impl Pattern {
    /// The automata at these values of m and n. K has m states and L has n, unless `states:` says
    /// otherwise; without that value, an operand ends with the last state that it mentions.
    pub fn instantiate(&self, variables: &[(char, usize)]) -> Outcome<Instance> {
        self.instantiate_over(variables, false, &Stop::default())
    }

    /// The operands of `problem`.
    pub fn operands_of(&self, problem: &Problem, stop: &Stop) -> Outcome<Instance> {
        self.instantiate_over(&problem.variables(), problem.is_unrestricted(), stop)
    }

    /// With `unrestricted`, each operand is over the letters that it lists.
    pub fn instantiate_over(
        &self,
        variables: &[(char, usize)],
        unrestricted: bool,
        stop: &Stop,
    ) -> Outcome<Instance> {
        let mut scope = Scope {
            values: variables.to_vec(),
            large: variables.iter().map(|&(name, _)| (name, LARGE)).collect(),
            states: None,
            mentioned: 1,
            steps: 0,
            terms: 0,
            stop: stop.clone(),
        };
        let size = |wanted| variables.iter().find(|(name, _)| *name == wanted).map(|&(_, value)| value);
        let [first, second] = &self.operands[..] else {
            let (alphabet, dfa) = scope.automaton(&self.operands[0], size('n'))?;
            return Ok(Instance { alphabet, operands: vec![dfa] });
        };
        let (alphabet, k) = scope.automaton(first, size('m')).map_err(|e| e.within("K"))?;
        let (own, l) = scope.automaton(second, size('n')).map_err(|e| e.within("L"))?;
        if unrestricted {
            return over_both([(alphabet, k), (own, l)]);
        }
        let mut own: IndexMap<&String, usize> = own.iter().zip(0..).collect();
        let lacks = |operand, name| Undefined(format!("{operand} lacks the letter {name}: add '{name}: id'"));
        let order = alphabet.iter().map(|name| own.swap_remove(name).ok_or_else(|| lacks("L", name)));
        let order = order.collect::<Outcome<Vec<usize>>>()?;
        if let Some((name, _)) = own.first() {
            return Err(lacks("K", name));
        }
        Ok(Instance { alphabet, operands: vec![k, l.with_letters(&order)] })
    }
}

fn over_both(operands: [(Vec<String>, Dfa); 2]) -> Outcome<Instance> {
    let all: IndexSet<&String> = operands.iter().flat_map(|(own, _)| own).collect();
    if all.len() > Dfa::MAX_UNRESTRICTED_LETTERS {
        return Err(TooLarge);
    }
    let spread = |(own, dfa): &(Vec<String>, Dfa)| {
        let places: Vec<_> = all.iter().map(|&name| own.iter().position(|known| known == name)).collect();
        let mut dfa = dfa.with_letters(&places.iter().map(|place| place.unwrap_or(0)).collect::<Vec<_>>());
        dfa.set_foreign((0..all.len()).filter(|&x| places[x].is_none()).map(|x| 1 << x).sum());
        dfa
    };
    Ok(Instance {
        operands: operands.iter().map(spread).collect(),
        alphabet: all.into_iter().cloned().collect(),
    })
}

struct Scope {
    values: Vec<(char, usize)>,
    /// The values at which a range shows its direction.
    large: Vec<(char, usize)>,
    /// The size of the operand at hand, if it is known beforehand.
    states: Option<usize>,
    /// One more than its last state so far.
    mentioned: usize,
    steps: usize,
    terms: usize,
    stop: Stop,
}

impl Scope {
    fn automaton(&mut self, automaton: &Automaton, size: Option<usize>) -> Outcome<(Vec<String>, Dfa)> {
        let stated = automaton.states.as_ref().map(|formula| self.number(formula)).transpose();
        let stated = stated.map_err(|e| e.within("states"))?;
        self.states = stated.map(|count| usize::try_from(count.max(0)).unwrap_or(usize::MAX)).or(size);
        self.mentioned = 1;
        if self.states == Some(0) {
            return Err(Undefined("there must be at least one state".to_owned()));
        }
        let mut letters = IndexMap::new();
        for letter in &automaton.letters {
            self.for_each(letter.index.as_ref(), &mut |scope, value| {
                let name = value.map_or_else(|| letter.name.clone(), |i| format!("{}{i}", letter.name));
                scope.spend(32 + name.len())?;
                let moves = scope.moves(&letter.factors).map_err(|e| e.within(&format!("letter {name}")))?;
                match letters.insert(name.clone(), moves) {
                    Some(_) => Err(Undefined(format!("the letter {name} is there twice"))),
                    None => Ok(()),
                }
            })?;
        }
        if letters.is_empty() {
            return Err(Undefined("there is no letter".to_owned()));
        }
        let finals = self.list(&automaton.finals).map_err(|e| e.within("final"))?;
        let initial = automaton.initial.as_ref().map_or(Ok(0), |formula| self.number(formula));
        let initial = initial.and_then(|q| self.state(q)).map_err(|e| e.within("initial"))?;

        let states = self.states.unwrap_or(self.mentioned);
        if states.saturating_mul(letters.len()) > MAX_TRANSITIONS {
            return Err(TooLarge);
        }
        let mut dfa = Dfa::new(states, letters.len());
        dfa.set_initial(initial);
        finals.into_iter().for_each(|q| dfa.set_final(q, true));
        for (x, moves) in letters.values().enumerate() {
            moves.iter().for_each(|&(q, r)| dfa.set_next(q, x, r));
        }
        Ok((letters.into_keys().collect(), dfa))
    }

    /// Each state that the factors give an image, with that image.
    fn moves(&mut self, factors: &[Factor]) -> Outcome<Vec<(usize, usize)>> {
        let mut moves = Vec::new();
        for factor in factors {
            self.for_each(factor.index.as_ref(), &mut |scope, _| {
                let (sources, path) = match &factor.action {
                    Action::Cycle(states) => {
                        let path = scope.list(states)?;
                        (path.last().copied().into_iter().collect(), path)
                    }
                    Action::Chain { set, path } => {
                        (scope.list(set.as_deref().unwrap_or_default())?, scope.list(path)?)
                    }
                };
                moves.extend(sources.into_iter().filter_map(|q| Some((q, *path.first()?))));
                moves.extend(path.windows(2).map(|step| (step[0], step[1])));
                Ok(())
            })?;
        }
        moves.sort_unstable();
        moves.dedup();
        match moves.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(&[(q, r), (_, s)]) => Err(Undefined(format!("state {q} has two images, {r} and {s}"))),
            _ => Ok(moves),
        }
    }

    /// Runs `body` for each value of the index, or once if there is none.
    fn for_each(
        &mut self,
        index: Option<&Index>,
        body: &mut dyn FnMut(&mut Scope, Option<usize>) -> Outcome<()>,
    ) -> Outcome<()> {
        let Some(&Index { variable, ref values }) = index else {
            return body(self, None);
        };
        let midway = self.large_ends(values)?.and_then(|(a, b)| usize::try_from((a + b + 1) / 2).ok());
        self.large.push((variable, midway.unwrap_or(LARGE / 2)));
        for value in self.numbers(values)? {
            let value = usize::try_from(value)
                .map_err(|_| Undefined(format!("the index {variable} cannot be {value}")))?;
            self.values.push((variable, value));
            body(self, Some(value))?;
            self.values.pop();
        }
        self.large.pop();
        Ok(())
    }

    fn list(&mut self, runs: &[Run]) -> Outcome<Vec<usize>> {
        let mut states = Vec::new();
        for run in runs {
            for number in self.numbers(run)? {
                states.push(self.state(number)?);
            }
        }
        Ok(states)
    }

    fn state(&mut self, number: i128) -> Outcome<usize> {
        match (usize::try_from(number), self.states) {
            (Ok(q), states) if states.is_none_or(|count| q < count) => {
                self.mentioned = self.mentioned.max(q.saturating_add(1));
                Ok(q)
            }
            (_, Some(count)) => Err(Undefined(format!("there is no state {number} in 0..{}", count - 1))),
            (_, None) => Err(Undefined(format!("there is no state {number}"))),
        }
    }

    fn numbers(&mut self, run: &Run) -> Outcome<impl Iterator<Item = i128> + use<>> {
        let first = self.number(&run.first)?;
        let last = run.last.as_ref().map_or(Ok(first), |formula| self.number(formula))?;
        let falls = first != last && self.large_ends(run)?.map_or(first > last, |(a, b)| a > b);
        let step = if falls { -1 } else { 1 };
        let count = ((last - first) * step + 1).max(0);
        self.spend(usize::try_from(count).unwrap_or(usize::MAX))?;
        Ok((0..count).map(move |i| first + i * step))
    }

    fn large_ends(&mut self, run: &Run) -> Outcome<Option<(i128, i128)>> {
        let first = self.evaluate(&run.first, true)?;
        let last = self.evaluate(run.last.as_ref().unwrap_or(&run.first), true)?;
        Ok(first.ok().zip(last.ok()))
    }

    fn number(&mut self, formula: &Formula) -> Outcome<i128> {
        self.spend(formula.to_string().len())?;
        match self.evaluate(formula, false)? {
            Ok(number) => Ok(number),
            Err(error) if error.is_overflow() => Err(TooLarge),
            Err(error) => Err(Undefined(error.to_string())),
        }
    }

    fn evaluate(&mut self, formula: &Formula, is_large: bool) -> Outcome<Result<i128, FormulaError>> {
        let before = self.terms;
        let value =
            formula.integer_counting(if is_large { &self.large } else { &self.values }, &mut self.terms);
        if self.terms / 4096 > before / 4096 {
            self.stop.check()?;
        }
        if self.terms > MAX_TERMS { Err(TooLarge) } else { Ok(value) }
    }

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS { Err(TooLarge) } else { Ok(()) }
    }
}
