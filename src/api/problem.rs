//! Problems, and the questions about one of them.

use std::fmt;
use std::path::Path;

use super::error::{Error, error};
use super::{Answer, Bounds, Options, Values, Witness};
use crate::automata::{Class, Measure};
use crate::problem::{self, AlsoRecord, Formula};
use crate::search::certificate::{self, Denial};
use crate::search::{self, Alphabet, Evidence, Proofs, Simplest};
use crate::support::files::{self, FileError};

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
        search::search(&self.0, Alphabet::Letters(letters), target, &options.start())
            .map(Answer::wrap)
            .map_err(error)
    }

    /// Is there a witness for `goal` over `letters` letters, or with `None` over some alphabet?
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn search_for(&self, letters: Option<usize>, goal: Goal, options: &Options) -> Result<Answer, Error> {
        let goal = match goal {
            Goal::AtLeast(target) => search::Goal::Reach(target),
            Goal::Exactly(target) => search::Goal::Exactly(target),
        };
        let options = options.start();
        search::search_for(&self.0, self.admit(letters, &options)?, goal, &options)
            .map(Answer::wrap)
            .map_err(error)
    }

    /// Searches for a value of at least `target`. If there is none, writes a certificate for
    /// [`verify`](super::verify) into `folder`, so that the evidence is [`Evidence::Proof`].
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
        let (folder, options) =
            (folder.as_ref(), search::Options { proofs: Some(Proofs::default()), ..options.start() });
        let denial = Denial { problem: self.0.clone(), alphabet: self.admit(letters, &options)?, target };
        if certificate::is_occupied(folder, &denial) {
            return Err(error(FileError::new(
                folder,
                "it holds another certificate, or files named as those of one",
            )));
        }
        files::try_out(&folder.join(certificate::MANIFEST)).map_err(error)?;
        match search::search(&self.0, denial.alphabet, target, &options).map_err(error)? {
            search::Answer::Impossible { .. } => {
                certificate::certify(&denial, folder, &options).map_err(error)?;
                Ok(Answer::Impossible(Evidence::Proof))
            }
            other => Ok(Answer::wrap(other)),
        }
    }

    /// Bounds on the largest value over `letters` letters, or with `None` over all alphabets.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn maximum(&self, letters: Option<usize>, options: &Options) -> Result<Bounds, Error> {
        search::maximum(&self.0, letters.into(), &options.start()).map(Bounds::wrap).map_err(error)
    }

    /// Bounds on the fewest letters with which the value is at least `target`.
    ///
    /// # Errors
    /// If the problem is too large for every engine.
    pub fn least_alphabet(&self, target: usize, options: &Options) -> Result<Bounds, Error> {
        search::least_alphabet(&self.0, target, &options.start()).map(Bounds::wrap).map_err(error)
    }

    /// Bounds on the fewest moves, that is transitions other than loops, with which `letters` letters
    /// reach `target`. They hold for exactly that many letters: another alphabet may need fewer moves.
    /// Without a timeout, each attempt at a simpler witness gets a minute.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn simplest(&self, letters: usize, target: usize, options: &Options) -> Result<Bounds, Error> {
        let (budget, options) = ((!options.has_timeout()).then_some(search::SIMPLER_WITHIN), options.start());
        let alphabet = self.admit(Some(letters), &options)?;
        let none =
            Bounds { settled: false, lower: None, upper: None, witness: None, evidence: None, reason: None };
        Ok(match search::search(&self.0, alphabet, target, &options).map_err(error)? {
            search::Answer::Found { witness, engine } => {
                let Simplest { witness, moves, evidence, .. } = search::simplest(
                    target,
                    alphabet,
                    witness,
                    engine,
                    &search::Options { budget, ..options },
                );
                Bounds {
                    settled: evidence.is_some(),
                    lower: evidence.map(|_| moves),
                    upper: Some(moves),
                    witness: Some(Witness(witness)),
                    evidence,
                    reason: evidence.is_none().then(|| "the search for fewer moves gave up".to_owned()),
                }
            }
            search::Answer::Impossible { evidence, .. } => {
                Bounds { settled: true, evidence: Some(evidence), ..none }
            }
            search::Answer::Unknown { reason } => Bounds { reason: Some(reason.to_string()), ..none },
        })
    }

    /// The values that occur over `letters` letters, or with `None` over some alphabet.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn values(&self, letters: Option<usize>, options: &Options) -> Result<Values, Error> {
        let options = options.start();
        search::values(&self.0, self.admit(letters, &options)?, &options).map(Values::wrap).map_err(error)
    }

    /// The alphabet that is really searched, if the problem can be started over it.
    fn admit(&self, letters: Option<usize>, options: &search::Options) -> Result<Alphabet, Error> {
        letters.map(|letters| self.0.admit_letters(letters)).transpose().map_err(error)?;
        search::admit_size(&self.0, letters.into(), options.memory).map_err(error)?;
        Ok(Alphabet::from(letters).of(&self.0))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
