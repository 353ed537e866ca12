//! Runs one job.

use std::cell::Cell;
use std::path::Path;
use std::time::{Duration, Instant};

use super::JobError;
use super::collect::check_proof;
use super::folder::{Cut, Folder, Formula, MANIFEST};
use crate::encoding::{EncodeError, Encoding, Plan, Version};
use crate::sat::Lit;
use crate::search::certificate::Rejection;
use crate::search::session::Session;
use crate::search::{GaveUp, Options, certificate, enumerate};
use crate::solver::Poll;
use crate::support::files::FileError;
use crate::support::folders::{AtomicFolder, Occupant};
use crate::support::limits::Limit;
use crate::witness::{Witness, WitnessError};

/// How often a job looks whether another has saved a witness.
const LOOK_EVERY: Duration = Duration::from_millis(500);

#[derive(Debug, PartialEq)]
pub enum Ending {
    /// Every cube of the job is refuted; this many of them in this run.
    Refuted(usize),
    /// This job or another has saved a witness.
    Found,
    Stopped(Limit),
}

pub fn work(path: &Path, job: usize, options: &Options) -> Result<Ending, JobError> {
    let folder = Folder::open(path)?;
    let refuse = |cause: String| Err(FileError::new(&path.join(MANIFEST), cause).into());
    if job >= folder.jobs {
        return refuse(format!("there is no job {job}: the jobs are 0 to {}", folder.jobs - 1));
    }
    if let Cut::Sat { encoding_version: version, .. } = folder.cut
        && Version::numbered(version).is_none()
    {
        return refuse(format!(
            "its cubes are for encoding version {version}; finish it with the kappasat that split it"
        ));
    }
    let own = (job..folder.cubes()).step_by(folder.jobs);
    let open: Vec<usize> = own.filter(|&cube| !matches!(folder.result(cube), Ok(Some(_)))).collect();
    let threads = options.threads.min(open.len());
    let strands: Vec<Vec<usize>> =
        (0..threads).map(|i| open[i..].iter().step_by(threads).copied().collect()).collect();
    let mut stopped = None;
    for outcome in options.each(&strands, |cubes, options| refute(&folder, job, cubes, options)) {
        match outcome {
            Err(JobError::GaveUp(GaveUp::Limit(limit))) => stopped = Some(limit),
            other => other?,
        }
    }
    Ok(if is_found(&folder, options) {
        Ending::Found
    } else {
        stopped.map_or(Ending::Refuted(open.len()), Ending::Stopped)
    })
}

fn is_found(folder: &Folder, options: &Options) -> bool {
    folder.witnesses(&mut options.evaluator()).iter().any(Result::is_ok)
}

fn refute(folder: &Folder, job: usize, cubes: &[usize], options: &Options) -> Result<(), JobError> {
    let next_look = Cell::new(Instant::now());
    let poll = |_| {
        if Instant::now() >= next_look.get() {
            next_look.set(Instant::now() + LOOK_EVERY);
            if is_found(folder, options) {
                return Err(Limit::Interrupt);
            }
        }
        options.stop.check()
    };
    let mut start = Instant::now();
    let mut solve = solver(folder, options, &poll)?;
    for (done, &cube) in cubes.iter().enumerate() {
        options.progress.report(None, format_args!("{done} of {} cubes", cubes.len()));
        poll(0).map_err(GaveUp::from)?;
        if let Some(witness) = solve(cube)? {
            return Ok(folder.save(&witness, job)?);
        }
        folder.record(cube, std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64())?;
    }
    Ok(())
}

/// Finds a witness in a cube, or refutes it.
type Solve<'a> = Box<dyn FnMut(usize) -> Result<Option<Witness>, JobError> + 'a>;

/// Cubes of SAT share one solver, so that what it learns on one serves the next.
fn solver<'a>(folder: &'a Folder, options: &'a Options, poll: Poll<'a>) -> Result<Solve<'a>, JobError> {
    let question = &folder.question;
    let cubes = match &folder.cut {
        Cut::Enumeration { parts } => {
            return Ok(Box::new(move |part| Ok(enumerate::run_part(question, *parts, part, options, poll)?)));
        }
        Cut::Sat { cubes, .. } => cubes,
    };
    let misfit =
        || JobError::from(FileError::new(&folder.path.join(MANIFEST), "its cubes do not fit its problem"));
    let refused = |error| match error {
        EncodeError::ForeignFacts => misfit(),
        other => GaveUp::from(other).into(),
    };
    let formula = folder.formula(&options.limits()).map_err(refused)?.ok_or_else(misfit)?;
    let plan = Plan::new(question, formula.facts.clone(), &formula.options(options.limits()));
    let encoding = plan.and_then(Encoding::new).map_err(refused)?;
    if !encoding.is_exact() || !cubes.iter().all(|cube| encoding.has_variables(cube)) {
        return Err(misfit());
    }
    let mut session = Session::new(encoding, options, poll);
    Ok(Box::new(move |cube| {
        let Some(operands) = session.solve(&cubes[cube]).map_err(GaveUp::from)? else {
            if folder.has_proofs() {
                prove(folder, &formula, cube, &cubes[cube], &session.encoding, options)?;
            }
            return Ok(None);
        };
        match Witness::check(&question.problem, operands, &mut options.evaluator()) {
            Ok(witness) if witness.value() >= question.target => Ok(Some(witness)),
            Err(WitnessError::Limit(limit)) => Err(GaveUp::from(limit).into()),
            _ => Err(GaveUp::Bug(format!("the check rejected a model of cube {cube}")).into()),
        }
    }))
}

/// Two runs of a job may have different cuts, so a certificate takes its place as a whole folder.
fn prove(
    folder: &Folder,
    formula: &Formula,
    cube: usize,
    literals: &[Lit],
    encoding: &Encoding,
    options: &Options,
) -> Result<(), JobError> {
    let place = folder.proof_path(cube);
    let new = AtomicFolder::new(&place)?;
    certificate::write_cube(&folder.question, encoding, literals, new.path(), options)?;
    let identify = || match check_proof(folder, Some(formula), cube, options) {
        Ok(()) => Ok(Occupant::Equivalent),
        Err(Rejection::Limit(limit)) => Err(JobError::GaveUp(limit.into())),
        Err(_) => Ok(Occupant::Damaged),
    };
    if !new.commit(&place, &certificate::FILES, identify)? {
        return Err(FileError::new(&place, "it is a file, where a folder is needed").into());
    }
    Ok(())
}
