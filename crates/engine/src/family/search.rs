//! Runs the search in rounds, and checks each round's simplest candidates over the whole range.
//!
//! A round is a fixed amount of work whatever the number of threads, so the seed alone decides
//! the answer unless a limit cuts the search short.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::anneal::Plan;
use super::check::{Demand, Report, Size, Standing};
use super::enumerate::Numbering;
use super::score::{Candidate, Scorer, TestSizes};
use super::{alphabets, anneal, render, template};
use crate::evaluate::Evaluator;
use crate::notation::Pattern;
use crate::problem::{Alphabet, FormulaError, assignment};
use crate::search::{Engine, Options};
use crate::support::limits::{Bytes, Limit};

/// The tasks of a round: annealing runs, or slices of the enumeration.
const TASKS: usize = 8;
/// The templates in a slice.
const SLICE: u64 = 2048;
/// The work that enumeration gets before annealing takes over, in the scorer's rough nanoseconds.
const BEFORE_ANNEALING: u64 = 1_000_000_000;
/// With no deadline, either engine gives up after this work times the square of the number of
/// transformations sought, counting at most [`MOST_TRANSFORMATIONS`].
const EFFORT: u64 = 6_000_000_000;
const MOST_TRANSFORMATIONS: usize = 4;
/// Once it has a family, either engine ends when this much work has brought no cheaper one.
const PATIENCE: u64 = 6_000_000_000;
/// Over any alphabet: the candidates with which a round ends.
const ENOUGH: usize = 3;

pub enum Outcome {
    /// The report says that the pattern holds.
    Found(Report),
    /// Why the search ended with nothing. A family may exist all the same.
    Unknown(String),
}

/// Searches on the threads of the current rayon pool; any engine but the local and enumerating
/// ones means both in turn. `until_stopped` lifts the fixed effort, for a caller with a deadline.
/// Fails if the target has no value somewhere in the range.
pub fn search(
    demand: &Demand,
    alphabet: Alphabet,
    options: &Options,
    until_stopped: bool,
) -> Result<Outcome, FormulaError> {
    let mut search = Search::new(demand, alphabet, options, until_stopped)?;
    let reason = search.finish()?;
    Ok(search.best.map_or(Outcome::Unknown(reason), |(_, report)| Outcome::Found(report)))
}

/// What a caller makes of a pattern that passed the sizes at which the search rates it.
pub enum Judgement {
    /// The search may end.
    Enough,
    /// It is of no use, and this much work went into learning that, in rough nanoseconds.
    Useless(u64),
}

/// As [`search`], but hands each candidate to `judge` unchecked, the simplest of a round first, with the
/// work so far.
/// The result says why the search ended. It is of no interest if `judge` ended it with [`Judgement::Enough`].
pub fn offer(
    demand: &Demand,
    alphabet: Alphabet,
    options: &Options,
    until_stopped: bool,
    judge: &mut (dyn FnMut(Pattern, u64) -> Judgement + Send),
) -> Result<String, FormulaError> {
    Search { judge: Some(judge), ..Search::new(demand, alphabet, options, until_stopped)? }.finish()
}

#[derive(Debug, thiserror::Error)]
enum Halt {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Target(#[from] FormulaError),
    /// A limit stopped the check of a candidate.
    #[error("{0}")]
    Unchecked(String),
    #[error("the search was ended")]
    Enough,
}

struct Search<'a> {
    demand: &'a Demand,
    alphabet: Alphabet,
    options: &'a Options,
    until_stopped: bool,
    sizes: TestSizes,
    best: Option<(Candidate, Report)>,
    /// The work of all rounds so far.
    work: u64,
    /// The work when the rank of `best` last fell.
    improved_at: u64,
    /// If there is a judge, it gets the candidates in place of the check, and `best` stays empty.
    judge: Option<&'a mut (dyn FnMut(Pattern, u64) -> Judgement + Send)>,
}

