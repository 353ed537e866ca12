//! The portfolio for one alphabet: it races the engines, and the first answer stops the rest.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::answer::{Engine, GaveUp, SearchError};
use super::enumerate::{self, ParallelEnumeration};
use super::findings::Goal;
use super::local;
use super::sat::{self, CubeAndConquer};
use super::scheduler::Scheduler;
use super::shared::SharedBounds;
use super::work::seconds;
use crate::encoding::{self, EncodeError};
use crate::evaluate::Evaluator;
use crate::problem::Alphabet;
use crate::problem::Problem;
use crate::support::limits::{Bytes, Limit};
use crate::threads::STACK_BYTES;

/// An enumeration of fewer seconds than this is sure to win the race.
const QUICK: f64 = 20.0;
/// An enumeration of more seconds than this cannot end.
const HOPELESS: f64 = 1e8;

/// One thread in the race.
#[derive(Clone, Copy)]
struct Worker {
    engine: Engine,
    /// Whether it is the first thread of its engine.
    is_first: bool,
}

/// The number of threads for each engine.
#[derive(Clone, Copy, Default)]
struct Allocation {
    local: usize,
    enumerate: usize,
    sat: usize,
}

/// Refuses operands that are too large for every engine, whatever the target. Over all alphabets, it
/// refuses only what is too large even with one letter.
pub fn check_size(problem: &Problem, alphabet: Alphabet, memory: Bytes) -> Result<(), SearchError> {
    let letters = alphabet.letters().unwrap_or(1);
    if local::check_size(problem, letters).is_ok() {
        return Ok(());
    }
    let fits_sat = memory.check_fits("the formula", encoding::operand_bytes(problem, letters));
    fits_sat.map_err(|limit| SearchError::Refused(limit.into()))
}

/// How many threads `engine` could put to use, or why it cannot take the problem at all.
fn usable_threads(engine: Engine, shared: &SharedBounds, letters: usize) -> Result<usize, GaveUp> {
    let SharedBounds { problem, options, .. } = *shared;
    let threads = match engine {
        Engine::Local => local::check_size(problem, letters).map(|()| options.threads)?,
        Engine::Enumerate => enumerate::check_size(problem.operands(), letters).map(|()| options.threads)?,
        Engine::Sat => usable_sat_threads(shared, letters)?,
    };
    if problem.measure().is_kappa() {
        Evaluator::check_result_fits(options.memory, shared.cutoff() as f64, letters)?;
    }
    Ok(threads)
}

fn usable_sat_threads(shared: &SharedBounds, letters: usize) -> Result<usize, GaveUp> {
    let options = shared.options;
    // Cubes are cut for one fixed target, and leave no proof.
    let can_use_cubes =
        matches!(shared.goal, Goal::Reach(_) | Goal::Simpler { .. }) && options.proofs.is_none();
    match options.plan(&shared.problem.question(letters, shared.cutoff())).map(|plan| plan.bytes()) {
        // Each thread holds a formula, which goes on growing.
        Ok(size) if can_use_cubes => {
            Ok(((options.memory.0 / (4.0 * size.0)) as usize).clamp(1, options.threads))
        }
        Ok(_) | Err(EncodeError::Limit(Limit::Time | Limit::Interrupt)) => Ok(1),
        Err(error) => Err(error.into()),
    }
}

impl Allocation {
    /// The engine that was asked for, alone.
    fn for_engine(engine: Engine, shared: &SharedBounds, letters: usize) -> Result<Allocation, GaveUp> {
        let threads = usable_threads(engine, shared, letters)?;
        Ok(match engine {
            Engine::Local => Allocation { local: threads, ..Allocation::default() },
            Engine::Enumerate => Allocation { enumerate: threads, ..Allocation::default() },
            Engine::Sat => Allocation { sat: threads, ..Allocation::default() },
        })
    }

