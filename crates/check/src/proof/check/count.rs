//! Compares the number of states in a set with the target, at all sizes.
//!
//! The automaton of the set reads a state as one word of max(m, n) + 1 letters, with marks at m and n.
//! Let A count its transitions on unmarked letters. Then the set has u·Aˣ·B·Aʸ·C·v states, where x is
//! min(m, n), y is the gap between the marks, and the rest is fixed. By Cayley–Hamilton, that number
//! obeys a linear recurrence in x and one in y, each of the order of A.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::cone::{Cone, Grid};
use super::series::{Expansion, NoSeries, Series};
use crate::family::Size;
use crate::problem::Formula;
use crate::problem::formula::Term;
use crate::proof::logic::{Automaton, FIRST_PARAMETER, M, N, Point, Sentence, at_most, equal};
use crate::support::limits::{Limit, Limits};

/// How many lines are split off a cone, in turn, to pass the sizes at which a sign still changes.
const MARGINS: [usize; 3] = [0, 4, 64];

/// The sizes with both of m and n at least `from`, and one of them at least `start`.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub from: usize,
    pub start: usize,
    /// Whether m and n vary independently. Otherwise m = n.
    pub independent: bool,
}

impl Sizes {
    /// m and n are one of these sizes.
    pub(super) fn sentence(self) -> Sentence {
        let from = Point(None, self.from as i64);
        let start = Point(None, self.start as i64);
        let is_allowed = Sentence::Constant(self.independent) | equal(M, N);
        at_most(from, M) & at_most(from, N) & (at_most(start, M) | at_most(start, N)) & is_allowed
    }

    /// Cones that cover these sizes. On each, the first step adds 1 to x and the second adds 1 to y.
    fn cones(self) -> Vec<Cone> {
        const BOTH: [usize; 2] = [1, 1];
        const ONLY_M: [usize; 2] = [1, 0];
        const ONLY_N: [usize; 2] = [0, 1];
        const NONE: [usize; 2] = [0, 0];
        let start = self.start.max(self.from);
        let cone = |m, n, steps| Cone { corner: Size { m, n }, steps };
        let mut cones = vec![cone(start, start, [BOTH, NONE])];
        if self.independent {
            cones.push(cone(start + 1, start, [BOTH, ONLY_M]));
            cones.push(cone(start, start + 1, [BOTH, ONLY_N]));
            for small in self.from..start {
                cones.push(cone(start, small, [NONE, ONLY_M]));
                cones.push(cone(small, start, [NONE, ONLY_N]));
            }
        }
        cones
    }
}

/// How the number of states in a set compares with the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// It is the target at every size.
    Exact,
    /// It is never below the target, and above it at some size.
    AtLeast,
    /// It is below the target at this size.
    Short(Size),
    Undecided,
}

/// The beginning of the words for one size: its length, and the marks of m and n if they lie within it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Prefix {
    length: usize,
    m: Option<usize>,
    n: Option<usize>,
}

impl Prefix {
    fn of(Size { m, n }: Size, length: usize) -> Prefix {
        Prefix { length, m: (m < length).then_some(m), n: (n < length).then_some(n) }
    }
}

/// Counts the words that an automaton accepts.
pub struct Counter {
    /// `successors[marks][q]` has the state to which each letter with these marks takes q.
    successors: [Vec<Vec<usize>>; 4],
    accepting: Vec<bool>,
    /// For each prefix so far, how many words lead to each state. Sizes share their prefixes.
    ways: FxHashMap<Prefix, Vec<BigInt>>,
    limits: Limits,
}

impl Counter {
    /// The automaton has `sets` tracks after those of m and n, and accepts only sets below max(m, n).
    pub fn new(automaton: &Automaton, sets: usize, limits: Limits) -> Counter {
        let states = automaton.states();
        let mut successors: [Vec<Vec<usize>>; 4] = Default::default();
        for (marks, table) in successors.iter_mut().enumerate() {
            for q in 0..states {
                // Bit t of a letter is what it has on track t.
                let letters = (0..1 << sets).map(|members: usize| marks | members << FIRST_PARAMETER);
                table.push(
                    letters.map(|letter| automaton.next(q, |track| letter >> track & 1 == 1)).collect(),
                );
            }
        }
        let accepting = (0..states).map(|q| automaton.accepts(q)).collect();
        let mut by_empty_word = vec![BigInt::zero(); states];
        by_empty_word[0] = BigInt::from(1);
        let ways = FxHashMap::from_iter([(Prefix { length: 0, m: None, n: None }, by_empty_word)]);
        Counter { successors, accepting, ways, limits }
    }

