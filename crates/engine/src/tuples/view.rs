//! Cases and keys, evaluated on a concrete state or pair of states.

use crate::proof::case::{Atom, Case, Number, Slot, Subject};
use crate::proof::hints::{Key, Rank};
use kappasat_check::family::Size;

/// A state of a construction: for each slot, a bit for each of its members.
pub type Tuple = [u32; Slot::COUNT];

/// A state or a pair of states, at its size.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub size: Size,
    pub first: Tuple,
    pub second: Option<Tuple>,
}

impl View {
    /// The numbers p and p', as the cases of a relation speak of them.
    pub fn of_numbers(size: Size, p: usize, q: usize) -> View {
        let tuple = |number: usize| [1 << number, 0, 0, 0, 0, 0];
        View { size, first: tuple(p), second: Some(tuple(q)) }
    }

    /// The pair in the other order, and `None` for a single state.
    pub fn swapped(&self) -> Option<View> {
        Some(View { size: self.size, first: self.second?, second: Some(self.first) })
    }

    pub fn meets(&self, case: &Case) -> bool {
        case.0.iter().all(|atom| self.holds(atom))
    }

    pub fn is_in(&self, set: &[Case]) -> bool {
        set.iter().any(|case| self.meets(case))
    }

    /// Whether it meets the case. A pair may do so in either order, unless pairs are `ordered`.
    pub fn fits(&self, case: &Case, ordered: bool) -> bool {
        self.meets(case) || (!ordered && self.swapped().is_some_and(|view| view.meets(case)))
    }

    pub fn holds(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Compare(a, sign, b) => {
                self.number(*a).zip(self.number(*b)).is_some_and(|(a, b)| sign.given(a <= b, b <= a))
            }
            Atom::Member(number, wanted, set) => {
                self.number(*number).is_some_and(|q| (range(q, q) & self.set(*set) != 0) == *wanted)
            }
            Atom::Include(set, sign, ranges) => {
                let listed = |&[a, b]: &[Number; 2]| Some(range(self.number(a)?, self.number(b)?));
                let (set, listed) =
                    (self.set(*set), ranges.iter().filter_map(listed).fold(0, |all, one| all | one));
                sign.given(set & !listed == 0, listed & !set == 0)
            }
            Atom::Singleton(set) => self.set(*set).is_power_of_two(),
            Atom::Interval(set) => runs(self.set(*set)) <= 1,
            Atom::TwoIntervals(set) => runs(self.set(*set)) <= 2,
        }
    }

    /// Its value under `key`. An item with a smaller value is earlier.
    pub fn rank(&self, key: &Key) -> u32 {
        let value = match &key.rank {
            Rank::Digits { of, from, upward } => {
                let from =
                    self.number(*from).and_then(|from| u32::try_from(from).ok()).filter(|&from| from < 32);
                match upward {
                    true => self.set(*of).rotate_right(from.unwrap_or(0)).reverse_bits(),
                    false => self.set(*of).rotate_left(31 - from.unwrap_or(31)),
                }
            }
            Rank::Size { of } => self.set(*of).count_ones(),
            Rank::Case { when } => self.fits(when, false).into(),
        };
        if key.larger_first { !value } else { value }
    }

    /// How it ranks beside `other`, by the first key that tells them apart.
    pub fn compare(&self, other: &View, order: &[Key]) -> std::cmp::Ordering {
        order.iter().map(|key| self.rank(key)).cmp(order.iter().map(|key| other.rank(key)))
    }

    fn part(&self, Slot(index): Slot) -> u32 {
        if index < Slot::COUNT {
            self.first[index]
        } else {
            self.second.as_ref().map_or(0, |t| t[index - Slot::COUNT])
        }
    }

    fn set(&self, set: Subject) -> u32 {
        match set {
            Subject::Part(slot) => self.part(slot),
            Subject::Differing(slot) => self.part(slot) ^ self.part(slot.twin()),
            Subject::Either(slot) => self.part(slot) | self.part(slot.twin()),
        }
    }

    pub fn number(&self, number: Number) -> Option<i64> {
        match number {
            Number::Fixed(place) => Some(place.at(self.size.m, self.size.n)),
            Number::Part(slot, offset) => Some(self.part(slot))
                .filter(|&set| set != 0)
                .map(|set| i64::from(set.trailing_zeros()) + offset),
            Number::Least(set) => Some(self.set(set).trailing_zeros().into()).filter(|&least| least < 32),
            Number::Greatest(set) => self.set(set).checked_ilog2().map(i64::from),
        }
    }
}

/// The number of maximal intervals in a set.
fn runs(set: u32) -> u32 {
    (set & !(set << 1)).count_ones()
}

/// The numbers from `low` to `high` that are between 0 and 31, as a bit set.
fn range(low: i64, high: i64) -> u32 {
    let below = |bound: i64| ((1u64 << bound.clamp(0, 32)) - 1) as u32;
    below(high + 1) & !below(low)
}
