//! The textbook NFA of each operation, built into a reused buffer.

use super::{Dfa, Nfa, Side};
use crate::support::limits::{Bytes, Limit};

type Built = Result<(), Limit>;

pub fn reverse(l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    nfa.reset(l.states(), l.letters(), memory)?;
    l.transitions().for_each(|(q, x, r)| nfa.add_transition(r, x, q));
    l.finals().for_each(|q| nfa.add_initial(q));
    nfa.add_final(l.initial());
    Ok(())
}

/// K's states, then L's. Entering a final state of K also starts L.
pub fn product(k: &Dfa, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let m = k.states();
    nfa.reset(m + l.states(), l.letters(), memory)?;
    nfa.add_initial(k.initial());
    if k.is_final(k.initial()) {
        nfa.add_initial(m + l.initial());
    }
    k.transitions().for_each(|(q, x, r)| {
        nfa.add_transition(q, x, r);
        if k.is_final(r) {
            nfa.add_transition(q, x, m + l.initial());
        }
    });
    l.transitions().for_each(|(q, x, r)| nfa.add_transition(m + q, x, m + r));
    l.finals().for_each(|q| nfa.add_final(m + q));
    Ok(())
}

/// Entering a final state also starts L again. One more state accepts the empty word.
pub fn star(l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let empty_word = l.states();
    nfa.reset(l.states() + 1, l.letters(), memory)?;
    nfa.add_initial(l.initial());
    nfa.add_initial(empty_word);
    l.transitions().for_each(|(q, x, r)| {
        nfa.add_transition(q, x, r);
        if l.is_final(r) {
            nfa.add_transition(q, x, l.initial());
        }
    });
    l.finals().chain([empty_word]).for_each(|q| nfa.add_final(q));
    Ok(())
}

/// Pairs of states; each letter goes to one side or the other.
pub fn shuffle(k: &Dfa, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let pair = |p, q| p * l.states() + q;
    nfa.reset(k.states() * l.states(), l.letters(), memory)?;
    nfa.add_initial(pair(k.initial(), l.initial()));
    for p in 0..k.states() {
        l.transitions().for_each(|(q, x, r)| {
            nfa.add_transition(pair(p, q), x, pair(p, r));
            nfa.add_transition(pair(p, q), x, pair(k.next(p, x), q));
        });
    }
    for p in k.finals() {
        l.finals().for_each(|q| nfa.add_final(pair(p, q)));
    }
    Ok(())
}

/// The words that lie above a word of L, or `strictly` above one.
///
/// The NFA reads a word of L and may skip letters: in a state before it, in a state after it, or
/// anywhere. The strict one keeps a second copy of L's states for "has skipped a letter".
pub fn above(side: Side, strictly: bool, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let n = l.states();
    let skipped = if strictly { n } else { 0 };
    let (before, after) = (skipped + n, skipped + n + 1);
    let has_after = matches!(side, Side::Right | Side::TwoSided);
    let states = if side == Side::AllSided { before } else { after + usize::from(has_after) };
    nfa.reset(states, l.letters(), memory)?;
    nfa.add_initial(l.initial());
    l.finals().for_each(|q| nfa.add_final(skipped + q));
    for copy in [0, skipped].into_iter().take(1 + usize::from(strictly)) {
        l.transitions().for_each(|(q, x, r)| {
            nfa.add_transition(copy + q, x, copy + r);
            if side == Side::AllSided {
                nfa.add_transition(copy + q, x, skipped + q);
            } else if has_after && l.is_final(q) {
                nfa.add_transition(copy + q, x, after);
            }
        });
    }
    if matches!(side, Side::Left | Side::TwoSided) {
        nfa.add_initial(before);
        for x in 0..l.letters() {
            nfa.add_transition(before, x, before);
            nfa.add_transition(before, x, skipped + l.initial());
        }
    }
    if has_after {
        nfa.add_final(after);
        (0..l.letters()).for_each(|x| nfa.add_transition(after, x, after));
    }
    Ok(())
}

/// The words that are a word of L with one letter put in where `side` allows.
///
/// The NFA has L's states for before that letter and again for after it, then a state that waits
/// for it at the front and one that has read it at the end.
pub fn one_letter_above(side: Side, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let n = l.states();
    let (front, end) = (2 * n, 2 * n + 1);
    nfa.reset(if side == Side::AllSided { front } else { end + 1 }, l.letters(), memory)?;
    l.finals().for_each(|q| nfa.add_final(n + q));
    l.transitions().for_each(|(q, x, r)| {
        nfa.add_transition(q, x, r);
        nfa.add_transition(n + q, x, n + r);
        if side == Side::AllSided {
            nfa.add_transition(q, x, n + q);
        } else if l.is_final(q) {
            nfa.add_transition(q, x, end);
        }
    });
    if side.grows_right() {
        nfa.add_initial(l.initial());
    }
    if side != Side::AllSided {
        nfa.add_final(end);
        (0..l.letters()).for_each(|x| nfa.add_transition(front, x, n + l.initial()));
        if side.grows_left() {
            nfa.add_initial(front);
        }
    }
    Ok(())
}
