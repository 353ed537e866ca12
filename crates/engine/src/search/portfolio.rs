//! Races the engines on one board. The first answer stops the rest.

use super::board::{Board, Goal};
use super::enumerate::Crew;
use super::turns::Turns;
use super::{Alphabet, Engine, GaveUp, SearchError, enumerate, local, sat};
use crate::encoding::{self, EncodeError, Encoding};
use crate::evaluate::Evaluator;
use crate::problem::Problem;
use crate::support::limits::{Bytes, Limit};
use crate::threads::STACK_BYTES;

/// Nanoseconds of enumeration: under the first it is sure to win, and over the second it cannot end.
const QUICK: f64 = 2e10;
const HOPELESS: f64 = 1e17;

/// One thread's place in the race.
#[derive(Clone, Copy)]
struct Entry {
    engine: Engine,
    /// The first of its engine's team, which does what only one of them should.
    leads: bool,
}

/// The number of threads for each engine.
#[derive(Clone, Copy, Default)]
struct Teams {
    local: usize,
    enumerate: usize,
    sat: usize,
}

/// Refuses operands that are too large for every engine, whatever the target. Of all alphabets the
/// smallest decides.
pub fn admit_size(problem: &Problem, alphabet: Alphabet, memory: Bytes) -> Result<(), SearchError> {
    let letters = alphabet.letters().unwrap_or(1);
    let only_sat = |_| memory.admit("the formula", encoding::operand_bytes(problem, letters));
    local::admit(problem, letters).or_else(only_sat).map_err(|limit| SearchError::Refused(limit.into()))
}

/// How many threads `engine` could put to use, or why it cannot take the problem at all.
fn capacity(engine: Engine, board: &Board, letters: usize) -> Result<usize, GaveUp> {
    let (problem, options) = (board.problem, board.options);
    let threads = match engine {
        Engine::Local => local::admit(problem, letters).map(|()| options.threads)?,
        Engine::Enumerate => enumerate::admit(problem.operands(), letters).map(|()| options.threads)?,
        Engine::Sat => match Encoding::admit(&problem.question(letters, board.need()), &options.recipe()) {
            // Cubes are cut for one target, and each thread holds a formula that goes on growing.
            Ok(size)
                if matches!(board.goal, Goal::Reach(_) | Goal::Simpler { .. })
                    && options.proofs.is_none() =>
            {
                ((options.memory.0 / (4.0 * size.0)) as usize).clamp(1, options.threads)
            }
            Ok(_) | Err(EncodeError::Limit(Limit::Time | Limit::Interrupt)) => 1,
            Err(error) => return Err(error.into()),
        },
    };
    if problem.measure().is_kappa() {
        Evaluator::admit_result(options.memory, board.need() as f64, letters)?;
    }
    Ok(threads)
}

impl Teams {
    /// The engine that was asked for, alone.
    fn of_one(engine: Engine, size: usize) -> Teams {
        match engine {
            Engine::Local => Teams { local: size, ..Teams::default() },
            Engine::Enumerate => Teams { enumerate: size, ..Teams::default() },
            Engine::Sat => Teams { sat: size, ..Teams::default() },
        }
    }

    /// Every engine that can take the problem, as large as suits the length of its enumeration.
    fn of_all(board: &Board, letters: usize) -> Result<Teams, GaveUp> {
        let able =
            [Engine::Sat, Engine::Local, Engine::Enumerate].map(|engine| capacity(engine, board, letters));
        // That SAT cannot state a problem is no reason why the others refuse it.
        if let [Err(GaveUp::Encode(_)), Err(refusal), Err(_)] | [Err(refusal), Err(_), Err(_)] = able {
            return Err(refusal);
        }
        let [sat, local, enumerate] = able.map(|size| size.unwrap_or(0));
        let length = match enumerate {
            0 => f64::INFINITY,
            _ if board.options.threads == 1 => 0.0,
            _ => enumerate::estimate(board, letters),
        };
        Ok(match length {
            ..QUICK => Teams { sat: sat.min(1), local: local.min(1), enumerate },
            ..HOPELESS => Teams { sat: sat.div_ceil(2), local: local.div_ceil(4), enumerate },
            // One thread keeps enumerating, since a rising need may yet make it short.
            _ => Teams {
                sat,
                local: local.saturating_sub(sat).max(local.div_ceil(2)),
                enumerate: enumerate.min(1),
            },
        })
    }

    /// In the order of their first turns.
    fn entries(self) -> Vec<Entry> {
        let team = |engine, size| (0..size).map(move |member| Entry { engine, leads: member == 0 });
        team(Engine::Local, self.local)
            .chain(team(Engine::Enumerate, self.enumerate))
            .chain(team(Engine::Sat, self.sat))
            .collect()
    }
}

/// Runs until the board is settled. If it is not, the answer says why.
pub fn run(board: &Board, letters: usize) -> Result<Option<GaveUp>, SearchError> {
    let options = board.options;
    board.problem.admit_letters(letters)?;
    if board.done.check().is_err() {
        return Ok(board.open_because(Limit::Interrupt.into()));
    }
    let teams = match options.engine {
        Some(engine) => capacity(engine, board, letters).map(|size| Teams::of_one(engine, size)),
        None => Teams::of_all(board, letters),
    };
    let teams = teams.map_err(SearchError::Refused)?;
    let entries = teams.entries();
    let turns = Turns::new(entries.len(), options.threads, options.budget);
    let (crew, conquest) = (Crew::new(teams.enumerate), sat::Conquest::new(teams.sat));
    let work = |id: usize| {
        let turn = turns.take(id, board.done.clone());
        turn.look(0)?;
        match entries[id].engine {
            Engine::Sat if teams.sat > 1 => conquest.run(board, letters, entries[id].leads, &turn),
            Engine::Sat => sat::run(board, letters, &turn),
            Engine::Local => local::run(board, letters, options.seed ^ (id as u64) << 32, &turn),
            Engine::Enumerate => crew.run(board, letters, &turn),
        }
    };
    let endings: Vec<Result<(), GaveUp>> = std::thread::scope(|scope| {
        // One leader runs here and the others start first, so that the search goes on with
        // whatever threads can be had.
        let mut ids: Vec<usize> = (0..entries.len()).collect();
        ids.sort_by_key(|&id| {
            (entries[id].engine != Engine::Enumerate || !entries[id].leads, !entries[id].leads)
        });
        let start = |&id: &usize| {
            let thread =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || work(id));
            thread.inspect_err(|_| turns.withdraw(id)).ok()
        };
        let threads: Vec<_> = ids[1..].iter().filter_map(start).collect();
        let panicked = |_| Err(board.report("an engine panicked".to_owned()));
        let own =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(ids[0]))).unwrap_or_else(panicked);
        [own]
            .into_iter()
            .chain(threads.into_iter().map(|thread| thread.join().unwrap_or_else(panicked)))
            .collect()
    });
    Ok(board.open_because(endings.into_iter().rev().find_map(Result::err).unwrap_or(GaveUp::NoStart)))
}
