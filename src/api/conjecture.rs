//! One witness pattern for every size: found, checked over a range, or proved.

use super::error::{Error, ErrorKind, error};
use super::report::report;
use super::{Options, Problem, Proof, Report, Witness};
use crate::answers::{FamilyAnswer, ProveAnswer, Status};
use crate::problem::Alphabet;
use crate::proof::Statement;
use crate::prove::Request;
use crate::tasks::{self, Outputs, SavedFamily};

/// That one pattern gives operands whose result reaches a target at every size. It needs a pattern,
/// or the alphabet over which to search for one.
///
/// ```
/// # use kappasat::{Attempt, Conjecture, Options, Problem};
/// let problem = Problem::of("reverse", &["right-ideal"], None, 5)?;
/// let conjecture = Conjecture::new(&problem, "2^(n-1)")?.pattern("a: (2->n-1); b: (0,...,n-2); final: n-1")?;
/// assert!(matches!(conjecture.prove(&Options::default())?, Attempt::Proved(_)));
/// # Ok::<(), kappasat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conjecture(Request);

/// The answer of [`Conjecture::family`]. It says nothing of larger sizes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    /// Whether the pattern holds over the whole range. `None` if a limit was reached, or no pattern
    /// was found.
    pub holds: Option<bool>,
    /// In the transformation notation.
    pub pattern: Option<String>,
    /// The same in LaTeX.
    pub latex: Option<String>,
    /// One for each size that passed, rising and with m = n.
    pub witnesses: Vec<Witness>,
    /// The sizes that passed, as in `m, n = 4..12`.
    pub checked: Option<String>,
    /// Where it fails, or why that is not known.
    pub reason: Option<String>,
}

/// The answer of [`Conjecture::prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Attempt {
    /// It holds at every size from [`Proof::first_size`] on.
    Proved(Proof),
    /// The pattern fails; the text says at which size and how.
    Refuted(String),
    /// The text names the step that could not be done. The conjecture may hold all the same.
    Unknown(String),
}

fn count(number: usize) -> Result<usize, Error> {
    let refusal =
        || format!("a family's sizes and letters go from 1 to {}, not {number}", Statement::MAX_SIZE);
    (1..=Statement::MAX_SIZE)
        .contains(&number)
        .then_some(number)
        .ok_or_else(|| Error::new(ErrorKind::Input, refusal()))
}

impl Conjecture {
    /// `target` is a formula in n, or in m and n. The sizes of `problem` do not matter.
    ///
    /// # Errors
    /// For a malformed formula, or a problem with further bounds or another measure than κ.
    pub fn new(Problem(problem): &Problem, target: &str) -> Result<Conjecture, Error> {
        if !problem.measure().is_kappa() || !problem.also().is_empty() {
            return Err(Error::new(ErrorKind::Unsupported, "a family speaks only of κ of one operation"));
        }
        let (problem, target) =
            (problem.resized(|_, _| Request::RATED_SIZES), target.parse().map_err(error)?);
        Ok(Conjecture(Request { problem, target, letters: None, pattern: None, from: None }))
    }

    /// The problem, the target and the pattern of a family that was found. `text` is the JSON of its
    /// report, or the file that `kappasat family --out` writes.
    ///
    /// # Errors
    /// If the text holds no such family.
    pub fn from_json(text: &str) -> Result<Conjecture, Error> {
        let request = SavedFamily::parse(text).and_then(|family| family.request(None));
        request.map(Conjecture).map_err(|cause| Error::new(ErrorKind::Input, cause.to_string()))
    }

    /// The pattern, such as `a: (0,...,n-1); b: (0->1); final: n-1`.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn pattern(self, pattern: &str) -> Result<Conjecture, Error> {
        Ok(Conjecture(Request { pattern: Some(pattern.parse().map_err(error)?), ..self.0 }))
    }

    /// The number of letters.
    ///
    /// # Errors
    /// Unless it is from 1 to 500 and suits the problem.
    pub fn letters(self, letters: usize) -> Result<Conjecture, Error> {
        self.0.problem.check_alphabet_size(count(letters)?).map_err(error)?;
        Ok(Conjecture(Request { letters: Some(Alphabet::Letters(letters)), ..self.0 }))
    }

    /// Lets a search take any alphabet, even one that grows with the size. It tries the fewest letters first.
    #[must_use]
    pub fn any_alphabet(self) -> Conjecture {
        Conjecture(Request { letters: Some(Alphabet::Any), ..self.0 })
    }

    /// The first size at which it must hold. Without it, the answer names one.
    ///
    /// # Errors
    /// Unless it is from 1 to 500.
    pub fn first_size(self, size: usize) -> Result<Conjecture, Error> {
        Ok(Conjecture(Request { from: Some(count(size)?), ..self.0 }))
    }

    /// Checks the pattern at each size up to `up_to`, or searches for one that passes.
    ///
    /// # Errors
    /// If the range is empty, the target has no value in it, or the pattern does not fit the problem.
    pub fn family(&self, up_to: usize, options: &Options) -> Result<Family, Error> {
        Ok(self.report_family(up_to, options)?.answer)
    }

    /// [`Conjecture::family`] with a report.
    pub fn report_family(&self, up_to: usize, options: &Options) -> Result<Report<Family>, Error> {
        let up_to = count(up_to)?;
        Ok(report(options, |run| tasks::family(&self.0, up_to, &Outputs::default(), run))?.map(Family::wrap))
    }

    /// Proves the pattern for all sizes at once, or searches for one that can be proved. Without a
    /// timeout, a given pattern gets two minutes.
    ///
    /// # Errors
    /// If the target has no value at some size, or the pattern does not fit the problem.
    pub fn prove(&self, options: &Options) -> Result<Attempt, Error> {
        Ok(self.report_prove(options)?.answer)
    }

    /// [`Conjecture::prove`] with a report.
    pub fn report_prove(&self, options: &Options) -> Result<Report<Attempt>, Error> {
        Ok(report(options, |run| tasks::prove(&self.0, &Outputs::default(), run))?.map(Attempt::wrap))
    }
}

impl Family {
    fn wrap(answer: FamilyAnswer) -> Family {
        Family {
            holds: (answer.status != Status::Unknown).then_some(answer.status == Status::Found),
            pattern: answer.family.map(|pattern| pattern.0.to_string()),
            latex: answer.latex,
            witnesses: answer.witnesses.into_iter().map(Witness).collect(),
            checked: answer.checked,
            reason: answer.reason,
        }
    }
}

impl Attempt {
    fn wrap(answer: ProveAnswer) -> Attempt {
        let reason = answer.reason.unwrap_or_default();
        match answer.proof {
            Some(proof) => Attempt::Proved(Proof(Box::new(proof))),
            None if answer.status == Status::Refuted => Attempt::Refuted(reason),
            None => Attempt::Unknown(reason),
        }
    }
}
