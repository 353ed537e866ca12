//! Every engine against brute force and against known maxima.

use std::time::Duration;

use super::counting::counting_bound;
use super::shared::SharedBounds;
use super::*;
use crate::automata::testing::rng;
use crate::automata::{Class, Dfa, Measure};
use crate::encoding::Encoding;
use crate::encoding::Style;
use crate::evaluate::Evaluator;
use crate::infer::{BoundCache, CountingBound};
use crate::problem::{AlsoRecord, Operand, Problem};
use crate::solver::Backend;
use crate::support::limits::Limit;
use crate::support::limits::{Bytes, Stop};
use crate::testing::{CONDITIONS, members, outcomes, random_problem, random_unrestricted};

/// Exact maxima from an independent brute force: class, operation, sizes, letters, κ.
const MAXIMA: &[(&str, &str, &[usize], usize, usize)] = &[
    ("all-sided-ideal", "difference", &[4, 2], 3, 5),
    ("all-sided-ideal", "intersection", &[4, 2], 3, 8),
    ("all-sided-ideal", "minimal-generator", &[4], 4, 6),
    ("all-sided-ideal", "product", &[4, 2], 3, 5),
    ("all-sided-ideal", "reverse", &[4], 4, 5),
    ("all-sided-ideal", "star", &[4], 3, 5),
    ("all-sided-ideal", "symmetric-difference", &[4, 2], 3, 8),
    ("all-sided-ideal", "union", &[4, 2], 3, 4),
    ("factor-free", "two-sided-closure", &[3], 2, 2),
    ("left-ideal", "difference", &[3, 2], 3, 6),
    ("left-ideal", "intersection", &[3, 2], 3, 6),
    ("left-ideal", "minimal-generator", &[3], 3, 5),
    ("left-ideal", "prefixes", &[3], 2, 1),
    ("left-ideal", "product", &[2, 3], 3, 4),
    ("left-ideal", "reverse", &[3], 4, 5),
    ("left-ideal", "star", &[4], 2, 5),
    ("left-ideal", "symmetric-difference", &[3, 2], 3, 6),
    ("left-ideal", "union", &[2, 3], 3, 6),
    ("non-returning", "star", &[3], 2, 4),
    ("prefix-closed", "subwords", &[4], 2, 5),
    ("prefix-free", "right-closure", &[4], 3, 4),
    ("regular", "all-sided-closure", &[3], 2, 3),
    ("regular", "factors", &[3], 2, 4),
    ("regular", "left-closure", &[3], 2, 4),
    ("regular", "reverse", &[2], 4, 4),
    ("regular", "right-closure", &[2], 4, 2),
    ("regular", "star", &[2], 3, 3),
    ("regular", "two-sided-closure", &[3], 2, 3),
    ("right-ideal", "difference", &[3, 1], 4, 1),
    ("right-ideal", "intersection", &[3, 1], 4, 3),
    ("right-ideal", "left-quotient", &[2, 3], 2, 1),
    ("right-ideal", "minimal-generator", &[3], 3, 4),
    ("right-ideal", "product", &[3, 4], 2, 7),
    ("right-ideal", "reverse", &[3], 4, 4),
    ("right-ideal", "star", &[3], 3, 4),
    ("right-ideal", "symmetric-difference", &[4, 3], 2, 12),
    ("right-ideal", "union", &[4, 3], 2, 7),
    ("subword-free", "all-sided-closure", &[4], 3, 3),
    ("suffix-free", "left-closure", &[4], 3, 4),
    ("two-sided-ideal", "difference", &[2, 4], 3, 7),
    ("two-sided-ideal", "intersection", &[3, 3], 3, 9),
    ("two-sided-ideal", "minimal-generator", &[4], 3, 6),
    ("two-sided-ideal", "prefixes", &[4], 2, 1),
    ("two-sided-ideal", "product", &[4, 2], 3, 5),
    ("two-sided-ideal", "reverse", &[4], 3, 5),
    ("two-sided-ideal", "star", &[3], 4, 4),
    ("two-sided-ideal", "symmetric-difference", &[2, 4], 3, 8),
    ("two-sided-ideal", "union", &[3, 3], 3, 5),
];

