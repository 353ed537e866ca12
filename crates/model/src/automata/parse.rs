//! Reads operations: a name, calls such as `star(union(K,L))`, or the field's own `(K∪L)*`.
//!
//! ```text
//! whole   = product {sign product}        one kind of sign, since papers do not agree on a precedence
//! product = factor {["·"] factor}         factor = "¬" factor | atom {"*" | "+" | "^" exponent}
//! atom    = "K" | "L" | "Σ" | "ε" | "∅" | "(" whole ")" | name "(" arguments ")"
//! ```

use super::{Binary, Boolean, Class, Constant, Expression, Operator, Unary, bits};
use crate::support::syntax::{Cursor, MAX_NESTING, Parsed, Spellings, lookup};

const SIGNS: &Spellings<Binary> = &[
    (Binary::Boolean(Boolean::Union), &["∪", "|"]),
    (Binary::Boolean(Boolean::Intersection), &["∩", "&"]),
    (Binary::Boolean(Boolean::Difference), &["∖", "−", "-"]),
    (Binary::Boolean(Boolean::SymmetricDifference), &["⊕", "△", "∆", "Δ"]),
    (Binary::Shuffle, &["⧢", "ш"]),
    (Binary::RightQuotient, &["/"]),
    (Binary::Cut, &["!"]),
];
const DOTS: &Spellings<()> = &[((), &["·", "⋅", "∘", "."])];
const POSTFIX: &Spellings<Unary> = &[(Unary::Star, &["*", "∗"]), (Unary::Plus, &["+"])];
const RAISED: &Spellings<Unary> = &[(Unary::Reverse, &["R", "r"]), (Unary::Complement, &["c", "C"])];
const CONSTANTS: &Spellings<Constant> = &[
    (Constant::Letters, &["Σ", "∑", "Sigma", "sigma"]),
    (Constant::EmptyWord, &["ε", "ϵ", "λ", "{ε}", "epsilon", "eps"]),
    (Constant::Empty, &["∅", "empty"]),
];
const MAX_EXPONENT: u8 = 64;
/// Every walk over an expression recurses, so its operators are counted.
const MAX_OPERATORS: usize = 4 * MAX_NESTING;

pub fn expression(text: &str, classes: [Class; 2]) -> Parsed<Expression> {
    let (mut cursor, reader) = (Cursor::new(text)?, Reader { classes, variables: "KL" });
    let at_start = cursor.error("an expression needs K or L");
    let expression = match name(text.trim()) {
        Ok(operator) => reader.apply(&mut cursor, operator, true)?,
        Err(_) => reader.whole(&mut cursor).and_then(|whole| cursor.finish().map(|()| whole))?,
    };
    if expression.operands() == 0 { Err(at_start) } else { Ok(expression) }
}

pub fn with_variables(text: &str, variables: &'static str) -> Parsed<Expression> {
    let mut cursor = Cursor::new(text)?;
    let whole = Reader { classes: [Class::Regular; 2], variables }.whole(&mut cursor)?;
    cursor.finish().map(|()| whole)
}

fn name(word: &str) -> Result<Operator, crate::support::syntax::UnknownName> {
    lookup("operation", word, &Operator::all().map(|op| (op, op.declaration().names)).collect::<Vec<_>>())
}

fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_‐‑–".contains(c)
}

fn size(expression: &Expression) -> usize {
    expression.arguments().map(size).sum::<usize>() + usize::from(expression.operator().is_some())
}

fn bounded(cursor: &mut Cursor, expression: Expression) -> Parsed<Expression> {
    match size(&expression) > MAX_OPERATORS {
        true => Err(cursor.error(format!("more than {MAX_OPERATORS} operators"))),
        false => Ok(expression),
    }
}

fn starts_factor(cursor: &mut Cursor) -> bool {
    let starts = |c: char| c.is_ascii_alphabetic() || "(¬~Σ∑εϵλ∅{".contains(c);
    cursor.rest().starts_with(starts)
}

fn exponent(cursor: &mut Cursor) -> Parsed<u8> {
    let wanted = cursor.error(format!("expected an exponent from 1 to {MAX_EXPONENT}"));
    let number = cursor.number()?.and_then(|number| u8::try_from(number).ok());
    number.filter(|number| (1..=MAX_EXPONENT).contains(number)).ok_or(wanted)
}

