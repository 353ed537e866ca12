//! Searches the samples for an induction: a ranking function, and a table of words that lower it.
//!
//! An *item* is a state, or a pair of states, that needs a word. A *move* is what one short word does to it.

use super::decision_list::DecisionList;
use super::learn::{Bits, Learner, refine, some};
use super::order::{self, Moves};
use super::sample::{Sample, View};
use crate::automata::{Word, spell};
use crate::proof::case::{Atom, Case};
use crate::proof::hints::{Key, Row};
use crate::support::limits::{Bytes, Limit, Stop};

const MAX_LENGTH: usize = 6;
const MAX_WORDS: usize = 130;
/// Pairs are drawn from samples with at most so many states, and from the first two.
const MAX_PAIRED: usize = 600;
const MAX_ITEMS: usize = 1 << 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    sample: u8,
    first: u16,
    second: Option<u16>,
}

/// Which pairs an induction runs over, as in [`crate::proof::hints::Induction`].
#[derive(Clone, Default)]
pub struct Pairs {
    pub alike: Vec<Vec<Case>>,
    pub ordered: bool,
}

/// The index of a word, and the item that must be earlier if that word is used. With `None` the word finishes the item.
type Move = (usize, Option<Item>);

pub struct InductionSearch<'a> {
    samples: &'a [Sample],
    tables: Vec<SampleMoves>,
    ordered: bool,
    /// The words to try, shortest first.
    words: Vec<Word>,
    items: Vec<Item>,
    /// The items from which orders are guessed.
    known: Vec<Item>,
    /// For each limit on the length of words: how many of `known` have been rated, and their ratings.
    moves: Vec<(usize, Vec<Moves>)>,
    stop: &'a Stop,
}

/// What each word does in one sample.
struct SampleMoves {
    /// For each state, the sets that have it: bit 0 for the set of the induction, and one bit for each `alike` set.
    sets: Vec<u8>,
    /// `after[q][w]` is where word w takes state q.
    after: Vec<Vec<u16>>,
    /// For each state, the words and the states of the set that lead to it.
    sources: Vec<Vec<(u8, u16)>>,
}

impl SampleMoves {
    fn is_pair(&self, s: usize, t: usize) -> bool {
        s != t && self.sets[s] != 0 && self.sets[t] != 0 && self.sets[s] & self.sets[t] <= 1
    }
}

