//! A formula in a solver: solve, add the cuts that the model breaks, and solve again.

use super::{Engine, Options};
use crate::automata::Dfa;
use crate::encoding::Encoding;
use crate::sat::Lit;
use crate::solver::{self, Poll, Solver};
use crate::support::limits::Limit;

/// Cuts hold whatever was assumed, so they stay from one solve to the next.
pub struct Session<'a> {
    pub encoding: Encoding,
    solver: Box<dyn Solver + 'a>,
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

    /// Operands that the encoder takes for a witness under the assumptions, not yet checked, or
    /// `None` if there are none. An error costs the solver what it has learnt and what was passed
    /// over, but not the cuts.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Dfa>>, Limit> {
        self.refine_until_done(assumptions).inspect_err(|_| {
            (self.solver, self.loaded) = (self.options.backend.start(self.poll), 0);
        })
    }

    /// Rules these very operands out. The formula does not keep that, so no proof covers it.
    pub fn pass_over(&mut self, operands: &[Dfa]) {
        let others: Vec<Lit> = self.encoding.spelling(operands).into_iter().map(|lit| !lit).collect();
        self.solver.add_clause(&others);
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
