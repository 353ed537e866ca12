//! A formula on a cone of sizes as an exponential polynomial: a sum of terms c·i^d·a^i·j^e·b^j.
//!
//! Such a function obeys a linear recurrence of a known order along each axis. On the cone n = 4 + i,
//! the formula 2^(n-2)+n is 4·2^i + i + 4, whose recurrence has the order 3.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, ToPrimitive, Zero};

use super::cone::{Cone, Grid};
use crate::problem::formula::{Comparison, Operator, Term};
use crate::support::limits::{Limit, Stop};

type Number = Ratio<BigInt>;

/// Bounds on a series, which keep its arithmetic quick.
const MAX_TERMS: usize = 64;
const MAX_BITS: u64 = 1 << 13;
const MAX_BASE: u64 = 1 << 10;
const MAX_DEGREE: u32 = 16;
const MAX_EXPONENT: u32 = 2048;

/// Why a term was not turned into a series.
#[derive(Clone, Debug)]
pub enum NoSeries {
    /// It is no exponential polynomial, or too large a one.
    Form,
    /// A comparison in it was not shown to have one answer on the whole cone.
    Comparison,
    Limit(Limit),
}

/// For each axis, the base a and the degree d of a factor i^d·a^i.
type Monomial = [(u64, u32); 2];
const CONSTANT: Monomial = [(1, 0); 2];
/// The functions i and j themselves.
const I: Monomial = [(1, 1), (1, 0)];
const J: Monomial = [(1, 0), (1, 1)];

/// A sum of monomials whose coefficients are not zero.
#[derive(Clone, Debug, Default)]
pub struct Series(BTreeMap<Monomial, Number>);

type Made = Result<Series, NoSeries>;

/// Turns terms into series on one cone.
pub struct Expansion<'a> {
    pub cone: &'a Cone,
    pub stop: &'a Stop,
}

impl Expansion<'_> {
    /// The series whose value at (i, j) is that of `term` at the size `cone.at(i, j)`.
    pub fn series(&self, term: &Term) -> Made {
        match term {
            Term::Number(number) => Series::constant(BigInt::from(*number).into()),
            Term::Variable('m') => self.size(0, self.cone.corner.m),
            Term::Variable('n') => self.size(1, self.cone.corner.n),
            Term::If(parts) => {
                let [test, then, otherwise] = &**parts;
                self.series(if self.holds(test)? { then } else { otherwise })
            }
            Term::Binary(Operator::And, a, b) => Series::truth(self.holds(a)? && self.holds(b)?),
            Term::Binary(Operator::Or, a, b) => Series::truth(self.holds(a)? || self.holds(b)?),
            Term::Binary(operator, a, b) => self.apply(*operator, self.series(a)?, self.series(b)?),
            Term::Variable(_) | Term::Unary(..) | Term::Sum(..) => Err(NoSeries::Form),
        }
    }

    /// m for `index` 0, and n for 1, given its value at the corner.
    fn size(&self, index: usize, corner: usize) -> Made {
        let [along_i, along_j] = self.cone.steps;
        let parts = [(CONSTANT, corner), (I, along_i[index]), (J, along_j[index])];
        Series::sum(parts.map(|(monomial, factor)| (monomial, BigInt::from(factor).into())))
    }

    fn apply(&self, operator: Operator, a: Series, b: Series) -> Made {
        match operator {
            Operator::Add => Series::sum(a.0.into_iter().chain(b.0)),
            Operator::Subtract => a.minus(&b),
            Operator::Multiply => a.times(&b),
            Operator::Divide => match b.as_constant() {
                Some(divisor) if !divisor.is_zero() => a.times(&Series::constant(divisor.recip())?),
                _ => Err(NoSeries::Form),
            },
            Operator::Power => match a.as_constant() {
                Some(base) => Series::exponential(&base, &b),
                None => a.power(&b),
            },
            Operator::Min => Ok(self.in_order(a, b)?.0),
            Operator::Max => Ok(self.in_order(a, b)?.1),
            Operator::Compare(comparison) => Series::truth(self.compare(&a, comparison, &b)?),
            _ => Err(NoSeries::Form),
        }
    }

    /// The smaller and the larger of two series, if one is at least the other on the whole cone.
    fn in_order(&self, a: Series, b: Series) -> Result<(Series, Series), NoSeries> {
        if self.is_at_least(&a.minus(&b)?, 0)? {
            Ok((b, a))
        } else if self.is_at_least(&b.minus(&a)?, 0)? {
            Ok((a, b))
        } else {
            Err(NoSeries::Comparison)
        }
    }

    /// True if `term` is nowhere 0 on the cone, and false if it is 0 everywhere.
    fn holds(&self, term: &Term) -> Result<bool, NoSeries> {
        self.compare(&self.series(term)?, Comparison::Unequal, &Series::default())
    }

    /// The answer that the comparison of a with b has at every size of the cone.
    fn compare(&self, a: &Series, comparison: Comparison, b: &Series) -> Result<bool, NoSeries> {
        let (excess, deficit) = (a.minus(b)?, b.minus(a)?);
        // Each order that is not ruled out may occur somewhere.
        let mut possible = Vec::new();
        if !self.is_at_least(&excess, 0)? {
            possible.push(Ordering::Less);
        }
        if !self.is_at_least(&excess, 1)? && !self.is_at_least(&deficit, 1)? {
            possible.push(Ordering::Equal);
        }
        if !self.is_at_least(&deficit, 0)? {
            possible.push(Ordering::Greater);
        }
        let may_hold = possible.iter().any(|&order| comparison.holds(order));
        let may_fail = possible.iter().any(|&order| !comparison.holds(order));
        if may_hold != may_fail { Ok(may_hold) } else { Err(NoSeries::Comparison) }
    }

    /// True only if `series`, multiplied by its denominator, is at least `floor` on the whole cone. So
    /// a floor of 0 shows that it is not negative, and a floor of 1 that it is positive.
    fn is_at_least(&self, series: &Series, floor: i32) -> Result<bool, NoSeries> {
        if let Some(constant) = series.as_constant() {
            return Ok(*constant.numer() >= floor.into());
        }
        // Subtracting a constant adds at most 1 to the order.
        let [rows, columns] = self.cone.lengths(series.orders().map(|order| order + 1));
        let scale = series.denominator();
        let mut grid = Grid::new();
        for i in 0..rows {
            self.stop.check().map_err(NoSeries::Limit)?;
            grid.push((0..columns).map(|j| series.scaled_value(&scale, i, j) - floor).collect());
        }
        Ok(self.cone.is_nonnegative(grid))
    }
}

