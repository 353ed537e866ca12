//! The target of a search, and the claims that it may come from.

use std::path::PathBuf;

use anyhow::Context as _;

use super::output;
use crate::claims::{Catalogue, ClaimError};
use crate::problem::{Formula, Problem};

#[derive(clap::Args)]
pub struct Claims {
    /// Use the claims in this TOML file, or a built-in set: "ideals" (the default) or "literature"
    #[arg(long, value_name = "FILE")]
    claims: Option<PathBuf>,
}

impl Claims {
    /// All claims or none, since a malformed one may be the one that applies.
    pub fn load(&self) -> anyhow::Result<Catalogue> {
        let catalogue = self.load_in_part()?;
        match catalogue.malformed.first() {
            Some(fault) => anyhow::bail!("{}", fault.cause),
            None => Ok(catalogue),
        }
    }

    /// The claims that can be read, and the faults of the others.
    pub fn load_in_part(&self) -> Result<Catalogue, ClaimError> {
        Catalogue::load(self.claims.as_deref())
    }
}

#[derive(clap::Args)]
pub struct Target {
    /// The value to reach: a number, or a formula in m and n such as '2^(n-1)+1' [default: the bound
    /// that the catalogue of claims has for the problem]
    #[arg(long, value_name = "FORMULA", conflicts_with = "claims")]
    target: Option<Formula>,
    #[command(flatten)]
    claims: Claims,
}

impl Target {
    pub fn value(&self, problem: &Problem) -> anyhow::Result<usize> {
        if let Some(formula) = &self.target {
            return Ok(formula.value(&problem.variables())?);
        }
        let catalogue = self.claims.load()?;
        let applied = catalogue.bound(problem)?.with_context(|| {
            format!("no claim gives a bound over every alphabet for {problem}; pass --target")
        })?;
        let message = format!("no --target, so the target is the claimed bound {applied}");
        if applied.refuted {
            output::warning(message);
        } else {
            output::note(message);
        }
        Ok(applied.cell.bound)
    }
}
