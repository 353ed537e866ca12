//! The maps by which words act on the states of a DFA.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::automata::{Dfa, Word};
use crate::support::limits::{Bytes, Limit, Stop};

/// Up to this many states, a map is a number of three bits a state, which indexes a bitmap.
const PACKED_STATES: usize = 8;
/// Limits are looked at after about this many images of states have been computed.
const CHECK_EVERY: usize = 1 << 14;

/// A set of maps that numbers them as they come.
trait Maps {
    fn len(&self) -> usize;
    /// Adds the map of `letter`, after that with the number `before` if there is one, and gives
    /// the number of that product if it is new.
    fn add(&mut self, before: Option<usize>, letter: usize) -> Option<usize>;
    /// Says that `letter` will be used after other maps.
    fn prepare(&mut self, _letter: usize) {}
    fn bytes(&self) -> f64;
}

/// Maps on any number of states.
struct Rows<'a> {
    dfa: &'a Dfa,
    rows: Vec<u32>,
    numbers: HashTable<u32>,
}

impl<'a> Rows<'a> {
    fn new(dfa: &'a Dfa) -> Rows<'a> {
        Rows { dfa, rows: Vec::new(), numbers: HashTable::new() }
    }

    fn row(&self, number: usize) -> &[u32] {
        &self.rows[number * self.dfa.states()..][..self.dfa.states()]
    }

    /// The number of the map that `image` gives, which is added if it is new.
    fn number(&mut self, image: impl Fn(&[u32], usize) -> usize) -> usize {
        let (n, fresh) = (self.dfa.states(), self.len());
        for q in 0..n {
            self.rows.push(image(&self.rows, q) as u32);
        }
        let row = |number: &u32| &self.rows[*number as usize * n..][..n];
        let (new, hash) = (row(&(fresh as u32)), |map: &[u32]| FxBuildHasher.hash_one(map));
        let entry = self.numbers.entry(hash(new), |old| row(old) == new, |old| hash(row(old)));
        let number = *entry.or_insert(fresh as u32).get() as usize;
        self.rows.truncate(self.numbers.len() * n);
        number
    }

    fn product(&mut self, before: Option<usize>, letter: usize) -> usize {
        let dfa = self.dfa;
        self.number(|rows, q| dfa.next(before.map_or(q, |map| rows[map * dfa.states() + q] as usize), letter))
    }
}

impl Maps for Rows<'_> {
    fn len(&self) -> usize {
        self.numbers.len()
    }

    fn add(&mut self, before: Option<usize>, letter: usize) -> Option<usize> {
        let fresh = self.len();
        (self.product(before, letter) == fresh).then_some(fresh)
    }

    fn bytes(&self) -> f64 {
        // The DFA is held too, and the rows may double with the next one.
        let rows = self.rows.len() + self.dfa.states();
        let dfa = self.dfa.states() as f64 * super::subsets::bytes_per_state(self.dfa.letters(), 0);
        8.0 * rows as f64 + 16.0 * self.len() as f64 + dfa
    }
}

/// The buffers for small automata, which are kept from one call to the next.
#[derive(Default)]
pub struct Semigroups {
    maps: Vec<u32>,
    /// All zero between calls.
    bitmap: Vec<u64>,
    /// For each letter in use, its action on two states at once.
    tables: Vec<[u8; 64]>,
    /// The letters that the earlier ones do not generate, in the automaton last seen.
    pub generators: Vec<usize>,
}

struct Packed<'a> {
    dfa: &'a Dfa,
    maps: &'a mut Vec<u32>,
    bitmap: &'a mut [u64],
    tables: &'a mut [[u8; 64]],
}

