//! The bounds against every completion, and each way to walk the tree against brute force.

use std::collections::BTreeSet;

use rand::RngExt;

use super::bound::Bound;
use super::partial::Partial;
use super::parts::{Parts, plan, run_part};
use super::visitor::Visitor;
use super::walk::Walk;
use crate::automata::Dfa;
use crate::automata::testing::{TestRng, rng};
use crate::automata::{Class, bits};
use crate::evaluate::Evaluator;
use crate::evaluate::violation;
use crate::problem::Skeleton;
use crate::problem::{Operand, Problem};
use crate::search::shared::SharedBounds;
use crate::search::{GaveUp, Goal, Options};
use crate::support::limits::{Bytes, Stop};
use crate::testing::{CONDITIONS, outcomes, random_problem, random_unrestricted};

/// Fills the tables in a random order, and gives the least bound on the way. `None` at a dead end.
fn fill(partials: &mut [Partial], bound: &mut Bound, rng: &mut TestRng) -> Option<usize> {
    let mut least = usize::MAX;
    loop {
        least = least.min(bound.on(partials, 1).unwrap_or(0));
        let open: Vec<_> = partials
            .iter()
            .enumerate()
            .flat_map(|(i, p)| p.open_entries().map(move |entry| (i, entry)))
            .collect();
        let Some(&(operand, entry)) = open.get(rng.random_range(0..open.len().max(1))) else {
            return Some(least);
        };
        let partial = &mut partials[operand];
        let choices = partial.choices(entry);
        let fits = |&target: &usize| (partial.choose(entry, target), partial.undo()).0;
        let targets: Vec<usize> = bits(choices).filter(fits).collect();
        partials[operand].choose(entry, *targets.get(rng.random_range(0..targets.len().max(1)))?);
    }
}

/// The members of `operand` with this table, by the checker and with every set of final states.
fn completions(partial: &Partial, operand: &Operand) -> Vec<(u64, Dfa)> {
    let (n, mut evaluator) = (operand.states, Evaluator::default());
    let with_finals = |finals: u64| {
        (
            finals,
            Dfa::from_fn(n, partial.dfa.letters(), |q, x| partial.dfa.next(q, x), |q| finals >> q & 1 == 1),
        )
    };
    let is_member = |(_, dfa): &(u64, Dfa)| {
        (0..n).all(|q| partial.skeleton.fixed_final(q).is_none_or(|is| is == dfa.is_final(q)))
            && evaluator.minimize(dfa).unwrap().states() == n
            && violation(operand.class, dfa, &evaluator) == Ok(None)
    };
    (1..1 << n).map(with_finals).filter(is_member).collect()
}

/// How many completions were held to a bound, met it exactly, and were looked up among the candidates.
#[derive(Debug, Default)]
struct Checked {
    completions: usize,
    tight: usize,
    listed: usize,
}

fn hold_bounds_to_completions(problem: &Problem, letters: usize, rng: &mut TestRng) -> Checked {
    let mut checked = Checked::default();
    let Some(skeletons) = problem.operands().iter().map(Skeleton::of).collect::<Option<Vec<_>>>() else {
        return checked;
    };
    let mut bound = Bound::new(problem, &skeletons, letters, &Stop::default());
    let mut evaluator = Evaluator::new(Bytes(1e6), Stop::default());
    for _ in 0..if matches!(bound, Bound::None) { 0 } else { 12 } {
        let mut partials: Vec<Partial> =
            skeletons.iter().map(|skeleton| Partial::new(skeleton, letters)).collect();
        let Some(least) = fill(&mut partials, &mut bound, rng) else { continue };
        let members =
            partials.iter().zip(problem.operands()).map(|(partial, operand)| completions(partial, operand));
        for choice in itertools::Itertools::multi_cartesian_product(members).take(60) {
            let (finals, operands): (Vec<u64>, Vec<Dfa>) = choice.into_iter().unzip();
            let kappa = evaluator.kappa(problem.operation(), &operands).unwrap();
            assert!(kappa <= least, "{problem} {operands:?}: {kappa} > {least}");
            checked.completions += 1;
            checked.tight += usize::from(kappa == least);
            if let Bound::Preimages(bound) = &mut bound
                && bound.list_candidates(&partials[0], kappa)
            {
                assert!(bound.reachability.candidates.contains(&finals[0]), "{problem} {operands:?}");
                checked.listed += 1;
            }
            partials.iter_mut().zip(&finals).for_each(|(partial, &set)| partial.set_finals(Some(set)));
            assert!(bound.on(&partials, kappa).is_some(), "{problem} {operands:?} with its final states");
            partials.iter_mut().for_each(|partial| partial.set_finals(None));
        }
    }
    checked
}

#[test]
fn the_bound_of_a_reversal_never_falls_below_a_completion() {
    let (mut rng, mut tight) = (rng(20), 0);
    for (class, round) in itertools::Itertools::cartesian_product(Class::all(), 0..24) {
        let conditions = Vec::from_iter(CONDITIONS[..4].get(round % 8).copied());
        let problem = Problem::new(
            "reverse",
            vec![Operand { class, states: 4 + round % 3 + conditions.len(), conditions }],
        )
        .unwrap();
        tight += hold_bounds_to_completions(&problem, 1 + round / 3 % 4, &mut rng).tight;
    }
    assert!(tight > 200, "{tight}");
}

