//! A claim's problem as it is written, with its sizes and parameters still open.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::automata::Measure;
use crate::problem::{AlsoRecord, Condition, Formula, Operand, Problem, ProblemError};
use crate::support::syntax::UnknownName;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    /// The operation, in which an exponent may be a parameter.
    pub operation: String,
    /// The class of each operand.
    pub classes: Vec<String>,
    pub with: Vec<String>,
    pub measure: Measure,
    pub unrestricted: bool,
    pub also: Vec<String>,
}

enum SideCondition {
    Fixed(Condition),
    /// It counts final states by a formula.
    Counted(fn(usize) -> Condition, Formula),
}

/// `operation` with each exponent that is one of `variables` replaced by its value, as in `L^j`,
/// `L^{j}` and `power(L,j)`.
pub(super) fn with_exponents(operation: &str, variables: &[(char, usize)]) -> String {
    let spell = |(at, letter): (usize, char)| {
        let (before, after) = (operation[..at].trim_end(), &operation[at + letter.len_utf8()..]);
        let is_raised = before.trim_end_matches(['{', '(']).ends_with('^')
            && !after.starts_with(|c: char| c.is_ascii_lowercase() || c.is_ascii_digit());
        let is_argument = before.ends_with(',') && after.trim_start().starts_with(')');
        match variables.iter().find(|&&(name, _)| name == letter && (is_raised || is_argument)) {
            Some((_, value)) => value.to_string(),
            None => letter.to_string(),
        }
    };
    operation.char_indices().map(spell).collect()
}

/// The operation and the target of `OP>=T`.
fn halves(bound: &str) -> Result<(&str, &str), ProblemError> {
    let halves = bound.split_once(">=").or_else(|| bound.split_once('≥'));
    halves.ok_or_else(|| ProblemError::NoBound(bound.to_owned()))
}

impl Shape {
    /// The problem at these values of m, n and the parameters.
    pub fn at(&self, variables: &[(char, usize)]) -> Result<Problem, ProblemError> {
        self.build(variables, |formula| Ok(Some(formula.value(variables)?)))
    }

    /// The problem with only those side conditions that are the same at every size. Building it shows that
    /// all the names are known. Its sizes, exponents and further targets are placeholders.
    pub(super) fn outline(&self, variables: &[char]) -> Result<Problem, ProblemError> {
        self.build(&variables.iter().map(|&name| (name, 2)).collect::<Vec<_>>(), |_| Ok(None))
    }

    fn build(
        &self,
        variables: &[(char, usize)],
        value: impl Fn(&Formula) -> Result<Option<usize>, ProblemError>,
    ) -> Result<Problem, ProblemError> {
        let states = |index: usize| {
            let size = if index + 1 == self.classes.len() { 'n' } else { 'm' };
            variables.iter().find(|&&(name, _)| name == size).map_or(0, |&(_, states)| states)
        };
        let operands =
            self.classes.iter().enumerate().map(|(i, class)| Operand::named(class, states(i), &[]));
        let operation = with_exponents(&self.operation, variables);
        let mut problem = Problem::new(&operation, operands.collect::<Result<_, _>>()?)?;
        for text in &self.with {
            let (operands, condition) = match self.side_condition(text)? {
                (operands, SideCondition::Fixed(condition)) => (operands, Some(condition)),
                (operands, SideCondition::Counted(counting, count)) => {
                    (operands, value(&count)?.map(counting))
                }
            };
            if let Some(condition) = condition {
                problem = operands.fold(problem, |problem, index| problem.with_condition(index, condition));
            }
        }
        let further = |bound: &String| {
            let (operation, target) = halves(bound)?;
            let target = value(&target.parse()?)?.unwrap_or(1);
            AlsoRecord::parse(&format!("{}>={target}", with_exponents(operation, variables)), &[])
        };
        let also: Vec<AlsoRecord> = self.also.iter().map(further).collect::<Result<_, _>>()?;
        problem.measured_by(self.measure).over_own_alphabets(self.unrestricted)?.with_also(&also)
    }

    /// One entry of `with`, and the operands that it is about.
    fn side_condition(&self, text: &str) -> Result<(Range<usize>, SideCondition), ProblemError> {
        let arity = self.classes.len();
        let (operands, name) = match text.split_once(':') {
            None => (0..arity, text),
            Some(("K", name)) if arity == 2 => (0..1, name),
            Some(("L", name)) => (arity - 1..arity, name),
            Some((other, _)) => {
                return Err(UnknownName::new("operand", other, ["L", "K"].into_iter().take(arity)).into());
            }
        };
        let condition = match (name.parse(), name.split_once('=').map(|(name, count)| (name.trim(), count))) {
            (Ok(condition), _) => SideCondition::Fixed(condition),
            (_, Some(("finals", count))) => SideCondition::Counted(Condition::Finals, count.parse()?),
            (_, Some(("other-finals", count))) => {
                SideCondition::Counted(Condition::OtherFinals, count.parse()?)
            }
            (Err(unknown), _) => return Err(unknown.into()),
        };
        Ok((operands, condition))
    }

    /// The formulas in the side conditions.
    pub(super) fn counts(&self) -> Result<Vec<Formula>, ProblemError> {
        let count = |text: &String| match self.side_condition(text) {
            Ok((_, SideCondition::Fixed(_))) => None,
            Ok((_, SideCondition::Counted(_, count))) => Some(Ok(count)),
            Err(error) => Some(Err(error)),
        };
        self.with.iter().filter_map(count).collect()
    }

    /// The targets of the further bounds, as they are written.
    pub(super) fn targets(&self) -> Result<Vec<&str>, ProblemError> {
        self.also.iter().map(|bound| Ok(halves(bound)?.1)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::with_exponents;

    #[test]
    fn only_exponents_are_replaced() {
        for (text, replaced) in [
            ("power(L, k)", "power(L, 3)"),
            ("K^kL^{k}", "K^3L^{3}"),
            ("union(k,L)^(k)", "union(k,L)^(3)"),
            ("kleene-star(L^R)", "kleene-star(L^R)"),
        ] {
            assert_eq!(with_exponents(text, &[('k', 3)]), replaced);
        }
    }
}
