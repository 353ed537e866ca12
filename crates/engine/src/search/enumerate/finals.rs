//! The sets of final states that a table and its class allow.

use super::partial::Partial;
use crate::automata::{Relation, below, bits};
use crate::search::bitset::set_of;

/// The states whose acceptance is the same in every completion of a table.
#[derive(Clone, Copy, Default)]
pub struct KnownFinals {
    pub accepting: u64,
    pub rejecting: u64,
}

impl KnownFinals {
    pub fn of(partial: &Partial) -> KnownFinals {
        let skeleton = &partial.skeleton;
        let all = below(skeleton.states);
        if let Some(finals) = partial.finals {
            return KnownFinals { accepting: finals, rejecting: all & !finals };
        }
        let fixed =
            |is_final| set_of((0..skeleton.states).filter(|&q| skeleton.fixed_final(q) == Some(is_final)));
        let mut known = KnownFinals { accepting: fixed(true), rejecting: fixed(false) };
        if skeleton.is_ordered() && skeleton.states > 1 {
            // Some state accepts and some state rejects, so the least state and a greatest one differ.
            let least = 1;
            let greatest = partial.links().iter().position(|links| links.from == all).map_or(0, |q| 1 << q);
            known.accepting |= if skeleton.finals_rise() { greatest } else { least };
            known.rejecting |= if skeleton.finals_rise() { least } else { greatest };
        }
        known
    }
}

/// The set of final states that follows `previous`, or with `None` the first. Repeated calls list
/// each set that the relation allows and that has at most `most` ordinary states besides state 0.
///
/// This is Ganter's NextClosure, which lists the closed sets in the order of their numbers. The next
/// set adds the lowest state q that it can, keeps the states above q as they are, and has below q
/// only what closing demands. For the order 0 < 1 < 2 of an ideal it gives {2}, and then {1, 2}.
pub fn next_finals(partial: &Partial, previous: Option<u64>, most: usize) -> Option<u64> {
    let known = KnownFinals::of(partial);
    // If a set fails this test, so do all its supersets. So skipping it loses no set that passes.
    let is_allowed = |set: u64| {
        let others = set & below(partial.skeleton.ordinary) & !1;
        set & known.rejecting == 0 && others.count_ones() as usize <= most && !has_states_apart(partial, set)
    };
    let Some(previous) = previous else {
        let first = closure(partial, known.accepting);
        return is_allowed(first).then_some(first);
    };
    for q in bits(below(partial.skeleton.states) & !previous & !known.rejecting) {
        let above_q = !below(q + 1);
        let candidate = closure(partial, known.accepting | (previous & above_q) | 1 << q);
        if candidate & above_q == previous & above_q && is_allowed(candidate) {
            return Some(candidate);
        }
    }
    None
}

/// `set` with the states that must be final if its members are: in an ideal those above a member,
/// and in a closed language those below one.
#[inline]
fn closure(partial: &Partial, set: u64) -> u64 {
    let Relation::Order { finals_rise } = partial.skeleton.structure.relation else { return set };
    let links = partial.links();
    bits(set).fold(set, |closed, q| closed | if finals_rise { links[q].to } else { links[q].from })
}

/// Whether two states of `set` are apart. They cannot both be final, or both would accept ε.
#[inline]
fn has_states_apart(partial: &Partial, set: u64) -> bool {
    matches!(partial.skeleton.structure.relation, Relation::Apart(_))
        && bits(set).any(|q| partial.links()[q].to & set != 0)
}
