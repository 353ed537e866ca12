//! Guesses the hints of each step from samples, and has the checker decide each guess.

use std::cell::Cell;

use super::covers::Aim;
use super::graph::Goal;
use super::relation::related;
use super::sample::{Extent, Sample};
use super::samples::Method::{self, Ranking, Stages};
use super::samples::Samples;
use super::selection::{Choice, Selection, reached_by};
use super::{Activity, covers, learn};
use crate::automata::{Class, Side};
use crate::evaluate::{Evaluator, violation};
use crate::family::Size;
use crate::proof::case::Case;
use crate::proof::check::{
    Checker, Count, Direction, Forbidden, Quotient, Rejection, Role, Sizes, Step, SymbolicDfa, Unsupported,
};
use crate::proof::hints::{Hints, Induction, Lemma, OperandHints};
use crate::proof::logic::Sentence;
use crate::proof::{ProofFileError, Statement};
use crate::support::limits::{Limit, Limits};

/// The most sets R for which inductions are looked for, and the most of them that get stages.
const MAX_CANDIDATES: usize = 4;
const MAX_STAGED: usize = 2;
const ANY_LENGTH: usize = usize::MAX;
/// The methods for an induction over states, in the order in which to try them.
const METHODS: [Method; 4] = [Ranking(1, 3), MANY_STAGES, Ranking(4, ANY_LENGTH), LONG_STAGES];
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
    Rejected(#[from] Rejection),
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
    /// The most effort for the result. The operands, which are small, get all.
    pub effort: Effort,
    pub doing: &'b Cell<Activity>,
}

/// The hints about the set R.
struct Argument {
    states: Vec<Case>,
    lemmas: Vec<Lemma>,
    reached: Induction,
    distinguishable: Induction,
}

fn by(methods: &[Method], goal: Goal) -> Vec<(Goal, Method)> {
    methods.iter().map(|&method| (goal.clone(), method)).collect()
}

impl Finder<'_, '_> {
    /// All hints but the rewriting, which the checker's setting has.
    pub fn hints(&mut self) -> Result<Hints, NotFound> {
        let setting = self.checker.setting;
        let mut hints = Hints { start: self.sizes.start, ..Hints::default() };
        for l in 0..setting.operands.len() {
            hints.operands.push(self.operand(l)?);
        }
        hints.quotient = setting.quotient.map(|quotient| self.quotient(quotient)).transpose()?;
        let (model, step) = (setting.result_dfa(&hints), Step::Reached(Role::Result));
        self.note(step);
        let mut samples = self.samples(model, Extent::REACHED, step)?;
        // Covers make a proof longer, so they come first only if states are equivalent without them.
        let aims = match samples.all.iter().any(Sample::has_twins) {
            true => [Some(Aim::States), None, Some(Aim::Members)].to_vec(),
            false => [None, Some(Aim::Members)].to_vec(),
        };
        let (mut tried, mut failure) = (Vec::new(), NotFound::States);
        for aim in aims {
            if aim == Some(Aim::Members) && !matches!(failure, NotFound::States) {
                break;
            }
            self.note(Step::Covers);
            let guess = |aim| covers::guess(&samples.vocabulary, &samples.all, aim, self.evaluator.stop());
            let covers = aim.map(guess).transpose()?.unwrap_or_default();
            if tried.contains(&covers) {
                continue;
            }
            let argument = match covers.is_empty() {
                true => self.refining(&mut samples, Self::argument),
                false => self.reduced_argument(SymbolicDfa { covers: &covers, ..model }),
            };
            match argument {
                Ok(Argument { states, lemmas, reached, distinguishable }) => {
                    return Ok(Hints { covers, states, lemmas, reached, distinguishable, ..hints });
                }
                Err(NotFound::States | NotFound::Step(Step::Covers, _)) => {}
                Err(own @ (NotFound::Step(..) | NotFound::Limit(Limit::Memory { .. }))) => failure = own,
                Err(other) => return Err(other),
            }
            tried.push(covers);
        }
        Err(failure)
    }

    pub(super) fn note(&self, step: Step) {
        self.doing.set(Activity::Finding(step));
    }

    pub(super) fn limits(&self) -> Limits {
        Limits { memory: self.evaluator.memory(), stop: self.evaluator.stop().clone() }
    }

    /// Has the checker decide a step for which there is nothing more to guess.
    fn require(&mut self, step: Step, sentence: Option<Sentence>) -> Result<(), NotFound> {
        self.note(step);
        let failure = self.checker.counterexample(sentence.ok_or(Unsupported::Step(step))?, self.sizes)?;
        failure.map_or(Ok(()), |size| Err(NotFound::Step(step, Some(size))))
    }

