//! Guesses the simplest formula for a table of values. A guess proves nothing.
//!
//! A formula is a sum of terms c·mⁱ·nʲ·aᵐ·bⁿ. The sets of terms are tried from the simplest on, and their
//! coefficients are solved for in exact arithmetic. A fit counts only if it leaves values to spare.

mod print;

#[cfg(test)]
mod tests;

use num_rational::Ratio;
use num_traits::{CheckedDiv, CheckedMul, CheckedSub, Zero};

use crate::family::Size;
use crate::problem::Formula;

type Number = Ratio<i128>;

/// The most terms of a formula.
const MAX_TERMS: usize = 5;
/// A formula in n alone must fit this many more values than it has terms.
const SPARE: usize = 2;
/// The least sizes from which a formula may have to hold, in the order in which they are tried.
const STARTS: [usize; 4] = [4, 3, 5, 6];

/// x^degree · base^x, for one variable x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Factor {
    base: i128,
    degree: u32,
}

const ONE: Factor = Factor { base: 1, degree: 0 };

/// A factor in m and one in n.
type Term = [Factor; 2];

impl Factor {
    fn at(self, x: usize) -> Option<i128> {
        (x as i128).checked_pow(self.degree)?.checked_mul(self.base.checked_pow(x as u32)?)
    }

    /// How far it is from being simple.
    fn cost(self) -> u32 {
        self.degree * self.degree + 2 * (self.base as u32 - 1)
    }
}

/// The terms that a formula may have.
fn terms(is_binary: bool) -> Vec<Term> {
    let factors =
        |list: &[(i128, u32)]| list.iter().map(|&(base, degree)| Factor { base, degree }).collect::<Vec<_>>();
    if is_binary {
        let each = factors(&[(1, 0), (1, 1), (2, 0), (1, 2)]);
        each.iter().flat_map(|&of_m| each.iter().map(move |&of_n| [of_m, of_n])).collect()
    } else {
        let each = factors(&[(1, 0), (1, 1), (2, 0), (2, 1), (1, 2), (3, 0), (4, 0), (2, 2), (4, 1), (1, 3)]);
        each.into_iter().map(|of_n| [ONE, of_n]).collect()
    }
}

/// Every set of up to [`MAX_TERMS`] terms: those with fewer first, and among them those with simpler ones.
fn supports(terms: &[Term]) -> Vec<Vec<Term>> {
    let chosen = |mask: u32| (0..terms.len()).filter(|&at| mask >> at & 1 == 1).map(|at| terms[at]).collect();
    let masks = (1..1u32 << terms.len()).filter(|mask| mask.count_ones() as usize <= MAX_TERMS);
    let mut supports: Vec<Vec<Term>> = masks.map(chosen).collect();
    supports
        .sort_by_key(|support| (support.len(), support.iter().flatten().map(|own| own.cost()).sum::<u32>()));
    supports
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> usize {
    items.collect::<std::collections::BTreeSet<T>>().len()
}

/// Whether `values` are more than `support` could fit whatever they were. With two variables that must
/// hold along each, since three sizes of m fit any three factors in m.
fn leaves_values_to_spare(support: &[Term], values: &[(Size, usize)], is_binary: bool) -> bool {
    let spare_in = |axis: usize| {
        let sizes = distinct(values.iter().map(|(size, _)| [size.m, size.n][axis]));
        sizes > distinct(support.iter().map(|term| term[axis]))
    };
    match is_binary {
        true => spare_in(0) && spare_in(1) && values.len() >= 2 * support.len() + SPARE,
        false => values.len() >= support.len() + SPARE,
    }
}

/// The one choice of coefficients, none of them 0, with which `support` gives all `values`. It is `None` if
/// there is none, or if a number overflows.
fn coefficients(support: &[Term], values: &[(Size, usize)]) -> Option<Vec<Number>> {
    // Gauss–Jordan elimination on one equation for each value.
    let mut rows: Vec<Vec<Number>> = Vec::new();
    for &(size, value) in values {
        let row = support.iter().map(|[of_m, of_n]| of_m.at(size.m)?.checked_mul(of_n.at(size.n)?));
        rows.push(
            row.chain([Some(value as i128)]).map(|entry| entry.map(Number::from)).collect::<Option<_>>()?,
        );
    }
    for column in 0..support.len() {
        let found = (column..rows.len()).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let pivot = rows[column][column];
        let scaled: Vec<Number> =
            rows[column].iter().map(|entry| entry.checked_div(&pivot)).collect::<Option<_>>()?;
        for row in &mut rows {
            let times = row[column];
            for (entry, own) in row.iter_mut().zip(&scaled) {
                *entry = entry.checked_sub(&times.checked_mul(own)?)?;
            }
        }
        rows[column] = scaled;
    }
    let mut solution: Vec<Number> = rows.iter().map(|row| row[support.len()]).collect();
    let are_all_met = solution.split_off(support.len()).iter().all(Zero::is_zero);
    (are_all_met && !solution.iter().any(Zero::is_zero)).then_some(solution)
}

/// The simplest formula that gives `values` from some small size on, with values to spare.
/// Unless `is_binary`, it is in n alone.
pub fn guess(values: &[(Size, usize)], is_binary: bool) -> Option<Formula> {
    let supports = supports(&terms(is_binary));
    STARTS.into_iter().find_map(|start| {
        let late: Vec<(Size, usize)> =
            values.iter().copied().filter(|(size, _)| size.m.min(size.n) >= start).collect();
        let mut tested = supports.iter().filter(|support| leaves_values_to_spare(support, &late, is_binary));
        tested.find_map(|support| {
            let sum: Vec<(Term, Number)> =
                support.iter().copied().zip(coefficients(support, &late)?).collect();
            Some(print::as_in_a_paper(&sum).parse().expect("a sum of terms is a formula"))
        })
    })
}
