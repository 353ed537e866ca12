//! The answers of `confirm` as JSON. docs/claims.md lists the fields.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::Outcome;
use crate::claims::{
    Catalogue, Cell, Claim, Exclusion, FamilyFailure, Finding, Malformed, Reach, Review, Verdict,
};
use crate::cli::report::merged;
use crate::problem::Formula;
use crate::search::Alphabet;

fn written(formula: &Option<Formula>) -> Option<String> {
    formula.as_ref().map(ToString::to_string)
}

/// What a counterexample is held against.
fn statement(claim: &Claim) -> Value {
    json!({
        "problem": claim.shape, "relation": claim.relation, "bound": claim.bound.to_string(),
        "least": written(&claim.least), "letters_needed": written(&claim.letters_needed),
        "only_letters": claim.only_letters,
        "range": claim.range.iter().map(ToString::to_string).collect::<Vec<_>>(),
    })
}

fn origin(claim: &Claim) -> Value {
    json!({ "id": claim.id, "source": claim.source, "reading": claim.reading, "computed": claim.computed })
}

pub fn list(catalogue: &Catalogue) -> Value {
    let claim = |claim: &Claim| {
        let parameters = claim.parameters.iter().filter_map(|parameter| {
            let [first, last] = parameter.ends.as_ref()?;
            Some((parameter.name.to_string(), json!(format!("{first}..{last}"))))
        });
        let rest = json!({
            "classes": claim.shape.classes, "operation": claim.operation(), "with": claim.shape.with,
            "parameters": parameters.collect::<Map<_, _>>(), "letters": written(&claim.letters),
            "families": claim.families.iter().map(|family| family.pattern.to_string()).collect::<Vec<_>>(),
            "corrects": claim.corrects, "note": claim.note,
        });
        merged([origin(claim), statement(claim), rest])
    };
    json!({ "source": catalogue.source, "claims": catalogue.claims.iter().map(claim).collect::<Vec<_>>() })
}

pub fn report(Outcome { catalogue, reviews, saved, up_to, .. }: &Outcome) -> Value {
    let edge = |edge: &Review| merged([json!({ "about": edge.claim.note }), outcome(edge)]);
    let claim = |(review, saved): (&Review, &Option<PathBuf>)| {
        let mut fields = merged([origin(review.claim), outcome(review)]);
        fields["saved"] = json!(saved.as_ref().map(|path| path.to_string_lossy()));
        fields["edges"] = review.edges.iter().map(edge).collect();
        fields
    };
    let reason = reviews.stopped.as_ref().map(ToString::to_string);
    let mut answer = json!({ "source": catalogue.source, "up_to": up_to, "reason": reason });
    let claims = reviews.claims.iter().zip(saved).map(claim);
    answer["claims"] = claims.chain(catalogue.malformed.iter().map(malformed)).collect();
    answer
}

/// A claim that could not be read has the fields of any other, with nothing in them.
fn malformed(Malformed { id, cause }: &Malformed) -> Value {
    json!({
        "id": id, "source": null, "reading": null, "computed": null,
        "problem": null, "relation": null, "bound": null, "least": null, "letters_needed": null,
        "only_letters": null, "range": null,
        "verdict": Verdict::Unknown, "holds_from": null, "unsearched_from": null, "reason": null,
        "error": cause, "counterexample": null, "family": null, "cells": [], "saved": null, "edges": [],
    })
}

fn outcome(review: &Review) -> Value {
    let check = &review.family;
    let failure = |failure: &FamilyFailure| json!({ "at": at(&failure.variables), "reason": failure.reason });
    let family = json!({
        "up_to": check.up_to,
        "failures": check.failed.iter().map(failure).collect::<Vec<_>>(),
        "complete": !check.cut_short,
        "proved": check.proof.as_ref().map(|p| json!({ "from": p.statement.from, "sizes": p.statement.sizes() })),
    });
    let found = json!({
        "verdict": review.verdict(),
        "holds_from": review.holds_from().map(|from| at(&from)),
        "unsearched_from": review.unsearched.as_ref().map(|(size, _)| size),
        "reason": review.unsearched.as_ref().map(|(_, reason)| reason),
        "error": review.fault.as_ref().map(ToString::to_string),
        "counterexample": review.counterexample().map(|(_, witness)| witness),
        "family": (!review.claim.families.is_empty()).then_some(family),
    });
    // The cells are most of the answer, so they are moved in and not copied.
    let mut fields = merged([statement(review.claim), found]);
    fields["cells"] = review.cells.iter().map(|(place, finding)| cell(place, finding)).collect();
    fields
}

fn at(variables: &[(char, usize)]) -> Map<String, Value> {
    variables.iter().map(|&(name, value)| (name.to_string(), value.into())).collect()
}

fn cell(cell: &Cell, finding: &Finding) -> Value {
    let (holds_for, evidence) = finding.bounds().and_then(Exclusion::extent).unzip();
    let holds_for = holds_for.map(|alphabet| cell.only_letters.map_or(alphabet, Alphabet::Letters));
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
    let (too_few, why) = too_few.or(missed).unzip();
    let mut fields = json!({
        "at": at(&cell.variables), "bound": cell.bound, "verdict": finding.verdict(cell),
        "holds_for": holds_for, "evidence": evidence, "reached": reached,
        "claimed_letters": cell.only_letters.or(cell.letters), "letters": fewest.map(|f| f.witness.letters()),
        "too_few": too_few, "too_few_evidence": why, "reason": finding.reasons().next(),
    });
    if let Reach::Gaps { values, .. } = &finding.reach {
        fields["missing"] = json!(values);
    }
    fields
}
