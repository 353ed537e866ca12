//! Bounds written as formulas, such as `2^(n-1)+1` or `mn-(m+n-2)`.
//!
//! Arithmetic is exact, over fractions, so `n(n-1)/2` and `3*2^(n-3)` mean what they do on paper.
//! A variable is one letter, and factors may stand side by side. A comparison is 1 or 0. What two
//! readers could take in two ways is refused.

mod latex;
mod parse;
mod value;

use std::fmt;
use std::str::FromStr;

use self::value::{Number, Undefined};
use crate::support::syntax::SyntaxError;

/// A formula as it was written, and its syntax tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    text: String,
    term: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Number(i128),
    Variable(char),
    Unary(Function, Box<Term>),
    /// −x is 0 − x, and a chain of comparisons is their conjunction.
    Binary(Operator, Box<Term>, Box<Term>),
    /// The test, and the values where it holds and where it does not.
    If(Box<[Term; 3]>),
    /// The index, and its first value, its last value and the summand.
    Sum(char, Box<[Term; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Floor,
    Ceiling,
    Factorial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Min,
    Max,
    Gcd,
    Lcm,
    Binomial,
    Compare(Comparison),
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the formula '{text}' {cause}{place}")]
pub struct FormulaError {
    text: String,
    cause: Undefined,
    place: String,
}

impl FormulaError {
    /// Whether the formula may have a value, which is too large or takes too long to compute.
    pub fn is_overflow(&self) -> bool {
        self.cause == Undefined::TooLarge
    }
}

/// The values of variables, as in "m = 3, n = 4".
pub fn assignment(variables: &[(char, usize)]) -> String {
    variables.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

impl FromStr for Formula {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Formula { text: text.trim().to_owned(), term: parse::formula(text)? })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Formula {
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The value, which must be a whole number and not negative.
    pub fn value(&self, variables: &[(char, usize)]) -> Result<usize, FormulaError> {
        let natural = match value::evaluate(&self.term, variables).0 {
            Ok(value) if !value.is_integer() || value < Number::ZERO => Err(Undefined::NotNatural(value)),
            Ok(value) => usize::try_from(value.to_integer()).map_err(|_| Undefined::TooLarge),
            Err(cause) => Err(cause),
        };
        natural.map_err(|cause| self.fault(cause, variables))
    }

    /// The value, which must be a whole number. Its magnitude is below 2^120.
    pub fn integer(&self, variables: &[(char, usize)]) -> Result<i128, FormulaError> {
        self.integer_counting(variables, &mut 0)
    }

    /// The greatest whole number that is not above the value.
    pub fn floor(&self, variables: &[(char, usize)]) -> Result<i128, FormulaError> {
        match value::evaluate(&self.term, variables).0 {
            Ok(value) => Ok(value.floor().to_integer()),
            Err(cause) => Err(self.fault(cause, variables)),
        }
    }

    /// As [`Formula::integer`], and adds the number of terms that it evaluated to `steps`.
    pub fn integer_counting(
        &self,
        variables: &[(char, usize)],
        steps: &mut usize,
    ) -> Result<i128, FormulaError> {
        let (value, taken) = value::evaluate(&self.term, variables);
        *steps += taken;
        match value {
            Ok(value) if value.is_integer() => Ok(value.to_integer()),
            Ok(value) => Err(self.fault(Undefined::NotWhole(value), variables)),
            Err(cause) => Err(self.fault(cause, variables)),
        }
    }

    /// The variables that need a value, once for each mention.
    pub fn variables(&self) -> Vec<char> {
        self.term.variables()
    }

    /// Whether it compares anything, as a range must.
    pub fn compares(&self) -> bool {
        self.term.compares()
    }

    /// The formula for LaTeX's math mode.
    pub fn latex(&self) -> String {
        latex::of(&self.term)
    }

    fn fault(&self, cause: Undefined, variables: &[(char, usize)]) -> FormulaError {
        let place =
            if variables.is_empty() { String::new() } else { format!(" at {}", assignment(variables)) };
        FormulaError { text: self.text.clone(), cause, place }
    }
}

impl Term {
    fn parts(&self) -> Vec<&Term> {
        match self {
            Term::Number(_) | Term::Variable(_) => Vec::new(),
            Term::Unary(_, a) => vec![a],
            Term::Binary(_, a, b) => vec![a, b],
            Term::If(parts) | Term::Sum(_, parts) => parts.iter().collect(),
        }
    }

    fn variables(&self) -> Vec<char> {
        match self {
            Term::Variable(name) => vec![*name],
            Term::Sum(index, parts) => {
                let [first, last, mut summand] = parts.each_ref().map(Term::variables);
                summand.retain(|name| name != index);
                [first, last, summand].concat()
            }
            other => other.parts().into_iter().flat_map(Term::variables).collect(),
        }
    }

    fn compares(&self) -> bool {
        matches!(self, Term::Binary(Operator::Compare(_), ..)) || self.parts().into_iter().any(Term::compares)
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
            ("m^2n^2", 225),
            ("2^m n+2^(m)n+2^m(n-1)", 112),
            ("3/4 2^n", 24),
            ("n²–2ⁿ⁻¹+2⋅m", 15),
            ("⌊n/2⌋⌈n/2⌉", 6),
            ("2n!/(n-1)!+2^m!", 74),
            ("gcd(2m,4)+lcm(2m,4)+min(n,4,m)", 17),
            ("binomial(n,2)+binom(m,n)+binom(m,-1)+factorial(0)", 11),
            ("sum(i=0..n-1, (n-1)!/i!)", 65),
            ("sum(i,1,m,sum(j=1..i,j))+sum(i=1..0,9)", 10),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn a_chain_of_comparisons_is_a_conjunction() {
        for (text, holds) in [
            ("2<=n<=4", false),
            ("2≤m≤4", true),
            ("6>n>m>2", true),
            ("0<m<2", false),
            ("m=m=3", true),
            ("m=n=0", false),
            ("n≠m≥3", true),
            ("n!=3", true),
            ("m! = 6", true),
            ("(2<=n)<=4", true),
            ("m,n>=3", true),
            ("m,n>=4", false),
            ("3<=m,n<=4", false),
            ("4<=n,m<=5", false),
            ("m>=3 and n<5", false),
            ("m>3 or n>3 and n<6", true),
            ("m=3 or 1/0=1", true),
        ] {
            assert_eq!(value(text), Ok(usize::from(holds)), "{text}");
        }
    }

    #[test]
    fn what_reads_two_ways_is_refused() {
        for text in ["1/2n", "mn/2(n-1)", "n!/m!(n-m)!", "2^mn", "2^2n", "2^-2n", "n!!", "m>2,n>2", "n,m"] {
            assert!(value(text).unwrap_err().contains("write"), "{text}: {:?}", value(text));
        }
    }

    #[test]
    fn latex_keeps_the_meaning() {
        for (text, latex) in [
            ("3*2^(n-3)+1", r"3\cdot 2^{n-3}+1"),
            ("mn-(m+n-2)", "mn-(m+n-2)"),
            ("3+(n-1)(n-2)/2", r"3+\frac{(n-1)(n-2)}{2}"),
            ("2<=n<=4", r"2\le n\mbox{ and }n\le 4"),
            ("(n-1)!binom(n,2)", r"(n-1)!{n\choose 2}"),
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
            ("99!", "too large"),
            ("sum(i=1..10^9,sum(j=1..10^9,0))", "too large"),
            ("(m-n)!", "factorial of -2"),
            ("2^(n/2)", "has 5/2 as an exponent"),
            ("(n/2)!", "has 5/2 as the argument of a factorial"),
            ("mod(n,m/2)", "has 3/2 as an argument of mod"),
            ("sum(i=1..n/2,i)", "has 5/2 as an end of a sum"),
            ("sum(i=1..60000,0+0+0+0+0+0+0+0+0+0)", "too large"),
            (&"(".repeat(500), "nested"),
        ] {
            assert!(value(text).unwrap_err().contains(cause), "{text}: {:?}", value(text));
        }
    }
}
