//! Equations between languages, and the automaton of their least solution.
//!
//! A term is wired between two states, adding no move into the first and none out of the second.
//! A variable is wired once for each state that it must lead on to. That ends, because an
//! equation may lead back to itself only from the very end of a term.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::Fault;
use super::term::Term;
use crate::Budget;
use crate::automata::{Dfa, Operation, Operator};
use crate::meter::Meter;
use crate::sketch::{Letters, Origin, Oversize, Sketch};
use crate::subsets;

/// How deep intersections, complements and the like may lie within each other.
const MAX_OPERATIONS: usize = 16;

pub struct Equation {
    pub line: usize,
    pub term: Term,
}

pub struct Equations {
    pub letters: Letters,
    equations: IndexMap<String, Equation>,
    /// The equations that each one uses.
    uses: Vec<Vec<usize>>,
}

impl Equations {
    /// Checks that every variable is defined and that the solution is regular.
    pub fn new(
        equations: IndexMap<String, Equation>,
        letters: Letters,
        meter: &Meter,
    ) -> Result<Equations, Fault> {
        let (mut uses, mut inner) = (Vec::new(), IndexMap::<usize, Vec<usize>>::new());
        for (user, equation) in equations.values().enumerate() {
            let mut found = Vec::new();
            variables(&equation.term, true, &mut found);
            let mut used = Vec::new();
            for (name, at_end) in found {
                let undefined = || Fault::new(format!("{name} has no equation")).on(equation.line);
                used.push(equations.get_index_of(name).ok_or_else(undefined)?);
                if !at_end {
                    inner.entry(used[used.len() - 1]).or_default().push(user);
                }
            }
            uses.push(used);
        }
        let system = Equations { letters, equations, uses };
        for (used, users) in inner {
            meter.poll()?;
            let reached = system.reached_from(used);
            if let Some(&user) = users.iter().find(|&&user| reached[user]) {
                let (name, rule) = (system.name(used), "so it may stand only at the end of a term, as in");
                let cause = format!("{name} leads back to this equation, {rule} a{name}");
                return Err(Fault::new(cause).on(system.equations[user].line));
            }
        }
        Ok(system)
    }

    pub fn count(&self) -> usize {
        self.equations.len()
    }

    pub fn name(&self, equation: usize) -> &str {
        self.equations.get_index(equation).map_or("", |(name, _)| name)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.equations.get_index_of(name)
    }

    pub fn line(&self, equation: usize) -> usize {
        self.equations[equation].line
    }

    pub fn uses_any(&self, equation: usize) -> bool {
        !self.uses[equation].is_empty()
    }

    pub fn reached_from(&self, root: usize) -> Vec<bool> {
        let (mut reached, mut stack) = (vec![false; self.uses.len()], vec![root]);
        while let Some(equation) = stack.pop() {
            if !std::mem::replace(&mut reached[equation], true) {
                stack.extend(&self.uses[equation]);
            }
        }
        reached
    }

    /// An automaton for one variable. Its letters are `alphabet`; any other letter is ε.
    pub fn sketch(
        &self,
        root: usize,
        alphabet: &IndexSet<String>,
        meter: &Meter,
        budget: &mut Budget,
    ) -> Result<Sketch, Fault> {
        let root = Term::Variable(self.name(root).to_owned());
        let mut sketch = Wiring::sketch(self, alphabet, meter, budget, 0, &root)?;
        for name in alphabet {
            sketch.letter(name)?;
        }
        Ok(sketch)
    }
}

/// Lists the variables of a term, each with whether nothing can follow it.
fn variables<'a>(term: &'a Term, at_end: bool, found: &mut Vec<(&'a str, bool)>) {
    match term {
        Term::Letter(_) | Term::AnyLetter => {}
        Term::Variable(name) => found.push((name, at_end)),
        Term::Union(terms) => terms.iter().for_each(|term| variables(term, at_end, found)),
        Term::Product(factors) => {
            for (index, factor) in factors.iter().enumerate() {
                variables(factor, at_end && index + 1 == factors.len(), found);
            }
        }
        Term::Plus(term) | Term::Power(term, _) | Term::Unary(_, term) => variables(term, false, found),
        Term::Binary(first, rest) => {
            let operands = rest.iter().map(|(_, operand)| operand);
            operands.chain([&**first]).for_each(|term| variables(term, false, found));
        }
    }
}

struct Wiring<'a> {
    system: &'a Equations,
    alphabet: &'a IndexSet<String>,
    budget: &'a mut Budget,
    depth: usize,
    sketch: Sketch,
    /// The state from which a variable leads to a state.
    entries: FxHashMap<(usize, usize), usize>,
    unwired: Vec<(usize, usize)>,
}

/// The one final state.
const END: usize = 0;

