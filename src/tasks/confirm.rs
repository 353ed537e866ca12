//! The task `confirm`: what computation makes of claimed bounds.

use std::path::PathBuf;
use std::time::Duration;

use super::error::require;
use super::output::{check_folders, resume_failures};
use super::{Run, TaskError};
use crate::answers::{
    CellAnswer, ClaimAnswer, ClaimList, ClaimOutcome, ClaimStatement, ConfirmAnswer, EdgeAnswer, FailureAt,
    Failures, FamilyOutcome, FilePath, ListedClaim, Origin, ProvedSizes, Sizes, Text,
};
use crate::claims::{
    self, Bound, Catalogue, Cell, Claim, Exclusion, Finding, MAX_SIZE, Malformed, Reach, Review, Reviews,
    Verdict,
};
use crate::search::Alphabet;
use crate::support::files;

pub struct ConfirmRequest {
    /// The largest m and n to search.
    pub up_to: usize,
    /// The work allowed for each single search.
    pub budget: Duration,
    /// The folder for the smallest counterexample to each refuted claim.
    pub counterexamples: Option<PathBuf>,
    /// The folder for the proof of each family and each upper bound that is proved.
    pub proofs: Option<PathBuf>,
}

/// The answer of `confirm`, and the reviews behind it, from which a report is written.
pub struct Confirmation<'a> {
    pub answer: ConfirmAnswer,
    pub reviews: Reviews<'a>,
}

/// Judges each claim of `catalogue` at every size up to that of the request.
pub fn confirm<'a>(
    catalogue: &'a Catalogue,
    request: &ConfirmRequest,
    run: &Run,
) -> Result<Confirmation<'a>, TaskError> {
    let is_in_range = (1..=MAX_SIZE).contains(&request.up_to);
    require(is_in_range, format_args!("claims are searched up to a size from 1 to {MAX_SIZE}"))?;
    check_folders([&request.counterexamples, &request.proofs, &run.resume])?;
    let reviews = claims::review(&catalogue.claims, request.up_to, request.budget, &run.options);
    reviews.bug.iter().for_each(|bug| run.warn(bug));

    let mut error = malformed_claims(catalogue);
    for review in reviews.claims.iter().flat_map(|review| [review].into_iter().chain(&review.edges)) {
        error.0.extend(review.fault.as_ref().map(ToString::to_string));
    }
    error.0.extend(resume_failures(run).0);
    let mut claims = Vec::new();
    for review in &reviews.claims {
        let mut save = |folder: &Option<PathBuf>, prefix: &str, text: Option<String>| {
            let path = folder.as_ref()?.join(format!("{prefix}{}.json", review.claim.id));
            error.unless_failed(files::write_beside(&path, &text?)).map(FilePath)
        };
        save(&request.proofs, "", review.family.proof.as_ref().map(|proof| proof.to_json()));
        save(&request.proofs, "upper-", review.upper.as_ref().map(|proof| proof.to_json()));
        let saved =
            save(&request.counterexamples, "", review.counterexample().map(|(_, witness)| witness.to_json()));
        let edge = |edge: &Review| EdgeAnswer { about: edge.claim.note.clone(), outcome: outcome(edge) };
        let edges = review.edges.iter().map(edge).collect();
        claims.push(ClaimAnswer { origin: origin(review.claim), outcome: outcome(review), saved, edges });
    }
    claims.extend(catalogue.malformed.iter().map(unreadable));
    let answer = ConfirmAnswer {
        source: catalogue.source.clone(),
        up_to: request.up_to,
        reason: reviews.stopped.as_ref().map(ToString::to_string),
        claims,
        error,
    };
    Ok(Confirmation { answer, reviews })
}

/// The claims of `catalogue`, with nothing checked.
pub fn list_claims(catalogue: &Catalogue) -> ClaimList {
    let listed = |claim: &Claim| {
        let ranges = claim.parameters.iter().filter_map(|parameter| {
            let [first, last] = parameter.ends.as_ref()?;
            Some((parameter.name, format!("{first}..{last}")))
        });
        ListedClaim {
            origin: origin(claim),
            statement: statement(claim),
            classes: claim.shape.classes.clone(),
            operation: claim.operation(),
            with: claim.shape.with.clone(),
            parameters: ranges.collect(),
            letters: claim.letters.as_ref().map(ToString::to_string),
            families: claim.families.iter().map(|family| family.pattern.to_string()).collect(),
            corrects: claim.corrects.clone(),
            note: claim.note.clone(),
        }
    };
    let claims = catalogue.claims.iter().map(listed).collect();
    ClaimList { source: catalogue.source.clone(), claims, error: malformed_claims(catalogue) }
}

