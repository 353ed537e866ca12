//! Functions on a cone of sizes that obey linear recurrences: their signs, and targets as such.
//!
//! If g(0) ≥ 0 and g(i+1) − λ·g(i) ≥ 0 for all i, where λ ≥ 0, then g ≥ 0. Repeating that step
//! until nothing is left proves an inequality from finitely many values.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::family::Size;
use crate::problem::formula::{Comparison, Operator, Term};
use crate::support::limits::Stop;

type Number = Ratio<BigInt>;
pub type Grid = Vec<Vec<BigInt>>;

/// The values of λ, in turn. The zeros pass over a few irregular values at the start.
const ROOTS: [u32; 20] = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4];
/// Bounds on a series, which keep its arithmetic quick.
const MAX_TERMS: usize = 64;
const MAX_BITS: u64 = 1 << 13;
const MAX_BASE: u64 = 1 << 10;
const MAX_DEGREE: u32 = 16;

/// The sizes corner + i·steps\[0\] + j·steps\[1\] for all i, j ≥ 0. A step may be zero.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub corner: Size,
    pub steps: [[usize; 2]; 2],
}

impl Cone {
    pub fn at(&self, i: usize, j: usize) -> Size {
        let along = |side: usize| i * self.steps[0][side] + j * self.steps[1][side];
        Size { m: self.corner.m + along(0), n: self.corner.n + along(1) }
    }

    fn extends(&self, axis: usize) -> bool {
        self.steps[axis] != [0, 0]
    }

    /// The same sizes, with the first `margin` lines along each axis split off.
    pub fn split(self, margin: usize) -> impl Iterator<Item = Cone> {
        let range = move |axis| 0..=if self.extends(axis) { margin } else { 0 };
        let step = move |axis: usize, index| if index == margin { self.steps[axis] } else { [0, 0] };
        range(0).flat_map(move |i| {
            range(1).map(move |j| Cone { corner: self.at(i, j), steps: [step(0, i), step(1, j)] })
        })
    }

    /// How many values along each axis [`Cone::is_nonnegative`] needs of a function that obeys
    /// recurrences of these orders.
    pub fn lengths(&self, orders: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| if self.extends(axis) { orders[axis].max(1) + ROOTS.len() } else { 1 })
    }

    /// True only if the function with these values is nowhere negative on the cone.
    pub fn is_nonnegative(&self, mut grid: Grid) -> bool {
        for axis in 0..2 {
            if self.extends(axis) {
                let mut firsts = Vec::new();
                for root in ROOTS {
                    let reduced = |rows: &[Vec<BigInt>]| {
                        rows[1].iter().zip(&rows[0]).map(|(b, a)| b - a * root).collect()
                    };
                    let next = grid.windows(2).map(reduced).collect();
                    firsts.push(std::mem::replace(&mut grid, next).swap_remove(0));
                }
                // As many zeros as the order of a recurrence are followed by zeros only.
                if !grid.iter().flatten().all(Zero::is_zero) {
                    return false;
                }
                grid = firsts;
            }
            grid = (0..grid[0].len())
                .map(|column| grid.iter().map(|row| row[column].clone()).collect())
                .collect();
        }
        !grid.iter().flatten().any(Signed::is_negative)
    }
}

/// Why a term is no series on a cone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoSeries {
    /// It is of another kind.
    Form,
    /// A comparison was not found to have one answer on the whole cone.
    Comparison,
}

/// For each axis the base a and the degree d of a factor i^d·a^i.
type Monomial = [(u64, u32); 2];
const CONSTANT: Monomial = [(1, 0); 2];

/// A sum of monomials with coefficients that are not zero.
#[derive(Clone, Debug, Default)]
pub struct Series(BTreeMap<Monomial, Number>);

type Made = Result<Series, NoSeries>;

