//! The samples of one DFA, and the inductions that are guessed from them and decided by the checker.
//!
//! A size at which a guess fails becomes one more sample, and then everything is guessed again.

use std::cell::RefCell;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::finder::{Finder, NotFound};
use super::graph::{Goal, Graph};
use super::induction::InductionSearch;
use super::learn;
use super::sample::{Extent, Sample, View};
use super::stages::StageSearch;
use super::vocabulary::Vocabulary;
use crate::family::Size;
use crate::proof::case::{Atom, Case};
use crate::proof::check::{Sizes, Step, SymbolicDfa};
use crate::proof::hints::{Induction, Key};
use crate::support::limits::{Limit, Limits};

/// How many samples the failures of one step may add, or mark as suspect.
const MAX_SUSPECTS: usize = 5;
/// How many guesses for one induction the checker may turn down without that giving a sample.
const MAX_REFUSALS: usize = 3;
/// The most states of a sample at one of the far sizes.
const FAR_STATES: usize = 1100;

/// A way to look for an induction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// One ranking function, with the longest word having from so many to so many letters.
    Ranking(usize, usize),
    /// Stages, with words of at most so many letters, and at most so many of them.
    Stages(usize, usize),
}

pub struct Samples<'a> {
    pub model: SymbolicDfa<'a>,
    pub vocabulary: Vocabulary<'a>,
    pub all: Vec<Sample>,
    extent: Extent,
    /// The searches that have ended. Further samples would not change their outcomes.
    settled: RefCell<Vec<(Goal, Method, Option<Induction>)>>,
}

/// The sizes of the first samples: of both parities, and with m and n both near and far apart. The second list
/// is only for a DFA with few states.
fn planned(Sizes { from, start, independent }: Sizes) -> [Vec<Size>; 2] {
    let offsets: [&[(usize, usize)]; 2] = match independent {
        false => [&[(0, 0), (1, 1), (2, 2), (3, 3)], &[(7, 7), (12, 12)]],
        true => {
            [&[(0, 0), (0, 1), (1, 0), (1, 1), (5, 0), (0, 3), (4, 2)], &[(0, 7), (6, 6), (4, 9), (9, 4)]]
        }
    };
    let [mut near, far] =
        offsets.map(|own| own.iter().map(|(m, n)| Size { m: start + m, n: start + n }).collect::<Vec<_>>());
    for small in (from..start).filter(|_| independent) {
        near.extend(
            [start, start + 3]
                .into_iter()
                .flat_map(|large| [Size { m: small, n: large }, Size { m: large, n: small }]),
        );
    }
    [near, far]
}

impl Samples<'_> {
    /// Cases that hold of exactly the states that are `wanted` in each sample.
    pub fn describe(
        &self,
        atoms: &[Atom],
        wanted: impl Fn(&Sample) -> Vec<usize>,
        limits: &Limits,
    ) -> Result<Option<Vec<Case>>, Limit> {
        let mut examples = Vec::new();
        for sample in &self.all {
            let wanted: FxHashSet<_> = wanted(sample).into_iter().map(|q| sample.states[q]).collect();
            let example = |first| (View { size: sample.size, first, second: None }, wanted.contains(&first));
            examples.extend(sample.tuples().into_iter().map(example));
        }
        learn::cases(&examples, atoms, &limits.stop)
    }
}

