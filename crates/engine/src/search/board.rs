//! What the engines of one search share: the witnesses and the best upper bound so far.
//!
//! Every witness comes in through the native check. If the two ever contradict each other, the
//! search has no answer.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Engine, Evidence, GaveUp, Options, any};
use crate::automata::{Dfa, Measure};
use crate::encoding::{Census, Profile, Version};
use crate::evaluate::Evaluator;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::{Bytes, Limit, Stop};
use crate::witness::{Witness, WitnessError};

/// What a search aims at. Values are in the problem's measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One witness with at least this value.
    Reach(usize),
    /// The same, with at most so many transitions that are not loops.
    Simpler {
        target: usize,
        most_moves: usize,
    },
    /// One witness with just this value.
    Exactly(usize),
    Maximize,
    /// A witness for each value that occurs.
    Every,
}

impl Goal {
    /// The value that one witness must reach to end the search.
    pub fn target(self) -> Option<usize> {
        match self {
            Goal::Reach(target) | Goal::Simpler { target, .. } | Goal::Exactly(target) => Some(target),
            Goal::Maximize | Goal::Every => None,
        }
    }

    pub fn most_moves(self) -> Option<usize> {
        if let Goal::Simpler { most_moves, .. } = self { Some(most_moves) } else { None }
    }

    /// Whether a larger value is always as good as a smaller one.
    pub fn prefers_larger(self) -> bool {
        !matches!(self, Goal::Exactly(_) | Goal::Every)
    }
}

/// No witness has a value of `target` or more. With a target of 0 there is no witness at all.
#[derive(Clone, Copy, Debug)]
pub struct Ceiling {
    pub target: usize,
    pub evidence: Evidence,
    pub engine: Option<Engine>,
}

impl Ceiling {
    /// No witness has a larger value.
    pub fn upper(self) -> usize {
        self.target.saturating_sub(1)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// By value. Unless the goal is every value, only the best is kept.
    pub witnesses: BTreeMap<usize, (Witness, Engine)>,
    /// No witness has a larger value. A search for a target learns nothing below that target.
    pub ceiling: Option<Ceiling>,
    /// Where larger is not better: why no wanted value is left that has no witness here.
    pub complete: Option<(Evidence, Option<Engine>)>,
    pub bug: Option<GaveUp>,
}

impl Findings {
    /// The largest value found.
    pub fn best(&self) -> Option<usize> {
        self.witnesses.keys().next_back().copied()
    }

    /// Whether some witness has a value of `target` or more.
    pub fn reaches(&self, target: usize) -> bool {
        self.best().is_some_and(|best| best >= target)
    }
}

pub struct Board<'a> {
    pub problem: &'a Problem,
    pub goal: Goal,
    pub census: Option<Arc<Census>>,
    pub options: &'a Options,
    /// Fires when the search is settled, or when the caller's stop does.
    pub done: Stop,
    need: AtomicUsize,
    findings: Mutex<Findings>,
    large_result: Mutex<()>,
}

