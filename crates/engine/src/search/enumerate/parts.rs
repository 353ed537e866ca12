//! One enumeration as parts that need no word with each other.
//!
//! A table belongs to the part that its first transitions hash to, read row by row with the states
//! numbered as they first occur. That is a property of the table alone, so the parts cover every
//! case however each is searched. Job folders rest on it: neither the hash nor the choice among
//! the orders of the letters may change without a new version of their format.

use serde::{Deserialize, Serialize};

use super::judge;
use super::survey::{self, Survey};
use super::walk::{Choice, Guide, Walk};
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::Question;
use crate::search::board::{Board, Goal};
use crate::search::{GaveUp, Options};
use crate::solver::Poll;
use crate::witness::Witness;

/// The nanoseconds of the survey before a split.
const SURVEY: u64 = 20_000_000;
/// Each part walks the top of the tree again. That may take this share of its work.
const TOP_SHARE: f64 = 0.04;
/// More subtrees than this in a part would even out nothing more.
const SUBTREES_EACH: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parts {
    pub count: usize,
    /// The number of transitions that are hashed.
    pub depth: usize,
    /// Whether to look ahead below that depth.
    pub look_ahead: bool,
}

/// How to cut the enumeration of `question` into `count` parts, and the seconds that all may take.
pub fn plan(question: &Question, count: usize, options: &Options) -> Result<(Parts, f64), GaveUp> {
    super::admit(question.problem.operands(), question.letters)?;
    let board = Board::new(&question.problem, Goal::Reach(question.target), options);
    let Some(mut walk) = Walk::new(&board, question.letters) else {
        return Ok((Parts { count, depth: 0, look_ahead: false }, 0.0));
    };
    let Survey { length, looks_ahead, .. } = Survey::of(&mut walk, &board, SURVEY);
    let top = (TOP_SHARE * length / count as f64).clamp(SURVEY as f64, 1e9);
    let depth = survey::depth_for(SUBTREES_EACH.saturating_mul(count), &mut walk, &board, top as u64);
    options.stop.check()?;
    Ok((Parts { count, depth, look_ahead: looks_ahead }, length / 1e9))
}

/// SplitMix64's mixing, target by target.
fn hash(path: &[Choice]) -> u64 {
    path.iter().fold(0, |state: u64, &(.., target)| {
        let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_add(target.into());
        let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    })
}

struct Part<'a> {
    board: &'a Board<'a>,
    parts: Parts,
    number: usize,
    poll: Poll<'a>,
    unpolled: u64,
}

impl Guide for Part<'_> {
    #[inline]
    fn poll(&mut self, work: u64) -> Result<(), GaveUp> {
        self.unpolled += work;
        if self.unpolled > 1_000_000 {
            (self.poll)(std::mem::take(&mut self.unpolled))?;
        }
        Ok(())
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        judge(self.board, operands, evaluator)
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        path.len() < self.parts.depth || hash(path) % self.parts.count as u64 == self.number as u64
    }

    fn looks_ahead(&self, depth: usize) -> bool {
        self.parts.look_ahead && depth >= self.parts.depth
    }
}

/// A checked witness in the part with this number, or `None` if it has none.
pub fn run_part(
    question: &Question,
    parts: Parts,
    number: usize,
    options: &Options,
    poll: Poll,
) -> Result<Option<Witness>, GaveUp> {
    super::admit(question.problem.operands(), question.letters)?;
    let board = Board::new(&question.problem, Goal::Reach(question.target), options);
    let Some(mut walk) = Walk::new(&board, question.letters) else { return Ok(None) };
    walk.guided = parts.depth.min(walk.first_entries());
    let parts = Parts { depth: walk.guided, ..parts };
    let walked = walk.run(&mut Part { board: &board, parts, number, poll, unpolled: 0 });
    let found = board.findings().witnesses.pop_last();
    found.map_or(walked.map(|()| None), |(_, (witness, _))| Ok(Some(witness)))
}
