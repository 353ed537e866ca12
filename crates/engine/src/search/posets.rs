//! The partial orders on a few points, one for each isomorphism class.

use std::collections::BTreeSet;

use super::bitset::{has, set_of};
use crate::automata::bits;
use crate::support::limits::{Limit, Stop};

/// For each point, the points strictly below it, all of which have smaller numbers.
pub type Poset = Vec<u64>;

/// Lists the posets by size: each arises from a smaller one by a new maximal point above a down-set.
pub fn all(points: usize, stop: &Stop) -> Result<Vec<Poset>, Limit> {
    let mut posets = BTreeSet::from([Vec::new()]);
    for _ in 0..points {
        for poset in std::mem::take(&mut posets) {
            posets.extend(down_sets(&poset).map(|set| canonical(&[&poset[..], &[set]].concat())));
            stop.check()?;
        }
    }
    Ok(posets.into_iter().collect())
}

/// The sets of points that have, with each point, all those below it.
pub fn down_sets(poset: &[u64]) -> impl Iterator<Item = u64> {
    (0..1 << poset.len()).filter(|&set| bits(set).all(|p| poset[p] & !set == 0))
}

/// The canonical form of a poset: the lexicographically least of its lists, over all numberings that
/// put each point after those below it. It keeps the numberings that tie, and extends them point by point.
fn canonical(poset: &[u64]) -> Poset {
    let mut best = Vec::new();
    let mut numberings: Vec<Vec<usize>> = vec![Vec::new()];
    for _ in poset {
        // Each longer numbering, with the entry that its new point gets in the list.
        let mut longer: Vec<(u64, Vec<usize>)> = Vec::new();
        for placed in &numberings {
            let placed_set = set_of(placed.iter().copied());
            for p in 0..poset.len() {
                if !has(placed_set, p) && poset[p] & !placed_set == 0 {
                    let below = set_of((0..placed.len()).filter(|&number| has(poset[p], placed[number])));
                    longer.push((below, [&placed[..], &[p]].concat()));
                }
            }
        }
        let entry = longer.iter().map(|(below, _)| *below).min().unwrap_or(0);
        best.push(entry);
        numberings =
            longer.into_iter().filter(|(below, _)| *below == entry).map(|(_, placed)| placed).collect();
    }
    best
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_counts_are_those_of_oeis_a000112() {
        assert_eq!(
            (0..7).map(|points| super::all(points, &Default::default()).unwrap().len()).collect::<Vec<_>>(),
            [1, 1, 2, 5, 16, 63, 318]
        );
    }
}
