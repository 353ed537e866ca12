//! Verdicts. A claim is confirmed only if every cell is settled, over every alphabet that the
//! claim speaks of, and at least one cell has an operand.

use kappasat_check::upper::UpperProof;

use super::claim::{Cell, Claim, ClaimError};
use super::families::FamilyCheck;
use super::finding::{Finding, Verdict};
use crate::family::Size;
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
    /// The cells, smallest first. Sizes with no operand are left out.
    pub cells: Vec<(Cell, Finding)>,
    /// The sizes at which a family refutes the claim, searched or not. The smallest is among `cells`.
    pub refuted_sizes: Vec<Size>,
    /// The size from which on cells are missing, and why.
    pub unsearched: Option<(usize, GaveUp)>,
    /// The first place in its range where the claim has no value. Such cells are missing too.
    pub fault: Option<ClaimError>,
    pub family: FamilyCheck,
    /// That nothing exceeds the bound, at all sizes from some size on.
    pub upper: Option<UpperProof>,
    /// The reviews of the claim's edges, which have no bearing on its verdict.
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

    /// The first size from which the bound is proved both to hold and to be reached, and those sizes in words.
    pub fn tight(&self) -> Option<(usize, String)> {
        let upper = self.upper.as_ref()?.statement();
        let mut lower = self.family.proof.as_ref()?.statement().clone();
        lower.from = lower.from.max(upper.from);
        let range: Vec<String> = upper.range.iter().map(|comparison| format!(" with {comparison}")).collect();
        Some((lower.from, lower.sizes() + &range.join(" and")))
    }

    /// The counterexample at the smallest size, with its cell.
    pub fn counterexample(&self) -> Option<(&Cell, &Witness)> {
        self.cells.iter().find_map(|(cell, finding)| Some((cell, finding.counterexample()?)))
    }

    /// For a claim that fails only at small sizes: the threshold from which on it holds, as the
    /// least value of n, of m, or of both. `None` for any other claim, or if cells are missing.
    ///
    /// If it fails exactly where m = 2, the result is `[('m', 3)]`. A threshold on both m and n would
    /// be true too, but of several thresholds the one that leaves most cells is taken; ties go to n,
    /// then m. A cell that is still open counts as failed, so a larger budget may lower the threshold.
    pub fn holds_from(&self) -> Option<Vec<(char, usize)>> {
        if !self.is_whole() || self.verdict() <= Verdict::Unknown {
            return None;
        }
        let mut confirmed = Vec::new();
        let mut failed = self.refuted_sizes.clone();
        for (cell, finding) in &self.cells {
            match finding.verdict(cell) {
                Verdict::Confirmed => confirmed.push(cell.sizes()),
                _ => failed.push(cell.sizes()),
            }
        }
        let choices: &[&[char]] =
            if self.claim.outline.m().is_some() { &[&['m', 'n'], &['m'], &['n']] } else { &[&['n']] };
        let mut best: Option<(&[char], Threshold)> = None;
        for names in choices {
            if let Some(found) = threshold(names, &confirmed, &failed)
                && best.as_ref().is_none_or(|(_, best)| found.cells >= best.cells)
            {
                best = Some((names, found));
            }
        }
        let (names, threshold) = best?;
        Some(names.iter().map(|&name| (name, threshold.from)).collect())
    }
}

struct Threshold {
    from: usize,
    /// The number of confirmed cells from there on.
    cells: usize,
}

/// The level of a size is m, n or min(m, n), as `names` says. Returns the least confirmed level above
/// every failed one.
///
/// The failures below the largest confirmed size must be enough to fix t. Otherwise t would grow with
/// the sizes searched: a claim that fails wherever m < n, searched to 4, does not "hold from m = 4".
fn threshold(names: &[char], confirmed: &[Size], failed: &[Size]) -> Option<Threshold> {
    let larger = |size: &Size| size.m.max(size.n);
    let level = |size: &Size| match names {
        ['m'] => size.m,
        ['n'] => size.n,
        _ => size.m.min(size.n),
    };
    let largest = confirmed.iter().map(larger).max()?;
    let last_failure = failed.iter().map(level).max()?;
    let last_early_failure = failed.iter().filter(|size| larger(size) < largest).map(level).max()?;
    if last_failure > last_early_failure {
        return None;
    }
    let later: Vec<usize> = confirmed.iter().map(level).filter(|&level| level > last_failure).collect();
    Some(Threshold { from: *later.iter().min()?, cells: later.len() })
}
