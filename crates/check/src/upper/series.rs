//! Exact functions of a few natural numbers: sums of products of binomials and powers.
//!
//! A *factor* is the function C(x, r)·b^(x−r) of one variable x, with 0^0 = 1. It counts the ways to
//! choose r of x states and to give each other state one of b values. So (2, 0) is 2^x, (1, 1) is x, and
//! (0, r) is 1 at x = r and 0 elsewhere. Different products of factors are linearly independent.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::binomial;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use crate::support::limits::{Limit, Stop};

pub type Number = Ratio<BigInt>;

/// Each of two operands has a number of final and of non-final states that are not named.
pub const VARIABLES: usize = 4;
/// If a first try fails, [`Series::is_nonnegative`] tests this many values of each variable one by one.
const MARGIN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor {
    pub base: u64,
    pub chosen: u32,
}

impl Factor {
    pub const ONE: Factor = Factor { base: 1, chosen: 0 };
}

/// A factor for each variable.
pub type Monomial = [Factor; VARIABLES];

/// A sum of monomials whose coefficients are not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Series(BTreeMap<Monomial, Number>);

pub fn number(value: impl Into<BigInt>) -> Number {
    Number::from_integer(value.into())
}

/// C(n, k), which is 0 for k > n.
fn choose(n: u32, k: u32) -> BigInt {
    binomial(BigInt::from(n), BigInt::from(k))
}

fn power(base: u64, exponent: u32) -> BigInt {
    BigInt::from(base).pow(exponent)
}

fn with(mut monomial: Monomial, variable: usize, factor: Factor) -> Monomial {
    monomial[variable] = factor;
    monomial
}

impl Series {
    pub fn constant(value: Number) -> Series {
        let mut series = Series::default();
        series.add_term([Factor::ONE; VARIABLES], value);
        series
    }

    pub fn factor(variable: usize, base: u64, chosen: u32) -> Series {
        Series(BTreeMap::from([(
            with([Factor::ONE; VARIABLES], variable, Factor { base, chosen }),
            Number::one(),
        )]))
    }

