//! The answers about one pattern at many sizes: `family` and `prove`.

use serde::{Deserialize, Serialize};

use super::{Answer, Failures, FilePath, Kind, Sizes, Status, Text};
use crate::notation::Pattern;
use crate::problem::Formula;
use crate::proof::Proof;
use crate::witness::Witness;

/// The answer of `family`: found, refuted or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FamilyAnswer<W = Witness> {
    pub status: Status,
    pub family: Option<Text<Pattern>>,
    pub latex: Option<String>,
    /// The answers of the first releases do not state it.
    #[serde(default)]
    pub target: Option<Text<Formula>>,
    /// The sizes that passed, as in "m, n = 4..12".
    pub checked: Option<String>,
    /// Whether every pair of those sizes passed, and not only those with m = n.
    #[serde(default)]
    pub all_pairs: bool,
    pub reason: Option<String>,
    /// Why a family that holds does not begin sooner, for the text.
    #[serde(skip)]
    pub fails_below: Option<String>,
    /// How to read the pattern at its first size, for the text.
    #[serde(skip)]
    pub note: Option<String>,
    /// One for each size that passed, rising and with m = n.
    pub witnesses: Vec<W>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved: Option<FilePath>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

impl Answer for FamilyAnswer {
    const KIND: Kind = Kind::Family;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}

/// The answer of `prove`: proved, refuted or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProveAnswer<P = Proof> {
    pub status: Status,
    pub from: Option<usize>,
    /// The sizes that the proof covers, as in "m, n ≥ 4".
    pub sizes: Option<String>,
    pub family: Option<Text<Pattern>>,
    pub reason: Option<String>,
    /// Where a refuted family fails.
    pub at: Option<Sizes>,
    pub saved: Option<FilePath>,
    pub proof: Option<P>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

impl Answer for ProveAnswer {
    const KIND: Kind = Kind::Prove;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}
