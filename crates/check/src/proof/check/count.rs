//! The size of a set of states against the target, at all sizes.
//!
//! The automaton of the set reads a state as one word of max(m, n) + 1 letters, with marks at m
//! and n. So the count is u·Aˣ·B·Aʸ·C·v, where x is min(m, n) and y is the gap between the marks,
//! and by Cayley–Hamilton it obeys a recurrence in x and one in y of the order of A.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::series::{Cone, Grid, NoSeries, Series};
use crate::family::Size;
use crate::problem::Formula;
use crate::problem::formula::Term;
use crate::proof::logic::{Automaton, FIRST_PARAMETER, M, N};
use crate::support::limits::{Bytes, Limit, Stop};

/// How many lines are split off a cone, in turn, to pass the sizes where a sign still changes.
const MARGINS: [usize; 3] = [0, 4, 64];

/// The sizes with both of m and n at least `from`, and one of them at least `start`.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub from: usize,
    pub start: usize,
    /// Otherwise m = n.
    pub independent: bool,
}

impl Sizes {
    /// They cover the sizes, and on each a step adds one to x or to y.
    fn cones(self) -> Vec<Cone> {
        let start = self.start.max(self.from);
        let cone = |m, n, steps| Cone { corner: Size { m, n }, steps };
        let mut cones = vec![cone(start, start, [[1, 1], [0, 0]])];
        if self.independent {
            cones
                .extend([cone(start + 1, start, [[1, 1], [1, 0]]), cone(start, start + 1, [[1, 1], [0, 1]])]);
            for small in self.from..start {
                cones.extend([cone(start, small, [[0, 0], [1, 0]]), cone(small, start, [[0, 0], [0, 1]])]);
            }
        }
        cones
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// The count is the target at every size.
    Exact,
    AtLeast,
    /// It is below the target here.
    Short(Size),
    Undecided,
}

/// Counts the words that an automaton accepts.
pub struct Counter {
    /// By the marks for m and n, and by state: where each letter leads.
    successors: [Vec<Vec<usize>>; 4],
    accepting: Vec<bool>,
    /// By a length and the marks within it: how many words lead to each state.
    ways: FxHashMap<(usize, [Option<usize>; 2]), Vec<BigInt>>,
    memory: Bytes,
    stop: Stop,
}

impl Counter {
    /// The automaton has `sets` tracks after m and n, and accepts only sets below max(m, n).
    pub fn new(automaton: &Automaton, sets: usize, memory: Bytes, stop: Stop) -> Counter {
        let next = |state, marks: usize, letter: usize| {
            automaton.next(state, |track| (marks | letter << FIRST_PARAMETER) >> track & 1 == 1)
        };
        let states = || 0..automaton.states();
        let successors = [0, 1, 2, 3]
            .map(|marks| states().map(|q| (0..1 << sets).map(|x| next(q, marks, x)).collect()).collect());
        let accepting = states().map(|q| automaton.accepts(q)).collect();
        Counter { successors, accepting, ways: FxHashMap::default(), memory, stop }
    }

    pub fn at(&mut self, Size { m, n }: Size) -> Result<BigInt, Limit> {
        let (key, end) =
            (|length| (length, [m, n].map(|mark| Some(mark).filter(|&mark| mark < length))), m.max(n) + 1);
        let states = self.accepting.len();
        self.stop.check()?;
        self.memory.admit("counting the states", (self.ways.len() * states * (48 + end / 4)) as f64)?;
        self.ways
            .entry(key(0))
            .or_insert_with(|| (0..states).map(|q| BigInt::from(u8::from(q == 0))).collect());
        let known = (0..=end).rfind(|&length| self.ways.contains_key(&key(length))).unwrap_or(0);
        for position in known..end {
            let marks = usize::from(position == m) << M.id | usize::from(position == n) << N.id;
            let mut next = vec![BigInt::zero(); states];
            for (ways, successors) in self.ways[&key(position)].iter().zip(&self.successors[marks]) {
                successors.iter().filter(|_| !ways.is_zero()).for_each(|&state| next[state] += ways);
            }
            self.ways.insert(key(position + 1), next);
        }
        Ok(self.ways[&key(end)]
            .iter()
            .zip(&self.accepting)
            .filter(|(_, accepts)| **accepts)
            .map(|(ways, _)| ways)
            .sum())
    }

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
        let mut all = Count::Exact;
        for cone in sizes.cones() {
            let mut count = Count::Undecided;
            for margin in MARGINS {
                match self.on_all(cone.split(margin), target, above)? {
                    Err(NoSeries::Form) => break,
                    Err(NoSeries::Comparison) | Ok(Count::Undecided) => continue,
                    Ok(decided) => count = decided,
                }
                break;
            }
            match count {
                Count::Exact => {}
                Count::AtLeast => all = count,
                Count::Short(_) | Count::Undecided => return Ok(count),
            }
        }
        Ok(all)
    }

    fn on_all(
        &mut self,
        cones: impl Iterator<Item = Cone>,
        target: &Term,
        above: &mut Vec<Size>,
    ) -> Result<Result<Count, NoSeries>, Limit> {
        let mut all = Count::Exact;
        for cone in cones {
            let series = Series::of(target, &cone, &self.stop);
            self.stop.check()?;
            let series = match series {
                Ok(series) => series,
                Err(cause) => return Ok(Err(cause)),
            };
            match self.on(&cone, &series, above)? {
                Count::Exact => {}
                Count::AtLeast => all = Count::AtLeast,
                failed => return Ok(Ok(failed)),
            }
        }
        Ok(Ok(all))
    }

    fn on(&mut self, cone: &Cone, target: &Series, above: &mut Vec<Size>) -> Result<Count, Limit> {
        let [rows, columns] = cone.lengths(target.orders().map(|order| order + self.accepting.len()));
        let (scale, mut excess) = (target.denominator(), Grid::new());
        for i in 0..rows {
            let mut row = Vec::new();
            for j in 0..columns {
                row.push(self.at(cone.at(i, j))? * &scale - target.value(&scale, i, j));
                if row[j].is_negative() {
                    return Ok(Count::Short(cone.at(i, j)));
                } else if row[j].is_positive() {
                    above.push(cone.at(i, j));
                }
            }
            excess.push(row);
        }
        Ok(match excess.iter().flatten().all(Zero::is_zero) {
            true => Count::Exact,
            false if cone.is_nonnegative(excess) => Count::AtLeast,
            false => Count::Undecided,
        })
    }
}
