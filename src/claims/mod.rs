//! Claims about bounds, as data, and what computation makes of them.
//!
//! A claim only says which questions to ask. It is never evidence, and never ends a search.

pub mod atlas;
mod cache;
mod catalogue;
mod claim;
mod entry;
mod families;
mod file;
mod finding;
mod judge;
mod proofs;
mod review;
mod rounds;
mod shape;
mod stated;
mod upper;

pub use catalogue::{Catalogue, Malformed};
pub use claim::{Bound, Cell, Claim, ClaimError, Relation};
pub use finding::{Exclusion, Fewest, Finding, Reach, Verdict, Wider};
pub use review::{Review, Reviews};
pub use rounds::review;
pub use shape::Shape;

/// The largest size that a claim is unfolded to. Beyond it, the usual bounds outgrow every search.
pub const MAX_SIZE: usize = 40;
