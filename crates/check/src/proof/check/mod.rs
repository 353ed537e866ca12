//! The checker. It decides each step of a proof, and searches for nothing.
//!
//! docs/proofs.md argues that a statement is true if [`Proof::check`] passes. Nothing here may
//! import the finder.

mod class;
mod count;
mod descent;
mod family;
mod machine;
mod mona;
mod series;

use std::fmt;

pub use class::Forbidden;
pub use count::{Count, Counter, Sizes};
pub use descent::{ForeignWord, letters_of};
pub use family::{Family, Running};
pub use machine::{Kind, Machine, Part, Set, Test};

use super::case::Case;
use super::hints::Hints;
use super::logic::{Decider, Logic, M, N, Point, Sentence, at_most, equal};
use super::{Proof, Statement};
use crate::automata::Class;
use crate::family::{Failure, Obstacle, Size};
use crate::notation::{NotUniform, Uniform};
use crate::problem::formula::Term;
use crate::problem::{Condition, Problem};
use crate::support::limits::{Bytes, Limit, Limits, Stop};
use crate::witness::FastEvaluator;

/// It bounds how deeply the sentences about a pattern nest.
const MAX_PARTS: usize = 100;

/// The work for the sizes below an unusually late start, counted in states.
const LATE_START_STATES: usize = 1 << 18;

/// An operand, by its name, or the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whose {
    Operand(&'static str),
    Result,
}

