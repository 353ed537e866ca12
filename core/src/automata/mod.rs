//! The native engine: automata, their operations and their classes. It knows nothing of SAT.
//!
//! Every witness is checked here, so the constructions follow the definitions and use no fact
//! about a class.

mod chains;
mod class;
mod construct;
mod dfa;
mod evaluator;
mod membership;
mod minimize;
mod nfa;
mod operation;
mod operator;
mod pairs;
mod parse;
mod semigroup;
mod simulation;
mod special;
mod subsets;

#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;

use nfa::Nfa;

pub use class::{Arrows, Class, Relation, Rule, Side, Structure};
pub use dfa::{Dfa, Word, letter_names, spell};
pub use evaluator::{Evaluator, Measure};
pub use membership::{Violation, breach, violation};
pub use minimize::{SMALL, small_classes};
pub use operation::{Constant, Expression, Operation};
pub use operator::{Binary, Boolean, Operator, Unary};
pub use special::Special;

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
