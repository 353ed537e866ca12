//! Refutes first-order formulas by finitely many of their instances.
//!
//! Each ground atom and each quantified formula is a propositional variable. The methods of [`Ground`]
//! add only clauses that every model of the formulas can be extended to satisfy. So whoever calls them,
//! and in whatever order, a refutation of the clauses shows that the formulas have no model.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::logic::{Formula, Predicate, Signature, Term, VARIABLES, Variable};
use crate::sat::lrat::{Refuter, is_refuted};
use crate::sat::{Cnf, Lit};
use crate::support::limits::{Limit, Stop};

/// The number of a [`GroundTerm`].
pub type TermId = usize;
/// The terms that the variables in scope stand for.
pub type Binding = [Option<TermId>; VARIABLES];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GroundTerm {
    Named(usize),
    Next(TermId),
    /// A Skolem constant, with a number that no other has.
    Skolem(usize),
}

/// What a propositional variable stands for.
#[derive(Clone, Debug)]
pub enum Node<'a> {
    And(Vec<Lit>),
    Equal(TermId, TermId),
    /// `unfolded` is the literal of the predicate's definition, if it has one.
    Atom {
        predicate: Predicate,
        arguments: Vec<TermId>,
        unfolded: Option<Lit>,
    },
    ForAll {
        bound: &'a [Variable],
        body: &'a Formula,
        binding: Binding,
    },
}

/// The two solvers that a check needs. Neither is trusted.
#[derive(Clone, Copy)]
pub struct Solvers {
    /// Adds instances, and says whether it expects the clauses to have no model now.
    pub instantiate: fn(&mut Ground, &Stop) -> Result<bool, Limit>,
    pub refute: Refuter,
}

pub struct Ground<'a> {
    signature: &'a Signature,
    cnf: Cnf,
    /// By the number of the variable. The first is the constant true, an empty conjunction.
    nodes: Vec<Node<'a>>,
    /// Each with its operand.
    terms: IndexSet<(GroundTerm, usize), FxBuildHasher>,
    /// With no predicate, the atom is an equation.
    atoms: FxHashMap<(Option<Predicate>, Vec<TermId>), Lit>,
    asserted: Vec<Lit>,
}

/// True only if `goal` holds in every model of `assumptions`. No formula may have a free variable.
pub fn follows(
    signature: &Signature,
    assumptions: &[&Formula],
    goal: &Formula,
    solvers: Solvers,
    stop: &Stop,
) -> Result<bool, Limit> {
    let mut ground = Ground {
        signature,
        cnf: Cnf::default(),
        nodes: vec![Node::And(Vec::new())],
        terms: IndexSet::default(),
        atoms: FxHashMap::default(),
        asserted: Vec::new(),
    };
    // Every operand has its initial state, though no ground atom may mention it.
    for symbol in signature.symbols() {
        ground.intern(GroundTerm::Named(0), symbol.operand);
    }
    ground.assert(goal, false);
    for assumption in assumptions {
        ground.assert(assumption, true);
    }
    Ok((solvers.instantiate)(&mut ground, stop)? && is_refuted(&ground.cnf, solvers.refute, stop)?)
}

fn positive(lit: Lit) -> Lit {
    if lit.is_positive() { lit } else { !lit }
}

