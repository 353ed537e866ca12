//! Finds and refutes witnesses for bounds on the quotient complexity of regular operations.
//!
//! κ(L) is the number of states of the minimal complete DFA of L. A [`Problem`] names an operation
//! and the class and size of its operands; a search answers with a checked [`Witness`], with the
//! [`Evidence`] that there is none, or with "unknown".
//!
//! A [`Language`] is an automaton of your own, a [`Theorem`], a [`Conjecture`] and an [`UpperBound`] speak of
//! every size, [`Claims`] are bounds to put to the test, and [`verify()`] checks stored files. [`Options`] limit every long call,
//! and a [`Monitor`] watches and cancels it. Names of classes, operations, side conditions and
//! formats are those of the command line.
//!
//! ```
#![doc = include_str!("../examples/reversal.rs")]
//! ```

#![warn(missing_docs)]
// What only the command uses is checked for dead code in the default build.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod answers;
mod api;
mod claims;
#[cfg(feature = "cli")]
mod cli;
mod jobs;
mod runs;
mod table;
mod tasks;
mod verify;

use kappasat_check::{encoding, proof, sat, witness};
use kappasat_engine::{evaluate, family, legacy, prove, search, solver, threads};
use kappasat_formats as formats;
use kappasat_model::{automata, notation, problem, support};

pub use api::{
    Answer, Attempt, Automaton, Bounds, Claims, Classes, Conjecture, Engine, Error, ErrorKind, Family, Goal,
    Language, Monitor, Operation, Options, Problem, Proof, Reader, Report, Review, Standing, Table, Theorem,
    UpperAttempt, UpperBound, UpperProof, Values, Witness, verify,
};
pub use claims::Verdict;
/// The whole of the `kappasat` command, for its `main` and the Python package alone.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_command, run_hosted_command};
pub use formats::Export;
pub use search::Evidence;
pub use verify::{Audit, Finding, Validity};
