//! The facts of the formulas of encoding versions 1 and 2, whose files do not store them.
//!
//! This is the inference of those versions, and it must never change: its results, and even the
//! steps that it counts, decide which clauses a stored formula has. `tests/formulas.rs` pins them.
//! It is not trusted, since the checker checks the facts that it returns.

mod constants;
mod implied;
mod inference;
mod moves;
mod pairs;
mod simulation;
mod theory;

use std::cmp::Reverse;

use serde::Deserialize;

use self::constants::complete;
use self::inference::{Inference, Node, each, from_constants, infer};
use crate::encoding::cases::{Case, Cases};
use crate::encoding::circuit::Circuit;
use crate::encoding::invariant::{Condition, Invariant};
use crate::encoding::nfa::SymbolicNfa;
use crate::encoding::operand::SymbolicDfa;
use crate::encoding::space::StateSpace;
use crate::encoding::{
    Description, Descriptions, EncodeError, EncodeOptions, Facts, Profile, Version, operand_bytes,
};
use crate::problem::{Problem, Question};
use crate::sat::Lit;
use crate::support::limits::Limits;

const MAX_CASES: usize = 1024;
const BUDGET: usize = 60_000_000;
const LISTING_STEPS: usize = 1 << 23;

/// The facts of a file that has these `stored` ones, or none if its version did not store them.
pub fn stored_or_found(
    stored: Option<&serde_json::Value>,
    question: &Question,
    options: &EncodeOptions,
) -> Result<Facts, EncodeError> {
    match stored {
        Some(stored) => Facts::deserialize(stored).map_err(|_| EncodeError::ForeignFacts),
        None if options.version.features().stored_facts => Err(EncodeError::ForeignFacts),
        None => facts(question, options),
    }
}

/// The facts that `options.version` built the formula of `question` from.
pub fn facts(question: &Question, options: &EncodeOptions) -> Result<Facts, EncodeError> {
    let (problem, target) = (&question.problem, question.target.max(1) as u128);
    options.limits.memory.check_fits("the formula", operand_bytes(problem, question.letters))?;
    let mut facts = Facts { profiles: vec![Vec::new(); problem.operands().len()], ..Facts::default() };
    for (profiles, count) in Counter::new(problem, options)?.counts()? {
        for (allowed, profile) in facts.profiles.iter_mut().zip(profiles) {
            if count >= target && !allowed.contains(&profile) {
                allowed.push(profile);
                allowed.sort();
            }
        }
    }
    facts.counting = cases_below(problem, target, |profiles| !facts.allow(profiles), options)?;
    let Some(Descriptions { mut circuit, tables, operands, results }) =
        Descriptions::new(question, &facts, options)?
    else {
        return Ok(facts);
    };
    facts.operands = operands.iter().map(|operand| with_literals(&operand.nfa)).collect();
    for (index, result) in results.iter().enumerate() {
        let found = result.as_ref().map(|result| invariant(&mut circuit, &tables, result, options.version));
        facts.results.push(match found.transpose() {
            Err(EncodeError::TooManySets(_)) if index > 0 => None,
            other => other?,
        });
    }
    Ok(facts)
}

/// Cases that bring the combinations of profiles that are `wanted` below `target`.
pub fn cases_below(
    problem: &Problem,
    target: u128,
    wanted: impl Fn(&[Profile]) -> bool,
    options: &EncodeOptions,
) -> Result<Vec<Case>, EncodeError> {
    let mut counter = Counter::new(problem, options)?;
    let mut combinations = counter.cases.combinations().to_vec();
    combinations.retain(|profiles| wanted(profiles));
    if combinations.is_empty() {
        return Ok(Vec::new());
    }
    match counter.sharp_count(None, target) {
        Ok((count, invariant)) if count < target => return Ok(vec![Case::counted(None, invariant)]),
        Err(limit @ EncodeError::Limit(_)) => return Err(limit),
        Ok(_) | Err(_) => {}
    }
    let mut cases = Vec::new();
    for profiles in combinations {
        let (_, invariant) = counter.sharp_count(Some(&profiles), target)?;
        cases.push(Case::counted(Some(profiles), invariant));
    }
    Ok(cases)
}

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

