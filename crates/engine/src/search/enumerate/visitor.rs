//! What steers a walk of the tree, and takes the operands at its leaves.

use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::search::answer::{Engine, GaveUp};
use crate::search::shared::SharedBounds;
use crate::search::work::Work;

/// One edge of the tree: in this operand, `letter` takes `state` to `target`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice {
    pub operand: u8,
    pub state: u8,
    pub letter: u8,
    pub target: u8,
}

pub trait Visitor {
    /// Whether it walks only a random sample of the tree, in order to estimate its size.
    const SAMPLES: bool = false;

    /// Takes note of work that was done. An error ends the walk.
    fn poll(&mut self, work: Work) -> Result<(), GaveUp>;

    /// Takes operands that are minimal, in their classes, and meet their side conditions.
    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp>;

    /// Whether to go below the node with these choices. It is asked down to `Walk::split_depth`.
    fn enters(&mut self, _path: &[Choice]) -> bool {
        true
    }

    /// Whether to branch on the entry where the fewest choices survive the bound, and not row by row.
    fn looks_ahead(&self, _depth: usize) -> bool {
        false
    }

    /// If it samples: some of `choices`, and the number of choices that each of those stands for.
    fn sample(&mut self, choices: u64) -> (u64, f64) {
        (choices, 1.0)
    }

    /// If it samples: `times` in one out of that many calls, and otherwise 0.
    fn one_in(&mut self, _times: f64) -> f64 {
        1.0
    }
}

/// What a search does at a leaf: it submits the operands if they improve the findings.
pub fn submit_if_better(
    shared: &SharedBounds,
    operands: &[Dfa],
    evaluator: &mut Evaluator,
) -> Result<(), GaveUp> {
    if let Some(value) = shared.evaluate(operands, evaluator)?
        && shared.improves(value, operands)
    {
        shared.submit(operands, value, Engine::Enumerate)?;
        shared.done.check()?;
    }
    Ok(())
}
