//! What one alphabet says of another, against brute force.

use std::collections::BTreeSet;
use std::time::Duration;

use itertools::iproduct;

use super::counting::most_distinct_letters;
use super::descent::Descent;
use super::*;
use crate::automata::testing::rng;
use crate::automata::{Class, Measure};
use crate::infer::CountingBound;
use crate::problem::Problem;
use crate::support::limits::Stop;
use crate::testing::{outcomes, random_problem};
use crate::witness::Witness;

fn plain(class: &str, operation: &str, sizes: &[usize]) -> Problem {
    Problem::plain(class.parse().unwrap(), operation, sizes).unwrap()
}

fn brute_force(problem: &Problem, letters: usize) -> Option<BTreeSet<usize>> {
    Some(outcomes(problem, letters, 1500)?.into_iter().map(|(_, value)| value).collect())
}

/// Two states have four maps, so brute force with up to five letters covers every alphabet and one more.
#[test]
fn two_states_are_settled_over_all_alphabets_in_every_class() {
    let operations = ["star", "reverse", "suffixes", "subwords", "root(L,2)", "left-quotient(L,square(L))"];
    for (class, operation, measure) in
        iproduct!(Class::all(), operations, [Measure::Kappa, Measure::Semigroup])
    {
        let problem = Problem::plain(class, operation, &[2]).unwrap().measured_by(measure);
        let by_letters: Vec<_> = (1..=5).map(|letters| outcomes(&problem, letters, 3000).unwrap()).collect();
        let expected: BTreeSet<usize> = by_letters.iter().flatten().map(|(_, value)| *value).collect();
        let range = values(&problem, Alphabet::Any, &Options::default()).unwrap();
        assert_ne!(range.status, Status::Unknown, "{problem} {measure}");
        assert_eq!(
            range.witnesses.iter().map(Witness::value).collect::<BTreeSet<_>>(),
            expected,
            "{problem}"
        );
    }
}

#[test]
fn no_operands_have_more_distinct_letters_than_are_counted() {
    let mut tight = 0;
    for (class, (states, letters), unrestricted) in iproduct!(Class::all(), [(2, 5), (3, 3)], [false, true]) {
        let problem =
            Problem::plain(class, "L", &[states]).unwrap().over_own_alphabets(unrestricted).unwrap();
        let Some(most) = most_distinct_letters(&problem, &Stop::default()) else { continue };
        for dfa in crate::testing::members(&problem.operands()[0], letters) {
            let maps: BTreeSet<Vec<usize>> =
                (0..letters).map(|x| (0..states).map(|q| dfa.next(q, x)).collect()).collect();
            assert!(maps.len() <= most, "{problem}: {dfa:?}");
            tight += usize::from(maps.len() == most);
        }
    }
    assert!(tight > 100, "{tight}");
    let pair = plain("regular", "union", &[2, 2]);
    assert_eq!(most_distinct_letters(&pair, &Stop::default()), Some(16));
    assert_eq!(most_distinct_letters(&pair.over_own_alphabets(true).unwrap(), &Stop::default()), Some(25));
}

/// Local search cannot refute, so each bound below the count comes from the cell for all alphabets.
#[test]
fn what_the_cells_of_a_table_share_is_true() {
    let mut rng = rng(50);
    let options =
        Options { engine: Some(Engine::Local), ..Options::default() }.within(Duration::from_millis(2));
    let (mut checked, mut shared_bounds) = (0, 0);
    while checked < 60 || shared_bounds < 10 {
        let (problem, _) = random_problem(&mut rng, 1);
        let problem = problem.resized(|_, states| states.min(3));
        let by_letters: Option<Vec<_>> = (1..=3).map(|letters| brute_force(&problem, letters)).collect();
        let Some(by_letters) = by_letters.filter(|_| problem.two_letter_condition().is_none()) else {
            continue;
        };
        checked += 1;
        assert!(checked < 1000, "bounds are hardly ever shared");
        let alphabets = [Some(3), Some(1), None, Some(2)].map(Alphabet::from);
        let table = maxima(&alphabets.map(|alphabet| (problem.clone(), alphabet)), &options).unwrap();
        for (alphabet, bounds) in alphabets.iter().zip(&table) {
            assert!(!bounds.has_bug(), "{problem} {bounds:?}");
            let Some(letters) = alphabet.letters() else { continue };
            let most = by_letters[letters - 1].last().copied().unwrap_or(0);
            assert!(
                bounds.lower <= Some(most) && bounds.upper.is_none_or(|upper| most <= upper),
                "{problem}"
            );
            assert!(bounds.witness.as_ref().is_none_or(|witness| witness.letters() == letters), "{problem}");
            assert!(
                table[2].upper.is_none_or(|for_all| bounds.upper.is_some_and(|own| own <= for_all)),
                "{problem}"
            );
            assert!(bounds.lower <= table[2].lower, "{problem}");
            shared_bounds += usize::from(bounds.evidence == Some(Evidence::Exhaustion));
        }
    }
}

