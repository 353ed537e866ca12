//! Reads the objects of an answer field by field, and keeps account of what was read.
//!
//! A field that no check reads is named as unchecked, and any witness in it is checked. So a new
//! field or a new kind of answer is never taken on trust.

use std::collections::HashSet;
use std::fmt::Display;

use serde::Deserialize;
use serde_json::Value;

use super::{Content, Flaw};
use crate::evaluate::Evaluator;
use crate::witness::Witness;

/// These tell how an answer came about, and state nothing about languages.
const PROVENANCE: [&str; 10] = [
    "error",
    "engine",
    "evidence",
    "reason",
    "saved",
    "certificate",
    "release",
    "seconds",
    "seconds_left",
    "source",
];

/// Gathers the content of one file.
pub struct Checker {
    pub evaluator: Evaluator,
    pub content: Content,
}

/// One JSON object under check.
pub struct Fields<'a> {
    pub checker: &'a mut Checker,
    pub value: &'a Value,
    read: HashSet<&'static str>,
}

/// Refuses an answer of which `holds` is not true.
pub fn require(holds: bool, otherwise: impl Display) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::invalid(otherwise)) }
}

fn at(place: impl Display) -> impl FnOnce(Flaw) -> Flaw {
    move |flaw| Flaw { cause: format!("{place}: {flaw}"), ..flaw }
}

impl Checker {
    pub fn new(evaluator: Evaluator) -> Checker {
        Checker { evaluator, content: Content::default() }
    }

    /// Has `check` read the object, and accounts for the fields that it left.
    pub fn object<T>(
        &mut self,
        value: &Value,
        check: impl FnOnce(&mut Fields) -> Result<T, Flaw>,
    ) -> Result<T, Flaw> {
        let object = value.as_object().ok_or_else(|| Flaw::malformed("expected an object"))?;
        let mut fields = Fields { checker: self, value, read: HashSet::new() };
        let outcome = check(&mut fields)?;
        let read = fields.read;
        for (name, inner) in object.iter().filter(|(name, _)| !read.contains(name.as_str())) {
            self.search(inner).map_err(at(name))?;
            let is_empty = inner.is_null() || inner.as_array().is_some_and(Vec::is_empty);
            if !is_empty && !PROVENANCE.contains(&name.as_str()) {
                self.leave(format!("the field \"{name}\""));
            }
        }
        Ok(outcome)
    }

    /// Checks every witness below `value`.
    pub fn within(&mut self, value: &Value) -> Result<(), Flaw> {
        match value {
            Value::Object(map) => {
                map.iter().try_for_each(|(name, inner)| self.search(inner).map_err(at(name)))
            }
            Value::Array(list) => list.iter().try_for_each(|inner| self.search(inner)),
            _ => Ok(()),
        }
    }

    fn search(&mut self, value: &Value) -> Result<(), Flaw> {
        if value["format"] == "kappasat-witness" { self.witness(value).map(drop) } else { self.within(value) }
    }

    fn witness(&mut self, value: &Value) -> Result<Witness, Flaw> {
        let witness = Witness::from_json(&value.to_string(), &mut self.evaluator)?;
        self.content.witnesses.push(witness.clone());
        self.within(value)?;
        Ok(witness)
    }

    /// Names something as unchecked, once.
    pub fn leave(&mut self, what: impl ToString) {
        let what = what.to_string();
        if !self.content.unchecked.contains(&what) {
            self.content.unchecked.push(what);
        }
    }
}

impl<'a> Fields<'a> {
    /// The field, unless it is missing or null. The caller now answers for it.
    pub fn raw(&mut self, name: &'static str) -> Option<&'a Value> {
        self.read.insert(name);
        self.value.get(name).filter(|value| !value.is_null())
    }

    pub fn get<T: Deserialize<'a>>(&mut self, name: &'static str) -> Result<Option<T>, Flaw> {
        self.raw(name).map(T::deserialize).transpose().map_err(|error| at(name)(Flaw::malformed(error)))
    }

    /// Requires that the field, if it is there, is what a witness shows it to be.
    pub fn agree(&mut self, name: &'static str, shown: impl Into<Value>) -> Result<(), Flaw> {
        let shown = shown.into();
        match self.raw(name) {
            Some(stated) if *stated != shown => Err(Flaw::invalid(format!(
                "\"{name}\" is {stated}, but the rest of the answer shows {shown}"
            ))),
            _ => Ok(()),
        }
    }

    pub fn witness(&mut self, name: &'static str) -> Result<Option<Witness>, Flaw> {
        self.raw(name).map(|value| self.checker.witness(value).map_err(at(name))).transpose()
    }

    pub fn witnesses(&mut self, name: &'static str) -> Result<Vec<Witness>, Flaw> {
        self.list(name, Checker::witness)
    }

    pub fn object<T>(
        &mut self,
        name: &'static str,
        check: impl FnOnce(&mut Fields) -> Result<T, Flaw>,
    ) -> Result<Option<T>, Flaw> {
        self.raw(name).map(|value| self.checker.object(value, check).map_err(at(name))).transpose()
    }

    pub fn objects<T>(
        &mut self,
        name: &'static str,
        check: impl Fn(&mut Fields) -> Result<T, Flaw>,
    ) -> Result<Vec<T>, Flaw> {
        self.list(name, |checker, value| checker.object(value, &check))
    }

    fn list<T>(
        &mut self,
        name: &'static str,
        check: impl Fn(&mut Checker, &Value) -> Result<T, Flaw>,
    ) -> Result<Vec<T>, Flaw> {
        let Some(value) = self.raw(name) else { return Ok(Vec::new()) };
        let list = value.as_array().ok_or_else(|| at(name)(Flaw::malformed("expected a list")))?;
        let one = |(index, item)| check(self.checker, item).map_err(at(format!("{name}[{index}]")));
        list.iter().enumerate().map(one).collect()
    }
}
