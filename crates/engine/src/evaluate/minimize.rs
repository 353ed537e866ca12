//! Hopcroft's minimisation in O(kn log n), with buffers that are kept from one call to the next.
//!
//! Blocks are ranges of one array of states. A split gives the new number to the smaller half,
//! and blocks serve as splitters in the order of their numbers, so no work list is needed: the
//! larger half either still waits under the old number or is implied by the two that have served.

use super::moore;
use crate::automata::{Dfa, bits};
use crate::support::limits::{Limit, Stop};

/// The most states for which a block is one machine word.
pub const SMALL: usize = u64::BITS as usize;
/// Beyond this many states, lists of predecessors are faster than masks.
const MASKS_PAY: usize = 40;
/// From this many states on, Moore's algorithm is tried first.
const HASHES_PAY: usize = 1 << 13;

/// The same algorithm for at most [`SMALL`] states, with no buffer: the number of classes among
/// `states`, which must be closed under transitions, and the classes.
pub fn small_classes(dfa: &Dfa, states: u64) -> (usize, [u64; SMALL]) {
    let finals = dfa.finals.iter().rev().fold(0, |mask, &is| mask << 1 | u64::from(is)) & states;
    let mut blocks = [0; SMALL];
    if finals == 0 || finals == states {
        blocks[0] = states;
        return (1, blocks);
    }
    (blocks[0], blocks[1]) = (states & !finals, finals);
    let (mut count, mut served) = (2, 1);
    while served < count && count < states.count_ones() as usize {
        let splitter = blocks[served];
        served += 1;
        for x in 0..dfa.letters {
            let column = dfa.next[x..].iter().step_by(dfa.letters).enumerate();
            let before = column.fold(0, |before, (q, &r)| before | (splitter >> r & 1) << q);
            let unsplit = count;
            for i in 0..unsplit {
                let inside = blocks[i] & before;
                if inside != 0 && inside != blocks[i] {
                    blocks[i] &= !before;
                    blocks[count] = inside;
                    count += 1;
                }
            }
        }
    }
    (count, blocks)
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    end: u32,
    /// The states in `start..marked` lead into the splitter.
    marked: u32,
}

#[derive(Default)]
pub struct Minimizer {
    /// The predecessors of q under x are `sources[first[q * k + x]..first[q * k + x + 1]]`.
    first: Vec<u32>,
    sources: Vec<u32>,
    states: Vec<u32>,
    position: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
    splitter: Vec<u32>,
}

impl Minimizer {
    /// The number of classes of equivalent states: κ, if every state is reachable.
    pub fn classes(&mut self, dfa: &Dfa, stop: &Stop) -> Result<usize, Limit> {
        let (n, k) = (dfa.states(), dfa.letters);
        if n <= MASKS_PAY && k <= SMALL {
            let (count, blocks) = small_classes(dfa, u64::MAX >> (SMALL - n));
            self.block_of.resize(n, 0);
            for (number, &block) in blocks[..count].iter().enumerate() {
                bits(block).for_each(|q| self.block_of[q] = number as u32);
            }
            return Ok(count);
        }
        if n >= HASHES_PAY
            && k > 1
            && let Some(count) = moore::classes(dfa, &mut self.block_of, stop)?
        {
            return Ok(count);
        }
        self.invert(dfa);
        for numbers in [&mut self.states, &mut self.position] {
            numbers.clear();
            numbers.extend(0..n as u32);
        }
        self.block_of.clear();
        self.block_of.resize(n, 0);
        self.blocks.clear();
        self.blocks.push(Block { start: 0, end: n as u32, marked: 0 });
        dfa.finals().for_each(|q| self.mark(q as u32));
        self.split();
        let (mut served, mut work) = (1, 0);
        while served < self.blocks.len() && self.blocks.len() < n {
            let Block { start, end, .. } = self.blocks[served];
            served += 1;
            self.splitter.clear();
            self.splitter.extend(&self.states[start as usize..end as usize]);
            for x in 0..k {
                for i in 0..self.splitter.len() {
                    let row = self.splitter[i] as usize * k + x;
                    for j in self.first[row]..self.first[row + 1] {
                        self.mark(self.sources[j as usize]);
                    }
                }
                self.split();
            }
            work += self.splitter.len() * k;
            if work > 1 << 16 {
                work = 0;
                stop.check()?;
            }
        }
        Ok(self.blocks.len())
    }

    /// Merges the equivalent states of `dfa` into `out`.
    pub fn minimize(&mut self, dfa: &Dfa, out: &mut Dfa, stop: &Stop) -> Result<(), Limit> {
        let count = self.classes(dfa, stop)?;
        out.reset(dfa.letters);
        out.initial = self.class_of(dfa.initial);
        out.finals.resize(count, false);
        out.next.resize(count * dfa.letters, 0);
        for q in 0..dfa.states() {
            out.finals[self.class_of(q)] = dfa.finals[q];
            (0..dfa.letters).for_each(|x| out.set_next(self.class_of(q), x, self.class_of(dfa.next(q, x))));
        }
        Ok(())
    }

    /// The class of `state` in the automaton last seen.
    pub fn class_of(&self, state: usize) -> usize {
        self.block_of[state] as usize
    }

    fn invert(&mut self, dfa: &Dfa) {
        let k = dfa.letters;
        self.first.clear();
        self.first.resize(dfa.next.len() + 1, 0);
        self.sources.resize(dfa.next.len(), 0);
        dfa.transitions().for_each(|(_, x, r)| self.first[r * k + x] += 1);
        let mut total = 0;
        for count in &mut self.first {
            total += *count;
            *count = total;
        }
        dfa.transitions().for_each(|(q, x, r)| {
            self.first[r * k + x] -= 1;
            self.sources[self.first[r * k + x] as usize] = q as u32;
        });
    }

    #[inline]
    fn mark(&mut self, state: u32) {
        let number = self.block_of[state as usize];
        let block = &mut self.blocks[number as usize];
        if block.end - block.start == 1 {
            return;
        }
        if block.marked == block.start {
            self.touched.push(number);
        }
        let (from, to) = (self.position[state as usize], block.marked);
        block.marked += 1;
        let other = self.states[to as usize];
        (self.states[from as usize], self.states[to as usize]) = (other, state);
        (self.position[other as usize], self.position[state as usize]) = (from, to);
    }

    #[inline]
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let Block { start, end, marked } = self.blocks[number as usize];
            let unmarked = |start, end| Block { start, end, marked: start };
            let (mut small, mut large) = (unmarked(marked, end), unmarked(start, marked));
            if end - marked > marked - start {
                (small, large) = (large, small);
            }
            self.blocks[number as usize] = large;
            if small.start < small.end {
                for &q in &self.states[small.start as usize..small.end as usize] {
                    self.block_of[q as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(small);
            }
        }
    }
}