/// The bound by counting, if there is one and it is not astronomical.
pub fn counted(problem: &Problem, stop: &Stop) -> Option<usize> {
    let bound = match problem.measure() {
        Measure::Kappa => Census::of(problem, Version::NEWEST, stop).ok()?.bound(),
        Measure::Semigroup => any::admissible_maps(problem, stop)?,
    };
    usize::try_from(bound).ok().filter(|&bound| bound < usize::MAX)
}

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem, goal: Goal, options: &'a Options) -> Board<'a> {
        Board {
            problem,
            goal,
            // Without a census there is merely no bound by counting.
            census: Census::of(problem, Version::NEWEST, &options.stop).ok(),
            options,
            done: options.stop.child(None),
            need: AtomicUsize::new(goal.target().unwrap_or(0).max(problem.least_value())),
            findings: Mutex::default(),
            large_result: Mutex::default(),
        }
    }

    /// Posts the bound by counting. If a further bound is out of reach, there is no witness at all.
    pub fn count(&self) {
        let (problem, stop) = (self.problem, &self.options.stop);
        let out_of_reach = problem
            .also()
            .iter()
            .any(|also| counted(&problem.part(also), stop).is_some_and(|most| most < also.target));
        let has_no_operand = problem.operands().iter().any(|operand| Skeleton::of(operand).is_none());
        let target = if out_of_reach || has_no_operand {
            Some(0)
        } else {
            counted(problem, stop).map(|most| most + 1)
        };
        if let Some(target) = target {
            self.bound(Ceiling { target, evidence: Evidence::Counting, engine: None });
        }
        if matches!(self.goal, Goal::Exactly(value) if value < problem.least_value()) {
            let mut findings = self.findings();
            findings.complete = Some((Evidence::Counting, None));
            self.review(&mut findings);
        }
    }

    /// The least value that would be news. It never falls.
    pub fn need(&self) -> usize {
        self.need.load(Ordering::SeqCst)
    }

    /// Whether operands with this value would be news.
    pub fn wants(&self, value: usize, operands: &[Dfa]) -> bool {
        value >= self.need()
            && match self.goal {
                Goal::Reach(_) | Goal::Maximize => true,
                Goal::Simpler { most_moves, .. } => {
                    operands.iter().map(Dfa::moves).sum::<usize>() <= most_moves
                }
                Goal::Exactly(target) => value == target,
                Goal::Every => !self.findings().witnesses.contains_key(&value),
            }
    }

    /// The profiles with which operand `index` could still be part of a witness that is news.
    pub fn profiles(&self, index: usize, skeleton: &Skeleton) -> Vec<Profile> {
        match &self.census {
            Some(census) => census.profiles(index, self.need()),
            None => {
                let mut profiles = Profile::all(&self.problem.operands()[index], skeleton);
                profiles.retain(|profile| !profile.is_absurd(skeleton));
                profiles
            }
        }
    }

    /// The memory for the evaluator of one thread.
    pub fn memory_share(&self) -> Bytes {
        Bytes(self.options.memory.0 / self.options.threads as f64)
    }

    /// The value of `operands`, if it reaches the need. A result that is too large for a thread's
    /// share of the memory gets all of it, while other such results wait.
    pub fn evaluate(&self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<Option<usize>, Limit> {
        match evaluator.value_reaching(self.need(), self.problem, operands) {
            Err(Limit::Memory { .. }) if evaluator.memory() < self.options.memory => {
                let _alone = self.large_result.lock().unwrap_or_else(PoisonError::into_inner);
                let mut roomy = Evaluator::new(self.options.memory, evaluator.stop().clone());
                let value = roomy.value_reaching(self.need(), self.problem, operands);
                evaluator.add_work(roomy.take_work());
                value
            }
            other => other,
        }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Checks operands that `engine` says reach `claimed`, and posts them if they are wanted.
    pub fn offer(&self, operands: &[Dfa], claimed: usize, engine: Engine) -> Result<(), GaveUp> {
        let fault = match Witness::check(self.problem, operands.to_vec(), &mut self.options.evaluator()) {
            Err(WitnessError::Limit(limit)) => return Err(limit.into()),
            Err(fault) => fault.to_string(),
            Ok(witness) if witness.value() < claimed => {
                format!("it gives {}, not {claimed}", witness.value())
            }
            Ok(witness) if self.goal.most_moves().is_some_and(|most| witness.moves() > most) => {
                format!("it has {} moves", witness.moves())
            }
            Ok(witness) => {
                self.post(witness, engine);
                return Ok(());
            }
        };
        Err(self.report(format!("the check rejected a witness from the engine {engine}: {fault}")))
    }

    /// Ends the search without an answer, because something happened that cannot.
    pub fn report(&self, fault: String) -> GaveUp {
        let bug = GaveUp::Bug(fault);
        self.findings().bug = Some(bug.clone());
        self.done.raise();
        bug
    }

    pub fn post(&self, witness: Witness, engine: Engine) {
        let value = witness.value();
        if !self.wants(value, witness.operands()) {
            return;
        }
        let mut findings = self.findings();
        findings.witnesses.entry(value).or_insert((witness, engine));
        while self.goal != Goal::Every && findings.witnesses.len() > 1 {
            findings.witnesses.pop_first();
        }
        let (progress, measure) = (&self.options.progress, self.problem.measure());
        if self.goal == Goal::Maximize {
            let best = findings.best().unwrap_or(value);
            self.need.store(best + 1, Ordering::SeqCst);
            progress.tell(None, format_args!("best {measure} {best}"));
        } else if self.goal == Goal::Every {
            let missing = (self.need()..).find(|value| !findings.witnesses.contains_key(value));
            self.need.store(missing.unwrap_or(usize::MAX), Ordering::SeqCst);
            progress.tell(None, format_args!("{} values", findings.witnesses.len()));
        }
        self.review(&mut findings);
    }

    /// Posts that `engine` ran to its end and that nothing reaches `target`.
    pub fn refute(&self, target: usize, evidence: Evidence, engine: Engine) {
        self.bound(Ceiling { target, evidence, engine: Some(engine) });
    }

    /// Posts that `engine` ran to its end, and offered all that was wanted when it came by.
    pub fn exhaust(&self, evidence: Evidence, engine: Engine) {
        let (need, mut findings) = (self.need(), self.findings());
        if !self.goal.prefers_larger() {
            findings.complete.get_or_insert((evidence, Some(engine)));
            self.review(&mut findings);
        } else if !findings.reaches(need) {
            drop(findings);
            self.refute(need, evidence, engine);
        }
    }

    fn bound(&self, ceiling: Ceiling) {
        let mut findings = self.findings();
        if findings.ceiling.is_none_or(|old| ceiling.target < old.target) {
            findings.ceiling = Some(ceiling);
        }
        self.review(&mut findings);
    }

    fn review(&self, findings: &mut Findings) {
        if let Some(ceiling) = findings.ceiling.filter(|ceiling| findings.reaches(ceiling.target)) {
            let clash =
                format!("a witness reaches {}, against a bound by {}", ceiling.target, ceiling.evidence);
            findings.bug = Some(GaveUp::Bug(clash));
        }
        if findings.bug.is_some() || self.settles(findings) {
            self.done.raise();
        }
    }

    fn settles(&self, findings: &Findings) -> bool {
        let reached = self.goal.target().is_some() && !findings.witnesses.is_empty();
        let refuted = findings.complete.is_some()
            || findings.ceiling.is_some_and(|ceiling| ceiling.target <= self.need());
        findings.bug.is_none() && (reached || refuted)
    }

    pub fn is_settled(&self) -> bool {
        self.settles(&self.findings())
    }

    /// Why the search is open, if it is: a fault, the caller's limit, or else `otherwise`.
    pub fn open_because(&self, otherwise: GaveUp) -> Option<GaveUp> {
        let bug = self.findings().bug.clone();
        (!self.is_settled())
            .then(|| bug.or(self.options.stop.check().err().map(GaveUp::from)).unwrap_or(otherwise))
    }
}
