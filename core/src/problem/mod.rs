//! What is asked and what answers it: problems, bounds as formulas, and checked witnesses.

mod also;
mod condition;
pub mod formula;
mod record;
mod skeleton;
mod statement;
mod witness;
mod witness_file;

pub use also::{Also, AlsoRecord};
pub use condition::Condition;
pub use formula::{Formula, FormulaError};
pub use record::{ProblemRecord, QuestionRecord};
pub use skeleton::Skeleton;
pub use statement::{Operand, Problem, ProblemError, Question};
pub use witness::{Witness, WitnessError};
pub use witness_file::Stated;

#[cfg(test)]
pub mod testing;
