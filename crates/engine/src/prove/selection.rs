//! The candidates for the set R: one state for each quotient, among all states or just enough of them.

use rustc_hash::FxHashMap;

use super::sample::Sample;
use crate::automata::Dfa;
use crate::proof::Statement;

/// A target up to this that is the same at all sizes is met with the first states that are reached.
const FEW: usize = 8;

/// The states among which R is chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    All,
    /// Those with the first so many quotients.
    First(usize),
    /// Those that words over these letters of the pattern reach.
    Letters([usize; 2]),
    /// Those whose sets have at most so many members.
    Thin(u32),
}

/// Which of some equivalent states represents them: the one reached first, or the least or greatest tuple.
#[derive(Clone, Copy)]
pub enum Choice {
    First,
    Least,
    Greatest,
}

/// The states that are reached from the initial one by transitions that are `allowed`, breadth-first.
pub fn reached_by(dfa: &Dfa, allowed: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let next = |q, x| if allowed(q, x) { dfa.next(q, x) } else { q };
    let restricted = Dfa::from_fn(dfa.states(), dfa.letters(), next, |_| false);
    restricted.breadth_first().into_iter().map(|(q, _)| q).collect()
}

impl Selection {
    /// Those with enough quotients for the target in every sample, the most promising first.
    pub fn sufficient(statement: &Statement, samples: &[Sample], letters: usize) -> Vec<Selection> {
        let target = |sample: &Sample| {
            statement.target.value(&statement.problem_at(sample.size).variables()).unwrap_or(0)
        };
        let spare = |selection: Selection, sample: &Sample| {
            sample.quotients(selection.states(sample).into_iter()).checked_sub(target(sample))
        };
        let mut selections = vec![Selection::All];
        if samples.iter().all(|sample| spare(Selection::All, sample) == Some(0)) && target(&samples[0]) > 1 {
            return selections;
        }
        let most = samples.iter().map(target).max().unwrap_or(0).max(1);
        if most <= FEW {
            selections.insert(0, Selection::First(most));
        }
        let pairs = (0..letters.min(FEW)).flat_map(|x| (0..x).map(move |y| [y, x])).filter(|_| letters > 2);
        let alphabets = (0..letters.min(FEW)).map(|x| [x, x]).chain(pairs).map(Selection::Letters);
        let is_enough =
            |&selection: &Selection| samples.iter().all(|sample| spare(selection, sample).is_some());
        selections.extend(alphabets.chain([1, 2, 3].map(Selection::Thin)).filter(is_enough));
        selections
    }

    pub fn states(self, sample: &Sample) -> Vec<usize> {
        let all = 0..sample.states.len();
        match self {
            Selection::All => all.collect(),
            Selection::First(count) => all.take_while(|&q| sample.quotients(0..q) < count).collect(),
            Selection::Letters(own) => {
                reached_by(&sample.dfa, |_, x| own.contains(&sample.letters[x].letter))
            }
            Selection::Thin(most) => {
                all.filter(|&q| sample.states[q].iter().all(|part| part.count_ones() <= most)).collect()
            }
        }
    }

    /// One of its states for each of their quotients.
    pub fn representatives(self, sample: &Sample, choice: Choice) -> Vec<usize> {
        let mut chosen = FxHashMap::default();
        for q in self.states(sample) {
            let best = chosen.entry(sample.classes[q]).or_insert(q);
            *best = match choice {
                Choice::Least if sample.states[q] < sample.states[*best] => q,
                Choice::Greatest if sample.states[q] > sample.states[*best] => q,
                _ => *best,
            };
        }
        let mut states: Vec<usize> = chosen.into_values().collect();
        states.sort_unstable();
        states
    }
}
