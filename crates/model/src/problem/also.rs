//! Further bounds that the same operands must reach.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Formula, Operand, ProblemError};
use crate::automata::{Measure, Operation};

/// "The result of this operation measures at least `target`."
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Also {
    pub operation: Operation,
    /// The operands of the problem that it takes.
    pub operands: Range<usize>,
    pub measure: Measure,
    pub target: usize,
    /// The operation in the problem's names for the operands.
    spelled: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlsoRecord {
    operation: String,
    #[serde(default, skip_serializing_if = "Measure::is_kappa")]
    measure: Measure,
    target: usize,
}

impl AlsoRecord {
    /// Reads `OP>=T`, `semigroup>=T` or `semigroup(OP)>=T`, with T a formula in `variables`.
    pub fn parse(text: &str, variables: &[(char, usize)]) -> Result<AlsoRecord, ProblemError> {
        let halves = text.split_once(">=").or_else(|| text.split_once('≥'));
        let (left, target) = halves.ok_or_else(|| ProblemError::NoBound(text.to_owned()))?;
        let inner = |rest: &'_ str| Some(rest.trim().strip_prefix('(')?.strip_suffix(')')?.to_owned());
        let (operation, measure) = match left.trim().strip_prefix("semigroup") {
            Some(rest) => (inner(rest).unwrap_or_else(|| format!("L{rest}")), Measure::Semigroup),
            None => (left.trim().to_owned(), Measure::Kappa),
        };
        Ok(AlsoRecord { operation, measure, target: target.parse::<Formula>()?.value(variables)? })
    }

    pub(super) fn on(&self, operands: &[Operand], unrestricted: bool) -> Result<Also, ProblemError> {
        let last = operands.len() - 1;
        let (operation, first) =
            Operation::parse_placed(&self.operation, [operands[0].class, operands[last].class])?;
        if operation.arity() > operands.len() {
            return Err(ProblemError::Arity { operation: operation.to_string(), wanted: 2, given: 1 });
        }
        let first = first.min(last);
        Ok(Also {
            spelled: operation.spelled(&["K", "L"][1 - last + first..]),
            operands: first..first + operation.arity(),
            operation: operation.over_own_alphabets(unrestricted),
            measure: self.measure,
            target: self.target,
        })
    }
}

impl From<&Also> for AlsoRecord {
    fn from(also: &Also) -> AlsoRecord {
        AlsoRecord { operation: also.spelled.clone(), measure: also.measure, target: also.target }
    }
}

impl fmt::Display for Also {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}({}) ≥ {}", self.measure, self.spelled, self.target)
    }
}
