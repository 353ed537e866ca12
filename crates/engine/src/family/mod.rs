//! Witness families: one pattern that gives a witness at every size of a range.
//!
//! The search may guess as it likes, because nothing is reported unless `check` has read the
//! printed pattern and checked it at every size. A search that fails shows nothing.

mod anneal;
mod draft;
mod enumerate;
mod render;
mod score;
mod search;

use kappasat_check::family as check;

pub use check::{ClaimError, Demand, Failure, Obstacle, Report, Size, Standing, reach};
pub use search::{Judgement, Outcome, offer, search};
