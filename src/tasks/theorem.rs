//! The task `theorem`: from a problem to its largest κ as a formula, with both bounds proved.
//!
//! The stages are the maxima at small sizes, a formula for them, the upper bound, the fewest letters and
//! the lower bound. Each leaves what it finds in the answer, so a timeout keeps what is known.

use std::time::Duration;

use kappasat_check::theorem::Tightness;
use kappasat_check::upper::Statement;
use kappasat_engine::guess::guess;
use kappasat_engine::upper;

use super::error::{require, usage};
use super::{Outputs, Run, TaskError};
use crate::answers::{Answer, AtSize, Status, Text, TheoremAnswer};
use crate::family::Size;
use crate::problem::{Alphabet, Formula, Problem, assignment};
use crate::proof::Proof;
use crate::search::{self, Bounds, Options, SearchError};
use crate::{prove, witness::Witness};

/// The largest size of the table, for one operand and for two.
const LARGEST: [usize; 2] = [9, 7];
/// The time for one maximum. The table ends with the first size at which one stays open, from `SMALL` on.
const TIME_FOR_A_MAXIMUM: Duration = Duration::from_millis(1500);
const SMALL: usize = 4;
/// A guess that fails at a further size is replaced this often.
const GUESSES: usize = 3;
/// A stated formula is refuted if it fails at each of this many of the largest sizes.
const REFUTING_SIZES: usize = 3;
/// The fewest letters are sought at so many sizes, with this time for each.
const LETTER_SIZES: usize = 4;
const TIME_FOR_LETTERS: Duration = Duration::from_secs(1);
const TIME_FOR_THE_UPPER_BOUND: Duration = Duration::from_secs(15);
const TIME_FOR_A_SMALLER_ALPHABET: Duration = Duration::from_secs(10);

struct Work<'a> {
    run: &'a Run,
    answer: TheoremAnswer,
    /// The best witness at each size of the table.
    witnesses: Vec<Witness>,
    /// Whether the formula is a guess that the further size has left open. It then needs its upper bound proved.
    is_untested: bool,
}

/// Finds the theorem for `problem`, whose sizes are ignored. Without a `target`, it guesses the formula.
pub fn theorem(
    problem: &Problem,
    target: Option<&Formula>,
    outputs: &Outputs,
    run: &Run,
) -> Result<TheoremAnswer, TaskError> {
    require(
        !problem.is_unrestricted(),
        "theorem takes operands over one alphabet; use 'max --unrestricted'",
    )?;
    if let Some(target) = target {
        Statement::new(problem.clone(), target.clone()).validate().map_err(usage)?;
    }
    outputs.check_for_one("theorem", run)?;
    let mut work =
        Work { run, answer: TheoremAnswer::unknown(problem), witnesses: Vec::new(), is_untested: false };
    let largest = work.compute_maxima()?;
    let formula = match target {
        Some(target) => Some(target.clone()),
        None => work.guess_formula(largest)?,
    };
    if let Some(formula) = formula {
        work.settle(&formula)?;
    }
    let mut answer = work.answer;
    if let (Err(limit), Status::Unknown) = (run.options.stop.check(), answer.status) {
        answer.reason = Some(limit.to_string());
    }
    answer.saved = answer.error.unless_failed(outputs.write(&answer.to_json(), "theorem", run)).flatten();
    Ok(answer)
}

/// The options of one stage. They end it after `time`, and leave the rest to the others.
fn within(options: &Options, time: Duration) -> Options {
    Options { stop: options.stop.child(Some(time)), ..options.clone() }
}

/// The bounds of a search that may be refused. A fault of our own is an error.
fn unless_refused(outcome: Result<Bounds, SearchError>) -> Result<Bounds, TaskError> {
    let bounds = match outcome {
        Err(SearchError::Refused(reason)) => Bounds::unknown(reason),
        other => other?,
    };
    match bounds.reason {
        Some(ref bug) if bounds.has_bug() => Err(SearchError::Refused(bug.clone()).into()),
        _ => Ok(bounds),
    }
}

fn at_size(problem: &Problem, bounds: &Bounds) -> AtSize {
    AtSize { m: problem.m(), n: problem.n(), lower: bounds.lower.unwrap_or(0), upper: bounds.upper }
}

