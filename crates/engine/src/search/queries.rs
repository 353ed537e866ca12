//! The questions about one problem: is a target reached, what is the most, which values
//! occur, and what is simplest.

use std::collections::BTreeMap;
use std::time::Duration;

use super::board::{Board, Findings, Goal, counted};
use super::{Answer, Bounds, Engine, Evidence, GaveUp, Options, SearchError, Status, Values, any, portfolio};
use crate::evaluate::Evaluator;
use crate::problem::Problem;
use crate::witness::Witness;

/// The work for a search without a target or a deadline, where a result at the upper bound would not
/// fit in memory. It ends only if that bound is loose, so otherwise it gives what it has by then.
const VAST: Duration = Duration::from_secs(20);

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

impl Alphabet {
    /// The alphabet that is really searched: a side condition about two letters fixes it.
    pub fn of(self, problem: &Problem) -> Alphabet {
        if self == Alphabet::Any && problem.two_letter_condition().is_some() {
            Alphabet::Letters(2)
        } else {
            self
        }
    }

    pub fn letters(self) -> Option<usize> {
        if let Alphabet::Letters(letters) = self { Some(letters) } else { None }
    }
}

/// A number, or "any".
impl serde::Serialize for Alphabet {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Alphabet::Letters(letters) => letters.serialize(serializer),
            Alphabet::Any => serializer.collect_str(self),
        }
    }
}

impl<'de> serde::Deserialize<'de> for Alphabet {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Alphabet, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(untagged, expecting = "expected a number of letters, or \"any\"")]
        enum Written {
            Letters(usize),
            Word(Word),
        }
        #[derive(serde::Deserialize)]
        #[serde(rename_all = "lowercase")]
        enum Word {
            Any,
        }
        Ok(match Written::deserialize(deserializer)? {
            Written::Letters(letters) => Alphabet::Letters(letters),
            Written::Word(Word::Any) => Alphabet::Any,
        })
    }
}

impl From<Option<usize>> for Alphabet {
    fn from(letters: Option<usize>) -> Alphabet {
        letters.map_or(Alphabet::Any, Alphabet::Letters)
    }
}

/// What a search leaves: its findings, and why they do not settle it, if they do not.
type Outcome = (Findings, Option<GaveUp>);

fn work(board: &Board, alphabet: Alphabet) -> Result<Outcome, SearchError> {
    let problem = board.problem;
    problem.admit_tables().map_err(|_| SearchError::Refused(GaveUp::OneState))?;
    board.count();
    // Asked alone for a target, local search says found or unknown and nothing else.
    if board.options.engine == Some(Engine::Local) && board.goal.target().is_some() && board.is_settled() {
        return Ok((Findings::default(), Some(GaveUp::LocalCannotRefute)));
    }
    let reason = match alphabet.of(problem) {
        Alphabet::Letters(letters) => portfolio::run(board, letters)?,
        Alphabet::Any => any::run(board)?,
    };
    Ok((board.findings().clone(), reason))
}

/// Looks the search up in the store, or runs it and keeps what it settles. An answer that cannot
/// be kept is still an answer.
fn settle(
    problem: &Problem,
    alphabet: Alphabet,
    goal: Goal,
    options: &Options,
) -> Result<Outcome, SearchError> {
    let cell = options.store.as_ref().and_then(|store| store.cell(problem, alphabet, goal));
    if let Some(findings) = cell.as_ref().and_then(|cell| cell.read(&mut options.evaluator())) {
        return Ok((findings, None));
    }
    let is_vast =
        |most| Evaluator::admit_result(options.memory, most as f64, alphabet.letters().unwrap_or(2)).is_err();
    let is_endless = goal.target().is_none()
        && problem.measure().is_kappa()
        && !options.stop.has_deadline()
        && counted(problem, &options.stop).is_some_and(is_vast);
    let options = &if is_endless { options.within(VAST) } else { options.clone() };
    let (findings, reason) = work(&Board::new(problem, goal, options), alphabet)?;
    if let (Some(cell), None) = (cell, &reason) {
        cell.write(&findings);
    }
    Ok((findings, reason))
}

/// Is there a witness for a goal that has a target, over this alphabet or over some alphabet?
pub fn search_for(
    problem: &Problem,
    alphabet: Alphabet,
    goal: Goal,
    options: &Options,
) -> Result<Answer, SearchError> {
    let (mut findings, reason) = settle(problem, alphabet, goal, options)?;
    let target = goal.target().unwrap_or(0).max(problem.least_value());
    let below_target = findings.ceiling.filter(|ceiling| ceiling.target <= target);
    Ok(match (reason, findings.witnesses.pop_last(), below_target, findings.complete) {
        (Some(reason), ..) => Answer::Unknown { reason },
        (_, Some((_, (witness, engine))), ..) => Answer::Found { witness, engine },
        (_, _, Some(ceiling), _) => Answer::Impossible { evidence: ceiling.evidence, engine: ceiling.engine },
        (.., Some((evidence, engine))) => Answer::Impossible { evidence, engine },
        _ => Answer::Unknown { reason: GaveUp::Bug("a search was settled with nothing to show".to_owned()) },
    })
}

/// Is there a witness that reaches `target`?
pub fn search(
    problem: &Problem,
    alphabet: Alphabet,
    target: usize,
    options: &Options,
) -> Result<Answer, SearchError> {
    search_for(problem, alphabet, Goal::Reach(target), options)
}

fn status(findings: &Findings, reason: &Option<GaveUp>) -> Status {
    match reason {
        Some(_) => Status::Unknown,
        None if findings.witnesses.is_empty() => Status::Impossible,
        None => Status::Exact,
    }
}

