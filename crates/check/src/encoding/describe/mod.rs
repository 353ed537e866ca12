//! One description for each operation: the NFA of its result, from those of its arguments.
//!
//! `encodings/descriptions.md` argues each construction and each fact. Nothing here is shared
//! with the checker of witnesses.

mod alphabets;
mod blocks;
mod ideals;
mod paths;

pub use self::alphabets::keeps_every_letter;
use self::blocks::{complement, either, side_by_side};
use self::ideals::with_start;
pub use self::paths::MAX_TRACED;
use super::circuit::Circuit;
use super::nfa::{MAX_NODES, SymbolicNfa};
use super::operand::SymbolicDfa;
use super::{EncodeError, Features};
use crate::automata::{Binary, Boolean, Class, Expression, Operator, Side, Unary};
use crate::sat::Lit;

type Described = Result<SymbolicNfa, EncodeError>;

/// What the letters of the tables stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    /// They are the whole alphabet.
    All,
    /// There is one, and it stands for each letter of any alphabet.
    OneForAll,
}

/// How the operands of a description are to be read.
#[derive(Clone, Copy)]
pub struct Setting {
    pub letters: Letters,
    pub features: Features,
    /// With different alphabets, whether each letter is in that of one of these operands.
    pub has_every_letter: bool,
}

/// The NFA of `expression`, with the facts that its constructions know.
pub fn describe(
    circuit: &mut Circuit,
    expression: &Expression,
    operands: &[SymbolicDfa],
    setting: Setting,
) -> Described {
    if let Some(operator) = expression.lacking(|declared| declared.described) {
        return Err(EncodeError::Operator(operator));
    }
    let (letters, unrestricted) = (operands[0].letters().len(), !operands[0].uses.is_empty());
    let mut describer = Describer { circuit, operands, letters, unrestricted, setting };
    match expression {
        _ if unrestricted => {
            describer.tested(expression).map(|nfa| describer.without_absent_letters(nfa, expression))
        }
        Expression::Unary(Unary::MinimalGenerator(side), ideal)
            if let Expression::Operand(index) = **ideal
                && operands[index].skeleton.class.is_within(Class::Ideal(*side)) =>
        {
            describer.generator(*side, &operands[index])
        }
        _ => describer.tested(expression),
    }
}

struct Describer<'a> {
    circuit: &'a mut Circuit,
    operands: &'a [SymbolicDfa],
    letters: usize,
    unrestricted: bool,
    setting: Setting,
}

/// A plain NFA, with its accepting literals at hand.
struct PlainNfa {
    nfa: SymbolicNfa,
    accepting: Vec<Lit>,
}

impl std::ops::Deref for PlainNfa {
    type Target = SymbolicNfa;

    fn deref(&self) -> &SymbolicNfa {
        &self.nfa
    }
}

impl TryFrom<SymbolicNfa> for PlainNfa {
    type Error = EncodeError;

    fn try_from(nfa: SymbolicNfa) -> Result<PlainNfa, EncodeError> {
        Ok(PlainNfa { accepting: nfa.accepting().ok_or(EncodeError::NotAnNfa)?, nfa })
    }
}

fn check_size(nodes: usize) -> Result<(), EncodeError> {
    if nodes > MAX_NODES { Err(EncodeError::TooManyNodes(nodes)) } else { Ok(()) }
}

fn pairs(first: usize, second: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..first).flat_map(move |p| (0..second).map(move |q| (p, q)))
}

fn boundary(argument: &Expression) -> Expression {
    let [inside, outside] = [argument.clone(), argument.clone().under(Unary::Complement)];
    inside.under(Unary::Star).joined(Binary::Boolean(Boolean::Intersection), outside.under(Unary::Star))
}

