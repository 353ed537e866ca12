//! The corners of the searches against brute force: the value 0, the simplest witness over all
//! alphabets, and the smallest operands of every class.

use std::collections::BTreeSet;
use std::time::Duration;

use itertools::iproduct;

use super::*;
use crate::automata::testing::rng;
use crate::automata::{Class, Dfa, Measure, Operator};
use crate::evaluate::Evaluator;
use crate::problem::Problem;
use crate::support::limits::Limit;
use crate::support::limits::{Bytes, Stop};
use crate::testing::{outcomes, random_problem, random_unrestricted};
use crate::witness::Witness;

fn plain(class: &str, operation: &str, sizes: &[usize]) -> Problem {
    Problem::plain(class.parse().unwrap(), operation, sizes).unwrap()
}

fn semigroups_over_own_alphabets(problem: Problem) -> Problem {
    problem.measured_by(Measure::Semigroup).over_own_alphabets(true).unwrap()
}

/// The values by the witness checker alone, which has no notion of a least value.
fn checked_values(problem: &Problem, letters: usize) -> Option<BTreeSet<usize>> {
    let all = outcomes(&problem.clone().measured_by(Measure::Kappa), letters, 300)?;
    let evaluator = &mut Evaluator::new(Bytes(2e5), Stop::default());
    all.into_iter()
        .map(|(operands, _)| Some(Witness::check(problem, operands, evaluator).ok()?.value()))
        .collect()
}

#[test]
fn a_result_without_letters_has_the_value_0_in_every_query() {
    let mut rng = rng(40);
    let folder = tempfile::tempdir().unwrap();
    let store = Some(Store::new(folder.path().to_owned()));
    let (mut with_zero, mut only_zero, mut without_zero, mut empty) = (0, 0, 0, 0);
    while with_zero < 25 || only_zero < 5 || without_zero < 25 || empty < 5 {
        let (problem, letters) = random_unrestricted(&mut rng, 1 + with_zero % 2);
        let problem = semigroups_over_own_alphabets(problem);
        let Some(expected) = checked_values(&problem, letters) else { continue };
        let has_zero = expected.contains(&0);
        with_zero += usize::from(has_zero);
        only_zero += usize::from(expected.last() == Some(&0));
        without_zero += usize::from(!has_zero && !expected.is_empty());
        empty += usize::from(expected.is_empty());
        assert!(expected.iter().all(|&value| value >= problem.least_value()), "{problem}");

        let alphabet = Alphabet::Letters(letters);
        let status = if expected.is_empty() { Status::Impossible } else { Status::Exact };
        // The second run with the store reads what the first has kept.
        for (engine, store) in [(Some(Engine::Enumerate), &None), (None, &store), (None, &store)] {
            let options = Options { engine, store: store.clone(), ..Options::default() };
            let range = values(&problem, alphabet, &options).unwrap();
            let found: BTreeSet<usize> = range.witnesses.iter().map(Witness::value).collect();
            assert_eq!((range.status, &found), (status, &expected), "{problem} k = {letters}");
            let most = maximum(&problem, alphabet, &options).unwrap();
            assert_eq!((most.status, most.witness.map(|w| w.value())), (status, expected.last().copied()));
            for (goal, exists) in [(Goal::Exactly(0), has_zero), (Goal::Reach(0), !expected.is_empty())] {
                match search_for(&problem, alphabet, goal, &options).unwrap() {
                    Answer::Found { .. } => assert!(exists, "{problem} k = {letters} {goal:?}"),
                    Answer::Impossible { .. } => assert!(!exists, "{problem} k = {letters} {goal:?}"),
                    Answer::Unknown { reason } => panic!("{problem} k = {letters} {goal:?}: {reason}"),
                }
            }
        }
    }
}

#[test]
fn the_value_0_is_found_by_local_search_over_any_alphabet_and_in_parts() {
    let nothing = semigroups_over_own_alphabets(plain("finite", "difference(L,L)", &[3]));
    let sometimes = semigroups_over_own_alphabets(plain("finite", "intersection", &[3, 3]));
    let local = Options { engine: Some(Engine::Local), ..Options::default() }.within(Duration::from_secs(20));
    for (problem, alphabet) in iproduct!([&nothing, &sometimes], [Alphabet::Letters(2), Alphabet::Any]) {
        let answer = search_for(problem, alphabet, Goal::Exactly(0), &local).unwrap();
        assert!(matches!(answer, Answer::Found { .. }), "{problem} {alphabet} {answer:?}");
    }
    let fewest = least_alphabet(&nothing, 0, &Options::default()).unwrap();
    assert_eq!((fewest.status, fewest.upper), (Status::Exact, Some(1)));
    let parts = enumerate::Parts { count: 1, depth: 0, look_ahead: false };
    let found = enumerate::run_part(&nothing.question(2, 0), parts, 0, &Options::default(), &|_| Ok(()));
    assert_eq!(found.unwrap().map(|witness| witness.value()), Some(0));

    let stopped = Options { stop: Stop::default().child(Some(Duration::ZERO)), ..Options::default() };
    assert_eq!(values(&sometimes, Alphabet::Letters(2), &stopped).unwrap().gaps().open, [0]);
}

