//! The bound on κ of a reversal, for a partial table.
//!
//! A state of the reversal is the set of the operand's states that accept some word. Such a set
//! *respects* the relation forced so far: it is closed upwards in an ordered class, and has no two
//! states that are apart in a free one. A closed language is counted through its complement, which is
//! an ideal with a reversal of the same size.
//!
//! Every set but the first is the preimage of a respecting set under a letter. So it also meets the
//! *demands* of that letter's known transitions: states with one target are in it together, and states
//! with related targets are related in it. Hence κ is at most 1 plus the number of sets that pass for
//! some letter. Likewise it is at most 1 + k plus the number that pass for some word of two letters.
//!
//! For example, take a regular language with 4 states, in which a merges states 0 and 1, and b merges
//! 2 and 3. Then 8 sets pass for each letter, and 4 for both, so κ ≤ 1 + 12 however the table goes on.
//!
//! A *family* of sets is a bit vector with one bit for each set, and is handled in blocks.

use super::partial::Partial;
use super::scc::{Roles, SccReachability};
use crate::automata::{Relation, Special, below};
use crate::problem::Skeleton;
use crate::search::bitset::BitSet;
use crate::search::work::Work;

/// A family has a bit for each set of at most this many states.
const MAX_FREE: usize = 14;
/// The sets of a family are taken this many words at a time, which vector instructions do at once.
const LANES: usize = 8;
type Block = [u64; LANES];

/// Words of two letters are tried over at most this many letters.
const DEEP_LETTERS: usize = 3;
/// Stands for a target that is not chosen yet. No operand here has so many states.
const UNKNOWN: u8 = 31;

/// Where a word takes each free state.
type Word = [u8; 16];
/// An entry for each state, and for `UNKNOWN`.
type ByState<T> = [T; 32];

/// The work of a bound beside that for each word, and of listing candidates: a fixed part and one for each edge.
const BOUND_WORK: usize = 40;
const LISTING_WORK: usize = 100;
const EDGE_WORK: usize = 12;

/// What is known of the operand.
struct Known {
    /// For each letter, the target of each state.
    next: Vec<ByState<u8>>,
    /// For each state, those that a respecting set has if it has that state.
    with: ByState<u32>,
    /// In a free class: for each state, those that such a set lacks.
    apart: Option<ByState<u32>>,
}

/// What is true of every preimage of a respecting set under one word. Bit p stands for the p-th free state.
#[derive(Clone, Copy, Default)]
struct Demands {
    /// For each state, those that the preimage has if it has that state, and those that it then lacks.
    with: [u32; 16],
    apart: [u32; 16],
    /// The states that the preimage has in any case, and those that it lacks.
    present: u32,
    absent: u32,
}

/// The two kinds of look-up in the tables of a block: the sets with all of some states, or with none.
const WITH_ALL: usize = 0;
const WITH_NONE: usize = 1;

pub struct Preimages {
    roles: Roles,
    known: Known,
    /// Four tables for each block: one of each kind of look-up for the lower half of the free states,
    /// and one for the upper half.
    tables: Vec<Block>,
    /// A buffer for the demands of the words that are tried.
    demands: Vec<Demands>,
    /// The family of the sets that respect the relation, as of the last call.
    respecting: Vec<Block>,
    /// For each block and letter, the respecting sets that meet the letter's demands.
    passing: Vec<[Block; DEEP_LETTERS]>,
    pub reachability: SccReachability,
    pub work: Work,
}

#[inline(always)]
fn both(a: Block, b: Block) -> Block {
    std::array::from_fn(|lane| a[lane] & b[lane])
}

#[inline(always)]
fn either(a: Block, b: Block) -> Block {
    std::array::from_fn(|lane| a[lane] | b[lane])
}

/// For each free state p, the free states q such that `word` takes p and q to a pair in `relation`.
/// `targets` has the target of each q as a one-bit set. An unknown target is related to nothing.
/// The loops have no branch and no closure, so that they become vector instructions.
#[inline(always)]
fn related(word: &Word, targets: &[u32], relation: &ByState<u32>) -> [u32; 16] {
    let mut of_target = [0u32; 16];
    let mut rows = [0u32; 16];
    for p in 0..16 {
        of_target[p] = relation[usize::from(word[p] & UNKNOWN)];
    }
    for (q, &target) in targets.iter().enumerate() {
        for p in 0..16 {
            rows[p] |= u32::from(of_target[p] & target != 0) << q;
        }
    }
    rows
}

impl Known {
    /// The map of `word` followed by `letter`.
    #[inline(always)]
    fn then(&self, word: &Word, letter: usize) -> Word {
        let next = &self.next[letter];
        let mut longer = *word;
        for q in &mut longer {
            *q = next[usize::from(*q & UNKNOWN)];
        }
        longer
    }

