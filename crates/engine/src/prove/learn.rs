//! Learns short cases from positive and negative examples, by greedy covering.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use rustc_hash::FxHashSet;

use super::sample::View;
use crate::proof::case::{Atom, Case};
use crate::support::limits::{Limit, Stop};

/// The most atoms of a case in a table, and of one that describes a set.
const MAX_ATOMS: usize = 6;
const MAX_SET_ATOMS: usize = 10;
const MAX_CASES: usize = 12;
/// A case is grown from each of so many examples, and the widest is kept.
const SEEDS: usize = 12;
/// How often a guess may be corrected, and by how many examples.
const ROUNDS: usize = 16;
const CORRECTIONS: usize = 40;

/// A set of examples.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits(pub Vec<u64>);

impl Bits {
    pub fn from_fn(length: usize, has: impl Fn(usize) -> bool) -> Bits {
        let mut words = vec![0; length.div_ceil(64)];
        (0..length).for_each(|index| words[index / 64] |= u64::from(has(index)) << (index % 64));
        Bits(words)
    }

    pub fn has(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn count(&self) -> usize {
        self.shared(self)
    }

    pub fn shared(&self, other: &Bits) -> usize {
        let (ours, theirs) = (&self.0[..], &other.0[..self.0.len()]);
        (0..ours.len()).map(|word| (ours[word] & theirs[word]).count_ones() as usize).sum()
    }

    pub fn meets(&self, other: &Bits) -> bool {
        (0..self.0.len()).any(|word| self.0[word] & other.0[word] != 0)
    }

    fn includes(&self, other: &Bits) -> bool {
        (0..self.0.len()).all(|word| other.0[word] & !self.0[word] == 0)
    }

    pub fn and(&self, other: &Bits) -> Bits {
        Bits(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    pub fn without(&self, other: &Bits) -> Bits {
        Bits(self.0.iter().zip(&other.0).map(|(a, b)| a & !b).collect())
    }
}

/// At most `most` of the items, drawn the same way in every run.
pub fn some<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    let (mut rng, mut drawn) = (Rng::seed_from_u64(0), items[..most.min(items.len())].to_vec());
    for (index, item) in items.iter().enumerate().skip(most) {
        if let Some(place) = drawn.get_mut(rng.random_range(0..=index)) {
            *place = item.clone();
        }
    }
    drawn
}

/// A guess that fits `all` items. Each guess is made from the `known` ones, and some of the items that it
/// gets wrong are added to them for the next.
pub fn refine<T: Clone, Guess>(
    all: &[T],
    known: &mut Vec<T>,
    stop: &Stop,
    mut guess: impl FnMut(&[T]) -> Result<Option<Guess>, Limit>,
    fits: impl Fn(&Guess, &T) -> bool,
) -> Result<Option<Guess>, Limit> {
    for _ in 0..ROUNDS {
        let Some(guess) = guess(known)? else { break };
        let mut mistakes = Vec::new();
        for (index, item) in all.iter().enumerate() {
            stop.check_at(index)?;
            mistakes.extend((!fits(&guess, item)).then(|| item.clone()));
        }
        if mistakes.is_empty() {
            return Ok(Some(guess));
        }
        known.extend(some(&mistakes, CORRECTIONS));
    }
    Ok(None)
}

/// Cases that hold of just the examples marked true. If they can be, they are disjoint.
pub fn cases(examples: &[(View, bool)], atoms: &[Atom], stop: &Stop) -> Result<Option<Vec<Case>>, Limit> {
    let (inside, outside): (Vec<_>, Vec<_>) = examples.iter().copied().partition(|(_, inside)| *inside);
    let guess = |known: &[(View, bool)]| {
        let learner = Learner::new(atoms, &known.iter().map(|(view, _)| *view).collect::<Vec<_>>(), stop)?;
        let learner = Learner { most: MAX_SET_ATOMS, ..learner };
        let inside = Bits::from_fn(known.len(), |index| known[index].1);
        Ok([true, false].into_iter().find_map(|disjoint| learner.cover(&inside, disjoint)))
    };
    let mut known = [some(&inside, 600), some(&outside, 900)].concat();
    refine(examples, &mut known, stop, guess, |cases, (view, inside)| view.is_in(cases) == *inside)
}

/// The atoms, each with the examples of which it holds. Of several that hold of the same ones, only the first is kept.
pub struct Learner<'a> {
    atoms: Vec<(&'a Atom, Bits)>,
    all: Bits,
    /// The most atoms of a case.
    most: usize,
}

impl<'a> Learner<'a> {
    pub fn new(atoms: &'a [Atom], views: &[View], stop: &Stop) -> Result<Learner<'a>, Limit> {
        let all = Bits::from_fn(views.len(), |_| true);
        let (mut seen, mut kept) = (FxHashSet::from_iter([all.clone(), all.without(&all)]), Vec::new());
        for atom in atoms {
            stop.check()?;
            let holds = Bits::from_fn(views.len(), |index| views[index].holds(atom));
            kept.extend(seen.insert(holds.clone()).then_some((atom, holds)));
        }
        Ok(Learner { atoms: kept, all, most: MAX_ATOMS })
    }

    fn cover(&self, inside: &Bits, disjoint: bool) -> Option<Vec<Case>> {
        let (mut left, mut cases) = (inside.clone(), Vec::new());
        while left.count() > 0 {
            let barred = self.all.without(if disjoint { &left } else { inside });
            let (case, covered) = self.widest(&left, &barred).filter(|_| cases.len() < MAX_CASES)?;
            cases.push(case);
            left = left.without(&covered);
        }
        Some(cases)
    }

    /// A case that holds of many `good` examples and of no `bad` one, and where it holds.
    pub fn widest(&self, good: &Bits, bad: &Bits) -> Option<(Case, Bits)> {
        let members: Vec<usize> = (0..64 * good.0.len()).filter(|&index| good.has(index)).collect();
        let mut grown: Vec<(Vec<usize>, Bits)> = Vec::new();
        for seed in some(&members, SEEDS) {
            // A seed that several cases have already would mostly give one of those again.
            if grown.iter().filter(|(_, holds)| holds.has(seed)).count() < 2 {
                grown
                    .extend(self.grow(seed, good, bad).map(|chosen| (chosen.clone(), self.holding(&chosen))));
            }
        }
        let (mut best, holds) = grown.into_iter().min_by_key(|(chosen, holds)| {
            (std::cmp::Reverse(holds.shared(good)), chosen.len(), chosen.iter().sum::<usize>())
        })?;
        // An atom gives way to the simplest that makes the case hold of the same examples.
        let is_same = |atom: &Bits, rest: &Bits| {
            (0..holds.0.len()).all(|word| atom.0[word] & rest.0[word] == holds.0[word])
        };
        for place in 0..best.len() {
            let own = best.remove(place);
            let rest = self.holding(&best);
            best.insert(place, (0..own).find(|&index| is_same(&self.atoms[index].1, &rest)).unwrap_or(own));
        }
        best.sort_unstable();
        Some((Case(best.iter().map(|&index| self.atoms[index].0.clone()).collect()), holds))
    }

    fn holding(&self, chosen: &[usize]) -> Bits {
        chosen.iter().fold(self.all.clone(), |holds, &index| holds.and(&self.atoms[index].1))
    }

    /// Adds the atoms of the seed that gain most, as Quinlan's FOIL does, and then loosens them.
    fn grow(&self, seed: usize, good: &Bits, bad: &Bits) -> Option<Vec<usize>> {
        let (mut chosen, mut kept, mut wrong) = (Vec::new(), good.clone(), bad.clone());
        let purity = |kept: usize, wrong: usize| (kept as f64 / (kept + wrong) as f64).ln();
        while wrong.count() > 0 {
            let (count, before) = (wrong.count(), purity(kept.count(), wrong.count()));
            let mut best: Option<(usize, f64)> = None;
            for (index, (_, holds)) in self.atoms.iter().enumerate().filter(|(_, (_, holds))| holds.has(seed))
            {
                let kept = kept.shared(holds);
                // The gain is at most this, if no wrong example is left.
                if best.is_some_and(|(_, gain)| -before * kept as f64 <= gain) {
                    continue;
                }
                let wrong = wrong.shared(holds);
                let gain = kept as f64 * (purity(kept, wrong) - before);
                if wrong < count && best.is_none_or(|(_, most)| gain > most) {
                    best = Some((index, gain));
                }
            }
            let (index, _) = best.filter(|_| chosen.len() < 2 * self.most)?;
            (kept, wrong) = (kept.and(&self.atoms[index].1), wrong.and(&self.atoms[index].1));
            chosen.push(index);
        }
        for place in (0..chosen.len()).rev() {
            chosen.remove(place);
            let rest = self.holding(&chosen);
            let (kept, wrong) = (rest.and(good), rest.and(bad));
            if wrong.count() == 0 {
                continue;
            }
            let safe = (0..self.atoms.len()).filter(|&index| !self.atoms[index].1.meets(&wrong));
            let loosest = safe.min_by_key(|&index| std::cmp::Reverse(self.atoms[index].1.shared(&kept)));
            chosen.splice(place..place, loosest);
        }
        while let Some(shorter) = self.fused(&chosen) {
            chosen = shorter;
        }
        Some(chosen).filter(|chosen| chosen.len() <= self.most)
    }

    /// The same case with one atom in place of two.
    fn fused(&self, chosen: &[usize]) -> Option<Vec<usize>> {
        let holds = self.holding(chosen);
        let count = holds.count();
        let wider: Vec<usize> =
            (0..self.atoms.len()).filter(|&index| self.atoms[index].1.includes(&holds)).collect();
        (0..chosen.len()).flat_map(|a| (0..a).map(move |b| [chosen[a], chosen[b]])).find_map(|two| {
            let mut others: Vec<usize> =
                chosen.iter().copied().filter(|index| !two.contains(index)).collect();
            let rest = self.holding(&others);
            others.push(*wider.iter().find(|&&index| self.atoms[index].1.shared(&rest) == count)?);
            Some(others)
        })
    }
}
