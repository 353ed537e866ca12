//! The size of the reversal of one complete table, for all its choices of final states at once.
//!
//! Take the graph whose vertices are sets of states, with an edge from each set to its preimage under
//! each letter. If F are the final states, the reversal has the sets that F reaches in that graph.
//! The graph does not depend on F. So one pass of Tarjan's algorithm for strongly connected
//! components gives what every set reaches: the members of a component all reach the same sets.
//!
//! A set is stored with one bit for each *free* state; see [`Roles`].

use std::ops::Range;

use super::partial::Partial;
use crate::automata::{Relation, below};
use crate::search::bitset::BitSet;

/// The most sets in the graph. The table of what each reaches has the square of this in bits.
const MAX_SETS: usize = 4096;
const UNVISITED: u32 = u32::MAX;

/// Which states of the operand vary among the sets of its reversal, and which do not.
#[derive(Clone)]
pub struct Roles {
    /// The states that vary. Bit i of a set stands for the i-th of them. In a class with a relation the
    /// initial state is not free: at most one reached set has it, and that one is counted by itself.
    pub free: Range<usize>,
    /// The states that no set has.
    pub never: u64,
    /// The states that every set has.
    pub always: u64,
}

#[derive(Default)]
pub struct SccReachability {
    /// The result: the sets of final states whose reversal may reach the cutoff.
    pub candidates: Vec<u64>,
    /// A set is a candidate if it reaches this many sets of the graph.
    enough: usize,
    preimages: PreimageTables,
    /// For each set, its number in the order of the visits.
    numbers: Vec<u32>,
    /// For each number, a bit set of `words` words with the numbers that it is known to reach.
    reached: Vec<u64>,
    words: usize,
    /// For each number, whether its component is finished, so that its row of `reached` is complete.
    is_finished: Vec<bool>,
    /// Tarjan's stack: the visited sets whose components are not finished.
    stack: Vec<usize>,
}

/// The preimages of the sets. That of a set is the union of those of its lower and its upper half.
#[derive(Default)]
struct PreimageTables {
    /// For each letter a table by the lower half and one by the upper half, each of `1 << half`
    /// entries. An entry has bit q for the ordinary state q.
    entries: Vec<u32>,
    half: usize,
    /// The number of the first free state.
    first_free: usize,
}

impl PreimageTables {
    fn fill(&mut self, Partial { dfa, skeleton, .. }: &Partial, roles: &Roles) {
        self.half = roles.free.len().div_ceil(2);
        self.first_free = roles.free.start;
        self.entries.resize(dfa.letters() << (self.half + 1), 0);
        for (x, tables) in self.entries.chunks_exact_mut(2 << self.half).enumerate() {
            // The states that x takes to each ordinary state, and to a state that every set has.
            let mut sources = [0u32; 32];
            let mut in_every_preimage = 0;
            for p in 0..skeleton.ordinary {
                let target = dfa.next(p, x);
                sources[target] |= u32::from(target < skeleton.ordinary) << p;
                in_every_preimage |= (roles.always as u32 >> target & 1) << p;
            }
            let sources_by_half = sources[self.first_free..].chunks(self.half);
            for (table, sources) in tables.chunks_exact_mut(1 << self.half).zip(sources_by_half) {
                table[0] = in_every_preimage;
                // Each further bit doubles the part of the table that is filled.
                for (bit, more) in sources.iter().enumerate() {
                    let (filled, rest) = table.split_at_mut(1 << bit);
                    rest.iter_mut().zip(filled).for_each(|(with, without)| *with = *without | more);
                }
            }
        }
    }

    #[inline]
    fn letters(&self) -> usize {
        self.entries.len() >> (self.half + 1)
    }