/// The same, where counting allows more, so that only a solver or a search can refute one more.
const BELOW_THE_COUNT: &[(&str, &str, &[usize], usize, usize)] = &[
    ("all-sided-ideal", "cyclic-shift", &[3], 2, 4),
    ("all-sided-ideal", "minimal-generator", &[3], 2, 4),
    ("all-sided-ideal", "minimal-generator", &[5], 3, 9),
    ("all-sided-ideal", "reverse", &[5], 2, 6),
    ("all-sided-ideal", "reverse", &[5], 3, 7),
    ("bifix-free", "union", &[4, 4], 2, 7),
    ("factor-convex", "suffixes", &[4], 2, 7),
    ("factor-free", "union", &[4, 4], 2, 7),
    ("finite", "left-quotient", &[4, 4], 2, 5),
    ("left-ideal", "difference", &[2, 2], 2, 3),
    ("left-ideal", "difference", &[4, 5], 2, 19),
    ("left-ideal", "reverse", &[3], 2, 4),
    ("left-ideal", "reverse", &[4], 2, 7),
    ("left-ideal", "reverse", &[5], 2, 11),
    ("left-ideal", "union", &[2, 3], 2, 5),
    ("left-ideal", "union", &[3, 3], 2, 8),
    ("left-ideal", "union", &[3, 5], 2, 14),
    ("permutation", "reverse", &[3], 2, 3),
    ("prefix-convex", "suffixes", &[4], 2, 8),
    ("prefix-free", "left-quotient", &[4, 3], 2, 7),
    ("prefix-free", "suffixes", &[4], 2, 7),
    ("r-trivial", "suffixes", &[4], 2, 7),
    ("regular", "all-sided-closure", &[5], 2, 7),
    ("right-ideal", "right-quotient", &[2, 3], 2, 1),
    ("subword-closed", "cyclic-shift", &[3], 2, 8),
    ("subword-convex", "factors", &[4], 2, 7),
    ("subword-convex", "suffixes", &[4], 2, 7),
    ("subword-free", "cyclic-shift", &[4], 2, 5),
    ("suffix-closed", "reverse", &[4], 2, 7),
    ("suffix-convex", "plus", &[4], 2, 10),
    ("suffix-convex", "product", &[2, 3], 2, 10),
    ("suffix-convex", "star", &[4], 2, 11),
    ("suffix-free", "cut", &[4, 3], 2, 6),
    ("suffix-free", "union", &[4, 4], 2, 9),
    ("two-sided-ideal", "reverse", &[5], 2, 7),
];

/// The same over all alphabets.
const MAXIMA_OVER_ALL_ALPHABETS: &[(&str, &str, usize, usize)] = &[
    ("all-sided-ideal", "minimal-generator", 6, 14),
    ("all-sided-ideal", "reverse", 5, 9),
    ("left-ideal", "minimal-generator", 5, 12),
    ("left-ideal", "reverse", 5, 17),
    ("two-sided-ideal", "minimal-generator", 5, 9),
    ("two-sided-ideal", "reverse", 5, 9),
    ("two-sided-ideal", "reverse", 6, 17),
];

fn by(engine: Engine) -> Options {
    Options { engine: Some(engine), ..Options::default() }
}

fn plain(class: &str, operation: &str, sizes: &[usize]) -> Problem {
    Problem::plain(class.parse().unwrap(), operation, sizes).unwrap()
}

#[track_caller]
fn exact(bounds: Bounds) -> usize {
    assert!(bounds.status != Status::Unknown && bounds.lower == bounds.upper, "{bounds:?}");
    bounds.lower.unwrap()
}

