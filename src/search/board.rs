//! What the engines of one search share: the best witness and the best upper bound so far.
//!
//! Every witness comes in through the native check. If the two ever contradict each other, the
//! search has no answer.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Engine, Evidence, GaveUp, Options};
use crate::automata::Dfa;
use crate::encoding::Census;
use crate::problem::{Problem, Witness, WitnessError};
use crate::support::limits::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One witness with κ at least this.
    Reach(usize),
    Maximize,
}

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Ceiling {
    pub kappa: usize,
    pub evidence: Evidence,
    pub engine: Option<Engine>,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub best: Option<(Witness, Engine)>,
    /// No witness has a larger κ. A search for a target learns nothing below that target.
    pub ceiling: Option<Ceiling>,
    pub bug: Option<GaveUp>,
}

pub struct Board<'a> {
    pub problem: &'a Problem,
    pub goal: Goal,
    /// The most transitions that are not loops that a witness may have.
    pub most_moves: Option<usize>,
    pub census: Option<Census>,
    pub options: &'a Options,
    /// Fires when the search is settled, or when the caller's stop does.
    pub done: Stop,
    need: AtomicUsize,
    findings: Mutex<Findings>,
}

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem, goal: Goal, options: &'a Options) -> Board<'a> {
        let need = if let Goal::Reach(target) = goal { target.max(1) } else { 1 };
        Board {
            problem,
            goal,
            most_moves: None,
            // Without a census there is merely no bound by counting.
            census: Census::of(problem, &options.stop).ok(),
            options,
            done: options.stop.child(None),
            need: AtomicUsize::new(need),
            findings: Mutex::default(),
        }
    }

    /// The bound by counting, if there is one and it is not astronomical.
    pub fn counted(&self) -> Option<usize> {
        self.census.as_ref().and_then(|census| usize::try_from(census.bound()).ok())
    }

    /// Posts the bound by counting.
    pub fn count(&self) {
        if let Some(kappa) = self.counted() {
            self.bound(Ceiling { kappa, evidence: Evidence::Counting, engine: None });
        }
    }

    /// The least κ that would be news.
    pub fn need(&self) -> usize {
        self.need.load(Ordering::SeqCst)
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Checks operands that `engine` says reach `claimed`, and posts them.
    pub fn offer(&self, operands: &[Dfa], claimed: usize, engine: Engine) -> Result<(), GaveUp> {
        let moves: usize = operands.iter().map(Dfa::moves).sum();
        let fault = match Witness::check(self.problem, operands.to_vec(), &mut self.options.evaluator()) {
            Err(WitnessError::Limit(limit)) => return Err(limit.into()),
            Err(fault) => fault.to_string(),
            Ok(witness) if witness.kappa() < claimed => format!("κ is {}, not {claimed}", witness.kappa()),
            Ok(_) if self.most_moves.is_some_and(|most| moves > most) => format!("it has {moves} moves"),
            Ok(witness) => {
                self.post(witness, engine);
                return Ok(());
            }
        };
        let bug = GaveUp::Bug(format!("the check rejected a witness from the engine {engine}: {fault}"));
        self.findings().bug = Some(bug.clone());
        self.done.raise();
        Err(bug)
    }

    pub fn post(&self, witness: Witness, engine: Engine) {
        let mut findings = self.findings();
        if findings.best.as_ref().is_none_or(|(best, _)| best.kappa() < witness.kappa()) {
            if self.goal == Goal::Maximize {
                self.need.store(witness.kappa() + 1, Ordering::SeqCst);
                self.options.progress.tell(None, format_args!("best κ {}", witness.kappa()));
            }
            findings.best = Some((witness, engine));
        }
        self.review(&mut findings);
    }

    /// Posts that `engine` ran to its end and found nothing with κ ≥ `target`.
    pub fn refute(&self, target: usize, evidence: Evidence, engine: Engine) {
        self.bound(Ceiling { kappa: target - 1, evidence, engine: Some(engine) });
    }

    fn bound(&self, ceiling: Ceiling) {
        let mut findings = self.findings();
        if findings.ceiling.is_none_or(|old| ceiling.kappa < old.kappa) {
            findings.ceiling = Some(ceiling);
        }
        self.review(&mut findings);
    }

    fn review(&self, findings: &mut Findings) {
        if let (Some((best, _)), Some(ceiling)) = (&findings.best, findings.ceiling)
            && best.kappa() > ceiling.kappa
        {
            let clash = format!("a witness has κ = {}, above a bound by {}", best.kappa(), ceiling.evidence);
            findings.bug = Some(GaveUp::Bug(clash));
        }
        if findings.bug.is_some() || self.settles(findings) {
            self.done.raise();
        }
    }

    fn settles(&self, findings: &Findings) -> bool {
        let reached = findings.best.as_ref().is_some_and(|(best, _)| best.kappa() >= self.need());
        findings.bug.is_none()
            && (reached || findings.ceiling.is_some_and(|ceiling| ceiling.kappa < self.need()))
    }

    pub fn is_settled(&self) -> bool {
        self.settles(&self.findings())
    }
}
