//! The proof file. Reading one checks its form and nothing of what it says.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::hints::Hints;
use super::version::NEWEST;
use super::{Proof, StatedProof, Statement};
use crate::notation::NotationError;
use crate::problem::{Operand, Problem, ProblemError};
use crate::support::files;
use crate::support::syntax::{SyntaxError, UnknownName};

const FORMAT: &str = "kappasat-proof";
/// The most that one part of the hints may weigh. It keeps the checker's recursion shallow.
const MAX_WEIGHT: usize = 400;

#[derive(Serialize, Deserialize)]
struct ProofFile {
    format: String,
    version: u64,
    operation: String,
    operands: Vec<OperandFile>,
    pattern: String,
    target: String,
    from: usize,
    hints: Hints,
}

#[derive(Serialize, Deserialize)]
struct OperandFile {
    class: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<String>,
}

/// Why a text is no proof file.
#[derive(Debug, thiserror::Error)]
pub enum ProofFileError {
    /// It is not JSON, or not of this format and version, or a field has the wrong type.
    #[error("{0}")]
    Form(String),
    #[error("operands: {0}")]
    Operands(UnknownName),
    #[error("operation: {0}")]
    Operation(ProblemError),
    #[error("pattern: {0}")]
    Pattern(#[from] NotationError),
    #[error("target: {0}")]
    Target(#[from] SyntaxError),
    #[error("the pattern and the hints must have as many operands as the operation")]
    Arity,
    #[error("from and start must be sizes from 1 to {}", Statement::MAX_SIZE)]
    Size,
    #[error("the hints are too long")]
    Long,
}

/// The proof file in a JSON text, which is either that file or the answer of `prove`.
fn inner(text: &str) -> Option<Value> {
    let mut whole: Value = serde_json::from_str(text).ok()?;
    if whole.get("format").is_some() { Some(whole) } else { Some(whole.get_mut("proof")?.take()) }
}

impl StatedProof {
    /// The fields of a proof file. A check says nothing of any other.
    pub const FIELDS: [&str; 8] =
        ["format", "version", "operation", "operands", "pattern", "target", "from", "hints"];

    /// Whether the text says that it is a proof file, or is an answer that holds one.
    pub fn is_in(text: &str) -> bool {
        inner(text).is_some_and(|value| value["format"] == FORMAT)
    }

    /// Reads a proof file, or the one in the JSON answer of `prove`.
    pub fn parse(text: &str) -> Result<StatedProof, ProofFileError> {
        match inner(text) {
            Some(value) => StatedProof::from_value(&value),
            None => {
                files::parse_stored::<ProofFile>(text, FORMAT, NEWEST).map_err(ProofFileError::Form)?.read()
            }
        }
    }

    pub fn from_value(value: &Value) -> Result<StatedProof, ProofFileError> {
        files::from_stored_value::<ProofFile>(value, FORMAT, NEWEST).map_err(ProofFileError::Form)?.read()
    }

    pub fn to_json(&self) -> String {
        files::to_json(self)
    }
}

impl ProofFile {
    fn read(self) -> Result<StatedProof, ProofFileError> {
        let ProofFile { operation, operands, pattern, target, from, hints, .. } = self;
        let operands = operands.iter().map(|operand| Operand::named(&operand.class, 1, &operand.conditions));
        let operands = operands.collect::<Result<_, _>>().map_err(ProofFileError::Operands)?;
        let problem = Problem::new(&operation, operands).map_err(ProofFileError::Operation)?;
        let statement = Statement { problem, pattern: pattern.parse()?, target: target.parse()?, from };
        let arity = statement.problem.operands().len();
        if statement.pattern.arity() != arity || hints.operands.len() != arity {
            Err(ProofFileError::Arity)
        } else if from == 0 || from.max(hints.start) > Statement::MAX_SIZE {
            Err(ProofFileError::Size)
        } else if hints.weight() > MAX_WEIGHT {
            Err(ProofFileError::Long)
        } else {
            Ok(StatedProof { statement, hints })
        }
    }
}

impl Proof {
    pub fn to_json(&self) -> String {
        self.stated().to_json()
    }
}

impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.stated().serialize(serializer)
    }
}

impl Serialize for StatedProof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Statement { problem, pattern, target, from } = &self.statement;
        let operand = |operand: &Operand| OperandFile {
            class: operand.class.to_string(),
            conditions: operand.condition_names(),
        };
        ProofFile {
            format: FORMAT.to_owned(),
            version: self.version(),
            operation: problem.operation().to_string(),
            operands: problem.operands().iter().map(operand).collect(),
            pattern: pattern.to_string(),
            target: target.to_string(),
            from: *from,
            hints: self.hints.clone(),
        }
        .serialize(serializer)
    }
}
