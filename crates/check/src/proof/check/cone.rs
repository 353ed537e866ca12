//! Cones of sizes, and a test that a function with linear recurrences is nowhere negative on one.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::family::Size;

/// The first values of a function on a cone: `grid[i][j]` is its value at `cone.at(i, j)`.
pub type Grid = Vec<Vec<BigInt>>;

/// The values of λ for [`Cone::is_nonnegative`], in turn. The zeros pass over a few irregular values at the start.
const ROOTS: [u32; 20] = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4];

/// The sizes `corner + i·steps[0] + j·steps[1]` for all i, j ≥ 0. A step adds to m and to n, and may be zero.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub corner: Size,
    pub steps: [[usize; 2]; 2],
}

impl Cone {
    pub fn at(&self, i: usize, j: usize) -> Size {
        let [first, second] = self.steps;
        Size {
            m: self.corner.m + i * first[0] + j * second[0],
            n: self.corner.n + i * first[1] + j * second[1],
        }
    }

    fn extends(&self, axis: usize) -> bool {
        self.steps[axis] != [0, 0]
    }

    /// The same sizes as several cones, with the first `margin` lines along each axis split off. With
    /// a margin of 2, the cone n ≥ 4 becomes n = 4, n = 5 and n ≥ 6.
    pub fn split(self, margin: usize) -> Vec<Cone> {
        let last = |axis| if self.extends(axis) { margin } else { 0 };
        let step = |axis: usize, index| if index == margin { self.steps[axis] } else { [0, 0] };
        let mut cones = Vec::new();
        for i in 0..=last(0) {
            for j in 0..=last(1) {
                cones.push(Cone { corner: self.at(i, j), steps: [step(0, i), step(1, j)] });
            }
        }
        cones
    }

    /// The rows and columns that [`Cone::is_nonnegative`] needs of a function with recurrences of these orders.
    pub fn lengths(&self, orders: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| if self.extends(axis) { orders[axis].max(1) + ROOTS.len() } else { 1 })
    }

    /// True only if the function g with these first values is nowhere negative on the cone. The grid
    /// must have the [`Cone::lengths`] for orders of recurrences that g obeys.
    ///
    /// Along one axis: if g(0) ≥ 0, λ ≥ 0, and h(i) = g(i+1) − λ·g(i) is never negative, then neither is
    /// g. This step is repeated on h for each of `ROOTS`. What is left obeys the same recurrence as g,
    /// so if it is 0 at as many points in a row as the order, it is 0 for ever. Then only the value at 0
    /// of each step remains to be tested, and that is a function along the other axis.
    ///
    /// For g(i) = 2^i − 1, λ = 1 gives 2^i and then λ = 2 gives 0. The values at 0 are 0 and 1, so g ≥ 0.
    pub fn is_nonnegative(&self, mut grid: Grid) -> bool {
        for axis in 0..2 {
            if self.extends(axis) {
                let Some(firsts) = first_rows(grid) else { return false };
                grid = firsts;
            }
            grid = transposed(&grid);
        }
        !grid.iter().flatten().any(Signed::is_negative)
    }
}

/// Applies the step for each of `ROOTS` down the rows, and gives the first row before each step.
/// `None` unless only zeros are left at the end.
fn first_rows(mut grid: Grid) -> Option<Grid> {
    let mut firsts = Grid::new();
    for root in ROOTS {
        firsts.push(grid[0].clone());
        let mut reduced = Grid::new();
        for rows in grid.windows(2) {
            reduced.push(rows[1].iter().zip(&rows[0]).map(|(next, this)| next - this * root).collect());
        }
        grid = reduced;
    }
    grid.iter().flatten().all(Zero::is_zero).then_some(firsts)
}

fn transposed(grid: &Grid) -> Grid {
    (0..grid[0].len()).map(|column| grid.iter().map(|row| row[column].clone()).collect()).collect()
}
