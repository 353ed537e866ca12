//! Chooses the instances that refute a step: model-based quantifier instantiation.
//!
//! Each round takes a propositional model, keeps the literals that justify the asserted formulas, and
//! completes them to a finite structure. It then adds the equality lemmas or the instances that this
//! structure violates, those over the oldest terms first. The checker trusts none of this.

use kappasat_check::upper::ground::{Binding, Ground, GroundTerm, Node, TermId};
use kappasat_check::upper::logic::{Predicate, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::{Classes, Structure};
use crate::sat::{Lit, Model};
use crate::solver::{Backend, load};
use crate::support::limits::{Limit, Stop};

/// How deeply Skolem constants may depend on each other.
const MAX_GENERATION: usize = 4;
const MAX_ROUNDS: usize = 5000;
const MAX_CLAUSES: usize = 1 << 20;
/// The most states in the structure of one round.
const MAX_STATES: usize = 96;

/// Adds instances until the clauses have no model, and says whether that came about.
pub fn instantiate(ground: &mut Ground, stop: &Stop) -> Result<bool, Limit> {
    let poll = |_| stop.check();
    let mut solver = Backend::Varisat.start(&poll);
    let mut added = Added::default();
    let mut loaded = 0;
    for _ in 0..MAX_ROUNDS {
        if ground.cnf().len() == loaded || loaded > MAX_CLAUSES {
            break;
        }
        stop.check()?;
        load(&mut *solver, ground.cnf(), loaded, &poll)?;
        loaded = ground.cnf().len();
        let Some(model) = solver.solve(&[])? else { return Ok(true) };
        Round::new(ground, &mut added, model).run();
    }
    Ok(false)
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum EqualityLemma {
    Transitivity([TermId; 3]),
    Successors([TermId; 2]),
    Congruence(Predicate, Vec<TermId>, Vec<TermId>),
}

/// What the earlier rounds have added.
#[derive(Default)]
struct Added {
    /// By the variable of the quantified formula.
    instances: FxHashMap<(usize, Vec<TermId>), Lit>,
    counterexamples: FxHashMap<usize, Lit>,
    lemmas: FxHashSet<EqualityLemma>,
    /// Of the Skolem constants. Any other constant has 0, and a successor that of its state.
    generations: FxHashMap<TermId, usize>,
}

struct Round<'r, 'a> {
    ground: &'r mut Ground<'a>,
    added: &'r mut Added,
    model: Model,
    /// For each variable of the model, whether its value is needed.
    is_relevant: Vec<bool>,
    /// The relevant equations and atoms, as they are true.
    facts: Vec<Lit>,
    universals: Vec<Lit>,
    /// The relevant universal formulas that are false and have no counterexample yet.
    unrefuted: Vec<Lit>,
    terms: indexmap::IndexSet<TermId>,
}

impl<'r, 'a> Round<'r, 'a> {
    fn new(ground: &'r mut Ground<'a>, added: &'r mut Added, model: Model) -> Self {
        let is_relevant = vec![false; ground.cnf().variables()];
        let (facts, universals, unrefuted) = Default::default();
        Round { ground, added, model, is_relevant, facts, universals, unrefuted, terms: Default::default() }
    }

    /// Adds no clause if the structure is a model, as far as the limits let it be examined.
    fn run(mut self) {
        for lit in self.ground.asserted().to_vec() {
            self.justify(lit);
        }
        loop {
            let classes = self.classes();
            let Some(mut structure) = self.structure(&classes) else { return };
            if structure.len() > MAX_STATES {
                return;
            }
            let mut missing = Vec::new();
            let mut is_stale = false;
            for quantified in self.universals.clone() {
                let Node::ForAll { bound, body, binding } = *self.ground.node(quantified) else { continue };
                for terms in structure.counterexamples(bound, body, binding) {
                    match self.added.instances.get(&(quantified.variable(), terms.clone())) {
                        Some(&instance) => is_stale |= self.justify(instance),
                        None => missing.push((self.level(binding, bound, &terms), quantified, terms)),
                    }
                }
            }
            if !is_stale {
                return self.add_oldest(missing);
            }
        }
    }

    /// Marks `lit`, which is true, and the literals that make it so. False if it was marked before.
    fn justify(&mut self, lit: Lit) -> bool {
        if std::mem::replace(&mut self.is_relevant[lit.variable()], true) {
            return false;
        }
        match self.ground.node(lit).clone() {
            Node::And(inputs) if lit.is_positive() => {
                inputs.into_iter().for_each(|input| _ = self.justify(input))
            }
            Node::And(inputs) => {
                let failing = inputs.into_iter().filter(|&input| !self.model.holds(input));
                if let Some(input) = failing.min_by_key(|input| !self.is_relevant[input.variable()]) {
                    self.justify(!input);
                }
            }
            Node::Equal(a, b) => self.add_fact(lit, &[a, b]),
            Node::Atom { arguments, unfolded, .. } => {
                self.add_fact(lit, &arguments);
                if let Some(body) = unfolded {
                    self.justify(body.equals(lit.is_positive()));
                }
            }
            Node::ForAll { binding, .. } => {
                binding.into_iter().flatten().for_each(|term| self.add_term(term));
                match self.added.counterexamples.get(&lit.variable()) {
                    _ if lit.is_positive() => self.universals.push(lit),
                    Some(&instance) => _ = self.justify(!instance),
                    None => self.unrefuted.push(lit),
                }
            }
        }
        true
    }

    fn add_fact(&mut self, lit: Lit, terms: &[TermId]) {
        self.facts.push(lit);
        terms.iter().for_each(|&term| self.add_term(term));
    }

    fn add_term(&mut self, term: TermId) {
        if self.terms.insert(term)
            && let (GroundTerm::Next(state), _) = self.ground.terms()[term]
        {
            self.add_term(state);
        }
    }

    /// The congruence closure of the true equations. A step speaks of one letter, so each constant
    /// gets a successor, and a successor gets none.
    fn classes(&mut self) -> Classes {
        for term in 0..self.ground.terms().len() {
            let is_in_use = match self.ground.terms()[term].0 {
                GroundTerm::Named(_) => true,
                GroundTerm::Skolem(_) => self.terms.contains(&term),
                GroundTerm::Next(_) => false,
            };
            if is_in_use {
                let successor = self.ground.successor(term);
                self.add_term(successor);
            }
        }
        let mut terms: Vec<TermId> = self.terms.iter().copied().collect();
        terms.sort_by_key(|&term| (self.generation(term), term));
        let mut equations = Vec::new();
        for &fact in self.facts.iter().filter(|fact| fact.is_positive()) {
            if let Node::Equal(a, b) = *self.ground.node(fact) {
                equations.push([a, b]);
            }
        }
        Classes::new(self.ground, terms, &equations)
    }

    /// The structure with the relevant atoms. If they contradict the equations, it adds the lemmas that
    /// show so, and gives `None`.
    fn structure(&mut self, classes: &Classes) -> Option<Structure<'a>> {
        let mut structure = Structure::new(self.ground, classes);
        let mut first_seen = FxHashMap::<(Predicate, Vec<TermId>), (bool, Vec<TermId>)>::default();
        let mut is_consistent = true;
        for fact in self.facts.clone() {
            match self.ground.node(fact).clone() {
                Node::Equal(a, b) if !fact.is_positive() && classes.root(a) == classes.root(b) => {
                    self.explain(classes, a, b);
                    is_consistent = false;
                }
                Node::Atom { predicate, arguments, .. } => {
                    let roots = arguments.iter().map(|&term| classes.root(term)).collect();
                    let (value, other) = first_seen
                        .entry((predicate, roots))
                        .or_insert((fact.is_positive(), arguments.clone()))
                        .clone();
                    structure.set(predicate, &arguments, value);
                    if value != fact.is_positive() {
                        arguments.iter().zip(&other).for_each(|(&a, &b)| self.explain(classes, a, b));
                        let [from, to] = if value { [other, arguments] } else { [arguments, other] };
                        self.add_lemma(EqualityLemma::Congruence(predicate, from, to));
                        is_consistent = false;
                    }
                }
                _ => {}
            }
        }
        is_consistent.then_some(structure)
    }

    /// Adds lemmas from which a = b follows by the true equations.
    fn explain(&mut self, classes: &Classes, a: TermId, b: TermId) {
        for edge in classes.path(a, b) {
            if let Some([u, v]) = edge.predecessors {
                self.explain(classes, u, v);
                self.add_lemma(EqualityLemma::Successors([u, v]));
            }
            if edge.from != a {
                self.add_lemma(EqualityLemma::Transitivity([a, edge.from, edge.to]));
            }
        }
    }

    fn add_lemma(&mut self, lemma: EqualityLemma) {
        if self.added.lemmas.insert(lemma.clone()) {
            match lemma {
                EqualityLemma::Transitivity([a, b, c]) => self.ground.add_transitivity(a, b, c),
                EqualityLemma::Successors([a, b]) => self.ground.add_equal_successors(a, b),
                EqualityLemma::Congruence(predicate, from, to) => {
                    self.ground.add_congruence(predicate, &from, &to)
                }
            }
        }
    }

    fn generation(&self, term: TermId) -> usize {
        match self.ground.terms()[term].0 {
            GroundTerm::Next(state) => self.generation(state),
            _ => self.added.generations.get(&term).copied().unwrap_or(0),
        }
    }

    /// The latest generation in an instance.
    fn level(&self, mut binding: Binding, bound: &[Variable], terms: &[TermId]) -> usize {
        for (variable, &term) in bound.iter().zip(terms) {
            binding[variable.index] = Some(term);
        }
        binding.into_iter().flatten().map(|term| self.generation(term)).max().unwrap_or(0)
    }

    /// Adds those of the `missing` instances, and of the missing counterexamples, that have the lowest level.
    fn add_oldest(self, missing: Vec<(usize, Lit, Vec<TermId>)>) {
        let mut unrefuted = Vec::new();
        for &quantified in &self.unrefuted {
            if let Node::ForAll { binding, .. } = *self.ground.node(quantified) {
                let is_closed = binding.iter().all(Option::is_none);
                unrefuted.push((if is_closed { 0 } else { self.level(binding, &[], &[]) + 1 }, quantified));
            }
        }
        let levels = missing.iter().map(|instance| instance.0).chain(unrefuted.iter().map(|pair| pair.0));
        let Some(lowest) = levels.min().filter(|&level| level <= MAX_GENERATION) else { return };
        for (_, quantified) in unrefuted.into_iter().filter(|pair| pair.0 == lowest) {
            let first_new = self.ground.terms().len();
            self.added.counterexamples.insert(quantified.variable(), self.ground.skolemize(quantified));
            for term in first_new..self.ground.terms().len() {
                if let (GroundTerm::Skolem(_), _) = self.ground.terms()[term] {
                    self.added.generations.insert(term, lowest);
                }
            }
        }
        for (_, quantified, terms) in missing.into_iter().filter(|instance| instance.0 == lowest) {
            let instance = self.ground.instantiate(quantified, &terms);
            self.added.instances.insert((quantified.variable(), terms), instance);
        }
    }
}
