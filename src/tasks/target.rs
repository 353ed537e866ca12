//! The target of a search, and the claims that it may come from.

use std::path::{Path, PathBuf};

use super::error::usage;
use super::{Run, TaskError};
use crate::claims::Catalogue;
use crate::problem::{Formula, Problem};

/// The value to reach.
#[derive(Clone, Debug)]
pub enum Target {
    Value(usize),
    /// A formula in the sizes of the problem.
    Formula(Formula),
    /// The bound that these claims give, or without a file the built-in ones.
    Claimed(Option<PathBuf>),
}

impl Target {
    pub(super) fn value(&self, problem: &Problem, run: &Run) -> Result<usize, TaskError> {
        let claims = match self {
            Target::Value(value) => return Ok(*value),
            Target::Formula(formula) => return Ok(formula.value(&problem.variables())?),
            Target::Claimed(claims) => load_all_claims(claims.as_deref())?,
        };
        let Some(applied) = claims.bound(problem)? else {
            return Err(usage(format!(
                "no claim gives a bound over every alphabet for {problem}; pass --target"
            )));
        };
        let message = format!("no --target, so the target is the claimed bound {applied}");
        if applied.refuted {
            run.warn(message);
        } else {
            run.note(message);
        }
        Ok(applied.cell.bound)
    }
}

/// Loads all claims or fails, since a malformed one may be the one that applies.
pub(super) fn load_all_claims(file: Option<&Path>) -> Result<Catalogue, TaskError> {
    let catalogue = Catalogue::load(file)?;
    match catalogue.malformed.first() {
        Some(fault) => Err(usage(&fault.cause)),
        None => Ok(catalogue),
    }
}
