//! What the engines of one search share: the best witness (the incumbent) and the best upper bound.
//!
//! Every witness goes through the checker, and every bound through one of the three `record_`
//! methods. If a witness ever breaks a bound, the search has no answer.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::answer::{Engine, Evidence, GaveUp};
use super::counting;
use super::findings::{Findings, Goal, Refuted};
use super::options::Options;
use crate::automata::{Dfa, letter_names};
use crate::encoding::Profile;
use crate::evaluate::Evaluator;
use crate::infer::CountingBound;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::{Bytes, Limit, Stop};
use crate::witness::{Witness, WitnessError};

/// The values of incumbents that are slow to check in full, but quick enough after a timeout.
const DEFERRED: std::ops::Range<usize> = 64..50_000;

pub struct SharedBounds<'a> {
    pub problem: &'a Problem,
    pub goal: Goal,
    /// The count for each choice of final states, if the operation can be counted.
    pub counted: Option<Arc<CountingBound>>,
    pub options: &'a Options,
    /// Fires when the search is settled, or when the caller's stop does.
    pub done: Stop,
    cutoff: AtomicUsize,
    findings: Mutex<Findings>,
    /// Held by the one thread that uses more than its share of the memory.
    large_result: Mutex<()>,
}

/// What the engines read.
impl<'a> SharedBounds<'a> {
    pub fn new(problem: &'a Problem, goal: Goal, options: &'a Options) -> SharedBounds<'a> {
        let counted = options.counting_bound(problem).ok();
        SharedBounds { counted, ..SharedBounds::without_count(problem, goal, options) }
    }

    /// As [`SharedBounds::new`], without the time that counting may take.
    pub fn without_count(problem: &'a Problem, goal: Goal, options: &'a Options) -> SharedBounds<'a> {
        SharedBounds {
            problem,
            goal,
            counted: None,
            options,
            done: options.stop.child(None),
            cutoff: AtomicUsize::new(goal.first_cutoff(problem)),
            findings: Mutex::default(),
            large_result: Mutex::default(),
        }
    }

    /// The least value that would improve the findings. Engines may prune whatever lies below it,
    /// because it never falls.
    pub fn cutoff(&self) -> usize {
        self.cutoff.load(Ordering::SeqCst)
    }

    /// Whether `operands`, whose value is `value`, would improve the findings.
    pub fn improves(&self, value: usize, operands: &[Dfa]) -> bool {
        if value < self.cutoff() {
            return false;
        }
        match self.goal {
            Goal::Reach(_) | Goal::Maximize => true,
            Goal::Simpler { most_moves, .. } => operands.iter().map(Dfa::moves).sum::<usize>() <= most_moves,
            Goal::Exactly(target) => value == target,
            Goal::Every => !self.findings().witnesses.contains_key(&value),
        }
    }

    /// The choices of final states with which operand `index` could still reach the cutoff.
    pub fn profiles(&self, index: usize, skeleton: &Skeleton) -> Vec<Profile> {
        match self.counted.as_ref().and_then(|counted| counted.profiles(index, self.cutoff())) {
            Some(profiles) => profiles,
            None => {
                let mut profiles = Profile::all(&self.problem.operands()[index], skeleton);
                profiles.retain(|profile| !profile.is_impossible(skeleton));
                profiles
            }
        }
    }

    /// The memory for the evaluator of one thread.
    pub fn memory_share(&self) -> Bytes {
        Bytes(self.options.memory.0 / self.options.threads as f64)
    }

    /// The value of `operands`, if it reaches the cutoff. A result that is too large for a thread's
    /// share of the memory gets all of it, while other such results wait.
    pub fn evaluate(&self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<Option<usize>, Limit> {
        match evaluator.value_reaching(self.cutoff(), self.problem, operands) {
            Err(Limit::Memory { .. }) if evaluator.memory() < self.options.memory => {
                let _alone = self.large_result.lock().unwrap_or_else(PoisonError::into_inner);
                let mut larger = Evaluator::new(self.options.memory, evaluator.stop().clone());
                let value = larger.value_reaching(self.cutoff(), self.problem, operands);
                evaluator.add_work(larger.take_work());
                value
            }
            other => other,
        }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_settled(&self) -> bool {
        self.is_settled_by(&self.findings())
    }

    fn is_settled_by(&self, findings: &Findings) -> bool {
        let is_reached = self.goal.target().is_some() && !findings.witnesses.is_empty();
        let nothing_is_left = findings.complete.is_some() || findings.refutes(self.cutoff());
        findings.bug.is_none() && (is_reached || nothing_is_left)
    }

    /// Why the search is open, if it is: a fault of ours, the caller's limit, or else `otherwise`.
    pub fn why_open(&self, otherwise: GaveUp) -> Option<GaveUp> {
        if self.is_settled() {
            return None;
        }
        let bug = self.findings().bug.clone();
        let limit = self.options.stop.check().err().map(GaveUp::from);
        Some(bug.or(limit).unwrap_or(otherwise))
    }
}

/// Where witnesses come in.
impl SharedBounds<'_> {
    /// Checks operands whose value `engine` says is at least `claimed`, and adds them as a witness.
    /// If the checker disagrees, the search ends with a fault. A large incumbent is
    /// only screened, and left to [`SharedBounds::finish`].
    pub fn submit(&self, operands: &[Dfa], claimed: usize, engine: Engine) -> Result<(), GaveUp> {
        let check = if self.defers_check(claimed) { Witness::screen } else { Witness::check_named };
        let alphabet = letter_names(operands[0].letters());
        let fault = match check(self.problem, alphabet, operands.to_vec(), &mut self.options.evaluator()) {
            Err(WitnessError::Limit(limit)) => return Err(limit.into()),
            Err(fault) => fault.to_string(),
            Ok(witness) if witness.value() < claimed => {
                format!("it gives {}, not {claimed}", witness.value())
            }
            Ok(witness) if self.goal.most_moves().is_some_and(|most| witness.moves() > most) => {
                format!("it has {} moves", witness.moves())
            }
            Ok(witness) => {
                self.add_witness(witness, engine);
                return Ok(());
            }
        };
        Err(self.fail(format!("the check rejected a witness from the engine {engine}: {fault}")))
    }

    fn defers_check(&self, value: usize) -> bool {
        self.goal == Goal::Maximize && DEFERRED.contains(&value)
    }

    /// The findings, with the full check of an incumbent that was only screened.
    pub fn finish(&self) -> Findings {
        let witnesses = std::mem::take(&mut self.findings().witnesses);
        for (value, (mut witness, engine)) in witnesses {
            if self.goal == Goal::Maximize && witness.trusts_fast_evaluator() && value < DEFERRED.end {
                // The time may be up, but a result of this size is soon checked.
                let mut evaluator = Evaluator::new(self.options.memory, Stop::default());
                match Witness::check(self.problem, witness.operands().to_vec(), &mut evaluator) {
                    Ok(checked) if checked.value() == value => witness = checked,
                    // The witness says which evaluator it trusts.
                    Err(WitnessError::Limit(_)) => {}
                    _ => {
                        self.fail(format!(
                            "the check rejected a witness for {value} from the engine {engine}"
                        ));
                        continue;
                    }
                }
            }
            self.findings().witnesses.insert(value, (witness, engine));
        }
        self.findings().clone()
    }

    /// Keeps `witness` if it improves the findings, and raises the cutoff to match.
    pub fn add_witness(&self, witness: Witness, engine: Engine) {
        let value = witness.value();
        if !self.improves(value, witness.operands()) {
            return;
        }
        let mut findings = self.findings();
        findings.witnesses.entry(value).or_insert((witness, engine));
        while self.goal != Goal::Every && findings.witnesses.len() > 1 {
            findings.witnesses.pop_first();
        }
        let progress = &self.options.progress;
        if self.goal == Goal::Maximize {
            // Another thread may have added a better one since the test above.
            let best = findings.best().unwrap_or(value);
            self.cutoff.store(best + 1, Ordering::SeqCst);
            progress.report(None, format_args!("best {} {best}", self.problem.measure()));
        } else if self.goal == Goal::Every {
            let mut least_missing = self.cutoff();
            while findings.witnesses.contains_key(&least_missing) {
                least_missing += 1;
            }
            self.cutoff.store(least_missing, Ordering::SeqCst);
            progress.report(None, format_args!("{} values", findings.witnesses.len()));
        }
        self.stop_if_over(&mut findings);
    }

    /// Ends the search without an answer, because something happened that should be impossible.
    pub fn fail(&self, fault: String) -> GaveUp {
        let bug = GaveUp::Bug(fault);
        self.findings().bug = Some(bug.clone());
        self.done.raise();
        bug
    }
}

