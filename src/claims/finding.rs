//! What is known of one cell, and the verdict that follows from it.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::claim::Cell;
use crate::search::{Alphabet, Evidence, GaveUp};
use crate::witness::Witness;

/// What became of a claim at the sizes searched, in rising order of what it says against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing contradicts it, and what it says is reached is.
    Confirmed,
    /// A search gave up.
    Unknown,
    /// A value that it says is reached is not.
    NotTight,
    /// A witness contradicts it.
    Refuted,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["confirmed", "unknown", "not-tight", "refuted"][*self as usize])
    }
}

/// What became of a statement that there are no operands of some kind.
#[derive(Clone, Debug)]
pub enum Exclusion {
    /// It holds over every alphabet that the statement speaks of.
    Holds(Evidence),
    Broken(Arc<Witness>),
    /// It is not settled. `holds_to` has the most letters for which it is known to hold.
    Open {
        holds_to: Option<(usize, Evidence)>,
        reason: GaveUp,
    },
}

impl Exclusion {
    pub(super) fn open(reason: GaveUp) -> Exclusion {
        Exclusion::Open { holds_to: None, reason }
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Exclusion::Holds(_) => Verdict::Confirmed,
            Exclusion::Broken(_) => Verdict::Refuted,
            Exclusion::Open { .. } => Verdict::Unknown,
        }
    }

    pub fn reason(&self) -> Option<&GaveUp> {
        if let Exclusion::Open { reason, .. } = self { Some(reason) } else { None }
    }

    /// The most letters for which it is known to hold, and why.
    pub fn extent(&self) -> Option<(Alphabet, Evidence)> {
        match *self {
            Exclusion::Holds(evidence) => Some((Alphabet::Any, evidence)),
            Exclusion::Open { holds_to, .. } => {
                holds_to.map(|(k, evidence)| (Alphabet::Letters(k), evidence))
            }
            Exclusion::Broken(_) => None,
        }
    }
}

/// A witness with as few letters as were found, and how many are known to be too few.
#[derive(Clone, Debug)]
pub struct Fewest {
    pub witness: Arc<Witness>,
    pub too_few: Option<(usize, Evidence)>,
}

impl Fewest {
    pub fn is_least(&self) -> bool {
        self.witness.letters() <= self.too_few.map_or(0, |(letters, _)| letters) + 1
            || self.witness.problem().two_letter_condition().is_some()
    }
}

/// Whether more letters reach a bound that the claimed ones miss.
#[derive(Clone, Debug)]
pub enum Wider {
    Reached(Fewest),
    /// No alphabet that the claim speaks of reaches it.
    Missed,
    Open,
}

impl Wider {
    pub fn fewest(&self) -> Option<&Fewest> {
        if let Wider::Reached(fewest) = self { Some(fewest) } else { None }
    }
}

/// Whether the bound is reached, with the letters claimed if the claim names them.
#[derive(Clone, Debug)]
pub enum Reach {
    Reached(Fewest),
    /// It is not reached over these letters, and `most` is the largest value over them.
    Missed {
        over: Alphabet,
        evidence: Evidence,
        most: Option<usize>,
        wider: Wider,
    },
    /// The bound is reached, but these smaller values are claimed too and do not occur.
    Gaps {
        letters: usize,
        evidence: Evidence,
        values: Vec<usize>,
    },
    /// The class has no operand of this size, so the claim says nothing.
    NoOperand,
    Open(GaveUp),
}

/// What is known of one cell. Each of the three exclusions is `None` unless the claim makes it.
#[derive(Clone, Debug)]
pub struct Finding {
    /// No operands exceed the bound.
    pub above: Option<Exclusion>,
    /// None give less than the least value.
    pub below: Option<Exclusion>,
    /// None reach the bound with fewer letters than are said to be needed.
    pub fewer: Option<Exclusion>,
    pub reach: Reach,
}

impl Finding {
    fn exclusions(&self) -> impl Iterator<Item = &Exclusion> {
        [&self.above, &self.below, &self.fewer].into_iter().flatten()
    }

    pub fn verdict(&self, cell: &Cell) -> Verdict {
        let reach = match self.reach {
            _ if !cell.relation.is_lower() => Verdict::Confirmed,
            Reach::Reached(_) | Reach::NoOperand => Verdict::Confirmed,
            Reach::Missed { .. } | Reach::Gaps { .. } => Verdict::NotTight,
            Reach::Open(_) => Verdict::Unknown,
        };
        self.exclusions().map(Exclusion::verdict).fold(reach, Verdict::max)
    }

    pub fn counterexample(&self) -> Option<&Witness> {
        self.exclusions().find_map(|exclusion| match exclusion {
            Exclusion::Broken(witness) => Some(&**witness),
            _ => None,
        })
    }

    /// Whichever of `above` and `below` is less well established: a broken one, or else the one that holds
    /// for fewer letters, or on weaker evidence.
    pub fn bounds(&self) -> Option<&Exclusion> {
        let strength = |exclusion: &&Exclusion| {
            let extent = exclusion.extent().map(|(alphabet, evidence)| {
                (
                    alphabet.letters().unwrap_or(usize::MAX),
                    evidence != Evidence::Solver,
                    evidence == Evidence::Counting,
                )
            });
            (exclusion.verdict() != Verdict::Refuted, extent)
        };
        [&self.above, &self.below].into_iter().flatten().min_by_key(strength)
    }

    /// Why each open part is open.
    pub fn reasons(&self) -> impl Iterator<Item = &GaveUp> {
        let reach = if let Reach::Open(reason) = &self.reach { Some(reason) } else { None };
        self.exclusions().filter_map(Exclusion::reason).chain(reach)
    }

    /// Those of the reasons that keep the verdict open. An upper bound alone need not be reached.
    pub(super) fn obstacles(&self, cell: &Cell) -> impl Iterator<Item = &GaveUp> {
        let reach = match &self.reach {
            Reach::Open(reason) if cell.relation.is_lower() => Some(reason),
            _ => None,
        };
        self.exclusions().filter_map(Exclusion::reason).chain(reach)
    }

    pub(super) fn reasons_mut(&mut self) -> impl Iterator<Item = &mut GaveUp> {
        let exclusions = [&mut self.above, &mut self.below, &mut self.fewer].into_iter().flatten();
        let reasons = exclusions.filter_map(|exclusion| match exclusion {
            Exclusion::Open { reason, .. } => Some(reason),
            _ => None,
        });
        reasons.chain(if let Reach::Open(reason) = &mut self.reach { Some(reason) } else { None })
    }
}
