//! Checks one settled search of a `--resume` folder.

use super::Flaw;
use super::answer::{Subject, target};
use super::fields::{Fields, require};
use crate::support::digest::digest;
use crate::witness::Witness;

pub fn check(fields: &mut Fields) -> Result<(), Flaw> {
    fields.raw("format");
    if fields.get("version")? != Some(1) {
        return Err(Flaw::malformed("this kappasat reads kappasat-cell up to version 1"));
    }
    let witness = fields.witness("witness")?;
    let asked = |search: &mut Fields| {
        Ok((Subject::read(search, witness.as_slice())?, target(search, witness.as_ref())?))
    };
    let (subject, target) =
        fields.object("search", asked)?.ok_or_else(|| Flaw::malformed("\"search\" is missing"))?;
    let ceiling: Option<usize> = fields.object("ceiling", |ceiling| ceiling.get("kappa"))?.flatten();
    let settles = match (target, witness.as_ref().map(Witness::value)) {
        (Some(_), Some(_)) => true,
        (Some(target), None) => ceiling.is_some_and(|ceiling| ceiling < target.max(1)),
        (None, reached) => ceiling == Some(reached.unwrap_or(0)),
    };
    require(settles, "its \"witness\" and \"ceiling\" do not settle its search")?;
    let whole = digest(&(&fields.value["search"], &fields.value["ceiling"]));
    require(fields.get("digest")? == Some(whole), "\"digest\" does not fit its \"search\" and \"ceiling\"")?;
    ceiling.map_or(Ok(()), |ceiling| subject.rules_out(ceiling.saturating_add(1), fields))
}
