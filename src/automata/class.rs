//! The classes of languages and their names.

use std::fmt;
use std::str::FromStr;

use crate::support::syntax::{UnknownName, lookup, spelling};

/// Where a word may grow. Each side is an order on words: prefix, suffix, factor or subword.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Right,
    Left,
    TwoSided,
    AllSided,
}

impl Side {
    pub fn grows_right(self) -> bool {
        self != Side::Left
    }

    pub fn grows_left(self) -> bool {
        self != Side::Right
    }

    /// Whether every ideal of this side is an ideal of `other`.
    pub fn implies(self, other: Side) -> bool {
        self == other || self == Side::AllSided || (self == Side::TwoSided && other != Side::AllSided)
    }

    /// What the smaller of two words is to the larger.
    pub fn part(self) -> &'static str {
        match self {
            Side::Right => "prefix",
            Side::Left => "suffix",
            Side::TwoSided => "factor",
            Side::AllSided => "subword",
        }
    }
}

/// A class of non-empty regular languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Regular,
    /// With a word it has every word above it.
    Ideal(Side),
    /// No word of it lies strictly above another.
    Free(Side),
    /// With a word it has every word below it.
    Closed(Side),
}

const NAMES: [(Class, &[&str]); 13] = [
    (Class::Ideal(Side::Right), &["right-ideal", "right", "right-ideals"]),
    (Class::Ideal(Side::Left), &["left-ideal", "left", "left-ideals"]),
    (Class::Ideal(Side::TwoSided), &["two-sided-ideal", "two-sided", "2-sided", "two"]),
    (Class::Ideal(Side::AllSided), &["all-sided-ideal", "all-sided", "all"]),
    (Class::Regular, &["regular", "reg"]),
    (Class::Free(Side::Right), &["prefix-free"]),
    (Class::Free(Side::Left), &["suffix-free"]),
    (Class::Free(Side::TwoSided), &["factor-free", "infix-free"]),
    (Class::Free(Side::AllSided), &["subword-free"]),
    (Class::Closed(Side::Right), &["prefix-closed"]),
    (Class::Closed(Side::Left), &["suffix-closed"]),
    (Class::Closed(Side::TwoSided), &["factor-closed", "factorial"]),
    (Class::Closed(Side::AllSided), &["subword-closed"]),
];

impl Class {
    pub fn all() -> impl Iterator<Item = Class> {
        NAMES.iter().map(|&(class, _)| class)
    }

    pub fn name(self) -> &'static str {
        spelling(self, &NAMES)
    }

    /// Whether every member is an ideal of `side`.
    pub fn is_ideal(self, side: Side) -> bool {
        matches!(self, Class::Ideal(own) if own.implies(side))
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Class {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        lookup("class", name, &NAMES)
    }
}
