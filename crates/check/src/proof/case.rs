//! The conditions in which hints speak of states, as in `p < m-1, 0 ∈ S`, and their spelling.
//!
//! A state of a result is a tuple of numbers p, q, r and sets S, T, U; of two states, the second
//! has primes. A number may be absent, and is then the empty set; no comparison holds of it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::notation::{Place, SizeVariable};

const NAMES: [char; Slot::COUNT] = ['p', 'q', 'r', 'S', 'T', 'U'];

/// A part of the first state or, from [`Slot::COUNT`] on, of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Slot(pub usize);

impl Slot {
    pub const COUNT: usize = 6;

    pub fn is_set(self) -> bool {
        self.0 % Slot::COUNT >= Slot::COUNT / 2
    }

    /// Whether it is a part of the second state.
    pub fn is_primed(self) -> bool {
        self.0 >= Slot::COUNT
    }

    /// The same part of the first state.
    pub fn unprimed(self) -> Slot {
        Slot(self.0 % Slot::COUNT)
    }

    /// The same part of the other state.
    pub fn twin(self) -> Slot {
        Slot((self.0 + Slot::COUNT) % (2 * Slot::COUNT))
    }
}

/// A set that a hint speaks of: a part, or the same part of two states combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Subject {
    Part(Slot),
    /// S△S'
    Differing(Slot),
    /// S∪S'
    Either(Slot),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Number {
    Fixed(Place),
    /// A part of a state, plus a constant.
    Part(Slot, i64),
    /// The least member of a set. It is absent if the set is empty.
    Least(Subject),
    Greatest(Subject),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Equal,
    Unequal,
    /// For sets, ⊆.
    AtMost,
    /// For sets, ⊇.
    AtLeast,
    Below,
    Above,
}

const SIGNS: [(Sign, &str, &str); 6] = [
    (Sign::Equal, "=", "="),
    (Sign::Unequal, "≠", "≠"),
    (Sign::AtMost, "≤", "⊆"),
    (Sign::AtLeast, "≥", "⊇"),
    (Sign::Below, "<", "⊊"),
    (Sign::Above, ">", "⊋"),
];

impl Sign {
    pub fn all() -> [Sign; 6] {
        SIGNS.map(|(sign, ..)| sign)
    }

    /// Whether the sign holds, given whether left ≤ right and whether left ≥ right. The answers may be
    /// `bool`s or sentences.
    pub fn given<T>(self, at_most: T, at_least: T) -> T
    where
        T: std::ops::BitAnd<Output = T> + std::ops::Not<Output = T>,
    {
        match self {
            Sign::Equal => at_most & at_least,
            Sign::Unequal => !(at_most & at_least),
            Sign::AtMost => at_most,
            Sign::AtLeast => at_least,
            Sign::Below => at_most & !at_least,
            Sign::Above => at_least & !at_most,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Atom {
    Compare(Number, Sign, Number),
    /// The number is in the set, or is not.
    Member(Number, bool, Subject),
    /// A set compared with a union of ranges, as in `S ⊆ {0,2..n-1}`.
    Include(Subject, Sign, Vec<[Number; 2]>),
    Singleton(Subject),
    /// The set has all numbers between any two of its own.
    Interval(Subject),
    /// The set is a union of two intervals.
    TwoIntervals(Subject),
}

/// A conjunction of atoms. The empty one always holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Case(pub Vec<Atom>);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot read '{0}' in a hint")]
pub struct Unreadable(String);

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", NAMES[self.unprimed().0], if self.is_primed() { "'" } else { "" })
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Subject::Part(slot) => write!(f, "{slot}"),
            Subject::Differing(slot) => write!(f, "{slot}△{}", slot.twin()),
            Subject::Either(slot) => write!(f, "{slot}∪{}", slot.twin()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Fixed(place) => write!(f, "{place}"),
            Number::Part(slot, 0) => write!(f, "{slot}"),
            Number::Part(slot, offset) => write!(f, "{slot}{offset:+}"),
            Number::Least(set) => write!(f, "min({set})"),
            Number::Greatest(set) => write!(f, "max({set})"),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Atom::Compare(a, sign, b) => write!(f, "{a} {} {b}", SIGNS[*sign as usize].1),
            Atom::Member(number, has, set) => write!(f, "{number} {} {set}", if *has { '∈' } else { '∉' }),
            Atom::Include(set, sign, ranges) => {
                let range = |[a, b]: &[Number; 2]| if a == b { a.to_string() } else { format!("{a}..{b}") };
                let listed = format!("{{{}}}", ranges.iter().map(range).collect::<Vec<_>>().join(","));
                write!(
                    f,
                    "{set} {} {}",
                    SIGNS[*sign as usize].2,
                    if ranges.is_empty() { "∅" } else { &listed }
                )
            }
            Atom::Singleton(set) => write!(f, "{set} is a singleton"),
            Atom::Interval(set) => write!(f, "{set} is an interval"),
            Atom::TwoIntervals(set) => write!(f, "{set} has at most one gap"),
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.iter().map(Atom::to_string).collect::<Vec<_>>().join(", "))
    }
}

fn slots() -> impl Iterator<Item = Slot> {
    (0..2 * Slot::COUNT).map(Slot)
}

/// The value among `known` that prints as `text`.
fn spelled<T: ToString>(text: &str, mut known: impl Iterator<Item = T>) -> Result<T, Unreadable> {
    known.find(|value| value.to_string() == text).ok_or_else(|| Unreadable(text.to_owned()))
}

impl FromStr for Slot {
    type Err = Unreadable;

