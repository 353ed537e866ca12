//! The classes of languages. Each is declared here once, and everything else asks that declaration.
//!
//! A class is *defined* by its rules, which are all that the checker reads. Its *structure* is what
//! the engines may assume of a member's minimal DFA; `encodings/operands.md` argues it, and a test
//! holds it to the rules.

use std::fmt;
use std::str::FromStr;

use self::Side::{AllSided, Left, Right, TwoSided};
use super::Special;
use crate::support::declare::declare;
use crate::support::syntax::{UnknownName, lookup};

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

    /// The same order on the reversed words.
    pub fn mirrored(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
            both => both,
        }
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
    Ideal(Side),
    Free(Side),
    Closed(Side),
    Convex(Side),
    BifixFree,
    Finite,
    NonReturning,
    Permutation,
    StarFree,
    RTrivial,
    JTrivial,
}

/// One part of the definition of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// With a word it has every word above it.
    Ideal(Side),
    /// No word of it lies strictly above another.
    Free(Side),
    /// With a word it has every word below it.
    Closed(Side),
    /// With two words it has every word between them.
    Convex(Side),
    /// No cycle goes through a state that accepts something.
    Finite,
    /// No transition enters the initial state.
    NonReturning,
    /// Every letter permutes the states.
    Permutation,
    /// No word takes states round a cycle of two or more.
    Aperiodic,
    /// Every cycle is a loop.
    Acyclic,
    /// Words over two letters never lead from one state to two that both letters fix.
    Confluent,
}

/// A relation on the states that every letter keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    None,
    /// A partial order with the initial state least. The final states are closed upwards if they
    /// rise, and otherwise downwards.
    Order {
        finals_rise: bool,
    },
    /// No word of the first state is, by this side, a word of the second, a prefix or a subword of one.
    Apart(Side),
}

/// Where transitions may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrows {
    Anywhere,
    /// Never to the initial state.
    AvoidStart,
    /// Never down the order, if there is one, and never round a cycle but a loop.
    Rise,
    /// Never round a cycle, but for the loops of ∅.
    RiseStrictly,
    /// No letter takes two states to one.
    Permute,
}

/// What is true of the minimal DFA of every member that has two states or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Structure {
    /// A quotient that it has.
    pub special: Option<Special>,
    /// Whether the states besides that quotient and its successor are final, if the class decides it.
    pub others_final: Option<bool>,
    pub relation: Relation,
    pub arrows: Arrows,
    /// Whether every minimal DFA with this structure is a member. Then any letter that keeps the
    /// structure can be added to a member, which the search over all alphabets needs.
    pub is_definition: bool,
}

pub struct Declaration {
    /// The first is the one we print.
    pub names: &'static [&'static str],
    /// It completes "the language …".
    pub help: &'static str,
    pub rules: &'static [Rule],
    /// The next wider classes, besides the regular one.
    pub within: &'static [Class],
    pub structure: Structure,
}

const DEFINED: Structure = Structure {
    special: None,
    others_final: None,
    relation: Relation::None,
    arrows: Arrows::Anywhere,
    is_definition: true,
};
/// Nothing is assumed, and only the rules determine the members.
const BY_RULES: Structure = Structure { is_definition: false, ..DEFINED };
const RIGHT_IDEAL: Structure =
    Structure { special: Some(Special::SigmaStar), others_final: Some(false), ..DEFINED };
const PREFIX_FREE: Structure =
    Structure { special: Some(Special::EmptyWord), others_final: Some(false), ..DEFINED };
const PREFIX_CLOSED: Structure =
    Structure { special: Some(Special::Empty), others_final: Some(true), ..DEFINED };
const INCLUSION: Relation = Relation::Order { finals_rise: true };
const CONTAINMENT: Relation = Relation::Order { finals_rise: false };

const fn apart(side: Side, rest: Structure) -> Structure {
    Structure { relation: Relation::Apart(side), arrows: Arrows::AvoidStart, ..rest }
}

