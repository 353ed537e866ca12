//! Holds the answer of `theorem` against its two proofs.

use kappasat_check::theorem::Tightness;
use serde_json::Value;

use super::Flaw;
use super::checker::{Checker, agree, parse_json, require, require_status};
use crate::answers::{Status, Text, TheoremAnswer};
use crate::problem::{Formula, assignment};
use crate::search::Options;

type Stated = TheoremAnswer<Value, Value, Value>;

/// Reads the text of a saved theorem, and checks it as `verify` does.
pub fn read(text: &str, options: &Options) -> Result<TheoremAnswer, Flaw> {
    let mut checker = Checker::new(options.evaluator());
    check(&checker.read(&parse_json(text)?)?, &mut checker)
}

/// Returns the answer with its proofs and its witness checked.
pub(super) fn check(stated: &Stated, checker: &mut Checker) -> Result<TheoremAnswer, Flaw> {
    if stated.format != TheoremAnswer::FORMAT || !(1..=TheoremAnswer::VERSION).contains(&stated.version) {
        let newest = TheoremAnswer::VERSION;
        return Err(Flaw::malformed(format!("this kappasat reads theorems up to version {newest}")));
    }
    let answer = stated.with(
        stated.upper_proof.as_ref().map(|proof| checker.whole_upper_proof(proof)).transpose()?,
        stated.lower_proof.as_ref().map(|proof| checker.whole_proof(proof)).transpose()?,
        checker.witness_in("witness", stated.witness.as_ref())?,
    );
    let (has_upper, has_lower) = (answer.upper_proof.is_some(), answer.lower_proof.is_some());
    let word = |is_proved| if is_proved { Status::Proved } else { Status::Unknown };
    agree("upper_bound", answer.upper_bound, word(has_upper))?;
    agree("lower_bound", answer.lower_bound, word(has_lower))?;
    agree(
        "family",
        &answer.family,
        answer.lower_proof.as_ref().map(|proof| Text(&proof.statement().pattern)),
    )?;
    let (is_tight, has_formula) = (has_upper && has_lower, answer.formula.is_some());
    require_status(
        answer.status,
        &[
            (Status::Proved, is_tight),
            (Status::Conjectured, has_formula && answer.from.is_some()),
            (Status::Refuted, has_formula && !is_tight),
            (Status::Unknown, true),
        ],
    )?;
    match &answer.formula {
        Some(Text(formula)) => check_formula(&answer, formula)?,
        None => {
            let has_evidence = has_upper || has_lower || answer.witness.is_some();
            require(!has_evidence, "it has a proof or a witness, but no \"formula\"")?;
        }
    }
    if !answer.maxima.is_empty() || !answer.exceptions.is_empty() || !answer.letters.is_empty() {
        checker.leave("the maxima, exceptions and fewest letters at single sizes, which searches found");
    }
    match answer.status {
        Status::Proved => checker.content.shown = vec![format!("proved: {}", answer.summary())],
        Status::Conjectured => checker.leave("the conjecture, beyond a bound that is proved"),
        Status::Refuted => checker.leave("that the formula fails at any size but that of a witness"),
        _ => {}
    }
    Ok(answer)
}

/// Requires that the proofs, the table and the witness say of `formula` what the answer does.
fn check_formula(answer: &TheoremAnswer, formula: &Formula) -> Result<(), Flaw> {
    let claim = Tightness { problem: &answer.problem, formula };
    let firsts = [
        ("upper_proof", answer.upper_proof.as_ref().map(|proof| claim.upper_from(proof.statement()))),
        ("lower_proof", answer.lower_proof.as_ref().map(|proof| claim.lower_from(proof.statement()))),
    ];
    for (name, first) in firsts {
        let Some(first) = first else { continue };
        let first = first
            .ok_or_else(|| Flaw::invalid(format!("\"{name}\" is not about this problem and formula")))?;
        require(
            answer.from >= Some(first),
            format_args!("\"from\" is below the first size of \"{name}\", {first}"),
        )?;
    }
    for cell in answer.maxima.iter().chain(&answer.exceptions) {
        let is_claimed = answer.from.is_some_and(|from| cell.least() >= from);
        let place = assignment(&cell.variables());
        require(
            !is_claimed || cell.allows(formula),
            format_args!("its maximum at {place} is not {formula}"),
        )?;
    }
    let Some(witness) = &answer.witness else { return Ok(()) };
    let own = witness.problem();
    let is_above = formula.floor(&own.variables()).is_ok_and(|value| witness.kappa() as i128 > value);
    require(claim.is_about(own) && is_above, "the \"witness\" does not exceed the formula")
}
