//! Makes a job folder.

use std::path::{Path, PathBuf};

use super::JobError;
use super::folder::{Cut, Folder};
use super::scripts::{self, Scripts};
use crate::encoding::{EncodeError, Encoding};
use crate::problem::Question;
use crate::search::{Engine, GaveUp, Options, certificate, cubes, enumerate};
use crate::support::folders::AtomicFolder;

/// Probing is rough, so each job gets many cubes of SAT and their errors even out.
const CUBES_PER_JOB: usize = 16;
/// Without a choice of engine, an enumeration is taken if it seems to take so many seconds: not
/// so few that anything would do, nor more than a cluster has.
const ENUMERATED: std::ops::Range<f64> = 2.0..1e9;

pub struct Plan {
    pub jobs: usize,
    /// How many cubes to aim at, if not the default.
    pub cubes: Option<usize>,
    pub proofs: bool,
    /// What the scripts run to start kappasat.
    pub program: PathBuf,
}

fn by_sat(question: &Question, plan: &Plan, options: &Options) -> Result<Cut, GaveUp> {
    let encoding = Encoding::new(options.plan(question)?)?;
    if !encoding.is_exact() {
        return Err(EncodeError::Inexact.into());
    }
    let (style, encoding_version) = (encoding.style(), encoding.version().number());
    let facts = certificate::checked_facts(question, encoding.facts(), &options.encode_options())?;
    let wanted = plan.cubes.unwrap_or(CUBES_PER_JOB * plan.jobs);
    let mut cubes = cubes::split(encoding, wanted, options, &|_| options.stop.check())?;
    // Dealt back and forth, so that no job gets the harder cube of every round.
    cubes.chunks_mut(plan.jobs).skip(1).step_by(2).for_each(<[_]>::reverse);
    Ok(Cut::Sat {
        encoding_version,
        style,
        proofs: plan.proofs,
        facts: Some(serde_json::json!(facts)),
        cubes,
    })
}

fn cut(question: &Question, plan: &Plan, options: &Options) -> Result<Cut, GaveUp> {
    if options.engine == Some(Engine::Sat)
        || (options.engine.is_none() && (plan.proofs || options.style.is_some()))
    {
        return by_sat(question, plan, options);
    }
    match enumerate::plan(question, plan.cubes.unwrap_or(plan.jobs), options) {
        Ok((parts, seconds)) if options.engine.is_some() || ENUMERATED.contains(&seconds) => {
            Ok(Cut::Enumeration { parts })
        }
        Err(cause) if options.engine.is_some() => Err(cause),
        planned => match (by_sat(question, plan, options), planned) {
            (Err(GaveUp::Encode(_)), Ok((parts, _))) => Ok(Cut::Enumeration { parts }),
            (cut, _) => cut,
        },
    }
}

/// Writes the manifest and the scripts, and returns the number of cubes, the engine and the scripts.
pub fn split(
    question: &Question,
    plan: &Plan,
    path: &Path,
    options: &Options,
) -> Result<(usize, Engine, Scripts), JobError> {
    let folder = Folder::new(path, question.clone(), cut(question, plan, options)?, plan.jobs);
    let new = AtomicFolder::new(path)?;
    scripts::write(&folder, &plan.program, options.memory, new.path())?;
    folder.create(&new)?;
    // A folder that was there already has got only the manifest, as its scripts may be the user's.
    let scripts = scripts::write(&folder, &plan.program, options.memory, path)?;
    Ok((folder.cubes(), folder.engine(), scripts))
}
