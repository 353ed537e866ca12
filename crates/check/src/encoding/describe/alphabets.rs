//! What changes when each language is over the letters that occur in its words.

use super::{Described, Describer, PlainNfa, check_size};
use crate::automata::{Binary, Boolean, Expression, Unary};
use crate::encoding::EncodeError;
use crate::encoding::nfa::SymbolicNfa;
use crate::encoding::operand::{Letter, SymbolicDfa};
use crate::sat::Lit;

impl Describer<'_> {
    /// The operand, or its complement, with one more node that takes the letters it does not have.
    pub(super) fn padded(&mut self, table: &SymbolicDfa, complemented: bool) -> Described {
        let n = table.size();
        check_size(n + 1)?;
        let accepting = table.finals.iter().map(|lit| lit.equals(!complemented));
        let nfa = SymbolicNfa::new(self.letters, (0..=n).map(|q| Lit::from(q == 0)).collect(), accepting);
        let nfa = nfa.with_edges(|q, x, r| match (q < n, r < n) {
            (true, true) => self.circuit.and([table.uses[x], table.next[q][x][r]]),
            (true, false) => !table.uses[x],
            (false, ordinary) => (!ordinary).into(),
        });
        Ok(nfa.deterministic_if(true))
    }

    /// `nfa` without the letters outside the alphabet of `argument`, which must be an operand.
    pub(super) fn confined(&mut self, nfa: SymbolicNfa, argument: &Expression) -> Described {
        let Expression::Operand(index) = *argument else { return Err(EncodeError::OwnAlphabet) };
        let (l, uses) = (PlainNfa::try_from(nfa)?, &self.operands[index].uses);
        let confined = SymbolicNfa::new(self.letters, l.initial.clone(), l.accepting.iter().copied());
        Ok(confined.with_edges(|i, x, j| self.circuit.and([l.edge(i, x, j), uses[x]])))
    }

    /// A literal that holds if the letter occurs in a word of `expression`.
    fn may_occur(&mut self, expression: &Expression, x: Letter) -> Lit {
        let arguments: Vec<Lit> =
            expression.arguments().map(|argument| self.may_occur(argument, x)).collect();
        match *expression {
            Expression::Operand(index) => self.operands[index].uses[x],
            Expression::Constant(_) => Lit::TRUE,
            Expression::Binary(Binary::Boolean(Boolean::Intersection), ..) => self.circuit.and(arguments),
            Expression::Binary(Binary::Boolean(Boolean::Difference), ..) => arguments[0],
            _ => self.circuit.or(arguments),
        }
    }

    /// Turns the letters that cannot occur in the result into loops, which add no quotient.
    pub(super) fn without_absent_letters(
        &mut self,
        nfa: SymbolicNfa,
        expression: &Expression,
    ) -> SymbolicNfa {
        let mut occurs = Vec::new();
        for x in self.operands[0].letters() {
            let somewhere = self.circuit.or(self.operands.iter().map(|table| table.uses[x]));
            let lit = self.may_occur(expression, x);
            occurs.push(if lit == somewhere && self.setting.has_every_letter { Lit::TRUE } else { lit });
        }
        if occurs.iter().all(|&lit| lit == Lit::TRUE) {
            return nfa;
        }
        let looping = SymbolicNfa { reversed_dfa: false, ..nfa.clone() };
        looping.with_edges(|i, x, j| {
            self.circuit.any_both([(occurs[x], nfa.edge(i, x, j)), (!occurs[x], (i == j).into())])
        })
    }
}

/// Whether every letter of the operands is sure to occur in the result. Otherwise the NFA may
/// have the quotient ∅ only through a letter that does not, and so one more than the result.
pub fn keeps_every_letter(expression: &Expression) -> bool {
    use {Binary::*, Unary::*};
    let keeps = matches!(
        expression,
        Expression::Operand(_)
            | Expression::Binary(Boolean(self::Boolean::Union) | Product | Shuffle, ..)
            | Expression::Unary(
                Star | Plus | Reverse | Square | Power(_) | CyclicShift | Closure(_) | Parts(_),
                _
            )
    );
    keeps && expression.arguments().all(keeps_every_letter)
}
