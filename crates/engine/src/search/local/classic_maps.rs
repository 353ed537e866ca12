//! The letters that classical witnesses are made of.
//!
//! States are chosen relative to the first and the last one. So the same random numbers give the same
//! pattern at every size.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::automata::Dfa;
use crate::problem::Skeleton;
use crate::search::frames::Random;

/// A state below `count`, which is one of the first three, the last two or the middle one.
fn corner(count: usize, rng: &mut Random) -> usize {
    match rng.random_range(0..8) {
        0 | 1 => 0,
        2 => 1.min(count - 1),
        3 => 2.min(count - 1),
        4 => count.saturating_sub(2),
        5 | 6 => count - 1,
        _ => count / 2,
    }
}

#[derive(Clone, Copy)]
enum Map {
    /// A cycle through nearly all ordinary states.
    Cycle,
    /// The same, but its last state goes anywhere.
    Shift,
    Transposition,
    /// One state goes to another, and the rest stay.
    Merge,
    Constant,
    Identity,
}

/// The maps that a step chooses from. The cycle and the transposition win most often.
const MAPS: [Map; 9] = {
    use Map::*;
    [Cycle, Cycle, Cycle, Shift, Transposition, Transposition, Merge, Constant, Identity]
};

/// Makes letter `x` a random map of the kind `map` on the ordinary states, of which there must be one.
fn set_letter(dfa: &mut Dfa, skeleton: &Skeleton, x: usize, map: Map, rng: &mut Random) {
    let ordinary = skeleton.ordinary;
    // If no transition may enter the initial state, the map acts on the others.
    let start_is_apart = ordinary > 1 && !skeleton.allows(1, 0);
    let lowest = usize::from(start_is_apart);
    let p = lowest + corner(ordinary - lowest, rng);
    let q = if rng.random() {
        lowest + (p - lowest + 1) % (ordinary - lowest)
    } else {
        lowest + corner(ordinary - lowest, rng)
    };
    let target = if rng.random() { lowest + corner(skeleton.states - lowest, rng) } else { q };
    let first = (lowest + usize::from(rng.random_bool(0.25))).min(ordinary - 1);
    let last = (ordinary - 1).saturating_sub(usize::from(rng.random_bool(0.2))).max(first);
    for state in lowest..ordinary {
        let next = match map {
            Map::Cycle | Map::Shift if (first..last).contains(&state) => state + 1,
            Map::Cycle if state == last => first,
            Map::Shift if state == last => target,
            Map::Transposition if state == p => q,
            Map::Transposition if state == q => p,
            Map::Merge if state == p => target,
            Map::Constant => target,
            _ => state,
        };
        dfa.set_next(state, x, next);
    }
    if start_is_apart {
        dfa.set_next(0, x, 1 + corner(skeleton.states - 1, rng));
    }
}

/// Changes the final states, unless the class fixes them.
fn change_finals(dfa: &mut Dfa, skeleton: &Skeleton, rng: &mut Random) {
    let p = corner(skeleton.ordinary, rng);
    if skeleton.fixed_final(p).is_none() {
        match rng.random_range(0..5) {
            0 | 1 => (0..skeleton.ordinary).for_each(|state| dfa.set_final(state, state == p)),
            2 => (0..skeleton.ordinary).for_each(|state| dfa.set_final(state, state != p)),
            _ => dfa.set_final(p, !dfa.is_final(p)),
        }
    }
}

/// Gives `dfa` a cycle, a transposition, a merge and then random classical letters, in a random order.
pub fn make_universal(dfa: &mut Dfa, skeleton: &Skeleton, rng: &mut Random) {
    if skeleton.ordinary == 0 {
        return;
    }
    let mut letters: Vec<usize> = (0..dfa.letters()).collect();
    letters.shuffle(rng);
    for (index, x) in letters.into_iter().enumerate() {
        let usual = [Map::Cycle, Map::Transposition, Map::Merge].get(index).copied();
        let map = usual.unwrap_or_else(|| MAPS[rng.random_range(0..MAPS.len())]);
        set_letter(dfa, skeleton, x, map, rng);
    }
    change_finals(dfa, skeleton, rng);
}

/// One step: new final states, one new transition between corners, or one new letter.
pub fn change(dfa: &mut Dfa, skeleton: &Skeleton, rng: &mut Random) {
    if skeleton.ordinary == 0 {
        return;
    }
    let x = rng.random_range(0..dfa.letters());
    match rng.random_range(0..10) {
        0 | 1 if skeleton.fixed_final(0).is_none() => change_finals(dfa, skeleton, rng),
        2 | 3 => dfa.set_next(corner(skeleton.ordinary, rng), x, corner(skeleton.states, rng)),
        _ => set_letter(dfa, skeleton, x, MAPS[rng.random_range(0..MAPS.len())], rng),
    }
}
