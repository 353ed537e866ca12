//! The vocabulary that the checkers and the engines share: automata, classes, operations, problems
//! and the notation for families. It decides nothing about an operation's result.
//!
//! This crate is private to `kappasat`, and promises no stable interface.

pub mod automata;
pub mod notation;
pub mod problem;
pub mod support;
