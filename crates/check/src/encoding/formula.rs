//! Puts the parts together: operands in their classes, each minimal, and a result that is large.

use std::ops::Range;

use super::circuit::{Circuit, Counter};
use super::cuts::Cuts;
use super::lazy::Lazy;
use super::machine::Machine;
use super::operand::Table;
use super::outline::{Outline, Wanted, rank_bits};
use super::record::CutRecord;
use super::separate::Cut;
use super::space::Space;
use super::system::System;
use super::{EncodeError, Recipe, Style, Version, infer, pigeonholes, symmetry};
use crate::automata::Dfa;
use crate::problem::Question;
use crate::sat::{Cnf, Lit, Model};
use crate::support::limits::{Bytes, Limit};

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
    version: Version,
    /// Empty if counting leaves no operand; the formula is then a bare contradiction.
    tables: Vec<Table>,
    /// The operands' minimality, then the results.
    demands: Vec<Demand>,
    cuts: Vec<CutRecord>,
    counted_out: bool,
    is_exact: bool,
    /// The clauses before this one speak of the operands alone.
    operand_clauses: usize,
    sections: Vec<(usize, String)>,
}

/// The literals of one operand.
pub struct OperandLiterals {
    /// By state, letter and target.
    pub next: Vec<Vec<Vec<Lit>>>,
    pub finals: Vec<Lit>,
    /// With different alphabets, whether it has each letter.
    pub uses: Vec<Lit>,
}

impl Encoding {
    /// Refuses, without building it, a formula that SAT cannot express or that would not fit.
    /// Otherwise tells how large it will be.
    pub fn admit(question: &Question, recipe: &Recipe) -> Result<Bytes, EncodeError> {
        Ok(Bytes(Outline::new(question, recipe)?.map_or(0.0, |outline| outline.bytes)))
    }

    /// The formula before any cut.
    pub fn new(question: &Question, recipe: &Recipe) -> Result<Encoding, EncodeError> {
        let mut encoding = Encoding {
            circuit: Circuit::new(recipe.memory, recipe.stop.clone()),
            style: recipe.style.unwrap_or(Style::Lazy),
            version: recipe.version,
            tables: Vec::new(),
            demands: Vec::new(),
            cuts: Vec::new(),
            counted_out: false,
            is_exact: true,
            operand_clauses: 0,
            sections: vec![(0, "the constant true, and the gates of the result's NFA".to_owned())],
        };
        match Outline::new(question, recipe)? {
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
        let Outline { circuit, tables, profiles, results, style, is_exact, .. } = outline;
        (self.circuit, self.style, self.is_exact) = (circuit, style, is_exact);
        let name = |index| question.problem.operation().operand_name(index);
        self.begin("what the target forces");
        results.iter().for_each(|result| self.assert_forced(result));
        for (index, (table, operand)) in tables.iter().zip(question.problem.operands()).enumerate() {
            self.begin(format!("{} is a complete DFA in its class", name(index)));
            table.constrain(&mut self.circuit, &profiles[index], &operand.conditions)?;
            self.begin(format!("the states of {} are numbered as they first occur", name(index)));
            symmetry::number_states(&mut self.circuit, table);
        }
        self.begin("each letter is in the alphabet of some operand");
        for x in tables[0].uses.indices() {
            self.circuit.clause(tables.iter().map(|table| table.uses[x]));
        }
        self.begin("the letters are sorted");
        symmetry::sort_letters(&mut self.circuit, &tables);
        self.operand_clauses = self.circuit.cnf.len();
        for (index, table) in tables.iter().enumerate() {
            self.begin(format!("{} is minimal", name(index)));
            let machine = infer::complete(&table.machine());
            let space = Space::of(&machine, &self.circuit.stop)?;
            self.demand(machine, &space, table.size(), table.pinned.is_none())?;
        }
        self.begin("the result has enough quotients");
        for Wanted { machine, space, target, .. } in results {
            self.demand(machine, &space, target, false)?;
        }
        if self.version >= Version::V2 {
            self.begin("what follows by counting");
            self.count_pigeons(&tables)?;
        }
        self.begin("cuts");
        self.tables = tables;
        Ok(())
    }

    fn count_pigeons(&mut self, tables: &[Table]) -> Result<(), Limit> {
        let Demand { system, target, clauses } = &mut self.demands[tables.len()];
        if let (Clauses::Cuts(cuts), true) = (clauses, pigeonholes::apply(system, *target)) {
            for table in tables {
                pigeonholes::onto_is_one_to_one(&mut self.circuit, table)?;
                pigeonholes::nearly_onto_is_a_chain(&mut self.circuit, table)?;
            }
            pigeonholes::each_set_is_entered(&mut self.circuit, system)?;
            for cut in pigeonholes::first_cuts(system) {
                cuts.add(&mut self.circuit, system, &cut)?;
            }
        }
        Ok(())
    }

    /// If too few states are left without those that a fact speaks of, one of those is reached.
    fn assert_forced(&mut self, Wanted { machine, space, target, .. }: &Wanted) {
        for fact in machine.facts.iter().filter(|fact| fact.then != Lit::FALSE) {
            if space.size() - space.matching(fact.shape) < *target as u128 {
                self.circuit.clause([fact.then]);
            }
        }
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
            for (q, x) in table.states().flat_map(|q| table.letters().map(move |x| (q, x))) {
                let counts =
                    self.circuit.and(table.uses.get(x).copied().into_iter().chain([!table.next[q][x][q]]));
                moves.add(&mut self.circuit, counts);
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

    pub fn version(&self) -> Version {
        self.version
    }

    /// Whether every model that breaks no cut is a witness. If not, every witness is still a model.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The clauses that speak of the operands alone.
    pub fn operand_formula(&self) -> Cnf {
        let mut cnf = Cnf::empty(self.cnf().variables());
        self.cnf().clauses().take(self.operand_clauses).for_each(|clause| cnf.push(clause));
        cnf
    }

    /// The literals that together say that the operands are these.
    pub fn spelling(&self, operands: &[Dfa]) -> Vec<Lit> {
        self.tables.iter().zip(operands).flat_map(|(table, dfa)| table.spelling(dfa)).collect()
    }

    /// Whether counting alone refuted the question, so that the formula is a bare contradiction.
    pub fn counted_out(&self) -> bool {
        self.counted_out
    }

    /// The cuts added so far, from which [`Encoding::replay`] makes the same clauses again.
    pub fn cuts(&self) -> &[CutRecord] {
        &self.cuts
    }

    pub fn operand_literals(&self) -> impl Iterator<Item = OperandLiterals> {
        self.tables.iter().map(|table| OperandLiterals {
            next: table
                .next
                .iter()
                .map(|by_letter| by_letter.iter().map(|row| row.raw.clone()).collect())
                .collect(),
            finals: table.finals.raw.clone(),
            uses: table.uses.raw.clone(),
        })
    }

    /// Each transition's choice of targets, in the order in which symmetry breaking reads them.
    pub fn choices(&self) -> Vec<Vec<Lit>> {
        self.tables
            .iter()
            .flat_map(|table| {
                symmetry::rows(table).flat_map(|q| table.next[q].iter().map(|row| row.raw.clone()))
            })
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
