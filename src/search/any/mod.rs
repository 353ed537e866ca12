//! The search over all alphabets at once.
//!
//! Adding a letter never lowers κ of a result and keeps the operands minimal. So it is enough to
//! try, for each frame of an operand, the DFA that has every admissible map as a letter.
//! `docs/engines.md` has the argument.

mod frames;
mod posets;

use std::time::Duration;

use self::frames::{Frame, TooMany};
use super::board::{Board, Goal};
use super::{Engine, Evidence, GaveUp, Options, SearchError, portfolio, small};
use crate::automata::{Dfa, Evaluator};
use crate::encoding::Profile;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::Limit;

/// The most letters in one DFA, and the most frames (or pairs of frames) to try.
const MAX_LETTERS: usize = 300_000;
const MAX_CASES: usize = 200_000;

/// Runs until the board is settled. If it is not, the answer says why.
pub fn run(board: &Board) -> Result<Option<String>, SearchError> {
    if board.problem.two_letter_condition().is_some() {
        return portfolio::run(board, 2);
    }
    // A few letters often meet the bound by counting, and that settles it.
    climb(board, [2, 3, 4], Duration::from_millis(3 * board.problem.n().min(12).pow(2) as u64 / 4))?;
    let cause = match exhaust(board) {
        Ok(()) | Err(Ending::Limit(_) | Ending::Bug(_)) if board.is_settled() => return Ok(None),
        Ok(()) => board.findings().bug.as_ref().map(GaveUp::to_string).unwrap_or_default(),
        Err(ending @ (Ending::TooMany | Ending::Limit(Limit::Memory { .. }))) => {
            let states: usize = board.problem.operands().iter().map(|operand| operand.states).sum();
            climb(board, [2, 3, 4, 6, states, 2 * states], Duration::from_secs(1))?;
            ending.to_string()
        }
        Err(ending) => ending.to_string(),
    };
    Ok((!board.is_settled()).then_some(cause))
}

#[derive(Debug, thiserror::Error)]
pub enum Ending {
    #[error("there are too many orders or maps on the states to try every alphabet")]
    TooMany,
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Bug(#[from] GaveUp),
}

impl From<TooMany> for Ending {
    fn from(_: TooMany) -> Ending {
        Ending::TooMany
    }
}

/// Gives local search a little time with each alphabet.
fn climb(
    board: &Board,
    alphabets: impl IntoIterator<Item = usize>,
    each: Duration,
) -> Result<(), SearchError> {
    let options = Options { engine: Some(Engine::Local), ..board.options.within(each) };
    for letters in alphabets.into_iter().take_while(|_| board.done.check().is_ok()) {
        let side = Board::new(board.problem, board.goal, &options);
        side.count();
        portfolio::run(&side, letters)?;
        if let Some((witness, engine)) = side.findings().best.take() {
            board.post(witness, engine);
        }
    }
    Ok(())
}

pub fn exhaust(board: &Board) -> Result<(), Ending> {
    board.done.check()?;
    let mut cases: Vec<Vec<&Frame>> = vec![Vec::new()];
    let frames: Vec<Vec<Frame>> =
        (0..board.problem.operands().len()).map(|index| frames_of(board, index)).collect::<Result<_, _>>()?;
    for choices in &frames {
        if cases.len() * choices.len() > MAX_CASES {
            return Err(Ending::TooMany);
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
    let mut endings: Vec<Ending> = outcomes.into_iter().filter_map(Result::err).collect();
    endings.sort_by_key(|ending| matches!(ending, Ending::Limit(Limit::Interrupt)));
    match endings.into_iter().next() {
        Some(ending) => return Err(ending),
        None if board.is_settled() => {}
        None => board.refute(board.need(), Evidence::Exhaustion, Engine::Enumerate),
    }
    Ok(())
}

fn frames_of(board: &Board, index: usize) -> Result<Vec<Frame>, TooMany> {
    let operand = &board.problem.operands()[index];
    let Some(skeleton) = Skeleton::of(operand) else { return Ok(Vec::new()) };
    if skeleton.states > small::MAX_STATES {
        return Err(TooMany);
    }
    let counted = board.census.as_ref().map(|census| census.profiles(index, board.need()));
    Frame::all(&skeleton, &counted.unwrap_or_else(|| Profile::all(operand, &skeleton)))
}

fn try_case(board: &Board, case: &[&Frame], evaluator: &mut Evaluator) -> Result<(), Ending> {
    let full: Vec<Dfa> =
        case.iter().map(|frame| frame.with_every_letter(MAX_LETTERS)).collect::<Result<_, _>>()?;
    if !are_operands(board.problem, &full) {
        return Ok(());
    }
    // With two operands, a letter is a pair of maps.
    let letters = full
        .iter()
        .map(Dfa::letters)
        .try_fold(1usize, usize::checked_mul)
        .filter(|&k| k <= MAX_LETTERS)
        .ok_or(TooMany)?;
    let mut stride = 1;
    let mut operands = Vec::new();
    for dfa in &full {
        operands
            .push(dfa.with_letters(&(0..letters).map(|x| x / stride % dfa.letters()).collect::<Vec<_>>()));
        stride *= dfa.letters();
    }
    let need = board.need();
    let kappa = evaluator.kappa_above(need - 1, board.problem.operation(), &operands)?;
    if kappa >= need {
        let keep = if board.goal == Goal::Maximize { kappa } else { need };
        board.offer(&fewer_letters(board.problem, operands, keep, evaluator)?, keep, Engine::Enumerate)?;
    }
    Ok(())
}

/// Whether DFAs that are numbered as their skeletons say are what `problem` asks for.
fn are_operands(problem: &Problem, dfas: &[Dfa]) -> bool {
    dfas.iter().zip(problem.operands()).all(|(dfa, wanted)| {
        dfa.letters() > 0
            && small::classes(dfa, small::reachable(dfa)) == wanted.states
            && small::in_class(wanted.class, dfa)
            && wanted.conditions.iter().all(|condition| condition.holds(dfa))
    })
}

/// Drops letters, in ever smaller runs, as long as κ stays at `target`.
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
            if are_operands(problem, &fewer)
                && evaluator.kappa_above(target - 1, problem.operation(), &fewer)? >= target
            {
                operands = fewer;
            } else {
                start += run;
            }
        }
    }
    Ok(operands)
}
