//! Evaluates expressions on DFAs. Once its buffers have grown, an evaluator allocates nothing.

use super::minimize::Minimizer;
use super::subsets::{self, Subsets};
use super::{Binary, Boolean, Dfa, Expression, Nfa, Operation, Side, Unary, construct};
use crate::support::limits::{Bytes, Limit, Stop};

pub struct Evaluator {
    memory: Bytes,
    stop: Stop,
    nfa: Nfa,
    subsets: Subsets,
    minimizer: Minimizer,
    spare: Vec<Dfa>,
    pairs: Vec<(u32, u32)>,
    /// One more than the number of each pair of states; all zero between calls.
    pair_numbers: Vec<u32>,
    work: u64,
}

impl Default for Evaluator {
    fn default() -> Self {
        Evaluator::new(Bytes::DEFAULT_LIMIT, Stop::default())
    }
}

/// The value of a subexpression: an operand as it was given, or a minimal DFA in a spare buffer.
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

impl Evaluator {
    pub fn new(memory: Bytes, stop: Stop) -> Evaluator {
        Evaluator {
            memory,
            stop,
            nfa: Nfa::default(),
            subsets: Subsets::default(),
            minimizer: Minimizer::default(),
            spare: Vec::new(),
            pairs: Vec::new(),
            pair_numbers: Vec::new(),
            work: 0,
        }
    }

    pub fn memory(&self) -> Bytes {
        self.memory
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// Refuses at once a result of `states` states, which could not be checked.
    pub fn admit_result(memory: Bytes, states: f64, letters: usize) -> Result<(), Limit> {
        memory.admit("checking a result of that size", states * subsets::bytes_per_state(letters, 1))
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

    /// The minimal DFA of the result, numbered breadth-first. It takes no short cut.
    pub fn result(&mut self, operation: &Operation, operands: &[Dfa]) -> Result<Dfa, Limit> {
        let dfa = self.build(operation.expression(), operands)?;
        self.minimize(&dfa)
    }

    /// κ of the result. Every state of the operands must be reachable.
    pub fn kappa(&mut self, operation: &Operation, operands: &[Dfa]) -> Result<usize, Limit> {
        self.kappa_above(0, operation, operands)
    }

    /// κ of the result if that exceeds `floor`, and otherwise some number that does not.
    /// Every state of the operands must be reachable.
    pub fn kappa_above(
        &mut self,
        floor: usize,
        operation: &Operation,
        operands: &[Dfa],
    ) -> Result<usize, Limit> {
        // The subsets of a reversed DFA whose states are all reachable are never equivalent.
        let reversal = matches!(operation.expression(), Expression::Unary(Unary::Reverse, _));
        if let Expression::Unary(Unary::Reverse, argument) = operation.expression()
            && let Expression::Operand(index) = **argument
        {
            construct::reverse(&operands[index], &mut self.nfa, self.memory)?;
            if let Some(count) = self.subsets.count(&self.nfa, self.memory, &self.stop) {
                return count.inspect(|n| self.work += 150 + 3 * (n * self.nfa.letters) as u64);
            }
        }
        let dfa = self.build(operation.expression(), operands)?;
        let kappa = if reversal || dfa.states() <= floor {
            Ok(dfa.states())
        } else {
            self.work += 30 * dfa.next.len() as u64;
            self.minimizer.classes(&dfa, &self.stop)
        };
        self.spare.push(dfa);
        kappa
    }

    fn value<'a>(&mut self, expression: &Expression, operands: &'a [Dfa]) -> Result<Value<'a>, Limit> {
        if let Expression::Operand(index) = *expression {
            return Ok(Value::Given(&operands[index]));
        }
        let dfa = self.build(expression, operands)?;
        self.reduce(dfa)
    }