impl<'a> Search<'a> {
    fn new(
        demand: &'a Demand,
        alphabet: Alphabet,
        options: &'a Options,
        until_stopped: bool,
    ) -> Result<Self, FormulaError> {
        let (sizes, alphabet) = (TestSizes::new(demand)?, alphabet.of(demand.problem()));
        Ok(Search {
            demand,
            alphabet,
            options,
            until_stopped,
            sizes,
            best: None,
            work: 0,
            improved_at: 0,
            judge: None,
        })
    }

    /// Runs to the end, and gives the reason to report if nothing was found.
    fn finish(&mut self) -> Result<String, FormulaError> {
        match self.run() {
            Ok(effort) => Ok(format!("no family was found {effort}")),
            Err(Halt::Target(error)) => Err(error),
            Err(Halt::Limit(limit)) => Ok(format!("{limit} while searching for a family")),
            Err(halt) => Ok(halt.to_string()),
        }
    }

    /// Runs the engines, and gives words for what was tried, as in "in 8 annealing runs".
    fn run(&mut self) -> Result<String, Halt> {
        let (letters, end) = (self.alphabet.letters().unwrap_or(1), *self.demand.range.end());
        let largest = self.demand.target_at(Size { m: end, n: end })?;
        Evaluator::check_result_fits(self.options.memory, largest as f64, letters)?;
        let Some(numbering) = Numbering::new(self.sizes.operands(), letters) else {
            return Ok("because the side conditions contradict the class".to_owned());
        };
        if self.alphabet == Alphabet::Any {
            return self.run_over_any();
        }
        let transformations = (self.sizes.operands().len() * letters).min(MOST_TRANSFORMATIONS) as u64;
        let effort = if self.until_stopped { u64::MAX } else { EFFORT * transformations.pow(2) };
        let budget = match self.options.engine {
            Some(Engine::Local) => return Ok(format!("in {} annealing runs", self.anneal(letters, effort)?)),
            Some(Engine::Enumerate) => effort,
            Some(Engine::Sat) | None => BEFORE_ANNEALING,
        };
        let tried = self.enumerate(&numbering, budget)?;
        let among = format!("among the {tried} cheapest patterns");
        if self.options.engine == Some(Engine::Enumerate) || self.beats_the_rest(&numbering, tried) {
            return Ok(among);
        }
        Ok(format!("{among} or in {} annealing runs", self.anneal(letters, effort)?))
    }

    /// Gives turns to the kinds of alphabet. Once there is a family, one more round tries to simplify it.
    fn run_over_any(&mut self) -> Result<String, Halt> {
        let Some(mut kinds) = alphabets::kinds(self.demand, self.options) else {
            let problem =
                self.demand.problem_at(Size { m: *self.demand.range.start(), n: *self.demand.range.start() });
            return Ok(format!(
                "because no operands reach the target at {}",
                assignment(&problem.variables())
            ));
        };
        let effort = if self.until_stopped { u64::MAX } else { EFFORT * MOST_TRANSFORMATIONS.pow(2) as u64 };
        let (operands, mut runs) = (self.sizes.operands().to_vec(), 0);
        while self.best.is_none() && self.work < effort {
            let (before, kind) =
                (self.work, kinds.iter_mut().min_by_key(|kind| kind.spent).expect("there are kinds"));
            let letters =
                kind.letters().map_or("a growing alphabet".to_owned(), |letters| format!("k = {letters}"));
            self.options
                .progress
                .report(Some(Engine::Local), format_args!("{runs} runs, now with {letters}"));
            // Only the smallest alphabets have few enough patterns for the cheapest to be of use.
            let small = kind.letters().filter(|&letters| kind.turns == 0 && letters * operands.len() <= 2);
            if let Some(numbering) = small.and_then(|letters| Numbering::new(&operands, letters)) {
                let edge = |task: usize| numbering.size().min(task as u64 * SLICE);
                self.round(|task, scorer| numbering.search(edge(task)..edge(task + 1), scorer))?;
            }
            if self.best.is_none() {
                self.anneal_round(runs, |run| kind.plan(run))?;
            }
            (runs, kind.turns) = (runs + TASKS, kind.turns + 1);
            kind.spent += kind.price * (self.work - before);
        }
        if let Some((Candidate { templates, .. }, _)) = self.best.clone() {
            let (plan, seed) = (Plan::fixed(templates[0].letters.len()), self.options.seed.rotate_left(32));
            self.round(|task, scorer| {
                anneal::run(&operands, &plan, Some(&templates), seed.wrapping_add(task as u64), scorer)
            })?;
        }
        Ok(format!("in {runs} annealing runs"))
    }

