//! Proofs that a family reaches its target at every size.
//!
//! A [`StatedProof`] is what a file or the finder says, and may be wrong in any way. A [`Proof`] exists
//! only once [`StatedProof::check`] has passed. docs/proofs.md argues that its statement is then true.

pub mod case;
pub mod check;
mod consequences;
mod file;
pub mod hints;
pub mod logic;
mod statement;
mod version;

use self::check::{Checker, Count, Setting, Sizes};
use self::hints::Hints;
use crate::family::Size;
use crate::witness::FastEvaluator;

pub use check::Rejection;
pub use file::ProofFileError;
pub use statement::Statement;
pub use version::is_described_in_version_1;

/// A statement with hints for its proof. Nothing about it is known to be right.
#[derive(Clone, Debug)]
pub struct StatedProof {
    pub statement: Statement,
    pub hints: Hints,
}

/// A proof that has passed the checker, so its statement is true.
#[derive(Clone, Debug)]
pub struct Proof {
    stated: StatedProof,
    is_count_exact: bool,
}

impl StatedProof {
    /// Decides every step afresh, within the limits of `evaluator`. This is the only way to make a [`Proof`].
    pub fn check(self, evaluator: &mut dyn FastEvaluator) -> Result<Proof, Rejection> {
        let setting = Setting::new(&self.statement, &self.hints.rewrites)?;
        let count = Checker::new(&setting, evaluator.limits()).check(&self, evaluator)?;
        Ok(Proof { stated: self, is_count_exact: count == Count::Exact })
    }

    /// The sizes of the statement that the inductions cover: those with m or n at least the start.
    pub fn inductive_sizes(&self) -> Sizes {
        Sizes {
            from: self.statement.from,
            start: self.hints.start,
            independent: self.statement.independent(),
        }
    }

    /// The other sizes of the statement, smallest first. The checker computes each of them.
    pub fn computed_sizes(&self) -> impl Iterator<Item = Size> {
        let (statement, from) = (&self.statement, self.statement.from);
        (from..self.hints.start).flat_map(move |larger| statement.sizes_with(larger, from..larger))
    }
}

impl Proof {
    pub fn statement(&self) -> &Statement {
        &self.stated.statement
    }

    pub fn stated(&self) -> &StatedProof {
        &self.stated
    }

    /// Whether the set R has exactly as many states as the target says, and not more at some size.
    pub fn is_count_exact(&self) -> bool {
        self.is_count_exact
    }
}
