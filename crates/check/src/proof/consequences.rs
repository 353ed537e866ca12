//! What a checked proof shows besides its statement. `confirm` holds this against a claim.

use super::check::{Checker, Count, Setting, Sizes, Step, Unsupported};
use super::{Proof, Rejection};
use crate::family::Size;
use crate::problem::formula::Term;
use crate::support::limits::Limits;

impl Proof {
    /// The size of the family's alphabet, which is the same at every size.
    pub fn letters(&self) -> usize {
        self.statement().pattern.uniform().expect("a proved pattern is uniform").alphabet.len()
    }

    /// Some sizes, from the start of the inductions on, at which the set R and so κ is above the
    /// target. The list is empty only if R is above it at none.
    pub fn sizes_above_target(&self, limits: Limits) -> Result<Vec<Size>, Rejection> {
        let mut above = Vec::new();
        if !self.is_count_exact {
            let setting = Setting::new(self.statement())?;
            let mut counter = Checker::new(&setting, limits).counter(&self.stated.hints.states)?;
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
        let setting = Setting::new(self.statement())?;
        // The set with no case has 0 states, which is too few exactly where the condition is 1.
        let mut zero = Checker::new(&setting, limits).counter(&[])?;
        let sizes = Sizes { start: self.statement().from, ..self.stated.inductive_sizes() };
        match zero.compare_listing(condition, sizes, &mut Vec::new())? {
            Count::Short(size) => Ok(Some(size)),
            Count::Exact | Count::AtLeast => Ok(None),
            Count::Undecided => Err(Unsupported::Step(Step::Count).into()),
        }
    }
}
