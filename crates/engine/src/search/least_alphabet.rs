//! The fewest letters that reach a target: a witness with k letters and a refutation for k − 1.
//!
//! Repeating a letter changes no class and no value, so a refutation for k letters covers all fewer.
//! The bounds close in by rounds with ever larger budgets, so that a timeout leaves good ones.

use std::cell::Cell;
use std::time::Duration;

use super::answer::{Answer, Bounds, Engine, Evidence, GaveUp, SearchError, Status};
use super::counting::{counting_bound, most_distinct_letters};
use super::descent::Descent;
use super::options::Options;
use super::portfolio::check_size;
use super::queries::search;
use super::shrink::{Simplification, with_fewer_letters, with_idle_transitions};
use crate::evaluate::SMALL;
use crate::problem::Alphabet;
use crate::problem::Problem;
use crate::support::limits::Limit;
use crate::witness::Witness;

/// The budget of the first try at each alphabet. It is short, so that the witnesses, which mostly
/// come quickly, are not held up by a hard refutation.
const FIRST_BUDGET: Duration = Duration::from_millis(250);
/// The budget of a try before the bound by conflicts, which easy questions do not need.
const GLANCE: Duration = Duration::from_millis(20);
/// The budget of SAT alone on the last alphabet that is open, before all engines get it.
const SAT_FIRST: Duration = Duration::from_secs(3);
/// No size below this is searched for a witness to extend.
const FEWEST_STATES: usize = 4;
/// Alphabets up to this size are tried before all alphabets at once.
const SMALL_ALPHABETS: usize = 3;
/// The largest alphabet that is tried by itself while there is no witness.
const MOST_LETTERS: usize = 64;

struct AlphabetSearch {
    problem: Problem,
    target: usize,
    /// Fewer letters than this are refuted, on `evidence`.
    lower: usize,
    evidence: Option<Evidence>,
    /// The witness with the fewest letters so far.
    best: Option<(Witness, Engine)>,
    /// Why no alphabet at all reaches the target, if that is known.
    impossible: Option<Evidence>,
    /// Why the last search that gave up did so.
    reason: Option<GaveUp>,
    /// Where the alphabet seems to grow with the size, the same search with one state fewer.
    smaller: Option<Box<AlphabetSearch>>,
}

impl AlphabetSearch {
    fn new(problem: Problem, target: usize) -> AlphabetSearch {
        AlphabetSearch {
            problem,
            target,
            lower: 1,
            evidence: None,
            best: None,
            impossible: None,
            reason: None,
            smaller: None,
        }
    }

    fn upper(&self) -> Option<usize> {
        self.best.as_ref().map(|(witness, _)| witness.letters())
    }

    fn is_settled(&self) -> bool {
        self.impossible.is_some() || self.upper().is_some_and(|upper| upper <= self.lower)
    }

    fn is_open(&self, letters: usize) -> bool {
        !self.is_settled() && self.lower <= letters && self.upper().is_none_or(|upper| letters < upper)
    }

