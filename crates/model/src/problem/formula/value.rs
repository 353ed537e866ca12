//! The exact value of a formula, over fractions.

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, checked_pow};

use super::{Comparison, Function, Operator, Term};

pub type Number = Ratio<i128>;

/// The sums of one formula have at most this many summands together.
const MAX_SUMMANDS: usize = 1 << 16;
/// One evaluation visits at most this many terms. Each takes bounded time, because a factorial, a
/// power or a binomial coefficient overflows within 128 multiplications. So no caller waits long
/// between two looks at its clock.
const MAX_STEPS: usize = 1 << 19;
/// Numerators and denominators stay below this, so that rounding and negating cannot overflow.
const MAX_MAGNITUDE: u128 = 1 << 120;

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
    NotNatural(Number),
    #[error("gives {0}, which is not whole,")]
    NotWhole(Number),
    /// A part of the formula is a fraction where it must be whole.
    #[error("has {value} as {role}, which must be whole,")]
    Fraction { role: &'static str, value: Box<Number> },
    #[error("takes the factorial of {0}")]
    Factorial(i128),
}

type Value = Result<Number, Undefined>;

/// The value of `term` at these values of its variables, and the number of terms visited for it.
pub fn evaluate(term: &Term, variables: &[(char, usize)]) -> (Value, usize) {
    let variables = variables.iter().map(|&(name, value)| (name, value as i128)).collect();
    let mut evaluation = Evaluation { variables, summands: 0, steps: 0 };
    let value = evaluation.value(term);
    (value, evaluation.steps)
}

/// `value` as an integer. `role` says what it is used as, for the message.
fn whole(value: Number, role: &'static str) -> Result<i128, Undefined> {
    if value.is_integer() {
        Ok(value.to_integer())
    } else {
        Err(Undefined::Fraction { role, value: Box::new(value) })
    }
}

/// The result of a checked operation, unless it overflowed or comes near to that.
fn bounded(value: Option<Number>) -> Value {
    match value {
        Some(value) if value.numer().unsigned_abs().max(value.denom().unsigned_abs()) < MAX_MAGNITUDE => {
            Ok(value)
        }
        _ => Err(Undefined::TooLarge),
    }
}

fn truth(holds: bool) -> Number {
    Number::from(i128::from(holds))
}

struct Evaluation {
    /// The index of the innermost sum comes last, and hides an earlier variable of its name.
    variables: Vec<(char, i128)>,
    summands: usize,
    steps: usize,
}

impl Evaluation {
    fn value(&mut self, term: &Term) -> Value {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(Undefined::TooLarge);
        }
        match term {
            Term::Number(number) => Ok(Number::from(*number)),
            Term::Variable(name) => match self.variables.iter().rfind(|(known, _)| known == name) {
                Some(&(_, value)) => Ok(Number::from(value)),
                None => Err(Undefined::Variable(*name)),
            },
            Term::Unary(Function::Floor, a) => Ok(self.value(a)?.floor()),
            Term::Unary(Function::Ceiling, a) => Ok(self.value(a)?.ceil()),
            Term::Unary(Function::Factorial, a) => factorial(self.value(a)?),
            // The second part is evaluated only if it matters, as it may have no value otherwise.
            Term::Binary(Operator::And, a, b) => Ok(truth(self.holds(a)? && self.holds(b)?)),
            Term::Binary(Operator::Or, a, b) => Ok(truth(self.holds(a)? || self.holds(b)?)),
            Term::Binary(operator, a, b) => apply(*operator, self.value(a)?, self.value(b)?),
            Term::If(parts) => {
                let [test, then, otherwise] = &**parts;
                if self.holds(test)? { self.value(then) } else { self.value(otherwise) }
            }
            Term::Sum(index, parts) => self.sum(*index, parts),
        }
    }

    fn holds(&mut self, term: &Term) -> Result<bool, Undefined> {
        Ok(self.value(term)? != Number::ZERO)
    }

    /// The sum of `summand` for `index` from `first` up to `last`, which is 0 if `last < first`.
    fn sum(&mut self, index: char, [first, last, summand]: &[Term; 3]) -> Value {
        let first = whole(self.value(first)?, "an end of a sum")?;
        let last = whole(self.value(last)?, "an end of a sum")?;
        let count = usize::try_from((last - first + 1).max(0)).unwrap_or(usize::MAX);
        self.summands = self.summands.saturating_add(count);
        if self.summands > MAX_SUMMANDS {
            return Err(Undefined::TooLarge);
        }
        let mut sum = Number::ZERO;
        for value in first..=last {
            self.variables.push((index, value));
            sum = bounded(sum.checked_add(&self.value(summand)?))?;
            self.variables.pop();
        }
        Ok(sum)
    }
}