    /// The preimage of `set` under `letter`. It is `None` if that has the initial state though the
    /// initial state is not free: that set is counted by itself, and is no vertex of the graph.
    #[inline]
    fn preimage(&self, set: usize, letter: usize) -> Option<usize> {
        let table_size = 1 << self.half;
        let lower_table = letter << (self.half + 1);
        let upper_table = lower_table + table_size;
        let by_lower_half = self.entries[lower_table + (set & (table_size - 1))];
        let by_upper_half = self.entries[upper_table + (set >> self.half)];
        let states = (by_lower_half | by_upper_half) as usize;
        let has_initial_state = states & 1 == 1;
        if has_initial_state && self.first_free > 0 { None } else { Some(states >> self.first_free) }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512vpopcntdq+popcnt", "x86_64+popcnt"))]
fn size(row: &[u64]) -> usize {
    row.size()
}

impl SccReachability {
    /// Fills `candidates` for the complete table `partial`. `sets` are the `count` sets that respect its
    /// relation, which are closed under preimages. Returns false, and does nothing, if they are too many.
    pub fn run(
        &mut self,
        partial: &Partial,
        roles: &Roles,
        sets: impl Iterator<Item = usize>,
        count: usize,
        cutoff: usize,
    ) -> bool {
        if count > MAX_SETS {
            return false;
        }
        let skeleton = &partial.skeleton;
        self.preimages.fill(partial, roles);
        // The graph lacks the set with the initial state, and so also what only that set leads to. In an
        // ordered class it leads to itself, and in a free class to the empty set.
        let uncounted = match skeleton.structure.relation {
            Relation::None => 0,
            Relation::Order { .. } => 1,
            Relation::Apart(_) => 2,
        };
        self.enough = cutoff.saturating_sub(uncounted);
        self.words = count.div_ceil(64);
        self.numbers.clear();
        self.numbers.resize(1 << roles.free.len(), UNVISITED);
        self.reached.clear();
        self.reached.resize(count * self.words, 0);
        self.is_finished.clear();
        self.candidates.clear();
        for set in sets {
            if self.numbers[set] == UNVISITED {
                self.visit(set);
            }
        }
        // A closed language is counted through its complement, whose final states are the others.
        let is_closed = skeleton.is_ordered() && !skeleton.finals_rise();
        let flipped = if is_closed { below(skeleton.states) } else { 0 };
        for set in &mut self.candidates {
            *set = (*set << roles.free.start | roles.always) ^ flipped;
        }
        true
    }

    /// Visits `set` and all that it reaches. Returns its low link: the least number on the stack that
    /// it reaches by edges of the search tree and at most one more edge.
    ///
    /// # Example
    /// Let A lead to B, and B to A and to C, which leads only to itself. They get the numbers 0, 1 and 2.
    /// C has its own number as its low link, so it is a component by itself, and reaches {2}. B has the
    /// low link 0 and stays on the stack, with the row {0, 1, 2}. A takes over that row, and has its
    /// own number as its low link. So A and B are a component, and each reaches three sets.
    fn visit(&mut self, set: usize) -> usize {
        let own = self.is_finished.len();
        self.numbers[set] = own as u32;
        self.is_finished.push(false);
        self.reached[own * self.words..].insert(own);
        let stack_height = self.stack.len();
        self.stack.push(set);
        let mut low_link = own;
        for letter in 0..self.preimages.letters() {
            let Some(successor) = self.preimages.preimage(set, letter) else { continue };
            if self.numbers[successor] == UNVISITED {
                low_link = low_link.min(self.visit(successor));
            }
            let other = self.numbers[successor] as usize;
            if !self.is_finished[other] {
                low_link = low_link.min(other);
            }
            self.add_row(own, other);
        }
        if low_link == own {
            self.finish_component(own, stack_height);
        }
        low_link
    }

    /// Adds all that number `other` is known to reach to the row of number `own`.
    #[inline]
    fn add_row(&mut self, own: usize, other: usize) {
        // Only the sets that have a number can be in a row yet.
        let words_in_use = self.is_finished.len().div_ceil(64);
        let rows = [own, other].map(|number| number * self.words..number * self.words + words_in_use);
        // The rows overlap only if they are the same, and then there is nothing to add.
        if let Ok([row, more]) = self.reached.get_disjoint_mut(rows) {
            row.union_with(more);
        }
    }

    /// Takes the component of `root` off the stack, where it starts at `stack_height`. Every member was
    /// visited from the root and has passed its row up, so the root's row is complete, and is theirs.
    #[inline]
    fn finish_component(&mut self, root: usize, stack_height: usize) {
        let root_row = root * self.words..(root + 1) * self.words;
        let is_candidate = size(&self.reached[root_row.clone()]) >= self.enough;
        for member in self.stack.drain(stack_height..) {
            let number = self.numbers[member] as usize;
            if number != root {
                self.reached.copy_within(root_row.clone(), number * self.words);
            }
            self.is_finished[number] = true;
            if is_candidate {
                self.candidates.push(member as u64);
            }
        }
    }
}
