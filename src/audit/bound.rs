//! What an answer says cannot be reached. No witness shows that; only a proof does.
//!
//! A letter can be doubled without changing any κ, so a witness over k letters gives one over more,
//! and a refutation for k letters covers all fewer.

use std::fmt;

use crate::problem::{Problem, Question, Witness};
use crate::search::Alphabet;

/// No witness for `problem` over `alphabet` has κ ≥ `target`.
pub struct Bound {
    pub problem: Problem,
    pub alphabet: Alphabet,
    pub target: usize,
}

impl Bound {
    pub fn is_broken_by(&self, witness: &Witness) -> bool {
        let fits = !matches!(self.alphabet, Alphabet::Letters(letters) if letters < witness.letters());
        fits && *witness.problem() == self.problem && witness.kappa() >= self.target
    }

    pub fn follows_from(&self, refuted: &Question) -> bool {
        let fits = matches!(self.alphabet, Alphabet::Letters(letters) if letters <= refuted.letters);
        fits && refuted.problem == self.problem && refuted.target <= self.target
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, k = {}, κ ≥ {} is impossible", self.problem, self.alphabet, self.target)
    }
}
