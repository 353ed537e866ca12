//! One search as independent jobs over a shared folder. `docs/cluster.md` describes its files.
//!
//! Jobs never talk to each other. Every file appears whole or not at all, and every result names
//! the search and the cube that it is for, so a job may be killed or run twice at any time.

mod collect;
mod folder;
mod scripts;
mod split;
mod work;

pub use collect::{Shown, collect, parts, verify};
pub use folder::is_in;
pub use scripts::{PARALLEL_SCRIPT, SLURM_SCRIPT, resubmission};
pub use split::{Plan, split};
pub use work::{Ending, work};

use crate::search::GaveUp;
use crate::search::certificate::CertifyError;
use crate::support::files::FileError;

#[derive(Debug, thiserror::Error)]
pub enum JobError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    GaveUp(#[from] GaveUp),
}

impl From<CertifyError> for JobError {
    fn from(error: CertifyError) -> JobError {
        match error {
            CertifyError::File(error) => error.into(),
            CertifyError::GaveUp(error) => error.into(),
            other @ CertifyError::EveryAlphabet => GaveUp::Bug(other.to_string()).into(),
        }
    }
}
