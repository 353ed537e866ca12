//! The answers about the user's own automata: `kappa` and `export`.

use serde::{Deserialize, Serialize};

use super::{Answer, Failures, FilePath, Kind};

/// The answer of `kappa`. If a limit was reached, it has no κ and an `error`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct KappaAnswer {
    /// κ of the operation's result, or without an operation of L.
    pub kappa: Option<usize>,
    /// The classes that hold every operand.
    pub classes: Vec<String>,
    pub operation: Option<String>,
    pub bound: Option<ClaimedBound>,
    pub alphabet: Vec<String>,
    pub operands: Vec<OperandAnswer>,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub semigroup: Option<usize>,
    #[serde(skip_serializing_if = "Failures::is_empty")]
    pub error: Failures,
    /// The ideal class that gives `minimal-generator` its sense, for the text.
    #[serde(skip)]
    pub generator_of: Option<String>,
    /// The file that was to go to standard output, in place of this answer.
    #[serde(skip)]
    pub printed: Option<String>,
}

/// The bound that a claim gives for the operation at the operands' sizes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ClaimedBound {
    pub claim: String,
    pub value: usize,
    /// Whether the claim is known to be false.
    pub refuted: bool,
    /// The bound and its source, for the text.
    #[serde(skip)]
    pub description: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OperandAnswer {
    pub kappa: usize,
    pub classes: Vec<String>,
    /// The classes whose test was too large.
    pub undecided: Vec<String>,
    pub dead_state_added: bool,
    pub violation: Option<ViolationAnswer>,
    /// K or L, for the text.
    #[serde(skip)]
    pub name: String,
    /// The positions of its own letters in the alphabet, for the text.
    #[serde(skip)]
    pub letters: Vec<usize>,
}

/// Why an operand is outside the class that was asked for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ViolationAnswer {
    pub class: String,
    pub smaller: Option<String>,
    pub larger: Option<String>,
    pub reason: String,
}

impl Answer for KappaAnswer {
    const KIND: Kind = Kind::Kappa;

    fn failures(&self) -> &[String] {
        &self.error.0
    }
}

/// The answer of `export`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExportAnswer {
    pub format: String,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saved: Option<FilePath>,
}

impl Answer for ExportAnswer {
    const KIND: Kind = Kind::Export;
}