impl Work<'_> {
    fn is_binary(&self) -> bool {
        self.answer.problem.m().is_some()
    }

    fn is_stopped(&self) -> bool {
        self.run.options.stop.check().is_err()
    }

    /// Adds the maxima at `sizes` to the table, and says whether all are settled.
    fn add_maxima(&mut self, sizes: &[Size]) -> Result<bool, TaskError> {
        for size in sizes {
            let problem = size.of(&self.answer.problem);
            let options = within(&self.run.options, TIME_FOR_A_MAXIMUM);
            options
                .progress
                .report(None, format_args!("the maximum at {}", assignment(&problem.variables())));
            let bounds = unless_refused(search::maximum(&problem, Alphabet::Any.of(&problem), &options))?;
            let cell = at_size(&problem, &bounds);
            self.answer.maxima.push(cell);
            self.witnesses.extend(bounds.witness);
            if self.is_stopped() || (cell.exact().is_none() && cell.least() >= SMALL) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The sizes whose larger number is `size`, with m = n first. Past the smallest sizes, only a few
    /// are taken in which the other number is tiny.
    fn sizes_up_to(&self, size: usize) -> Vec<Size> {
        let others =
            (1..size).rev().filter(|&other| self.is_binary() && (other + 1 >= SMALL || size <= SMALL));
        let unequal = others.flat_map(|other| [Size { m: other, n: size }, Size { m: size, n: other }]);
        [Size { m: size, n: size }].into_iter().chain(unequal).collect()
    }

    /// Fills the table, and returns the last size that it began.
    fn compute_maxima(&mut self) -> Result<usize, TaskError> {
        let mut size = 1;
        while self.add_maxima(&self.sizes_up_to(size))? && size < LARGEST[usize::from(self.is_binary())] {
            size += 1;
        }
        let settled = self.answer.maxima.iter().filter(|cell| cell.exact().is_some()).count();
        self.run.note(format_args!("{settled} maxima are settled, at sizes up to {size}"));
        Ok(size)
    }

    /// Guesses a formula for the table, which ends at `size`, and tests it at a further size.
    fn guess_formula(&mut self, mut size: usize) -> Result<Option<Formula>, TaskError> {
        for _ in 0..GUESSES {
            let exact = |cell: &AtSize| Some((cell.size(), cell.exact().filter(|&value| value > 0)?));
            let values: Vec<(Size, usize)> = self.answer.maxima.iter().filter_map(exact).collect();
            let Some(formula) = guess(&values, self.is_binary()) else { break };
            size += 1;
            let further = self.sizes_up_to(size);
            // With two operands, m ≠ n tells more, and is quicker.
            let further = if self.is_binary() {
                &further[further.len().saturating_sub(6)..][..2]
            } else {
                &further[..]
            };
            let known = self.answer.maxima.len();
            self.add_maxima(further)?;
            let tests = &self.answer.maxima[known..];
            if tests.iter().all(|cell| cell.allows(&formula)) {
                // A size with a loose upper bound has not tested it, since better witnesses may exist.
                let is_met = |cell: &AtSize| formula.value(&cell.variables()).ok() == cell.upper;
                self.is_untested = !tests.iter().any(is_met);
                return Ok(Some(formula));
            }
            self.run.note(format_args!("the conjecture {formula} fails at size {size}"));
        }
        self.answer.reason =
            Some("no formula of polynomials and powers fits the maxima with values to spare".to_owned());
        Ok(None)
    }

    /// The cells that have operands, and whose maximum is not the value of `formula`.
    fn misfits(&self, formula: &Formula) -> Vec<AtSize> {
        self.answer
            .maxima
            .iter()
            .copied()
            .filter(|cell| cell.upper != Some(0) && !cell.allows(formula))
            .collect()
    }

    /// Holds `formula` against the table, and then tries to prove it.
    fn settle(&mut self, formula: &Formula) -> Result<(), TaskError> {
        self.answer.formula = Some(Text(formula.clone()));
        let misfits = self.misfits(formula);
        let without_operands = self.answer.maxima.iter().filter(|cell| cell.upper == Some(0));
        let fits_from =
            1 + misfits.iter().chain(without_operands).map(|cell| cell.least()).max().unwrap_or(0);
        let has_fit = |cell: &AtSize| cell.least() >= fits_from && cell.exact().is_some();
        let is_fitting = self.answer.maxima.iter().any(has_fit);
        if is_fitting {
            self.run.note(format_args!("the conjecture {formula} fits them from size {fits_from} on"));
        } else if self.refute(formula, &misfits) {
            return Ok(());
        }
        self.answer.from = Some(fits_from);
        let mut missing = Vec::from_iter(self.prove_upper_bound(formula)?);
        if self.is_untested && self.answer.upper_proof.is_none() {
            let maxima = std::mem::take(&mut self.answer.maxima);
            let reason = Some("no formula was found that a further size or a proof bears out".to_owned());
            self.answer = TheoremAnswer { maxima, reason, ..TheoremAnswer::unknown(&self.answer.problem) };
            return Ok(());
        }
        if self.answer.status == Status::Refuted {
            return Ok(());
        }
        self.find_fewest_letters(formula)?;
        missing.extend(self.prove_lower_bound(formula)?);
        if let Some(size) = self.size_where_the_family_exceeds() {
            let place = assignment(&size.of(&self.answer.problem).variables());
            self.answer.status = Status::Refuted;
            self.answer.reason = Some(format!("at {place}, its own family is proved to exceed {formula}"));
            return Ok(());
        }

        let answer = &mut self.answer;
        answer.exceptions = misfits.into_iter().filter(|cell| Some(cell.least()) < answer.from).collect();
        answer.reason = (!missing.is_empty()).then(|| missing.join("; "));
        answer.status = match missing.is_empty() {
            true => Status::Proved,
            false if is_fitting => Status::Conjectured,
            false => Status::Unknown,
        };
        Ok(())
    }

    /// Refutes a formula that fails at each of the largest sizes of the table, and says whether it did. No
    /// table shows that it fails from every size on.
    fn refute(&mut self, formula: &Formula, misfits: &[AtSize]) -> bool {
        let larger = |cell: &AtSize| cell.size().m.max(cell.n);
        let Some(last) = misfits.iter().max_by_key(|cell| (larger(cell), cell.least())) else { return false };
        let fails_at =
            |size: usize| misfits.iter().any(|cell| larger(cell) == size && cell.least() + 1 >= SMALL);
        if !(0..REFUTING_SIZES).all(|back| larger(last).checked_sub(back).is_some_and(fails_at)) {
            return false;
        }
        let value = formula.floor(&last.variables()).ok();
        let exceeds = |witness: &&Witness| {
            witness.problem().variables() == last.variables()
                && value.is_some_and(|value| witness.kappa() as i128 > value)
        };
        self.answer.witness = self.witnesses.iter().find(exceeds).cloned();
        self.answer.status = Status::Refuted;
        self.answer.reason = Some(format!(
            "at {}, the largest κ is {}, and not {formula}; it fails at the two sizes below too",
            assignment(&last.variables()),
            last.bounds()
        ));
        true
    }

    /// Raises the first size to that of a proof. Both this and the next return what is missing, if anything.
    fn note_proof(&mut self, bound: &str, from: Result<usize, String>) -> Option<String> {
        match from {
            Ok(from) => {
                self.run.note(format_args!("the {bound} bound is proved from size {from} on"));
                self.answer.from = self.answer.from.max(Some(from));
                None
            }
            Err(why) => Some(format!("the {bound} bound is not proved: {why}")),
        }
    }

    fn prove_upper_bound(&mut self, formula: &Formula) -> Result<Option<String>, TaskError> {
        let problem = self.answer.problem.clone();
        let request = upper::Request { problem, finals: Vec::new(), target: formula.clone(), from: None };
        let from = match request
            .attempt(&within(&self.run.options, TIME_FOR_THE_UPPER_BOUND), true)
            .map_err(usage)?
        {
            upper::Attempt::Proved(proof, _) => {
                let from = Tightness { problem: &request.problem, formula }.upper_from(proof.statement());
                self.answer.upper_proof = from.map(|_| *proof);
                from.ok_or_else(|| "its proof leaves out some operands".to_owned())
            }
            upper::Attempt::Refuted(excess) => {
                let (place, kappa) = (assignment(&excess.variables), excess.witness.kappa());
                self.answer.status = Status::Refuted;
                self.answer.reason = Some(format!("at {place}, κ = {kappa} is above {formula}"));
                (self.answer.from, self.answer.witness) = (None, Some(excess.witness));
                return Ok(None);
            }
            upper::Attempt::Unknown(why) => Err(why),
        };
        self.answer.upper_bound = if from.is_ok() { Status::Proved } else { Status::Unknown };
        Ok(self.note_proof("upper", from))
    }

    /// Over any alphabet, the search for a family tries the fewest letters first.
    fn prove_lower_bound(&mut self, formula: &Formula) -> Result<Option<String>, TaskError> {
        let problem = self.answer.problem.resized(|_, _| prove::Request::RATED_SIZES);
        let letters = Some(Alphabet::Any.of(&problem));
        let request = prove::Request { problem, target: formula.clone(), letters, pattern: None, from: None };
        let from = match request.attempt(&self.run.options, self.run.has_timeout) {
            Ok(prove::Attempt::Proved(proof)) => {
                let proof = self.with_the_fewest_letters(&request, &proof).unwrap_or(proof);
                let from = Tightness { problem: &request.problem, formula }.lower_from(proof.statement());
                self.answer.family = from.map(|_| Text(proof.statement().pattern.clone()));
                self.answer.lower_proof = from.map(|_| *proof);
                from.ok_or_else(|| "its family has only the sizes with m = n".to_owned())
            }
            Ok(prove::Attempt::Refuted(obstacle)) => Err(obstacle.to_string()),
            Ok(prove::Attempt::Unknown(why)) => Err(why),
            Err(refusal) => Err(refusal.to_string()),
        };
        self.answer.lower_bound = if from.is_ok() { Status::Proved } else { Status::Unknown };
        Ok(self.note_proof("lower", from))
    }

    /// Another proof, if the family of `proof` has more letters than sufficed at the last two sizes that were
    /// searched, and one with that many is found.
    fn with_the_fewest_letters(&self, request: &prove::Request, proof: &Proof) -> Option<Box<Proof>> {
        let [.., before, last] = self.answer.letters[..] else { return None };
        let fewest = last.upper.filter(|&fewest| before.upper == Some(fewest))?;
        if proof.letters().value(&[]).is_ok_and(|letters| letters <= fewest) {
            return None;
        }
        let request = prove::Request { letters: Some(Alphabet::Letters(fewest)), ..request.clone() };
        match request.attempt(&within(&self.run.options, TIME_FOR_A_SMALLER_ALPHABET), true) {
            Ok(prove::Attempt::Proved(proof)) => Some(proof),
            _ => None,
        }
    }

    /// A size at which the proof of the lower bound shows more than the formula, if no upper bound rules that out.
    fn size_where_the_family_exceeds(&self) -> Option<Size> {
        let proof = self.answer.lower_proof.as_ref().filter(|_| self.answer.upper_proof.is_none())?;
        let sizes = proof.sizes_above_target(self.run.limits()).ok()?;
        sizes.into_iter().find(|size| Some(size.m.min(size.n)) >= self.answer.from)
    }

    /// The fewest letters at m = n, from the first size on until one stays open.
    fn find_fewest_letters(&mut self, formula: &Formula) -> Result<(), TaskError> {
        let first = self.answer.from.unwrap_or(1).max(SMALL - 1);
        for n in first..first + LETTER_SIZES {
            let problem = Size { m: n, n }.of(&self.answer.problem);
            let Some(target) = formula.value(&problem.variables()).ok().filter(|_| !self.is_stopped()) else {
                break;
            };
            let options = within(&self.run.options, TIME_FOR_LETTERS);
            let cell =
                at_size(&problem, &unless_refused(search::least_alphabet(&problem, target, &options))?);
            self.answer.letters.extend(cell.upper.map(|_| cell));
            if cell.exact().is_none() {
                break;
            }
        }
        if let Some(last) = self.answer.letters.last() {
            self.run.note(format_args!("at size {}, the fewest letters are {}", last.n, last.bounds()));
        }
        Ok(())
    }
}
