//! Searches the samples for an induction in stages, each of which repeats one word: "rotate until 0 is in the set".
//!
//! This is an attractor computation. The items that a power of a word links to finished ones are computed, a
//! description of many of them is learnt, and those count as finished too. A stage never stands in the way of a
//! later one, so the widest is taken each time.

use std::cmp::{Ordering, Reverse};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{Graph, Item};
use super::learn::{Bits, Learner, some};
use super::sample::View;
use crate::automata::spell;
use crate::proof::case::{Atom, Case};
use crate::proof::hints::{Key, Stage};
use crate::support::limits::{Limit, Stop};

/// The most cases of one stage.
const MAX_CASES: usize = 3;
/// How many items a word is rated on at first, and how many a stage is learnt from.
const PROBES: usize = 100;
const EXAMPLES: usize = 1000;
/// How many words get a closer look for each stage.
const WIDTH: usize = 5;
/// How often a stage may be corrected.
const ROUNDS: usize = 5;

#[derive(Clone)]
struct Guess {
    when: Vec<Case>,
    word: usize,
    key: Option<usize>,
}

/// The stages so far, and the items that are in none.
pub struct Progress {
    open: Vec<Item>,
    stages: Vec<Guess>,
}

pub struct StageSearch<'a> {
    pub graph: &'a Graph<'a>,
    /// The keys that rank items before their stages do.
    pub outer: &'a [Key],
    pub keys: &'a [Key],
    pub atoms: &'a [Atom],
    pub stop: &'a Stop,
}

/// Some unfinished items, and all others to which the powers of one word link them.
struct Orbits {
    views: Vec<View>,
    /// Whether the word links the item to a finished one.
    is_last: Vec<bool>,
    /// For each item, the unfinished ones that it is linked to.
    next: Vec<Vec<usize>>,
    /// The items that the orbits were started from.
    seeds: Vec<usize>,
}

impl Orbits {
    /// The items that are linked to a finished one by moves that are `allowed`.
    fn attractor(&self, allowed: impl Fn(usize, usize) -> bool) -> Vec<bool> {
        let mut inside = self.is_last.clone();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            // An orbit lists its items in order, so going backward passes along it at once.
            for item in (0..inside.len()).rev() {
                if !inside[item] && self.next[item].iter().any(|&to| inside[to] && allowed(item, to)) {
                    (inside[item], has_grown) = (true, true);
                }
            }
        }
        inside
    }

    /// The part of the seeds that is `inside`, in thousandths and rounded up. Any item inside makes it positive.
    fn share(&self, inside: &[bool]) -> usize {
        let count = self.seeds.iter().filter(|&&seed| inside[seed]).count();
        (1000 * count).div_ceil(self.seeds.len()).max(inside.contains(&true).into())
    }

    fn ranks(&self, key: Option<&Key>) -> Vec<u32> {
        self.views.iter().map(|view| key.map_or(0, |key| view.rank(key))).collect()
    }
}

