//! Checks the witnesses that a claim spells out, with the native engine alone.

use super::claim::{Cell, Claim, ClaimError, Family, all_hold};
use crate::automata::Evaluator;
use crate::notation::Instance;
use crate::problem::{Witness, WitnessError};
use crate::proof::Proof;

/// Families are checked to this size whatever the size of the searches, as long as the bound is
/// at most `MAX_KAPPA`.
const UP_TO: usize = 16;
const MAX_KAPPA: usize = 1 << 16;

/// What became of all the families of a claim.
#[derive(Clone, Debug, Default)]
pub struct FamilyCheck {
    /// The cells at which a family gives exactly the bound.
    pub reached: Vec<Cell>,
    /// The cells at which one does not, and what it does there.
    pub failed: Vec<(Cell, String)>,
    /// Whether a limit left cells unchecked.
    pub cut_short: bool,
    /// That one of them reaches the bound at every size from some size on. `review` fills it in.
    pub proof: Option<Proof>,
    /// Each member that is in the claim's class and over its alphabet, whatever its κ.
    pub(super) members: Vec<(Cell, Witness)>,
}

pub fn check(claim: &Claim, up_to: usize, evaluator: &mut Evaluator) -> Result<FamilyCheck, ClaimError> {
    let mut check = FamilyCheck::default();
    if claim.families.is_empty() {
        return Ok(check);
    }
    for cell in claim.cells(up_to.max(UP_TO))? {
        if cell.size() <= up_to || cell.bound <= MAX_KAPPA {
            check.add(claim, &cell, evaluator)?;
        }
    }
    Ok(check)
}

impl FamilyCheck {
    /// Checks each family that covers `cell`.
    pub(super) fn add(
        &mut self,
        claim: &Claim,
        cell: &Cell,
        evaluator: &mut Evaluator,
    ) -> Result<(), ClaimError> {
        for family in &claim.families {
            if !all_hold(&family.range, &cell.variables).map_err(|e| claim.fault(e))? {
                continue;
            }
            match member(family, cell, evaluator) {
                Err(WitnessError::Limit(_)) => self.cut_short = true,
                Err(fault) => self.failed.push((cell.clone(), fault.to_string())),
                Ok(witness) => {
                    match shortfall(&witness, cell) {
                        Some(how) => self.failed.push((cell.clone(), how)),
                        None => self.reached.push(cell.clone()),
                    }
                    self.members.push((cell.clone(), witness));
                }
            }
        }
        Ok(())
    }
}

fn shortfall(witness: &Witness, cell: &Cell) -> Option<String> {
    match cell.letters {
        _ if witness.kappa() != cell.bound => Some(format!("κ is {}, not {}", witness.kappa(), cell.bound)),
        Some(most) if witness.letters() > most => {
            Some(format!("it has {} letters, not {most}", witness.letters()))
        }
        _ => None,
    }
}

fn member(family: &Family, cell: &Cell, evaluator: &mut Evaluator) -> Result<Witness, WitnessError> {
    evaluator.stop().check()?;
    let Instance { alphabet, operands } =
        family.pattern.instantiate(&cell.variables).map_err(|e| WitnessError::Malformed(e.to_string()))?;
    if let Some(only) = cell.only_letters.filter(|&only| only != alphabet.len()) {
        return Err(WitnessError::Malformed(format!("it has {} letters, not {only}", alphabet.len())));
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
            let check = check(claim, 1, &mut Evaluator::default()).unwrap();
            assert!(check.failed.is_empty() && !check.cut_short, "{}: {:?}", claim.id, check.failed);
            let largest = check.reached.iter().map(Cell::size).max();
            assert_eq!(largest, Some(if claim.id == "thm18" { 4 } else { UP_TO }), "{}", claim.id);
        }
    }
}