impl Finder<'_, '_> {
    /// Fails, as `step`, if no size has a sample.
    pub fn samples<'m>(
        &mut self,
        model: SymbolicDfa<'m>,
        extent: Extent,
        step: Step,
    ) -> Result<Samples<'m>, NotFound> {
        let (mut all, [near, far]) = (Vec::new(), planned(self.sizes));
        for size in near {
            all.extend(Sample::new(self.statement, model, size, extent, &mut self.evaluator)?);
        }
        let Some(first) = all.first() else { return Err(NotFound::Step(step, None)) };
        // A growing alphabet has too many words at the far sizes.
        let is_small =
            first.states.len() <= FAR_STATES / 8 && !model.family.pattern.indices.iter().any(Option::is_some);
        for size in far.into_iter().filter(|_| is_small) {
            let extent = Extent { most: FAR_STATES, ..extent };
            all.extend(Sample::new(self.statement, model, size, extent, &mut self.evaluator)?);
        }
        let vocabulary =
            Vocabulary { construction: model.construction, pattern: model.family.pattern, sizes: self.sizes };
        Ok(Samples { model, vocabulary, all, extent, settled: RefCell::default() })
    }

    /// Repeats `attempt` for as long as its failures give new samples.
    pub fn refining<T>(
        &mut self,
        samples: &mut Samples,
        attempt: impl Fn(&mut Self, &Samples) -> Result<T, NotFound>,
    ) -> Result<T, NotFound> {
        loop {
            match attempt(self, samples) {
                Err(NotFound::Step(_, Some(size))) if let Some(suspect) = self.suspect(samples, size)? => {
                    samples.all.retain(|sample| sample.size != size);
                    samples.all.push(suspect);
                }
                outcome => return outcome,
            }
        }
    }

    /// The sample for a size at which a guess has failed, if that has more to teach.
    fn suspect(&mut self, samples: &Samples, size: Size) -> Result<Option<Sample>, Limit> {
        let suspects = || samples.all.iter().filter(|sample| sample.is_suspect);
        if suspects().count() >= MAX_SUSPECTS || suspects().any(|sample| sample.size == size) {
            return Ok(None);
        }
        let sample = Sample::new(self.statement, samples.model, size, samples.extent, &mut self.evaluator)?;
        Ok(sample.map(Sample::suspected))
    }

    /// The induction of the first of the goals for which its method finds one.
    pub fn first_induction(
        &mut self,
        samples: &Samples,
        step: Step,
        attempts: impl IntoIterator<Item = (Goal, Method)>,
    ) -> Result<Option<Induction>, NotFound> {
        self.note(step);
        for (goal, method) in attempts {
            let known = samples
                .settled
                .borrow()
                .iter()
                .find(|row| row.0 == goal && row.1 == method)
                .map(|row| row.2.clone());
            let found = match known {
                Some(found) => found,
                None => {
                    let graph = Graph::new(&samples.all, &goal, samples.vocabulary.pattern, &self.limits())?;
                    let found = match method {
                        Method::Ranking(shortest, longest) => {
                            self.ranking(samples, step, &graph, shortest..=longest)?
                        }
                        Method::Stages(length, most) => self.stages(samples, step, &graph, length, most)?,
                    };
                    samples.settled.borrow_mut().push((goal, method, found.clone()));
                    found
                }
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Whether the checker accepts the hint. It fails if the hint is wrong at a size that gives a sample.
    fn accepts(
        &mut self,
        samples: &Samples,
        step: Step,
        goal: &Goal,
        hint: &Induction,
    ) -> Result<bool, NotFound> {
        match self.checker.counterexample(goal.sentence(samples.model, hint), self.sizes) {
            Ok(None) => Ok(true),
            Ok(Some(size)) if self.suspect(samples, size)?.is_some() => Err(NotFound::Step(step, Some(size))),
            Ok(Some(_)) | Err(Limit::Memory { .. }) => Ok(false),
            Err(limit) => Err(limit.into()),
        }
    }

    fn ranking(
        &mut self,
        samples: &Samples,
        step: Step,
        graph: &Graph,
        lengths: std::ops::RangeInclusive<usize>,
    ) -> Result<Option<Induction>, NotFound> {
        let (goal, vocabulary, stop) = (graph.goal, &samples.vocabulary, self.limits().stop);
        let keys = vocabulary.keys(goal.is_pairs(), goal.is_ordered(), &goal.cases());
        let (atoms, indices) = (vocabulary.atoms(goal.is_pairs()), vocabulary.indices(goal.is_pairs()));
        // The tables to try, from the one that tells a reader the most.
        let mut forms = vec![(&atoms[..], &[][..]), (&[], &[])];
        if vocabulary.pattern.indices.iter().any(Option::is_some) {
            forms.insert(0, (&atoms, &indices));
        }
        let (mut search, mut refused) = (InductionSearch::new(graph, &stop), Vec::new());
        for (length, most) in search.efforts().into_iter().filter(|(length, _)| lengths.contains(length)) {
            let Some(order) = search.order(&keys, length, most)? else { continue };
            if refused.contains(&(length, order.clone())) {
                continue;
            }
            for &(atoms, indices) in &forms {
                let Some(table) = search.table(&order, length, atoms, indices, vocabulary.pattern)? else {
                    continue;
                };
                let hint = Induction { order: order.clone(), table, ..goal.outline() };
                if self.accepts(samples, step, goal, &hint)? {
                    return Ok(Some(hint));
                }
            }
            refused.push((length, order));
            if refused.len() == MAX_REFUSALS {
                break;
            }
        }
        Ok(None)
    }

    /// Most proofs about sets go by induction on their size, with stages for the sets of one size.
    fn stages(
        &mut self,
        samples: &Samples,
        step: Step,
        graph: &Graph,
        length: usize,
        most: usize,
    ) -> Result<Option<Induction>, NotFound> {
        let (goal, vocabulary, stop) = (graph.goal, &samples.vocabulary, self.limits().stop);
        let by_size = |larger_first| -> Vec<Key> {
            vocabulary.sizes_of_sets(goal.is_pairs()).map(|rank| Key { rank, larger_first }).collect()
        };
        // With a key above them, the stages must have every pair that they pass through.
        let mut outers = match goal {
            Goal::Reached { .. } => vec![by_size(false), by_size(true), Vec::new()],
            Goal::Apart { through, .. } if through.is_empty() => vec![by_size(false), Vec::new()],
            Goal::Apart { .. } => vec![Vec::new()],
        };
        outers.dedup();
        let keys = vocabulary.keys(goal.is_pairs(), true, &[]);
        let atoms = if goal.is_pairs() { vocabulary.atoms(true) } else { vocabulary.all_atoms() };
        let search = |outer| StageSearch { graph, outer, keys: &keys, atoms: &atoms, stop: &stop };
        let searches = outers.iter().map(|outer| search(outer));
        let mut searches: VecDeque<_> = searches.map(|search| (search.start(), search)).collect();
        // The searches take turns, so the one that needs the fewest stages ends first.
        while let Some((mut progress, search)) = searches.pop_front() {
            if !search.advance(&mut progress, length, most)? {
                continue;
            }
            let Some(stages) = search.finished(&progress, &vocabulary.pattern.alphabet)? else {
                searches.push_back((progress, search));
                continue;
            };
            let hint = Induction { order: search.outer.to_vec(), stages, ordered: false, ..goal.outline() };
            if self.accepts(samples, step, goal, &hint)? {
                return Ok(Some(hint));
            }
        }
        Ok(None)
    }
}
