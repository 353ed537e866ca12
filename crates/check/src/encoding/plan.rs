//! The variables of a formula and the NFAs of its results. They are cheap to make, and tell how
//! large the clauses will be.

use std::ops::Range;

use super::circuit::{BYTES_PER_CLAUSE, Circuit};
use super::describe::{Letters, Setting, describe, keeps_every_letter};
use super::invariant::{Guards, Invariant};
use super::nfa::SymbolicNfa;
use super::operand::{SymbolicDfa, TableOptions};
use super::space::StateSpace;
use super::{EncodeError, EncodeOptions, Facts, Style, cases, classes, lazy};
use crate::automata::{Operation, Relation};
use crate::problem::{Problem, Question, Skeleton};
use crate::support::limits::Bytes;

/// With more clauses than this in the lazy style, cuts are chosen instead.
const MAX_LAZY_CLAUSES: f64 = 5e6;

/// About the bytes that the clauses of the operands alone take.
pub fn operand_bytes(problem: &Problem, letters: usize) -> f64 {
    let mut clauses = 0.0;
    for operand in problem.operands() {
        let structure = operand.class.structure();
        let n = operand.states as f64;
        let per_triple = match structure.relation {
            _ if !structure.is_definition => 6.0 * n,
            Relation::None => 3.0,
            _ => n + 3.0,
        };
        clauses += letters as f64 * n.powi(3) * per_triple;
    }
    clauses * BYTES_PER_CLAUSE
}

/// Enough bits to number `size` states: no shortest word that reaches one or tells two apart is longer.
pub fn rank_bits(style: Style, size: u128) -> usize {
    if style == Style::Ranked { size.max(1).ilog2() as usize + 1 } else { 0 }
}

/// An NFA as its operation describes it, which is to have at least `target` quotients.
pub struct Description {
    pub nfa: SymbolicNfa,
    /// The operands that it reads.
    pub operands: Range<usize>,
    pub target: usize,
    /// Whether it has just the quotients of the language. Otherwise it may have more.
    is_exact: bool,
}

/// The variables of the operands, and every NFA over them. No invariant is applied yet.
pub struct Descriptions {
    pub circuit: Circuit,
    pub tables: Vec<SymbolicDfa>,
    /// The DFA of each operand, whose target is its size.
    pub operands: Vec<Description>,
    /// The problem's result, and then each further bound that can be described.
    pub results: Vec<Option<Description>>,
}

impl Descriptions {
    /// The descriptions for the rewrites and the profiles of `facts`, or `None` if they leave no operand.
    pub fn new(
        question: &Question,
        facts: &Facts,
        options: &EncodeOptions,
    ) -> Result<Option<Descriptions>, EncodeError> {
        let problem = &facts.rewritten(&question.problem)?;
        let profiles = &facts.profiles;
        options.limits.memory.check_fits("the formula", operand_bytes(problem, question.letters))?;
        cases::check_countable(problem)?;
        if profiles.len() != problem.operands().len() {
            return Err(EncodeError::ForeignFacts);
        }
        let features = options.version.features();
        let skeletons: Option<Vec<Skeleton>> =
            problem.operands().iter().map(|operand| features.skeleton(operand)).collect();
        let Some(skeletons) = skeletons else { return Ok(None) };
        if profiles.iter().any(Vec::is_empty) {
            return Ok(None);
        }

        let mut circuit = Circuit::new(options.limits.clone());
        let unrestricted = problem.is_unrestricted();
        let table_options = TableOptions { letters: question.letters, unrestricted, features };
        let mut tables = Vec::new();
        let mut operands = Vec::new();
        for (index, skeleton) in skeletons.iter().enumerate() {
            classes::check_expressible(skeleton.class)?;
            let table = SymbolicDfa::for_search(&mut circuit, skeleton, table_options, &profiles[index]);
            let (nfa, target) = (table.nfa(), table.size());
            operands.push(Description { nfa, operands: index..index + 1, target, is_exact: true });
            tables.push(table);
        }

        let mut result = |operation: &Operation, operands: Range<usize>, target: usize| {
            let has_every_letter = operands.len() == tables.len();
            let setting = Setting { letters: Letters::All, features, has_every_letter };
            let nfa = describe(&mut circuit, operation.expression(), &tables[operands.clone()], setting)?;
            let is_exact = !unrestricted || (has_every_letter && keeps_every_letter(operation.expression()));
            Ok(Description { nfa, operands, target: target.max(1), is_exact })
        };
        let mut results = vec![Some(result(problem.operation(), 0..skeletons.len(), question.target)?)];
        for also in problem.also() {
            if !also.measure.is_kappa() {
                results.push(None);
                continue;
            }
            match result(&also.operation, also.operands.clone(), also.target) {
                Ok(description) => results.push(Some(description)),
                Err(limit @ EncodeError::Limit(_)) => return Err(limit),
                Err(_) => results.push(None),
            }
        }
        Ok(Some(Descriptions { circuit, tables, operands, results }))
    }

