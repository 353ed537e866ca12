//! Finds the facts that the formula of a search is built from.

use super::bound::BoundCache;
use super::cases::cases_below;
use super::constants::{self, complete};
use super::{Effort, infer};
use crate::encoding::circuit::Circuit;
use crate::encoding::invariant::{Condition, Invariant};
use crate::encoding::nfa::SymbolicNfa;
use crate::encoding::operand::SymbolicDfa;
use crate::encoding::space::StateSpace;
use crate::encoding::{Description, Descriptions, EncodeError, EncodeOptions, Facts, Plan, operand_bytes};
use crate::problem::Question;
use crate::sat::Lit;
use crate::support::limits::Stop;

/// The plan of the formula of `question`, from the facts that can be found for it.
pub fn plan(question: &Question, bounds: &BoundCache, options: &EncodeOptions) -> Result<Plan, EncodeError> {
    let problem = &question.problem;
    options.limits.memory.check_fits("the formula", operand_bytes(problem, question.letters))?;
    let bound = bounds.get(problem, &options.limits.stop)?;
    let described = bound.described()?;
    let profiles =
        (0..problem.operands().len()).map(|index| described.counts.profiles(index, question.target));
    let mut facts =
        Facts { rewrites: described.rewrites.clone(), profiles: profiles.collect(), ..Facts::default() };
    if let Some(Descriptions { mut circuit, tables, operands, results }) =
        Descriptions::new(question, &facts, options)?
    {
        facts.operands = operands.iter().map(|operand| with_literals(&operand.nfa)).collect();
        for (index, result) in results.iter().enumerate() {
            let found = result.as_ref().map(|result| best_invariant(&mut circuit, &tables, result));
            facts.results.push(match found.transpose() {
                // A further bound can be left out.
                Err(EncodeError::TooManySets(_)) if index > 0 => None,
                other => other?,
            });
        }
    }
    Plan::new(question, facts, options)
}

/// `facts` with the cases that a checker needs for the profiles that they exclude.
pub fn with_counting(question: &Question, facts: &Facts, stop: &Stop) -> Result<Facts, EncodeError> {
    let problem = facts.rewritten(&question.problem)?;
    let counting = cases_below(&problem, question.target, |profiles| !facts.allow(profiles), stop)?;
    Ok(Facts { counting, ..facts.clone() })
}

/// What the description and its constant edges say, with any literal as a guard.
fn with_literals(described: &SymbolicNfa) -> Invariant {
    let nfa = complete(described);
    let guard = |then: Lit| if then == Lit::FALSE { Vec::new() } else { vec![Condition::Literal(!then)] };
    Invariant {
        dead: constants::left_out(described),
        simulation: Vec::new(),
        excluded: nfa.facts.iter().map(|fact| (fact.pattern, guard(fact.then))).collect(),
        specials: if described.specials.is_empty() { nfa.specials } else { Vec::new() },
        groups: nfa.groups,
        reversed_dfa: nfa.reversed_dfa,
    }
}

/// The inferred invariant if it leaves fewer states, and otherwise that of the constants.
fn best_invariant(
    circuit: &mut Circuit,
    tables: &[SymbolicDfa],
    result: &Description,
) -> Result<Invariant, EncodeError> {
    let tables = &tables[result.operands.clone()];
    let size = |circuit: &mut Circuit, invariant: &Invariant| {
        let nfa = invariant.apply(circuit, &result.nfa, tables);
        StateSpace::of(&nfa, circuit.stop()).map(|space| space.size())
    };
    let plain = with_literals(&result.nfa);
    let plain_size = size(circuit, &plain)?;
    // If the target needs every state, no invariant can leave out any.
    if plain_size <= result.target as u128 {
        return Ok(plain);
    }
    let mut inferred = infer(circuit, tables, &result.nfa, Effort::Full, &mut 0);
    inferred.reversed_dfa = result.nfa.reversed_dfa && inferred.dead == 0 && inferred.simulation.is_empty();
    match size(circuit, &inferred) {
        Ok(smaller) if smaller < plain_size => Ok(inferred),
        Ok(_) | Err(EncodeError::TooManySets(_)) => Ok(plain),
        Err(other) => Err(other),
    }
}
