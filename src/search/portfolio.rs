//! Races the engines on one board. The first answer stops the rest.

use super::board::{Board, Goal};
use super::enumerate::Dealer;
use super::turns::Turns;
use super::{Engine, GaveUp, Options, SearchError, enumerate, local, sat};
use crate::automata::Evaluator;
use crate::encoding::{self, EncodeError, Encoding};
use crate::problem::Problem;
use crate::support::limits::{Bytes, Limit};

/// With more operands than this, enumeration would not end and gets no time.
const HOPELESS: f64 = 1e12;
/// With fewer, it ends within seconds and gets most of the time.
const QUICK: f64 = 2e7;
/// Enumeration recurses once for each transition.
const STACK_BYTES: usize = 16 << 20;

struct Entry {
    engine: Engine,
    /// Its number among the entries of its engine.
    member: usize,
    weight: u64,
}

/// Refuses operands that are too large for every engine, whatever the target.
pub fn admit_size(problem: &Problem, letters: usize, memory: Bytes) -> Result<(), SearchError> {
    let only_sat = |_| memory.admit("the formula", encoding::operand_bytes(problem, letters));
    local::admit(problem, letters).or_else(only_sat).map_err(|limit| SearchError::Refused(limit.to_string()))
}

/// How many threads `engine` could put to use, or why it cannot take the problem at all.
fn capacity(engine: Engine, board: &Board, letters: usize) -> Result<usize, String> {
    let Options { threads, style, memory, stop, .. } = board.options;
    let threads = match engine {
        Engine::Local => {
            local::admit(board.problem, letters).map(|()| *threads).map_err(|e| e.to_string())?
        }
        Engine::Enumerate => enumerate::admit(board.problem.operands(), letters)
            .map(|()| *threads)
            .map_err(|e| e.to_string())?,
        Engine::Sat => {
            match Encoding::admit(&board.problem.question(letters, board.need()), *style, *memory, stop) {
                // Cubes are cut for one target, and each thread holds a formula that goes on growing.
                Ok(size) if board.goal != Goal::Maximize => {
                    ((memory.0 / (4.0 * size.0)) as usize).clamp(1, *threads)
                }
                Ok(_) | Err(EncodeError::Limit(Limit::Time | Limit::Interrupt)) => 1,
                Err(error) => return Err(error.to_string()),
            }
        }
    };
    // Local search alone can end a maximum only by meeting the bound by counting.
    let climbs_to_the_count = engine == Engine::Local && board.goal == Goal::Maximize;
    let largest = board
        .census
        .as_ref()
        .filter(|_| climbs_to_the_count)
        .map_or(board.need() as f64, |census| census.bound() as f64);
    Evaluator::admit_result(*memory, largest, letters).map_err(|e| e.to_string())?;
    Ok(threads)
}

/// Who runs, in the order of their first turns.
fn entries(board: &Board, letters: usize) -> Result<Vec<Entry>, SearchError> {
    let team = |engine, size, weight| (0..size).map(move |member| Entry { engine, member, weight });
    if let Some(engine) = board.options.engine {
        return Ok(team(engine, capacity(engine, board, letters).map_err(SearchError::Refused)?, 1).collect());
    }
    let [sat, local, enumeration] =
        [Engine::Sat, Engine::Local, Engine::Enumerate].map(|m| capacity(m, board, letters));
    let operands =
        if enumeration.is_ok() { enumerate::estimate(board.problem, letters) } else { f64::INFINITY };
    let [solvers, climbers, enumerators] = [&sat, &local, &enumeration].map(|size| size.clone().unwrap_or(0));
    let (solvers, climbers, enumerators, weight) = match operands {
        ..QUICK => (solvers.min(1), climbers.min(1), enumerators, 8),
        ..HOPELESS => (solvers.div_ceil(2), climbers.div_ceil(4), enumerators, 1),
        _ => (solvers, climbers.saturating_sub(solvers).max(climbers.div_ceil(2)), 0, 1),
    };
    let teams = [
        team(Engine::Local, climbers, 1),
        team(Engine::Enumerate, enumerators, weight),
        team(Engine::Sat, solvers, 1),
    ];
    let entries: Vec<_> = teams.into_iter().flatten().collect();
    if entries.is_empty() {
        return Err(SearchError::Refused(sat.err().unwrap_or_default()));
    }
    Ok(entries)
}

/// Runs until the board is settled. If it is not, the answer says why.
pub fn run(board: &Board, letters: usize) -> Result<Option<String>, SearchError> {
    board.problem.admit_letters(letters)?;
    if board.is_settled() {
        return Ok(None);
    }
    let (entries, options) = (entries(board, letters)?, board.options);
    let turns = Turns::new(entries.len(), options.threads, options.budget);
    let team = |engine| entries.iter().filter(|entry| entry.engine == engine).count();
    let (dealer, conquest) = (Dealer::new(team(Engine::Enumerate)), sat::Conquest::new(team(Engine::Sat)));
    let work = |id: usize, entry: &Entry| {
        let turn = turns.take(id, entry.weight, board.done.clone());
        turn.look(0)?;
        match entry.engine {
            Engine::Sat if team(Engine::Sat) > 1 => conquest.run(board, letters, entry.member == 0, &turn),
            Engine::Sat => sat::run(board, letters, &turn),
            Engine::Local => local::run(board, letters, options.seed ^ (id as u64) << 32, &turn),
            Engine::Enumerate => enumerate::run(board, letters, &dealer, &turn),
        }
    };
    let endings: Vec<Result<(), GaveUp>> = std::thread::scope(|scope| {
        let start = |(id, entry)| {
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || work(id, entry))
        };
        let threads: Vec<_> = entries
            .iter()
            .enumerate()
            .map(start)
            .map(|thread| thread.expect("a thread can be started"))
            .collect();
        let panicked = |_| Err(GaveUp::Bug("an engine panicked".to_owned()));
        threads.into_iter().map(|thread| thread.join().unwrap_or_else(panicked)).collect()
    });
    if board.is_settled() {
        return Ok(None);
    }
    let bug = board.findings().bug.clone();
    let cause = bug
        .or(options.stop.check().err().map(GaveUp::from))
        .or(endings.into_iter().rev().find_map(Result::err));
    Ok(Some(
        cause.map_or_else(
            || "local search has no operand to start from".to_owned(),
            |cause| cause.to_string(),
        ),
    ))
}