    fn goes_on(&self, budget: u64) -> bool {
        if self.best.is_some() {
            self.work - self.improved_at < PATIENCE.min(budget)
        } else {
            self.work < budget
        }
    }

    /// Whether the best family is simpler than all templates from this number on.
    fn beats_the_rest(&self, numbering: &Numbering, number: u64) -> bool {
        let beats = |rank| number == numbering.size() || rank < template::cost(&numbering.templates(number));
        self.best.as_ref().is_some_and(|(best, _)| beats(best.rank))
    }

    /// Returns how many templates were tried.
    fn enumerate(&mut self, numbering: &Numbering, budget: u64) -> Result<u64, Halt> {
        let mut tried = 0;
        while tried < numbering.size() && self.goes_on(budget) && !self.beats_the_rest(numbering, tried) {
            let edge = |task: usize| numbering.size().min(tried + task as u64 * SLICE);
            // A refuted candidate may have hidden the next best one, so its round is repeated.
            if self.round(|task, scorer| numbering.search(edge(task)..edge(task + 1), scorer))? {
                tried = edge(TASKS);
                self.options.progress.report(Some(Engine::Enumerate), format_args!("{tried} patterns"));
            }
        }
        Ok(tried)
    }

    /// Returns the number of runs.
    fn anneal(&mut self, letters: usize, budget: u64) -> Result<usize, Halt> {
        let mut runs = 0;
        while self.goes_on(budget) {
            self.anneal_round(runs, |_| Plan::fixed(letters))?;
            runs += TASKS;
            self.options.progress.report(Some(Engine::Local), format_args!("{runs} runs"));
        }
        Ok(runs)
    }

    /// The runs from number `first` on, each with its plan. Half of them start from the best family so far.
    fn anneal_round(&mut self, first: usize, plan: impl Fn(usize) -> Plan + Sync) -> Result<(), Halt> {
        let operands = self.sizes.operands().to_vec();
        let known = self.best.as_ref().map(|(best, _)| best.templates.clone());
        // The rotation sets neighbouring seeds far apart, so that they share no run.
        let first_seed = self.options.seed.rotate_left(32).wrapping_add(first as u64);
        let task = |task: usize, scorer: &mut Scorer| {
            let start = known.as_deref().filter(|_| task.is_multiple_of(2));
            anneal::run(&operands, &plan(first + task), start, first_seed.wrapping_add(task as u64), scorer)
        };
        self.round(task).map(drop)
    }

