//! Checks a pattern at one size or over a range. Every size that a report names was checked by
//! [`Witness::check_named`]; nothing is inferred from one size to another.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::automata::Dfa;
use crate::notation::{InstanceError, Pattern};
use crate::problem::{Formula, FormulaError, Problem, assignment};
use crate::support::limits::{Limit, Stop};
use crate::witness::{FastEvaluator, Witness, WitnessError};

/// Without a stated first size, a family must hold from this size on, and may begin sooner.
pub const LATEST_START: usize = 6;
/// Few families hold below this size, so the search does not penalise one that fails there.
pub const USUAL_START: usize = 4;

/// The looks for a slip in a target or a pattern come before the run's own deadline applies, so they
/// end after this time. What they miss, the check itself finds.
const FIRST_LOOK: Duration = Duration::from_millis(200);

/// Why a pattern gave no witness at some size.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Instance(#[from] InstanceError),
    #[error(transparent)]
    Witness(#[from] WitnessError),
    #[error(transparent)]
    Target(#[from] FormulaError),
    #[error("the alphabet has {found} letters, not {wanted}")]
    Letters { found: usize, wanted: usize },
    #[error("kappa is {kappa}, below the target {target}")]
    Short { kappa: usize, target: usize },
}

impl Failure {
    /// Whether the check gave up, which says nothing against the pattern.
    pub fn is_limit(&self) -> bool {
        match self {
            Failure::Instance(error) => error.is_limit(),
            Failure::Witness(error) => matches!(error, WitnessError::Limit(_)),
            Failure::Target(_) | Failure::Letters { .. } | Failure::Short { .. } => false,
        }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Witness(limit.into())
    }
}

/// The checked witness that `pattern` gives at the sizes of `problem`, if it reaches the target.
/// Without `letters` any alphabet will do.
pub fn reach(
    pattern: &Pattern,
    problem: &Problem,
    target: &Formula,
    letters: Option<usize>,
    evaluator: &mut dyn FastEvaluator,
) -> Result<Witness, Failure> {
    reach_by(Witness::check_named, pattern, problem, target, letters, evaluator)
}

/// [`Witness::check_named`] or [`Witness::screen`].
pub(crate) type Check =
    fn(&Problem, Vec<String>, Vec<Dfa>, &mut dyn FastEvaluator) -> Result<Witness, WitnessError>;

pub(crate) fn reach_by(
    check: Check,
    pattern: &Pattern,
    problem: &Problem,
    target: &Formula,
    letters: Option<usize>,
    evaluator: &mut dyn FastEvaluator,
) -> Result<Witness, Failure> {
    let target = target.value(&problem.variables())?;
    let stop = evaluator.limits().stop;
    stop.check()?;
    let instance = pattern.operands_of(problem, &stop)?;
    let witness = check(problem, instance.alphabet, instance.operands, evaluator)?;
    match letters {
        Some(wanted) if wanted != witness.letters() => {
            Err(Failure::Letters { found: witness.letters(), wanted })
        }
        _ if witness.kappa() < target => Err(Failure::Short { kappa: witness.kappa(), target }),
        _ => Ok(witness),
    }
}

/// The numbers of states of K and L. With one operand the two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub m: usize,
    pub n: usize,
}

impl Size {
    /// The problem at this size.
    pub fn of(self, problem: &Problem) -> Problem {
        let binary = problem.m().is_some();
        problem.resized(|index, _| if binary && index == 0 { self.m } else { self.n })
    }
}

/// What a family should do: reach a target at every size of a range.
#[derive(Clone, Debug)]
pub struct Demand {
    problem: Problem,
    target: Formula,
    letters: Option<usize>,
    /// The sizes at which it must hold.
    pub range: RangeInclusive<usize>,
    /// Whether the sizes below the range are tried too.
    pub open_below: bool,
    /// Whether m and n vary independently.
    pub independent: bool,
}

/// A question that makes no sense, as opposed to a pattern that fails.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DemandError {
    #[error("the range {from}..{up_to} is empty")]
    Empty { from: usize, up_to: usize },
    #[error(transparent)]
    Target(#[from] FormulaError),
    #[error("the operation takes one operand, but the pattern has two")]
    OneOperand,
    #[error("the operation takes two operands: write 'K: … | L: …'")]
    TwoOperands,
    #[error("at n = {n}: {cause}")]
    Meaningless { n: usize, cause: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Holds,
    Fails,
    /// A limit was reached before the end of the range.
    Unfinished,
}

/// How far a pattern was checked.
#[derive(Clone, Debug)]
pub struct Report {
    pub pattern: Pattern,
    pub verdict: Standing,
    /// A witness for each size that passed, in rising order and with m = n.
    pub witnesses: Vec<Witness>,
    /// Whether every other pair of those sizes passed too.
    pub independent: bool,
    /// The failure that ended the check. If the pattern holds, it is the failure just below its first size.
    pub obstacle: Option<Obstacle>,
}

/// A failure, and the size at which it occurs.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub size: Size,
    /// The values of m and n.
    pub variables: Vec<(char, usize)>,
    pub failure: Failure,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "at {}: {}", assignment(&self.variables), self.failure)
    }
}

impl Report {
    /// A sentence without which the printed pattern would be misread at the first size that passed.
    pub fn note(&self) -> Option<String> {
        let variables = self.witnesses.first()?.problem().variables();
        let stop = Stop::default().child(Some(FIRST_LOOK));
        let is_needed = self.pattern.has_empty_range(&variables, &stop);
        is_needed
            .then(|| format!("a range whose ends have crossed is empty, as at {}", assignment(&variables)))
    }