/// Runs the engines with no help from counting, so that each must do all the work itself.
fn uncounted(problem: &Problem, alphabet: Alphabet, options: &Options) -> usize {
    let mut shared = SharedBounds::new(problem, Goal::Maximize, options);
    shared.counted = None;
    let unsettled = match alphabet {
        Alphabet::Letters(letters) => portfolio::run(&shared, letters),
        Alphabet::Any => any_alphabet::run(&shared),
    };
    assert_eq!(unsettled.unwrap(), None, "{problem}");
    shared.findings().best().unwrap_or(0)
}

#[test]
fn sat_finds_each_known_maximum_and_refutes_one_more() {
    for &(class, operation, sizes, letters, most) in BELOW_THE_COUNT {
        let problem = plain(class, operation, sizes);
        for style in [Style::Lazy, Style::Cuts] {
            let options = Options { style: Some(style), ..by(Engine::Sat) };
            let [at, above] = [most, most + 1]
                .map(|target| search(&problem, Alphabet::Letters(letters), target, &options).unwrap());
            assert!(
                matches!(&at, Answer::Found { witness, .. } if witness.kappa() == most),
                "{problem} {style:?} {at:?}"
            );
            assert_eq!(
                above,
                Answer::Impossible { evidence: Evidence::Solver, engine: Some(Engine::Sat) },
                "{problem} {style:?}"
            );
        }
    }
}

#[test]
fn sat_and_enumeration_agree_where_every_pair_of_states_is_needed() {
    let classes = ["left", "suffix-closed", "two-sided", "permutation", "regular"];
    let (mut found, mut refuted) = (0, 0);
    for (class, operation) in itertools::iproduct!(classes, ["union", "intersection", "difference", "xor"]) {
        for (sizes, letters) in [([2, 3], 1), ([2, 3], 2), ([3, 3], 2), ([4, 3], 2), ([3, 3], 3)] {
            let problem = plain(class, operation, &sizes);
            let [sat, enumeration] = [Engine::Sat, Engine::Enumerate].map(|engine| {
                let answer = search(&problem, Alphabet::Letters(letters), sizes[0] * sizes[1], &by(engine));
                matches!(answer.unwrap(), Answer::Found { .. })
            });
            assert_eq!(sat, enumeration, "{problem} k = {letters}");
            *if sat { &mut found } else { &mut refuted } += 1;
        }
    }
    assert!(found > 30 && refuted > 20, "{found} {refuted}");
}

#[test]
fn enumeration_and_local_search_reach_each_known_maximum() {
    for &(class, operation, sizes, letters, most) in MAXIMA {
        let (problem, alphabet) = (plain(class, operation, sizes), Alphabet::Letters(letters));
        assert_eq!(
            uncounted(&problem, alphabet, &Options { threads: 3, ..by(Engine::Enumerate) }),
            most,
            "{problem}"
        );
        let found =
            search(&problem, alphabet, most, &by(Engine::Local).within(Duration::from_secs(20))).unwrap();
        assert!(matches!(found, Answer::Found { engine: Engine::Local, .. }), "{problem} {found:?}");
    }
}