    /// The number of states in the set at one size.
    pub fn at(&mut self, size: Size) -> Result<BigInt, Limit> {
        let length = size.m.max(size.n) + 1;
        let states = self.accepting.len();
        self.limits.stop.check()?;
        self.limits
            .memory
            .check_fits("counting the states", (self.ways.len() * states * (48 + length / 4)) as f64)?;
        let known =
            (0..=length).rfind(|&known| self.ways.contains_key(&Prefix::of(size, known))).unwrap_or(0);
        for position in known..length {
            let marks = usize::from(position == size.m) << M.id | usize::from(position == size.n) << N.id;
            let mut next = vec![BigInt::zero(); states];
            for (ways, successors) in
                self.ways[&Prefix::of(size, position)].iter().zip(&self.successors[marks])
            {
                if !ways.is_zero() {
                    successors.iter().for_each(|&state| next[state] += ways);
                }
            }
            self.ways.insert(Prefix::of(size, position + 1), next);
        }
        let ways = &self.ways[&Prefix::of(size, length)];
        Ok((0..states).filter(|&q| self.accepting[q]).map(|q| &ways[q]).sum())
    }

    /// Compares the count with `target` at all of `sizes`.
    pub fn compare(&mut self, target: &Formula, sizes: Sizes) -> Result<Count, Limit> {
        self.compare_listing(target.term(), sizes, &mut Vec::new())
    }

    /// As [`Counter::compare`], and adds to `above` each size at which it sees the count exceed the target.
    pub fn compare_listing(
        &mut self,
        target: &Term,
        sizes: Sizes,
        above: &mut Vec<Size>,
    ) -> Result<Count, Limit> {
        let mut overall = Count::Exact;
        for cone in sizes.cones() {
            match self.compare_splitting(cone, target, above)? {
                Count::Exact => {}
                Count::AtLeast => overall = Count::AtLeast,
                failed @ (Count::Short(_) | Count::Undecided) => return Ok(failed),
            }
        }
        Ok(overall)
    }

    /// Compares on one cone, split with ever wider margins until every piece is decided.
    fn compare_splitting(
        &mut self,
        cone: Cone,
        target: &Term,
        above: &mut Vec<Size>,
    ) -> Result<Count, Limit> {
        'margins: for margin in MARGINS {
            let mut overall = Count::Exact;
            for piece in cone.split(margin) {
                let expansion = Expansion { cone: &piece, stop: &self.limits.stop };
                let series = match expansion.series(target) {
                    Ok(series) => series,
                    Err(NoSeries::Comparison) => continue 'margins,
                    Err(NoSeries::Form) => return Ok(Count::Undecided),
                    Err(NoSeries::Limit(limit)) => return Err(limit),
                };
                match self.compare_series(&piece, &series, above)? {
                    Count::Exact => {}
                    Count::AtLeast => overall = Count::AtLeast,
                    Count::Undecided => continue 'margins,
                    short @ Count::Short(_) => return Ok(short),
                }
            }
            return Ok(overall);
        }
        Ok(Count::Undecided)
    }

    /// Decides the sign of the excess, the count less the target, from its first values on the cone.
    fn compare_series(
        &mut self,
        cone: &Cone,
        target: &Series,
        above: &mut Vec<Size>,
    ) -> Result<Count, Limit> {
        // The orders of two recurrences add up to an order for the difference.
        let orders = target.orders().map(|order| order + self.accepting.len());
        let [rows, columns] = cone.lengths(orders);
        let scale = target.denominator();
        let mut grid = Grid::new();
        for i in 0..rows {
            let mut row = Vec::new();
            for j in 0..columns {
                let size = cone.at(i, j);
                let excess = self.at(size)? * &scale - target.scaled_value(&scale, i, j);
                if excess.is_negative() {
                    return Ok(Count::Short(size));
                } else if excess.is_positive() {
                    above.push(size);
                }
                row.push(excess);
            }
            grid.push(row);
        }
        Ok(if grid.iter().flatten().all(Zero::is_zero) {
            // As many zeros in a row as the order of a recurrence are followed by zeros only.
            Count::Exact
        } else if cone.is_nonnegative(grid) {
            Count::AtLeast
        } else {
            Count::Undecided
        })
    }
}
