//! Makes a job folder.

use std::path::Path;

use super::folder::Folder;
use super::{JobError, scripts};
use crate::encoding::{self, Encoding};
use crate::problem::Question;
use crate::search::{GaveUp, Options, cubes};

/// Probing is rough, so each job gets many cubes and their errors even out.
const CUBES_PER_JOB: usize = 16;

pub struct Plan {
    pub jobs: usize,
    /// How many cubes to aim at, if not the default.
    pub cubes: Option<usize>,
    pub proofs: bool,
}

/// Writes the manifest and the scripts, and returns the number of cubes.
pub fn split(question: &Question, plan: &Plan, path: &Path, options: &Options) -> Result<usize, JobError> {
    let encoding =
        Encoding::new(question, options.style, options.memory, &options.stop).map_err(GaveUp::from)?;
    let wanted = plan.cubes.unwrap_or(CUBES_PER_JOB * plan.jobs);
    options.progress.tell(None, format_args!("probing for {wanted} cubes"));
    let folder = Folder {
        path: path.to_owned(),
        question: question.clone(),
        encoding_version: encoding::VERSION,
        style: encoding.style(),
        proofs: plan.proofs,
        jobs: plan.jobs,
        cubes: cubes::split(&encoding, wanted, options.seed, &|_| options.stop.check())
            .map_err(GaveUp::from)?,
    };
    folder.create()?;
    scripts::write(&folder, options.memory)?;
    Ok(folder.cubes.len())
}
