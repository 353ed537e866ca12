//! Holds the JSON answer of a command against its witnesses. docs/commands.md lists the fields.

use serde_json::Value;

use super::bound::Bound;
use super::fields::{Fields, require};
use super::{Flaw, confirm, family, proof};
use crate::problem::{Problem, ProblemRecord};
use crate::search::Alphabet;
use crate::witness::Witness;

type Check = fn(&mut Fields) -> Result<(), Flaw>;

/// An answer is of the first kind whose fields it has.
const KINDS: &[(&[&str], Check)] = &[
    (&["claims", "source"], confirm::check),
    (&["cells", "status"], table),
    (&["family", "witnesses"], family::check),
    (&["family", "proof"], proof::answer),
    (&["values", "open"], values),
    (&["lower", "target"], least_alphabet),
    (&["upper", "target"], least_alphabet),
    (&["lower", "witness"], maximum),
    (&["upper", "witness"], maximum),
    (&["witness"], search),
    (&["status", "problem"], search),
    // These hold no automaton: the answers of `kappa` and `count`.
    (&["kappa", "classes"], |_| Ok(())),
    (&["status", "count"], |_| Ok(())),
];

fn kind(value: &Value) -> Option<Check> {
    let fits = |names: &[&str]| names.iter().all(|name| value.get(name).is_some());
    KINDS.iter().find(|(names, _)| fits(names)).map(|&(_, check)| check)
}

pub fn is_one(value: &Value) -> bool {
    kind(value).is_some()
}

pub fn check(fields: &mut Fields) -> Result<(), Flaw> {
    kind(fields.value).ok_or_else(|| Flaw::malformed("it is no answer of kappasat"))?(fields)
}

/// What an answer is about.
pub struct Subject {
    problem: Option<Problem>,
    alphabet: Alphabet,
}

impl Subject {
    /// Reads `problem`, `m`, `n` and `letters`, and requires that each of `witnesses` is for them.
    pub fn read(fields: &mut Fields, witnesses: &[Witness]) -> Result<Subject, Flaw> {
        let stated = fields.get::<ProblemRecord>("problem")?.map(|record| record.problem()).transpose();
        let stated = stated.map_err(|error| Flaw::malformed(format!("problem: {error}")))?;
        let problem = stated.or_else(|| witnesses.first().map(|witness| witness.problem().clone()));
        let alphabet = match fields.raw("letters") {
            Some(any) if any == "any" => Alphabet::Any,
            _ => fields.get("letters")?.map_or(Alphabet::Any, Alphabet::Letters),
        };
        if let Some(problem) = &problem {
            for witness in witnesses {
                let own = witness.problem();
                require(
                    own == problem,
                    format_args!("\"problem\" is {problem}, but the witness is for {own}"),
                )?;
                if alphabet != Alphabet::Any {
                    fields.agree("letters", witness.letters())?;
                }
            }
            fields.agree("m", problem.m())?;
            fields.agree("n", problem.n())?;
        }
        Ok(Subject { problem, alphabet })
    }

    /// No result has a smaller value, so to rule this one out is to deny every witness.
    fn least_value(&self) -> usize {
        self.problem.as_ref().map_or(1, Problem::least_value)
    }

    /// Records that the answer calls `target` out of reach.
    pub fn rules_out(&self, target: usize, fields: &mut Fields) -> Result<(), Flaw> {
        self.denies(target, false, fields)
    }

    /// The same, or with `exactly` that it calls just that value missing.
    fn denies(&self, target: usize, exactly: bool, fields: &mut Fields) -> Result<(), Flaw> {
        let problem = self.problem.clone().ok_or_else(|| Flaw::malformed("\"problem\" is missing"))?;
        // With no letters, or fewer than a side condition speaks of, there is nothing to rule out.
        if !matches!(self.alphabet, Alphabet::Letters(letters) if problem.admit_letters(letters).is_err()) {
            fields.checker.content.bounds.push(Bound { problem, alphabet: self.alphabet, target, exactly });
        }
        Ok(())
    }
}

/// Reads `target`, and requires that the witness, if there is one, reaches it.
pub fn target(fields: &mut Fields, witness: Option<&Witness>) -> Result<Option<usize>, Flaw> {
    let target = fields.get("target")?;
    let exactly = fields.get("exactly")? == Some(true);
    if let Some((target, witness)) = target.zip(witness) {
        let (measure, value) = (witness.problem().measure(), witness.value());
        let fits = value == target || (value > target && !exactly);
        require(fits, format_args!("\"target\" is {target}, but the witness has {measure} = {value}"))?;
    }
    Ok(target)
}

/// Reads `status`, which must be one of the words that the rest of the answer allows.
pub fn status<'a>(fields: &mut Fields<'a>, words: &[(&str, bool)]) -> Result<Option<&'a str>, Flaw> {
    let allowed: Vec<&str> = words.iter().filter(|(_, allowed)| *allowed).map(|&(word, _)| word).collect();
    match fields.get::<&str>("status")? {
        Some(stated) if !allowed.contains(&stated) => Err(Flaw::invalid(format!(
            "\"status\" is {stated}, but the rest of the answer allows only {}",
            allowed.join(" or ")
        ))),
        stated => Ok(stated),
    }
}

