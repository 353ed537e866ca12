//! The bound for a reversal. A family of sets is a vector of bits, one for each set.
//!
//! A reached set is the states that accept some word, so it respects the relation forced so far.
//! All but the first few are preimages of such sets under a word of a given length, and so respect
//! what that word's known transitions pull back. In a closed language the complements are counted,
//! which are closed upwards too.

use super::partial::Partial;
use crate::automata::{Relation, Special, below, bits};
use crate::problem::Skeleton;

/// A family has a bit for each set of at most this many states.
const MAX_FREE: usize = 17;
/// The sets of a family are taken this many words at a time, which vector instructions do at once.
const LANES: usize = 8;
type Block = [u64; LANES];

/// Words of two letters are tried over at most this many letters.
const DEEP_LETTERS: usize = 3;
const UNKNOWN: u8 = u8::MAX;

/// "A set has one of these two columns."
type Clause = (u8, u8);

pub struct Preimages {
    /// The states whose membership varies. In a class with a relation, only one reached set has the
    /// initial state, and is counted apart.
    free: std::ops::Range<usize>,
    /// For each state and one more, the sets that lack it and those that have it, block by block.
    /// No set has that last state.
    columns: Vec<Block>,
    /// The sets that there are, where they do not fill a block.
    all: Block,
    /// The states that no set has, and those that every set has.
    never: u64,
    always: u64,
    /// The clauses of the relation, and then those of each word.
    clauses: Vec<Clause>,
    ends: Vec<usize>,
    /// The sets that respect the relation last seen.
    respecting: Vec<Block>,
    tables: Vec<u32>,
    sources: Vec<u32>,
    peeled: Vec<u32>,
    /// The sets of final states that [`Preimages::sift`] leaves.
    pub hopeful: Vec<u64>,
    pub work: u64,
}

fn lacks(state: usize) -> u8 {
    2 * state as u8
}

fn has(state: usize) -> u8 {
    2 * state as u8 + 1
}

/// The sizes of the family of the first `ends[0]` clauses, which is also stored, and of the union
/// of its subfamilies by each further run of clauses.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512vpopcntdq+popcnt",
    "x86_64+avx2+popcnt",
    "x86_64+popcnt"
))]
fn sizes(
    columns: &[Block],
    all: Block,
    clauses: &[Clause],
    ends: &[usize],
    respecting: &mut [Block],
) -> usize {
    let mut total = [0u64; LANES];
    for (columns, stored) in columns.chunks_exact(columns.len() / respecting.len()).zip(respecting) {
        let restricted = |mut family: Block, clauses: &[Clause]| {
            for &(a, b) in clauses {
                let (a, b) = (&columns[usize::from(a)], &columns[usize::from(b)]);
                family = std::array::from_fn(|lane| family[lane] & (a[lane] | b[lane]));
            }
            family
        };
        if ends[0] > 0 {
            *stored = restricted(all, &clauses[..ends[0]]);
        }
        if *stored == [0; LANES] {
            continue;
        }
        let mut union = [0; LANES];
        for run in ends.windows(2) {
            let family = restricted(*stored, &clauses[run[0]..run[1]]);
            union = std::array::from_fn(|lane| union[lane] | family[lane]);
        }
        total = std::array::from_fn(|lane| total[lane] + u64::from(union[lane].count_ones()));
    }
    total.iter().sum::<u64>() as usize
}

