//! Checks a pattern at one size or over a range. Every size that a report names was checked by
//! [`Witness::check_named`]; nothing is inferred from one size to another.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::notation::{InstanceError, Pattern};
use crate::problem::{Formula, FormulaError, Problem};
use crate::support::limits::{Limit, Stop};
use crate::witness::{FastEvaluator, Witness, WitnessError};

/// Unless told otherwise a family must hold from this size on, and may begin sooner.
pub const LATEST_START: usize = 6;
/// Below this size few families hold, so none is thought worse for failing there.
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
    let target = target.value(&problem.variables())?;
    let stop = evaluator.limits().stop;
    stop.check()?;
    let instance = pattern.operands_of(problem, &stop)?;
    let witness = Witness::check_named(problem, instance.alphabet, instance.operands, evaluator)?;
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
pub enum ClaimError {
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
    /// One for each size that passed, in rising order and with m = n.
    pub witnesses: Vec<Witness>,
    /// Whether every other pair of those sizes passed too.
    pub independent: bool,
    /// What ended the check; if the pattern holds, what keeps it from beginning sooner.
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug)]
pub struct Obstacle {
    pub size: Size,
    /// The values of m and n.
    pub variables: Vec<(char, usize)>,
    pub failure: Failure,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let at: Vec<_> = self.variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        write!(f, "at {}: {}", at.join(", "), self.failure)
    }
}

impl Report {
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
    /// The sizes of `problem` do not matter. Without `letters` any alphabet will do.
    pub fn new(
        problem: Problem,
        target: Formula,
        letters: Option<usize>,
        from: Option<usize>,
        up_to: usize,
    ) -> Result<Demand, ClaimError> {
        // A short range starts sooner, so that it still has three sizes if it can.
        let start = from.unwrap_or(up_to.saturating_sub(2).clamp(USUAL_START, LATEST_START).min(up_to));
        if start == 0 || start > up_to {
            return Err(ClaimError::Empty { from: start, up_to });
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

    /// The same demand with m and n apart, even if the target has no m.
    pub fn apart(self) -> Demand {
        Demand { independent: self.problem.m().is_some(), ..self }
    }

    /// Its sizes mean nothing.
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

    /// Refuses a pattern with the wrong number of operands, or one that describes no automaton at
    /// either end of the range: that is a slip in writing it.
    pub fn admit(&self, pattern: &Pattern) -> Result<(), ClaimError> {
        match (self.problem.operands().len(), pattern.arity()) {
            (1, 2) => return Err(ClaimError::OneOperand),
            (2, 1) => return Err(ClaimError::TwoOperands),
            _ => {}
        }
        let fault = |n| match pattern
            .operands_of(&self.problem_at(Size { m: n, n }), &Stop::default().child(Some(FIRST_LOOK)))
        {
            Err(InstanceError::Undefined(cause)) => Some(ClaimError::Meaningless { n, cause }),
            _ => None,
        };
        fault(*self.range.start()).filter(|_| fault(*self.range.end()).is_some()).map_or(Ok(()), Err)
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
        for n in (1..start).rev().filter(|_| self.open_below) {
            match self.check_size(&report, n, n + 1..end + 1, evaluator) {
                Ok(witness) => report.witnesses.insert(0, witness),
                Err(obstacle) => return Ok(Report { obstacle: Some(*obstacle), ..report }),
            }
        }
        Ok(report)
    }

    /// The witness at m = n, once n has passed beside each size that is in the report already.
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
        for other in passed.filter(|_| report.independent) {
            attempt(Size { m: other, n })?;
            attempt(Size { m: n, n: other })?;
        }
        Ok(witness)
    }
}
