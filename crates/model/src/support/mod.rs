//! Plumbing that every layer uses and that knows nothing of automata.

pub(crate) mod declare;
pub mod digest;
pub mod files;
pub mod folders;
pub mod limits;
pub mod pasted;
pub mod syntax;
