//! Puts the parts together: operands in their classes, each minimal, and a result that is large.

use std::ops::Range;

use super::circuit::{Circuit, UnaryCounter};
use super::cuts::{Cut, Cuts};
use super::lazy::Lazy;
use super::operand::SymbolicDfa;
use super::plan::{Plan, Target, rank_bits};
use super::record::CutRecord;
use super::subsets::SubsetAutomaton;
use super::{EncodeError, Facts, Style, Version, pigeonholes, symmetry};
use crate::automata::Dfa;
use crate::problem::Problem;
use crate::sat::{Cnf, Lit, Model};
use crate::support::limits::{Limit, Stop};

/// "This automaton has at least `target` quotients."
pub struct QuotientConstraint {
    pub automaton: SubsetAutomaton,
    pub target: usize,
    clauses: Clauses,
}

enum Clauses {
    Lazy(Lazy),
    Cuts(Cuts),
}

/// What a model says of state `c`, for the search for cuts.
impl QuotientConstraint {
    pub fn claims_reached(&self, model: &Model, c: usize) -> bool {
        match &self.clauses {
            Clauses::Lazy(lazy) => lazy.is_reached(model, c),
            Clauses::Cuts(cuts) => cuts.is_kept(model, c),
        }
    }

    /// Whether it is one of the `target` different quotients.
    pub fn claims_counted(&self, model: &Model, c: usize) -> bool {
        match &self.clauses {
            Clauses::Lazy(lazy) => lazy.is_counted(model, c),
            Clauses::Cuts(cuts) => cuts.is_kept(model, c),
        }
    }

    /// Whether the clauses let it be the predecessor by which another state is reached.
    pub fn may_support(&self, model: &Model, c: usize) -> bool {
        match &self.clauses {
            Clauses::Lazy(lazy) => lazy.is_reached(model, c),
            Clauses::Cuts(_) => true,
        }
    }
}

pub struct Encoding {
    circuit: Circuit,
    style: Style,
    version: Version,
    facts: Facts,
    /// Empty if counting leaves no witness; the formula is then a bare contradiction.
    tables: Vec<SymbolicDfa>,
    /// The operands' minimality, then the results.
    constraints: Vec<QuotientConstraint>,
    cuts: Vec<CutRecord>,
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
    /// The formula before any cut.
    pub fn new(plan: Plan) -> Result<Encoding, EncodeError> {
        let Plan { question, facts, options, circuit, tables, operands, results, is_exact, style, .. } = plan;
        let mut encoding = Encoding {
            circuit,
            style,
            version: options.version,
            facts,
            tables: Vec::new(),
            constraints: Vec::new(),
            cuts: Vec::new(),
            is_exact,
            operand_clauses: 0,
            sections: vec![(0, "the constant true, and the gates of the result's NFA".to_owned())],
        };
        if tables.is_empty() {
            encoding.begin("counting leaves no witness");
            encoding.circuit.clause([]);
            return Ok(encoding);
        }
        encoding.begin("what the target forces");
        for result in &results {
            encoding.assert_forced(result);
        }
        encoding.constrain_operands(&question.problem, &tables)?;
        for (index, operand) in operands.into_iter().enumerate() {
            encoding.begin(format!("{} is minimal", question.problem.operation().operand_name(index)));
            // Symmetry breaking makes every state reachable, unless one is pinned.
            encoding.require(operand, tables[index].pinned.is_none())?;
        }
        encoding.begin("the result has enough quotients");
        for result in results {
            encoding.require(result, false)?;
        }
        if options.version.features().pigeonhole_clauses {
            encoding.begin("what follows by counting");
            encoding.add_pigeonhole_clauses(&tables)?;
        }
        encoding.begin("cuts");
        encoding.tables = tables;
        Ok(encoding)
    }

    /// Makes each table a DFA of its class, and breaks the symmetries of states and letters.
    fn constrain_operands(&mut self, problem: &Problem, tables: &[SymbolicDfa]) -> Result<(), EncodeError> {
        for (index, (table, operand)) in tables.iter().zip(problem.operands()).enumerate() {
            let name = problem.operation().operand_name(index);
            self.begin(format!("{name} is a complete DFA in its class"));
            table.constrain(&mut self.circuit, &self.facts.profiles[index], &operand.conditions)?;
            self.begin(format!("the states of {name} are numbered as they first occur"));
            symmetry::number_states(&mut self.circuit, table);
        }
        self.begin("each letter is in the alphabet of some operand");
        for x in tables[0].uses.indices() {
            self.circuit.clause(tables.iter().map(|table| table.uses[x]));
        }
        self.begin("the letters are sorted");
        symmetry::sort_letters(&mut self.circuit, tables);
        self.operand_clauses = self.circuit.cnf.len();
        Ok(())
    }

