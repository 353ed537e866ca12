//! The SAT solvers behind one small interface, and their proofs.

#[cfg(feature = "cadical")]
mod cadical;
mod cases;
mod log;
mod propagator;
mod varisat;

#[cfg(test)]
mod lrat_tests;

use std::cell::Cell;

pub use self::varisat::{ProveError, prove};
pub(crate) use log::{Log, renumber};
pub use propagator::Propagator;

use crate::sat::{Cnf, Lit, Model};
use crate::support::limits::{Limit, Stop};

/// The work after which a formula is split into cases, in rough nanoseconds.
const AT_ONCE: u64 = 20_000_000;

/// Called often while a solver works, with a rough but repeatable count of the nanoseconds since
/// the last call. It may block, and an error ends the work.
pub type Poll<'a> = &'a dyn Fn(u64) -> Result<(), Limit>;

/// An incremental solver. After an error it must be dropped.
pub trait Solver {
    fn add_clause(&mut self, clause: &[Lit]);

    /// A model, or `None` if there is none under the assumptions. Giving up is always an error.
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Limit>;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    #[default]
    Varisat,
    #[cfg(feature = "cadical")]
    Cadical,
}

impl Backend {
    #[cfg(test)]
    pub const ALL: &[Backend] = &[
        Backend::Varisat,
        #[cfg(feature = "cadical")]
        Backend::Cadical,
    ];

    pub fn start<'a>(self, poll: Poll<'a>) -> Box<dyn Solver + 'a> {
        match self {
            Backend::Varisat => Box::new(varisat::Varisat::new(poll)),
            #[cfg(feature = "cadical")]
            Backend::Cadical => Box::new(cadical::Cadical::new(poll)),
        }
    }
}

/// An LRAT proof that `cnf` has no model, if it has none. The checkers take this as their solver.
pub fn refute(cnf: &Cnf, stop: &Stop) -> Result<Option<Vec<u8>>, Limit> {
    refute_after(cnf, &[], &|_| stop.check())
}

/// As [`refute`], for the counterexamples to the facts of an encoding. Unless that is quick, it takes
/// their cases one at a time.
pub fn refute_in_cases(cnf: &Cnf, stop: &Stop) -> Result<Option<Vec<u8>>, Limit> {
    let left = Cell::new(AT_ONCE);
    let within_budget = |work| {
        left.set(left.get().checked_sub(work).ok_or(Limit::Budget)?);
        stop.check()
    };
    match refute_after(cnf, &[], &within_budget) {
        Err(Limit::Budget) => refute_after(cnf, &cases::cases(cnf), &|_| stop.check()),
        outcome => outcome,
    }
}

fn refute_after(cnf: &Cnf, cases: &[Vec<Lit>], poll: Poll) -> Result<Option<Vec<u8>>, Limit> {
    let mut proof = Vec::new();
    match varisat::prove_after(cnf, cases, &mut proof, poll) {
        Ok(()) => Ok(Some(proof)),
        Err(ProveError::Limit(limit)) => Err(limit),
        Err(ProveError::Satisfiable | ProveError::Write(_)) => Ok(None),
    }
}

/// Gives `solver` the clauses of `cnf` from number `first` on.
pub fn load(solver: &mut dyn Solver, cnf: &Cnf, first: usize, poll: Poll) -> Result<(), Limit> {
    for index in first..cnf.len() {
        solver.add_clause(cnf.clause(index));
        if index.is_multiple_of(4096) {
            poll(4096 * 200)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One more pigeon than holes.
    pub fn pigeons(holes: usize) -> Cnf {
        let mut cnf = Cnf::default();
        let sits: Vec<Vec<Lit>> = (0..=holes).map(|_| (0..holes).map(|_| cnf.variable()).collect()).collect();
        for (i, pigeon) in sits.iter().enumerate() {
            cnf.push(pigeon);
            for (other, hole) in (0..i).flat_map(|j| (0..holes).map(move |h| (j, h))) {
                cnf.push(&[!pigeon[hole], !sits[other][hole]]);
            }
        }
        cnf
    }

    #[test]
    fn every_backend_solves_incrementally_under_assumptions() {
        for backend in Backend::ALL {
            let mut cnf = Cnf::default();
            let (a, b) = (cnf.variable(), cnf.variable());
            let mut solver = backend.start(&|_| Ok(()));
            solver.add_clause(&[a, b]);
            assert!(solver.solve(&[!a]).unwrap().unwrap().holds(b));
            assert!(solver.solve(&[!a, !b]).unwrap().is_none());
            solver.add_clause(&[!b]);
            assert!(solver.solve(&[]).unwrap().unwrap().holds(a));
            solver.add_clause(&[!a]);
            assert!(solver.solve(&[]).unwrap().is_none());
        }
    }

    #[test]
    fn a_stopped_solver_never_says_unsatisfiable() {
        for backend in Backend::ALL {
            let calls = std::cell::Cell::new(0);
            let poll = |_| if calls.replace(calls.get() + 1) < 5 { Ok(()) } else { Err(Limit::Time) };
            let mut solver = backend.start(&poll);
            load(&mut *solver, &pigeons(14), 0, &|_| Ok(())).unwrap();
            assert_eq!(solver.solve(&[]).err(), Some(Limit::Time));
        }
    }
}
