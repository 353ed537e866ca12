//! Searches the samples for an induction with one ranking function, and a table of words that lower it.

use std::ops::Range;

use super::decision_list::DecisionList;
use super::graph::{Graph, Item};
use super::learn::{Bits, Learner, refine, some};
use super::order::{self, Moves};
use super::sample::View;
use crate::automata::spell;
use crate::notation::Uniform;
use crate::proof::case::{Atom, Case, Number};
use crate::proof::hints::{Key, Row};
use crate::support::limits::{Limit, Stop};

/// A word, and the value of its indices if that is prescribed.
type Choice = (usize, Option<Number>);

pub struct InductionSearch<'a> {
    graph: &'a Graph<'a>,
    /// The items from which orders are guessed.
    known: Vec<Item>,
    /// For each limit on the length of words: how many of `known` have been rated, and their ratings.
    moves: Vec<(usize, Vec<Moves>)>,
    stop: &'a Stop,
}

impl<'a> InductionSearch<'a> {
    pub fn new(graph: &'a Graph<'a>, stop: &'a Stop) -> InductionSearch<'a> {
        let moves = (0..graph.longest()).map(|_| (0, Vec::new())).collect();
        InductionSearch { graph, known: some(&graph.items, 100), moves, stop }
    }

    /// The limits on the length of words and on the number of keys, in the order in which to try them.
    pub fn efforts(&self) -> Vec<(usize, usize)> {
        let lengths = 1..=self.moves.len();
        let mut efforts: Vec<_> =
            lengths.flat_map(|length| (1..=order::MAX_KEYS).map(move |keys| (length, keys))).collect();
        efforts.sort_by_key(|&(length, keys)| (length + keys, keys));
        efforts
    }

    /// Whether one of the words finishes the item or leads to an earlier one, with this index if one is given.
    fn descends(&self, item: Item, order: &[Key], words: Range<usize>, index: Option<Number>) -> bool {
        let from = self.graph.view(item);
        let value = index.map(|index| from.number(index));
        self.graph.has_move(item, words, |step| {
            value.is_none_or(|value| value.is_some() && value == step.index.map(i64::from))
                && step.to.is_none_or(|to| self.graph.view(to).compare(&from, order).is_lt())
        })
    }

    /// At most `most` of `keys`, by which every item has a word of at most `length` letters that lowers it.
    pub fn order(&mut self, keys: &[Key], length: usize, most: usize) -> Result<Option<Vec<Key>>, Limit> {
        let (mut known, (mut done, mut moves)) =
            (std::mem::take(&mut self.known), std::mem::take(&mut self.moves[length - 1]));
        let (graph, words) = (self.graph, self.graph.words_up_to(length));
        let guess = |known: &[Item]| {
            for &item in &known[std::mem::replace(&mut done, known.len())..] {
                self.stop.check()?;
                let mut targets = Vec::new();
                let settled =
                    graph.has_move(item, words.clone(), |step| step.to.map(|to| targets.push(to)).is_none());
                targets.sort_unstable();
                targets.dedup();
                let targets: Vec<View> =
                    targets.into_iter().filter(|&to| to != item).map(|to| graph.view(to)).collect();
                moves.extend((!settled).then(|| Moves::new(&graph.view(item), &targets, keys)));
            }
            Ok(order::choose(&moves, most, self.stop)?
                .map(|chosen| chosen.iter().map(|&key| keys[key].clone()).collect()))
        };
        let fits = |order: &Vec<Key>, &item: &Item| self.descends(item, order, words.clone(), None);
        let order = refine(&graph.items, &mut known, self.stop, guess, fits)?;
        (self.known, self.moves[length - 1]) = (known, (done, moves));
        Ok(order)
    }

    /// A table that gives each item a word of at most `length` letters that lowers it. Without atoms it has a
    /// single row. If there are `indices`, each row prescribes one of them for its words.
    pub fn table(
        &self,
        order: &[Key],
        length: usize,
        atoms: &[Atom],
        indices: &[Number],
        pattern: &Uniform,
    ) -> Result<Option<Vec<Row>>, Limit> {
        let (graph, ordered) = (self.graph, self.graph.goal.is_ordered());
        let mut choices: Vec<Choice> = Vec::new();
        for word in graph.words_up_to(length) {
            if indices.is_empty() || graph.words[word].iter().all(|&x| pattern.indices[x].is_none()) {
                choices.push((word, None));
            } else {
                choices.extend(indices.iter().map(|&index| (word, Some(index))));
            }
        }
        let works = |item: Item, (word, index): Choice| self.descends(item, order, word..word + 1, index);
        let guess = |known: &[Item]| {
            // Each item comes twice, so that a case may speak of a pair either way round.
            let views: Vec<View> = known
                .iter()
                .map(|&item| graph.view(item))
                .flat_map(|view| [view, view.swapped().filter(|_| !ordered).unwrap_or(view)])
                .collect();
            let mut examples = Vec::new();
            for &choice in &choices {
                self.stop.check()?;
                let does: Vec<bool> = known.iter().map(|&item| works(item, choice)).collect();
                examples.push(Bits::from_fn(views.len(), |index| does[index / 2]));
            }
            let learner = Learner::new(atoms, &views, self.stop)?;
            Ok(DecisionList { learner, works: examples, examples: views.len() }.best())
        };
        let fits = |table: &Vec<(Case, Vec<usize>)>, &item: &Item| {
            let row = table.iter().find(|(case, _)| graph.view(item).fits(case, ordered));
            row.is_some_and(|(_, own)| own.iter().any(|&choice| works(item, choices[choice])))
        };
        let mut known = [some(&graph.items, 500), self.known.clone()].concat();
        let row = |(when, own): (Case, Vec<usize>)| {
            let mut indices = own.iter().filter_map(|&choice| choices[choice].1);
            let index = indices.next();
            let words =
                own.iter().map(|&choice| spell(&graph.words[choices[choice].0], &pattern.alphabet)).collect();
            // A row has room for one index.
            indices.all(|other| Some(other) == index).then_some(Row { when, words, index })
        };
        let table = refine(&graph.items, &mut known, self.stop, guess, fits)?;
        Ok(table.and_then(|table| table.into_iter().map(row).collect()))
    }
}
