//! The finite structure that some ground literals describe: congruence closure, and evaluation in it.

use kappasat_check::upper::ground::{Binding, Ground, GroundTerm, TermId};
use kappasat_check::upper::logic::{Formula, Predicate, Signature, Term, VARIABLES, Variable};
use rustc_hash::FxHashMap;

/// One reason for which two terms are equal.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: TermId,
    pub to: TermId,
    /// The two are the successors of these equal terms. Otherwise their equation is true.
    pub predecessors: Option<[TermId; 2]>,
}

/// The classes of equal terms.
pub struct Classes {
    /// The first term of a class stands for it.
    terms: Vec<TermId>,
    parents: Vec<TermId>,
    /// A spanning forest, with each edge in both directions.
    edges: Vec<Edge>,
}

impl Classes {
    /// With each successor, `terms` must have the state before it.
    pub fn new(ground: &Ground, terms: Vec<TermId>, equations: &[[TermId; 2]]) -> Classes {
        let mut classes = Classes { terms, parents: (0..ground.terms().len()).collect(), edges: Vec::new() };
        for &[from, to] in equations {
            classes.join(Edge { from, to, predecessors: None });
        }
        loop {
            let before = classes.edges.len();
            let mut successors = FxHashMap::default();
            for to in classes.terms.clone() {
                if let (GroundTerm::Next(state), _) = ground.terms()[to] {
                    let (from, other) = *successors.entry(classes.root(state)).or_insert((to, state));
                    classes.join(Edge { from, to, predecessors: Some([other, state]) });
                }
            }
            if classes.edges.len() == before {
                return classes;
            }
        }
    }

    pub fn root(&self, mut term: TermId) -> TermId {
        while self.parents[term] != term {
            term = self.parents[term];
        }
        term
    }

    fn join(&mut self, edge: Edge) {
        let roots = [self.root(edge.from), self.root(edge.to)];
        if roots[0] != roots[1] {
            self.parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
            self.edges.extend([edge, Edge { from: edge.to, to: edge.from, ..edge }]);
        }
    }

    /// The edges that lead from one term to an equal one.
    pub fn path(&self, from: TermId, to: TermId) -> Vec<Edge> {
        let mut paths = vec![(from, Vec::<Edge>::new())];
        while let Some((end, path)) = paths.pop() {
            if end == to {
                return path;
            }
            let previous = path.last().map(|edge| edge.from);
            for &edge in self.edges.iter().filter(|edge| edge.from == end && Some(edge.to) != previous) {
                paths.push((edge.to, [&path[..], &[edge]].concat()));
            }
        }
        unreachable!("the terms are in one class")
    }
}

/// The number of a class.
type State = usize;
type Assignment = [State; VARIABLES];

/// A state for each class. An unknown predicate is false wherever it has not been set.
pub struct Structure<'a> {
    signature: &'a Signature,
    state_of: FxHashMap<TermId, State>,
    representatives: Vec<TermId>,
    /// The states of each operand.
    domains: [Vec<State>; 2],
    named: FxHashMap<(usize, usize), State>,
    /// Not every state has its successor in the structure.
    successors: Vec<Option<State>>,
    /// For each predicate, the values that have been set or computed.
    tables: Vec<Vec<Option<bool>>>,
}

