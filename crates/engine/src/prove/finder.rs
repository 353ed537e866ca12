//! Guesses the hints of each step from samples, and has the checker decide each guess. A size at
//! which a guess fails becomes one more sample.

use std::cell::Cell;
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::induction::{InductionSearch, Pairs};
use super::learn;
use super::relation::related;
use super::sample::{Sample, View};
use super::vocabulary::Vocabulary;
use crate::automata::{Class, Side};
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::proof::case::Case;
use crate::proof::check::{
    Checker, Construction, Count, Forbidden, Kind, Rejection, Role, Sizes, Step, Unsupported,
};
use crate::proof::hints::{Hints, Induction, OperandHints};
use crate::proof::logic::Sentence;
use crate::proof::{ProofFileError, Statement};
use crate::support::limits::Limit;

/// How many samples the failures of one step may add.
const MAX_ADDED: usize = 4;
/// How many guesses for one induction the checker may turn down without that giving a sample.
const MAX_REFUSALS: usize = 3;

/// Each kind of pairs is tried with words of this length before any is with longer ones.
const SHORT: usize = 2;

/// Why no hints were found.
#[derive(Debug, thiserror::Error)]
pub enum NotFound {
    /// The size is one at which the last guess failed.
    #[error("no proof was found that {0}")]
    Step(Step, Option<Size>),
    #[error("no short description was found of one state for each quotient of the result")]
    States,
    #[error("the proof that was found cannot be stored: {0}")]
    Unstored(ProofFileError),
    #[error(transparent)]
    Rejected(Rejection),
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
    #[error(transparent)]
    Limit(#[from] Limit),
}

pub struct Finder<'a, 'b> {
    pub statement: &'b Statement,
    pub checker: &'b mut Checker<'a>,
    pub sizes: Sizes,
    pub evaluator: Evaluator,
    /// The step at hand, for the message if a limit is reached.
    pub doing: &'b Cell<Option<Step>>,
}

/// The samples of one construction.
struct SampleSet<'a> {
    vocabulary: Vocabulary<'a>,
    all: Vec<Sample>,
    /// How many of them were there from the start.
    planned: usize,
    role: Role,
}

impl SampleSet<'_> {
    fn has(&self, size: Size) -> bool {
        self.all.iter().any(|sample| sample.size == size)
    }
}

/// Which of some equivalent states represents them: the one reached first, or the least or greatest tuple.
#[derive(Clone, Copy)]
enum Choice {
    First,
    Least,
    Greatest,
}

