//! Why a proof of an upper bound was not accepted.

use std::fmt;

use crate::automata::Special;
use crate::support::limits::Limit;

/// A step of an argument. Clauses count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Merged,
    Bisimulation,
    Initial(usize),
    Kept(usize),
    Special(Special),
    Count,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Step::Merged => f.write_str("merging keeps a state alike, and keeps its acceptance"),
            Step::Bisimulation => f.write_str("each letter keeps alike states alike"),
            Step::Initial(clause) => write!(f, "the initial state satisfies clause {clause}"),
            Step::Kept(clause) => write!(f, "each letter keeps clause {clause}"),
            Step::Special(special) => {
                write!(f, "the states taken for {} accept that language", special.symbol())
            }
            Step::Count => f.write_str("the states that are left number at most the target"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error("upper bounds are proved only for κ, over one alphabet")]
    NotKappa,
    #[error("the operation has no construction whose states are a few states and sets of states")]
    NoConstruction,
    #[error(
        "a case has sizes at which there is no operand, or at which the operands have different special states"
    )]
    Sizes,
    #[error("no case covers {0}")]
    Uncovered(String),
    #[error("a rewriting step does not apply")]
    Rewrite,
    #[error("the argument names parts that the operation's construction does not have")]
    Parts,
    #[error("a special quotient is described by an atom that cannot be counted")]
    Uncountable,
    #[error("the invariant has too many cases to count")]
    TooManyCases,
    #[error(
        "the target is no sum of products of polynomials and powers, or has a comparison that changes its answer"
    )]
    Target,
    #[error("for {sizes}, it was not shown that {step}")]
    Step { sizes: String, step: Step },
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Rejection {
    /// Whether a limit ended the check, so that the proof may be right.
    pub fn is_open(&self) -> bool {
        matches!(self, Rejection::Limit(_) | Rejection::TooManyCases)
    }
}
