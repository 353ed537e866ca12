//! Settled searches kept in a folder, one file each, so that a rerun continues where it stopped.
//!
//! A stored witness is checked again when it is read. A file that is damaged, is about another
//! search or does not settle this one is passed over, and the search runs again.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::board::{Ceiling, Findings, Goal};
use super::{Alphabet, Engine};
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

#[derive(Serialize, Deserialize)]
struct CellFile {
    format: String,
    version: u64,
    /// The release that settled it, so that a later one can pass over what it knows to be faulty.
    release: String,
    search: Key,
    ceiling: Option<Ceiling>,
    engine: Option<Engine>,
    witness: Option<serde_json::Value>,
    /// Of `search` and `ceiling`: a bound cannot be checked again, but damage to it can be seen.
    digest: String,
}

pub struct Cell<'a> {
    path: PathBuf,
    problem: &'a Problem,
    key: Key,
}

impl<'a> Cell<'a> {
    pub fn new(folder: &Path, problem: &'a Problem, alphabet: Alphabet, goal: Goal) -> Cell<'a> {
        let key = Key { problem: problem.into(), letters: alphabet.letters(), target: goal.target() };
        Cell { path: folder.join(format!("{}.json", &digest(&key)[..24])), problem, key }
    }

    pub fn read(&self, evaluator: &mut Evaluator) -> Option<Findings> {
        let file: CellFile =
            files::parse_stored(&files::read_text(&self.path).ok()?, FORMAT, VERSION).ok()?;
        if file.search != self.key || file.digest != digest(&(&self.key, file.ceiling)) {
            return None;
        }
        let witness =
            file.witness.map(|json| Witness::from_json(&json.to_string(), evaluator)).transpose().ok()?;
        let fits =
            |w: &Witness| w.problem() == self.problem && self.key.letters.is_none_or(|k| k == w.letters());
        let (value, ceiling) =
            (witness.as_ref().map(Witness::value), file.ceiling.map(|ceiling| ceiling.value));
        let settles = match (self.key.target, value) {
            (Some(target), Some(value)) => value >= target,
            (Some(target), None) => ceiling.is_some_and(|ceiling| ceiling < target.max(1)),
            (None, _) => ceiling == Some(value.unwrap_or(0)),
        };
        let best = match witness {
            Some(witness) if fits(&witness) => Some((witness.value(), (witness, file.engine?))),
            Some(_) => return None,
            None => None,
        };
        settles.then_some(Findings {
            witnesses: best.into_iter().collect(),
            ceiling: file.ceiling,
            ..Findings::default()
        })
    }

    pub fn write(&self, findings: &Findings) -> Result<(), FileError> {
        let file = CellFile {
            format: FORMAT.to_owned(),
            version: VERSION,
            release: env!("CARGO_PKG_VERSION").to_owned(),
            search: self.key.clone(),
            ceiling: findings.ceiling,
            engine: findings.witnesses.values().next_back().map(|(_, engine)| *engine),
            witness: findings.witnesses.values().next_back().map(|(witness, _)| serde_json::json!(witness)),
            digest: digest(&(&self.key, findings.ceiling)),
        };
        files::write(&self.path, &files::to_json(&file))
    }
}
