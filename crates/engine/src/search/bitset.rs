//! Sets of small numbers as bits: one word for the states of an operand, and a slice for larger sets.

use crate::automata::bits;

/// Whether the one-word `set` has `member`.
#[inline(always)]
pub fn has(set: u64, member: usize) -> bool {
    set >> member & 1 == 1
}

/// The one-word set of `members`.
#[inline]
pub fn set_of(members: impl Iterator<Item = usize>) -> u64 {
    members.fold(0, |set, member| set | 1 << member)
}

/// A set of any size, in which bit b of word w stands for 64w + b. It is a slice, so that the inner
/// loops can keep many sets in one vector. An operation on two sets ends with the shorter one.
pub trait BitSet {
    fn insert(&mut self, member: usize);
    fn remove(&mut self, member: usize);
    fn members(&self) -> impl Iterator<Item = usize>;
    fn size(&self) -> usize;
    fn is_subset(&self, other: &Self) -> bool;
    fn union_with(&mut self, other: &Self);
    fn intersect_with(&mut self, other: &Self);
    fn subtract(&mut self, other: &Self);
}

impl BitSet for [u64] {
    #[inline]
    fn insert(&mut self, member: usize) {
        self[member / 64] |= 1 << (member % 64);
    }

    #[inline]
    fn remove(&mut self, member: usize) {
        self[member / 64] &= !(1 << (member % 64));
    }

    #[inline]
    fn members(&self) -> impl Iterator<Item = usize> {
        self.iter().enumerate().flat_map(|(index, &word)| bits(word).map(move |bit| 64 * index + bit))
    }

    // Always inlined, so that it gets the vector instructions that its caller is compiled for.
    #[inline(always)]
    fn size(&self) -> usize {
        self.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    fn is_subset(&self, other: &Self) -> bool {
        self.iter().zip(other).all(|(word, other)| word & !other == 0)
    }

    #[inline]
    fn union_with(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
    }

    #[inline]
    fn intersect_with(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
    }

    #[inline]
    fn subtract(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(word, other)| *word &= !other);
    }
}
