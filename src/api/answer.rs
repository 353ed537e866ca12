//! What the searches answer.

use super::Witness;
use crate::answers::{self, RangeAnswer, SearchAnswer, Status};
use crate::search::Evidence;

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
    pub(super) fn wrap(answer: SearchAnswer) -> Answer {
        match (answer.witness, answer.evidence) {
            (Some(witness), _) => Answer::Found(Witness(witness)),
            (None, Some(evidence)) => Answer::Impossible(evidence),
            (None, None) => Answer::Unknown(answer.reason.unwrap_or_default()),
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
    pub(super) fn wrap(bounds: answers::Bounds) -> Bounds {
        Bounds {
            settled: bounds.status != Status::Unknown,
            lower: bounds.lower,
            upper: bounds.upper,
            witness: bounds.witness.map(Witness),
            evidence: bounds.evidence,
            reason: bounds.reason,
        }
    }

    /// The bounds on the number of moves that a search for the simplest witness gives.
    pub(super) fn on_moves(answer: SearchAnswer) -> Bounds {
        let Some(simplest) = answer.simplest else {
            let (settled, SearchAnswer { evidence, reason, .. }) =
                (answer.status == Status::Impossible, answer);
            return Bounds { settled, lower: None, upper: None, witness: None, evidence, reason };
        };
        Bounds {
            settled: simplest.proved,
            lower: simplest.proved.then_some(simplest.moves),
            upper: Some(simplest.moves),
            witness: answer.witness.map(Witness),
            evidence: simplest.evidence,
            reason: (!simplest.proved).then(|| "the search for fewer moves gave up".to_owned()),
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
    pub(super) fn wrap(answer: RangeAnswer) -> Values {
        let settled = answer.status != Status::Unknown;
        Values {
            settled,
            witnesses: answer.witnesses.into_iter().map(Witness).collect(),
            missing: answer.missing,
            open: answer.open,
            open_above: answer.open_above,
            evidence: if settled { answer.evidence } else { None },
            reason: answer.reason,
        }
    }
}