impl StageSearch<'_> {
    pub fn start(&self) -> Progress {
        Progress { open: self.graph.items.clone(), stages: Vec::new() }
    }

    /// Adds a stage with a word of at most `length` letters. Returns false if there is none, or there are `most` already.
    pub fn advance(
        &self,
        Progress { open, stages }: &mut Progress,
        length: usize,
        most: usize,
    ) -> Result<bool, Limit> {
        if stages.len() == most || open.is_empty() {
            return Ok(false);
        }
        let Some(stage) = self.widest(stages, open, length)? else { return Ok(false) };
        open.retain(|&item| !self.is_staged(std::slice::from_ref(&stage), item));
        stages.push(stage);
        Ok(true)
    }

    /// The stages that are needed, if every wanted item has one.
    pub fn finished(&self, progress: &Progress, alphabet: &[String]) -> Result<Option<Vec<Stage>>, Limit> {
        if progress.open.iter().any(|&item| self.is_wanted(item)) {
            return Ok(None);
        }
        let mut stages = progress.stages.clone();
        for place in (0..stages.len()).rev() {
            self.stop.check()?;
            let stage = stages.remove(place);
            if !self.are_enough(&stages) {
                stages.insert(place, stage);
            }
        }
        let stage = |Guess { when, word, key }| Stage {
            when,
            word: spell(&self.graph.words[word], alphabet),
            order: key.iter().map(|&key| self.keys[key].clone()).collect(),
        };
        Ok(Some(stages.into_iter().map(stage).collect()))
    }

    /// Any item that is lower by the outer keys counts as finished, so with those every item needs a stage.
    fn is_wanted(&self, item: Item) -> bool {
        !self.outer.is_empty() || self.graph.is_wanted(item)
    }

    fn is_staged(&self, stages: &[Guess], item: Item) -> bool {
        let view = self.graph.view(item);
        stages.iter().flat_map(|stage| &stage.when).any(|case| view.fits(case, false))
    }

    fn are_enough(&self, stages: &[Guess]) -> bool {
        self.graph.items.iter().all(|&item| {
            match (0..stages.len()).find(|&place| self.is_staged(&stages[place..=place], item)) {
                Some(place) => self.is_right(&stages[..place], &stages[place], item),
                None => !self.is_wanted(item),
            }
        })
    }

    /// Whether the word links the item to a finished one, or to an unfinished one that is `enough`.
    fn has_link(
        &self,
        before: &[Guess],
        word: usize,
        item: Item,
        mut enough: impl FnMut(Item) -> bool,
    ) -> bool {
        let from = self.graph.view(item);
        self.graph.has_move(item, word..word + 1, |step| {
            step.to.is_none_or(|to| match self.graph.view(to).compare(&from, self.outer) {
                Ordering::Less => true,
                Ordering::Equal => to != item && (self.is_staged(before, to) || enough(to)),
                Ordering::Greater => false,
            })
        })
    }

    /// Whether the stage does what it should for this item, which is in none of those `before`.
    fn is_right(&self, before: &[Guess], stage: &Guess, item: Item) -> bool {
        let from = self.graph.view(item);
        let is_earlier =
            |to: View| stage.key.is_some_and(|key| to.rank(&self.keys[key]) < from.rank(&self.keys[key]));
        !from.is_in(&stage.when)
            || self.has_link(before, stage.word, item, |to| {
                is_earlier(self.graph.view(to)) && self.graph.view(to).is_in(&stage.when)
            })
    }

    /// The orbits of the first seeds, with about `most` items in all.
    fn orbits(&self, before: &[Guess], word: usize, seeds: &[Item], most: usize) -> Orbits {
        let mut items = IndexSet::<Item, FxBuildHasher>::default();
        let mut orbits =
            Orbits { views: Vec::new(), is_last: Vec::new(), next: Vec::new(), seeds: Vec::new() };
        for &seed in seeds {
            orbits.seeds.push(items.insert_full(seed).0);
            while let Some(&item) = items.get_index(orbits.views.len()) {
                let mut targets = Vec::new();
                let is_last = self.has_link(before, word, item, |to| {
                    targets.push(to);
                    false
                });
                let targets = targets.into_iter().filter(|_| !is_last);
                orbits.next.push(targets.map(|to| items.insert_full(to).0).collect());
                orbits.is_last.push(is_last);
                orbits.views.push(self.graph.view(item));
            }
            if items.len() > most {
                break;
            }
        }
        orbits
    }

    /// The stage that finishes the most of the `open` items, among those of a few promising words.
    fn widest(&self, before: &[Guess], open: &[Item], length: usize) -> Result<Option<Guess>, Limit> {
        let seeds = shuffled(open);
        let mut rated = Vec::new();
        // The first stages may have few items, which only many probes meet.
        for probes in [PROBES, 30 * PROBES] {
            for word in self.graph.words_up_to(length) {
                self.stop.check()?;
                let orbits = self.orbits(before, word, &seeds[..probes.min(seeds.len())], 6 * probes);
                let share = orbits.share(&orbits.attractor(|_, _| true));
                rated.extend((share > 0).then_some((self.worth(share, word), word)));
            }
            if !rated.is_empty() || seeds.len() <= probes {
                break;
            }
        }
        rated.sort_by_key(|&(worth, word)| (Reverse(worth), word));
        let mut best: Option<(usize, Guess)> = None;
        for (place, &(promise, word)) in rated.iter().enumerate().take(3 * WIDTH) {
            if best.as_ref().is_some_and(|(worth, _)| place >= WIDTH || 4 * worth >= 3 * promise) {
                break;
            }
            if let Some((share, stage)) = self.learn(before, word, open, seeds.clone())?
                && best.as_ref().is_none_or(|(worth, _)| self.worth(share, word) > *worth)
            {
                best = Some((self.worth(share, word), stage));
            }
        }
        Ok(best.map(|(_, stage)| stage))
    }

    /// A long word finishes many items of a small sample just by its length, so its share counts for less.
    fn worth(&self, share: usize, word: usize) -> usize {
        100 * share / (3 + self.graph.words[word].len())
    }

    /// A stage for the word that is right for all `open` items, and the share of them that it finishes.
    fn learn(
        &self,
        before: &[Guess],
        word: usize,
        open: &[Item],
        mut seeds: Vec<Item>,
    ) -> Result<Option<(usize, Guess)>, Limit> {
        for round in 1..=ROUNDS {
            let orbits = self.orbits(before, word, &seeds, EXAMPLES * (1 + round) / 2);
            let learner = Learner::new(self.atoms, &orbits.views, self.stop)?;
            let guesses = self.promising_keys(&orbits).into_iter().filter_map(|key| {
                let (when, share) =
                    describe(&orbits, &orbits.ranks(key.map(|key| &self.keys[key])), &learner)?;
                Some((share, Guess { when, word, key }))
            });
            let Some((share, stage)) = guesses.min_by_key(|(share, _)| Reverse(*share)) else { break };
            let mistakes: Vec<Item> =
                open.iter().copied().filter(|&item| !self.is_right(before, &stage, item)).collect();
            if mistakes.is_empty() {
                let has_item = open.iter().any(|&item| self.graph.view(item).is_in(&stage.when));
                return Ok(has_item.then_some((share, stage)));
            }
            seeds.splice(..0, some(&mistakes, 30));
        }
        Ok(None)
    }

    /// No key, and the few keys under which the most items descend to a finished one.
    fn promising_keys(&self, orbits: &Orbits) -> Vec<Option<usize>> {
        let count = |inside: &[bool]| inside.iter().filter(|&&is_inside| is_inside).count();
        let at_once = count(&orbits.is_last);
        if count(&orbits.attractor(|_, _| true)) == at_once {
            return vec![None];
        }
        let mut rated = Vec::new();
        for (number, key) in self.keys.iter().enumerate() {
            let ranks = orbits.ranks(Some(key));
            let inside = orbits.attractor(|from, to| ranks[to] < ranks[from]);
            if count(&inside) > at_once && rated.iter().all(|(_, known)| *known != inside) {
                rated.push((number, inside));
            }
        }
        rated.sort_by_key(|(_, inside)| Reverse(count(inside)));
        [None].into_iter().chain(rated.iter().take(3).map(|&(number, _)| Some(number))).collect()
    }
}

