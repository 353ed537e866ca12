//! Which alphabets a search over any alphabet tries, and in what turns.
//!
//! The fewest letters that reach the target at two small sizes give the lead. That number comes first, then
//! somewhat more, and alphabets that grow. Those come early if the number rises with the size.

use std::time::Duration;

use super::anneal::Plan;
use super::check::{Demand, LATEST_START, Size};
use crate::search::{self, Options, Progress, Status};

/// The time for the fewest letters at one size.
const LEAD_TIME: Duration = Duration::from_millis(600);
/// The head start that each kind of alphabet has over the next, in the scorer's rough nanoseconds.
const HEAD_START: u64 = 600_000_000;
/// The least work of an annealing run, and its work for each state of the target.
const LEAST_RUN: u64 = 25_000_000;
const RUN_PER_STATE: u64 = 200_000;
/// An alphabet with so many letters at the small sizes is likely to grow.
const MANY: usize = 4;

/// One kind of alphabet.
pub struct Kind {
    /// The lists of letters that its runs take in turn, as in [`Plan`].
    pub shapes: Vec<Vec<Option<usize>>>,
    /// The work that it has had, counted from its handicap on. The kind with the least is next.
    pub spent: u64,
    /// Its work counts so many times.
    pub price: u64,
    pub turns: usize,
    first_run: u64,
}

impl Kind {
    /// Its number of letters, unless that grows.
    pub fn letters(&self) -> Option<usize> {
        self.shapes[0].iter().all(Option::is_none).then_some(self.shapes[0].len())
    }

    /// The plan of the run with this number. The runs get longer from turn to turn.
    pub fn plan(&self, run: usize) -> Plan {
        let work = self.first_run * (2 + self.turns.min(12) as u64) / 2;
        Plan { letters: self.shapes[run % self.shapes.len()].clone(), work, is_hasty: true }
    }
}

/// The kinds of alphabet to try. `None` if no alphabet reaches the target at the first size of the range.
pub fn kinds(demand: &Demand, options: &Options) -> Option<Vec<Kind>> {
    let n = LATEST_START.min(*demand.range.start());
    let least = |n: usize| {
        let (size, stop) = (Size { m: n, n }, options.stop.child(Some(LEAD_TIME)));
        let options =
            Options { stop, engine: None, progress: Progress::default(), ..options.within(LEAD_TIME / 6) };
        search::least_alphabet(&demand.problem_at(size), demand.target_at(size).ok()?, &options).ok()
    };
    let bounds = least(n);
    if n == *demand.range.start() && bounds.as_ref().is_some_and(|bounds| bounds.status == Status::Impossible)
    {
        return None;
    }
    let (lower, upper) = bounds.map_or((None, None), |bounds| (bounds.lower, bounds.upper));
    // Where an alphabet was neither refuted nor found to be enough, one letter less than enough is worth a try.
    let fewest = lower.unwrap_or(1).max(upper.map_or(2, |upper| (upper - 1).min(MANY - 1)));
    let has_risen =
        |upper: usize| upper > 2 && least(n.max(2) - 1).is_some_and(|less| less.upper < Some(upper));
    let may_grow = upper.is_none_or(|upper| upper >= MANY || has_risen(upper));
    let first_run =
        LEAST_RUN.max(RUN_PER_STATE * demand.target_at(Size { m: n, n }).unwrap_or(0).min(4000) as u64);
    let kind = |shapes, handicap: u64, price| Kind {
        shapes,
        spent: handicap * HEAD_START,
        price,
        turns: 0,
        first_run,
    };
    let fixed = |(more, price): (usize, u64)| kind(vec![vec![None; fewest + more]], more as u64, price);
    let mut kinds: Vec<Kind> = [(0, 2), (1, 1), (2, 1), (3, 2)].map(fixed).into();
    if !demand.problem().is_unrestricted() {
        let [few, many] = growing(demand.problem().operands().len());
        let (handicap, price) = if may_grow { (1, 1) } else { (6, 3) };
        kinds.extend([kind(few, handicap, price), kind(many, 2 * handicap, price)]);
    }
    Some(kinds)
}

/// The lists of letters with an index: those with few letters, and those with more.
fn growing(operands: usize) -> [Vec<Vec<Option<usize>>>; 2] {
    let shape = |&(fixed, owners): &(usize, &[usize])| -> Vec<Option<usize>> {
        std::iter::repeat_n(None, fixed).chain(owners.iter().copied().map(Some)).collect()
    };
    let lists: [&[(usize, &[usize])]; 2] = match operands {
        1 => [&[(0, &[0]), (1, &[0]), (0, &[0, 0])], &[(1, &[0, 0]), (2, &[0]), (2, &[0, 0])]],
        _ => [
            &[(1, &[0]), (1, &[1]), (0, &[0, 1]), (1, &[0, 1])],
            &[(2, &[0, 1]), (1, &[0, 0]), (1, &[1, 1]), (0, &[0, 0, 1, 1]), (1, &[0, 0, 1, 1])],
        ],
    };
    lists.map(|list| list.iter().map(shape).collect())
}