    /// Searches over `alphabet` and notes the answer. Returns false if that search gave up.
    fn try_alphabet(&mut self, alphabet: Alphabet, options: &Options) -> Result<bool, SearchError> {
        options.progress.report(None, format_args!("k = {alphabet}"));
        let known =
            [Some(&*self), self.smaller.as_deref()].into_iter().flatten().filter_map(|own| own.best.as_ref());
        let options = Options {
            seeds: known.map(|(witness, _)| witness.operands().to_vec()).collect(),
            ..options.clone()
        };
        let answer = match search(&self.problem, alphabet, self.target, &options) {
            // A refusal must not cost what was found for other alphabets.
            Err(SearchError::Refused(reason)) if self.best.is_some() || self.lower > 1 => {
                Answer::Unknown { reason }
            }
            other => other?,
        };
        match answer {
            Answer::Found { witness, engine } => {
                if self.upper().is_none_or(|upper| witness.letters() < upper) {
                    self.best = Some((witness, engine));
                }
            }
            Answer::Impossible { evidence, .. } => match alphabet {
                Alphabet::Letters(letters) if evidence != Evidence::Counting => {
                    self.lower = letters + 1;
                    self.evidence = Some(evidence);
                }
                // A bound by counting holds for every alphabet.
                Alphabet::Letters(_) | Alphabet::Any => self.impossible = Some(evidence),
            },
            Answer::Unknown { reason } => {
                self.reason = Some(reason);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries the open alphabets up to `most` letters, smallest first.
    fn try_up_to(&mut self, most: usize, options: &Options) -> Result<(), SearchError> {
        for letters in 1..=most {
            if self.is_open(letters) && options.stop.check().is_ok() {
                self.try_alphabet(Alphabet::Letters(letters), options)?;
            }
        }
        Ok(())
    }

    fn run(&mut self, options: &Options) -> Result<(), SearchError> {
        if self.problem.two_letter_condition().is_some() {
            self.lower = 2;
            return self.try_alphabet(Alphabet::Any, options).map(drop);
        }
        self.try_up_to(SMALL_ALPHABETS, &options.within(GLANCE))?;
        self.bound_by_conflicts(options);
        self.solve_fewest(&options.within(if self.smaller.is_some() {
            2 * FIRST_BUDGET
        } else {
            FIRST_BUDGET
        }))?;
        self.try_up_to(SMALL_ALPHABETS, &options.within(FIRST_BUDGET))?;
        if self.smaller.is_some() {
            self.try_all_alphabets(&options.within(GLANCE))?;
            self.extend(FIRST_BUDGET, options)?;
        }
        self.try_all_alphabets(options)?;
        self.widen(options)?;
        self.narrow(options)
    }

    fn try_all_alphabets(&mut self, options: &Options) -> Result<(), SearchError> {
        if self.best.is_none() && !self.is_settled() && options.engine != Some(Engine::Local) {
            self.try_alphabet(Alphabet::Any, options)?;
            self.simplify(with_fewer_letters, options);
        }
        Ok(())
    }

    /// Replaces the best witness by what `simplified` makes of it, unless a limit comes first.
    fn simplify(&mut self, simplified: Simplification, options: &Options) {
        let Some((witness, _)) = self.best.as_mut().filter(|_| !self.problem.is_unrestricted()) else {
            return;
        };
        let evaluator = &mut options.evaluator();
        if witness.operands().iter().all(|dfa| dfa.states() <= SMALL)
            && let Ok(operands) = simplified(&self.problem, witness.operands(), self.target, evaluator)
            && operands != witness.operands()
            && let Ok(checked) = Witness::check(&self.problem, operands, evaluator)
            && checked.value() >= self.target
        {
            *witness = checked;
        }
    }

    /// Raises the lower bound to the size of a clique of conflicts. A large one is a sign that the alphabet
    /// grows, so the size below is then searched too, at its own bound by counting.
    fn bound_by_conflicts(&mut self, options: &Options) {
        if self.is_settled() || !matches!(options.engine, None | Some(Engine::Sat)) {
            return;
        }
        let Ok(bound) = options.letter_bound(&self.problem, self.target, &|_| options.stop.check()) else {
            return;
        };
        if bound.letters() > self.lower {
            self.lower = bound.letters();
            self.evidence = Some(Evidence::Solver);
        }
        if self.lower > SMALL_ALPHABETS
            && options.engine.is_none()
            && let Some(problem) = self.problem.with_one_state_fewer(FEWEST_STATES)
            && let Some(target) = counting_bound(&problem, &options.bounds.quick(), &options.stop)
        {
            self.smaller = Some(Box::new(AlphabetSearch::new(problem, target)));
        }
    }

    /// Tries the fewest letters that are open, and after each refutation the next alphabet. Without a
    /// witness that might never end, so it then tries only two.
    fn try_fewest(&mut self, options: &Options) -> Result<(), SearchError> {
        let first = self.lower;
        while !self.is_settled() && (self.best.is_some() || self.lower < first + 2) {
            if !self.try_alphabet(Alphabet::Letters(self.lower), options)? {
                break;
            }
        }
        Ok(())
    }

    /// As [`AlphabetSearch::try_fewest`], by SAT alone, unless an engine was asked for. At the
    /// bound by counting, it is mostly the first with an answer.
    fn solve_fewest(&mut self, options: &Options) -> Result<(), SearchError> {
        if self.is_settled() || options.engine.is_some() {
            return Ok(());
        }
        match self.try_fewest(&Options { engine: Some(Engine::Sat), ..options.clone() }) {
            Err(SearchError::Refused(reason)) if !matches!(reason, GaveUp::Bug(_)) => Ok(()),
            outcome => outcome,
        }
    }

    /// Tries the fewest letters that are open, starting from a witness of the size below. That size gets
    /// its own try first, and so on down.
    fn extend(&mut self, budget: Duration, options: &Options) -> Result<(), SearchError> {
        if self.is_settled() || options.stop.check().is_err() {
            return Ok(());
        }
        if let Some(smaller) = self.smaller.as_mut().filter(|smaller| !smaller.is_settled()) {
            // Nobody asked about that size, so nothing of it is stored.
            let options = Options { store: None, proofs: None, ..options.clone() };
            if smaller.evidence.is_none() {
                smaller.bound_by_conflicts(&options);
            }
            smaller.extend(budget * 3 / 4, &options)?;
            // A witness with few moves is a regular one, and so extends best.
            smaller.simplify(with_idle_transitions, &options);
        }
        match &self.smaller {
            Some(smaller) if smaller.best.is_none() => Ok(()),
            _ => self.try_fewest(&options.within(budget)),
        }
    }

    /// Takes away one letter after another, for as long as local search repairs the witness within the budget.
    fn shrink(&mut self, options: &Options) -> Result<(), SearchError> {
        let local = Options { engine: Some(Engine::Local), ..options.clone() };
        while let Some(upper) = self.upper().filter(|&upper| upper > self.lower + 1) {
            self.try_alphabet(Alphabet::Letters(upper - 1), &local)?;
            if self.upper() == Some(upper) {
                break;
            }
        }
        Ok(())
    }

    /// Lets one solver take away letters until it refutes an alphabet or gives up.
    fn descend(&mut self, descent: &mut Descent) -> Result<(), GaveUp> {
        while let Some(upper) = self.upper().filter(|&upper| upper > self.lower) {
            match descent.solve(upper - 1)? {
                Some(witness) => self.best = Some((witness, Engine::Sat)),
                None => {
                    self.lower = upper;
                    self.evidence = Some(Evidence::Solver);
                }
            }
        }
        Ok(())
    }

    /// While there is no witness, tries ever more alphabets with ever larger budgets.
    fn widen(&mut self, options: &Options) -> Result<(), SearchError> {
        if self.best.is_some() || self.is_settled() {
            return Ok(());
        }
        let enough =
            [enough_letters(&self.problem, options), most_distinct_letters(&self.problem, &options.stop)];
        let enough = enough.into_iter().flatten().min();
        let mut budget = FIRST_BUDGET;
        let mut most = SMALL_ALPHABETS;
        while self.best.is_none() && !self.is_settled() && options.stop.check().is_ok() {
            if enough.is_some_and(|enough| self.lower > enough) {
                self.impossible = self.evidence;
            } else if self.lower > MOST_LETTERS {
                self.reason = Some(GaveUp::TooManyLetters(MOST_LETTERS));
                break;
            } else if options.budget.is_some_and(|allowed| budget > allowed) {
                break;
            } else {
                budget = budget.saturating_mul(2);
                most = (most + 2).min(MOST_LETTERS);
                self.try_up_to(most, &options.within(budget))?;
            }
        }
        Ok(())
    }

    /// Given a witness, closes in from both ends.
    fn narrow(&mut self, options: &Options) -> Result<(), SearchError> {
        let work_left = Cell::new(0u64);
        let poll = |work: u64| {
            work_left.set(work_left.get().checked_sub(work).ok_or(Limit::Budget)?);
            options.stop.check()
        };
        let problem = self.problem.clone();
        let mut descent = None;
        let mut budget = FIRST_BUDGET;
        while !self.is_settled() && options.stop.check().is_ok() {
            let Some(upper) = self.upper() else { break };
            if upper == self.lower + 1 && self.smaller.as_ref().is_none_or(|smaller| smaller.is_settled()) {
                // One alphabet is left, and its answer settles the question. With three letters or more,
                // local search may soon repair the best witness.
                if self.lower >= SMALL_ALPHABETS {
                    self.try_fewest(&options.within(FIRST_BUDGET))?;
                }
                self.solve_fewest(&options.within(SAT_FIRST))?;
                return self.try_fewest(options);
            }
            if matches!(options.engine, None | Some(Engine::Local)) {
                self.shrink(&options.within(budget / 2))?;
            }
            self.extend(budget, options)?;
            self.solve_fewest(&options.within(budget.saturating_mul(3)))?;
            if let Some(upper) = self.upper().filter(|&upper| upper > self.lower + 1)
                && matches!(options.engine, None | Some(Engine::Sat))
            {
                work_left.set(u64::try_from(budget.as_nanos() / 2).unwrap_or(u64::MAX));
                if descent.is_none() {
                    descent = Descent::new(&problem, upper - 1, self.target, options, &poll).ok().flatten();
                }
                if let Some(Err(bug @ GaveUp::Bug(_))) = descent.as_mut().map(|descent| self.descend(descent))
                {
                    return Err(SearchError::Refused(bug));
                }
            }
            if options.budget.is_some_and(|allowed| budget >= allowed) {
                break;
            }
            budget = budget.saturating_mul(3);
        }
        Ok(())
    }
}

/// If any alphabet reaches a target, this many letters do.
///
/// A minimal DFA with s states stays minimal over the s − 1 letters of a spanning tree and s − 1
/// letters that each split a class of states. So that many are kept for each operand and for the
/// result. The argument is about κ alone, and needs an operation whose result loses just the letters
/// that its operands lose.
fn enough_letters(problem: &Problem, options: &Options) -> Option<usize> {
    if !problem.is_monotone() || !problem.measure().is_kappa() || !problem.also().is_empty() {
        return None;
    }
    let result = counting_bound(problem, &options.bounds, &options.stop)?;
    let mut letters: usize = 1;
    for states in problem.operands().iter().map(|operand| operand.states).chain([result]) {
        letters = letters.saturating_add(states.saturating_sub(1).saturating_mul(2));
    }
    Some(letters)
}

/// The bounds count letters. The status is impossible when no alphabet reaches the target.
pub fn least_alphabet(problem: &Problem, target: usize, options: &Options) -> Result<Bounds, SearchError> {
    let mut search = AlphabetSearch::new(problem.clone(), target);
    search.run(options)?;
    let upper = search.upper();
    if upper.is_some_and(|upper| upper < search.lower || search.impossible.is_some()) {
        return Err(SearchError::Refused(GaveUp::Bug("a witness has a refuted alphabet".to_owned())));
    }
    let (status, reason) = match (search.is_settled(), search.impossible) {
        (false, _) => (Status::Unknown, options.stop.check().err().map(GaveUp::from).or(search.reason)),
        (true, None) => (Status::Exact, None),
        (true, Some(_)) => (Status::Impossible, None),
    };
    let (witness, engine) = search.best.unzip();
    Ok(Bounds {
        status,
        lower: search.impossible.is_none().then_some(search.lower),
        upper,
        evidence: search.impossible.or(search.evidence),
        engine,
        reason,
        witness,
    })
}

/// The fewest letters for many problems with their targets, in parallel. Each gets a short try first,
/// so that a hard one does not use up the time of the easy ones. One that is refused is unknown.
pub fn least_alphabets(cells: &[(Problem, usize)], options: &Options) -> Result<Vec<Bounds>, SearchError> {
    let solve = |(problem, target): &(Problem, usize), options: &Options| {
        let bounds = check_size(problem, Alphabet::Any, options.memory)
            .and_then(|()| least_alphabet(problem, *target, options));
        match bounds {
            Err(SearchError::Refused(reason)) => Ok(Bounds::unknown(reason)),
            other => other,
        }
    };
    let first_pass = options.within(FIRST_BUDGET).each(cells, solve);
    let mut table: Vec<Bounds> = first_pass.into_iter().collect::<Result<_, _>>()?;
    let open: Vec<usize> = (0..cells.len()).filter(|&cell| table[cell].status == Status::Unknown).collect();
    for (&cell, again) in open.iter().zip(options.each(&open, |&cell, options| solve(&cells[cell], options)))
    {
        let again = again?;
        // A second try that was cut short may have less to show than the first.
        let has_lost_witness =
            table[cell].upper.is_some_and(|first| again.upper.is_none_or(|upper| upper > first));
        if again.status == Status::Unknown
            && !again.has_bug()
            && (has_lost_witness || again.lower < table[cell].lower)
        {
            table[cell].reason = again.reason;
        } else {
            table[cell] = again;
        }
    }
    Ok(table)
}
