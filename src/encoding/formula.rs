//! Puts the parts together: operands in their classes, each minimal, and a result that is large.

use std::ops::Range;

use super::census::{Census, Profile};
use super::circuit::{BYTES_PER_CLAUSE, Circuit, Counter};
use super::cuts::Cuts;
use super::describe::describe;
use super::lazy::{self, Lazy};
use super::machine::Machine;
use super::operand::Table;
use super::record::CutRecord;
use super::separate::Cut;
use super::space::Space;
use super::system::System;
use super::{EncodeError, Style, infer, symmetry};
use crate::automata::{Class, Dfa};
use crate::problem::{Problem, Question, Skeleton};
use crate::solver::{Cnf, Lit, Model};
use crate::support::limits::{Bytes, Limit, Stop};

/// "This machine has at least `target` quotients."
struct Demand {
    system: System,
    target: usize,
    clauses: Clauses,
}

enum Clauses {
    Lazy(Lazy),
    Cuts(Cuts),
}

pub struct Encoding {
    circuit: Circuit,
    style: Style,
    /// Empty if counting leaves no operand; the formula is then a bare contradiction.
    tables: Vec<Table>,
    /// The operands' minimality, then the result.
    demands: Vec<Demand>,
    cuts: Vec<CutRecord>,
    counted_out: bool,
    sections: Vec<(usize, String)>,
}

/// The variables and the result's machine, which are cheap and tell how large the rest will be.
struct Outline {
    circuit: Circuit,
    tables: Vec<Table>,
    profiles: Vec<Vec<Profile>>,
    result: Machine,
    space: Space,
    style: Style,
    bytes: f64,
}

