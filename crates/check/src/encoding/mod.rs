//! "There are operands whose result has κ ≥ T", as a formula. `encodings/` documents each part.
//!
//! The one rule: whenever a witness exists, the formula is satisfiable, before and after any cut.

pub mod audit;
mod census;
pub mod circuit;
pub mod classes;
mod convex;
mod cuts;
pub mod describe;
mod formula;
pub mod infer;
pub mod insight;
mod lazy;
pub mod machine;
pub mod operand;
mod outline;
mod pigeonholes;
mod profile;
mod record;
mod separate;
pub mod space;
mod symmetry;
mod system;
mod wiring;

use serde::{Deserialize, Serialize};

pub use census::{Census, Reason, audit_formula, reasons};
pub use formula::{Encoding, OperandLiterals};
pub use infer::{Atom, Variable};
pub use machine::{Nodes, members};
pub use outline::{inference_audits, operand_bytes};
pub use profile::Profile;
pub use record::CutRecord;
pub use wiring::Wiring;

use crate::automata::{Class, Operator};
use crate::support::limits::{Bytes, Limit, Stop};

/// Certificates and job folders name their version, and are compared with what it builds. So a
/// change to the clauses of any question, or even to their order, is switched on by a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Version {
    V1 = 1,
    /// Adds the inferred facts, the classes of subexpressions, more constants for free classes, and
    /// the clauses of `pigeonholes.rs`.
    V2,
}

impl Version {
    pub const NEWEST: Version = Version::V2;

    pub fn numbered(number: u32) -> Option<Version> {
        [Version::V1, Version::V2].into_iter().find(|version| version.number() == number)
    }

    pub fn number(self) -> u32 {
        self as u32
    }
}

/// How to build a formula.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// Without one, the style that suits the question is chosen.
    pub style: Option<Style>,
    pub version: Version,
    pub memory: Bytes,
    pub stop: Stop,
}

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
    #[error("SAT cannot express an operation whose NFA is this large ({} states; {})", .0, match .0 {
        ..=machine::MAX_NODES => "they form too many sets to list",
        _ => "the most is 128",
    })]
    TooManyNodes(usize),
    #[error("SAT cannot express {}; the engines local and enumerate can", .0.name())]
    Operator(Operator),
    #[error("SAT cannot express the class {0}; the engines local and enumerate can")]
    Class(Class),
    #[error("SAT counts only quotients; the engines local and enumerate can measure a semigroup")]
    Measure,
    #[error(
        "with different alphabets, SAT takes the complement or a closure only of an operand; the engines local and enumerate take any"
    )]
    OwnAlphabet,
    #[error(
        "no formula is satisfiable exactly when this has a witness: SAT only narrows it down, and \
         'search' checks each model"
    )]
    Inexact,
    #[error(transparent)]
    Limit(#[from] Limit),
}