impl<'a> Ground<'a> {
    pub fn signature(&self) -> &'a Signature {
        self.signature
    }

    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// The literals of the negated goal and of the assumptions.
    pub fn asserted(&self) -> &[Lit] {
        &self.asserted
    }

    pub fn node(&self, lit: Lit) -> &Node<'a> {
        &self.nodes[lit.variable()]
    }

    /// Each term with its operand, in the order of their numbers.
    pub fn terms(&self) -> &IndexSet<(GroundTerm, usize), FxBuildHasher> {
        &self.terms
    }

    /// Adds "if the universal formula `quantified` holds, so does its body at these terms", and gives
    /// the literal of that instance. Panics unless each term is a state of the right operand.
    pub fn instantiate(&mut self, quantified: Lit, terms: &[TermId]) -> Lit {
        let instance = self.body_at(quantified, terms);
        self.cnf.push(&[!positive(quantified), instance]);
        instance
    }

    /// Adds "if the universal formula `quantified` fails, its body fails at new constants". Gives the
    /// literal of the body there.
    pub fn skolemize(&mut self, quantified: Lit) -> Lit {
        let Node::ForAll { bound, .. } = *self.node(quantified) else { panic!("no quantifier") };
        let mut constants = Vec::new();
        for variable in bound {
            constants.push(self.intern(GroundTerm::Skolem(self.terms.len()), variable.operand));
        }
        let instance = self.body_at(quantified, &constants);
        self.cnf.push(&[positive(quantified), !instance]);
        instance
    }

    /// Adds "if a = b and b = c, then a = c".
    pub fn add_transitivity(&mut self, a: TermId, b: TermId, c: TermId) {
        let clause = [!self.equation(a, b), !self.equation(b, c), self.equation(a, c)];
        self.cnf.push(&clause);
    }

    /// Adds "if a = b, the letter takes them to the same state".
    pub fn add_equal_successors(&mut self, a: TermId, b: TermId) {
        let successors = [self.successor(a), self.successor(b)];
        let clause = [!self.equation(a, b), self.equation(successors[0], successors[1])];
        self.cnf.push(&clause);
    }

    /// Adds "if the predicate holds of `from`, and these terms equal those of `to`, it holds of `to`".
    pub fn add_congruence(&mut self, predicate: Predicate, from: &[TermId], to: &[TermId]) {
        let mut clause = vec![!self.atom(predicate, from.to_vec()), self.atom(predicate, to.to_vec())];
        for (&a, &b) in from.iter().zip(to) {
            clause.push(!self.equation(a, b));
        }
        self.cnf.push(&clause);
    }

    fn assert(&mut self, formula: &'a Formula, value: bool) {
        let lit = self.literal(formula, [None; VARIABLES]).equals(value);
        self.cnf.push(&[lit]);
        self.asserted.push(lit);
    }

    fn body_at(&mut self, quantified: Lit, terms: &[TermId]) -> Lit {
        let Node::ForAll { bound, body, mut binding } = *self.node(quantified) else {
            panic!("no quantifier")
        };
        assert_eq!(bound.len(), terms.len());
        for (variable, &term) in bound.iter().zip(terms) {
            assert_eq!(self.terms[term].1, variable.operand, "a state of another operand");
            binding[variable.index] = Some(term);
        }
        self.literal(body, binding)
    }

    fn variable(&mut self, node: Node<'a>) -> Lit {
        self.nodes.push(node);
        self.cnf.variable()
    }

    /// The Tseitin encoding of `formula`, down to its atoms and quantifiers.
    fn literal(&mut self, formula: &'a Formula, binding: Binding) -> Lit {
        match formula {
            Formula::Equal(a, b) => {
                let sides = [self.term(a, binding), self.term(b, binding)];
                self.equation(sides[0], sides[1])
            }
            Formula::Holds(predicate, arguments) => {
                let arguments = arguments.iter().map(|argument| self.term(argument, binding)).collect();
                self.atom(*predicate, arguments)
            }
            Formula::Not(inner) => !self.literal(inner, binding),
            Formula::And(parts) => {
                let inputs: Vec<Lit> = parts.iter().map(|part| self.literal(part, binding)).collect();
                let gate = self.variable(Node::And(inputs.clone()));
                let mut unless_one_fails = vec![gate];
                for input in inputs {
                    self.cnf.push(&[!gate, input]);
                    unless_one_fails.push(!input);
                }
                self.cnf.push(&unless_one_fails);
                gate
            }
            Formula::ForAll(bound, body) => self.variable(Node::ForAll { bound, body, binding }),
        }
    }

    fn equation(&mut self, a: TermId, b: TermId) -> Lit {
        let key = (None, vec![a.min(b), a.max(b)]);
        if a == b {
            return Lit::TRUE;
        } else if let Some(&known) = self.atoms.get(&key) {
            return known;
        }
        let lit = self.variable(Node::Equal(a, b));
        self.atoms.insert(key, lit);
        lit
    }

    fn atom(&mut self, predicate: Predicate, arguments: Vec<TermId>) -> Lit {
        let key = (Some(predicate), arguments.clone());
        if let Some(&known) = self.atoms.get(&key) {
            return known;
        }
        let symbol = self.signature.symbol(predicate);
        assert!(
            arguments.len() == symbol.arity && arguments.iter().all(|&a| self.terms[a].1 == symbol.operand)
        );
        let binding = std::array::from_fn(|index| arguments.get(index).copied());
        let unfolded = symbol.definition.as_ref().map(|body| self.literal(body, binding));
        let lit = self.variable(Node::Atom { predicate, arguments, unfolded });
        if let Some(body) = unfolded {
            self.cnf.push(&[!lit, body]);
            self.cnf.push(&[lit, !body]);
        }
        self.atoms.insert(key, lit);
        lit
    }

    fn term(&mut self, term: &Term, binding: Binding) -> TermId {
        match term {
            Term::Variable(variable) => binding[variable.index].expect("every variable is bound"),
            Term::Named { operand, index } => self.intern(GroundTerm::Named(*index), *operand),
            Term::Next(state) => {
                let state = self.term(state, binding);
                self.successor(state)
            }
        }
    }

    /// The term for the state to which the letter takes this one.
    pub fn successor(&mut self, state: TermId) -> TermId {
        self.intern(GroundTerm::Next(state), self.terms[state].1)
    }

    fn intern(&mut self, term: GroundTerm, operand: usize) -> TermId {
        self.terms.insert_full((term, operand)).0
    }
}
