//! From a problem to its theorem.

use std::fmt;

use super::error::{Error, ErrorKind, error};
use super::report::report;
use super::{Options, Problem, Proof, Report, UpperProof};
use crate::answers::{Answer as _, Status, TheoremAnswer};
use crate::support::limits::Limits;
use crate::tasks::{self, Outputs};
use crate::verify::read_theorem;

/// The largest κ of a problem as a formula, as far as it is known. It displays as what it shows.
///
/// ```
/// # use kappasat::{Options, Problem, Standing, Theorem};
/// let theorem = Theorem::find(&Problem::of("star", &["right-ideal"], None, 4)?, None, &Options::default())?;
/// assert_eq!((theorem.standing(), theorem.formula().as_deref()), (Standing::Proved, Some("n+1")));
/// # Ok::<(), kappasat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Theorem(Box<TheoremAnswer>);

/// How far a [`Theorem`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// Both bounds are proved.
    Proved,
    /// The formula fits the small sizes, and a proof is missing.
    Conjectured,
    /// The formula that was given fails at the largest sizes that were searched.
    Refuted,
    /// No formula was found.
    Unknown,
}

impl Theorem {
    /// Guesses a formula, unless there is a `target`, and proves both bounds. The sizes of `problem` do not matter.
    ///
    /// # Errors
    /// For a malformed formula, or a problem with further bounds, own alphabets or another measure than κ.
    pub fn find(problem: &Problem, target: Option<&str>, options: &Options) -> Result<Theorem, Error> {
        Ok(Theorem::report_find(problem, target, options)?.answer)
    }

    /// [`Theorem::find`] with a report.
    pub fn report_find(
        Problem(problem): &Problem,
        target: Option<&str>,
        options: &Options,
    ) -> Result<Report<Theorem>, Error> {
        if !problem.measure().is_kappa() || !problem.also().is_empty() {
            return Err(Error::new(ErrorKind::Unsupported, "a theorem speaks only of κ of one operation"));
        }
        let target = target.map(str::parse).transpose().map_err(error)?;
        let found =
            report(options, |run| tasks::theorem(problem, target.as_ref(), &Outputs::default(), run))?;
        Ok(found.map(|answer| Theorem(Box::new(answer))))
    }

    /// Reads the text of a saved theorem, and checks its proofs.
    ///
    /// # Errors
    /// If the text is malformed, the checker rejects it, or a limit is reached.
    pub fn from_json(text: &str, options: &Options) -> Result<Theorem, Error> {
        Ok(Theorem(Box::new(read_theorem(text, &options.start()).map_err(error)?)))
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// How far it has come.
    pub fn standing(&self) -> Standing {
        match self.0.status {
            Status::Proved => Standing::Proved,
            Status::Conjectured => Standing::Conjectured,
            Status::Refuted => Standing::Refuted,
            _ => Standing::Unknown,
        }
    }

    /// The formula that was guessed or given.
    pub fn formula(&self) -> Option<String> {
        self.0.formula.as_ref().map(|formula| formula.0.to_string())
    }

    /// The size from which the formula fits, and each proof holds.
    pub fn first_size(&self) -> Option<usize> {
        self.0.from
    }

    /// The proof that nothing exceeds the formula.
    pub fn upper_proof(&self) -> Option<UpperProof> {
        self.0.upper_proof.clone().map(|proof| UpperProof(Box::new(proof)))
    }

    /// The proof that a family reaches the formula.
    pub fn lower_proof(&self) -> Option<Proof> {
        self.0.lower_proof.clone().map(|proof| Proof(Box::new(proof)))
    }

    /// Writes its page as `text` or `latex`, or the figure of its family as `tikz` or `svg`.
    ///
    /// # Errors
    /// For another format, if there is no figure, or if a limit is reached.
    pub fn export(&self, format: &str, options: &Options) -> Result<String, Error> {
        let options = options.start();
        tasks::export_theorem(&self.0, format, &Limits { memory: options.memory, stop: options.stop })
            .map_err(error)
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.0.status, self.0.summary())
    }
}
