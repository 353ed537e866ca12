//! Published claims, or the caller's own, and what computation makes of them.

use std::path::Path;
use std::time::Duration;

use super::error::{Error, ErrorKind, error};
use super::report::report;
use super::{Options, Proof, Report, UpperProof, Witness};
use crate::claims::{self, Catalogue, Verdict};
use crate::tasks::{self, ConfirmRequest, Confirmation};

/// A list of claimed bounds.
#[derive(Debug)]
pub struct Claims(Catalogue);

/// What became of one claim at the sizes searched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// As in `thm13-two-sided`.
    pub id: String,
    /// The bound that is claimed.
    pub bound: String,
    /// How it was read, if not from its source's own statement. A disagreement may then be a misreading.
    pub reading: Option<String>,
    /// Whether the bound holds and is reached.
    pub verdict: Verdict,
    /// Why sizes were left out, or why the verdict is unknown, if more than the budget is to blame.
    pub reason: Option<String>,
    /// The smallest witness against it.
    pub counterexample: Option<Witness>,
    /// Where the witnesses that the claim spells out fail. That has no bearing on the verdict.
    pub failures: Vec<String>,
    /// Whether the check of those witnesses ran to its end.
    pub witnesses_checked: bool,
    /// That they reach the bound at every size from some size on.
    pub proof: Option<Proof>,
    /// That nothing exceeds the bound at any size from some size on.
    pub upper_proof: Option<UpperProof>,
}

impl Claims {
    /// The claims that `names` select from a claims file, or from a built-in set: `ideals` (the default)
    /// or `literature`. A name is an id or its beginning up to a hyphen, and none selects all.
    ///
    /// # Errors
    /// If the file cannot be read, a name is unknown, or a selected claim is malformed.
    pub fn load(file: Option<&Path>, names: &[&str]) -> Result<Claims, Error> {
        let names: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        let catalogue = Catalogue::load(file).map_err(error)?.select(&names).map_err(error)?;
        match catalogue.malformed.first() {
            Some(fault) => Err(Error::new(ErrorKind::Input, fault.cause.as_str())),
            None => Ok(Claims(catalogue)),
        }
    }

    /// The id of each claim.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.0.claims.iter().map(|claim| claim.id.as_str())
    }

    /// Judges each claim at every size up to `up_to`. `budget` is the work allowed for each single search.
    ///
    /// # Errors
    /// Unless `up_to` is from 1 to 40.
    pub fn confirm(&self, up_to: usize, budget: Duration, options: &Options) -> Result<Vec<Review>, Error> {
        Ok(self.report_confirm(up_to, budget, options)?.answer)
    }

    /// [`Claims::confirm`] with a report.
    pub fn report_confirm(
        &self,
        up_to: usize,
        budget: Duration,
        options: &Options,
    ) -> Result<Report<Vec<Review>>, Error> {
        let request = ConfirmRequest { up_to, budget, counterexamples: None, proofs: None };
        let mut wrapped = Vec::new();
        let report = report(options, |run| {
            let Confirmation { answer, reviews } = tasks::confirm(&self.0, &request, run)?;
            let trouble = reviews.bug.or(reviews.stopped.map(Into::into)).map(|cause| cause.to_string());
            wrapped.extend(reviews.claims.into_iter().map(|review| Review::wrap(review, trouble.as_ref())));
            Ok(answer)
        })?;
        Ok(report.map(|_| wrapped))
    }
}

impl Review {
    /// `trouble` is what befell the run as a whole.
    fn wrap(review: claims::Review, trouble: Option<&String>) -> Review {
        let (claim, verdict) = (review.claim, review.verdict());
        let unsearched = review
            .unsearched
            .as_ref()
            .map(|(size, why)| format!("not searched in full from size {size} on: {why}"));
        let reason = review.fault.as_ref().map(ToString::to_string).or(unsearched);
        Review {
            id: claim.id.clone(),
            bound: claim.bound.to_string(),
            reading: claim.reading.clone(),
            verdict,
            reason: reason.or(trouble.filter(|_| verdict == Verdict::Unknown).cloned()),
            counterexample: review.counterexample().map(|(_, witness)| Witness(witness.clone())),
            failures: review
                .family
                .failed
                .iter()
                .map(|failure| format!("{}: {}", failure.place(), failure.reason))
                .collect(),
            witnesses_checked: !review.family.cut_short,
            proof: review.family.proof.map(|proof| Proof(Box::new(proof))),
            upper_proof: review.upper.map(|proof| UpperProof(Box::new(proof))),
        }
    }
}
