//! Witness families: one pattern that gives a witness at every size of a range.
//!
//! The search may guess as it likes, because nothing is reported unless `check` has read the
//! printed pattern and checked it at every size. A search that fails shows nothing.

mod alphabets;
mod anneal;
mod enumerate;
mod indexed;
mod render;
mod score;
mod search;
mod template;

use kappasat_check::family as check;

pub use check::{Demand, DemandError, Failure, Obstacle, Report, Size, Standing, reach};
pub use search::{Judgement, Outcome, offer, search};
