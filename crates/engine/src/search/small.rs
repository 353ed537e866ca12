//! Quick tests on operands, for the inner loops. The usual ones allocate nothing.
//!
//! They only sift candidates: a witness is checked again by the native engine.

use crate::automata::{Class, Dfa, Rule, Side, below, bits};
use crate::evaluate::{Evaluator, SMALL, breach, small_classes};
use crate::problem::Problem;
use crate::support::limits::Limit;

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

/// The number of states that some word leads to, in a DFA of any size.
pub fn reachable_states(dfa: &Dfa) -> usize {
    if dfa.states() <= SMALL { reachable(dfa).count_ones() as usize } else { dfa.breadth_first().len() }
}

/// The number of inequivalent states among `states`, which must be closed under transitions.
pub fn classes(dfa: &Dfa, states: u64) -> usize {
    small_classes(dfa, states).0
}

/// The letters that occur in no word of a minimal DFA.
pub fn idle_letters(dfa: &Dfa) -> u64 {
    let dead = (0..dfa.states()).find(|&q| !dfa.is_final(q) && dfa.is_sink(q));
    mask((0..dfa.letters()).filter(|&x| (0..dfa.states()).all(|q| Some(dfa.next(q, x)) == dead)))
}

/// Whether a minimal DFA that is numbered as its skeleton says is in `class`, or accepts nothing.
/// The rules with no quick test here are left to the checker.
pub fn in_class(class: Class, dfa: &Dfa, evaluator: &Evaluator) -> Result<bool, Limit> {
    let by_structure = class.structure().is_definition;
    for &rule in class.rules() {
        let holds = match rule {
            Rule::Ideal(Side::Right) | Rule::Free(Side::Right) | Rule::Closed(Side::Right)
                if by_structure =>
            {
                true
            }
            Rule::Ideal(side) | Rule::Free(side) | Rule::Closed(side)
                if by_structure && dfa.states() <= SMALL =>
            {
                has_no_bad_pair(rule, side, dfa)
            }
            _ => breach(rule, dfa, evaluator)?.is_none(),
        };
        if !holds {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The special states see to growth at the right, so only growth at the left or inside is left.
fn has_no_bad_pair(rule: Rule, side: Side, dfa: &Dfa) -> bool {
    let (n, finals) = (dfa.states(), mask(dfa.finals()));
    // The states that a larger word must not end in, when the smaller one ends in p.
    let forbidden = |p: usize| match (rule, dfa.is_final(p)) {
        (Rule::Ideal(_), true) => !finals,
        (Rule::Closed(_), false) | (Rule::Free(Side::Left), true) => finals,
        // The larger word may go on, so it must be in the dead state, which is the last.
        (Rule::Free(_), true) => !(1 << (n - 1)),
        _ => 0,
    };
    // `pairs[p]` has q when a word that leads to p lies strictly below one that leads to q.
    let (mut pairs, mut fresh) = ([0u64; SMALL], [0u64; SMALL]);
    dfa.transitions().for_each(|(q, _, r)| fresh[if side == Side::AllSided { q } else { 0 }] |= 1 << r);
    let mut waiting = below(n);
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

/// Whether DFAs that are numbered as their skeletons say are minimal and meet their side conditions.
pub fn are_minimal(problem: &Problem, dfas: &[Dfa]) -> bool {
    dfas.iter().zip(problem.operands()).all(|(dfa, wanted)| {
        dfa.letters() > 0
            && dfa.finals().next().is_some()
            && classes(dfa, reachable(dfa)) == wanted.states
            && wanted.conditions.iter().all(|condition| condition.holds(dfa))
    })
}
