//! The proofs that SAT writes while it searches, so that a certificate needs no second solve.

use std::fs::File;
use std::sync::{Arc, Mutex, PoisonError};

use crate::encoding::Encoding;
use crate::problem::Question;

/// So many refutations are kept. Only the last ones get a certificate, and each holds a whole formula.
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
