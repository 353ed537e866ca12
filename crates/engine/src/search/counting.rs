//! The upper bounds that need no search, and that hold for every alphabet.

use rustc_hash::FxHashMap;

use super::frames::Frame;
use crate::automata::Measure;
use crate::encoding::Profile;
use crate::evaluate::SMALL;
use crate::infer::BoundCache;
use crate::problem::{Operand, Problem, Skeleton};
use crate::support::limits::Stop;

/// No result of `problem` has a larger value. It is `None` if nothing can be counted, if `stop`
/// fires first, or if the count does not fit a `usize`.
pub fn counting_bound(problem: &Problem, bounds: &BoundCache, stop: &Stop) -> Option<usize> {
    let bound = match problem.measure() {
        Measure::Kappa => bounds.get(problem, stop).ok()?.bound(),
        Measure::Semigroup => semigroup_bound(problem, stop)?,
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
fn semigroup_bound(problem: &Problem, stop: &Stop) -> Option<u128> {
    if !problem.operation().is_identity() {
        return None;
    }
    most_admissible_maps(&problem.operands()[0], stop)
}

/// An alphabet of this size is as good as any: every value that occurs at all occurs with it.
///
/// A letter acts on each operand by one of the admissible maps of its frame, or with different
/// alphabets is missing from it. So there are only so many letters that differ. A witness keeps its
/// value when the repeated letters are dropped, and again when one is repeated up to this number.
/// For example, two operands with two states each need at most 4 · 4 letters. It is `None` for
/// operands that are large enough to make the number useless.
pub fn most_distinct_letters(problem: &Problem, stop: &Stop) -> Option<usize> {
    const MOST_STATES: usize = 5;
    let mut letters = 1;
    for operand in problem.operands() {
        if operand.states > MOST_STATES {
            return None;
        }
        letters *= most_admissible_maps(operand, stop)? as usize + usize::from(problem.is_unrestricted());
    }
    Some(letters.max(1))
}

/// The most admissible maps that any frame of `operand` has.
fn most_admissible_maps(operand: &Operand, stop: &Stop) -> Option<u128> {
    if operand.states > SMALL {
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