declare!(Class: Declaration {
    [Class::Ideal(Right)] => Declaration {
        names: &["right-ideal", "right", "right-ideals"],
        help: "is LΣ*",
        rules: &[Rule::Ideal(Right)],
        within: &[Class::Convex(Right)],
        structure: RIGHT_IDEAL,
    },
    [Class::Ideal(Left)] => Declaration {
        names: &["left-ideal", "left", "left-ideals"],
        help: "is Σ*L",
        rules: &[Rule::Ideal(Left)],
        within: &[Class::Convex(Left)],
        structure: Structure { relation: INCLUSION, ..DEFINED },
    },
    [Class::Ideal(TwoSided)] => Declaration {
        names: &["two-sided-ideal", "two-sided", "2-sided", "two"],
        help: "is Σ*LΣ*",
        rules: &[Rule::Ideal(TwoSided)],
        within: &[Class::Ideal(Right), Class::Ideal(Left), Class::Convex(TwoSided)],
        structure: Structure { relation: INCLUSION, ..RIGHT_IDEAL },
    },
    [Class::Ideal(AllSided)] => Declaration {
        names: &["all-sided-ideal", "all-sided", "all"],
        help: "is Σ* ⧢ L",
        rules: &[Rule::Ideal(AllSided)],
        within: &[Class::Ideal(TwoSided), Class::Convex(AllSided)],
        structure: Structure { relation: INCLUSION, arrows: Arrows::Rise, ..RIGHT_IDEAL },
    },
    [Class::Regular] => Declaration {
        names: &["regular", "reg"],
        help: "is any",
        rules: &[],
        within: &[],
        structure: DEFINED,
    },
    [Class::Free(Right)] => Declaration {
        names: &["prefix-free"],
        help: "has no word that is a proper prefix of another",
        rules: &[Rule::Free(Right)],
        within: &[Class::Convex(Right)],
        structure: PREFIX_FREE,
    },
    [Class::Free(Left)] => Declaration {
        names: &["suffix-free"],
        help: "has no word that is a proper suffix of another",
        rules: &[Rule::Free(Left)],
        within: &[Class::Convex(Left), Class::NonReturning],
        structure: apart(Left, Structure { special: Some(Special::Empty), ..DEFINED }),
    },
    [Class::Free(TwoSided)] => Declaration {
        names: &["factor-free", "infix-free"],
        help: "has no word that is a proper factor of another",
        rules: &[Rule::Free(TwoSided)],
        within: &[Class::BifixFree, Class::Convex(TwoSided)],
        structure: apart(TwoSided, PREFIX_FREE),
    },
    [Class::Free(AllSided)] => Declaration {
        names: &["subword-free"],
        help: "has no word that is a proper subword of another",
        rules: &[Rule::Free(AllSided)],
        within: &[Class::Free(TwoSided), Class::Convex(AllSided), Class::Finite],
        structure: apart(AllSided, PREFIX_FREE),
    },
    [Class::Closed(Right)] => Declaration {
        names: &["prefix-closed"],
        help: "has every prefix of its words",
        rules: &[Rule::Closed(Right)],
        within: &[Class::Convex(Right)],
        structure: PREFIX_CLOSED,
    },
    [Class::Closed(Left)] => Declaration {
        names: &["suffix-closed"],
        help: "has every suffix of its words",
        rules: &[Rule::Closed(Left)],
        within: &[Class::Convex(Left)],
        structure: Structure { relation: CONTAINMENT, ..DEFINED },
    },
    [Class::Closed(TwoSided)] => Declaration {
        names: &["factor-closed", "factorial"],
        help: "has every factor of its words",
        rules: &[Rule::Closed(TwoSided)],
        within: &[Class::Closed(Right), Class::Closed(Left), Class::Convex(TwoSided)],
        structure: Structure { relation: CONTAINMENT, ..PREFIX_CLOSED },
    },
    [Class::Closed(AllSided)] => Declaration {
        names: &["subword-closed"],
        help: "has every subword of its words",
        rules: &[Rule::Closed(AllSided)],
        within: &[Class::Closed(TwoSided), Class::Convex(AllSided)],
        structure: Structure { relation: CONTAINMENT, arrows: Arrows::Rise, ..PREFIX_CLOSED },
    },
    [Class::Convex(Right)] => Declaration {
        names: &["prefix-convex"],
        help: "has v if it has u and w, with u a prefix of v and v of w",
        rules: &[Rule::Convex(Right)],
        within: &[],
        structure: BY_RULES,
    },
    [Class::Convex(Left)] => Declaration {
        names: &["suffix-convex"],
        help: "has v if it has u and w, with u a suffix of v and v of w",
        rules: &[Rule::Convex(Left)],
        within: &[],
        structure: BY_RULES,
    },
    [Class::Convex(TwoSided)] => Declaration {
        names: &["factor-convex", "infix-convex"],
        help: "has v if it has u and w, with u a factor of v and v of w",
        rules: &[Rule::Convex(TwoSided)],
        within: &[Class::Convex(Right), Class::Convex(Left)],
        structure: BY_RULES,
    },
    [Class::Convex(AllSided)] => Declaration {
        names: &["subword-convex"],
        help: "has v if it has u and w, with u a subword of v and v of w",
        rules: &[Rule::Convex(AllSided)],
        within: &[Class::Convex(TwoSided), Class::JTrivial],
        structure: Structure { arrows: Arrows::Rise, ..BY_RULES },
    },
    [Class::BifixFree] => Declaration {
        names: &["bifix-free"],
        help: "is prefix-free and suffix-free",
        rules: &[Rule::Free(Right), Rule::Free(Left)],
        within: &[Class::Free(Right), Class::Free(Left)],
        structure: apart(Left, PREFIX_FREE),
    },
    [Class::Finite] => Declaration {
        names: &["finite"],
        help: "has finitely many words",
        rules: &[Rule::Finite],
        within: &[Class::NonReturning, Class::JTrivial],
        structure: Structure { special: Some(Special::EmptyWord), arrows: Arrows::RiseStrictly, ..DEFINED },
    },
    [Class::NonReturning] => Declaration {
        names: &["non-returning", "nonreturning"],
        help: "is no quotient of itself by a non-empty word",
        rules: &[Rule::NonReturning],
        within: &[],
        structure: Structure { arrows: Arrows::AvoidStart, ..DEFINED },
    },
    [Class::Permutation] => Declaration {
        names: &["permutation", "group"],
        help: "has a minimal DFA whose letters are permutations",
        rules: &[Rule::Permutation],
        within: &[],
        structure: Structure { arrows: Arrows::Permute, ..DEFINED },
    },
    [Class::StarFree] => Declaration {
        names: &["star-free", "aperiodic"],
        help: "has an aperiodic syntactic semigroup",
        rules: &[Rule::Aperiodic],
        within: &[],
        structure: BY_RULES,
    },
    [Class::RTrivial] => Declaration {
        names: &["r-trivial", "partially-ordered"],
        help: "has a minimal DFA whose only cycles are loops",
        rules: &[Rule::Acyclic],
        within: &[Class::StarFree],
        structure: Structure { arrows: Arrows::Rise, ..DEFINED },
    },
    // This is the criterion of Klíma and Polák.
    [Class::JTrivial] => Declaration {
        names: &["j-trivial", "piecewise-testable"],
        help: "is piecewise testable: it and its reversal are R-trivial",
        rules: &[Rule::Acyclic, Rule::Confluent],
        within: &[Class::RTrivial],
        structure: Structure { arrows: Arrows::Rise, ..BY_RULES },
    },
});

impl Class {
    pub fn all() -> impl Iterator<Item = Class> {
        Class::ALL.iter().copied()
    }

    pub fn name(self) -> &'static str {
        self.declaration().names[0]
    }

    pub fn rules(self) -> &'static [Rule] {
        self.declaration().rules
    }

    pub fn structure(self) -> Structure {
        self.declaration().structure
    }

    /// Whether the declarations say that every member is in `wider`.
    pub fn is_within(self, wider: Class) -> bool {
        self == wider
            || wider == Class::Regular
            || self.declaration().within.iter().any(|c| c.is_within(wider))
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
        lookup(
            "class",
            name,
            &Class::all().map(|class| (class, class.declaration().names)).collect::<Vec<_>>(),
        )
    }
}

/// Files hold a class by its name.
impl serde::Serialize for Class {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> serde::Deserialize<'de> for Class {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Class, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
