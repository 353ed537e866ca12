//! Rewriting: steps that turn an expression into another with the same value.
//!
//! An engine chooses the steps, and [`replay`] checks each against the table of identities. The
//! identities speak of languages over one alphabet.

mod identities;
mod known;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub use self::known::{Known, Property};
use crate::automata::{Binary, Class, Expression, Unary};
use crate::problem::Problem;

/// The variables of an identity, in the order of their numbers.
const VARIABLES: &str = "KLM";
/// No step may give an expression with more operators and operands than this.
const MAX_SIZE: usize = 512;

/// A row of the table, parsed. The operands of its sides are its variables.
pub struct Identity {
    pub text: String,
    pub left: Expression,
    pub right: Expression,
    /// What the value of a variable must have.
    pub conditions: Vec<(usize, Property)>,
}

/// One use of an identity.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rewrite {
    pub identity: String,
    /// The subexpression that is replaced, as the number of an argument at each level from the top.
    pub at: Vec<usize>,
    /// Whether the identity is read from right to left.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub backwards: bool,
}

pub fn identities() -> &'static [Identity] {
    static ALL: LazyLock<Vec<Identity>> = LazyLock::new(|| {
        let rows =
            identities::TABLE.iter().map(|&(text, conditions)| Identity::new(text.to_owned(), conditions));
        rows.chain(identities::POWERS.map(Identity::of_power)).collect()
    });
    &ALL
}

impl Identity {
    fn new(text: String, conditions: &[(char, Property)]) -> Identity {
        let side =
            |text| Expression::parse_with_variables(text, VARIABLES).expect("the table is well written");
        let variable = |name| VARIABLES.find(name).expect("the table is well written");
        let (left, right) = text.split_once(" = ").expect("the table is well written");
        Identity {
            left: side(left),
            right: side(right),
            conditions: conditions.iter().map(|&(name, property)| (variable(name), property)).collect(),
            text,
        }
    }

    /// Every process that counts makes the table, so these many rows are not parsed.
    fn of_power(exponent: u8) -> Identity {
        let power = |exponent| Expression::Operand(1).under(Unary::Power(exponent));
        Identity {
            text: format!("power(L,{exponent}) = power(L,{})L", exponent - 1),
            left: power(exponent),
            right: power(exponent - 1).joined(Binary::Product, Expression::Operand(1)),
            conditions: Vec::new(),
        }
    }

    /// The other side of the identity, if `expression` has the form of the first and meets the
    /// conditions. `operands` has the class of each of its operands.
    pub fn apply(&self, backwards: bool, expression: &Expression, operands: &[Class]) -> Option<Expression> {
        let (from, to) = if backwards { (&self.right, &self.left) } else { (&self.left, &self.right) };
        let mut values = [None; VARIABLES.len()];
        if !matches(from, expression, &mut values) {
            return None;
        }
        for &(variable, property) in &self.conditions {
            if !Known::of(values[variable]?, operands).has(property) {
                return None;
            }
        }
        substituted(to, &values)
    }
}

/// Whether `expression` is `pattern` with a subexpression for each variable. Those are left in `values`.
fn matches<'a>(
    pattern: &Expression,
    expression: &'a Expression,
    values: &mut [Option<&'a Expression>],
) -> bool {
    match pattern {
        Expression::Operand(variable) => *values[*variable].get_or_insert(expression) == expression,
        Expression::Constant(_) => pattern == expression,
        _ => {
            pattern.operator() == expression.operator()
                && pattern
                    .arguments()
                    .zip(expression.arguments())
                    .all(|(part, own)| matches(part, own, values))
        }
    }
}

/// `pattern` with its variables replaced, or `None` if one of them has no value.
fn substituted(pattern: &Expression, values: &[Option<&Expression>]) -> Option<Expression> {
    Some(match pattern {
        Expression::Operand(variable) => values[*variable]?.clone(),
        Expression::Constant(_) => pattern.clone(),
        Expression::Unary(op, argument) => substituted(argument, values)?.under(*op),
        Expression::Binary(op, left, right) => {
            substituted(left, values)?.joined(*op, substituted(right, values)?)
        }
    })
}

impl Rewrite {
    /// `expression` after this step, or `None` if the step does not apply to it.
    pub fn apply(&self, expression: &Expression, operands: &[Class]) -> Option<Expression> {
        let mut whole = expression.clone();
        let mut part = &mut whole;
        for &index in &self.at {
            part = part.argument_mut(index)?;
        }
        // Rows with one text differ in their conditions, and any of them will do.
        let mut rows = identities().iter().filter(|row| row.text == self.identity);
        *part = rows.find_map(|row| row.apply(self.backwards, part, operands))?;
        (whole.size() <= MAX_SIZE).then_some(whole)
    }
}

/// `problem` with its expression rewritten by `steps`, or `None` if one of them does not apply. The
/// operands stay, even one that the new expression does not name.
pub fn replay(problem: &Problem, steps: &[Rewrite]) -> Option<Problem> {
    if problem.is_unrestricted() && !steps.is_empty() {
        return None;
    }
    let mut expression = problem.operation().expression().clone();
    for step in steps {
        expression = step.apply(&expression, &problem.classes())?;
    }
    Some(problem.with_expression(expression))
}
