//! What a proof of an upper bound shows.

use std::fmt;

use super::operand::Size;
use crate::problem::{Condition, Formula, Problem};

/// For all operands of the problem with at least `from` quotients each, over any alphabet, κ of the
/// result is at most the target.
#[derive(Clone, Debug)]
pub struct Statement {
    /// Its sizes mean nothing.
    pub problem: Problem,
    pub finals: Vec<CountedFinals>,
    pub target: Formula,
    pub from: usize,
    /// It speaks only of the operands for which each of these comparisons holds.
    pub range: Vec<Formula>,
    /// Sizes of which it says nothing, each with a number for each operand.
    pub except: Vec<Vec<usize>>,
}

/// A variable of the target that stands for the number of an operand's final states, as in `finals=k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CountedFinals {
    pub name: char,
    pub operand: usize,
    /// Whether a final initial state counts.
    pub with_initial: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StatementError {
    #[error("the target uses {0}, which is neither a size nor named by a side condition such as finals={0}")]
    Unbound(char),
    #[error("the letter {0} stands for two numbers; give each its own, as in K:finals=k,L:finals=l")]
    Twice(char),
    #[error("the first size must be from 1 to {}", Statement::MAX_SIZE)]
    Size,
}

impl CountedFinals {
    /// Reads `finals=k` or `other-finals=k`, with any letter.
    pub fn parse(text: &str, operand: usize) -> Option<CountedFinals> {
        let (condition, name) = text.split_once('=')?;
        let with_initial = match condition.trim() {
            "finals" => true,
            "other-finals" => false,
            _ => return None,
        };
        let name = name.trim().parse().ok().filter(char::is_ascii_alphabetic)?;
        Some(CountedFinals { name, operand, with_initial })
    }

    /// The same after `K:` or `L:`, as on the command line. With neither it is one for each operand.
    pub fn parse_named(text: &str, arity: usize) -> Option<Vec<CountedFinals>> {
        let (operands, condition) = match text.split_once(':') {
            None => (0..arity, text),
            Some(("K" | "k", condition)) if arity == 2 => (0..1, condition),
            Some(("L" | "l", condition)) => (arity - 1..arity, condition),
            Some(_) => return None,
        };
        operands.map(|operand| CountedFinals::parse(condition, operand)).collect()
    }

    /// The side condition that the variable has this value.
    pub fn condition(self, value: usize) -> Condition {
        if self.with_initial { Condition::Finals(value) } else { Condition::OtherFinals(value) }
    }
}

impl fmt::Display for CountedFinals {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}finals={}", if self.with_initial { "" } else { "other-" }, self.name)
    }
}

impl Statement {
    /// The largest size that a proof may name.
    pub const MAX_SIZE: usize = 500;

    /// The statement for every size, with no variable for final states.
    pub fn new(problem: Problem, target: Formula) -> Statement {
        Statement { problem, finals: Vec::new(), target, from: 1, range: Vec::new(), except: Vec::new() }
    }

    pub fn validate(&self) -> Result<(), StatementError> {
        let mut names: Vec<char> = (0..self.arity()).map(|operand| self.size_name(operand)).collect();
        for counted in &self.finals {
            if names.contains(&counted.name) || counted.name == 'm' {
                return Err(StatementError::Twice(counted.name));
            }
            names.push(counted.name);
        }
        match self
            .range
            .iter()
            .chain([&self.target])
            .flat_map(Formula::variables)
            .find(|name| !names.contains(name))
        {
            Some(name) => Err(StatementError::Unbound(name)),
            None if !(1..=Statement::MAX_SIZE).contains(&self.from) => Err(StatementError::Size),
            None => Ok(()),
        }
    }

    pub fn arity(&self) -> usize {
        self.problem.operands().len()
    }

    /// `m` or `n`.
    pub fn size_name(&self, operand: usize) -> char {
        if operand + 1 == self.arity() { 'n' } else { 'm' }
    }

    /// The values of m and n at a size.
    pub fn variables(&self, point: &[usize]) -> Vec<(char, usize)> {
        point.iter().enumerate().map(|(operand, &states)| (self.size_name(operand), states)).collect()
    }

    /// As in "m, n ≥ 4", whatever sizes the statement leaves out.
    pub fn whole_range(&self) -> String {
        let mut all = self.describe(&vec![Size::AtLeast(self.from); self.arity()]);
        for (index, comparison) in self.range.iter().enumerate() {
            all += &format!(" {} {comparison}", if index == 0 { "with" } else { "and" });
        }
        all
    }

    /// As in "m, n ≥ 4 but m = 4, n = 4".
    pub fn sizes(&self) -> String {
        let all = self.whole_range();
        let except: Vec<String> = self.except.iter().map(|point| self.place(point)).collect();
        if except.is_empty() { all } else { format!("{all} but {}", except.join("; ")) }
    }

    /// As in "m = 3, n = 4".
    pub fn place(&self, point: &[usize]) -> String {
        self.describe(&point.iter().copied().map(Size::Exactly).collect::<Vec<_>>())
    }

    /// As in "m = 1, n ≥ 2".
    pub fn describe(&self, sizes: &[Size]) -> String {
        if let [Size::AtLeast(m), Size::AtLeast(n)] = sizes
            && m == n
        {
            return format!("m, n ≥ {n}");
        }
        let range = |(operand, size): (usize, &Size)| match size {
            Size::Exactly(only) => format!("{} = {only}", self.size_name(operand)),
            Size::AtLeast(least) => format!("{} ≥ {least}", self.size_name(operand)),
        };
        sizes.iter().enumerate().map(range).collect::<Vec<_>>().join(", ")
    }

    /// The side conditions of an operand, as a file has them.
    pub fn condition_names(&self, operand: usize) -> Vec<String> {
        let mut names = self.problem.operands()[operand].condition_names();
        names
            .extend(self.finals.iter().filter(|counted| counted.operand == operand).map(ToString::to_string));
        names
    }

    /// As in "union of left-ideal, K with finals=k".
    pub fn subject(&self) -> String {
        let operation = self.problem.operation();
        let mut classes: Vec<_> =
            self.problem.operands().iter().map(|operand| operand.class.name()).collect();
        classes.dedup();
        let mut text = format!("{operation} of {}", classes.join(" and "));
        for operand in 0..self.arity() {
            let conditions = self.condition_names(operand);
            if !conditions.is_empty() {
                text += &format!(", {} with {}", operation.operand_name(operand), conditions.join(" and "));
            }
        }
        text
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, κ ≤ {} for all {}", self.subject(), self.target, self.sizes())
    }
}
