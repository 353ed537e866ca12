//! WS1S, the weak monadic second-order logic of natural numbers and finite sets of them, and its
//! decision procedure by automata.
//!
//! It knows nothing of the automata that proofs speak of. The numbers m and n may occur in any
//! sentence; every other variable is bound, or is a parameter of a predicate.

mod automaton;
mod bdd;
mod decide;
mod mona;
mod product;
mod project;

#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::ops::{BitAnd, BitOr, Not};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub use automaton::Automaton;
pub use decide::Decider;

/// A variable for a number or for a finite set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    /// Its track in an automaton.
    pub id: u32,
    is_set: bool,
}

pub const M: Var = Var { id: 0, is_set: false };
pub const N: Var = Var { id: 1, is_set: false };
/// The track of a predicate's first parameter.
pub const FIRST_PARAMETER: u32 = 2;

/// A number variable plus a constant, or a constant alone. It may be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point(pub Option<Var>, pub i64);

impl From<Var> for Point {
    fn from(var: Var) -> Point {
        Point(Some(var), 0)
    }
}

impl Point {
    pub fn plus(self, offset: i64) -> Point {
        Point(self.0, self.1 + offset)
    }
}

/// A formula of WS1S. The operators `&`, `|` and `!` build "and", "or" and "not".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sentence {
    Constant(bool),
    /// A number lies in a set.
    Member(Var, Var),
    AtMost(Point, Point),
    Not(Box<Sentence>),
    Join(Connective, Box<Sentence>, Box<Sentence>),
    Exists(Var, Box<Sentence>),
    /// The predicate of this number, applied to variables.
    Call(usize, Vec<Var>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Iff,
}

impl Connective {
    fn apply(self, a: bool, b: bool) -> bool {
        match self {
            Connective::And => a && b,
            Connective::Or => a || b,
            Connective::Iff => a == b,
        }
    }
}

impl Sentence {
    fn join(self, connective: Connective, other: Sentence) -> Sentence {
        // "true and x", "true iff x" and "false or x" are all x.
        let neutral = Sentence::Constant(connective != Connective::Or);
        if self == neutral {
            other
        } else if other == neutral {
            self
        } else {
            Sentence::Join(connective, Box::new(self), Box::new(other))
        }
    }

    pub fn iff(self, other: Sentence) -> Sentence {
        self.join(Connective::Iff, other)
    }

    pub fn implies(self, other: Sentence) -> Sentence {
        !(self & !other)
    }

    /// The same sentence with each variable of `scope` numbered by its index there, and each bound
    /// variable by the next index that is free. Sentences that differ only in names then become equal.
    ///
    /// # Panics
    /// On a free variable outside `scope`, since a guess at its meaning could prove something false.
    fn renumbered(&self, scope: &mut Vec<Var>) -> Sentence {
        let new = |scope: &[Var], var: Var| Var {
            id: scope.iter().position(|&known| known == var).expect("a variable out of scope") as u32,
            ..var
        };
        let point = |scope: &[Var], at: &Point| Point(at.0.map(|var| new(scope, var)), at.1);
        match self {
            Sentence::Constant(_) => self.clone(),
            Sentence::Member(number, set) => Sentence::Member(new(scope, *number), new(scope, *set)),
            Sentence::AtMost(a, b) => Sentence::AtMost(point(scope, a), point(scope, b)),
            Sentence::Not(inner) => !inner.renumbered(scope),
            Sentence::Join(connective, a, b) => a.renumbered(scope).join(*connective, b.renumbered(scope)),
            Sentence::Exists(var, body) => {
                scope.push(*var);
                let bound = Sentence::Exists(new(scope, *var), Box::new(body.renumbered(scope)));
                scope.pop();
                bound
            }
            Sentence::Call(number, vars) => {
                Sentence::Call(*number, vars.iter().map(|&var| new(scope, var)).collect())
            }
        }
    }
}

impl BitAnd for Sentence {
    type Output = Sentence;

    fn bitand(self, other: Sentence) -> Sentence {
        self.join(Connective::And, other)
    }
}

impl BitOr for Sentence {
    type Output = Sentence;

    fn bitor(self, other: Sentence) -> Sentence {
        self.join(Connective::Or, other)
    }
}

