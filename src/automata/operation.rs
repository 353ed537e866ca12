//! Operations, as expressions over the operands K and L. A named operation is the simplest case.

use std::fmt;

use super::{Class, Side};
use crate::support::syntax::{Cursor, SyntaxError, lookup, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Star,
    Reverse,
    Complement,
    Square,
    Closure(Side),
    /// The words that lie strictly above no other word of the language.
    MinimalGenerator(Side),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Boolean(Boolean),
    Product,
    Shuffle,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// An index into the operands, which are `[L]` or `[K, L]`.
    Operand(usize),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
}

/// What a name stands for. The generator takes its side from the class, so it has none here.
#[derive(Clone, Copy, PartialEq)]
enum Name {
    Unary(Unary),
    Binary(Binary),
    Generator,
}

const fn boolean(rule: Boolean) -> Name {
    Name::Binary(Binary::Boolean(rule))
}

const fn closure(side: Side) -> Name {
    Name::Unary(Unary::Closure(side))
}

const NAMES: [(Name, &[&str]); 15] = [
    (boolean(Boolean::Union), &["union", "or"]),
    (boolean(Boolean::Intersection), &["intersection", "intersect", "and"]),
    (boolean(Boolean::Difference), &["difference", "diff", "minus"]),
    (boolean(Boolean::SymmetricDifference), &["symmetric-difference", "symdiff", "xor"]),
    (Name::Binary(Binary::Product), &["product", "concat", "concatenation", "catenation"]),
    (Name::Binary(Binary::Shuffle), &["shuffle"]),
    (Name::Unary(Unary::Star), &["star", "kleene-star"]),
    (Name::Unary(Unary::Reverse), &["reverse", "reversal", "rev"]),
    (Name::Unary(Unary::Complement), &["complement", "not"]),
    (Name::Unary(Unary::Square), &["square"]),
    (closure(Side::Right), &["right-closure"]),
    (closure(Side::Left), &["left-closure"]),
    (closure(Side::TwoSided), &["two-sided-closure", "2-sided-closure"]),
    (closure(Side::AllSided), &["all-sided-closure"]),
    (Name::Generator, &["minimal-generator", "generator", "gen"]),
];

/// An expression together with the number of operands it takes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    expression: Expression,
    arity: usize,
}

impl Operation {
    /// Reads a name such as `reverse` or an expression such as `star(union(K,L))`.
    /// `classes` are those of K and L; they give `minimal-generator` its side.
    /// An expression in K alone is read as the same expression in L.
    pub fn parse(text: &str, classes: [Class; 2]) -> Result<Operation, SyntaxError> {
        let mut cursor = Cursor::new(text)?;
        let mut expression = term(&mut cursor, classes, true)?;
        cursor.finish()?;
        let arity = expression.operands().count_ones() as usize;
        if arity == 1 {
            expression.use_first_operand();
        }
        Ok(Operation { expression, arity })
    }

    /// The operations that have a name of their own.
    #[cfg(test)]
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|(_, names)| names[0])
    }

    pub fn expression(&self) -> &Expression {
        &self.expression
    }

    /// 1 or 2.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// `K` or `L`.
    pub fn operand_name(&self, index: usize) -> &'static str {
        if index + 1 == self.arity { "L" } else { "K" }
    }

    fn write(&self, expression: &Expression, f: &mut fmt::Formatter) -> fmt::Result {
        let (first, second) = match expression {
            Expression::Operand(index) => return f.write_str(self.operand_name(*index)),
            Expression::Unary(_, argument) => (argument, None),
            Expression::Binary(_, left, right) => (left, Some(right)),
        };
        write!(f, "{}(", expression.name())?;
        self.write(first, f)?;
        if let Some(second) = second {
            f.write_str(",")?;
            self.write(second, f)?;
        }
        f.write_str(")")
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        use Expression::Operand;
        match &self.expression {
            Expression::Unary(_, l) if **l == Operand(0) => f.write_str(self.expression.name()),
            Expression::Binary(_, k, l) if (&**k, &**l) == (&Operand(0), &Operand(1)) => {
                f.write_str(self.expression.name())
            }
            other => self.write(other, f),
        }
    }
}

