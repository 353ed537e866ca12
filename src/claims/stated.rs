//! Follows the families of one claim through a run: the cells that are searched, the sizes past
//! them, and the proofs. Whatever a family shows against the claim is kept.
//!
//! Every check has a time limit, so that a family with a huge result does not starve other claims.

use std::collections::HashSet;
use std::time::Duration;

use indexmap::IndexSet;

use super::cache::{SearchCache, deadline};
use super::claim::{Cell, Claim, ClaimError};
use super::families::{self, Established, FamilyCheck, FamilyFailure, Members, SCAN_TO, Scrutiny, is_quick};
use super::proofs::{self, Conflict};
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::search::{GaveUp, Options};
use crate::support::limits::Limit;

/// The work for a cell that should be quick, or that may be a counterexample, on its last try.
pub const LAST_TRY: Duration = Duration::from_secs(5);
/// A family without a proof is followed along m = n until its results and the pairs of its states come
/// to so many.
const SCAN_STATES: usize = 1 << 18;
/// The work for one cell of that scan.
const SCAN_BUDGET: Duration = Duration::from_millis(200);

pub struct StatedWitnesses<'a> {
    claim: &'a Claim,
    check: FamilyCheck,
    /// The variables of the cells at which every family has been checked.
    done: HashSet<Vec<(char, usize)>>,
    /// The largest size of the searches.
    searched_to: usize,
    /// The sizes past the searches are checked up to this one.
    past_to: usize,
    /// The smallest cell at which a family refutes the claim. Its witness is in the cache.
    pub refuted: Option<Cell>,
    /// The sizes at which a family is known to refute the claim, or may do so unchecked.
    pub refuted_sizes: Vec<Size>,
    /// A size at which a proof or screening speaks against the claim and no witness could be checked,
    /// and why not.
    pub unwitnessed: Option<(usize, GaveUp)>,
    /// The first place where the claim or the range of a family has no value.
    pub fault: Option<ClaimError>,
}