impl Preimages {
    pub fn new(skeleton: &Skeleton) -> Option<Preimages> {
        let n = skeleton.states;
        let free = usize::from(skeleton.structure.relation != Relation::None)..skeleton.ordinary;
        // In the smallest free languages the initial state can be final.
        if n < 4 || free.is_empty() || free.len() > MAX_FREE {
            return None;
        }
        let falls = skeleton.is_ordered() && !skeleton.finals_rise();
        let sinks = |is_final: bool| {
            let sink = if is_final != falls { Special::SigmaStar } else { Special::Empty };
            skeleton.state_of(sink).map_or(0, |q| 1 << q)
        };
        let family = |block: usize, member: &dyn Fn(usize) -> bool| -> Block {
            std::array::from_fn(|lane| {
                (0..64).filter(|bit| member((block * LANES + lane) * 64 + bit)).map(|bit| 1 << bit).sum()
            })
        };
        let blocks = (1usize << free.len()).div_ceil(64 * LANES);
        let column =
            |block, q: usize| family(block, &|set| free.contains(&q) && set >> (q - free.start) & 1 == 1);
        let both =
            |block| (0..=n).map(move |q| column(block, q)).flat_map(|sets| [sets.map(|word| !word), sets]);
        Some(Preimages {
            columns: (0..blocks).flat_map(both).collect(),
            all: family(0, &|set| set < 1 << free.len()),
            never: sinks(false) | below(free.start),
            always: sinks(true),
            clauses: Vec::new(),
            ends: Vec::new(),
            respecting: vec![[0; LANES]; blocks],
            tables: Vec::new(),
            sources: Vec::new(),
            peeled: Vec::new(),
            hopeful: Vec::new(),
            work: 0,
            free,
        })
    }

    /// The clauses on the preimage of a respecting set under a word that takes each free state q to
    /// `to[q]`. With `all_of_them` unset, those of the relation itself are left out.
    #[inline]
    fn pull_back(&mut self, partial: &Partial, to: &[u8], all_of_them: bool) {
        let (links, none) = (partial.links(), partial.skeleton.states);
        let (mut known, mut targets) = (0u64, 0u64);
        let mut sources = [0u32; 32];
        for p in self.free.clone().filter(|&p| to[p] != UNKNOWN) {
            if self.never >> to[p] & 1 == 1 {
                self.clauses.push((lacks(p), has(none)));
            } else if self.always >> to[p] & 1 == 1 {
                self.clauses.push((has(p), has(none)));
            } else {
                (known, targets) = (known | 1 << p, targets | 1 << to[p]);
                sources[usize::from(to[p])] |= 1 << p;
            }
        }
        let (is_ordered, is_apart) = (
            partial.skeleton.is_ordered(),
            matches!(partial.skeleton.structure.relation, Relation::Apart(_)),
        );
        for p in bits(known) {
            let target = usize::from(to[p]);
            let related = if is_ordered || is_apart { links[target].to & targets } else { 0 };
            let related = bits(related).fold(0, |all, r| all | u64::from(sources[r]));
            let old = if all_of_them || !(is_ordered || is_apart) { 0 } else { links[p].to };
            let (implied, excluded) = if is_apart {
                (sources[target].into(), related & !old)
            } else {
                ((related | u64::from(sources[target])) & !old, 0)
            };
            self.clauses.extend(bits(implied & !(1 << p)).map(|q| (lacks(p), has(q))));
            self.clauses.extend(bits(excluded).map(|q| (lacks(p), lacks(q))));
        }
        self.ends.push(self.clauses.len());
    }

    fn then(&self, partial: &Partial, before: &[u8; 32], x: usize) -> [u8; 32] {
        let mut after = [UNKNOWN; 32];
        for p in
            self.free.clone().filter(|&p| before[p] != UNKNOWN && partial.chosen[x] >> before[p] & 1 == 1)
        {
            after[p] = partial.dfa.next(before[p].into(), x) as u8;
        }
        after
    }

    fn measure(&mut self) -> usize {
        self.work += (40 + self.clauses.len() * (3 + self.respecting.len())) as u64;
        self.free.start + sizes(&self.columns, self.all, &self.clauses, &self.ends, &mut self.respecting)
    }

    /// Whether some completion of `partial` may have a reversal with `need` quotients. If so, a bound.
    pub fn bound(&mut self, partial: &Partial, need: usize) -> Option<usize> {
        let (k, stay) = (partial.chosen.len(), std::array::from_fn(|q| q as u8));
        self.clauses.clear();
        self.ends.clear();
        // A clause that always holds, so that the family is stored even with no relation.
        self.clauses.push((lacks(partial.skeleton.states), 0));
        self.pull_back(partial, &stay, true);
        (0..k).for_each(|x| self.pull_back(partial, &self.then(partial, &stay, x), false));
        let mut bound = 1 + self.measure();
        if bound >= need && k <= DEEP_LETTERS {
            self.clauses.clear();
            self.ends.clear();
            self.ends.push(0);
            for x in 0..k {
                let halfway = self.then(partial, &stay, x);
                for y in 0..k {
                    // What the first letter pulls back holds too, though the second is not known.
                    self.pull_back(partial, &halfway, false);
                    self.ends.pop();
                    self.pull_back(partial, &self.then(partial, &halfway, y), false);
                }
            }
            bound = bound.min(1 + k + self.measure());
        }
        (bound >= need).then_some(bound)
    }

