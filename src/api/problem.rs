//! Problems, and the questions about one of them.

use std::fmt;
use std::path::Path;

use super::error::{Error, error};
use super::report::report;
use super::{Answer, Bounds, Options, Report, Values};
use crate::automata::{Class, Measure};
use crate::problem::{self, AlsoRecord, Formula};
use crate::tasks::{self, Outputs, SearchRequest, Target};

/// An operation, with the class and the number of states of each operand. The value of a result is
/// its κ, unless [`Problem::measure_semigroup`] says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(pub(super) problem::Problem);

/// What the value of a witness must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// This or more.
    AtLeast(usize),
    /// This and no other.
    Exactly(usize),
}

pub(super) fn classes(names: &[&str]) -> Result<Vec<Class>, Error> {
    names.iter().map(|name| name.parse().map_err(error)).collect()
}

impl Problem {
    /// `operation` is a name or an expression, and `operands` has the class and size of L, or of K
    /// and L. The names are those of the command line.
    ///
    /// # Errors
    /// For an unknown name, a malformed expression, a size of 0, or the wrong number of operands.
    pub fn new(operation: &str, operands: &[(&str, usize)]) -> Result<Problem, Error> {
        let operands = operands.iter().map(|&(class, states)| problem::Operand::named(class, states, &[]));
        problem::Problem::new(operation, operands.collect::<Result<_, _>>().map_err(error)?)
            .map(Problem)
            .map_err(error)
    }

    /// A problem as the command line states it: one class for all operands or one for each, K with
    /// `m` states (by default `n`), and L with `n`.
    ///
    /// # Errors
    /// As for [`Problem::new`].
    pub fn of(operation: &str, classes: &[&str], m: Option<usize>, n: usize) -> Result<Problem, Error> {
        problem::Problem::of_classes(operation, &self::classes(classes)?, m, n).map(Problem).map_err(error)
    }

    /// Adds a side condition such as `finals=2` to every operand, or to one as in `K:finals=2`.
    ///
    /// # Errors
    /// For an unknown condition or operand.
    pub fn with(self, condition: &str) -> Result<Problem, Error> {
        self.0.with_named_condition(condition).map(Problem).map_err(error)
    }

    /// Adds a bound that the same operands must reach, such as `star>=n+1` or `semigroup>=n^(n-1)`.
    ///
    /// # Errors
    /// If it is malformed, or has no value at these sizes.
    pub fn also(self, bound: &str) -> Result<Problem, Error> {
        let mut bounds = self.0.also_records();
        bounds.push(AlsoRecord::parse(bound, &self.0.variables()).map_err(error)?);
        self.0.with_also(&bounds).map(Problem).map_err(error)
    }

    /// Lets K and L have different alphabets. A number of letters then counts their union.
    ///
    /// # Errors
    /// If a side condition speaks of one alphabet.
    pub fn unrestricted(self) -> Result<Problem, Error> {
        self.0.over_own_alphabets(true).map(Problem).map_err(error)
    }

    /// Takes as the value of a result the number of maps by which non-empty words act on its minimal
    /// DFA. The operation `L` measures the operand itself.
    #[must_use]
    pub fn measure_semigroup(self) -> Problem {
        Problem(self.0.measured_by(Measure::Semigroup))
    }

    /// The value of a formula such as `2^(n-1)+1` at the sizes of this problem.
    ///
    /// # Errors
    /// If it is malformed, or its value is no whole number that fits.
    pub fn target(&self, formula: &str) -> Result<usize, Error> {
        formula.parse::<Formula>().map_err(error)?.value(&self.0.variables()).map_err(error)
    }

    /// Is there a witness over exactly `letters` letters whose value is at least `target`?
    ///
    /// # Errors
    /// If `letters` is 0, or the problem is too large for every engine.
    pub fn search(&self, letters: usize, target: usize, options: &Options) -> Result<Answer, Error> {
        self.search_for(Some(letters), Goal::AtLeast(target), options)
    }

    /// Is there a witness for `goal` over `letters` letters, or with `None` over some alphabet?
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn search_for(&self, letters: Option<usize>, goal: Goal, options: &Options) -> Result<Answer, Error> {
        Ok(self.report_search_for(letters, goal, options)?.answer)
    }

