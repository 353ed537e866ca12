//! A user's request for an upper bound: a proof, searches at the sizes that it leaves out, or a counterexample.

use std::time::Duration;

use kappasat_check::upper::{CountedFinals, Rejection, Statement, StatementError, UpperProof};

use super::{FirstSize, prove};
use crate::problem::{Alphabet, Formula, FormulaError, Problem};
use crate::search::{self, Answer, Evidence, Options};
use crate::support::limits::Limits;
use crate::witness::Witness;

/// The time for a request, if the caller has no deadline.
const PATIENCE: Duration = Duration::from_secs(120);
/// The work for each search for a counterexample, and how many of them may end with no answer.
const BRIEF: Duration = Duration::from_millis(500);
const MAX_OPEN: usize = 4;
/// With a first size, a counterexample is sought at so many sizes from there on.
const SIZES_TRIED: usize = 5;
/// With none, the target is refuted if it is exceeded at each of these.
const LATE_SIZES: [usize; 3] = [6, 7, 8];

#[derive(Clone, Debug)]
pub struct Request {
    /// The numbers of states in it are ignored.
    pub problem: Problem,
    pub finals: Vec<CountedFinals>,
    pub target: Formula,
    pub from: Option<usize>,
}

pub enum Attempt {
    /// With the evidence for each size that the proof leaves out.
    Proved(Box<UpperProof>, Vec<Evidence>),
    Refuted(Box<Excess>),
    Unknown(String),
}

/// A witness whose κ is above the target.
pub struct Excess {
    pub witness: Witness,
    /// The values of the target's variables.
    pub variables: Vec<(char, usize)>,
}

/// A problem, the values of the target's variables in it, and the least κ that exceeds the target.
pub type Question = (Problem, Vec<(char, usize)>, usize);

enum Finding {
    Holds(Evidence),
    Exceeded(Box<Excess>),
    Open(String),
}

impl Request {
    /// `until_stopped` lifts the usual limit on time, for a caller with a deadline.
    pub fn attempt(&self, options: &Options, until_stopped: bool) -> Result<Attempt, StatementError> {
        let Request { problem, finals, target, from } = self.clone();
        let statement = Statement { finals, from: from.unwrap_or(1), ..Statement::new(problem, target) };
        statement.validate()?;
        let options =
            Options { stop: options.stop.child((!until_stopped).then_some(PATIENCE)), ..options.clone() };
        let limits = Limits { memory: options.memory, stop: options.stop.clone() };
        let first = if from.is_some() { FirstSize::Stated } else { FirstSize::Any };
        Ok(match prove(&statement, first, &limits) {
            Ok(proof) => with_small_sizes(proof, &options),
            Err(Rejection::Limit(limit)) => {
                Attempt::Unknown(format!("{limit} in the search for an invariant"))
            }
            Err(rejection) => {
                match counterexample(&statement, first, &Options { budget: Some(BRIEF), ..options }) {
                    Some(excess) => Attempt::Refuted(excess),
                    None => Attempt::Unknown(rejection.to_string()),
                }
            }
        })
    }
}

/// Searches the sizes that `proof` leaves out.
fn with_small_sizes(proof: UpperProof, options: &Options) -> Attempt {
    let statement = proof.statement();
    let mut evidence = Vec::new();
    let mut open = None;
    for point in statement.except.iter().rev() {
        match search_at(statement, point, options) {
            Finding::Holds(shown) => evidence.insert(0, shown),
            Finding::Exceeded(excess) => return Attempt::Refuted(excess),
            Finding::Open(reason) => {
                _ = open.get_or_insert(format!("at {}: {reason}", statement.place(point)))
            }
        }
    }
    match open {
        Some(reason) => Attempt::Unknown(format!("it is proved for all {}; {reason}", statement.sizes())),
        None => Attempt::Proved(Box::new(proof), evidence),
    }
}

/// The questions that must have no witness for the statement to hold at one size: one for each
/// value of its variables for final states.
pub fn questions_at(statement: &Statement, point: &[usize]) -> Result<Vec<Question>, FormulaError> {
    let problem = statement.problem.resized(|index, _| point[index]);
    let mut choices = vec![(problem.variables(), problem)];
    for &counted in &statement.finals {
        for (variables, problem) in std::mem::take(&mut choices) {
            for value in usize::from(counted.with_initial)..=point[counted.operand] {
                let narrower = problem.clone().with_condition(counted.operand, counted.condition(value));
                choices.push(([&variables[..], &[(counted.name, value)]].concat(), narrower));
            }
        }
    }
    let mut questions = Vec::new();
    for (variables, problem) in choices {
        let above = statement.target.floor(&variables)?.saturating_add(1).clamp(0, usize::MAX as i128);
        questions.push((problem, variables, above as usize));
    }
    Ok(questions)
}

fn search_at(statement: &Statement, point: &[usize], options: &Options) -> Finding {
    let questions = match questions_at(statement, point) {
        Ok(questions) => questions,
        Err(error) => return Finding::Open(error.to_string()),
    };
    let mut weakest = Evidence::Counting;
    let mut open = None;
    for (problem, variables, above) in questions {
        match search::search(&problem, Alphabet::Any.of(&problem), above, options) {
            Ok(Answer::Found { witness, .. }) => {
                return Finding::Exceeded(Box::new(Excess { witness, variables }));
            }
            Ok(Answer::Impossible { evidence: Evidence::Counting, .. }) => {}
            Ok(Answer::Impossible { evidence, .. }) => weakest = evidence,
            Ok(Answer::Unknown { reason }) => open = Some(reason.to_string()),
            Err(error) => return Finding::Open(error.to_string()),
        }
    }
    open.map_or(Finding::Holds(weakest), Finding::Open)
}

/// A witness above the target. No witness shows that a bound fails from every size on, so with no first
/// size this asks for one at each of several sizes, and gives the largest.
fn counterexample(statement: &Statement, first: FirstSize, options: &Options) -> Option<Box<Excess>> {
    let with_gaps = |size: usize, gaps: &[usize]| match statement.arity() {
        1 => vec![vec![size]],
        _ => {
            let unequal = gaps.iter().flat_map(|gap| [vec![size, size + gap], vec![size + gap, size]]);
            [vec![size, size]].into_iter().chain(unequal).collect()
        }
    };
    let mut open = 0;
    let mut exceeded = |point: &Vec<usize>| {
        if open >= MAX_OPEN || options.stop.check().is_err() {
            return None;
        }
        match search_at(statement, point, options) {
            Finding::Exceeded(excess) => return Some(excess),
            Finding::Open(_) => open += 1,
            Finding::Holds(_) => {}
        }
        None
    };
    if first == FirstSize::Stated {
        let sizes = statement.from..statement.from + SIZES_TRIED;
        return sizes.flat_map(|size| with_gaps(size, &[1, 2])).find_map(|point| exceeded(&point));
    }
    let mut largest = None;
    for size in LATE_SIZES {
        largest = Some(with_gaps(size, &[1]).iter().find_map(&mut exceeded)?);
    }
    largest
}