/// Reads `lower` and `upper`, which must be in order.
fn range(fields: &mut Fields) -> Result<(Option<usize>, Option<usize>), Flaw> {
    let (lower, upper) = (fields.get("lower")?, fields.get("upper")?);
    if let Some((lower, upper)) = lower.zip(upper) {
        require(lower <= upper, format_args!("\"upper\" is {upper}, below the \"lower\" of {lower}"))?;
    }
    Ok((lower, upper))
}

fn needed(target: Option<usize>) -> Result<usize, Flaw> {
    target.ok_or_else(|| Flaw::malformed("\"target\" is missing"))
}

/// The answer of `search`, `decode` and `collect`.
fn search(fields: &mut Fields) -> Result<(), Flaw> {
    let witness = fields.witness("witness")?;
    let subject = Subject::read(fields, witness.as_slice())?;
    let target = target(fields, witness.as_ref())?;
    let found = witness.is_some();
    if status(fields, &[("found", found), ("impossible", !found), ("unknown", !found)])? == Some("impossible")
    {
        subject.denies(needed(target)?, fields.get("exactly")? == Some(true), fields)?;
    }
    let Some(witness) = witness else { return Ok(()) };
    fields.object("simplest", |simplest| {
        simplest.agree("moves", witness.moves())?;
        let names_an_alphabet = simplest.raw("fewest_for").is_some();
        if simplest.get("proved")? == Some(true) || names_an_alphabet {
            simplest.checker.leave("that no witness has fewer transitions that are not loops");
        }
        Ok(())
    })?;
    Ok(())
}

fn maximum(fields: &mut Fields) -> Result<(), Flaw> {
    let witness = fields.witness("witness")?;
    let subject = Subject::read(fields, witness.as_slice())?;
    let reached = witness.as_ref().map(Witness::value);
    fields.agree("lower", reached.unwrap_or(0))?;
    let (_, upper) = range(fields)?;
    let (exact, impossible) = (reached.is_some() && upper == reached, reached.is_none() && upper == Some(0));
    if status(fields, &[("exact", exact), ("impossible", impossible), ("unknown", true)])?
        == Some("impossible")
    {
        return subject.rules_out(subject.least_value(), fields);
    }
    upper.map_or(Ok(()), |upper| subject.rules_out(upper.saturating_add(1), fields))
}

/// The answer of `range`.
fn values(fields: &mut Fields) -> Result<(), Flaw> {
    let witnesses = fields.witnesses("witnesses")?;
    let subject = Subject::read(fields, &witnesses)?;
    let values: Vec<usize> = witnesses.iter().map(Witness::value).collect();
    fields.agree("values", values.clone())?;
    let [open, missing] =
        ["open", "missing"].map(|name| fields.get::<Vec<usize>>(name).map(Option::unwrap_or_default));
    let (open, missing, largest) = (open?, missing?, values.iter().copied().max().unwrap_or(0));
    require(
        open.iter().all(|value| !values.contains(value)),
        "a value is both \"open\" and among the \"values\"",
    )?;
    let (open_above, upper) = (fields.get::<usize>("open_above")?, fields.get::<usize>("upper")?);
    let is_exact = status(fields, &[("exact", open.is_empty() && open_above.is_none()), ("unknown", true)])?
        == Some("exact");
    let unlisted = (subject.least_value()..largest).filter(|value| {
        is_exact && values.binary_search(value).is_err() && missing.binary_search(value).is_err()
    });
    missing.iter().copied().chain(unlisted).try_for_each(|value| subject.denies(value, true, fields))?;
    if is_exact && values.is_empty() {
        return subject.rules_out(subject.least_value(), fields);
    }
    let upper = if is_exact { Some(largest.min(upper.unwrap_or(largest))) } else { upper };
    upper.map_or(Ok(()), |upper| subject.rules_out(upper.saturating_add(1), fields))
}

fn least_alphabet(fields: &mut Fields) -> Result<(), Flaw> {
    let witness = fields.witness("witness")?;
    let subject = Subject::read(fields, witness.as_slice())?;
    let target = needed(target(fields, witness.as_ref())?)?;
    let enough = witness.as_ref().map(Witness::letters);
    fields.agree("upper", enough)?;
    let (lower, _) = range(fields)?;
    let (exact, impossible) = (enough.is_some() && lower == enough, enough.is_none() && lower.is_none());
    let status = status(fields, &[("exact", exact), ("impossible", impossible), ("unknown", true)])?;
    let too_few = match status {
        Some("impossible") => Some(Alphabet::Any),
        _ => lower.map(|lower| Alphabet::Letters(lower.saturating_sub(1))),
    };
    too_few.map_or(Ok(()), |alphabet| Subject { alphabet, ..subject }.rules_out(target, fields))
}

/// A table has the status of its least settled cell. One without operands does not make it impossible.
fn table(fields: &mut Fields) -> Result<(), Flaw> {
    let cells = fields.objects("cells", |cell| check(cell).and_then(|()| cell.get::<String>("status")))?;
    let worst = ["unknown", "exact", "impossible"]
        .into_iter()
        .find(|&status| cells.iter().any(|cell| cell.as_deref() == Some(status)));
    fields.agree("status", worst)
}
