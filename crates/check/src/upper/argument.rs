//! What a proof says: how states are merged, an invariant, and which states are special quotients.
//!
//! A *tuple* is a state of the operation's construction, and its *parts* are sets of states of the
//! operands. Nothing here is trusted.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::automata::Special;
use crate::proof::case::Slot;
use crate::rewrite::Rewrite;

/// A set of states of an operand. A state is *named* if it is one of the first seven sorts, and the
/// class or a side condition says that the operand has it. A sort that is not named so is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sort {
    Initial,
    Empty,
    EmptyWord,
    SigmaPlus,
    SigmaStar,
    /// The state to which the first of two letters takes the initial state.
    AfterA,
    AfterB,
    /// The states that are not named.
    Other,
    OtherFinal,
    OtherNonFinal,
    Final,
    NonInitial,
    Any,
}

impl From<Special> for Sort {
    fn from(special: Special) -> Sort {
        match special {
            Special::Empty => Sort::Empty,
            Special::EmptyWord => Sort::EmptyWord,
            Special::SigmaPlus => Sort::SigmaPlus,
            Special::SigmaStar => Sort::SigmaStar,
        }
    }
}

/// A statement about one tuple. Two parts in one atom must be of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Atom {
    Accepts,
    /// The operand with this index has a final state of the sort.
    SomeFinal(usize, Sort),
    /// The part has a state of the sort.
    Has(Slot, Sort),
    /// The part has two states of the sort, or more.
    HasTwo(Slot, Sort),
    /// Some state of the sort is not in the part.
    Lacks(Slot, Sort),
    /// The parts have a state in common.
    Meet(Slot, Slot),
    /// The first part has a state that the second lacks.
    Exceeds(Slot, Slot),
    /// The language of each state of the first part is included in that of each state of the second.
    Below(Slot, Slot),
    /// With a state, the part has each whose language includes that state's.
    UpwardClosed(Slot),
    /// No word is accepted both from a state of the first part and from one of the second.
    Disjoint(Slot, Slot),
    /// Any two different states of the part accept no common word.
    PairwiseDisjoint(Slot),
    /// Any two states of the part, equal or not, accept a common word.
    PairwiseOverlapping(Slot),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Literal {
    pub atom: Atom,
    pub is: bool,
}

/// A disjunction.
pub type Clause = Vec<Literal>;
/// A conjunction.
pub type Cube = Vec<Literal>;

/// A change to a tuple that is claimed to keep the non-empty words that it accepts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Merge {
    /// The part loses its states of the sort, if the cube holds.
    Remove { part: Slot, sort: Sort, when: Cube },
    /// In the part, the state ε is replaced by ∅, and Σ⁺ by Σ*.
    Advance(Slot),
    /// If the part has the state Σ*, it loses all others.
    Absorb(Slot),
}

/// The tuples that are claimed to accept one of the four special languages, as disjunctions of cubes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub struct SpecialTuples {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub empty: Vec<Cube>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sigma_star: Vec<Cube>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub empty_word: Vec<Cube>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sigma_plus: Vec<Cube>,
}

/// The argument for one range of sizes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub struct Argument {
    /// The construction is that of the expression after these steps.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rewrites: Vec<Rewrite>,
    /// They are applied in turn, at the start and after each letter.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub merges: Vec<Merge>,
    /// After the merges, these parts keep only their states with maximal languages.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub maximal: Vec<Slot>,
    /// Whether a tuple has one more bit, which says if it accepted before the merges. They may then
    /// drop what only decided that.
    #[serde(skip_serializing_if = "Not::not")]
    pub acceptance_bit: bool,
    /// Whether the steps may assume the axioms of inclusion and disjointness though no atom speaks of them.
    #[serde(skip_serializing_if = "Not::not")]
    pub all_axioms: bool,
    /// Every merged tuple that is reached satisfies these.
    pub invariant: Vec<Clause>,
    pub special: SpecialTuples,
}

impl Atom {
    pub fn is(self, is: bool) -> Literal {
        Literal { atom: self, is }
    }

    pub fn parts(self) -> Vec<Slot> {
        match self {
            Atom::Accepts | Atom::SomeFinal(..) => Vec::new(),
            Atom::Has(part, _) | Atom::HasTwo(part, _) | Atom::Lacks(part, _) => vec![part],
            Atom::UpwardClosed(part) | Atom::PairwiseDisjoint(part) | Atom::PairwiseOverlapping(part) => {
                vec![part]
            }
            Atom::Meet(a, b) | Atom::Exceeds(a, b) | Atom::Below(a, b) | Atom::Disjoint(a, b) => vec![a, b],
        }
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.atom.is(!self.is)
    }
}

impl Merge {
    pub fn part(&self) -> Slot {
        match *self {
            Merge::Remove { part, .. } | Merge::Advance(part) | Merge::Absorb(part) => part,
        }
    }
}

impl SpecialTuples {
    pub const ALL: [Special; 4] =
        [Special::Empty, Special::SigmaStar, Special::EmptyWord, Special::SigmaPlus];

    pub fn of(&self, special: Special) -> &[Cube] {
        match special {
            Special::Empty => &self.empty,
            Special::SigmaStar => &self.sigma_star,
            Special::EmptyWord => &self.empty_word,
            Special::SigmaPlus => &self.sigma_plus,
        }
    }

    pub fn of_mut(&mut self, special: Special) -> &mut Vec<Cube> {
        match special {
            Special::Empty => &mut self.empty,
            Special::SigmaStar => &mut self.sigma_star,
            Special::EmptyWord => &mut self.empty_word,
            Special::SigmaPlus => &mut self.sigma_plus,
        }
    }
}

impl Argument {
    /// Every literal in it.
    pub fn literals(&self) -> Vec<Literal> {
        let mut literals = self.invariant.concat();
        for special in SpecialTuples::ALL {
            literals.extend(self.special.of(special).concat());
        }
        for merge in &self.merges {
            if let Merge::Remove { when, .. } = merge {
                literals.extend(when);
            }
        }
        literals
    }
}
