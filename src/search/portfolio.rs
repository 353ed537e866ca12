//! Races the engines on one board. The first answer stops the rest.

use super::board::Board;
use super::enumerate::Dealer;
use super::turns::Turns;
use super::{GaveUp, Method, SearchError, enumerate, local, sat};
use crate::automata::Engine;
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
    method: Method,
    weight: u64,
}

/// Refuses operands that are too large for every engine, whatever the target.
pub fn admit_size(problem: &Problem, letters: usize, memory: Bytes) -> Result<(), SearchError> {
    let only_sat = |_| memory.admit("the formula", encoding::operand_bytes(problem, letters));
    local::admit(problem, letters).or_else(only_sat).map_err(|limit| SearchError::Refused(limit.to_string()))
}

/// Why `method` cannot take the problem at all, if that is so.
fn refusal(method: Method, board: &Board, letters: usize) -> Option<String> {
    let options = board.options;
    let refusal = match method {
        Method::Local => local::admit(board.problem, letters).err().map(|e| e.to_string()),
        Method::Enumerate => enumerate::admit(board.problem.operands(), letters).err().map(|e| e.to_string()),
        Method::Sat => {
            let question = board.problem.question(letters, board.need());
            match Encoding::admit(&question, options.style, options.memory, &options.stop) {
                Ok(_) | Err(EncodeError::Limit(Limit::Time | Limit::Interrupt)) => None,
                Err(error) => Some(error.to_string()),
            }
        }
    };
    refusal.or_else(|| {
        Engine::admit_result(options.memory, board.need() as f64, letters).err().map(|e| e.to_string())
    })
}

/// Who runs, in the order of their first turns.
fn entries(board: &Board, letters: usize) -> Result<Vec<Entry>, SearchError> {
    let threads = board.options.threads;
    let team = |method, size, weight| (0..size).map(move |_| Entry { method, weight });
    if let Some(method) = board.options.method {
        let size = if method == Method::Sat { 1 } else { threads };
        return refusal(method, board, letters)
            .map_or_else(|| Ok(team(method, size, 1).collect()), |why| Err(SearchError::Refused(why)));
    }
    let [no_sat, no_local, no_enumeration] =
        [Method::Sat, Method::Local, Method::Enumerate].map(|m| refusal(m, board, letters));
    let operands =
        if no_enumeration.is_none() { enumerate::estimate(board.problem, letters) } else { f64::INFINITY };
    let solvers = usize::from(no_sat.is_none());
    let enumerators = if operands < HOPELESS { threads } else { 0 };
    let climbers = match (&no_local, enumerators) {
        (Some(_), _) => 0,
        (None, 0) => (threads - solvers).max(1),
        (None, _) => threads.div_ceil(4),
    };
    let enumerators = team(Method::Enumerate, enumerators, if operands < QUICK { 8 } else { 1 });
    let entries: Vec<_> =
        team(Method::Local, climbers, 1).chain(enumerators).chain(team(Method::Sat, solvers, 1)).collect();
    if entries.is_empty() {
        return Err(SearchError::Refused(no_sat.unwrap_or_default()));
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
    let dealer = Dealer::new(entries.iter().filter(|entry| entry.method == Method::Enumerate).count());
    let work = |id: usize, entry: &Entry| {
        let turn = turns.take(id, entry.weight, board.done.clone());
        turn.look(0)?;
        match entry.method {
            Method::Sat => sat::run(board, letters, &turn),
            Method::Local => local::run(board, letters, options.seed ^ (id as u64) << 32, &turn),
            Method::Enumerate => enumerate::run(board, letters, &dealer, &turn),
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