    /// Runs the tasks and checks the simplest candidate, if it beats the best so far. Returns false
    /// if a candidate was turned down, since the round must then be repeated.
    fn round(
        &mut self,
        task: impl Fn(usize, &mut Scorer) -> Result<Option<Candidate>, Limit> + Sync,
    ) -> Result<bool, Halt> {
        let Options { memory, stop, .. } = self.options;
        let share = Bytes(memory.0 / TASKS.min(rayon::current_num_threads()) as f64);
        let sizes = &self.sizes;
        // Over any alphabet, a round ends with the task that brings it enough candidates.
        let enough = if self.alphabet == Alphabet::Any && self.best.is_none() { ENOUGH } else { TASKS };
        let has_found: [AtomicBool; TASKS] = Default::default();
        let is_needed =
            |index: usize| has_found[..index].iter().filter(|found| found.load(Relaxed)).count() < enough;
        let attempt = |index| {
            let mut scorer = Scorer::new(sizes, Evaluator::new(share, stop.clone()));
            let best = if is_needed(index) { task(index, &mut scorer)? } else { None };
            has_found[index].store(best.is_some(), Relaxed);
            Ok((best, scorer.work()))
        };
        let outcomes: Vec<_> = (0..TASKS).into_par_iter().map(attempt).collect::<Result<_, Limit>>()?;
        // With several threads, later tasks may have run all the same. They must not count.
        let (candidates, work): (Vec<_>, Vec<u64>) =
            outcomes.into_iter().take((0..TASKS).filter(|&index| is_needed(index)).count()).unzip();
        self.work += work.iter().sum::<u64>();
        if let Some(judge) = &mut self.judge {
            let candidates: BTreeSet<Candidate> = candidates.into_iter().flatten().collect();
            for Candidate { templates, .. } in &candidates {
                let Judgement::Useless(work) = judge(render::pattern(templates), self.work) else {
                    return Err(Halt::Enough);
                };
                self.work += work;
                self.sizes.exclude(templates.clone());
            }
            return Ok(candidates.is_empty());
        }
        let simpler = |candidate: &Candidate| self.best.as_ref().is_none_or(|(best, _)| candidate < best);
        candidates.into_iter().flatten().min().filter(simpler).map_or(Ok(true), |found| self.adopt(found))
    }

    /// Makes the candidate the best if its pattern holds over the range, and says whether it does.
    fn adopt(&mut self, candidate: Candidate) -> Result<bool, Halt> {
        let pattern = render::pattern(&candidate.templates);
        self.options.progress.report(None, format_args!("checking {pattern}"));
        let report = self.demand.check(&pattern, &mut self.options.evaluator())?;
        match (report.verdict, &report.obstacle) {
            (Standing::Holds, _) => {
                self.options.progress.report(None, format_args!("simplest so far: {pattern}"));
                if self.best.as_ref().is_none_or(|(best, _)| candidate.rank < best.rank) {
                    self.improved_at = self.work;
                }
                self.best = Some((candidate, report));
                Ok(true)
            }
            (Standing::Fails, Some(obstacle)) => {
                self.sizes.refute(self.demand, candidate.templates, obstacle.size)?;
                Ok(false)
            }
            (Standing::Unfinished, Some(obstacle)) => {
                Err(Halt::Unchecked(format!("the check of '{pattern}' stopped {obstacle}")))
            }
            (_, None) => unreachable!("only an obstacle ends a check early"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Class, Side};
    use crate::problem::Problem;

    fn run(demand: &Demand, letters: usize, engine: Engine) -> Outcome {
        search(
            demand,
            Alphabet::Letters(letters),
            &Options { engine: Some(engine), ..Options::default() },
            false,
        )
        .unwrap()
    }

    #[test]
    fn a_candidate_that_fails_beyond_the_test_sizes_is_dropped() {
        // The cheapest patterns keep κ = n, which is enough at every test size.
        let problem = Problem::plain(Class::Ideal(Side::Right), "reverse", &[1]).unwrap();
        let demand =
            Demand::new(problem, "if(n<13, n, 2^(n-1))".parse().unwrap(), Some(2), None, 13).unwrap();
        let Outcome::Found(report) = run(&demand, 2, Engine::Enumerate) else { panic!("nothing found") };
        assert_eq!(report.witnesses.last().unwrap().kappa(), 1 << 12);
    }

    #[test]
    fn enumeration_ends_with_its_last_template() {
        let problem = Problem::plain(Class::Ideal(Side::Right), "reverse", &[1]).unwrap();
        let size = Numbering::new(problem.operands(), 1).unwrap().size();
        let demand = Demand::new(problem, "n+1".parse().unwrap(), Some(1), None, 8).unwrap();
        let Outcome::Unknown(reason) = run(&demand, 1, Engine::Enumerate) else { panic!("κ is n") };
        assert!(reason.contains(&format!("the {size} cheapest")), "{reason}");
    }
}
