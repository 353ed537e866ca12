//! The subset construction, with buffers that are kept from one call to the next.
//!
//! Up to 64 states a set is one machine word, and its image under a letter is a few table
//! look-ups. Visited sets are a plain array where that fits, and a hash table otherwise.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Nfa;
use crate::automata::{Dfa, bits};
use crate::support::limits::{Bytes, Limit, Stop};

/// The most NFA states for which subsets index an array of state numbers (64 MiB at most).
pub const DENSE_STATES: usize = 24;
/// The most NFA states for which subsets index an array of bits (128 MiB at most).
const BITMAP_STATES: usize = 30;
/// Limits are looked at after about this many words of work.
const CHECK_EVERY: usize = 1 << 16;

/// Images of one-word sets: the set is cut into chunks, and each chunk indexes a table.
#[derive(Default)]
struct Images {
    tables: Vec<u64>,
    chunks: usize,
    width: usize,
}

impl Images {
    /// `expected` is about the number of sets to come.
    fn prepare(&mut self, nfa: &Nfa, expected: usize) {
        // Tables cost 2^width for each letter, which must stay small beside the construction.
        self.chunks =
            nfa.states.div_ceil(if nfa.letters <= 32 && expected > 1 << 10 { 10 } else { 5 }).max(2);
        self.width = nfa.states.div_ceil(self.chunks);
        self.tables.resize((nfa.letters * self.chunks) << self.width, 0);
        for (i, table) in self.tables.chunks_exact_mut(1 << self.width).enumerate() {
            let rows = nfa.successors(i / self.chunks).iter().skip(i % self.chunks * self.width);
            table[0] = 0;
            for (bit, row) in rows.take(self.width).enumerate() {
                let (done, rest) = table.split_at_mut(1 << bit);
                rest.iter_mut().zip(done).for_each(|(with, without)| *with = *without | row);
            }
        }
    }

    #[inline]
    fn image(&self, set: u64, letter: usize) -> u64 {
        let mask = (1 << self.width) - 1;
        let look_up = |chunk: usize| {
            let part = set.unbounded_shr((chunk * self.width) as u32) as usize & mask;
            self.tables[((letter * self.chunks + chunk) << self.width) + part]
        };
        (2..self.chunks).fold(look_up(0) | look_up(1), |image, chunk| image | look_up(chunk))
    }
}

#[derive(Default)]
pub struct Subsets {
    images: Images,
    /// The sets found, one after another, in the order of their numbers.
    found: Vec<u64>,
    /// One more than the number of each set; all zero between calls.
    dense: Vec<u32>,
    /// All zero between calls.
    bitmap: Vec<u64>,
    sparse: HashTable<u32>,
    image: Vec<u64>,
}

/// What one state costs while it is built and then minimised.
pub fn bytes_per_state(letters: usize, words: usize) -> f64 {
    48.0 + 8.0 * words as f64 + 16.0 * letters as f64
}

/// Refuses a DFA that is too large for the memory limit, or for transitions numbered in 32 bits.
pub fn check_fits(states: usize, letters: usize, words: usize, memory: Bytes) -> Result<(), Limit> {
    let each = bytes_per_state(letters, words);
    let countable = each * f64::from(u32::MAX / 2) / letters.max(1) as f64;
    Bytes(memory.0.min(countable)).check_fits("the subset construction", states as f64 * each)
}

/// Takes the sets of `found` in turn. `successor` numbers the image of the set at a place under a
/// letter, and appends it if it is new.
#[inline]
fn explore(
    nfa: &Nfa,
    found: &mut Vec<u64>,
    most: usize,
    out: &mut Dfa,
    (memory, stop): (Bytes, &Stop),
    mut successor: impl FnMut(&mut Vec<u64>, usize, usize) -> u32,
) -> Result<bool, Limit> {
    let words = nfa.words;
    // The image of a set of many words costs up to a word for each state and word.
    let between_checks = CHECK_EVERY.div_ceil(if words == 1 { 1 } else { words * nfa.states / 8 });
    let (mut at, mut next_check) = (0, between_checks);
    out.reset(nfa.letters);
    while at < found.len() && out.finals.len() < most {
        out.finals.push(found[at..].iter().zip(&nfa.finals).any(|(s, f)| s & f != 0));
        for x in 0..nfa.letters {
            out.next.push(successor(found, at, x));
        }
        at += words;
        if out.next.len() >= next_check {
            next_check = out.next.len() + between_checks;
            check_fits(found.len() / words, nfa.letters, words, memory).and_then(|()| stop.check())?;
        }
    }
    Ok(at == found.len())
}

