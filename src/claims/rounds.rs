//! Shares the work among the claims, so that a hard one does not starve the easy ones.
//!
//! All claims get a short round, size by size, and what is left open gets ever longer ones. Within
//! a round, each cell of a claim that stays open halves the work for the next. Cells are made only
//! when their size is reached.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::cache::{SearchCache, is_permanent};
use super::claim::{Cell, Claim, ClaimError};
use super::families::is_quick;
use super::finding::{Finding, Reach};
use super::judge::{Question, judge};
use super::review::{Review, Reviews};
use super::stated::{LAST_TRY, StatedWitnesses};
use super::upper;
use crate::search::Options;
use crate::support::limits::{Bytes, Limit};

/// The least work for a search, and how much longer each round is than the one before.
const BRIEFEST: Duration = Duration::from_millis(1);
const GROWTH: u32 = 8;
/// A search that the verdict hangs on gets this many times the budget.
const DECISIVE: u32 = 10;
/// A search that changes no verdict gets this part of the budget.
const DETAIL_DIVISOR: u32 = 4;
/// The memory for a cell, with its witnesses, its entry in the cache and its part of the answer.
const CELL_BYTES: f64 = 16384.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A claim waits for the next round once its work has been halved to nothing.
    Early,
    /// Every cell is tried.
    Full,
    /// Only the claims that can still be settled are tried, each up to its first cell that stays open.
    Decisive,
}

#[derive(Clone, Copy)]
struct Round {
    kind: Kind,
    budget: Duration,
}

fn rounds(budget: Duration) -> Vec<Round> {
    let shorter = std::iter::successors(Some(budget / GROWTH), |&longer| Some(longer / GROWTH));
    let early =
        shorter.take_while(|&budget| budget >= BRIEFEST).map(|budget| Round { kind: Kind::Early, budget });
    let mut rounds: Vec<Round> = early.collect();
    rounds.reverse();
    rounds.push(Round { kind: Kind::Full, budget });
    rounds.push(Round { kind: Kind::Decisive, budget: budget.saturating_mul(DECISIVE) });
    rounds
}

/// What all claims share.
struct Run {
    cache: SearchCache,
    briefest: Duration,
    memory: Bytes,
    cells: AtomicUsize,
}

impl Run {
    fn bytes(&self) -> f64 {
        self.cells.load(Ordering::Relaxed) as f64 * CELL_BYTES
    }

    /// Counts one more cell. The cells together may fill half the memory.
    fn reserve_cell(&self) -> Result<(), Limit> {
        self.memory.check_fits("the cells and their searches", 2.0 * (self.bytes() + CELL_BYTES))?;
        self.cells.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}

struct Row {
    cell: Cell,
    finding: Finding,
}

/// A claim or an edge while it is worked on.
struct ClaimState<'a> {
    review: Review<'a>,
    /// The cells of size 1, 2 and so on, as far as they have been made.
    sizes: Vec<Vec<Row>>,
    stated: StatedWitnesses<'a>,
    /// Whether a family took too long in this round. The cells after that wait for the next.
    is_family_slow: bool,
    /// A cell past the searches that a family refutes.
    beyond: Option<(Cell, Finding)>,
    /// For each question, the number of cells at which it stayed open in this round.
    stuck: [u32; Question::ALL.len()],
}

impl Row {
    fn is_open(&self, question: Question) -> bool {
        question.is_open(&self.cell, &self.finding)
    }

    fn needs_work(&self, round: Round) -> bool {
        let counts = |question: Question| question != Question::Details || round.kind != Kind::Decisive;
        Question::ALL.into_iter().any(|q| counts(q) && self.is_open(q))
    }
}