    fn add_pigeonhole_clauses(&mut self, tables: &[SymbolicDfa]) -> Result<(), Limit> {
        let QuotientConstraint { automaton, target, clauses } = &mut self.constraints[tables.len()];
        let Clauses::Cuts(cuts) = clauses else { return Ok(()) };
        if !pigeonholes::applies(automaton, *target) {
            return Ok(());
        }
        for table in tables {
            pigeonholes::onto_is_one_to_one(&mut self.circuit, table)?;
            pigeonholes::nearly_onto_is_a_chain(&mut self.circuit, table)?;
        }
        pigeonholes::each_set_is_entered(&mut self.circuit, automaton)?;
        for cut in pigeonholes::first_cuts(automaton) {
            cuts.add(&mut self.circuit, automaton, &cut)?;
        }
        Ok(())
    }

    /// If too few states are left without those that a fact speaks of, one of those is reached.
    fn assert_forced(&mut self, Target { nfa, space, target }: &Target) {
        for fact in nfa.facts.iter().filter(|fact| fact.then != Lit::FALSE) {
            if space.size() - space.matching(fact.pattern) < *target as u128 {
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

    /// Adds "the NFA has at least its target of quotients". `accessible` says that other clauses make
    /// every state reached.
    fn require(&mut self, Target { nfa, space, target }: Target, accessible: bool) -> Result<(), Limit> {
        let bits = rank_bits(self.style, space.size());
        let mut automaton = SubsetAutomaton::new(nfa, &space, self.circuit.stop())?;
        if automaton.len() < target {
            self.circuit.clause([]);
        }
        let target = target.min(automaton.len());
        let clauses = match self.style {
            Style::Cuts => Clauses::Cuts(Cuts::new(&automaton, target)),
            _ => Clauses::Lazy(Lazy::new(&mut self.circuit, &mut automaton, target, accessible, bits)?),
        };
        self.constraints.push(QuotientConstraint { automaton, target, clauses });
        Ok(())
    }

    /// Allows at most `most` transitions that are not loops. Renumbering keeps that count.
    pub fn limit_moves(&mut self, most: usize) {
        let mut moves = UnaryCounter::new(most + 1);
        for table in &self.tables {
            for (q, x) in table.states().flat_map(|q| table.letters().map(move |x| (q, x))) {
                let counts =
                    self.circuit.and(table.uses.get(x).copied().into_iter().chain([!table.next[q][x][q]]));
                moves.add(&mut self.circuit, counts);
            }
        }
        self.circuit.clause([!moves.at_least(most + 1)]);
    }

    /// A literal that holds only if `letter` acts as the letter before it does. Assuming it for all
    /// letters from some number on leaves just the witnesses with that many: the least way to number one
    /// still passes the symmetry breaking when its last letter is repeated. No certificate has these clauses.
    pub fn repeats_previous(&mut self, letter: usize) -> Lit {
        let repeats = self.circuit.variable();
        for table in &self.tables {
            for (q, r) in table.pairs() {
                self.circuit.implies([repeats, table.next[q][letter - 1][r]], [table.next[q][letter][r]]);
            }
        }
        repeats
    }

    pub fn cnf(&self) -> &Cnf {
        &self.circuit.cnf
    }

    /// The formula with a unit clause for each literal of `cube`.
    pub fn assuming(&self, cube: &[Lit]) -> Cnf {
        let mut cnf = self.cnf().clone();
        for &lit in cube {
            cnf.push(&[lit]);
        }
        cnf
    }

    /// Whether the formula, as it is now, has the variables of `literals`.
    pub fn has_variables(&self, literals: &[Lit]) -> bool {
        literals.iter().all(|lit| lit.variable() < self.circuit.cnf.variables())
    }

    pub fn style(&self) -> Style {
        self.style
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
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
    pub fn literals_for(&self, operands: &[Dfa]) -> Vec<Lit> {
        self.tables.iter().zip(operands).flat_map(|(table, dfa)| table.literals_for(dfa)).collect()
    }

    /// Whether counting alone refuted the question, so that the formula is a bare contradiction.
    pub fn is_refuted_by_counting(&self) -> bool {
        self.tables.is_empty()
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

    pub fn constraints(&self) -> &[QuotientConstraint] {
        &self.constraints
    }

    pub fn stop(&self) -> &Stop {
        self.circuit.stop()
    }

    /// Adds a recorded cut. False if it does not speak of this formula's states.
    pub fn replay(&mut self, record: &CutRecord) -> Result<bool, Limit> {
        match self.constraints.get(record.automaton).and_then(|constraint| record.cut(&constraint.automaton))
        {
            Some(cut) => self.add_cut(record.automaton, &cut).map(|()| true),
            None => Ok(false),
        }
    }

    /// Adds a cut for constraint `index`. It must name no state twice.
    pub fn add_cut(&mut self, index: usize, cut: &Cut) -> Result<(), Limit> {
        let QuotientConstraint { automaton, clauses, .. } = &mut self.constraints[index];
        match clauses {
            Clauses::Lazy(lazy) => lazy.add(&mut self.circuit, automaton, cut)?,
            Clauses::Cuts(cuts) => cuts.add(&mut self.circuit, automaton, cut)?,
        }
        self.cuts.push(CutRecord::new(index, automaton, cut));
        self.circuit.check()
    }

    /// The number of states that each refinement looks at.
    pub fn size(&self) -> usize {
        self.constraints.iter().map(|constraint| constraint.automaton.len()).sum()
    }
}