impl Series {
    /// The function of i and j that the term is on the cone.
    pub fn of(term: &Term, cone: &Cone, stop: &Stop) -> Made {
        let size = |index: usize, corner: usize| {
            let [i, j] = cone.steps.map(|step| step[index]);
            let parts = [(CONSTANT, corner), ([(1, 1), (1, 0)], i), ([(1, 0), (1, 1)], j)];
            Series::sum(parts.map(|(monomial, factor)| (monomial, BigInt::from(factor).into())))
        };
        match term {
            Term::Number(number) => Series::constant(BigInt::from(*number).into()),
            Term::Variable('m') => size(0, cone.corner.m),
            Term::Variable('n') => size(1, cone.corner.n),
            Term::If(parts) => {
                Series::of(&parts[if Series::holds(&parts[0], cone, stop)? { 1 } else { 2 }], cone, stop)
            }
            Term::Binary(Operator::And, a, b) => {
                Series::truth(Series::holds(a, cone, stop)? && Series::holds(b, cone, stop)?)
            }
            Term::Binary(Operator::Or, a, b) => {
                Series::truth(Series::holds(a, cone, stop)? || Series::holds(b, cone, stop)?)
            }
            Term::Binary(operator, a, b) => {
                Series::of(a, cone, stop)?.apply(*operator, Series::of(b, cone, stop)?, cone, stop)
            }
            _ => Err(NoSeries::Form),
        }
    }

    fn apply(self, operator: Operator, other: Series, cone: &Cone, stop: &Stop) -> Made {
        let at_least = |a: &Series, b: &Series| Ok(a.minus(b)?.is_at_least(0, cone, stop));
        match operator {
            Operator::Add => Series::sum(self.0.into_iter().chain(other.0)),
            Operator::Subtract => self.minus(&other),
            Operator::Multiply => self.times(&other),
            Operator::Divide => {
                let divisor =
                    other.as_constant().filter(|divisor| !divisor.is_zero()).ok_or(NoSeries::Form)?;
                self.times(&Series::constant(divisor.recip())?)
            }
            Operator::Power => self.power(&other),
            Operator::Min | Operator::Max if at_least(&self, &other)? => {
                Ok(if operator == Operator::Max { self } else { other })
            }
            Operator::Min | Operator::Max if at_least(&other, &self)? => {
                Ok(if operator == Operator::Max { other } else { self })
            }
            Operator::Min | Operator::Max => Err(NoSeries::Comparison),
            Operator::Compare(comparison) => Series::truth(self.compare(comparison, &other, cone, stop)?),
            _ => Err(NoSeries::Form),
        }
    }

    fn holds(term: &Term, cone: &Cone, stop: &Stop) -> Result<bool, NoSeries> {
        Series::of(term, cone, stop)?.compare(Comparison::Unequal, &Series::default(), cone, stop)
    }

    /// The one answer of the comparison on the whole cone.
    fn compare(
        &self,
        comparison: Comparison,
        other: &Series,
        cone: &Cone,
        stop: &Stop,
    ) -> Result<bool, NoSeries> {
        let (more, less) = (self.minus(other)?, other.minus(self)?);
        // The answers where it is less, equal and greater, of which the impossible ones are dropped.
        let answers = match comparison {
            Comparison::Less => [true, false, false],
            Comparison::AtMost => [true, true, false],
            Comparison::Equal => [false, true, false],
            Comparison::Unequal => [true, false, true],
            Comparison::AtLeast => [false, true, true],
            Comparison::Greater => [false, false, true],
        };
        let never_equal = more.is_at_least(1, cone, stop) || less.is_at_least(1, cone, stop);
        let impossible = [more.is_at_least(0, cone, stop), never_equal, less.is_at_least(0, cone, stop)];
        let mut possible = (0..3).filter(|&case| !impossible[case]).map(|case| answers[case]);
        possible.next().filter(|&first| possible.all(|answer| answer == first)).ok_or(NoSeries::Comparison)
    }

