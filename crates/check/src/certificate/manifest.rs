//! The manifest of a certificate: its claim, and what its formula is built from.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{MANIFEST, Rejection, UpperBoundClaim};
use crate::encoding::count::Count;
use crate::encoding::{CutRecord, Facts, Style, Version};
use crate::problem::{Alphabet, ProblemRecord};
use crate::sat::Lit;
use crate::sat::lrat::Numbering;
use crate::support::files;

const FORMAT: &str = "kappasat-certificate";
/// Version 2 adds certificates of counting, and version 3 the facts of a search.
const VERSION: u64 = 3;

/// What the formula of a certificate is built from.
pub enum Basis {
    /// The formula says that one of the invariants of this count is false.
    Counting(Count),
    Search(Search),
}

/// The formula says that there is a witness.
pub struct Search {
    pub style: Style,
    /// `None` in the versions of the encoding that do not store them.
    pub facts: Option<Facts>,
    pub cuts: Vec<CutRecord>,
    /// Literals that the formula assumes. With any, it refutes one cube and not the question.
    pub cube: Vec<Lit>,
}

/// The parts that belong to the encoding stay JSON until its version is known to be one of ours.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: String,
    version: u64,
    problem: ProblemRecord,
    /// Null for every alphabet.
    letters: Option<usize>,
    target: usize,
    pub encoding_version: u32,
    #[serde(default)]
    pub lrat: Numbering,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    style: Option<Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cube: Vec<Lit>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    facts: Option<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cuts: Option<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    counting: Option<Value>,
}

fn malformed(cause: impl ToString) -> Rejection {
    Rejection::Malformed(format!("{MANIFEST}: {}", cause.to_string()))
}

fn field<T: for<'a> Deserialize<'a>>(name: &str, value: Option<&Value>) -> Result<T, Rejection> {
    let value = value.ok_or_else(|| malformed(format!("the field \"{name}\" is missing")))?;
    T::deserialize(value).map_err(|error| malformed(format!("{name}: {error}")))
}

impl Manifest {
    pub fn new(claim: &UpperBoundClaim, version: Version, basis: Basis) -> Manifest {
        let mut manifest = Manifest {
            format: FORMAT.to_owned(),
            version: VERSION,
            problem: (&claim.problem).into(),
            letters: claim.alphabet.letters(),
            target: claim.target,
            encoding_version: version.number(),
            lrat: Numbering::Strict,
            style: None,
            cube: Vec::new(),
            facts: None,
            cuts: None,
            counting: None,
        };
        match basis {
            Basis::Counting(count) => manifest.counting = Some(serde_json::json!(count)),
            Basis::Search(search) => {
                manifest.style = Some(serde_json::json!(search.style));
                manifest.facts = search.facts.map(|facts| serde_json::json!(facts));
                manifest.cuts = Some(serde_json::json!(search.cuts));
                manifest.cube = search.cube;
            }
        }
        manifest
    }

    pub fn read(folder: &Path) -> Result<Manifest, Rejection> {
        let text = files::read_text(&folder.join(MANIFEST)).map_err(|error| malformed(error.cause))?;
        files::parse_stored(&text, FORMAT, VERSION).map_err(malformed)
    }

    pub fn claim(&self) -> Result<UpperBoundClaim, Rejection> {
        let problem = self.problem.problem().map_err(malformed)?;
        problem.check_tables().map_err(malformed)?;
        if let Some(letters) = self.letters {
            problem.check_alphabet_size(letters).map_err(malformed)?;
        }
        Ok(UpperBoundClaim { problem, alphabet: Alphabet::from(self.letters), target: self.target })
    }

    /// Reads the rest as the encoding's `version` defines it.
    pub fn basis(&self, version: Version) -> Result<Basis, Rejection> {
        if self.counting.is_some() && self.cube.is_empty() && version > Version::V1 {
            return Ok(Basis::Counting(field("counting", self.counting.as_ref())?));
        }
        if self.counting.is_some() || self.letters.is_none() {
            return Err(malformed("it is neither that of a count nor that of a search over one alphabet"));
        }
        let has_facts = self.facts.is_some() || version.features().stored_facts;
        Ok(Basis::Search(Search {
            style: field("style", self.style.as_ref())?,
            facts: if has_facts { Some(field("facts", self.facts.as_ref())?) } else { None },
            cuts: field("cuts", self.cuts.as_ref())?,
            cube: self.cube.clone(),
        }))
    }
}
