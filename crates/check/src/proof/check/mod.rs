//! The checker of proofs for every size. It decides each step, and searches for nothing.
//!
//! | File | Says |
//! |---|---|
//! | `setting` | Which steps a proof has |
//! | `operands`, `class`, `shape` | What the pattern's DFAs, their classes and their side conditions are, in WS1S |
//! | `construction`, `builder`, `symbolic` | What the DFA of each operation is, and that in WS1S |
//! | `covers`, `quotient` | That the DFA stays right if its states are reduced, and where a quotient starts or accepts |
//! | `induction`, `cases`, `order` | The two inductions over that DFA |
//! | `count`, `series`, `cone` | That the set R is as large as the target |

mod builder;
mod cases;
mod class;
mod cone;
mod construction;
mod count;
mod covers;
mod induction;
mod mona;
mod operands;
mod order;
mod quotient;
mod rejection;
mod series;
mod setting;
mod shape;
mod symbolic;

pub use class::Forbidden;
pub use construction::{Construction, Kind, Part, Set, Test};
pub use count::{Count, Counter, Sizes};
pub use induction::{Direction, ForeignWord, letters_of};
pub use operands::{Letter, Operands, point};
pub use quotient::Quotient;
pub use rejection::{Rejection, Role, Step, Unsupported};
pub use setting::Setting;
pub use symbolic::SymbolicDfa;

use super::StatedProof;
use super::case::Case;
use super::logic::{Decider, Sentence};
use crate::family::Size;
use crate::support::limits::{Limit, Limits};
use crate::witness::FastEvaluator;

/// The work allowed for the sizes below an unusually late start, counted in states.
const LATE_START_STATES: usize = 1 << 18;

/// Decides the steps of proofs in one setting.
pub struct Checker<'a> {
    pub setting: &'a Setting,
    decider: Decider<'a>,
    limits: Limits,
}

impl<'a> Checker<'a> {
    pub fn new(setting: &'a Setting, limits: Limits) -> Checker<'a> {
        Checker { setting, decider: Decider::new(&setting.logic, limits.clone()), limits }
    }

    /// Checks a whole proof, and says whether its count is exact. The setting must have been made from
    /// the proof's rewrites and statement, or a statement that differs only in its first size.
    pub fn check(
        &mut self,
        proof: &StatedProof,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Count, Rejection> {
        // A late start slows every step down, so it is refused before them if it is too late.
        let is_late = self.has_late_start(proof);
        if is_late {
            self.check_small_sizes(proof, evaluator)?;
        }
        for (step, sentence) in self.setting.steps(&proof.statement.problem, &proof.hints)? {
            if let Some(size) = self.counterexample(sentence, proof.inductive_sizes())? {
                return Err(Rejection::Fails { step, size, place: proof.statement.place(size) });
            }
        }
        if !is_late {
            self.check_small_sizes(proof, evaluator)?;
        }
        self.check_count(proof)
    }

    /// The least of `sizes` at which a sentence in m and n is false, or `None` if it holds at all of them.
    pub fn counterexample(&mut self, sentence: Sentence, sizes: Sizes) -> Result<Option<Size>, Limit> {
        // As a predicate the sentence is translated once, however many ranges of sizes it is asked for.
        let sentence = self.setting.logic.call("step", &[], |_| sentence);
        let found = self.decider.counterexample(sizes.sentence().implies(sentence))?;
        Ok(found.map(|[m, n]| Size { m, n }))
    }

    /// A counter of the states of `dfa` that meet one of the cases.
    pub fn counter(&mut self, dfa: SymbolicDfa, cases: &[Case]) -> Result<Counter, Limit> {
        let state = self.setting.logic.sets(dfa.width());
        let automaton = self.decider.automaton(&dfa.is_in(cases, &state), &state)?;
        Ok(Counter::new(&automaton, state.len(), self.limits.clone()))
    }

    /// Requires that the set R has at least as many states as the target says.
    fn check_count(&mut self, proof: &StatedProof) -> Result<Count, Rejection> {
        let StatedProof { statement, hints } = proof;
        let mut counter = self.counter(self.setting.result_dfa(hints), &hints.states)?;
        match counter.compare(&statement.target, proof.inductive_sizes())? {
            Count::Short(size) => {
                Err(Rejection::Fails { step: Step::Count, size, place: statement.place(size) })
            }
            Count::Undecided => Err(Unsupported::Step(Step::Count).into()),
            enough @ (Count::Exact | Count::AtLeast) => Ok(enough),
        }
    }

    /// Whether the inductions start later than the pattern can call for. The states that it names
    /// near 0 and those near m or n lie apart well before that, and the finder starts there.
    fn has_late_start(&self, proof: &StatedProof) -> bool {
        let places =
            self.setting.pattern.operands.iter().flat_map(|operand| operand.written.iter().flatten());
        let farthest = places.map(|place| place.offset.unsigned_abs() as usize).max().unwrap_or(0);
        proof.hints.start > 2 * farthest + 8
    }

    /// Computes the statement at each size below the start, with the checker of witnesses. The work
    /// may double with each size, so a late start gets only a little.
    fn check_small_sizes(
        &self,
        proof: &StatedProof,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<(), Rejection> {
        let (statement, start) = (&proof.statement, proof.hints.start);
        if start <= statement.from {
            return Ok(());
        }
        // If the statement is true, the largest of these sizes has at least so many states.
        let largest = match statement.target.value(&[('m', start - 1), ('n', start - 1)]) {
            Ok(states) => states,
            Err(error) if error.is_overflow() => return Err(Unsupported::Start(start).into()),
            // The loop below reports this fault.
            Err(_) => 0,
        };
        let allowed = if self.has_late_start(proof) { LATE_START_STATES } else { usize::MAX };
        if largest > allowed {
            return Err(Unsupported::Start(start).into());
        }
        self.limits.memory.check_fits("checking the sizes below the start", 8.0 * largest as f64)?;
        let mut work = 0;
        for size in proof.computed_sizes() {
            let witness = statement.check_at(size, evaluator)?;
            // The test of a class goes through pairs of states.
            work += witness.kappa() + size.m.max(size.n).pow(2) / 4;
            if work > allowed {
                return Err(Unsupported::Start(start).into());
            }
        }
        Ok(())
    }
}