#[test]
fn classical_letters_reach_classical_bounds() {
    for (operation, sizes, most) in
        [("star(reverse(L))", &[8][..], 256), ("product(reverse(K),L)", &[6, 5], 1536)]
    {
        let options = Options::default().within(Duration::from_secs(5));
        let answer = search(&plain("regular", operation, sizes), Alphabet::Any, most, &options).unwrap();
        assert!(matches!(answer, Answer::Found { .. }), "{operation}: {answer:?}");
    }
}

#[test]
fn a_quick_count_goes_on_to_the_same_bound_as_one_from_scratch() {
    let mut sharpened = 0;
    let operations = ["star(union(K,L))", "reverse(product(K,L))", "product(subwords(K),L)", "union"];
    for (class, operation) in iproduct!(["two-sided", "suffix-closed", "regular"], operations) {
        let problem = plain(class, operation, &[3, 4]);
        let cache = Options::default().bounds;
        let quick = cache.quick().get(&problem, &Stop::default()).unwrap().bound();
        let full = cache.get(&problem, &Stop::default()).unwrap().bound();
        assert_eq!(full, CountingBound::of(&problem, &Stop::default()).unwrap().bound(), "{problem}");
        assert!(full <= quick, "{problem}");
        sharpened += usize::from(full < quick);
    }
    assert!(sharpened > 0);
}

#[test]
fn one_solver_gives_the_right_answer_for_each_alphabet_in_any_order() {
    let (mut rng, options) = (rng(51), Options::default());
    let (mut checked, mut with_a_step) = (0, 0);
    while checked < 40 || with_a_step < 5 {
        let (problem, _) = random_problem(&mut rng, 1);
        let problem = problem.resized(|_, states| states.min(3));
        let by_letters: Option<Vec<_>> = (1..=3).map(|letters| brute_force(&problem, letters)).collect();
        let Some(by_letters) = by_letters.filter(|_| problem.two_letter_condition().is_none()) else {
            continue;
        };
        let Some(&target) = by_letters[2].last().filter(|&&target| target <= 8) else { continue };
        // Refuting a target far below the count is slow, and no more telling.
        if !options.counting_bound(&problem).is_ok_and(|counted| counted.bound() <= 16) {
            continue;
        }
        let Ok(Some(mut descent)) = Descent::new(&problem, 4, target, &options, &|_| Ok(())) else {
            continue;
        };
        for letters in [3, 1, 2, 3] {
            let found = descent.solve(letters).unwrap().map(|witness| witness.letters());
            assert_eq!(found, by_letters[letters - 1].contains(&target).then_some(letters), "{problem}");
        }
        checked += 1;
        with_a_step += usize::from(!by_letters[0].contains(&target));
    }
}

#[test]
fn local_search_repairs_a_seed_with_more_letters_or_with_a_state_fewer() {
    let local = Options { engine: Some(Engine::Local), ..Options::default() };
    let witness = |states: usize, alphabet, options: &Options| {
        let problem = plain("regular", "all-sided-closure", &[states]);
        match search(&problem, alphabet, (1 << (states - 2)) + 1, options).unwrap() {
            Answer::Found { witness, .. } => Some(witness),
            _ => None,
        }
    };
    // Letter i takes state 0 to i, and i to the final state.
    let family = |states: usize| {
        let next =
            |q, x| [(0, x + 1), (x + 1, states - 1)].iter().find(|step| step.0 == q).map_or(q, |step| step.1);
        crate::automata::Dfa::from_fn(states, states - 2, next, |q| q + 1 == states)
    };
    // One letter more, since the two transitions of the first are in two letters.
    let mut spread = family(11).with_letters(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 0]);
    spread.set_next(0, 0, 0);
    spread.set_next(1, 9, 1);
    let short = local.within(Duration::from_millis(150));
    assert!(witness(11, Alphabet::Letters(9), &short).is_none());
    for seed in [family(10), spread] {
        let seeded = Options { seeds: vec![vec![seed]], ..short.clone() };
        assert!(witness(11, Alphabet::Letters(9), &seeded).is_some());
    }
}

#[test]
fn the_largest_value_has_a_witness_that_the_plain_checker_has_passed() {
    for budget in [Duration::from_millis(20), Duration::from_secs(5)] {
        let options = Options::default().within(budget);
        let bounds = maximum(&plain("regular", "reverse", &[8]), Alphabet::Letters(2), &options).unwrap();
        assert!(bounds.lower > Some(64) && !bounds.witness.unwrap().trusts_fast_evaluator());
    }
}

/// A clique raises the lower bound, and then SAT could refute one alphabet after another for ever.
#[test]
fn a_target_that_no_alphabet_reaches_is_impossible_though_it_has_a_clique() {
    let problem = plain("subword-free", "subwords", &[5]);
    let most = maximum(&problem, Alphabet::Any, &Options::default()).unwrap().upper.unwrap();
    let bounds = least_alphabet(&problem, most + 1, &Options::default()).unwrap();
    assert_eq!(bounds.status, Status::Impossible);
}
