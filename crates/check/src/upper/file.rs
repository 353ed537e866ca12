//! The file of a proof of an upper bound. Reading one checks its form and nothing of what it says.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::statement::{CountedFinals, Statement, StatementError};
use super::{Case, StatedUpperProof, UpperProof};
use crate::problem::{Operand, Problem, ProblemError};
use crate::support::files;
use crate::support::syntax::{SyntaxError, UnknownName};

const VERSION: u64 = 1;
/// Bounds on an argument, which keep the checker's recursion shallow.
const MAX_MERGES: usize = 64;
const MAX_LITERALS: usize = 4096;

#[derive(Serialize, Deserialize)]
struct ProofFile {
    format: String,
    version: u64,
    operation: String,
    operands: Vec<OperandFile>,
    target: String,
    from: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    range: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    except: Vec<Vec<usize>>,
    cases: Vec<Case>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct OperandFile {
    class: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<String>,
}

/// Why a text is no proof of an upper bound.
#[derive(Debug, thiserror::Error)]
pub enum UpperFileError {
    /// It is not JSON, or not of this format and version, or a field has the wrong type.
    #[error("{0}")]
    Form(String),
    #[error("operands: {0}")]
    Operands(#[from] UnknownName),
    #[error("operation: {0}")]
    Operation(#[from] ProblemError),
    #[error("target or range: {0}")]
    Target(#[from] SyntaxError),
    #[error(transparent)]
    Statement(#[from] StatementError),
    #[error("each case and exception needs a size from 1 to {} for each operand", Statement::MAX_SIZE)]
    Size,
    #[error("an argument is too long")]
    Long,
}

/// The proof file in a JSON text, which is either that file or the answer of `prove --upper`.
fn inner(text: &str) -> Option<Value> {
    let mut whole: Value = serde_json::from_str(text).ok()?;
    if whole.get("format").is_some() { Some(whole) } else { Some(whole.get_mut("proof")?.take()) }
}

impl StatedUpperProof {
    pub const FORMAT: &str = "kappasat-upper-proof";
    /// The fields of the file. A check says nothing of any other.
    pub const FIELDS: [&str; 9] =
        ["format", "version", "operation", "operands", "target", "from", "range", "except", "cases"];

    /// Whether the text says that it is such a file, or is an answer that holds one.
    pub fn is_in(text: &str) -> bool {
        inner(text).is_some_and(|value| value["format"] == Self::FORMAT)
    }

    /// Reads a proof file, or the one in the JSON answer of `prove --upper`.
    pub fn parse(text: &str) -> Result<StatedUpperProof, UpperFileError> {
        match inner(text) {
            Some(value) => StatedUpperProof::from_value(&value),
            None => files::parse_stored::<ProofFile>(text, Self::FORMAT, VERSION)
                .map_err(UpperFileError::Form)?
                .read(),
        }
    }

    pub fn from_value(value: &Value) -> Result<StatedUpperProof, UpperFileError> {
        files::from_stored_value::<ProofFile>(value, Self::FORMAT, VERSION)
            .map_err(UpperFileError::Form)?
            .read()
    }

    pub fn to_json(&self) -> String {
        files::to_json(self)
    }
}

impl ProofFile {
    fn read(self) -> Result<StatedUpperProof, UpperFileError> {
        let mut operands = Vec::new();
        let mut finals = Vec::new();
        for (index, operand) in self.operands.iter().enumerate() {
            let mut conditions = Vec::new();
            for condition in &operand.conditions {
                match CountedFinals::parse(condition, index) {
                    Some(counted) => finals.push(counted),
                    None => conditions.push(condition.clone()),
                }
            }
            operands.push(Operand::named(&operand.class, 1, &conditions)?);
        }
        let problem = Problem::new(&self.operation, operands)?;
        let range = self.range.iter().map(|comparison| comparison.parse()).collect::<Result<_, _>>()?;
        let statement = Statement {
            problem,
            finals,
            target: self.target.parse()?,
            from: self.from,
            range,
            except: self.except,
        };
        statement.validate()?;
        if statement.except.iter().any(|point| point.len() != statement.arity()) {
            return Err(UpperFileError::Size);
        }
        for Case { sizes, argument } in &self.cases {
            let are_allowed = sizes.iter().all(|size| (1..=Statement::MAX_SIZE).contains(&size.least()));
            if sizes.len() != statement.arity() || !are_allowed {
                return Err(UpperFileError::Size);
            }
            let merges = argument.merges.len() + argument.maximal.len();
            if merges > MAX_MERGES || argument.literals().len() > MAX_LITERALS {
                return Err(UpperFileError::Long);
            }
        }
        Ok(StatedUpperProof { statement, cases: self.cases })
    }
}

impl Serialize for UpperProof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.stated().serialize(serializer)
    }
}

impl Serialize for StatedUpperProof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let statement = &self.statement;
        let operand = |(index, operand): (usize, &Operand)| OperandFile {
            class: operand.class.to_string(),
            conditions: statement.condition_names(index),
        };
        ProofFile {
            format: Self::FORMAT.to_owned(),
            version: VERSION,
            operation: statement.problem.operation().to_string(),
            operands: statement.problem.operands().iter().enumerate().map(operand).collect(),
            target: statement.target.to_string(),
            from: statement.from,
            range: statement.range.iter().map(ToString::to_string).collect(),
            except: statement.except.clone(),
            cases: self.cases.clone(),
        }
        .serialize(serializer)
    }
}
