//! The public interface. It wraps the inner types, so that those stay free to change. Each question
//! goes to the task that the command calls.

mod answer;
mod claims;
mod conjecture;
mod error;
mod language;
mod operation;
mod options;
mod problem;
mod proof;
mod reader;
mod report;
mod table;
mod theorem;
mod upper;
mod witness;

use std::path::{Path, PathBuf};

pub use answer::{Answer, Bounds, Values};
pub use claims::{Claims, Review};
pub use conjecture::{Attempt, Conjecture, Family};
pub use error::{Error, ErrorKind};
pub use language::{Automaton, Classes, Language};
pub use operation::Operation;
pub use options::{Engine, Monitor, Options};
pub use problem::{Goal, Problem};
pub use proof::Proof;
pub use reader::Reader;
pub use report::Report;
pub use table::Table;
pub use theorem::{Standing, Theorem};
pub use upper::{UpperAttempt, UpperBound, UpperProof};
pub use witness::Witness;

use crate::answers::{Answer as _, VerifyAnswer};
use crate::tasks;
use crate::verify::Audit;

/// Checks witness files, proofs, JSON answers, certificate folders, job folders, and folders of them.
/// A path that cannot be read is a finding too.
pub fn verify(paths: &[impl AsRef<Path>], options: &Options) -> Audit {
    let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
    tasks::verify(&paths, &options.start_run(drop))
}

impl Audit {
    /// What `kappasat verify --json` prints.
    pub fn to_json(&self) -> String {
        VerifyAnswer::from(self).to_json()
    }
}