impl Describer<'_> {
    /// Boolean operations at the top cost nothing: the arguments run side by side under one test.
    fn tested(&mut self, expression: &Expression) -> Described {
        let reversed = |argument: &Expression| argument.clone().under(Unary::Reverse);
        match expression {
            Expression::Binary(Binary::Boolean(rule), a, b) => {
                side_by_side(*rule, &self.tested(a)?, &self.tested(b)?)
            }
            Expression::Unary(Unary::Complement, argument) if !self.unrestricted => {
                let mut nfa = self.tested(argument)?;
                nfa.acceptance = nfa.acceptance.negated();
                Ok(nfa)
            }
            Expression::Unary(Unary::Boundary, argument) => self.tested(&boundary(argument)),
            // Reversal commutes with Boolean operations, which brings them to the top.
            Expression::Unary(Unary::Reverse, argument) => match &**argument {
                Expression::Binary(op @ Binary::Boolean(_), a, b) => {
                    self.tested(&reversed(a).joined(*op, reversed(b)))
                }
                Expression::Unary(Unary::Complement, a) if !self.unrestricted => {
                    self.tested(&reversed(a).under(Unary::Complement))
                }
                Expression::Unary(Unary::Reverse, a) => self.tested(a),
                Expression::Unary(Unary::MinimalGenerator(side), a) => {
                    self.tested(&reversed(a).under(Unary::MinimalGenerator(side.mirrored())))
                }
                _ => Ok(self.plain(expression)?.nfa),
            },
            Expression::Unary(Unary::MinimalGenerator(side), argument) => {
                let language = self.plain(argument)?;
                let above = self.strictly_above(*side, &language)?;
                side_by_side(Boolean::Difference, &language, &above)
            }
            _ => Ok(self.plain(expression)?.nfa),
        }
    }

    fn plain(&mut self, expression: &Expression) -> Result<PlainNfa, EncodeError> {
        self.circuit.check()?;
        let nfa = match *expression {
            Expression::Operand(index) if self.unrestricted => self.padded(&self.operands[index], false)?,
            Expression::Operand(index) => self.operands[index].nfa(),
            Expression::Constant(constant) => self.constant(constant),
            Expression::Unary(op, ref argument) => self.unary(op, argument)?,
            Expression::Binary(op, ref left, ref right) => self.binary(op, left, right)?,
        };
        nfa.try_into()
    }

    /// As [`Describer::plain`], but a union has the nodes of both its arguments. Sets of those are far
    /// fewer than sets of pairs.
    fn side_by_side_union(&mut self, expression: &Expression) -> Result<PlainNfa, EncodeError> {
        let Expression::Binary(Binary::Boolean(Boolean::Union), left, right) = expression else {
            return self.plain(expression);
        };
        either(&self.side_by_side_union(left)?, &self.side_by_side_union(right)?)?.try_into()
    }

    fn unary(&mut self, op: Unary, argument: &Expression) -> Described {
        let is_repeated = matches!(op, Unary::Star | Unary::Plus);
        let is_an_ideal = self.is_ideal(argument, Side::Left) || self.is_ideal(argument, Side::Right);
        let l = match is_repeated && !is_an_ideal && self.setting.features.unions_side_by_side {
            true => self.side_by_side_union(argument)?,
            false => self.plain(argument)?,
        };
        let is_ideal = |side| self.is_ideal(argument, side);
        // The product of an ideal with itself lies in it.
        let absorbs = is_an_ideal;
        match op {
            Unary::Closure(side) if is_ideal(side) => Ok(l.nfa),
            Unary::Closure(side) if self.unrestricted => {
                self.closure(side, &l).and_then(|all| self.confined(all, argument))
            }
            Unary::Closure(side) => self.closure(side, &l),
            Unary::Parts(side) => match *argument {
                Expression::Operand(index) if !self.unrestricted => {
                    self.parts(side, &l, Some(&self.operands[index]))
                }
                _ => self.parts(side, &l, None),
            },
            Unary::Star if absorbs && l.is_deterministic() && l.initial.contains(&Lit::TRUE) => {
                with_start(&l, None)
            }
            Unary::Star => self.repeated(l, true),
            Unary::Plus if absorbs => Ok(l.nfa),
            Unary::Plus => self.repeated(l, false),
            Unary::Square => self.followed_by(&l, &l, argument),
            Unary::Power(exponent) => (1..exponent)
                .try_fold(l.nfa.clone(), |so_far, _| self.followed_by(&so_far.try_into()?, &l, argument)),
            Unary::Reverse => Ok(self.reverse(&l, argument)),
            Unary::CyclicShift => self.cyclic_shift(&l),
            Unary::Boundary => Ok(self.plain(&boundary(argument))?.nfa),
            Unary::Complement => match *argument {
                _ if !self.unrestricted => complement(&l),
                Expression::Operand(index) => self.padded(&self.operands[index], true),
                _ => Err(EncodeError::OwnAlphabet),
            },
            Unary::MinimalGenerator(_) => Err(EncodeError::NotAnNfa),
            Unary::Root(_) => Err(EncodeError::Operator(Operator::Unary(op))),
        }
    }

    fn binary(&mut self, op: Binary, left: &Expression, right: &Expression) -> Described {
        let (k, l) = (self.plain(left)?, self.plain(right)?);
        match op {
            Binary::Product => self.followed_by(&k, &l, right),
            Binary::Shuffle => self.shuffle(&k, &l),
            Binary::Cut => self.cut(&k, &l),
            Binary::LeftQuotient => self.left_quotient(&k, &l),
            Binary::RightQuotient => self.right_quotient(&k, &l),
            Binary::Boolean(rule) => self.boolean(rule, k, l),
        }
    }

    /// The product of `k` with `l`, which is the NFA of `right`.
    fn followed_by(&mut self, k: &PlainNfa, l: &PlainNfa, right: &Expression) -> Described {
        match k.is_deterministic() && l.is_deterministic() && self.is_ideal(right, Side::Left) {
            true => self.chain(k, l),
            false => self.product(k, l),
        }
    }

    /// Whether `expression` is sure to be an ideal of `side` over the whole alphabet, or empty.
    fn is_ideal(&self, expression: &Expression, side: Side) -> bool {
        let classes: Vec<Class> = self.operands.iter().map(|table| table.skeleton.class).collect();
        let looks_inside =
            self.setting.features.subexpression_classes || matches!(expression, Expression::Operand(_));
        !self.unrestricted && looks_inside && expression.stays_in(Class::Ideal(side), &classes)
    }
}