    fn from_str(text: &str) -> Result<Slot, Unreadable> {
        spelled(text, slots())
    }
}

impl FromStr for Subject {
    type Err = Unreadable;

    fn from_str(text: &str) -> Result<Subject, Unreadable> {
        spelled(
            text,
            slots().flat_map(|slot| [Subject::Part(slot), Subject::Differing(slot), Subject::Either(slot)]),
        )
    }
}

impl FromStr for Number {
    type Err = Unreadable;

    fn from_str(text: &str) -> Result<Number, Unreadable> {
        match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
            Some(("min", set)) => return Ok(Number::Least(set.parse()?)),
            Some(("max", set)) => return Ok(Number::Greatest(set.parse()?)),
            _ => {}
        }
        let (name, offset) =
            text.split_at(text.find(|c: char| "+-0123456789".contains(c)).unwrap_or(text.len()));
        let offset = if offset.is_empty() && !name.is_empty() { Some(0) } else { offset.parse().ok() };
        let offset = offset.filter(|offset| (-Place::MAX_OFFSET..=Place::MAX_OFFSET).contains(offset));
        match (name, name.parse::<Slot>(), offset) {
            ("" | "m" | "n", _, Some(offset)) => Ok(Number::Fixed(Place {
                variable: name.chars().next().and_then(SizeVariable::named),
                offset,
            })),
            (_, Ok(slot), Some(offset)) if !slot.is_set() => Ok(Number::Part(slot, offset)),
            _ => Err(Unreadable(text.to_owned())),
        }
    }
}

impl FromStr for Atom {
    type Err = Unreadable;

    fn from_str(text: &str) -> Result<Atom, Unreadable> {
        let fault = || Unreadable(text.to_owned());
        let [left, middle, right] = text.trim().splitn(3, ' ').collect::<Vec<_>>()[..] else {
            return Err(fault());
        };
        let listed =
            right.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).or((right == "∅").then_some(""));
        let sign = SIGNS.iter().find(|row| middle == if listed.is_some() { row.2 } else { row.1 });
        Ok(match (middle, right, sign, listed) {
            ("is", "a singleton", ..) => Atom::Singleton(left.parse()?),
            ("is", "an interval", ..) => Atom::Interval(left.parse()?),
            ("has", "at most one gap", ..) => Atom::TwoIntervals(left.parse()?),
            ("∈" | "∉", ..) => Atom::Member(left.parse()?, middle == "∈", right.parse()?),
            (.., Some(&(sign, ..)), None) => Atom::Compare(left.parse()?, sign, right.parse()?),
            (.., Some(&(sign, ..)), Some(listed)) => {
                let range = |text: &str| {
                    let (first, last) = text.split_once("..").unwrap_or((text, text));
                    Ok([first.parse()?, last.parse()?])
                };
                Atom::Include(
                    left.parse()?,
                    sign,
                    listed.split_terminator(',').map(range).collect::<Result<_, _>>()?,
                )
            }
            _ => return Err(fault()),
        })
    }
}

impl FromStr for Case {
    type Err = Unreadable;

    fn from_str(text: &str) -> Result<Case, Unreadable> {
        text.split_terminator(", ").map(str::parse).collect::<Result<_, _>>().map(Case)
    }
}

/// A proof file holds each of these as its text.
macro_rules! stored_as_text {
    ($($kind:ty),*) => {$(
        impl TryFrom<String> for $kind {
            type Error = Unreadable;

            fn try_from(text: String) -> Result<Self, Unreadable> {
                text.parse()
            }
        }

        impl From<$kind> for String {
            fn from(value: $kind) -> String {
                value.to_string()
            }
        }
    )*};
}

stored_as_text!(Slot, Subject, Number, Case);
