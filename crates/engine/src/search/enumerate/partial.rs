//! One operand's transition table while it is being filled, in any order.
//!
//! Ordinary states are numbered as they first occur, and only a state that has occurred gets its
//! transitions. Beside the table stands the least relation that the choices so far force, and a
//! choice that would make it absurd is refused. `docs/engines.md` argues each rule.

use crate::automata::{Arrows, Dfa, Relation, Side, Special, below, bits};
use crate::problem::Skeleton;

/// A state and a letter.
pub type Entry = (usize, usize);

/// The states that one is related to, and those that are related to it. In an order, those at or
/// above it and those at or below it.
#[derive(Clone, Copy, Default)]
pub struct Links {
    pub to: u64,
    pub from: u64,
}

#[derive(Clone)]
pub struct Partial {
    pub skeleton: Skeleton,
    /// What is not chosen yet means nothing.
    pub dfa: Dfa,
    /// For each letter, the states whose transition is known.
    pub chosen: Vec<u64>,
    /// The final states, once they are chosen.
    pub finals: Option<u64>,
    /// The ordinary states below this have occurred.
    seen: usize,
    /// For each entry, the targets that the class allows and that have not been barred.
    allowed: Vec<u64>,
    /// The relation after each choice so far, one after another.
    links: Vec<Links>,
    /// Where the present relation starts in `links`.
    at: usize,
    /// Each choice, with `seen` before it.
    trail: Vec<(Entry, usize)>,
    pending: Vec<(usize, usize)>,
}

impl Partial {
    pub fn new(skeleton: &Skeleton, letters: usize) -> Partial {
        let (n, ordinary) = (skeleton.states, skeleton.ordinary);
        let dead = skeleton.state_of(Special::Empty);
        let is_related = |p: usize, q: usize| match skeleton.structure.relation {
            Relation::None => p == q,
            Relation::Order { .. } => p == q || p == 0 || skeleton.top() == Some(q),
            Relation::Apart(_) => dead == Some(p) || dead == Some(q) || (p == 0 && q != 0),
        };
        let mut links = vec![Links::default(); n * (ordinary * letters + 1)];
        for (p, q) in (0..n).flat_map(|p| (0..n).map(move |q| (p, q))).filter(|&(p, q)| is_related(p, q)) {
            links[p].to |= 1 << q;
            links[q].from |= 1 << p;
        }
        let allowed = |entry| (0..n).filter(|&r| skeleton.allows(entry / letters, r)).map(|r| 1 << r).sum();
        Partial {
            dfa: skeleton.blank(letters),
            chosen: vec![below(n) & !below(ordinary); letters],
            finals: None,
            seen: ordinary.min(1),
            allowed: (0..ordinary * letters).map(allowed).collect(),
            links,
            at: 0,
            trail: Vec::new(),
            pending: Vec::new(),
            skeleton: skeleton.clone(),
        }
    }

    #[inline]
    pub fn links(&self) -> &[Links] {
        &self.links[self.at..][..self.skeleton.states]
    }

    /// The states that have occurred and lack a transition.
    #[inline]
    pub fn open_rows(&self) -> u64 {
        below(self.seen) & !self.chosen.iter().fold(u64::MAX, |all, some| all & some)
    }

    /// The entries that can be chosen now, row by row.
    pub fn open_entries(&self) -> impl Iterator<Item = Entry> {
        let letters = 0..self.chosen.len();
        bits(self.open_rows())
            .flat_map(move |q| letters.clone().map(move |x| (q, x)))
            .filter(|&(q, x)| self.chosen[x] >> q & 1 == 0)
    }

    /// Where the entry may go in some completion.
    #[inline]
    pub fn possible(&self, (q, x): Entry) -> u64 {
        if self.chosen[x] >> q & 1 == 1 {
            return 1 << self.dfa.next(q, x);
        }
        let (mut targets, links) = (self.allowed[q * self.chosen.len() + x], self.links());
        let strictly = |r: usize, states: u64| states & !(1 << r);
        if self.skeleton.is_ordered() {
            for p in bits((links[q].to | links[q].from) & self.chosen[x]) {
                let r = self.dfa.next(p, x);
                targets &=
                    !strictly(r, if links[q].from >> p & 1 == 1 { links[r].from } else { links[r].to });
            }
        }
        match self.skeleton.structure.arrows {
            Arrows::Rise | Arrows::RiseStrictly => targets & !strictly(q, links[q].from),
            Arrows::Permute => {
                bits(self.chosen[x]).fold(targets, |free, p| free & !(1 << self.dfa.next(p, x)))
            }
            Arrows::Anywhere | Arrows::AvoidStart => targets,
        }
    }