    fn reduce(&mut self, dfa: Dfa) -> Result<Value<'static>, Limit> {
        let mut minimal = self.spare.pop().unwrap_or_default();
        self.minimizer.minimize(&dfa, &mut minimal, &self.stop)?;
        self.work += 30 * dfa.next.len() as u64;
        self.spare.push(dfa);
        Ok(Value::Built(minimal))
    }

    fn release(&mut self, value: Value) {
        if let Value::Built(dfa) = value {
            self.spare.push(dfa);
        }
    }

    /// A DFA of the expression, not minimised.
    fn build(&mut self, expression: &Expression, operands: &[Dfa]) -> Result<Dfa, Limit> {
        let mut out = self.spare.pop().unwrap_or_default();
        match expression {
            Expression::Operand(index) => out.clone_from(&operands[*index]),
            Expression::Unary(op, argument) => {
                let l = self.value(argument, operands)?;
                self.unary(*op, l.dfa(), &mut out)?;
                self.release(l);
            }
            Expression::Binary(op, left, right) => {
                let (k, l) = (self.value(left, operands)?, self.value(right, operands)?);
                self.binary(*op, k.dfa(), l.dfa(), &mut out)?;
                self.release(l);
                self.release(k);
            }
        }
        self.work += 200 + 6 * out.next.len() as u64;
        Ok(out)
    }

    fn unary(&mut self, op: Unary, l: &Dfa, out: &mut Dfa) -> Result<(), Limit> {
        let (nfa, memory) = (&mut self.nfa, self.memory);
        match op {
            Unary::Star => construct::star(l, nfa, memory)?,
            Unary::Reverse => construct::reverse(l, nfa, memory)?,
            Unary::Square => construct::product(l, l, nfa, memory)?,
            Unary::Closure(side) => construct::above(side, false, l, nfa, memory)?,
            Unary::Complement => {
                out.clone_from(l);
                out.finals.iter_mut().for_each(|f| *f = !*f);
                return Ok(());
            }
            Unary::MinimalGenerator(side) => return self.generator(side, l, out),
        }
        self.subsets.determinize(nfa, out, memory, &self.stop)
    }

    /// If one more letter never leads out of L, then a word that is strictly above a word of L is
    /// one letter above another. That set is far cheaper to build, so it is tried first.
    fn generator(&mut self, side: Side, l: &Dfa, out: &mut Dfa) -> Result<(), Limit> {
        let mut above = self.spare.pop().unwrap_or_default();
        construct::one_letter_above(side, l, &mut self.nfa, self.memory)?;
        self.subsets.determinize(&self.nfa, &mut above, self.memory, &self.stop)?;
        self.boolean(Boolean::Difference, &above, l, out)?;
        if out.finals().next().is_some() {
            construct::above(side, true, l, &mut self.nfa, self.memory)?;
            self.subsets.determinize(&self.nfa, &mut above, self.memory, &self.stop)?;
        }
        self.boolean(Boolean::Difference, l, &above, out)?;
        self.work += 20 * above.next.len() as u64;
        self.spare.push(above);
        Ok(())
    }

    fn binary(&mut self, op: Binary, k: &Dfa, l: &Dfa, out: &mut Dfa) -> Result<(), Limit> {
        match op {
            Binary::Boolean(rule) => return self.boolean(rule, k, l, out),
            Binary::Product => construct::product(k, l, &mut self.nfa, self.memory)?,
            Binary::Shuffle => construct::shuffle(k, l, &mut self.nfa, self.memory)?,
        }
        self.subsets.determinize(&self.nfa, out, self.memory, &self.stop)
    }

    /// The reachable pairs of states.
    fn boolean(&mut self, rule: Boolean, k: &Dfa, l: &Dfa, out: &mut Dfa) -> Result<(), Limit> {
        self.memory.admit("the pairs of states", 4.0 * k.states() as f64 * l.states() as f64)?;
        let Evaluator { pairs, pair_numbers, .. } = self;
        if pair_numbers.len() < k.states() * l.states() {
            *pair_numbers = vec![0; k.states() * l.states()];
        }
        let index = |(p, q): (u32, u32)| p as usize * l.states() + q as usize;
        out.reset(l.letters);
        pairs.clear();
        pairs.push((k.initial as u32, l.initial as u32));
        pair_numbers[index(pairs[0])] = 1;
        let mut outcome = Ok(());
        while let (Some(&(p, q)), Ok(())) = (pairs.get(out.finals.len()), &outcome) {
            let (p, q) = (p as usize, q as usize);
            out.finals.push(match rule {
                Boolean::Union => k.finals[p] || l.finals[q],
                Boolean::Intersection => k.finals[p] && l.finals[q],
                Boolean::Difference => k.finals[p] && !l.finals[q],
                Boolean::SymmetricDifference => k.finals[p] != l.finals[q],
            });
            for x in 0..l.letters {
                let pair = (k.next(p, x) as u32, l.next(q, x) as u32);
                let number = &mut pair_numbers[index(pair)];
                if *number == 0 {
                    pairs.push(pair);
                    *number = pairs.len() as u32;
                }
                out.next.push(*number - 1);
            }
            if out.finals.len().is_multiple_of(1 + 4096 / l.letters.max(1)) {
                outcome =
                    subsets::admit(pairs.len(), l.letters, 1, self.memory).and_then(|()| self.stop.check());
            }
        }
        pairs.iter().for_each(|&pair| pair_numbers[index(pair)] = 0);
        outcome
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::automata::Class;
    use crate::automata::testing::{self, random_dfa, random_operation, words};

    #[test]
    fn results_agree_with_the_definitions_on_words() {
        let mut rng = testing::rng(1);
        let mut evaluator = Evaluator::default();
        for round in 0..1500 {
            let class = Class::Ideal(testing::SIDES[round % 4]);
            let operation = random_operation(&mut rng, [class; 2], 1 + round % 3);
            let letters = rng.random_range(1..=2);
            let operands: Vec<Dfa> = (0..operation.arity())
                .map(|_| {
                    let states = rng.random_range(1..=3);
                    random_dfa(&mut rng, states, letters).canonical()
                })
                .collect();
            let result = evaluator.result(&operation, &operands).unwrap();
            let defined = testing::language(operation.expression(), &operands, 5);
            for word in words(letters, 5) {
                let found = testing::accepts(&result, &word);
                assert_eq!(found, defined.contains(&word), "{operation} {operands:?} {word:?}");
            }
            assert_eq!(evaluator.kappa(&operation, &operands), Ok(result.states()), "{operation}");
        }
    }

    #[test]
    fn minimisation_agrees_with_comparing_states_on_words() {
        let mut rng = testing::rng(2);
        for round in 0..2000 {
            let dfa = random_dfa(&mut rng, 1 + round % 9, 1 + round % 2);
            let classes = Evaluator::default().equivalence(&dfa).unwrap();
            let short = words(dfa.letters(), dfa.states() - 1);
            let accepted = |q| -> Vec<bool> {
                short.iter().map(|w| dfa.is_final(w.iter().fold(q, |q, &x| dfa.next(q, x)))).collect()
            };
            let languages: Vec<_> = (0..dfa.states()).map(accepted).collect();
            for (p, q) in (0..dfa.states()).flat_map(|p| (0..p).map(move |q| (p, q))) {
                assert_eq!(classes[p] == classes[q], languages[p] == languages[q], "{dfa:?}");
            }
        }
    }

    /// Reversing twice gives the language back, whichever representation the sizes call for.
    #[test]
    fn every_set_representation_reverses_correctly() {
        let twice = Operation::parse("reverse(reverse(L))", [Class::Regular; 2]).unwrap();
        let once = Operation::parse("reverse", [Class::Regular; 2]).unwrap();
        let mut evaluator = Evaluator::default();
        for (n, letters) in
            [(7, 2), (21, 2), (25, 2), (31, 3), (64, 2), (65, 2), (200, 2), (13, 40), (61, 40)]
        {
            let step = |q: usize, x: usize| if x.is_multiple_of(2) { (q + 1).min(n - 1) } else { q };
            let dfa = [Dfa::from_fn(n, letters, step, |q| q == n - 1)];
            assert_eq!(evaluator.result(&twice, &dfa).unwrap(), dfa[0]);
            assert_eq!(evaluator.kappa(&once, &dfa), Ok(n));
        }
    }

    #[test]
    fn an_exploding_result_is_refused_at_the_memory_limit() {
        let n = 40;
        let step = |q: usize, x| if q == 0 && x == 1 { n - 1 } else { (q + 1).min(n - 1) };
        let a_then_any = [Dfa::from_fn(n, 2, step, |q| q == n - 2)];
        let closure = Operation::parse("left-closure", [Class::Ideal(Side::Left); 2]).unwrap();
        let refused = Evaluator::new(Bytes(1e7), Stop::default()).kappa(&closure, &a_then_any);
        assert!(matches!(refused, Err(Limit::Memory { .. })), "{refused:?}");
    }
}
