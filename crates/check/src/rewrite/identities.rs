//! The table of identities. A test tries each on random operands.
//!
//! Certificates name an identity by its text, so a row may be added but never changed.

use super::Property::{self, HasEmptyWord, In};
use crate::automata::Class::{Closed, Ideal};
use crate::automata::Side::{AllSided, Left, Right, TwoSided};

/// Two expressions with the same value, and what the values of the variables K, L and M must have
/// for that. The right side is the simpler, or the one with its reversals further in.
pub type Row = (&'static str, &'static [(char, Property)]);

pub const TABLE: &[Row] = &[
    // What a class makes trivial.
    ("right-closure(L) = L", &[('L', In(Ideal(Right)))]),
    ("left-closure(L) = L", &[('L', In(Ideal(Left)))]),
    ("two-sided-closure(L) = left-closure(L)", &[('L', In(Ideal(Right)))]),
    ("two-sided-closure(L) = right-closure(L)", &[('L', In(Ideal(Left)))]),
    ("all-sided-closure(L) = L", &[('L', In(Ideal(AllSided)))]),
    ("prefixes(L) = L", &[('L', In(Closed(Right)))]),
    ("suffixes(L) = L", &[('L', In(Closed(Left)))]),
    ("factors(L) = suffixes(L)", &[('L', In(Closed(Right)))]),
    ("factors(L) = prefixes(L)", &[('L', In(Closed(Left)))]),
    ("subwords(L) = L", &[('L', In(Closed(AllSided)))]),
    ("L = Σ*", &[('L', In(Ideal(Left))), ('L', HasEmptyWord)]),
    ("L = Σ*", &[('L', In(Ideal(Right))), ('L', HasEmptyWord)]),
    ("L^+ = L", &[('L', In(Ideal(Left)))]),
    ("L^+ = L", &[('L', In(Ideal(Right)))]),
    ("L∪ε = L*", &[('L', In(Ideal(Left)))]),
    ("L∪ε = L*", &[('L', In(Ideal(Right)))]),
    ("L^+ = L*", &[('L', HasEmptyWord)]),
    ("L* = (L∩Σ)*", &[('L', In(Closed(TwoSided)))]),
    ("KL = K", &[('K', In(Ideal(Right))), ('L', HasEmptyWord)]),
    ("KL = L", &[('L', In(Ideal(Left))), ('K', HasEmptyWord)]),
    // Other spellings of one operation.
    ("LΣ* = right-closure(L)", &[]),
    ("Σ*L = left-closure(L)", &[]),
    ("left-closure(right-closure(L)) = two-sided-closure(L)", &[]),
    ("right-closure(left-closure(L)) = two-sided-closure(L)", &[]),
    ("L⧢Σ* = all-sided-closure(L)", &[]),
    ("Σ*⧢L = all-sided-closure(L)", &[]),
    ("prefixes(suffixes(L)) = factors(L)", &[]),
    ("suffixes(prefixes(L)) = factors(L)", &[]),
    ("L∩Σ* = L", &[]),
    ("Σ*∩L = L", &[]),
    ("Σ*∖L = ¬L", &[]),
    ("L∩L = L", &[]),
    ("L∪L = L", &[]),
    ("K∩¬L = K∖L", &[]),
    ("¬¬L = L", &[]),
    ("¬K∪¬L = ¬(K∩L)", &[]),
    ("¬K∖L = ¬(K∪L)", &[]),
    ("boundary(L) = L*∩(¬L)*", &[]),
    // Products and stars. The powers from the third on are in `POWERS`.
    ("power(L,1) = L", &[]),
    ("power(L,2) = LL", &[]),
    ("square(L) = LL", &[]),
    ("K(LM) = (KL)M", &[]),
    ("LL* = L^+", &[]),
    ("L*L = L^+", &[]),
    ("L*L* = L*", &[]),
    ("(L*)* = L*", &[]),
    ("(L^+)* = L*", &[]),
    ("(L^+)^+ = L^+", &[]),
    ("(K*∪L)* = (K∪L)*", &[]),
    ("(K∪L*)* = (K∪L)*", &[]),
    ("(K*L*)* = (K∪L)*", &[]),
    // Reversal moves inwards.
    ("(L^R)^R = L", &[]),
    ("Σ^R = Σ", &[]),
    ("(K∪L)^R = K^R∪L^R", &[]),
    ("(K∩L)^R = K^R∩L^R", &[]),
    ("(K∖L)^R = K^R∖L^R", &[]),
    ("(K⊕L)^R = K^R⊕L^R", &[]),
    ("(¬L)^R = ¬(L^R)", &[]),
    ("(KL)^R = L^R·K^R", &[]),
    ("(K⧢L)^R = K^R⧢L^R", &[]),
    ("(L*)^R = (L^R)*", &[]),
    ("(L^+)^R = (L^R)^+", &[]),
    ("right-closure(L)^R = left-closure(L^R)", &[]),
    ("left-closure(L)^R = right-closure(L^R)", &[]),
    ("two-sided-closure(L)^R = two-sided-closure(L^R)", &[]),
    ("all-sided-closure(L)^R = all-sided-closure(L^R)", &[]),
    ("prefixes(L)^R = suffixes(L^R)", &[]),
    ("suffixes(L)^R = prefixes(L^R)", &[]),
    ("factors(L)^R = factors(L^R)", &[]),
    ("subwords(L)^R = subwords(L^R)", &[]),
    ("right-quotient(K,L)^R = left-quotient(K^R,L^R)", &[]),
    ("left-quotient(K,L)^R = right-quotient(K^R,L^R)", &[]),
];

/// The exponents j with the identity `power(L,j) = power(L,j−1)L`.
pub const POWERS: std::ops::RangeInclusive<u8> = 3..=64;