#[test]
fn the_simplest_witness_over_any_alphabet_is_beaten_by_no_small_alphabet() {
    let mut rng = rng(41);
    let (mut checked, mut changed_alphabet) = (0, 0);
    let moves = |operands: &[Dfa]| operands.iter().map(Dfa::moves).sum::<usize>();
    while checked < 40 || changed_alphabet < 5 {
        let (problem, _) = [random_problem, random_unrestricted][checked % 4 / 3](&mut rng, 1);
        let problem = problem.resized(|_, states| states.min(if problem.m().is_some() { 2 } else { 3 }));
        let by_letters: Option<Vec<_>> = (1..=3).map(|letters| outcomes(&problem, letters, 1500)).collect();
        let Some(by_letters) = by_letters.filter(|all| all[1].len() > 3) else { continue };
        if problem.two_letter_condition().is_some() {
            continue;
        }
        let (start, target) = by_letters[1].iter().max_by_key(|(dfas, value)| (*value, moves(dfas))).unwrap();
        let reaching = by_letters.iter().flatten().filter(|(_, value)| value >= target);
        let fewest = reaching.map(|(operands, _)| moves(operands)).min().unwrap();
        let start = Witness::check(&problem, start.clone(), &mut Evaluator::default()).unwrap();
        let found = simplest(*target, Alphabet::Any, start, Engine::Sat, &Options::default());
        assert!(found.evidence.is_some() && found.witness.value() >= *target, "{problem}");
        assert!(found.moves == fewest || (found.moves < fewest && found.witness.letters() > 3), "{problem}");
        checked += 1;
        assert!(checked < 400, "the simplest witness hardly ever has another alphabet");
        changed_alphabet += usize::from(found.witness.letters() != 2);
    }
}

/// Adding letters to a frame must never lead out of the class, with or without a bound by counting.
#[test]
fn no_class_and_operator_ends_in_a_fault_over_all_alphabets() {
    let mut with_witness = 0;
    for (class, operator, n, measure) in
        iproduct!(Class::all(), Vec::from_iter(Operator::all()), 1..=4, [Measure::Kappa, Measure::Semigroup])
    {
        let (text, sizes) = match operator {
            Operator::Unary(op) if op.exponent().is_some() => (format!("{}(L,2)", operator.name()), vec![n]),
            Operator::Unary(_) => (operator.name().to_owned(), vec![n]),
            Operator::Binary(_) => (operator.name().to_owned(), vec![n, n.min(2)]),
        };
        // Only ideals have a minimal generator.
        let Ok(problem) = Problem::plain(class, &text, &sizes) else { continue };
        // Larger operands are tried where no count narrows their final states down.
        if n == 4 && (operator.declaration().described || !measure.is_kappa()) {
            continue;
        }
        let problem = problem.measured_by(measure);
        let options = Options { memory: Bytes(3e5), ..Options::default() }.within(Duration::from_micros(300));
        let bounds = maximum(&problem, Alphabet::Any, &options).unwrap();
        assert!(!matches!(bounds.reason, Some(GaveUp::Bug(_))), "{problem}: {:?}", bounds.reason);
        with_witness += usize::from(bounds.witness.is_some());
    }
    assert!(with_witness > 2000, "{with_witness}");
    let root = maximum(&plain("suffix-free", "root(L,2)", &[3]), Alphabet::Any, &Options::default()).unwrap();
    assert_eq!((root.status, root.upper), (Status::Exact, Some(1)));
}

#[test]
fn the_semigroup_of_a_large_result_is_given_up_near_the_memory_limit() {
    let states = 1 << 16;
    let cycle = Dfa::from_fn(states, 1, |q, _| (q + 1) % states, |q| q == 0);
    let limit = Bytes(2e7);
    match Evaluator::new(limit, Stop::default()).semigroup(&cycle) {
        Err(Limit::Memory { needed, .. }) => assert!(needed.0 < 1.1 * limit.0, "{needed}"),
        other => panic!("{other:?}"),
    }
}
