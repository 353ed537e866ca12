//! Reads the JSON answer of a command as its type, and sends it to the check for its kind.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::checker::{Checker, parse_json};
use super::{Flaw, confirm, families, searches, theorem, untagged, upper};
use crate::answers::{
    AtlasAnswer, ClaimList, CollectAnswer, CountAnswer, ErrorAnswer, ExportAnswer, KappaAnswer, Kind,
    SplitAnswer, TAG, TheoremAnswer, VerifyAnswer, WorkAnswer,
};

/// The kind of answer that `json` is. Returns `None` for a stored file, and for anything that is not ours.
pub fn kind(json: &Value) -> Result<Option<Kind>, Flaw> {
    if json["format"] == TheoremAnswer::FORMAT {
        return Ok(Some(Kind::Theorem));
    }
    if json["format"].as_str().is_some_and(|format| format.starts_with("kappasat-")) {
        return Ok(None);
    }
    match json.get(TAG) {
        Some(tag) => Kind::deserialize(tag).map(Some).map_err(|error| Flaw::malformed(error).at(TAG)),
        None => Ok(untagged::kind(json)),
    }
}

pub fn check(kind: Kind, json: &Value, checker: &mut Checker) -> Result<(), Flaw> {
    let is_tagged = json.get(TAG).is_some();
    let completed = if is_tagged { None } else { untagged::complete(kind, json, &mut checker.evaluator)? };
    let json = completed.as_ref().unwrap_or(json);
    match kind {
        Kind::Search => searches::search(&checker.read(json)?, checker),
        Kind::Collect => searches::search(&checker.read::<CollectAnswer<Value>>(json)?.search, checker),
        Kind::Max => searches::max(&checker.read(json)?, checker),
        Kind::MaxTable => searches::max_table(&checker.read(json)?, checker),
        Kind::AlphabetTable => searches::alphabet_table(&checker.read(json)?, checker),
        Kind::Alphabet => searches::alphabet(&checker.read(json)?, checker),
        Kind::Range => searches::range(&checker.read(json)?, checker),
        Kind::Family => families::family(&checker.read(json)?, checker),
        Kind::Prove => families::prove(&checker.read(json)?, checker),
        Kind::ProveUpper => upper::check(&checker.read(json)?, checker),
        Kind::Theorem => theorem::check(&checker.read(json)?, checker).map(drop),
        Kind::Confirm => confirm::check(&checker.read(json)?, is_tagged, checker),
        Kind::Kappa => without_automata::<KappaAnswer>(json, checker),
        Kind::Count => without_automata::<CountAnswer>(json, checker),
        Kind::Export => export(json, checker),
        Kind::ClaimList => log::<ClaimList>(json, checker),
        Kind::Atlas => log::<AtlasAnswer>(json, checker),
        Kind::Split => log::<SplitAnswer>(json, checker),
        Kind::Work => log::<WorkAnswer>(json, checker),
        Kind::Verify => log::<VerifyAnswer>(json, checker),
        Kind::Error => log::<ErrorAnswer>(json, checker),
    }
}

/// An answer that speaks of languages and holds none, so that all its fields stay unchecked.
fn without_automata<T: Serialize + DeserializeOwned>(
    json: &Value,
    checker: &mut Checker,
) -> Result<(), Flaw> {
    checker.read::<T>(json)?;
    for (name, value) in json.as_object().into_iter().flatten() {
        checker.leave_field(name, value);
    }
    Ok(())
}

/// An answer that only records a run. With fields that its kind does not have, it may state more.
fn log<T: Serialize + DeserializeOwned>(json: &Value, checker: &mut Checker) -> Result<(), Flaw> {
    checker.read::<T>(json)?;
    checker.content.is_log = checker.content.unread_fields.is_empty();
    Ok(())
}

/// The text of an export may be a witness file.
fn export(json: &Value, checker: &mut Checker) -> Result<(), Flaw> {
    let answer: ExportAnswer = checker.read(json)?;
    if answer.format == "json" {
        let file = parse_json(&answer.text).map_err(|flaw| flaw.at("text"))?;
        if file["format"] != "kappasat-automaton" {
            checker.witness_in("text", Some(&file))?;
        }
        checker.check_everything_in(&file).map_err(|flaw| flaw.at("text"))?;
    }
    checker.content.is_log = checker.content.shown.is_empty() && checker.content.unread_fields.is_empty();
    Ok(())
}
