//! The constructions of the proof checker at one size, where a state is a tuple of bit sets.

mod interpreter;
mod view;

pub use interpreter::{Covering, Interpreter, Tuples};
pub use view::{Tuple, View};

/// The most states of an operand, so that a set of them fits in the bits of a `u32`.
pub const MAX_SIZE: usize = 30;
