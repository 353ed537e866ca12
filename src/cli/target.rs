//! The target of a search.

use crate::problem::{Formula, Problem};

#[derive(clap::Args)]
pub struct Target {
    /// The κ to reach: a number, or a formula in m and n such as '2^(n-1)+1'
    #[arg(long, value_name = "FORMULA")]
    target: Formula,
}

impl Target {
    pub fn value(&self, problem: &Problem) -> anyhow::Result<usize> {
        Ok(self.target.value(&problem.variables())?)
    }
}
