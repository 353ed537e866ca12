//! The target as a series, and the test that it is at least a count.

use std::cmp::Ordering;

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::rejection::Rejection;
use super::series::{Factor, Number, Series, number};
use crate::problem::formula::{Comparison, Operator, Term};
use crate::support::limits::Stop;

/// Bounds on a series, which keep its arithmetic quick.
const MAX_TERMS: usize = 256;
const MAX_BITS: u64 = 1 << 13;
const MAX_BASE: u64 = 1 << 16;
const MAX_DEGREE: u32 = 16;
const MAX_EXPONENT: u32 = 2048;

/// The values of a target's variables, as functions of those of a series.
pub struct Valuation<'a> {
    pub variables: Vec<(char, Series)>,
    pub stop: &'a Stop,
}

impl Valuation<'_> {
    /// True only if `target` is at least `count` for all values of the series' variables.
    pub fn is_at_least(&self, target: &Term, count: &Series) -> Result<bool, Rejection> {
        let undecided = match self.series(target) {
            Ok(series) => return Ok(series.minus(count).is_nonnegative(self.stop)?),
            Err(Rejection::Target) => target,
            Err(other) => return Err(other),
        };
        // It does not matter which of two values is taken if both are enough.
        match undecided {
            Term::Binary(Operator::Min, a, b) => {
                Ok(self.is_at_least(a, count)? && self.is_at_least(b, count)?)
            }
            Term::Binary(Operator::Max, a, b) => {
                Ok(self.is_at_least(a, count)? || self.is_at_least(b, count)?)
            }
            Term::If(parts) => Ok(self.is_at_least(&parts[1], count)? && self.is_at_least(&parts[2], count)?),
            _ => Err(Rejection::Target),
        }
    }

    fn series(&self, term: &Term) -> Result<Series, Rejection> {
        self.stop.check()?;
        let series = match term {
            Term::Number(value) => Series::constant(number(*value)),
            Term::Variable(name) => {
                self.variables.iter().find(|(known, _)| known == name).ok_or(Rejection::Target)?.1.clone()
            }
            Term::If(parts) => self.series(if self.holds(&parts[0])? { &parts[1] } else { &parts[2] })?,
            Term::Binary(Operator::And, a, b) => truth(self.holds(a)? && self.holds(b)?),
            Term::Binary(Operator::Or, a, b) => truth(self.holds(a)? || self.holds(b)?),
            Term::Binary(Operator::Compare(comparison), a, b) => {
                truth(self.compare_term(a, *comparison, &self.series(b)?)?)
            }
            Term::Binary(operator, a, b) => self.apply(*operator, self.series(a)?, self.series(b)?)?,
            Term::Unary(..) | Term::Sum(..) => return Err(Rejection::Target),
        };
        bounded(series)
    }

    fn apply(&self, operator: Operator, mut a: Series, b: Series) -> Result<Series, Rejection> {
        match operator {
            Operator::Add => {
                a.add(&b);
                Ok(a)
            }
            Operator::Subtract => Ok(a.minus(&b)),
            Operator::Multiply => Ok(a.times(&b)),
            Operator::Divide => match b.as_constant() {
                Some(divisor) if !divisor.is_zero() => Ok(a.times(&Series::constant(divisor.recip()))),
                _ => Err(Rejection::Target),
            },
            Operator::Power => match a.as_constant() {
                Some(base) if !base.is_zero() => exponential(&base, &b),
                _ => product(&b, |_| a.clone()),
            },
            // C(a, b) is the product of (a − i)/(i + 1) over i < b, where a is not negative.
            Operator::Binomial if a.is_nonnegative(self.stop)? => product(&b, |i| {
                a.clone().minus(&Series::constant(number(i))).times(&Series::constant(number(i + 1).recip()))
            }),
            Operator::Min | Operator::Max => {
                let is_smaller = match self.possible_orders(&a, &b)? {
                    orders if !orders.contains(&Ordering::Greater) => true,
                    orders if !orders.contains(&Ordering::Less) => false,
                    _ => return Err(Rejection::Target),
                };
                Ok(if is_smaller == (operator == Operator::Min) { a } else { b })
            }
            _ => Err(Rejection::Target),
        }
    }

    /// True if `term` is nowhere 0, and false if it is 0 everywhere.
    pub fn holds(&self, term: &Term) -> Result<bool, Rejection> {
        self.compare(&self.series(term)?, Comparison::Unequal, &Series::default())
    }

    /// As [`Valuation::compare`]. Which of two values is a minimum or a maximum may stay open if both give one answer.
    fn compare_term(&self, a: &Term, comparison: Comparison, b: &Series) -> Result<bool, Rejection> {
        match (self.series(a), a) {
            (Err(Rejection::Target), Term::Binary(Operator::Min | Operator::Max, first, second)) => {
                let answer = self.compare_term(first, comparison, b)?;
                if answer == self.compare_term(second, comparison, b)? {
                    Ok(answer)
                } else {
                    Err(Rejection::Target)
                }
            }
            (series, _) => self.compare(&series?, comparison, b),
        }
    }

    /// The answer that the comparison has everywhere.
    fn compare(&self, a: &Series, comparison: Comparison, b: &Series) -> Result<bool, Rejection> {
        let orders = self.possible_orders(a, b)?;
        let may_hold = orders.iter().any(|&order| comparison.holds(order));
        let may_fail = orders.iter().any(|&order| !comparison.holds(order));
        if may_hold == may_fail { Err(Rejection::Target) } else { Ok(may_hold) }
    }

    /// The ways in which a may compare with b: all that are not ruled out.
    fn possible_orders(&self, a: &Series, b: &Series) -> Result<Vec<Ordering>, Rejection> {
        let mut orders = vec![Ordering::Less, Ordering::Equal, Ordering::Greater];
        let small = Series::constant(number(1 << 20).recip());
        for (larger, smaller, excluded) in [(a, b, Ordering::Less), (b, a, Ordering::Greater)] {
            let excess = larger.clone().minus(smaller);
            if excess.is_nonnegative(self.stop)? {
                orders.retain(|&order| order != excluded);
            }
            if excess.minus(&small).is_nonnegative(self.stop)? {
                orders.retain(|&order| order != Ordering::Equal);
            }
        }
        Ok(orders)
    }
}

