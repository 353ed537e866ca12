//! A pattern as it was written. Every variable in it is m, n or an index bound around it, and
//! each of its one or two operands has a letter and says which states are final.

use crate::problem::Formula;

/// One or two automata whose states and letters may depend on m and n.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// `[L]` or `[K, L]`.
    pub(super) operands: Vec<Automaton>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Automaton {
    pub letters: Vec<Letter>,
    pub states: Option<Formula>,
    pub initial: Option<Formula>,
    pub finals: Vec<Run>,
}

/// A letter, or with an index one letter for each of its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Letter {
    /// The name without the `_i` of an index.
    pub name: String,
    pub index: Option<Index>,
    pub factors: Vec<Factor>,
}

/// `for i = 1..n-2`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Index {
    pub variable: char,
    pub values: Run,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Factor {
    pub action: Action,
    pub index: Option<Index>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Cycle(Vec<Run>),
    /// The set, if any, goes to the first state of the path, and each state of that to the next.
    Chain {
        set: Option<Vec<Run>>,
        path: Vec<Run>,
    },
}

/// One number, or those from `first` to `last` in steps of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub first: Formula,
    pub last: Option<Formula>,
}

/// The words that open a clause of their own; a letter of such a name goes in quotes.
pub(super) const KEYWORDS: [&str; 6] = ["K", "L", "states", "initial", "final", "finals"];

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

impl Pattern {
    /// The number of operands.
    pub fn arity(&self) -> usize {
        self.operands.len()
    }

    /// Whether K is written in n alone, so that it fits only where m = n.
    pub fn needs_equal_sizes(&self) -> bool {
        let [k, _] = &self.operands[..] else { return false };
        let variables: Vec<char> = k.formulas().flat_map(Formula::variables).collect();
        variables.contains(&'n') && !variables.contains(&'m')
    }
}

impl Automaton {
    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let mut runs: Vec<&Run> = self.finals.iter().collect();
        for letter in &self.letters {
            runs.extend(letter.index.iter().map(|index| &index.values));
            for factor in &letter.factors {
                runs.extend(factor.index.iter().map(|index| &index.values));
                match &factor.action {
                    Action::Cycle(states) => runs.extend(states),
                    Action::Chain { set, path } => runs.extend(set.iter().flatten().chain(path)),
                }
            }
        }
        let ends = runs.into_iter().flat_map(|run| [&run.first].into_iter().chain(&run.last));
        ends.chain(&self.states).chain(&self.initial)
    }
}
