//! Moore's minimisation with hashes in place of class numbers, for large automata whose states short
//! words tell apart, as in most subset constructions. A round is one pass over the transitions.
//!
//! The result is exact. Equivalent states have one hash in every round, so the partition by hashes never
//! parts them. It is used only if it is a congruence that keeps finality, and then it joins no others.

use rustc_hash::FxHashMap;

use crate::automata::Dfa;
use crate::support::limits::{Limit, Stop};

/// How many partitions are tried, each after somewhat more than log₂ n further rounds.
const TRIES: usize = 2;

/// Writes the class of each state to `class_of` and returns the number of classes. It is `None` if some
/// states need longer words to be told apart.
pub fn classes(dfa: &Dfa, class_of: &mut Vec<u32>, stop: &Stop) -> Result<Option<usize>, Limit> {
    let mut hashes: Vec<u64> = dfa.finals.iter().map(|&is_final| 1 + u64::from(is_final)).collect();
    let mut next_hashes = vec![0; hashes.len()];
    for _ in 0..TRIES {
        for _ in 0..dfa.states().ilog2() + 6 {
            stop.check()?;
            let rows = dfa.next.chunks_exact(dfa.letters);
            for ((next_hash, &own), row) in next_hashes.iter_mut().zip(&hashes).zip(rows) {
                *next_hash = row.iter().fold(own, |hash, &successor| mix(hash, hashes[successor as usize]));
            }
            std::mem::swap(&mut hashes, &mut next_hashes);
        }
        let members = number(&hashes, class_of);
        if is_congruence(dfa, class_of, &members) {
            return Ok(Some(members.len()));
        }
    }
    Ok(None)
}

fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(26) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(hash >> 31)
}

/// Numbers the hashes as they first occur, and returns the first state with each.
fn number(hashes: &[u64], class_of: &mut Vec<u32>) -> Vec<u32> {
    let mut numbers = FxHashMap::with_capacity_and_hasher(hashes.len(), Default::default());
    let mut members = Vec::new();
    class_of.clear();
    for (state, &hash) in hashes.iter().enumerate() {
        class_of.push(*numbers.entry(hash).or_insert_with(|| {
            members.push(state as u32);
            members.len() as u32 - 1
        }));
    }
    members
}

/// Whether each state agrees with the first member of its class on accepting and on the class of each successor.
fn is_congruence(dfa: &Dfa, class_of: &[u32], members: &[u32]) -> bool {
    (0..dfa.states()).all(|q| {
        let member = members[class_of[q] as usize] as usize;
        let agrees_on = |x| class_of[dfa.next(q, x)] == class_of[dfa.next(member, x)];
        q == member || (dfa.is_final(q) == dfa.is_final(member) && (0..dfa.letters).all(agrees_on))
    })
}

#[cfg(test)]
mod tests {
    use kappasat_check::witness::plain::Plain;

    use super::*;

    fn both(dfa: &Dfa) -> (Option<Vec<usize>>, Vec<usize>) {
        let mut class_of = Vec::new();
        let count = classes(dfa, &mut class_of, &Stop::default()).unwrap();
        let ours = count.map(|_| class_of.iter().map(|&class| class as usize).collect());
        (ours, Plain::new(dfa.letters(), usize::MAX).equivalence(dfa).unwrap())
    }

    #[test]
    fn the_classes_are_those_of_the_plain_checker() {
        for seed in 1..200usize {
            // Each of the `core` states has three copies.
            let (core, letters) = (5 + seed % 60, 2 + seed % 3);
            let scattered = |number: usize| (mix(mix(seed as u64, number as u64), 1) >> 40) as usize;
            let next =
                |q: usize, x: usize| scattered(q % core * 8 + x) % core + core * (scattered(q * 8 + x) % 3);
            let (ours, plain) =
                both(&Dfa::from_fn(3 * core, letters, next, |q| scattered(q % core * 8 + 7) % 4 == 0));
            assert_eq!(ours, Some(plain), "seed {seed}");
        }
    }

    #[test]
    fn a_chain_is_given_up_once_it_is_too_long_and_is_never_misjudged() {
        let chain = |n: usize| both(&Dfa::from_fn(n, 1, |q, _| (q + 1).min(n - 1), |q| q == n - 1));
        assert!((1..80).map(chain).all(|(ours, plain)| ours.is_none_or(|ours| ours == plain)));
        assert!(chain(20).0.is_some() && chain(79).0.is_none());
    }
}
