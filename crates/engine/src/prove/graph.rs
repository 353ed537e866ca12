//! What short words do in the samples, as an induction sees it.
//!
//! An *item* is a state, or a pair of states, that needs a word. A *move* is what one word does to it.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::learn::some;
use super::sample::{Sample, View};
use crate::automata::Word;
use crate::notation::Uniform;
use crate::proof::case::Case;
use crate::proof::check::{Direction, SymbolicDfa};
use crate::proof::hints::Induction;
use crate::proof::logic::Sentence;
use crate::support::limits::{Limit, Limits};

const MAX_LENGTH: usize = 6;
const MAX_WORDS: usize = 160;
/// The most words at one size, if each index is taken to have [`USUAL_VALUES`] values.
const MAX_INSTANCES: usize = 700;
const USUAL_VALUES: usize = 8;
/// So many pairs are drawn from a sample, and from one at which a guess has failed.
const PAIRS: usize = 4_000;
const SUSPECT_PAIRS: usize = 200_000;

/// What an induction is to show.
#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// The states of `set` are reached, given those of `known`.
    Reached { direction: Direction, known: Vec<Case>, set: Vec<Case> },
    /// The states of `set` are distinguishable. The other fields are those of [`Induction`].
    Apart { set: Vec<Case>, alike: Vec<Vec<Case>>, through: Vec<Case>, ordered: bool },
}

impl Goal {
    pub fn reached(known: &[Case], set: &[Case]) -> Goal {
        Goal::Reached { direction: Direction::Forward, known: known.to_vec(), set: set.to_vec() }
    }

    pub fn is_pairs(&self) -> bool {
        matches!(self, Goal::Apart { .. })
    }

    pub fn is_ordered(&self) -> bool {
        matches!(self, Goal::Apart { ordered: true, .. })
    }

    /// The cases that it names.
    pub fn cases(&self) -> Vec<Case> {
        match self {
            Goal::Reached { set, .. } => set.clone(),
            Goal::Apart { set, alike, .. } => [&set[..], &alike.concat()].concat(),
        }
    }

    /// An induction for it that still lacks its order and its words.
    pub fn outline(&self) -> Induction {
        match self.clone() {
            Goal::Reached { .. } => Induction::default(),
            Goal::Apart { alike, through, ordered, .. } => {
                Induction { alike, through, ordered, ..Induction::default() }
            }
        }
    }

    pub fn sentence(&self, model: SymbolicDfa, hint: &Induction) -> Sentence {
        let sentence = match self {
            Goal::Reached { direction, known, set } => model.all_reached(*direction, known, set, hint),
            Goal::Apart { set, .. } => model.all_distinguishable(set, hint),
        };
        sentence.expect("the words are the pattern's")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub sample: u8,
    first: u16,
    second: Option<u16>,
}

#[derive(Clone, Copy)]
pub struct Move {
    /// The value of the word's indices, if it has some and they agree.
    pub index: Option<u8>,
    /// The item that must be earlier if the word is used. With `None` the word finishes the item.
    pub to: Option<Item>,
}

/// The words to try, shortest first. A letter with an index counts once.
fn words(pattern: &Uniform) -> Vec<Word> {
    let letters = pattern.alphabet.len();
    let instances =
        |word: &Word| USUAL_VALUES.pow(word.iter().filter(|&&x| pattern.indices[x].is_some()).count() as u32);
    let mut words: Vec<Word> = (0..letters).map(|x| vec![x]).collect();
    for length in 1..MAX_LENGTH {
        let shorter = words.iter().filter(|word| word.len() == length);
        let longer: Vec<Word> =
            shorter.flat_map(|word| (0..letters).map(move |x| [word, &[x][..]].concat())).collect();
        if words.len() + longer.len() > MAX_WORDS
            || words.iter().chain(&longer).map(instances).sum::<usize>() > MAX_INSTANCES
        {
            break;
        }
        words.extend(longer);
    }
    words
}

/// What each word does in one sample. A word has an *instance* for each choice of its indices.
struct Table {
    /// For each state, the sets that have it: bit 0 for those of the induction, and one bit for each `alike` set.
    sets: Vec<u8>,
    /// For each state, whether it is in the goal's own set.
    is_wanted: Vec<bool>,
    /// For each state, whether an induction over states may start from it.
    is_origin: Vec<bool>,
    /// The instances of word w are those from `starts[w]` to before `starts[w + 1]`.
    starts: Vec<usize>,
    indices: Vec<Option<u8>>,
    /// `after[v][q]` is where instance v takes state q.
    after: Vec<Vec<u16>>,
    /// For each state, the instances and the states that lead to it, if the induction runs forward.
    sources: Vec<Vec<(u32, u16)>>,
}

impl Table {
    fn new(sample: &Sample, goal: &Goal, words: &[Word]) -> Table {
        let states = 0..sample.states.len();
        let is_in = |q: usize, cases: &[Case]| sample.view(q, None).is_in(cases);
        let (Goal::Reached { set, .. } | Goal::Apart { set, .. }) = goal;
        let is_wanted: Vec<bool> = states.clone().map(|q| is_in(q, set)).collect();
        let sets_of = |q: usize| match goal {
            Goal::Reached { .. } => u8::from(is_wanted[q]),
            Goal::Apart { alike, through, .. } => {
                let alike: u8 = alike.iter().zip(1..).map(|(set, bit)| u8::from(is_in(q, set)) << bit).sum();
                alike | u8::from(is_wanted[q] || is_in(q, through))
            }
        };
        let is_origin = |q: usize| match goal {
            Goal::Reached { direction: Direction::Forward, known, .. } => q == 0 || is_in(q, known),
            Goal::Reached { direction: Direction::Backward, .. } => sample.dfa.is_final(q),
            Goal::Apart { .. } => false,
        };
        let mut table = Table {
            sets: states.clone().map(sets_of).collect(),
            is_origin: states.clone().map(is_origin).collect(),
            is_wanted,
            starts: vec![0],
            indices: Vec::new(),
            after: Vec::new(),
            sources: Vec::new(),
        };
        table.add_words(sample, words);
        if let Goal::Reached { direction: Direction::Forward, .. } = goal {
            table.sources = vec![Vec::new(); states.len()];
            for (instance, after) in table.after.iter().enumerate() {
                for s in states.clone().filter(|&s| table.sets[s] != 0 || table.is_origin[s]) {
                    table.sources[usize::from(after[s])].push((instance as u32, s as u16));
                }
            }
        }
        table
    }