#[test]
fn all_engines_agree_with_brute_force_on_random_expressions() {
    let (mut rng, mut checked, mut by_sat) = (rng(5), 0, 0);
    while checked < 700 {
        let (problem, letters) =
            [random_unrestricted, random_problem][usize::from(checked % 5 > 0)](&mut rng, 1 + checked % 3);
        let Some(outcomes) = outcomes(&problem, letters, 1500) else { continue };
        checked += 1;
        let (most, alphabet) =
            (outcomes.iter().map(|(_, kappa)| *kappa).max().unwrap_or(0), Alphabet::Letters(letters));
        assert_eq!(uncounted(&problem, alphabet, &by(Engine::Enumerate)), most, "{problem} k = {letters}");
        for options in [by(Engine::Enumerate), Options { threads: 2, ..Options::default() }] {
            assert_eq!(
                exact(maximum(&problem, alphabet, &options).unwrap()),
                most,
                "{problem} k = {letters}"
            );
        }
        let style = [Style::Lazy, Style::Cuts, Style::Ranked][checked / 3 % 3];
        // The limits keep the formulas small and quick; meeting one is the only other outcome allowed.
        let memory = Bytes(if style == Style::Cuts { 5e5 } else { 2e7 });
        let sat =
            Options { style: Some(style), memory, ..by(Engine::Sat) }.within(Duration::from_millis(200));
        match maximum(&problem, alphabet, &sat) {
            Err(SearchError::Refused(_)) => {}
            Ok(bounds)
                if bounds.reason.as_ref().is_some_and(|reason| {
                    matches!(reason, GaveUp::Limit(Limit::Memory { .. } | Limit::Budget))
                }) => {}
            bounds => {
                assert_eq!(exact(bounds.unwrap()), most, "{problem} k = {letters} {style:?}");
                by_sat += 1;
            }
        }
    }
    assert!(by_sat > 300, "only {by_sat} went to SAT");
}

#[test]
fn every_value_exact_values_and_further_bounds_agree_with_brute_force() {
    let (mut rng, mut checked, mut by_sat) = (rng(13), 0, 0);
    while checked < 240 {
        let (mut problem, letters) = random_problem(&mut rng, 1);
        let also =
            ["star>=n", "reverse>=n+1", "semigroup>=n+1", "star(K)>=3", "root(L,2)>=3"].get(checked % 8);
        let also: Vec<_> =
            also.iter().map(|text| AlsoRecord::parse(text, &problem.variables()).unwrap()).collect();
        problem = problem
            .measured_by(if checked % 3 == 0 { Measure::Semigroup } else { Measure::Kappa })
            .with_also(&also)
            .unwrap();
        let Some(all) = outcomes(&problem, letters, 300).filter(|all| all.len() > 3) else { continue };
        checked += 1;
        let (expected, alphabet) =
            (all.iter().map(|o| o.1).collect::<std::collections::BTreeSet<_>>(), Alphabet::Letters(letters));
        let (most, sat) = (*expected.last().unwrap(), by(Engine::Sat));
        // Only where the largest formula is small, so that SAT has no cause to give up.
        let is_stated = counting_bound(&problem, &BoundCache::default(), &Stop::default())
            .is_some_and(|bound| bound <= 24)
            && [1, most, most + 1].iter().all(|&target| {
                let small = Options { memory: Bytes(5e6), ..sat.clone() };
                small.plan(&problem.question(letters, target)).is_ok()
            });
        by_sat += usize::from(is_stated);
        for options in [Options::default(), by(Engine::Enumerate)].into_iter().chain(is_stated.then_some(sat))
        {
            let range = values(&problem, alphabet, &options).unwrap();
            assert_eq!(
                (range.status, range.witnesses.iter().map(|w| w.value()).collect()),
                (Status::Exact, expected.clone()),
                "{problem} {options:?}"
            );
            assert_eq!(exact(maximum(&problem, alphabet, &options).unwrap()), most, "{problem} {options:?}");
            let value = 1 + checked % most;
            match search_for(&problem, alphabet, Goal::Exactly(value), &options).unwrap() {
                Answer::Found { witness, .. } => assert_eq!(witness.value(), value, "{problem}"),
                other => assert!(
                    matches!(other, Answer::Impossible { .. }) && !expected.contains(&value),
                    "{problem} {value} {other:?}"
                ),
            }
        }
    }
    assert!(by_sat > 80, "only {by_sat} went to SAT");
}

