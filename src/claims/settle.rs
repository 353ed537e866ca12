//! The three questions about one cell: can the bound be exceeded, is it reached, and with how few
//! letters. A letter can be doubled without changing any κ, so what is refuted for k letters is
//! refuted for fewer.

use std::time::Duration;

use super::claim::{Cell, Relation};
use crate::problem::{Problem, Witness};
use crate::search::{self, Alphabet, Answer, Evidence, GaveUp, Options, SearchError, Status};

/// A search that the verdict hangs on gets this many times the budget.
const DECISIVE: u32 = 10;
/// The look at whether a bound is reached when nobody claims that it is.
const GLANCE: Duration = Duration::from_millis(20);

/// Whether the bound holds.
#[derive(Clone, Debug)]
pub enum Upper {
    /// Over every alphabet that the claim speaks of.
    Holds(Evidence),
    /// Its κ is above the bound, or for an equality differs from it.
    Broken(Witness),
    /// It holds up to so many letters, if that much is known.
    Open { holds_to: Option<(usize, Evidence)>, reason: GaveUp },
}

/// A witness with as few letters as were found, and how many are known to be too few.
#[derive(Clone, Debug)]
pub struct Fewest {
    pub witness: Witness,
    pub too_few: Option<(usize, Evidence)>,
}

impl Fewest {
    pub fn is_least(&self) -> bool {
        self.witness.letters() <= self.too_few.map_or(0, |(letters, _)| letters) + 1
    }
}

/// Whether the bound is reached, with the letters claimed if the claim names them.
#[derive(Clone, Debug)]
pub enum Reach {
    Reached(Fewest),
    /// Not with these letters; `most` is the largest κ over them, and `wider` a witness with more.
    Missed {
        over: Alphabet,
        evidence: Evidence,
        most: Option<usize>,
        wider: Option<Fewest>,
    },
    /// The class has no operand of this size, so the claim says nothing.
    NoOperand,
    Open(GaveUp),
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub upper: Upper,
    pub reach: Reach,
}

/// As [`search::search`], but a problem that is too large is unknown.
fn ask(problem: &Problem, over: Alphabet, target: usize, options: &Options) -> Result<Answer, SearchError> {
    if let Err(limit) = options.stop.check() {
        return Ok(Answer::Unknown { reason: limit.into() });
    }
    match search::search(problem, over, target, options) {
        Err(SearchError::Refused(reason)) => Ok(Answer::Unknown { reason }),
        other => other,
    }
}

fn scope(letters: Option<usize>) -> Alphabet {
    letters.map_or(Alphabet::Any, Alphabet::Letters)
}

/// The same options with `factor` times the budget.
pub(super) fn longer(options: &Options, factor: u32) -> Options {
    Options { budget: options.budget.map(|budget| budget.saturating_mul(factor)), ..options.clone() }
}

/// `known` are checked witnesses of the cell's problem, which save searching for them.
pub fn settle(cell: &Cell, known: &[&Witness], options: &Options) -> Result<Finding, SearchError> {
    let decisive = longer(options, DECISIVE);
    let mut upper = upper(cell, known, &decisive)?;
    if let Upper::Broken(witness) = &mut upper {
        if cell.only_letters.is_none() {
            *witness = descend(witness.clone(), cell.bound + 1, options)?.witness;
        }
        let reach = Reach::Reached(Fewest { witness: witness.clone(), too_few: None });
        return Ok(Finding { upper, reach });
    }
    let reach = reach(cell, known, options, &decisive)?;
    if let Reach::Reached(fewest) | Reach::Missed { wider: Some(fewest), .. } = &reach
        && fewest.witness.kappa() > cell.bound
    {
        upper = Upper::Broken(fewest.witness.clone());
    }
    if cell.relation == Relation::Equal && matches!(upper, Upper::Holds(_)) {
        upper = equality(cell, upper, &decisive)?;
    }
    Ok(Finding { upper, reach })
}

/// The known witness for `target` with the fewest letters, among those over the claim's alphabet.
pub(super) fn best_known(known: &[&Witness], only_letters: Option<usize>, target: usize) -> Option<Witness> {
    let fits = |w: &&&Witness| w.kappa() >= target && only_letters.is_none_or(|only| only == w.letters());
    known.iter().filter(fits).min_by_key(|w| w.letters()).map(|&w| w.clone())
}

pub(super) fn upper(cell: &Cell, known: &[&Witness], options: &Options) -> Result<Upper, SearchError> {
    let above = cell.bound.saturating_add(1);
    if let Some(witness) = best_known(known, cell.only_letters, above) {
        return Ok(Upper::Broken(witness));
    }
    let falls_short = |w: &&&Witness| w.kappa() < cell.bound && cell.only_letters == Some(w.letters());
    if let Some(&witness) = known.iter().find(falls_short).filter(|_| cell.relation == Relation::Equal) {
        return Ok(Upper::Broken(witness.clone()));
    }
    let reason = match ask(&cell.problem, scope(cell.only_letters), above, options)? {
        Answer::Found { witness, .. } => return Ok(Upper::Broken(witness)),
        Answer::Impossible { evidence, .. } => return Ok(Upper::Holds(evidence)),
        Answer::Unknown { reason } => reason,
    };
    let mut holds_to = None;
    let widest = if cell.only_letters.is_some() { 0 } else { cell.letters.unwrap_or(0).max(3) };
    for letters in 1..=widest {
        match ask(&cell.problem, Alphabet::Letters(letters), above, options)? {
            Answer::Found { witness, .. } => return Ok(Upper::Broken(witness)),
            Answer::Impossible { evidence, .. } => holds_to = Some((letters, evidence)),
            Answer::Unknown { .. } => break,
        }
    }
    Ok(Upper::Open { holds_to, reason })
}

