//! A user's request for a proof: of their pattern, or of one that is still to be found.

use std::time::Duration;

use super::{Attempt, Start, prove, search};
use crate::family::{Demand, DemandError};
use crate::notation::Pattern;
use crate::problem::{Alphabet, Formula, FormulaError, Problem};
use crate::proof::Statement;
use crate::search::Options;
use crate::threads;

/// The time for a pattern, if the caller has no deadline.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Debug)]
pub struct Request {
    /// The numbers of states in it are ignored.
    pub problem: Problem,
    pub target: Formula,
    pub letters: Option<Alphabet>,
    pub pattern: Option<Pattern>,
    pub from: Option<usize>,
}

#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error(transparent)]
    Target(#[from] FormulaError),
    #[error(transparent)]
    Demand(#[from] DemandError),
    #[error("--pattern: {0}")]
    Pattern(DemandError),
    #[error("--pattern has an alphabet of size {found}, but -k says {wanted}")]
    Letters { found: String, wanted: usize },
    #[error("a search needs -k")]
    NoLetters,
}

impl Request {
    /// A search rates its patterns at least up to this size.
    pub const RATED_SIZES: usize = 12;

    /// `until_stopped` lifts the usual limits on effort, for a caller with a deadline.
    pub fn attempt(&self, options: &Options, until_stopped: bool) -> Result<Attempt, RequestError> {
        let Request { problem, target, letters, pattern, from } = self.clone();
        let start = from.map_or(Start::NotBefore(1), Start::At);
        let Some(pattern) = pattern else {
            let letters = letters.ok_or(RequestError::NoLetters)?;
            let last = from.map_or(0, |from| from + 3).max(Request::RATED_SIZES);
            let demand =
                Demand::new(problem, target, letters.letters(), from, last)?.with_independent_sizes();
            let work = || search(&demand, letters, start, options, until_stopped);
            return Ok(threads::install(options.threads, work)?);
        };
        let (zero, last) = ("0".parse().expect("0 is a formula"), from.unwrap_or(0) + Statement::MAX_SIZE);
        Demand::new(problem.clone(), zero, None, from, last)?
            .validate_pattern(&pattern)
            .map_err(RequestError::Pattern)?;
        if let (Some(Alphabet::Letters(wanted)), Ok(uniform)) = (letters, pattern.uniform())
            && uniform.letters().value(&[]) != Ok(wanted)
        {
            return Err(RequestError::Letters { found: uniform.letters().to_string(), wanted });
        }
        let stop = options.stop.child((!until_stopped).then_some(PATIENCE));
        Ok(prove(&problem, &pattern, &target, start, &Options { stop, ..options.clone() })?)
    }
}