    /// The demands on the preimages under `word`.
    #[inline(always)]
    fn pull_back(&self, word: &Word, roles: &Roles) -> Demands {
        let mut targets = [0u32; 16];
        for p in 0..16 {
            targets[p] = 1 << (word[p] & UNKNOWN);
        }
        let mut present = 0;
        let mut absent = 0;
        for p in 0..16 {
            present |= u32::from(targets[p] & roles.always as u32 != 0) << p;
            absent |= u32::from(targets[p] & roles.never as u32 != 0) << p;
        }
        let targets = &targets[..roles.free.len()];
        let apart = if let Some(apart) = &self.apart { related(word, targets, apart) } else { [0; 16] };
        Demands { with: related(word, targets, &self.with), apart, present, absent }
    }

    /// The sets of `family` that meet `demands`. `tables` are those of its block.
    #[inline(always)]
    fn restricted(&self, family: Block, demands: &Demands, tables: &[Block], free: usize) -> Block {
        let half = free.div_ceil(2);
        let look_up = |kind: usize, states: u32| {
            let lower_half = states as usize & ((1 << half) - 1);
            let upper_half = states as usize >> half;
            both(tables[(2 * kind) << half | lower_half], tables[(2 * kind + 1) << half | upper_half])
        };
        let mut family =
            both(family, both(look_up(WITH_ALL, demands.present), look_up(WITH_NONE, demands.absent)));
        for p in 0..free {
            // A set passes if it lacks p, or if it has and lacks what p demands.
            let mut consistent = look_up(WITH_ALL, demands.with[p]);
            if self.apart.is_some() {
                consistent = both(consistent, look_up(WITH_NONE, demands.apart[p]));
            }
            family = both(family, either(look_up(WITH_NONE, 1 << p), consistent));
        }
        family
    }
}

/// The bound by single letters, or if that does not fall below `cutoff`, the lesser of it and the bound
/// by words of two letters. It is one function, so that all of it is compiled for each processor.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+avx512vpopcntdq+popcnt",
    "x86_64+avx2+popcnt",
    "x86_64+popcnt"
))]
fn count_passing_sets(this: &mut Preimages, cutoff: usize) -> usize {
    let Preimages { roles, known, tables, demands, respecting, passing, .. } = this;
    let k = known.next.len();
    let free = roles.free.len();
    let blocks = tables.chunks_exact(tables.len() / respecting.len());
    // The set with the initial state is counted by itself, if that state is not free.
    let outside_families = roles.free.start;

    // The demands of the empty word are the relation itself. Those of the letters follow.
    let stay: Word = std::array::from_fn(|p| if p < free { (roles.free.start + p) as u8 } else { UNKNOWN });
    demands.clear();
    demands.push(known.pull_back(&stay, roles));
    for x in 0..k {
        demands.push(known.pull_back(&known.then(&stay, x), roles));
    }
    // The set of the final states need not be a preimage.
    let mut by_one = outside_families + 1;
    for (block, tables) in blocks.clone().enumerate() {
        respecting[block] = known.restricted([u64::MAX; LANES], &demands[0], tables, free);
        let mut union = [0; LANES];
        for x in 0..k {
            let family = known.restricted(respecting[block], &demands[1 + x], tables, free);
            // Past DEEP_LETTERS the index wraps. That is harmless, as the two-letter bound is then skipped.
            passing[block][x % DEEP_LETTERS] = family;
            union = either(union, family);
        }
        by_one += union.size();
    }
    if by_one < cutoff || k > DEEP_LETTERS {
        return by_one;
    }

    demands.clear();
    for x in 0..k {
        let halfway = known.then(&stay, x);
        for y in 0..k {
            demands.push(known.pull_back(&known.then(&halfway, y), roles));
        }
    }
    // The set of the final states and its k preimages need not be preimages under two letters.
    let mut by_two = outside_families + 1 + k;
    for (block, tables) in blocks.enumerate() {
        let mut union = [0; LANES];
        for (x, of_letter) in demands.chunks_exact(k).enumerate() {
            // A preimage under xy is one under x, so the demands of x hold even where y is not known.
            for demands in of_letter {
                union = either(union, known.restricted(passing[block][x], demands, tables, free));
            }
        }
        by_two += union.size();
    }
    by_one.min(by_two)
}

