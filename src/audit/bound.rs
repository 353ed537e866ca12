//! What an answer says cannot be reached. No witness shows that; only a proof does.
//!
//! Where a repeated letter changes nothing, a witness over k letters gives one over more, and a
//! refutation for k letters covers all fewer.

use std::fmt;

use crate::problem::Problem;
use crate::search::Alphabet;
use crate::search::certificate::Denial;
use crate::witness::Witness;

/// No witness for `problem` over `alphabet` has the value `target`, nor unless `exactly` a larger one.
pub struct Bound {
    pub problem: Problem,
    pub alphabet: Alphabet,
    pub target: usize,
    pub exactly: bool,
}

/// Whether what is said of the alphabet `wide` covers `narrow`.
fn covers(problem: &Problem, wide: Alphabet, narrow: Alphabet) -> bool {
    match (wide, narrow) {
        (Alphabet::Letters(wide), Alphabet::Letters(narrow)) => {
            narrow == wide || (narrow < wide && problem.is_blind_to_repeats())
        }
        (wide, _) => wide == Alphabet::Any,
    }
}

impl Bound {
    pub fn is_broken_by(&self, witness: &Witness) -> bool {
        *witness.problem() == self.problem
            && covers(&self.problem, self.alphabet, Alphabet::Letters(witness.letters()))
            && (witness.value() == self.target || (witness.value() > self.target && !self.exactly))
    }

    pub fn follows_from(&self, refuted: &Denial) -> bool {
        refuted.problem == self.problem
            && refuted.target <= self.target
            && covers(&self.problem, refuted.alphabet, self.alphabet)
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Bound { problem, alphabet, target, .. }, sign) = (self, if self.exactly { '=' } else { '≥' });
        write!(f, "{problem}, k = {alphabet}, {} {sign} {target} is impossible", problem.measure())
    }
}