    /// For a whole table whose final states are open, lists in `hopeful` those that may give `need`
    /// quotients. False if it does not apply.
    ///
    /// Peeling off the sets that no other leads to leaves a core. A set reaches at most the core
    /// and the tree of peeled sets below it.
    pub fn sift(&mut self, partial: &Partial, need: usize) -> bool {
        let (skeleton, dfa, first) = (&partial.skeleton, &partial.dfa, self.free.start);
        let has_only_sinks = (self.never | self.always | below(skeleton.ordinary)) == below(skeleton.states);
        if skeleton.fixed_final(first).is_some() || !has_only_sinks {
            return false;
        }
        self.hopeful.clear();
        if self.bound(partial, need).is_none() {
            return true;
        }
        // The preimage of a set is the union of those of its two halves.
        let (k, width) = (dfa.letters(), self.free.len().div_ceil(2));
        self.tables.resize(k << (width + 1), 0);
        for (index, table) in self.tables.chunks_exact_mut(1 << width).enumerate() {
            let into = |targets: u64| {
                (0..skeleton.ordinary)
                    .filter(|&p| targets >> dfa.next(p, index / 2) & 1 == 1)
                    .map(|p| 1 << p)
                    .sum::<u32>()
            };
            table[0] = into(self.always);
            for bit in 0..width {
                let (done, rest) = table.split_at_mut(1 << bit);
                let more = into(1 << (first + index % 2 * width + bit) & below(skeleton.ordinary));
                rest.iter_mut().zip(done).for_each(|(with, without)| *with = *without | more);
            }
        }
        let Preimages { tables, sources, peeled, respecting, .. } = self;
        // Without the one set that has the initial state, which leads to no other but the empty one.
        let successors = |set: u32| {
            let preimage = move |table: &[u32]| {
                table[(set as usize) & ((1 << width) - 1)] | table[(1 << width) + (set as usize >> width)]
            };
            tables
                .chunks_exact(2 << width)
                .map(preimage)
                .filter(|image| image & below(first) as u32 == 0)
                .map(|image| (image >> first) as usize)
        };
        let sets = || {
            respecting
                .as_flattened()
                .iter()
                .enumerate()
                .flat_map(|(word, &some)| bits(some).map(move |bit| (64 * word + bit) as u32))
        };
        sources.resize(1 << self.free.len(), 0);
        let size = sets().inspect(|&set| sources[set as usize] = 0).count();
        sets().for_each(|set| successors(set).for_each(|next| sources[next] += 1));
        peeled.clear();
        peeled.extend(sets().filter(|&set| sources[set as usize] == 0));
        let mut head = 0;
        while let Some(&set) = peeled.get(head) {
            head += 1;
            for next in successors(set) {
                sources[next] -= 1;
                peeled.extend((sources[next] == 0).then_some(next as u32));
            }
        }
        // From here on, `sources` holds the size of each set's tree.
        let core = size - peeled.len() + first;
        sets().for_each(|set| sources[set as usize] = 0);
        for &set in peeled.iter().rev() {
            sources[set as usize] =
                successors(set).fold(1, |tree: u32, next| tree.saturating_add(sources[next]));
        }
        let falls = skeleton.is_ordered() && !skeleton.finals_rise();
        let finals = |set: u32| {
            (u64::from(set) << first | self.always) ^ if falls { below(skeleton.states) } else { 0 }
        };
        self.hopeful.extend(sets().filter(|&set| core + sources[set as usize] as usize >= need).map(finals));
        self.work += (100 + 6 * k * size) as u64;
        true
    }
}
