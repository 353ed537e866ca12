//! Propositional formulas, their DIMACS files, and the checker of LRAT proofs. No solver is here.

mod cnf;
pub mod dimacs;
pub mod lrat;

pub use cnf::{Cnf, Lit, Model};