impl fmt::Display for Whose {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if let Whose::Operand(name) = self { name } else { "the result" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Step {
    #[error("the pattern describes a DFA for {0}")]
    Written(Whose),
    #[error("the states of {0} are reached")]
    Reached(Whose),
    #[error("the states of {0} are distinguishable")]
    Apart(Whose),
    #[error("{0} is in the class {1}")]
    Class(Whose, Class),
    #[error("{0} meets the side condition {1}")]
    Condition(Whose, Condition),
    #[error("there are as many states as the target says")]
    Count,
}

/// What the checker cannot speak of.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Outside {
    #[error(transparent)]
    Pattern(#[from] NotUniform),
    #[error("the name of a letter is empty or has a blank")]
    Letter,
    #[error("the pattern has more than {MAX_PARTS} letters, or states and ranges")]
    Long,
    #[error("there is no description of the operation {0} for all sizes")]
    Operation(String),
    #[error("a proof speaks only of κ over one common alphabet")]
    Problem,
    #[error("there is no way to decide that {0}")]
    Step(Step),
    #[error("the inductions start at {0}, and the sizes below that are too many or too large to compute")]
    Start(usize),
}

/// Why a proof was not accepted.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Rejection {
    /// The statement may be true all the same.
    #[error("the hints do not show that {step} at {place}")]
    Fails { step: Step, size: Size, place: String },
    /// The statement is false.
    #[error("{0}")]
    False(Box<Obstacle>),
    #[error(transparent)]
    Word(#[from] ForeignWord),
    #[error(transparent)]
    Outside(#[from] Outside),
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A limit stopped the check of a small size.
    #[error("{0}")]
    Unfinished(Box<Obstacle>),
}

impl Rejection {
    /// Whether a step could not be done, so that nothing was found wrong.
    pub fn is_open(&self) -> bool {
        matches!(self, Rejection::Outside(_) | Rejection::Limit(_) | Rejection::Unfinished(_))
    }
}

impl From<Box<Obstacle>> for Rejection {
    fn from(obstacle: Box<Obstacle>) -> Rejection {
        let overflows = matches!(&obstacle.failure, Failure::Target(error) if error.is_overflow());
        match overflows || obstacle.failure.is_limit() {
            true => Rejection::Unfinished(obstacle),
            false => Rejection::False(obstacle),
        }
    }
}

/// A statement in the terms of the checker.
pub struct Setting {
    pub pattern: Uniform,
    pub operands: Vec<Machine>,
    pub result: Machine,
    pub logic: Logic,
}

impl Setting {
    pub fn new(statement: &Statement) -> Result<Setting, Outside> {
        let (problem, pattern) = (&statement.problem, statement.pattern.uniform()?);
        let result = Setting::describe(problem)?;
        if pattern.alphabet.iter().any(|name| name.is_empty() || name.contains(char::is_whitespace)) {
            return Err(Outside::Letter);
        } else if pattern.operands.iter().any(|o| o.written.len().max(o.letters.len()) > MAX_PARTS) {
            return Err(Outside::Long);
        } else if pattern.operands.len() != problem.operands().len()
            || statement
                .target
                .variables()
                .iter()
                .any(|&name| pattern.operands.iter().all(|o| o.size != name))
        {
            return Err(Outside::Step(Step::Count));
        }
        let operands = (0..pattern.operands.len()).map(Machine::operand).collect();
        Ok(Setting { pattern, operands, result, logic: Logic::default() })
    }

    /// The machine of the result.
    pub fn describe(problem: &Problem) -> Result<Machine, Outside> {
        // Whatever else a problem may say, a proof file has only its operation and operands.
        let operation = problem.operation().to_string();
        if Problem::new(&operation, problem.operands().to_vec()).as_ref() != Ok(problem) {
            return Err(Outside::Problem);
        }
        Machine::result(problem).ok_or(Outside::Operation(operation))
    }

    /// The latest start that the pattern can call for: from there on, the states that it names near
    /// 0 and those that it names near m or n lie apart.
    fn usual_start(&self) -> usize {
        let places = self.pattern.operands.iter().flat_map(|operand| operand.written.iter().flatten());
        let farthest = places.map(|place| place.offset.unsigned_abs() as usize).max().unwrap_or(0);
        2 * farthest + 8
    }

    pub fn family(&self) -> Family<'_> {
        Family { logic: &self.logic, pattern: &self.pattern }
    }

    pub fn running<'a>(&'a self, machine: &'a Machine) -> Running<'a> {
        Running { family: self.family(), machine }
    }

    /// Every step but the count, as a sentence in m and n. Each may rest on those before it.
    pub fn steps(&self, problem: &Problem, hints: &Hints) -> Result<Vec<(Step, Sentence)>, Rejection> {
        let (family, mut steps) = (self.family(), Vec::new());
        let every_state = [Case::default()];
        for (l, operand) in problem.operands().iter().enumerate() {
            let whose = Whose::Operand(problem.operation().operand_name(l));
            let (running, hints) = (self.running(&self.operands[l]), &hints.operands[l]);
            steps.push((Step::Written(whose), family.is_written_well(l)));
            steps.push((Step::Reached(whose), running.all_reached(&every_state, &hints.reached)?));
            steps.push((Step::Apart(whose), running.all_apart(&every_state, &hints.apart)?));
            let class =
                (Step::Class(whose, operand.class), family.is_in_class(l, operand.class, &hints.relation));
            let conditions =
                operand.conditions.iter().map(|&c| (Step::Condition(whose, c), family.meets_condition(l, c)));
            for (step, sentence) in [class].into_iter().chain(conditions) {
                steps.push((step, sentence.ok_or(Outside::Step(step))?));
            }
        }
        let running = self.running(&self.result);
        steps.push((Step::Reached(Whose::Result), running.all_reached(&hints.states, &hints.reached)?));
        if !self.result.is_reversal {
            steps.push((Step::Apart(Whose::Result), running.all_apart(&hints.states, &hints.apart)?));
        }
        Ok(steps)
    }
}

impl Sizes {
    fn sentence(self) -> Sentence {
        let [from, start] = [self.from, self.start].map(|size| Point(None, size as i64));
        let apart = Sentence::Constant(self.independent);
        at_most(from, M) & at_most(from, N) & (at_most(start, M) | at_most(start, N)) & (apart | equal(M, N))
    }
}

/// Decides steps in one setting.
pub struct Checker<'a> {
    pub setting: &'a Setting,
    decider: Decider<'a>,
    memory: Bytes,
    stop: Stop,
}

impl<'a> Checker<'a> {
    pub fn new(setting: &'a Setting, memory: Bytes, stop: &Stop) -> Checker<'a> {
        Checker {
            setting,
            decider: Decider::new(&setting.logic, memory, stop.clone()),
            memory,
            stop: stop.clone(),
        }
    }

    /// The first of these sizes at which the sentence is false.
    pub fn failure(&mut self, sentence: Sentence, sizes: Sizes) -> Result<Option<Size>, Limit> {
        // As a predicate it is decided once, whatever the sizes asked about.
        let sentence = self.setting.logic.call("step", &[], |_| sentence);
        Ok(self.decider.counterexample(sizes.sentence().implies(sentence))?.map(|[m, n]| Size { m, n }))
    }

    /// Counts the states of the result that meet one of the cases.
    pub fn counter(&mut self, cases: &[Case]) -> Result<Counter, Limit> {
        let running = self.setting.running(&self.setting.result);
        let state = self.setting.logic.sets(running.width());
        let automaton = self.decider.automaton(&running.is_in(cases, &state), &state)?;
        Ok(Counter::new(&automaton, state.len(), self.memory, self.stop.clone()))
    }

    /// The proof must be of the statement that the setting was made from, but for its first size.
    pub fn check(&mut self, proof: &Proof, evaluator: &mut dyn FastEvaluator) -> Result<Count, Rejection> {
        for (step, sentence) in self.setting.steps(&proof.statement.problem, &proof.hints)? {
            if let Some(size) = self.failure(sentence, proof.sizes())? {
                return Err(Rejection::Fails { step, size, place: proof.statement.place(size) });
            }
        }
        self.arithmetic(proof, evaluator)
    }

    /// Computes every size of the statement with both m and n below the start. A start later than the
    /// pattern calls for gets little work, since that may double with each size.
    fn small_sizes(&self, proof: &Proof, evaluator: &mut dyn FastEvaluator) -> Result<(), Rejection> {
        let (statement, start) = (&proof.statement, proof.hints.start);
        if start <= statement.from {
            return Ok(());
        }
        // If the statement is true, the largest of these sizes has at least so many states.
        let largest = match statement.target.value(&[('m', start - 1), ('n', start - 1)]) {
            Ok(states) => states,
            Err(error) if error.is_overflow() => return Err(Outside::Start(start).into()),
            Err(_) => 0,
        };
        let allowed = if start > self.setting.usual_start() { LATE_START_STATES } else { usize::MAX };
        if largest > allowed {
            return Err(Outside::Start(start).into());
        }
        self.memory.admit("checking the sizes below the start", 8.0 * largest as f64)?;
        let mut work = 0;
        for size in proof.computed_sizes() {
            // The test of a class takes pairs of states.
            work += statement.check_at(size, evaluator)?.kappa() + size.m.max(size.n).pow(2) / 4;
            if work > allowed {
                return Err(Outside::Start(start).into());
            }
        }
        Ok(())
    }

    /// The sizes below the start, and the count.
    fn arithmetic(&mut self, proof: &Proof, evaluator: &mut dyn FastEvaluator) -> Result<Count, Rejection> {
        let Proof { statement, hints } = proof;
        self.small_sizes(proof, evaluator)?;
        match self.counter(&hints.states)?.compare(&statement.target, proof.sizes())? {
            Count::Short(size) => {
                Err(Rejection::Fails { step: Step::Count, size, place: statement.place(size) })
            }
            Count::Undecided => Err(Outside::Step(Step::Count).into()),
            enough => Ok(enough),
        }
    }
}

impl Proof {
    /// The sizes that the inductions cover.
    pub fn sizes(&self) -> Sizes {
        Sizes {
            from: self.statement.from,
            start: self.hints.start,
            independent: self.statement.independent(),
        }
    }

