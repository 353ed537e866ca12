//! The textbook construction of each operation's DFA, as data.
//!
//! A state of the DFA is a tuple of *parts*, each a set of states of one operand. The star of L has one
//! part, the set of its subset construction, and the product of K and L has a state of K and a set of
//! states of L. The proofs of lower and of upper bounds, their finders and their texts all come from here.
//! `builder.rs` has the construction of each operation.

use crate::automata::Boolean;
use crate::proof::case::Slot;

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
    /// The operand's other states.
    Complement(usize, Box<Set>),
    /// The states of the first operand to which a word of the second leads.
    Entered(usize, usize),
    /// The states of the first operand that accept a non-empty word of the second.
    Continued(usize, usize),
    /// The states to which some word, even the empty one, leads from a member.
    Reachable(usize, Box<Set>),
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
    /// The initial state or none, which stand for yes and no.
    Flag,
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
    pub(super) fn image(self, operand: usize) -> Set {
        Set::Image(operand, Box::new(self))
    }

    pub(super) fn with(self, other: Set) -> Set {
        Set::Union(Box::new(self), Box::new(other))
    }

    pub(super) fn reduced(self, operand: usize) -> Set {
        Set::Reduced(operand, Box::new(self))
    }

    pub(super) fn has_final(self, operand: usize) -> Test {
        Test::Meet(self, Set::Finals(operand))
    }

    pub(super) fn complement(self, operand: usize) -> Set {
        Set::Complement(operand, Box::new(self))
    }

    pub(super) fn is_not_empty(&self) -> Test {
        Test::Not(Box::new(Test::Empty(self.clone())))
    }

    /// Whether the term reads the letter backwards, as a reversal does.
    pub fn has_preimage(&self) -> bool {
        match self {
            Set::Preimage(..) => true,
            Set::Image(_, set) | Set::Reduced(_, set) | Set::Complement(_, set) => set.has_preimage(),
            Set::Union(a, b) | Set::If(_, a, b) => a.has_preimage() || b.has_preimage(),
            _ => false,
        }
    }

    /// The same term with `value(slot)` in place of each part.
    fn substituted(&self, value: &dyn Fn(Slot) -> Set) -> Set {
        let inner = |set: &Set| Box::new(set.substituted(value));
        match self {
            Set::Part(slot) => value(*slot),
            Set::Empty | Set::Initial(_) | Set::Finals(_) | Set::RejectingSinks(_) => self.clone(),
            Set::Entered(..) | Set::Continued(..) => self.clone(),
            Set::Complement(operand, set) => Set::Complement(*operand, inner(set)),
            Set::Image(operand, set) => Set::Image(*operand, inner(set)),
            Set::Preimage(operand, set) => Set::Preimage(*operand, inner(set)),
            Set::Reduced(operand, set) => Set::Reduced(*operand, inner(set)),
            Set::Reachable(operand, set) => Set::Reachable(*operand, inner(set)),
            Set::Union(a, b) => Set::Union(inner(a), inner(b)),
            Set::If(test, a, b) => Set::If(Box::new(test.substituted(value)), inner(a), inner(b)),
        }
    }
}

impl Test {
    /// `yes` if the test holds, and otherwise `no`.
    pub(super) fn then(self, yes: Set, no: Set) -> Set {
        Set::If(Box::new(self), Box::new(yes), Box::new(no))
    }

    pub(super) fn both(self, rule: Boolean, other: Test) -> Test {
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
    /// The operand whose states the term has, or `None` if it is empty whatever the parts are.
    pub fn operand_of(&self, set: &Set) -> Option<usize> {
        match set {
            Set::Part(slot) => Some(self.part(*slot).operand),
            Set::Empty => None,
            Set::Initial(l) | Set::Finals(l) | Set::RejectingSinks(l) => Some(*l),
            Set::Image(l, _) | Set::Preimage(l, _) | Set::Reduced(l, _) | Set::Complement(l, _) => Some(*l),
            Set::Entered(k, _) | Set::Continued(k, _) | Set::Reachable(k, _) => Some(*k),
            Set::Union(a, b) | Set::If(_, a, b) => self.operand_of(a).or(self.operand_of(b)),
        }
    }

    /// Panics if there is no such part.
    pub fn part(&self, slot: Slot) -> &Part {
        self.parts.iter().find(|part| part.slot == slot).expect("a term reads its own parts")
    }

    pub(super) fn new(parts: Vec<Part>, accepts: Test) -> Construction {
        Construction { parts, accepts, is_reversal: false }
    }

    /// The test for acceptance with `value(part)` in each part, such as its initial or its next value.
    pub(super) fn accepts_with(&self, value: fn(&Part) -> &Set) -> Test {
        self.accepts.substituted(&|slot| value(self.part(slot)).clone())
    }
}
