//! The search over all alphabets at once.
//!
//! Where adding a letter never lowers the value of a result, it is enough to try, for each frame of
//! an operand, the DFA that has every admissible map as a letter. Elsewhere only counting gives a
//! bound. `docs/engines.md` has the argument.

mod frames;
pub mod gather;
mod posets;

#[cfg(test)]
mod tests;

use std::time::Duration;

use rand::SeedableRng;
use rustc_hash::FxHashMap;

use self::frames::Frame;
use self::gather::Gatherer;
use super::board::{Board, Goal};
use super::local::Random;
use super::turns::Turns;
use super::{Engine, Evidence, GaveUp, Options, SearchError, portfolio, small};
use crate::automata::{Dfa, Measure};
use crate::encoding::Profile;
use crate::evaluate::{Evaluator, SMALL};
use crate::problem::{Problem, Skeleton};
use crate::support::limits::{Limit, Stop};

/// The most letters in one DFA, and the most frames (or pairs of frames) to try.
const MAX_LETTERS: usize = 300_000;
const MAX_CASES: usize = 200_000;
/// Where the frames cannot be tried, each way to look for a witness gets so many milliseconds in turn.
const LOOKS: [u64; 3] = [100, 400, 1000];

/// Runs until the board is settled. If it is not, the answer says why.
pub fn run(board: &Board) -> Result<Option<GaveUp>, SearchError> {
    // A few letters often meet the bound by counting, and that settles it.
    let size = board.problem.n().min(12) as u64;
    look(board, &[2, 3, 4], Duration::from_micros(750 * size * size))?;
    let cause = match exhaust(board) {
        Ok(()) => GaveUp::NoStart,
        Err(cause @ (GaveUp::Limit(Limit::Time | Limit::Interrupt) | GaveUp::Bug(_))) => cause,
        Err(cause) => {
            let states: usize = board.problem.operands().iter().map(|operand| operand.states).sum();
            // One look takes eight turns, and all must fit in the budget.
            let mut left = board.options.budget.map_or(Duration::MAX, |budget| budget / 8);
            for millis in LOOKS {
                let each = left.min(Duration::from_millis(millis));
                if each.is_zero() {
                    break;
                }
                left -= each;
                look(board, &[2, 3, 4, 6, states], each)?;
            }
            cause
        }
    };
    Ok(board.open_because(cause))
}

/// Gives local search a little time with each alphabet, and then with as many letters as it likes.
fn look(board: &Board, alphabets: &[usize], each: Duration) -> Result<(), SearchError> {
    let options = Options { engine: Some(Engine::Local), ..board.options.within(each) };
    let is_allowed = |letters: &&usize| board.problem.admit_letters(**letters).is_ok();
    for &letters in alphabets.iter().filter(is_allowed).take_while(|_| board.done.check().is_ok()) {
        let side = Board::new(board.problem, board.goal, &options);
        side.count();
        match portfolio::run(&side, letters) {
            Ok(Some(GaveUp::Bug(fault))) => drop(board.report(fault)),
            Ok(_) | Err(SearchError::Refused(_)) => {}
            Err(other) => return Err(other),
        }
        let found = std::mem::take(&mut side.findings().witnesses);
        found.into_values().for_each(|(witness, engine)| board.post(witness, engine));
    }
    if gather::applies(board.problem) && board.goal.prefers_larger() {
        // Running out of time or memory here only means that no witness was found.
        let _ = gather_within(board, &board.options.within(3 * each));
    }
    Ok(())
}

fn gather_within(board: &Board, options: &Options) -> Result<(), GaveUp> {
    let turns = Turns::new(1, 1, options.budget);
    let turn = turns.take(0, board.done.clone());
    let seed = options.seed ^ options.budget.map_or(0, |budget| budget.as_micros() as u64);
    let (evaluator, rng) =
        (&mut Evaluator::new(options.memory, board.done.clone()), &mut Random::seed_from_u64(seed));
    let mut gatherer = Gatherer { board, evaluator, rng, poll: &|work| turn.poll(work) };
    loop {
        turn.look(0)?;
        turn.poll(10_000)?;
        let ceiling = board.findings().ceiling.map_or(usize::MAX / 2, |ceiling| ceiling.upper());
        if let Some((operands, value)) = gatherer.gather(ceiling)? {
            board.offer(&operands, value, Engine::Local)?;
        }
    }
}

/// Refuses classes in which a member may leave the class through a letter that keeps its frame.
fn has_frames(problem: &Problem) -> Result<(), GaveUp> {
    match problem.operands().iter().find(|operand| !operand.class.structure().is_definition) {
        Some(operand) => Err(GaveUp::NoFrames(operand.class)),
        None if problem.operands().iter().any(|operand| operand.states > SMALL) => Err(GaveUp::TooManyFrames),
        None => Ok(()),
    }
}

/// A bound on the semigroup of L itself: the map of every non-empty word is admissible in its frame.
pub fn admissible_maps(problem: &Problem, stop: &Stop) -> Option<u128> {
    let operand = &problem.operands()[0];
    let skeleton =
        Skeleton::of(operand).filter(|_| problem.operation().is_identity() && operand.states <= SMALL)?;
    // The final states have no say in what is admissible.
    let mut counts = FxHashMap::default();
    for frame in Frame::all(&skeleton, &Profile::all(operand, &skeleton), stop).ok()? {
        if !counts.contains_key(frame.relation()) {
            counts.insert(frame.relation().to_vec(), frame.count(stop).ok()?);
        }
    }
    Some(counts.into_values().max().unwrap_or(0))
}

