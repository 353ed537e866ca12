//! What is asked: problems, side conditions, and bounds as formulas.

mod alphabet;
mod also;
mod condition;
pub mod formula;
mod record;
mod skeleton;
mod statement;

pub use alphabet::Alphabet;
pub use also::{Also, AlsoRecord};
pub use condition::Condition;
pub use formula::{Formula, FormulaError, assignment};
pub use record::{ProblemRecord, QuestionRecord};
pub use skeleton::Skeleton;
pub use statement::{Operand, Problem, ProblemError, Question};
