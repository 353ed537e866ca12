//! Synthesises a lexicographic ranking function, by beam search: keys by which every item has a move to an earlier one.

use rustc_hash::FxHashSet;

use super::learn::Bits;
use super::sample::View;
use crate::proof::hints::Key;
use crate::support::limits::{Limit, Stop};

/// `WIDTHS[k]` is how many of the most promising keys are tried when k keys are still to choose.
const WIDTHS: [usize; 5] = [0, 1, 40, 10, 5];
pub const MAX_KEYS: usize = WIDTHS.len() - 1;

/// For each key: which moves of one item lead to an earlier item, and which to a tie.
pub struct Moves {
    all: Bits,
    by_key: Vec<[Bits; 2]>,
}

impl Moves {
    pub fn new(from: &View, to: &[View], keys: &[Key]) -> Moves {
        let compared = |key| {
            let (own, ranks): (u32, Vec<u32>) =
                (from.rank(key), to.iter().map(|view| view.rank(key)).collect());
            [Bits::from_fn(to.len(), |i| ranks[i] < own), Bits::from_fn(to.len(), |i| ranks[i] == own)]
        };
        Moves { all: Bits::from_fn(to.len(), |_| true), by_key: keys.iter().map(compared).collect() }
    }
}

/// The items that the keys so far do not lower, each with its moves on which they tie.
type Open = Vec<(usize, Bits)>;

/// The indices of at most `most` keys that give every item a move to an earlier one.
pub fn choose(items: &[Moves], most: usize, stop: &Stop) -> Result<Option<Vec<usize>>, Limit> {
    extend(items, &items.iter().map(|item| item.all.clone()).enumerate().collect(), most, stop)
}

fn extend(items: &[Moves], open: &Open, most: usize, stop: &Stop) -> Result<Option<Vec<usize>>, Limit> {
    stop.check()?;
    let Some(first) = open.first() else { return Ok(Some(Vec::new())) };
    let after = |key: usize| -> Option<Open> {
        let unsettled = open.iter().filter(|(item, tied)| !items[*item].by_key[key][0].meets(tied));
        let ties = |(item, tied): &(usize, Bits)| {
            let ties = &items[*item].by_key[key][1];
            (most > 1 && ties.meets(tied)).then(|| (*item, ties.and(tied)))
        };
        unsettled.map(ties).collect::<Option<Open>>().filter(|left| left.len() < open.len())
    };
    let mut choices: Vec<(usize, Open)> =
        (0..items[first.0].by_key.len()).filter_map(|key| Some((key, after(key)?))).collect();
    choices.sort_by_key(|(_, left)| left.len());
    let mut seen = FxHashSet::default();
    for (key, left) in choices.iter().filter(|(_, left)| seen.insert(left)).take(WIDTHS[most]) {
        if let Some(rest) = extend(items, left, most - 1, stop)? {
            return Ok(Some([vec![*key], rest].concat()));
        }
    }
    Ok(None)
}
