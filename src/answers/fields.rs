//! The types of fields that several answers have.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use indexmap::IndexMap;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The values of m, n and a claim's parameters.
pub type Sizes = IndexMap<char, usize>;

/// The files that a search left behind.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Saved {
    #[serde(rename = "saved")]
    pub witness: Option<FilePath>,
    pub certificate: Option<FilePath>,
    #[serde(default, skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
}

/// What could not be read or written, though the answer stands. JSON has it as one string.
#[derive(Clone, Debug, Default)]
pub struct Failures(pub Vec<String>);

impl Failures {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of `outcome`. Its error is noted instead.
    pub fn unless_failed<T>(&mut self, outcome: Result<T, impl Display>) -> Option<T> {
        outcome.map_err(|error| self.0.push(error.to_string())).ok()
    }
}

impl Serialize for Failures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.join("; "))
    }
}

impl<'de> Deserialize<'de> for Failures {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Failures, D::Error> {
        Ok(Failures(Vec::from_iter(Option::<String>::deserialize(deserializer)?)))
    }
}

/// A path, which is printed even if it is not UTF-8.
#[derive(Clone, Debug, Deserialize)]
pub struct FilePath(pub PathBuf);

impl Serialize for FilePath {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0.display())
    }
}

/// A value that JSON holds in its written form, such as a formula or a pattern.
#[derive(Clone, Debug)]
pub struct Text<T>(pub T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Text<T>, D::Error> {
        String::deserialize(deserializer)?.parse().map(Text).map_err(D::Error::custom)
    }
}

/// Stores a problem as its record.
pub(super) mod problem {
    use super::*;
    use crate::problem::{Problem, ProblemRecord};

    pub fn serialize<S: Serializer>(problem: &Problem, serializer: S) -> Result<S::Ok, S::Error> {
        ProblemRecord::from(problem).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Problem, D::Error> {
        let problem = ProblemRecord::deserialize(deserializer)?.problem();
        problem.map_err(|error| D::Error::custom(format!("problem: {error}")))
    }
}
