//! Holds the answer of `confirm` against its counterexamples, and records the bounds that it confirms.

use serde_json::Value;

use super::Flaw;
use super::checker::{Checker, agree, require};
use crate::answers::{CellAnswer, ClaimOutcome, ClaimStatement, ConfirmAnswer, Query, Text};
use crate::claims::{Cell, Relation, Verdict};
use crate::problem::{Formula, Problem};
use crate::search::Alphabet;
use crate::witness::Witness;

/// An answer without a tag may be from the first release, which states only the bound of a claim.
pub fn check(answer: &ConfirmAnswer<Value>, is_tagged: bool, checker: &mut Checker) -> Result<(), Flaw> {
    for (index, claim) in answer.claims.iter().enumerate() {
        let place = format!("claims[{index}]");
        let has_bound = claim.outcome.statement.bound.is_some() || claim.outcome.cells.is_empty();
        require(has_bound, "it has cells, but no \"bound\"").map_err(|flaw| flaw.at(&place))?;
        check_claim(&claim.origin.id, &claim.outcome, is_tagged, checker).map_err(|flaw| flaw.at(&place))?;
        for (index, edge) in claim.edges.iter().enumerate() {
            check_claim(&claim.origin.id, &edge.outcome, is_tagged, checker)
                .map_err(|flaw| flaw.at(format_args!("{place}: edges[{index}]")))?;
        }
    }
    checker.leave("every verdict but those that a counterexample shows, and all counts of letters");
    Ok(())
}

/// Checks a claim, or one of its edges.
fn check_claim(
    id: &str,
    claim: &ClaimOutcome<Value>,
    is_tagged: bool,
    checker: &mut Checker,
) -> Result<(), Flaw> {
    let ClaimOutcome { statement, cells, .. } = claim;
    let is_stated = statement.problem.is_some() && statement.relation.is_some() && statement.bound.is_some();
    if is_tagged && !is_stated && !cells.is_empty() {
        return Err(Flaw::malformed("a claim with cells needs \"problem\", \"relation\" and \"bound\""));
    }
    check_bounds(statement, cells, is_tagged, checker)?;
    check_verdict(claim)?;
    if claim.upper_bound.is_some() || claim.tight.is_some() {
        checker.leave("what is proved for all sizes, whose proofs the answer does not hold");
    }
    for cell in cells {
        record_impossible(statement, cell, checker)?;
    }
    let refuted = cells.iter().find(|cell| cell.verdict == Verdict::Refuted);
    match (refuted, checker.witness_in("counterexample", claim.counterexample.as_ref())?) {
        (None, None) => Ok(()),
        (Some(_), None) => Err(Flaw::invalid("it is refuted, but has no \"counterexample\"")),
        (None, Some(_)) => Err(Flaw::invalid("it has a \"counterexample\", but is not refuted")),
        (Some(cell), Some(witness)) => {
            check_counterexample(statement, cell, &witness)?;
            if statement.problem.is_none() {
                checker.leave(
                    "that each counterexample is for its claim's problem, which the answer does not state",
                );
            }
            if statement.relation.is_none() && witness.value() < cell.bound {
                checker.content.doubt = Some(format!(
                    "{id}: κ = {} is below the bound {}, and the answer does not say that equality is claimed",
                    witness.value(),
                    cell.bound
                ));
            }
            Ok(())
        }
    }
}

fn variables(cell: &CellAnswer) -> Vec<(char, usize)> {
    cell.at.iter().map(|(&name, &value)| (name, value)).collect()
}

fn value_at(formula: &Formula, cell: &CellAnswer) -> Result<usize, Flaw> {
    formula
        .value(&variables(cell))
        .map_err(|error| Flaw::invalid(format!("a cell has no such bound: {error}")))
}

/// Requires that the bound of each cell is the claim's bound at its size.
fn check_bounds(
    statement: &ClaimStatement,
    cells: &[CellAnswer],
    is_tagged: bool,
    checker: &mut Checker,
) -> Result<(), Flaw> {
    let Some(bound) = &statement.bound else { return Ok(()) };
    let list: Result<Vec<usize>, _> = bound.split(',').map(str::parse).collect();
    let Ok(values @ [_, _, ..]) = list.as_deref() else {
        let formula: Formula = bound.parse().map_err(|error| Flaw::malformed(error).at("bound"))?;
        return cells.iter().try_for_each(|cell| agree("bound", cell.bound, value_at(&formula, cell)?));
    };
    let fits = |from: usize, cell: &CellAnswer| {
        let index = cell.at.get(&'n').and_then(|n| n.checked_sub(from));
        index.and_then(|index| values.get(index)) == Some(&cell.bound)
    };
    let starts = match statement.values_from {
        Some(from) => vec![from],
        None if is_tagged => return Err(Flaw::malformed("a list of bounds needs \"values_from\"")),
        None => {
            checker.leave("the size at which a list of bounds begins, which the answer does not state");
            let n = cells.first().and_then(|cell| cell.at.get(&'n')).copied().unwrap_or(0);
            (0..values.len()).filter_map(|index| n.checked_sub(index)).collect()
        }
    };
    let is_listed = starts.into_iter().any(|from| cells.iter().all(|cell| fits(from, cell)));
    require(is_listed, format_args!("the bounds of the cells are not those of the list {bound}"))
}