    /// Every engine that can take the problem. The longer the enumeration, the more the others get.
    fn for_all(shared: &SharedBounds, letters: usize) -> Result<Allocation, GaveUp> {
        let usable = [Engine::Sat, Engine::Local, Engine::Enumerate]
            .map(|engine| usable_threads(engine, shared, letters));
        // If all refuse, SAT's reason is given, unless that is only that it cannot state the problem.
        if let [Err(GaveUp::Encode(_)), Err(refusal), Err(_)] | [Err(refusal), Err(_), Err(_)] = usable {
            return Err(refusal);
        }
        let [sat, local, enumerate] = usable.map(|threads| threads.unwrap_or(0));
        let duration = match enumerate {
            0 => f64::INFINITY,
            _ if shared.options.threads == 1 => 0.0,
            _ => seconds(enumerate::total_work(shared, letters)),
        };
        Ok(match duration {
            ..QUICK => Allocation { sat: sat.min(1), local: local.min(1), enumerate },
            ..HOPELESS => Allocation { sat: sat.div_ceil(2), local: local.div_ceil(4), enumerate },
            // One thread keeps enumerating, since a rising cutoff may yet make it short.
            _ => Allocation {
                sat,
                local: local.saturating_sub(sat).max(local.div_ceil(2)),
                enumerate: enumerate.min(1),
            },
        })
    }

    /// The workers in the order in which they first get to run.
    fn workers(self) -> Vec<Worker> {
        let of = |engine, threads| (0..threads).map(move |index| Worker { engine, is_first: index == 0 });
        of(Engine::Local, self.local)
            .chain(of(Engine::Enumerate, self.enumerate))
            .chain(of(Engine::Sat, self.sat))
            .collect()
    }
}

/// Runs until the search is settled. If it is not, the answer says why.
pub fn run(shared: &SharedBounds, letters: usize) -> Result<Option<GaveUp>, SearchError> {
    let options = shared.options;
    shared.problem.check_alphabet_size(letters)?;
    if shared.done.check().is_err() {
        return Ok(shared.why_open(Limit::Interrupt.into()));
    }
    let allocation = match options.engine {
        Some(engine) => Allocation::for_engine(engine, shared, letters),
        None => Allocation::for_all(shared, letters),
    };
    let allocation = allocation.map_err(SearchError::Refused)?;
    let workers = allocation.workers();
    let scheduler = Scheduler::new(workers.len(), options.threads, options.budget);
    let enumeration = ParallelEnumeration::new(allocation.enumerate);
    let cubes = CubeAndConquer::new(allocation.sat);
    let work = |id: usize| {
        let task = scheduler.start(id, shared.done.clone());
        task.yield_now()?;
        if let Worker { engine: Engine::Sat, is_first: true } = workers[id] {
            sat::try_conflicts(shared, letters, &task)?;
        }
        match workers[id].engine {
            Engine::Sat if allocation.sat > 1 => cubes.run(shared, letters, workers[id].is_first, &task),
            Engine::Sat => sat::run(shared, letters, &task),
            Engine::Local => local::run(shared, letters, options.seed ^ (id as u64) << 32, &task),
            Engine::Enumerate => enumeration.run(shared, letters, &task),
        }
    };
    let outcomes = run_on_threads(shared, &workers, &scheduler, &work);
    let last_error = outcomes.into_iter().rev().find_map(Result::err);
    Ok(shared.why_open(last_error.unwrap_or(GaveUp::NoStart)))
}

/// Runs `work` for each worker. One runs on this thread, and the first worker of each engine starts
/// before the rest, so that the search goes on with however many threads the system gives.
fn run_on_threads(
    shared: &SharedBounds,
    workers: &[Worker],
    scheduler: &Scheduler,
    work: &(impl Fn(usize) -> Result<(), GaveUp> + Sync),
) -> Vec<Result<(), GaveUp>> {
    let mut ids: Vec<usize> = (0..workers.len()).collect();
    ids.sort_by_key(|&id| match workers[id] {
        Worker { is_first: true, engine: Engine::Enumerate } => 0,
        Worker { is_first: true, .. } => 1,
        Worker { is_first: false, .. } => 2,
    });
    let panicked = |_| Err(shared.fail("an engine panicked".to_owned()));
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for &id in &ids[1..] {
            match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || work(id)) {
                Ok(thread) => threads.push(thread),
                Err(_) => scheduler.cancel(id),
            }
        }
        let mut outcomes = vec![catch_unwind(AssertUnwindSafe(|| work(ids[0]))).unwrap_or_else(panicked)];
        outcomes.extend(threads.into_iter().map(|thread| thread.join().unwrap_or_else(panicked)));
        outcomes
    })
}