impl<'a> StatedWitnesses<'a> {
    /// The searches cover the sizes to `up_to`.
    pub fn new(claim: &'a Claim, up_to: usize) -> StatedWitnesses<'a> {
        StatedWitnesses {
            claim,
            check: FamilyCheck::default(),
            done: HashSet::new(),
            searched_to: up_to,
            past_to: up_to,
            refuted: None,
            refuted_sizes: Vec::new(),
            unwitnessed: None,
            fault: None,
        }
    }

    pub fn is_checked(&self, cell: &Cell) -> bool {
        self.claim.families.is_empty() || self.done.contains(&cell.variables)
    }

    /// Checks the families at `cell`, unless that is done, and puts their members in the cache.
    pub fn check(
        &mut self,
        cell: &Cell,
        budget: Duration,
        cache: &SearchCache,
        options: &Options,
    ) -> Result<(), Limit> {
        if self.is_checked(cell) {
            return Ok(());
        }
        let mut evaluator = Evaluator::new(options.memory, deadline(&options.stop, budget));
        let is_searched = cell.size() <= self.searched_to;
        let known = Established {
            family_fails: !self.check.failed.is_empty(),
            claim_is_refuted: self.refuted.as_ref().is_some_and(|known| known.size() <= cell.size()),
        };
        let scrutiny = if is_searched { Scrutiny::Full } else { Scrutiny::Screening(known) };
        let members = families::members(self.claim, cell, scrutiny, &mut evaluator);
        let is_tried_again = members.has_suspect && budget < LAST_TRY;
        match self.record(cell, members, known, !is_tried_again, cache) {
            Err(_) if is_tried_again => self.check(cell, LAST_TRY, cache, options),
            outcome => outcome,
        }
    }

    /// Keeps what the `members` at `cell` show beyond what was `known`. Fails if a limit cut them short.
    fn record(
        &mut self,
        cell: &Cell,
        members: Members,
        known: Established,
        is_last_try: bool,
        cache: &SearchCache,
    ) -> Result<(), Limit> {
        let Members { witnesses, passed, failures, limit, has_suspect, fault } = members;
        let is_searched = cell.size() <= self.searched_to;
        if passed && (is_searched || cell.size() <= families::UP_TO) {
            self.check.up_to = self.check.up_to.max(Some(cell.size()));
        }
        self.check.failed.extend(failures);
        fault.into_iter().for_each(|fault| self.note(fault));
        for witness in witnesses {
            let refutes = cell.is_refuted_by(&witness);
            if refutes {
                self.refuted_sizes.push(cell.sizes());
                if self.refuted.as_ref().is_none_or(|known| cell.size() < known.size()) {
                    self.refuted = Some(cell.clone());
                }
            }
            if is_searched || (refutes && !known.claim_is_refuted) {
                cache.insert(witness);
            }
        }
        let Some(limit) = limit else {
            self.done.insert(cell.variables.clone());
            return Ok(());
        };
        if has_suspect && is_last_try {
            self.unwitnessed.get_or_insert((cell.size(), limit.clone().into()));
            self.refuted_sizes.push(cell.sizes());
        }
        Err(limit)
    }

    /// A bound that overflows is no fault of the claim.
    fn note(&mut self, fault: ClaimError) {
        if fault.as_limit().is_none() {
            self.fault.get_or_insert(fault);
        }
    }

    /// Checks the quick cells past the searches, from where the last call stopped, until one takes
    /// more than `budget`.
    pub fn check_past(
        &mut self,
        budget: Duration,
        cache: &SearchCache,
        options: &Options,
    ) -> Result<(), Limit> {
        options.progress.report(None, format_args!("the witnesses of {}", self.claim.id));
        for size in self.past_to + 1..=families::UP_TO {
            for cell in self.claim.cells_of_size(size, &options.stop) {
                options.stop.check()?;
                match cell {
                    Ok(cell) if is_quick(&cell) => self.check(&cell, budget, cache, options)?,
                    Ok(_) => {}
                    Err(fault) => self.note(fault),
                }
            }
            self.past_to = size;
        }
        Ok(())
    }

    /// Checks the families at one m and n. Fails if a cell there is too large.
    fn check_size(
        &mut self,
        size: Size,
        budget: Duration,
        cache: &SearchCache,
        options: &Options,
    ) -> Result<(), GaveUp> {
        for cell in self.claim.cells_at(size.m, size.n, &options.stop) {
            match cell {
                Ok(cell) => {
                    Evaluator::check_result_fits(options.memory, cell.bound as f64, 1)?;
                    self.check(&cell, budget, cache, options)?;
                }
                Err(fault) => match fault.as_limit() {
                    Some(reason) => return Err(reason),
                    None => self.note(fault),
                },
            }
        }
        Ok(())
    }

    /// Tries to prove the families, and holds all that this shows against the claim.
    pub fn prove(&mut self, cache: &SearchCache, options: &Options) {
        let attempts = proofs::attempt(self.claim, options);
        for conflict in attempts.conflicts {
            self.follow_up(conflict, cache, options);
        }
        for size in attempts.suspects {
            // A bound that overflows far past the searches says nothing against a family.
            let outcome = self.check_size(size, LAST_TRY, cache, options);
            self.check.cut_short |= outcome.is_err_and(|reason| reason != GaveUp::HugeBound);
        }
        let is_open = attempts.proof.is_none() || attempts.has_open_comparison;
        if is_open && self.refuted.is_none() {
            self.scan(cache, options);
        }
        self.check.proof = attempts.proof;
    }

    /// Builds the family's member at the first size where a proof conflicts with the claim. If that is
    /// too large, records the proof's reason instead.
    fn follow_up(&mut self, conflict: Conflict, cache: &SearchCache, options: &Options) {
        let Conflict { sizes, reason, refutes } = conflict;
        let first = sizes[0];
        if let Err(cause) = self.check_size(first, LAST_TRY, cache, options) {
            let variables = first.of(&self.claim.outline).variables();
            self.check.failed.push(FamilyFailure { variables, reason });
            if refutes {
                self.unwitnessed.get_or_insert((first.m.max(first.n), cause));
            }
        }
        if refutes {
            // This counts only if no counterexample is in hand at the end.
            self.unwitnessed.get_or_insert((first.m.max(first.n), Limit::Budget.into()));
            self.refuted_sizes.extend(sizes);
        }
    }

    /// Looks along m = n past the sizes that are checked in full, until a family refutes the claim. One
    /// that merely fails does not end the look, since another may still refute.
    fn scan(&mut self, cache: &SearchCache, options: &Options) {
        let mut states = 0;
        for n in families::UP_TO + 1..=SCAN_TO {
            let failures = self.check.failed.len();
            for cell in self.claim.cells_at(n, n, &options.stop) {
                let Ok(cell) = cell else { return };
                states += cell.bound.min(SCAN_STATES) + n * n / 4;
                if !is_quick(&cell)
                    || states > SCAN_STATES
                    || self.check(&cell, SCAN_BUDGET, cache, options).is_err()
                {
                    return;
                }
            }
            if self.refuted.is_some() {
                return;
            }
            // A family that has failed mostly fails at every further size, and one such size is enough to report.
            if failures > 0 {
                self.check.failed.truncate(failures);
            }
        }
    }

    /// The outcome. `has_gaps` says whether a cell of the searched sizes is missing or unchecked.
    pub fn finish(self, has_gaps: bool) -> FamilyCheck {
        let mut check = self.check;
        // A cell that was tried twice has its failures twice.
        check.failed = IndexSet::<FamilyFailure>::from_iter(check.failed).into_iter().collect();
        check.failed.sort_by_key(FamilyFailure::size);
        let is_past_done = self.past_to >= families::UP_TO;
        check.cut_short |= !self.claim.families.is_empty() && (has_gaps || !is_past_done);
        if !check.failed.is_empty() {
            check.proof = None;
        }
        check
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Class, Dfa, Measure, Operation, Violation};
    use crate::support::limits::{Limits, Stop};
    use crate::witness::FastEvaluator;

    /// An evaluator whose time is up once it has measured one result.
    struct Expiring(Evaluator);

    impl FastEvaluator for Expiring {
        fn limits(&self) -> Limits {
            self.0.limits()
        }

        fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit> {
            self.0.equivalence(dfa)
        }

        fn violation(&mut self, class: Class, dfa: &Dfa) -> Result<Option<Violation>, Limit> {
            self.0.violation(class, dfa)
        }

        fn measure(&mut self, by: Measure, operation: &Operation, operands: &[Dfa]) -> Result<usize, Limit> {
            self.0.measure(by, operation, operands).inspect(|_| self.0.stop().raise())
        }
    }

    #[test]
    fn a_counterexample_whose_full_check_is_cut_short_leaves_the_claim_open() {
        let text = "format = 'kappasat-claims'\nversion = 1\n[[claim]]\nid = 'x'\nclass = 'regular'\n\
                    op = 'reverse'\nbound = 'min(2^n,16384)'\n[[claim.family]]\n\
                    pattern = 'a: (0,...,n-1); b: (0,1); c: (n-1→0); final: n-1'";
        let claim = &crate::claims::file::parse(text).unwrap().claims[0];
        for (n, is_counterexample) in [(14, false), (15, true)] {
            let cell = claim.cells_at(n, n, &Stop::default()).next().unwrap().unwrap();
            let known = Established::default();
            let evaluator = &mut Expiring(Evaluator::default());
            let members = families::members(claim, &cell, Scrutiny::Screening(known), evaluator);
            let mut stated = StatedWitnesses::new(claim, 3);
            let outcome = stated.record(&cell, members, known, true, &SearchCache::default());
            assert_eq!(outcome.is_err(), is_counterexample);
            assert_eq!(stated.unwitnessed.map(|(size, _)| size), is_counterexample.then_some(n));
            assert!(stated.refuted.is_none());
            assert_eq!(stated.refuted_sizes.len(), usize::from(is_counterexample));
        }
    }
}
