//! The fewest letters that reach a target: a witness with k letters and a refutation for k − 1.
//!
//! Where a repeated letter changes nothing, a refutation for k letters covers all fewer.

use std::time::Duration;

use super::board::counted;
use super::{Alphabet, Answer, Bounds, Engine, Evidence, GaveUp, Options, SearchError, Status, search};
use crate::problem::Problem;
use crate::witness::Witness;

/// The first look at each alphabet. Finding is mostly quick, so bounds come before hard refutations.
const FIRST_LOOK: Duration = Duration::from_millis(250);
/// Alphabets up to this size are tried before all alphabets at once.
const USUAL: usize = 3;

struct Hunt<'a> {
    problem: &'a Problem,
    target: usize,
    /// Fewer letters than this are refuted.
    lower: usize,
    evidence: Option<Evidence>,
    best: Option<(Witness, Engine)>,
    /// Why no alphabet at all will do.
    hopeless: Option<Evidence>,
    reason: Option<GaveUp>,
}

impl Hunt<'_> {
    fn upper(&self) -> Option<usize> {
        self.best.as_ref().map(|(witness, _)| witness.letters())
    }

    fn is_settled(&self) -> bool {
        self.hopeless.is_some() || self.upper().is_some_and(|upper| upper <= self.lower)
    }

    fn is_open(&self, letters: usize) -> bool {
        !self.is_settled() && self.lower <= letters && self.upper().is_none_or(|upper| letters < upper)
    }

    /// Whether the search was settled.
    fn ask(&mut self, alphabet: Alphabet, options: &Options) -> Result<bool, SearchError> {
        options.progress.tell(None, format_args!("k = {alphabet}"));
        let answer = match search(self.problem, alphabet, self.target, options) {
            // What was found for other alphabets is still worth telling.
            Err(SearchError::Refused(reason)) if self.best.is_some() || self.lower > 1 => {
                Answer::Unknown { reason }
            }
            other => other?,
        };
        match (answer, alphabet) {
            (Answer::Found { witness, engine }, _) => {
                if self.upper().is_none_or(|upper| witness.letters() < upper) {
                    self.best = Some((witness, engine));
                }
            }
            (Answer::Impossible { evidence, .. }, Alphabet::Letters(letters))
                if evidence != Evidence::Counting =>
            {
                (self.lower, self.evidence) = (letters + 1, Some(evidence));
            }
            (Answer::Impossible { evidence, .. }, _) => self.hopeless = Some(evidence),
            (Answer::Unknown { reason }, _) => {
                self.reason = Some(reason);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries the open alphabets up to `most` letters, smallest first.
    fn sweep(&mut self, most: usize, options: &Options) -> Result<(), SearchError> {
        for letters in 1..=most {
            if self.is_open(letters) && options.stop.check().is_ok() {
                self.ask(Alphabet::Letters(letters), options)?;
            }
        }
        Ok(())
    }

    fn run(&mut self, options: &Options) -> Result<(), SearchError> {
        if self.problem.two_letter_condition().is_some() {
            self.lower = 2;
            return self.ask(Alphabet::Any, options).map(drop);
        }
        if !self.problem.is_blind_to_repeats() {
            self.reason = Some(GaveUp::RepeatsMatter);
            return Ok(());
        }
        self.sweep(USUAL, &options.within(FIRST_LOOK))?;
        if self.best.is_none() && !self.is_settled() && !matches!(options.engine, Some(Engine::Local)) {
            self.ask(Alphabet::Any, options)?;
        }
        // No witness yet and no verdict on all alphabets: look wider and longer by turns.
        let enough = enough_letters(self.problem, options);
        let (mut look, mut most) = (FIRST_LOOK, USUAL);
        while self.best.is_none() && !self.is_settled() && options.stop.check().is_ok() {
            if enough.is_some_and(|enough| self.lower > enough) {
                self.hopeless = self.evidence;
            } else if self.lower > MOST_LETTERS {
                self.reason = Some(GaveUp::TooManyLetters(MOST_LETTERS));
                return Ok(());
            } else if options.budget.is_some_and(|budget| look > budget) {
                return Ok(());
            } else {
                (look, most) = (look.saturating_mul(2), (most + 2).min(MOST_LETTERS));
                self.sweep(most, &options.within(look))?;
            }
        }
        // Close in from both ends with ever longer looks, so that a timeout leaves good bounds.
        let mut look = FIRST_LOOK;
        while let Some(upper) = self.upper().filter(|_| !self.is_settled() && options.stop.check().is_ok()) {
            if upper == self.lower + 1 {
                match self.ask(Alphabet::Letters(self.lower), options)? {
                    true => continue,
                    false => break,
                }
            }
            let brief = options.within(look);
            if !self.ask(Alphabet::Letters(upper - 1), &brief)?
                && !self.ask(Alphabet::Letters(self.lower), &brief)?
            {
                if options.budget.is_some_and(|budget| look >= budget) {
                    break;
                }
                look = look.saturating_mul(3);
            }
        }
        Ok(())
    }
}

/// The widest alphabet that is searched letter by letter.
const MOST_LETTERS: usize = 64;

/// If any alphabet reaches a target, this many letters do. A minimal DFA with s states stays
/// minimal over the s − 1 letters of a spanning tree and s − 1 that each split a class. That
/// speaks of κ alone, and of operations whose result loses just the letters that its operands do.
fn enough_letters(problem: &Problem, options: &Options) -> Option<usize> {
    let applies = problem.is_monotone() && problem.measure().is_kappa() && problem.also().is_empty();
    let result = counted(problem, &options.stop).filter(|_| applies)?;
    let sizes = problem.operands().iter().map(|operand| operand.states).chain([result]);
    Some(sizes.fold(1, |sum: usize, states| sum.saturating_add(states.saturating_sub(1).saturating_mul(2))))
}

/// The bounds count letters. The status is impossible when no alphabet reaches the target.
pub fn least_alphabet(problem: &Problem, target: usize, options: &Options) -> Result<Bounds, SearchError> {
    let mut hunt =
        Hunt { problem, target, lower: 1, evidence: None, best: None, hopeless: None, reason: None };
    hunt.run(options)?;
    let (upper, settled) = (hunt.upper(), hunt.is_settled());
    if upper.is_some_and(|upper| upper < hunt.lower || hunt.hopeless.is_some()) {
        return Err(SearchError::Refused(GaveUp::Bug("a witness has a refuted alphabet".to_owned())));
    }
    let reason = options.stop.check().err().map(GaveUp::from).or(hunt.reason);
    let (witness, engine) = hunt.best.unzip();
    Ok(Bounds {
        status: match (settled, hunt.hopeless) {
            (false, _) => Status::Unknown,
            (true, None) => Status::Exact,
            (true, Some(_)) => Status::Impossible,
        },
        lower: hunt.hopeless.is_none().then_some(hunt.lower),
        upper,
        evidence: hunt.hopeless.or(hunt.evidence),
        engine,
        reason: reason.filter(|_| !settled),
        witness,
    })
}
