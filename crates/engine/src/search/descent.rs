//! One solver for a falling number of letters. Its cuts and learnt clauses serve every alphabet.

use super::answer::GaveUp;
use super::options::Options;
use super::session::Session;
use crate::encoding::Encoding;
use crate::problem::Problem;
use crate::sat::Lit;
use crate::solver::Poll;
use crate::witness::{Witness, WitnessError};

pub struct Descent<'a> {
    problem: &'a Problem,
    target: usize,
    session: Session<'a>,
    /// For each letter but the first, the assumption that it repeats the one before.
    repeats: Vec<Lit>,
    options: &'a Options,
}

impl<'a> Descent<'a> {
    /// The solver for up to `most` letters. It is `None` if a model of the formula need not be a witness,
    /// or if a letter can be missing from an operand, so that repeating its column is not enough.
    pub fn new(
        problem: &'a Problem,
        most: usize,
        target: usize,
        options: &'a Options,
        poll: Poll<'a>,
    ) -> Result<Option<Descent<'a>>, GaveUp> {
        let plan = options.plan(&problem.question(most, target))?;
        // Building takes about a nanosecond a byte.
        poll(plan.bytes().0 as u64)?;
        let mut encoding = Encoding::new(plan)?;
        if !encoding.is_exact() || problem.is_unrestricted() {
            return Ok(None);
        }
        let repeats = (1..most).map(|letter| encoding.repeats_previous(letter)).collect();
        Ok(Some(Descent {
            problem,
            target,
            session: Session::new(encoding, options, poll),
            repeats,
            options,
        }))
    }

    /// A witness with `letters` letters, from 1 to the most, or `None` if there is none.
    pub fn solve(&mut self, letters: usize) -> Result<Option<Witness>, GaveUp> {
        let Some(operands) = self.session.solve(&self.repeats[letters - 1..])? else { return Ok(None) };
        let kept: Vec<usize> = (0..letters).collect();
        let operands = operands.iter().map(|dfa| dfa.with_letters(&kept)).collect();
        match Witness::check(self.problem, operands, &mut self.options.evaluator()) {
            Ok(witness) if witness.value() >= self.target => Ok(Some(witness)),
            Err(WitnessError::Limit(limit)) => Err(limit.into()),
            _ => Err(GaveUp::Bug("the check rejected a witness from the engine sat".to_owned())),
        }
    }
}
