//! Guesses the hints of each step from samples, and has the checker decide each guess. A size at
//! which a guess fails becomes one more sample.

use std::cell::Cell;
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::game::{Game, Pairs};
use super::learn;
use super::relation::related;
use super::sample::{Sample, View};
use super::vocabulary::Vocabulary;
use crate::automata::{Class, Side};
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::proof::Statement;
use crate::proof::case::Case;
use crate::proof::check::{Checker, Count, Forbidden, Kind, Machine, Outside, Rejection, Sizes, Step, Whose};
use crate::proof::hints::{Descent, Hints, OperandHints};
use crate::proof::logic::Sentence;
use crate::support::limits::Limit;

/// How many samples the failures of one step may add.
const MAX_ADDED: usize = 4;
/// How many guesses for one induction the checker may turn down without that giving a sample.
const MAX_REFUSALS: usize = 3;

/// Each kind of pairs is tried with words of this length before any is with longer ones.
const SHORT: usize = 2;

/// Why no hints were found.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Stuck {
    /// With a size at which the last guess failed.
    #[error("no proof was found that {0}")]
    Step(Step, Option<Size>),
    #[error("no short description was found of one state for each quotient of the result")]
    States,
    #[error("the proof that was found cannot be stored: {0}")]
    Unstored(String),
    #[error(transparent)]
    Rejected(Rejection),
    #[error(transparent)]
    Outside(#[from] Outside),
    #[error(transparent)]
    Limit(#[from] Limit),
}

pub struct Finder<'a, 'b> {
    pub statement: &'b Statement,
    pub checker: &'b mut Checker<'a>,
    pub sizes: Sizes,
    pub evaluator: Evaluator,
    /// The step at hand, for whoever has to say where a limit struck.
    pub doing: &'b Cell<Option<Step>>,
}

/// The samples of one machine.
struct Study<'a> {
    vocabulary: Vocabulary<'a>,
    samples: Vec<Sample>,
    /// How many of them were there from the start.
    planned: usize,
    whose: Whose,
}

impl Study<'_> {
    fn has(&self, size: Size) -> bool {
        self.samples.iter().any(|sample| sample.size == size)
    }
}

/// Which state stands for its class: the one reached first, or the least or greatest tuple.
#[derive(Clone, Copy)]
enum Choice {
    First,
    Least,
    Greatest,
}

