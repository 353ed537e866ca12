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
    let style = encoding.style();
    let wanted = plan.cubes.unwrap_or(CUBES_PER_JOB * plan.jobs);
    let mut cubes =
        cubes::split(encoding, wanted, options, &|_| options.stop.check()).map_err(GaveUp::from)?;
    // Dealt back and forth, so that no job gets the harder cube of every round.
    cubes.chunks_mut(plan.jobs).skip(1).step_by(2).for_each(<[_]>::reverse);
    let folder = Folder {
        path: path.to_owned(),
        question: question.clone(),
        encoding_version: encoding::VERSION,
        style,
        proofs: plan.proofs,
        jobs: plan.jobs,
        cubes,
    };
    folder.create()?;
    scripts::write(&folder, options.memory)?;
    Ok(folder.cubes.len())
}
