//! The checkers: of witnesses, of certificates, and of proofs for every size.
//!
//! What one piece of evidence shows is decided by this crate and the model. The engines depend on it
//! and never the reverse, so no search can take part in a check. This crate is private to `kappasat`,
//! and promises no stable interface.

pub mod certificate;
pub mod encoding;
pub mod family;
pub mod proof;
pub mod rewrite;
pub mod sat;
pub mod theorem;
pub mod upper;
pub mod witness;

use kappasat_model::{automata, notation, problem, support};
