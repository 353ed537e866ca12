//! Proves, where it can, that a witness family of a claim reaches the bound at every size.

use std::time::Duration;

use super::MAX_SIZE;
use super::claim::{Bound, Claim, Family, all_hold};
use crate::proof::Proof;
use crate::prove::{Attempt, Start};
use crate::search::Options;

/// The time for one family.
const PATIENCE: Duration = Duration::from_secs(10);

/// A checked proof for the first family that is meant for all large sizes and can be proved, and
/// whose letters are as the claim says at all those sizes.
pub fn find(claim: &Claim, options: &Options) -> Option<Proof> {
    let Claim { bound: Bound::Formula(bound), outline, shape, .. } = claim else { return None };
    // A proof is about κ over one alphabet, for a problem in which only m and n vary.
    let varies =
        !claim.parameters.is_empty() || claim.has_open_exponent() || !shape.counts().ok()?.is_empty();
    if varies || !shape.measure.is_kappa() || shape.unrestricted || !shape.also.is_empty() {
        return None;
    }
    let attempt = |family: &Family| {
        options.stop.check().ok()?;
        let covers = |size: usize| {
            let holds = |(m, n)| {
                [&claim.range, &family.range]
                    .iter()
                    .all(|range| all_hold(range, &[('m', m), ('n', n)]) == Ok(true))
            };
            let unequal = [(size, size + 1), (size + 1, size)].into_iter().filter(|_| outline.m().is_some());
            holds((size, size)) || (!holds((MAX_SIZE, MAX_SIZE)) && unequal.into_iter().any(holds))
        };
        let first = (1..=MAX_SIZE).rev().take_while(|&size| covers(size)).last()?;
        let options = Options { stop: options.stop.child(Some(PATIENCE)), ..options.clone() };
        let has_the_letters = |proof: &Proof| {
            claim.only_letters.is_none_or(|only| proof.letters() == Some(only))
                && claim
                    .letters
                    .iter()
                    .all(|most| proof.has_letters_within(most, options.memory, &options.stop))
        };
        match crate::prove::prove(outline, &family.pattern, bound, Start::NotBefore(first), &options) {
            Ok(Attempt::Proved(proof)) if has_the_letters(&proof) => Some(*proof),
            _ => None,
        }
    };
    claim.families.iter().find_map(attempt)
}