    fn add_words(&mut self, sample: &Sample, words: &[Word]) {
        // For each instance, the values of its indices.
        let mut chosen: Vec<Vec<u8>> = Vec::new();
        for word in words {
            let (&last, head) = word.split_last().expect("a word has a letter");
            let heads: Vec<Option<usize>> = match words.iter().position(|other| other == head) {
                Some(head) => (self.starts[head]..self.starts[head + 1]).map(Some).collect(),
                None => vec![None],
            };
            for head in heads {
                for (x, letter) in sample.letters.iter().enumerate().filter(|(_, own)| own.letter == last) {
                    let before = |q: usize| head.map_or(q, |head| self.after[head][q].into());
                    let after =
                        (0..sample.states.len()).map(|q| sample.dfa.next(before(q), x) as u16).collect();
                    let mut values = head.map_or(Vec::new(), |head| chosen[head].clone());
                    values.extend(letter.index);
                    values.dedup();
                    self.after.push(after);
                    self.indices.push(if let [value] = values[..] { Some(value) } else { None });
                    chosen.push(values);
                }
            }
            self.starts.push(self.after.len());
        }
    }

    fn is_pair(&self, s: usize, t: usize) -> bool {
        s != t && self.sets[s] != 0 && self.sets[t] != 0 && self.sets[s] & self.sets[t] <= 1
    }

    /// The pairs that need a word, the larger state last. If they are too many, it draws some, and most of
    /// those from neighbours, which are the hardest to tell apart.
    fn pairs(&self, sample: &Sample) -> Vec<(usize, usize)> {
        let inside: Vec<usize> = (0..self.sets.len()).filter(|&q| self.sets[q] != 0).collect();
        let most = if sample.is_suspect { SUSPECT_PAIRS } else { PAIRS };
        let is_open =
            |&(s, t): &(usize, usize)| self.is_pair(s, t) && sample.dfa.is_final(s) == sample.dfa.is_final(t);
        if inside.len().pow(2) <= 3 * most {
            let all = inside
                .iter()
                .enumerate()
                .flat_map(|(place, &t)| inside[..place].iter().map(move |&s| (s, t)));
            return all.filter(is_open).collect();
        }
        let mut near = Vec::new();
        for &t in &inside {
            let neighbours =
                sample.neighbours(sample.states[t]).filter_map(|tuple| sample.states.get_index_of(&tuple));
            near.extend(neighbours.filter(|&s| s < t).map(|s| (s, t)).filter(is_open));
        }
        let (mut pairs, mut rng) = (some(&near, 2 * most / 3), Rng::seed_from_u64(0));
        for _ in pairs.len()..most {
            let [s, t] = [(); 2].map(|()| inside[rng.random_range(0..inside.len())]);
            pairs.extend(Some((s.min(t), s.max(t))).filter(is_open));
        }
        pairs
    }
}

pub struct Graph<'a> {
    samples: &'a [Sample],
    pub goal: &'a Goal,
    tables: Vec<Table>,
    pub words: Vec<Word>,
    pub items: Vec<Item>,
}

