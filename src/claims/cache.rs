//! A cache of the witnesses and the searches of one run, so that claims share the work and none is done twice.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use crate::problem::Problem;
use crate::search::{self, Alphabet, Answer, Evidence, GaveUp, Goal, Options, SearchError};
use crate::support::limits::{Limit, Stop};
use crate::witness::Witness;

/// What a search may take by the clock, beyond twice its budget.
const SLACK: Duration = Duration::from_millis(100);

/// How a search ended: `Ok(Some(evidence))` if it showed that nothing more can be found, `Ok(None)` if it
/// found a witness for its target, and `Err` if it gave up.
type Outcome = Result<Option<Evidence>, GaveUp>;

struct Attempt {
    over: Alphabet,
    goal: Goal,
    budget: Duration,
    outcome: Outcome,
}

/// What is known of one problem.
#[derive(Default)]
struct Known {
    /// One witness for each number of letters and value.
    witnesses: BTreeMap<(usize, usize), Arc<Witness>>,
    attempts: Vec<Attempt>,
}

#[derive(Default)]
pub struct SearchCache {
    problems: Mutex<HashMap<Problem, Known>>,
    bug: OnceLock<GaveUp>,
}

/// Whether a search would give up for this reason with any budget, unless it came upon a witness.
pub fn is_permanent(reason: &GaveUp) -> bool {
    !matches!(reason, GaveUp::Limit(_))
}

/// A stop by the clock for work with this budget. Budgets are counted in steps, and one step with a huge
/// result can outlast its budget many times over.
pub fn deadline(stop: &Stop, budget: Duration) -> Stop {
    stop.child(Some(budget.saturating_mul(2).saturating_add(SLACK)))
}

impl SearchCache {
    fn read<T>(&self, problem: &Problem, look: impl FnOnce(&Known) -> Option<T>) -> Option<T> {
        self.problems.lock().unwrap_or_else(PoisonError::into_inner).get(problem).and_then(look)
    }

    fn write(&self, problem: &Problem, change: impl FnOnce(&mut Known)) {
        change(
            self.problems.lock().unwrap_or_else(PoisonError::into_inner).entry(problem.clone()).or_default(),
        );
    }

    pub fn insert(&self, witness: impl Into<Arc<Witness>>) {
        let witness: Arc<Witness> = witness.into();
        let key = (witness.letters(), witness.value());
        self.write(witness.problem(), |known| _ = known.witnesses.entry(key).or_insert(Arc::clone(&witness)));
    }

    /// The witnesses that are `wanted` by their letters and value, those with fewest letters first.
    pub fn witnesses(&self, problem: &Problem, wanted: impl Fn(usize, usize) -> bool) -> Vec<Arc<Witness>> {
        let chosen = |known: &Known| {
            let matching = known.witnesses.iter().filter(|&(&(letters, value), _)| wanted(letters, value));
            Some(matching.map(|(_, witness)| Arc::clone(witness)).collect())
        };
        self.read(problem, chosen).unwrap_or_default()
    }

    pub fn witness(&self, problem: &Problem, wanted: impl Fn(usize, usize) -> bool) -> Option<Arc<Witness>> {
        self.witnesses(problem, wanted).into_iter().next()
    }

    /// The first fault of our own that a search ran into.
    pub fn bug(&self) -> Option<GaveUp> {
        self.bug.get().cloned()
    }

    fn last(&self, problem: &Problem, over: Alphabet, goal: Goal) -> Option<(Duration, Outcome)> {
        self.read(problem, |known| {
            let attempt =
                known.attempts.iter().find(|attempt| (attempt.over, attempt.goal) == (over, goal))?;
            Some((attempt.budget, attempt.outcome.clone()))
        })
    }

    /// Whether an earlier try has shown that this search can find a witness, but never refute its goal.
    pub fn cannot_refute(&self, problem: &Problem, over: Alphabet, goal: Goal) -> bool {
        matches!(self.last(problem, over, goal), Some((_, Err(reason))) if is_permanent(&reason))
    }

    /// Runs the search, unless it is settled or has had this budget before, and caches its witnesses.
    pub fn search(
        &self,
        problem: &Problem,
        over: Alphabet,
        goal: Goal,
        budget: Duration,
        options: &Options,
    ) -> Outcome {
        let permanent = match self.last(problem, over, goal) {
            Some((had, outcome)) if outcome.is_ok() || had >= budget => return outcome,
            last => last.and_then(|(_, outcome)| outcome.err()).filter(is_permanent),
        };
        options.stop.check().map_err(|limit| permanent.clone().unwrap_or(limit.into()))?;
        let stop = deadline(&options.stop, budget);
        let outcome =
            self.run(problem, over, goal, &Options { budget: Some(budget), stop, ..options.clone() });
        let outcome = outcome.unwrap_or_else(|error| match error {
            SearchError::Refused(reason) => Err(reason),
            other => Err(GaveUp::Bug(other.to_string())),
        });
        let outcome = outcome.map_err(|reason| match (reason, permanent) {
            (bug @ GaveUp::Bug(_), _) => self.bug.get_or_init(|| bug).clone(),
            (_, Some(permanent)) => permanent,
            (GaveUp::Limit(Limit::Time), _) if options.stop.check().is_ok() => Limit::Budget.into(),
            (reason, None) => reason,
        });
        self.write(problem, |known| {
            // Another thread may have settled it meanwhile, and then its attempt stays first.
            known.attempts.retain(|old| (old.over, old.goal) != (over, goal) || old.outcome.is_ok());
            known.attempts.push(Attempt { over, goal, budget, outcome: outcome.clone() });
        });
        outcome
    }

    fn run(
        &self,
        problem: &Problem,
        over: Alphabet,
        goal: Goal,
        options: &Options,
    ) -> Result<Outcome, SearchError> {
        let (witnesses, evidence, reason) = match goal {
            Goal::Every => {
                let values = search::values(problem, over, options)?;
                (values.witnesses, values.evidence, values.reason)
            }
            Goal::Maximize => {
                let bounds = search::maximum(problem, over, options)?;
                (Vec::from_iter(bounds.witness), bounds.evidence, bounds.reason)
            }
            _ => match search::search_for(problem, over, goal, options)? {
                Answer::Found { witness, .. } => (vec![witness], None, None),
                Answer::Impossible { evidence, .. } => (Vec::new(), Some(evidence), None),
                Answer::Unknown { reason } => (Vec::new(), None, Some(reason)),
            },
        };
        witnesses.into_iter().for_each(|witness| self.insert(witness));
        Ok(reason.map_or(Ok(evidence), Err))
    }
}
