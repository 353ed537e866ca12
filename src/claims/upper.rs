//! Tries to prove that nothing exceeds the bound of a claim, at any size.

use std::time::Duration;

use kappasat_check::upper::{CountedFinals, Statement, UpperProof};
use kappasat_engine::upper::{FirstSize, prove};

use super::MAX_SIZE;
use super::claim::{Bound, Claim};
use crate::search::Options;
use crate::support::limits::Limits;

/// The time for one claim.
const PATIENCE: Duration = Duration::from_secs(10);
/// The least size of a claim is sought among its cells up to this one.
const SMALL_SIZES: usize = 8;

/// A proof for the claim's whole range if one is found, and else one from some size on.
pub fn attempt(claim: &Claim, options: &Options) -> Option<UpperProof> {
    let limits = Limits { memory: options.memory, stop: options.stop.child(Some(PATIENCE)) };
    let plain = statement(claim, options)?;
    let within_range = Statement { range: claim.range.clone(), ..plain.clone() };
    let mut attempts = vec![(&plain, FirstSize::Stated)];
    if !claim.range.is_empty() && within_range.validate().is_ok() {
        attempts.push((&within_range, FirstSize::Stated));
    }
    attempts.push((&plain, FirstSize::Any));
    let mut proofs =
        attempts.into_iter().filter_map(|(statement, first)| prove(statement, first, &limits).ok());
    proofs.find(|proof| proof.statement().except.is_empty())
}

/// What is to be proved, if the claim has an upper bound for sizes without end. A side condition that
/// varies with the size is left out, and so is a limit on the letters. That only says more.
fn statement(claim: &Claim, options: &Options) -> Option<Statement> {
    let Bound::Formula(bound) = &claim.bound else { return None };
    let is_endless = claim.cells_of_size(MAX_SIZE, &options.stop).next().is_some();
    if !claim.relation.is_upper() || claim.has_open_exponent() || !is_endless {
        return None;
    }
    let cells = (1..=SMALL_SIZES).flat_map(|size| claim.cells_of_size(size, &options.stop)).flatten();
    let from = cells.map(|cell| cell.sizes()).map(|size| size.m.min(size.n)).min()?;
    let arity = claim.outline.operands().len();
    let finals = claim.shape.with.iter().filter_map(|text| CountedFinals::parse_named(text, arity)).flatten();
    let statement =
        Statement { finals: finals.collect(), from, ..Statement::new(claim.outline.clone(), bound.clone()) };
    statement.validate().is_ok().then_some(statement)
}
