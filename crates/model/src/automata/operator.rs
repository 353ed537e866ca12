//! The operators of expressions. Each is declared here once, and everything else asks that
//! declaration. `construct.rs` builds its result, and `encoding/describe` states it for SAT.
//!
//! Every operator must commute with repeating a letter, so that what is refuted for an alphabet is
//! refuted for the smaller ones. A test holds that and each declared property to random cases.

use super::Side::{AllSided, Left, Right, TwoSided};
use super::{Class, Side};
use crate::support::declare::declare;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Star,
    Plus,
    Reverse,
    Complement,
    Square,
    /// The exponent is at least 1, here and for a root.
    Power(u8),
    Root(u8),
    CyclicShift,
    Boundary,
    /// The words at or above a word of the language.
    Closure(Side),
    /// The words at or below one.
    Parts(Side),
    MinimalGenerator(Side),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Boolean(Boolean),
    Product,
    Shuffle,
    LeftQuotient,
    RightQuotient,
    Cut,
}

/// An operator with its arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Unary(Unary),
    Binary(Binary),
}

pub struct Declaration {
    /// The first is the one we print.
    pub names: &'static [&'static str],
    /// The result.
    pub help: &'static str,
    /// Restricting the arguments to some of their letters restricts the result to those letters.
    /// So a further letter never lowers κ.
    pub local: bool,
    /// Arguments in one of these classes give a result that is in it or is empty.
    pub preserves: &'static [&'static [Class]],
    /// Whether it has a description for SAT, and so a bound by counting.
    pub described: bool,
}

const IDEALS: &[Class] =
    &[Class::Ideal(Right), Class::Ideal(Left), Class::Ideal(TwoSided), Class::Ideal(AllSided)];
const CLOSED: &[Class] =
    &[Class::Closed(Right), Class::Closed(Left), Class::Closed(TwoSided), Class::Closed(AllSided)];
const FREE: &[Class] = &[Class::Free(Right), Class::Free(Left), Class::Free(TwoSided), Class::Free(AllSided)];
/// The classes that are the same read from either end.
const SYMMETRIC: &[Class] = &[
    Class::Ideal(TwoSided),
    Class::Ideal(AllSided),
    Class::Closed(TwoSided),
    Class::Closed(AllSided),
    Class::Free(TwoSided),
    Class::Free(AllSided),
];