/// Version 1 used the constant edges alone. Version 2 inferred more, where that left fewer states.
fn invariant(
    circuit: &mut Circuit,
    tables: &[SymbolicDfa],
    result: &Description,
    version: Version,
) -> Result<Invariant, EncodeError> {
    let tables = &tables[result.operands.clone()];
    let plain_size = StateSpace::of(&complete(&result.nfa), circuit.stop())?.size();
    if version > Version::V1 && plain_size > result.target as u128 {
        let mut inferred = infer(circuit, tables, &result.nfa, &mut 0);
        inferred.reversed_dfa =
            result.nfa.reversed_dfa && inferred.dead == 0 && inferred.simulation.is_empty();
        let reduced = inferred.apply(circuit, &result.nfa, tables);
        match StateSpace::of(&reduced, circuit.stop()) {
            Ok(space) if space.size() < plain_size => return Ok(inferred),
            Ok(_) | Err(EncodeError::TooManySets(_)) => {}
            Err(other) => return Err(other),
        }
    }
    Ok(with_literals(&result.nfa))
}

struct Counter<'a> {
    cases: Cases<'a>,
    /// Version 1 counted by the constant edges alone.
    infers: bool,
    spent: usize,
}

impl<'a> Counter<'a> {
    fn new(problem: &'a Problem, options: &EncodeOptions) -> Result<Counter<'a>, EncodeError> {
        let limits = Limits { stop: options.limits.stop.clone(), ..Limits::default() };
        let cases = Cases::new(problem, options.version, &limits)?;
        Ok(Counter { cases, infers: options.version > Version::V1, spent: 0 })
    }

    fn rough_count(&mut self, finals: Option<&[Profile]>) -> Result<u128, EncodeError> {
        let nfa = complete(&self.cases.describe(finals)?.nfa);
        Ok(StateSpace::of(&nfa, self.cases.circuit.stop())?.size())
    }

    fn sharp_count(
        &mut self,
        finals: Option<&[Profile]>,
        enough: u128,
    ) -> Result<(u128, Invariant), EncodeError> {
        let case = self.cases.describe(finals)?;
        let completed = complete(&case.nfa);
        let space = StateSpace::of(&completed, self.cases.circuit.stop())?;
        let plain = space.quotients(&completed, &mut self.cases.circuit);
        if self.infers && plain >= enough {
            let invariant = infer(&self.cases.circuit, &case.tables, &case.nfa, &mut self.spent);
            let count = self.cases.count(&case, &invariant, LISTING_STEPS)?;
            if count < plain {
                return Ok((count, invariant));
            }
        }
        Ok((plain, from_constants(&case.tables, &case.nfa)))
    }

    /// The count of each combination of profiles.
    fn counts(mut self) -> Result<Vec<(Vec<Profile>, u128)>, EncodeError> {
        let combinations = self.cases.combinations().to_vec();
        let at_once = combinations.len() > MAX_CASES;
        let mut shared = u128::MAX;
        if !combinations.is_empty() && (at_once || self.cases.gains_by_numbering()) {
            shared = if self.infers { self.sharp_count(None, 0)?.0 } else { self.rough_count(None)? };
        }
        let mut counts = Vec::new();
        for profiles in combinations {
            let own = if at_once { shared } else { self.rough_count(Some(&profiles))? };
            counts.push((profiles, own.min(shared)));
        }
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let mut largest = 0;
        for (profiles, count) in &mut counts {
            if !self.infers || at_once || *count <= largest || self.spent > BUDGET {
                break;
            }
            *count = self.sharp_count(Some(profiles), largest + 1)?.0.min(*count);
            largest = largest.max(*count);
        }
        Ok(counts)
    }
}
