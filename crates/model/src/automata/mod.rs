//! Automata, the classes of languages, and the operations on them, as data.

mod class;
mod dfa;
mod measure;
mod operation;
mod operator;
mod parse;
mod special;
mod violation;

#[cfg(any(test, feature = "testing"))]
pub mod testing;

pub use class::{Arrows, Class, Relation, Rule, Side, Structure};
pub use dfa::{Dfa, Word, letter_names, spell, spell_back};
pub use measure::Measure;
pub use operation::{Constant, Expression, Operation};
pub use operator::{Binary, Boolean, Operator, Unary};
pub use special::Special;
pub use violation::Violation;

/// The mask of the numbers below `count`.
pub fn below(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32)
}

/// The positions of the set bits of `mask`, lowest first.
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