impl<'a> Graph<'a> {
    pub fn new(
        samples: &'a [Sample],
        goal: &'a Goal,
        pattern: &Uniform,
        limits: &Limits,
    ) -> Result<Graph<'a>, Limit> {
        let (words, mut tables, mut items, mut bytes) = (words(pattern), Vec::new(), Vec::new(), 0);
        for (number, sample) in samples.iter().enumerate() {
            limits.stop.check()?;
            let table = Table::new(sample, goal, &words);
            let item = |s: usize, t: Option<usize>| Item {
                sample: number as u8,
                first: s as u16,
                second: t.map(|t| t as u16),
            };
            if goal.is_pairs() {
                for (s, t) in table.pairs(sample) {
                    items.push(item(s, Some(t)));
                    items.extend(goal.is_ordered().then(|| item(t, Some(s))));
                }
            } else {
                let open = (0..table.sets.len()).filter(|&t| table.is_wanted[t] && !table.is_origin[t]);
                items.extend(open.map(|t| item(t, None)));
            }
            bytes += 10 * table.sets.len() * table.after.len();
            tables.push(table);
            limits
                .memory
                .check_fits("looking for an induction", (bytes + 3 * size_of_val(&items[..])) as f64)?;
        }
        Ok(Graph { samples, goal, tables, words, items })
    }

    pub fn view(&self, item: Item) -> View {
        self.samples[usize::from(item.sample)].view(item.first.into(), item.second.map(usize::from))
    }

    /// Whether the item lies in the goal's own set, and is not just one that the induction may pass through.
    pub fn is_wanted(&self, item: Item) -> bool {
        let is_wanted = |q: u16| self.tables[usize::from(item.sample)].is_wanted[usize::from(q)];
        is_wanted(item.first) && item.second.is_none_or(is_wanted)
    }

    pub fn longest(&self) -> usize {
        self.words.last().map_or(0, Vec::len)
    }

    pub fn words_up_to(&self, length: usize) -> Range<usize> {
        0..self.words.partition_point(|word| word.len() <= length)
    }

    /// Whether `wanted` holds of a move of the item by one of these words.
    pub fn has_move(&self, item: Item, words: Range<usize>, mut wanted: impl FnMut(Move) -> bool) -> bool {
        let (table, dfa) =
            (&self.tables[usize::from(item.sample)], &self.samples[usize::from(item.sample)].dfa);
        let mut instances = table.starts[words.start]..table.starts[words.end];
        let after = |instance: usize, q: u16| table.after[instance][usize::from(q)];
        let mut offer = |instance: usize, to| wanted(Move { index: table.indices[instance], to });
        let state = |s: u16| (!table.is_origin[usize::from(s)]).then_some(Item { first: s, ..item });
        match (item.second, table.sources.get(usize::from(item.first))) {
            (None, Some(sources)) => {
                let first = sources.partition_point(|&(instance, _)| (instance as usize) < instances.start);
                let mut sources =
                    sources[first..].iter().take_while(|&&(instance, _)| (instance as usize) < instances.end);
                sources.any(|&(instance, s)| offer(instance as usize, state(s)))
            }
            (None, None) => instances.any(|instance| {
                let s = after(instance, item.first);
                table.is_wanted[usize::from(s)] && offer(instance, state(s))
            }),
            (Some(second), _) => instances.any(|instance| {
                let [s, t] = [item.first, second].map(|q| after(instance, q));
                let [s, t] = if self.goal.is_ordered() || s < t { [s, t] } else { [t, s] };
                if dfa.is_final(s.into()) != dfa.is_final(t.into()) {
                    return offer(instance, None);
                }
                table.is_pair(s.into(), t.into())
                    && offer(instance, Some(Item { first: s, second: Some(t), ..item }))
            }),
        }
    }
}