/// What stands after `^`, or in a superscript.
fn raised(cursor: &mut Cursor) -> Parsed<Unary> {
    if let Some((_, close)) = [("{", "}"), ("(", ")")].into_iter().find(|(open, _)| cursor.eat(open)) {
        return cursor.nested(raised).and_then(|op| cursor.expect(close).map(|()| op));
    }
    match cursor.eat_one(POSTFIX).or_else(|| cursor.eat_one(RAISED)) {
        Some(op) => Ok(op),
        None => exponent(cursor).map(|j| if j == 2 { Unary::Square } else { Unary::Power(j) }),
    }
}

struct Reader {
    classes: [Class; 2],
    /// The names of the operands.
    variables: &'static str,
}

impl Reader {
    fn whole(&self, cursor: &mut Cursor) -> Parsed<Expression> {
        let (mut left, mut last) = (self.product(cursor)?, None);
        loop {
            let mixed = cursor.error("these signs have no agreed precedence; write parentheses");
            if cursor.rest().starts_with('\\') {
                return Err(cursor.error("\\ reads two ways; write difference(…) or left-quotient(…)"));
            }
            let Some(op) = cursor.eat_one(SIGNS) else { return Ok(left) };
            let associative =
                !matches!(op, Binary::Boolean(Boolean::Difference) | Binary::RightQuotient | Binary::Cut);
            if last.replace(op).is_some_and(|last| last != op || !associative) {
                return Err(mixed);
            }
            let joined = left.joined(op, self.product(cursor)?);
            left = bounded(cursor, joined)?;
        }
    }

    fn product(&self, cursor: &mut Cursor) -> Parsed<Expression> {
        let mut left = self.factor(cursor)?;
        while cursor.eat_one(DOTS).is_some() || starts_factor(cursor) {
            let joined = left.joined(Binary::Product, self.factor(cursor)?);
            left = bounded(cursor, joined)?;
        }
        Ok(left)
    }

    fn factor(&self, cursor: &mut Cursor) -> Parsed<Expression> {
        if cursor.eat("¬") || cursor.eat("~") {
            return Ok(cursor.nested(|cursor| self.factor(cursor))?.under(Unary::Complement));
        }
        let mut factor = self.atom(cursor)?;
        loop {
            let two_ways = cursor.error("+ between languages reads two ways; write ∪ or ^+");
            let no_exponent = cursor.error("expected *, +, R, c or a number as the superscript");
            let op = if let Some(text) = cursor.eat_raised() {
                let mut inner = Cursor::new(&text)?;
                raised(&mut inner).and_then(|op| inner.finish().map(|()| op)).map_err(|_| no_exponent)?
            } else if cursor.eat("^") {
                raised(cursor)?
            } else {
                match cursor.eat_one(POSTFIX) {
                    Some(Unary::Plus) if starts_factor(cursor) => return Err(two_ways),
                    Some(op) => op,
                    None => return Ok(factor),
                }
            };
            factor = bounded(cursor, factor.under(op))?;
        }
    }

    fn atom(&self, cursor: &mut Cursor) -> Parsed<Expression> {
        if cursor.eat("(") {
            let inner = cursor.nested(|cursor| self.whole(cursor))?;
            return cursor.expect(")").map(|()| inner);
        }
        let word = cursor.peek_while(is_name_part);
        // A run such as `KL` is operands, and any other word that starts like one is a slip.
        let run = cursor.peek_while(|c| c.is_ascii_alphabetic());
        let operands: Option<Vec<usize>> =
            run.chars().map(|c| self.variables.find(c.to_ascii_uppercase())).collect();
        // No name begins with such a run. Looking one up first would spend time on advice that is not needed.
        if let Some(&[first, ..]) = operands.as_deref() {
            cursor.eat(&run[..1]);
            return Ok(Expression::Operand(first));
        }
        let unknown = match name(word) {
            Ok(operator) => return self.apply(cursor, operator, false),
            Err(unknown) => cursor.error(unknown),
        };
        match cursor.eat_one(CONSTANTS) {
            Some(constant) => Ok(Expression::Constant(constant)),
            None if word.is_empty() => Err(cursor.error("expected an operation, K or L")),
            None => Err(unknown),
        }
    }