declare!(Operator: Declaration {
    [Operator::Binary(Binary::Boolean(Boolean::Union))] => Declaration {
        names: &["union", "or"],
        help: "K ∪ L",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED, &[Class::Finite, Class::Permutation, Class::StarFree, Class::RTrivial]],
    },
    [Operator::Binary(Binary::Boolean(Boolean::Intersection))] => Declaration {
        names: &["intersection", "intersect", "and"],
        help: "K ∩ L",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED, FREE, &[Class::Finite, Class::Permutation, Class::StarFree, Class::RTrivial]],
    },
    [Operator::Binary(Binary::Boolean(Boolean::Difference))] => Declaration {
        names: &["difference", "diff", "minus"],
        help: "K ∖ L",
        local: true, described: true,
        preserves: &[FREE, &[Class::Finite, Class::Permutation, Class::StarFree, Class::RTrivial]],
    },
    [Operator::Binary(Binary::Boolean(Boolean::SymmetricDifference))] => Declaration {
        names: &["symmetric-difference", "symdiff", "xor"],
        help: "K ⊕ L",
        local: true, described: true,
        preserves: &[&[Class::Finite, Class::Permutation, Class::StarFree, Class::RTrivial]],
    },
    [Operator::Binary(Binary::Product)] => Declaration {
        names: &["product", "concat", "concatenation", "catenation"],
        help: "KL",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED, FREE, &[Class::Finite, Class::StarFree]],
    },
    [Operator::Binary(Binary::Shuffle)] => Declaration {
        names: &["shuffle"],
        help: "K ⧢ L",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED, &[Class::Finite]],
    },
    [Operator::Binary(Binary::LeftQuotient)] => Declaration {
        names: &["left-quotient"],
        help: "the w with xw ∈ K for some x ∈ L",
        local: false, described: true,
        preserves: &[&[Class::Finite, Class::Permutation, Class::StarFree]],
    },
    [Operator::Binary(Binary::RightQuotient)] => Declaration {
        names: &["right-quotient"],
        help: "the w with wx ∈ K for some x ∈ L",
        local: false, described: true,
        preserves: &[&[Class::Finite, Class::Permutation, Class::StarFree]],
    },
    [Operator::Binary(Binary::Cut)] => Declaration {
        names: &["cut"],
        help: "the words whose longest prefix in K is followed by a word of L",
        local: true, described: true,
        preserves: &[&[Class::Finite]],
    },
    [Operator::Unary(Unary::Star)] => Declaration {
        names: &["star", "kleene-star"],
        help: "L*",
        local: true, described: true,
        preserves: &[CLOSED],
    },
    [Operator::Unary(Unary::Plus)] => Declaration {
        names: &["plus", "positive-closure", "kleene-plus"],
        help: "L⁺",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED],
    },
    [Operator::Unary(Unary::Reverse)] => Declaration {
        names: &["reverse", "reversal", "rev"],
        help: "the reversed words of L",
        local: true, described: true,
        preserves: &[SYMMETRIC, &[Class::Finite, Class::Permutation, Class::StarFree]],
    },
    [Operator::Unary(Unary::Complement)] => Declaration {
        names: &["complement", "not"],
        help: "Σ* ∖ L",
        local: true, described: true,
        preserves: &[&[Class::Permutation, Class::StarFree, Class::RTrivial]],
    },
    [Operator::Unary(Unary::Square)] => Declaration {
        names: &["square"],
        help: "LL",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED, FREE, &[Class::Finite, Class::StarFree]],
    },
    [Operator::Unary(Unary::Power(_))] like Operator::Unary(Unary::Power(3)) => Declaration {
        names: &["power"],
        help: "L taken j times, as in power(L,3)",
        local: true, described: true,
        preserves: &[IDEALS, CLOSED, FREE, &[Class::Finite, Class::StarFree]],
    },
    [Operator::Unary(Unary::Root(_))] like Operator::Unary(Unary::Root(2)) => Declaration {
        names: &["root"],
        help: "the words whose j-th power is in L, as in root(L,2)",
        local: true, described: false,
        preserves: &[&[Class::Finite, Class::Permutation, Class::StarFree]],
    },
    [Operator::Unary(Unary::CyclicShift)] => Declaration {
        names: &["cyclic-shift", "shift"],
        help: "the vu with uv ∈ L",
        local: true, described: true,
        preserves: &[&[Class::Finite, Class::StarFree]],
    },
    [Operator::Unary(Unary::Boundary)] => Declaration {
        names: &["boundary"],
        help: "L* ∩ (Σ* ∖ L)*",
        local: true, described: true,
        preserves: &[],
    },
    [Operator::Unary(Unary::Closure(Right))] => Declaration {
        names: &["right-closure"],
        help: "LΣ*",
        local: true, described: true,
        preserves: &[IDEALS],
    },
    [Operator::Unary(Unary::Closure(Left))] => Declaration {
        names: &["left-closure"],
        help: "Σ*L",
        local: true, described: true,
        preserves: &[IDEALS],
    },
    [Operator::Unary(Unary::Closure(TwoSided))] => Declaration {
        names: &["two-sided-closure", "2-sided-closure"],
        help: "Σ*LΣ*",
        local: true, described: true,
        preserves: &[IDEALS],
    },
    [Operator::Unary(Unary::Closure(AllSided))] => Declaration {
        names: &["all-sided-closure"],
        help: "Σ* ⧢ L",
        local: true, described: true,
        preserves: &[IDEALS],
    },
    [Operator::Unary(Unary::Parts(Right))] => Declaration {
        names: &["prefixes", "prefix-closure"],
        help: "the prefixes of the words of L",
        local: false, described: true,
        preserves: &[CLOSED, &[Class::Finite]],
    },
    [Operator::Unary(Unary::Parts(Left))] => Declaration {
        names: &["suffixes", "suffix-closure"],
        help: "the suffixes of the words of L",
        local: false, described: true,
        preserves: &[CLOSED, &[Class::Finite]],
    },
    [Operator::Unary(Unary::Parts(TwoSided))] => Declaration {
        names: &["factors", "factor-closure"],
        help: "the factors of the words of L",
        local: false, described: true,
        preserves: &[CLOSED, &[Class::Finite]],
    },
    [Operator::Unary(Unary::Parts(AllSided))] => Declaration {
        names: &["subwords", "subword-closure"],
        help: "the subwords of the words of L",
        local: false, described: true,
        preserves: &[CLOSED, &[Class::Finite]],
    },
    [Operator::Unary(Unary::MinimalGenerator(_))] like Operator::Unary(Unary::MinimalGenerator(Left)) => Declaration {
        names: &["minimal-generator", "generator", "gen"],
        help: "the words of L strictly above no other, in the sense of L's ideal class",
        local: true, described: true,
        preserves: &[],
    },
});

impl Operator {
    /// Those that take an exponent or a side come with an arbitrary one.
    pub fn all() -> impl Iterator<Item = Operator> {
        Operator::ALL.iter().copied()
    }

    pub fn name(self) -> &'static str {
        self.declaration().names[0]
    }

    pub fn preserves(self, class: Class) -> bool {
        self.declaration().preserves.iter().any(|classes| classes.contains(&class))
    }
}

impl Unary {
    pub fn exponent(self) -> Option<u8> {
        if let Unary::Power(exponent) | Unary::Root(exponent) = self { Some(exponent) } else { None }
    }

    pub fn with_exponent(self, exponent: u8) -> Unary {
        match self {
            Unary::Power(_) => Unary::Power(exponent),
            Unary::Root(_) => Unary::Root(exponent),
            other => other,
        }
    }
}
