//! Settled searches kept in a folder, one file each, so that a rerun continues where it stopped.
//!
//! A stored witness is checked again when it is read. A stored upper bound cannot be, so it is
//! believed, and counted for a note to the user. A file that is damaged, is about another search or
//! does not settle this one is passed over, and the search runs again.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::answer::{Engine, Evidence};
use super::findings::{Findings, Goal, Refuted};
use crate::evaluate::Evaluator;
use crate::problem::Alphabet;
use crate::problem::{Problem, ProblemRecord};
use crate::support::digest::digest;
use crate::support::files::{self, FileError};
use crate::witness::{Witness, WitnessError};

const FORMAT: &str = "kappasat-cell";
const VERSION: u64 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Key {
    problem: ProblemRecord,
    /// Null for any alphabet.
    letters: Option<usize>,
    /// Null for the maximum.
    target: Option<usize>,
}

/// No witness has a value above `upper`.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct StoredBound {
    #[serde(rename = "kappa")]
    upper: usize,
    evidence: Evidence,
    engine: Option<Engine>,
}

#[derive(Serialize, Deserialize)]
struct CellFile {
    format: String,
    version: u64,
    /// The release that settled it, so that a later one can pass over what it knows to be faulty.
    release: String,
    search: Key,
    ceiling: Option<StoredBound>,
    engine: Option<Engine>,
    witness: Option<serde_json::Value>,
    /// The digest of `search` and `ceiling`. It shows damage to the bound, though not forgery.
    digest: String,
}

/// The content of a cell that is consistent, and whose witness is checked.
pub struct SettledCell {
    pub problem: Problem,
    pub alphabet: Alphabet,
    pub witness: Option<Witness>,
    /// The least target that the cell says is out of reach. Nothing has checked that.
    pub refuted: Option<usize>,
}

#[derive(Debug, thiserror::Error)]
pub enum CellError {
    /// It is no cell that this release can read.
    #[error("{0}")]
    Malformed(String),
    /// Its fields contradict each other.
    #[error("{0}")]
    Inconsistent(String),
    /// Its witness is malformed or false, or checking it met a limit.
    #[error("witness: {0}")]
    Witness(#[from] WitnessError),
}

/// Reads the JSON of a cell, and checks all of it but the upper bound.
pub fn read_cell(text: &str, evaluator: &mut Evaluator) -> Result<SettledCell, CellError> {
    CellFile::parse(text)?.check(evaluator)
}

impl CellFile {
    fn parse(text: &str) -> Result<CellFile, CellError> {
        files::parse_stored(text, FORMAT, VERSION).map_err(|cause| CellError::Malformed(cause.to_string()))
    }

    fn check(&self, evaluator: &mut Evaluator) -> Result<SettledCell, CellError> {
        let inconsistent = |cause: &str| Err(CellError::Inconsistent(cause.to_owned()));
        let problem = self.search.problem.problem();
        let problem = problem.map_err(|error| CellError::Malformed(format!("search: problem: {error}")))?;
        let witness = self.witness.as_ref().map(|json| Witness::from_value(json, evaluator));
        let witness = witness.transpose()?;
        if let Some(cause) = witness.as_ref().and_then(|witness| self.search.mismatch(&problem, witness)) {
            return inconsistent(&cause);
        }
        let upper = self.ceiling.map(|ceiling| ceiling.upper);
        let is_settled = match (self.search.target, witness.as_ref().map(Witness::value)) {
            (Some(_), Some(value)) => upper.is_none_or(|upper| value <= upper),
            (Some(target), None) => upper.is_some_and(|upper| upper < target.max(1)),
            (None, value) => upper == Some(value.unwrap_or(0)),
        };
        if !is_settled {
            return inconsistent("its \"witness\" and \"ceiling\" do not settle its search");
        }
        if self.digest != digest(&(&self.search, self.ceiling)) {
            return inconsistent("\"digest\" does not fit its \"search\" and \"ceiling\"");
        }
        if self.ceiling.is_some_and(|ceiling| ceiling.evidence == Evidence::Proof) {
            return inconsistent("its \"evidence\" is proof, but a cell holds none");
        }
        let refuted = upper.map(|upper| upper.saturating_add(1));
        Ok(SettledCell { problem, alphabet: self.search.letters.into(), witness, refuted })
    }
}

impl Key {
    /// Why `witness` does not answer this search for `problem`, if it does not.
    fn mismatch(&self, problem: &Problem, witness: &Witness) -> Option<String> {
        if witness.problem() != problem {
            return Some(format!("\"problem\" is {problem}, but the witness is for {}", witness.problem()));
        }
        if let Some(letters) = self.letters.filter(|&letters| letters != witness.letters()) {
            return Some(format!("\"letters\" is {letters}, but the witness has {}", witness.letters()));
        }
        let missed = self.target.filter(|&target| witness.value() < target)?;
        Some(format!(
            "\"target\" is {missed}, but the witness has {} = {}",
            problem.measure(),
            witness.value()
        ))
    }
}

/// A folder of settled searches. Its clones share one report.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
    report: Arc<Mutex<StoreReport>>,
}

