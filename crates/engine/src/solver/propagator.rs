//! Unit propagation with two watched literals, for looking ahead without a solver.

use super::{Cnf, Lit};

pub struct Propagator<'a> {
    cnf: &'a Cnf,
    /// The two watched literals of each clause.
    watched: Vec<[Lit; 2]>,
    /// For each literal, the clauses that watch it.
    watchers: Vec<Vec<u32>>,
    /// For each literal, whether it is true.
    holds: Vec<bool>,
    trail: Vec<Lit>,
    /// The clause behind each literal on the trail that was not assumed.
    reasons: Vec<usize>,
}

impl<'a> Propagator<'a> {
    /// Propagates the unit clauses. If that alone refutes `cnf`, the error lists the clauses that
    /// became unit, in order, and then the one that became false. No clause may repeat a literal.
    pub fn new(cnf: &'a Cnf) -> Result<Self, Vec<usize>> {
        let mut propagator = Propagator {
            cnf,
            watched: vec![[Lit::TRUE; 2]; cnf.len()],
            watchers: vec![Vec::new(); 2 * cnf.variables()],
            holds: vec![false; 2 * cnf.variables()],
            trail: Vec::new(),
            reasons: Vec::new(),
        };
        let mut outcome = Ok(());
        for (index, clause) in cnf.clauses().enumerate() {
            match *clause {
                [] => return Err(vec![index]),
                [unit] => outcome = outcome.and_then(|()| propagator.imply(unit, index)),
                [a, b, ..] => {
                    propagator.watched[index] = [a, b];
                    [a, b].iter().for_each(|lit| propagator.watchers[lit.code()].push(index as u32));
                }
            }
        }
        match outcome.and_then(|()| propagator.propagate(0)) {
            Ok(()) => Ok(propagator),
            Err(conflict) => Err(propagator.reasons.into_iter().chain([conflict]).collect()),
        }
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds[lit.code()] && !self.holds[(!lit).code()]
    }

    /// The number of true literals, which [`Propagator::undo`] can return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|lit| self.holds[lit.code()] = false);
        self.reasons.truncate(mark);
    }

    /// Makes `lit` true and propagates. On a conflict nothing changes and the answer is false.
    pub fn assume(&mut self, lit: Lit) -> bool {
        let mark = self.mark();
        let consistent = self.imply(lit, usize::MAX).and_then(|()| self.propagate(mark)).is_ok();
        if !consistent {
            self.undo(mark);
        }
        consistent
    }

    fn imply(&mut self, lit: Lit, reason: usize) -> Result<(), usize> {
        if self.holds[(!lit).code()] {
            return Err(reason);
        }
        if !std::mem::replace(&mut self.holds[lit.code()], true) {
            self.trail.push(lit);
            self.reasons.push(reason);
        }
        Ok(())
    }

    fn propagate(&mut self, mut head: usize) -> Result<(), usize> {
        let mut outcome = Ok(());
        while let (Some(&lit), Ok(())) = (self.trail.get(head), outcome) {
            head += 1;
            let mut watchers = std::mem::take(&mut self.watchers[(!lit).code()]);
            watchers.retain(|&index| {
                let index = index as usize;
                let [a, b] = self.watched[index];
                let other = if a == !lit { b } else { a };
                if outcome.is_err() || self.holds[other.code()] {
                    return true;
                }
                let spare = self.cnf.clause(index).iter().find(|&&l| l != other && !self.holds[(!l).code()]);
                match spare {
                    Some(&spare) => {
                        self.watched[index] = [other, spare];
                        self.watchers[spare.code()].push(index as u32);
                    }
                    None => outcome = self.imply(other, index),
                }
                spare.is_none()
            });
            self.watchers[(!lit).code()] = watchers;
        }
        outcome
    }
}
