//! The answers about claims: `confirm`, `confirm --list` and `atlas`. docs/claims.md explains the fields.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Answer, Failures, FilePath, Kind, Sizes, Text};
use crate::claims::{Relation, Shape, Verdict};
use crate::problem::Formula;
use crate::search::{Alphabet, Evidence};
use crate::witness::Witness;

/// Which claim this is, and where it was made.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Origin {
    pub id: String,
    pub source: Option<String>,
    pub reading: Option<String>,
    pub computed: Option<bool>,
}

/// What is claimed. A claim that could not be read has none of it, and the first release gave little.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ClaimStatement {
    pub problem: Option<Shape>,
    pub relation: Option<Relation>,
    /// A formula, or a list of values for consecutive n.
    pub bound: Option<String>,
    /// The n of the first value of such a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values_from: Option<usize>,
    pub least: Option<Text<Formula>>,
    pub letters_needed: Option<Text<Formula>>,
    pub only_letters: Option<usize>,
    pub range: Option<Vec<Text<Formula>>>,
}

/// The answer of `confirm`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ConfirmAnswer<W = Witness> {
    pub source: Option<String>,
    pub up_to: usize,
    /// The timeout or signal that ended the run.
    pub reason: Option<String>,
    pub claims: Vec<ClaimAnswer<W>>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ClaimAnswer<W = Witness> {
    #[serde(flatten)]
    pub origin: Origin,
    #[serde(flatten)]
    pub outcome: ClaimOutcome<W>,
    /// Where the counterexample went.
    pub saved: Option<FilePath>,
    /// Borderline readings, which have no bearing on the verdict.
    pub edges: Vec<EdgeAnswer<W>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EdgeAnswer<W = Witness> {
    pub about: Option<String>,
    #[serde(flatten)]
    pub outcome: ClaimOutcome<W>,
}

/// What became of a claim or of one of its edges.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ClaimOutcome<W = Witness> {
    #[serde(flatten)]
    pub statement: ClaimStatement,
    pub verdict: Verdict,
    pub holds_from: Option<Sizes>,
    pub unsearched_from: Option<usize>,
    pub reason: Option<String>,
    pub error: Option<String>,
    pub counterexample: Option<W>,
    pub family: Option<FamilyOutcome>,
    /// The sizes at which nothing exceeds the bound, by a proof for all of them.
    pub upper_bound: Option<ProvedSizes>,
    /// Those of them at which a family is proved to reach it.
    pub tight: Option<ProvedSizes>,
    pub cells: Vec<CellAnswer>,
}

/// What became of the witnesses that a claim spells out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FamilyOutcome {
    pub up_to: Option<usize>,
    pub failures: Vec<FailureAt>,
    pub complete: bool,
    pub proved: Option<ProvedSizes>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FailureAt {
    pub at: Sizes,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProvedSizes {
    pub from: usize,
    pub sizes: String,
}

/// A claim at one size.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CellAnswer {
    pub at: Sizes,
    pub bound: usize,
    pub verdict: Verdict,
    /// The alphabets over which nothing exceeds the bound.
    pub holds_for: Option<Alphabet>,
    pub evidence: Option<Evidence>,
    pub reached: Option<bool>,
    pub claimed_letters: Option<usize>,
    /// The fewest letters that were found to reach the bound.
    pub letters: Option<usize>,
    /// An alphabet that does not reach the bound, or that misses the values in `missing`.
    pub too_few: Option<Alphabet>,
    pub too_few_evidence: Option<Evidence>,
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing: Option<Vec<usize>>,
}

impl Answer for ConfirmAnswer {
    const KIND: Kind = Kind::Confirm;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}

/// The answer of `confirm --list`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ClaimList {
    pub source: Option<String>,
    pub claims: Vec<ListedClaim>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ListedClaim {
    #[serde(flatten)]
    pub origin: Origin,
    #[serde(flatten)]
    pub statement: ClaimStatement,
    pub classes: Vec<String>,
    pub operation: String,
    pub with: Vec<String>,
    /// The range of each parameter that has one, as in `1..n`.
    #[serde(default)]
    pub parameters: IndexMap<char, String>,
    pub letters: Option<String>,
    pub families: Vec<String>,
    pub corrects: Vec<String>,
    pub note: Option<String>,
}

impl Answer for ClaimList {
    const KIND: Kind = Kind::ClaimList;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}

/// The answer of `atlas`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AtlasAnswer {
    pub witnesses: usize,
    /// The number of witnesses whose alphabet is proved to be the least.
    pub least: usize,
    /// The files for which no witness was found.
    pub missing: Vec<String>,
    /// The limit that cut the searches short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
    /// The index, for the text. There is none if the stored witnesses could not all be checked.
    #[serde(skip)]
    pub index: Option<FilePath>,
}

impl Answer for AtlasAnswer {
    const KIND: Kind = Kind::Atlas;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}
