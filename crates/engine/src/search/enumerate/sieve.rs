//! The reversals of one whole table for all its final states at once.
//!
//! The subset automata differ only in the set at which they start. So the sets that each reaches
//! are found in one pass, by Tarjan's strong components with a vector of bits for each set.

use super::partial::Partial;
use super::preimages::Roles;
use crate::automata::{Relation, below};

/// The vectors take the square of this.
const MAX_SETS: usize = 4096;
const UNVISITED: u32 = u32::MAX;

#[derive(Default)]
pub struct Sieve {
    /// The sets of final states that passed.
    pub hopeful: Vec<u64>,
    /// For each letter, the preimages of the lower and of the upper halves of the sets.
    preimages: Vec<u32>,
    half: usize,
    /// 1 if the sets leave out the initial state, and otherwise 0.
    first: usize,
    /// For each set, its number in the order of the visits.
    numbers: Vec<u32>,
    /// By number: the numbers that a set leads to, and whether that is complete.
    reached: Vec<u64>,
    is_complete: Vec<bool>,
    words: usize,
    /// The sets whose components are not complete.
    stack: Vec<usize>,
    /// A set passes if it leads to so many.
    enough: usize,
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512vpopcntdq+popcnt", "x86_64+popcnt"))]
fn size(vector: &[u64]) -> usize {
    vector.iter().map(|word| word.count_ones() as usize).sum()
}

impl Sieve {
    /// `sets` are the `count` that respect the relation. False if they are too many.
    pub fn run(
        &mut self,
        partial: &Partial,
        roles: &Roles,
        (sets, count): (impl Iterator<Item = usize>, usize),
        need: usize,
    ) -> bool {
        if count > MAX_SETS {
            return false;
        }
        let skeleton = &partial.skeleton;
        self.tabulate(partial, roles);
        // The one set that has the initial state is left out. It leads to itself in an ordered class,
        // and to the empty set in a free one.
        let left_out = self.first + usize::from(matches!(skeleton.structure.relation, Relation::Apart(_)));
        (self.enough, self.words) = (need.saturating_sub(left_out), count.div_ceil(64));
        self.numbers.clear();
        self.numbers.resize(1 << roles.free.len(), UNVISITED);
        self.reached.clear();
        self.reached.resize(count * self.words, 0);
        self.is_complete.clear();
        self.hopeful.clear();
        for set in sets {
            if self.numbers[set] == UNVISITED {
                self.visit(set);
            }
        }
        let flipped =
            if skeleton.is_ordered() && !skeleton.finals_rise() { below(skeleton.states) } else { 0 };
        self.hopeful.iter_mut().for_each(|set| *set = (*set << self.first | roles.always) ^ flipped);
        true
    }

    /// The preimage of a set is the union of those of its two halves.
    fn tabulate(&mut self, Partial { dfa, skeleton, .. }: &Partial, roles: &Roles) {
        (self.half, self.first) = (roles.free.len().div_ceil(2), roles.free.start);
        self.preimages.resize(dfa.letters() << (self.half + 1), 0);
        for (x, tables) in self.preimages.chunks_exact_mut(2 << self.half).enumerate() {
            let (mut sources, mut always) = ([0u32; 32], 0);
            for p in 0..skeleton.ordinary {
                let target = dfa.next(p, x);
                sources[target] |= u32::from(target < skeleton.ordinary) << p;
                always |= (roles.always as u32 >> target & 1) << p;
            }
            let halves = tables.chunks_exact_mut(1 << self.half).zip(sources[self.first..].chunks(self.half));
            for (table, sources) in halves {
                table[0] = always;
                for (bit, more) in sources.iter().enumerate() {
                    let (done, rest) = table.split_at_mut(1 << bit);
                    rest.iter_mut().zip(done).for_each(|(with, without)| *with = *without | more);
                }
            }
        }
    }

    /// Returns the least number on the stack that the set leads to.
    fn visit(&mut self, set: usize) -> usize {
        let (own, words, half) = (self.is_complete.len(), self.words, self.half);
        self.numbers[set] = own as u32;
        self.is_complete.push(false);
        self.reached[own * words + own / 64] = 1 << (own % 64);
        let (below_it, mut least) = (self.stack.len(), own);
        self.stack.push(set);
        for start in (0..self.preimages.len() >> (half + 1)).map(|x| x << (half + 1)) {
            let halves = [set & ((1 << half) - 1), 1 << half | set >> half];
            let preimage = (self.preimages[start + halves[0]] | self.preimages[start + halves[1]]) as usize;
            if preimage & self.first != 0 {
                continue;
            }
            let next = preimage >> self.first;
            if self.numbers[next] == UNVISITED {
                least = least.min(self.visit(next));
            }
            let its = self.numbers[next] as usize;
            least = if self.is_complete[its] { least } else { least.min(its) };
            // Only sets that have a number can be in a vector yet.
            let used = self.is_complete.len().div_ceil(64);
            if let Ok([row, more]) =
                self.reached.get_disjoint_mut([own, its].map(|at| at * words..at * words + used))
            {
                row.iter_mut().zip(more).for_each(|(word, more)| *word |= *more);
            }
        }
        if least == own {
            let row = own * words..(own + 1) * words;
            let size = size(&self.reached[row.clone()]);
            for member in self.stack.drain(below_it..) {
                let number = self.numbers[member] as usize;
                if number != own {
                    self.reached.copy_within(row.clone(), number * words);
                }
                self.is_complete[number] = true;
                self.hopeful.extend((size >= self.enough).then_some(member as u64));
            }
        }
        least
    }
}
