//! The exact value of a formula.

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, checked_pow};

use super::{Comparison, Function, Operator, Term};

pub type Number = Ratio<i128>;

/// All the sums of one formula together have at most this many summands.
const MAX_SUMMANDS: usize = 1 << 16;

/// Why a formula has no value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Undefined {
    #[error("uses {0}, which has no value")]
    Variable(char),
    #[error("divides by zero")]
    DivisionByZero,
    #[error("is too large to compute")]
    TooLarge,
    #[error("gives {0}, which is not a natural number,")]
    NoCount(Number),
    #[error("gives {0}, which is not whole,")]
    NotWhole(Number),
    #[error("takes the factorial of {0}")]
    Factorial(i128),
}

type Value = Result<Number, Undefined>;

pub fn of(term: &Term, variables: &[(char, usize)]) -> Value {
    let variables = variables.iter().map(|&(name, value)| (name, value as i128)).collect();
    Scope { variables, summands: 0 }.value(term)
}

pub fn whole(value: Number) -> Result<i128, Undefined> {
    if value.is_integer() { Ok(value.to_integer()) } else { Err(Undefined::NotWhole(value)) }
}

/// Values are kept well inside i128, so that rounding and negating cannot overflow.
fn small(value: Option<Number>) -> Value {
    let fits = |v: &Number| v.numer().unsigned_abs().max(v.denom().unsigned_abs()) < 1 << 120;
    value.filter(fits).ok_or(Undefined::TooLarge)
}

fn truth(holds: bool) -> Number {
    Number::from(i128::from(holds))
}

struct Scope {
    /// The innermost index comes last.
    variables: Vec<(char, i128)>,
    summands: usize,
}

impl Scope {
    fn value(&mut self, term: &Term) -> Value {
        match term {
            Term::Number(number) => Ok(Number::from(*number)),
            Term::Variable(name) => {
                let known = self.variables.iter().rfind(|(known, _)| known == name);
                known.map(|&(_, value)| Number::from(value)).ok_or(Undefined::Variable(*name))
            }
            Term::Unary(Function::Floor, a) => Ok(self.value(a)?.floor()),
            Term::Unary(Function::Ceiling, a) => Ok(self.value(a)?.ceil()),
            Term::Unary(Function::Factorial, a) => match whole(self.value(a)?)? {
                negative @ ..0 => Err(Undefined::Factorial(negative)),
                n => small((1..=n).try_fold(1, i128::checked_mul).map(Number::from)),
            },
            Term::Binary(operator, a, b) => match (operator, self.value(a)?) {
                // What follows may have no value where the first part decides.
                (Operator::And, a) if a == Number::ZERO => Ok(truth(false)),
                (Operator::Or, a) if a != Number::ZERO => Ok(truth(true)),
                (_, a) => apply(*operator, a, self.value(b)?),
            },
            Term::If(parts) => {
                let chosen = if self.value(&parts[0])? == Number::ZERO { 2 } else { 1 };
                self.value(&parts[chosen])
            }
            Term::Sum(index, parts) => self.sum(*index, parts),
        }
    }

    fn sum(&mut self, index: char, [first, last, summand]: &[Term; 3]) -> Value {
        let mut sum = Number::ZERO;
        for value in whole(self.value(first)?)?..=whole(self.value(last)?)? {
            self.summands += 1;
            if self.summands > MAX_SUMMANDS {
                return Err(Undefined::TooLarge);
            }
            self.variables.push((index, value));
            sum = small(sum.checked_add(&self.value(summand)?))?;
            self.variables.pop();
        }
        Ok(sum)
    }
}

fn apply(operator: Operator, a: Number, b: Number) -> Value {
    small(match operator {
        Operator::Divide | Operator::Modulo if b == Number::ZERO => return Err(Undefined::DivisionByZero),
        Operator::Power if a == Number::ZERO && b < Number::ZERO => return Err(Undefined::DivisionByZero),
        Operator::Power => {
            let base = if b < Number::ZERO { a.recip() } else { a };
            usize::try_from(whole(b)?.unsigned_abs()).ok().and_then(|exponent| checked_pow(base, exponent))
        }
        Operator::Add => a.checked_add(&b),
        Operator::Subtract => a.checked_sub(&b),
        Operator::Multiply => a.checked_mul(&b),
        Operator::Divide => a.checked_div(&b),
        Operator::Modulo => Some(whole(a)?.rem_euclid(whole(b)?).into()),
        Operator::Min => Some(a.min(b)),
        Operator::Max => Some(a.max(b)),
        Operator::Gcd => Some(whole(a)?.gcd(&whole(b)?).into()),
        Operator::Lcm => {
            let (a, b) = (whole(a)?.abs(), whole(b)?.abs());
            (a / a.gcd(&b).max(1)).checked_mul(b).map(Number::from)
        }
        Operator::Binomial => binomial(whole(a)?, whole(b)?).map(Number::from),
        Operator::And | Operator::Or => Some(truth(b != Number::ZERO)),
        Operator::Compare(comparison) => Some(truth(match comparison {
            Comparison::Less => a < b,
            Comparison::AtMost => a <= b,
            Comparison::Equal => a == b,
            Comparison::Unequal => a != b,
            Comparison::AtLeast => a >= b,
            Comparison::Greater => a > b,
        })),
    })
}

/// The number of subsets with k members of a set with n, so 0 unless 0 ≤ k ≤ n.
fn binomial(n: i128, k: i128) -> Option<i128> {
    if !(0..=n).contains(&k) {
        return Some(0);
    }
    (0..k.min(n - k)).try_fold(1i128, |ways, i| Some(ways.checked_mul(n - i)? / (i + 1)))
}
