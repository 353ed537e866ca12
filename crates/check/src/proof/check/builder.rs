//! The construction of each operation, from those of its arguments.
//!
//! A construction is *additive* if it is an NFA: the union of two tuples, part by part, accepts the
//! words that either does, and the tuple of empty sets accepts none. A further run of it can then be
//! started by adding its initial tuple. Products, stars and closures need that of their arguments.

use super::construction::{Construction, Kind, Part, Set, Test};
use crate::automata::{Binary, Boolean, Class, Constant, Expression, Side, Unary};
use crate::problem::Problem;
use crate::proof::case::Slot;
use crate::rewrite::Known;

/// How deeply operations may nest. Each level can double the size of the terms.
const MAX_DEPTH: usize = 6;

/// What a caller needs of a construction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Any,
    Additive,
}

impl Construction {
    /// An operand itself, with its state as p.
    pub fn operand(index: usize) -> Construction {
        Builder::default().operand(index, Kind::Number).expect("the first slot is free")
    }

    /// The DFA of the intersection of two operands, with their states as p and q.
    pub fn pair(k: usize, l: usize) -> Construction {
        let mut builder = Builder::default();
        let [k, l] = [k, l].map(|index| builder.operand(index, Kind::Number).expect("two slots are free"));
        k.beside(Boolean::Intersection, l)
    }

    /// A DFA for the problem's result, if its operands are minimal and in their classes. Its sets are reduced, so that
    /// few of its states are equivalent. `None` for an operation that has no such construction here.
    pub fn result(problem: &Problem) -> Option<Construction> {
        Builder::new(problem, true).build(problem.operation().expression(), Need::Any, 0)
    }

    /// The same with no set reduced, and without the subwords, whose terms are not of the first order.
    pub fn plain(problem: &Problem) -> Option<Construction> {
        Builder::new(problem, false).build(problem.operation().expression(), Need::Any, 0)
    }

    /// The construction for LΣ*, if this one is for L: an accepting state stays as it is.
    fn right_closure(mut self) -> Construction {
        for part in &mut self.parts {
            part.next = self.accepts.clone().then(Set::Part(part.slot), part.next.clone());
        }
        Construction::new(self.parts, self.accepts)
    }

    /// Both at once, accepting as `rule` says. The union of additive constructions is additive.
    fn beside(self, rule: Boolean, other: Construction) -> Construction {
        Construction::new([self.parts, other.parts].concat(), self.accepts.both(rule, other.accepts))
    }
}

/// Builds a construction, and gives each part a slot of its own.
#[derive(Default)]
struct Builder {
    classes: Vec<Class>,
    reduces: bool,
    taken: Vec<Slot>,
    /// The sets that are never reduced. Reducing is right only for a set that moves forward, accepts
    /// whenever it has an accepting sink, and never accepts by a rejecting one.
    irreducible: Vec<Slot>,
}

impl Builder {
    fn new(problem: &Problem, reduces: bool) -> Builder {
        Builder { classes: problem.classes(), reduces, ..Builder::default() }
    }

    /// A new part, and the term for its current value, from which `next` makes its next value. `None` if
    /// the slots have run out.
    fn part(
        &mut self,
        kind: Kind,
        operand: usize,
        initial: Set,
        next: impl Fn(Set) -> Set,
    ) -> Option<(Part, Set)> {
        let free = |slot: &Slot| slot.is_set() == (kind == Kind::Set) && !self.taken.contains(slot);
        let spare = |slot: &Slot| kind == Kind::Flag && !self.taken.contains(slot);
        let slots = || (0..Slot::COUNT).map(Slot);
        let slot = slots().find(free).or(slots().rfind(spare))?;
        self.taken.push(slot);
        Some((Part { slot, kind, operand, initial, next: next(Set::Part(slot)) }, Set::Part(slot)))
    }

    /// A construction of one part, which accepts when that has a final state.
    fn single(
        &mut self,
        kind: Kind,
        l: usize,
        initial: Set,
        next: impl Fn(Set) -> Set,
    ) -> Option<Construction> {
        let (part, set) = self.part(kind, l, initial, next)?;
        Some(Construction::new(vec![part], set.has_final(l)))
    }

    fn operand(&mut self, l: usize, kind: Kind) -> Option<Construction> {
        self.single(kind, l, Set::Initial(l), |p| p.image(l))
    }

