//! Chooses the evaluator for each step of a check: the plain one, unless the step is too large for it.

use super::plain::{MAX_ENTRIES, Plain, TooLarge};
use crate::automata::{Class, Dfa, Measure, Operation, Violation};
use crate::support::limits::{Limit, Limits};

/// What one entry of the plain evaluator's tables may take, with the hash table around it.
const BYTES_PER_ENTRY: f64 = 32.0;
/// Tables this small take no time, so a stored witness is still read under `--timeout 0`.
const ENTRIES_WHEN_STOPPED: usize = 1 << 16;

/// The optimised evaluator of the engines. The checker is handed it as a parameter, and trusts it
/// only for a step that is too large for the plain evaluator.
pub trait FastEvaluator {
    /// The limits of the whole check.
    fn limits(&self) -> Limits;

    /// For each state, a number below the count of states that it shares exactly with the equivalent states.
    fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit>;

    /// Why the language of the minimal DFA `dfa` is outside `class`, if it is.
    fn violation(&mut self, class: Class, dfa: &Dfa) -> Result<Option<Violation>, Limit>;

    /// The size of the result of `operation`. Every state of the operands must be reachable.
    fn measure(&mut self, measure: Measure, operation: &Operation, operands: &[Dfa]) -> Result<usize, Limit>;
}

pub(super) struct Evaluators<'a> {
    fast: &'a mut dyn FastEvaluator,
    /// The most entries for one step of the plain evaluator.
    max_entries: usize,
    /// Whether some step was left to the fast evaluator.
    pub trusts_fast: bool,
}

impl<'a> Evaluators<'a> {
    pub fn new(fast: &'a mut dyn FastEvaluator) -> Evaluators<'a> {
        Evaluators { fast, max_entries: MAX_ENTRIES, trusts_fast: false }
    }

    /// Leaves every step to the fast evaluator.
    pub fn only_fast(fast: &'a mut dyn FastEvaluator) -> Evaluators<'a> {
        Evaluators { fast, max_entries: 0, trusts_fast: true }
    }

    /// A plain evaluation is short, so the clock is read only before it.
    fn plain(&self, letters: usize) -> Plain {
        let Limits { memory, stop } = self.fast.limits();
        let in_time = if stop.check().is_ok() { usize::MAX } else { ENTRIES_WHEN_STOPPED };
        Plain::new(letters, self.max_entries.min(in_time).min((memory.0 / BYTES_PER_ENTRY) as usize))
    }

    /// Fails once the time is up, so that the clock never decides which evaluator is trusted.
    fn fall_back(&mut self) -> Result<&mut dyn FastEvaluator, Limit> {
        self.fast.limits().stop.check()?;
        self.trusts_fast = true;
        Ok(self.fast)
    }

    pub fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit> {
        match self.plain(dfa.letters()).equivalence(dfa) {
            Ok(classes) => Ok(classes),
            Err(TooLarge) => self.fall_back()?.equivalence(dfa),
        }
    }

    /// Why the language of the minimal DFA `dfa` is outside `class`, if it is, in the names of `alphabet`.
    pub fn why_outside(
        &mut self,
        class: Class,
        dfa: &Dfa,
        alphabet: &[String],
    ) -> Result<Option<String>, Limit> {
        let explain = |violation: Violation| violation.explain(alphabet);
        match self.plain(dfa.letters()).is_in(class, dfa) {
            Ok(true) => Ok(None),
            // The verdict stands either way. The fast evaluator only supplies the words that show it.
            Ok(false) => {
                let shown = self.fast.violation(class, dfa).ok().flatten().map(explain);
                Ok(Some(shown.unwrap_or_else(|| "it does not meet the definition".to_owned())))
            }
            Err(TooLarge) => Ok(self.fall_back()?.violation(class, dfa)?.map(explain)),
        }
    }

    pub fn measure(
        &mut self,
        measure: Measure,
        operation: &Operation,
        operands: &[Dfa],
    ) -> Result<usize, Limit> {
        match self.plain(operands[0].letters()).measure(measure, operation, operands) {
            Ok(size) => Ok(size),
            Err(TooLarge) => self.fall_back()?.measure(measure, operation, operands),
        }
    }
}