    /// Searches for a value of at least `target`. If there is none, writes a certificate for
    /// [`verify`](super::verify) into `folder`, so that the evidence is [`Evidence::Proof`](crate::Evidence::Proof).
    /// Unlike [`Options::proof`], it insists on that certificate and that folder.
    ///
    /// # Errors
    /// As for [`Problem::search`]; if `folder` cannot be written or holds another certificate; and if
    /// the target is out of reach but no certificate can be made within the limits.
    pub fn certify(
        &self,
        letters: Option<usize>,
        target: usize,
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Answer, Error> {
        Ok(self.report_certify(letters, target, folder, options)?.answer)
    }

    /// Bounds on the largest value over `letters` letters, or with `None` over all alphabets.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn maximum(&self, letters: Option<usize>, options: &Options) -> Result<Bounds, Error> {
        Ok(self.report_maximum(letters, options)?.answer)
    }

    /// Bounds on the fewest letters with which the value is at least `target`.
    ///
    /// # Errors
    /// If the problem is too large for every engine.
    pub fn least_alphabet(&self, target: usize, options: &Options) -> Result<Bounds, Error> {
        Ok(self.report_least_alphabet(target, options)?.answer)
    }

    /// Bounds on the fewest moves, that is transitions other than loops, with which `letters` letters
    /// reach `target`. They hold for exactly that many letters: another alphabet may need fewer moves.
    /// Without a timeout, each attempt at a simpler witness gets a minute.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn simplest(&self, letters: usize, target: usize, options: &Options) -> Result<Bounds, Error> {
        Ok(self.report_simplest(letters, target, options)?.answer)
    }

    /// The values that occur over `letters` letters, or with `None` over some alphabet.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn values(&self, letters: Option<usize>, options: &Options) -> Result<Values, Error> {
        Ok(self.report_values(letters, options)?.answer)
    }
}

/// The same questions, each with a [`Report`]. They fail as the plain ones do.
impl Problem {
    /// [`Problem::search_for`] with a report.
    pub fn report_search_for(
        &self,
        letters: Option<usize>,
        goal: Goal,
        options: &Options,
    ) -> Result<Report<Answer>, Error> {
        let request = self.request(letters, goal);
        Ok(report(options, |run| tasks::search(&request, &options.outputs(), run))?.map(Answer::wrap))
    }

    /// [`Problem::certify`] with a report.
    pub fn report_certify(
        &self,
        letters: Option<usize>,
        target: usize,
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Report<Answer>, Error> {
        let request = self.request(letters, Goal::AtLeast(target));
        let outputs =
            Outputs { proof: Some(folder.as_ref().to_owned()), insist_on_proof: true, ..Outputs::default() };
        Ok(report(options, |run| tasks::search(&request, &outputs, run))?.map(Answer::wrap))
    }

    /// [`Problem::maximum`] with a report.
    pub fn report_maximum(&self, letters: Option<usize>, options: &Options) -> Result<Report<Bounds>, Error> {
        let report = report(options, |run| tasks::max(&self.0, letters.into(), &options.outputs(), run))?;
        Ok(report.map(|answer| Bounds::wrap(answer.bounds)))
    }

    /// [`Problem::least_alphabet`] with a report.
    pub fn report_least_alphabet(&self, target: usize, options: &Options) -> Result<Report<Bounds>, Error> {
        let report =
            report(options, |run| tasks::alphabet(&self.0, &Target::Value(target), &options.outputs(), run))?;
        Ok(report.map(|answer| Bounds::wrap(answer.bounds)))
    }

    /// [`Problem::simplest`] with a report.
    pub fn report_simplest(
        &self,
        letters: usize,
        target: usize,
        options: &Options,
    ) -> Result<Report<Bounds>, Error> {
        let request = SearchRequest { simplest: true, ..self.request(Some(letters), Goal::AtLeast(target)) };
        Ok(report(options, |run| tasks::search(&request, &options.outputs(), run))?.map(Bounds::on_moves))
    }

    /// [`Problem::values`] with a report.
    pub fn report_values(&self, letters: Option<usize>, options: &Options) -> Result<Report<Values>, Error> {
        Ok(report(options, |run| tasks::range(&self.0, letters.into(), &Outputs::default(), run))?
            .map(Values::wrap))
    }

    fn request(&self, letters: Option<usize>, goal: Goal) -> SearchRequest {
        let (Goal::AtLeast(target) | Goal::Exactly(target)) = goal;
        SearchRequest {
            problem: self.0.clone(),
            alphabet: letters.into(),
            target: Target::Value(target),
            exactly: matches!(goal, Goal::Exactly(_)),
            simplest: false,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