impl Subsets {
    /// Builds the reachable part of the subset automaton in `out`. False if it has over `most` states.
    pub fn determinize(
        &mut self,
        nfa: &Nfa,
        most: usize,
        out: &mut Dfa,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<bool, Limit> {
        let Subsets { images, found, dense, sparse, image, .. } = self;
        // The last construction is the best guess at the size of this one.
        let (words, last) = (nfa.words, if found.is_empty() { usize::MAX } else { 8 * found.len() });
        found.clear();
        found.extend(&nfa.initial);
        if words == 1 {
            images.prepare(nfa, most.min(last));
        }
        if nfa.states <= DENSE_STATES && (8u64 << nfa.states) as f64 <= memory.0 {
            if dense.len() < 1 << nfa.states {
                *dense = vec![0; 1 << nfa.states];
            }
            dense[nfa.initial[0] as usize] = 1;
            let outcome = explore(nfa, found, most, out, (memory, stop), |found, at, x| {
                let image = images.image(found[at], x);
                let number = &mut dense[image as usize];
                if *number == 0 {
                    found.push(image);
                    *number = found.len() as u32;
                }
                *number - 1
            });
            found.iter().for_each(|&set| dense[set as usize] = 0);
            return outcome;
        }
        let hash = |set: &[u64]| FxBuildHasher.hash_one(set);
        sparse.clear();
        sparse.insert_unique(hash(found), 0, |_| 0);
        image.resize(words, 0);
        explore(nfa, found, most, out, (memory, stop), |found, at, x| {
            if words == 1 {
                image[0] = images.image(found[at], x);
            } else {
                image.fill(0);
                for q in (0..words).flat_map(|w| bits(found[at + w]).map(move |b| 64 * w + b)) {
                    image.iter_mut().zip(nfa.row(q, x)).for_each(|(word, more)| *word |= more);
                }
            }
            let set = |number: &u32| &found[*number as usize * words..][..words];
            let fresh = sparse.len() as u32;
            let entry = sparse.entry(hash(image), |i| set(i) == &image[..], |i| hash(set(i)));
            let number = *entry.or_insert(fresh).get();
            if number == fresh {
                found.extend(&*image);
            }
            number
        })
    }

    /// The number of reachable subsets, if the NFA is small enough to count them in a bitmap.
    pub fn count(&mut self, nfa: &Nfa, memory: Bytes, stop: &Stop) -> Option<Result<usize, Limit>> {
        if nfa.states > BITMAP_STATES || (1u64 << nfa.states) as f64 > memory.0 {
            return None;
        }
        let length = (1usize << nfa.states).div_ceil(64);
        if self.bitmap.len() < length {
            self.bitmap = vec![0; length];
        }
        self.images.prepare(nfa, usize::MAX);
        let Subsets { images, found, bitmap, .. } = self;
        found.clear();
        found.push(nfa.initial[0]);
        bitmap[found[0] as usize / 64] = 1 << (found[0] % 64);
        let (mut head, mut tail) = (0, 1);
        let mut outcome = Ok(());
        while head < tail && outcome.is_ok() {
            let batch = head..tail.min(head + CHECK_EVERY.div_ceil(nfa.letters.max(1)));
            head = batch.end;
            let room = tail + batch.len() * nfa.letters;
            if found.len() < room {
                found.resize(room, 0);
            }
            for i in batch {
                let set = found[i];
                for x in 0..nfa.letters {
                    // No branch: whether an image is new cannot be predicted.
                    let image = images.image(set, x);
                    let (word, bit) = (&mut bitmap[image as usize / 64], 1 << (image % 64));
                    found[tail] = image;
                    tail += usize::from(*word & bit == 0);
                    *word |= bit;
                }
            }
            if tail >= CHECK_EVERY {
                outcome = memory
                    .check_fits("the subset construction", 16.0 * tail as f64)
                    .and_then(|()| stop.check());
            }
        }
        if tail >= length {
            bitmap[..length].fill(0);
        } else {
            found[..tail].iter().for_each(|&set| bitmap[set as usize / 64] = 0);
        }
        Some(outcome.map(|()| tail))
    }
}
