//! Chooses the set R, and finds the inductions that show its states to be reached and distinguishable.

use super::finder::{Finder, NotFound};
use super::graph::Goal;
use super::sample::Sample;
use super::samples::Method::{self, Ranking, Stages};
use super::samples::Samples;
use super::selection::{Choice, Selection, reached_by};
use crate::proof::case::Case;
use crate::proof::check::{Count, Role, Step, Unsupported};
use crate::proof::hints::{Induction, Lemma};
use crate::support::limits::Limit;

/// The most sets R for which inductions are looked for, and the most of them that get stages.
const MAX_CANDIDATES: usize = 4;
const MAX_STAGED: usize = 2;
const ANY_LENGTH: usize = usize::MAX;
/// The methods for an induction over states, in the order in which to try them.
pub const METHODS: [Method; 4] = [Ranking(1, 3), MANY_STAGES, Ranking(4, ANY_LENGTH), LONG_STAGES];
const FEW_STAGES: Method = Stages(2, 4);
const MANY_STAGES: Method = Stages(2, 20);
const LONG_STAGES: Method = Stages(ANY_LENGTH, 20);

/// How hard an induction is looked for. Each effort takes several times as long as the one before.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Effort {
    /// Short words, and one ranking function or a few stages.
    Quick,
    Staged,
    /// Long words too.
    Thorough,
}

/// The hints about the set R.
pub struct Argument {
    pub states: Vec<Case>,
    pub lemmas: Vec<Lemma>,
    pub reached: Induction,
    pub distinguishable: Induction,
}

pub fn by(methods: &[Method], goal: Goal) -> Vec<(Goal, Method)> {
    methods.iter().map(|&method| (goal.clone(), method)).collect()
}

impl Finder<'_, '_> {
    /// Tries the candidates for R in turn with little effort, and then the first of them with more.
    pub fn argument(&mut self, samples: &Samples) -> Result<Argument, NotFound> {
        let (atoms, letters) = (samples.vocabulary.atoms(false), samples.vocabulary.pattern.alphabet.len());
        let (mut tried, mut described, mut failure) = (Vec::new(), Vec::new(), NotFound::States);
        for selection in Selection::sufficient(self.statement, &samples.all, letters) {
            for choice in [Choice::First, Choice::Least, Choice::Greatest] {
                let wanted = |sample: &Sample| selection.representatives(sample, choice);
                let chosen: Vec<_> = samples.all.iter().map(wanted).collect();
                if tried.contains(&chosen) || described.len() == MAX_CANDIDATES {
                    continue;
                }
                tried.push(chosen);
                self.note(Step::Count);
                let Some(states) = samples.describe(&atoms, wanted, &self.limits())? else { continue };
                match self.inductions(samples, &states, selection, Effort::Quick) {
                    Err(own @ NotFound::Step(Step::Reached(_) | Step::Distinguishable(_), None)) => {
                        failure = own
                    }
                    outcome => return outcome,
                }
                described.push((states, selection));
                // If only settled states are equivalent, it matters little to the pairs which one is chosen.
                if matches!(failure, NotFound::Step(Step::Distinguishable(_), _))
                    && !samples.all.iter().any(Sample::has_twins)
                {
                    break;
                }
            }
        }
        for (effort, most) in [(Effort::Staged, MAX_STAGED), (Effort::Thorough, 1)] {
            for (states, selection) in described.iter().take(if effort <= self.effort { most } else { 0 }) {
                match self.inductions(samples, states, *selection, effort) {
                    Err(own @ NotFound::Step(Step::Reached(_) | Step::Distinguishable(_), None)) => {
                        failure = own
                    }
                    outcome => return outcome,
                }
            }
        }
        Err(failure)
    }

    fn inductions(
        &mut self,
        samples: &Samples,
        states: &[Case],
        selection: Selection,
        effort: Effort,
    ) -> Result<Argument, NotFound> {
        match self.checker.counter(samples.model, states)?.compare(&self.statement.target, self.sizes)? {
            Count::Short(size) => return Err(NotFound::Step(Step::Count, Some(size))),
            Count::Undecided => return Err(Unsupported::Step(Step::Count).into()),
            Count::Exact | Count::AtLeast => {}
        }
        let (lemmas, reached) = self.reached(samples, states, selection, effort)?;
        let distinguishable = match samples.model.construction.is_reversal {
            true => Induction::default(),
            false => self.distinguishable(samples, states, Role::Result, effort)?,
        };
        Ok(Argument { states: states.to_vec(), lemmas, reached, distinguishable })
    }

