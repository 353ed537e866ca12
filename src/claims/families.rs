//! Checks the witnesses that a claim spells out, with the native engine alone.

use super::claim::{Cell, Claim, ClaimError, Family, all_hold};
use crate::evaluate::Evaluator;
use crate::notation::Instance;
use crate::proof::Proof;
use crate::witness::{Witness, WitnessError};

/// Families are checked to this size whatever the size of the searches, as long as the bound is
/// at most `QUICK`.
pub const UP_TO: usize = 16;
pub const QUICK: usize = 1 << 16;

/// What became of all the families of a claim.
#[derive(Clone, Debug, Default)]
pub struct FamilyCheck {
    /// The largest size at which a family gives the bound.
    pub up_to: Option<usize>,
    /// The cells at which one does not, and what it does there.
    pub failed: Vec<(Cell, String)>,
    /// Whether a limit left cells unchecked.
    pub cut_short: bool,
    /// That one of them reaches the bound at every size from some size on.
    pub proof: Option<Proof>,
}

impl FamilyCheck {
    /// Checks each family that covers `cell`, and gives the members that are in the claim's class and
    /// over its alphabet, whatever their value. At a limit it gives `None` and notes nothing.
    pub(super) fn add(
        &mut self,
        claim: &Claim,
        cell: &Cell,
        evaluator: &mut Evaluator,
    ) -> Result<Option<Vec<Witness>>, ClaimError> {
        let mut outcomes = Vec::new();
        for family in &claim.families {
            if all_hold(&family.range, &cell.variables).map_err(|e| claim.fault(e))? {
                match member(family, cell, evaluator) {
                    Err(WitnessError::Limit(_)) => return Ok(None),
                    outcome => outcomes.push(outcome),
                }
            }
        }
        for outcome in &outcomes {
            match outcome.as_ref().map_or_else(|fault| Some(fault.to_string()), |w| shortfall(w, cell)) {
                Some(how) => self.failed.push((cell.clone(), how)),
                None => self.up_to = self.up_to.max(Some(cell.size())),
            }
        }
        Ok(Some(outcomes.into_iter().flatten().collect()))
    }
}

fn shortfall(witness: &Witness, cell: &Cell) -> Option<String> {
    let (value, bound) = (witness.value(), cell.bound);
    match cell.letters {
        _ if value < bound || (value > bound && cell.relation.is_upper()) => {
            Some(format!("{} is {value}, not {bound}", cell.problem.measure()))
        }
        Some(most) if witness.letters() > most => {
            Some(format!("its alphabet has size {}, not {most}", witness.letters()))
        }
        _ => None,
    }
}

fn member(family: &Family, cell: &Cell, evaluator: &mut Evaluator) -> Result<Witness, WitnessError> {
    evaluator.stop().check()?;
    let instance = family.pattern.instantiate_over(&cell.variables, cell.problem.is_unrestricted());
    let Instance { alphabet, operands } = instance.map_err(|e| WitnessError::Malformed(e.to_string()))?;
    if let Some(only) = cell.only_letters.filter(|&only| only != alphabet.len()) {
        return Err(WitnessError::Malformed(format!("its alphabet has size {}, not {only}", alphabet.len())));
    }
    Witness::check_named(&cell.problem, alphabet, operands, evaluator)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::Catalogue;

    #[test]
    fn every_family_of_the_catalogue_reaches_its_bound_far_past_the_searches() {
        let catalogue = Catalogue::load(None).unwrap();
        for claim in &catalogue.claims {
            if claim.families.is_empty() {
                assert!(!claim.id.starts_with("thm") || claim.id.contains("empty-word"), "{}", claim.id);
                continue;
            }
            let (mut check, evaluator) = (FamilyCheck::default(), &mut Evaluator::default());
            let cells = (1..=UP_TO).flat_map(|size| claim.cells_of_size(size)).map(Result::unwrap);
            for cell in cells.filter(|cell| cell.bound <= QUICK) {
                assert!(check.add(claim, &cell, evaluator).unwrap().is_some());
            }
            assert!(check.failed.is_empty(), "{}: {:?}", claim.id, check.failed);
            assert_eq!(check.up_to, Some(if claim.id == "thm18" { 4 } else { UP_TO }), "{}", claim.id);
        }
    }
}
