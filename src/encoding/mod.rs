//! "There are operands whose result has κ ≥ T", as a formula. `encodings/` documents each part.
//!
//! The one rule: whenever a witness exists, the formula is satisfiable, before and after any cut.

mod census;
mod circuit;
mod cuts;
mod describe;
mod formula;
mod infer;
mod lazy;
mod machine;
mod operand;
mod record;
mod separate;
mod space;
mod symmetry;
mod system;

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use census::{Census, Profile};
pub use formula::{Encoding, operand_bytes};
pub use record::CutRecord;

use crate::support::limits::Limit;

/// Raise this whenever the clauses for some question change, or even their order: certificates
/// and job folders name it, and are compared with what it builds.
pub const VERSION: u32 = 1;

/// How "at least T quotients" is stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    /// Every possible state of the result has variables; cuts remove self-supporting cycles.
    Lazy,
    /// States of the result come in on demand.
    Cuts,
    /// As `Lazy`, with ranks in place of cuts: exact as it stands.
    Ranked,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EncodeError {
    #[error(
        "SAT cannot express this operation: it negates a nondeterministic part inside another operation, \
         so it is no NFA with a Boolean test; the engines local and enumerate can"
    )]
    NotAnNfa,
    #[error("SAT cannot express an operation whose NFA is this large ({0} states; the most is 128)")]
    TooManyNodes(usize),
    #[error(transparent)]
    Limit(#[from] Limit),
}
