//! The check that the subset construction of one expression has fewer states than a target.
//!
//! The count depends on which states are final, and up to renumbering that is a profile for each
//! operand. Each combination of profiles is a case, with its final states as constants and with
//! an invariant of its own. `encodings/counting.md` has the arguments.

use serde::{Deserialize, Serialize};

use super::circuit::Circuit;
use super::describe::{Letters, Setting, describe};
use super::invariant::{Guards, Invariant};
use super::nfa::{MAX_NODES, SymbolicNfa};
use super::operand::{Numbering, SymbolicDfa, TableOptions};
use super::space::StateSpace;
use super::{CutRecord, EncodeError, Features, Profile, Version, demands, inductive};
use crate::problem::{Problem, Skeleton};
use crate::sat::{Cnf, Lit};
use crate::support::limits::Limits;

/// The steps that the check allows for listing the states of one case.
const LISTING_STEPS: usize = 1 << 32;

/// Why some final states leave fewer quotients than a target.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Case {
    /// One profile for each operand, or `None` for any final states.
    pub finals: Option<Vec<Profile>>,
    #[serde(flatten)]
    pub invariant: Invariant,
    /// If the count is not low enough: more demands than there are letters.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub demands: Vec<CutRecord>,
}

impl Case {
    /// A case that counts below the target over every alphabet.
    pub fn counted(finals: Option<Vec<Profile>>, invariant: Invariant) -> Case {
        Case { finals, invariant, demands: Vec::new() }
    }

    pub fn covers(&self, profiles: &[Profile]) -> bool {
        self.finals.as_deref().is_none_or(|own| own == profiles)
    }
}

/// The operands of one case, and the NFA of their result.
pub struct DescribedCase {
    pub tables: Vec<SymbolicDfa>,
    pub nfa: SymbolicNfa,
}

/// Refuses a problem whose measure or sizes no NFA here can describe.
pub fn check_countable(problem: &Problem) -> Result<(), EncodeError> {
    if !problem.measure().is_kappa() {
        return Err(EncodeError::Measure);
    }
    match problem.operands().iter().find(|operand| operand.states > MAX_NODES) {
        Some(large) => Err(EncodeError::TooManyNodes(large.states)),
        None => Ok(()),
    }
}

/// A problem's operands over one letter, which stands for each letter of any alphabet.
pub struct Cases<'a> {
    problem: &'a Problem,
    features: Features,
    /// The most letters of the operands that are spoken of, or `None` for any number.
    letters: Option<usize>,
    pub circuit: Circuit,
    /// The operands for the case in which any states may be final.
    any_finals: Vec<SymbolicDfa>,
    /// The operands for the other cases, numbered so that the final states can be those of a profile.
    by_profile: Vec<SymbolicDfa>,
    /// Every choice of one profile for each operand. There is none if there is no operand.
    combinations: Vec<Vec<Profile>>,
}

impl<'a> Cases<'a> {
    pub fn new(problem: &'a Problem, version: Version, limits: &Limits) -> Result<Cases<'a>, EncodeError> {
        check_countable(problem)?;
        limits.stop.check()?;
        let features = version.features();
        let mut cases = Cases {
            problem,
            features,
            letters: None,
            circuit: Circuit::new(limits.clone()),
            any_finals: Vec::new(),
            by_profile: Vec::new(),
            combinations: Vec::new(),
        };
        let skeletons: Option<Vec<Skeleton>> =
            problem.operands().iter().map(|operand| features.skeleton(operand)).collect();
        let Some(skeletons) = skeletons else { return Ok(cases) };

        cases.combinations.push(Vec::new());
        for (operand, skeleton) in problem.operands().iter().zip(&skeletons) {
            let mut profiles = Profile::all(operand, skeleton);
            if features.free_class_constants {
                profiles.retain(|profile| !profile.is_impossible(skeleton));
            }
            let mut longer = Vec::new();
            for start in &cases.combinations {
                longer.extend(profiles.iter().map(|&profile| [&start[..], &[profile]].concat()));
            }
            cases.combinations = longer;
        }

        let options = TableOptions { letters: 1, unrestricted: problem.is_unrestricted(), features };
        let mut table = |skeleton, numbering| {
            SymbolicDfa::new(&mut cases.circuit, skeleton, options, numbering, |_| None)
        };
        for skeleton in &skeletons {
            cases.any_finals.push(table(skeleton, Numbering::AlongOrder));
        }
        for (skeleton, along_order) in skeletons.iter().zip(&cases.any_finals) {
            // Without an order, numbering along the transitions leaves no say in where the final states go.
            if skeleton.is_acyclic() && !skeleton.is_ordered() {
                cases.by_profile.push(table(skeleton, Numbering::Arbitrary));
            } else {
                cases.by_profile.push(along_order.clone());
            }
        }
        Ok(cases)
    }

    /// The same cases, for the operands with at most `letters` letters.
    pub fn over(self, letters: Option<usize>) -> Cases<'a> {
        Cases { letters, ..self }
    }

