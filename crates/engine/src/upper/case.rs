//! Finds the argument for one range of sizes.
//!
//! It tries the forms of the expression and the ways to merge, the plainest first. For each it takes the
//! strongest invariant at small sizes. If that gives the count, it keeps the fewest clauses that still
//! do, and adds those that make them inductive.

use kappasat_check::upper::argument::{Argument, SpecialTuples};
use kappasat_check::upper::count::{Tally, tallies};
use kappasat_check::upper::regions::is_within_target;
use kappasat_check::upper::{Case, Rejection, Setting, Size, Statement, Step};

use super::SOLVERS;
use super::abstraction::Abstraction;
use super::merges::{are_sound, with_merges};
use super::vocabulary::{Vocabulary, atoms};
use crate::automata::{Relation, Special};
use crate::rewrite::Rewrite;
use crate::solver::Poll;
use crate::support::limits::Limits;

/// How many states that are not named the small operands have: at first, and after a guess has failed.
const OTHERS: [usize; 2] = [3, 5];
/// With more valuations than this, it takes too long to try whether each merge is needed.
const FEW_VALUATIONS: usize = 200;
/// The ways to merge: whether by the order, and whether with an acceptance bit.
const WAYS: [(bool, bool); 4] = [(false, false), (true, false), (false, true), (true, true)];

pub struct CaseFinder<'a> {
    pub statement: &'a Statement,
    /// The rewriting steps of each form of the expression.
    pub forms: &'a [Vec<Rewrite>],
    pub limits: &'a Limits,
    /// The sizes to be covered, if possible.
    pub sizes: Vec<Size>,
    /// An unbounded range may have to begin later. This start is early enough to stop looking.
    pub good_start: usize,
    pub latest_start: usize,
}

/// A way to merge, with the strongest invariant for it and the first size from which that gives the count.
struct Candidate<'a> {
    setting: Setting,
    argument: Argument,
    vocabulary: Vocabulary,
    abstraction: Abstraction<'a>,
    start: usize,
}

