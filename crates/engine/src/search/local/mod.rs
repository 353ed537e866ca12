//! Local search: simulated annealing at several sizes. It finds witnesses and proves nothing.
//!
//! A good automaton with n states is often a good one with n − 1 states and one more put in, and
//! small ones are cheap to score. So each size up to the problem's is a level, with a pool of the
//! best operands seen there. An episode of annealing starts from that pool, from the level below or
//! from scratch. All buffers are made before the first episode.

mod anneal;
pub mod classic;
mod classic_maps;
mod level;
mod moves;
mod score;
mod seeds;

pub use self::anneal::{check_size, run};
