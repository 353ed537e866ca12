//! Enumeration: every operand up to symmetry, by branch and bound, on several threads or as parts
//! for a cluster.
//!
//! The evidence `exhaustion` has no certificate, so it trusts this code: a rule that prunes too much
//! gives a false "impossible". Each rule is argued where it stands, and tested against brute force.
//!
//! | File | Job |
//! |---|---|
//! | `partial`, `relation` | A table that is being filled, and what its class forces |
//! | `symmetry`, `finals` | The order of the letters; the choices of final states |
//! | `bound`, `preimages`, `scc`, `wildcards` | Upper bounds on κ for a partial table |
//! | `walk`, `visitor` | The depth-first search, and what steers it |
//! | `parallel`, `parts`, `count` | The three uses of the walk |
//! | `estimate` | The size of the tree, which only shares out time |

mod bound;
mod count;
mod estimate;
mod finals;
mod parallel;
mod partial;
mod parts;
mod preimages;
mod relation;
mod scc;
mod symmetry;
mod visitor;
mod walk;
mod wildcards;

#[cfg(test)]
mod symmetry_tests;
#[cfg(test)]
mod tests;

pub use self::count::count;
pub(super) use self::estimate::total_work;
pub(super) use self::parallel::ParallelEnumeration;
pub use self::parts::{Parts, plan, run_part};
pub(super) use self::walk::check_size;
