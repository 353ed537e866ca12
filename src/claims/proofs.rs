//! Tries to prove that the families of a claim reach its bound at every size, and collects all that
//! the attempts show against the claim or its families.

use std::cell::RefCell;
use std::time::Duration;

use super::MAX_SIZE;
use super::claim::{Bound, Claim, Family, all_hold};
use super::families::{SCAN_TO, UP_TO, mismatch, wrong_alphabet};
use crate::family::Size;
use crate::problem::Formula;
use crate::problem::formula::{Comparison, Operator, Term};
use crate::proof::{Proof, Rejection};
use crate::prove::{self, Attempt, Start};
use crate::search::Options;
use crate::witness::{FastEvaluator, Witness};

/// The time for one family.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Attempts {
    /// The first proof that is shown to have the claim's letters, and shows nothing against it.
    pub proof: Option<Proof>,
    /// The sizes that are still to be held against the claim by computing the families there.
    pub suspects: Vec<Size>,
    pub conflicts: Vec<Conflict>,
    /// Whether some family may contradict the claim at large sizes that no conflict lists: it has no
    /// proof, or its proof does not decide that.
    pub has_open_comparison: bool,
}

/// What a checked proof shows against a claim or its family, whether or not a witness can be computed.
pub struct Conflict {
    /// Where it holds, within the claim's range. There is at least one, and the smallest is first.
    pub sizes: Vec<Size>,
    pub reason: String,
    /// Whether the claim itself is false there, and not only its family wrong.
    pub refutes: bool,
}

impl Attempts {
    fn add_conflict(&mut self, mut sizes: Vec<Size>, reason: String, refutes: bool) {
        sizes.sort_by_key(|size| (size.m.max(size.n), size.m.min(size.n)));
        self.conflicts.extend((!sizes.is_empty()).then_some(Conflict { sizes, reason, refutes }));
    }
}

pub fn attempt(claim: &Claim, options: &Options) -> Attempts {
    let mut attempts = Attempts::default();
    let Some(bound) = provable_bound(claim) else { return attempts };
    for family in &claim.families {
        let Some(first) = first_size(claim, family, options) else {
            attempts.has_open_comparison |= (UP_TO + 1..=SCAN_TO).any(|n| is_in_range(claim, family, n, n));
            continue;
        };
        let (suspects, counterexamples) = (RefCell::new(Vec::new()), RefCell::new(Vec::new()));
        let observe = |size: Size, witness: Option<&Witness>| {
            let standing =
                witness.map_or(Standing::Differs, |witness| standing(claim, size, witness, options));
            if standing == Standing::Refutes {
                counterexamples.borrow_mut().push(size);
            }
            if standing != Standing::Agrees {
                suspects.borrow_mut().push(size);
            }
        };
        let patient = Options { stop: options.stop.child(Some(PATIENCE)), ..options.clone() };
        let start = Start::NotBefore(first);
        let attempt =
            prove::prove_observed(&claim.outline, &family.pattern, bound, start, &patient, &observe);
        attempts.suspects.extend(suspects.into_inner());
        attempts.add_conflict(counterexamples.into_inner(), "it contradicts the claim".to_owned(), true);
        if let Ok(Attempt::Proved(proof)) = attempt {
            attempts.suspects.extend(proof.stated().computed_sizes());
            let known = attempts.conflicts.len();
            let comparison = Comparer { claim, family, proof: &proof, options };
            let is_decided = comparison.collect(bound, &mut attempts).is_ok();
            if is_decided && attempts.conflicts.len() == known {
                attempts.proof.get_or_insert(*proof);
            }
            attempts.has_open_comparison |= !is_decided;
        } else {
            attempts.has_open_comparison = true;
        }
    }
    attempts
}

/// The bound, if a proof can speak of the claim: κ over one alphabet, where only m and n vary.
fn provable_bound(claim: &Claim) -> Option<&Formula> {
    let Claim { bound: Bound::Formula(bound), shape, .. } = claim else { return None };
    let varies =
        !claim.parameters.is_empty() || claim.has_open_exponent() || !shape.counts().ok()?.is_empty();
    (!varies && shape.measure.is_kappa() && !shape.unrestricted && shape.also.is_empty()).then_some(bound)
}

