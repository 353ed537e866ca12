//! The questions about one problem: is a target reached, what is the most, and what is simplest.

use std::time::Duration;

use super::board::{Board, Findings, Goal};
use super::{Answer, Bounds, Engine, Evidence, Options, SearchError, Status, any, portfolio, store};
use crate::automata::Dfa;
use crate::problem::{Problem, Question, Witness};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    Letters(usize),
    Any,
}

impl std::fmt::Display for Alphabet {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Alphabet::Letters(letters) => letters.fmt(f),
            Alphabet::Any => f.pad("any"),
        }
    }
}

/// What a search leaves: its findings, and why they do not settle it, if they do not.
pub(super) type Outcome = (Findings, Option<String>);

fn work(board: &Board, alphabet: Alphabet) -> Result<Outcome, SearchError> {
    // Asked alone for a target, local search says found or unknown and nothing else.
    let never_refutes = board.options.engine == Some(Engine::Local) && board.goal != Goal::Maximize;
    let reason = if never_refutes && board.counted().is_some_and(|bound| bound < board.need()) {
        Some("local search cannot refute a target; the other engines settle this one at once".to_owned())
    } else {
        board.count();
        match alphabet {
            Alphabet::Letters(letters) => portfolio::run(board, letters)?,
            Alphabet::Any => any::run(board)?,
        }
    };
    Ok((board.findings().clone(), reason))
}

/// Looks the search up in the store, or runs it and keeps what it settles.
fn settle(
    problem: &Problem,
    alphabet: Alphabet,
    goal: Goal,
    options: &Options,
) -> Result<Outcome, SearchError> {
    let cell = options.store.as_ref().map(|folder| store::Cell::new(folder, problem, alphabet, goal));
    if let Some(findings) = cell.as_ref().and_then(|cell| cell.read(&mut options.evaluator())) {
        return Ok((findings, None));
    }
    let (findings, reason) = work(&Board::new(problem, goal, options), alphabet)?;
    if let (Some(cell), None) = (cell, &reason) {
        cell.write(&findings)?;
    }
    Ok((findings, reason))
}

fn answer((findings, reason): Outcome) -> Answer {
    match (reason, findings.best, findings.ceiling) {
        (None, Some((witness, engine)), _) => Answer::Found { witness, engine },
        (None, None, Some(ceiling)) => {
            Answer::Impossible { evidence: ceiling.evidence, engine: ceiling.engine }
        }
        (reason, ..) => Answer::Unknown { reason: reason.unwrap_or_default() },
    }
}

/// Is there a witness with κ ≥ `target` over this alphabet, or over some alphabet?
pub fn search(
    problem: &Problem,
    alphabet: Alphabet,
    target: usize,
    options: &Options,
) -> Result<Answer, SearchError> {
    settle(problem, alphabet, Goal::Reach(target), options).map(answer)
}

/// The largest κ. The status is impossible when no operand exists; both bounds are then 0.
pub fn maximum(problem: &Problem, alphabet: Alphabet, options: &Options) -> Result<Bounds, SearchError> {
    let (findings, reason) = settle(problem, alphabet, Goal::Maximize, options)?;
    let ceiling = findings.ceiling.filter(|_| findings.bug.is_none());
    let (witness, engine) = findings.best.unzip();
    Ok(Bounds {
        status: match (&reason, &witness) {
            (Some(_), _) => Status::Unknown,
            (None, Some(_)) => Status::Exact,
            (None, None) => Status::Impossible,
        },
        lower: Some(witness.as_ref().map_or(0, Witness::kappa)),
        upper: ceiling.map(|ceiling| ceiling.kappa),
        evidence: ceiling.map(|ceiling| ceiling.evidence),
        engine,
        reason,
        witness,
    })
}

/// The maxima of many cells, in parallel. Each gets a short look first, so that a hard cell does
/// not use up the time of the easy ones. A cell that is refused is unknown, with the reason.
pub fn maxima(cells: &[(Problem, Alphabet)], options: &Options) -> Result<Vec<Bounds>, SearchError> {
    let solve = |(problem, alphabet): &(Problem, Alphabet), options: &Options| match maximum(
        problem, *alphabet, options,
    ) {
        Err(SearchError::Refused(reason)) => Ok(Bounds::unknown(reason)),
        other => other,
    };
    let mut table: Vec<Bounds> = options
        .within(Duration::from_millis(500))
        .each(cells, solve)
        .into_iter()
        .collect::<Result<_, _>>()?;
    let open: Vec<usize> = (0..cells.len()).filter(|&i| table[i].status == Status::Unknown).collect();
    for (&i, again) in open.iter().zip(options.each(&open, |&i, options| solve(&cells[i], options))) {
        let again = again?;
        if again.status != Status::Unknown || again.lower >= table[i].lower {
            table[i] = again;
        }
    }
    Ok(table)
}

pub struct Simplest {
    pub witness: Witness,
    pub engine: Engine,
    /// The number of its transitions that are not loops.
    pub moves: usize,
    /// Why no witness has fewer, if that is proved.
    pub evidence: Option<Evidence>,
}

/// Improves on `witness` until none with fewer transitions that are not loops is left, or time is.
pub fn simplest(
    question: &Question,
    mut witness: Witness,
    mut engine: Engine,
    options: &Options,
) -> Result<Simplest, SearchError> {
    loop {
        let moves: usize = witness.operands().iter().map(Dfa::moves).sum();
        let Some(fewer) = moves.checked_sub(1) else {
            return Ok(Simplest { witness, engine, moves, evidence: Some(Evidence::Counting) });
        };
        options.progress.tell(None, format_args!("a witness with {moves} moves"));
        let mut board = Board::new(&question.problem, Goal::Reach(question.target), options);
        board.most_moves = Some(fewer);
        match answer(work(&board, Alphabet::Letters(question.letters))?) {
            Answer::Found { witness: simpler, engine: by } => (witness, engine) = (simpler, by),
            Answer::Impossible { evidence, .. } => {
                return Ok(Simplest { witness, engine, moves, evidence: Some(evidence) });
            }
            Answer::Unknown { .. } => return Ok(Simplest { witness, engine, moves, evidence: None }),
        }
    }
}
