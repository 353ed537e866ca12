//! Reads and writes automata as files, typed notations and pictures.
//!
//! Every reader yields an [`nfa::EpsilonNfa`], and every ε-NFA becomes a minimal complete DFA in
//! `subsets`, so no format has a meaning of its own for κ.

mod input;
mod json;
mod meter;
mod nfa;
mod options;
mod picture;
pub mod proof_text;
mod read;
mod subsets;
mod write;

#[cfg(test)]
mod tests;

use kappasat_check::{family, proof, witness};
use kappasat_engine::{evaluate, prove};
use kappasat_model::{automata, notation, problem, support};

pub use input::{Input, InputError, Language, Source};
pub use nfa::{EpsilonNfa, Oversize};
pub use options::{Options, Which};
pub use picture::{Figure, FigureError, TooLargeToDraw};
pub use subsets::{TooLarge, with_room_for};
pub use write::{Export, Format, export, quotient_table};
