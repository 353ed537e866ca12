//! First-order logic over the states of the operands.
//!
//! There is one function, which takes a state to its successor under some letter. Nothing says which
//! letter that is or how many states there are, so a valid formula holds for every alphabet and size.

use std::ops::{BitAnd, BitOr, Not};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A formula has at most this many variables in scope.
pub const VARIABLES: usize = 3;

/// A variable that ranges over the states of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub index: usize,
    pub operand: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(Variable),
    /// One of the operand's named states.
    Named {
        operand: usize,
        index: usize,
    },
    /// The state to which the letter takes this one.
    Next(Box<Term>),
}

/// The number of a [`Symbol`] in its signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Equal(Term, Term),
    Holds(Predicate, Vec<Term>),
    Not(Box<Formula>),
    And(Vec<Formula>),
    ForAll(Vec<Variable>, Box<Formula>),
}

/// A predicate of no, one or two states of an operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub name: String,
    pub operand: usize,
    pub arity: usize,
    /// What it abbreviates, with the first variables as its arguments. This has only earlier predicates.
    pub definition: Option<Formula>,
}

/// The predicates in use. Equal symbols are one predicate.
#[derive(Clone, Debug, Default)]
pub struct Signature(IndexSet<Symbol, FxBuildHasher>);

impl Signature {
    /// The predicate of this name, of which nothing is known.
    pub fn unknown(&mut self, name: &str, operand: usize, arity: usize) -> Predicate {
        Predicate(self.0.insert_full(Symbol { name: name.to_owned(), operand, arity, definition: None }).0)
    }

    /// The set of the operand's states of which `body` holds, with the state as its first variable.
    pub fn set(&mut self, name: &str, operand: usize, body: Formula) -> Predicate {
        let symbol = Symbol { name: name.to_owned(), operand, arity: 1, definition: Some(body) };
        Predicate(self.0.insert_full(symbol).0)
    }

    /// An abbreviation for a formula with no free variable. It may stand under any quantifier.
    pub fn sentence(&mut self, body: Formula) -> Formula {
        let symbol = Symbol { name: "test".to_owned(), operand: 0, arity: 0, definition: Some(body) };
        Predicate(self.0.insert_full(symbol).0).of([])
    }

    pub fn symbol(&self, predicate: Predicate) -> &Symbol {
        &self.0[predicate.0]
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.0.iter()
    }
}

/// The variables x, y and z over the states of an operand.
pub fn variables(operand: usize) -> [Variable; VARIABLES] {
    [0, 1, 2].map(|index| Variable { index, operand })
}

impl From<Variable> for Term {
    fn from(variable: Variable) -> Term {
        Term::Variable(variable)
    }
}

pub fn next(state: impl Into<Term>) -> Term {
    Term::Next(Box::new(state.into()))
}

pub fn equal(a: impl Into<Term>, b: impl Into<Term>) -> Formula {
    Formula::Equal(a.into(), b.into())
}

pub fn all(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::And(formulas.into_iter().collect())
}

pub fn any(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    !all(formulas.into_iter().map(Formula::not))
}

pub fn for_all<const N: usize>(bound: [Variable; N], body: Formula) -> Formula {
    Formula::ForAll(bound.to_vec(), Box::new(body))
}

pub fn exists<const N: usize>(bound: [Variable; N], body: Formula) -> Formula {
    !for_all(bound, !body)
}

impl Predicate {
    pub fn of<const N: usize>(self, arguments: [Term; N]) -> Formula {
        Formula::Holds(self, arguments.to_vec())
    }

    pub fn has(self, state: impl Into<Term>) -> Formula {
        self.of([state.into()])
    }

    pub fn relates(self, a: impl Into<Term>, b: impl Into<Term>) -> Formula {
        self.of([a.into(), b.into()])
    }
}

impl Formula {
    pub fn constant(value: bool) -> Formula {
        all([]).is(value)
    }

    /// The formula itself if `value`, and otherwise its negation.
    pub fn is(self, value: bool) -> Formula {
        if value { self } else { !self }
    }

    pub fn implies(self, conclusion: Formula) -> Formula {
        !(self & !conclusion)
    }

    pub fn iff(self, other: Formula) -> Formula {
        self.clone().implies(other.clone()) & other.implies(self)
    }

    /// `yes` where this formula holds, and `no` elsewhere.
    pub fn then(self, yes: Formula, no: Formula) -> Formula {
        (self.clone() & yes) | (!self & no)
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        match self {
            Formula::Not(inner) => *inner,
            other => Formula::Not(Box::new(other)),
        }
    }
}

impl BitAnd for Formula {
    type Output = Formula;

    fn bitand(self, other: Formula) -> Formula {
        all([self, other])
    }
}

impl BitOr for Formula {
    type Output = Formula;

    fn bitor(self, other: Formula) -> Formula {
        any([self, other])
    }
}
