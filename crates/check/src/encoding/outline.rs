//! The variables of a formula and the machines of its results. They are cheap, and tell how large
//! the rest will be.

use super::census::{self, Census};
use super::circuit::{BYTES_PER_CLAUSE, Circuit};
use super::describe::{Letters, describe, keeps_every_letter};
use super::insight::Insight;
use super::machine::Machine;
use super::operand::{Layout, Table};
use super::profile::Profile;
use super::space::Space;
use super::{EncodeError, Recipe, Style, Version, audit, classes, infer, lazy};
use crate::automata::{Operation, Relation};
use crate::problem::{Problem, Question, Skeleton};
use crate::sat::Cnf;

/// A machine that is to have at least `target` quotients.
pub struct Wanted {
    pub machine: Machine,
    pub space: Space,
    pub target: usize,
    /// If its facts were inferred: the machine as described, those facts, and its first operand.
    inferred: Option<(Machine, Insight, usize)>,
}

pub struct Outline {
    pub circuit: Circuit,
    pub tables: Vec<Table>,
    pub profiles: Vec<Vec<Profile>>,
    /// The problem's result, and then those of its further bounds that can be described.
    pub results: Vec<Wanted>,
    /// Whether every model will be a witness. If not, every witness is still a model.
    pub is_exact: bool,
    pub style: Style,
    pub bytes: f64,
}

/// About what the clauses of the operands alone take.
pub fn operand_bytes(problem: &Problem, letters: usize) -> f64 {
    let clauses = problem.operands().iter().map(|operand| {
        let (structure, n) = (operand.class.structure(), operand.states as f64);
        let per_triple = match structure.relation {
            _ if !structure.is_definition => 6.0 * n,
            Relation::None => 3.0,
            _ => n + 3.0,
        };
        letters as f64 * n.powi(3) * per_triple
    });
    clauses.sum::<f64>() * BYTES_PER_CLAUSE
}

/// Enough bits to number the states: no shortest word that reaches one or tells two apart is longer.
pub fn rank_bits(style: Style, size: u128) -> usize {
    if style == Style::Ranked { size.max(1).ilog2() as usize + 1 } else { 0 }
}

impl Wanted {
    fn new(
        circuit: &mut Circuit,
        (operation, target): (&Operation, usize),
        (tables, first): (&[Table], usize),
        version: Version,
    ) -> Result<Wanted, EncodeError> {
        let own = &tables[first..first + operation.arity()];
        let described = describe(
            circuit,
            operation.expression(),
            own,
            (Letters::All, version),
            own.len() == tables.len(),
        )?;
        let machine = infer::complete(&described);
        let space = Space::of(&machine, &circuit.stop)?;
        // A target that the space just holds leaves nothing to gain.
        if version >= Version::V2 && space.size() > target as u128 {
            let insight = infer::infer(circuit, own, &described, &mut 0);
            let reduced = insight.apply(circuit, &described, own);
            match Space::of(&reduced, &circuit.stop) {
                Ok(smaller) if smaller.size() < space.size() => {
                    return Ok(Wanted {
                        machine: reduced,
                        space: smaller,
                        target,
                        inferred: Some((described, insight, first)),
                    });
                }
                Ok(_) | Err(EncodeError::TooManyNodes(_)) => {}
                Err(other) => return Err(other),
            }
        }
        Ok(Wanted { machine, space, target, inferred: None })
    }

    fn clauses(&self, style: Style) -> f64 {
        let (size, letters) = (self.space.size(), self.machine.letters as f64);
        match style {
            Style::Cuts => size as f64 * (1.0 + letters / 4.0),
            _ => lazy::clauses(size as f64, letters, self.machine.reversed_dfa, rank_bits(style, size)),
        }
    }

    /// Cuts pay when nearly every state is needed, and are the only way when the space is large.
    fn prefers_cuts(&self) -> bool {
        self.space.size() as f64 - self.target as f64 <= 2.0 || self.clauses(Style::Lazy) > 5e6
    }
}

