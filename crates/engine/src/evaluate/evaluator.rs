//! Evaluates expressions on DFAs. Once its buffers have grown, the usual operations allocate nothing.

use super::minimize::Minimizer;
use super::pairs::Pairs;
use super::semigroup::Semigroups;
use super::subsets::{self, Subsets};
use super::{Nfa, compose, construct, simulation};
use crate::automata::{Class, Dfa, Expression, Measure, Operation, Unary, Violation};
use crate::problem::{Also, Problem};
use crate::support::limits::{Bytes, Limit, Limits, Stop};
use crate::witness::FastEvaluator;

/// After a simulation has paid, so many constructions compute theirs at once.
const EAGER_RUN: usize = 32;

pub struct Evaluator {
    pub(super) memory: Bytes,
    pub(super) stop: Stop,
    pub(super) nfa: Nfa,
    pub(super) pairs: Pairs,
    pub(super) spare: Vec<Dfa>,
    subsets: Subsets,
    minimizer: Minimizer,
    semigroups: Semigroups,
    /// The constructions left that compute their simulation at once.
    eager: usize,
    pub(super) work: u64,
}

impl Default for Evaluator {
    fn default() -> Self {
        Evaluator::new(Bytes::DEFAULT_LIMIT, Stop::default())
    }
}

/// The value of a subexpression: an operand as it was given, or a minimal DFA in a spare buffer.
/// Either way all its states are reachable.
enum Value<'a> {
    Given(&'a Dfa),
    Built(Dfa),
}

impl Value<'_> {
    fn dfa(&self) -> &Dfa {
        match self {
            Value::Given(dfa) => dfa,
            Value::Built(dfa) => dfa,
        }
    }
}

/// Operands whose states are all reachable, and whether each language has an alphabet of its own.
#[derive(Clone, Copy)]
struct Input<'a> {
    operands: &'a [Dfa],
    unrestricted: bool,
}

impl Evaluator {
    pub fn within(limits: &Limits) -> Evaluator {
        Evaluator::new(limits.memory, limits.stop.clone())
    }

    pub fn new(memory: Bytes, stop: Stop) -> Evaluator {
        Evaluator {
            memory,
            stop,
            nfa: Nfa::default(),
            pairs: Pairs::default(),
            spare: Vec::new(),
            subsets: Subsets::default(),
            minimizer: Minimizer::default(),
            semigroups: Semigroups::default(),
            eager: 0,
            work: 0,
        }
    }

    pub fn memory(&self) -> Bytes {
        self.memory
    }

    /// Returns the limit that it had before.
    pub fn set_memory(&mut self, memory: Bytes) -> Bytes {
        std::mem::replace(&mut self.memory, memory)
    }