    /// The ordinary states that have not occurred. They are all alike.
    fn unseen(&self) -> u64 {
        below(self.skeleton.ordinary) & !below(self.seen)
    }

    /// The targets to try: the first unseen state stands for all.
    #[inline]
    pub fn choices(&self, entry: Entry) -> u64 {
        self.possible(entry) & !(self.unseen() & !(1u64.unbounded_shl(self.seen as u32)))
    }

    /// Takes one of the choices away, and gives what [`Partial::allow`] needs to bring it back.
    pub fn bar(&mut self, (q, x): Entry, target: usize) -> u64 {
        let barred = if self.unseen() >> target & 1 == 1 { self.unseen() } else { 1 << target };
        let allowed = &mut self.allowed[q * self.chosen.len() + x];
        std::mem::replace(allowed, *allowed & !barred)
    }

    pub fn allow(&mut self, (q, x): Entry, targets: u64) {
        self.allowed[q * self.chosen.len() + x] = targets;
    }

    /// False if no member of the class has this choice beside the others. Either way it is undone
    /// by [`Partial::undo`].
    #[inline]
    pub fn choose(&mut self, (q, x): Entry, target: usize) -> bool {
        self.trail.push(((q, x), self.seen));
        self.dfa.set_next(q, x, target);
        self.chosen[x] |= 1 << q;
        self.seen += usize::from(target == self.seen && target < self.skeleton.ordinary);
        let has_links = self.has_links();
        if has_links {
            self.links.copy_within(self.at..self.at + self.skeleton.states, self.at + self.skeleton.states);
            self.at += self.skeleton.states;
        }
        // With no entry left to choose, an unseen state would stay unreachable.
        (self.unseen() == 0 || self.open_rows() != 0) && (!has_links || self.follow((q, x), target))
    }

    #[inline]
    pub fn undo(&mut self) {
        if let Some(((q, x), seen)) = self.trail.pop() {
            self.chosen[x] &= !(1 << q);
            self.seen = seen;
            self.at -= if self.has_links() { self.skeleton.states } else { 0 };
        }
    }

    fn has_links(&self) -> bool {
        self.skeleton.structure.relation != Relation::None || self.skeleton.is_acyclic()
    }

    /// Extends the relation by what the new transition forces.
    fn follow(&mut self, (q, x): Entry, target: usize) -> bool {
        let Partial { skeleton, dfa, chosen, links, at, pending, .. } = self;
        let (links, relation) = (&mut links[*at..][..skeleton.states], skeleton.structure.relation);
        let skips_inside = relation == Relation::Apart(Side::AllSided);
        pending.clear();
        if relation != Relation::None {
            pending.extend(bits(links[q].to & chosen[x]).map(|p| (target, dfa.next(p, x))));
            pending.extend(bits(links[q].from & chosen[x]).map(|p| (dfa.next(p, x), target)));
        }
        if skeleton.is_acyclic() || skips_inside {
            pending.push((q, target));
        }
        if skips_inside {
            pending.extend(bits(links[q].from).map(|p| (p, target)));
        }
        let relate = |links: &mut [Links], pending: &mut Vec<_>, p: usize, r: usize| {
            links[p].to |= 1 << r;
            links[r].from |= 1 << p;
            for y in (0..chosen.len()).filter(|&y| relation != Relation::None && chosen[y] >> r & 1 == 1) {
                pending.extend((chosen[y] >> p & 1 == 1).then(|| (dfa.next(p, y), dfa.next(r, y))));
                pending.extend(skips_inside.then(|| (p, dfa.next(r, y))));
            }
        };
        while let Some((low, high)) = pending.pop() {
            if links[low].to >> high & 1 == 1 {
                continue;
            }
            if let Relation::Apart(side) = relation {
                // A state that accepts something is not apart from itself, nor ε a prefix of nothing.
                if low == high || (side.grows_right() && skeleton.special(low) == Some(Special::EmptyWord)) {
                    return false;
                }
                relate(links, pending, low, high);
                continue;
            }
            // Two states below each other would be equivalent, or on a cycle.
            if links[high].to >> low & 1 == 1 {
                return false;
            }
            let above = links[high].to;
            for p in bits(links[low].from) {
                bits(above & !links[p].to).for_each(|r| relate(links, pending, p, r));
            }
        }
        true
    }

