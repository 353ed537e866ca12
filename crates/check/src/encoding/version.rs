//! The versions of the encoding, and every way in which they differ.
//!
//! A stored formula is checked by building it again, so a change to the clauses of any question,
//! or even to their order, must be switched on by a new version.

use crate::automata::{Arrows, Class};
use crate::problem::{Operand, Skeleton};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Version {
    V1 = 1,
    V2,
    V3,
}

/// What a version of the encoding does that an earlier one did not.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// The shorter descriptions for ideals apply to any subexpression that is sure to be one, and
    /// not only to an operand.
    pub subexpression_classes: bool,
    /// What holds of every free language is a constant, and is not left to the clauses.
    pub free_class_constants: bool,
    /// The clauses of `pigeonholes.rs` are added.
    pub pigeonhole_clauses: bool,
    /// A description uses that every state of an operand is reached, and that all but ∅ accept some word.
    pub trim_operands: bool,
    /// The arguments of a union under a star or a plus run side by side, and not as pairs of states.
    pub unions_side_by_side: bool,
    /// A product and a star suggest the implications between nodes that their repeated argument has.
    pub inherited_implications: bool,
    /// The states of every finite language are numbered along its transitions, whatever its class.
    pub finite_is_acyclic: bool,
    /// Files hold the [`Facts`](super::Facts) that their formula was built from. For the other
    /// versions, the facts must be found again.
    pub stored_facts: bool,
}

impl Features {
    /// What a formula assumes of `operand`. It is `None` if there is no such operand.
    pub fn skeleton(self, operand: &Operand) -> Option<Skeleton> {
        let mut skeleton = Skeleton::of(operand)?;
        if self.finite_is_acyclic && operand.class.is_within(Class::Finite) {
            skeleton.structure.arrows = Arrows::RiseStrictly;
        }
        Some(skeleton)
    }
}

impl Version {
    pub const NEWEST: Version = Version::V3;

    pub fn numbered(number: u32) -> Option<Version> {
        [Version::V1, Version::V2, Version::V3].into_iter().find(|version| version.number() == number)
    }

    pub fn number(self) -> u32 {
        self as u32
    }

    pub fn features(self) -> Features {
        Features {
            subexpression_classes: self >= Version::V2,
            free_class_constants: self >= Version::V2,
            pigeonhole_clauses: self >= Version::V2,
            trim_operands: self >= Version::V3,
            unions_side_by_side: self >= Version::V3,
            inherited_implications: self >= Version::V3,
            finite_is_acyclic: self >= Version::V3,
            stored_facts: self >= Version::V3,
        }
    }
}
