//! The answers about upper bounds for every size: `prove --upper` and `max --explain`.

use kappasat_check::upper::UpperProof;
use serde::{Deserialize, Serialize};

use super::{Answer, Failures, FilePath, Kind, MaxAnswer, Saved, Sizes, Status, Text};
use crate::problem::Formula;
use crate::search::Evidence;
use crate::witness::Witness;

/// The answer of `prove --upper`: proved, refuted or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UpperAnswer<P = UpperProof, W = Witness> {
    pub status: Status,
    pub target: Text<Formula>,
    pub from: Option<usize>,
    /// The sizes at which the bound holds, as in "m, n ≥ 4".
    pub sizes: Option<String>,
    /// Those of them that the proof leaves out.
    pub searched: Vec<SearchedSize>,
    pub reason: Option<String>,
    /// Where the witness exceeds the target.
    pub at: Option<Sizes>,
    pub witness: Option<W>,
    pub saved: Option<FilePath>,
    pub proof: Option<P>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

/// A size at which a search has shown that nothing exceeds the target.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SearchedSize {
    pub at: Sizes,
    pub evidence: Evidence,
}

impl Answer for UpperAnswer {
    const KIND: Kind = Kind::ProveUpper;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}

/// The answer of `max --explain`.
#[derive(Clone, Debug, Serialize)]
pub struct ExplainedMax {
    #[serde(flatten)]
    pub max: MaxAnswer,
    /// The argument for the upper bound, if there is one.
    pub explanation: Option<String>,
}

impl Answer for ExplainedMax {
    const KIND: Kind = Kind::Max;

    fn saved(&self) -> Option<&Saved> {
        self.max.saved()
    }
}
