//! Claims about bounds, as data, and what computation makes of them.
//!
//! A claim only says which questions to ask. It is never evidence, and never ends a search.

pub mod atlas;
mod catalogue;
mod claim;
mod families;
mod file;
mod proofs;
mod review;
mod settle;

pub use catalogue::{Applied, Catalogue};
pub use claim::{Cell, Claim, ClaimError, Relation};
pub use review::{Review, Verdict, review};
pub use settle::{Fewest, Finding, Reach, Upper};

/// The largest size that a claim is unfolded to. Beyond it, the usual bounds outgrow every search.
pub const MAX_SIZE: usize = 40;