/// Given that nothing exceeds the value, whether nothing falls short of it. The engines look only
/// for large κ, so this is settled when the operands are unique or the first found falls short.
fn equality(cell: &Cell, holds: Upper, options: &Options) -> Result<Upper, SearchError> {
    let open = |reason: GaveUp| Ok(Upper::Open { holds_to: None, reason });
    let witness = match ask(&cell.problem, scope(cell.only_letters), 1, options)? {
        Answer::Found { witness, .. } if witness.kappa() != cell.bound => return Ok(Upper::Broken(witness)),
        Answer::Found { witness, .. } => witness,
        Answer::Impossible { .. } => return Ok(holds),
        Answer::Unknown { reason } => return open(reason),
    };
    let counting = Options { stop: options.stop.child(options.budget), ..options.clone() };
    for operand in cell.problem.operands() {
        match search::count(operand, witness.letters(), &counting) {
            Ok(Ok(1)) => {}
            Ok(Ok(count)) => {
                return open(GaveUp::NotAllTried(count));
            }
            Ok(Err(limit)) => return open(limit.into()),
            Err(SearchError::Refused(reason)) => return open(reason),
            Err(other) => return Err(other),
        }
    }
    Ok(Upper::Holds(Evidence::Exhaustion))
}

fn reach(
    cell: &Cell,
    known: &[&Witness],
    options: &Options,
    decisive: &Options,
) -> Result<Reach, SearchError> {
    let (problem, over) = (&cell.problem, scope(cell.only_letters.or(cell.letters)));
    let glance = options.within(GLANCE);
    let (options, decisive) =
        if cell.relation == Relation::AtMost { (&glance, &glance) } else { (options, decisive) };
    let known = best_known(known, cell.only_letters, cell.bound);
    let within = |w: &Witness| cell.letters.is_none_or(|most| w.letters() <= most);
    let answer = match known.clone().filter(within) {
        Some(witness) => Ok(witness),
        None => match ask(problem, over, cell.bound, decisive)? {
            Answer::Found { witness, .. } => Ok(witness),
            Answer::Impossible { evidence, .. } => Err(evidence),
            Answer::Unknown { reason } => return Ok(Reach::Open(reason)),
        },
    };
    let evidence = match answer {
        Ok(witness) if cell.only_letters.is_some() => {
            return Ok(Reach::Reached(Fewest { witness, too_few: None }));
        }
        Ok(witness) => return Ok(Reach::Reached(descend(witness, cell.bound, options)?)),
        Err(evidence) => evidence,
    };
    match ask(problem, scope(cell.only_letters), 1, decisive)? {
        Answer::Impossible { .. } => return Ok(Reach::NoOperand),
        Answer::Unknown { reason } => return Ok(Reach::Open(reason)),
        Answer::Found { .. } => {}
    }
    let most = match search::maximum(problem, over, options) {
        Ok(bounds) => bounds.lower.filter(|_| bounds.status == Status::Exact),
        Err(SearchError::Refused(_)) => None,
        Err(error) => return Err(error),
    };
    let may_widen = cell.only_letters.is_none() && over != Alphabet::Any;
    let wider = if may_widen { fewest(problem, cell.bound, known, options)? } else { None };
    Ok(Reach::Missed { over, evidence, most, wider })
}

/// The fewest letters that were found to reach `target`, starting from a witness if one is known.
pub(super) fn fewest(
    problem: &Problem,
    target: usize,
    known: Option<Witness>,
    options: &Options,
) -> Result<Option<Fewest>, SearchError> {
    if let Some(witness) = known {
        return descend(witness, target, options).map(Some);
    }
    match search::least_alphabet(problem, target, options) {
        Ok(bounds) => {
            let too_few = bounds.lower.map(|lower| lower - 1).zip(bounds.evidence);
            Ok(bounds.witness.map(|witness| Fewest { witness, too_few }))
        }
        Err(SearchError::Refused(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Takes off one letter at a time, until that is refuted or too hard.
fn descend(mut witness: Witness, target: usize, options: &Options) -> Result<Fewest, SearchError> {
    let problem = witness.problem().clone();
    while witness.letters() > 1 && problem.two_letter_condition().is_none() {
        let letters = witness.letters() - 1;
        match ask(&problem, Alphabet::Letters(letters), target, options)? {
            Answer::Found { witness: fewer, .. } => witness = fewer,
            Answer::Impossible { evidence, .. } => {
                return Ok(Fewest { witness, too_few: Some((letters, evidence)) });
            }
            Answer::Unknown { .. } => break,
        }
    }
    Ok(Fewest { witness, too_few: None })
}