    /// A part that is yes or no, and the test for yes.
    fn flag(&mut self, initially: bool, next: impl Fn(Set) -> Set) -> Option<(Part, Test)> {
        let (part, set) =
            self.part(Kind::Flag, 0, if initially { Set::Initial(0) } else { Set::Empty }, next)?;
        Some((part, set.is_not_empty()))
    }

    fn build(&mut self, expression: &Expression, need: Need, depth: usize) -> Option<Construction> {
        match expression {
            _ if depth > MAX_DEPTH => None,
            Expression::Operand(l) => {
                self.operand(*l, if need == Need::Any { Kind::Number } else { Kind::Set })
            }
            Expression::Constant(constant) => self.constant(*constant),
            Expression::Unary(op, argument) => self.unary(*op, argument, need, depth + 1),
            Expression::Binary(op, left, right) => self.binary(*op, [left, right], need, depth + 1),
        }
    }

    /// These are additive.
    fn constant(&mut self, constant: Constant) -> Option<Construction> {
        if constant == Constant::Empty {
            return Some(Construction::new(Vec::new(), Set::Empty.is_not_empty()));
        }
        let (no_letter, has_read_none) = self.flag(true, |_| Set::Empty)?;
        if constant == Constant::EmptyWord {
            return Some(Construction::new(vec![no_letter], has_read_none));
        }
        let (one_letter, has_read_one) = self.flag(false, |_| Set::Part(no_letter.slot))?;
        Some(Construction::new(vec![no_letter, one_letter], has_read_one))
    }

    /// Σ*.
    fn everything(&mut self, need: Need) -> Option<Construction> {
        if need == Need::Any {
            return Some(Construction::new(Vec::new(), Test::Empty(Set::Empty)));
        }
        let (part, has_started) = self.flag(true, |flag| flag)?;
        Some(Construction::new(vec![part], has_started))
    }

    fn unary(&mut self, op: Unary, argument: &Expression, need: Need, depth: usize) -> Option<Construction> {
        match (op, argument, need) {
            (Unary::Complement, _, Need::Any) => {
                let inner = self.build(argument, need, depth)?;
                Some(Construction { accepts: Test::Not(Box::new(inner.accepts)), ..inner })
            }
            (Unary::Square, ..) => self.binary(Binary::Product, [argument, argument], need, depth),
            (Unary::Plus, ..) => self.plus(argument, depth),
            (Unary::Star, Expression::Constant(Constant::Letters), _) => self.everything(need),
            (Unary::Star, &Expression::Operand(l), Need::Any) if self.reduces => self.reduced_star(l),
            (Unary::Star, ..) => self.star(argument, need, depth),
            (Unary::Closure(side), ..) => self.closure(side, argument, need, depth),
            (_, &Expression::Operand(l), _) => self.of_operand(op, l, need),
            _ => None,
        }
    }

    /// The operations that are described only for an operand. All but the generator are additive.
    fn of_operand(&mut self, op: Unary, l: usize, need: Need) -> Option<Construction> {
        let (part, accepting) = match op {
            // After w, the set has the states from which the reverse of w is accepted.
            Unary::Reverse => {
                (self.part(Kind::Set, l, Set::Finals(l), |s| Set::Preimage(l, Box::new(s)))?, Set::Initial(l))
            }
            Unary::Complement => {
                (self.part(Kind::Set, l, Set::Initial(l), |s| s.image(l))?, Set::Finals(l).complement(l))
            }
            // In a minimal DFA each state is reached, and each but the rejecting sink accepts a word.
            Unary::Parts(side @ (Side::Right | Side::Left | Side::TwoSided)) => {
                let kind = if side.grows_left() || need == Need::Additive { Kind::Set } else { Kind::Number };
                let initial = if side.grows_left() { Set::Empty.complement(l) } else { Set::Initial(l) };
                let accepting =
                    if side.grows_right() { Set::RejectingSinks(l).complement(l) } else { Set::Finals(l) };
                (self.part(kind, l, initial, |s| s.image(l))?, accepting)
            }
            // Any letters may be skipped, before the word and after each of its letters.
            Unary::Parts(Side::AllSided) if self.reduces => {
                let reachable = |set: Set| Set::Reachable(l, Box::new(set));
                (
                    self.part(Kind::Set, l, reachable(Set::Initial(l)), |s| reachable(s.image(l)))?,
                    Set::Finals(l),
                )
            }
            Unary::MinimalGenerator(side) if need == Need::Any && self.classes[l] == Class::Ideal(side) => {
                return self.generator(side, l);
            }
            _ => return None,
        };
        let (part, set) = part;
        if matches!(op, Unary::Reverse | Unary::Complement) {
            self.irreducible.push(part.slot);
        }
        Some(Construction {
            parts: vec![part],
            accepts: Test::Meet(set, accepting),
            is_reversal: op == Unary::Reverse,
        })
    }

