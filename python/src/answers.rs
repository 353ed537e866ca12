//! The library's answers as dictionaries, with the words that the command's JSON uses.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::stored::{Proof, UpperProof, Witness};

/// The name of a variant of one word, such as `Counting` or `Valid`.
fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

/// An answer, with the command's JSON for it and what the command would say beside it.
#[derive(IntoPyObject)]
pub struct Report<T> {
    answer: T,
    json: String,
    certificate: Option<PathBuf>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl<T> Report<T> {
    pub fn of<A>(report: kappasat::Report<A>, convert: impl FnOnce(A) -> T) -> Report<T> {
        let kappasat::Report { answer, json, certificate, warnings, notes, .. } = report;
        Report { answer: convert(answer), json, certificate, warnings, notes }
    }
}

impl<A, T: From<A>> From<kappasat::Report<A>> for Report<T> {
    fn from(report: kappasat::Report<A>) -> Report<T> {
        Report::of(report, T::from)
    }
}

#[derive(Default, IntoPyObject)]
pub struct Answer {
    status: &'static str,
    witness: Option<Witness>,
    evidence: Option<String>,
    reason: Option<String>,
}

impl From<kappasat::Answer> for Answer {
    fn from(answer: kappasat::Answer) -> Answer {
        let empty = Answer::default();
        match answer {
            kappasat::Answer::Found(witness) => {
                Answer { status: "found", witness: Some(Witness(witness)), ..empty }
            }
            kappasat::Answer::Impossible(why) => {
                Answer { status: "impossible", evidence: Some(word(why)), ..empty }
            }
            kappasat::Answer::Unknown(why) => Answer { status: "unknown", reason: Some(why), ..empty },
        }
    }
}

#[derive(IntoPyObject)]
pub struct Bounds {
    status: &'static str,
    lower: Option<usize>,
    upper: Option<usize>,
    witness: Option<Witness>,
    evidence: Option<String>,
    reason: Option<String>,
}

impl From<kappasat::Bounds> for Bounds {
    fn from(
        kappasat::Bounds { settled, lower, upper, witness, evidence, reason, .. }: kappasat::Bounds,
    ) -> Bounds {
        let status = match (settled, &witness) {
            (false, _) => "unknown",
            (true, Some(_)) => "exact",
            (true, None) => "impossible",
        };
        Bounds { status, lower, upper, witness: witness.map(Witness), evidence: evidence.map(word), reason }
    }
}

#[derive(IntoPyObject)]
pub struct Values {
    status: &'static str,
    witnesses: Vec<Witness>,
    missing: Vec<usize>,
    open: Vec<usize>,
    open_above: Option<usize>,
    evidence: Option<String>,
    reason: Option<String>,
}

impl From<kappasat::Values> for Values {
    fn from(values: kappasat::Values) -> Values {
        Values {
            status: if values.settled { "exact" } else { "unknown" },
            witnesses: values.witnesses.into_iter().map(Witness).collect(),
            missing: values.missing,
            open: values.open,
            open_above: values.open_above,
            evidence: values.evidence.map(word),
            reason: values.reason,
        }
    }
}

#[derive(IntoPyObject)]
pub struct Family {
    status: &'static str,
    pattern: Option<String>,
    latex: Option<String>,
    witnesses: Vec<Witness>,
    checked: Option<String>,
    reason: Option<String>,
}

impl From<kappasat::Family> for Family {
    fn from(
        kappasat::Family { holds, pattern, latex, witnesses, checked, reason, .. }: kappasat::Family,
    ) -> Family {
        let status = holds.map_or("unknown", |holds| if holds { "found" } else { "refuted" });
        Family {
            status,
            pattern,
            latex,
            witnesses: witnesses.into_iter().map(Witness).collect(),
            checked,
            reason,
        }
    }
}

#[derive(IntoPyObject)]
pub struct Attempt {
    status: &'static str,
    proof: Option<Proof>,
    reason: Option<String>,
}

impl From<kappasat::Attempt> for Attempt {
    fn from(attempt: kappasat::Attempt) -> Attempt {
        let (status, proof, reason) = match attempt {
            kappasat::Attempt::Proved(proof) => ("proved", Some(Proof(proof)), None),
            kappasat::Attempt::Refuted(why) => ("refuted", None, Some(why)),
            kappasat::Attempt::Unknown(why) => ("unknown", None, Some(why)),
            _ => ("unknown", None, None),
        };
        Attempt { status, proof, reason }
    }
}

#[derive(IntoPyObject)]
pub struct UpperAttempt {
    status: &'static str,
    proof: Option<UpperProof>,
    reason: Option<String>,
    witness: Option<Witness>,
}

impl From<kappasat::UpperAttempt> for UpperAttempt {
    fn from(attempt: kappasat::UpperAttempt) -> UpperAttempt {
        let (status, proof, reason, witness) = match attempt {
            kappasat::UpperAttempt::Proved(proof) => ("proved", Some(UpperProof(proof)), None, None),
            kappasat::UpperAttempt::Refuted(why, witness) => {
                ("refuted", None, Some(why), Some(Witness(witness)))
            }
            kappasat::UpperAttempt::Unknown(why) => ("unknown", None, Some(why), None),
            _ => ("unknown", None, None, None),
        };
        UpperAttempt { status, proof, reason, witness }
    }
}

#[derive(IntoPyObject)]
pub struct Review {
    id: String,
    bound: String,
    reading: Option<String>,
    verdict: String,
    reason: Option<String>,
    counterexample: Option<Witness>,
    failures: Vec<String>,
    witnesses_checked: bool,
    proof: Option<Proof>,
    upper_proof: Option<UpperProof>,
}

impl From<kappasat::Review> for Review {
    fn from(review: kappasat::Review) -> Review {
        Review {
            id: review.id,
            bound: review.bound,
            reading: review.reading,
            verdict: review.verdict.to_string(),
            reason: review.reason,
            counterexample: review.counterexample.map(Witness),
            failures: review.failures,
            witnesses_checked: review.witnesses_checked,
            proof: review.proof.map(Proof),
            upper_proof: review.upper_proof.map(UpperProof),
        }
    }
}

#[derive(IntoPyObject)]
struct Finding {
    path: PathBuf,
    status: String,
    message: String,
    unchecked: Vec<String>,
}

#[derive(IntoPyObject)]
pub struct Audit {
    status: String,
    findings: Vec<Finding>,
    passed_over: Vec<PathBuf>,
    json: String,
}

impl From<kappasat::Audit> for Audit {
    fn from(audit: kappasat::Audit) -> Audit {
        let finding = |kappasat::Finding { path, validity, message, unchecked, .. }| Finding {
            path,
            status: word(validity),
            message,
            unchecked,
        };
        Audit {
            status: word(audit.validity()),
            json: audit.to_json(),
            findings: audit.findings.into_iter().map(finding).collect(),
            passed_over: audit.passed_over,
        }
    }
}