impl Maps for Packed<'_> {
    fn len(&self) -> usize {
        self.maps.len()
    }

    #[inline]
    fn add(&mut self, before: Option<usize>, letter: usize) -> Option<usize> {
        let n = self.dfa.states();
        let map = match before {
            None => (0..n).map(|q| (self.dfa.next(q, letter) as u32) << (3 * q)).sum(),
            Some(before) => {
                let (map, table) = (self.maps[before], &self.tables[letter]);
                let part = |at: u32| u32::from(table[(map >> at & 63) as usize]) << at;
                (part(0) | part(6) | part(12) | part(18)) & ((1 << (3 * n)) - 1)
            }
        };
        let (word, bit) = (&mut self.bitmap[map as usize / 64], 1 << (map % 64));
        (std::mem::replace(word, *word | bit) & bit == 0).then(|| {
            self.maps.push(map);
            self.maps.len() - 1
        })
    }

    fn prepare(&mut self, letter: usize) {
        let next: [u8; 8] =
            std::array::from_fn(|q| self.dfa.next(q.min(self.dfa.states() - 1), letter) as u8);
        self.tables[letter] = std::array::from_fn(|two| next[two & 7] | next[two >> 3] << 3);
    }

    fn bytes(&self) -> f64 {
        8.0 * self.len() as f64
    }
}

/// Closes the letters under products, one letter at a time, so that a letter that the earlier
/// ones generate costs nothing.
fn generate<M: Maps>(
    maps: &mut M,
    dfa: &Dfa,
    generators: &mut Vec<usize>,
    memory: Bytes,
    stop: &Stop,
) -> Result<usize, Limit> {
    generators.clear();
    // One map of a large result takes megabytes, so the limits go by states and not by products.
    let mut images = 0;
    let states = dfa.states();
    let mut count_product = |maps: &M| {
        images += states;
        if images < CHECK_EVERY {
            return Ok(());
        }
        images = 0;
        memory.check_fits("the semigroup", maps.bytes()).and_then(|()| stop.check())
    };
    for letter in 0..dfa.letters() {
        count_product(maps)?;
        let Some(first_new) = maps.add(None, letter) else { continue };
        maps.prepare(letter);
        generators.push(letter);
        let mut map = 0;
        while map < maps.len() {
            // The old maps are closed under the old letters.
            let after = &generators[if map < first_new { generators.len() - 1 } else { 0 }..];
            for &x in after {
                count_product(maps)?;
                maps.add(Some(map), x);
            }
            map += 1;
        }
    }
    Ok(maps.len())
}

impl Semigroups {
    /// The number of maps by which non-empty words act on `dfa`.
    pub fn size(&mut self, dfa: &Dfa, memory: Bytes, stop: &Stop) -> Result<usize, Limit> {
        let Semigroups { maps, bitmap, tables, generators } = self;
        if dfa.states() > PACKED_STATES {
            return generate(&mut Rows::new(dfa), dfa, generators, memory, stop);
        }
        bitmap.resize(bitmap.len().max((1usize << (3 * dfa.states())).div_ceil(64)), 0);
        tables.resize(tables.len().max(dfa.letters()), [0; 64]);
        maps.clear();
        let size = generate(&mut Packed { dfa, maps, bitmap, tables }, dfa, generators, memory, stop);
        maps.iter().for_each(|&map| bitmap[map as usize / 64] = 0);
        size
    }
}

/// Builds in `out` the DFA whose states are the maps of words, the empty word's first, and that
/// accepts where `accepts` does. With `until_accepted` it ends at the first such map, and gives
/// a shortest word for it.
pub fn explore(
    dfa: &Dfa,
    accepts: impl Fn(&[u32]) -> bool,
    until_accepted: bool,
    out: &mut Dfa,
    (memory, stop): (Bytes, &Stop),
) -> Result<Option<Word>, Limit> {
    let (mut maps, mut came_from, mut work) = (Rows::new(dfa), vec![None], 0);
    maps.number(|_, q| q);
    out.reset(dfa.letters());
    while out.states() < maps.len() {
        let map = out.states();
        out.finals.push(accepts(maps.row(map)));
        if until_accepted && out.finals[map] {
            return Ok(Some(crate::automata::spell_back(&came_from, map)));
        }
        for x in 0..dfa.letters() {
            let product = maps.product(Some(map), x);
            came_from.resize(maps.len(), Some((map, x)));
            out.next.push(product as u32);
            work += dfa.states();
            if work >= CHECK_EVERY {
                work = 0;
                let states = maps.len() as f64 * super::subsets::bytes_per_state(dfa.letters(), 0);
                memory
                    .check_fits("the maps of the words", maps.bytes() + states)
                    .and_then(|()| stop.check())?;
            }
        }
    }
    Ok(None)
}
