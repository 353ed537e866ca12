//! Drops the letters and the transitions that a witness does not need.

use super::quick;
use crate::automata::{Dfa, Special};
use crate::evaluate::{Evaluator, violation};
use crate::problem::Problem;
use crate::support::limits::Limit;

/// Makes simpler operands for a problem that still reach a target.
pub type Simplification = fn(&Problem, &[Dfa], usize, &mut Evaluator) -> Result<Vec<Dfa>, Limit>;

/// Removes letters from position `first` on, as long as those that are left are `enough`.
///
/// As in delta debugging, it tries to drop each half, then each quarter, and so on down to single
/// letters. At least one letter stays. The result is small, but need not be the smallest.
pub fn drop_letters<T>(
    letters: &mut Vec<T>,
    first: usize,
    mut enough: impl FnMut(&[&T]) -> Result<bool, Limit>,
) -> Result<(), Limit> {
    let mut run = letters.len() - first;
    while run > 1 {
        run = run.div_ceil(2);
        let mut start = first;
        while start < letters.len() {
            let end = letters.len().min(start + run);
            let kept: Vec<&T> = letters[..start].iter().chain(&letters[end..]).collect();
            if !kept.is_empty() && enough(&kept)? {
                letters.drain(start..end);
            } else {
                start = end;
            }
        }
    }
    Ok(())
}

/// `operands` without the letters that they do not need to stay minimal and reach `target`.
pub fn with_fewer_letters(
    problem: &Problem,
    operands: &[Dfa],
    target: usize,
    evaluator: &mut Evaluator,
) -> Result<Vec<Dfa>, Limit> {
    let restricted = |kept: &[usize]| operands.iter().map(|dfa| dfa.with_letters(kept)).collect::<Vec<_>>();
    let mut letters: Vec<usize> = (0..operands[0].letters()).collect();
    drop_letters(&mut letters, 0, |kept| {
        evaluator.stop().check()?;
        let fewer = restricted(&kept.iter().map(|&&x| x).collect::<Vec<_>>());
        Ok(quick::are_minimal(problem, &fewer)
            && evaluator.value_reaching(target, problem, &fewer)?.is_some())
    })?;
    Ok(restricted(&letters))
}

/// `operands` with a move to the quotient ∅ or a loop in place of each transition that `target` can do without.
pub fn with_idle_transitions(
    problem: &Problem,
    operands: &[Dfa],
    target: usize,
    evaluator: &mut Evaluator,
) -> Result<Vec<Dfa>, Limit> {
    let mut plain = operands.to_vec();
    for (index, dfa) in operands.iter().enumerate() {
        let dead = Special::Empty.state_in(dfa);
        for (q, x, old) in dfa.transitions() {
            for new in dead.into_iter().chain([q]).take_while(|&new| new != old) {
                evaluator.stop().check()?;
                plain[index].set_next(q, x, new);
                if quick::are_minimal(problem, &plain)
                    && violation(problem.operands()[index].class, &plain[index], evaluator)?.is_none()
                    && evaluator.value_reaching(target, problem, &plain)?.is_some()
                {
                    break;
                }
                plain[index].set_next(q, x, old);
            }
        }
    }
    Ok(plain)
}
