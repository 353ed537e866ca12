//! The bound for a reversal. A family of sets is a vector of bits, one for each set.
//!
//! A reached set is the states that accept some word, so it respects the relation forced so far.
//! All but the first few are preimages of such sets under a word of a given length, and so respect
//! what that word's known transitions pull back. In a closed language the complements are counted,
//! which are closed upwards too.

use super::partial::Partial;
use super::sieve::Sieve;
use crate::automata::{Relation, Special, below, bits};
use crate::problem::Skeleton;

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

/// Which states of the operand vary in a set, and which do not.
#[derive(Clone)]
pub struct Roles {
    /// Bit i of a set stands for the i-th of these. In a class with a relation, only one reached set
    /// has the initial state, and is counted apart.
    pub free: std::ops::Range<usize>,
    /// The states that no set has, and those that every set has.
    pub never: u64,
    pub always: u64,
}

/// What is known of the operand. A set that has a state also has those `with` it, and none `apart` from it.
struct Known {
    next: Vec<ByState<u8>>,
    with: ByState<u32>,
    apart: Option<ByState<u32>>,
}

/// What is true of every preimage of a respecting set under one word, in terms of the free states.
#[derive(Clone, Copy, Default)]
struct Demands {
    with: [u32; 16],
    apart: [u32; 16],
    present: u32,
    absent: u32,
}

pub struct Preimages {
    roles: Roles,
    known: Known,
    /// Block by block: the sets that have all of some states, and those that have none of them.
    /// Each comes as two tables, by the lower and by the upper half of the states.
    tables: Vec<Block>,
    demands: Vec<Demands>,
    /// The sets that respect the relation last seen.
    respecting: Vec<Block>,
    /// Those of them that pass for each of the first letters.
    passing: Vec<[Block; DEEP_LETTERS]>,
    pub sieve: Sieve,
    pub work: u64,
}

#[inline(always)]
fn both(a: Block, b: Block) -> Block {
    std::array::from_fn(|lane| a[lane] & b[lane])
}

#[inline(always)]
fn either(a: Block, b: Block) -> Block {
    std::array::from_fn(|lane| a[lane] | b[lane])
}

#[inline(always)]
fn size(block: Block) -> usize {
    block.iter().map(|word| word.count_ones() as usize).sum()
}

/// For each state, those whose targets are in `relation` with its own. The loops have no branch and
/// no closure, so that they are inlined and become vector instructions.
#[inline(always)]
fn related(word: &Word, targets: &[u32], relation: &ByState<u32>) -> [u32; 16] {
    let (mut of_target, mut rows) = ([0u32; 16], [0u32; 16]);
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
    #[inline(always)]
    fn then(&self, word: &Word, letter: usize) -> Word {
        let (next, mut longer) = (&self.next[letter], *word);
        for q in &mut longer {
            *q = next[usize::from(*q & UNKNOWN)];
        }
        longer
    }

    #[inline(always)]
    fn pull_back(&self, word: &Word, roles: &Roles) -> Demands {
        let mut targets = [0u32; 16];
        for p in 0..16 {
            targets[p] = 1 << (word[p] & UNKNOWN);
        }
        let (mut present, mut absent) = (0, 0);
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
            let halves = [states as usize & ((1 << half) - 1), states as usize >> half];
            both(tables[(2 * kind) << half | halves[0]], tables[(2 * kind + 1) << half | halves[1]])
        };
        let mut family = both(family, both(look_up(0, demands.present), look_up(1, demands.absent)));
        for p in 0..free {
            let mut consistent = look_up(0, demands.with[p]);
            if self.apart.is_some() {
                consistent = both(consistent, look_up(1, demands.apart[p]));
            }
            family = both(family, either(look_up(1, 1 << p), consistent));
        }
        family
    }
}

