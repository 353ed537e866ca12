//! Upper bounds for every size and alphabet, and their proofs.

use std::fmt;

use kappasat_check::upper::{self, CountedFinals, StatedUpperProof};
use kappasat_engine::upper::{Request, SOLVERS};

use super::error::{Error, ErrorKind, error};
use super::report::report;
use super::{Options, Problem, Report, Witness};
use crate::answers::UpperAnswer;
use crate::formats::proof_text;
use crate::support::limits::Limits;
use crate::tasks::{self, Outputs};

/// That no operands, over any alphabet, give a result with more quotients than a target says.
///
/// ```
/// # use kappasat::{Options, Problem, UpperAttempt, UpperBound};
/// let problem = Problem::of("reverse", &["left-ideal"], None, 5)?;
/// let UpperAttempt::Proved(proof) = UpperBound::new(&problem, "2^(n-1)+1")?.prove(&Options::default())? else {
///     panic!("the bound holds")
/// };
/// assert_eq!(proof.to_string(), "reverse of left-ideal, κ ≤ 2^(n-1)+1 for all n ≥ 2");
/// # Ok::<(), kappasat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct UpperBound(Request);

/// The answer of [`UpperBound::prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum UpperAttempt {
    /// It holds at every size from [`UpperProof::first_size`] on. If the proof leaves out a few sizes,
    /// searches have settled those.
    Proved(UpperProof),
    /// The text says at which size this witness exceeds the target.
    Refuted(String, Witness),
    /// The text names the step that could not be done. The bound may hold all the same.
    Unknown(String),
}

/// A proof of an [`UpperBound`]. Every value has passed the checker. It displays as what it shows.
#[derive(Clone, Debug)]
pub struct UpperProof(pub(super) Box<upper::UpperProof>);

impl UpperBound {
    /// `target` is a formula in n, or in m and n. The sizes of `problem` do not matter.
    ///
    /// # Errors
    /// For a malformed formula, or a problem with further bounds or another measure than κ.
    pub fn new(Problem(problem): &Problem, target: &str) -> Result<UpperBound, Error> {
        if !problem.measure().is_kappa() || !problem.also().is_empty() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "an upper bound speaks only of κ of one operation",
            ));
        }
        let target = target.parse().map_err(error)?;
        Ok(UpperBound(Request { problem: problem.clone(), finals: Vec::new(), target, from: None }))
    }

    /// Adds a side condition, as [`Problem::with`] does. Here it may name the number of final states by a
    /// letter for the target to use, as in `K:finals=k`.
    ///
    /// # Errors
    /// For an unknown condition or operand.
    pub fn with(mut self, condition: &str) -> Result<UpperBound, Error> {
        match CountedFinals::parse_named(condition, self.0.problem.operands().len()) {
            Some(finals) => self.0.finals.extend(finals),
            None => self.0.problem = self.0.problem.with_named_condition(condition).map_err(error)?,
        }
        Ok(self)
    }

    /// The first size at which it must hold, from 1 to 500. Without it, the answer names one.
    pub fn first_size(self, size: usize) -> UpperBound {
        UpperBound(Request { from: Some(size), ..self.0 })
    }

    /// Proves it for all sizes at once, or finds a counterexample. Without a timeout it gets two minutes.
    ///
    /// # Errors
    /// If the target has a variable that stands for nothing, or the first size is out of range.
    pub fn prove(&self, options: &Options) -> Result<UpperAttempt, Error> {
        Ok(self.report_prove(options)?.answer)
    }

    /// [`UpperBound::prove`] with a report.
    pub fn report_prove(&self, options: &Options) -> Result<Report<UpperAttempt>, Error> {
        Ok(report(options, |run| tasks::prove_upper(&self.0, &Outputs::default(), run))?
            .map(UpperAttempt::wrap))
    }
}

impl UpperAttempt {
    fn wrap(answer: UpperAnswer) -> UpperAttempt {
        let reason = answer.reason.unwrap_or_default();
        match (answer.proof, answer.witness) {
            (Some(proof), _) => UpperAttempt::Proved(UpperProof(Box::new(proof))),
            (None, Some(witness)) => UpperAttempt::Refuted(reason, Witness(witness)),
            (None, None) => UpperAttempt::Unknown(reason),
        }
    }
}

impl UpperProof {
    /// Reads the text of a proof file and checks it.
    ///
    /// # Errors
    /// If the text is malformed, the checker rejects it, or a limit is reached.
    pub fn from_json(text: &str, options: &Options) -> Result<UpperProof, Error> {
        let proof =
            StatedUpperProof::parse(text).map_err(|cause| Error::new(ErrorKind::Input, cause.to_string()))?;
        Ok(UpperProof(Box::new(proof.check(SOLVERS, &options.start().stop).map_err(error)?)))
    }

    /// The text of a proof file.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The least size of which it speaks.
    pub fn first_size(&self) -> usize {
        self.0.statement().from
    }

    /// Writes it out as `text` or `latex` for a reader, or as an `smtlib` script.
    ///
    /// # Errors
    /// For another format, or if a limit is reached.
    pub fn export(&self, format: &str, options: &Options) -> Result<String, Error> {
        let (writing, options) = (format.parse().map_err(error)?, options.start());
        let limits = Limits { memory: options.memory, stop: options.stop };
        proof_text::upper::write(self.0.stated(), writing, &limits).map_err(error)
    }
}

impl fmt::Display for UpperProof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.statement().fmt(f)
    }
}
