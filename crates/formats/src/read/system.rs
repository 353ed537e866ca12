//! Equations between languages, and the automaton of their least solution.
//!
//! Thompson's construction builds a term between two states, and adds no move into the first and none
//! out of the second. A variable is built once for each state that follows it. There are finitely
//! many such pairs, because an equation may lead back to itself only from the very end of a term.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::ReadError;
use super::term::Term;
use crate::automata::{Dfa, Operator};
use crate::meter::Meter;
use crate::nfa::{EpsilonNfa, Letters, Origin, Oversize};
use crate::subsets::{self, Determiniser};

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
    ) -> Result<Equations, ReadError> {
        let (mut uses, mut inner) = (Vec::new(), IndexMap::<usize, Vec<usize>>::new());
        for (user, equation) in equations.values().enumerate() {
            let mut found = Vec::new();
            variables(&equation.term, true, &mut found);
            let mut used = Vec::new();
            for (name, at_end) in found {
                let undefined = || ReadError::new(format!("{name} has no equation")).on(equation.line);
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
                return Err(ReadError::new(cause).on(system.equations[user].line));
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
    pub fn nfa(
        &self,
        root: usize,
        alphabet: &IndexSet<String>,
        meter: &Meter,
        determiniser: &mut Determiniser,
    ) -> Result<EpsilonNfa, ReadError> {
        let root = Term::Variable(self.name(root).to_owned());
        let mut nfa = ThompsonBuilder::nfa(self, alphabet, meter, determiniser, 0, &root)?;
        for name in alphabet {
            nfa.letter(name)?;
        }
        Ok(nfa)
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

/// Thompson's construction, extended to variables and to operators that need a DFA.
struct ThompsonBuilder<'a, 'limits> {
    system: &'a Equations,
    alphabet: &'a IndexSet<String>,
    determiniser: &'a mut Determiniser<'limits>,
    depth: usize,
    nfa: EpsilonNfa,
    /// For an equation and the state that follows it, the state at which it starts.
    entries: FxHashMap<(usize, usize), usize>,
    /// The pairs of an equation and its following state, in the order in which they are built.
    pending: Vec<(usize, usize)>,
}

/// The one final state.
const END: usize = 0;

impl ThompsonBuilder<'_, '_> {
    fn nfa(
        system: &Equations,
        alphabet: &IndexSet<String>,
        meter: &Meter,
        determiniser: &mut Determiniser,
        depth: usize,
        term: &Term,
    ) -> Result<EpsilonNfa, ReadError> {
        if depth > MAX_OPERATIONS {
            return Err(
                Oversize::Count(MAX_OPERATIONS, "levels of ∩, ∖, ⊕, ⧢, complement and reversal").into()
            );
        }
        let nfa = EpsilonNfa::new(Origin::Expression, meter);
        let (entries, pending) = Default::default();
        let mut builder = ThompsonBuilder { system, alphabet, determiniser, depth, nfa, entries, pending };
        builder.nfa.add_state(None)?;
        builder.nfa.finals.push(END);
        let start = builder.start_of(term, END)?;
        builder.nfa.initial.push(start);
        // First in, first out, so that the states of a chain are made in its order.
        let mut done = 0;
        while let Some(&(equation, to)) = builder.pending.get(done) {
            builder.build(&system.equations[equation].term, builder.entries[&(equation, to)], to)?;
            done += 1;
        }
        Ok(builder.nfa)
    }

    /// A state from which `term` leads to `to`.
    fn start_of(&mut self, term: &Term, to: usize) -> Result<usize, ReadError> {
        let Term::Variable(name) = term else {
            let start = self.nfa.add_state(None)?;
            self.build(term, start, to)?;
            return Ok(start);
        };
        let key = (self.system.find(name).expect("variables were checked"), to);
        if let Some(&entry) = self.entries.get(&key) {
            return Ok(entry);
        }
        // A state from which a variable leads to the end is that quotient, and takes its name.
        let is_quotient = to == END && self.system.equations.len() > 1;
        let entry = if is_quotient { self.nfa.state(name)? } else { self.nfa.add_state(None)? };
        self.nfa.charge(64)?;
        self.entries.insert(key, entry);
        self.pending.push(key);
        Ok(entry)
    }

    /// Adds paths from `from` to `to` for exactly the words of the term.
    fn build(&mut self, term: &Term, from: usize, to: usize) -> Result<(), ReadError> {
        match term {
            Term::Letter(name) => self.nfa.add_move(from, self.alphabet.get_index_of(name), to)?,
            Term::AnyLetter => {
                (0..self.alphabet.len()).try_for_each(|x| self.nfa.add_move(from, Some(x), to))?
            }
            Term::Variable(_) => {
                let entry = self.start_of(term, to)?;
                self.nfa.add_move(from, None, entry)?;
            }
            Term::Union(terms) => terms.iter().try_for_each(|term| self.build(term, from, to))?,
            Term::Product(factors) => self.chain(factors.iter(), from, to)?,
            Term::Power(base, count) => self.chain(std::iter::repeat_n(&**base, *count), from, to)?,
            Term::Plus(body) => {
                let end = self.nfa.add_state(None)?;
                let start = self.start_of(body, end)?;
                for (source, target) in [(from, start), (end, start), (end, to)] {
                    self.nfa.add_move(source, None, target)?;
                }
            }
            Term::Unary(operator, argument) => {
                let operands = [self.minimal(argument)?];
                let dfa = self.determiniser.apply(Operator::Unary(*operator), &operands)?;
                self.embed(&dfa, from, to)?;
            }
            Term::Binary(first, rest) => {
                let mut dfa = self.minimal(first)?;
                for (operator, right) in rest {
                    let operands = [dfa, self.minimal(right)?];
                    dfa = self.determiniser.apply(Operator::Binary(*operator), &operands)?;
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
    ) -> Result<(), ReadError> {
        let Some(first) = factors.next() else { return Ok(self.nfa.add_move(from, None, to)?) };
        let rest = factors.try_rfold(to, |to, factor| self.start_of(factor, to))?;
        self.build(first, from, rest)
    }

    fn minimal(&mut self, term: &Term) -> Result<Dfa, ReadError> {
        let nfa = ThompsonBuilder::nfa(
            self.system,
            self.alphabet,
            self.nfa.meter(),
            self.determiniser,
            self.depth + 1,
            term,
        )?;
        let letters: Vec<_> = (0..self.alphabet.len()).map(Some).collect();
        Ok(subsets::minimal(&nfa, &letters, letters.len(), self.determiniser)?.dfa)
    }

    /// Adds a copy of the DFA between two states.
    fn embed(&mut self, dfa: &Dfa, from: usize, to: usize) -> Result<(), Oversize> {
        let first = self.nfa.states();
        (0..dfa.states()).try_for_each(|_| self.nfa.add_state(None).map(drop))?;
        self.nfa.add_move(from, None, first + dfa.initial())?;
        let mut live = dfa.transitions().filter(|&(_, _, r)| dfa.is_final(r) || !dfa.is_sink(r));
        live.try_for_each(|(q, x, r)| self.nfa.add_move(first + q, Some(x), first + r))?;
        dfa.finals().try_for_each(|q| self.nfa.add_move(first + q, None, to))
    }
}