/// Requires that `verdict` and `holds_from` follow from the cells.
fn check_verdict(claim: &ClaimOutcome<Value>) -> Result<(), Flaw> {
    let has_holes = claim.unsearched_from.is_some() || claim.error.is_some() || claim.cells.is_empty();
    let at_best = if has_holes { Verdict::Unknown } else { Verdict::Confirmed };
    agree("verdict", claim.verdict, claim.cells.iter().map(|cell| cell.verdict).fold(at_best, Verdict::max))?;
    let Some(from) = &claim.holds_from else { return Ok(()) };
    let mut worst = None;
    for cell in &claim.cells {
        if cell.at.iter().all(|(name, value)| from.get(name).is_none_or(|least| value >= least)) {
            worst = worst.max(Some(cell.verdict));
        }
    }
    require(
        worst == Some(Verdict::Confirmed) && !has_holes,
        "the cells from \"holds_from\" on are not all confirmed",
    )
}

fn problem_at(statement: &ClaimStatement, cell: &CellAnswer) -> Result<Option<Problem>, Flaw> {
    let problem = statement.problem.as_ref().map(|shape| shape.at(&variables(cell))).transpose();
    problem.map_err(|error| Flaw::malformed(error).at("problem"))
}

/// Records what a cell calls impossible, so that a witness or a proof among the files can contradict it.
fn record_impossible(
    statement: &ClaimStatement,
    cell: &CellAnswer,
    checker: &mut Checker,
) -> Result<(), Flaw> {
    let (Some(problem), Some(relation)) = (problem_at(statement, cell)?, statement.relation) else {
        return Ok(());
    };
    let impossible = &mut checker.content.also_impossible;
    let holds_for = match cell.verdict {
        Verdict::Confirmed => Some(statement.only_letters.map_or(Alphabet::Any, Alphabet::Letters)),
        _ => cell.holds_for,
    };
    if let (Some(letters), true) = (holds_for, relation.is_upper()) {
        impossible.push(Query::at_least(&problem, letters, cell.bound.saturating_add(1)));
    }
    if let Some(letters) = cell.too_few {
        let exactly = relation == Relation::EveryValue;
        for &target in cell.missing.as_deref().unwrap_or(&[cell.bound]) {
            impossible.push(Query { exactly, ..Query::at_least(&problem, letters, target) });
        }
    }
    Ok(())
}

/// Requires that `witness` is about the claim at the size of `cell`, and contradicts it.
fn check_counterexample(
    statement: &ClaimStatement,
    cell: &CellAnswer,
    witness: &Witness,
) -> Result<(), Flaw> {
    let (own, at) = (witness.problem(), variables(cell));
    let is_of_size = own.variables().iter().all(|size| at.contains(size));
    require(is_of_size, "the \"counterexample\" is not of the size of the first refuted cell")?;
    if let Some(problem) = problem_at(statement, cell)? {
        require(
            *own == problem,
            format_args!("the claim is about {problem}, but the \"counterexample\" is for {own}"),
        )?;
    }
    for Text(comparison) in statement.range.iter().flatten() {
        let holds = comparison.integer(&at).is_ok_and(|truth| truth != 0);
        require(holds, "the \"counterexample\" is outside the claim's \"range\"")?;
    }
    require(
        statement.only_letters.is_none_or(|only| only == witness.letters()),
        "the \"counterexample\" is not over the alphabet of \"only_letters\"",
    )?;

    // Without a relation, any value but the bound may refute the claim.
    let relation = statement.relation.unwrap_or(Relation::Equal);
    let value =
        |formula: &Option<Text<Formula>>| formula.as_ref().map(|text| value_at(&text.0, cell)).transpose();
    let claimed = Cell {
        problem: own.clone(),
        variables: at,
        bound: cell.bound,
        relation,
        least: if relation == Relation::Equal { Some(cell.bound) } else { value(&statement.least)? },
        letters: None,
        letters_needed: value(&statement.letters_needed)?,
        only_letters: statement.only_letters,
    };
    let how = match witness.value() == cell.bound {
        true => "is the bound".to_owned(),
        false => format!("the bound {} allows", cell.bound),
    };
    require(
        claimed.is_refuted_by(witness),
        format_args!("the \"counterexample\" has {} = {}, which {how}", own.measure(), witness.value()),
    )
}
