//! Holds the answer of `family` against its witnesses.

use super::Flaw;
use super::answer::status;
use super::fields::{Fields, require};
use crate::notation::Pattern;
use crate::witness::Witness;

pub fn check(fields: &mut Fields) -> Result<(), Flaw> {
    let witnesses = fields.witnesses("witnesses")?;
    let pattern = fields.get::<&str>("family")?.map(str::parse::<Pattern>).transpose();
    let pattern = pattern.map_err(|error| Flaw::malformed(format!("family: {error}")))?;
    let found = pattern.is_some() && !witnesses.is_empty();
    match status(fields, &[("found", found), ("refuted", pattern.is_some()), ("unknown", true)])? {
        Some("found") => {
            fields.checker.leave("that the family reaches its target, which the answer does not state")
        }
        Some("refuted") => {
            fields.checker.leave("that the family fails, for which the answer holds no witness")
        }
        _ => {}
    }
    sizes(fields, &witnesses)?;
    let Some(pattern) = pattern else { return Ok(()) };
    for witness in &witnesses {
        let instance = pattern.operands_of(witness.problem(), fields.checker.evaluator.stop());
        if let Err(limit) = &instance
            && limit.is_limit()
        {
            return Err(Flaw::unknown(limit));
        }
        require(
            instance
                .is_ok_and(|own| own.alphabet == witness.alphabet() && own.operands == witness.operands()),
            format_args!("\"family\" does not give the witness for n = {}", witness.problem().n()),
        )?;
    }
    // Another release may set the same pattern otherwise; then the field is left unchecked.
    if fields.value["latex"] == pattern.latex() {
        fields.raw("latex");
    }
    Ok(())
}

/// Requires one problem at consecutive sizes, and that `checked` names those.
fn sizes(fields: &mut Fields, witnesses: &[Witness]) -> Result<(), Flaw> {
    for pair in witnesses.windows(2) {
        let (next, stated) = (pair[0].problem().resized(|_, states| states + 1), pair[1].problem());
        require(*stated == next, format_args!("a witness for {stated} stands in the place of {next}"))?;
    }
    let every_pair = fields.get::<&str>("checked")?.is_some_and(|checked| checked.starts_with("m, n"));
    let span = witnesses.first().zip(witnesses.last()).map(|(first, last)| {
        let names = match first.problem().m() {
            None => "n",
            Some(_) if every_pair => "m, n",
            Some(_) => "m = n",
        };
        format!("{names} = {}..{}", first.problem().n(), last.problem().n())
    });
    if every_pair {
        fields.checker.leave("the sizes with m ≠ n, for which the answer holds no witness");
    }
    fields.agree("checked", span)
}