    /// Refuses facts that lack an invariant, or have one that speaks of something that is not here.
    pub fn check_fit(&self, facts: &Facts) -> Result<(), EncodeError> {
        let guards = Guards::Literals { variables: self.circuit.cnf.variables() };
        let fits = |description: &Description, invariant: &Invariant| {
            invariant.fits(&description.nfa, &self.tables[description.operands.clone()], guards)
        };
        let mut is_fitting = facts.operands.len() == self.operands.len()
            && facts.results.len() == self.results.len()
            && facts.results[0].is_some();
        for (description, invariant) in self.operands.iter().zip(&facts.operands) {
            is_fitting &= fits(description, invariant);
        }
        for (description, invariant) in self.results.iter().zip(&facts.results) {
            if let Some(invariant) = invariant {
                is_fitting &= description.as_ref().is_some_and(|description| fits(description, invariant));
            }
        }
        if is_fitting { Ok(()) } else { Err(EncodeError::ForeignFacts) }
    }
}

/// An NFA with its invariant applied, which is to have at least `target` quotients.
pub(super) struct Target {
    pub nfa: SymbolicNfa,
    pub space: StateSpace,
    pub target: usize,
}

impl Target {
    fn new(
        circuit: &mut Circuit,
        tables: &[SymbolicDfa],
        description: &Description,
        invariant: &Invariant,
    ) -> Result<Target, EncodeError> {
        let nfa = invariant.apply(circuit, &description.nfa, &tables[description.operands.clone()]);
        let space = StateSpace::of(&nfa, circuit.stop())?;
        Ok(Target { nfa, space, target: description.target })
    }

    /// About how many clauses it takes.
    fn clauses(&self, style: Style) -> f64 {
        let size = self.space.size();
        let letters = self.nfa.letters as f64;
        match style {
            Style::Cuts => size as f64 * (1.0 + letters / 4.0),
            _ => lazy::clauses(size as f64, letters, self.nfa.reversed_dfa, rank_bits(style, size)),
        }
    }

    /// Cuts pay when nearly every state is needed, and are the only way when the space is large.
    fn prefers_cuts(&self) -> bool {
        let slack = self.space.size() as f64 - self.target as f64;
        slack <= 2.0 || self.clauses(Style::Lazy) > MAX_LAZY_CLAUSES
    }
}

/// Everything that a formula is built from. [`Encoding::new`](super::Encoding::new) writes its clauses.
pub struct Plan {
    pub(super) question: Question,
    pub(super) facts: Facts,
    pub(super) options: EncodeOptions,
    pub(super) circuit: Circuit,
    /// These three lists are empty if counting leaves no witness.
    pub(super) tables: Vec<SymbolicDfa>,
    pub(super) operands: Vec<Target>,
    pub(super) results: Vec<Target>,
    /// Whether every model will be a witness. If not, every witness is still a model.
    pub(super) is_exact: bool,
    pub(super) style: Style,
    bytes: f64,
}

impl Plan {
    /// Takes the facts on trust; [`Facts::counterexamples`] checks them. Refuses a formula that SAT
    /// cannot express or that would not fit in memory.
    pub fn new(question: &Question, facts: Facts, options: &EncodeOptions) -> Result<Plan, EncodeError> {
        let descriptions = Descriptions::new(question, &facts, options)?;
        let mut plan = Plan {
            question: question.clone(),
            facts,
            options: options.clone(),
            circuit: Circuit::new(options.limits.clone()),
            tables: Vec::new(),
            operands: Vec::new(),
            results: Vec::new(),
            is_exact: true,
            style: options.style.unwrap_or(Style::Lazy),
            bytes: 0.0,
        };
        let Some(descriptions) = descriptions else { return Ok(plan) };
        descriptions.check_fit(&plan.facts)?;
        let Descriptions { mut circuit, tables, operands, results } = descriptions;
        for (description, invariant) in operands.iter().zip(&plan.facts.operands) {
            plan.operands.push(Target::new(&mut circuit, &tables, description, invariant)?);
        }
        for result in results.iter().zip(&plan.facts.results) {
            let (Some(description), Some(invariant)) = result else {
                plan.is_exact = false;
                continue;
            };
            plan.is_exact &= description.is_exact;
            plan.results.push(Target::new(&mut circuit, &tables, description, invariant)?);
        }
        if options.style.is_none() && plan.results.iter().any(Target::prefers_cuts) {
            plan.style = Style::Cuts;
        }
        let clauses: f64 = plan.results.iter().map(|result| result.clauses(plan.style)).sum();
        plan.bytes = operand_bytes(&question.problem, question.letters) + clauses * BYTES_PER_CLAUSE;
        options.limits.memory.check_fits("the formula", plan.bytes)?;
        Ok(Plan { circuit, tables, ..plan })
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// About how large the formula will be.
    pub fn bytes(&self) -> Bytes {
        Bytes(self.bytes)
    }
}