impl<'a> Structure<'a> {
    pub fn new(ground: &Ground<'a>, classes: &Classes) -> Structure<'a> {
        let mut by_root = FxHashMap::default();
        let mut state_of = FxHashMap::default();
        let mut representatives = Vec::new();
        let mut domains: [Vec<State>; 2] = Default::default();
        for &term in &classes.terms {
            let state = *by_root.entry(classes.root(term)).or_insert(representatives.len());
            if state == representatives.len() {
                representatives.push(term);
                domains[ground.terms()[term].1].push(state);
            }
            state_of.insert(term, state);
        }
        let mut named = FxHashMap::default();
        let mut successors = vec![None; representatives.len()];
        for &term in &classes.terms {
            match ground.terms()[term] {
                (GroundTerm::Named(index), operand) => _ = named.insert((operand, index), state_of[&term]),
                (GroundTerm::Next(state), _) => successors[state_of[&state]] = Some(state_of[&term]),
                (GroundTerm::Skolem(_), _) => {}
            }
        }
        let signature = ground.signature();
        let tables = signature
            .symbols()
            .map(|symbol| vec![None; representatives.len().pow(symbol.arity as u32)])
            .collect();
        Structure { signature, state_of, representatives, domains, named, successors, tables }
    }

    pub fn len(&self) -> usize {
        self.representatives.len()
    }

    pub fn set(&mut self, predicate: Predicate, arguments: &[TermId], value: bool) {
        let index = arguments.iter().fold(0, |index, term| index * self.len() + self.state_of[term]);
        self.tables[predicate.0][index] = Some(value);
    }

    /// The terms for the `bound` variables at which `body` is false.
    pub fn counterexamples(
        &mut self,
        bound: &[Variable],
        body: &Formula,
        binding: Binding,
    ) -> Vec<Vec<TermId>> {
        let mut found = Vec::new();
        let assignment = binding.map(|term| term.map_or(0, |term| self.state_of[&term]));
        self.holds_everywhere(bound, body, assignment, &mut |failing| {
            found.push(failing);
            true
        });
        let terms =
            |failing: Assignment| bound.iter().map(|v| self.representatives[failing[v.index]]).collect();
        found.into_iter().map(terms).collect()
    }

    /// False if `body` is false somewhere, and `excuses` does not let that pass.
    fn holds_everywhere(
        &mut self,
        bound: &[Variable],
        body: &Formula,
        mut assignment: Assignment,
        excuses: &mut dyn FnMut(Assignment) -> bool,
    ) -> bool {
        let Some((variable, rest)) = bound.split_first() else {
            return self.value(body, assignment) != Some(false) || excuses(assignment);
        };
        (0..self.domains[variable.operand].len()).all(|index| {
            assignment[variable.index] = self.domains[variable.operand][index];
            self.holds_everywhere(rest, body, assignment, excuses)
        })
    }

    /// `None` if the value depends on a successor that is not in the structure.
    fn value(&mut self, formula: &Formula, assignment: Assignment) -> Option<bool> {
        match formula {
            Formula::Equal(a, b) => Some(self.state(a, assignment)? == self.state(b, assignment)?),
            Formula::Holds(predicate, arguments) => {
                let mut states = [0; VARIABLES];
                let mut index = 0;
                for (place, argument) in arguments.iter().enumerate() {
                    states[place] = self.state(argument, assignment)?;
                    index = index * self.len() + states[place];
                }
                if self.tables[predicate.0][index].is_none() {
                    self.tables[predicate.0][index] = match &self.signature.symbol(*predicate).definition {
                        Some(body) => self.value(body, states),
                        None => Some(false),
                    };
                }
                self.tables[predicate.0][index]
            }
            Formula::Not(inner) => self.value(inner, assignment).map(|value| !value),
            Formula::And(parts) => {
                let mut value = Some(true);
                for part in parts {
                    match self.value(part, assignment) {
                        Some(false) => return Some(false),
                        Some(true) => {}
                        None => value = None,
                    }
                }
                value
            }
            Formula::ForAll(bound, body) => {
                Some(self.holds_everywhere(bound, body, assignment, &mut |_| false))
            }
        }
    }

    fn state(&self, term: &Term, assignment: Assignment) -> Option<State> {
        match term {
            Term::Variable(variable) => Some(assignment[variable.index]),
            Term::Named { operand, index } => self.named.get(&(*operand, *index)).copied(),
            Term::Next(state) => self.successors[self.state(state, assignment)?],
        }
    }
}