impl<'a> ClaimState<'a> {
    fn new(claim: &'a Claim, up_to: usize) -> ClaimState<'a> {
        let (cells, refuted_sizes, edges, family) = Default::default();
        let review =
            Review { claim, cells, refuted_sizes, unsearched: None, fault: None, family, upper: None, edges };
        let stated = StatedWitnesses::new(claim, up_to);
        ClaimState {
            review,
            sizes: Vec::new(),
            stated,
            is_family_slow: false,
            beyond: None,
            stuck: Default::default(),
        }
    }

    fn is_waiting(&self, round: Round) -> bool {
        let stuck = self.stuck[..Question::Details as usize].iter().copied().max().unwrap_or(0);
        match round.kind {
            Kind::Early => halved(round.budget, stuck) < BRIEFEST,
            Kind::Full => false,
            Kind::Decisive => stuck > 0,
        }
    }

    fn begin(&mut self, round: Round) {
        self.stuck = Default::default();
        self.is_family_slow = false;
        let is_hopeless =
            |row: &Row| row.needs_work(round) && row.finding.obstacles(&row.cell).any(is_permanent);
        if round.kind == Kind::Decisive && self.sizes.iter().flatten().any(is_hopeless) {
            self.stuck[0] = 1;
        }
    }

    fn has_work(&self, size: usize, round: Round) -> bool {
        !self.is_waiting(round)
            && match self.sizes.get(size - 1) {
                Some(rows) => rows.iter().any(|row| row.needs_work(round)),
                None => self.review.unsearched.is_none(),
            }
    }

    fn note(&mut self, size: usize, fault: ClaimError) {
        match fault.as_limit() {
            Some(reason) => _ = self.review.unsearched.get_or_insert((size, reason)),
            None => _ = self.review.fault.get_or_insert(fault),
        }
    }

    fn check_family(&mut self, cell: &Cell, budget: Duration, run: &Run, options: &Options) {
        self.is_family_slow =
            self.is_family_slow || self.stated.check(cell, budget, &run.cache, options).is_err();
    }

    /// Makes the cells of the next size. Each is judged once with the least work, which shows the searches that
    /// can never refute.
    fn unfold(&mut self, size: usize, run: &Run, options: &Options) {
        let mut rows = Vec::new();
        for cell in self.review.claim.cells_of_size(size, &options.stop) {
            if let Err(limit) = options.stop.check().and_then(|()| run.reserve_cell()) {
                self.review.unsearched.get_or_insert((size, limit.into()));
                break;
            }
            match cell {
                Ok(cell) => {
                    self.check_family(&cell, run.briefest, run, options);
                    let finding = judge(&cell, &run.cache, |_| run.briefest, options);
                    rows.push(Row { cell, finding });
                }
                Err(fault) => self.note(size, fault),
            }
        }
        self.sizes.push(rows);
    }

    fn work(&mut self, size: usize, round: Round, run: &Run, options: &Options) {
        options.progress.report(None, format_args!("{} at size {size}", self.review.claim.id));
        if self.sizes.len() < size {
            self.unfold(size, run, options);
        }
        let mut rows = std::mem::take(&mut self.sizes[size - 1]);
        for row in rows.iter_mut().filter(|row| row.needs_work(round)) {
            if self.is_waiting(round) || options.stop.check().is_err() {
                break;
            }
            let stuck = self.stuck;
            let budget = |question: Question| {
                let stuck = stuck[question as usize];
                let budget = match (question, round.kind) {
                    (Question::Details, Kind::Decisive) => Duration::ZERO,
                    (Question::Details, _) => halved(round.budget / DETAIL_DIVISOR, stuck),
                    // A witness may be easy to find at a size past one where there is none.
                    (Question::Reach, Kind::Full) => halved(round.budget, stuck.min(2)),
                    _ => halved(round.budget, stuck),
                };
                budget.max(run.briefest)
            };
            self.check_family(&row.cell, budget(Question::Reach), run, options);
            row.finding = judge(&row.cell, &run.cache, budget, options);
            Question::ALL.into_iter().for_each(|q| self.stuck[q as usize] += u32::from(row.is_open(q)));
        }
        self.sizes[size - 1] = rows;
    }

    /// Checks the families wherever that is still to do, up to the first cell that takes too long.
    /// A quick cell gets `patience`, and any other `budget`.
    fn check_families(&mut self, budget: Duration, patience: Duration, run: &Run, options: &Options) {
        let mut rows = self.sizes.iter().flatten();
        let _unfinished = rows.try_for_each(|Row { cell, .. }| {
            self.stated.check(cell, if is_quick(cell) { patience } else { budget }, &run.cache, options)
        });
        let _unfinished = self.stated.check_past(patience, &run.cache, options);
    }

    /// Judges again each cell against which a witness has turned up since it was last judged, and
    /// adds the smallest cell past the searches that a family refutes.
    fn take_counterexamples(&mut self, run: &Run, options: &Options) {
        let rejudge = |cell: &Cell| judge(cell, &run.cache, |_| run.briefest, options);
        for Row { cell, finding } in self.sizes.iter_mut().flatten() {
            let known = run.cache.witnesses(&cell.problem, |_, _| true);
            if finding.counterexample().is_none() && known.iter().any(|witness| cell.is_refuted_by(witness)) {
                *finding = rejudge(cell);
            }
        }
        if let Some(cell) = self.stated.refuted.take()
            && self.sizes.iter().flatten().all(|row| row.cell.variables != cell.variables)
        {
            self.beyond = Some((cell.clone(), rejudge(&cell)));
        }
    }

    fn close(self, up_to: usize, stopped: &Option<Limit>) -> Review<'a> {
        let ClaimState { mut review, sizes, mut stated, beyond, .. } = self;
        if sizes.len() < up_to {
            let reason = stopped.clone().unwrap_or(Limit::Budget);
            review.unsearched.get_or_insert((sizes.len() + 1, reason.into()));
        }
        let mut has_gaps = review.unsearched.is_some();
        for Row { cell, mut finding } in sizes.into_iter().flatten() {
            has_gaps |= !stated.is_checked(&cell);
            // A search that was waiting for a longer round was ended by the run's limit, and not by its budget.
            if let Some(limit) = stopped {
                let waited = finding.reasons_mut().filter(|reason| **reason == Limit::Budget.into());
                waited.for_each(|reason| *reason = limit.clone().into());
            }
            if !matches!(finding.reach, Reach::NoOperand) {
                review.cells.push((cell, finding));
            }
        }
        review.cells.extend(beyond);
        review.fault = review.fault.or(stated.fault.take());
        review.refuted_sizes = std::mem::take(&mut stated.refuted_sizes);
        // A claim that is proved false is never confirmed, though only a witness makes it refuted.
        if review.counterexample().is_none() {
            review.unsearched = review.unsearched.or(stated.unwitnessed.take());
        }
        review.family = stated.finish(has_gaps);
        if !review.refuted_sizes.is_empty() {
            review.family.proof = None;
        }
        review
    }
}

