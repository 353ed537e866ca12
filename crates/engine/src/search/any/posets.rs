//! The partial orders on a few points, one for each isomorphism class.

use std::collections::BTreeSet;

use crate::automata::bits;
use crate::support::limits::{Limit, Stop};

/// For each point, the points strictly below it, all of which have smaller numbers.
pub type Poset = Vec<u64>;

/// Every poset arises from a smaller one by a new maximal point above one of its down-sets.
pub fn all(points: usize, stop: &Stop) -> Result<Vec<Poset>, Limit> {
    let mut posets = BTreeSet::from([Vec::new()]);
    for _ in 0..points {
        for poset in std::mem::take(&mut posets) {
            posets.extend(down_sets(&poset).map(|set| least(&[&poset[..], &[set]].concat())));
            stop.check()?;
        }
    }
    Ok(posets.into_iter().collect())
}

pub fn down_sets(poset: &[u64]) -> impl Iterator<Item = u64> {
    (0..1 << poset.len()).filter(|&set| bits(set).all(|p| poset[p] & !set == 0))
}

/// The least list among the renumberings along the order, found one point at a time.
fn least(poset: &[u64]) -> Poset {
    let mut best = Vec::new();
    let mut numberings: Vec<Vec<usize>> = vec![Vec::new()];
    for _ in poset {
        let mut longer: Vec<(u64, Vec<usize>)> = Vec::new();
        for placed in &numberings {
            for p in (0..poset.len()).filter(|p| !placed.contains(p)) {
                let below: Option<u64> =
                    bits(poset[p]).map(|q| Some(1 << placed.iter().position(|&r| r == q)?)).sum();
                longer.extend(below.map(|below| (below, [&placed[..], &[p]].concat())));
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