impl<'a> Finder<'a, '_> {
    pub fn hints(&mut self) -> Result<Hints, Stuck> {
        let (setting, problem) = (self.checker.setting, &self.statement.problem);
        let (every_state, mut operands) = ([Case::default()], Vec::new());
        for (l, operand) in problem.operands().iter().enumerate() {
            let whose = Whose::Operand(problem.operation().operand_name(l));
            self.insist(Step::Written(whose), Some(setting.family().is_written_well(l)))?;
            for &condition in &operand.conditions {
                self.insist(
                    Step::Condition(whose, condition),
                    setting.family().meets_condition(l, condition),
                )?;
            }
            operands.push(self.study(&setting.operands[l], whose, |finder, study| {
                Ok(OperandHints {
                    relation: finder.relation(study, l, operand.class)?,
                    reached: finder.descent(study, &every_state, None, 1..=usize::MAX)?,
                    apart: finder.apart(study, &every_state)?,
                })
            })?);
        }
        let (states, reached, apart) = self.study(&setting.result, Whose::Result, |finder, study| {
            let (mut tried, mut stuck) = (Vec::new(), Stuck::States);
            for choice in [Choice::First, Choice::Least, Choice::Greatest] {
                let Some(states) = finder.states(study, choice)?.filter(|states| !tried.contains(states))
                else {
                    continue;
                };
                match finder.inductions(study, &states) {
                    Ok((reached, apart)) => return Ok((states, reached, apart)),
                    Err(own @ Stuck::Step(Step::Reached(_) | Step::Apart(_), None)) => stuck = own,
                    Err(other) => return Err(other),
                }
                tried.push(states);
            }
            Err(stuck)
        })?;
        Ok(Hints { start: self.sizes.start, operands, states, reached, apart })
    }

    /// For a step that takes no hint.
    fn insist(&mut self, step: Step, sentence: Option<Sentence>) -> Result<(), Stuck> {
        self.doing.set(Some(step));
        let failure = self.checker.failure(sentence.ok_or(Outside::Step(step))?, self.sizes)?;
        failure.map_or(Ok(()), |size| Err(Stuck::Step(step, Some(size))))
    }

    /// Repeats `attempt` for as long as its failures give new samples.
    fn study<T>(
        &mut self,
        machine: &'a Machine,
        whose: Whose,
        attempt: impl Fn(&mut Self, &Study) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        let mut samples = Vec::new();
        for size in self.planned(machine) {
            samples.extend(Sample::new(self.statement, machine, size, &mut self.evaluator)?);
        }
        if samples.is_empty() {
            return Err(Stuck::Step(Step::Reached(whose), None));
        }
        let vocabulary = Vocabulary { machine, pattern: &self.checker.setting.pattern, sizes: self.sizes };
        let mut study = Study { vocabulary, planned: samples.len(), samples, whose };
        loop {
            match attempt(self, &study) {
                Err(stuck @ Stuck::Step(_, Some(size)))
                    if !study.has(size) && study.samples.len() < study.planned + MAX_ADDED =>
                {
                    study
                        .samples
                        .push(Sample::new(self.statement, machine, size, &mut self.evaluator)?.ok_or(stuck)?);
                }
                outcome => return outcome,
            }
        }
    }

    /// Sizes of both parities, and with m and n near and far apart. Numbers alone allow larger ones.
    fn planned(&self, machine: &Machine) -> Vec<Size> {
        let Sizes { from, start, independent } = self.sizes;
        let has_set = machine.parts.iter().any(|part| part.kind == Kind::Set);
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

    /// Cases for the tuples that are `wanted` of each sample.
    fn describe(
        &self,
        study: &Study,
        wanted: impl Fn(&Sample) -> FxHashSet<usize>,
    ) -> Result<Option<Vec<Case>>, Limit> {
        let mut examples = Vec::new();
        for sample in &study.samples {
            let wanted = wanted(sample);
            let tuples = sample
                .tuples(study.vocabulary.machine)
                .unwrap_or_else(|| sample.states.iter().copied().collect());
            let is_wanted = |tuple| sample.states.get_index_of(&tuple).is_some_and(|q| wanted.contains(&q));
            examples.extend(
                tuples
                    .into_iter()
                    .map(|first| (View { size: sample.size, first, second: None }, is_wanted(first))),
            );
        }
        learn::cases(&examples, &study.vocabulary.atoms(false), self.evaluator.stop())
    }

    fn states(&self, study: &Study, choice: Choice) -> Result<Option<Vec<Case>>, Limit> {
        self.describe(study, |sample| {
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

    /// The states that accept nothing, and those that accept everything, where there are several.
    fn alike(&self, study: &Study) -> Result<Vec<Vec<Case>>, Limit> {
        let mut sets = Vec::new();
        for accepts in [false, true] {
            let settled = |sample: &Sample| -> FxHashSet<usize> {
                let Sample { dfa, classes, .. } = sample;
                let stays = |q: usize| (0..dfa.letters()).all(|x| classes[dfa.next(q, x)] == classes[q]);
                (0..dfa.states()).filter(|&q| dfa.is_final(q) == accepts && stays(q)).collect()
            };
            if study.samples.iter().any(|sample| settled(sample).len() > 1) {
                sets.extend(self.describe(study, settled)?);
            }
        }
        Ok(sets)
    }

    fn inductions(&mut self, study: &Study, states: &[Case]) -> Result<(Descent, Descent), Stuck> {
        self.doing.set(Some(Step::Count));
        match self.checker.counter(states)?.compare(&self.statement.target, self.sizes)? {
            Count::Short(size) => return Err(Stuck::Step(Step::Count, Some(size))),
            Count::Undecided => return Err(Outside::Step(Step::Count).into()),
            Count::Exact | Count::AtLeast => {}
        }
        let reached = self.descent(study, states, None, 1..=usize::MAX)?;
        if study.vocabulary.machine.is_reversal {
            return Ok((reached, Descent::default()));
        }
        Ok((reached, self.apart(study, states)?))
    }

    /// The plainest induction over pairs that is found.
    fn apart(&mut self, study: &Study, set: &[Case]) -> Result<Descent, Stuck> {
        let alike = self.alike(study)?;
        let mut kinds = vec![Pairs::default()];
        kinds.extend((!alike.is_empty()).then(|| Pairs { alike: alike.clone(), ordered: false }));
        kinds.push(Pairs { alike, ordered: true });
        for lengths in [1..=SHORT, SHORT + 1..=usize::MAX] {
            for pairs in &kinds {
                match self.descent(study, set, Some(pairs.clone()), lengths.clone()) {
                    Err(Stuck::Step(_, None)) => {}
                    outcome => return outcome,
                }
            }
        }
        Err(Stuck::Step(Step::Apart(study.whose), None))
    }

    /// The induction over the states of `set`, or over its pairs, with words of these lengths.
    fn descent(
        &mut self,
        study: &Study,
        set: &[Case],
        over: Option<Pairs>,
        lengths: RangeInclusive<usize>,
    ) -> Result<Descent, Stuck> {
        let (setting, stop, pairs) = (self.checker.setting, self.evaluator.stop().clone(), over.is_some());
        let step = if pairs { Step::Apart(study.whose) } else { Step::Reached(study.whose) };
        self.doing.set(Some(step));
        let mut game =
            Game::new(&study.samples, study.planned, set, over.as_ref(), self.evaluator.memory(), &stop)?;
        let (Pairs { alike, ordered }, running) =
            (over.unwrap_or_default(), setting.running(study.vocabulary.machine));
        let (keys, atoms) = (
            study.vocabulary.keys(pairs, ordered, &[set, &alike.concat()].concat()),
            study.vocabulary.atoms(pairs),
        );
        let mut refused = Vec::new();
        for (length, most) in game.efforts().into_iter().filter(|(length, _)| lengths.contains(length)) {
            let Some(order) =
                game.order(&keys, length, most)?.filter(|order| !refused.contains(&(length, order.clone())))
            else {
                continue;
            };
            for atoms in [&atoms[..], &[]] {
                let Some(table) = game.table(&order, length, atoms, &setting.pattern.alphabet)? else {
                    continue;
                };
                let hint = Descent { alike: alike.clone(), ordered, order: order.clone(), table };
                let sentence =
                    if pairs { running.all_apart(set, &hint) } else { running.all_reached(set, &hint) };
                match self.checker.failure(sentence.expect("the words are the pattern's"), self.sizes) {
                    Ok(None) => return Ok(hint),
                    Ok(Some(size)) if self.can_add(study, size) => return Err(Stuck::Step(step, Some(size))),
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
        Err(Stuck::Step(step, None))
    }

    fn can_add(&mut self, study: &Study, size: Size) -> bool {
        let has_room = !study.has(size) && study.samples.len() < study.planned + MAX_ADDED;
        has_room
            && matches!(
                Sample::new(self.statement, study.vocabulary.machine, size, &mut self.evaluator),
                Ok(Some(_))
            )
    }

    /// The shorter of the least and the greatest relation that the class allows.
    fn relation(&mut self, study: &Study, l: usize, class: Class) -> Result<Vec<Case>, Stuck> {
        let (step, family) = (Step::Class(study.whose, class), self.checker.setting.family());
        let Some(forbidden) = Forbidden::of(class).filter(|forbidden| forbidden.side != Side::Right) else {
            return self.insist(step, family.is_in_class(l, class, &[])).map(|()| Vec::new());
        };
        let mut guesses = Vec::new();
        for greatest in [false, true] {
            let examples: Vec<_> =
                study.samples.iter().flat_map(|sample| related(sample, forbidden, greatest)).collect();
            guesses.extend(learn::cases(&examples, &study.vocabulary.atoms(true), self.evaluator.stop())?);
        }
        guesses.sort_by_key(|cases| cases.iter().map(|case| 1 + case.0.len()).sum::<usize>());
        let mut stuck = Stuck::Step(step, None);
        for relation in guesses {
            match self.insist(step, family.is_in_class(l, class, &relation)) {
                Err(own @ Stuck::Step(..)) => stuck = own,
                outcome => return outcome.map(|()| relation),
            }
        }
        Err(stuck)
    }
}
