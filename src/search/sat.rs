//! The SAT engine: solve, add the cuts that the model breaks, and solve again.

use super::board::{Board, Goal};
use super::turns::Turn;
use super::{Evidence, GaveUp, Method, Options};
use crate::automata::Dfa;
use crate::encoding::Encoding;
use crate::problem::Question;
use crate::solver::{self, Lit, Poll, Solver};
use crate::support::limits::{Limit, Stop};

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
    /// `None` if there are none. After an error only the encoding is of further use.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Dfa>>, Limit> {
        loop {
            solver::load(&mut *self.solver, self.encoding.cnf(), self.loaded, self.poll)?;
            self.loaded = self.encoding.cnf().len();
            let cuts = self.encoding.cuts().len();
            self.options
                .progress
                .tell(Some(Method::Sat), format_args!("SAT on {} clauses, {cuts} cuts", self.loaded));
            let Some(model) = self.solver.solve(assumptions)? else { return Ok(None) };
            if !self.encoding.refine(&model)? {
                return Ok(Some(self.encoding.decode(&model)));
            }
            (self.poll)(20_000 + 200 * self.encoding.size() as u64)?;
        }
    }
}

/// The formula that the board needs solved for `question`.
pub(super) fn encode(
    board: &Board,
    question: &Question,
    stop: &Stop,
    turn: &Turn,
) -> Result<Encoding, GaveUp> {
    let Options { style, memory, .. } = *board.options;
    // Building cannot be paused, so the others get about as much time first.
    turn.look(Encoding::admit(question, style, memory, stop)?.0 as u64)?;
    let mut encoding = Encoding::new(question, style, memory, stop)?;
    board.most_moves.inspect(|&most| encoding.limit_moves(most));
    Ok(encoding)
}

/// Works on the board's need until the board is settled. When another engine raises the need, the
/// old formula is dropped.
pub(super) fn run(board: &Board, letters: usize, turn: &Turn) -> Result<(), GaveUp> {
    loop {
        let target = board.need();
        let encoding = encode(board, &board.problem.question(letters, target), &board.done, turn)?;
        let evidence = if encoding.counted_out() { Evidence::Counting } else { Evidence::Solver };
        let poll =
            |work| turn.poll(work).and(if board.need() == target { Ok(()) } else { Err(Limit::Interrupt) });
        match Session::new(encoding, board.options, &poll).solve(&[]) {
            Ok(Some(operands)) => board.offer(&operands, target, Method::Sat)?,
            Ok(None) => board.refute(target, evidence, Method::Sat),
            Err(_) if board.need() != target => {}
            Err(limit) => return Err(limit.into()),
        }
        if board.goal != Goal::Maximize || board.is_settled() {
            return Ok(());
        }
    }
}