#[test]
fn the_admissible_maps_are_the_known_largest_semigroups() {
    for (class, size) in [
        ("regular", 46_656),
        ("right", 7776),
        ("suffix-closed", 7781),
        ("two-sided", 1361),
        ("prefix-free", 1296),
        ("bifix-free", 213),
        ("non-returning", 15_625),
        ("permutation", 720),
        ("r-trivial", 720),
        ("finite", 120),
    ] {
        let problem = plain(class, "L", &[6]).measured_by(Measure::Semigroup);
        assert_eq!(counting_bound(&problem, &BoundCache::default(), &Stop::default()), Some(size), "{class}");
    }
    for (class, (n, k)) in Class::all().flat_map(|class| [(3, 3), (4, 2)].map(|size| (class, size))) {
        let problem = Problem::plain(class, "L", &[n]).unwrap().measured_by(Measure::Semigroup);
        let sizes = members(&problem.operands()[0], k)
            .into_iter()
            .take(3000)
            .map(|dfa| Evaluator::default().semigroup(&dfa).unwrap());
        let largest = sizes.max().expect("each class has members of these sizes");
        assert!(
            Some(largest) <= counting_bound(&problem, &BoundCache::default(), &Stop::default()),
            "{class} {n}"
        );
    }
}

#[test]
fn letters_are_added_greedily_where_a_witness_needs_many() {
    for (class, operation, sizes, most) in
        [("subword-free", "reverse", &[8][..], 34), ("subword-free", "union", &[8, 8], 48)]
    {
        assert_eq!(
            exact(maximum(&plain(class, operation, sizes), Alphabet::Any, &Options::default()).unwrap()),
            most
        );
    }
}

#[test]
fn all_alphabets_are_unknown_where_a_further_letter_can_lower_the_value() {
    let options = Options::default().within(Duration::from_millis(5));
    // The suffixes of a permutation language are always Σ*, which counting does not see.
    let suffixes = maximum(&plain("permutation", "suffixes", &[6]), Alphabet::Any, &options).unwrap();
    assert_eq!((suffixes.lower, suffixes.reason), (Some(1), Some(GaveUp::NotMonotone)));
    let star_free = maximum(&plain("star-free", "reverse", &[3]), Alphabet::Any, &options).unwrap();
    assert_eq!((star_free.lower, star_free.reason), (Some(7), Some(GaveUp::NoFrames(Class::StarFree))));
}

#[test]
fn counts_agree_with_brute_force() {
    let options = Options { threads: 2, ..Options::default() };
    let conditions = || [vec![]].into_iter().chain(CONDITIONS.map(|condition| vec![condition]));
    for (class, conditions) in Class::all().flat_map(|class| conditions().map(move |c| (class, c))) {
        for (states, letters) in [(1, 2), (2, 2), (3, 3), (4, 2), (5, 1)] {
            let operand = Operand { class, states, conditions: conditions.clone() };
            assert_eq!(
                count(&operand, letters, &options).unwrap(),
                Ok(members(&operand, letters).len() as u64),
                "{operand:?}"
            );
        }
    }
    for (class, size) in [("left", 1_294_543), ("two-sided", 53_155), ("all-sided", 8_322)] {
        assert_eq!(count(&Operand::new(class.parse().unwrap(), 7), 2, &options).unwrap(), Ok(size));
    }
}

#[test]
fn the_maxima_over_all_alphabets_are_the_known_ones() {
    for &(class, operation, n, most) in MAXIMA_OVER_ALL_ALPHABETS {
        assert_eq!(
            uncounted(&plain(class, operation, &[n]), Alphabet::Any, &Options::default()),
            most,
            "{class} {operation} {n}"
        );
    }
}

