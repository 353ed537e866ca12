//! One NFA for nested products, stars, reversals and unions of the operands.
//!
//! Determinising an inner result first can give hundreds of states, whose subsets are slow and far more
//! than needed. The NFA of the whole expression has about as many states as the operands.

use super::Nfa;
use super::subsets::DENSE_STATES;
use crate::automata::{Binary, Boolean, Dfa, Expression, Unary, below};
use crate::support::limits::{Bytes, Limit};

/// A set of states must fit one machine word.
const MAX_STATES: usize = u64::BITS as usize;

/// The states of one subexpression, and which of them are initial and final.
#[derive(Clone, Copy)]
struct Part {
    states: u64,
    initial: u64,
    finals: u64,
}

/// The number of states for `expression`, if it has no other operator.
fn size(expression: &Expression, operands: &[Dfa]) -> Option<usize> {
    let of = |argument| size(argument, operands);
    let states = match expression {
        Expression::Operand(index) => operands[*index].states(),
        Expression::Unary(Unary::Reverse | Unary::Plus, argument) => of(argument)?,
        Expression::Unary(Unary::Star, argument) => of(argument)? + 1,
        Expression::Unary(Unary::Square, argument) => 2 * of(argument)?,
        Expression::Unary(Unary::Power(exponent), argument) => usize::from(*exponent) * of(argument)?,
        Expression::Binary(Binary::Product | Binary::Boolean(Boolean::Union), left, right) => {
            of(left)? + of(right)?
        }
        _ => return None,
    };
    (states <= MAX_STATES).then_some(states)
}

/// Puts the NFA of `expression` in `nfa` if there is one and it pays, and says whether it did.
pub fn nested(
    expression: &Expression,
    operands: &[Dfa],
    nfa: &mut Nfa,
    memory: Bytes,
) -> Result<bool, Limit> {
    // A union of DFAs stays small, and the reverse of a DFA needs no minimising.
    let is_union = |part: &Expression| matches!(part, Expression::Binary(Binary::Boolean(_), ..));
    let pays = match expression {
        Expression::Unary(Unary::Reverse, argument) if is_union(argument) => {
            operands.iter().map(Dfa::states).product::<usize>() > DENSE_STATES
        }
        _ => !is_union(expression) && expression.arguments().any(|argument| argument.operator().is_some()),
    };
    let Some(states) = pays.then(|| size(expression, operands)).flatten() else { return Ok(false) };
    nfa.reset(states, operands[0].letters(), memory)?;
    let Part { initial, finals, .. } = Composer { operands, nfa, used: 0 }.part(expression, false);
    nfa.initial[0] = initial;
    nfa.finals[0] = finals;
    Ok(true)
}

struct Composer<'a> {
    operands: &'a [Dfa],
    nfa: &'a mut Nfa,
    /// The number of states that belong to some part.
    used: usize,
}

impl Composer<'_> {
    /// Adds the states of `expression`, or of its reverse. [`size`] must know it.
    fn part(&mut self, expression: &Expression, reversed: bool) -> Part {
        match expression {
            Expression::Operand(index) => self.operand(&self.operands[*index], reversed),
            Expression::Unary(Unary::Reverse, argument) => self.part(argument, !reversed),
            Expression::Unary(op @ (Unary::Plus | Unary::Star), argument) => {
                let once = self.part(argument, reversed);
                self.nfa.also_enter(once.states, once.finals, once.initial);
                if *op == Unary::Plus {
                    return once;
                }
                let empty_word = 1 << self.used;
                self.used += 1;
                once.union(Part { states: empty_word, initial: empty_word, finals: empty_word })
            }
            Expression::Unary(op, argument) => {
                let first = self.part(argument, reversed);
                (1..op.exponent().unwrap_or(2)).fold(first, |so_far, _| {
                    let next = self.part(argument, reversed);
                    self.product(so_far, next)
                })
            }
            Expression::Binary(op, left, right) => {
                let [left, right] = [left, right].map(|argument| self.part(argument, reversed));
                match op {
                    Binary::Product if reversed => self.product(right, left),
                    Binary::Product => self.product(left, right),
                    _ => left.union(right),
                }
            }
            Expression::Constant(_) => unreachable!("a constant has no size"),
        }
    }

    fn operand(&mut self, dfa: &Dfa, reversed: bool) -> Part {
        let first = self.used;
        self.used += dfa.states();
        for (q, x, r) in dfa.transitions() {
            let (source, target) = if reversed { (r, q) } else { (q, r) };
            self.nfa.add_transition(first + source, x, first + target);
        }
        let start = 1 << (first + dfa.initial());
        let ends = dfa.finals().map(|q| 1 << (first + q)).sum();
        let (initial, finals) = if reversed { (ends, start) } else { (start, ends) };
        Part { states: below(dfa.states()) << first, initial, finals }
    }

    fn product(&mut self, first: Part, second: Part) -> Part {
        self.nfa.also_enter(first.states, first.finals, second.initial);
        let at_once = if first.initial & first.finals != 0 { second.initial } else { 0 };
        Part { states: first.states | second.states, initial: first.initial | at_once, finals: second.finals }
    }
}

impl Part {
    fn union(self, other: Part) -> Part {
        Part {
            states: self.states | other.states,
            initial: self.initial | other.initial,
            finals: self.finals | other.finals,
        }
    }
}
