//! The textbook construction of each operation's DFA, as data.
//!
//! A state of the DFA is a tuple of *parts*, each a set of states of one operand. The star of L has one
//! part, the set of its subset construction, and the product of K and L has a state of K and a set of
//! states of L. The checker's sentences, the finder's samples and the text of a proof all come from here.

use crate::automata::{Binary, Boolean, Class, Expression, Side, Unary};
use crate::problem::Problem;
use crate::proof::case::Slot;

/// How deeply operations may nest. Each level can double the size of the terms.
const MAX_DEPTH: usize = 4;

/// A term for a set of states of one operand, which a `usize` names by its index. Its value may depend on
/// the current state of the construction, and on the letter x that is being read.
#[derive(Clone, Debug, PartialEq)]
pub enum Set {
    /// The current value of a part.
    Part(Slot),
    Empty,
    Initial(usize),
    Finals(usize),
    /// The rejecting states that no letter leaves.
    RejectingSinks(usize),
    /// The states to which x takes the members.
    Image(usize, Box<Set>),
    /// The states that x takes to a member.
    Preimage(usize, Box<Set>),
    Union(Box<Set>, Box<Set>),
    /// The accepting sinks if the set has one, and else the set without its rejecting sinks.
    /// The same words lead from either to a final state.
    Reduced(usize, Box<Set>),
    If(Box<Test>, Box<Set>, Box<Set>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    /// The two sets have a common member.
    Meet(Set, Set),
    Empty(Set),
    Not(Box<Test>),
    /// The two answers, combined as this Boolean operation combines membership.
    Both(Boolean, Box<Test>, Box<Test>),
}

/// How many states a part holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Exactly one state.
    Number,
    /// One state or none.
    Optional,
    Set,
}

#[derive(Clone, Debug)]
pub struct Part {
    /// Its name in hints.
    pub slot: Slot,
    pub kind: Kind,
    pub operand: usize,
    pub initial: Set,
    /// Its value after the letter x, in terms of the parts before that letter.
    pub next: Set,
}

#[derive(Clone, Debug)]
pub struct Construction {
    pub parts: Vec<Part>,
    pub accepts: Test,
    /// Whether it is the reversal of an operand. Then any two of its states are told apart by the
    /// reverse of a word that leads the operand to a state in just one of them.
    pub is_reversal: bool,
}

impl Set {
    fn image(self, operand: usize) -> Set {
        Set::Image(operand, Box::new(self))
    }

    fn with(self, other: Set) -> Set {
        Set::Union(Box::new(self), Box::new(other))
    }

    fn reduced(self, operand: usize) -> Set {
        Set::Reduced(operand, Box::new(self))
    }

    fn has_final(self, operand: usize) -> Test {
        Test::Meet(self, Set::Finals(operand))
    }

    /// The same term with `value(slot)` in place of each part.
    fn substituted(&self, value: &dyn Fn(Slot) -> Set) -> Set {
        let inner = |set: &Set| Box::new(set.substituted(value));
        match self {
            Set::Part(slot) => value(*slot),
            Set::Empty | Set::Initial(_) | Set::Finals(_) | Set::RejectingSinks(_) => self.clone(),
            Set::Image(operand, set) => Set::Image(*operand, inner(set)),
            Set::Preimage(operand, set) => Set::Preimage(*operand, inner(set)),
            Set::Reduced(operand, set) => Set::Reduced(*operand, inner(set)),
            Set::Union(a, b) => Set::Union(inner(a), inner(b)),
            Set::If(test, a, b) => Set::If(Box::new(test.substituted(value)), inner(a), inner(b)),
        }
    }
}

impl Test {
    /// `yes` if the test holds, and otherwise `no`.
    fn then(self, yes: Set, no: Set) -> Set {
        Set::If(Box::new(self), Box::new(yes), Box::new(no))
    }

    fn both(self, rule: Boolean, other: Test) -> Test {
        Test::Both(rule, Box::new(self), Box::new(other))
    }

    fn substituted(&self, value: &dyn Fn(Slot) -> Set) -> Test {
        match self {
            Test::Meet(a, b) => Test::Meet(a.substituted(value), b.substituted(value)),
            Test::Empty(set) => Test::Empty(set.substituted(value)),
            Test::Not(test) => Test::Not(Box::new(test.substituted(value))),
            Test::Both(rule, a, b) => a.substituted(value).both(*rule, b.substituted(value)),
        }
    }
}

impl Construction {
    /// An operand itself, with its state as p.
    pub fn operand(index: usize) -> Construction {
        Builder::default().operand(index).expect("the first slot is free")
    }

    /// A DFA for the problem's result, if its operands are in their classes. `None` for an operation that has
    /// no construction here.
    pub fn result(problem: &Problem) -> Option<Construction> {
        Builder::default().build(problem.operation().expression(), problem, 0)
    }

    fn new(parts: Vec<Part>, accepts: Test) -> Construction {
        Construction { parts, accepts, is_reversal: false }
    }

