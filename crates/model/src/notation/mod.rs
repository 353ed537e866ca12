//! The transformation notation: `a: (1,...,n-2)(0→1); b: ({1,2}→0); final: n-1`.
//!
//! Whatever [`show`] or [`Pattern`] prints reads back as the same automata. docs/families.md is
//! the reference.

mod concrete;
mod expand;
mod instantiate;
mod parse;
mod pattern;
mod place;
mod print;
mod uniform;

#[cfg(test)]
mod tests;

pub use concrete::{Shape, clauses, shapes, show};
pub use instantiate::{Instance, InstanceError};
pub use parse::NotationError;
pub use pattern::Pattern;
pub use place::{Place, SizeVariable, Span};
pub use print::{latex_name, quoted};
pub use uniform::{Image, NotUniform, Origin, Position, Range, Uniform, UniformFactor};
