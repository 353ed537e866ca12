//! Short cubes that tell one valuation from many: a hitting-set problem.

use crate::encoding::nfa::members;

/// A bit for each atom. It is also a set of atoms.
pub type Valuation = u128;

/// Up to this length a cube is the shortest there is.
const MAX_EXACT: u32 = 4;

/// A few of the `allowed` atoms, such that each of `others` differs from `valuation` in one of them.
pub fn separating(valuation: Valuation, allowed: Valuation, others: &[Valuation]) -> Option<Valuation> {
    let mut differences: Vec<Valuation> = others.iter().map(|other| (other ^ valuation) & allowed).collect();
    differences.sort_by_key(|difference| (difference.count_ones(), *difference));
    differences.dedup();
    if differences.first() == Some(&0) {
        return None;
    }
    if let Some(atoms) = (0..=MAX_EXACT).find_map(|length| hitting(&differences, length)) {
        return Some(atoms);
    }
    let mut atoms = allowed;
    for index in (0..Valuation::BITS).rev() {
        let fewer = atoms & !(1 << index);
        if differences.iter().all(|difference| difference & fewer != 0) {
            atoms = fewer;
        }
    }
    Some(atoms)
}

/// At most `length` atoms, of which each set has one.
fn hitting(sets: &[Valuation], length: u32) -> Option<Valuation> {
    let Some(&smallest) = sets.first() else { return Some(0) };
    if length <= 1 {
        let common = sets.iter().fold(smallest, |common, set| common & set);
        return members(common).next().filter(|_| length == 1).map(|index| 1 << index);
    }
    members(smallest).find_map(|index| {
        let missed: Vec<Valuation> = sets.iter().copied().filter(|set| set >> index & 1 == 0).collect();
        Some(hitting(&missed, length - 1)? | 1 << index)
    })
}
