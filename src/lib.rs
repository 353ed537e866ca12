//! Finds and refutes witnesses for bounds on the quotient complexity of regular operations.

mod automata;
mod cli;
mod family;
mod formats;
mod notation;
mod problem;
mod support;

#[doc(hidden)]
pub use cli::run_command;