/// Cases whose items all descend by these ranks, within the cases, to a finished item; and their share of the seeds.
fn describe(orbits: &Orbits, ranks: &[u32], learner: &Learner) -> Option<(Vec<Case>, usize)> {
    let count = ranks.len();
    let mut allowed = vec![true; count];
    for _ in 0..3 {
        let good = orbits.attractor(|from, to| allowed[from] && allowed[to] && ranks[to] < ranks[from]);
        let (mut left, bad) =
            (Bits::from_fn(count, |item| good[item]), Bits::from_fn(count, |item| !good[item]));
        let (mut cases, mut inside, mut strays) = (Vec::new(), vec![false; count], Vec::new());
        while cases.len() < MAX_CASES
            && let Some((case, holds)) = learner.widest(&left, &bad)
        {
            cases.push(case);
            (0..count).for_each(|item| inside[item] |= holds.has(item));
            let stays =
                |item: usize| orbits.next[item].iter().any(|&to| inside[to] && ranks[to] < ranks[item]);
            strays =
                (0..count).filter(|&item| inside[item] && !orbits.is_last[item] && !stays(item)).collect();
            if strays.is_empty() {
                return Some((cases, orbits.share(&inside)));
            }
            // The next case is for the items to which these stray.
            let targets: IndexSet<usize> =
                strays.iter().flat_map(|&item| orbits.next[item].iter().copied()).collect();
            left = Bits::from_fn(count, |item| good[item] && !inside[item] && targets.contains(&item));
        }
        strays.into_iter().for_each(|item| allowed[item] = false);
    }
    None
}

/// Some of the items in a fixed random order, taken from the samples in turn.
fn shuffled(items: &[Item]) -> Vec<Item> {
    let mut placed = Vec::new();
    for own in items.chunk_by(|a, b| a.sample == b.sample) {
        let mut drawn = some(own, EXAMPLES);
        drawn.sort_by_key(|item| {
            std::hash::BuildHasher::hash_one(&FxBuildHasher, item).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        placed.extend(drawn.into_iter().enumerate());
    }
    placed.sort_by_key(|&(place, item)| (place, Reverse(item.sample)));
    placed.into_iter().map(|(_, item)| item).collect()
}