pub fn exhaust(board: &Board) -> Result<(), GaveUp> {
    board.done.check()?;
    has_frames(board.problem)?;
    if !board.problem.is_monotone() {
        return Err(GaveUp::NotMonotone);
    }
    // The frames give the largest value. For the others, that is only a ceiling.
    if !board.goal.prefers_larger() {
        let largest = Board::new(board.problem, Goal::Maximize, board.options);
        largest.count();
        if exhaust(&largest).is_ok() || largest.is_settled() {
            let findings = largest.findings().clone();
            findings.ceiling.iter().for_each(|c| board.refute(c.target, c.evidence, Engine::Enumerate));
            findings.witnesses.into_values().for_each(|(witness, engine)| board.post(witness, engine));
        }
        return Err(GaveUp::OnlyTheLargest);
    }
    let mut cases: Vec<Vec<&Frame>> = vec![Vec::new()];
    let frames =
        board.problem.operands().iter().enumerate().map(|(index, operand)| match Skeleton::of(operand) {
            Some(skeleton) => Frame::all(&skeleton, &board.profiles(index, &skeleton), &board.done),
            None => Ok(Vec::new()),
        });
    let frames: Vec<Vec<Frame>> = frames.collect::<Result<_, _>>()?;
    for choices in &frames {
        if cases.len() * choices.len() > MAX_CASES {
            return Err(GaveUp::TooManyFrames);
        }
        cases = cases
            .iter()
            .flat_map(|case| choices.iter().map(move |frame| [&case[..], &[frame]].concat()))
            .collect();
    }
    // The cases stop together, at the first that cannot be done.
    let (abandoned, total) = (board.done.child(board.options.budget), cases.len());
    let numbered: Vec<_> = cases.into_iter().enumerate().collect();
    let outcomes = board.options.each(&numbered, |(number, case), options| {
        abandoned.check()?;
        options.progress.tell(Some(Engine::Enumerate), format_args!("frame {number} of {total}"));
        try_case(board, case, &mut Evaluator::new(options.memory, abandoned.clone()))
            .inspect_err(|_| abandoned.raise())
    });
    match outcomes.into_iter().filter_map(Result::err).min_by_key(|cause| *cause == Limit::Interrupt.into()) {
        Some(GaveUp::Limit(Limit::Time)) if board.done.check().is_ok() => Err(Limit::Budget.into()),
        Some(cause) => Err(cause),
        None => {
            board.exhaust(Evidence::Exhaustion, Engine::Enumerate);
            Ok(())
        }
    }
}

fn try_case(board: &Board, case: &[&Frame], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
    let problem = board.problem;
    let counts_maps = problem.measure() == Measure::Semigroup && problem.operation().is_identity();
    if counts_maps && case[0].count(evaluator.stop())? < board.need() as u128 {
        return Ok(());
    }
    let full: Vec<Dfa> =
        case.iter().map(|frame| frame.with_every_letter(MAX_LETTERS)).collect::<Result<_, _>>()?;
    // An operand with this frame would make these minimal too, since they have its letters.
    if !small::are_minimal(problem, &full) {
        return Ok(());
    }
    for (dfa, operand) in full.iter().zip(problem.operands()) {
        if !small::in_class(operand.class, dfa, evaluator)? {
            return Err(
                board.report(format!("the admissible maps of a frame leave the class {}", operand.class))
            );
        }
    }
    // With two operands, a letter is a pair of maps.
    let letters = full.iter().map(Dfa::letters).try_fold(1usize, usize::checked_mul);
    let letters = letters.filter(|&k| k <= MAX_LETTERS).ok_or(GaveUp::TooManyFrames)?;
    let (mut stride, mut operands) = (1, Vec::new());
    for dfa in &full {
        operands
            .push(dfa.with_letters(&(0..letters).map(|x| x / stride % dfa.letters()).collect::<Vec<_>>()));
        stride *= dfa.letters();
    }
    let need = board.need();
    if let Some(value) = evaluator.value_reaching(need, problem, &operands)? {
        if counts_maps && problem.also().is_empty() {
            operands[0] = operands[0].with_letters(&generators(&operands[0], evaluator)?);
        }
        let keep = if board.goal == Goal::Maximize { value } else { need };
        board.offer(&fewer_letters(problem, operands, keep, evaluator)?, keep, Engine::Enumerate)?;
    }
    Ok(())
}

/// Letters that generate all the others. Those of high rank are tried first, and give the most.
fn generators(dfa: &Dfa, evaluator: &mut Evaluator) -> Result<Vec<usize>, Limit> {
    let mut letters: Vec<usize> = (0..dfa.letters()).collect();
    letters.sort_by_cached_key(|&x| {
        (0..dfa.states()).fold(0u64, |image, q| image | 1 << dfa.next(q, x)).count_zeros()
    });
    Ok(evaluator.generators(&dfa.with_letters(&letters))?.into_iter().map(|x| letters[x]).collect())
}

/// Drops letters, in ever smaller runs, as long as the value stays at `target`.
fn fewer_letters(
    problem: &Problem,
    mut operands: Vec<Dfa>,
    target: usize,
    evaluator: &mut Evaluator,
) -> Result<Vec<Dfa>, Limit> {
    let mut run = operands[0].letters();
    while run > 1 {
        run = run.div_ceil(2);
        let mut start = 0;
        while start < operands[0].letters() {
            let kept: Vec<usize> = (0..start).chain(start + run..operands[0].letters()).collect();
            let fewer: Vec<Dfa> = operands.iter().map(|dfa| dfa.with_letters(&kept)).collect();
            evaluator.stop().check()?;
            if small::are_minimal(problem, &fewer)
                && evaluator.value_reaching(target, problem, &fewer)?.is_some()
            {
                operands = fewer;
            } else {
                start += run;
            }
        }
    }
    Ok(operands)
}
