//! Guesses the hints of each step from samples, and has the checker decide each guess.

use std::cell::Cell;

use super::argument::{Argument, Effort, METHODS, by};
use super::covers::Aim;
use super::graph::Goal;
use super::relation::related;
use super::sample::{Extent, Sample};
use super::samples::Samples;
use super::{Activity, covers, learn};
use crate::automata::{Class, Side};
use crate::evaluate::{Evaluator, violation};
use crate::family::Size;
use crate::proof::case::Case;
use crate::proof::check::{
    Checker, Direction, Forbidden, Quotient, Rejection, Role, Sizes, Step, SymbolicDfa, Unsupported,
};
use crate::proof::hints::{Hints, Lemma, OperandHints};
use crate::proof::logic::Sentence;
use crate::proof::{ProofFileError, Statement};
use crate::support::limits::{Limit, Limits};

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
}