    pub fn add_work(&mut self, nanoseconds: u64) {
        self.work += nanoseconds;
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// Refuses at once a result of `states` states, which could not be checked.
    pub fn check_result_fits(memory: Bytes, states: f64, letters: usize) -> Result<(), Limit> {
        memory.check_fits("checking a result of that size", states * subsets::bytes_per_state(letters, 1))
    }

    /// A rough, repeatable count of the nanoseconds spent since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// The minimal DFA of the language, numbered breadth-first.
    pub fn minimize(&mut self, dfa: &Dfa) -> Result<Dfa, Limit> {
        let mut minimal = Dfa::default();
        self.minimizer.minimize(dfa, &mut minimal, &self.stop)?;
        Ok(minimal.canonical())
    }

    /// For each state, a number that it shares exactly with the equivalent states.
    pub fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit> {
        self.minimizer.classes(dfa, &self.stop)?;
        Ok((0..dfa.states()).map(|q| self.minimizer.class_of(q)).collect())
    }

    /// The minimal DFA of the result, numbered breadth-first, and the letters that it is over.
    /// Every state of the operands must be reachable, here and below.
    pub fn result_over(
        &mut self,
        operation: &Operation,
        operands: &[Dfa],
    ) -> Result<(Dfa, Vec<usize>), Limit> {
        let input = Input { operands, unrestricted: operation.is_unrestricted() };
        let built = self.build(operation.expression(), input)?;
        let minimal = self.minimize(&built)?;
        self.recycle(built);
        if !input.unrestricted {
            let letters = (0..minimal.letters).collect();
            return Ok((minimal, letters));
        }
        // No accepted word has another letter, so the states that are left stay inequivalent.
        let letters = minimal.occurring();
        self.work += 1000 + 60 * minimal.next.len() as u64;
        Ok((minimal.with_letters(&letters).canonical(), letters))
    }

    /// The minimal DFA of the result, numbered breadth-first.
    pub fn result(&mut self, operation: &Operation, operands: &[Dfa]) -> Result<Dfa, Limit> {
        Ok(self.result_over(operation, operands)?.0)
    }

    /// κ of the result.
    pub fn kappa(&mut self, operation: &Operation, operands: &[Dfa]) -> Result<usize, Limit> {
        self.measure_above(0, Measure::Kappa, operation, operands)
    }

    /// The number of maps by which non-empty words act on `dfa`.
    pub fn semigroup(&mut self, dfa: &Dfa) -> Result<usize, Limit> {
        let size = self.semigroups.size(dfa, self.memory, &self.stop)?;
        let each = if dfa.states() > 8 { 5 * dfa.states() } else { 3 };
        self.work += (200 + size * self.semigroups.generators.len() * each) as u64;
        Ok(size)
    }

    /// The letters of `dfa` whose maps the earlier letters do not generate.
    pub fn generators(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit> {
        self.semigroup(dfa).map(|_| self.semigroups.generators.clone())
    }

    /// The measure of the result if that exceeds `floor`, and otherwise some number that does not.
    pub fn measure_above(
        &mut self,
        floor: usize,
        measure: Measure,
        operation: &Operation,
        operands: &[Dfa],
    ) -> Result<usize, Limit> {
        let value = self.measure_with_buffers(floor, measure, operation, operands);
        // The buffers are now as large as the limit allows, and other evaluators need that memory.
        if let Err(Limit::Memory { .. }) = value {
            *self = Evaluator { work: self.work, ..Evaluator::new(self.memory, self.stop.clone()) };
        }
        value
    }

    fn measure_with_buffers(
        &mut self,
        floor: usize,
        measure: Measure,
        operation: &Operation,
        operands: &[Dfa],
    ) -> Result<usize, Limit> {
        let input = Input { operands, unrestricted: false };
        match measure {
            Measure::Kappa if operation.is_unrestricted() => Ok(self.result(operation, operands)?.states()),
            Measure::Kappa => self.kappa_above(floor, operation.expression(), input),
            Measure::Semigroup if operation.is_unrestricted() => {
                self.result(operation, operands).and_then(|result| self.semigroup(&result))
            }
            Measure::Semigroup => {
                let built = self.build(operation.expression(), input)?;
                let minimal = self.reduce(built)?;
                let size = self.semigroup(&minimal);
                self.recycle(minimal);
                size
            }
        }
    }

    /// As [`Evaluator::measure_above`], for a further bound on a problem's `operands`.
    pub fn also_above(&mut self, floor: usize, also: &Also, operands: &[Dfa]) -> Result<usize, Limit> {
        self.measure_above(floor, also.measure, &also.operation, &operands[also.operands.clone()])
    }

    /// The problem's measure of the result, if it is at least `least` and every further bound is reached.
    pub fn value_reaching(
        &mut self,
        least: usize,
        problem: &Problem,
        operands: &[Dfa],
    ) -> Result<Option<usize>, Limit> {
        let floor = least.saturating_sub(1);
        let value = self.measure_above(floor, problem.measure(), problem.operation(), operands)?;
        if value < least {
            return Ok(None);
        }
        for also in problem.also() {
            if self.also_above(also.target.saturating_sub(1), also, operands)? < also.target {
                return Ok(None);
            }
        }
        Ok(Some(value))
    }

    fn kappa_above(&mut self, floor: usize, expression: &Expression, input: Input) -> Result<usize, Limit> {
        // The subsets of a reversed DFA whose states are all reachable are never equivalent.
        let reversal = matches!(expression, Expression::Unary(Unary::Reverse, _));
        if let Expression::Unary(Unary::Reverse, argument) = expression
            && let Expression::Operand(index) = **argument
        {
            construct::reverse(&input.operands[index], &mut self.nfa, self.memory)?;
            if let Some(count) = self.subsets.count(&self.nfa, self.memory, &self.stop) {
                return count.inspect(|n| self.work += 150 + 3 * (n * self.nfa.letters) as u64);
            }
        }
        let nested = self.build_nested(expression, input)?;
        let is_minimal = reversal && nested.is_none();
        let dfa = nested.map_or_else(|| self.build_outermost(expression, input), Ok)?;
        let kappa = if is_minimal || dfa.states() <= floor {
            Ok(dfa.states())
        } else {
            self.work += 30 * dfa.next.len() as u64;
            self.minimizer.classes(&dfa, &self.stop)
        };
        self.spare.push(dfa);
        kappa
    }

    fn value<'a>(&mut self, expression: &Expression, input: Input<'a>) -> Result<Value<'a>, Limit> {
        match *expression {
            Expression::Operand(index) if input.operands[index].foreign() == 0 => {
                Ok(Value::Given(&input.operands[index]))
            }
            _ => self.build(expression, input).and_then(|dfa| self.reduce(dfa)).map(Value::Built),
        }
    }

