//! One function for each command, from a request to its answer.
//!
//! A task checks the request, finds bad paths before any long work, calls the engines, and writes
//! the files. The command and the library only translate arguments and show answers, so they cannot
//! differ in what they do.

mod analysis;
mod atlas;
mod confirm;
mod error;
mod export;
mod families;
mod jobs;
mod kappa;
mod output;
mod run;
mod searches;
mod target;
mod theorem;
mod upper;

use std::path::PathBuf;

pub use analysis::{Analysis, AnalysisError};
pub use atlas::{AtlasRequest, atlas};
pub use confirm::{ConfirmRequest, Confirmation, confirm, list_claims};
pub use error::TaskError;
pub use export::{ExportRequest, export, export_figure, export_theorem};
pub use families::{SavedFamily, family, prove};
pub use jobs::{SplitRequest, collect, decode, encode, shell_word, split, work};
pub use kappa::{InputRequest, KappaRequest, kappa};
pub use output::Outputs;
pub use run::{ENGINES, Notice, Run, Settings};
pub use searches::{SearchRequest, alphabet, alphabet_table, count, max, max_table, range, search};
pub use target::Target;
pub use theorem::theorem;
pub use upper::{explain, prove_upper};

use crate::answers::{Checked, FilePath, Status, VerifyAnswer};
use crate::verify::{Audit, Validity};

/// Checks stored files. A path that cannot be read is a finding, so this never fails.
pub fn verify(paths: &[PathBuf], run: &Run) -> Audit {
    crate::verify::verify(paths, &run.options)
}

/// `Audit` is a released type of the library, so the answer is made from it.
impl From<&Audit> for VerifyAnswer {
    fn from(audit: &Audit) -> VerifyAnswer {
        let status = |validity| match validity {
            Validity::Valid => Status::Valid,
            Validity::Unknown => Status::Unknown,
            Validity::Invalid => Status::Invalid,
            Validity::Malformed => Status::Malformed,
        };
        let checked = audit.findings.iter().map(|finding| Checked {
            path: FilePath(finding.path.clone()),
            status: status(finding.validity),
            message: finding.message.clone(),
            unchecked: finding.unchecked.clone(),
        });
        VerifyAnswer {
            valid: audit.validity() == Validity::Valid,
            status: status(audit.validity()),
            checked: checked.collect(),
            passed_over: audit.passed_over.iter().cloned().map(FilePath).collect(),
        }
    }
}