    /// The test for acceptance with `value(part)` in each part, such as its initial or its next value.
    fn accepts_with(&self, value: fn(&Part) -> &Set) -> Test {
        let part =
            |slot| self.parts.iter().find(|part| part.slot == slot).expect("a test reads its own parts");
        self.accepts.substituted(&|slot| value(part(slot)).clone())
    }

    /// The construction for LΣ*, if this one is for L: an accepting state stays as it is.
    fn right_closure(mut self) -> Construction {
        for part in &mut self.parts {
            part.next = self.accepts.clone().then(Set::Part(part.slot), part.next.clone());
        }
        Construction::new(self.parts, self.accepts)
    }
}

/// Builds a construction, and gives each part a slot of its own.
#[derive(Default)]
struct Builder {
    taken: Vec<Slot>,
}

impl Builder {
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
        let slot = (0..Slot::COUNT).map(Slot).find(free)?;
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

    fn operand(&mut self, l: usize) -> Option<Construction> {
        self.single(Kind::Number, l, Set::Initial(l), |p| p.image(l))
    }

    fn build(&mut self, expression: &Expression, problem: &Problem, depth: usize) -> Option<Construction> {
        let mut inner = |argument| self.build(argument, problem, depth + 1);
        match expression {
            _ if depth > MAX_DEPTH => None,
            Expression::Operand(l) => self.operand(*l),
            Expression::Unary(Unary::Complement, argument) => inner(argument).map(|construction| {
                Construction { accepts: Test::Not(Box::new(construction.accepts)), ..construction }
            }),
            Expression::Unary(Unary::Closure(Side::Right), argument) => {
                inner(argument).map(Construction::right_closure)
            }
            Expression::Unary(op, argument) => match **argument {
                Expression::Operand(l) => self.unary(*op, l, problem),
                _ => None,
            },
            Expression::Binary(Binary::Boolean(rule), left, right) => {
                let (k, l) = (inner(left)?, inner(right)?);
                Some(Construction::new([k.parts, l.parts].concat(), k.accepts.both(*rule, l.accepts)))
            }
            Expression::Binary(Binary::Product, left, right) => match **right {
                Expression::Operand(l) => inner(left).and_then(|k| self.product(k, l)),
                _ => None,
            },
            _ => None,
        }
    }

    fn unary(&mut self, op: Unary, l: usize, problem: &Problem) -> Option<Construction> {
        let start = || Set::Initial(l);
        // A run that reaches a final state may also begin the next factor.
        let again = |moved: Set| moved.clone().with(moved.has_final(l).then(start(), Set::Empty)).reduced(l);
        match op {
            Unary::Reverse => {
                // After w, the set has the states from which the reverse of w is accepted.
                let (part, set) =
                    self.part(Kind::Set, l, Set::Finals(l), |s| Set::Preimage(l, Box::new(s)))?;
                Some(Construction { parts: vec![part], accepts: Test::Meet(set, start()), is_reversal: true })
            }
            Unary::Square => self.operand(l).and_then(|k| self.product(k, l)),
            Unary::Plus => self.single(Kind::Set, l, start(), |s| again(s.image(l))),
            Unary::Star => {
                // The empty set stands for the empty word. The rejecting sinks are put back, so
                // that no other word leads to it.
                let (part, set) = self.part(Kind::Set, l, Set::Empty, |s| {
                    again(Test::Empty(s.clone()).then(start(), s).image(l)).with(Set::RejectingSinks(l))
                })?;
                Some(Construction::new(
                    vec![part],
                    Test::Empty(set.clone()).both(Boolean::Union, set.has_final(l)),
                ))
            }
            Unary::Closure(Side::Left) => {
                // A new run starts at each position, so the set is where the suffixes lead.
                self.single(Kind::Set, l, start(), |s| s.image(l).with(start()).reduced(l))
            }
            Unary::Closure(Side::TwoSided) => {
                self.unary(Unary::Closure(Side::Left), l, problem).map(Construction::right_closure)
            }
            Unary::Closure(Side::AllSided) => {
                // Each run reads the letter or skips it, so the set is where the subwords lead.
                self.single(Kind::Set, l, start(), |s| s.clone().image(l).with(s).reduced(l))
            }
            Unary::MinimalGenerator(side) if problem.operands()[l].class == Class::Ideal(side) => {
                self.generator(side, l)
            }
            _ => None,
        }
    }

    /// The product of the language of `k` with operand `l`. A further set holds the runs of `l`, and a new
    /// run starts whenever `k` accepts.
    fn product(&mut self, k: Construction, l: usize) -> Option<Construction> {
        let started = |value| k.accepts_with(value).then(Set::Initial(l), Set::Empty);
        let next = |s: Set| s.image(l).with(started(|part| &part.next)).reduced(l);
        let tail = self.single(Kind::Set, l, started(|part| &part.initial), next)?;
        Some(Construction::new([k.parts, tail.parts].concat(), tail.accepts))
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