impl Outline {
    /// `None` if counting alone shows that there is no witness.
    fn new(
        question: &Question,
        style: Option<Style>,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<Option<Outline>, EncodeError> {
        let Question { problem, letters, target } = question;
        let k = *letters as f64;
        let operand_bytes = operand_bytes(problem, *letters);
        memory.admit("the formula", operand_bytes)?;

        let census = Census::of(problem, stop)?;
        let target = (*target).max(1);
        let skeletons: Option<Vec<_>> = problem.operands().iter().map(Skeleton::of).collect();
        let Some(skeletons) = skeletons.filter(|_| census.bound() >= target as u128) else { return Ok(None) };
        let profiles: Vec<_> = (0..skeletons.len()).map(|index| census.profiles(index, target)).collect();
        let mut circuit = Circuit::new(memory, stop.clone());
        let table =
            |(skeleton, profiles): (_, &Vec<_>)| Table::new(&mut circuit, skeleton, *letters, profiles);
        let tables: Vec<Table> = skeletons.iter().zip(&profiles).map(table).collect();
        let result = describe(&mut circuit, problem.operation().expression(), &tables)?;
        let space = Space::of(&result)?;

        let size = space.size() as f64;
        let listed = |style| lazy::clauses(size, k, result.reversed_dfa, rank_bits(style, space.size()));
        let style = style.unwrap_or_else(|| choose(size, target as f64, listed(Style::Lazy)));
        let clauses = if style == Style::Cuts { size * (1.0 + k / 4.0) } else { listed(style) };
        let bytes = operand_bytes + clauses * BYTES_PER_CLAUSE;
        memory.admit("the formula", bytes)?;
        Ok(Some(Outline { circuit, tables, profiles, result, space, style, bytes }))
    }
}

/// About what the clauses of the operands alone take.
pub fn operand_bytes(problem: &Problem, letters: usize) -> f64 {
    let clauses = problem.operands().iter().map(|operand| {
        let has_relation =
            matches!(operand.class, Class::Ideal(s) | Class::Free(s) | Class::Closed(s) if s.grows_left());
        let n = operand.states as f64;
        letters as f64 * n.powi(3) * if has_relation { n + 3.0 } else { 3.0 }
    });
    clauses.sum::<f64>() * BYTES_PER_CLAUSE
}

/// Cuts pay when nearly every state is needed, and are the only way when the space is large.
fn choose(size: f64, target: f64, lazy_clauses: f64) -> Style {
    if size - target <= 2.0 || lazy_clauses > 5e6 { Style::Cuts } else { Style::Lazy }
}

/// Enough bits to number the states: no shortest word that reaches one or tells two apart is longer.
fn rank_bits(style: Style, size: u128) -> usize {
    if style == Style::Ranked { size.max(1).ilog2() as usize + 1 } else { 0 }
}

impl Encoding {
    /// Refuses, without building it, a formula that SAT cannot express or that would not fit.
    /// Otherwise tells how large it will be.
    pub fn admit(
        question: &Question,
        style: Option<Style>,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<Bytes, EncodeError> {
        Ok(Bytes(Outline::new(question, style, memory, stop)?.map_or(0.0, |outline| outline.bytes)))
    }

    /// The formula before any cut. Without a `style`, the one that suits the question is chosen.
    pub fn new(
        question: &Question,
        style: Option<Style>,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<Encoding, EncodeError> {
        let mut encoding = Encoding {
            circuit: Circuit::new(memory, stop.clone()),
            style: style.unwrap_or(Style::Lazy),
            tables: Vec::new(),
            demands: Vec::new(),
            cuts: Vec::new(),
            counted_out: false,
            sections: vec![(0, "the constant true, and the gates of the result's NFA".to_owned())],
        };
        match Outline::new(question, style, memory, stop)? {
            Some(outline) => encoding.fill(question, outline)?,
            None => {
                encoding.counted_out = true;
                encoding.begin("counting leaves no witness");
                encoding.circuit.clause([]);
            }
        }
        Ok(encoding)
    }

    fn fill(&mut self, question: &Question, outline: Outline) -> Result<(), EncodeError> {
        let Outline { circuit, tables, profiles, result, space, style, .. } = outline;
        (self.circuit, self.style) = (circuit, style);
        let name = |index| question.problem.operation().operand_name(index);
        self.begin("what the target forces");
        // If too few states are left without those that a fact speaks of, one of those is reached.
        for fact in result.facts.iter().filter(|fact| fact.then != Lit::FALSE) {
            if space.size() - space.matching(fact.pattern) < question.target as u128 {
                self.circuit.clause([fact.then]);
            }
        }
        for (index, (table, operand)) in tables.iter().zip(question.problem.operands()).enumerate() {
            self.begin(format!("{} is a complete DFA in its class", name(index)));
            table.constrain(&mut self.circuit, &profiles[index], &operand.conditions)?;
            self.begin(format!("the states of {} are numbered as they first occur", name(index)));
            symmetry::number_states(&mut self.circuit, table);
        }
        self.begin("the letters are sorted");
        symmetry::sort_letters(&mut self.circuit, &tables);
        for (index, table) in tables.iter().enumerate() {
            self.begin(format!("{} is minimal", name(index)));
            let machine = infer::complete(table.machine());
            let space = Space::of(&machine)?;
            self.demand(machine, &space, table.states(), table.pinned.is_none())?;
        }
        self.begin("the result has enough quotients");
        self.demand(result, &space, question.target.max(1), false)?;
        self.begin("cuts");
        self.tables = tables;
        Ok(())
    }

    fn begin(&mut self, section: impl Into<String>) {
        self.sections.push((self.circuit.cnf.len(), section.into()));
    }

    /// What each run of clauses says.
    pub fn sections(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        let ends = self.sections.iter().skip(1).map(|(start, _)| *start).chain([self.circuit.cnf.len()]);
        let sections =
            self.sections.iter().zip(ends).map(|((start, about), end)| (*start..end, about.as_str()));
        sections.filter(|(clauses, _)| !clauses.is_empty())
    }

    fn demand(
        &mut self,
        machine: Machine,
        space: &Space,
        target: usize,
        accessible: bool,
    ) -> Result<(), Limit> {
        let bits = rank_bits(self.style, space.size());
        let mut system = System::new(machine, space, &self.circuit.stop)?;
        if system.len() < target {
            self.circuit.clause([]);
        }
        let target = target.min(system.len());
        let clauses = match self.style {
            Style::Cuts => Clauses::Cuts(Cuts::new(&system, target)),
            _ => Clauses::Lazy(Lazy::new(&mut self.circuit, &mut system, target, accessible, bits)?),
        };
        self.demands.push(Demand { system, target, clauses });
        Ok(())
    }

    /// Allows at most `most` transitions that are not loops. Renumbering keeps that count.
    pub fn limit_moves(&mut self, most: usize) {
        let mut moves = Counter::new(most + 1);
        for table in &self.tables {
            for (q, row) in table.next.iter().enumerate() {
                row.iter().for_each(|targets| moves.add(&mut self.circuit, !targets[q]));
            }
        }
        self.circuit.clause([!moves.at_least(most + 1)]);
    }

    pub fn cnf(&self) -> &Cnf {
        &self.circuit.cnf
    }

    /// Whether the formula, as it is now, has the variables of `literals`.
    pub fn has_variables(&self, literals: &[Lit]) -> bool {
        literals.iter().all(|lit| lit.variable() < self.circuit.cnf.variables())
    }

    pub fn style(&self) -> Style {
        self.style
    }

    /// Whether counting alone refuted the question, so that the formula is a bare contradiction.
    pub fn counted_out(&self) -> bool {
        self.counted_out
    }

    /// The cuts added so far, from which [`Encoding::replay`] makes the same clauses again.
    pub fn cuts(&self) -> &[CutRecord] {
        &self.cuts
    }

    /// For each operand, the literals `next[state][letter][target]` and `finals[state]`.
    pub fn operand_literals(&self) -> impl Iterator<Item = (&[Vec<Vec<Lit>>], &[Lit])> {
        self.tables.iter().map(|table| (&table.next[..], &table.finals[..]))
    }

    /// Each transition's choice of targets, in the order in which symmetry breaking reads them.
    pub fn choices(&self) -> Vec<Vec<Lit>> {
        self.tables
            .iter()
            .flat_map(|table| symmetry::rows(table).flat_map(|q| table.next[q].clone()))
            .collect()
    }

    pub fn decode(&self, model: &Model) -> Vec<Dfa> {
        self.tables.iter().map(|table| table.decode(model)).collect()
    }

    /// Adds cuts that rule `model` out, and says whether there were any. If there are none, the
    /// model is a witness by the encoder's lights; the native engine still has the last word.
    pub fn refine(&mut self, model: &Model) -> Result<bool, Limit> {
        let before = self.cuts.len();
        for index in 0..self.demands.len() {
            let Demand { system, target, clauses } = &self.demands[index];
            let stop = &self.circuit.stop;
            let run = system.run(model, stop)?;
            let cuts = match clauses {
                _ if run.quotients >= *target => continue,
                Clauses::Lazy(lazy) => lazy.separate(system, model, &run, stop)?,
                Clauses::Cuts(cuts) => cuts.separate(system, model, &run, stop)?,
            };
            cuts.iter().try_for_each(|cut| self.add(index, cut))?;
        }
        Ok(self.cuts.len() > before)
    }

    /// Adds a recorded cut. False if it does not speak of this formula's states.
    pub fn replay(&mut self, record: &CutRecord) -> Result<bool, Limit> {
        match self.demands.get(record.machine).and_then(|demand| record.cut(&demand.system)) {
            Some(cut) => self.add(record.machine, &cut).map(|()| true),
            None => Ok(false),
        }
    }

    fn add(&mut self, index: usize, cut: &Cut) -> Result<(), Limit> {
        let Demand { system, clauses, .. } = &mut self.demands[index];
        match clauses {
            Clauses::Lazy(lazy) => lazy.add(&mut self.circuit, system, cut)?,
            Clauses::Cuts(cuts) => cuts.add(&mut self.circuit, system, cut)?,
        }
        self.cuts.push(CutRecord::new(index, system, cut));
        self.circuit.check()
    }

    /// The number of states that each refinement looks at.
    pub fn size(&self) -> usize {
        self.demands.iter().map(|demand| demand.system.len()).sum()
    }
}
