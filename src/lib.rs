//! Finds and refutes witnesses for bounds on the quotient complexity of regular operations.
//!
//! κ(L) is the number of states of the minimal complete DFA of L. A [`Problem`] names an operation
//! and the class and size of its operands; a search answers with a checked [`Witness`], with the
//! [`Evidence`] that there is none, or with "unknown".
//!
//! ```
#![doc = include_str!("../examples/reversal.rs")]
//! ```

mod api;
mod audit;
mod automata;
mod claims;
mod cli;
mod encoding;
mod family;
mod formats;
mod jobs;
mod notation;
mod problem;
mod proof;
mod search;
mod solver;
mod support;

pub use api::{Answer, Automaton, Bounds, Error, Options, Problem, Witness};
/// The whole of the `kappasat` command, for its `main` alone.
#[doc(hidden)]
pub use cli::run_command;
pub use search::Evidence;
