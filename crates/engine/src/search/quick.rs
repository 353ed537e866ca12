//! Quick tests on operands, for the inner loops. The usual ones allocate nothing.
//!
//! A witness is checked again by the checker, so a test that passes too much does no harm. But
//! enumeration skips what fails them, so the evidence `exhaustion` trusts each "no".

use super::bitset::set_of;
use crate::automata::{Class, Dfa, Rule, Side, below, bits};
use crate::evaluate::{Evaluator, SMALL, rule_counterexample, small_classes};
use crate::problem::Problem;
use crate::support::limits::Limit;

/// The states that some word leads to, in a DFA of at most 64 states.
pub fn reachable(dfa: &Dfa) -> u64 {
    let mut seen = 0;
    let mut frontier = 1 << dfa.initial();
    while frontier != 0 {
        seen |= frontier;
        let successors = bits(frontier).flat_map(|q| (0..dfa.letters()).map(move |x| dfa.next(q, x)));
        frontier = set_of(successors) & !seen;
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

/// The letters that occur in no word of a minimal DFA: those that take every state to ∅.
pub fn idle_letters(dfa: &Dfa) -> u64 {
    let dead = (0..dfa.states()).find(|&q| !dfa.is_final(q) && dfa.is_sink(q));
    set_of((0..dfa.letters()).filter(|&x| (0..dfa.states()).all(|q| Some(dfa.next(q, x)) == dead)))
}

/// Whether a minimal DFA is in `class` or accepts nothing. Its special states must be as its
/// skeleton says. The rules with no quick test here go to the evaluator.
pub fn in_class(class: Class, dfa: &Dfa, evaluator: &Evaluator) -> Result<bool, Limit> {
    let by_structure = class.structure().is_definition;
    for &rule in class.rules() {
        let holds = match rule {
            // For these classes, having the special states is the whole definition.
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
            _ => rule_counterexample(rule, dfa, evaluator)?.is_none(),
        };
        if !holds {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether no word u and longer word w break `rule`, where w is u with letters put in front, or for
/// the all-sided order put in anywhere. The special states take care of letters put at the end.
///
/// It lists the pairs of states that such u and w lead to. For a left ideal, for example, these are
/// (0, δ(q, x)) for all q and x, and their images under every word. No pair may have a final first
/// state and a non-final second one.
fn has_no_bad_pair(rule: Rule, side: Side, dfa: &Dfa) -> bool {
    let n = dfa.states();
    let finals = set_of(dfa.finals());
    let grows_inside = side == Side::AllSided;
    // The states that w must not end in when u ends in p.
    let forbidden = |p: usize| match (rule, dfa.is_final(p)) {
        (Rule::Ideal(_), true) => !finals,
        (Rule::Closed(_), false) | (Rule::Free(Side::Left), true) => finals,
        // Here w may go on at the right, so it must be in the dead state, which is the last.
        (Rule::Free(_), true) => !(1 << (n - 1)),
        _ => 0,
    };
    // Entry p has the second states of the pairs that start with p: those handled, and those found.
    let mut handled = [0u64; SMALL];
    let mut found = [0u64; SMALL];
    dfa.transitions().for_each(|(q, _, r)| found[if grows_inside { q } else { 0 }] |= 1 << r);
    let mut waiting = below(n);
    while waiting != 0 {
        let p = waiting.trailing_zeros() as usize;
        waiting &= waiting - 1;
        let new = std::mem::take(&mut found[p]) & !handled[p];
        if new == 0 {
            continue;
        }
        if new & forbidden(p) != 0 {
            return false;
        }
        handled[p] |= new;
        for x in 0..dfa.letters() {
            let image = set_of(bits(new).map(|q| dfa.next(q, x)));
            let mut add_pairs = |first: usize| {
                found[first] |= image;
                waiting |= u64::from(image & !handled[first] != 0) << first;
            };
            // Both words get the letter x, or only the longer one does.
            add_pairs(dfa.next(p, x));
            if grows_inside {
                add_pairs(p);
            }
        }
    }
    true
}

/// Whether `dfas` are minimal, accept something, and meet the sizes and side conditions of `problem`.
pub fn are_minimal(problem: &Problem, dfas: &[Dfa]) -> bool {
    dfas.iter().zip(problem.operands()).all(|(dfa, wanted)| {
        dfa.letters() > 0
            && dfa.finals().next().is_some()
            && classes(dfa, reachable(dfa)) == wanted.states
            && wanted.conditions.iter().all(|condition| condition.holds(dfa))
    })
}
