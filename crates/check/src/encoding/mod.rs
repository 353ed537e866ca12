//! "There are operands whose result has κ ≥ T", as a formula. `encodings/` documents each part.
//!
//! A formula is built from a question and from [`Facts`], which an engine finds and this module only
//! checks. The one rule: if the facts are true and a witness exists, the formula is satisfiable,
//! before and after any cut.

pub mod cases;
pub mod circuit;
pub mod classes;
mod convex;
pub mod count;
mod cuts;
pub mod demands;
pub mod describe;
mod facts;
mod formula;
pub mod inductive;
pub mod invariant;
mod lazy;
pub mod nfa;
pub mod operand;
mod pigeonholes;
mod plan;
mod profile;
mod record;
pub mod space;
pub mod subsets;
mod symmetry;
mod version;

use serde::{Deserialize, Serialize};

pub use cuts::Cut;
pub use facts::Facts;
pub use formula::{Encoding, OperandLiterals, QuotientConstraint};
pub use nfa::{Nodes, members};
pub use plan::{Description, Descriptions, Plan, operand_bytes};
pub use profile::Profile;
pub use record::CutRecord;
pub use version::{Features, Version};

use crate::automata::{Class, Operator};
use crate::support::limits::{Limit, Limits};

/// How to build a formula.
#[derive(Clone, Debug)]
pub struct EncodeOptions {
    /// Without one, the style that suits the question is chosen.
    pub style: Option<Style>,
    pub version: Version,
    pub limits: Limits,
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
    #[error("SAT cannot express an operation whose NFA is this large ({0} states; the most is {most})", most = nfa::MAX_NODES)]
    TooManyNodes(usize),
    #[error("SAT cannot trace the paths between {0} states or pairs of states; the most is {most}", most = describe::MAX_TRACED)]
    TooManyPaths(usize),
    #[error("SAT cannot list the sets of states of this operation's NFA, which has {0} states")]
    TooManySets(usize),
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
    #[error("the facts speak of operands, nodes or variables that the problem does not have")]
    ForeignFacts,
    #[error("a step of the rewriting is no use of an identity")]
    FalseRewrite,
    #[error("the facts do not bring every case below the target")]
    NotCounted,
    #[error(transparent)]
    Limit(#[from] Limit),
}
