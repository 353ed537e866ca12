//! The CEGAR loop (counterexample-guided abstraction refinement): it solves a formula, adds the
//! cuts that the model breaks, and solves again until a model is a witness or none is left.

use super::answer::Engine;
use super::options::Options;
use super::proofs::Refutation;
use super::work::{MICROSECOND, Work};
use crate::automata::Dfa;
use crate::encoding::Encoding;
use crate::sat::Lit;
use crate::solver::{self, Poll, Solver};
use crate::support::limits::Limit;

/// The work of looking for the cuts that a model breaks: a fixed part, and a part for each state.
const REFINE_WORK: Work = 20 * MICROSECOND;
const REFINE_WORK_PER_STATE: Work = 200;

/// A formula in a solver. Cuts do not depend on assumptions, so they stay from one solve to the next.
pub struct Session<'a> {
    pub encoding: Encoding,
    solver: Box<dyn Solver + 'a>,
    /// The number of clauses that the solver has been given.
    loaded: usize,
    poll: Poll<'a>,
    options: &'a Options,
}

impl<'a> Session<'a> {
    pub fn new(encoding: Encoding, options: &'a Options, poll: Poll<'a>) -> Session<'a> {
        Session::in_solver(options.backend.start(poll), encoding, options, poll)
    }

    /// `solver` must have no clause yet.
    pub fn in_solver(
        solver: Box<dyn Solver + 'a>,
        encoding: Encoding,
        options: &'a Options,
        poll: Poll<'a>,
    ) -> Session<'a> {
        Session { encoding, solver, loaded: 0, poll, options }
    }

    /// Unchecked operands from a model that meets the assumptions and breaks no cut, or `None` if there
    /// is no such model. After an error the solver starts afresh: it keeps the cuts, but forgets its
    /// learnt clauses and what was blocked.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Dfa>>, Limit> {
        self.refine_until_done(assumptions).inspect_err(|_| {
            self.solver = self.options.backend.start(self.poll);
            self.loaded = 0;
        })
    }

    /// Adds a blocking clause for just these operands. It is not part of the formula, so no proof
    /// covers it.
    pub fn block(&mut self, operands: &[Dfa]) {
        let others: Vec<Lit> = self.encoding.literals_for(operands).into_iter().map(|lit| !lit).collect();
        self.solver.add_clause(&others);
    }

    fn refine_until_done(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Dfa>>, Limit> {
        loop {
            solver::load(&mut *self.solver, self.encoding.cnf(), self.loaded, self.poll)?;
            self.loaded = self.encoding.cnf().len();
            let cuts = self.encoding.cuts().len();
            self.options
                .progress
                .report(Some(Engine::Sat), format_args!("SAT on {} clauses, {cuts} cuts", self.loaded));
            let Some(model) = self.solver.solve(assumptions)? else { return Ok(None) };
            if !crate::cegar::refine(&mut self.encoding, &model)? {
                return Ok(Some(self.encoding.decode(&model)));
            }
            (self.poll)(REFINE_WORK + REFINE_WORK_PER_STATE * self.encoding.size() as Work)?;
        }
    }
}

/// Solves while the solver logs its steps. Returns the operands of a model, or else the refutation.
pub fn solve_logged(
    encoding: Encoding,
    options: &Options,
    poll: Poll,
) -> Result<Result<Vec<Dfa>, Refutation>, Limit> {
    let mut log = solver::Log::new();
    let (outcome, encoding) = {
        let mut writer = log.writer();
        let mut session = Session::in_solver(writer.solver(poll), encoding, options, poll);
        (session.solve(&[])?, session.encoding)
    };
    Ok(outcome.ok_or_else(|| Refutation { encoding, log: log.finish() }))
}
