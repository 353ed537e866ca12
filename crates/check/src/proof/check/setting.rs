//! A statement in the checker's terms, and the sentences that its proof must make true.

use super::construction::Construction;
use super::induction::Direction::Forward;
use super::operands::Operands;
use super::quotient::Quotient;
use super::rejection::{Rejection, Role, Step, Unsupported};
use super::symbolic::SymbolicDfa;
use crate::notation::Uniform;
use crate::problem::Problem;
use crate::proof::Statement;
use crate::proof::case::Case;
use crate::proof::hints::Hints;
use crate::proof::logic::{Logic, Sentence};
use crate::rewrite::{Rewrite, replay};

/// The most letters, and the most states and ranges, of an operand. This bounds how deeply sentences nest.
const MAX_PARTS: usize = 100;

pub struct Setting {
    pub pattern: Uniform,
    /// Each operand as a construction of its own, so that the same inductions can show it minimal.
    pub operands: Vec<Construction>,
    /// The statement's problem after the rewriting.
    pub rewritten: Problem,
    pub result: Construction,
    pub quotient: Option<Quotient>,
    pub logic: Logic,
}

impl Setting {
    /// Fails for a statement that the checker cannot express.
    pub fn new(statement: &Statement, rewrites: &[Rewrite]) -> Result<Setting, Rejection> {
        let pattern = statement.pattern.uniform().map_err(Unsupported::from)?;
        let rewritten = replay(&statement.problem, rewrites).ok_or(Rejection::Rewrite)?;
        let (result, quotient) = Setting::construction(&statement.problem, &rewritten)?;
        // A word in a hint is its letters with blanks between them.
        if pattern.alphabet.iter().any(|name| name.is_empty() || name.contains(char::is_whitespace)) {
            return Err(Unsupported::Letter.into());
        }
        for operand in &pattern.operands {
            let indexed: usize = operand.letters.iter().flatten().map(|factor| factor.written.len()).sum();
            if (operand.written.len() + indexed).max(operand.letters.len()) > MAX_PARTS {
                return Err(Unsupported::Long(MAX_PARTS).into());
            }
        }
        let is_size = |&name: &char| pattern.operands.iter().any(|operand| operand.size.name() == name);
        let has_arity = pattern.operands.len() == statement.problem.operands().len();
        if !has_arity || !statement.target.variables().iter().all(is_size) {
            return Err(Unsupported::Step(Step::Count).into());
        }
        let operands = (0..pattern.operands.len()).map(Construction::operand).collect();
        Ok(Setting { pattern, operands, rewritten, result, quotient, logic: Logic::default() })
    }

    /// The construction of the problem's result in the form `rewritten`, and the quotient in it if there is one.
    pub fn construction(
        problem: &Problem,
        rewritten: &Problem,
    ) -> Result<(Construction, Option<Quotient>), Unsupported> {
        // A proof file holds only the operation and the operands, so the problem must say nothing more.
        let operation = problem.operation().to_string();
        if Problem::new(&operation, problem.operands().to_vec()).as_ref() != Ok(problem) {
            return Err(Unsupported::Problem);
        }
        let mut quotients = Vec::new();
        Quotient::collect(rewritten.operation().expression(), &mut quotients);
        match Construction::result(rewritten) {
            // The hints have room for one quotient.
            Some(result) if quotients.len() <= 1 => Ok((result, quotients.pop())),
            _ => Err(Unsupported::Operation(operation)),
        }
    }

    pub fn family(&self) -> Operands<'_> {
        Operands { logic: &self.logic, pattern: &self.pattern }
    }

    pub fn dfa<'a>(&'a self, construction: &'a Construction) -> SymbolicDfa<'a> {
        SymbolicDfa::new(self.family(), construction)
    }

    /// The DFA of the result, as the hints complete and reduce it.
    pub fn result_dfa<'a>(&'a self, hints: &'a Hints) -> SymbolicDfa<'a> {
        let quotient = hints.quotient.as_ref().map_or(&[][..], |pairs| &pairs.states);
        SymbolicDfa { covers: &hints.covers, quotient, ..self.dfa(&self.result) }
    }

    /// Every step but the count, each as a sentence in m and n. A step may rest on those before it.
    ///
    /// For each operand: the pattern describes a DFA, which is minimal, in its class and within its
    /// side conditions. For the result: the hints leave its DFA right, and the states of the set R are
    /// reached and distinguishable.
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
            steps.push((Step::Reached(role), dfa.all_reached(Forward, &[], &every_state, &hints.reached)?));
            steps.push((
                Step::Distinguishable(role),
                dfa.all_distinguishable(&every_state, &hints.distinguishable)?,
            ));

            let step = Step::Class(role, operand.class);
            let shown = hints.class.unwrap_or(operand.class);
            let is_member = family.is_in_class(l, shown, &hints.relation).ok_or(Unsupported::Step(step))?;
            steps.push((step, Sentence::Constant(shown.is_within(operand.class)) & is_member));
            for &condition in &operand.conditions {
                let step = Step::Condition(role, condition);
                steps.push((step, family.meets_condition(l, condition).ok_or(Unsupported::Step(step))?));
            }
        }
        if let Some(quotient) = self.quotient {
            let sentence = match &hints.quotient {
                Some(pairs) => quotient.is_decided_by(family, pairs)?,
                None => Sentence::Constant(false),
            };
            steps.push((Step::Quotient, sentence));
        }
        let result = self.result_dfa(hints);
        if !hints.covers.is_empty() {
            steps.push((Step::Covers, result.covers_are_sound()));
        }
        let mut known = Vec::new();
        for lemma in &hints.lemmas {
            let sentence = result.all_reached(Forward, &known, &lemma.states, &lemma.reached)?;
            steps.push((Step::Reached(Role::Result), sentence));
            known.extend_from_slice(&lemma.states);
        }
        steps.push((
            Step::Reached(Role::Result),
            result.all_reached(Forward, &known, &hints.states, &hints.reached)?,
        ));
        if !self.result.is_reversal {
            let sentence = result.all_distinguishable(&hints.states, &hints.distinguishable)?;
            steps.push((Step::Distinguishable(Role::Result), sentence));
        }
        Ok(steps)
    }
}
