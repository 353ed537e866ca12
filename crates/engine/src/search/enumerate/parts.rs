//! One enumeration as parts that run without any contact with each other.
//!
//! A table belongs to the part that its first transitions hash to, read row by row with the states
//! numbered as they first occur. That is a property of the table alone, so the parts cover every
//! case however each is searched. Job folders rest on it: neither the hash nor the choice among
//! the orders of the letters may change without a new version of their format.

use serde::{Deserialize, Serialize};

use super::estimate::{self, Estimate};
use super::visitor::{Choice, Visitor, submit_if_better};
use super::walk::{Walk, check_size};
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::Question;
use crate::search::answer::GaveUp;
use crate::search::findings::Goal;
use crate::search::options::Options;
use crate::search::shared::SharedBounds;
use crate::search::work::{MILLISECOND, SECOND, Work, seconds};
use crate::solver::Poll;
use crate::witness::Witness;

/// The work of the estimate before a split.
const ESTIMATE_WORK: Work = 20 * MILLISECOND;
/// Each part walks the top of the tree again, which may take this share of its work.
const TOP_SHARE: f64 = 0.04;
/// More subtrees than this in each part would not make the parts more even.
const SUBTREES_PER_PART: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parts {
    pub count: usize,
    /// The number of transitions that are hashed.
    pub depth: usize,
    /// Whether to use lookahead below that depth.
    pub look_ahead: bool,
}

/// How to cut the enumeration of `question` into `count` parts, and the seconds that all may take.
pub fn plan(question: &Question, count: usize, options: &Options) -> Result<(Parts, f64), GaveUp> {
    check_size(question.problem.operands(), question.letters)?;
    let shared = SharedBounds::new(&question.problem, Goal::Reach(question.target), options);
    let Some(mut walk) = Walk::new(&shared, question.letters) else {
        return Ok((Parts { count, depth: 0, look_ahead: false }, 0.0));
    };
    let Estimate { total_work, looks_ahead, .. } = Estimate::of(&mut walk, &shared, ESTIMATE_WORK);
    let work_for_top = (TOP_SHARE * total_work / count as f64).clamp(ESTIMATE_WORK as f64, SECOND as f64);
    let subtrees = SUBTREES_PER_PART.saturating_mul(count);
    let depth = estimate::depth_for(subtrees, &mut walk, &shared, work_for_top as Work);
    options.stop.check()?;
    Ok((Parts { count, depth, look_ahead: looks_ahead }, seconds(total_work)))
}

/// Hashes the targets of `path` with the mixing function of SplitMix64.
fn hash(path: &[Choice]) -> u64 {
    path.iter().fold(0, |state: u64, choice| {
        let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_add(choice.target.into());
        let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    })
}

struct Part<'a> {
    shared: &'a SharedBounds<'a>,
    parts: Parts,
    number: usize,
    poll: Poll<'a>,
    unreported: Work,
}

impl Visitor for Part<'_> {
    #[inline]
    fn poll(&mut self, work: Work) -> Result<(), GaveUp> {
        self.unreported += work;
        if self.unreported > MILLISECOND {
            (self.poll)(std::mem::take(&mut self.unreported))?;
        }
        Ok(())
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        submit_if_better(self.shared, operands, evaluator)
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        path.len() < self.parts.depth || hash(path) % self.parts.count as u64 == self.number as u64
    }

    /// The hashed transitions must be chosen row by row, so lookahead starts only below them.
    fn looks_ahead(&self, depth: usize) -> bool {
        self.parts.look_ahead && depth >= self.parts.depth
    }
}

/// A checked witness in the part with this number, or `None` if the whole part has none.
pub fn run_part(
    question: &Question,
    parts: Parts,
    number: usize,
    options: &Options,
    poll: Poll,
) -> Result<Option<Witness>, GaveUp> {
    check_size(question.problem.operands(), question.letters)?;
    let shared = SharedBounds::new(&question.problem, Goal::Reach(question.target), options);
    let Some(mut walk) = Walk::new(&shared, question.letters) else { return Ok(None) };
    walk.split_depth = parts.depth.min(walk.first_entries());
    let parts = Parts { depth: walk.split_depth, ..parts };
    let walked = walk.run(&mut Part { shared: &shared, parts, number, poll, unreported: 0 });
    // A witness ends the walk with an error, so it is looked for first.
    if let Some((_, (witness, _))) = shared.findings().witnesses.pop_last() {
        return Ok(Some(witness));
    }
    walked.map(|()| None)
}
