//! Checks a proof for every n, and holds the answer of `prove` against its proof.

use serde_json::Value;

use super::Flaw;
use super::answer::status;
use super::fields::{Checker, Fields};
use crate::proof::{Proof, Statement};

/// What the proof shows.
pub fn file(checker: &mut Checker, value: &Value) -> Result<Statement, Flaw> {
    let proof = Proof::parse(&value.to_string()).map_err(Flaw::malformed)?;
    match proof.check(&mut checker.evaluator) {
        Ok(()) => checker.content.summary = Some(format!("proved: {}", proof.statement)),
        Err(rejection) if rejection.is_open() => return Err(Flaw::unknown(rejection)),
        Err(rejection) => return Err(Flaw::invalid(rejection)),
    }
    checker.object(value, |fields| {
        Proof::FIELDS.into_iter().for_each(|name| _ = fields.raw(name));
        Ok(proof.statement)
    })
}

pub fn answer(fields: &mut Fields) -> Result<(), Flaw> {
    let shown = fields.raw("proof").map(|value| file(fields.checker, value)).transpose()?;
    status(fields, &[("proved", shown.is_some()), ("refuted", shown.is_none()), ("unknown", true)])?;
    let Some(statement) = shown else { return Ok(()) };
    fields.agree("from", statement.from)?;
    fields.agree("sizes", statement.sizes())?;
    fields.agree("family", statement.pattern.to_string())
}
