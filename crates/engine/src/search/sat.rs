//! The SAT engine: one solver on the whole formula, or cube-and-conquer on several threads.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::answer::{Engine, Evidence, GaveUp};
use super::cubes::{self, Cube};
use super::findings::{Goal, Refuted};
use super::options::Options;
use super::proofs::Proofs;
use super::scheduler::Task;
use super::session::{self, Session};
use super::shared::SharedBounds;
use super::work::Work;
use crate::encoding::Encoding;
use crate::sat::Lit;
use crate::solver::Poll;
use crate::support::limits::Limit;

/// With fewer letters, a solver soon finds by itself what a clique of conflicts would show.
const MANY_LETTERS: usize = 6;
const CUBES_PER_THREAD: usize = 16;
/// One thread tries the whole formula for at least this long before it turns to the cubes.
const WHOLE_FIRST: Duration = Duration::from_secs(2);

/// The formula whose models are the witnesses for `target`.
fn encode(shared: &SharedBounds, letters: usize, target: usize, task: &Task) -> Result<Encoding, GaveUp> {
    let question = shared.problem.question(letters, target);
    let plan = Options { stop: shared.done.clone(), ..shared.options.clone() }.plan(&question)?;
    // Building takes about a nanosecond a byte and cannot be paused, so the others get that time first.
    task.yield_before(plan.bytes().0 as Work)?;
    let mut encoding = Encoding::new(plan)?;
    if let Some(most) = shared.goal.most_moves() {
        encoding.limit_moves(most);
    }
    Ok(encoding)
}

/// How the solver's work on one target ended.
#[derive(PartialEq)]
enum Outcome {
    /// A witness that reaches the target was submitted.
    Found,
    /// No operands reach the target.
    Refuted,
    /// Some operands reach the target, but none of them improves the findings.
    Exhausted,
}

/// Solves until a model improves the findings, and blocks the others one by one. There are such
/// models if the formula is only a relaxation of the problem, or if a larger value is not better.
fn solve(
    shared: &SharedBounds,
    session: &mut Session,
    target: usize,
    assumptions: &[Lit],
) -> Result<Outcome, GaveUp> {
    let mut outcome = Outcome::Refuted;
    while let Some(operands) = session.solve(assumptions)? {
        if session.encoding.is_exact() && shared.goal.prefers_larger() {
            shared.submit(&operands, target, Engine::Sat)?;
            return Ok(Outcome::Found);
        }
        if let Some(value) = shared.options.evaluator().value_reaching(target, shared.problem, &operands)? {
            if shared.improves(value, &operands) {
                shared.submit(&operands, value, Engine::Sat)?;
                return Ok(Outcome::Found);
            }
            outcome = Outcome::Exhausted;
        }
        session.block(&operands);
    }
    Ok(outcome)
}

/// Solves an exact formula while the solver logs a proof, which goes to `proofs` if there is no model.
fn solve_with_proof(
    shared: &SharedBounds,
    encoding: Encoding,
    letters: usize,
    target: usize,
    proofs: &Proofs,
    poll: Poll,
) -> Result<Outcome, GaveUp> {
    match session::solve_logged(encoding, shared.options, poll)? {
        Ok(operands) => {
            shared.submit(&operands, target, Engine::Sat)?;
            Ok(Outcome::Found)
        }
        Err(refutation) => {
            proofs.keep(shared.problem.question(letters, target), refutation);
            Ok(Outcome::Refuted)
        }
    }
}

/// Why a target is out of reach if `encoding` has no model.
fn evidence_of(encoding: &Encoding) -> Evidence {
    if encoding.is_refuted_by_counting() { Evidence::Counting } else { Evidence::Solver }
}

/// Records the outcome of a solve without assumptions.
fn record(shared: &SharedBounds, target: usize, outcome: &Outcome, evidence: Evidence) {
    match outcome {
        Outcome::Found => {}
        Outcome::Refuted => shared.record_refutation(Refuted { target, evidence, engine: Some(Engine::Sat) }),
        // The formula has no model below the target, so it covers all that is wanted only in this case.
        Outcome::Exhausted if target <= shared.cutoff() => {
            shared.record_exhaustion(Evidence::Solver, Engine::Sat)
        }
        Outcome::Exhausted => {}
    }
}

/// The target to work on. In a search for every value, SAT first settles the largest, which it is
/// best at, and then turns to the gaps.
fn next_target(shared: &SharedBounds) -> usize {
    if shared.goal != Goal::Every {
        return shared.cutoff();
    }
    let findings = shared.findings();
    match findings.best() {
        Some(best) if !findings.refutes(best + 1) => best + 1,
        _ => shared.cutoff(),
    }
}