    pub fn terms(&self) -> &BTreeMap<Monomial, Number> {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<Number> {
        let is_constant = self.0.keys().all(|monomial| *monomial == [Factor::ONE; VARIABLES]);
        is_constant.then(|| self.0.values().sum())
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Number) {
        let total = match self.0.remove(&monomial) {
            Some(old) => old + coefficient,
            None => coefficient,
        };
        if !total.is_zero() {
            self.0.insert(monomial, total);
        }
    }

    pub fn add(&mut self, other: &Series) {
        for (&monomial, coefficient) in &other.0 {
            self.add_term(monomial, coefficient.clone());
        }
    }

    pub fn add_multiple(&mut self, times: &Number, other: &Series) {
        for (&monomial, coefficient) in &other.0 {
            self.add_term(monomial, coefficient * times);
        }
    }

    pub fn minus(mut self, other: &Series) -> Series {
        for (&monomial, coefficient) in &other.0 {
            self.add_term(monomial, -coefficient);
        }
        self
    }

    /// The product. Panics if a product of two bases overflows.
    pub fn times(&self, other: &Series) -> Series {
        let mut product = Series::default();
        for (monomial, coefficient) in &other.0 {
            let mut multiple = Series::default();
            multiple.add_multiple(coefficient, self);
            for (variable, &factor) in monomial.iter().enumerate() {
                multiple = multiple.times_factor(variable, factor);
            }
            product.add(&multiple);
        }
        product
    }

    /// Two choices of r and s states are a choice of their union, of t states, and of the two within it.
    fn times_factor(self, variable: usize, factor: Factor) -> Series {
        if factor == Factor::ONE {
            return self;
        }
        let Factor { base: b, chosen: r } = factor;
        let mut product = Series::default();
        for (monomial, coefficient) in self.0 {
            let Factor { base: c, chosen: s } = monomial[variable];
            let base = b.checked_mul(c).expect("bases are small");
            for t in r.max(s)..=r + s {
                let ways = choose(t, r) * choose(r, t - s) * power(b, t - r) * power(c, t - s);
                product.add_term(with(monomial, variable, Factor { base, chosen: t }), &coefficient * ways);
            }
        }
        product
    }

    /// The function with x + `amount` in place of the variable x.
    pub fn shifted(&self, variable: usize, amount: u32) -> Series {
        let mut shifted = Series::default();
        for (&monomial, coefficient) in &self.0 {
            let Factor { base, chosen } = monomial[variable];
            // So many of the chosen states are among the new ones.
            for new in 0..=chosen.min(amount) {
                let factor = Factor { base, chosen: chosen - new };
                let ways = choose(amount, new) * power(base, amount - new);
                let multiple = if ways.is_one() { coefficient.clone() } else { coefficient * ways };
                shifted.add_term(with(monomial, variable, factor), multiple);
            }
        }
        shifted
    }

    /// The function with 0 in place of the variable.
    pub fn at_zero(&self, variable: usize) -> Series {
        let mut value = Series::default();
        for (&monomial, coefficient) in &self.0 {
            if monomial[variable].chosen == 0 {
                value.add_term(with(monomial, variable, Factor::ONE), coefficient.clone());
            }
        }
        value
    }

    /// The function y of the variable x with y(0) = `first` and y(x+1) = `rate`·y(x) + `inflow`(x).
    /// `first` must not depend on x.
    pub fn solve(variable: usize, first: &Series, rate: u64, inflow: &Series) -> Series {
        let mut solution = Series::default();
        for (&monomial, coefficient) in &inflow.0 {
            let Factor { base, chosen } = monomial[variable];
            if base == rate {
                solution.add_term(
                    with(monomial, variable, Factor { base, chosen: chosen + 1 }),
                    coefficient.clone(),
                );
                continue;
            }
            // For y = (b, r), y(x+1) − rate·y(x) is (b − rate)·(b, r) + (b, r−1). Each term cancels
            // what the one before it leaves over.
            let gap = number(base) - number(rate);
            let mut rest = coefficient.clone();
            for chosen in (0..=chosen).rev() {
                rest /= &gap;
                solution.add_term(with(monomial, variable, Factor { base, chosen }), rest.clone());
                rest = -rest;
            }
        }
        let missing = first.clone().minus(&solution.at_zero(variable));
        for (monomial, coefficient) in missing.0 {
            solution.add_term(with(monomial, variable, Factor { base: rate, chosen: 0 }), coefficient);
        }
        solution
    }

    /// True only if the function is nowhere negative.
    ///
    /// If g(0) ≥ 0, λ ≥ 0 and g(x+1) − λ·g(x) ≥ 0 for all x, then g ≥ 0 by induction. With a base of g
    /// for λ the difference has fewer factors, and g(0) has fewer variables. For g = 2^x − x − 1, λ = 1
    /// gives g(0) = 0 and 2^x − 1, then 0 and 2^x, which has no negative coefficient.
    pub fn is_nonnegative(&self, stop: &Stop) -> Result<bool, Limit> {
        Ok(self.is_nonnegative_with(0, stop)? || self.is_nonnegative_with(MARGIN, stop)?)
    }

    /// For each variable, the first `margin` steps have λ = 0, and the others the least base that is left.
    fn is_nonnegative_with(&self, margin: usize, stop: &Stop) -> Result<bool, Limit> {
        let depends_on = |variable: &usize| self.0.keys().any(|monomial| monomial[*variable] != Factor::ONE);
        let Some(variable) = (0..VARIABLES).find(depends_on) else {
            return Ok(!self.0.values().any(Signed::is_negative));
        };
        let mut rest = self.clone();
        let mut steps = 0;
        while rest.0.values().any(Signed::is_negative) {
            stop.check()?;
            if !rest.at_zero(variable).is_nonnegative_with(margin, stop)? {
                return Ok(false);
            }
            let least_base = rest.0.keys().map(|monomial| monomial[variable].base).min().unwrap_or(0);
            let lambda = if steps < margin { 0 } else { least_base };
            let mut difference = rest.shifted(variable, 1);
            difference.add_multiple(&-number(lambda), &rest);
            rest = difference;
            steps += 1;
        }
        Ok(true)
    }
}
