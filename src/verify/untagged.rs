//! Answers of the first two releases, which have no tag. Their fields never change, so nothing is
//! added here for a new command.

use serde_json::Value;

use super::Flaw;
use crate::answers::Kind;
use crate::evaluate::Evaluator;
use crate::problem::ProblemRecord;
use crate::witness::Witness;

/// An answer is of the first kind whose fields it has.
const KINDS: &[(&[&str], Kind)] = &[
    (&["claims", "source", "up_to"], Kind::Confirm),
    (&["claims", "source"], Kind::ClaimList),
    (&["cells", "status"], Kind::MaxTable),
    (&["family", "witnesses"], Kind::Family),
    (&["family", "proof"], Kind::Prove),
    (&["values", "open"], Kind::Range),
    (&["lower", "upper", "target"], Kind::Alphabet),
    (&["lower", "upper", "witness"], Kind::Max),
    (&["witness", "cubes", "resubmit"], Kind::Collect),
    (&["witness"], Kind::Search),
    (&["status", "problem"], Kind::Search),
    (&["kappa", "classes"], Kind::Kappa),
    (&["status", "count"], Kind::Count),
    (&["valid", "checked"], Kind::Verify),
    (&["witnesses", "least", "missing"], Kind::Atlas),
    (&["format", "text"], Kind::Export),
    (&["status", "slurm"], Kind::Split),
    (&["status", "job"], Kind::Work),
    (&["status", "reason"], Kind::Work),
    (&["error"], Kind::Error),
];

pub fn kind(json: &Value) -> Option<Kind> {
    let has_all = |names: &[&str]| names.iter().all(|name| json.get(name).is_some());
    KINDS.iter().find(|(names, _)| has_all(names)).map(|&(_, kind)| kind)
}

/// The answer with the fields that its type needs and its release did without, if there are any.
pub fn complete(kind: Kind, json: &Value, evaluator: &mut Evaluator) -> Result<Option<Value>, Flaw> {
    let mut completed = json.clone();
    match kind {
        Kind::Family => {
            let all_pairs = json["checked"].as_str().is_some_and(|sizes| sizes.starts_with("m, n"));
            completed["all_pairs"] = all_pairs.into();
        }
        // A script may have kept only the fields that every release promises.
        Kind::Search | Kind::Max if json.get("problem").is_none() && !json["witness"].is_null() => {
            let witness = Witness::from_value(&json["witness"], evaluator)?;
            let problem =
                serde_json::to_value(ProblemRecord::from(witness.problem())).map_err(Flaw::malformed)?;
            let mut implied = vec![("problem", problem), ("letters", witness.letters().into())];
            if kind == Kind::Search {
                implied.extend([("status", "found".into()), ("target", witness.value().into())]);
            }
            for (name, value) in implied {
                if json.get(name).is_none() {
                    completed[name] = value;
                }
            }
        }
        _ => return Ok(None),
    }
    Ok(Some(completed))
}
