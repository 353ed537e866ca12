//! The least relation on the states that the transitions chosen so far force.
//!
//! In an ordered class it is the order of the quotients, in a free class it is "apart", and in
//! another class without cycles it is reachability. It is contained in the true relation of every
//! completion that is in the class. So if it cannot hold, there is no such completion.
//! `encodings/operands.md` gives the rules of each class.

use crate::automata::{Dfa, Relation, Side, Special, bits};
use crate::problem::Skeleton;
use crate::search::bitset::has;

/// The relation at one state q.
#[derive(Clone, Copy, Default)]
pub struct Links {
    /// The states that q is related to. In an order, those at or above q.
    pub to: u64,
    /// The states that are related to q. In an order, those at or below q.
    pub from: u64,
}

/// Whether the class has a relation to keep track of.
#[inline]
pub fn is_tracked(skeleton: &Skeleton) -> bool {
    skeleton.structure.relation != Relation::None || skeleton.is_acyclic()
}

/// The relation before any transition is chosen.
pub fn initial(skeleton: &Skeleton) -> Vec<Links> {
    let dead = skeleton.state_of(Special::Empty);
    let mut links = vec![Links::default(); skeleton.states];
    for p in 0..skeleton.states {
        for q in 0..skeleton.states {
            let is_related = match skeleton.structure.relation {
                Relation::None => p == q,
                Relation::Order { .. } => p == q || p == 0 || skeleton.top() == Some(q),
                Relation::Apart(_) => dead == Some(p) || dead == Some(q) || (p == 0 && q != 0),
            };
            if is_related {
                links[p].to |= 1 << q;
                links[q].from |= 1 << p;
            }
        }
    }
    links
}

/// Extends a relation by what one new transition forces.
pub struct Propagation<'a> {
    pub skeleton: &'a Skeleton,
    pub dfa: &'a Dfa,
    /// For each letter, the states whose transition is known.
    pub chosen: &'a [u64],
    pub links: &'a mut [Links],
    /// The pairs that must be related and have not been looked at.
    pub pending: &'a mut Vec<(usize, usize)>,
}

impl Propagation<'_> {
    /// Whether every letter must keep the relation. Reachability need not be kept.
    #[inline]
    fn letters_keep_it(&self) -> bool {
        self.skeleton.structure.relation != Relation::None
    }

    /// Whether the class is subword-free. There p apart from q gives p apart from each successor of q.
    #[inline]
    fn skips_letters(&self) -> bool {
        self.skeleton.structure.relation == Relation::Apart(Side::AllSided)
    }

    /// Takes in that letter `x` leads from `q` to `target`. Returns false at a contradiction.
    ///
    /// For example, in a left ideal state 0 is below state 1. If a takes 0 to 2 and 1 to 1, then 2 is
    /// below 1. If b then takes 0 to 1 and 1 to 2, then 1 is below 2 as well, and the two are equivalent.
    #[inline]
    pub fn add_transition(&mut self, q: usize, x: usize, target: usize) -> bool {
        let Links { to, from } = self.links[q];
        let dfa = self.dfa;
        self.pending.clear();
        if self.letters_keep_it() {
            self.pending.extend(bits(to & self.chosen[x]).map(|p| (target, dfa.next(p, x))));
            self.pending.extend(bits(from & self.chosen[x]).map(|p| (dfa.next(p, x), target)));
        }
        if self.skeleton.is_acyclic() || self.skips_letters() {
            self.pending.push((q, target));
        }
        if self.skips_letters() {
            self.pending.extend(bits(from).map(|p| (p, target)));
        }
        while let Some((first, second)) = self.pending.pop() {
            if has(self.links[first].to, second) {
                continue;
            }
            let is_consistent = match self.skeleton.structure.relation {
                Relation::Apart(side) => self.add_apart(first, second, side),
                Relation::Order { .. } | Relation::None => self.add_below(first, second),
            };
            if !is_consistent {
                return false;
            }
        }
        true
    }

    /// Makes `p` apart from `q`. Neither is ∅, whose pairs are all there from the start.
    #[inline]
    fn add_apart(&mut self, p: usize, q: usize, side: Side) -> bool {
        // A state that accepts a word is not apart from itself, and ε is a prefix of every word.
        if p == q || (side.grows_right() && self.skeleton.special(p) == Some(Special::EmptyWord)) {
            return false;
        }
        self.relate(p, q);
        true
    }

    /// Puts `low` below `high`, and closes the order under transitivity.
    #[inline]
    fn add_below(&mut self, low: usize, high: usize) -> bool {
        // Two states that are below each other would be equivalent, or on a cycle.
        let above = self.links[high].to;
        if has(above, low) {
            return false;
        }
        for p in bits(self.links[low].from) {
            for q in bits(above & !self.links[p].to) {
                self.relate(p, q);
            }
        }
        true
    }

    /// Adds one pair, and notes the pairs that the known transitions make of it.
    #[inline]
    fn relate(&mut self, p: usize, q: usize) {
        self.links[p].to |= 1 << q;
        self.links[q].from |= 1 << p;
        if !self.letters_keep_it() {
            return;
        }
        for (x, &known) in self.chosen.iter().enumerate() {
            if has(known, q) {
                if has(known, p) {
                    self.pending.push((self.dfa.next(p, x), self.dfa.next(q, x)));
                }
                if self.skips_letters() {
                    self.pending.push((p, self.dfa.next(q, x)));
                }
            }
        }
    }
}