#[test]
fn a_sink_that_the_class_forbids_leaves_no_reversal() {
    let (empty, all) = (CONDITIONS[0], CONDITIONS[3]);
    for (class, condition) in [("left", empty), ("suffix-closed", all), ("suffix-free", all)] {
        let operand = Operand { class: class.parse().unwrap(), states: 5, conditions: vec![condition] };
        let (problem, options) = (Problem::new("reverse", vec![operand]).unwrap(), Options::default());
        let mut collector = Collector { problem: &problem, looks_ahead: false, values: BTreeSet::new() };
        Walk::new(&SharedBounds::new(&problem, Goal::Reach(1), &options), 2)
            .unwrap()
            .run(&mut collector)
            .unwrap();
        assert_eq!(collector.values, BTreeSet::new(), "{problem}");
    }
}

/// Small operands have families of one block, and one word for what each set reaches.
#[test]
fn the_bound_of_a_reversal_holds_where_its_vectors_are_long() {
    let mut rng = rng(24);
    for (class, n, letters) in [("regular", 8, 2), ("right", 11, 3), ("prefix-closed", 12, 2)] {
        let problem = Problem::plain(class.parse().unwrap(), "reverse", &[n]).unwrap();
        let checked = hold_bounds_to_completions(&problem, letters, &mut rng);
        // Candidates are listed only where there is a choice of final states.
        assert!(
            checked.completions >= 10 && (class != "regular" || checked.listed >= 10),
            "{class}: {checked:?}"
        );
    }
}

#[test]
fn the_bound_by_wild_cards_never_falls_below_a_completion() {
    let (mut rng, mut tight) = (rng(21), 0);
    for round in 0..900 {
        let draw = if round % 10 == 9 { random_unrestricted } else { random_problem };
        let (problem, letters) = draw(&mut rng, 1 + round % 3 / 2);
        tight += hold_bounds_to_completions(&problem, letters, &mut rng).tight;
    }
    assert!(tight > 2000, "{tight}");
}

#[test]
fn the_bound_by_wild_cards_counts_the_empty_quotient_that_only_epsilon_leads_to() {
    let problem = Problem::plain("right".parse().unwrap(), "minimal-generator", &[4]).unwrap();
    assert!(hold_bounds_to_completions(&problem, 2, &mut rng(23)).tight > 0);
}

/// Notes the values that it meets, with or without looking ahead.
struct Collector<'a> {
    problem: &'a Problem,
    looks_ahead: bool,
    values: BTreeSet<usize>,
}

impl Visitor for Collector<'_> {
    fn poll(&mut self, _: u64) -> Result<(), GaveUp> {
        Ok(())
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        self.values.extend(evaluator.value_reaching(0, self.problem, operands)?);
        Ok(())
    }

    fn looks_ahead(&self, _: usize) -> bool {
        self.looks_ahead
    }
}

#[test]
fn both_ways_to_branch_and_the_parts_of_a_split_meet_every_value_from_the_cutoff_up() {
    let (mut rng, mut checked, options) = (rng(22), 0, Options::default());
    while checked < 300 {
        let draw = if checked % 10 == 9 { random_unrestricted } else { random_problem };
        let (problem, letters) = draw(&mut rng, 1 + checked % 4 / 3);
        let Some(all) = outcomes(&problem, letters, 3000).filter(|all| all.len() > 10) else { continue };
        checked += 1;
        let values: BTreeSet<usize> = all.iter().map(|(_, value)| *value).collect();
        let most = *values.last().unwrap();
        let cutoff = most.saturating_sub(checked % 3).max(1);
        let shared = SharedBounds::new(&problem, Goal::Reach(cutoff), &options);
        for looks_ahead in [false, true] {
            let mut collector = Collector { problem: &problem, looks_ahead, values: BTreeSet::new() };
            Walk::new(&shared, letters).unwrap().run(&mut collector).unwrap();
            assert!(
                collector.values.range(cutoff..).eq(values.range(cutoff..)),
                "{problem} k = {letters} {looks_ahead}"
            );
        }
        let parts = Parts { count: 3, depth: checked % 7, look_ahead: checked % 2 == 0 };
        for (target, exists) in [(most, true), (most + 1, false)] {
            let found = |part| {
                run_part(&problem.question(letters, target), parts, part, &options, &|_| Ok(()))
                    .unwrap()
                    .is_some()
            };
            assert_eq!((0..parts.count).any(found), exists, "{problem} k = {letters} {parts:?}");
        }
    }
}

#[test]
fn the_estimate_tells_small_classes_from_hopeless_ones() {
    for class in ["right", "left", "two-sided", "all-sided"] {
        let seconds = |n, letters| {
            let problem = Problem::plain(class.parse().unwrap(), "star", &[n]).unwrap();
            plan(&problem.question(letters, 1), 1, &Options::default()).unwrap().1
        };
        let (small, large) = (seconds(5, 2), seconds(16, 3));
        assert!(small < 1.0 && large > 1e6, "{class}: {small} {large}");
    }
}
