//! Problems and questions as files and answers hold them.

use serde::{Deserialize, Serialize};

use super::{AlsoRecord, Operand, Problem, ProblemError, Question};
use crate::automata::Measure;

/// A problem as it is stored in certificates and job folders, and shown in answers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProblemRecord {
    operation: String,
    operands: Vec<OperandRecord>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    unrestricted: bool,
    #[serde(default, skip_serializing_if = "Measure::is_kappa")]
    measure: Measure,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    also: Vec<AlsoRecord>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct OperandRecord {
    class: String,
    states: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<String>,
}

impl From<&Problem> for ProblemRecord {
    fn from(problem: &Problem) -> Self {
        let record = |operand: &Operand| OperandRecord {
            class: operand.class.to_string(),
            states: operand.states,
            conditions: operand.condition_names(),
        };
        ProblemRecord {
            operation: problem.operation().to_string(),
            operands: problem.operands().iter().map(record).collect(),
            unrestricted: problem.is_unrestricted(),
            measure: problem.measure(),
            also: problem.also_records(),
        }
    }
}

impl ProblemRecord {
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        let operands = self.operands.iter().map(|o| Operand::named(&o.class, o.states, &o.conditions));
        let problem = Problem::new(&self.operation, operands.collect::<Result<_, _>>()?)?;
        problem.measured_by(self.measure).over_own_alphabets(self.unrestricted)?.with_also(&self.also)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct QuestionRecord {
    problem: ProblemRecord,
    letters: usize,
    target: usize,
}

impl From<&Question> for QuestionRecord {
    fn from(question: &Question) -> Self {
        QuestionRecord {
            problem: (&question.problem).into(),
            letters: question.letters,
            target: question.target,
        }
    }
}

impl QuestionRecord {
    pub fn question(&self) -> Result<Question, ProblemError> {
        let problem = self.problem.problem()?;
        problem.check_tables()?;
        problem.check_alphabet_size(self.letters)?;
        Ok(Question { problem, letters: self.letters, target: self.target })
    }
}
