//! One operand's transition table while it is being filled, in any order.
//!
//! Ordinary states are numbered as they first occur as targets, and only a state that has occurred
//! gets its transitions. That loses no operand: every state is reachable, and the states that have
//! not occurred are alike so far, so the first of them stands for all.

use super::relation::{self, Links, Propagation};
use crate::automata::{Arrows, Dfa, below, bits};
use crate::problem::Skeleton;
use crate::search::bitset::{has, set_of};

/// A place in the table: a state and a letter.
pub type Entry = (usize, usize);

#[derive(Clone)]
pub struct Partial {
    pub skeleton: Skeleton,
    /// The table. Its entries and final states mean nothing until they are chosen.
    pub dfa: Dfa,
    /// For each letter, the states whose transition is known.
    pub chosen: Vec<u64>,
    /// The final states, once they are chosen.
    pub finals: Option<u64>,
    /// The ordinary states below this number have occurred.
    seen: usize,
    /// For each entry, the targets that the class allows and that have not been excluded.
    allowed: Vec<u64>,
    /// A stack with the relation after each choice so far.
    links: Vec<Links>,
    /// Where the present relation starts in `links`.
    top: usize,
    /// Each choice so far, with the value that `seen` had before it.
    trail: Vec<(Entry, usize)>,
    /// A buffer for [`Propagation`].
    pending: Vec<(usize, usize)>,
}

impl Partial {
    /// The table in which only the special states have their transitions.
    pub fn new(skeleton: &Skeleton, letters: usize) -> Partial {
        let Skeleton { states, ordinary, .. } = *skeleton;
        let entries = ordinary * letters;
        let mut links = relation::initial(skeleton);
        links.resize(states * (entries + 1), Links::default());
        let allowed = |entry| set_of((0..states).filter(|&target| skeleton.allows(entry / letters, target)));
        Partial {
            dfa: skeleton.blank(letters),
            chosen: vec![below(states) & !below(ordinary); letters],
            finals: None,
            seen: ordinary.min(1),
            allowed: (0..entries).map(allowed).collect(),
            links,
            top: 0,
            trail: Vec::new(),
            pending: Vec::new(),
            skeleton: skeleton.clone(),
        }
    }

    #[inline]
    pub fn letters(&self) -> usize {
        self.chosen.len()
    }

    /// The target of `entry`, if it is known.
    #[inline]
    pub fn target(&self, (q, x): Entry) -> Option<usize> {
        if has(self.chosen[x], q) { Some(self.dfa.next(q, x)) } else { None }
    }

    /// The relation that the choices so far force, state by state.
    #[inline]
    pub fn links(&self) -> &[Links] {
        &self.links[self.top..][..self.skeleton.states]
    }

    /// The states that have occurred and lack a transition.
    #[inline]
    fn open_rows(&self) -> u64 {
        let complete = self.chosen.iter().fold(u64::MAX, |all, known| all & known);
        below(self.seen) & !complete
    }

    /// The entries that can be chosen now, row by row.
    pub fn open_entries(&self) -> impl Iterator<Item = Entry> {
        let letters = 0..self.letters();
        bits(self.open_rows())
            .flat_map(move |q| letters.clone().map(move |x| (q, x)))
            .filter(|&(q, x)| !has(self.chosen[x], q))
    }

    /// A set that has every target which the entry has in some completion.
    #[inline]
    pub fn possible(&self, (q, x): Entry) -> u64 {
        if let Some(target) = self.target((q, x)) {
            return 1 << target;
        }
        let links = self.links();
        let strictly_below = |state: usize| links[state].from & !(1 << state);
        let strictly_above = |state: usize| links[state].to & !(1 << state);
        let mut targets = self.allowed[q * self.letters() + x];
        if self.skeleton.is_ordered() {
            // The letter keeps the order: if p is below q, q cannot go strictly below where p goes.
            for p in bits((links[q].to | links[q].from) & self.chosen[x]) {
                let image = self.dfa.next(p, x);
                targets &= !if has(links[q].from, p) { strictly_below(image) } else { strictly_above(image) };
            }
        }
        match self.skeleton.structure.arrows {
            Arrows::Rise | Arrows::RiseStrictly => targets & !strictly_below(q),
            Arrows::Permute => targets & !set_of(bits(self.chosen[x]).map(|p| self.dfa.next(p, x))),
            Arrows::Anywhere | Arrows::AvoidStart => targets,
        }
    }

    /// The ordinary states that have not occurred.
    fn unseen(&self) -> u64 {
        below(self.skeleton.ordinary) & !below(self.seen)
    }

    /// The targets to try: those that are possible, with the first unseen state for all unseen ones.
    #[inline]
    pub fn choices(&self, entry: Entry) -> u64 {
        let later_unseen = self.unseen() & !1u64.unbounded_shl(self.seen as u32);
        self.possible(entry) & !later_unseen
    }

    /// Takes one of the choices away, and returns what [`Partial::restore`] needs to bring it back.
    /// An unseen target stands for all unseen ones, so they all go.
    pub fn exclude(&mut self, (q, x): Entry, target: usize) -> u64 {
        let excluded = if has(self.unseen(), target) { self.unseen() } else { 1 << target };
        let allowed = &mut self.allowed[q * self.chosen.len() + x];
        std::mem::replace(allowed, *allowed & !excluded)
    }

    pub fn restore(&mut self, (q, x): Entry, allowed: u64) {
        self.allowed[q * self.chosen.len() + x] = allowed;
    }

    /// Sets one entry. Returns false if no minimal member of the class has all the choices so far.
    /// Either way the caller must call [`Partial::undo`].
    #[inline]
    pub fn choose(&mut self, (q, x): Entry, target: usize) -> bool {
        let n = self.skeleton.states;
        self.trail.push(((q, x), self.seen));
        self.dfa.set_next(q, x, target);
        self.chosen[x] |= 1 << q;
        self.seen += usize::from(target == self.seen && target < self.skeleton.ordinary);
        let has_relation = relation::is_tracked(&self.skeleton);
        if has_relation {
            self.links.copy_within(self.top..self.top + n, self.top + n);
            self.top += n;
        }
        // With no entry left to choose, an unseen state would stay unreachable.
        if self.unseen() != 0 && self.open_rows() == 0 {
            return false;
        }
        !has_relation || self.propagate((q, x), target)
    }

    fn propagate(&mut self, (q, x): Entry, target: usize) -> bool {
        let Partial { skeleton, dfa, chosen, links, top, pending, .. } = self;
        let links = &mut links[*top..][..skeleton.states];
        Propagation { skeleton, dfa, chosen, links, pending }.add_transition(q, x, target)
    }

    /// Takes back the last choice.
    #[inline]
    pub fn undo(&mut self) {
        if let Some(((q, x), seen)) = self.trail.pop() {
            self.chosen[x] &= !(1 << q);
            self.seen = seen;
            if relation::is_tracked(&self.skeleton) {
                self.top -= self.skeleton.states;
            }
        }
    }

    /// Chooses the final states, or with `None` opens them again.
    pub fn set_finals(&mut self, finals: Option<u64>) {
        self.finals = finals;
        if let Some(finals) = finals {
            (0..self.skeleton.states).for_each(|q| self.dfa.set_final(q, has(finals, q)));
        }
    }
}
