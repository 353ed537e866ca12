//! Literals, formulas and models. Variable 1 is the constant true.

use std::ops::Not;

use serde::{Deserialize, Serialize};

/// Twice the number of a variable (from 0), plus one if it is negated. Files hold its DIMACS number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "i64", try_from = "i64")]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    /// A number below twice the count of variables, to index tables by.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn variable(self) -> usize {
        self.code() / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal itself if `value`, and otherwise its negation.
    pub fn equals(self, value: bool) -> Lit {
        if value { self } else { !self }
    }

    pub fn to_dimacs(self) -> i32 {
        (self.variable() as i32 + 1) * if self.is_positive() { 1 } else { -1 }
    }

    /// `None` for 0, and for numbers beyond 32 bits.
    pub fn from_dimacs(number: i64) -> Option<Lit> {
        let variable = i32::try_from(number.unsigned_abs()).ok().filter(|&v| v > 0)? as u32 - 1;
        Some(Lit(2 * variable + u32::from(number < 0)))
    }
}

impl From<Lit> for i64 {
    fn from(lit: Lit) -> i64 {
        lit.to_dimacs().into()
    }
}

impl TryFrom<i64> for Lit {
    type Error = &'static str;

    fn try_from(number: i64) -> Result<Lit, &'static str> {
        Lit::from_dimacs(number).ok_or("a number is no literal")
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Lit {
        Lit::TRUE.equals(value)
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    variables: usize,
    literals: Vec<Lit>,
    /// Clause i is `literals[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
}

impl Default for Cnf {
    /// The formula that only fixes the constant.
    fn default() -> Cnf {
        let mut cnf = Cnf::empty(1);
        cnf.push(&[Lit::TRUE]);
        cnf
    }
}

impl Cnf {
    /// No clause at all, for a formula that is read from a file.
    pub fn empty(variables: usize) -> Cnf {
        Cnf { variables, literals: Vec::new(), starts: vec![0] }
    }

    /// A formula that has a model exactly when one of `formulas` has. Each keeps variables of its own,
    /// and its clauses hold only if a new variable selects it.
    pub fn any_of(mut formulas: Vec<Cnf>) -> Cnf {
        if formulas.len() == 1 {
            return formulas.remove(0);
        }
        let mut whole = Cnf::default();
        let mut selectors = Vec::new();
        for formula in formulas {
            let selector = whole.variable();
            let own: Vec<Lit> = (0..formula.variables).map(|_| whole.variable()).collect();
            for clause in formula.clauses() {
                let mut guarded = vec![!selector];
                guarded.extend(clause.iter().map(|lit| own[lit.variable()].equals(lit.is_positive())));
                whole.push(&guarded);
            }
            selectors.push(selector);
        }
        // An empty clause among the inputs would leave the solver nothing to prove.
        whole.push(if selectors.is_empty() { &[Lit::FALSE] } else { &selectors });
        whole
    }

    pub fn variable(&mut self) -> Lit {
        self.variables += 1;
        Lit(2 * (self.variables as u32 - 1))
    }

    pub fn push(&mut self, clause: &[Lit]) {
        self.literals.extend(clause);
        self.starts.push(self.literals.len());
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn clause(&self, index: usize) -> &[Lit] {
        &self.literals[self.starts[index]..self.starts[index + 1]]
    }

    /// The first way in which this formula is not `expected`, if there is one.
    pub fn difference(&self, expected: &Cnf) -> Option<String> {
        match self.clauses().zip(expected.clauses()).position(|(own, other)| own != other) {
            Some(index) => Some(format!("clause {} differs", index + 1)),
            None if self.len() != expected.len() => {
                Some(format!("it has {} clauses, not {}", self.len(), expected.len()))
            }
            None => None,
        }
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        (0..self.len()).map(|index| self.clause(index))
    }
}

/// Values of variables. One that the solver never saw is false.
#[derive(Clone, Debug)]
pub struct Model(Vec<bool>);

impl Model {
    pub fn holds(&self, lit: Lit) -> bool {
        self.0.get(lit.variable()).is_some_and(|&value| value) == lit.is_positive()
    }
}

impl FromIterator<Lit> for Model {
    fn from_iter<I: IntoIterator<Item = Lit>>(true_literals: I) -> Model {
        let mut values = vec![true];
        for lit in true_literals.into_iter().filter(|lit| lit.is_positive()) {
            values.resize(values.len().max(lit.variable() + 1), false);
            values[lit.variable()] = true;
        }
        Model(values)
    }
}
