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
    pub reached: Descent,
    /// Empty for a reversal, which needs none.
    pub apart: Descent,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OperandHints {
    pub reached: Descent,
    pub apart: Descent,
    /// For the class: pairs (p, p') that include those where a word and a longer one lead.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relation: Vec<Case>,
}

/// An induction over states, or over pairs of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Descent {
    /// For pairs: further sets of states that the induction passes through. It leaves out the
    /// pairs that lie within one of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alike: Vec<Vec<Case>>,
    /// For pairs: whether a row applies only with the second state as the primed one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ordered: bool,
    /// Each key breaks the ties of those before it.
    pub order: Vec<Key>,
    /// The first row that applies gives the words, one of which must do.
    pub table: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// It applies to a pair if it holds with either state as the primed one, unless pairs are ordered.
    pub when: Case,
    pub words: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key {
    #[serde(flatten)]
    pub measure: Measure,
    pub larger_first: bool,
}

/// A number by which states or pairs are compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "kebab-case")]
pub enum Measure {
    /// The set as a binary number. Its digits are read from position `from` on, upward or
    /// downward, and then from the other end.
    Digits { of: Subject, from: Number, upward: bool },
    /// The number of members.
    Size { of: Slot },
    /// 1 if the case holds, and else 0.
    Case { when: Case },
}

impl Hints {
    /// The number of atoms, ranges, keys and letters, which bounds how deeply sentences nest.
    pub fn weight(&self) -> usize {
        let cases = |cases: &[Case]| cases.iter().map(|case| 1 + case.to_string().len() / 4).sum::<usize>();
        let descent = |descent: &Descent| {
            let key = |key: &Key| match &key.measure {
                Measure::Case { when } => 8 + cases(std::slice::from_ref(when)),
                _ => 8,
            };
            let row = |row: &Row| {
                cases(std::slice::from_ref(&row.when)) + row.words.iter().map(|w| 1 + w.len()).sum::<usize>()
            };
            let parts = descent.order.iter().map(key).chain(descent.table.iter().map(row));
            parts.chain(descent.alike.iter().map(|set| 1 + cases(set))).sum::<usize>()
        };
        let operands =
            self.operands.iter().flat_map(|o| [descent(&o.reached), descent(&o.apart), cases(&o.relation)]);
        operands.chain([cases(&self.states), descent(&self.reached), descent(&self.apart)]).max().unwrap_or(0)
    }
}