fn halved(budget: Duration, times: u32) -> Duration {
    budget / (1 << times.min(31))
}

fn lock<'m, 'a>(state: &'m Mutex<ClaimState<'a>>) -> MutexGuard<'m, ClaimState<'a>> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Judges each claim at every size up to `up_to`, with about `budget` for each search.
pub fn review<'a>(claims: &'a [Claim], up_to: usize, budget: Duration, options: &Options) -> Reviews<'a> {
    let parts = claims.iter().flat_map(|claim| [claim].into_iter().chain(&claim.edges));
    let states: Vec<Mutex<ClaimState>> =
        parts.map(|claim| ClaimState::new(claim, up_to)).map(Mutex::new).collect();
    let (cache, briefest) = (SearchCache::default(), budget.min(BRIEFEST));
    let run = Run { cache, briefest, memory: options.memory, cells: AtomicUsize::new(0) };
    let share_out = |wanted: &dyn Fn(&ClaimState) -> bool,
                     work: &(dyn Fn(&mut ClaimState, &Options) + Sync)| {
        let chosen: Vec<_> = states.iter().filter(|state| wanted(&lock(state))).collect();
        let options = Options { memory: Bytes(options.memory.0 - run.bytes()), ..options.clone() };
        options.each(&chosen, |state, options| work(&mut lock(state), options));
    };
    let has_families = |state: &ClaimState| !state.review.claim.families.is_empty();
    for round in rounds(budget) {
        states.iter().for_each(|state| lock(state).begin(round));
        for size in (1..=up_to).take_while(|_| options.stop.check().is_ok()) {
            share_out(&|state| state.has_work(size, round), &|state, options| {
                state.work(size, round, &run, options)
            });
        }
        if round.kind != Kind::Decisive {
            share_out(&has_families, &|state, options| {
                state.check_families(round.budget, round.budget, &run, options)
            });
        }
    }
    let stopped = options.stop.check().err();
    // The proofs come after the searches, so that a timeout costs them before any size that is searched.
    share_out(&has_families, &|state, options| state.stated.prove(&run.cache, options));
    let longest = budget.saturating_mul(DECISIVE);
    share_out(&has_families, &|state, options| {
        state.check_families(longest, LAST_TRY.max(budget), &run, options)
    });
    share_out(&|_| true, &|state, options| state.take_counterexamples(&run, options));
    share_out(&|_| true, &|state, options| state.review.upper = upper::attempt(state.review.claim, options));
    let states = states.into_iter().map(|state| state.into_inner().unwrap_or_else(PoisonError::into_inner));
    let (mut closed, mut claims) = (states.map(|state| state.close(up_to, &stopped)), Vec::new());
    while let Some(mut review) = closed.next() {
        review.edges = closed.by_ref().take(review.claim.edges.len()).collect();
        claims.push(review);
    }
    Reviews { claims, stopped: options.stop.check().err(), bug: run.cache.bug() }
}
