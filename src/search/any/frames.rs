//! Frames: final states, and a relation on the states that every letter must keep.
//!
//! The relation is the order of an ordered class, or "apart" for a free class as in
//! `encodings/operands.md`, and is empty for the others. Every operand, renumbered, has its own
//! final states and relation among the frames, and its letters among that frame's maps.

use super::posets;
use crate::automata::{Class, Dfa, Side, bits};
use crate::encoding::Profile;
use crate::problem::Skeleton;

const MAX_POSET_POINTS: usize = 7;
const MAX_RELATION_BITS: usize = 12;

#[derive(Debug)]
pub struct TooMany;

pub struct Frame {
    skeleton: Skeleton,
    finals: u64,
    /// For each state, the states that it is related to.
    related: Vec<u64>,
}

impl Frame {
    pub fn all(skeleton: &Skeleton, profiles: &[Profile]) -> Result<Vec<Frame>, TooMany> {
        let n = skeleton.states;
        let special_finals: u64 =
            (skeleton.ordinary..n).filter(|&q| skeleton.fixed_final(q) == Some(true)).map(|q| 1 << q).sum();
        let frame = |finals: u64, related| Frame {
            skeleton: skeleton.clone(),
            finals: finals | special_finals,
            related,
        };
        // The ordinary states but the initial one; point i is state i + 1.
        let points = skeleton.ordinary.saturating_sub(1);
        let mut frames = Vec::new();
        if skeleton.is_ordered() && n > 1 {
            if points > MAX_POSET_POINTS {
                return Err(TooMany);
            }
            for poset in posets::all(points) {
                for low in posets::down_sets(&poset).map(|set| set << 1 | 1) {
                    let finals =
                        if skeleton.finals_rise() { !low & ((1 << skeleton.ordinary) - 1) } else { low };
                    let profile =
                        Profile { initial: finals & 1 == 1, others: (finals >> 1).count_ones() as usize };
                    if profiles.contains(&profile) {
                        frames.push(frame(finals, order(skeleton, &poset, low)));
                    }
                }
            }
            return Ok(frames);
        }
        for profile in profiles {
            let finals = u64::from(profile.initial) | ((1 << profile.others) - 1) << 1;
            let relations = match skeleton.class {
                Class::Free(side) if side.grows_left() => {
                    apart_relations(skeleton, side, finals | special_finals)?
                }
                _ => vec![vec![0; n]],
            };
            frames.extend(relations.into_iter().map(|related| frame(finals, related)));
        }
        Ok(frames)
    }

    /// The DFA whose letters are all the admissible maps.
    pub fn with_every_letter(&self, most: usize) -> Result<Dfa, TooMany> {
        let n = self.skeleton.states;
        let mut maps = Vec::new();
        self.extend(&mut Vec::new(), &mut maps, most * n)?;
        Ok(Dfa::from_fn(n, maps.len() / n, |q, x| maps[x * n + q].into(), |q| self.finals >> q & 1 == 1))
    }

    /// Where a letter may take q, whatever it does elsewhere.
    fn targets(&self, q: usize) -> u64 {
        let (n, related) = (self.skeleton.states, &self.related);
        match (self.skeleton.fixed_next(q), self.skeleton.class) {
            (Some(target), _) => 1 << target,
            (_, Class::Ideal(Side::AllSided) | Class::Closed(Side::AllSided)) => related[q],
            (_, Class::Free(Side::AllSided)) => {
                related.iter().filter(|row| *row >> q & 1 == 1).fold(related[q], |all, row| all & row)
            }
            (_, Class::Free(side)) if side.grows_left() => related[0],
            _ => u64::MAX >> (64 - n),
        }
    }

    fn extend(&self, map: &mut Vec<u8>, maps: &mut Vec<u8>, room: usize) -> Result<(), TooMany> {
        let q = map.len();
        if q == self.skeleton.states {
            maps.extend(&*map);
            return if maps.len() > room { Err(TooMany) } else { Ok(()) };
        }
        let related = |p: usize, q: usize| self.related[p] >> q & 1 == 1;
        for r in bits(self.targets(q)) {
            let kept = |(p, &s): (usize, &u8)| {
                (!related(p, q) || related(s.into(), r)) && (!related(q, p) || related(r, s.into()))
            };
            if map.iter().enumerate().all(kept) {
                map.push(r as u8);
                self.extend(map, maps, room)?;
                map.pop();
            }
        }
        Ok(())
    }
}

/// The order on all states. A special state below the top is Σ⁺ or ε, and lies above the `low`
/// states: those on the same side of acceptance as the initial state.
fn order(skeleton: &Skeleton, poset: &[u64], low: u64) -> Vec<u64> {
    let below = |p: usize, q: usize| {
        p == q
            || p == 0
            || skeleton.top() == Some(q)
            || (p < skeleton.ordinary && q >= skeleton.ordinary && low >> p & 1 == 1)
            || (0 < q && q < skeleton.ordinary && poset[q - 1] >> (p - 1) & 1 == 1)
    };
    (0..skeleton.states)
        .map(|p| (0..skeleton.states).filter(|&q| below(p, q)).map(|q| 1 << q).sum())
        .collect()
}

/// Every relation that could be a free language's own, leaving out pairs that end in the initial
/// state: no letter leads there, so nothing needs them.
fn apart_relations(skeleton: &Skeleton, side: Side, finals: u64) -> Result<Vec<Vec<u64>>, TooMany> {
    let (n, is_final) = (skeleton.states, |q: usize| finals >> q & 1 == 1);
    let dead = skeleton.state_of(crate::problem::Special::Empty);
    let (mut fixed, mut open) = (vec![0u64; n], Vec::new());
    for (p, q) in (0..n).flat_map(|p| (1..n).map(move |q| (p, q))) {
        let never = p == q || (is_final(p) && (is_final(q) || side.grows_right()));
        if p == 0 || dead == Some(p) || dead == Some(q) || (side.grows_right() && is_final(q) && !never) {
            fixed[p] |= 1 << q;
        } else if !never && (side != Side::Left || p < q) {
            open.push((p, q));
        }
    }
    if open.len() > MAX_RELATION_BITS {
        return Err(TooMany);
    }
    let relation = |chosen: u64| {
        let mut related = fixed.clone();
        for (p, q) in bits(chosen).map(|i| open[i]) {
            related[p] |= 1 << q;
            // "No common word" goes both ways.
            related[q] |= u64::from(side == Side::Left) << p;
        }
        related
    };
    Ok((0..1 << open.len()).map(relation).collect())
}