    /// True only if its multiple with whole coefficients is at least `floor` on the whole cone.
    fn is_at_least(&self, floor: i32, cone: &Cone, stop: &Stop) -> bool {
        if let Some(constant) = self.as_constant() {
            return *constant.numer() >= floor.into();
        }
        let [rows, columns] = cone.lengths(self.orders().map(|order| order + 1));
        let scale = self.denominator();
        let mut grid = Grid::new();
        for i in 0..rows {
            if stop.check().is_err() {
                return false;
            }
            grid.push((0..columns).map(|j| self.value(&scale, i, j) - floor).collect());
        }
        cone.is_nonnegative(grid)
    }

    fn power(&self, exponent: &Series) -> Made {
        let whole =
            |number: &Number| number.to_integer().to_i32().filter(|e| number.is_integer() && e.abs() <= 2048);
        let Some(base) = self.as_constant() else {
            let times = exponent
                .as_constant()
                .as_ref()
                .and_then(whole)
                .filter(|e| (0..=MAX_DEGREE as i32).contains(e));
            return (0..times.ok_or(NoSeries::Form)?)
                .try_fold(Series::truth(true)?, |product, _| product.times(self));
        };
        if base.is_zero() || base.numer().bits() + base.denom().bits() > 64 {
            return Err(NoSeries::Form);
        }
        let (mut monomial, mut coefficient) = (CONSTANT, Number::one());
        for (part, factor) in &exponent.0 {
            let power = base.pow(whole(factor).ok_or(NoSeries::Form)?);
            let as_base = || power.to_integer().to_u64().filter(|_| power.is_integer()).ok_or(NoSeries::Form);
            match *part {
                CONSTANT => coefficient = power,
                [(1, 1), (1, 0)] => monomial[0].0 = as_base()?,
                [(1, 0), (1, 1)] => monomial[1].0 = as_base()?,
                _ => return Err(NoSeries::Form),
            }
        }
        Series::sum([(monomial, coefficient)])
    }

    fn sum(parts: impl IntoIterator<Item = (Monomial, Number)>) -> Made {
        let mut sum = BTreeMap::<Monomial, Number>::new();
        for (monomial, coefficient) in parts {
            let total = sum.remove(&monomial).unwrap_or_else(Number::zero) + coefficient;
            let fits = monomial.iter().all(|&(base, degree)| base <= MAX_BASE && degree <= MAX_DEGREE);
            if !fits || sum.len() >= MAX_TERMS || total.numer().bits() + total.denom().bits() > MAX_BITS {
                return Err(NoSeries::Form);
            }
            sum.extend((!total.is_zero()).then_some((monomial, total)));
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
        let constant = self.0.keys().all(|&monomial| monomial == CONSTANT);
        constant.then(|| self.0.get(&CONSTANT).cloned().unwrap_or_else(Number::zero))
    }

    fn minus(&self, other: &Series) -> Made {
        Series::sum(self.0.clone().into_iter().chain(other.0.iter().map(|(&monomial, c)| (monomial, -c))))
    }

    fn times(&self, other: &Series) -> Made {
        let product =
            |x: &Monomial, y: &Monomial| [0, 1].map(|axis| (x[axis].0 * y[axis].0, x[axis].1 + y[axis].1));
        Series::sum(self.0.iter().flat_map(|(x, a)| other.0.iter().map(move |(y, b)| (product(x, y), a * b))))
    }

    /// Along each axis it obeys a recurrence of this order.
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

    /// The least positive number that makes all coefficients whole.
    pub fn denominator(&self) -> BigInt {
        self.0.values().fold(BigInt::one(), |common, coefficient| common.lcm(coefficient.denom()))
    }

    /// Its value times `scale`, which is its denominator.
    pub fn value(&self, scale: &BigInt, i: usize, j: usize) -> BigInt {
        let factor = |(base, degree): (u64, u32), at: usize| {
            BigInt::from(base).pow(at as u32) * BigInt::from(at).pow(degree)
        };
        let term =
            |(&[x, y], c): (&Monomial, &Number)| scale / c.denom() * c.numer() * factor(x, i) * factor(y, j);
        self.0.iter().map(term).sum()
    }
}
