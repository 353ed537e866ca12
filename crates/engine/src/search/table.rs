//! The maxima of many cells, which share what they learn about each other's alphabets.
//!
//! Repeating a letter changes no value. So for one problem, the maximum never falls as the alphabet
//! grows: a bound for more letters or for all alphabets holds for fewer, and a witness with fewer
//! letters gives one with more.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::answer::{Bounds, SearchError, Status};
use super::findings::{Findings, Refuted};
use super::options::Options;
use super::queries::maximum_given;
use super::transfer::with_repeats;
use crate::evaluate::Evaluator;
use crate::problem::{Alphabet, Problem};
use crate::support::limits::Stop;

/// The budget of the first try at each cell, so that a hard cell does not use up the time of the easy ones.
const FIRST_PASS: Duration = Duration::from_millis(500);
/// The budget of a second try at all alphabets, whose bound may end the searches for single ones.
const ALL_ALPHABETS_FIRST: Duration = Duration::from_secs(5);
/// The time for checking a witness with repeated letters. It is allowed after the timeout too.
const TIME_TO_CHECK: Duration = Duration::from_millis(200);

/// The maxima of `cells`, searched in parallel. A cell that is refused is unknown, with the reason.
pub fn maxima(cells: &[(Problem, Alphabet)], options: &Options) -> Result<Vec<Bounds>, SearchError> {
    let first_pass =
        options.within(FIRST_PASS).each(cells, |(problem, alphabet), options| {
            match maximum_given(problem, *alphabet, &Findings::default(), options) {
                Err(SearchError::Refused(reason)) => Ok(Bounds::unknown(reason)),
                other => other,
            }
        });
    let table = Table::new(cells, first_pass.into_iter().collect::<Result<_, _>>()?);

    let open = table.open_cells();
    let may_help = |&cell: &usize| {
        let is_open = |other: &usize| *other != cell && open.binary_search(other).is_ok();
        cells[cell].1 == Alphabet::Any && table.of_same_problem(cell).iter().any(is_open)
    };
    table.improve(
        &open.iter().copied().filter(may_help).collect::<Vec<_>>(),
        &options.within(ALL_ALPHABETS_FIRST),
    )?;
    table.improve(&table.open_cells(), options)?;
    table.share_once_more(options)?;
    Ok(table.bounds.into_inner().unwrap_or_else(PoisonError::into_inner))
}

struct Table<'a> {
    cells: &'a [(Problem, Alphabet)],
    by_problem: FxHashMap<&'a Problem, Vec<usize>>,
    bounds: Mutex<Vec<Bounds>>,
}

/// Whether `wide` has at least as many letters as `narrow`, or stands for all alphabets.
fn covers(wide: Alphabet, narrow: Alphabet) -> bool {
    match (wide, narrow) {
        (Alphabet::Any, _) => true,
        (Alphabet::Letters(_), Alphabet::Any) => false,
        (Alphabet::Letters(wide), Alphabet::Letters(narrow)) => narrow <= wide,
    }
}

impl<'a> Table<'a> {
    fn new(cells: &'a [(Problem, Alphabet)], bounds: Vec<Bounds>) -> Table<'a> {
        let mut by_problem = FxHashMap::<_, Vec<usize>>::default();
        for (cell, (problem, _)) in cells.iter().enumerate() {
            by_problem.entry(problem).or_default().push(cell);
        }
        Table { cells, by_problem, bounds: Mutex::new(bounds) }
    }

    fn bounds(&self) -> MutexGuard<'_, Vec<Bounds>> {
        self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn open_cells(&self) -> Vec<usize> {
        let bounds = self.bounds();
        (0..bounds.len()).filter(|&cell| bounds[cell].status == Status::Unknown).collect()
    }

    /// The cells that differ from `cell` at most in their alphabet.
    fn of_same_problem(&self, cell: usize) -> &[usize] {
        &self.by_problem[&self.cells[cell].0]
    }

    /// The best bound and the best witness that the table has for `cell`, its own among them.
    fn known_of(&self, cell: usize, options: &Options) -> Findings {
        let (problem, alphabet) = &self.cells[cell];
        let alphabet = alphabet.of(problem);
        let mut known = Findings::default();
        let mut witnesses = Vec::new();
        for &other in self.of_same_problem(cell) {
            let bounds = self.bounds()[other].clone();
            if let (Some(upper), Some(evidence)) = (bounds.upper, bounds.evidence)
                && covers(self.cells[other].1.of(problem), alphabet)
            {
                let target = if bounds.status == Status::Impossible { 0 } else { upper + 1 };
                if !known.refutes(target) {
                    known.refuted = Some(Refuted { target, evidence, engine: None });
                }
            }
            witnesses.extend(bounds.witness.zip(bounds.engine));
        }
        witnesses.sort_by_key(|(witness, _)| (std::cmp::Reverse(witness.value()), witness.letters()));
        let mut evaluator = Evaluator::new(options.memory, Stop::default().child(Some(TIME_TO_CHECK)));
        for (witness, engine) in witnesses {
            let letters = alphabet.letters().unwrap_or(witness.letters());
            if let Some(witness) = with_repeats(&witness, letters, &mut evaluator) {
                known.witnesses.insert(witness.value(), (witness, engine));
                break;
            }
        }
        known
    }

    /// Searches `cells` again, each from what the table knows when its search starts.
    fn improve(&self, cells: &[usize], options: &Options) -> Result<(), SearchError> {
        let outcomes = options.each(cells, |&cell, options| {
            let (problem, alphabet) = &self.cells[cell];
            match maximum_given(problem, *alphabet, &self.known_of(cell, options), options) {
                Ok(bounds) => self.bounds()[cell] = bounds,
                Err(SearchError::Refused(reason)) => self.bounds()[cell].reason = Some(reason),
                Err(other) => return Err(other),
            }
            Ok(())
        });
        outcomes.into_iter().collect()
    }

    /// Gives each open cell what the others have learnt since its search started, without searching.
    fn share_once_more(&self, options: &Options) -> Result<(), SearchError> {
        let stopped = Options { stop: options.stop.child(Some(Duration::ZERO)), ..options.clone() };
        for cell in self.open_cells().into_iter().filter(|&cell| self.of_same_problem(cell).len() > 1) {
            let reason = self.bounds()[cell].reason.clone();
            self.improve(&[cell], &stopped)?;
            // The cell is open for the reason that its real search gave, unless the cells contradict each other.
            let bounds = &mut self.bounds()[cell];
            if bounds.status == Status::Unknown && !bounds.has_bug() {
                bounds.reason = reason;
            }
        }
        Ok(())
    }
}
