//! The tasks that hand a search to other processes: `split`, `work` and `collect` for a cluster, and
//! `encode` and `decode` for another solver.

use std::path::{Path, PathBuf};

use super::error::require;
use super::output::{check_folders, warn_if_kept};
use super::searches::check_size;
use super::{Outputs, Run, Target, TaskError};
use crate::answers::{CollectAnswer, JobFolder, SearchAnswer, SplitAnswer, Status, WorkAnswer};
use crate::jobs::{self, Ending, JobError, PARALLEL_SCRIPT, Plan, SLURM_SCRIPT};
use crate::problem::{Problem, Question};
use crate::search::outside::{self, Exact};
use crate::search::{Alphabet, Answer, Engine, GaveUp};
use crate::support::limits::Limit;

pub struct SplitRequest {
    pub problem: Problem,
    pub letters: usize,
    pub target: Target,
    pub plan: Plan,
    pub folder: PathBuf,
}

fn question(problem: &Problem, letters: usize, target: &Target, run: &Run) -> Result<Question, TaskError> {
    problem.check_tables()?;
    check_size(problem, Alphabet::Letters(letters), run)?;
    Ok(problem.question(letters, target.value(problem, run)?))
}

fn refuse_local_search(run: &Run) -> Result<(), TaskError> {
    let is_local = run.options.engine == Some(Engine::Local);
    require(!is_local, "only a search by SAT or by enumeration can be split into jobs")
}

/// A path as one word of a shell command.
pub fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    // Quoting fails only on a zero byte, which no path has.
    shlex::try_quote(&text).map(|word| word.into_owned()).unwrap_or_default()
}

/// Cuts a search into jobs, and writes the folder that they share.
pub fn split(request: &SplitRequest, run: &Run) -> Result<SplitAnswer, TaskError> {
    let SplitRequest { plan, folder, .. } = request;
    let question = question(&request.problem, request.letters, &request.target, run)?;
    refuse_local_search(run)?;
    let is_enumeration = run.options.engine == Some(Engine::Enumerate);
    require(!(plan.proofs && is_enumeration), "an enumeration has no certificate; --proof needs SAT")?;
    check_folders([&Some(folder.clone())])?;
    let (cubes, engine, scripts) = match jobs::split(&question, plan, folder, &run.options) {
        Err(JobError::GaveUp(GaveUp::Limit(limit @ (Limit::Time | Limit::Interrupt)))) => {
            return Ok(SplitAnswer {
                status: Status::Unknown,
                folder: None,
                reason: Some(limit.to_string()),
            });
        }
        other => other?,
    };
    warn_if_kept(&folder.join(SLURM_SCRIPT), &scripts.slurm, run);
    warn_if_kept(&folder.join(PARALLEL_SCRIPT), &scripts.parallel, run);
    let folder = JobFolder {
        cubes,
        jobs: plan.jobs,
        engine: Some(engine),
        slurm: format!("sbatch {}", shell_word(&scripts.slurm)),
        parallel: format!("sh {}", shell_word(&scripts.parallel)),
        question: question.to_string(),
    };
    Ok(SplitAnswer { status: Status::Split, folder: Some(folder), reason: None })
}

/// Runs one job of a split search.
pub fn work(folder: &Path, job: usize, run: &Run) -> Result<WorkAnswer, TaskError> {
    refuse_local_search(run)?;
    require(run.options.style.is_none(), "the encoding was fixed by 'split'")?;
    let (status, refuted, reason) = match jobs::work(folder, job, &run.options)? {
        Ending::Refuted(cubes) => (Status::Done, cubes, None),
        Ending::Found => (Status::Found, 0, None),
        Ending::Stopped(limit) => (Status::Unknown, 0, Some(limit.to_string())),
    };
    Ok(WorkAnswer { status, job: Some(job), refuted, reason })
}

/// Puts together what the jobs of a split search have found.
pub fn collect(folder: &Path, outputs: &Outputs, run: &Run) -> Result<CollectAnswer, TaskError> {
    outputs.check_for_one("witness", run)?;
    let collected = jobs::collect(folder, &run.options)?;
    for file in &collected.ignored {
        run.warn(format_args!("not counted: {file}"));
    }
    Ok(CollectAnswer {
        cubes: collected.cubes,
        refuted: collected.seconds.len(),
        // The empty sum of floats would be -0.
        seconds: collected.seconds.iter().fold(0.0, |sum, time| sum + time),
        seconds_left: if collected.open_jobs.is_empty() { None } else { collected.seconds_left() },
        ignored: collected.ignored.iter().map(ToString::to_string).collect(),
        has_proofs: collected.has_proofs,
        search: keep(&collected.question, collected.answer, collected.engine, outputs, run),
        resubmit: collected.open_jobs,
    })
}

/// Gives `print` the formula that is satisfiable exactly when a witness exists. It may be too large to return as text.
pub fn encode<T>(
    problem: &Problem,
    letters: usize,
    target: &Target,
    run: &Run,
    print: impl FnOnce(&Exact) -> T,
) -> Result<T, TaskError> {
    let question = question(problem, letters, target, run)?;
    Ok(print(&Exact::new(&question, &run.options).map_err(GaveUp::from)?))
}

/// Checks another solver's output for a formula from [`encode`].
pub fn decode(
    formula: &Path,
    solver_output: &Path,
    outputs: &Outputs,
    run: &Run,
) -> Result<SearchAnswer, TaskError> {
    outputs.check_for_one("witness", run)?;
    let (question, outcome) = outside::decode(formula, solver_output, &run.options)?;
    Ok(keep(&question, outcome, Engine::Sat, outputs, run))
}

fn keep(question: &Question, outcome: Answer, engine: Engine, outputs: &Outputs, run: &Run) -> SearchAnswer {
    let witness = if let Answer::Found { witness, .. } = &outcome { Some(witness) } else { None };
    let saved = outputs.save(witness, run);
    SearchAnswer::new(question.into(), outcome, Some(engine), saved)
}