    /// Reads a name and its arguments. A `bare` name stands for its operation on L, or on K and L.
    fn apply(&self, cursor: &mut Cursor, operator: Operator, bare: bool) -> Parsed<Expression> {
        let not_an_ideal = cursor.error("minimal-generator needs operands of one ideal class");
        let no_exponent = cursor.error(format!("{0} needs an exponent, as in {0}(L,3),", operator.name()));
        let word = cursor.peek_while(is_name_part);
        cursor.eat(word);
        let argument = |cursor: &mut Cursor, opening: &str, default: usize| match bare {
            true => Ok(Expression::Operand(default)),
            false => cursor.expect(opening).and_then(|()| cursor.nested(|cursor| self.whole(cursor))),
        };
        let expression = match operator {
            Operator::Binary(op) => argument(cursor, "(", 0)?.joined(op, argument(cursor, ",", 1)?),
            Operator::Unary(Unary::MinimalGenerator(_)) => {
                let ideal = argument(cursor, "(", 1)?;
                let mut used = bits(ideal.operands()).map(|index| self.classes[index]);
                match used.next() {
                    Some(class @ Class::Ideal(side)) if used.all(|other| other == class) => {
                        ideal.under(Unary::MinimalGenerator(side))
                    }
                    _ => return Err(not_an_ideal),
                }
            }
            Operator::Unary(op) => match (argument(cursor, "(", 1)?, op.exponent()) {
                (l, None) => l.under(op),
                (l, Some(_)) if cursor.eat(",") => l.under(op.with_exponent(exponent(cursor)?)),
                _ => return Err(no_exponent),
            },
        };
        if !bare {
            cursor.expect(")")?;
        }
        Ok(expression)
    }
}

#[cfg(test)]
mod tests {
    use crate::automata::{Class, Operation, Side};
    use crate::support::syntax::Parsed;

    fn parse(text: &str) -> Parsed<Operation> {
        Operation::parse(text, [Class::Regular, Class::Ideal(Side::Left)])
    }

    #[test]
    fn every_spelling_gives_the_expression_that_is_meant() {
        for (text, shown, arity) in [
            ("Reversal", "reverse", 1),
            ("reverse(K)", "reverse", 1),
            ("concat( K , L )", "product", 2),
            ("product(L,K)", "product(L,K)", 2),
            ("product(K,rev(K))", "product(L,reverse(L))", 1),
            ("union(K,gen(L))", "union(K,minimal-generator(L))", 2),
            ("left-closure", "left-closure", 1),
            ("prefix-closure", "prefixes", 1),
            ("(K∪L)*", "star(union(K,L))", 2),
            ("K ∪ L*", "union(K,star(L))", 2),
            ("KL^R", "product(K,reverse(L))", 2),
            ("(KL)ᴿ", "reverse(product(K,L))", 2),
            ("K-L", "difference", 2),
            ("K∩LK∩L", "intersection(intersection(K,product(L,K)),L)", 2),
            ("L⁺", "plus", 1),
            ("L+ ∪ ε", "union(plus(L),ε)", 1),
            ("L^2", "square", 1),
            ("L^{3}", "power(L,3)", 1),
            ("root(L, 2)", "root(L,2)", 1),
            ("Σ*L", "product(star(Σ),L)", 1),
            ("¬L*", "complement(star(L))", 1),
            ("L^c*", "star(complement(L))", 1),
            ("K!L", "cut", 2),
            ("star(K/L)·K", "product(star(right-quotient(K,L)),K)", 2),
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
            ("left-quotiant", 1, "did you mean 'left-quotient'"),
            ("union(K)", 8, "expected ','"),
            ("star(K,L)", 7, "expected ')'"),
            ("star(reverse)", 13, "expected '('"),
            ("gen(K)", 1, "ideal class"),
            ("power", 1, "needs an exponent"),
            ("L^0", 3, "from 1 to 64"),
            ("K∪L∩K", 4, "write parentheses"),
            ("K-L-K", 4, "write parentheses"),
            ("K+L", 2, "two ways"),
            ("K\\L", 2, "two ways"),
            ("Σ*", 1, "needs K or L"),
            ("", 1, "expected an operation"),
            (&"star(".repeat(99), 326, "nested"),
            (&format!("L{}", "*".repeat(999)), 259, "operators"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.column == column && error.cause.contains(cause), "{error}");
        }
    }
}