fn is_in_range(claim: &Claim, family: &Family, m: usize, n: usize) -> bool {
    [&claim.range, &family.range].iter().all(|range| all_hold(range, &[('m', m), ('n', n)]) == Ok(true))
}

/// The size from which on the family is meant for every size up to [`MAX_SIZE`], if there is one.
fn first_size(claim: &Claim, family: &Family, options: &Options) -> Option<usize> {
    let has = |m, n| options.stop.check().is_ok() && is_in_range(claim, family, m, n);
    // A range such as m < n has no size with m = n.
    let is_unequal = claim.outline.m().is_some() && !has(MAX_SIZE, MAX_SIZE);
    let covers =
        |&size: &usize| has(size, size) || (is_unequal && (has(size, size + 1) || has(size + 1, size)));
    (1..=MAX_SIZE).rev().take_while(covers).last()
}

/// How a member of a family stands to its claim, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Agrees,
    /// It does not do what the claim says, or the claim has no value there.
    Differs,
    Refutes,
}

/// The worst standing of `witness` among the cells of its size.
fn standing(claim: &Claim, Size { m, n }: Size, witness: &Witness, options: &Options) -> Standing {
    let at_cell = claim.cells_at(m, n, &options.stop).map(|cell| match cell {
        Ok(cell) if cell.is_refuted_by(witness) => Standing::Refutes,
        Ok(cell) if mismatch(witness, &cell).is_none() => Standing::Agrees,
        _ => Standing::Differs,
    });
    at_cell.max().unwrap_or(Standing::Agrees)
}

/// Compares a checked proof with the claim that its family belongs to.
struct Comparer<'a> {
    claim: &'a Claim,
    family: &'a Family,
    proof: &'a Proof,
    options: &'a Options,
}

impl Comparer<'_> {
    /// Adds each conflict. Fails if it stays open whether the family exceeds the bound, or has the
    /// letters that are claimed.
    fn collect(&self, bound: &Formula, attempts: &mut Attempts) -> Result<(), Rejection> {
        let Comparer { claim, family, proof, options } = *self;
        let letters = proof.letters();
        if let Some(only) = claim.only_letters
            && letters.value(&[]) != Ok(only)
        {
            // The claim says nothing of this alphabet, so nothing over it is a counterexample.
            let sizes = self.where_letters(&letters, Comparison::Unequal, &Term::Number(only as i128))?;
            attempts.add_conflict(sizes, wrong_alphabet(&letters, only), false);
            return Ok(());
        }
        if claim.relation.is_upper() {
            let mut sizes = proof.sizes_above_target(options.evaluator().limits())?;
            let is_above_somewhere = !sizes.is_empty();
            sizes.retain(|size| options.stop.check().is_ok() && is_in_range(claim, family, size.m, size.n));
            // The list is a sample, so it may miss every such size that is in the range.
            attempts.has_open_comparison |= is_above_somewhere && sizes.is_empty();
            attempts.add_conflict(sizes, format!("κ is proved to be above {bound}"), true);
            options.stop.check()?;
        }
        if let Some(needed) = &claim.letters_needed {
            let reason = format!("it is proved to reach the bound with an alphabet of size {letters}");
            match self.where_letters(&letters, Comparison::Less, needed.term()) {
                Ok(sizes) => attempts.add_conflict(sizes, reason, true),
                Err(_) => attempts.has_open_comparison = true,
            }
        }
        if let Some(most) = &claim.letters {
            let sizes = self.where_letters(&letters, Comparison::Greater, most.term())?;
            attempts.add_conflict(sizes, wrong_alphabet(&letters, most), false);
        }
        Ok(())
    }

    /// One size in the range at which `letters` compares so with `claimed`, or none if there is none.
    fn where_letters(
        &self,
        letters: &Formula,
        comparison: Comparison,
        claimed: &Term,
    ) -> Result<Vec<Size>, Rejection> {
        let join = |operator, a, b: &Term| Term::Binary(operator, Box::new(a), Box::new(b.clone()));
        let mut condition = join(Operator::Compare(comparison), letters.term().clone(), claimed);
        for part in self.claim.range.iter().chain(&self.family.range) {
            condition = join(Operator::And, condition, part.term());
        }
        Ok(Vec::from_iter(self.proof.size_where(&condition, self.options.evaluator().limits())?))
    }
}