    fn binary(
        &mut self,
        op: Binary,
        [left, right]: [&Expression; 2],
        need: Need,
        depth: usize,
    ) -> Option<Construction> {
        match (op, left, right) {
            (Binary::Boolean(rule), ..) if rule == Boolean::Union || need == Need::Any => {
                Some(self.build(left, need, depth)?.beside(rule, self.build(right, need, depth)?))
            }
            (Binary::Product, ..) => {
                let k = self.build(left, need, depth)?;
                let l = self.build(right, Need::Additive, depth)?;
                Some(self.product(k, l))
            }
            (Binary::Cut, ..) if need == Need::Any => {
                let k = self.build(left, need, depth)?;
                let l = match *right {
                    Expression::Operand(l) => self.operand(l, Kind::Optional)?,
                    _ => self.build(right, Need::Additive, depth)?,
                };
                Some(cut(k, l))
            }
            (Binary::LeftQuotient, &Expression::Operand(k), &Expression::Operand(l)) => {
                self.single(Kind::Set, k, Set::Entered(k, l), |s| s.image(k))
            }
            (Binary::RightQuotient, &Expression::Operand(k), &Expression::Operand(l)) => {
                let mut quotient = self.build(left, need, depth)?;
                let by_empty_word = Set::Initial(l).has_final(l).then(Set::Finals(k), Set::Empty);
                quotient.accepts =
                    Test::Meet(Set::Part(quotient.parts[0].slot), Set::Continued(k, l).with(by_empty_word));
                Some(quotient)
            }
            _ => None,
        }
    }

    /// The additive construction `inner`, with `added(part)` joined to each part after each letter.
    fn adding(&self, mut inner: Construction, added: impl Fn(&Part) -> Set) -> Construction {
        for part in &mut inner.parts {
            let next = part.next.clone().with(added(part));
            let is_reduced = self.reduces && part.kind == Kind::Set && !self.irreducible.contains(&part.slot);
            part.next = if is_reduced { next.reduced(part.operand) } else { next };
        }
        Construction::new(inner.parts, inner.accepts)
    }

    /// A new run of `l`, which must be additive, starts whenever `k` accepts. It is additive if `k` is.
    fn product(&self, k: Construction, l: Construction) -> Construction {
        let started = |part: &Part, value| k.accepts_with(value).then(part.initial.clone(), Set::Empty);
        let mut tail = self.adding(l, |part| started(part, |part| &part.next));
        for part in &mut tail.parts {
            part.initial = started(part, |part| &part.initial);
        }
        Construction::new([k.parts, tail.parts].concat(), tail.accepts)
    }

    /// A run that accepts may also begin the next factor. This is additive.
    fn plus(&mut self, argument: &Expression, depth: usize) -> Option<Construction> {
        let inner = self.build(argument, Need::Additive, depth)?;
        let ends_factor = inner.accepts_with(|part| &part.next);
        Some(self.adding(inner, |part| ends_factor.clone().then(part.initial.clone(), Set::Empty)))
    }

    fn star(&mut self, argument: &Expression, need: Need, depth: usize) -> Option<Construction> {
        let taken = self.taken.len();
        if let Some(plus) = self.plus(argument, depth) {
            return Some(plus.beside(Boolean::Union, self.constant(Constant::EmptyWord)?));
        }
        self.taken.truncate(taken);
        self.irreducible.retain(|slot| self.taken.contains(slot));
        if need == Need::Additive || !Known::of(argument, &self.classes).is_in(Class::Free(Side::Right)) {
            return None;
        }
        // A word of a prefix-free language has no continuation in it, so the one run starts again.
        let mut inner = self.build(argument, Need::Any, depth)?;
        let ends_factor = inner.accepts_with(|part| &part.next);
        for part in &mut inner.parts {
            part.next = ends_factor.clone().then(part.initial.clone(), part.next.clone());
        }
        let (flag, is_between_factors) =
            self.flag(true, |_| ends_factor.clone().then(Set::Initial(0), Set::Empty))?;
        inner.parts.push(flag);
        Some(Construction::new(inner.parts, is_between_factors))
    }