/// The four tables of one block of the sets of `free` states.
fn tables(block: usize, free: usize) -> Vec<Block> {
    let family = |member: &dyn Fn(usize) -> bool| -> Block {
        let has = |set: usize| set < 1 << free && member(set);
        let word = |first: usize| (0..64).filter(|bit| has(first + bit)).map(|bit| 1 << bit).sum();
        std::array::from_fn(|lane| word((block * LANES + lane) * 64))
    };
    let half = free.div_ceil(2);
    let mut all = Vec::new();
    // The order is that of the look-ups: `WITH_ALL` for each half, and then `WITH_NONE`.
    for (value, first) in [(1, 0), (1, half), (0, 0), (0, half)] {
        let start = all.len();
        all.push(family(&|_| true));
        for state in first..first + half {
            let column = family(&|set| set >> state & 1 == value);
            (start..all.len()).for_each(|without| all.push(both(all[without], column)));
        }
    }
    all
}

impl Preimages {
    /// It is `None` where the bound does not apply.
    pub fn new(skeleton: &Skeleton, letters: usize) -> Option<Preimages> {
        let free = usize::from(skeleton.structure.relation != Relation::None)..skeleton.ordinary;
        // In the smallest free languages the initial state can be final.
        if skeleton.states < 4 || free.is_empty() || free.len() > MAX_FREE {
            return None;
        }
        let is_closed = skeleton.is_ordered() && !skeleton.finals_rise();
        // The accepting or the rejecting sink of the language that is counted.
        let sinks = |is_final: bool| {
            let sink = if is_final != is_closed { Special::SigmaStar } else { Special::Empty };
            skeleton.state_of(sink).map_or(0, |q| 1 << q)
        };
        // A side condition may ask for a sink that no member of the class has: ∅ in an ideal, or Σ* in a
        // free language. A preimage of a respecting set then need not respect the relation.
        let is_contradicted = match skeleton.structure.relation {
            Relation::None => false,
            Relation::Order { .. } => sinks(false) != 0,
            Relation::Apart(_) => sinks(true) != 0,
        };
        if is_contradicted {
            return None;
        }
        let blocks = (1usize << free.len()).div_ceil(64 * LANES);
        Some(Preimages {
            known: Known {
                next: vec![[UNKNOWN; 32]; letters],
                with: std::array::from_fn(|q| u32::from(q < skeleton.states) << q),
                apart: matches!(skeleton.structure.relation, Relation::Apart(_)).then_some([0; 32]),
            },
            tables: (0..blocks).flat_map(|block| tables(block, free.len())).collect(),
            demands: Vec::new(),
            respecting: vec![[0; LANES]; blocks],
            passing: vec![[[0; LANES]; DEEP_LETTERS]; blocks],
            reachability: SccReachability::default(),
            work: 0,
            roles: Roles { never: sinks(false) | below(free.start), always: sinks(true), free },
        })
    }

    /// An upper bound on κ of the reversal of every completion, or `None` if it is below `cutoff`.
    pub fn bound(&mut self, partial: &Partial, cutoff: usize) -> Option<usize> {
        let known = &mut self.known;
        let n = partial.skeleton.states;
        for (x, next) in known.next.iter_mut().enumerate() {
            for q in 0..n {
                next[q] = partial.target((q, x)).map_or(UNKNOWN, |target| target as u8);
            }
        }
        let relation = match &mut known.apart {
            Some(apart) => &mut apart[..],
            None if partial.skeleton.is_ordered() => &mut known.with[..],
            None => &mut [],
        };
        for (row, links) in relation.iter_mut().zip(partial.links()) {
            *row = links.to as u32;
        }
        let words = 1 + known.next.len() * if known.next.len() > DEEP_LETTERS { 1 } else { known.next.len() };
        self.work += (BOUND_WORK + words * n * (2 + self.respecting.len())) as Work;
        let bound = count_passing_sets(self, cutoff);
        (bound >= cutoff).then_some(bound)
    }

    /// For a complete table, lists in `reachability` the sets of final states that may reach `cutoff`.
    /// Returns false if it cannot, and then every set must be tried.
    pub fn list_candidates(&mut self, partial: &Partial, cutoff: usize) -> bool {
        let skeleton = &partial.skeleton;
        let Roles { free, never, always } = &self.roles;
        let specials_are_sinks = (never | always | below(skeleton.ordinary)) == below(skeleton.states);
        if skeleton.fixed_final(free.start).is_some() || !specials_are_sinks {
            return false;
        }
        // This also brings `respecting` up to date.
        if self.bound(partial, cutoff).is_none() {
            self.reachability.candidates.clear();
            return true;
        }
        let sets = self.respecting.as_flattened();
        let count = sets.size();
        self.work += (LISTING_WORK + EDGE_WORK * self.known.next.len() * count) as Work;
        self.reachability.run(partial, &self.roles, sets.members(), count, cutoff)
    }
}