/// `number` as an exponent, if it is whole and small.
fn small_integer(number: &Number) -> Result<i32, NoSeries> {
    match number.to_integer().to_i32() {
        Some(value) if number.is_integer() && value.unsigned_abs() <= MAX_EXPONENT => Ok(value),
        _ => Err(NoSeries::Form),
    }
}

impl Series {
    /// Collects like terms.
    fn sum(parts: impl IntoIterator<Item = (Monomial, Number)>) -> Made {
        let mut sum = BTreeMap::<Monomial, Number>::new();
        for (monomial, coefficient) in parts {
            let total = sum.remove(&monomial).unwrap_or_else(Number::zero) + coefficient;
            let fits = monomial.iter().all(|&(base, degree)| base <= MAX_BASE && degree <= MAX_DEGREE);
            if !fits || sum.len() >= MAX_TERMS || total.numer().bits() + total.denom().bits() > MAX_BITS {
                return Err(NoSeries::Form);
            }
            if !total.is_zero() {
                sum.insert(monomial, total);
            }
        }
        Ok(Series(sum))
    }

    fn constant(value: Number) -> Made {
        Series::sum([(CONSTANT, value)])
    }

    fn truth(holds: bool) -> Made {
        Series::constant(BigInt::from(u8::from(holds)).into())
    }

    fn as_constant(&self) -> Option<Number> {
        let is_constant = self.0.keys().all(|&monomial| monomial == CONSTANT);
        is_constant.then(|| self.0.get(&CONSTANT).cloned().unwrap_or_else(Number::zero))
    }

    fn minus(&self, other: &Series) -> Made {
        let negated = other.0.iter().map(|(&monomial, coefficient)| (monomial, -coefficient));
        Series::sum(self.0.clone().into_iter().chain(negated))
    }

    fn times(&self, other: &Series) -> Made {
        let mut products = Vec::new();
        for (x, a) in &self.0 {
            for (y, b) in &other.0 {
                // Bases multiply, and degrees add.
                products.push(([0, 1].map(|axis| (x[axis].0 * y[axis].0, x[axis].1 + y[axis].1)), a * b));
            }
        }
        Series::sum(products)
    }

    /// The series to a constant power, which must be a small natural number.
    fn power(&self, exponent: &Series) -> Made {
        let times = small_integer(&exponent.as_constant().ok_or(NoSeries::Form)?)?;
        if !(0..=MAX_DEGREE as i32).contains(&times) {
            return Err(NoSeries::Form);
        }
        let mut product = Series::constant(Number::one())?;
        for _ in 0..times {
            product = product.times(self)?;
        }
        Ok(product)
    }

    /// base^(c + d·i + e·j) is base^c · (base^d)^i · (base^e)^j. The two new bases must be natural numbers.
    fn exponential(base: &Number, exponent: &Series) -> Made {
        if base.is_zero() || base.numer().bits() + base.denom().bits() > 64 {
            return Err(NoSeries::Form);
        }
        let natural = |power: Number| match power.to_integer().to_u64() {
            Some(value) if power.is_integer() => Ok(value),
            _ => Err(NoSeries::Form),
        };
        let mut monomial = CONSTANT;
        let mut coefficient = Number::one();
        for (&part, factor) in &exponent.0 {
            let power = base.pow(small_integer(factor)?);
            match part {
                CONSTANT => coefficient = power,
                I => monomial[0].0 = natural(power)?,
                J => monomial[1].0 = natural(power)?,
                _ => return Err(NoSeries::Form),
            }
        }
        Series::sum([(monomial, coefficient)])
    }

    /// For each axis, the order of a recurrence that the series obeys. A base a with the highest
    /// degree d is a root of multiplicity d + 1 of its characteristic polynomial.
    pub fn orders(&self) -> [usize; 2] {
        [0, 1].map(|axis| {
            let mut multiplicities = BTreeMap::new();
            for (base, degree) in self.0.keys().map(|monomial| monomial[axis]) {
                let most = multiplicities.entry(base).or_insert(0);
                *most = (degree as usize + 1).max(*most);
            }
            multiplicities.values().sum()
        })
    }

    /// The least positive number whose multiple of the series has whole coefficients.
    pub fn denominator(&self) -> BigInt {
        self.0.values().fold(BigInt::one(), |common, coefficient| common.lcm(coefficient.denom()))
    }

    /// The value at (i, j) times `scale`, which must be [`Series::denominator`].
    pub fn scaled_value(&self, scale: &BigInt, i: usize, j: usize) -> BigInt {
        let factor = |(base, degree): (u64, u32), at: usize| {
            BigInt::from(base).pow(at as u32) * BigInt::from(at).pow(degree)
        };
        let mut value = BigInt::zero();
        for (&[along_i, along_j], coefficient) in &self.0 {
            value +=
                scale / coefficient.denom() * coefficient.numer() * factor(along_i, i) * factor(along_j, j);
        }
        value
    }
}
