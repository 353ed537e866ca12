//! What a checked proof shows besides its statement. `confirm` holds this against a claim.

use super::check::{Checker, Count, Setting, Sizes, Step, Unsupported};
use super::{Proof, Rejection};
use crate::family::Size;
use crate::problem::Formula;
use crate::problem::formula::Term;
use crate::support::limits::Limits;

impl Proof {
    /// The size of the family's alphabet, at the sizes that the inductions cover.
    pub fn letters(&self) -> Formula {
        self.statement().pattern.uniform().expect("a proved pattern is uniform").letters()
    }

    /// Some sizes, from the start of the inductions on, at which the set R and so κ is above the
    /// target. The list is empty only if R is above it at none.
    pub fn sizes_above_target(&self, limits: Limits) -> Result<Vec<Size>, Rejection> {
        let mut above = Vec::new();
        if !self.is_count_exact {
            let hints = &self.stated.hints;
            let setting = Setting::new(self.statement(), &hints.rewrites)?;
            let mut counter =
                Checker::new(&setting, limits).counter(setting.result_dfa(hints), &hints.states)?;
            counter.compare_listing(
                self.statement().target.term(),
                self.stated.inductive_sizes(),
                &mut above,
            )?;
        }
        Ok(above)
    }

    /// A size of the statement at which `condition` is 1, or `None` if it is 0 at all of them.
    pub fn size_where(&self, condition: &Term, limits: Limits) -> Result<Option<Size>, Rejection> {
        let setting = Setting::new(self.statement(), &self.stated.hints.rewrites)?;
        // The set with no case has 0 states, which is too few exactly where the condition is 1.
        let mut zero = Checker::new(&setting, limits).counter(setting.dfa(&setting.operands[0]), &[])?;
        let sizes = Sizes { start: self.statement().from, ..self.stated.inductive_sizes() };
        match zero.compare_listing(condition, sizes, &mut Vec::new())? {
            Count::Short(size) => Ok(Some(size)),
            Count::Exact | Count::AtLeast => Ok(None),
            Count::Undecided => Err(Unsupported::Step(Step::Count).into()),
        }
    }
}
