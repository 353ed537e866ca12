//! What the searches answer.

use super::Witness;
use crate::search::{self, Evidence, Gaps, Status};

/// The answer of [`Problem::search`](super::Problem::search).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A witness, already checked.
    Found(Witness),
    /// There is none, on this evidence.
    Impossible(Evidence),
    /// A limit was reached; the text says which.
    Unknown(String),
}

impl Answer {
    pub(super) fn wrap(answer: search::Answer) -> Answer {
        match answer {
            search::Answer::Found { witness, .. } => Answer::Found(Witness(witness)),
            search::Answer::Impossible { evidence, .. } => Answer::Impossible(evidence),
            search::Answer::Unknown { reason } => Answer::Unknown(reason.to_string()),
        }
    }
}

/// What is known of a largest value, a least alphabet or a least number of moves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// Whether the search ran to its end. With a witness the two bounds are then equal; without
    /// one, no operand exists or none reaches the target.
    pub settled: bool,
    /// The value is at least this.
    pub lower: Option<usize>,
    /// The value is at most this.
    pub upper: Option<usize>,
    /// The best witness found, which gives one of the bounds.
    pub witness: Option<Witness>,
    /// The evidence for the other bound.
    pub evidence: Option<Evidence>,
    /// Why it is not settled.
    pub reason: Option<String>,
}

impl Bounds {
    pub(super) fn wrap(bounds: search::Bounds) -> Bounds {
        Bounds {
            settled: bounds.status != Status::Unknown,
            lower: bounds.lower,
            upper: bounds.upper,
            witness: bounds.witness.map(Witness),
            evidence: bounds.evidence,
            reason: bounds.reason.map(|reason| reason.to_string()),
        }
    }
}

/// What is known of the values that occur.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Values {
    /// Whether no other value occurs.
    pub settled: bool,
    /// One for each value that was found, rising.
    pub witnesses: Vec<Witness>,
    /// The values below the largest that do not occur.
    pub missing: Vec<usize>,
    /// Values that are not decided.
    pub open: Vec<usize>,
    /// Those above this one are not decided either.
    pub open_above: Option<usize>,
    /// The evidence that no other value occurs.
    pub evidence: Option<Evidence>,
    /// Why it is not settled.
    pub reason: Option<String>,
}

impl Values {
    pub(super) fn wrap(values: search::Values) -> Values {
        let Gaps { missing, open, open_above, .. } = values.gaps();
        Values {
            settled: values.status != Status::Unknown,
            witnesses: values.witnesses.into_iter().map(Witness).collect(),
            missing,
            open,
            open_above,
            evidence: values.evidence,
            reason: values.reason.map(|reason| reason.to_string()),
        }
    }
}
