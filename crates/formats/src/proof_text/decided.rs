//! What the text says beyond the hints, so that it is easier to follow: simpler cases, and that an
//! operand is a chain. The checker decides each such statement for all sizes before it is printed.

use crate::notation::Place;
use crate::proof::case::{Atom, Case, Sign};
use crate::proof::check::{Checker, Letter, Setting, Sizes, SymbolicDfa, point};
use crate::proof::hints::Hints;
use crate::proof::logic::{Point, Sentence, Var, equal};
use crate::support::limits::Limit;

pub struct Decisions<'a, 'b> {
    pub setting: &'a Setting,
    pub checker: &'b mut Checker<'a>,
    pub sizes: Sizes,
}

impl Decisions<'_, '_> {
    pub fn holds(&mut self, sentence: Sentence) -> Result<bool, Limit> {
        Ok(self.checker.counterexample(sentence, self.sizes)?.is_none())
    }

    /// A letter x such that the operand `l` is minimal in one line: x leads from the initial state 0
    /// through all states in their order, and the last is the only final one.
    pub fn chain_letter(&mut self, l: usize) -> Result<Option<usize>, Limit> {
        let (family, logic) = (self.setting.family(), &self.setting.logic);
        let last = point(Place { variable: Some(self.setting.pattern.operands[l].size), offset: -1 });
        let has_ends = logic.every(|q| {
            let ends = family.is_initial(l, q).iff(equal(q, Point(None, 0)))
                & family.is_final(l, q).iff(equal(q, last));
            family.is_state(l, q).implies(ends)
        });
        if !self.holds(has_ends)? {
            return Ok(None);
        }
        for number in
            (0..self.setting.pattern.alphabet.len()).filter(|&x| self.setting.pattern.stem(x).is_none())
        {
            let steps_on = |p: Var| {
                logic.at(Point::from(p).plus(1), |q| family.edge(l, Letter { number, index: None }, p, q))
            };
            if self.holds(logic.every(|p| (family.is_state(l, p) & !equal(p, last)).implies(steps_on(p))))? {
                return Ok(Some(number));
            }
        }
        Ok(None)
    }

    /// The hints with simpler cases for R and for the induction over it. Each has the same states as before.
    pub fn simplified(&mut self, hints: &Hints) -> Result<Hints, Limit> {
        let (dfa, mut simpler) = (self.setting.result_dfa(hints), hints.clone());
        for case in simpler.states.iter_mut().chain(simpler.reached.table.iter_mut().map(|row| &mut row.when))
        {
            self.simplify(dfa, case)?;
        }
        Ok(simpler)
    }

    /// Leaves out each atom that the others imply, and says of a set that it is empty where that is meant.
    fn simplify(&mut self, dfa: SymbolicDfa, case: &mut Case) -> Result<(), Limit> {
        for place in (0..case.0.len()).rev() {
            let mut candidates = vec![case.clone()];
            candidates[0].0.remove(place);
            if let Atom::Include(set, Sign::AtMost | Sign::Equal, ranges) = &case.0[place]
                && !ranges.is_empty()
            {
                candidates.push(case.clone());
                candidates[1].0[place] = Atom::Include(*set, Sign::Equal, Vec::new());
            }
            for candidate in candidates {
                let agree = |state: &[Var]| dfa.meets(case, state).iff(dfa.meets(&candidate, state));
                let is_same = self
                    .setting
                    .logic
                    .all_sets(dfa.width(), |state| dfa.is_state(state).implies(agree(state)));
                if self.holds(is_same)? {
                    *case = candidate;
                    break;
                }
            }
        }
        Ok(())
    }
}
