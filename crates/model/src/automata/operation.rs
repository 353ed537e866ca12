//! Operations, as expressions over the operands K and L. A named operation is the simplest case.

use std::fmt;

use super::operator::Declaration;
use super::{Binary, Class, Operator, Unary};
use crate::support::syntax::SyntaxError;

/// A language that is the same whatever the operands are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// ∅
    Empty,
    /// {ε}
    EmptyWord,
    /// Σ
    Letters,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// An index into the operands, which are `[L]` or `[K, L]`.
    Operand(usize),
    Constant(Constant),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
}

/// An expression together with the number of operands it takes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    expression: Expression,
    arity: usize,
    unrestricted: bool,
}

impl Operation {
    /// The operator applied to L, or to K and L.
    pub fn of(operator: Operator) -> Operation {
        let (expression, arity) = match operator {
            Operator::Unary(op) => (Expression::Operand(0).under(op), 1),
            Operator::Binary(op) => (Expression::Operand(0).joined(op, Expression::Operand(1)), 2),
        };
        Operation { expression, arity, unrestricted: false }
    }

    /// Reads a name such as `reverse` or an expression such as `star(union(K,L))` or `(K∪L)*`.
    /// `classes` are those of K and L; they give `minimal-generator` its side.
    /// An expression in K alone is read as the same expression in L.
    pub fn parse(text: &str, classes: [Class; 2]) -> Result<Operation, SyntaxError> {
        Ok(Operation::parse_placed(text, classes)?.0)
    }

    /// As [`Operation::parse`], with the first operand that the text names: 0 for K and 1 for L.
    pub fn parse_placed(text: &str, classes: [Class; 2]) -> Result<(Operation, usize), SyntaxError> {
        let mut expression = super::parse::expression(text, classes)?;
        let named = expression.operands();
        if named.count_ones() == 1 {
            expression = expression.with_first_operand();
        }
        let operation = Operation { expression, arity: named.count_ones() as usize, unrestricted: false };
        Ok((operation, named.trailing_zeros() as usize))
    }

    /// `expression` over one alphabet, as an operation on `arity` operands. It need not name them all.
    pub fn with_arity(expression: Expression, arity: usize) -> Operation {
        Operation { expression, arity, unrestricted: false }
    }

    /// With `unrestricted`, the alphabet of each language, the result's too, is the letters that
    /// occur in its words.
    pub fn over_own_alphabets(self, unrestricted: bool) -> Operation {
        Operation { unrestricted, ..self }
    }

    pub fn is_unrestricted(&self) -> bool {
        self.unrestricted
    }

    pub fn expression(&self) -> &Expression {
        &self.expression
    }

    /// 1 or 2.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Whether the result is L itself.
    pub fn is_identity(&self) -> bool {
        self.expression == Expression::Operand(0)
    }

    /// Whether the result is the reverse of L.
    pub fn is_reversal(&self) -> bool {
        self.expression == Expression::Operand(0).under(Unary::Reverse)
    }

    /// Whether a further letter never lowers κ of the result, nor the size of its semigroup.
    pub fn is_monotone(&self) -> bool {
        !self.unrestricted && self.expression.lacking(|declared| declared.local).is_none()
    }

    /// `K` or `L`.
    pub fn operand_name(&self, index: usize) -> &'static str {
        if index + 1 == self.arity { "L" } else { "K" }
    }

    /// The expression in full, with these names for the operands.
    pub fn spelled(&self, names: &[&str]) -> String {
        self.expression.spelled(names)
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plain =
            self.expression.arguments().eq(&[Expression::Operand(0), Expression::Operand(1)][..self.arity]);
        match self.expression.operator() {
            Some(Operator::Unary(op)) if op.exponent().is_some() => {}
            Some(operator) if plain => return f.write_str(operator.name()),
            _ => {}
        }
        f.write_str(&self.spelled(&["K", "L"][2 - self.arity..]))
    }
}

impl Expression {
    /// Reads an expression whose operands are the capital letters of `variables`, numbered in that order.
    pub fn parse_with_variables(text: &str, variables: &'static str) -> Result<Expression, SyntaxError> {
        super::parse::with_variables(text, variables)
    }

    pub fn under(self, op: Unary) -> Expression {
        Expression::Unary(op, Box::new(self))
    }

    pub fn joined(self, op: Binary, right: Expression) -> Expression {
        Expression::Binary(op, Box::new(self), Box::new(right))
    }

    pub fn operator(&self) -> Option<Operator> {
        match *self {
            Expression::Operand(_) | Expression::Constant(_) => None,
            Expression::Unary(op, _) => Some(Operator::Unary(op)),
            Expression::Binary(op, ..) => Some(Operator::Binary(op)),
        }
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Expression> {
        let both = match self {
            Expression::Operand(_) | Expression::Constant(_) => [None, None],
            Expression::Unary(_, argument) => [Some(&**argument), None],
            Expression::Binary(_, left, right) => [Some(&**left), Some(&**right)],
        };
        both.into_iter().flatten()
    }

    pub fn argument_mut(&mut self, index: usize) -> Option<&mut Expression> {
        match (self, index) {
            (Expression::Unary(_, argument) | Expression::Binary(_, argument, _), 0) => Some(argument),
            (Expression::Binary(_, _, argument), 1) => Some(argument),
            _ => None,
        }
    }

    /// The number of its operators, operands and constants.
    pub fn size(&self) -> usize {
        1 + self.arguments().map(Expression::size).sum::<usize>()
    }

    /// An operator in it that lacks `property`.
    pub fn lacking(&self, property: fn(&Declaration) -> bool) -> Option<Operator> {
        let own = self.operator().filter(|operator| !property(operator.declaration()));
        own.or_else(|| self.arguments().find_map(|argument| argument.lacking(property)))
    }

    /// Whether the declarations show that its value is in `class` or empty, for operands in `classes`.
    pub fn stays_in(&self, class: Class, classes: &[Class]) -> bool {
        match (self, self.operator()) {
            (Expression::Operand(index), _) => classes[*index].is_within(class),
            (_, None) => false,
            (_, Some(op)) => op.preserves(class) && self.arguments().all(|a| a.stays_in(class, classes)),
        }
    }

    /// A bit for each operand that occurs.
    pub fn operands(&self) -> u64 {
        match self {
            Expression::Operand(index) => 1 << index,
            other => other.arguments().fold(0, |all, argument| all | argument.operands()),
        }
    }

    /// The same expression with the first operand in place of every operand.
    pub fn with_first_operand(&self) -> Expression {
        match self {
            Expression::Operand(_) => Expression::Operand(0),
            Expression::Constant(_) => self.clone(),
            Expression::Unary(op, argument) => argument.with_first_operand().under(*op),
            Expression::Binary(op, left, right) => {
                left.with_first_operand().joined(*op, right.with_first_operand())
            }
        }
    }

    fn spelled(&self, names: &[&str]) -> String {
        match *self {
            Expression::Operand(index) => names[index].to_owned(),
            Expression::Constant(Constant::Empty) => "∅".to_owned(),
            Expression::Constant(Constant::EmptyWord) => "ε".to_owned(),
            Expression::Constant(Constant::Letters) => "Σ".to_owned(),
            Expression::Unary(op, ref l) => {
                let exponent = op.exponent().map(|j| format!(",{j}")).unwrap_or_default();
                format!("{}({}{exponent})", Operator::Unary(op).name(), l.spelled(names))
            }
            Expression::Binary(op, ref k, ref l) => {
                format!("{}({},{})", Operator::Binary(op).name(), k.spelled(names), l.spelled(names))
            }
        }
    }
}
