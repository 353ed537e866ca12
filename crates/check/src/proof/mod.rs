//! Proofs that a family reaches its target at every size.
//!
//! The finder guesses hints at small sizes and may be wrong in any way: a proof is reported only after
//! [`Proof::check`] has passed. That rests on `check`, `logic` and the native engine alone.

pub mod case;
pub mod check;
mod file;
pub mod hints;
pub mod logic;
mod statement;

pub use check::Rejection;
pub use statement::Statement;

/// A statement and the hints for it. It is not known to be right until it is checked.
#[derive(Clone, Debug)]
pub struct Proof {
    pub statement: Statement,
    pub hints: hints::Hints,
}
