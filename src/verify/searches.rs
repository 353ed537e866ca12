//! Holds the answers of `search`, `max`, `alphabet` and `range` against their witnesses, and records
//! what they call impossible.

use std::collections::HashSet;

use serde_json::Value;

use super::checker::{Checker, agree, require, require_status};
use super::{Flaw, describe};
use crate::answers::{
    AlphabetAnswer, AlphabetTable, Bounds, MaxAnswer, MaxTable, Query, RangeAnswer, SearchAnswer, Status,
    table_status,
};
use crate::problem::Problem;
use crate::search::{self, Alphabet, CellError};
use crate::witness::Witness;

/// Requires that `witness` is for the problem and the alphabet that the answer is about.
fn require_subject(problem: &Problem, letters: Alphabet, witness: &Witness) -> Result<(), Flaw> {
    let own = witness.problem();
    require(own == problem, format_args!("\"problem\" is {problem}, but the witness is for {own}"))?;
    agree("letters", letters.letters(), witness.letters())
}

fn require_target(target: usize, exactly: bool, witness: &Witness) -> Result<(), Flaw> {
    let (measure, value) = (witness.problem().measure(), witness.value());
    let fits = if exactly { value == target } else { value >= target };
    require(fits, format_args!("\"target\" is {target}, but the witness has {measure} = {value}"))
}

fn require_order(bounds: &Bounds<Value>) -> Result<(), Flaw> {
    let (Some(lower), Some(upper)) = (bounds.lower, bounds.upper) else { return Ok(()) };
    require(lower <= upper, format_args!("\"upper\" is {upper}, below the \"lower\" of {lower}"))
}

/// Records that the answer calls `query` impossible.
fn rule_out(query: Query, checker: &mut Checker) {
    // With no letters, or fewer than a side condition speaks of, there is nothing to rule out.
    if query.letters.letters().is_none_or(|letters| query.problem.check_alphabet_size(letters).is_ok()) {
        checker.content.impossible.push(query);
    }
}

/// The answer of `search`, `decode` and `collect`.
pub fn search(answer: &SearchAnswer<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let query = &answer.query;
    let witness = checker.witness_in("witness", answer.witness.as_ref())?;
    if let Some(witness) = &witness {
        require_subject(&query.problem, query.letters, witness)?;
        require_target(query.target, query.exactly, witness)?;
    }
    let found = witness.is_some();
    require_status(
        answer.status,
        &[(Status::Found, found), (Status::Impossible, !found), (Status::Unknown, !found)],
    )?;
    if answer.status == Status::Impossible {
        rule_out(query.clone(), checker);
    }
    if let Some(simplest) = &answer.simplest {
        agree("moves", simplest.moves, witness.as_ref().map(Witness::moves))?;
        if simplest.proved || simplest.fewest_for.is_some() {
            checker.leave("that no witness has fewer transitions that are not loops");
        }
    }
    Ok(())
}

pub fn max(answer: &MaxAnswer<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let MaxAnswer { bounds, problem, letters, .. } = answer;
    let witness = checker.witness_in("witness", bounds.witness.as_ref())?;
    if let Some(witness) = &witness {
        require_subject(problem, *letters, witness)?;
    }
    agree("m", answer.m, problem.m())?;
    agree("n", answer.n, problem.n())?;
    let reached = witness.as_ref().map(Witness::value);
    agree("lower", bounds.lower, reached.unwrap_or(0))?;
    require_order(bounds)?;
    let is_exact = reached.is_some() && bounds.upper == reached;
    let is_impossible = reached.is_none() && bounds.upper == Some(0);
    require_status(
        bounds.status,
        &[(Status::Exact, is_exact), (Status::Impossible, is_impossible), (Status::Unknown, true)],
    )?;
    if bounds.status == Status::Impossible {
        rule_out(Query::at_least(problem, *letters, problem.least_value()), checker);
    } else if let Some(upper) = bounds.upper {
        rule_out(Query::at_least(problem, *letters, upper.saturating_add(1)), checker);
    }
    Ok(())
}