/// The bound by words of one letter, and unless that is below `need` by words of two.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+avx512vpopcntdq+popcnt",
    "x86_64+avx2+popcnt",
    "x86_64+popcnt"
))]
fn measure(this: &mut Preimages, need: usize) -> usize {
    let Preimages { roles, known, tables, demands, respecting, passing, .. } = this;
    let (k, free, blocks) =
        (known.next.len(), roles.free.len(), tables.chunks_exact(tables.len() / respecting.len()));
    let stay: Word = std::array::from_fn(|p| if p < free { (roles.free.start + p) as u8 } else { UNKNOWN });
    demands.clear();
    demands.push(known.pull_back(&stay, roles));
    for x in 0..k {
        demands.push(known.pull_back(&known.then(&stay, x), roles));
    }
    let mut by_one = roles.free.start + 1;
    for (block, tables) in blocks.clone().enumerate() {
        respecting[block] = known.restricted([u64::MAX; LANES], &demands[0], tables, free);
        let mut union = [0; LANES];
        for x in 0..k {
            let family = known.restricted(respecting[block], &demands[1 + x], tables, free);
            (passing[block][x % DEEP_LETTERS], union) = (family, either(union, family));
        }
        by_one += size(union);
    }
    if by_one < need || k > DEEP_LETTERS {
        return by_one;
    }
    demands.clear();
    for x in 0..k {
        let halfway = known.then(&stay, x);
        for y in 0..k {
            demands.push(known.pull_back(&known.then(&halfway, y), roles));
        }
    }
    let mut by_two = roles.free.start + 1 + k;
    for (block, tables) in blocks.enumerate() {
        let mut union = [0; LANES];
        for (x, of_letter) in demands.chunks_exact(k).enumerate() {
            // What the first letter pulls back holds too, though the second is not known.
            for demands in of_letter {
                union = either(union, known.restricted(passing[block][x], demands, tables, free));
            }
        }
        by_two += size(union);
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
    let (half, mut all) = (free.div_ceil(2), Vec::new());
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
    pub fn new(skeleton: &Skeleton, letters: usize) -> Option<Preimages> {
        let free = usize::from(skeleton.structure.relation != Relation::None)..skeleton.ordinary;
        // In the smallest free languages the initial state can be final.
        if skeleton.states < 4 || free.is_empty() || free.len() > MAX_FREE {
            return None;
        }
        let falls = skeleton.is_ordered() && !skeleton.finals_rise();
        let sinks = |is_final: bool| {
            let sink = if is_final != falls { Special::SigmaStar } else { Special::Empty };
            skeleton.state_of(sink).map_or(0, |q| 1 << q)
        };
        // Only if the relation cannot contradict a sink is the preimage of a respecting set one again.
        // The class has no member with such a sink.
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
            sieve: Sieve::default(),
            work: 0,
            roles: Roles { never: sinks(false) | below(free.start), always: sinks(true), free },
        })
    }

    /// Whether some completion of `partial` may have a reversal with `need` quotients. If so, a bound.
    pub fn bound(&mut self, partial: &Partial, need: usize) -> Option<usize> {
        let (known, n) = (&mut self.known, partial.skeleton.states);
        for (x, next) in known.next.iter_mut().enumerate() {
            for q in 0..n {
                next[q] =
                    if partial.chosen[x] >> q & 1 == 1 { partial.dfa.next(q, x) as u8 } else { UNKNOWN };
            }
        }
        let related = known.apart.as_mut().or(partial.skeleton.is_ordered().then_some(&mut known.with));
        related.into_iter().flatten().zip(partial.links()).for_each(|(row, links)| *row = links.to as u32);
        let words = 1 + known.next.len() * if known.next.len() > DEEP_LETTERS { 1 } else { known.next.len() };
        self.work += (40 + words * n * (2 + self.respecting.len())) as u64;
        Some(measure(self, need)).filter(|&bound| bound >= need)
    }

    /// For a whole table whose final states are open, leaves in the sieve those that may give `need`
    /// quotients. False if it does not apply.
    pub fn sift(&mut self, partial: &Partial, need: usize) -> bool {
        let (skeleton, Roles { free, never, always }) = (&partial.skeleton, &self.roles);
        let has_only_sinks = (never | always | below(skeleton.ordinary)) == below(skeleton.states);
        if skeleton.fixed_final(free.start).is_some() || !has_only_sinks {
            return false;
        }
        if self.bound(partial, need).is_none() {
            self.sieve.hopeful.clear();
            return true;
        }
        let words = self.respecting.as_flattened().iter().enumerate();
        let sets = words.flat_map(|(word, &some)| bits(some).map(move |bit| 64 * word + bit));
        let count = self.respecting.iter().map(|&block| size(block)).sum();
        self.work += (100 + 12 * self.known.next.len() * count) as u64;
        self.sieve.run(partial, &self.roles, (sets, count), need)
    }
}