impl Wiring<'_> {
    fn sketch(
        system: &Equations,
        alphabet: &IndexSet<String>,
        meter: &Meter,
        budget: &mut Budget,
        depth: usize,
        term: &Term,
    ) -> Result<Sketch, Fault> {
        if depth > MAX_OPERATIONS {
            return Err(
                Oversize::Count(MAX_OPERATIONS, "levels of ∩, ∖, ⊕, ⧢, complement and reversal").into()
            );
        }
        let sketch = Sketch::new(Origin::Expression, meter);
        let (entries, unwired) = Default::default();
        let mut wiring = Wiring { system, alphabet, budget, depth, sketch, entries, unwired };
        wiring.sketch.add_state(None)?;
        wiring.sketch.finals.push(END);
        let start = wiring.start_of(term, END)?;
        wiring.sketch.initial.push(start);
        // First in, first out, so that the states of a chain are made in its order.
        let mut done = 0;
        while let Some(&(equation, to)) = wiring.unwired.get(done) {
            wiring.wire(&system.equations[equation].term, wiring.entries[&(equation, to)], to)?;
            done += 1;
        }
        Ok(wiring.sketch)
    }

    /// A state from which `term` leads to `to`.
    fn start_of(&mut self, term: &Term, to: usize) -> Result<usize, Fault> {
        let Term::Variable(name) = term else {
            let start = self.sketch.add_state(None)?;
            self.wire(term, start, to)?;
            return Ok(start);
        };
        let key = (self.system.find(name).expect("variables were checked"), to);
        if let Some(&entry) = self.entries.get(&key) {
            return Ok(entry);
        }
        // A state from which a variable leads to the end is that quotient, and takes its name.
        let is_quotient = to == END && self.system.equations.len() > 1;
        let entry = if is_quotient { self.sketch.state(name)? } else { self.sketch.add_state(None)? };
        self.sketch.charge(64)?;
        self.entries.insert(key, entry);
        self.unwired.push(key);
        Ok(entry)
    }

    fn wire(&mut self, term: &Term, from: usize, to: usize) -> Result<(), Fault> {
        match term {
            Term::Letter(name) => self.sketch.add_move(from, self.alphabet.get_index_of(name), to)?,
            Term::AnyLetter => {
                (0..self.alphabet.len()).try_for_each(|x| self.sketch.add_move(from, Some(x), to))?
            }
            Term::Variable(_) => {
                let entry = self.start_of(term, to)?;
                self.sketch.add_move(from, None, entry)?;
            }
            Term::Union(terms) => terms.iter().try_for_each(|term| self.wire(term, from, to))?,
            Term::Product(factors) => self.chain(factors.iter(), from, to)?,
            Term::Power(base, count) => self.chain(std::iter::repeat_n(&**base, *count), from, to)?,
            Term::Plus(body) => {
                let end = self.sketch.add_state(None)?;
                let start = self.start_of(body, end)?;
                for (source, target) in [(from, start), (end, start), (end, to)] {
                    self.sketch.add_move(source, None, target)?;
                }
            }
            Term::Unary(operator, argument) => {
                let operands = [self.minimal(argument)?];
                let dfa = self.budget.apply(&Operation::of(Operator::Unary(*operator)), &operands)?;
                self.embed(&dfa, from, to)?;
            }
            Term::Binary(first, rest) => {
                let mut dfa = self.minimal(first)?;
                for (operator, right) in rest {
                    let operands = [dfa, self.minimal(right)?];
                    dfa = self.budget.apply(&Operation::of(Operator::Binary(*operator)), &operands)?;
                }
                self.embed(&dfa, from, to)?;
            }
        }
        Ok(())
    }

    fn chain<'t>(
        &mut self,
        mut factors: impl DoubleEndedIterator<Item = &'t Term>,
        from: usize,
        to: usize,
    ) -> Result<(), Fault> {
        let Some(first) = factors.next() else { return Ok(self.sketch.add_move(from, None, to)?) };
        let rest = factors.try_rfold(to, |to, factor| self.start_of(factor, to))?;
        self.wire(first, from, rest)
    }

    fn minimal(&mut self, term: &Term) -> Result<Dfa, Fault> {
        let sketch = Wiring::sketch(
            self.system,
            self.alphabet,
            self.sketch.meter(),
            self.budget,
            self.depth + 1,
            term,
        )?;
        let letters: Vec<_> = (0..self.alphabet.len()).map(Some).collect();
        Ok(subsets::minimal(&sketch, &letters, letters.len(), self.budget)?.dfa)
    }

    fn embed(&mut self, dfa: &Dfa, from: usize, to: usize) -> Result<(), Oversize> {
        let first = self.sketch.states();
        (0..dfa.states()).try_for_each(|_| self.sketch.add_state(None).map(drop))?;
        self.sketch.add_move(from, None, first + dfa.initial())?;
        let mut live = dfa.transitions().filter(|&(_, _, r)| dfa.is_final(r) || !dfa.is_sink(r));
        live.try_for_each(|(q, x, r)| self.sketch.add_move(first + q, Some(x), first + r))?;
        dfa.finals().try_for_each(|q| self.sketch.add_move(first + q, None, to))
    }
}
