//! The fast evaluator: operations, classes and minimisation on concrete DFAs. It knows nothing of SAT.
//!
//! The searches call it by the million, so it reuses its buffers. It uses no fact about a class.

mod chains;
mod compose;
mod construct;
mod evaluator;
mod membership;
mod minimize;
mod moore;
mod nfa;
mod pairs;
mod semigroup;
mod simulation;
mod subsets;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod witness_tests;

use nfa::Nfa;

pub use evaluator::Evaluator;
pub use membership::{rule_counterexample, violation};
pub use minimize::{SMALL, small_classes};
