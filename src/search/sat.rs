//! The SAT engine: solve, add the cuts that the model breaks, and solve again.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::board::{Board, Goal};
use super::cubes::{self, Cube};
use super::turns::Turn;
use super::{Engine, Evidence, GaveUp, Options};
use crate::automata::Dfa;
use crate::encoding::Encoding;
use crate::solver::{self, Lit, Poll, Solver};
use crate::support::limits::Limit;

const CUBES_PER_WORKER: usize = 16;
const WHOLE_FIRST: Duration = Duration::from_secs(2);

/// A formula in a solver. Cuts hold whatever was assumed, so they stay from one solve to the next.
pub struct Session<'a> {
    pub encoding: Encoding,
    solver: Box<dyn Solver + 'a>,
    loaded: usize,
    poll: Poll<'a>,
    options: &'a Options,
}

impl<'a> Session<'a> {
    pub fn new(encoding: Encoding, options: &'a Options, poll: Poll<'a>) -> Session<'a> {
        Session { encoding, solver: options.backend.start(poll), loaded: 0, poll, options }
    }

    /// Operands that the encoder takes for a witness under the assumptions, not yet checked, or
    /// `None` if there are none. An error costs the solver what it has learnt, but not the cuts.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Dfa>>, Limit> {
        self.refine_until_done(assumptions).inspect_err(|_| {
            (self.solver, self.loaded) = (self.options.backend.start(self.poll), 0);
        })
    }

    fn refine_until_done(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Dfa>>, Limit> {
        loop {
            solver::load(&mut *self.solver, self.encoding.cnf(), self.loaded, self.poll)?;
            self.loaded = self.encoding.cnf().len();
            let cuts = self.encoding.cuts().len();
            self.options
                .progress
                .tell(Some(Engine::Sat), format_args!("SAT on {} clauses, {cuts} cuts", self.loaded));
            let Some(model) = self.solver.solve(assumptions)? else { return Ok(None) };
            if !self.encoding.refine(&model)? {
                return Ok(Some(self.encoding.decode(&model)));
            }
            (self.poll)(20_000 + 200 * self.encoding.size() as u64)?;
        }
    }
}

/// The formula that the board needs solved for `target`.
fn encode(board: &Board, letters: usize, target: usize, turn: &Turn) -> Result<Encoding, GaveUp> {
    let (question, Options { style, memory, .. }) = (board.problem.question(letters, target), board.options);
    // Building cannot be paused, so the others get about as much time first.
    turn.look(Encoding::admit(&question, *style, *memory, &board.done)?.0 as u64)?;
    let mut encoding = Encoding::new(&question, *style, *memory, &board.done)?;
    board.most_moves.inspect(|&most| encoding.limit_moves(most));
    Ok(encoding)
}

/// Posts the outcome of solving the whole formula.
fn post(board: &Board, target: usize, encoding: &Encoding, outcome: Option<Vec<Dfa>>) -> Result<(), GaveUp> {
    let evidence = if encoding.counted_out() { Evidence::Counting } else { Evidence::Solver };
    match outcome {
        Some(operands) => board.offer(&operands, target, Engine::Sat)?,
        None => board.refute(target, evidence, Engine::Sat),
    }
    Ok(())
}

/// Works on the board's need until the board is settled. When another engine raises the need, the
/// old formula is dropped.
pub(super) fn run(board: &Board, letters: usize, turn: &Turn) -> Result<(), GaveUp> {
    loop {
        let target = board.need();
        let encoding = encode(board, letters, target, turn)?;
        let poll =
            |work| turn.poll(work).and(if board.need() == target { Ok(()) } else { Err(Limit::Interrupt) });
        let mut session = Session::new(encoding, board.options, &poll);
        match session.solve(&[]) {
            Ok(outcome) => post(board, target, &session.encoding, outcome)?,
            Err(_) if board.need() != target => {}
            Err(limit) => return Err(limit.into()),
        }
        if board.goal != Goal::Maximize || board.is_settled() {
            return Ok(());
        }
    }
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
            match session.solve(&[]) {
                Ok(outcome) => return post(board, target, &session.encoding, outcome),
                Err(limit) if self.cubes.get().is_none() => return Err(limit.into()),
                Err(_) => whole.set(false),
            }
            turn.look(0)?;
        }
        let cubes = self.cubes.get().map_or(&[][..], Vec::as_slice);
        while let Some(cube) = cubes.get(self.next.fetch_add(1, Ordering::SeqCst)) {
            if let Some(operands) = session.solve(cube)? {
                return board.offer(&operands, target, Engine::Sat);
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