impl<'a> InductionSearch<'a> {
    /// Without `pairs` the induction is over states. The samples from index `added` on are counterexamples to
    /// earlier guesses, so they are used even if they are large.
    pub fn new(
        samples: &'a [Sample],
        added: usize,
        set: &[Case],
        pairs: Option<&Pairs>,
        memory: Bytes,
        stop: &'a Stop,
    ) -> Result<InductionSearch<'a>, Limit> {
        let (letters, ordered) = (samples[0].dfa.letters(), pairs.is_some_and(|pairs| pairs.ordered));
        let mut words: Vec<Word> = (0..letters.min(MAX_WORDS)).map(|x| vec![x]).collect();
        for length in 1..MAX_LENGTH {
            let longer = words.iter().filter(|word| word.len() == length);
            let longer: Vec<Word> =
                longer.flat_map(|word| (0..letters).map(move |x| [word, &[x][..]].concat())).collect();
            words.extend(
                Some(longer).filter(|longer| words.len() + longer.len() <= MAX_WORDS).into_iter().flatten(),
            );
        }
        let (mut tables, mut items) = (Vec::new(), Vec::new());
        for (index, sample) in samples.iter().enumerate() {
            stop.check()?;
            let states = 0..sample.states.len();
            let sets =
                [set].into_iter().chain(pairs.into_iter().flat_map(|pairs| &pairs.alike).map(Vec::as_slice));
            let sets_of = |q| {
                sets.clone().zip(0..).map(|(set, bit)| u8::from(sample.view(q, None).is_in(set)) << bit).sum()
            };
            let after = |q| words.iter().map(|word| sample.after(q, word) as u16).collect();
            let mut table = SampleMoves {
                sets: states.clone().map(sets_of).collect(),
                after: states.clone().map(after).collect(),
                sources: vec![Vec::new(); states.len()],
            };
            let inside: Vec<usize> = states.filter(|&q| table.sets[q] != 0).collect();
            let item = |s: usize, t: Option<usize>| Item {
                sample: index as u8,
                first: s as u16,
                second: t.map(|t| t as u16),
            };
            if pairs.is_none() {
                for word in 0..words.len() {
                    for s in [0].into_iter().chain(inside.iter().copied().filter(|&s| s != 0)) {
                        table.sources[table.after[s][word] as usize].push((word as u8, s as u16));
                    }
                }
                items.extend(inside.iter().filter(|&&t| t != 0).map(|&t| item(t, None)));
            } else if (index < 2 || index >= added || inside.len() <= MAX_PAIRED)
                && items.len() + inside.len().pow(2) / 2 <= MAX_ITEMS
            {
                let open = |s: usize, t: usize| {
                    table.is_pair(s, t) && sample.dfa.is_final(s) == sample.dfa.is_final(t)
                };
                for (place, &t) in inside.iter().enumerate() {
                    let others = if ordered { inside.len() } else { place };
                    items.extend(inside[..others].iter().filter(|&&s| open(s, t)).map(|&s| item(s, Some(t))));
                }
            }
            tables.push(table);
            let tables: usize = tables.iter().map(|table| table.sets.len() * words.len()).sum();
            memory
                .check_fits("looking for an induction", (8 * tables + 3 * size_of_val(&items[..])) as f64)?;
        }
        let moves = (0..words.last().map_or(0, Vec::len)).map(|_| (0, Vec::new())).collect();
        Ok(InductionSearch { samples, tables, ordered, words, known: some(&items, 100), items, moves, stop })
    }

    /// The limits on the length of words and on the number of keys, in the order in which to try them.
    pub fn efforts(&self) -> Vec<(usize, usize)> {
        let lengths = 1..=self.moves.len();
        let mut efforts: Vec<_> =
            lengths.flat_map(|length| (1..=order::MAX_KEYS).map(move |keys| (length, keys))).collect();
        efforts.sort_by_key(|&(length, keys)| (length + keys, keys));
        efforts
    }

    fn view(&self, item: Item) -> View {
        self.samples[item.sample as usize].view(item.first.into(), item.second.map(usize::from))
    }

    /// Whether `wanted` holds of a move of the item by one of the first `words` words.
    fn has_move(&self, item: Item, words: usize, mut wanted: impl FnMut(Move) -> bool) -> bool {
        let (table, dfa) = (&self.tables[item.sample as usize], &self.samples[item.sample as usize].dfa);
        let Some(second) = item.second else {
            let sources =
                table.sources[item.first as usize].iter().take_while(|(word, _)| usize::from(*word) < words);
            return sources
                .into_iter()
                .any(|&(word, s)| wanted((word.into(), (s != 0).then_some(Item { first: s, ..item }))));
        };
        (0..words).any(|word| {
            let [s, t] = [item.first, second].map(|q| table.after[q as usize][word]);
            let [s, t] = if self.ordered || s < t { [s, t] } else { [t, s] };
            match dfa.is_final(s.into()) == dfa.is_final(t.into()) {
                true => {
                    table.is_pair(s.into(), t.into())
                        && wanted((word, Some(Item { first: s, second: Some(t), ..item })))
                }
                false => wanted((word, None)),
            }
        })
    }

    /// Whether one of the first `words` words that is `allowed` finishes the item or leads to an earlier one.
    fn descends(&self, item: Item, order: &[Key], words: usize, allowed: impl Fn(usize) -> bool) -> bool {
        let from = self.view(item);
        let is_earlier =
            |to: View| order.iter().map(|key| to.rank(key)).lt(order.iter().map(|key| from.rank(key)));
        self.has_move(item, words, |(word, to)| {
            allowed(word) && to.is_none_or(|to| is_earlier(self.view(to)))
        })
    }

    fn words_up_to(&self, length: usize) -> usize {
        self.words.partition_point(|word| word.len() <= length)
    }

    /// At most `most` of `keys`, by which every item has a word of at most `length` letters that lowers it.
    pub fn order(&mut self, keys: &[Key], length: usize, most: usize) -> Result<Option<Vec<Key>>, Limit> {
        let (mut known, (mut done, mut moves)) =
            (std::mem::take(&mut self.known), std::mem::take(&mut self.moves[length - 1]));
        let words = self.words_up_to(length);
        let guess = |known: &[Item]| {
            for &item in &known[std::mem::replace(&mut done, known.len())..] {
                self.stop.check()?;
                let mut targets = Vec::new();
                let settled = self.has_move(item, words, |(_, to)| to.map(|to| targets.push(to)).is_none());
                targets.sort_unstable();
                targets.dedup();
                let targets: Vec<View> =
                    targets.into_iter().filter(|&to| to != item).map(|to| self.view(to)).collect();
                moves.extend((!settled).then(|| Moves::new(&self.view(item), &targets, keys)));
            }
            Ok(order::choose(&moves, most, self.stop)?
                .map(|chosen| chosen.iter().map(|&key| keys[key].clone()).collect()))
        };
        let fits = |order: &Vec<Key>, &item: &Item| self.descends(item, order, words, |_| true);
        let order = refine(&self.items, &mut known, self.stop, guess, fits)?;
        (self.known, self.moves[length - 1]) = (known, (done, moves));
        Ok(order)
    }

    /// A table that gives each item a word of at most `length` letters that lowers it. Without atoms it has a single row.
    pub fn table(
        &self,
        order: &[Key],
        length: usize,
        atoms: &[Atom],
        alphabet: &[String],
    ) -> Result<Option<Vec<Row>>, Limit> {
        let words = self.words_up_to(length);
        let guess = |known: &[Item]| {
            // Each item comes twice, so that a case may speak of a pair either way round.
            let views: Vec<View> = known
                .iter()
                .map(|&item| self.view(item))
                .flat_map(|view| [view, view.swapped().filter(|_| !self.ordered).unwrap_or(view)])
                .collect();
            let mut works = Vec::new();
            for word in 0..words {
                self.stop.check()?;
                let does: Vec<bool> =
                    known.iter().map(|&item| self.descends(item, order, word + 1, |w| w == word)).collect();
                works.push(Bits::from_fn(views.len(), |index| does[index / 2]));
            }
            let list = DecisionList {
                learner: Learner::new(atoms, &views, self.stop)?,
                works,
                examples: views.len(),
            };
            Ok(list.best())
        };
        let fits = |table: &Vec<(Case, Vec<usize>)>, &item: &Item| {
            let row = table.iter().find(|(case, _)| self.view(item).fits(case, self.ordered));
            row.is_some_and(|(_, own)| self.descends(item, order, words, |word| own.contains(&word)))
        };
        let table = refine(
            &self.items,
            &mut [some(&self.items, 500), self.known.clone()].concat(),
            self.stop,
            guess,
            fits,
        )?;
        let row = |(when, words): (Case, Vec<usize>)| Row {
            when,
            words: words.iter().map(|&w| spell(&self.words[w], alphabet)).collect(),
        };
        Ok(table.map(|table| table.into_iter().map(row).collect()))
    }
}
