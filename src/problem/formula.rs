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

const FUNCTIONS: [(&str, usize); 6] =
    [("min", 2), ("max", 2), ("mod", 2), ("floor", 1), ("ceil", 1), ("if", 3)];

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
        let value = self.term.value(variables).map_err(|cause| self.fault(cause, variables))?;
        if !value.is_integer() || value < Number::zero() {
            return Err(self.fault(format!("gives {value}, which counts nothing,"), variables));
        }
        usize::try_from(value.to_integer()).map_err(|_| self.fault(TOO_LARGE.to_owned(), variables))
    }

    /// The value, which must be a whole number. Its size is below 2^120.
    pub fn integer(&self, variables: &[(char, usize)]) -> Result<i128, FormulaError> {
        let value = self.term.value(variables).map_err(|cause| self.fault(cause, variables))?;
        if !value.is_integer() {
            return Err(self.fault(format!("gives {value}, which is not whole,"), variables));
        }
        Ok(value.to_integer())
    }

    /// The variables that it mentions, once for each mention.
    pub fn variables(&self) -> Vec<char> {
        let (mut names, mut pending) = (Vec::new(), vec![&self.term]);
        while let Some(term) = pending.pop() {
            match term {
                Term::Number(_) => {}
                Term::Variable(name) => names.push(*name),
                Term::Apply(_, arguments) => pending.extend(arguments),
            }
        }
        names
    }

    /// For LaTeX's math mode.
    pub fn latex(&self) -> String {
        self.term.latex(0)
    }

    fn fault(&self, cause: String, variables: &[(char, usize)]) -> FormulaError {
        let at: Vec<_> = variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        FormulaError {
            text: self.text.clone(),
            cause: if at.is_empty() { cause } else { format!("{cause} at {}", at.join(", ")) },
        }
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
            "/" | "mod" if b.is_zero() => return Err("divides by zero".to_owned()),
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
            "mod" if !a.is_integer() || !b.is_integer() => return Err(format!("takes {a} modulo {b}")),
            "mod" => Some(Number::from(a.to_integer().rem_euclid(b.to_integer()))),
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

    /// In parentheses if it binds more loosely than `context`: 1 is a sum, 2 a product, 3 a power.
    fn latex(&self, context: usize) -> String {
        let (op, arguments) = match self {
            Term::Number(number) => return number.to_string(),
            Term::Variable(name) => return name.to_string(),
            Term::Apply(op, arguments) => (*op, arguments),
        };
        let part = |index: usize, context| arguments[index].latex(context);
        let (binding, text) = match op {
            "-" if arguments[0] == Term::Number(0) => (1, format!("-{}", part(1, 2))),
            "+" | "-" => (1, format!("{}{op}{}", part(0, 1), part(1, 2))),
            "*" => {
                let right = part(1, 3);
                let dot = if right.starts_with(|c: char| c.is_ascii_digit()) { r"\cdot " } else { "" };
                (2, format!("{}{dot}{right}", part(0, 2)))
            }
            "/" => (2, format!(r"\frac{{{}}}{{{}}}", part(0, 0), part(1, 0))),
            "^" => (3, format!("{}^{{{}}}", part(0, 4), part(1, 0))),
            "mod" => (0, format!(r"{}\bmod {}", part(0, 2), part(1, 3))),
            "min" | "max" => (4, format!(r"\{op}({},{})", part(0, 0), part(1, 0))),
            "floor" | "ceil" => (4, format!(r"\l{op} {}\r{op} ", part(0, 0))),
            "if" => (0, format!(r"{}\mbox{{ if }}{}\mbox{{, else }}{}", part(1, 1), part(0, 0), part(2, 1))),
            _ => {
                let signs = [("<=", r"\le "), (">=", r"\ge "), ("!=", r"\ne "), ("==", "=")];
                let sign = signs.iter().find(|(name, _)| *name == op).map_or(op, |(_, sign)| sign);
                (0, format!("{}{sign}{}", part(0, 1), part(1, 1)))
            }
        };
        if binding < context { format!("({text})") } else { text }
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
            ("mod(n,2)+mod(m-n,5)", 4),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn latex_keeps_the_meaning() {
        for (text, latex) in [
            ("3*2^(n-3)+1", r"3\cdot 2^{n-3}+1"),
            ("mn-(m+n-2)", "mn-(m+n-2)"),
            ("3+(n-1)(n-2)/2", r"3+\frac{(n-1)(n-2)}{2}"),
            ("(-n)^2", "(-n)^{2}"),
            ("1+mod(n+1,2)", r"1+((n+1)\bmod 2)"),
            ("if(m<=n,min(m,2),0)", r"\min(m,2)\mbox{ if }m\le n\mbox{, else }0"),
        ] {
            assert_eq!(text.parse::<Formula>().unwrap().latex(), latex);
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
