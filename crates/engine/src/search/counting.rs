//! The upper bounds that need no search, and that hold for every alphabet.

use rustc_hash::FxHashMap;

use super::frames::Frame;
use crate::automata::Measure;
use crate::encoding::Profile;
use crate::evaluate::SMALL;
use crate::infer::BoundCache;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::Stop;

/// No result of `problem` has a larger value. It is `None` if nothing can be counted, if `stop`
/// fires first, or if the count does not fit a `usize`.
pub fn counting_bound(problem: &Problem, bounds: &BoundCache, stop: &Stop) -> Option<usize> {
    let bound = match problem.measure() {
        Measure::Kappa => bounds.get(problem, stop).ok()?.bound(),
        Measure::Semigroup => most_admissible_maps(problem, stop)?,
    };
    usize::try_from(bound).ok().filter(|&bound| bound < usize::MAX)
}

/// The least target that counting refutes. That is 0 if an operand cannot exist, or if one of the
/// further bounds of `problem` cannot be reached.
pub fn least_refuted_target(problem: &Problem, bounds: &BoundCache, stop: &Stop) -> Option<usize> {
    for also in problem.also() {
        if counting_bound(&problem.part(also), bounds, stop).is_some_and(|most| most < also.target) {
            return Some(0);
        }
    }
    if problem.operands().iter().any(|operand| Skeleton::of(operand).is_none()) {
        return Some(0);
    }
    counting_bound(problem, bounds, stop).map(|most| most + 1)
}

/// A bound on the semigroup of L itself. The map of every non-empty word is admissible in the frame
/// of L, so the semigroup has no more members than some frame has admissible maps.
fn most_admissible_maps(problem: &Problem, stop: &Stop) -> Option<u128> {
    let operand = &problem.operands()[0];
    if !problem.operation().is_identity() || operand.states > SMALL {
        return None;
    }
    let skeleton = Skeleton::of(operand)?;
    // The admissible maps depend on a frame's relation and not on its final states.
    let mut counts = FxHashMap::default();
    for frame in Frame::all(&skeleton, &Profile::all(operand, &skeleton), stop).ok()? {
        if !counts.contains_key(frame.relation()) {
            counts.insert(frame.relation().to_vec(), frame.count(stop).ok()?);
        }
    }
    Some(counts.into_values().max().unwrap_or(0))
}
