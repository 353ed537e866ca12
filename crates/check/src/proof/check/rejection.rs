//! The steps of a proof, and the reasons for which the checker does not accept one.

use std::fmt;

use super::induction::ForeignWord;
use crate::automata::Class;
use crate::family::{Failure, Obstacle, Size};
use crate::notation::NotUniform;
use crate::problem::Condition;
use crate::support::limits::Limit;

/// The automaton that a step is about: an operand, by its name, or the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Operand(&'static str),
    Result,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if let Role::Operand(name) = self { name } else { "the result" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Step {
    #[error("the pattern describes a DFA for {0}")]
    WellFormed(Role),
    #[error("the states of {0} are reached")]
    Reached(Role),
    #[error("the states of {0} are distinguishable")]
    Distinguishable(Role),
    #[error("{0} is in the class {1}")]
    Class(Role, Class),
    #[error("{0} meets the side condition {1}")]
    Condition(Role, Condition),
    #[error("the pairs of states that decide the quotient are the ones listed")]
    Quotient,
    #[error("reducing the states of the result keeps its language")]
    Covers,
    #[error("there are as many states as the target says")]
    Count,
}

/// What the checker has no means to decide. The statement may be true or false.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unsupported {
    #[error(transparent)]
    Pattern(#[from] NotUniform),
    #[error("the name of a letter is empty or has a blank")]
    Letter,
    #[error("the pattern has more than {0} letters, or states and ranges")]
    Long(usize),
    #[error("there is no description of the operation {0} for all sizes")]
    Operation(String),
    #[error("a proof speaks only of κ over one common alphabet")]
    Problem,
    #[error("there is no way to decide that {0}")]
    Step(Step),
    #[error("the inductions start at {0}, and the sizes below that are too many or too large to compute")]
    Start(usize),
}

/// Why a proof was not accepted.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Rejection {
    /// A hint is wrong. The statement may be true all the same.
    #[error("the hints do not show that {step} at {place}")]
    Fails { step: Step, size: Size, place: String },
    /// The statement is false at a size that was computed.
    #[error("{0}")]
    False(Box<Obstacle>),
    #[error("a step of the rewriting does not apply")]
    Rewrite,
    #[error(transparent)]
    Word(#[from] ForeignWord),
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A limit stopped the computation of a small size.
    #[error("{0}")]
    Unfinished(Box<Obstacle>),
}

impl Rejection {
    /// Whether a step could not be done, so that nothing was found wrong.
    pub fn is_open(&self) -> bool {
        matches!(self, Rejection::Unsupported(_) | Rejection::Limit(_) | Rejection::Unfinished(_))
    }
}

impl From<Box<Obstacle>> for Rejection {
    fn from(obstacle: Box<Obstacle>) -> Rejection {
        let overflows = matches!(&obstacle.failure, Failure::Target(error) if error.is_overflow());
        if overflows || obstacle.failure.is_limit() {
            Rejection::Unfinished(obstacle)
        } else {
            Rejection::False(obstacle)
        }
    }
}