/// Refutes a target over many letters if a clique of conflicts needs more. A solver would need
/// exponential time to see that, as it does for any pigeonhole formula.
pub(super) fn try_conflicts(shared: &SharedBounds, letters: usize, task: &Task) -> Result<(), GaveUp> {
    let Some(target) = shared.goal.target().filter(|_| letters >= MANY_LETTERS) else { return Ok(()) };
    let options = Options { stop: shared.done.clone(), ..shared.options.clone() };
    if letters < options.letter_bound(shared.problem, target, &|work| task.poll(work))?.letters() {
        record(shared, target, &Outcome::Refuted, Evidence::Solver);
    }
    Ok(shared.done.check()?)
}

/// Works until the search is settled. When another engine raises the target, the formula is built anew.
pub(super) fn run(shared: &SharedBounds, letters: usize, task: &Task) -> Result<(), GaveUp> {
    while !shared.is_settled() {
        let target = next_target(shared);
        let is_outdated = || next_target(shared) != target;
        let encoding = encode(shared, letters, target, task)?;
        let evidence = evidence_of(&encoding);
        let poll = |work| {
            task.poll(work)?;
            if is_outdated() { Err(Limit::Interrupt) } else { Ok(()) }
        };
        let is_provable = encoding.is_exact() && matches!(shared.goal, Goal::Reach(_) | Goal::Maximize);
        let outcome = match &shared.options.proofs {
            Some(proofs) if is_provable => solve_with_proof(shared, encoding, letters, target, proofs, &poll),
            _ => solve(shared, &mut Session::new(encoding, shared.options, &poll), target, &[]),
        };
        match outcome {
            Ok(outcome) => record(shared, target, &outcome, evidence),
            Err(GaveUp::Limit(Limit::Interrupt)) if is_outdated() => {}
            Err(cause) => return Err(cause),
        }
        task.yield_now()?;
    }
    Ok(())
}

/// The cubes of one search for a fixed target, shared by the threads that solve them.
pub(super) struct CubeAndConquer {
    cubes: OnceLock<Vec<Cube>>,
    /// The index of the first cube that no thread has taken.
    next: AtomicUsize,
    refuted: AtomicUsize,
    wanted: usize,
}

impl CubeAndConquer {
    pub fn new(threads: usize) -> CubeAndConquer {
        CubeAndConquer {
            cubes: OnceLock::new(),
            next: AtomicUsize::new(0),
            refuted: AtomicUsize::new(0),
            wanted: CUBES_PER_THREAD * threads,
        }
    }

    /// Does one thread's share. While the others cut the cubes, the first thread tries the whole
    /// formula, since most searches end sooner that way.
    pub fn run(
        &self,
        shared: &SharedBounds,
        letters: usize,
        is_first: bool,
        task: &Task,
    ) -> Result<(), GaveUp> {
        let target = shared.cutoff();
        let is_on_whole = Cell::new(is_first);
        let time_for_whole = shared.done.child(Some(WHOLE_FIRST));
        let poll = |work| {
            task.poll(work)?;
            if is_on_whole.get() && self.cubes.get().is_some() { time_for_whole.check() } else { Ok(()) }
        };
        // Every thread builds the same formula, so the cubes mean the same to all.
        let encoding = || encode(shared, letters, target, task);
        if !is_first && self.cubes.get().is_none() {
            let cubes = cubes::split(encoding()?, self.wanted, shared.options, &poll)?;
            self.cubes.get_or_init(|| cubes);
        }
        let mut session = Session::new(encoding()?, shared.options, &poll);
        if is_first {
            match solve(shared, &mut session, target, &[]) {
                Ok(outcome) => {
                    record(shared, target, &outcome, evidence_of(&session.encoding));
                    return Ok(());
                }
                Err(GaveUp::Limit(_)) if self.cubes.get().is_some() => is_on_whole.set(false),
                Err(cause) => return Err(cause),
            }
            task.yield_now()?;
        }
        self.conquer(shared, &mut session, target)
    }

    /// Takes cubes until none is left. The thread that refutes the last one records the bound.
    fn conquer(&self, shared: &SharedBounds, session: &mut Session, target: usize) -> Result<(), GaveUp> {
        let cubes = self.cubes.get().map_or(&[][..], Vec::as_slice);
        while let Some(cube) = cubes.get(self.next.fetch_add(1, Ordering::SeqCst)) {
            if solve(shared, session, target, cube)? == Outcome::Found {
                return Ok(());
            }
            let refuted = self.refuted.fetch_add(1, Ordering::SeqCst) + 1;
            shared.options.progress.report(None, format_args!("{refuted} of {} cubes", cubes.len()));
            if refuted == cubes.len() && cubes::cover(cubes) {
                record(shared, target, &Outcome::Refuted, Evidence::Solver);
            }
        }
        Ok(())
    }
}
