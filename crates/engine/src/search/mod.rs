//! The searches: three engines, the portfolios that race them, and the queries built on top.
//!
//! Imports run one way, from the queries down to the shared types, in the groups below. A test
//! fails on any cycle.
//!
//! # Where an upper bound can come from
//!
//! Inside a search, only from three methods of `SharedBounds`: `record_counting_bound`,
//! `record_refutation` and `record_exhaustion`. An engine calls the last two only after it ran to
//! its end; giving up is always an `Err`. Outside a search, `store` reads a bound from a file,
//! `outside` takes another solver's word, and `any_alphabet`, `table`, `least_alphabet` and `simplest`
//! carry bounds from one alphabet to another.

// Shared types.
mod answer;
mod bitset;
mod conflicts;
mod counting;
mod findings;
mod frames;
mod options;
mod posets;
mod progress;
mod proofs;
mod quick;
mod scheduler;
mod shared;
mod shrink;
mod store;
mod transfer;
mod work;

// Engines.
mod all_maps;
pub mod cubes;
pub mod enumerate;
mod greedy;
mod local;
mod sat;
pub mod session;

// Portfolios: over one alphabet, and over all.
mod any_alphabet;
mod portfolio;

// Queries.
pub mod certificate;
mod descent;
mod least_alphabet;
pub mod outside;
mod queries;
mod simplest;
mod table;

#[cfg(test)]
mod alphabet_tests;
#[cfg(test)]
mod corner_tests;
#[cfg(test)]
mod frame_tests;
#[cfg(test)]
mod import_tests;
#[cfg(test)]
mod tests;

pub use self::answer::{Answer, Bounds, Engine, Evidence, Gaps, GaveUp, SearchError, Status, Values};
pub use self::enumerate::count;
pub use self::findings::Goal;
pub use self::least_alphabet::{least_alphabet, least_alphabets};
pub use self::options::Options;
pub use self::portfolio::check_size;
pub use self::progress::Progress;
pub use self::proofs::Proofs;
pub use self::queries::{maximum, search, search_for, values};
pub use self::quick::{in_class, reachable_states};
pub use self::simplest::{SIMPLER_WITHIN, Simplest, simplest};
pub use self::store::{CellError, SettledCell, Store, StoreReport, read_cell};
pub use self::table::maxima;
pub use crate::problem::Alphabet;
