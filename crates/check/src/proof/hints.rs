//! What a proof holds besides its statement. The checker trusts none of it.

use serde::{Deserialize, Serialize};

use super::case::{Case, Number, Slot, Subject};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hints {
    /// The inductions cover the sizes at which m or n is at least this. The others are computed.
    pub start: usize,
    /// `[L]` or `[K, L]`.
    pub operands: Vec<OperandHints>,
    /// The set R: the states of the result that meet one of these cases.
    pub states: Vec<Case>,
    pub reached: Induction,
    /// This is empty for a reversal, whose states are always distinguishable.
    #[serde(rename = "apart")]
    pub distinguishable: Induction,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OperandHints {
    pub reached: Induction,
    #[serde(rename = "apart")]
    pub distinguishable: Induction,
    /// The inductive invariant for the class: the cases of pairs (p, p') of states that it relates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relation: Vec<Case>,
}

/// An induction over states, or over pairs of them: a ranking function, and the words that lower it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Induction {
    /// For pairs: further sets of states that the induction passes through. It leaves out the
    /// pairs that lie within one of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alike: Vec<Vec<Case>>,
    /// For pairs: whether a row applies only with the second state as the primed one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ordered: bool,
    /// The ranking function. Each key breaks the ties of those before it.
    pub order: Vec<Key>,
    /// The first row that applies to a state or a pair gives its words, of which one must work.
    pub table: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// The row applies to a pair if this holds with either state as the primed one, unless pairs are ordered.
    pub when: Case,
    pub words: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key {
    #[serde(flatten)]
    pub rank: Rank,
    pub larger_first: bool,
}

/// A number by which states or pairs are compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "kebab-case")]
pub enum Rank {
    /// The set as a binary number. Its digits are read from position `from` on, upward or
    /// downward, and then from the other end.
    Digits { of: Subject, from: Number, upward: bool },
    /// The number of members.
    Size { of: Slot },
    /// 1 if the case holds, and else 0.
    Case { when: Case },
}

impl Hints {
    /// A bound on the atoms, ranges, keys and letters in any one hint, and so on how deeply its sentences nest.
    pub fn weight(&self) -> usize {
        let cases = |cases: &[Case]| cases.iter().map(|case| 1 + case.to_string().len() / 4).sum::<usize>();
        let induction = |induction: &Induction| {
            let key = |key: &Key| match &key.rank {
                Rank::Case { when } => 8 + cases(std::slice::from_ref(when)),
                _ => 8,
            };
            let row = |row: &Row| {
                cases(std::slice::from_ref(&row.when)) + row.words.iter().map(|w| 1 + w.len()).sum::<usize>()
            };
            let parts = induction.order.iter().map(key).chain(induction.table.iter().map(row));
            parts.chain(induction.alike.iter().map(|set| 1 + cases(set))).sum::<usize>()
        };
        let operands = self
            .operands
            .iter()
            .flat_map(|o| [induction(&o.reached), induction(&o.distinguishable), cases(&o.relation)]);
        operands
            .chain([cases(&self.states), induction(&self.reached), induction(&self.distinguishable)])
            .max()
            .unwrap_or(0)
    }
}
