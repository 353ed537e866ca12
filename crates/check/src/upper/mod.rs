//! Proofs that κ of a result is at most a target, for every size and alphabet.
//!
//! A [`StatedUpperProof`] is what a file or the finder says, and may be wrong in any way. An
//! [`UpperProof`] exists only once [`StatedUpperProof::check`] has passed. docs/upper-bounds.md argues
//! that its statement is then true.
//!
//! | File | Says |
//! |---|---|
//! | `statement`, `argument`, `file` | What a proof claims, and how |
//! | `operand`, `axioms`, `setting` | What may be assumed of the operands |
//! | `logic`, `tuples`, `steps` | What must be shown of one letter, in first-order logic |
//! | `ground` | How such a step is decided |
//! | `count`, `regions`, `series`, `target` | That the states that are left number at most the target |

pub mod argument;
pub mod axioms;
pub mod count;
mod file;
pub mod ground;
pub mod logic;
pub mod operand;
pub mod regions;
mod rejection;
pub mod series;
mod setting;
mod smtlib;
mod statement;
pub mod steps;
mod target;
pub mod tuples;

use serde::{Deserialize, Serialize};

use self::argument::Argument;
pub use self::file::UpperFileError;
use self::ground::{Solvers, follows};
use self::logic::Formula;
pub use self::operand::Size;
pub use self::rejection::{Rejection, Step};
pub use self::setting::Setting;
pub use self::statement::{CountedFinals, Statement, StatementError};
use crate::problem::{Operand, Skeleton};
use crate::support::limits::Stop;

/// An argument, with the range of sizes of each operand for which it is made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub sizes: Vec<Size>,
    pub argument: Argument,
}

/// A statement with the cases of its proof. Nothing about it is known to be right.
#[derive(Clone, Debug)]
pub struct StatedUpperProof {
    pub statement: Statement,
    pub cases: Vec<Case>,
}

/// A proof that has passed the checker, so its statement is true.
#[derive(Clone, Debug)]
pub struct UpperProof(StatedUpperProof);

impl Case {
    /// The setting, for which the argument is validated.
    pub fn setting(&self, statement: &Statement) -> Result<Setting, Rejection> {
        let setting = Setting::new(&statement.problem, &self.sizes, &self.argument.rewrites)?;
        setting.validate(&self.argument)?;
        Ok(setting)
    }

    /// Passes only if the statement holds at this case's sizes.
    pub fn check(&self, statement: &Statement, solvers: Solvers, stop: &Stop) -> Result<(), Rejection> {
        let setting = self.setting(statement)?;
        for lemma in steps::lemmas(&setting, &self.argument) {
            let assumptions: Vec<&Formula> = lemma.assumptions.iter().map(|(_, formula)| formula).collect();
            for (step, goal) in &lemma.goals {
                if !follows(&lemma.signature, &assumptions, goal, solvers, stop)? {
                    return Err(self.failure(statement, *step));
                }
            }
        }
        self.check_count(statement, &setting, stop)
    }

    fn check_count(&self, statement: &Statement, setting: &Setting, stop: &Stop) -> Result<(), Rejection> {
        let tallies = count::tallies(setting, &self.argument, stop)?;
        if regions::is_within_target(statement, &setting.shapes, &tallies, stop)? {
            Ok(())
        } else {
            Err(self.failure(statement, Step::Count))
        }
    }

    fn failure(&self, statement: &Statement, step: Step) -> Rejection {
        Rejection::Step { sizes: statement.describe(&self.sizes), step }
    }
}

impl StatedUpperProof {
    /// Decides every step afresh. This is the only way to make an [`UpperProof`].
    pub fn check(self, solvers: Solvers, stop: &Stop) -> Result<UpperProof, Rejection> {
        self.check_cover()?;
        for case in &self.cases {
            case.check(&self.statement, solvers, stop)?;
        }
        Ok(UpperProof(self))
    }

    /// Passes only if each size of the statement is in some case, or has no operand.
    fn check_cover(&self) -> Result<(), Rejection> {
        let statement = &self.statement;
        // This size is above all that the cases name, so a case that has it has every larger one.
        let named = self.cases.iter().flat_map(|case| &case.sizes).map(|size| size.least());
        let large = named.max().unwrap_or(0).max(statement.from) + 1;
        let mut points = vec![Vec::new()];
        for operand in statement.problem.operands() {
            let may_exist = |&states: &usize| Skeleton::of(&Operand { states, ..operand.clone() }).is_some();
            let sizes: Vec<usize> = (statement.from..large).filter(may_exist).chain([large]).collect();
            points = points
                .iter()
                .flat_map(|point| sizes.iter().map(move |&n| [&point[..], &[n]].concat()))
                .collect();
        }
        for point in points {
            let covers =
                |case: &Case| case.sizes.iter().zip(&point).all(|(size, &states)| size.contains(states));
            let is_excepted = !point.contains(&large) && statement.except.contains(&point);
            if !is_excepted && !self.cases.iter().any(covers) {
                return Err(Rejection::Uncovered(statement.place(&point)));
            }
        }
        Ok(())
    }
}

impl UpperProof {
    pub fn statement(&self) -> &Statement {
        &self.0.statement
    }

    pub fn stated(&self) -> &StatedUpperProof {
        &self.0
    }

    pub fn to_json(&self) -> String {
        self.0.to_json()
    }
}
