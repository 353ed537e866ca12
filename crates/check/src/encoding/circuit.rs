//! Clauses written as the logic they stand for. Gates get the Tseitin encoding, in both directions.
//! Constants fold away, and equal gates are shared.

use rustc_hash::FxHashMap;

use crate::sat::{Cnf, Lit};
use crate::support::limits::{Limit, Limits, Stop};

/// What one clause costs in all: here, in the table of gates, and in a solver.
pub const BYTES_PER_CLAUSE: f64 = 150.0;

/// Fails if so many clauses do not fit in memory, or if it is time to stop.
pub fn check_size(clauses: usize, limits: &Limits) -> Result<(), Limit> {
    limits.memory.check_fits("the formula", clauses as f64 * BYTES_PER_CLAUSE)?;
    limits.stop.check()
}

pub struct Circuit {
    pub cnf: Cnf,
    gates: FxHashMap<Box<[Lit]>, Lit>,
    /// For each literal, whether a unit clause has made it true.
    asserted: Vec<bool>,
    buffer: Vec<Lit>,
    limits: Limits,
}

impl Circuit {
    pub fn new(limits: Limits) -> Circuit {
        let asserted = vec![true, false];
        Circuit { cnf: Cnf::default(), gates: FxHashMap::default(), asserted, buffer: Vec::new(), limits }
    }

    /// Long loops call this, so that building a formula can be stopped like solving one.
    pub fn check(&self) -> Result<(), Limit> {
        check_size(self.cnf.len(), &self.limits)
    }

    pub fn stop(&self) -> &Stop {
        &self.limits.stop
    }

    pub fn variable(&mut self) -> Lit {
        self.asserted.extend([false; 2]);
        self.cnf.variable()
    }

    pub fn variables(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.variable()).collect()
    }

    /// The constant if there is one, and otherwise a new variable.
    pub fn unless_known(&mut self, known: Option<bool>) -> Lit {
        known.map_or_else(|| self.variable(), Lit::from)
    }

    /// Leaves the disjunction in the buffer without false or repeated literals, unless it is true.
    fn simplify(&mut self, literals: impl IntoIterator<Item = Lit>) -> bool {
        self.buffer.clear();
        for lit in literals {
            if self.asserted[lit.code()] {
                return false;
            }
            if !self.asserted[(!lit).code()] {
                self.buffer.push(lit);
            }
        }
        self.buffer.sort_unstable();
        self.buffer.dedup();
        !self.buffer.windows(2).any(|pair| pair[0] == !pair[1])
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        if !self.simplify(literals) {
            return;
        }
        match self.buffer[..] {
            [] => self.buffer.push(Lit::FALSE),
            [unit] => self.asserted[unit.code()] = true,
            _ => {}
        }
        self.cnf.push(&self.buffer);
    }

    /// If all of `premises` hold, one of `conclusions` does.
    pub fn implies(
        &mut self,
        premises: impl IntoIterator<Item = Lit>,
        conclusions: impl IntoIterator<Item = Lit>,
    ) {
        self.clause(premises.into_iter().map(|lit| !lit).chain(conclusions));
    }

    /// A literal that is true exactly when one of `inputs` is.
    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        if !self.simplify(inputs) {
            return Lit::TRUE;
        }
        match self.buffer[..] {
            [] => return Lit::FALSE,
            [only] => return only,
            _ => {}
        }
        if let Some(&gate) = self.gates.get(&self.buffer[..]) {
            return gate;
        }
        let gate = self.variable();
        self.gates.insert(self.buffer[..].into(), gate);
        self.buffer.iter().for_each(|&input| self.cnf.push(&[!input, gate]));
        self.buffer.push(!gate);
        self.cnf.push(&self.buffer);
        gate
    }

    /// Each gate's literal, with the inputs of which it is the disjunction.
    pub fn gates(&self) -> impl Iterator<Item = (Lit, &[Lit])> {
        self.gates.iter().map(|(inputs, &gate)| (gate, &inputs[..]))
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.or(inputs.into_iter().map(|lit| !lit))
    }

    /// True exactly when both literals of some pair are.
    pub fn any_both(&mut self, pairs: impl IntoIterator<Item = (Lit, Lit)>) -> Lit {
        let both: Vec<Lit> = pairs.into_iter().map(|(a, b)| self.and([a, b])).collect();
        self.or(both)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.any_both([(a, !b), (!a, b)])
    }

    pub fn exactly_one(&mut self, literals: &[Lit]) {
        self.clause(literals.iter().copied());
        for (i, &a) in literals.iter().enumerate() {
            literals[..i].iter().for_each(|&b| self.clause([!a, !b]));
        }
    }

    /// If `guard` holds, the binary number `a` (highest bit first) is less than `b`.
    pub fn less_if(&mut self, mut guard: Lit, a: &[Lit], b: &[Lit]) {
        for (&a, &b) in a.iter().zip(b) {
            let undecided = self.variable();
            self.implies([guard, a], [b]);
            self.implies([guard, a], [undecided]);
            self.implies([guard, !b], [undecided]);
            guard = undecided;
        }
        self.clause([!guard]);
    }
}

/// A sequential counter. It counts true literals in unary up to a cap, and can take more at any time.
pub struct UnaryCounter {
    /// Entry j says that more than j are true.
    more_than: Vec<Lit>,
    cap: usize,
}

impl UnaryCounter {
    pub fn new(cap: usize) -> UnaryCounter {
        UnaryCounter { more_than: Vec::new(), cap }
    }

    pub fn add(&mut self, circuit: &mut Circuit, lit: Lit) {
        if self.more_than.len() < self.cap {
            self.more_than.push(Lit::FALSE);
        }
        for j in (0..self.more_than.len()).rev() {
            let carried = circuit.and([lit, self.at_least(j)]);
            self.more_than[j] = circuit.or([self.more_than[j], carried]);
        }
    }

    /// # Panics
    /// If `count` is over the cap.
    pub fn at_least(&self, count: usize) -> Lit {
        assert!(count <= self.cap);
        count.checked_sub(1).map_or(Lit::TRUE, |j| self.more_than.get(j).copied().unwrap_or(Lit::FALSE))
    }
}
