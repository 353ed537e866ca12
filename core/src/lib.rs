//! The engines of kappasat: everything that constructs, searches, proves or checks.
//!
//! This crate is private to `kappasat`, and promises no stable interface. It stands apart so that
//! only its code need be optimised for the tests.

pub mod automata;
pub mod encoding;
pub mod family;
pub mod layout;
pub mod notation;
pub mod problem;
pub mod proof;
pub mod search;
pub mod solver;
pub mod support;
