//! The answer of `theorem`, which is also the file that it saves.

pub use kappasat_check::theorem::AtSize;
use kappasat_check::upper::{Statement, UpperProof};
use serde::{Deserialize, Serialize};

use super::{Answer, Failures, FilePath, Kind, Status, Text, fields};
use crate::notation::Pattern;
use crate::problem::{Formula, Problem};
use crate::proof::Proof;
use crate::witness::Witness;

/// The answer of `theorem`: proved, conjectured, refuted or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TheoremAnswer<U = UpperProof, L = Proof, W = Witness> {
    pub format: String,
    pub version: u64,
    pub status: Status,
    /// Its sizes mean nothing.
    #[serde(with = "fields::problem")]
    pub problem: Problem,
    pub formula: Option<Text<Formula>>,
    /// The formula fits the maxima from this size on, and each bound that is proved holds from it.
    pub from: Option<usize>,
    /// Each is proved or unknown.
    pub upper_bound: Status,
    pub lower_bound: Status,
    pub family: Option<Text<Pattern>>,
    /// What is missing, or where the formula fails.
    pub reason: Option<String>,
    /// The largest κ at the sizes that were searched.
    pub maxima: Vec<AtSize>,
    /// Those of them below `from` that are not the formula's value.
    pub exceptions: Vec<AtSize>,
    /// The fewest letters that reach the formula at the sizes that were searched.
    pub letters: Vec<AtSize>,
    /// Operands that exceed the formula.
    pub witness: Option<W>,
    pub upper_proof: Option<U>,
    pub lower_proof: Option<L>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved: Option<FilePath>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

impl TheoremAnswer {
    pub const FORMAT: &str = "kappasat-theorem";
    pub const VERSION: u64 = 1;

    /// Whether the text says that it is such a file.
    pub fn is_in(text: &str) -> bool {
        serde_json::from_str::<serde_json::Value>(text)
            .is_ok_and(|json| json["format"] == TheoremAnswer::FORMAT)
    }

    /// The answer when nothing is known.
    pub fn unknown(problem: &Problem) -> TheoremAnswer {
        TheoremAnswer {
            format: TheoremAnswer::FORMAT.to_owned(),
            version: TheoremAnswer::VERSION,
            status: Status::Unknown,
            problem: problem.clone(),
            formula: None,
            from: None,
            upper_bound: Status::Unknown,
            lower_bound: Status::Unknown,
            family: None,
            reason: None,
            maxima: Vec::new(),
            exceptions: Vec::new(),
            letters: Vec::new(),
            witness: None,
            upper_proof: None,
            lower_proof: None,
            saved: None,
            error: Failures::default(),
        }
    }
}

impl<U, L, W> TheoremAnswer<U, L, W> {
    /// What is proved or conjectured, in one line. Otherwise it is the reason why nothing is.
    pub fn summary(&self) -> String {
        match (&self.formula, self.from, self.status) {
            (Some(Text(formula)), Some(from), Status::Proved | Status::Conjectured) => {
                let subject = Statement::new(self.problem.clone(), formula.clone()).subject();
                let names = if self.problem.m().is_some() { "m, n" } else { "n" };
                format!("{subject}, the largest κ is {formula} for all {names} ≥ {from}")
            }
            _ => self.reason.clone().unwrap_or_default(),
        }
    }

    /// The same answer with other forms of its proofs and its witness.
    pub fn with<V, M, X>(
        &self,
        upper: Option<V>,
        lower: Option<M>,
        witness: Option<X>,
    ) -> TheoremAnswer<V, M, X> {
        TheoremAnswer {
            format: self.format.clone(),
            version: self.version,
            status: self.status,
            problem: self.problem.clone(),
            formula: self.formula.clone(),
            from: self.from,
            upper_bound: self.upper_bound,
            lower_bound: self.lower_bound,
            family: self.family.clone(),
            reason: self.reason.clone(),
            maxima: self.maxima.clone(),
            exceptions: self.exceptions.clone(),
            letters: self.letters.clone(),
            witness,
            upper_proof: upper,
            lower_proof: lower,
            saved: self.saved.clone(),
            error: self.error.clone(),
        }
    }
}

impl Answer for TheoremAnswer {
    const KIND: Kind = Kind::Theorem;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}