fn truth(holds: bool) -> Series {
    Series::constant(number(u8::from(holds)))
}

fn bounded(series: Series) -> Result<Series, Rejection> {
    for (monomial, coefficient) in series.terms() {
        let is_small = monomial.iter().all(|factor| factor.base <= MAX_BASE && factor.chosen <= MAX_DEGREE);
        if !is_small || coefficient.numer().bits() + coefficient.denom().bits() > MAX_BITS {
            return Err(Rejection::Target);
        }
    }
    if series.terms().len() > MAX_TERMS { Err(Rejection::Target) } else { Ok(series) }
}

fn small_integer(value: &Number) -> Result<i32, Rejection> {
    match value.to_integer().to_i32() {
        Some(integer) if value.is_integer() && integer.unsigned_abs() <= MAX_EXPONENT => Ok(integer),
        _ => Err(Rejection::Target),
    }
}

/// The product of `factor(i)` for i below `count`, which must be a natural constant.
fn product(count: &Series, factor: impl Fn(i32) -> Series) -> Result<Series, Rejection> {
    let count = count.as_constant().ok_or(Rejection::Target)?;
    if count.is_negative() {
        return Err(Rejection::Target);
    }
    let mut product = Series::constant(Number::one());
    for i in 0..small_integer(&count)? {
        product = bounded(product.times(&factor(i)))?;
    }
    Ok(product)
}

/// base^(c + d·x + e·y) is base^c · (base^d)^x · (base^e)^y. The new bases must be natural numbers.
fn exponential(base: &Number, exponent: &Series) -> Result<Series, Rejection> {
    if base.numer().bits() + base.denom().bits() > 64 {
        return Err(Rejection::Target);
    }
    let mut result = Series::constant(Number::one());
    for (monomial, coefficient) in exponent.terms() {
        let power = base.pow(small_integer(coefficient)?);
        let varying: Vec<usize> =
            (0..monomial.len()).filter(|&variable| monomial[variable] != Factor::ONE).collect();
        let factor = match (&varying[..], power.to_integer().to_u64()) {
            ([], _) => Series::constant(power),
            (&[variable], Some(natural))
                if monomial[variable] == (Factor { base: 1, chosen: 1 }) && power.is_integer() =>
            {
                bounded(Series::factor(variable, natural, 0))?
            }
            _ => return Err(Rejection::Target),
        };
        result = result.times(&factor);
    }
    Ok(result)
}
