//! Holds the answer of `family` against its witnesses, and that of `prove` against its proof.

use serde_json::Value;

use super::Flaw;
use super::checker::{Checker, agree, require, require_status};
use crate::answers::{FamilyAnswer, ProveAnswer, Status, Text};
use crate::witness::Witness;
use kappasat_check::family::checked_sizes;

pub fn family(answer: &FamilyAnswer<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let witnesses = checker.witnesses(&answer.witnesses)?;
    let has_pattern = answer.family.is_some();
    let found = has_pattern && !witnesses.is_empty();
    require_status(
        answer.status,
        &[(Status::Found, found), (Status::Refuted, has_pattern), (Status::Unknown, true)],
    )?;
    match answer.status {
        Status::Found if answer.target.is_none() => {
            checker.leave("that the family reaches its target, which the answer does not state");
        }
        Status::Refuted => checker.leave("that the family fails, for which the answer holds no witness"),
        _ => {}
    }
    check_sizes(answer, &witnesses)?;
    if let Some(Text(target)) = &answer.target {
        for witness in &witnesses {
            let is_reached =
                target.value(&witness.problem().variables()).is_ok_and(|value| value <= witness.kappa());
            require(
                is_reached,
                format_args!("the witness for n = {} does not reach {target}", witness.problem().n()),
            )?;
        }
    }
    if answer.all_pairs {
        checker.leave("the sizes with m ≠ n, for which the answer holds no witness");
    }
    let Some(Text(pattern)) = &answer.family else { return Ok(()) };
    for witness in &witnesses {
        let instance = match pattern.operands_of(witness.problem(), checker.evaluator.stop()) {
            Err(limit) if limit.is_limit() => return Err(Flaw::unknown(limit)),
            instance => instance,
        };
        require(
            instance
                .is_ok_and(|own| own.alphabet == witness.alphabet() && own.operands == witness.operands()),
            format_args!("\"family\" does not give the witness for n = {}", witness.problem().n()),
        )?;
    }
    // Another release may typeset the same pattern otherwise.
    if answer.latex.as_ref().is_some_and(|latex| *latex != pattern.latex()) {
        checker.leave("the field \"latex\"");
    }
    Ok(())
}

/// Requires one problem at consecutive sizes, and that `checked` names those.
fn check_sizes(answer: &FamilyAnswer<Value>, witnesses: &[Witness]) -> Result<(), Flaw> {
    for pair in witnesses.windows(2) {
        let next = pair[0].problem().resized(|_, states| states + 1);
        let stated = pair[1].problem();
        require(*stated == next, format_args!("a witness for {stated} stands in the place of {next}"))?;
    }
    agree("checked", &answer.checked, checked_sizes(witnesses, answer.all_pairs))
}

pub fn prove(answer: &ProveAnswer<Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let proved = answer.proof.as_ref().map(|proof| checker.proof(proof)).transpose()?;
    let has_proof = proved.is_some();
    require_status(
        answer.status,
        &[(Status::Proved, has_proof), (Status::Refuted, !has_proof), (Status::Unknown, true)],
    )?;
    let Some(statement) = proved else {
        if answer.status == Status::Refuted {
            checker.leave("that the family fails, for which the answer holds no witness");
        }
        return Ok(());
    };
    agree("from", answer.from, statement.from)?;
    agree("sizes", &answer.sizes, statement.sizes())?;
    agree("at", &answer.at, ())?;
    agree("family", &answer.family, Text(&statement.pattern))
}
