//! Learns the table of an induction as a decision list: a few cases in order, each with a word that works for it.

use super::learn::{Bits, Learner};
use crate::proof::case::Case;

/// The last row takes all the examples that are left, with several words if need be.
const MAX_ROWS: usize = 8;

pub struct DecisionList<'a> {
    pub learner: Learner<'a>,
    /// For each word, the examples that it works for.
    pub works: Vec<Bits>,
    /// Their number. Examples 2i and 2i+1 are one pair in its two orders, and a row need hold of only one of them.
    pub examples: usize,
}

impl DecisionList<'_> {
    /// The shortest of a few greedy tables.
    pub fn best(&self) -> Option<Vec<(Case, Vec<usize>)>> {
        let words = self.cover(&Bits::from_fn(self.examples, |_| true))?;
        let tables = (0..words.len().max(1))
            .flat_map(|first| [false, true].map(|finish| self.greedy(&words, first, finish)));
        tables.flatten().min_by_key(|table| {
            let vague = table.iter().any(|(_, words)| words.len() > 1);
            (vague, table.iter().map(|(case, words)| 2 * words.len() + case.0.len()).sum::<usize>())
        })
    }

    /// Few words that between them work for these examples.
    fn cover(&self, examples: &Bits) -> Option<Vec<usize>> {
        let left = |words: &[usize]| {
            words.iter().fold(examples.clone(), |left, &word| left.without(&self.works[word]))
        };
        let mut words = Vec::new();
        while let Some(left) = Some(left(&words)).filter(|left| left.count() > 0) {
            let best =
                (0..self.works.len()).min_by_key(|&word| std::cmp::Reverse(self.works[word].shared(&left)));
            words.push(best.filter(|&word| self.works[word].meets(&left))?);
        }
        // The greedy choice may have left a word idle, or taken a long one where a short one does.
        for place in (0..words.len()).rev() {
            words.remove(place);
            let left = left(&words);
            let shortest = (0..self.works.len()).find(|&word| self.works[word].shared(&left) == left.count());
            words.splice(place..place, shortest.filter(|_| left.count() > 0));
        }
        Some(words)
    }

    /// Begins with `words[first]`. Each further row is the one that covers most examples or, with
    /// `finish`, the largest share of the examples for which only its word works.
    fn greedy(&self, words: &[usize], first: usize, finish: bool) -> Option<Vec<(Case, Vec<usize>)>> {
        let (mut left, mut table) = (Bits::from_fn(self.examples, |_| true), Vec::new());
        while left.count() > 0 {
            let needed = self.cover(&left)?;
            let row = |&word: &usize| {
                let own = needed
                    .iter()
                    .filter(|&&w| w != word)
                    .fold(left.clone(), |own, &w| own.without(&self.works[w]));
                let good = if finish { own.and(&self.works[word]) } else { left.and(&self.works[word]) };
                let (case, holds) = self.learner.widest(&good, &left.without(&self.works[word]))?;
                let holds = Bits::from_fn(self.examples, |index| holds.has(index) || holds.has(index ^ 1));
                let score =
                    if finish { 1000 * holds.shared(&good) / good.count() } else { holds.shared(&left) };
                Some((std::cmp::Reverse(score), case, word, holds))
            };
            let choices = if table.is_empty() { &words[first..=first] } else { &needed[..] };
            let open = needed.len() > 1 && table.len() + 1 < MAX_ROWS;
            let Some((_, case, word, holds)) =
                choices.iter().filter(|_| open).filter_map(row).min_by_key(|row| (row.0, row.1.0.len()))
            else {
                table.push((Case::default(), needed));
                break;
            };
            table.push((case, vec![word]));
            left = left.without(&holds);
        }
        Some(table)
    }
}
