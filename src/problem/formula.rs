//! Bounds written as formulas, such as `2^(n-1)+1` or `mn-(m+n-2)`.
//!
//! Arithmetic is exact, over fractions, so `n(n-1)/2` and `3*2^(n-3)` mean what they do on paper.
//! A variable is one letter, and factors may stand side by side. A comparison is 1 or 0.

use std::fmt;
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, One, Zero, checked_pow};

use crate::support::syntax::{Cursor, SyntaxError};

type Number = Ratio<i128>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    text: String,
    term: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Term {
    Number(i128),
    Variable(char),
    /// An operator or function, by its spelling below.
    Apply(&'static str, Vec<Term>),
}

const FUNCTIONS: [(&str, usize); 5] = [("min", 2), ("max", 2), ("floor", 1), ("ceil", 1), ("if", 3)];

/// Binary operators, loosest first, each with its spellings.
const LEVELS: [&[&[&str]]; 3] = [
    &[&["<=", "≤"], &[">=", "≥"], &["!=", "≠"], &["<"], &[">"], &["==", "="]],
    &[&["+"], &["-", "−"]],
    &[&["*", "·", "×"], &["/"]],
];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the formula '{text}' {cause}")]
pub struct FormulaError {
    text: String,
    cause: String,
}

impl FromStr for Formula {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut cursor = Cursor::new(text)?;
        let term = binary(&mut cursor, 0)?;
        cursor.finish()?;
        Ok(Formula { text: text.trim().to_owned(), term })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Formula {
    /// The value, which must be a whole number and not negative.
    pub fn value(&self, variables: &[(char, usize)]) -> Result<usize, FormulaError> {
        let at: Vec<_> = variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let fail = |cause: String| FormulaError {
            text: self.text.clone(),
            cause: if at.is_empty() { cause } else { format!("{cause} at {}", at.join(", ")) },
        };
        let value = self.term.value(variables).map_err(fail)?;
        if !value.is_integer() || value < Number::zero() {
            return Err(fail(format!("gives {value}, which counts nothing,")));
        }
        usize::try_from(value.to_integer()).map_err(|_| fail(TOO_LARGE.to_owned()))
    }
}

const TOO_LARGE: &str = "is too large to compute";

impl Term {
    fn value(&self, variables: &[(char, usize)]) -> Result<Number, String> {
        let (op, arguments) = match self {
            Term::Number(number) => return Ok(Number::from(*number)),
            Term::Variable(name) => {
                let known = variables.iter().find(|(known, _)| known == name);
                let value = known.map(|&(_, value)| Number::from(value as i128));
                return value.ok_or_else(|| format!("uses {name}, which has no value"));
            }
            Term::Apply(op, arguments) => (*op, arguments),
        };
        let a = arguments[0].value(variables)?;
        match op {
            "if" => return arguments[if a.is_zero() { 2 } else { 1 }].value(variables),
            "floor" => return Ok(a.floor()),
            "ceil" => return Ok(a.ceil()),
            _ => {}
        }
        let b = arguments[1].value(variables)?;
        let truth = |holds: bool| Some(Number::from(i128::from(holds)));
        let value = match op {
            "/" if b.is_zero() => return Err("divides by zero".to_owned()),
            "^" if a.is_zero() && b < Number::zero() => return Err("divides by zero".to_owned()),
            "^" if !b.is_integer() => return Err(format!("has the exponent {b}")),
            "^" => {
                let base = if b < Number::zero() { Number::one().checked_div(&a) } else { Some(a) };
                let exponent = usize::try_from(b.to_integer().unsigned_abs()).ok();
                base.zip(exponent).and_then(|(base, exponent)| checked_pow(base, exponent))
            }
            "+" => a.checked_add(&b),
            "-" => a.checked_sub(&b),
            "*" => a.checked_mul(&b),
            "/" => a.checked_div(&b),
            "min" => Some(a.min(b)),
            "max" => Some(a.max(b)),
            "<=" => truth(a <= b),
            ">=" => truth(a >= b),
            "!=" => truth(a != b),
            "<" => truth(a < b),
            ">" => truth(a > b),
            _ => truth(a == b),
        };
        // Kept well inside i128, so that rounding and negating cannot overflow.
        let small = |v: &Number| v.numer().unsigned_abs().max(v.denom().unsigned_abs()) < 1 << 120;
        value.filter(small).ok_or_else(|| TOO_LARGE.to_owned())
    }
}

fn binary(cursor: &mut Cursor, level: usize) -> Result<Term, SyntaxError> {
    let Some(operators) = LEVELS.get(level) else {
        return power(cursor);
    };
    let mut left = binary(cursor, level + 1)?;
    loop {
        let written = operators.iter().find(|names| names.iter().any(|name| cursor.eat(name)));
        // A number may follow a factor only as the base of a power, as in `m2^n`.
        let rest = cursor.rest();
        let factor_follows = rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '(')
            || rest.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('^');
        let op = match written {
            Some(names) => names[0],
            None if factor_follows && level + 1 == LEVELS.len() => "*",
            None => return Ok(left),
        };
        left = Term::Apply(op, vec![left, binary(cursor, level + 1)?]);
    }
}

fn power(cursor: &mut Cursor) -> Result<Term, SyntaxError> {
    if cursor.eat("-") || cursor.eat("−") {
        return Ok(Term::Apply("-", vec![Term::Number(0), cursor.nested(power)?]));
    }
    let base = atom(cursor)?;
    if cursor.eat("^") || cursor.eat("**") {
        return Ok(Term::Apply("^", vec![base, cursor.nested(power)?]));
    }
    Ok(base)
}

fn atom(cursor: &mut Cursor) -> Result<Term, SyntaxError> {
    let inner = |cursor: &mut Cursor| cursor.nested(|inner| binary(inner, 0));
    for (open, close) in [("(", ")"), ("{", "}")] {
        if cursor.eat(open) {
            let term = inner(cursor)?;
            return cursor.expect(close).map(|()| term);
        }
    }
    let digits = cursor.peek_while(|c| c.is_ascii_digit());
    if !digits.is_empty() {
        let number: u64 = digits.parse().map_err(|_| cursor.error("the number is too large"))?;
        cursor.eat(digits);
        return Ok(Term::Number(number.into()));
    }
    if let Some(&(name, arity)) = FUNCTIONS.iter().find(|(name, _)| cursor.eat(name)) {
        let mut arguments = Vec::new();
        for index in 0..arity {
            cursor.expect(if index == 0 { "(" } else { "," })?;
            arguments.push(inner(cursor)?);
        }
        return cursor.expect(")").map(|()| Term::Apply(name, arguments));
    }
    match cursor.peek_while(|c| c.is_ascii_alphabetic()).get(..1) {
        Some(name) if cursor.eat(name) => Ok(Term::Variable(char::from(name.as_bytes()[0]))),
        _ => Err(cursor.error("expected a number, a variable or '('")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<usize, String> {
        let formula: Formula = text.parse().map_err(|e: SyntaxError| e.to_string())?;
        formula.value(&[('m', 3), ('n', 5)]).map_err(|e| e.to_string())
    }

    #[test]
    fn formulas_mean_what_they_do_on_paper() {
        for (text, expected) in [
            ("2^(n-1)+1", 17),
            ("mn-(m+n-2)", 9),
            ("3+(n-1)(n-2)/2", 9),
            ("n/2*4", 10),
            ("m2^n − 2^{n-1}", 80),
            ("2^2^3", 256),
            ("-2^2+n", 1),
            ("8·2^(m-n)", 2),
            ("2**n", 32),
            ("min(m,n)max(m,n)", 15),
            ("floor(n/2)+ceil(n/2)", 5),
            ("if(m<n, n, 1/0)", 5),
            ("(m!=n)+(m>=n)", 1),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn faults_name_their_cause() {
        for (text, cause) in [
            ("2^(n-1", "expected ')' at column 7"),
            ("2 3", "unexpected '3' at column 3"),
            ("n+", "at column 3"),
            ("n/2", "gives 5/2"),
            ("m-n", "gives -2"),
            ("x+1", "uses x"),
            ("1/(n-5)", "divides by zero"),
            ("9^9^9", "too large"),
            (&"(".repeat(500), "nested"),
        ] {
            assert!(value(text).unwrap_err().contains(cause), "{text}: {:?}", value(text));
        }
    }
}
