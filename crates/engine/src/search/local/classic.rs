//! Hill climbing over the letters that classical witnesses are made of. It finds witnesses and
//! proves nothing.
//!
//! Most published witnesses use a few simple maps: a cycle, a transposition, a merge of two states, a
//! shift, a constant or the identity. Among all maps these are so rare that annealing single
//! transitions seldom builds them at large sizes. Here one step replaces a whole letter by such a map.
//! Steps mean the same at every size. So most of the climbing is done on small operands, which are cheap
//! to measure, and the best climbs are replayed at the problem's own size.

use rand::{RngExt, SeedableRng};

use super::{classic_maps, moves};
use crate::automata::Dfa;
use crate::evaluate::{Evaluator, SMALL};
use crate::problem::{Problem, Skeleton};
use crate::search::answer::{Engine, GaveUp};
use crate::search::frames::Random;
use crate::search::quick;
use crate::search::scheduler::Task;
use crate::search::shared::SharedBounds;
use crate::search::work::Work;
use crate::support::limits::Limit;

/// A climb ends after this many steps without a gain, for each letter of each operand.
const PATIENCE: usize = 20;
/// A climb first tries this many variants of Brzozowski's universal witness.
const STARTS: usize = 24;
/// The work of a step beside that of the evaluator, for each transition.
const STEP_WORK: Work = 20;

/// Whether the climb can take the search. It has no notion of different alphabets or of further bounds.
pub fn applies(shared: &SharedBounds) -> bool {
    let problem = shared.problem;
    shared.goal.prefers_larger()
        && !problem.is_unrestricted()
        && problem.also().is_empty()
        && problem.two_letter_condition().is_none()
        && problem.operands().iter().all(|operand| operand.states <= SMALL)
}

/// A change to the operands, given by the seed of its random choices.
#[derive(Clone, Copy)]
enum Step {
    /// Replaces all letters by those of a universal witness.
    Restart(u64),
    /// Makes one or two changes.
    Change(u64),
}

/// One size at which to climb.
struct Size {
    problem: Problem,
    skeletons: Vec<Skeleton>,
    best: Option<usize>,
    spent: Work,
}

/// Operands, the steps that made them from a chain of states, and their value if they fit the problem.
struct Climb {
    steps: Vec<Step>,
    operands: Vec<Dfa>,
    value: Option<usize>,
}

impl Size {
    fn new(problem: Problem) -> Option<Size> {
        let skeletons = problem.operands().iter().map(Skeleton::of).collect::<Option<_>>()?;
        Some(Size { problem, skeletons, best: None, spent: 0 })
    }

    /// The same problem with at most `ordinary` ordinary states in each operand.
    fn shrunk_to(&self, ordinary: usize) -> Option<Size> {
        Size::new(
            self.problem
                .resized(|index, states| states - self.skeletons[index].ordinary.saturating_sub(ordinary)),
        )
    }

    fn apply(&self, step: Step, operands: &mut [Dfa]) {
        let (Step::Restart(seed) | Step::Change(seed)) = step;
        let rng = &mut Random::seed_from_u64(seed);
        if let Step::Restart(_) = step {
            for (dfa, skeleton) in operands.iter_mut().zip(&self.skeletons) {
                classic_maps::make_universal(dfa, skeleton, rng);
            }
            return;
        }
        for _ in 0..rng.random_range(1..=2) {
            let index = rng.random_range(0..operands.len());
            classic_maps::change(&mut operands[index], &self.skeletons[index], rng);
        }
    }

    /// The operands that `steps` make at this size, not measured yet.
    fn replay(&self, letters: usize, steps: Vec<Step>) -> Climb {
        let mut operands: Vec<Dfa> = self.skeletons.iter().map(|skeleton| skeleton.blank(letters)).collect();
        for (dfa, skeleton) in operands.iter_mut().zip(&self.skeletons) {
            moves::chain(dfa, skeleton);
        }
        steps.iter().for_each(|&step| self.apply(step, &mut operands));
        Climb { steps, operands, value: None }
    }

    /// The value of `operands`, if they are minimal and in their classes, and it is at least `least`.
    fn value_of(
        &self,
        operands: &[Dfa],
        least: usize,
        evaluator: &mut Evaluator,
    ) -> Result<Option<usize>, Limit> {
        if !quick::are_minimal(&self.problem, operands) {
            return Ok(None);
        }
        for (dfa, operand) in operands.iter().zip(self.problem.operands()) {
            if !quick::in_class(operand.class, dfa, evaluator)? {
                return Ok(None);
            }
        }
        evaluator.value_reaching(least, &self.problem, operands)
    }
}