/// The largest value. The status is impossible when no operand exists; both bounds are then 0.
pub fn maximum(problem: &Problem, alphabet: Alphabet, options: &Options) -> Result<Bounds, SearchError> {
    let (mut findings, reason) = settle(problem, alphabet, Goal::Maximize, options)?;
    let (status, lower) = (status(&findings, &reason), Some(findings.best().unwrap_or(0)));
    let ceiling = findings.ceiling.filter(|_| findings.bug.is_none());
    let (witness, engine) = findings.witnesses.pop_last().map(|(_, found)| found).unzip();
    let (upper, evidence) = ceiling.map(|ceiling| (ceiling.upper(), ceiling.evidence)).unzip();
    Ok(Bounds { status, lower, upper, evidence, engine, reason, witness })
}

/// The values that occur. The status is impossible when no operand exists.
pub fn values(problem: &Problem, alphabet: Alphabet, options: &Options) -> Result<Values, SearchError> {
    let (findings, reason) = settle(problem, alphabet, Goal::Every, options)?;
    let is_sound = findings.bug.is_none();
    let ceiling = findings.ceiling.filter(|_| is_sound).map(|ceiling| (ceiling.upper(), ceiling.evidence));
    let complete =
        findings.complete.filter(|_| is_sound).map(|(evidence, _)| (findings.best().unwrap_or(0), evidence));
    let upper = ceiling.into_iter().chain(complete).min_by_key(|bound| bound.0);
    Ok(Values {
        status: status(&findings, &reason),
        least: problem.least_value(),
        upper,
        evidence: complete.or(upper).map(|bound| bound.1).filter(|_| reason.is_none()),
        witnesses: findings.witnesses.into_values().map(|(witness, _)| witness).collect(),
        reason,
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
        // A second look that was cut short may have less to show than the first.
        if again.status != Status::Unknown || (again.lower >= table[i].lower && again.upper.is_some()) {
            table[i] = again;
        } else {
            table[i].reason = again.reason;
        }
    }
    Ok(table)
}

/// How long to try for each simpler witness when there is no time limit.
pub const SIMPLER_WITHIN: Duration = Duration::from_secs(60);

pub struct Simplest {
    pub witness: Witness,
    pub engine: Engine,
    /// The number of its transitions that are not loops.
    pub moves: usize,
    /// Why no witness over the alphabets that were asked for has fewer, if that is proved.
    pub evidence: Option<Evidence>,
    /// The same for the witness's own number of letters.
    pub evidence_for_own_letters: Option<Evidence>,
}

impl Simplest {
    /// Takes simpler witnesses over `letters` letters while there are any. Returns why none is left,
    /// or `None` if a search gave up.
    fn improve(&mut self, letters: usize, target: usize, options: &Options) -> Option<Evidence> {
        while let Some(most_moves) = self.moves.checked_sub(1) {
            options.progress.tell(None, format_args!("a witness with {} moves", self.moves));
            let goal = Goal::Simpler { target, most_moves };
            match search_for(self.witness.problem(), Alphabet::Letters(letters), goal, options) {
                Ok(Answer::Found { witness, engine }) => {
                    self.moves = witness.moves();
                    self.witness = witness;
                    self.engine = engine;
                }
                Ok(Answer::Impossible { evidence, .. }) => return Some(evidence),
                // A refusal must not cost the witness that there is.
                Ok(Answer::Unknown { .. }) | Err(_) => return None,
            }
        }
        Some(Evidence::Counting)
    }

    /// If a simpler witness exists over any alphabet, one exists with at most this many letters.
    ///
    /// A letter that moves a state takes one of the moves. The other letters are the identity on
    /// each operand that has them, so all but one are repeats and can be dropped. With different
    /// alphabets three may have to stay: one of K, one of L and one of both.
    fn enough_letters(&self) -> usize {
        let idle_letters = if self.witness.problem().is_unrestricted() { 3 } else { 1 };
        self.moves.checked_sub(1).map_or(0, |moves| moves + idle_letters)
    }
}

/// Improves on `witness` until none over `alphabet` has fewer transitions that are not loops, or a
/// search gives up.
pub fn simplest(
    target: usize,
    alphabet: Alphabet,
    witness: Witness,
    engine: Engine,
    options: &Options,
) -> Simplest {
    let alphabet = alphabet.of(witness.problem());
    let first = witness.letters();
    let moves = witness.moves();
    let mut best = Simplest { witness, engine, moves, evidence: None, evidence_for_own_letters: None };
    // What is refuted for an alphabet stays refuted when the number of moves falls.
    let mut refuted = BTreeMap::from([(first, best.improve(first, target, options))]);
    if alphabet == Alphabet::Any {
        let mut letters = 1;
        while letters <= best.enough_letters() {
            if refuted.entry(letters).or_insert_with(|| best.improve(letters, target, options)).is_none() {
                break;
            }
            letters += 1;
        }
    }
    let evidence_for = |letters: usize| refuted.get(&letters).copied().flatten();
    best.evidence_for_own_letters = evidence_for(best.witness.letters());
    best.evidence = match alphabet {
        Alphabet::Letters(_) => best.evidence_for_own_letters,
        Alphabet::Any => {
            // The evidence for the most letters stands for all, since that is the hardest part.
            let each: Option<Vec<Evidence>> = (1..=best.enough_letters()).map(evidence_for).collect();
            each.map(|each| each.last().copied().unwrap_or(Evidence::Counting))
        }
    };
    best
}
