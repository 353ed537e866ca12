//! The one description of each operation: a deterministic automaton for its result, whose states
//! are tuples of sets of the operands' states. The checker's sentences, the finder's samples and
//! the text of a proof all come from it.

use crate::automata::{Binary, Boolean, Class, Expression, Side, Unary};
use crate::problem::Problem;
use crate::proof::case::Slot;

/// How deeply operations may nest. Each level can double the description.
const MAX_DEPTH: usize = 4;

/// A set of states of an operand, which is named by its index. It may depend on the current state
/// of the machine and on the letter being read.
#[derive(Clone, Debug, PartialEq)]
pub enum Set {
    Part(Slot),
    Empty,
    Initial(usize),
    Finals(usize),
    /// The rejecting states that no letter leaves.
    Dead(usize),
    Image(usize, Box<Set>),
    Preimage(usize, Box<Set>),
    Union(Box<Set>, Box<Set>),
    /// The accepting sinks if the set has one, and else the set without its rejecting sinks.
    /// The same words lead from either to a final state.
    Tidy(usize, Box<Set>),
    If(Box<Test>, Box<Set>, Box<Set>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Meet(Set, Set),
    Empty(Set),
    Not(Box<Test>),
    /// As the operation treats the two answers.
    Both(Boolean, Box<Test>, Box<Test>),
}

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
    pub slot: Slot,
    pub kind: Kind,
    pub operand: usize,
    pub initial: Set,
    pub next: Set,
}

#[derive(Clone, Debug)]
pub struct Machine {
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

    fn tidy(self, operand: usize) -> Set {
        Set::Tidy(operand, Box::new(self))
    }

    fn has_final(self, operand: usize) -> Test {
        Test::Meet(self, Set::Finals(operand))
    }

    /// With `value(part)` in place of each part.
    fn given(&self, value: &dyn Fn(Slot) -> Set) -> Set {
        let inner = |set: &Set| Box::new(set.given(value));
        match self {
            Set::Part(slot) => value(*slot),
            Set::Empty | Set::Initial(_) | Set::Finals(_) | Set::Dead(_) => self.clone(),
            Set::Image(operand, set) => Set::Image(*operand, inner(set)),
            Set::Preimage(operand, set) => Set::Preimage(*operand, inner(set)),
            Set::Tidy(operand, set) => Set::Tidy(*operand, inner(set)),
            Set::Union(a, b) => Set::Union(inner(a), inner(b)),
            Set::If(test, a, b) => Set::If(Box::new(test.given(value)), inner(a), inner(b)),
        }
    }
}

impl Test {
    fn then(self, yes: Set, no: Set) -> Set {
        Set::If(Box::new(self), Box::new(yes), Box::new(no))
    }

    fn both(self, rule: Boolean, other: Test) -> Test {
        Test::Both(rule, Box::new(self), Box::new(other))
    }

    fn given(&self, value: &dyn Fn(Slot) -> Set) -> Test {
        match self {
            Test::Meet(a, b) => Test::Meet(a.given(value), b.given(value)),
            Test::Empty(set) => Test::Empty(set.given(value)),
            Test::Not(test) => Test::Not(Box::new(test.given(value))),
            Test::Both(rule, a, b) => a.given(value).both(*rule, b.given(value)),
        }
    }
}

impl Machine {
    /// An operand itself, with its state as p.
    pub fn operand(index: usize) -> Machine {
        Describer::default().operand(index).expect("the first slot is free")
    }

    /// `None` if the operation has no description. It is right for operands in their classes.
    pub fn result(problem: &Problem) -> Option<Machine> {
        Describer::default().describe(problem.operation().expression(), problem, 0)
    }

    fn new(parts: Vec<Part>, accepts: Test) -> Machine {
        Machine { parts, accepts, is_reversal: false }
    }

    /// Whether it accepts with `value(part)` in each part.
    fn accepts_with(&self, value: fn(&Part) -> &Set) -> Test {
        let part =
            |slot| self.parts.iter().find(|part| part.slot == slot).expect("a test reads its own parts");
        self.accepts.given(&|slot| value(part(slot)).clone())
    }

    /// For the words with a prefix that it accepts: an accepting state stays as it is.
    fn right_closure(mut self) -> Machine {
        for part in &mut self.parts {
            part.next = self.accepts.clone().then(Set::Part(part.slot), part.next.clone());
        }
        Machine::new(self.parts, self.accepts)
    }
}

/// Hands out the slots.
#[derive(Default)]
struct Describer {
    taken: Vec<Slot>,
}

impl Describer {
    /// A new part, and the set that stands for it. `next` is given that set.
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

    /// A machine of one part, which accepts when that has a final state.
    fn single(&mut self, kind: Kind, l: usize, initial: Set, next: impl Fn(Set) -> Set) -> Option<Machine> {
        let (part, set) = self.part(kind, l, initial, next)?;
        Some(Machine::new(vec![part], set.has_final(l)))
    }

    fn operand(&mut self, l: usize) -> Option<Machine> {
        self.single(Kind::Number, l, Set::Initial(l), |p| p.image(l))
    }

