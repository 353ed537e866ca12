//! Reads one JSON file, and keeps account of what it shows and what stays unchecked.
//!
//! No field is taken on trust. One that the answer's type does not have is named as unchecked, and
//! every witness and proof is checked wherever it stands.

use std::collections::HashSet;
use std::fmt::{self, Display};

use kappasat_check::upper::{self, StatedUpperProof, UpperProof};
use kappasat_engine::upper::SOLVERS;
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::{Content, Flaw, describe};
use crate::answers::{Status, TAG};
use crate::evaluate::Evaluator;
use crate::proof::{Proof, StatedProof, Statement};
use crate::witness::Witness;

/// Gathers the content of one file.
pub struct Checker {
    pub evaluator: Evaluator,
    pub content: Content,
    /// The witnesses and proofs that have passed, so that none is checked twice.
    passed: HashSet<Value>,
}

impl Checker {
    pub fn new(evaluator: Evaluator) -> Checker {
        Checker { evaluator, content: Content::default(), passed: HashSet::new() }
    }

    /// Reads an answer as the type `T`, and names each field that `T` does not have as unchecked.
    pub fn read<T: Serialize + DeserializeOwned>(&mut self, json: &Value) -> Result<T, Flaw> {
        let answer: T = serde_path_to_error::deserialize(json).map_err(Flaw::malformed)?;
        let known = serde_json::to_value(&answer).map_err(Flaw::malformed)?;
        self.name_unknown_fields(json, &known);
        Ok(answer)
    }

    /// `known` is what is left of `json` when it is read as its type and written again.
    fn name_unknown_fields(&mut self, json: &Value, known: &Value) {
        match (json, known) {
            (Value::Object(fields), Value::Object(known)) => {
                for (name, value) in fields {
                    match known.get(name) {
                        Some(known) => self.name_unknown_fields(value, known),
                        None => self.leave_field(name, value),
                    }
                }
            }
            (Value::Array(items), Value::Array(known)) => {
                for (item, known) in items.iter().zip(known) {
                    self.name_unknown_fields(item, known);
                }
            }
            _ => {}
        }
    }

    /// Names a field as unchecked, unless it states nothing.
    pub fn leave_field(&mut self, name: &str, value: &Value) {
        let is_empty = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
        if !is_empty && name != TAG {
            self.content.unread_fields.insert(name.to_owned());
        }
    }

    /// Names something as unchecked, once.
    pub fn leave(&mut self, what: impl Display) {
        self.content.unchecked.insert(what.to_string());
    }

    /// Checks a witness that supports what the file states.
    pub fn witness(&mut self, json: &Value) -> Result<Witness, Flaw> {
        let witness = self.check_witness(json)?;
        self.content.shown.push(describe(&witness));
        Ok(witness)
    }

    /// Checks the witness in the field `name`, if there is one.
    pub fn witness_in(&mut self, name: &str, json: Option<&Value>) -> Result<Option<Witness>, Flaw> {
        json.map(|json| self.witness(json).map_err(|flaw| flaw.at(name))).transpose()
    }

    /// Checks the witnesses in the field `witnesses`.
    pub fn witnesses(&mut self, list: &[Value]) -> Result<Vec<Witness>, Flaw> {
        let mut witnesses = Vec::new();
        for (index, json) in list.iter().enumerate() {
            witnesses.push(self.witness(json).map_err(|flaw| flaw.at(format_args!("witnesses[{index}]")))?);
        }
        Ok(witnesses)
    }

    /// Checks a proof that supports what the file states, and returns what it shows.
    pub fn proof(&mut self, json: &Value) -> Result<Statement, Flaw> {
        Ok(self.whole_proof(json)?.statement().clone())
    }

    pub fn whole_proof(&mut self, json: &Value) -> Result<Proof, Flaw> {
        let proof = self.check_proof(json)?;
        self.content.shown.push(format!("proved: {}", proof.statement()));
        self.leave_fields_besides(&StatedProof::FIELDS, json);
        Ok(proof)
    }

    /// The same for the proof of an upper bound.
    pub fn upper_proof(&mut self, json: &Value) -> Result<upper::Statement, Flaw> {
        Ok(self.whole_upper_proof(json)?.statement().clone())
    }

    pub fn whole_upper_proof(&mut self, json: &Value) -> Result<UpperProof, Flaw> {
        let proof = self.check_upper_proof(json)?;
        self.content.shown.push(format!("proved: {}", proof.statement()));
        self.leave_fields_besides(&StatedUpperProof::FIELDS, json);
        Ok(proof)
    }

    fn leave_fields_besides(&mut self, known: &[&str], json: &Value) {
        for (name, value) in json.as_object().into_iter().flatten() {
            if !known.contains(&name.as_str()) {
                self.leave_field(name, value);
            }
        }
    }

