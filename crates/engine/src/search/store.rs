//! Settled searches kept in a folder, one file each, so that a rerun continues where it stopped.
//!
//! A stored witness is checked again when it is read. A file that is damaged, is about another
//! search or does not settle this one is passed over, and the search runs again.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::board::{Ceiling, Findings, Goal};
use super::{Alphabet, Engine, Evidence};
use crate::evaluate::Evaluator;
use crate::problem::{Problem, ProblemRecord};
use crate::support::digest::digest;
use crate::support::files::{self, FileError};
use crate::witness::Witness;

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
    /// Of `search` and `ceiling`: a bound cannot be checked again, but damage to it can be seen.
    digest: String,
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
    pub(super) fn cell<'a>(
        &'a self,
        problem: &'a Problem,
        alphabet: Alphabet,
        goal: Goal,
    ) -> Option<Cell<'a>> {
        if !matches!(goal, Goal::Reach(_) | Goal::Maximize) {
            return None;
        }
        let key = Key { problem: problem.into(), letters: alphabet.letters(), target: goal.target() };
        let path = self.folder.join(format!("{}.json", &digest(&key)[..24]));
        Some(Cell { store: self, path, problem, key })
    }
}

pub(super) struct Cell<'a> {
    store: &'a Store,
    path: PathBuf,
    problem: &'a Problem,
    key: Key,
}

impl Cell<'_> {
    /// The stored findings, if they are for this search and settle it.
    pub fn read(&self, evaluator: &mut Evaluator) -> Option<Findings> {
        let file: CellFile =
            files::parse_stored(&files::read_text(&self.path).ok()?, FORMAT, VERSION).ok()?;
        if file.search != self.key || file.digest != digest(&(&self.key, file.ceiling)) {
            return None;
        }
        let mut findings = Findings::default();
        if let Some(StoredBound { upper, evidence, engine }) = file.ceiling {
            // A cell holds no proof that could be checked, and no release stores this word.
            if evidence == Evidence::Proof {
                return None;
            }
            // A bound of 0 does not deny a witness with the value 0.
            findings.ceiling = Some(Ceiling { target: upper.checked_add(1)?, evidence, engine });
        }
        if let Some(json) = file.witness {
            let witness = Witness::from_json(&json.to_string(), evaluator).ok()?;
            if witness.problem() != self.problem || self.key.letters.is_some_and(|k| k != witness.letters()) {
                return None;
            }
            findings.witnesses.insert(witness.value(), (witness, file.engine?));
        }
        if findings.ceiling.is_some_and(|ceiling| findings.reaches(ceiling.target)) {
            return None;
        }
        // Unless the witness reaches the target, the bound must refute this value.
        let to_refute = match (self.key.target, findings.best()) {
            (Some(target), Some(value)) => return (value >= target).then_some(findings),
            (None, Some(value)) => value + 1,
            (target, None) => target.unwrap_or(0).max(self.problem.least_value()),
        };
        if findings.ceiling?.target > to_refute {
            return None;
        }
        self.store.report().bounds_read += 1;
        Some(findings)
    }

    /// Keeps the findings of a settled search. A failure goes into the store's report.
    pub fn write(&self, findings: &Findings) {
        let best = findings.witnesses.values().next_back();
        let ceiling = findings.ceiling.map(|ceiling| StoredBound {
            upper: ceiling.upper(),
            evidence: ceiling.evidence,
            engine: ceiling.engine,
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