    fn describe(&mut self, expression: &Expression, problem: &Problem, depth: usize) -> Option<Machine> {
        let mut inner = |argument| self.describe(argument, problem, depth + 1);
        match expression {
            _ if depth > MAX_DEPTH => None,
            Expression::Operand(l) => self.operand(*l),
            Expression::Unary(Unary::Complement, argument) => inner(argument)
                .map(|machine| Machine { accepts: Test::Not(Box::new(machine.accepts)), ..machine }),
            Expression::Unary(Unary::Closure(Side::Right), argument) => {
                inner(argument).map(Machine::right_closure)
            }
            Expression::Unary(op, argument) => match **argument {
                Expression::Operand(l) => self.unary(*op, l, problem),
                _ => None,
            },
            Expression::Binary(Binary::Boolean(rule), left, right) => {
                let (k, l) = (inner(left)?, inner(right)?);
                Some(Machine::new([k.parts, l.parts].concat(), k.accepts.both(*rule, l.accepts)))
            }
            Expression::Binary(Binary::Product, left, right) => match **right {
                Expression::Operand(l) => inner(left).and_then(|k| self.product(k, l)),
                _ => None,
            },
            _ => None,
        }
    }

    fn unary(&mut self, op: Unary, l: usize, problem: &Problem) -> Option<Machine> {
        let start = || Set::Initial(l);
        let again = |moved: Set| moved.clone().with(moved.has_final(l).then(start(), Set::Empty)).tidy(l);
        match op {
            Unary::Reverse => {
                let (part, set) =
                    self.part(Kind::Set, l, Set::Finals(l), |s| Set::Preimage(l, Box::new(s)))?;
                Some(Machine { parts: vec![part], accepts: Test::Meet(set, start()), is_reversal: true })
            }
            Unary::Square => self.operand(l).and_then(|k| self.product(k, l)),
            Unary::Plus => self.single(Kind::Set, l, start(), |s| again(s.image(l))),
            Unary::Star => {
                // The empty set stands for the empty word. The rejecting sinks are put back, so
                // that no other word leads to it.
                let (part, set) = self.part(Kind::Set, l, Set::Empty, |s| {
                    again(Test::Empty(s.clone()).then(start(), s).image(l)).with(Set::Dead(l))
                })?;
                Some(Machine::new(
                    vec![part],
                    Test::Empty(set.clone()).both(Boolean::Union, set.has_final(l)),
                ))
            }
            Unary::Closure(Side::Left) => {
                self.single(Kind::Set, l, start(), |s| s.image(l).with(start()).tidy(l))
            }
            Unary::Closure(Side::TwoSided) => {
                self.unary(Unary::Closure(Side::Left), l, problem).map(Machine::right_closure)
            }
            Unary::Closure(Side::AllSided) => {
                self.single(Kind::Set, l, start(), |s| s.clone().image(l).with(s).tidy(l))
            }
            Unary::MinimalGenerator(side) if problem.operands()[l].class == Class::Ideal(side) => {
                self.generator(side, l)
            }
            _ => None,
        }
    }

    /// Whenever `k` accepts, L starts once more.
    fn product(&mut self, k: Machine, l: usize) -> Option<Machine> {
        let started = |value| k.accepts_with(value).then(Set::Initial(l), Set::Empty);
        let next = |s: Set| s.image(l).with(started(|part| &part.next)).tidy(l);
        let tail = self.single(Kind::Set, l, started(|part| &part.initial), next)?;
        Some(Machine::new([k.parts, tail.parts].concat(), tail.accepts))
    }

    /// A word of an ideal is minimal if it leaves the ideal on losing one letter: its last, its
    /// first, either of them, or any.
    fn generator(&mut self, side: Side, l: usize) -> Option<Machine> {
        // Where the last letter may go, the number vanishes after a prefix in L.
        let (whole, p) = match side {
            Side::Left | Side::AllSided => self.part(Kind::Number, l, Set::Initial(l), |p| p.image(l))?,
            Side::Right | Side::TwoSided => self.part(Kind::Optional, l, Set::Initial(l), |p| {
                p.clone().has_final(l).then(Set::Empty, p.image(l))
            })?,
        };
        let but_first = |q: Set| Test::Empty(q.clone()).then(Set::Initial(l), q.image(l));
        let over = || Test::Empty(p.clone()).both(Boolean::Union, p.clone().has_final(l));
        let (shorter, q) = match side {
            Side::Right => return Some(Machine::new(vec![whole], p.has_final(l))),
            Side::Left => self.part(Kind::Optional, l, Set::Empty, but_first)?,
            Side::TwoSided => {
                self.part(Kind::Optional, l, Set::Empty, |q| over().then(Set::Empty, but_first(q)))?
            }
            Side::AllSided => self.part(Kind::Set, l, Set::Empty, |s| s.image(l).with(p.clone()))?,
        };
        Some(Machine::new(vec![whole, shorter], p.has_final(l).both(Boolean::Difference, q.has_final(l))))
    }
}
