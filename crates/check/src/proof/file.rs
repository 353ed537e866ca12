//! The proof file. Reading one checks its form and nothing of what it says.

use serde::{Deserialize, Serialize, Serializer};

use super::hints::Hints;
use super::{Proof, Statement};
use crate::problem::{Operand, Problem};
use crate::support::files;

const FORMAT: &str = "kappasat-proof";
const VERSION: u64 = 1;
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

/// The proof itself, if this is the JSON answer of `prove`.
fn inner(text: &str) -> Option<serde_json::Value> {
    let mut whole: serde_json::Value = serde_json::from_str(text).ok()?;
    if whole.get("format").is_some() { Some(whole) } else { Some(whole.get_mut("proof")?.take()) }
}

impl Proof {
    /// Those of a proof file. A check says nothing of any other.
    pub const FIELDS: [&str; 8] =
        ["format", "version", "operation", "operands", "pattern", "target", "from", "hints"];

    /// Whether the text says that it is a proof file, or is an answer that holds one.
    pub fn is_in(text: &str) -> bool {
        inner(text).is_some_and(|value| value["format"] == FORMAT)
    }

    pub fn parse(text: &str) -> Result<Proof, String> {
        let text = inner(text).map_or_else(|| text.to_owned(), |value| files::to_json(&value));
        let ProofFile { operation, operands, pattern, target, from, hints, .. } =
            files::parse_stored(&text, FORMAT, VERSION)?;
        let operands = operands.iter().map(|operand| Operand::named(&operand.class, 1, &operand.conditions));
        let operands = operands.collect::<Result<_, _>>().map_err(|e| format!("operands: {e}"))?;
        let statement = Statement {
            problem: Problem::new(&operation, operands).map_err(|e| format!("operation: {e}"))?,
            pattern: pattern.parse().map_err(|e| format!("pattern: {e}"))?,
            target: target.parse().map_err(|e| format!("target: {e}"))?,
            from,
        };
        let arity = statement.problem.operands().len();
        if statement.pattern.arity() != arity || hints.operands.len() != arity {
            return Err("the pattern and the hints must have as many operands as the operation".to_owned());
        } else if from == 0 || from.max(hints.start) > Statement::MAX_SIZE {
            return Err(format!("from and start must be sizes from 1 to {}", Statement::MAX_SIZE));
        } else if hints.weight() > MAX_WEIGHT {
            return Err("the hints are too long".to_owned());
        }
        Ok(Proof { statement, hints })
    }

    pub fn to_json(&self) -> String {
        files::to_json(self)
    }
}

impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Statement { problem, pattern, target, from } = &self.statement;
        let operand = |operand: &Operand| OperandFile {
            class: operand.class.to_string(),
            conditions: operand.condition_names(),
        };
        ProofFile {
            format: FORMAT.to_owned(),
            version: VERSION,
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
