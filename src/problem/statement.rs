//! A problem: an operation, and for each operand its class, size and side conditions.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Condition;
use crate::automata::{Class, Operation};
use crate::support::syntax::{SyntaxError, UnknownName};

/// What an operand must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub class: Class,
    /// κ of the operand.
    pub states: usize,
    pub conditions: Vec<Condition>,
}

impl Operand {
    pub fn new(class: Class, states: usize) -> Operand {
        Operand { class, states, conditions: Vec::new() }
    }
}

/// The alphabet and the target are not part of it: `max` and `alphabet` vary them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    operation: Operation,
    operands: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ProblemError {
    #[error(transparent)]
    Name(#[from] UnknownName),
    #[error(transparent)]
    Operation(#[from] SyntaxError),
    #[error("{operation} takes {} but {given} {} given", if *wanted == 1 { "one operand" } else { "two operands" }, if *given == 1 { "is" } else { "are" })]
    Arity { operation: String, wanted: usize, given: usize },
    #[error("an operand needs at least one state")]
    NoStates,
    #[error("an alphabet needs at least one letter")]
    NoLetters,
    #[error("the side condition {0} is about an alphabet of exactly two letters")]
    NeedsTwoLetters(Condition),
}

impl Problem {
    /// `operands` is `[L]` or `[K, L]`.
    pub fn new(operation: &str, mut operands: Vec<Operand>) -> Result<Problem, ProblemError> {
        let class = |operand: Option<&Operand>| operand.map_or(Class::Regular, |o| o.class);
        let operation = Operation::parse(operation, [class(operands.first()), class(operands.last())])?;
        if operation.arity() != operands.len() {
            return Err(ProblemError::Arity {
                operation: operation.to_string(),
                wanted: operation.arity(),
                given: operands.len(),
            });
        }
        for operand in &mut operands {
            if operand.states == 0 {
                return Err(ProblemError::NoStates);
            }
            operand.conditions.sort();
            operand.conditions.dedup();
        }
        Ok(Problem { operation, operands })
    }

    /// Operands of one class with no side conditions; `sizes` is `[n]` or `[m, n]`.
    pub fn plain(class: Class, operation: &str, sizes: &[usize]) -> Result<Problem, ProblemError> {
        Problem::new(operation, sizes.iter().map(|&n| Operand::new(class, n)).collect())
    }

    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    pub fn operands(&self) -> &[Operand] {
        &self.operands
    }

    pub fn question(&self, letters: usize, target: usize) -> Question {
        Question { problem: self.clone(), letters, target }
    }

    /// κ(K), if there are two operands.
    pub fn m(&self) -> Option<usize> {
        (self.operands.len() == 2).then(|| self.operands[0].states)
    }

    /// κ(L).
    pub fn n(&self) -> usize {
        self.operands[self.operands.len() - 1].states
    }

    /// The values of `m` and `n`, for a formula.
    pub fn variables(&self) -> Vec<(char, usize)> {
        self.m().map(|m| ('m', m)).into_iter().chain([('n', self.n())]).collect()
    }

    /// The same problem with `states(index, old)` states in each operand, and at least one.
    pub fn resized(&self, states: impl Fn(usize, usize) -> usize) -> Problem {
        let mut problem = self.clone();
        for (index, operand) in problem.operands.iter_mut().enumerate() {
            operand.states = states(index, operand.states).max(1);
        }
        problem
    }

    /// A side condition that fixes the alphabet at two letters.
    pub fn two_letter_condition(&self) -> Option<Condition> {
        self.operands.iter().flat_map(|o| &o.conditions).copied().find(|c| c.needs_two_letters())
    }

    /// Whether the problem makes sense over this many letters.
    pub fn admit_letters(&self, letters: usize) -> Result<(), ProblemError> {
        match self.two_letter_condition() {
            _ if letters == 0 => Err(ProblemError::NoLetters),
            Some(condition) if letters != 2 => Err(ProblemError::NeedsTwoLetters(condition)),
            _ => Ok(()),
        }
    }
}

/// As in "union of left-ideal, m = 3, n = 4, K with finals=2".
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut classes: Vec<_> = self.operands.iter().map(|o| o.class.name()).collect();
        classes.dedup();
        write!(f, "{} of {}", self.operation, classes.join(" and "))?;
        for (name, value) in self.variables() {
            write!(f, ", {name} = {value}")?;
        }
        for (index, operand) in self.operands.iter().enumerate().filter(|(_, o)| !o.conditions.is_empty()) {
            let conditions: Vec<_> = operand.conditions.iter().map(Condition::to_string).collect();
            write!(f, ", {} with {}", self.operation.operand_name(index), conditions.join(" and "))?;
        }
        Ok(())
    }
}

/// Is there a witness for `problem` over exactly `letters` letters with κ ≥ `target`?
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub problem: Problem,
    pub letters: usize,
    pub target: usize,
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, k = {}, κ ≥ {}", self.problem, self.letters, self.target)
    }
}

/// A problem as it is stored in certificates and job folders, and shown in answers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProblemRecord {
    operation: String,
    operands: Vec<OperandRecord>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct OperandRecord {
    class: String,
    states: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<String>,
}

impl Operand {
    /// An operand from the names that files use.
    pub fn named(class: &str, states: usize, conditions: &[String]) -> Result<Operand, UnknownName> {
        Ok(Operand {
            class: class.parse()?,
            states,
            conditions: conditions.iter().map(|c| c.parse()).collect::<Result<_, _>>()?,
        })
    }

    pub fn condition_names(&self) -> Vec<String> {
        self.conditions.iter().map(Condition::to_string).collect()
    }
}

impl From<&Problem> for ProblemRecord {
    fn from(problem: &Problem) -> Self {
        let record = |operand: &Operand| OperandRecord {
            class: operand.class.to_string(),
            states: operand.states,
            conditions: operand.condition_names(),
        };
        ProblemRecord {
            operation: problem.operation.to_string(),
            operands: problem.operands.iter().map(record).collect(),
        }
    }
}

impl ProblemRecord {
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        let operands = self.operands.iter().map(|o| Operand::named(&o.class, o.states, &o.conditions));
        Problem::new(&self.operation, operands.collect::<Result<_, _>>()?)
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
        problem.admit_letters(self.letters)?;
        Ok(Question { problem, letters: self.letters, target: self.target })
    }
}
