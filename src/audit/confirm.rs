//! Holds the answer of `confirm` against its counterexamples. docs/claims.md lists the fields.

use std::collections::BTreeMap;

use super::Flaw;
use super::fields::{Fields, require};
use crate::problem::Formula;

/// In rising order of what they say against a claim.
const VERDICTS: [&str; 4] = ["confirmed", "unknown", "not-tight", "refuted"];
const UNKNOWN: usize = 1;
const REFUTED: usize = 3;

/// What a cell says of searches whose witnesses and proofs the answer does not hold.
const SEARCHES: [&str; 6] =
    ["holds_for", "reached", "claimed_letters", "letters", "too_few", "too_few_evidence"];

struct Cell {
    at: Vec<(char, usize)>,
    bound: usize,
    /// Its place in [`VERDICTS`].
    verdict: usize,
}

pub fn check(fields: &mut Fields) -> Result<(), Flaw> {
    fields.raw("up_to");
    fields.objects("claims", claim)?;
    fields
        .checker
        .leave("that each counterexample is for its claim's problem, which the answer does not state");
    fields.checker.leave("every verdict but those that a counterexample shows, and all counts of letters");
    Ok(())
}

/// A claim, or one of its edges.
fn claim(fields: &mut Fields) -> Result<(), Flaw> {
    let id = fields.get::<&str>("id")?.or(fields.get("about")?).unwrap_or_default();
    fields.raw("computed");
    // A bound that is a list of values is no formula.
    let formula = fields.get::<&str>("bound")?.and_then(|text| text.parse::<Formula>().ok());
    let cells = fields.objects("cells", |fields| cell(fields, formula.as_ref()))?;
    fields.agree("verdict", VERDICTS[cells.iter().map(|cell| cell.verdict).max().unwrap_or(UNKNOWN)])?;
    match (cells.iter().find(|cell| cell.verdict == REFUTED), fields.witness("counterexample")?) {
        (None, None) => {}
        (Some(_), None) => return Err(Flaw::invalid("it is refuted, but has no \"counterexample\"")),
        (None, Some(_)) => return Err(Flaw::invalid("it has a \"counterexample\", but is not refuted")),
        (Some(Cell { at, bound, .. }), Some(witness)) => {
            let sized = witness.problem().variables().iter().all(|size| at.contains(size));
            require(sized, "the \"counterexample\" is not of the size of the first refuted cell")?;
            let kappa = witness.kappa();
            require(
                kappa != *bound,
                format_args!("the \"counterexample\" has κ = {kappa}, which is the bound"),
            )?;
            if kappa < *bound {
                fields.checker.content.doubt = Some(format!(
                    "{id}: κ = {kappa} is below the bound {bound}, and the answer does not say that equality is claimed"
                ));
            }
        }
    }
    fields.objects("edges", claim).map(drop)
}

fn cell(fields: &mut Fields, formula: Option<&Formula>) -> Result<Cell, Flaw> {
    let verdict =
        fields.get::<&str>("verdict")?.and_then(|word| VERDICTS.iter().position(|&own| own == word));
    let (Some(at), Some(bound), Some(verdict)) =
        (fields.get::<BTreeMap<char, usize>>("at")?, fields.get("bound")?, verdict)
    else {
        return Err(Flaw::malformed("a cell needs \"at\", \"bound\" and a known \"verdict\""));
    };
    let at = Vec::from_iter(at);
    if let Some(value) = formula.and_then(|formula| formula.value(&at).ok()) {
        fields.agree("bound", value)?;
    }
    for name in SEARCHES {
        fields.raw(name);
    }
    Ok(Cell { at, bound, verdict })
}