    /// The empty set stands for the empty word. The rejecting sinks are put back, so that no other word leads to it.
    fn reduced_star(&mut self, l: usize) -> Option<Construction> {
        let (part, set) = self.part(Kind::Set, l, Set::Empty, |s| {
            let moved = Test::Empty(s.clone()).then(Set::Initial(l), s).image(l);
            let restarted = moved.clone().has_final(l).then(Set::Initial(l), Set::Empty);
            moved.with(restarted).reduced(l).with(Set::RejectingSinks(l))
        })?;
        Some(Construction::new(vec![part], Test::Empty(set.clone()).both(Boolean::Union, set.has_final(l))))
    }

    fn closure(
        &mut self,
        side: Side,
        argument: &Expression,
        need: Need,
        depth: usize,
    ) -> Option<Construction> {
        if side == Side::AllSided {
            // Each run reads the letter or skips it, so the sets are where the subwords lead.
            let inner = self.build(argument, Need::Additive, depth)?;
            return Some(self.adding(inner, |part| Set::Part(part.slot)));
        }
        let mut closure =
            self.build(argument, if side.grows_left() { Need::Additive } else { need }, depth)?;
        if side.grows_left() && need == Need::Any {
            // A new run starts at each position, so the sets are where the suffixes lead.
            closure = self.adding(closure, |part| part.initial.clone());
        } else if side.grows_left() {
            let before = self.everything(need)?;
            closure = self.product(before, closure);
        }
        if side.grows_right() && need == Need::Any {
            closure = closure.right_closure();
        } else if side.grows_right() {
            let after = self.everything(need)?;
            closure = self.product(closure, after);
        }
        Some(closure)
    }

    /// The minimal generator of an ideal. A word of the ideal is minimal if it leaves the ideal on losing
    /// one letter: its last, its first, either of those, or any, as `side` says.
    ///
    /// The part p is where the word leads. If the last letter may be lost, p is empty once a proper prefix
    /// is in the ideal. The part q is where the word leads without its first letter, or without any one.
    fn generator(&mut self, side: Side, l: usize) -> Option<Construction> {
        let start = || Set::Initial(l);
        let (whole, p) = match side {
            Side::Left | Side::AllSided => self.part(Kind::Number, l, start(), |p| p.image(l))?,
            Side::Right | Side::TwoSided => self
                .part(Kind::Optional, l, start(), |p| p.clone().has_final(l).then(Set::Empty, p.image(l)))?,
        };
        // q is empty before the first letter, which it then skips.
        let skipping_first = |q: Set| Test::Empty(q.clone()).then(start(), q.image(l));
        let (shorter, q) = match side {
            Side::Right => return Some(Construction::new(vec![whole], p.has_final(l))),
            Side::Left => self.part(Kind::Optional, l, Set::Empty, skipping_first)?,
            Side::TwoSided => self.part(Kind::Optional, l, Set::Empty, |q| {
                // q is dropped together with p, so that there is only one dead state.
                let p_is_dropped = Test::Empty(p.clone()).both(Boolean::Union, p.clone().has_final(l));
                p_is_dropped.then(Set::Empty, skipping_first(q))
            })?,
            // The letter that is lost is this one or an earlier one.
            Side::AllSided => self.part(Kind::Set, l, Set::Empty, |q| q.image(l).with(p.clone()))?,
        };
        let accepts = p.has_final(l).both(Boolean::Difference, q.has_final(l));
        Some(Construction::new(vec![whole, shorter], accepts))
    }
}

/// Whenever `k` accepts, `l` begins anew. Until then its parts are empty, and so it must reject.
fn cut(k: Construction, mut l: Construction) -> Construction {
    for part in &mut l.parts {
        part.next = k.accepts_with(|part| &part.next).then(part.initial.clone(), part.next.clone());
        part.initial = k.accepts_with(|part| &part.initial).then(part.initial.clone(), Set::Empty);
    }
    Construction::new([k.parts, l.parts].concat(), l.accepts)
}
