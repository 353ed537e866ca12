//! What searches answer.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::encoding::EncodeError;
use crate::problem::{ProblemError, Witness};
use crate::support::files::FileError;
use crate::support::limits::Limit;

/// A search engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    Sat,
    Local,
    Enumerate,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["sat", "local", "enumerate"][*self as usize])
    }
}

/// Why something is impossible. A published bound is never evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Evidence {
    /// The construction has too few states, whatever the transitions and the alphabet.
    Counting,
    /// Every operand was tried, up to symmetry.
    Exhaustion,
    /// A SAT solver found the formula unsatisfiable, and no proof was checked.
    Solver,
    /// An LRAT proof that the formula is unsatisfiable was written and checked.
    Proof,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(
            ["counting the construction's states", "exhaustion", "solver's word", "checked proof"]
                [*self as usize],
        )
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Found {
        witness: Witness,
        engine: Engine,
    },
    /// Counting needs no engine.
    Impossible {
        evidence: Evidence,
        engine: Option<Engine>,
    },
    Unknown {
        reason: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Exact,
    Impossible,
    Unknown,
}

/// What is known of a largest κ or a least alphabet.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Bounds {
    pub status: Status,
    pub lower: Option<usize>,
    pub upper: Option<usize>,
    /// For the bound that the witness does not give: the upper one on κ, the lower one on letters.
    pub evidence: Option<Evidence>,
    /// The engine that found the witness.
    pub engine: Option<Engine>,
    /// Why the bounds do not meet.
    pub reason: Option<String>,
    pub witness: Option<Witness>,
}

impl Bounds {
    pub fn unknown(reason: String) -> Bounds {
        let status = Status::Unknown;
        Bounds {
            status,
            lower: None,
            upper: None,
            evidence: None,
            engine: None,
            reason: Some(reason),
            witness: None,
        }
    }
}

/// A search that could not be run. One that ran and gave up answers "unknown" instead.
#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error(transparent)]
    Problem(#[from] ProblemError),
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    File(#[from] FileError),
}

/// Why an engine ended without an answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GaveUp {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Encode(#[from] EncodeError),
    #[error("a fault in kappasat, which we would like to hear of: {0}")]
    Bug(String),
}
