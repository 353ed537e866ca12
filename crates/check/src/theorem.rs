//! When two checked proofs together say that a formula is the largest κ of a problem, and the
//! values at single sizes that a theorem lists beside them.

use serde::{Deserialize, Serialize};

use crate::family::Size;
use crate::problem::{Formula, Problem};
use crate::{proof, upper};

/// "The largest κ of `problem` over all alphabets is `formula`." The sizes in the problem mean nothing.
#[derive(Clone, Copy)]
pub struct Tightness<'a> {
    pub problem: &'a Problem,
    pub formula: &'a Formula,
}

impl Tightness<'_> {
    /// Whether `problem` is its problem at some size.
    pub fn is_about(self, problem: &Problem) -> bool {
        problem.resized(|_, _| 1) == self.problem.resized(|_, _| 1)
    }

    fn is_subject(self, problem: &Problem, target: &Formula) -> bool {
        self.is_about(problem) && target.term() == self.formula.term()
    }

    /// The size from which `proved` shows that nothing exceeds the formula, with no size left out. It is
    /// `None` if `proved` speaks of something else, or of only some operands.
    pub fn upper_from(self, proved: &upper::Statement) -> Option<usize> {
        if !self.is_subject(&proved.problem, &proved.target)
            || !proved.finals.is_empty()
            || !proved.range.is_empty()
        {
            return None;
        }
        let mut from = proved.from;
        for point in &proved.except {
            from = from.max(point.iter().min()? + 1);
        }
        Some(from)
    }

    /// The size from which `proved` shows that the formula is reached. It is `None` if `proved` speaks of
    /// something else, or of only the sizes with m = n.
    pub fn lower_from(self, proved: &proof::Statement) -> Option<usize> {
        let has_all_sizes = proved.independent() || self.problem.m().is_none();
        (self.is_subject(&proved.problem, &proved.target) && has_all_sizes).then_some(proved.from)
    }
}

/// What a search has shown of a number at one size. Where there is no operand, both bounds are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AtSize {
    pub m: Option<usize>,
    pub n: usize,
    pub lower: usize,
    pub upper: Option<usize>,
}

impl AtSize {
    pub fn size(self) -> Size {
        Size { m: self.m.unwrap_or(self.n), n: self.n }
    }

    pub fn least(self) -> usize {
        self.size().m.min(self.n)
    }

    pub fn variables(self) -> Vec<(char, usize)> {
        self.m.map(|m| ('m', m)).into_iter().chain([('n', self.n)]).collect()
    }

    pub fn exact(self) -> Option<usize> {
        self.upper.filter(|&upper| upper == self.lower)
    }

    /// Whether the value of `formula` lies between the bounds.
    pub fn allows(self, formula: &Formula) -> bool {
        let is_within = |value| self.lower <= value && self.upper.is_none_or(|upper| value <= upper);
        self.upper != Some(0) && formula.value(&self.variables()).is_ok_and(is_within)
    }

    /// As in "5", "5 to 7" or "at least 5".
    pub fn bounds(self) -> String {
        match self.upper {
            Some(upper) if upper == self.lower => upper.to_string(),
            Some(upper) => format!("{} to {upper}", self.lower),
            None => format!("at least {}", self.lower),
        }
    }
}
