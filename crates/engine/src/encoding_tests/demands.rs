//! The bound on the letters by conflicting demands, and its check, against brute force.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Solving, counting_bound, has_model, options};
use crate::automata::testing::rng;
use crate::encoding::cases::{Case, Cases};
use crate::encoding::count::Count;
use crate::encoding::demands::Demanded;
use crate::encoding::{Cut, CutRecord, EncodeError, Encoding, Style, Version};
use crate::infer::{BoundCache, Effort, LetterBound, infer, plan};
use crate::problem::{Alphabet, Problem};
use crate::support::limits::Limits;
use crate::testing::{outcomes, random_problem};

/// The bound by counting as a target, and the bound on the letters that reach it.
fn letter_bound(problem: &Problem) -> Option<(usize, LetterBound)> {
    let counted = counting_bound(problem).ok()?;
    let target = usize::try_from(counted.bound()).ok()?;
    Some((target, LetterBound::of(problem, target, &counted, &Limits::default(), &|_| Ok(())).unwrap()))
}

fn is_accepted(count: &Count, problem: &Problem, alphabet: Alphabet, target: usize) -> bool {
    match count.counterexamples(problem, alphabet, target, Version::NEWEST, &Limits::default()) {
        Ok(formula) => !has_model(&formula),
        Err(EncodeError::NotCounted | EncodeError::ForeignFacts) => false,
        Err(other) => panic!("{problem}: {other}"),
    }
}

/// The largest value over `letters` letters, if brute force can tell.
fn largest(problem: &Problem, letters: usize) -> Option<usize> {
    Some(outcomes(problem, letters, 3000)?.into_iter().map(|(_, value)| value).max().unwrap_or(0))
}

#[test]
fn no_witness_has_fewer_letters_than_a_clique_and_the_checker_accepts_each_clique() {
    let (mut rng, mut checked, mut tight) = (rng(61), 0, 0);
    while checked < 80 {
        let (problem, _) = random_problem(&mut rng, 1 + checked % 2);
        let problem = problem.resized(|_, states| states.min(4));
        if problem.two_letter_condition().is_some()
            || !counting_bound(&problem).is_ok_and(|own| own.bound() < 40)
        {
            continue;
        }
        let Some((target, bound)) = letter_bound(&problem).filter(|(_, bound)| bound.letters() > 1) else {
            continue;
        };
        let too_few = bound.letters() - 1;
        let count = bound.count(&problem, too_few, target, &Limits::default()).unwrap();
        assert!(is_accepted(&count, &problem, Alphabet::Letters(too_few), target), "{problem}");
        for alphabet in [Alphabet::Letters(too_few + 1), Alphabet::Any] {
            assert!(!is_accepted(&count, &problem, alphabet, target), "{problem} {alphabet}");
        }
        let Some(most) = largest(&problem, too_few.min(2)) else { continue };
        assert!(most < target, "{problem}: {too_few} letters reach {target}");
        tight += usize::from(too_few == 1 && largest(&problem, 2) == Some(target));
        checked += 1;
    }
    assert!(tight > 5, "{tight}");
}

#[test]
fn a_clique_is_as_large_as_the_least_alphabet_that_sat_finds_without_it() {
    for (class, operation, sizes, letters) in [
        ("regular", "all-sided-closure", &[6][..], 4),
        ("subword-free", "all-sided-closure", &[7], 4),
        ("subword-free", "reverse", &[6], 7),
        ("subword-free", "union", &[4, 4], 5),
        ("subword-free", "intersection", &[5, 6], 4),
        ("all-sided", "reverse", &[5], 6),
    ] {
        let problem = Problem::plain(class.parse().unwrap(), operation, sizes).unwrap();
        let (target, bound) = letter_bound(&problem).unwrap();
        assert_eq!(bound.letters(), letters, "{problem}");
        for (letters, is_enough) in [(letters - 1, false), (letters, true)] {
            let plan =
                plan(&problem.question(letters, target), &BoundCache::default(), &options(Style::Cuts, 4e9));
            let mut solving = Solving::of(Encoding::new(plan.unwrap()).unwrap());
            assert_eq!(solving.solve(&[]).is_some(), is_enough, "{problem} {letters}");
        }
    }
}

/// The demands are random sets of states, and the targets are reached or only just missed.
#[test]
fn whatever_demands_the_checker_accepts_are_true() {
    let (mut rng, mut accepted, mut reached) = (rng(62), 0, 0);
    while accepted < 10 || reached < 600 {
        let (problem, letters) = random_problem(&mut rng, 1);
        let Some(most) = largest(&problem, letters).filter(|&most| most > 1) else { continue };
        let mut cases = Cases::new(&problem, Version::NEWEST, &Limits::default()).unwrap();
        let Ok(described) = cases.describe(None) else { continue };
        let invariant = infer(&cases.circuit, &described.tables, &described.nfa, Effort::Full, &mut 0);
        for target in [most, most + 1] {
            let Ok(automata) = Demanded::all(&mut cases.circuit, &described, &invariant, target) else {
                continue;
            };
            for _ in 0..if automata.iter().all(|own| own.automaton.len() < 40) { 8 } else { 0 } {
                let mut demand = || {
                    let index = rng.random_range(0..=automata.len()).min(automata.len() - 1);
                    let mut places: Vec<usize> = (0..automata[index].automaton.len()).collect();
                    places.shuffle(&mut rng);
                    places.truncate(rng.random_range(1..=2));
                    CutRecord::new(index, &automata[index].automaton, &Cut::Entered(places))
                };
                let demands = (0..=letters).map(|_| demand()).collect();
                let count = Count::Cases(vec![Case { finals: None, invariant: invariant.clone(), demands }]);
                let holds = is_accepted(&count, &problem, Alphabet::Letters(letters), target);
                assert!(!holds || target > most, "{problem}: {letters} letters reach {target}; {count:?}");
                accepted += usize::from(holds);
                reached += usize::from(target == most);
            }
        }
    }
}
