//! A statement in the checker's terms, and the sentences that its proof must make true.

use super::construction::Construction;
use super::operands::Operands;
use super::rejection::{Rejection, Role, Step, Unsupported};
use super::symbolic::SymbolicDfa;
use crate::notation::Uniform;
use crate::problem::Problem;
use crate::proof::Statement;
use crate::proof::case::Case;
use crate::proof::hints::Hints;
use crate::proof::logic::{Logic, Sentence};

/// The most letters, and the most states and ranges, of an operand. This bounds how deeply sentences nest.
const MAX_PARTS: usize = 100;

pub struct Setting {
    pub pattern: Uniform,
    /// Each operand as a construction of its own, so that the same inductions can show it minimal.
    pub operands: Vec<Construction>,
    pub result: Construction,
    pub logic: Logic,
}

impl Setting {
    /// Fails for a statement that the checker cannot express.
    pub fn new(statement: &Statement) -> Result<Setting, Unsupported> {
        let pattern = statement.pattern.uniform()?;
        let result = Setting::construction(&statement.problem)?;
        // A word in a hint is its letters with blanks between them.
        if pattern.alphabet.iter().any(|name| name.is_empty() || name.contains(char::is_whitespace)) {
            return Err(Unsupported::Letter);
        }
        if pattern.operands.iter().any(|operand| operand.written.len().max(operand.letters.len()) > MAX_PARTS)
        {
            return Err(Unsupported::Long(MAX_PARTS));
        }
        let is_size = |&name: &char| pattern.operands.iter().any(|operand| operand.size.name() == name);
        let has_arity = pattern.operands.len() == statement.problem.operands().len();
        if !has_arity || !statement.target.variables().iter().all(is_size) {
            return Err(Unsupported::Step(Step::Count));
        }
        let operands = (0..pattern.operands.len()).map(Construction::operand).collect();
        Ok(Setting { pattern, operands, result, logic: Logic::default() })
    }

    /// The construction of the problem's result.
    pub fn construction(problem: &Problem) -> Result<Construction, Unsupported> {
        // A proof file holds only the operation and the operands, so the problem must say nothing more.
        let operation = problem.operation().to_string();
        if Problem::new(&operation, problem.operands().to_vec()).as_ref() != Ok(problem) {
            return Err(Unsupported::Problem);
        }
        Construction::result(problem).ok_or(Unsupported::Operation(operation))
    }

    pub fn family(&self) -> Operands<'_> {
        Operands { logic: &self.logic, pattern: &self.pattern }
    }

    pub fn dfa<'a>(&'a self, construction: &'a Construction) -> SymbolicDfa<'a> {
        SymbolicDfa { family: self.family(), construction }
    }

    /// Every step but the count, each as a sentence in m and n. A step may rest on those before it.
    ///
    /// For each operand: the pattern describes a DFA, which is minimal, in its class and within its
    /// side conditions. For the result: the states of the set R are reached, and distinguishable.
    pub fn steps(&self, problem: &Problem, hints: &Hints) -> Result<Vec<(Step, Sentence)>, Rejection> {
        let family = self.family();
        // The case with no condition holds of every state.
        let every_state = [Case::default()];
        let mut steps = Vec::new();
        for (l, operand) in problem.operands().iter().enumerate() {
            let role = Role::Operand(problem.operation().operand_name(l));
            let dfa = self.dfa(&self.operands[l]);
            let hints = &hints.operands[l];
            steps.push((Step::WellFormed(role), family.is_well_formed(l)));
            steps.push((Step::Reached(role), dfa.all_reached(&every_state, &hints.reached)?));
            steps.push((
                Step::Distinguishable(role),
                dfa.all_distinguishable(&every_state, &hints.distinguishable)?,
            ));

            let step = Step::Class(role, operand.class);
            let sentence = family.is_in_class(l, operand.class, &hints.relation);
            steps.push((step, sentence.ok_or(Unsupported::Step(step))?));
            for &condition in &operand.conditions {
                let step = Step::Condition(role, condition);
                steps.push((step, family.meets_condition(l, condition).ok_or(Unsupported::Step(step))?));
            }
        }
        let result = self.dfa(&self.result);
        steps.push((Step::Reached(Role::Result), result.all_reached(&hints.states, &hints.reached)?));
        if !self.result.is_reversal {
            let sentence = result.all_distinguishable(&hints.states, &hints.distinguishable)?;
            steps.push((Step::Distinguishable(Role::Result), sentence));
        }
        Ok(steps)
    }
}