pub fn max_table(table: &MaxTable<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    for (index, cell) in table.cells.iter().enumerate() {
        max(cell, checker).map_err(|flaw| flaw.at(format_args!("cells[{index}]")))?;
    }
    agree("status", table.status, table_status(table.cells.iter().map(|cell| cell.bounds.status)))
}

pub fn alphabet_table(table: &AlphabetTable<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    for (index, cell) in table.cells.iter().enumerate() {
        alphabet(cell, checker).map_err(|flaw| flaw.at(format_args!("cells[{index}]")))?;
    }
    agree("status", table.status, table_status(table.cells.iter().map(|cell| cell.bounds.status)))
}

pub fn alphabet(answer: &AlphabetAnswer<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let AlphabetAnswer { bounds, problem, target, .. } = answer;
    let witness = checker.witness_in("witness", bounds.witness.as_ref())?;
    if let Some(witness) = &witness {
        require_subject(problem, Alphabet::Any, witness)?;
        require_target(*target, false, witness)?;
    }
    let enough = witness.as_ref().map(Witness::letters);
    agree("upper", bounds.upper, enough)?;
    require_order(bounds)?;
    let is_exact = enough.is_some() && bounds.lower == enough;
    let is_impossible = enough.is_none() && bounds.lower.is_none();
    require_status(
        bounds.status,
        &[(Status::Exact, is_exact), (Status::Impossible, is_impossible), (Status::Unknown, true)],
    )?;
    if bounds.status == Status::Impossible {
        rule_out(Query::at_least(problem, Alphabet::Any, *target), checker);
    } else if let Some(lower) = bounds.lower {
        rule_out(Query::at_least(problem, Alphabet::Letters(lower.saturating_sub(1)), *target), checker);
    }
    Ok(())
}

pub fn range(answer: &RangeAnswer<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let RangeAnswer { problem, letters, .. } = answer;
    let witnesses = checker.witnesses(&answer.witnesses)?;
    for witness in &witnesses {
        require_subject(problem, *letters, witness)?;
    }
    agree("values", &answer.values, Vec::from_iter(witnesses.iter().map(Witness::value)))?;
    let found: HashSet<usize> = answer.values.iter().copied().collect();
    let is_disjoint = answer.open.iter().all(|value| !found.contains(value));
    require(is_disjoint, "a value is both \"open\" and among the \"values\"")?;
    let is_closed = answer.open.is_empty() && answer.open_above.is_none();
    require_status(answer.status, &[(Status::Exact, is_closed), (Status::Unknown, true)])?;

    let mut missing = answer.missing.clone();
    let mut too_large = answer.upper.map(|upper| upper.saturating_add(1));
    // An exact answer rules out every value that it does not list, whether or not it calls it missing.
    if answer.status == Status::Exact {
        let above_all = found.iter().max().map_or(problem.least_value(), |largest| largest + 1);
        missing.extend((problem.least_value()..above_all).filter(|value| !found.contains(value)));
        too_large = Some(too_large.map_or(above_all, |stated| stated.min(above_all)));
    }
    missing.sort_unstable();
    missing.dedup();
    for value in missing {
        rule_out(Query { exactly: true, ..Query::at_least(problem, *letters, value) }, checker);
    }
    if let Some(target) = too_large {
        rule_out(Query::at_least(problem, *letters, target), checker);
    }
    Ok(())
}

/// One settled search of a `--resume` folder.
pub fn resume_cell(text: &str, checker: &mut Checker) -> Result<(), Flaw> {
    let cell = search::read_cell(text, &mut checker.evaluator).map_err(|error| match error {
        CellError::Malformed(cause) => Flaw::malformed(cause),
        CellError::Inconsistent(cause) => Flaw::invalid(cause),
        CellError::Witness(error) => Flaw::from(error).at("witness"),
    })?;
    checker.content.shown.extend(cell.witness.as_ref().map(describe));
    if let Some(target) = cell.refuted {
        rule_out(Query::at_least(&cell.problem, cell.alphabet, target), checker);
    }
    Ok(())
}
