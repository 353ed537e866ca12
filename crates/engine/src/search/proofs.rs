//! The proofs that SAT writes while it searches, so that a certificate needs no second solve.

use std::fs::File;
use std::sync::{Arc, Mutex, PoisonError};

use super::Options;
use super::session::Session;
use crate::automata::Dfa;
use crate::encoding::Encoding;
use crate::problem::Question;
use crate::solver::{self, Poll};
use crate::support::limits::Limit;

/// Only the last refutations of a search are certified, and each holds a formula.
const KEPT: usize = 8;

/// A formula that its cuts have made unsatisfiable, with the solver's log if that could be kept.
pub struct Refutation {
    pub encoding: Encoding,
    pub log: Option<File>,
}

/// The refutations of the searches so far, shared by its clones.
#[derive(Clone, Default)]
pub struct Proofs(Arc<Mutex<Vec<(Question, Refutation)>>>);

impl std::fmt::Debug for Proofs {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Proofs")
    }
}

impl Proofs {
    pub fn keep(&self, question: Question, refutation: Refutation) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.insert(0, (question, refutation));
        kept.truncate(KEPT);
    }

    pub fn take(&self, question: &Question) -> Option<Refutation> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.iter().position(|(own, _)| own == question).map(|index| kept.remove(index).1)
    }
}

/// The first model that breaks no cut, or else the refutation with its log.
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
