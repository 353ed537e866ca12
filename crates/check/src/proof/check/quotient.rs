//! Where a quotient of one operand by another starts or accepts, in WS1S.
//!
//! That depends on paths among the pairs (p, q) of their states, which the logic cannot follow. So a hint
//! lists the pairs, and an induction and a closure property show that it lists exactly the right ones.

use super::construction::Construction;
use super::induction::{Direction, ForeignWord};
use super::operands::Operands;
use super::symbolic::SymbolicDfa;
use crate::automata::{Binary, Expression};
use crate::proof::hints::Lemma;
use crate::proof::logic::{Sentence, Var};

/// A quotient of the first operand by the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quotient {
    pub operands: [usize; 2],
    /// A left quotient needs the pairs that are reached, and a right one those that lead to two final states.
    pub direction: Direction,
}

impl Quotient {
    /// Adds those in `expression` that `found` lacks.
    pub(super) fn collect(expression: &Expression, found: &mut Vec<Quotient>) {
        if let Expression::Binary(op @ (Binary::LeftQuotient | Binary::RightQuotient), k, l) = expression
            && let (&Expression::Operand(k), &Expression::Operand(l)) = (&**k, &**l)
        {
            let direction =
                if *op == Binary::LeftQuotient { Direction::Forward } else { Direction::Backward };
            let quotient = Quotient { operands: [k, l], direction };
            if !found.contains(&quotient) {
                found.push(quotient);
            }
        }
        expression.arguments().for_each(|argument| Quotient::collect(argument, found));
    }

    pub fn construction(self) -> Construction {
        Construction::pair(self.operands[0], self.operands[1])
    }

    /// A sentence that is true only if the hint lists exactly the pairs that this quotient needs.
    pub fn is_decided_by(self, family: Operands, hint: &Lemma) -> Result<Sentence, ForeignWord> {
        let (logic, construction, direction) = (family.logic, self.construction(), self.direction);
        let pairs = SymbolicDfa::new(family, &construction);
        let is_listed = |pair: &[Var]| pairs.is_in(&hint.states, pair);
        let lacks_origin = logic.some_sets(2, |pair| pairs.is_origin(direction, pair) & !is_listed(pair));
        let is_open = family.some_letter(|x| {
            logic.some_sets(4, |both| {
                let (s, t) = both.split_at(2);
                is_listed(s) & pairs.links(direction, &[x], s, t) & !is_listed(t)
            })
        });
        Ok(!lacks_origin & !is_open & pairs.all_reached(direction, &[], &hint.states, &hint.reached)?)
    }
}

impl SymbolicDfa<'_> {
    /// A word of the second operand leads the first to p.
    pub(super) fn is_entered(self, [k, l]: [usize; 2], p: Var) -> Sentence {
        let (family, construction) = (self.family, Construction::pair(k, l));
        let pairs = SymbolicDfa::new(family, &construction);
        family.logic.some_sets(2, |pair| {
            let is_accepted = family.logic.some(|q| Sentence::Member(q, pair[1]) & family.is_final(l, q));
            pairs.is_in(self.quotient, pair) & Sentence::Member(p, pair[0]) & is_accepted
        })
    }

    /// The state p of the first operand accepts a non-empty word of the second.
    pub(super) fn is_continued(self, [k, l]: [usize; 2], p: Var) -> Sentence {
        let (family, construction) = (self.family, Construction::pair(k, l));
        let (logic, pairs) = (family.logic, SymbolicDfa::new(family, &construction));
        logic.some_sets(2, |pair| {
            let starts = logic.some(|q| Sentence::Member(q, pair[1]) & family.is_initial(l, q));
            let goes_on = family.some_letter(|x| {
                logic.some_sets(2, |next| pairs.leads(&[x], pair, next) & pairs.is_in(self.quotient, next))
            });
            Sentence::Member(p, pair[0]) & starts & goes_on
        })
    }
}