#[test]
fn no_small_alphabet_beats_the_search_over_all_alphabets() {
    let (mut rng, mut checked) = (rng(6), 0);
    while checked < 500 {
        let (problem, letters) = random_problem(&mut rng, 1 + checked % 2);
        let small =
            problem.m().is_none_or(|m| m * problem.n() <= 6) && problem.two_letter_condition().is_none();
        let problem = problem.measured_by(if checked % 4 == 0 { Measure::Semigroup } else { Measure::Kappa });
        let Some(outcomes) = outcomes(&problem, letters, 1500).filter(|_| small) else { continue };
        let most = outcomes.iter().map(|(_, kappa)| *kappa).max().unwrap_or(0);
        let options = Options { memory: Bytes(3e7), ..Options::default() };
        let mut shared = SharedBounds::new(&problem, Goal::Reach(most), &options);
        shared.counted = None;
        let ending = all_maps::run(&shared);
        if matches!(
            ending,
            Err(GaveUp::NotMonotone | GaveUp::NoFrames(_) | GaveUp::Limit(Limit::Memory { .. }))
        ) {
            assert!(!shared.is_settled(), "{problem}");
            continue;
        }
        checked += 1;
        assert!(
            most == 0 || shared.findings().reaches(most),
            "{problem} loses κ = {most} with k = {letters}: {ending:?}"
        );
    }
}

#[test]
fn least_alphabets_come_with_a_witness_and_a_refutation() {
    for (class, operation, sizes, target, fewest) in [
        ("left", "reverse", &[2][..], 3, 2),
        ("left", "reverse", &[5], 17, 3),
        ("left", "union", &[3, 3], 9, 3),
        ("all-sided", "reverse", &[5], 9, 6),
        ("right", "minimal-generator", &[4], 5, 1),
    ] {
        let bounds = least_alphabet(&plain(class, operation, sizes), target, &Options::default()).unwrap();
        assert_eq!(
            (bounds.witness.as_ref().unwrap().letters(), bounds.evidence.is_some()),
            (fewest, fewest > 1)
        );
        assert_eq!(exact(bounds), fewest);
    }
    // Counting allows 17 here, so only the search over all alphabets can end it.
    let beyond =
        least_alphabet(&plain("all-sided", "minimal-generator", &[5]), 10, &Options::default()).unwrap();
    assert_eq!((beyond.status, beyond.evidence), (Status::Impossible, Some(Evidence::Exhaustion)));
}

#[test]
fn the_simplest_witness_is_that_of_brute_force() {
    let (mut rng, mut checked) = (rng(7), 0);
    while checked < 60 {
        let (problem, letters) = random_problem(&mut rng, 1);
        let Some(outcomes) = outcomes(&problem, letters, 1500)
            .filter(|all| all.len() > 20 && problem.m().is_none_or(|m| m < 3))
        else {
            continue;
        };
        if counting_bound(&problem, &BoundCache::default(), &Stop::default()).is_none_or(|bound| bound > 24)
            || Options::default().plan(&problem.question(letters, 1)).is_err()
        {
            continue;
        }
        let target = outcomes.iter().map(|(_, kappa)| *kappa).max().unwrap();
        let moves = |(operands, _): &(Vec<Dfa>, usize)| operands.iter().map(Dfa::moves).sum::<usize>();
        let reaching = || outcomes.iter().filter(|(_, kappa)| *kappa == target);
        let busiest = reaching().max_by_key(|outcome| moves(outcome)).unwrap().0.clone();
        let start = crate::witness::Witness::check(&problem, busiest, &mut Evaluator::default()).unwrap();
        let engine = [Engine::Sat, Engine::Enumerate][checked % 2];
        let found = simplest(target, Alphabet::Letters(letters), start, engine, &by(engine));
        assert_eq!(
            (Some(found.moves), found.evidence.is_some()),
            (reaching().map(moves).min(), true),
            "{problem} {engine}"
        );
        checked += 1;
    }
}

#[test]
fn deeply_nested_symmetric_differences_stay_small() {
    let nested = (0..40).fold("L".to_owned(), |inner, _| format!("xor({inner},L)"));
    let counted = CountingBound::of(&plain("right", &nested, &[1]), &Stop::default());
    assert_eq!(counted.unwrap().bound(), 1);
}

