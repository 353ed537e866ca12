//! What a proof holds besides its statement. The checker trusts none of it.

use serde::{Deserialize, Serialize};

use super::case::{Case, Number, Slot, Subject};
use crate::automata::Class;
use crate::rewrite::Rewrite;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hints {
    /// The inductions cover the sizes at which m or n is at least this. The others are computed.
    pub start: usize,
    /// `[L]` or `[K, L]`.
    pub operands: Vec<OperandHints>,
    /// The steps from the operation to the equivalent one whose DFA the other hints speak of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewrites: Vec<Rewrite>,
    /// For a quotient of K by L: the pairs (p, q) of their states that are reached, or for a right quotient
    /// those that lead to two final states.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quotient: Option<Lemma>,
    /// What each state of the result drops, so that fewer are equivalent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub covers: Vec<Cover>,
    /// Sets of states of the result that are shown to be reached, one after the other and before R.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lemmas: Vec<Lemma>,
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
    /// A narrower class than the statement's, which the operand is shown to be in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub class: Option<Class>,
    /// The inductive invariant for the class: the cases of pairs (p, p') of states that it relates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relation: Vec<Case>,
}

/// A set of states, and an induction over it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    pub states: Vec<Case>,
    pub reached: Induction,
}

/// The part `drop` loses its member p if the part `by` has another member p' such that one of the cases holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cover {
    pub drop: Slot,
    pub by: Slot,
    pub when: Vec<Case>,
}

/// An induction over states, or over pairs of them: a ranking function, and the words that lower it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Induction {
    /// For pairs: further sets of states that the induction passes through. It leaves out the
    /// pairs that lie within one of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alike: Vec<Vec<Case>>,
    /// For pairs: the cases of further states that it passes through, with no pair left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub through: Vec<Case>,
    /// For pairs: whether a row applies only with the second state as the primed one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ordered: bool,
    /// The ranking function. Each key breaks the ties of those before it.
    pub order: Vec<Key>,
    /// The first row that applies to a state or a pair gives its words, of which one must work.
    pub table: Vec<Row>,
    /// If there are stages, they take the place of the table, and break the ties of `order`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// The row applies to a pair if this holds with either state as the primed one, unless pairs are ordered.
    pub when: Case,
    /// Each letter such as `a_i` in a word has an index of its own, and some choice of them must work.
    pub words: Vec<String>,
    /// The value of every index in the words, if there is no choice.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub index: Option<Number>,
}

/// The items in some cases, which a power of one word links to the stages before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stage {
    pub when: Vec<Case>,
    pub word: String,
    /// The ranking function within the stage. Without a key, the word is used just once.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub order: Vec<Key>,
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
    Size { of: Subject },
    /// 1 if the case holds, and else 0.
    Case { when: Case },
}

impl Rank {
    /// Whether it gives a pair the same number in either order.
    pub fn is_symmetric(&self) -> bool {
        match self {
            Rank::Digits { of, .. } | Rank::Size { of } => !matches!(of, Subject::Part(_)),
            Rank::Case { .. } => true,
        }
    }
}

fn weight_of_cases(cases: &[Case]) -> usize {
    cases.iter().map(|case| 1 + case.to_string().len() / 4).sum()
}

fn weight_of_order(order: &[Key]) -> usize {
    let weight = |key: &Key| match &key.rank {
        Rank::Case { when } => 8 + weight_of_cases(std::slice::from_ref(when)),
        _ => 8,
    };
    order.iter().map(weight).sum()
}

impl Induction {
    fn weight(&self) -> usize {
        let mut weight = weight_of_order(&self.order) + weight_of_cases(&self.through);
        for row in &self.table {
            weight += weight_of_cases(std::slice::from_ref(&row.when));
            weight += row.words.iter().map(|word| 1 + word.len()).sum::<usize>();
        }
        weight += self.alike.iter().map(|set| 1 + weight_of_cases(set)).sum::<usize>();
        // The sentences of stages stand side by side.
        let stage =
            |stage: &Stage| weight_of_cases(&stage.when) + stage.word.len() + weight_of_order(&stage.order);
        weight + 4 * self.stages.len() + self.stages.iter().map(stage).max().unwrap_or(0)
    }
}

impl Hints {
    /// Every induction of the proof.
    pub fn inductions(&self) -> impl Iterator<Item = &Induction> {
        let operands = self.operands.iter().flat_map(|operand| [&operand.reached, &operand.distinguishable]);
        let lemmas = self.lemmas.iter().chain(&self.quotient).map(|lemma| &lemma.reached);
        operands.chain(lemmas).chain([&self.reached, &self.distinguishable])
    }

    /// A bound on the atoms, ranges, keys and letters in any one hint, and so on how deeply its sentences nest.
    pub fn weight(&self) -> usize {
        let mut weights: Vec<usize> = self.inductions().map(Induction::weight).collect();
        weights.extend(self.operands.iter().map(|operand| weight_of_cases(&operand.relation)));
        weights.push(weight_of_cases(&self.states));
        weights.push(self.covers.iter().map(|cover| 1 + weight_of_cases(&cover.when)).sum());
        weights.push(
            self.lemmas.iter().chain(&self.quotient).map(|lemma| 1 + weight_of_cases(&lemma.states)).sum(),
        );
        weights.push(self.rewrites.len());
        weights.into_iter().max().unwrap_or(0)
    }
}