/// Where upper bounds come in. Nothing else sets `refuted` or `complete` during a search.
impl SharedBounds<'_> {
    /// Records what counting shows.
    pub fn record_counting_bound(&self) {
        if let Some(target) =
            counting::least_refuted_target(self.problem, &self.options.bounds, &self.options.stop)
        {
            self.record_refutation(Refuted { target, evidence: Evidence::Counting, engine: None });
        }
        if matches!(self.goal, Goal::Exactly(value) if value < self.problem.least_value()) {
            let mut findings = self.findings();
            findings.complete = Some((Evidence::Counting, None));
            self.stop_if_over(&mut findings);
        }
    }

    /// Records that a target is out of reach. The caller must have covered every operand.
    pub fn record_refutation(&self, refuted: Refuted) {
        let mut findings = self.findings();
        if !findings.refutes(refuted.target) {
            findings.refuted = Some(refuted);
        }
        self.stop_if_over(&mut findings);
    }

    /// Records that `engine` has covered every operand, and submitted each one that would have
    /// improved the findings at that time. What it pruned was below the cutoff then, and so still is.
    pub fn record_exhaustion(&self, evidence: Evidence, engine: Engine) {
        let cutoff = self.cutoff();
        let mut findings = self.findings();
        if !self.goal.prefers_larger() {
            findings.complete.get_or_insert((evidence, Some(engine)));
            self.stop_if_over(&mut findings);
        } else if !findings.reaches(cutoff) {
            drop(findings);
            self.record_refutation(Refuted { target: cutoff, evidence, engine: Some(engine) });
        }
    }

    /// Takes over the findings of another search with the same goal. The caller must know that its
    /// witnesses and its bounds hold for this one too.
    pub fn adopt(&self, other: Findings) {
        if let Some(bug) = other.bug {
            self.findings().bug = Some(bug);
            self.done.raise();
        }
        for (witness, engine) in other.witnesses.into_values() {
            self.add_witness(witness, engine);
        }
        if let Some(refuted) = other.refuted {
            self.record_refutation(refuted);
        }
        if let Some((evidence, Some(engine))) = other.complete {
            self.record_exhaustion(evidence, engine);
        }
    }

    /// Stops the engines if the findings settle the search or contradict each other.
    fn stop_if_over(&self, findings: &mut Findings) {
        if let Some(Refuted { target, evidence, .. }) = findings.refuted
            && findings.reaches(target)
        {
            findings.bug =
                Some(GaveUp::Bug(format!("a witness reaches {target}, against a bound by {evidence}")));
        }
        if findings.bug.is_some() || self.is_settled_by(findings) {
            self.done.raise();
        }
    }
}