    /// Checks every witness and proof in `json`, at any depth, that has not passed yet.
    pub fn check_everything_in(&mut self, json: &Value) -> Result<(), Flaw> {
        match json {
            Value::Array(items) => items.iter().try_for_each(|item| self.check_everything_in(item)),
            Value::Object(fields) => {
                // A witness that has lost its `format` must not slip through as an unknown field.
                let has_automata = fields.contains_key("operands") && fields.contains_key("alphabet");
                let is_witness = json["format"] == "kappasat-witness"
                    || (has_automata && json["operands"][0].get("transitions").is_some());
                if is_witness && !self.passed.contains(json) {
                    self.check_witness(json)?;
                } else if json["format"] == "kappasat-proof" && !self.passed.contains(json) {
                    self.check_proof(json)?;
                } else if json["format"] == StatedUpperProof::FORMAT && !self.passed.contains(json) {
                    self.check_upper_proof(json)?;
                }
                for (name, value) in fields {
                    self.check_everything_in(value).map_err(|flaw| flaw.at(name))?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn check_witness(&mut self, json: &Value) -> Result<Witness, Flaw> {
        self.evaluator.stop().check()?;
        let witness = Witness::from_value(json, &mut self.evaluator)?;
        self.content.witnesses.push(witness.clone());
        self.passed.insert(json.clone());
        Ok(witness)
    }

    fn check_proof(&mut self, json: &Value) -> Result<Proof, Flaw> {
        let proof = StatedProof::from_value(json).map_err(Flaw::malformed)?;
        let proof = match proof.check(&mut self.evaluator) {
            Ok(proof) => proof,
            Err(rejection) if rejection.is_open() => return Err(Flaw::unknown(rejection)),
            Err(rejection) => return Err(Flaw::invalid(rejection)),
        };
        self.content.theorems.push(proof.statement().clone());
        self.passed.insert(json.clone());
        Ok(proof)
    }

    fn check_upper_proof(&mut self, json: &Value) -> Result<UpperProof, Flaw> {
        let proof = StatedUpperProof::from_value(json).map_err(Flaw::malformed)?;
        let proof = match proof.check(SOLVERS, self.evaluator.stop()) {
            Ok(proof) => proof,
            Err(rejection) if rejection.is_open() => return Err(Flaw::unknown(rejection)),
            Err(rejection) => return Err(Flaw::invalid(rejection)),
        };
        self.content.upper_bounds.push(proof.statement().clone());
        self.passed.insert(json.clone());
        Ok(proof)
    }
}

/// Refuses an answer of which `holds` is not true.
pub fn require(holds: bool, otherwise: impl Display) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::invalid(otherwise)) }
}

/// Requires that the field `name`, unless it is null, has the value that the rest of the answer shows.
pub fn agree(name: &str, stated: impl Serialize, shown: impl Serialize) -> Result<(), Flaw> {
    let stated = serde_json::to_value(stated).map_err(Flaw::malformed)?;
    let shown = serde_json::to_value(shown).map_err(Flaw::malformed)?;
    require(
        stated.is_null() || stated == shown,
        format_args!("\"{name}\" is {stated}, but the rest of the answer shows {shown}"),
    )
}

/// Requires a status that the rest of the answer allows. `choices` pairs each with whether it does.
pub fn require_status(stated: Status, choices: &[(Status, bool)]) -> Result<(), Flaw> {
    let allowed = choices.iter().filter(|(_, is_allowed)| *is_allowed);
    let allowed: Vec<String> = allowed.map(|(status, _)| status.to_string()).collect();
    require(
        choices.contains(&(stated, true)),
        format_args!(
            "\"status\" is {stated}, but the rest of the answer allows only {}",
            allowed.join(" or ")
        ),
    )
}

/// Parses JSON. A field that stands twice is refused, since only one of its values would be checked.
pub fn parse_json(text: &str) -> Result<Value, Flaw> {
    let json = serde_json::from_str(text).map_err(|error| Flaw::malformed(format!("not JSON: {error}")))?;
    serde_json::from_str::<DistinctFields>(text).map_err(Flaw::malformed)?;
    Ok(json)
}

/// Any JSON value in which no object repeats a field.
struct DistinctFields;

impl<'de> Deserialize<'de> for DistinctFields {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<DistinctFields, D::Error> {
        deserializer.deserialize_any(DistinctFields)
    }
}

macro_rules! accept {
    ($($method:ident($($scalar:ty)?)),+) => {$(
        fn $method<E>(self $(, _: $scalar)?) -> Result<DistinctFields, E> {
            Ok(self)
        }
    )+};
}

impl<'de> Visitor<'de> for DistinctFields {
    type Value = DistinctFields;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<DistinctFields, A::Error> {
        while items.next_element::<DistinctFields>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<DistinctFields, A::Error> {
        let mut names = HashSet::new();
        while let Some((name, DistinctFields)) = fields.next_entry::<String, _>()? {
            if let Some(twice) = names.replace(name) {
                return Err(de::Error::custom(format!("duplicate field `{twice}`")));
            }
        }
        Ok(self)
    }
}