    fn operand(&mut self, l: usize) -> Result<OperandHints, NotFound> {
        let (setting, problem) = (self.checker.setting, &self.statement.problem);
        let (operand, role) = (&problem.operands()[l], Role::Operand(problem.operation().operand_name(l)));
        self.require(Step::WellFormed(role), Some(setting.family().is_well_formed(l)))?;
        for &condition in &operand.conditions {
            self.require(Step::Condition(role, condition), setting.family().meets_condition(l, condition))?;
        }
        let (every_state, step) = ([Case::default()], Step::Reached(role));
        let mut samples = self.samples(setting.dfa(&setting.operands[l]), Extent::REACHED, step)?;
        self.refining(&mut samples, |finder, samples| {
            let (class, relation) = finder.class(samples, l, operand.class, role)?;
            let attempts = by(&METHODS, Goal::reached(&[], &every_state));
            Ok(OperandHints {
                class: Some(class).filter(|&class| class != operand.class),
                relation,
                reached: finder
                    .first_induction(samples, step, attempts)?
                    .ok_or(NotFound::Step(step, None))?,
                distinguishable: finder.distinguishable(samples, &every_state, role, Effort::Thorough)?,
            })
        })
    }

    /// The class, or else a narrower one, that the operand is shown to be in, and the relation for it.
    fn class(
        &mut self,
        samples: &Samples,
        l: usize,
        class: Class,
        role: Role,
    ) -> Result<(Class, Vec<Case>), NotFound> {
        let (step, family) = (Step::Class(role, class), self.checker.setting.family());
        let mut failure = NotFound::Unsupported(Unsupported::Step(step));
        let narrower = Class::all().filter(|&other| other != class && other.is_within(class));
        for shown in [class].into_iter().chain(narrower) {
            if shown != class && violation(shown, &samples.all[0].operands[l], &self.evaluator)?.is_some() {
                continue;
            }
            for relation in self.relations(samples, shown)? {
                match self.require(step, family.is_in_class(l, shown, &relation)) {
                    Err(NotFound::Unsupported(_)) => {}
                    Err(own @ NotFound::Step(..)) => failure = own,
                    outcome => return outcome.map(|()| (shown, relation)),
                }
            }
        }
        Err(failure)
    }

    /// The least and the greatest relation that the class allows, the shorter first.
    fn relations(&self, samples: &Samples, class: Class) -> Result<Vec<Vec<Case>>, Limit> {
        let mut rules = class.rules().iter().filter_map(|&rule| Forbidden::of(rule));
        let Some(forbidden) = rules.find(|forbidden| forbidden.side != Side::Right) else {
            return Ok(vec![Vec::new()]);
        };
        let mut guesses = Vec::new();
        for greatest in [false, true] {
            let examples: Vec<_> =
                samples.all.iter().flat_map(|sample| related(sample, forbidden, greatest)).collect();
            guesses.extend(learn::cases(&examples, &samples.vocabulary.atoms(true), self.evaluator.stop())?);
        }
        guesses.sort_by_key(|cases| cases.iter().map(|case| 1 + case.0.len()).sum::<usize>());
        // Without a guess, the checker names a size at which the step fails.
        Ok(if guesses.is_empty() { vec![Vec::new()] } else { guesses })
    }

    /// The pairs of states that decide the quotient.
    fn quotient(&mut self, quotient: Quotient) -> Result<Lemma, NotFound> {
        let (setting, step, direction) = (self.checker.setting, Step::Quotient, quotient.direction);
        let (construction, failure) = (quotient.construction(), || NotFound::Step(step, None));
        let extent = Extent { is_whole: direction == Direction::Backward, ..Extent::REACHED };
        self.note(step);
        let mut samples = self.samples(setting.dfa(&construction), extent, step)?;
        self.refining(&mut samples, |finder, samples| {
            let needed = |sample: &Sample| {
                let is_live = sample.dfa.live();
                (0..is_live.len()).filter(|&q| direction == Direction::Forward || is_live[q]).collect()
            };
            let states = samples
                .describe(&samples.vocabulary.atoms(false), needed, &finder.limits())?
                .ok_or_else(failure)?;
            let goal = Goal::Reached { direction, known: Vec::new(), set: states.clone() };
            let reached = finder.first_induction(samples, step, by(&METHODS, goal))?.ok_or_else(failure)?;
            let lemma = Lemma { states, reached };
            finder.require(step, quotient.is_decided_by(setting.family(), &lemma).ok()).map(|()| lemma)
        })
    }

    /// The argument for a DFA with covers.
    fn reduced_argument(&mut self, model: SymbolicDfa) -> Result<Argument, NotFound> {
        self.require(Step::Covers, Some(model.covers_are_sound()))?;
        let mut samples = self.samples(model, Extent::REACHED, Step::Reached(Role::Result))?;
        self.refining(&mut samples, Self::argument)
    }

    /// Tries the candidates for R in turn with little effort, and then the first of them with more.
    fn argument(&mut self, samples: &Samples) -> Result<Argument, NotFound> {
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
    fn distinguishable(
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
