//! The tasks about one pattern at many sizes: `family` and `prove`.

use serde_json::Value;

use super::{Outputs, Run, TaskError};
use crate::answers::{Answer, Failures, FamilyAnswer, ProveAnswer, Status, Text};
use crate::family::{self, Demand, Outcome, Report, Standing};
use crate::notation::Pattern;
use crate::problem::{Alphabet, Formula};
use crate::prove::{Attempt, Request, RequestError};
use crate::search::Engine;
use crate::threads;
use crate::witness::Stated;

fn check_letters(request: &Request) -> Result<(), TaskError> {
    if let Some(Alphabet::Letters(letters)) = request.letters {
        request.problem.check_alphabet_size(letters)?;
    }
    Ok(())
}

/// A family as `family --out` saves it, which is the JSON answer. Nothing in it has been checked.
pub struct SavedFamily {
    pub pattern: Pattern,
    target: Option<Formula>,
    /// The witness files of its members, smallest first.
    pub witnesses: Vec<Value>,
}

#[derive(Debug, thiserror::Error)]
pub enum SavedFamilyError {
    #[error("this is no family, as 'kappasat family --out' writes it: {0}")]
    Form(#[from] serde_json::Error),
    #[error("this answer holds no family that was found")]
    NotFound,
    #[error("this answer does not state its target; give the problem and --pattern instead")]
    NoTarget,
    #[error("witnesses: {0}")]
    Witness(String),
}

impl SavedFamily {
    /// Whether the text says that it is an answer of `family`.
    pub fn is_in(text: &str) -> bool {
        serde_json::from_str::<Value>(text).is_ok_and(|json| json["answer"] == "family")
    }

    pub fn parse(text: &str) -> Result<SavedFamily, SavedFamilyError> {
        match serde_json::from_str::<FamilyAnswer<Value>>(text)? {
            FamilyAnswer {
                status: Status::Found, family: Some(Text(pattern)), target, witnesses, ..
            } if !witnesses.is_empty() => {
                Ok(SavedFamily { pattern, target: target.map(|Text(target)| target), witnesses })
            }
            _ => Err(SavedFamilyError::NotFound),
        }
    }

    /// The request to prove it. Its witnesses state the problem.
    pub fn request(self, from: Option<usize>) -> Result<Request, SavedFamilyError> {
        let problem = Stated::from_value(&self.witnesses[0]).map_err(SavedFamilyError::Witness)?.problem;
        Ok(Request {
            problem: problem.resized(|_, _| Request::RATED_SIZES),
            target: self.target.ok_or(SavedFamilyError::NoTarget)?,
            letters: None,
            pattern: Some(self.pattern),
            from,
        })
    }
}

/// Checks the request's pattern at each size up to `up_to`, or searches for one that passes.
pub fn family(
    request: &Request,
    up_to: usize,
    outputs: &Outputs,
    run: &Run,
) -> Result<FamilyAnswer, TaskError> {
    check_letters(request)?;
    outputs.check_for_one("family", run)?;
    let mut answer = check_or_search(request, up_to, run)?;
    answer.target = Some(Text(request.target.clone()));
    if answer.status == Status::Found {
        let written = outputs.write(&answer.to_json(), "family", run);
        answer.saved = answer.error.unless_failed(written).flatten();
    }
    Ok(answer)
}

fn check_or_search(request: &Request, up_to: usize, run: &Run) -> Result<FamilyAnswer, TaskError> {
    let Request { problem, target, letters, pattern, from } = request.clone();
    let demand = Demand::new(problem, target, letters.and_then(Alphabet::letters), from, up_to)
        .map_err(RequestError::from)?;
    let options = &run.options;
    if let Some(pattern) = &pattern {
        demand.validate_pattern(pattern).map_err(RequestError::Pattern)?;
        return Ok(checked(demand.check(pattern, &mut options.evaluator()).map_err(RequestError::from)?));
    }
    let letters = letters.ok_or(RequestError::NoLetters)?;
    if options.engine == Some(Engine::Sat) {
        run.note("patterns have no SAT encoding, so they are enumerated and annealed");
    }
    let until_stopped = run.has_timeout;
    let search = || family::search(&demand, letters, options, until_stopped);
    Ok(match threads::install(options.threads, search).map_err(RequestError::from)? {
        Outcome::Found(report) => checked(report),
        Outcome::Unknown(reason) => FamilyAnswer {
            status: Status::Unknown,
            family: None,
            latex: None,
            checked: None,
            all_pairs: false,
            reason: Some(reason),
            fails_below: None,
            note: None,
            witnesses: Vec::new(),
            target: None,
            saved: None,
            error: Failures::default(),
        },
    })
}

fn checked(report: Report) -> FamilyAnswer {
    let obstacle = report.obstacle.as_ref().map(ToString::to_string);
    let (status, reason, fails_below) = match report.verdict {
        Standing::Holds => (Status::Found, None, obstacle),
        Standing::Fails => (Status::Refuted, obstacle, None),
        Standing::Unfinished => (Status::Unknown, obstacle, None),
    };
    FamilyAnswer {
        status,
        latex: Some(report.pattern.latex()),
        checked: report.checked(),
        all_pairs: report.independent && !report.witnesses.is_empty(),
        reason,
        fails_below,
        note: report.note(),
        family: Some(Text(report.pattern)),
        witnesses: report.witnesses,
        target: None,
        saved: None,
        error: Failures::default(),
    }
}

/// Proves that the request's pattern reaches its target at every size, or searches for one that can be proved.
pub fn prove(request: &Request, outputs: &Outputs, run: &Run) -> Result<ProveAnswer, TaskError> {
    check_letters(request)?;
    outputs.check_for_one("proof", run)?;
    let mut answer = ProveAnswer {
        status: Status::Unknown,
        from: None,
        sizes: None,
        family: request.pattern.clone().map(Text),
        reason: None,
        at: None,
        saved: None,
        proof: None,
        error: Failures::default(),
    };
    match request.attempt(&run.options, run.has_timeout)? {
        Attempt::Proved(proof) => {
            answer.status = Status::Proved;
            answer.from = Some(proof.statement().from);
            answer.sizes = Some(proof.statement().sizes());
            answer.family = Some(Text(proof.statement().pattern.clone()));
            answer.saved =
                answer.error.unless_failed(outputs.write(&proof.to_json(), "proof", run)).flatten();
            answer.proof = Some(*proof);
        }
        Attempt::Refuted(obstacle) => {
            answer.status = Status::Refuted;
            answer.reason = Some(obstacle.to_string());
            answer.at = Some(obstacle.variables.iter().copied().collect());
        }
        Attempt::Unknown(reason) => answer.reason = Some(reason),
    }
    Ok(answer)
}
