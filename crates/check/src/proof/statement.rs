//! What a proof shows, and its check at one size by the checker of witnesses.

use std::fmt;

use crate::family::{Check, Obstacle, Size, reach_by};
use crate::notation::Pattern;
use crate::problem::{Formula, Problem, assignment};
use crate::witness::{FastEvaluator, Witness};

/// At every size from `from` on, the pattern gives operands for the problem, and their result has
/// at least as many quotients as the target says.
#[derive(Clone, Debug)]
pub struct Statement {
    /// The numbers of states in it are ignored.
    pub problem: Problem,
    pub pattern: Pattern,
    pub target: Formula,
    pub from: usize,
}

impl Statement {
    /// The largest size that a proof may name.
    pub const MAX_SIZE: usize = 500;

    /// Whether m and n vary independently. Otherwise m is n.
    pub fn independent(&self) -> bool {
        self.pattern.arity() == 2 && !self.pattern.needs_equal_sizes()
    }

    /// As in "m, n ≥ 4".
    pub fn sizes(&self) -> String {
        let names = match self.pattern.arity() {
            1 => "n",
            _ if self.independent() => "m, n",
            _ => "m = n",
        };
        format!("{names} ≥ {}", self.from)
    }

    /// The size m = n = `size`, and if m and n are independent, those with one of them among `others` instead.
    pub fn sizes_with(
        &self,
        size: usize,
        others: std::ops::Range<usize>,
    ) -> impl Iterator<Item = Size> + use<> {
        let others = if self.independent() { others } else { 0..0 };
        let unequal = others.flat_map(move |other| [Size { m: other, n: size }, Size { m: size, n: other }]);
        [Size { m: size, n: size }].into_iter().chain(unequal)
    }

    pub fn problem_at(&self, size: Size) -> Problem {
        size.of(&self.problem)
    }

    /// As in "m = 3, n = 4".
    pub fn place(&self, size: Size) -> String {
        assignment(&self.problem_at(size).variables())
    }

    /// The witness that the pattern gives at `size`, if the statement is true there.
    pub fn check_at(&self, size: Size, evaluator: &mut dyn FastEvaluator) -> Result<Witness, Box<Obstacle>> {
        self.check_by(Witness::check_named, size, evaluator)
    }

    /// The same by the fast evaluator alone. It serves to look for a failure, and is no part of a proof.
    pub fn screen_at(&self, size: Size, evaluator: &mut dyn FastEvaluator) -> Result<Witness, Box<Obstacle>> {
        self.check_by(Witness::screen, size, evaluator)
    }

    fn check_by(
        &self,
        check: Check,
        size: Size,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Witness, Box<Obstacle>> {
        let problem = self.problem_at(size);
        let outcome = reach_by(check, &self.pattern, &problem, &self.target, None, evaluator);
        outcome.map_err(|failure| Box::new(Obstacle { size, variables: problem.variables(), failure }))
    }

    /// As in "union of left-ideal, K with finals=2".
    pub fn subject(&self) -> String {
        let (operation, operands) = (self.problem.operation(), self.problem.operands());
        let mut classes: Vec<_> = operands.iter().map(|operand| operand.class.name()).collect();
        classes.dedup();
        let mut text = format!("{operation} of {}", classes.join(" and "));
        for (index, operand) in operands.iter().enumerate().filter(|(_, o)| !o.conditions.is_empty()) {
            text += &format!(
                ", {} with {}",
                operation.operand_name(index),
                operand.condition_names().join(" and ")
            );
        }
        text
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, κ ≥ {} for all {}", self.subject(), self.target, self.sizes())
    }
}