    /// Decides every step afresh. If it passes, the statement is true.
    pub fn check(&self, evaluator: &mut dyn FastEvaluator) -> Result<(), Rejection> {
        let Limits { memory, stop } = evaluator.limits();
        Checker::new(&Setting::new(&self.statement)?, memory, &stop).check(self, evaluator).map(drop)
    }

    /// The size of the family's alphabet, if it is fixed.
    pub fn letters(&self) -> Option<usize> {
        self.statement.pattern.uniform().ok().map(|pattern| pattern.alphabet.len())
    }

    /// The sizes of the statement that are computed and not covered by the inductions.
    pub fn computed_sizes(&self) -> impl Iterator<Item = Size> {
        let statement = &self.statement;
        (statement.from..self.hints.start).flat_map(|size| statement.beside(size, statement.from..size))
    }

    /// Sizes from the start on at which this checked proof shows κ to be above the target. The list
    /// is empty only if it shows that at no size.
    pub fn sizes_above_target(&self, memory: Bytes, stop: &Stop) -> Result<Vec<Size>, Rejection> {
        let setting = Setting::new(&self.statement)?;
        let mut counter = Checker::new(&setting, memory, stop).counter(&self.hints.states)?;
        let mut above = Vec::new();
        counter.compare_listing(self.statement.target.term(), self.sizes(), &mut above)?;
        Ok(above)
    }

    /// A size of the statement at which `condition`, which is 1 or 0, holds; `None` if there is none.
    pub fn size_where(
        &self,
        condition: &Term,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<Option<Size>, Rejection> {
        let setting = Setting::new(&self.statement)?;
        // The set with no case has 0 states, which is too few exactly where the condition is 1.
        let mut zero = Checker::new(&setting, memory, stop).counter(&[])?;
        let sizes = Sizes { start: self.statement.from, ..self.sizes() };
        match zero.compare_listing(condition, sizes, &mut Vec::new())? {
            Count::Short(size) => Ok(Some(size)),
            Count::Exact | Count::AtLeast => Ok(None),
            Count::Undecided => Err(Outside::Step(Step::Count).into()),
        }
    }
}
