//! The witness with the fewest moves, which are the transitions that are not loops.

use std::collections::BTreeMap;
use std::time::Duration;

use super::answer::{Answer, Engine, Evidence};
use super::findings::Goal;
use super::options::Options;
use super::queries::search_for;
use crate::problem::Alphabet;
use crate::witness::Witness;

/// How long to try for each simpler witness when there is no time limit.
pub const SIMPLER_WITHIN: Duration = Duration::from_secs(60);

pub struct Simplest {
    pub witness: Witness,
    pub engine: Engine,
    /// The number of its transitions that are not loops.
    pub moves: usize,
    /// Why no witness over the alphabets that were asked for has fewer, if that is proved.
    pub evidence: Option<Evidence>,
    /// The same for the witness's own number of letters.
    pub evidence_for_own_letters: Option<Evidence>,
}

impl Simplest {
    /// Takes simpler witnesses over `letters` letters while there are any. Returns why none is left,
    /// or `None` if a search gave up.
    fn improve(&mut self, letters: usize, target: usize, options: &Options) -> Option<Evidence> {
        while let Some(most_moves) = self.moves.checked_sub(1) {
            options.progress.report(None, format_args!("a witness with {} moves", self.moves));
            let goal = Goal::Simpler { target, most_moves };
            match search_for(self.witness.problem(), Alphabet::Letters(letters), goal, options) {
                Ok(Answer::Found { witness, engine }) => {
                    self.moves = witness.moves();
                    self.witness = witness;
                    self.engine = engine;
                }
                Ok(Answer::Impossible { evidence, .. }) => return Some(evidence),
                // A refusal must not cost the witness that there is.
                Ok(Answer::Unknown { .. }) | Err(_) => return None,
            }
        }
        Some(Evidence::Counting)
    }

    /// If a simpler witness exists over any alphabet, one exists with at most this many letters.
    ///
    /// A letter that moves a state takes one of the moves. The other letters are the identity on
    /// each operand that has them, so all but one are repeats and can be dropped. With different
    /// alphabets three may have to stay: one of K, one of L and one of both.
    fn enough_letters(&self) -> usize {
        let idle_letters = if self.witness.problem().is_unrestricted() { 3 } else { 1 };
        self.moves.checked_sub(1).map_or(0, |moves| moves + idle_letters)
    }
}

/// Improves on `witness` until none over `alphabet` has fewer transitions that are not loops, or a
/// search gives up.
pub fn simplest(
    target: usize,
    alphabet: Alphabet,
    witness: Witness,
    engine: Engine,
    options: &Options,
) -> Simplest {
    let alphabet = alphabet.of(witness.problem());
    let first = witness.letters();
    let moves = witness.moves();
    let mut best = Simplest { witness, engine, moves, evidence: None, evidence_for_own_letters: None };
    // What is refuted for an alphabet stays refuted when the number of moves falls.
    let mut refuted = BTreeMap::from([(first, best.improve(first, target, options))]);
    if alphabet == Alphabet::Any {
        let mut letters = 1;
        while letters <= best.enough_letters() {
            if refuted.entry(letters).or_insert_with(|| best.improve(letters, target, options)).is_none() {
                break;
            }
            letters += 1;
        }
    }
    best.evidence_for_own_letters = refuted.get(&best.witness.letters()).copied().flatten();
    best.evidence = match alphabet {
        Alphabet::Letters(_) => best.evidence_for_own_letters,
        Alphabet::Any => {
            // The evidence for the most letters stands for all, since that is the hardest part.
            let each: Option<Vec<Evidence>> =
                (1..=best.enough_letters()).map(|letters| *refuted.get(&letters)?).collect();
            each.map(|each| each.last().copied().unwrap_or(Evidence::Counting))
        }
    };
    best
}