#[test]
fn a_cube_on_the_variables_of_cuts_is_rejected() {
    // Such a variable can be forced one way by one cube's cuts, and the other way by the next.
    let question = plain("left", "reverse", &[4]).question(2, 9);
    let (options, folder) = (Options::default(), tempfile::tempdir().unwrap());
    let encoding =
        Encoding::new(Options { style: Some(Style::Cuts), ..options.clone() }.plan(&question).unwrap())
            .unwrap();
    let last = encoding.cnf().variables() as i64;
    let mut session = session::Session::new(encoding, &options, &|_| Ok(()));
    assert_eq!(session.solve(&[]), Ok(None));
    for (variable, accepted) in [(last, true), (last + 1, false)] {
        let cube = [crate::sat::Lit::from_dimacs(variable).unwrap()];
        certificate::write_cube(&question, &session.encoding, &cube, folder.path(), &options).unwrap();
        assert_eq!(certificate::verify(folder.path(), &options).is_ok(), accepted);
    }
}

#[test]
fn every_backend_gives_the_known_maxima() {
    for &backend in Backend::ALL {
        for &(class, operation, sizes, letters, most) in MAXIMA {
            let options = Options { backend, ..by(Engine::Sat) };
            assert_eq!(
                exact(
                    maximum(&plain(class, operation, sizes), Alphabet::Letters(letters), &options).unwrap()
                ),
                most
            );
        }
    }
}

#[test]
fn threads_that_share_cubes_find_and_refute() {
    let (problem, options) = (plain("left", "reverse", &[5]), Options::default());
    for (target, exists) in [(11, true), (12, false)] {
        let shared = SharedBounds::new(&problem, Goal::Reach(target), &options);
        let (cubes, scheduler) = (sat::CubeAndConquer::new(2), scheduler::Scheduler::new(2, 2, None));
        let share = |id| cubes.run(&shared, 2, false, &scheduler.start(id, shared.done.clone()));
        let endings = std::thread::scope(|scope| {
            [0, 1].map(|id| scope.spawn(move || share(id))).map(|thread| thread.join().unwrap())
        });
        assert!(shared.is_settled(), "{endings:?}");
        assert_eq!(shared.findings().best().is_some(), exists);
    }
}

#[test]
fn one_thread_and_a_seed_repeat_exactly() {
    let problem = plain("left", "minimal-generator", &[6]);
    let run =
        |seed| maximum(&problem, Alphabet::Letters(2), &Options { seed, ..Options::default() }).unwrap();
    for seed in 0..3 {
        assert_eq!(run(seed), run(seed));
    }
}

#[test]
fn a_search_that_is_cut_short_is_unknown_whatever_the_engine() {
    // Impossible, but far beyond any engine in so short a time.
    let problem = plain("all-sided", "minimal-generator", &[8]);
    for engine in [None, Some(Engine::Sat), Some(Engine::Local), Some(Engine::Enumerate)] {
        let options = Options { engine, threads: 2, ..Options::default() }.within(Duration::from_millis(30));
        assert!(matches!(
            search(&problem, Alphabet::Letters(6), 60, &options).unwrap(),
            Answer::Unknown { .. }
        ));
        let bounds = maximum(&problem, Alphabet::Letters(6), &options).unwrap();
        assert_eq!((bounds.status, bounds.evidence), (Status::Unknown, Some(Evidence::Counting)));
    }
}

/// The tables leave out {ε}, which is prefix-free and has one state over its own alphabet.
#[test]
fn no_stored_refutation_speaks_of_one_state_over_its_own_alphabet() {
    let problem = plain("prefix-free", "union", &[3, 1]).over_own_alphabets(true).unwrap();
    let record = crate::problem::QuestionRecord::from(&problem.question(2, 3));
    assert_eq!(record.question(), Err(crate::problem::ProblemError::OneState));
    let (options, folder) = (Options::default(), tempfile::tempdir().unwrap());
    let claim = certificate::UpperBoundClaim { problem, alphabet: Alphabet::Any, target: 3 };
    certificate::certify(&claim, folder.path(), &options).unwrap();
    let verdict = certificate::verify(folder.path(), &options);
    assert!(matches!(verdict, Err(certificate::Rejection::Malformed(_))), "{verdict:?}");
}
