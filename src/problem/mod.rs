//! What is asked and what answers it: problems, bounds as formulas, and checked witnesses.

mod condition;
pub mod formula;
mod skeleton;
mod statement;
mod witness;

pub use condition::{Condition, Special};
pub use formula::{Formula, FormulaError};
pub use skeleton::Skeleton;
pub use statement::{Operand, Problem, ProblemError, ProblemRecord, Question, QuestionRecord};
pub use witness::{Stated, Witness, WitnessError};

#[cfg(test)]
pub mod testing;
