//! The answers of `confirm` as JSON. docs/claims.md lists the fields.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::claims::{Catalogue, Cell, Claim, Finding, Reach, Review, Upper};
use crate::cli::report::merged;
use crate::search::Alphabet;

pub fn list(catalogue: &Catalogue, claims: &[&Claim]) -> Value {
    let statement = |claim: &&Claim| {
        let classes: Vec<_> = claim.shape().operands().iter().map(|operand| operand.class.name()).collect();
        json!({
            "id": claim.id, "classes": classes, "operation": claim.shape().operation().to_string(),
            "with": claim.with, "bound": claim.bound.to_string(), "relation": claim.relation,
            "range": claim.range.iter().map(ToString::to_string).collect::<Vec<_>>(),
            "letters": claim.letters.as_ref().map(ToString::to_string), "only_letters": claim.only_letters,
            "families": claim.families.iter().map(|family| family.pattern.to_string()).collect::<Vec<_>>(),
            "computed": claim.computed, "corrects": claim.corrects, "note": claim.note,
        })
    };
    json!({ "source": catalogue.source, "claims": claims.iter().map(statement).collect::<Vec<_>>() })
}

pub fn report(catalogue: &Catalogue, up_to: usize, reviews: &[Review], saved: &[Option<PathBuf>]) -> Value {
    let edge = |edge: &Review| merged([json!({ "about": edge.claim.note }), outcome(edge)]);
    let claim = |(review, saved): (&Review, &Option<PathBuf>)| {
        let Review { claim, edges, .. } = review;
        merged([
            json!({ "id": claim.id, "bound": claim.bound.to_string(), "computed": claim.computed }),
            outcome(review),
            json!({
                "saved": saved.as_ref().map(|path| path.to_string_lossy()),
                "edges": edges.iter().map(edge).collect::<Vec<_>>(),
            }),
        ])
    };
    let claims: Vec<Value> = reviews.iter().zip(saved).map(claim).collect();
    json!({ "source": catalogue.source, "up_to": up_to, "claims": claims })
}

fn outcome(review: &Review) -> Value {
    let check = &review.family;
    let failure = |(cell, reason): &(Cell, String)| json!({ "at": at(cell), "reason": reason });
    let family = json!({
        "up_to": check.reached.iter().map(Cell::size).max(),
        "failures": check.failed.iter().map(failure).collect::<Vec<_>>(),
        "complete": !check.cut_short,
        "proved": check.proof.as_ref().map(|p| json!({ "from": p.statement.from, "sizes": p.statement.sizes() })),
    });
    json!({
        "verdict": review.verdict(),
        "counterexample": review.counterexample().map(|(_, witness)| witness),
        "family": (!review.claim.families.is_empty()).then_some(family),
        "cells": review.cells.iter().map(|(place, finding)| cell(place, finding)).collect::<Vec<_>>(),
    })
}

fn at(cell: &Cell) -> Map<String, Value> {
    cell.variables.iter().map(|&(name, value)| (name.to_string(), value.into())).collect()
}

fn cell(cell: &Cell, finding: &Finding) -> Value {
    let (holds_for, evidence, open) = match &finding.upper {
        Upper::Holds(evidence) => {
            (cell.only_letters.map_or(json!("any"), Value::from), Some(*evidence), None)
        }
        Upper::Broken(_) => (Value::Null, None, None),
        Upper::Open { holds_to, reason } => (
            json!(holds_to.map(|(letters, _)| letters)),
            holds_to.map(|(_, evidence)| evidence),
            Some(reason),
        ),
    };
    let (reached, fewest, missed, reason) = match &finding.reach {
        _ if matches!(finding.upper, Upper::Broken(_)) => (None, None, None, None),
        Reach::Reached(fewest) => (Some(true), Some(fewest), None, None),
        Reach::Missed { over, evidence, wider, .. } => {
            let letters = if let Alphabet::Letters(letters) = over { json!(letters) } else { json!("any") };
            (Some(false), wider.as_ref(), Some((letters, *evidence)), None)
        }
        Reach::NoOperand => (None, None, None, None),
        Reach::Open(reason) => (None, None, None, Some(reason)),
    };
    let too_few =
        fewest.and_then(|fewest| fewest.too_few).map(|(letters, evidence)| (json!(letters), evidence));
    let (too_few, why) = too_few.or(missed).unzip();
    json!({
        "at": at(cell), "bound": cell.bound, "verdict": finding.verdict(cell),
        "holds_for": holds_for, "evidence": evidence, "reached": reached,
        "claimed_letters": cell.only_letters.or(cell.letters), "letters": fewest.map(|f| f.witness.letters()),
        "too_few": too_few, "too_few_evidence": why, "reason": open.or(reason),
    })
}