impl<'a> Finder<'a, '_> {
    pub fn hints(&mut self) -> Result<Hints, NotFound> {
        let (setting, problem) = (self.checker.setting, &self.statement.problem);
        let (every_state, mut operands) = ([Case::default()], Vec::new());
        for (l, operand) in problem.operands().iter().enumerate() {
            let role = Role::Operand(problem.operation().operand_name(l));
            self.require(Step::WellFormed(role), Some(setting.family().is_well_formed(l)))?;
            for &condition in &operand.conditions {
                self.require(
                    Step::Condition(role, condition),
                    setting.family().meets_condition(l, condition),
                )?;
            }
            operands.push(self.with_samples(&setting.operands[l], role, |finder, samples| {
                Ok(OperandHints {
                    relation: finder.relation(samples, l, operand.class)?,
                    reached: finder.induction(samples, &every_state, None, 1..=usize::MAX)?,
                    distinguishable: finder.distinguishable(samples, &every_state)?,
                })
            })?);
        }
        let (states, reached, distinguishable) =
            self.with_samples(&setting.result, Role::Result, |finder, samples| {
                let (mut tried, mut failure) = (Vec::new(), NotFound::States);
                for choice in [Choice::First, Choice::Least, Choice::Greatest] {
                    let Some(states) =
                        finder.states(samples, choice)?.filter(|states| !tried.contains(states))
                    else {
                        continue;
                    };
                    match finder.inductions(samples, &states) {
                        Ok((reached, distinguishable)) => return Ok((states, reached, distinguishable)),
                        Err(own @ NotFound::Step(Step::Reached(_) | Step::Distinguishable(_), None)) => {
                            failure = own
                        }
                        Err(other) => return Err(other),
                    }
                    tried.push(states);
                }
                Err(failure)
            })?;
        Ok(Hints { start: self.sizes.start, operands, states, reached, distinguishable })
    }

    /// Has the checker decide a step for which there is nothing more to guess.
    fn require(&mut self, step: Step, sentence: Option<Sentence>) -> Result<(), NotFound> {
        self.doing.set(Some(step));
        let failure = self.checker.counterexample(sentence.ok_or(Unsupported::Step(step))?, self.sizes)?;
        failure.map_or(Ok(()), |size| Err(NotFound::Step(step, Some(size))))
    }

    /// Repeats `attempt` for as long as its failures give new samples.
    fn with_samples<T>(
        &mut self,
        construction: &'a Construction,
        role: Role,
        attempt: impl Fn(&mut Self, &SampleSet) -> Result<T, NotFound>,
    ) -> Result<T, NotFound> {
        let mut samples = Vec::new();
        for size in self.planned(construction) {
            samples.extend(Sample::new(self.statement, construction, size, &mut self.evaluator)?);
        }
        if samples.is_empty() {
            return Err(NotFound::Step(Step::Reached(role), None));
        }
        let vocabulary =
            Vocabulary { construction, pattern: &self.checker.setting.pattern, sizes: self.sizes };
        let mut samples = SampleSet { vocabulary, planned: samples.len(), all: samples, role };
        loop {
            match attempt(self, &samples) {
                Err(failure @ NotFound::Step(_, Some(size)))
                    if !samples.has(size) && samples.all.len() < samples.planned + MAX_ADDED =>
                {
                    samples.all.push(
                        Sample::new(self.statement, construction, size, &mut self.evaluator)?
                            .ok_or(failure)?,
                    );
                }
                outcome => return outcome,
            }
        }
    }

    /// The sizes of the first samples: of both parities, and with m and n both near and far apart. A construction
    /// without sets has few states, so its sizes can be larger.
    fn planned(&self, construction: &Construction) -> Vec<Size> {
        let Sizes { from, start, independent } = self.sizes;
        let has_set = construction.parts.iter().any(|part| part.kind == Kind::Set);
        let offsets: &[(usize, usize)] = match (independent, has_set) {
            (false, true) => &[(0, 0), (1, 1), (2, 2), (3, 3)],
            (false, false) => &[(0, 0), (1, 1), (2, 2), (7, 7), (12, 12)],
            (true, true) => &[(0, 0), (0, 1), (1, 0), (1, 1), (5, 0), (0, 3), (4, 2)],
            (true, false) => &[(0, 0), (0, 1), (1, 0), (1, 1), (0, 7), (7, 0), (6, 6), (4, 9), (9, 4)],
        };
        let narrow =
            (from..start).filter(|_| independent).flat_map(|small| [(small, start), (small, start + 3)]);
        let narrow = narrow.flat_map(|(a, b)| [(a, b), (b, a)]);
        offsets
            .iter()
            .map(|(m, n)| (start + m, start + n))
            .chain(narrow)
            .map(|(m, n)| Size { m, n })
            .collect()
    }

    /// Cases that hold of exactly the states that are `wanted` in each sample.
    fn describe(
        &self,
        samples: &SampleSet,
        wanted: impl Fn(&Sample) -> FxHashSet<usize>,
    ) -> Result<Option<Vec<Case>>, Limit> {
        let mut examples = Vec::new();
        for sample in &samples.all {
            let wanted = wanted(sample);
            let tuples = sample
                .tuples(samples.vocabulary.construction)
                .unwrap_or_else(|| sample.states.iter().copied().collect());
            let is_wanted = |tuple| sample.states.get_index_of(&tuple).is_some_and(|q| wanted.contains(&q));
            examples.extend(
                tuples
                    .into_iter()
                    .map(|first| (View { size: sample.size, first, second: None }, is_wanted(first))),
            );
        }
        learn::cases(&examples, &samples.vocabulary.atoms(false), self.evaluator.stop())
    }

    /// Cases for the set R, with one state for each quotient of the result.
    fn states(&self, samples: &SampleSet, choice: Choice) -> Result<Option<Vec<Case>>, Limit> {
        self.describe(samples, |sample| {
            let mut chosen = FxHashMap::default();
            for (q, class) in sample.classes.iter().enumerate() {
                let best = chosen.entry(class).or_insert(q);
                *best = match choice {
                    Choice::Least if sample.states[q] < sample.states[*best] => q,
                    Choice::Greatest if sample.states[q] > sample.states[*best] => q,
                    _ => *best,
                };
            }
            chosen.into_values().collect()
        })
    }

    /// Cases for the states that accept nothing, and for those that accept everything, if there are several of either.
    fn alike(&self, samples: &SampleSet) -> Result<Vec<Vec<Case>>, Limit> {
        let mut sets = Vec::new();
        for accepts in [false, true] {
            let settled = |sample: &Sample| -> FxHashSet<usize> {
                let Sample { dfa, classes, .. } = sample;
                let stays = |q: usize| (0..dfa.letters()).all(|x| classes[dfa.next(q, x)] == classes[q]);
                (0..dfa.states()).filter(|&q| dfa.is_final(q) == accepts && stays(q)).collect()
            };
            if samples.all.iter().any(|sample| settled(sample).len() > 1) {
                sets.extend(self.describe(samples, settled)?);
            }
        }
        Ok(sets)
    }

    fn inductions(
        &mut self,
        samples: &SampleSet,
        states: &[Case],
    ) -> Result<(Induction, Induction), NotFound> {
        self.doing.set(Some(Step::Count));
        match self.checker.counter(states)?.compare(&self.statement.target, self.sizes)? {
            Count::Short(size) => return Err(NotFound::Step(Step::Count, Some(size))),
            Count::Undecided => return Err(Unsupported::Step(Step::Count).into()),
            Count::Exact | Count::AtLeast => {}
        }
        let reached = self.induction(samples, states, None, 1..=usize::MAX)?;
        if samples.vocabulary.construction.is_reversal {
            return Ok((reached, Induction::default()));
        }
        Ok((reached, self.distinguishable(samples, states)?))
    }

    /// The simplest induction over pairs that is found.
    fn distinguishable(&mut self, samples: &SampleSet, set: &[Case]) -> Result<Induction, NotFound> {
        let alike = self.alike(samples)?;
        let mut kinds = vec![Pairs::default()];
        kinds.extend((!alike.is_empty()).then(|| Pairs { alike: alike.clone(), ordered: false }));
        kinds.push(Pairs { alike, ordered: true });
        for lengths in [1..=SHORT, SHORT + 1..=usize::MAX] {
            for pairs in &kinds {
                match self.induction(samples, set, Some(pairs.clone()), lengths.clone()) {
                    Err(NotFound::Step(_, None)) => {}
                    outcome => return outcome,
                }
            }
        }
        Err(NotFound::Step(Step::Distinguishable(samples.role), None))
    }

    /// The induction over the states of `set`, or over its pairs, with words of these lengths.
    fn induction(
        &mut self,
        samples: &SampleSet,
        set: &[Case],
        over: Option<Pairs>,
        lengths: RangeInclusive<usize>,
    ) -> Result<Induction, NotFound> {
        let (setting, stop, pairs) = (self.checker.setting, self.evaluator.stop().clone(), over.is_some());
        let step = if pairs { Step::Distinguishable(samples.role) } else { Step::Reached(samples.role) };
        self.doing.set(Some(step));
        let mut search = InductionSearch::new(
            &samples.all,
            samples.planned,
            set,
            over.as_ref(),
            self.evaluator.memory(),
            &stop,
        )?;
        let (Pairs { alike, ordered }, dfa) =
            (over.unwrap_or_default(), setting.dfa(samples.vocabulary.construction));
        let (keys, atoms) = (
            samples.vocabulary.keys(pairs, ordered, &[set, &alike.concat()].concat()),
            samples.vocabulary.atoms(pairs),
        );
        let mut refused = Vec::new();
        for (length, most) in search.efforts().into_iter().filter(|(length, _)| lengths.contains(length)) {
            let Some(order) = search
                .order(&keys, length, most)?
                .filter(|order| !refused.contains(&(length, order.clone())))
            else {
                continue;
            };
            for atoms in [&atoms[..], &[]] {
                let Some(table) = search.table(&order, length, atoms, &setting.pattern.alphabet)? else {
                    continue;
                };
                let hint = Induction { alike: alike.clone(), ordered, order: order.clone(), table };
                let sentence =
                    if pairs { dfa.all_distinguishable(set, &hint) } else { dfa.all_reached(set, &hint) };
                match self.checker.counterexample(sentence.expect("the words are the pattern's"), self.sizes)
                {
                    Ok(None) => return Ok(hint),
                    Ok(Some(size)) if self.can_add(samples, size) => {
                        return Err(NotFound::Step(step, Some(size)));
                    }
                    Ok(Some(_)) => {}
                    Err(Limit::Memory { .. }) => break,
                    Err(limit) => return Err(limit.into()),
                }
            }
            refused.push((length, order));
            if refused.len() == MAX_REFUSALS {
                break;
            }
        }
        Err(NotFound::Step(step, None))
    }

    fn can_add(&mut self, samples: &SampleSet, size: Size) -> bool {
        let has_room = !samples.has(size) && samples.all.len() < samples.planned + MAX_ADDED;
        has_room
            && matches!(
                Sample::new(self.statement, samples.vocabulary.construction, size, &mut self.evaluator),
                Ok(Some(_))
            )
    }

    /// The shorter of the least and the greatest relation that the class allows.
    fn relation(&mut self, samples: &SampleSet, l: usize, class: Class) -> Result<Vec<Case>, NotFound> {
        let (step, family) = (Step::Class(samples.role, class), self.checker.setting.family());
        let Some(forbidden) = Forbidden::of(class).filter(|forbidden| forbidden.side != Side::Right) else {
            return self.require(step, family.is_in_class(l, class, &[])).map(|()| Vec::new());
        };
        let mut guesses = Vec::new();
        for greatest in [false, true] {
            let examples: Vec<_> =
                samples.all.iter().flat_map(|sample| related(sample, forbidden, greatest)).collect();
            guesses.extend(learn::cases(&examples, &samples.vocabulary.atoms(true), self.evaluator.stop())?);
        }
        guesses.sort_by_key(|cases| cases.iter().map(|case| 1 + case.0.len()).sum::<usize>());
        let mut failure = NotFound::Step(step, None);
        for relation in guesses {
            match self.require(step, family.is_in_class(l, class, &relation)) {
                Err(own @ NotFound::Step(..)) => failure = own,
                outcome => return outcome.map(|()| relation),
            }
        }
        Err(failure)
    }
}