impl Expression {
    fn name(&self) -> &'static str {
        match *self {
            Expression::Operand(_) => "operand",
            Expression::Unary(Unary::MinimalGenerator(_), _) => spelling(Name::Generator, &NAMES),
            Expression::Unary(op, _) => spelling(Name::Unary(op), &NAMES),
            Expression::Binary(op, ..) => spelling(Name::Binary(op), &NAMES),
        }
    }

    /// A bit for each operand that occurs.
    fn operands(&self) -> u64 {
        match self {
            Expression::Operand(index) => 1 << index,
            Expression::Unary(_, argument) => argument.operands(),
            Expression::Binary(_, left, right) => left.operands() | right.operands(),
        }
    }

    fn use_first_operand(&mut self) {
        match self {
            Expression::Operand(index) => *index = 0,
            Expression::Unary(_, argument) => argument.use_first_operand(),
            Expression::Binary(_, left, right) => {
                left.use_first_operand();
                right.use_first_operand();
            }
        }
    }
}

fn term(cursor: &mut Cursor, classes: [Class; 2], outermost: bool) -> Result<Expression, SyntaxError> {
    let word = cursor.peek_while(|c| c.is_alphanumeric() || c == '-' || c == '_');
    if word.is_empty() {
        return Err(cursor.error("expected an operation, K or L"));
    }
    if let Some(index) = ["K", "L"].iter().position(|name| name.eq_ignore_ascii_case(word)) {
        cursor.eat(word);
        return Ok(Expression::Operand(index));
    }
    let name = lookup("operation", word, &NAMES).map_err(|unknown| cursor.error(unknown))?;
    let not_an_ideal = cursor.error("minimal-generator needs operands of one ideal class");
    cursor.eat(word);
    let bare = outermost && cursor.rest().is_empty();
    let mut argument = |opening: &str, default: usize| {
        if bare {
            return Ok(Box::new(Expression::Operand(default)));
        }
        cursor.expect(opening)?;
        cursor.nested(|inner| term(inner, classes, false)).map(Box::new)
    };
    let expression = match name {
        Name::Binary(op) => Expression::Binary(op, argument("(", 0)?, argument(",", 1)?),
        Name::Unary(op) => Expression::Unary(op, argument("(", 1)?),
        Name::Generator => {
            let ideal = argument("(", 1)?;
            let mut used = super::bits(ideal.operands()).map(|index| classes[index]);
            match used.next() {
                Some(class @ Class::Ideal(side)) if used.all(|other| other == class) => {
                    Expression::Unary(Unary::MinimalGenerator(side), ideal)
                }
                _ => return Err(not_an_ideal),
            }
        }
    };
    if !bare {
        cursor.expect(")")?;
    }
    Ok(expression)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Operation, SyntaxError> {
        Operation::parse(text, [Class::Regular, Class::Ideal(Side::Left)])
    }

    #[test]
    fn names_are_the_simplest_expressions() {
        for (text, shown, arity) in [
            ("Reversal", "reverse", 1),
            ("reverse(K)", "reverse", 1),
            ("concat( K , L )", "product", 2),
            ("product(L,K)", "product(L,K)", 2),
            ("product(K,rev(K))", "product(L,reverse(L))", 1),
            ("union(K,gen(L))", "union(K,minimal-generator(L))", 2),
        ] {
            let operation = parse(text).unwrap();
            assert_eq!((operation.to_string().as_str(), operation.arity()), (shown, arity));
            assert_eq!(parse(shown).unwrap(), operation);
        }
    }

    #[test]
    fn faults_name_their_place() {
        for (text, column, cause) in [
            ("star(unoin(K,L))", 6, "did you mean 'union'"),
            ("union(K)", 8, "expected ','"),
            ("star(K,L)", 7, "expected ')'"),
            ("star(reverse)", 13, "expected '('"),
            ("gen(K)", 1, "ideal class"),
            ("", 1, "expected an operation"),
            (&"star(".repeat(99), 326, "nested"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.column == column && error.cause.contains(cause), "{error}");
        }
    }
}
