//! The operands and the construction of which an argument speaks.

use super::argument::{Argument, Atom, Clause, Merge, Sort};
use super::operand::{Shape, Size};
use super::rejection::Rejection;
use crate::automata::Expression;
use crate::problem::Problem;
use crate::proof::case::Slot;
use crate::proof::check::{Construction, Kind};
use crate::rewrite::{Rewrite, replay};

#[derive(Clone, Debug)]
pub struct Setting {
    pub shapes: Vec<Shape>,
    /// It has the same value as the problem's own.
    pub expression: Expression,
    pub construction: Construction,
}

impl Setting {
    /// `sizes` has a range for each operand of `problem`, whose own sizes mean nothing.
    pub fn new(problem: &Problem, sizes: &[Size], rewrites: &[Rewrite]) -> Result<Setting, Rejection> {
        if problem.is_unrestricted() || !problem.measure().is_kappa() {
            return Err(Rejection::NotKappa);
        } else if sizes.len() != problem.operands().len() {
            return Err(Rejection::Sizes);
        }
        let mut shapes = Vec::new();
        for (index, operand) in problem.operands().iter().enumerate() {
            shapes.push(Shape::new(index, operand, sizes[index]).ok_or(Rejection::Sizes)?);
        }
        let rewritten = replay(problem, rewrites).ok_or(Rejection::Rewrite)?;
        let construction = Construction::plain(&rewritten).ok_or(Rejection::NoConstruction)?;
        Ok(Setting { shapes, expression: rewritten.operation().expression().clone(), construction })
    }

    pub fn sizes(&self) -> Vec<Size> {
        self.shapes.iter().map(|shape| shape.size).collect()
    }

    /// Refuses an argument that names a part or an operand that there is not, or compares the states
    /// of different operands. The other methods may panic on such an argument.
    pub fn validate(&self, argument: &Argument) -> Result<(), Rejection> {
        let exists = |slot: &Slot| self.construction.parts.iter().any(|part| part.slot == *slot);
        let mut changed = argument.maximal.clone();
        changed.extend(argument.merges.iter().map(Merge::part));
        if !changed.iter().all(exists) {
            return Err(Rejection::Parts);
        }
        for literal in argument.literals() {
            let parts = literal.atom.parts();
            let fits = match literal.atom {
                Atom::SomeFinal(operand, _) => operand < self.shapes.len(),
                _ => {
                    parts.iter().all(exists)
                        && parts.iter().all(|&p| self.operand(p) == self.operand(parts[0]))
                }
            };
            if !fits {
                return Err(Rejection::Parts);
            }
        }
        Ok(())
    }

    /// The place of a part in a tuple.
    pub fn position(&self, slot: Slot) -> usize {
        self.construction.parts.iter().position(|part| part.slot == slot).expect("the argument is validated")
    }

    pub fn operand(&self, slot: Slot) -> usize {
        self.construction.parts[self.position(slot)].operand
    }

    /// The operand of which an atom speaks. Acceptance belongs to none.
    pub fn operand_of(&self, atom: Atom) -> Option<usize> {
        match atom {
            Atom::SomeFinal(operand, _) => Some(operand),
            _ => atom.parts().first().map(|&slot| self.operand(slot)),
        }
    }

    /// The argument's invariant, and after it the clauses that go without saying, such as "p is one
    /// state". They are checked like the others.
    pub fn invariant(&self, argument: &Argument) -> Vec<Clause> {
        let mut clauses = argument.invariant.clone();
        for part in &self.construction.parts {
            let removes = |merge: &Merge| matches!(merge, Merge::Remove { .. }) && merge.part() == part.slot;
            match part.kind {
                Kind::Set => {}
                Kind::Flag => clauses.push(vec![Atom::Has(part.slot, Sort::NonInitial).is(false)]),
                Kind::Number | Kind::Optional => {
                    clauses.push(vec![Atom::HasTwo(part.slot, Sort::Any).is(false)])
                }
            }
            if part.kind == Kind::Number && !argument.merges.iter().any(removes) {
                clauses.push(vec![Atom::Has(part.slot, Sort::Any).is(true)]);
            }
        }
        clauses
    }
}