struct Climber<'a> {
    evaluator: &'a mut Evaluator,
    rng: &'a mut Random,
    task: &'a Task<'a>,
}

/// Climbs again and again, with random numbers of letters, until `task` must end.
pub fn run(
    shared: &SharedBounds,
    evaluator: &mut Evaluator,
    rng: &mut Random,
    task: &Task,
) -> Result<(), GaveUp> {
    let Some(mut full) = Size::new(shared.problem.clone()) else { return Ok(()) };
    let [Some(smallest), Some(small)] = [4, 5].map(|ordinary| full.shrunk_to(ordinary)) else {
        return Ok(());
    };
    let mut small_sizes = [smallest, small];
    let mut climber = Climber { evaluator, rng, task };
    // The chain itself comes first, so that there is a witness however soon the time is up.
    let mut climb = full.replay(1, Vec::new());
    loop {
        let upper = shared.findings().refuted.map(|refuted| refuted.upper());
        let enough = shared.goal.target().or(upper).unwrap_or(usize::MAX);
        let mut outcome = climber.measure(&mut full, &mut climb);
        // Climbing at the full size is dear, so it gets no more work than the small sizes have had.
        let allowance = small_sizes.iter().map(|size| size.spent).sum::<Work>().saturating_sub(full.spent);
        if outcome.is_ok() && climb.value >= full.best {
            outcome = climber.climb(&mut full, &mut climb, 0, enough, allowance);
        }
        // A climb that was cut short may still have the best witness so far.
        if let Some(value) = climb.value.filter(|&value| shared.improves(value, &climb.operands)) {
            shared.submit(&climb.operands, value, Engine::Local)?;
        }
        outcome?;
        task.yield_now()?;

        let letters = full.skeletons.len() + climber.rng.random_range(1..=4);
        let small = if small_sizes[0].spent <= small_sizes[1].spent {
            &mut small_sizes[0]
        } else {
            &mut small_sizes[1]
        };
        let mut on_small = small.replay(letters, Vec::new());
        climber.measure(small, &mut on_small)?;
        climber.climb(small, &mut on_small, STARTS, usize::MAX, Work::MAX)?;
        climb = full.replay(letters, on_small.steps);
    }
}

impl Climber<'_> {
    /// As [`Size::value_of`]. A result that is too large counts as none.
    fn value(&mut self, size: &mut Size, operands: &[Dfa], least: usize) -> Result<Option<usize>, Limit> {
        let transitions: usize = operands.iter().map(|dfa| dfa.states() * dfa.letters()).sum();
        self.evaluator.add_work(STEP_WORK * transitions as Work);
        let value = match size.value_of(operands, least, self.evaluator) {
            // Filling the memory took about a nanosecond a byte.
            Err(Limit::Memory { limit, .. }) => {
                self.evaluator.add_work(limit.0 as Work);
                None
            }
            other => other?,
        };
        size.best = size.best.max(value);
        Ok(value)
    }

    fn report_work(&mut self, size: &mut Size) -> Result<(), Limit> {
        let work = self.evaluator.take_work();
        size.spent += work;
        self.task.poll(work)
    }

    fn measure(&mut self, size: &mut Size, climb: &mut Climb) -> Result<(), Limit> {
        climb.value = self.value(size, &climb.operands, 0)?;
        self.report_work(size)
    }

    /// Tries `starts` restarts and then changes, and keeps each step that does not lower the value. It
    /// ends at the value `enough`, after `allowance` work, or when it has long gained nothing.
    fn climb(
        &mut self,
        size: &mut Size,
        climb: &mut Climb,
        mut starts: usize,
        enough: usize,
        allowance: Work,
    ) -> Result<(), Limit> {
        let patience = starts + PATIENCE * climb.operands.len() * climb.operands[0].letters();
        let work_limit = size.spent.saturating_add(allowance);
        let mut trial = climb.operands.clone();
        let mut steps_without_gain = 0;
        while steps_without_gain < patience && climb.value < Some(enough) && size.spent < work_limit {
            let step =
                if starts > 0 { Step::Restart(self.rng.random()) } else { Step::Change(self.rng.random()) };
            starts = starts.saturating_sub(1);
            trial.clone_from(&climb.operands);
            size.apply(step, &mut trial);
            let value = self.value(size, &trial, climb.value.unwrap_or(0))?;
            steps_without_gain = if value > climb.value { 0 } else { steps_without_gain + 1 };
            if value >= climb.value {
                std::mem::swap(&mut climb.operands, &mut trial);
                climb.steps.push(step);
                climb.value = value;
            }
            self.report_work(size)?;
        }
        Ok(())
    }
}