/// What the user must be told about the use of a store.
#[derive(Debug, Default)]
pub struct StoreReport {
    /// The number of upper bounds that were taken from files, and so were not established by this run.
    pub bounds_read: usize,
    /// The first file that could not be written. Its search still has its answer.
    pub failure: Option<FileError>,
}

impl Store {
    pub fn new(folder: PathBuf) -> Store {
        Store { folder, report: Arc::default() }
    }

    /// What has happened since the last call.
    pub fn take_report(&self) -> StoreReport {
        std::mem::take(&mut self.report())
    }

    fn report(&self) -> MutexGuard<'_, StoreReport> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The place of a search. Only searches for a target or a maximum are kept.
    pub(super) fn cell<'a>(&'a self, problem: &Problem, alphabet: Alphabet, goal: Goal) -> Option<Cell<'a>> {
        if !matches!(goal, Goal::Reach(_) | Goal::Maximize) {
            return None;
        }
        let key = Key { problem: problem.into(), letters: alphabet.letters(), target: goal.target() };
        let path = self.folder.join(format!("{}.json", &digest(&key)[..24]));
        Some(Cell { store: self, path, key, first_cutoff: goal.first_cutoff(problem) })
    }
}

pub(super) struct Cell<'a> {
    store: &'a Store,
    path: PathBuf,
    key: Key,
    first_cutoff: usize,
}

impl Cell<'_> {
    /// The stored findings, if they are for this search and settle it.
    pub fn read(&self, evaluator: &mut Evaluator) -> Option<Findings> {
        let file = CellFile::parse(&files::read_text(&self.path).ok()?).ok()?;
        if file.search != self.key {
            return None;
        }
        let cell = file.check(evaluator).ok()?;
        let mut findings = Findings::default();
        if let (Some(target), Some(StoredBound { evidence, engine, .. })) = (cell.refuted, file.ceiling) {
            findings.refuted = Some(Refuted { target, evidence, engine });
        }
        match cell.witness {
            Some(witness) => drop(findings.witnesses.insert(witness.value(), (witness, file.engine?))),
            // A stored bound of 0 does not tell "no witness" from "only witnesses with the value 0".
            None if !findings.refutes(self.first_cutoff) => return None,
            None => {}
        }
        let rests_on_bound = self.key.target.is_none() || findings.witnesses.is_empty();
        self.store.report().bounds_read += usize::from(rests_on_bound);
        Some(findings)
    }

    /// Keeps the findings of a settled search. A failure goes into the store's report.
    pub fn write(&self, findings: &Findings) {
        let best = findings.witnesses.values().next_back();
        let ceiling = findings.refuted.map(|refuted| StoredBound {
            upper: refuted.upper(),
            evidence: refuted.evidence,
            engine: refuted.engine,
        });
        let file = CellFile {
            format: FORMAT.to_owned(),
            version: VERSION,
            release: env!("CARGO_PKG_VERSION").to_owned(),
            search: self.key.clone(),
            ceiling,
            engine: best.map(|(_, engine)| *engine),
            witness: best.map(|(witness, _)| serde_json::json!(witness)),
            digest: digest(&(&self.key, ceiling)),
        };
        if let Err(error) = files::write(&self.path, &files::to_json(&file)) {
            self.store.report().failure.get_or_insert(error);
        }
    }
}
