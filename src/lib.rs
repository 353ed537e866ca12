//! Finds and refutes witnesses for bounds on the quotient complexity of regular operations.

mod audit;
mod automata;
mod cli;
mod encoding;
mod family;
mod formats;
mod jobs;
mod notation;
mod problem;
mod search;
mod solver;
mod support;

#[doc(hidden)]
pub use cli::run_command;
