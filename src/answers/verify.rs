//! The answer of `verify`.

use serde::{Deserialize, Serialize};

use super::{Answer, FilePath, Kind, Status};

/// The verdicts on all that was given. The status is the worst: valid, unknown, invalid or malformed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct VerifyAnswer {
    pub valid: bool,
    pub status: Status,
    pub checked: Vec<Checked>,
    /// The files in the folders that state nothing to check.
    #[serde(default)]
    pub passed_over: Vec<FilePath>,
}

/// The verdict on one file or folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checked {
    pub path: FilePath,
    pub status: Status,
    pub message: String,
    /// What it states and nothing that was given shows.
    #[serde(default)]
    pub unchecked: Vec<String>,
}

impl Answer for VerifyAnswer {
    const KIND: Kind = Kind::Verify;
}