    /// An induction that reaches the set, if need be after a lemma.
    fn reached(
        &mut self,
        samples: &Samples,
        set: &[Case],
        selection: Selection,
        effort: Effort,
    ) -> Result<(Vec<Lemma>, Induction), NotFound> {
        let step = Step::Reached(Role::Result);
        let quick = [Ranking(1, 3), FEW_STAGES];
        for methods in [&quick, &METHODS[..2], &METHODS].into_iter().take(1 + effort as usize) {
            if let Some(induction) =
                self.first_induction(samples, step, by(methods, Goal::reached(&[], set)))?
            {
                return Ok((Vec::new(), induction));
            }
            // Long words are not tried with lemmas.
            let lemmas = if methods.len() < METHODS.len() {
                self.lemmas(samples, set, selection)?
            } else {
                Vec::new()
            };
            for states in lemmas {
                if let Some(rest) =
                    self.first_induction(samples, step, by(methods, Goal::reached(&states, set)))?
                    && let Some(reached) =
                        self.first_induction(samples, step, by(methods, Goal::reached(&[], &states)))?
                {
                    return Ok((vec![Lemma { states, reached }], rest));
                }
            }
        }
        Err(NotFound::Step(step, None))
    }

    /// The sets that may be easier to reach than `set`: all states that it was chosen from, and those that are
    /// reached while the sets only grow, or only shrink.
    fn lemmas(&self, samples: &Samples, set: &[Case], selection: Selection) -> Result<Vec<Vec<Case>>, Limit> {
        let monotone = |sample: &Sample, sign: i64| {
            let size = |q: usize| {
                samples
                    .vocabulary
                    .sets()
                    .map(|slot| i64::from(sample.states[q][slot.0].count_ones()))
                    .sum::<i64>()
            };
            reached_by(&sample.dfa, |q, x| sign * size(q) <= sign * size(sample.dfa.next(q, x)))
        };
        let mut lemmas = Vec::new();
        for sign in [None, Some(1), Some(-1)] {
            let wanted = |sample: &Sample| {
                sign.map_or_else(|| selection.states(sample), |sign| monotone(sample, sign))
            };
            let is_new = |sample: &Sample| {
                let (own, inside) =
                    (wanted(sample), (1..sample.states.len()).filter(|&q| sample.view(q, None).is_in(set)));
                own.len() > sample.size.n.min(sample.size.m) / 2 && own.len() - 1 != inside.count()
            };
            if samples.all.iter().any(is_new) {
                let states = samples.describe(&samples.vocabulary.all_atoms(), wanted, &self.limits())?;
                lemmas.extend(states.filter(|states| !lemmas.contains(states)));
            }
        }
        Ok(lemmas)
    }

    /// Cases for the states that accept nothing, and for those that accept everything, if there are several of either.
    fn alike(&self, samples: &Samples) -> Result<Vec<Vec<Case>>, Limit> {
        let mut sets = Vec::new();
        for accepts in [false, true] {
            let settled = |sample: &Sample| -> Vec<usize> {
                (0..sample.states.len())
                    .filter(|&q| sample.dfa.is_final(q) == accepts && sample.is_settled(q))
                    .collect()
            };
            if samples.all.iter().any(|sample| settled(sample).len() > 1) {
                sets.extend(samples.describe(&samples.vocabulary.atoms(false), settled, &self.limits())?);
            }
        }
        Ok(sets)
    }

    /// The simplest induction over pairs that is found.
    pub fn distinguishable(
        &mut self,
        samples: &Samples,
        set: &[Case],
        role: Role,
        effort: Effort,
    ) -> Result<Induction, NotFound> {
        let (step, alike) = (Step::Distinguishable(role), self.alike(samples)?);
        let goal = |alike: &[Vec<Case>], through: &[Case], ordered| Goal::Apart {
            set: set.to_vec(),
            alike: alike.to_vec(),
            through: through.to_vec(),
            ordered,
        };
        let ranked = |method| {
            [goal(&[], &[], false), goal(&alike, &[], false), goal(&alike, &[], true)]
                .map(|goal| (goal, method))
        };
        if let Some(induction) = self.first_induction(samples, step, ranked(Ranking(1, 2)))? {
            return Ok(induction);
        }
        // Stages need not have every pair, so they may pass through all states, even equivalent ones.
        let has_others = |sample: &Sample| (1..sample.states.len()).any(|q| !sample.view(q, None).is_in(set));
        let mut staged = goal(&alike, &[], true);
        if samples.all.iter().any(has_others)
            && let Some(all) = samples.describe(
                &samples.vocabulary.atoms(false),
                |sample| Selection::All.states(sample),
                &self.limits(),
            )?
        {
            staged = goal(&[], &all, true);
        }
        let mut attempts = [&ranked(Ranking(3, 3))[..], &[(staged.clone(), FEW_STAGES)]].concat();
        attempts.extend((effort >= Effort::Staged).then(|| (staged.clone(), MANY_STAGES)));
        if effort == Effort::Thorough {
            attempts.extend(ranked(Ranking(4, ANY_LENGTH)).into_iter().chain([(staged, LONG_STAGES)]));
        }
        self.first_induction(samples, step, attempts)?.ok_or(NotFound::Step(step, None))
    }
}