impl Not for Sentence {
    type Output = Sentence;

    fn not(self) -> Sentence {
        match self {
            Sentence::Constant(value) => Sentence::Constant(!value),
            Sentence::Not(inner) => *inner,
            other => Sentence::Not(Box::new(other)),
        }
    }
}

pub fn all(parts: impl IntoIterator<Item = Sentence>) -> Sentence {
    parts.into_iter().fold(Sentence::Constant(true), BitAnd::bitand)
}

pub fn any(parts: impl IntoIterator<Item = Sentence>) -> Sentence {
    parts.into_iter().fold(Sentence::Constant(false), BitOr::bitor)
}

pub fn at_most(a: impl Into<Point>, b: impl Into<Point>) -> Sentence {
    Sentence::AtMost(a.into(), b.into())
}

/// a < b
pub fn below(a: impl Into<Point>, b: impl Into<Point>) -> Sentence {
    at_most(a.into().plus(1), b)
}

pub fn equal(a: impl Into<Point>, b: impl Into<Point>) -> Sentence {
    let (a, b) = (a.into(), b.into());
    at_most(a, b) & at_most(b, a)
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Predicate {
    parameters: Vec<Var>,
    body: Sentence,
}

/// Makes fresh variables, and keeps predicates so that each is translated and printed once.
#[derive(Default)]
pub struct Logic {
    /// A predicate calls only earlier ones. Its name serves only the reader of a MONA program.
    predicates: RefCell<IndexMap<Predicate, &'static str, FxBuildHasher>>,
    variables: Cell<u32>,
}

impl Logic {
    fn fresh(&self, is_set: bool) -> Var {
        Var { id: FIRST_PARAMETER + self.variables.replace(self.variables.get() + 1), is_set }
    }

    /// Fresh set variables.
    pub fn sets(&self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.fresh(true)).collect()
    }

    /// There is a number such that `body` holds.
    pub fn some(&self, body: impl FnOnce(Var) -> Sentence) -> Sentence {
        let var = self.fresh(false);
        Sentence::Exists(var, Box::new(body(var)))
    }

    /// `body` holds of every number.
    pub fn every(&self, body: impl FnOnce(Var) -> Sentence) -> Sentence {
        !self.some(|var| !body(var))
    }

    /// There are `count` finite sets such that `body` holds.
    pub fn some_sets(&self, count: usize, body: impl FnOnce(&[Var]) -> Sentence) -> Sentence {
        let vars = self.sets(count);
        vars.iter().rev().fold(body(&vars), |inner, &var| Sentence::Exists(var, Box::new(inner)))
    }

    /// `body` holds of any `count` finite sets.
    pub fn all_sets(&self, count: usize, body: impl FnOnce(&[Var]) -> Sentence) -> Sentence {
        !self.some_sets(count, |vars| !body(vars))
    }

    /// `point` is not negative, and `body` holds of it.
    pub fn at(&self, point: Point, body: impl FnOnce(Var) -> Sentence) -> Sentence {
        self.some(|var| equal(var, point) & body(var))
    }

    /// A sentence that means `body(arguments)`, as a call of a predicate. `body` is given fresh variables in
    /// place of the arguments, and may have no free variable but those, m and n.
    ///
    /// Two calls share a predicate only if their bodies are equal up to the names of variables. `name` plays
    /// no part in that.
    pub fn call(
        &self,
        name: &'static str,
        arguments: &[Var],
        body: impl FnOnce(&[Var]) -> Sentence,
    ) -> Sentence {
        let given: Vec<Var> = arguments.iter().map(|var| self.fresh(var.is_set)).collect();
        let body = body(&given).renumbered(&mut [&[M, N], &given[..]].concat());
        let parameters = given.iter().zip(FIRST_PARAMETER..).map(|(&var, id)| Var { id, ..var }).collect();
        let mut predicates = self.predicates.borrow_mut();
        let entry = predicates.entry(Predicate { parameters, body });
        let number = entry.index();
        entry.or_insert(name);
        Sentence::Call(number, arguments.to_vec())
    }

    fn predicate(&self, number: usize) -> Predicate {
        self.predicates.borrow().get_index(number).expect("a call names a predicate").0.clone()
    }
}
