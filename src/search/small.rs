//! Quick tests on DFAs of at most 64 states, for the inner loops. They allocate nothing.
//!
//! They only sift candidates: a witness is checked again by the native engine.

use crate::automata::{Class, Dfa, Side, bits};

pub const MAX_STATES: usize = 64;

fn mask(states: impl Iterator<Item = usize>) -> u64 {
    states.fold(0, |mask, q| mask | 1 << q)
}

pub fn reachable(dfa: &Dfa) -> u64 {
    let (mut seen, mut fresh) = (0, 1 << dfa.initial());
    while fresh != 0 {
        seen |= fresh;
        fresh = mask(bits(fresh).flat_map(|q| (0..dfa.letters()).map(move |x| dfa.next(q, x)))) & !seen;
    }
    seen
}

/// The number of inequivalent states among `states`, which must be closed under transitions.
pub fn classes(dfa: &Dfa, states: u64) -> usize {
    let finals = mask(dfa.finals()) & states;
    if finals == 0 || finals == states {
        return 1;
    }
    // As in Hopcroft's algorithm, either half of a split block may serve as the new splitter.
    let mut blocks = [0; MAX_STATES];
    (blocks[0], blocks[1]) = (states & !finals, finals);
    let (mut count, mut served) = (2, 1);
    while served < count && count < states.count_ones() as usize {
        let splitter = blocks[served];
        served += 1;
        for x in 0..dfa.letters() {
            let before =
                (0..dfa.states()).fold(0, |before, q| before | (splitter >> dfa.next(q, x) & 1) << q);
            let unsplit = count;
            for i in 0..unsplit {
                let inside = blocks[i] & before;
                if inside != 0 && inside != blocks[i] {
                    blocks[i] &= !before;
                    blocks[count] = inside;
                    count += 1;
                }
            }
        }
    }
    count
}

/// Whether a DFA that is numbered as its skeleton says, with all states reachable, is in `class`
/// or accepts nothing.
pub fn in_class(class: Class, dfa: &Dfa) -> bool {
    let (Class::Ideal(side) | Class::Free(side) | Class::Closed(side)) = class else { return true };
    if side == Side::Right {
        return true;
    }
    let (n, finals) = (dfa.states(), mask(dfa.finals()));
    // The states that a larger word must not end in, when the smaller one ends in p.
    let forbidden = |p: usize| match (class, dfa.is_final(p)) {
        (Class::Ideal(_), true) => !finals,
        (Class::Closed(_), false) | (Class::Free(Side::Left), true) => finals,
        // The larger word may go on, so it must be in the dead state, which is the last.
        (Class::Free(_), true) => !(1 << (n - 1)),
        _ => 0,
    };
    // `pairs[p]` has q when a word that leads to p lies strictly below one that leads to q.
    let (mut pairs, mut fresh) = ([0u64; MAX_STATES], [0u64; MAX_STATES]);
    dfa.transitions().for_each(|(q, _, r)| fresh[if side == Side::AllSided { q } else { 0 }] |= 1 << r);
    let mut waiting = mask(0..n);
    while waiting != 0 {
        let p = waiting.trailing_zeros() as usize;
        waiting &= waiting - 1;
        let new = std::mem::take(&mut fresh[p]) & !pairs[p];
        if new & forbidden(p) != 0 {
            return false;
        }
        pairs[p] |= new;
        for x in (0..dfa.letters()).filter(|_| new != 0) {
            let image = mask(bits(new).map(|q| dfa.next(q, x)));
            for source in [dfa.next(p, x), p].into_iter().take(if side == Side::AllSided { 2 } else { 1 }) {
                fresh[source] |= image;
                waiting |= u64::from(image & !pairs[source] != 0) << source;
            }
        }
    }
    true
}