impl CaseFinder<'_> {
    /// A case that has passed the checker.
    pub fn find(&self) -> Result<Case, Rejection> {
        let poll = |_| self.limits.stop.check();
        let mut failure = Rejection::NoConstruction;
        for others in OTHERS {
            let best = self.best_candidate(others, &poll)?;
            let mut case = self.shortened(self.with_fewer_merges(best, others, &poll)?)?;
            // The axioms of an atom that has been left out may still be needed.
            for all_axioms in [false, true] {
                case.argument.all_axioms = all_axioms;
                match case.check(self.statement, SOLVERS, &self.limits.stop) {
                    Ok(()) => return Ok(case),
                    Err(rejection @ Rejection::Step { .. }) => failure = rejection,
                    Err(other) => return Err(other),
                }
            }
        }
        Err(failure)
    }

    fn best_candidate<'a>(&self, others: usize, poll: Poll<'a>) -> Result<Candidate<'a>, Rejection> {
        let mut settings = Vec::new();
        for rewrites in self.forms {
            match Setting::new(&self.statement.problem, &self.sizes, rewrites) {
                Ok(setting) => {
                    settings.push((setting, Argument { rewrites: rewrites.clone(), ..Argument::default() }))
                }
                Err(Rejection::NoConstruction) => {}
                Err(other) => return Err(other),
            }
        }
        if settings.is_empty() {
            return Err(Rejection::NoConstruction);
        }
        let mut best: Option<Candidate> = None;
        let mut is_good = |setting: &Setting, argument: &Argument, vocabulary| {
            let latest = best.as_ref().map_or(self.latest_start, |best| best.start - 1);
            best = self.candidate(setting, argument, vocabulary, others, latest, poll)?.or(best.take());
            Ok::<_, Rejection>(best.as_ref().is_some_and(|best| best.start <= self.good_start))
        };
        'search: {
            let mut tried: Vec<(&Setting, Argument)> = Vec::new();
            for (setting, plain) in &settings {
                for (by_order, acceptance_bit) in WAYS {
                    let argument = Argument { acceptance_bit, ..plain.clone() };
                    let Some(argument) = with_merges(setting, argument, by_order, others - 1, self.limits)?
                    else {
                        continue;
                    };
                    let without_bit = Argument { acceptance_bit: false, ..argument.clone() };
                    if tried.iter().any(|(_, earlier)| *earlier == without_bit) {
                        continue;
                    }
                    if is_good(setting, &argument, Vocabulary::Basic)? {
                        break 'search;
                    }
                    tried.push((setting, argument));
                }
            }
            for (setting, argument) in &tried {
                let all_axioms =
                    setting.shapes.iter().any(|shape| shape.class.structure().relation != Relation::None);
                let is_richer =
                    all_axioms || atoms(setting, Vocabulary::Full) != atoms(setting, Vocabulary::Basic);
                if is_richer
                    && is_good(setting, &Argument { all_axioms, ..argument.clone() }, Vocabulary::Full)?
                {
                    break 'search;
                }
            }
        }
        best.ok_or_else(|| Rejection::Step { sizes: self.statement.describe(&self.sizes), step: Step::Count })
    }

    /// `None` unless the strongest invariant gives the count from `latest` on, or earlier.
    fn candidate<'a>(
        &self,
        setting: &Setting,
        merging: &Argument,
        vocabulary: Vocabulary,
        others: usize,
        latest: usize,
        poll: Poll<'a>,
    ) -> Result<Option<Candidate<'a>>, Rejection> {
        let mut argument =
            Argument { invariant: Vec::new(), special: SpecialTuples::default(), ..merging.clone() };
        let atoms = atoms(setting, vocabulary);
        let Some(mut abstraction) = Abstraction::new(setting, &argument, atoms, others, self.limits, poll)?
        else {
            return Ok(None);
        };
        argument.special = abstraction.special_tuples()?;
        argument.invariant = abstraction.counted_clauses(&setting.invariant(&argument))?;
        let Some(tallies) = self.tallies(setting, &argument)? else { return Ok(None) };
        let Some(start) = self.least_start(setting, &tallies, latest)? else { return Ok(None) };
        Ok(Some(Candidate { setting: setting.clone(), argument, vocabulary, abstraction, start }))
    }

    fn tallies(&self, setting: &Setting, argument: &Argument) -> Result<Option<Vec<Tally>>, Rejection> {
        match tallies(setting, argument, &self.limits.stop) {
            Err(Rejection::TooManyCases) => Ok(None),
            other => other.map(Some),
        }
    }

    fn sizes_from(&self, start: usize) -> Vec<Size> {
        let later =
            |&size| if let Size::AtLeast(least) = size { Size::AtLeast(start.max(least)) } else { size };
        self.sizes.iter().map(later).collect()
    }

    fn fits(&self, setting: &Setting, tallies: &[Tally], start: usize) -> Result<bool, Rejection> {
        let mut shapes = setting.shapes.clone();
        shapes.iter_mut().zip(self.sizes_from(start)).for_each(|(shape, size)| shape.size = size);
        is_within_target(self.statement, &shapes, tallies, &self.limits.stop)
    }

    /// Doubles the start until the count fits, and then bisects.
    fn least_start(
        &self,
        setting: &Setting,
        tallies: &[Tally],
        latest: usize,
    ) -> Result<Option<usize>, Rejection> {
        let first = self.sizes.iter().map(|size| size.least()).min().unwrap_or(1).min(latest);
        let (mut low, mut high) = (first, first);
        // A comparison in the target may be settled only from a later size on.
        let fits = |start| match self.fits(setting, tallies, start) {
            Err(Rejection::Target) if start < latest => Ok(false),
            other => other,
        };
        while !fits(high)? {
            if high >= latest {
                return Ok(None);
            }
            low = high + 1;
            high = latest.min(2 * high);
        }
        while low < high {
            let middle = low.midpoint(high);
            if fits(middle)? { high = middle } else { low = middle + 1 }
        }
        Ok(Some(high))
    }

    /// Leaves out each merge without which the count is as good.
    fn with_fewer_merges<'a>(
        &self,
        mut best: Candidate<'a>,
        others: usize,
        poll: Poll<'a>,
    ) -> Result<Candidate<'a>, Rejection> {
        for index in (0..best.argument.merges.len() + best.argument.maximal.len()).rev() {
            let mut fewer = best.argument.clone();
            match index.checked_sub(fewer.maximal.len()) {
                Some(merge) => _ = fewer.merges.remove(merge),
                None => _ = fewer.maximal.remove(index),
            }
            let is_quick = best.abstraction.reachable.len() <= FEW_VALUATIONS;
            if is_quick && are_sound(&best.setting, &fewer, others - 1, self.limits)? {
                best = self
                    .candidate(&best.setting, &fewer, best.vocabulary, others, best.start, poll)?
                    .unwrap_or(best);
            }
        }
        Ok(best)
    }

    /// The case with few special quotients and clauses, which are inductive at the small sizes.
    fn shortened(&self, candidate: Candidate) -> Result<Case, Rejection> {
        let Candidate { setting, mut argument, mut abstraction, start, .. } = candidate;
        let gives_count = |argument: &Argument| match self.tallies(&setting, argument)? {
            Some(tallies) => self.fits(&setting, &tallies, start),
            None => Ok(false),
        };
        for quotient in SpecialTuples::ALL.into_iter().rev() {
            let leads_here = |other: Special| {
                other != quotient && other.next() == quotient && !argument.special.of(other).is_empty()
            };
            let mut fewer = argument.clone();
            let had_cubes = !std::mem::take(fewer.special.of_mut(quotient)).is_empty();
            if had_cubes && !SpecialTuples::ALL.into_iter().any(leads_here) && gives_count(&fewer)? {
                argument = fewer;
            }
        }
        // Most clauses are not needed, so they go in runs, the longest clauses first.
        let mut run = argument.invariant.len();
        while run > 0 {
            let mut end = argument.invariant.len();
            while end > 0 {
                let mut fewer = argument.clone();
                fewer.invariant.drain(end.saturating_sub(run)..end);
                if gives_count(&fewer)? {
                    argument = fewer;
                }
                end = end.saturating_sub(run);
            }
            run = (run / 2).min(argument.invariant.len());
        }
        let needed_by_count = argument.invariant.len();
        while let Some(valuation) =
            abstraction.counterexample(&setting.invariant(&argument), &argument.special)?
            && let Some(clause) = abstraction.clause_against(valuation)
        {
            argument.invariant.push(clause);
        }
        if argument.invariant.len() > needed_by_count {
            for index in (0..argument.invariant.len()).rev() {
                let mut fewer = argument.clone();
                fewer.invariant.remove(index);
                if abstraction.counterexample(&setting.invariant(&fewer), &fewer.special)?.is_none()
                    && gives_count(&fewer)?
                {
                    argument = fewer;
                }
            }
        }
        argument.invariant.sort_by_key(Vec::len);
        Ok(Case { sizes: self.sizes_from(start), argument })
    }
}
