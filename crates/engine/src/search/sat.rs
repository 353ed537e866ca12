//! The SAT engine, on one thread or as cubes on several.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::board::{Board, Goal};
use super::cubes::{self, Cube};
use super::session::Session;
use super::turns::Turn;
use super::{Engine, Evidence, GaveUp, proofs};
use crate::encoding::{Encoding, Recipe};
use crate::sat::Lit;
use crate::support::limits::Limit;

const CUBES_PER_WORKER: usize = 16;
const WHOLE_FIRST: Duration = Duration::from_secs(2);

/// The formula that the board needs solved for `target`.
fn encode(board: &Board, letters: usize, target: usize, turn: &Turn) -> Result<Encoding, GaveUp> {
    let (question, recipe) = (
        board.problem.question(letters, target),
        Recipe { stop: board.done.clone(), ..board.options.recipe() },
    );
    // Building cannot be paused, so the others get about as much time first.
    turn.look(Encoding::admit(&question, &recipe)?.0 as u64)?;
    let mut encoding = Encoding::new(&question, &recipe)?;
    board.goal.most_moves().inspect(|&most| encoding.limit_moves(most));
    Ok(encoding)
}

/// How a solve for a target ended.
#[derive(PartialEq)]
enum Ending {
    /// A witness that reaches it was offered.
    Offered,
    /// None reaches it.
    Refuted,
    /// Some do, but none of those is wanted.
    Exhausted,
}

/// Solves until a model is wanted. The others, which a formula has where larger is not better or
/// where it only narrows the problem down, are passed over one by one.
fn solve(board: &Board, session: &mut Session, target: usize, assumptions: &[Lit]) -> Result<Ending, GaveUp> {
    let mut ending = Ending::Refuted;
    while let Some(operands) = session.solve(assumptions)? {
        if session.encoding.is_exact() && board.goal.prefers_larger() {
            return board.offer(&operands, target, Engine::Sat).map(|()| Ending::Offered);
        }
        match board.options.evaluator().value_reaching(target, board.problem, &operands)? {
            Some(value) if board.wants(value, &operands) => {
                return board.offer(&operands, value, Engine::Sat).map(|()| Ending::Offered);
            }
            Some(_) => ending = Ending::Exhausted,
            None => {}
        }
        session.pass_over(&operands);
    }
    Ok(ending)
}

fn post(board: &Board, target: usize, ending: &Ending, counted_out: bool) {
    match ending {
        Ending::Offered => {}
        Ending::Refuted => {
            board.refute(target, if counted_out { Evidence::Counting } else { Evidence::Solver }, Engine::Sat)
        }
        // Values below the target were not looked at.
        Ending::Exhausted if target <= board.need() => board.exhaust(Evidence::Solver, Engine::Sat),
        Ending::Exhausted => {}
    }
}

/// Of every value, SAT is best at the largest, and turns to the gaps when that is known.
fn target(board: &Board) -> usize {
    if board.goal != Goal::Every {
        return board.need();
    }
    let findings = board.findings();
    match findings.best() {
        Some(best) if findings.ceiling.is_none_or(|ceiling| ceiling.upper() > best) => best + 1,
        _ => board.need(),
    }
}

/// Works on the board's need until the board is settled. When another engine raises the need, the
/// old formula is dropped.
pub(super) fn run(board: &Board, letters: usize, turn: &Turn) -> Result<(), GaveUp> {
    while !board.is_settled() {
        let wanted = target(board);
        let encoding = encode(board, letters, wanted, turn)?;
        let counted_out = encoding.counted_out();
        let poll =
            |work| turn.poll(work).and(if target(board) == wanted { Ok(()) } else { Err(Limit::Interrupt) });
        let is_provable = encoding.is_exact() && matches!(board.goal, Goal::Reach(_) | Goal::Maximize);
        let ending = match board.options.proofs.as_ref().filter(|_| is_provable) {
            None => solve(board, &mut Session::new(encoding, board.options, &poll), wanted, &[]),
            Some(kept) => proofs::solve_logged(encoding, board.options, &poll)
                .map_err(GaveUp::from)
                .and_then(|outcome| match outcome {
                    Ok(operands) => board.offer(&operands, wanted, Engine::Sat).map(|()| Ending::Offered),
                    Err(refutation) => {
                        kept.keep(board.problem.question(letters, wanted), refutation);
                        Ok(Ending::Refuted)
                    }
                }),
        };
        match ending {
            Ok(ending) => post(board, wanted, &ending, counted_out),
            Err(GaveUp::Limit(Limit::Interrupt)) if target(board) != wanted => {}
            Err(cause) => return Err(cause),
        }
        turn.look(0)?;
    }
    Ok(())
}

/// The cubes of one search for a target, shared by the threads that solve them.
pub(super) struct Conquest {
    cubes: OnceLock<Vec<Cube>>,
    next: AtomicUsize,
    refuted: AtomicUsize,
    wanted: usize,
}

impl Conquest {
    pub fn new(workers: usize) -> Conquest {
        Conquest {
            cubes: OnceLock::new(),
            next: AtomicUsize::new(0),
            refuted: AtomicUsize::new(0),
            wanted: CUBES_PER_WORKER * workers,
        }
    }

    /// One thread's share. Whoever refutes the last cube posts the bound. Until the cubes are cut,
    /// the `first` thread tries the whole formula, since most searches end sooner that way.
    pub fn run(&self, board: &Board, letters: usize, first: bool, turn: &Turn) -> Result<(), GaveUp> {
        let (target, whole) = (board.need(), Cell::new(first));
        let patience = board.done.child(Some(WHOLE_FIRST));
        let poll = |work| {
            turn.poll(work)?;
            if whole.get() && self.cubes.get().is_some() { patience.check() } else { Ok(()) }
        };
        // Every thread builds the same formula, so the cubes mean the same to all.
        let encoding = || encode(board, letters, target, turn);
        if !first && self.cubes.get().is_none() {
            let cubes = cubes::split(encoding()?, self.wanted, board.options, &poll)?;
            self.cubes.get_or_init(|| cubes);
        }
        let mut session = Session::new(encoding()?, board.options, &poll);
        if first {
            match solve(board, &mut session, target, &[]) {
                Ok(ending) => {
                    post(board, target, &ending, session.encoding.counted_out());
                    return Ok(());
                }
                Err(GaveUp::Limit(_)) if self.cubes.get().is_some() => whole.set(false),
                Err(cause) => return Err(cause),
            }
            turn.look(0)?;
        }
        let cubes = self.cubes.get().map_or(&[][..], Vec::as_slice);
        while let Some(cube) = cubes.get(self.next.fetch_add(1, Ordering::SeqCst)) {
            if solve(board, &mut session, target, cube)? == Ending::Offered {
                return Ok(());
            }
            let refuted = self.refuted.fetch_add(1, Ordering::SeqCst) + 1;
            board.options.progress.tell(None, format_args!("{refuted} of {} cubes", cubes.len()));
            if refuted == cubes.len() && cubes::cover(cubes) {
                board.refute(target, Evidence::Solver, Engine::Sat);
            }
        }
        Ok(())
    }
}