    /// Adds the clauses that make `tables` operands with the structure of their classes.
    pub fn constrain(circuit: &mut Circuit, tables: &[SymbolicDfa]) -> Result<(), EncodeError> {
        for table in tables {
            table.one_target_each(circuit)?;
            table.structure(circuit)?;
        }
        Ok(())
    }

    pub fn combinations(&self) -> &[Vec<Profile>] {
        &self.combinations
    }

    /// Whether the case with any final states can count less than the profiles do, because it alone
    /// numbers the states along the transitions.
    pub fn gains_by_numbering(&self) -> bool {
        self.any_finals.iter().any(|table| table.skeleton.is_acyclic() && !table.skeleton.is_ordered())
    }

    /// The case with these profiles, or with any final states. There must be an operand.
    pub fn describe(&mut self, finals: Option<&[Profile]>) -> Result<DescribedCase, EncodeError> {
        let tables: Vec<SymbolicDfa> = match finals {
            None => self.any_finals.clone(),
            Some(profiles) => self.by_profile.iter().zip(profiles).map(|(t, &p)| t.with_finals(p)).collect(),
        };
        let setting =
            Setting { letters: Letters::OneForAll, features: self.features, has_every_letter: true };
        let nfa = describe(&mut self.circuit, self.problem.operation().expression(), &tables, setting)?;
        Ok(DescribedCase { tables, nfa })
    }

    /// The most quotients that the result of `case` has if `invariant` is true. It is `u128::MAX`
    /// if listing the states takes more than `steps` steps.
    pub fn count(
        &mut self,
        case: &DescribedCase,
        invariant: &Invariant,
        steps: usize,
    ) -> Result<u128, EncodeError> {
        let nfa = invariant.apply(&mut self.circuit, &case.nfa, &case.tables);
        match StateSpace::within(steps, &nfa, self.circuit.stop()) {
            Ok(space) => Ok(space.quotients(&nfa, &mut self.circuit)),
            Err(EncodeError::TooManySets(_)) => Ok(u128::MAX),
            Err(other) => Err(other),
        }
    }

    /// The formula whose models are the counterexamples to the invariants of `cases`. If it has
    /// none, no operands whose profiles are `wanted` reach `target`.
    ///
    /// It fails unless the cases cover those profiles and each counts below the target or has
    /// more demands than there are letters. A target of 0 is taken as 1, which every result reaches.
    pub fn counterexamples(
        mut self,
        cases: &[Case],
        target: usize,
        wanted: impl Fn(&[Profile]) -> bool,
    ) -> Result<Cnf, EncodeError> {
        for profiles in &self.combinations {
            if wanted(profiles) && !cases.iter().any(|case| case.covers(profiles)) {
                return Err(EncodeError::NotCounted);
            }
        }
        let source = self.circuit.variables(MAX_NODES);
        let mut violations = Vec::new();
        for case in cases {
            violations.push(self.violation(case, target.max(1), &source)?);
        }
        if cases.iter().any(|case| case.finals.is_none()) {
            Cases::constrain(&mut self.circuit, &self.any_finals)?;
        }
        if cases.iter().any(|case| case.finals.is_some()) {
            Cases::constrain(&mut self.circuit, &self.by_profile)?;
        }
        self.circuit.clause(violations);
        Ok(self.circuit.cnf)
    }

    /// Counts one case, and returns the literal "the operands are in this case, and break its
    /// invariant or meet two of its demands".
    fn violation(&mut self, case: &Case, target: usize, source: &[Lit]) -> Result<Lit, EncodeError> {
        if !self.combinations.iter().any(|profiles| case.covers(profiles)) {
            return Err(EncodeError::ForeignFacts);
        }
        let described = self.describe(case.finals.as_deref())?;
        let DescribedCase { tables, nfa } = &described;
        if !case.invariant.fits(nfa, tables, Guards::Relations) {
            return Err(EncodeError::ForeignFacts);
        }
        let is_enough = if case.demands.is_empty() {
            self.count(&described, &case.invariant, LISTING_STEPS)? < target as u128
        } else {
            !self.problem.is_unrestricted()
                && self.letters.is_some_and(|letters| letters < case.demands.len())
        };
        if !is_enough {
            return Err(EncodeError::NotCounted);
        }
        let mut broken = inductive::violation(&mut self.circuit, nfa, tables, &case.invariant, 0, source)?;
        if !case.demands.is_empty() {
            let two =
                demands::two_are_met(&mut self.circuit, &described, &case.invariant, &case.demands, target)?;
            broken = self.circuit.or([broken, two]);
        }
        // The clauses of the class speak of the open final states, which must take this case's values.
        let open_tables = if case.finals.is_some() { &self.by_profile } else { &self.any_finals };
        let mut conditions = Vec::new();
        for (open, fixed) in open_tables.iter().zip(tables) {
            for (&variable, &value) in open.finals.iter().zip(&fixed.finals) {
                conditions.push(!self.circuit.xor(variable, value));
            }
        }
        conditions.push(broken);
        Ok(self.circuit.and(conditions))
    }
}
