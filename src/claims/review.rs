//! Verdicts. A claim is confirmed only if every cell is settled, over every alphabet that the
//! claim speaks of, and at least one cell has an operand.

use super::claim::{Cell, Claim, ClaimError};
use super::families::FamilyCheck;
use super::finding::{Finding, Verdict};
use crate::search::GaveUp;
use crate::support::limits::Limit;
use crate::witness::Witness;

/// The outcome of a whole run.
#[derive(Debug)]
pub struct Reviews<'a> {
    pub claims: Vec<Review<'a>>,
    /// The timeout or signal that ended it.
    pub stopped: Option<Limit>,
    /// A fault of our own in some search, which then settled nothing.
    pub bug: Option<GaveUp>,
}

#[derive(Debug)]
pub struct Review<'a> {
    pub claim: &'a Claim,
    /// Smallest first. Sizes with no operand are left out.
    pub cells: Vec<(Cell, Finding)>,
    /// All cells past the searches that a family refutes. The first is among `cells` too.
    pub refuted_past: Vec<Cell>,
    /// The size from which on cells are missing, and why.
    pub unsearched: Option<(usize, GaveUp)>,
    /// The first place in its range where the claim has no value. Such cells are missing too.
    pub fault: Option<ClaimError>,
    pub family: FamilyCheck,
    /// They have no bearing on this verdict.
    pub edges: Vec<Review<'a>>,
}

impl Review<'_> {
    fn is_whole(&self) -> bool {
        self.unsearched.is_none() && self.fault.is_none() && !self.cells.is_empty()
    }

    pub fn verdict(&self) -> Verdict {
        let at_best = if self.is_whole() { Verdict::Confirmed } else { Verdict::Unknown };
        self.cells.iter().map(|(cell, finding)| finding.verdict(cell)).fold(at_best, Verdict::max)
    }

    /// The smallest.
    pub fn counterexample(&self) -> Option<(&Cell, &Witness)> {
        self.cells.iter().find_map(|(cell, finding)| Some((cell, finding.counterexample()?)))
    }

    /// For a claim that fails only at small sizes: the least values of n, of m or of both from which
    /// on every cell is confirmed. Of several answers, it is the one that leaves most cells.
    /// A threshold that the largest size still moves tells only where the search stopped, and is none.
    pub fn holds_from(&self) -> Option<Vec<(char, usize)>> {
        if !self.is_whole() || self.verdict() <= Verdict::Unknown {
            return None;
        }
        let sizes = self.cells[0].0.problem.variables();
        let value =
            |cell: &Cell, name: char| if name == 'm' { cell.problem.m() } else { Some(cell.problem.n()) };
        let (confirmed, failed): (Vec<_>, Vec<_>) =
            self.cells.iter().partition(|(cell, finding)| finding.verdict(cell) == Verdict::Confirmed);
        let failed = || failed.iter().map(|(cell, _)| cell).chain(&self.refuted_past);
        let largest = confirmed.iter().map(|(cell, _)| cell.size()).max()?;
        let from = |names: &[char]| {
            let smallest = |cell: &Cell| names.iter().filter_map(|&name| value(cell, name)).min();
            let last = failed().filter(|cell| cell.size() < largest).filter_map(smallest).max()?;
            if failed().any(|cell| smallest(cell) > Some(last)) {
                return None;
            }
            let rest: Vec<usize> =
                self.cells.iter().filter_map(|(c, _)| smallest(c)).filter(|&s| s > last).collect();
            let first = *rest.iter().min()?;
            Some((rest.len(), names.iter().map(|&name| (name, first)).collect()))
        };
        let choices: &[&[char]] = if sizes.len() == 2 { &[&['m', 'n'], &['m'], &['n']] } else { &[&['n']] };
        choices.iter().filter_map(|names| from(names)).max_by_key(|(cells, _)| *cells).map(|(_, from)| from)
    }
}
