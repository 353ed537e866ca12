//! What the formula of a search assumes beyond its question, and the formulas that check it.

use serde::{Deserialize, Serialize};

use super::cases::{Case, Cases};
use super::invariant::Invariant;
use super::plan::Descriptions;
use super::{EncodeError, EncodeOptions, Profile, inductive};
use crate::problem::{Problem, Question};
use crate::rewrite::{self, Rewrite};
use crate::sat::Cnf;

/// Facts are plain data, so a certificate or a job folder can hold them, whoever found them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Facts {
    /// The steps from the problem's expression to the one that the formula describes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewrites: Vec<Rewrite>,
    /// For each operand, the profiles that a witness can have. If one operand has none, there is no
    /// witness, and no invariant is needed.
    pub profiles: Vec<Vec<Profile>>,
    /// Why every other combination of profiles counts below the target. The formula does not depend
    /// on these cases, so a search leaves them out until it writes a file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counting: Vec<Case>,
    /// An invariant of each operand's DFA, for the clauses that make it minimal.
    pub operands: Vec<Invariant>,
    /// An invariant of the result's NFA, and then of each further bound's. A further bound with no
    /// invariant is left out of the formula.
    pub results: Vec<Option<Invariant>>,
}

impl Facts {
    /// `problem` with the expression that the formula describes.
    pub fn rewritten(&self, problem: &Problem) -> Result<Problem, EncodeError> {
        rewrite::replay(problem, &self.rewrites).ok_or(EncodeError::FalseRewrite)
    }

    /// Whether the formula allows operands with these profiles, one for each.
    pub fn allow(&self, profiles: &[Profile]) -> bool {
        self.profiles.iter().zip(profiles).all(|(allowed, profile)| allowed.contains(profile))
    }

    /// The part of them that the formula is built from.
    pub fn without_counting(&self) -> Facts {
        Facts { counting: Vec::new(), ..self.clone() }
    }

    /// Formulas whose models are counterexamples to the facts. If none of them has a model, the
    /// facts are true of `question`.
    ///
    /// The two stay apart because the second fixes some final states, and so may have no model for
    /// want of an operand.
    pub fn counterexamples(
        &self,
        question: &Question,
        options: &EncodeOptions,
    ) -> Result<Vec<Cnf>, EncodeError> {
        let descriptions = Descriptions::new(question, self, options)?;
        let problem = self.rewritten(&question.problem)?;
        let cases = Cases::new(&problem, options.version, &options.limits)?;
        let is_excluded = |profiles: &[Profile]| !self.allow(profiles);
        let mut formulas = vec![cases.counterexamples(&self.counting, question.target, is_excluded)?];
        if let Some(descriptions) = descriptions {
            formulas.push(self.invariant_counterexamples(descriptions)?);
        }
        Ok(formulas)
    }

    /// "Some letter of some operands breaks one of the invariants."
    fn invariant_counterexamples(&self, descriptions: Descriptions) -> Result<Cnf, EncodeError> {
        descriptions.check_fit(self)?;
        let Descriptions { mut circuit, tables, operands, results } = descriptions;
        let of_operands = operands.iter().zip(&self.operands);
        let of_results = results.iter().zip(&self.results).filter_map(|(d, i)| d.as_ref().zip(i.as_ref()));
        let mut violations = Vec::new();
        for (description, invariant) in of_operands.chain(of_results) {
            let (nfa, own) = (&description.nfa, &tables[description.operands.clone()]);
            let source = circuit.variables(nfa.nodes());
            for letter in 0..nfa.letters {
                violations.push(inductive::violation(&mut circuit, nfa, own, invariant, letter, &source)?);
            }
        }
        for table in &tables {
            table.one_target_each(&mut circuit)?;
            table.structure(&mut circuit)?;
        }
        circuit.clause(violations);
        Ok(circuit.cnf)
    }
}
