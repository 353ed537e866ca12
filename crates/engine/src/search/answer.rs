//! What searches answer.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::automata::Class;
use crate::encoding::EncodeError;
use crate::problem::ProblemError;
use crate::support::files::FileError;
use crate::support::limits::Limit;
use crate::support::syntax::{UnknownName, lookup, spelling};
use crate::witness::Witness;

/// A search engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    Sat,
    Local,
    Enumerate,
}

impl Engine {
    /// Each engine with its name, as in `--engine` and in the JSON.
    pub const NAMES: [(Engine, &[&str]); 3] =
        [(Engine::Sat, &["sat"]), (Engine::Local, &["local"]), (Engine::Enumerate, &["enumerate"])];

    /// Local search cannot refute, so alone and with no time limit it would never end.
    pub const LOCAL_PATIENCE: Duration = Duration::from_secs(60);
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(spelling(*self, &Engine::NAMES))
    }
}

impl FromStr for Engine {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Engine, UnknownName> {
        lookup("engine", name, &Engine::NAMES)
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
        f.pad(match self {
            Evidence::Counting => "counting the construction's states",
            Evidence::Exhaustion => "exhaustion",
            Evidence::Solver => "solver's word",
            Evidence::Proof => "checked proof",
        })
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
        reason: GaveUp,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Exact,
    Impossible,
    Unknown,
}

/// What is known of a largest value or a least alphabet.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Bounds {
    pub status: Status,
    pub lower: Option<usize>,
    pub upper: Option<usize>,
    /// The evidence for the bound that the witness does not give: the upper bound on a value, or the
    /// lower bound on the letters.
    pub evidence: Option<Evidence>,
    /// The engine that found the witness.
    pub engine: Option<Engine>,
    /// Why the bounds do not meet.
    pub reason: Option<GaveUp>,
    pub witness: Option<Witness>,
}

impl Bounds {
    pub fn has_bug(&self) -> bool {
        matches!(self.reason, Some(GaveUp::Bug(_)))
    }

    pub fn unknown(reason: GaveUp) -> Bounds {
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

/// What is known of the values that occur.
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    pub status: Status,
    /// No value is smaller: 1, or 0 where that is possible.
    pub least: usize,
    /// One for each value that was found, rising.
    pub witnesses: Vec<Witness>,
    /// No value is larger.
    pub upper: Option<(usize, Evidence)>,
    /// Why no other value occurs, if that is known.
    pub evidence: Option<Evidence>,
    pub reason: Option<GaveUp>,
}

/// The values up to `listed` that were not found.
pub struct Gaps {
    pub listed: usize,
    /// These do not occur. The list starts at 1.
    pub missing: Vec<usize>,
    /// These are not decided.
    pub open: Vec<usize>,
    /// The values above this one are not decided either.
    pub open_above: Option<usize>,
}

impl Values {
    /// Undecided values are listed up to here, or up to the largest that was found.
    const MAX_LISTED: usize = 10_000;

    pub fn gaps(&self) -> Gaps {
        let values: Vec<usize> = self.witnesses.iter().map(Witness::value).collect();
        let largest = values.last().copied().unwrap_or(0);
        let absent =
            |first, last| (first..=last).filter(|value| values.binary_search(value).is_err()).collect();
        if self.status != Status::Unknown {
            return Gaps { listed: largest, missing: absent(1, largest), open: Vec::new(), open_above: None };
        }
        let upper = self.upper.map(|(upper, _)| upper);
        let listed = upper.filter(|&upper| upper <= Values::MAX_LISTED).unwrap_or(largest);
        let open_above = if upper == Some(listed) { None } else { Some(listed) };
        Gaps { listed, missing: Vec::new(), open: absent(self.least, listed), open_above }
    }
}

/// A search that could not be run. One that ran and gave up answers "unknown" instead.
#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error(transparent)]
    Problem(#[from] ProblemError),
    #[error(transparent)]
    Refused(GaveUp),
    #[error(transparent)]
    File(#[from] FileError),
}

/// Why a search was refused, or ended without an answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GaveUp {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Encode(EncodeError),
    #[error("{}", match .0 {
        Engine::Enumerate => "enumeration takes at most 64 states, 64 letters and 1024 transitions",
        _ => "local search takes at most 64 states and 1024 letters",
    })]
    TooLarge(Engine),
    #[error("{}", ProblemError::OneState)]
    OneState,
    #[error("local search has no operand to start from")]
    NoStart,
    #[error("local search cannot refute a target; the other engines settle this one at once")]
    LocalCannotRefute,
    #[error("there are too many orders or maps on the states to try every alphabet")]
    TooManyFrames,
    #[error("a further letter can lead out of the class {0}, so only counting speaks of every alphabet")]
    NoFrames(Class),
    #[error("a further letter can lower the value of this result, so only counting speaks of every alphabet")]
    NotMonotone,
    #[error("over all alphabets at once, only the values above the largest can be ruled out")]
    OnlyTheLargest,
    #[error("no alphabet of up to {0} letters is enough, and larger ones are not searched")]
    TooManyLetters(usize),
    #[error("the bound is too large to compute")]
    HugeBound,
    #[error("the solver gave no verdict")]
    NoVerdict,
    #[error(
        "the solver says unsatisfiable, but the formula is from encoding version {0}, which cannot be built again here"
    )]
    OtherEncoding(u32),
    #[error("the facts of the manifest do not pass their check")]
    FalseFacts,
    #[error("the cubes of the manifest do not cover every case")]
    NoCover,
    #[error("{open} of {all} cubes are not refuted yet")]
    OpenCubes { open: usize, all: usize },
    #[error("a fault in kappasat, which we would like to hear of: {0}")]
    Bug(String),
}

/// A limit that the encoder meets is reported like any other limit.
impl From<EncodeError> for GaveUp {
    fn from(error: EncodeError) -> GaveUp {
        if let EncodeError::Limit(limit) = error { limit.into() } else { GaveUp::Encode(error) }
    }
}

impl Serialize for GaveUp {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