impl Outline {
    /// `None` if counting alone shows that there is no witness.
    pub fn new(question: &Question, recipe: &Recipe) -> Result<Option<Outline>, EncodeError> {
        let (Question { problem, letters, .. }, target) = (question, question.target.max(1));
        let operand_bytes = operand_bytes(problem, *letters);
        recipe.memory.admit("the formula", operand_bytes)?;
        let census = Census::of(problem, recipe.version, &recipe.stop)?;
        let skeletons: Option<Vec<_>> = problem.operands().iter().map(Skeleton::of).collect();
        let Some(skeletons) = skeletons.filter(|_| census.bound() >= target as u128) else { return Ok(None) };
        skeletons.iter().try_for_each(|skeleton| classes::admit(skeleton.class))?;

        let profiles: Vec<_> = (0..skeletons.len()).map(|index| census.profiles(index, target)).collect();
        let mut circuit = Circuit::new(recipe.memory, recipe.stop.clone());
        let layout =
            Layout { letters: *letters, unrestricted: problem.is_unrestricted(), version: recipe.version };
        let table =
            |(skeleton, profiles): (_, &Vec<_>)| Table::for_search(&mut circuit, skeleton, layout, profiles);
        let tables: Vec<Table> = skeletons.iter().zip(&profiles).map(table).collect();

        let counts_exactly = |operation: &Operation| {
            !layout.unrestricted
                || (keeps_every_letter(operation.expression()) && operation.arity() == tables.len())
        };
        let mut is_exact = counts_exactly(problem.operation());
        let mut results =
            vec![Wanted::new(&mut circuit, (problem.operation(), target), (&tables, 0), recipe.version)?];
        for also in problem.also() {
            let wanted = (&also.operation, also.target.max(1));
            match also
                .measure
                .is_kappa()
                .then(|| Wanted::new(&mut circuit, wanted, (&tables, also.operands.start), recipe.version))
            {
                Some(Ok(result)) => {
                    is_exact &= counts_exactly(&also.operation);
                    results.push(result);
                }
                Some(Err(limit @ EncodeError::Limit(_))) => return Err(limit),
                Some(Err(_)) | None => is_exact = false,
            }
        }
        let suits = if results.iter().any(Wanted::prefers_cuts) { Style::Cuts } else { Style::Lazy };
        let style = recipe.style.unwrap_or(suits);
        let bytes = operand_bytes
            + results.iter().map(|result| result.clauses(style)).sum::<f64>() * BYTES_PER_CLAUSE;
        recipe.memory.admit("the formula", bytes)?;
        Ok(Some(Outline { circuit, tables, profiles, results, is_exact, style, bytes }))
    }
}

/// The formulas that have no model if all that was inferred for the formula of `question` is
/// true: that the profiles it forbids count too low, and the facts about its machines.
pub fn inference_audits(question: &Question, recipe: &Recipe) -> Result<Option<Vec<Cnf>>, EncodeError> {
    let (problem, target) = (&question.problem, question.target.max(1));
    let outline = Outline::new(question, recipe)?;
    let is_forbidden = |profiles: &[Profile]| {
        outline.as_ref().is_none_or(|outline| {
            profiles.iter().zip(&outline.profiles).any(|(p, allowed)| !allowed.contains(p))
        })
    };
    let reasons = census::reasons(problem, target, is_forbidden, &recipe.stop)?;
    let counted =
        census::audit_formula(problem, target, &reasons, is_forbidden, (recipe.memory, &recipe.stop))?;
    let Some(mut formulas) = counted.map(|formula| vec![formula]) else { return Ok(None) };
    if let Some(Outline { mut circuit, tables, results, .. }) = outline {
        let mut faults = Vec::new();
        for (described, insight, first) in results.iter().filter_map(|result| result.inferred.as_ref()) {
            let source = circuit.variables(described.nodes());
            for letter in 0..question.letters {
                faults.push(audit::fault(
                    &mut circuit,
                    (described, &tables[*first..]),
                    insight,
                    letter,
                    &source,
                )?);
            }
        }
        for table in tables.iter().filter(|_| !faults.is_empty()) {
            table.one_target_each(&mut circuit)?;
            table.structure(&mut circuit)?;
        }
        circuit.clause(faults);
        formulas.push(circuit.cnf);
    }
    Ok(Some(formulas))
}
