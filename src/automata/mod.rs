//! The native engine: automata, their operations and their classes. It knows nothing of SAT.
//!
//! Every witness is checked here, so the constructions follow the definitions and use no fact
//! about a class.

mod class;
mod construct;
mod dfa;
mod evaluator;
mod membership;
mod minimize;
mod nfa;
mod operation;
mod subsets;

#[cfg(test)]
pub mod testing;

use nfa::Nfa;

pub use class::{Class, Side};
pub use dfa::{Dfa, Word, letter_names, spell};
pub use evaluator::Evaluator;
pub use membership::{Violation, violation};
pub use operation::{Binary, Boolean, Expression, Operation, Unary};

/// The positions of the set bits of `mask`, lowest first.
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