pub(super) fn malformed_claims(catalogue: &Catalogue) -> Failures {
    Failures(catalogue.malformed.iter().map(|fault| fault.cause.clone()).collect())
}

fn origin(claim: &Claim) -> Origin {
    Origin {
        id: claim.id.clone(),
        source: claim.source.clone(),
        reading: claim.reading.clone(),
        computed: Some(claim.computed),
    }
}

fn statement(claim: &Claim) -> ClaimStatement {
    ClaimStatement {
        problem: Some(claim.shape.clone()),
        relation: Some(claim.relation),
        bound: Some(claim.bound.to_string()),
        values_from: if let Bound::Values { from, .. } = claim.bound { Some(from) } else { None },
        least: claim.least.clone().map(Text),
        letters_needed: claim.letters_needed.clone().map(Text),
        only_letters: claim.only_letters,
        range: Some(claim.range.iter().cloned().map(Text).collect()),
    }
}

/// A claim that could not be read has the fields of any other, with nothing in them.
fn unreadable(Malformed { id, cause }: &Malformed) -> ClaimAnswer {
    let outcome = ClaimOutcome {
        statement: ClaimStatement::default(),
        verdict: Verdict::Unknown,
        holds_from: None,
        unsearched_from: None,
        reason: None,
        error: Some(cause.clone()),
        counterexample: None,
        family: None,
        upper_bound: None,
        tight: None,
        cells: Vec::new(),
    };
    ClaimAnswer {
        origin: Origin { id: id.clone(), ..Origin::default() },
        outcome,
        saved: None,
        edges: Vec::new(),
    }
}

fn sizes(variables: &[(char, usize)]) -> Sizes {
    variables.iter().copied().collect()
}

fn outcome(review: &Review) -> ClaimOutcome {
    let check = &review.family;
    let failures = check
        .failed
        .iter()
        .map(|failure| FailureAt { at: sizes(&failure.variables), reason: failure.reason.clone() });
    let proved = check
        .proof
        .as_ref()
        .map(|proof| ProvedSizes { from: proof.statement().from, sizes: proof.statement().sizes() });
    let family = FamilyOutcome {
        up_to: check.up_to,
        failures: failures.collect(),
        complete: !check.cut_short,
        proved,
    };
    ClaimOutcome {
        statement: statement(review.claim),
        verdict: review.verdict(),
        holds_from: review.holds_from().map(|from| sizes(&from)),
        unsearched_from: review.unsearched.as_ref().map(|(size, _)| *size),
        reason: review.unsearched.as_ref().map(|(_, reason)| reason.to_string()),
        error: review.fault.as_ref().map(ToString::to_string),
        counterexample: review.counterexample().map(|(_, witness)| witness.clone()),
        family: (!review.claim.families.is_empty()).then_some(family),
        upper_bound: (review.upper.as_ref())
            .map(|proof| ProvedSizes { from: proof.statement().from, sizes: proof.statement().sizes() }),
        tight: review.tight().map(|(from, sizes)| ProvedSizes { from, sizes }),
        cells: review.cells.iter().map(|(place, finding)| cell(place, finding)).collect(),
    }
}

fn cell(cell: &Cell, finding: &Finding) -> CellAnswer {
    let (holds_for, evidence) = finding.bounds().and_then(Exclusion::extent).unzip();
    let (reached, fewest, missed) = match &finding.reach {
        _ if matches!(finding.bounds(), Some(Exclusion::Broken(_))) => (None, None, None),
        Reach::Reached(fewest) => (Some(true), Some(fewest), None),
        Reach::Missed { over, evidence, wider, .. } => {
            (Some(false), wider.fewest(), Some((*over, *evidence)))
        }
        Reach::Gaps { letters, evidence, .. } => {
            (Some(false), None, Some((Alphabet::Letters(*letters), *evidence)))
        }
        Reach::NoOperand | Reach::Open(_) => (None, None, None),
    };
    let too_few =
        fewest.and_then(|fewest| fewest.too_few).map(|(k, evidence)| (Alphabet::Letters(k), evidence));
    let (too_few, too_few_evidence) = too_few.or(missed).unzip();
    CellAnswer {
        at: sizes(&cell.variables),
        bound: cell.bound,
        verdict: finding.verdict(cell),
        holds_for: holds_for.map(|alphabet| cell.only_letters.map_or(alphabet, Alphabet::Letters)),
        evidence,
        reached,
        claimed_letters: cell.only_letters.or(cell.letters),
        letters: fewest.map(|fewest| fewest.witness.letters()),
        too_few,
        too_few_evidence,
        reason: finding.reasons().next().map(|reason| reason.to_string()),
        missing: if let Reach::Gaps { values, .. } = &finding.reach { Some(values.clone()) } else { None },
    }
}