    /// Trades a DFA for its minimal one.
    pub(super) fn reduce(&mut self, dfa: Dfa) -> Result<Dfa, Limit> {
        let mut minimal = self.spare.pop().unwrap_or_default();
        self.minimizer.minimize(&dfa, &mut minimal, &self.stop)?;
        self.work += 30 * dfa.next.len() as u64;
        self.recycle(dfa);
        Ok(minimal)
    }

    /// Keeps a few buffers. Some constructions bring their own, so the pile must not grow.
    fn recycle(&mut self, dfa: Dfa) {
        self.spare.truncate(15);
        self.spare.push(dfa);
    }

    fn release(&mut self, value: Value) {
        if let Value::Built(dfa) = value {
            self.recycle(dfa);
        }
    }

    /// A DFA of the expression whose states are all reachable, not minimised.
    fn build(&mut self, expression: &Expression, input: Input) -> Result<Dfa, Limit> {
        self.build_nested(expression, input)?.map_or_else(|| self.build_outermost(expression, input), Ok)
    }

    /// The same from one NFA for the whole expression, where that is quicker.
    fn build_nested(&mut self, expression: &Expression, input: Input) -> Result<Option<Dfa>, Limit> {
        let has_one_alphabet = !input.unrestricted && input.operands.iter().all(|dfa| dfa.foreign() == 0);
        if !has_one_alphabet || !compose::nested(expression, input.operands, &mut self.nfa, self.memory)? {
            return Ok(None);
        }
        let mut out = self.spare.pop().unwrap_or_default();
        self.determinize(&mut out)?;
        self.work += 400 + 10 * out.next.len() as u64;
        Ok(Some(out))
    }

    /// The same from the minimal DFAs of the outermost operator's arguments.
    fn build_outermost(&mut self, expression: &Expression, input: Input) -> Result<Dfa, Limit> {
        let mut out = self.spare.pop().unwrap_or_default();
        match expression {
            Expression::Operand(index) => match &input.operands[*index] {
                operand if operand.foreign() == 0 => out.clone_from(operand),
                operand => out = operand.confined(|x| operand.has_letter(x)).canonical(),
            },
            Expression::Constant(constant) => out = construct::constant(*constant, input.operands[0].letters),
            Expression::Unary(op, argument) => {
                let l = self.value(argument, input)?;
                self.unary(*op, l.dfa(), &mut out)?;
                // A complement or a closure is taken over the alphabet of its argument.
                if input.unrestricted {
                    let own = l.dfa().occurring();
                    out = out.confined(|x| own.contains(&x)).canonical();
                }
                self.release(l);
            }
            Expression::Binary(op, left, right) => {
                let (k, l) = (self.value(left, input)?, self.value(right, input)?);
                self.binary(*op, k.dfa(), l.dfa(), &mut out)?;
                self.release(l);
                self.release(k);
            }
        }
        self.work += 200 + 6 * out.next.len() as u64;
        Ok(out)
    }

    /// The subset automaton of the NFA in the buffer, with no two sets merged.
    pub(super) fn all_subsets(&mut self, out: &mut Dfa) -> Result<(), Limit> {
        self.subsets.determinize(&self.nfa, usize::MAX, out, self.memory, &self.stop).map(drop)
    }

    /// A DFA for the NFA in the buffer. Once the subsets have cost about as much as the NFA's
    /// simulation would, that is computed and they start again.
    pub(super) fn determinize(&mut self, out: &mut Dfa) -> Result<(), Limit> {
        let worth = 256 + 2 * self.nfa.states.pow(2);
        let affordable = self.memory.0 / subsets::bytes_per_state(self.nfa.letters, self.nfa.words) / 2.0;
        let worth = worth.min(affordable as usize);
        if self.eager == 0 && self.subsets.determinize(&self.nfa, worth, out, self.memory, &self.stop)? {
            return Ok(());
        }
        self.memory.check_fits("the simulation", (16 * self.nfa.states * self.nfa.words) as f64)?;
        simulation::saturate(&mut self.nfa, &self.stop)?;
        self.work += (10 * worth * self.nfa.letters) as u64;
        self.all_subsets(out)?;
        self.eager = match self.eager {
            0 if out.states() < worth => EAGER_RUN,
            left => left.saturating_sub(1),
        };
        Ok(())
    }
}

impl FastEvaluator for Evaluator {
    fn limits(&self) -> Limits {
        Limits { memory: self.memory, stop: self.stop.clone() }
    }

    fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit> {
        Evaluator::equivalence(self, dfa)
    }

    fn violation(&mut self, class: Class, dfa: &Dfa) -> Result<Option<Violation>, Limit> {
        super::violation(class, dfa, self)
    }

    fn measure(&mut self, measure: Measure, operation: &Operation, operands: &[Dfa]) -> Result<usize, Limit> {
        let result = self.result(operation, operands)?;
        match measure {
            Measure::Kappa => Ok(result.states()),
            Measure::Semigroup => self.semigroup(&result),
        }
    }
}
