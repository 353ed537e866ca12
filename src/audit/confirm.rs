//! Holds the answer of `confirm` against its counterexamples. docs/claims.md lists the fields.

use std::collections::BTreeMap;

use serde_json::json;

use super::Flaw;
use super::fields::{Fields, require};
use crate::claims::{Relation, Shape, Verdict};
use crate::problem::Formula;
use crate::witness::Witness;

/// What a cell says of searches whose witnesses and proofs the answer does not hold.
const SEARCHES: [&str; 7] =
    ["holds_for", "reached", "claimed_letters", "letters", "too_few", "too_few_evidence", "missing"];

struct Cell {
    at: Vec<(char, usize)>,
    bound: usize,
    verdict: Verdict,
}

/// What is claimed. Answers of the first release have only the bound.
struct Statement {
    problem: Option<Shape>,
    relation: Option<Relation>,
    least: Option<Formula>,
    letters_needed: Option<Formula>,
    only_letters: Option<usize>,
    range: Vec<Formula>,
}

pub fn check(fields: &mut Fields) -> Result<(), Flaw> {
    fields.raw("up_to");
    fields.objects("claims", claim)?;
    fields.checker.leave("every verdict but those that a counterexample shows, and all counts of letters");
    Ok(())
}

/// A claim, or one of its edges.
fn claim(fields: &mut Fields) -> Result<(), Flaw> {
    let id = fields.get::<&str>("id")?.or(fields.get("about")?).unwrap_or_default();
    for name in ["computed", "reading"] {
        fields.raw(name);
    }
    let statement = Statement::read(fields)?;
    // A bound that is a list of values is no formula.
    let formula = fields.get::<&str>("bound")?.and_then(|text| text.parse::<Formula>().ok());
    let cells = fields.objects("cells", |fields| cell(fields, formula.as_ref()))?;
    let has_holes = fields.raw("unsearched_from").or(fields.raw("error")).is_some() || cells.is_empty();
    let at_best = if has_holes { Verdict::Unknown } else { Verdict::Confirmed };
    fields.agree("verdict", json!(cells.iter().map(|cell| cell.verdict).fold(at_best, Verdict::max)))?;
    if let Some(from) = fields.get::<BTreeMap<char, usize>>("holds_from")? {
        let is_later =
            |cell: &&Cell| cell.at.iter().all(|(name, value)| from.get(name).is_none_or(|v| value >= v));
        let holds = cells.iter().filter(is_later).map(|cell| cell.verdict).max() == Some(Verdict::Confirmed);
        require(holds && !has_holes, "the cells from \"holds_from\" on are not all confirmed")?;
    }
    match (cells.iter().find(|cell| cell.verdict == Verdict::Refuted), fields.witness("counterexample")?) {
        (None, None) => {}
        (Some(_), None) => return Err(Flaw::invalid("it is refuted, but has no \"counterexample\"")),
        (None, Some(_)) => return Err(Flaw::invalid("it has a \"counterexample\", but is not refuted")),
        (Some(cell), Some(witness)) => {
            statement.admit(cell, &witness)?;
            if statement.problem.is_none() {
                let what =
                    "that each counterexample is for its claim's problem, which the answer does not state";
                fields.checker.leave(what);
            }
            if statement.relation.is_none() && witness.value() < cell.bound {
                fields.checker.content.doubt = Some(format!(
                    "{id}: κ = {} is below the bound {}, and the answer does not say that equality is claimed",
                    witness.value(),
                    cell.bound
                ));
            }
        }
    }
    fields.objects("edges", claim).map(drop)
}

impl Statement {
    fn read(fields: &mut Fields) -> Result<Statement, Flaw> {
        let parsed = |text: &str| text.parse::<Formula>().map_err(Flaw::malformed);
        let range: Vec<&str> = fields.get("range")?.unwrap_or_default();
        Ok(Statement {
            problem: fields.get("problem")?,
            relation: fields.get("relation")?,
            least: fields.get("least")?.map(parsed).transpose()?,
            letters_needed: fields.get("letters_needed")?.map(parsed).transpose()?,
            only_letters: fields.get("only_letters")?,
            range: range.into_iter().map(parsed).collect::<Result<_, _>>()?,
        })
    }

    /// Requires that `witness` is about this claim at `cell`, and contradicts it.
    fn admit(&self, Cell { at, bound, .. }: &Cell, witness: &Witness) -> Result<(), Flaw> {
        let (own, value, letters) = (witness.problem(), witness.value(), witness.letters());
        let sized = own.variables().iter().all(|size| at.contains(size));
        require(sized, "the \"counterexample\" is not of the size of the first refuted cell")?;
        if let Some(shape) = &self.problem {
            let problem = shape.at(at).map_err(|error| Flaw::malformed(format!("problem: {error}")))?;
            require(
                *own == problem,
                format_args!("the claim is about {problem}, but the \"counterexample\" is for {own}"),
            )?;
        }
        let in_range =
            self.range.iter().all(|comparison| comparison.integer(at).is_ok_and(|truth| truth != 0));
        require(in_range, "the \"counterexample\" is outside the claim's \"range\"")?;
        require(
            self.only_letters.is_none_or(|only| only == letters),
            "the \"counterexample\" is not over the alphabet of \"only_letters\"",
        )?;
        let is_under = |formula: &Option<Formula>, number: usize| {
            formula.as_ref().is_some_and(|formula| formula.value(at).is_ok_and(|limit| number < limit))
        };
        let breaks_bound = match self.relation {
            None | Some(Relation::Equal) => value != *bound,
            Some(relation) => relation.is_upper() && value > *bound,
        };
        let how =
            if value == *bound { "is the bound".to_owned() } else { format!("the bound {bound} allows") };
        require(
            breaks_bound
                || is_under(&self.least, value)
                || (value >= *bound && is_under(&self.letters_needed, letters)),
            format_args!("the \"counterexample\" has {} = {value}, which {how}", own.measure()),
        )
    }
}

fn cell(fields: &mut Fields, formula: Option<&Formula>) -> Result<Cell, Flaw> {
    let (Some(at), Some(bound), Some(verdict)) =
        (fields.get::<BTreeMap<char, usize>>("at")?, fields.get("bound")?, fields.get("verdict")?)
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