    /// The sizes that passed, as in "n = 4..14".
    pub fn checked(&self) -> Option<String> {
        checked_sizes(&self.witnesses, self.independent)
    }
}

/// The sizes of a run of `witnesses`, as in "m, n = 4..14" if `all_pairs` of them passed.
pub fn checked_sizes(witnesses: &[Witness], all_pairs: bool) -> Option<String> {
    let (first, last) = (witnesses.first()?.problem(), witnesses.last()?.problem());
    let names = match first.m() {
        None => "n",
        Some(_) if all_pairs => "m, n",
        Some(_) => "m = n",
    };
    Some(format!("{names} = {}..{}", first.n(), last.n()))
}

impl Demand {
    /// The numbers of states in `problem` are ignored. Without `letters` any alphabet will do.
    pub fn new(
        problem: Problem,
        target: Formula,
        letters: Option<usize>,
        from: Option<usize>,
        up_to: usize,
    ) -> Result<Demand, DemandError> {
        // A short range starts sooner, so that it still has three sizes if it can.
        let start = from.unwrap_or(up_to.saturating_sub(2).clamp(USUAL_START, LATEST_START).min(up_to));
        if start == 0 || start > up_to {
            return Err(DemandError::Empty { from: start, up_to });
        }
        // A target in n alone speaks of operands of one size.
        let independent = problem.m().is_some() && target.variables().contains(&'m');
        let demand = Demand {
            problem,
            target,
            letters,
            range: start..=up_to,
            open_below: from.is_none(),
            independent,
        };
        // Other pairs are too many to try beforehand; `check` meets their faults.
        let stop = Stop::default().child(Some(FIRST_LOOK));
        for n in demand.range.clone() {
            demand.target_at(Size { m: n, n })?;
            if stop.check().is_err() {
                break;
            }
        }
        Ok(demand)
    }

    /// The same demand with m and n independent, even if the target has no m.
    pub fn with_independent_sizes(self) -> Demand {
        Demand { independent: self.problem.m().is_some(), ..self }
    }

    /// The numbers of states in it are to be ignored.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn target(&self) -> &Formula {
        &self.target
    }

    pub fn problem_at(&self, size: Size) -> Problem {
        size.of(&self.problem)
    }

    pub fn target_at(&self, size: Size) -> Result<usize, FormulaError> {
        self.target.value(&self.problem_at(size).variables())
    }

    /// Refuses a pattern with the wrong number of operands, or one that describes an automaton at
    /// neither end of the range. Either is a slip in writing it, and no failure of a family.
    pub fn validate_pattern(&self, pattern: &Pattern) -> Result<(), DemandError> {
        match (self.problem.operands().len(), pattern.arity()) {
            (1, 2) => return Err(DemandError::OneOperand),
            (2, 1) => return Err(DemandError::TwoOperands),
            _ => {}
        }
        let fault = |n| match pattern
            .operands_of(&self.problem_at(Size { m: n, n }), &Stop::default().child(Some(FIRST_LOOK)))
        {
            Err(InstanceError::Undefined(cause)) => Some(DemandError::Meaningless { n, cause }),
            _ => None,
        };
        match fault(*self.range.start()) {
            Some(error) if fault(*self.range.end()).is_some() => Err(error),
            _ => Ok(()),
        }
    }

    /// Checks the range from its start, and then the sizes below it for as long as they pass.
    /// Fails if the target has no value somewhere in the range.
    pub fn check(
        &self,
        pattern: &Pattern,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Report, FormulaError> {
        let (start, end) = (*self.range.start(), *self.range.end());
        let mut report = Report {
            pattern: pattern.clone(),
            verdict: Standing::Holds,
            witnesses: Vec::new(),
            independent: self.independent && !pattern.needs_equal_sizes(),
            obstacle: None,
        };
        for n in start..=end {
            match self.check_size(&report, n, start..n, evaluator) {
                Ok(witness) => report.witnesses.push(witness),
                Err(obstacle) => {
                    report.verdict = match obstacle.failure {
                        Failure::Target(error) => return Err(error),
                        ref failure if failure.is_limit() => Standing::Unfinished,
                        _ => Standing::Fails,
                    };
                    return Ok(Report { obstacle: Some(*obstacle), ..report });
                }
            }
        }
        if !self.open_below {
            return Ok(report);
        }
        for n in (1..start).rev() {
            match self.check_size(&report, n, n + 1..end + 1, evaluator) {
                Ok(witness) => report.witnesses.insert(0, witness),
                Err(obstacle) => return Ok(Report { obstacle: Some(*obstacle), ..report }),
            }
        }
        Ok(report)
    }

    /// The witness at m = n. If m and n are independent, `n` must also pass when paired with each of `passed`.
    fn check_size(
        &self,
        report: &Report,
        n: usize,
        passed: std::ops::Range<usize>,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Witness, Box<Obstacle>> {
        let mut attempt = |size| {
            let problem = self.problem_at(size);
            let outcome = reach(&report.pattern, &problem, &self.target, self.letters, evaluator);
            outcome.map_err(|failure| Box::new(Obstacle { size, variables: problem.variables(), failure }))
        };
        let witness = attempt(Size { m: n, n })?;
        if report.independent {
            for other in passed {
                attempt(Size { m: other, n })?;
                attempt(Size { m: n, n: other })?;
            }
        }
        Ok(witness)
    }
}
