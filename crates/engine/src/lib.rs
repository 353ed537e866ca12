//! The engines: everything that searches for a witness, a bound or a proof.
//!
//! What they find passes through `kappasat-check` wherever a checker exists. This crate is private
//! to `kappasat`, and promises no stable interface.

pub mod cegar;
pub mod evaluate;
pub mod family;
pub mod guess;
pub mod infer;
pub mod legacy;
pub mod prove;
pub mod search;
pub mod solver;
pub mod threads;
mod tuples;
pub mod upper;

#[cfg(test)]
mod encoding_tests;
#[cfg(test)]
mod testing;

use kappasat_check::{encoding, proof, rewrite, sat, witness};
use kappasat_model::{automata, notation, problem, support};