    /// The states that are final in every completion, and those that are in none.
    pub fn sure_finals(&self) -> (u64, u64) {
        let (skeleton, all) = (&self.skeleton, below(self.skeleton.states));
        if let Some(finals) = self.finals {
            return (finals, all & !finals);
        }
        let fixed = |is| {
            (0..skeleton.states).filter(|&q| skeleton.fixed_final(q) == Some(is)).map(|q| 1 << q).sum::<u64>()
        };
        if !skeleton.is_ordered() || skeleton.states == 1 {
            return (fixed(true), fixed(false));
        }
        // Some state is on each side of acceptance, so the least is low and a greatest is high.
        let greatest = self.links().iter().position(|links| links.from == all).map_or(0, |q| 1 << q);
        let (yes, no) = if skeleton.finals_rise() { (greatest, 1) } else { (1, greatest) };
        (fixed(true) | yes, fixed(false) | no)
    }

    /// The set of final states after `previous`, among those that the relation allows and that have
    /// at most `most` ordinary states besides the initial one. This is Ganter's next closure.
    pub fn next_finals(&self, previous: Option<u64>, most: usize) -> Option<u64> {
        let (links, relation) = (self.links(), self.skeleton.structure.relation);
        let (yes, no) = self.sure_finals();
        let close = |set: u64| match relation {
            Relation::Order { finals_rise } => {
                bits(set).fold(set, |all, q| all | if finals_rise { links[q].to } else { links[q].from })
            }
            Relation::None | Relation::Apart(_) => set,
        };
        // A set that fails here has no superset that passes.
        let passes = |set: &u64| {
            let are_apart =
                || matches!(relation, Relation::Apart(_)) && bits(*set).any(|q| links[q].to & set != 0);
            set & no == 0
                && (set & below(self.skeleton.ordinary) & !1).count_ones() as usize <= most
                && !are_apart()
        };
        let Some(previous) = previous else { return Some(close(yes)).filter(passes) };
        bits(below(self.skeleton.states) & !previous & !no).find_map(|q| {
            let later = !below(q + 1);
            Some(close(yes | (previous & later) | 1 << q))
                .filter(|set| set & later == previous & later)
                .filter(passes)
        })
    }

    pub fn set_finals(&mut self, finals: Option<u64>) {
        self.finals = finals;
        if let Some(finals) = finals {
            (0..self.skeleton.states).for_each(|q| self.dfa.set_final(q, finals >> q & 1 == 1));
        }
    }

    /// Compares the table with the one that has letters x − 1 and x swapped, each numbered in the
    /// order in which its rows meet the states. `None` if that takes an entry that is not chosen.
    pub fn against_swapped(&self, x: usize) -> Option<std::cmp::Ordering> {
        let (k, ordinary) = (self.chosen.len(), self.skeleton.ordinary);
        let (mut numbers, mut states, mut seen) = ([[0u8; 64]; 2], [[0u8; 64]; 2], ordinary.min(1));
        let mut row = 0;
        while row < seen {
            for y in 0..k {
                let mut targets = [0; 2];
                for (side, letter) in
                    [y, if y == x { y - 1 } else { y + usize::from(y + 1 == x) }].into_iter().enumerate()
                {
                    let q = usize::from(states[side][row]);
                    let r = (self.chosen[letter] >> q & 1 == 1).then(|| self.dfa.next(q, letter))?;
                    if 0 < r && r < ordinary && numbers[side][r] == 0 {
                        (numbers[side][r], states[side][seen]) = (seen as u8, r as u8);
                    }
                    targets[side] = if r < ordinary { numbers[side][r].into() } else { r };
                }
                if targets[0] != targets[1] {
                    return Some(targets[0].cmp(&targets[1]));
                }
                seen += usize::from(targets[0] == seen && seen < ordinary);
            }
            row += 1;
        }
        Some(std::cmp::Ordering::Equal)
    }
}