fn apply(operator: Operator, a: Number, b: Number) -> Value {
    let both_whole = |role| Ok((whole(a, role)?, whole(b, role)?));
    bounded(match operator {
        Operator::Divide | Operator::Modulo if b == Number::ZERO => return Err(Undefined::DivisionByZero),
        Operator::Add => a.checked_add(&b),
        Operator::Subtract => a.checked_sub(&b),
        Operator::Multiply => a.checked_mul(&b),
        Operator::Divide => a.checked_div(&b),
        Operator::Power => return power(a, b),
        Operator::Min => Some(a.min(b)),
        Operator::Max => Some(a.max(b)),
        Operator::Modulo => {
            let (a, b) = both_whole("an argument of mod")?;
            Some(a.rem_euclid(b).into())
        }
        Operator::Gcd => {
            let (a, b) = both_whole("an argument of gcd")?;
            Some(a.gcd(&b).into())
        }
        Operator::Lcm => {
            let (a, b) = both_whole("an argument of lcm")?;
            (a.abs() / a.gcd(&b).max(1)).checked_mul(b.abs()).map(Number::from)
        }
        Operator::Binomial => {
            let (n, k) = both_whole("an argument of binomial")?;
            binomial(n, k).map(Number::from)
        }
        Operator::And => Some(truth(a != Number::ZERO && b != Number::ZERO)),
        Operator::Or => Some(truth(a != Number::ZERO || b != Number::ZERO)),
        Operator::Compare(comparison) => Some(truth(comparison.holds(a.cmp(&b)))),
    })
}

impl Comparison {
    /// Whether it holds of two numbers that are in this order.
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::AtLeast => order.is_ge(),
            Comparison::Greater => order.is_gt(),
        }
    }
}

/// The exponent may be negative, and 0^0 is 1.
fn power(base: Number, exponent: Number) -> Value {
    if base == Number::ZERO && exponent < Number::ZERO {
        return Err(Undefined::DivisionByZero);
    }
    let exponent = whole(exponent, "an exponent")?;
    let base = if exponent < 0 { base.recip() } else { base };
    let times = usize::try_from(exponent.unsigned_abs()).map_err(|_| Undefined::TooLarge)?;
    bounded(checked_pow(base, times))
}

fn factorial(argument: Number) -> Value {
    let n = whole(argument, "the argument of a factorial")?;
    if n < 0 {
        return Err(Undefined::Factorial(n));
    }
    bounded((1..=n).try_fold(1, i128::checked_mul).map(Number::from))
}

/// The number of subsets with k members of a set with n, so 0 unless 0 ≤ k ≤ n. `None` on overflow.
fn binomial(n: i128, k: i128) -> Option<i128> {
    if !(0..=n).contains(&k) {
        return Some(0);
    }
    let mut ways: i128 = 1;
    for i in 0..k.min(n - k) {
        // The division is exact, since the result is binomial(n, i+1).
        ways = ways.checked_mul(n - i)? / (i + 1);
    }
    Some(ways)
}
