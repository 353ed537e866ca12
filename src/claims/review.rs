//! Verdicts. A claim is confirmed only if every cell is settled, over every alphabet that the
//! claim speaks of, and at least one cell has an operand.

use std::collections::HashMap;

use indexmap::IndexSet;
use serde::Serialize;

use super::claim::{Cell, Claim, ClaimError, Relation};
use super::families::{self, FamilyCheck};
use super::proofs;
use super::settle::{Finding, Reach, Upper, settle};
use crate::problem::{Problem, Witness};
use crate::search::Options;

/// In rising order of what they say against a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Confirmed,
    Unknown,
    NotTight,
    Refuted,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(["confirmed", "unknown", "not-tight", "refuted"][*self as usize])
    }
}

impl Finding {
    pub fn verdict(&self, cell: &Cell) -> Verdict {
        let claimed = cell.relation != Relation::AtMost;
        match (&self.upper, &self.reach) {
            (Upper::Broken(_), _) => Verdict::Refuted,
            (_, Reach::Missed { .. }) if claimed => Verdict::NotTight,
            (_, Reach::Open(_)) if claimed => Verdict::Unknown,
            (Upper::Open { .. }, _) => Verdict::Unknown,
            (Upper::Holds(_), _) => Verdict::Confirmed,
        }
    }
}

#[derive(Debug)]
pub struct Review<'a> {
    pub claim: &'a Claim,
    /// Smallest first. Sizes with no operand are left out.
    pub cells: Vec<(Cell, Finding)>,
    pub family: FamilyCheck,
    /// They have no bearing on this verdict.
    pub edges: Vec<Review<'a>>,
}

impl Review<'_> {
    pub fn verdict(&self) -> Verdict {
        self.cells.iter().map(|(cell, finding)| finding.verdict(cell)).max().unwrap_or(Verdict::Unknown)
    }

    /// The smallest.
    pub fn counterexample(&self) -> Option<(&Cell, &Witness)> {
        self.cells.iter().find_map(|(cell, finding)| match &finding.upper {
            Upper::Broken(witness) => Some((cell, witness)),
            _ => None,
        })
    }
}

/// Judges each claim at every size up to `up_to`. Claims that ask the same share the work.
pub fn review<'a>(
    claims: &[&'a Claim],
    up_to: usize,
    options: &Options,
) -> Result<Vec<Review<'a>>, ClaimError> {
    let parts: Vec<&Claim> =
        claims.iter().flat_map(|&claim| [claim].into_iter().chain(&claim.edges)).collect();
    let mut cells: Vec<Vec<Cell>> = parts.iter().map(|part| part.cells(up_to)).collect::<Result<_, _>>()?;
    let checks = options.each(&parts, |part, options| {
        options.progress.tell(None, format_args!("the witnesses of {}", part.id));
        families::check(part, up_to, &mut options.evaluator())
    });
    let checks: Vec<FamilyCheck> = checks.into_iter().collect::<Result<_, _>>()?;
    let mut known: HashMap<&Problem, Vec<&Witness>> = HashMap::new();
    for (check, cells) in checks.iter().zip(&mut cells) {
        check
            .members
            .iter()
            .for_each(|(_, witness)| known.entry(witness.problem()).or_default().push(witness));
        // A family may refute its own claim at a size that is not searched.
        let refutes = |(cell, witness): &&(Cell, Witness)| {
            witness.kappa() > cell.bound || (cell.relation == Relation::Equal && witness.kappa() < cell.bound)
        };
        let first = check.members.iter().find(refutes);
        cells.extend(first.map(|(cell, _)| cell.clone()).filter(|cell| cell.size() > up_to));
    }
    let mut distinct: IndexSet<&Cell> = cells.iter().flatten().collect();
    distinct.sort_by_key(|cell| cell.size());
    let distinct: Vec<&Cell> = distinct.into_iter().collect();
    let mut findings = HashMap::new();
    // Size by size, so that a timeout leaves the large ones open and not the small.
    for group in distinct.chunk_by(|a, b| a.size() == b.size()) {
        let found = options.each(group, |cell, options| {
            options.progress.tell(None, format_args!("{}", cell.problem));
            settle(cell, known.get(&cell.problem).map_or(&[], Vec::as_slice), options)
        });
        for (&cell, finding) in group.iter().zip(found) {
            findings.insert(cell, finding?);
        }
    }
    // After the searches, so that a timeout costs a proof and not a verdict.
    let proofs = options.each(&parts, |part, options| proofs::find(part, options));
    let checks = checks
        .into_iter()
        .zip(proofs)
        .map(|(check, proof)| FamilyCheck { proof: proof.filter(|_| check.failed.is_empty()), ..check });
    let mut reviews = parts.iter().zip(&cells).zip(checks).map(|((&claim, cells), family)| {
        let cells = cells.iter().map(|cell| (cell.clone(), findings[cell].clone()));
        let cells = cells.filter(|(_, finding)| !matches!(finding.reach, Reach::NoOperand)).collect();
        Review { claim, cells, family, edges: Vec::new() }
    });
    let mut gathered = Vec::new();
    while let Some(mut review) = reviews.next() {
        review.edges = reviews.by_ref().take(review.claim.edges.len()).collect();
        gathered.push(review);
    }
    Ok(gathered)
}
