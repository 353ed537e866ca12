//! Proofs that a family reaches its target at every size.
//!
//! `find` guesses hints at small sizes and may be wrong in any way: a proof is reported only after
//! [`Proof::check`] has passed. That rests on `check`, `logic` and the native engine alone.

mod case;
mod check;
mod file;
mod find;
mod hints;
mod logic;
mod request;
mod statement;
mod tell;

#[cfg(test)]
mod tests;

pub use check::Rejection;
pub use file::Writing;
pub use find::{Attempt, Start, prove, search};
pub use request::{Request, RequestError};
pub use statement::Statement;
pub use tell::Medium;

/// A statement and the hints for it. It is not known to be right until it is checked.
#[derive(Clone, Debug)]
pub struct Proof {
    pub statement: Statement,
    hints: hints::Hints,
}
