//! CaDiCaL behind the solver interface.

use super::{Lit, Model, Poll, Solver};
use crate::support::limits::Limit;

/// About how long CaDiCaL works between two questions whether to stop.
const NANOSECONDS_PER_CALL: u64 = 20_000;

struct Brake<'a> {
    poll: Poll<'a>,
    pulled: Option<Limit>,
}

impl cadical::Callbacks for Brake<'_> {
    fn terminate(&mut self) -> bool {
        self.pulled = self.pulled.take().or_else(|| (self.poll)(NANOSECONDS_PER_CALL).err());
        self.pulled.is_some()
    }
}

pub struct Cadical<'a>(cadical::Solver<Brake<'a>>);

impl<'a> Cadical<'a> {
    pub fn new(poll: Poll<'a>) -> Self {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Brake { poll, pulled: None }));
        Cadical(solver)
    }
}

impl Solver for Cadical<'_> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.add_clause(clause.iter().map(|lit| lit.to_dimacs()));
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Limit> {
        match self.0.solve_with(assumptions.iter().map(|lit| lit.to_dimacs())) {
            Some(false) => Ok(None),
            Some(true) => {
                let true_variables = (1..=self.0.max_variable()).filter(|&v| self.0.value(v) == Some(true));
                Ok(Some(true_variables.filter_map(|v| Lit::from_dimacs(v.into())).collect()))
            }
            None => {
                Err(self.0.get_callbacks().and_then(|brake| brake.pulled.take()).unwrap_or(Limit::Interrupt))
            }
        }
    }
}
