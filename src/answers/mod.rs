//! The answer of each command, as the type that `--json` prints and `verify` reads.
//!
//! Field names are part of the released interface: add to them, and rename none. A type that holds
//! witnesses or proofs takes their type as a parameter. A task fills in checked ones, and `verify`
//! reads them as plain JSON until it has checked them.

mod claims;
mod families;
mod fields;
mod jobs;
mod languages;
mod searches;
mod theorem;
mod upper;
mod verify;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use claims::*;
pub use families::*;
pub use fields::{Failures, FilePath, Saved, Sizes, Text};
pub use jobs::*;
pub use languages::*;
pub use searches::*;
pub use theorem::*;
pub use upper::*;
pub use verify::*;

use crate::search;
use crate::support::files;

/// The field that names an answer's kind.
pub const TAG: &str = "answer";

/// The value of [`TAG`]. `verify` has a check for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Search,
    Max,
    MaxTable,
    Alphabet,
    AlphabetTable,
    Range,
    Count,
    Family,
    Prove,
    ProveUpper,
    Theorem,
    Confirm,
    ClaimList,
    Atlas,
    Kappa,
    Export,
    Split,
    Work,
    Collect,
    Verify,
    Error,
}

/// What a task returns.
pub trait Answer: Serialize + Sized {
    const KIND: Kind;

    /// The files that it left behind, if it is the answer of a search.
    fn saved(&self) -> Option<&Saved> {
        None
    }

    /// What went wrong beside the answer, such as a file that could not be written.
    fn failures(&self) -> &[String] {
        self.saved().map_or(&[], |saved| &saved.error.0)
    }

    /// The text that `--json` prints.
    fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Tagged<'a, A> {
            answer: Kind,
            #[serde(flatten)]
            fields: &'a A,
        }
        files::to_json(&Tagged { answer: Self::KIND, fields: self })
    }
}

/// The word in an answer's `status`. Each kind of answer uses a few of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Found,
    Exact,
    Proved,
    Valid,
    Split,
    Done,
    Impossible,
    Refuted,
    Invalid,
    Malformed,
    Conjectured,
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

impl From<search::Status> for Status {
    fn from(status: search::Status) -> Status {
        match status {
            search::Status::Exact => Status::Exact,
            search::Status::Impossible => Status::Impossible,
            search::Status::Unknown => Status::Unknown,
        }
    }
}

/// The answer of a command that could not run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ErrorAnswer {
    pub error: String,
}

impl Answer for ErrorAnswer {
    const KIND: Kind = Kind::Error;
}
