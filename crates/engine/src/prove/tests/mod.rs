//! The checker against the native engine, on seeded random patterns, hints and targets.

mod unwind;
mod wider;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::sample::{Extent, Sample};
use super::*;
use crate::automata::testing::{self, TestRng};
use crate::automata::{Class, Dfa};
use crate::evaluate::{Evaluator, violation};
use crate::family::Size;
use crate::problem::{Condition, Formula, Problem};
use crate::proof::case::Case;
use crate::proof::check::{Checker, Count, Letter, Setting, Sizes};
use crate::proof::logic::{Automaton, Decider, Point, Sentence, equal};
use crate::search::Options;
use crate::support::limits::{Limits, Stop};

fn statement(class: &str, operation: &str, pattern: &str, target: &str) -> Statement {
    let pattern: crate::notation::Pattern = pattern.parse().unwrap();
    let problem = Problem::plain(class.parse().unwrap(), operation, &[1, 1][..pattern.arity()]).unwrap();
    Statement { problem, pattern, target: target.parse().unwrap(), from: 1 }
}

fn attempt(statement: &Statement) -> Attempt {
    let Statement { problem, pattern, target, .. } = statement;
    prove(problem, pattern, target, Start::NotBefore(1), &Options::default()).unwrap()
}

fn operands(statement: &Statement, size: Size) -> Option<Vec<Dfa>> {
    statement
        .pattern
        .instantiate(&statement.problem_at(size).variables())
        .ok()
        .map(|instance| instance.operands)
}

fn sample(statement: &Statement, setting: &Setting, size: Size) -> Option<Sample> {
    Sample::new(statement, setting.dfa(&setting.result), size, Extent::REACHED, &mut Evaluator::default())
        .unwrap()
}

/// A letter without an index.
fn plain(number: usize) -> Letter {
    Letter { number, index: None }
}

fn sizes_to(statement: &Statement, last: usize) -> impl Iterator<Item = Size> {
    (statement.from..=last).flat_map(|size| statement.sizes_with(size, statement.from..size))
}

/// The sizes below 10 at which a sentence holds.
fn where_true(setting: &Setting, sentence: &Sentence) -> Vec<usize> {
    let automaton = Decider::new(&setting.logic, Limits::default()).automaton(sentence, &[]).unwrap();
    (1..10).filter(|&n| automaton.accepts((0..=n).fold(0, |q, at| automaton.next(q, |_| at == n)))).collect()
}

/// An operand in `size`. Its first letter mostly walks through the states, so that many are minimal.
fn random_operand(rng: &mut TestRng, size: char) -> String {
    let factor = |rng: &mut TestRng| {
        let [low, high, any] = [&["0", "1", "2"][..], &["n-1", "n-2"], &["0", "1", "2", "n-2", "n-1"]]
            .map(|states| states.choose(rng).unwrap());
        match rng.random_range(0..9) {
            0 => format!("({low},...,{high})"),
            1 => format!("({high},...,{low})"),
            2 => format!("({low}→...→{high})"),
            3 => format!("({high}→...→{low})"),
            4 => format!("({{{low},...,{high}}}→{any})"),
            5 => format!("({low},{high})"),
            6 => format!("({low}→{high}→{any})"),
            7 => format!("(0→...→{low}→{high}→...→3)"),
            _ => format!("({any}→{low})"),
        }
    };
    let walk =
        ["(0→...→n-1)", "(0→...→n-1)", "(0,...,n-1)", "(0,...,n-2)", "(0→1)(1,...,n-1)"].choose(rng).unwrap();
    let other = if rng.random_bool(0.2) { factor(rng) + &factor(rng) } else { factor(rng) };
    let finals = ["n-1", "n-1", "n-1", "n-2", "0,...,n-2", "0,n-1", "1"].choose(rng).unwrap();
    let initial = if rng.random_bool(0.1) { "; initial: 1" } else { "" };
    format!("a: {walk}; b: {other}; final: {finals}{initial}").replace("n-", &format!("{size}-"))
}

fn random_statement(rng: &mut TestRng) -> Statement {
    let unary = [
        "reverse",
        "star",
        "square",
        "right-closure",
        "left-closure",
        "two-sided-closure",
        "all-sided-closure",
    ];
    let nested =
        ["plus", "complement(reverse(L))", "difference(left-closure(L),L)", "right-closure(star(L))"];
    let binary =
        ["union", "intersection", "difference", "symmetric-difference", "product", "product(not(L),K)"];
    let one = random_operand(rng, 'n');
    match rng.random_range(0..8) {
        0..4 => statement("regular", unary.choose(rng).unwrap(), &one, "1"),
        4 => statement("regular", nested.choose(rng).unwrap(), &one, "1"),
        5 => statement(
            ["right", "left", "two-sided", "all-sided"].choose(rng).unwrap(),
            "generator",
            &one,
            "1",
        ),
        _ => statement(
            "regular",
            binary.choose(rng).unwrap(),
            &format!("K: {} | L: {one}", random_operand(rng, 'm')),
            "1",
        ),
    }
}

#[test]
fn each_description_accepts_the_result_of_the_native_engine() {
    let (mut rng, mut evaluator, mut compared) = (testing::rng(1), Evaluator::default(), 0);
    for _ in 0..1500 {
        let statement = random_statement(&mut rng);
        let size = Size { m: rng.random_range(4..7), n: rng.random_range(4..7) };
        let Some(sample) = sample(&statement, &Setting::new(&statement, &[]).unwrap(), size) else {
            continue;
        };
        let class = statement.problem.operands()[0].class;
        if class == Class::Regular || violation(class, &sample.operands[0], &evaluator).unwrap().is_none() {
            let native = evaluator.result(statement.problem.operation(), &sample.operands).unwrap();
            assert_eq!(evaluator.minimize(&sample.dfa).unwrap(), native, "{statement} {}", statement.pattern);
            compared += 1;
        }
    }
    assert!(compared > 900, "{compared}");
}

#[test]
fn the_logic_moves_as_the_samples_do() {
    let (mut rng, mut compared) = (testing::rng(2), 0);
    for _ in 0..80 {
        let statement = random_statement(&mut rng);
        let (setting, size) = (Setting::new(&statement, &[]).unwrap(), Size { m: 6, n: 5 + compared % 3 });
        let Some(sample) = sample(&statement, &setting, size) else { continue };
        let (dfa, word) = (setting.dfa(&setting.result), [rng.random_range(0..2), rng.random_range(0..2)]);
        let both = setting.logic.sets(2 * dfa.width());
        let (to, from) = both.split_at(dfa.width());
        let mut decider = Decider::new(&setting.logic, Limits::default());
        let [initial, leads, accepts] =
            [dfa.is_initial(to), dfa.leads(&word.map(plain), from, to), dfa.accepts(from)]
                .map(|sentence| decider.automaton(&sentence, &both).unwrap());
        let sets = |q: usize| -> Vec<Vec<bool>> {
            setting
                .result
                .parts
                .iter()
                .map(|part| (0..8).map(|i| sample.states[q][part.slot.0] >> i & 1 == 1).collect())
                .collect()
        };
        assert_eq!(solve(&initial, size, &sets(0)), Some(sets(0)));
        for q in 0..sample.states.len().min(30) {
            assert_eq!(
                solve(&leads, size, &sets(q)),
                Some(sets(sample.after(q, &word))),
                "{statement} {}",
                statement.pattern
            );
            assert_eq!(solve(&accepts, size, &sets(q)).is_some(), sample.dfa.is_final(q));
        }
        compared += 1;
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn what_the_logic_says_of_an_operand_is_true_of_its_dfa() {
    let (mut rng, mut evaluator, mut members) = (testing::rng(3), Evaluator::default(), 0);
    let relations = ["", "p ≤ p'", "p < p';p' = n-1", "p ≠ p'", "p = 0;p = p'", "p' ≥ p;p' = n-2"];
    let conditions = [
        "∅",
        "ε",
        "σ+",
        "σ*",
        "no-empty-word",
        "distinct-letter-quotients",
        "equal-letter-quotients",
        "finals=1",
        "other-finals=1",
    ];
    for _ in 0..150 {
        let statement = statement("regular", "reverse", &random_operand(&mut rng, 'n'), "1");
        let setting = Setting::new(&statement, &[]).unwrap();
        let (family, logic) = (setting.family(), &setting.logic);
        let written = where_true(&setting, &family.is_well_formed(0));
        let dfa = |n| operands(&statement, Size { m: n, n }).map(|mut operands| operands.remove(0));
        assert_eq!(written.contains(&9), dfa(9).is_some(), "{}", statement.pattern);
        for (n, dfa) in written.iter().map(|&n| (n, dfa(n).unwrap())).take(2) {
            let edge = |(p, x, q): (usize, usize, usize)| {
                logic.at(Point(None, p as i64), |p| {
                    logic.every(|r| family.edge(0, plain(x), p, r).iff(equal(r, Point(None, q as i64))))
                })
            };
            assert!(
                where_true(&setting, &crate::proof::logic::all(dfa.transitions().map(edge))).contains(&n),
                "{}",
                statement.pattern
            );
        }
        let minimal: Vec<(usize, Dfa)> = written
            .iter()
            .map(|&n| (n, dfa(n).unwrap()))
            .filter(|(n, dfa)| evaluator.minimize(dfa).unwrap().states() == *n)
            .collect();
        let condition: Condition = conditions.choose(&mut rng).unwrap().parse().unwrap();
        let met = where_true(&setting, &family.meets_condition(0, condition).unwrap());
        assert!(
            minimal.iter().all(|(n, dfa)| met.contains(n) == condition.holds(dfa)),
            "{condition} {}",
            statement.pattern
        );
        for class in Class::all().filter(|&class| class != Class::Regular) {
            let relation: Vec<Case> =
                relations.choose(&mut rng).unwrap().split(';').map(|case| case.parse().unwrap()).collect();
            let shown = family
                .is_in_class(0, class, &relation)
                .map_or_else(Vec::new, |sentence| where_true(&setting, &sentence));
            for (_, dfa) in minimal.iter().filter(|(n, _)| shown.contains(n)) {
                assert_eq!(violation(class, dfa, &evaluator), Ok(None), "{class} {}", statement.pattern);
                members += 1;
            }
        }
    }
    assert!(members > 60, "{members}");
}

#[test]
fn whatever_is_proved_of_random_patterns_and_targets_holds_natively() {
    let (mut rng, mut evaluator) = (testing::rng(4), Evaluator::default());
    let shapes = [
        "n",
        "2n",
        "n(n-1)/2",
        "2^(n-3)",
        "2^(n-2)",
        "2^(n-1)",
        "min(3n,2^(n-1))",
        "mn",
        "m+n",
        "m(n-1)",
        "max(m,n)",
    ];
    let (mut proved, mut refuted) = (0, 0);
    for _ in 0..140 {
        let mut statement = random_statement(&mut rng);
        let size = Size { m: 7, n: 8 };
        let variables = statement.problem_at(size).variables();
        // Sets beside other parts make for long searches.
        let parts = Setting::new(&statement, &[]).unwrap().result.parts;
        if statement.check_at(size, &mut evaluator).is_err()
            || (parts.len() > 1 && parts.iter().any(|p| p.slot.is_set()))
        {
            continue;
        }
        // A target that is right at the first sizes, and if it can be exact there, so that only a
        // proof tells whether it stays so.
        let kappa = |size| {
            let result = evaluator.result(statement.problem.operation(), &operands(&statement, size)?);
            Some((statement.problem_at(size).variables(), result.unwrap().states() as i128))
        };
        let known: Vec<_> =
            (7..=8).flat_map(|size| statement.sizes_with(size, 7..size)).filter_map(kappa).collect();
        let fitted = |shape: &&str| {
            let shape: Formula = shape.parse().unwrap();
            let excess: Vec<i128> =
                known.iter().map(|(at, kappa)| kappa - shape.integer(at).unwrap()).collect();
            let least = *excess.iter().min().unwrap();
            (excess.iter().any(|&own| own != least), least, shape)
        };
        let fits: Vec<_> = shapes[..if variables.len() == 1 { 7 } else { 11 }].iter().map(fitted).collect();
        let (_, offset, shape) = fits.iter().find(|(loose, ..)| !loose).or(fits.choose(&mut rng)).unwrap();
        statement.target = format!("max(0,{shape}{offset:+})").parse().unwrap();
        // What is proved or refuted here takes a fraction of this time, and the rest may take much more.
        let options =
            Options { stop: Stop::default().child(Some(Duration::from_secs(4))), ..Options::default() };
        let Statement { problem, pattern, target, .. } = &statement;
        match prove(problem, pattern, target, Start::NotBefore(1), &options).unwrap() {
            Attempt::Proved(proof) => {
                for size in sizes_to(proof.statement(), 12) {
                    assert!(
                        statement.check_at(size, &mut evaluator).is_ok(),
                        "{statement} {} {size:?}",
                        statement.pattern
                    );
                }
                proved += 1;
            }
            Attempt::Refuted(obstacle) => {
                assert!(statement.check_at(obstacle.size, &mut evaluator).is_err());
                refuted += 1;
            }
            Attempt::Unknown(_) => {}
        }
    }
    assert!(proved >= 15 && refuted >= 8, "{proved} proved, {refuted} refuted");
}

#[test]
fn the_count_is_decided_for_all_sizes_and_not_for_the_first_few() {
    let statement = statement("regular", "product", "K: a: id; final: 0 | L: a: id; final: 0", "1");
    let setting = Setting::new(&statement, &[]).unwrap();
    let mut checker = Checker::new(&setting, Limits::default());
    let mut compare = |cases: &str, target: &str| {
        let cases: Vec<Case> = cases.split(';').map(|case| case.parse().unwrap()).collect();
        let sizes = Sizes { from: 3, start: 5, independent: true };
        checker
            .counter(setting.dfa(&setting.result), &cases)
            .unwrap()
            .compare(&target.parse().unwrap(), sizes)
            .unwrap()
    };
    for (cases, target) in [
        ("", "m2^n"),
        ("p < m-1;0 ∈ S", "m2^n-2^(n-1)"),
        ("S is a singleton", "mn"),
        ("p = 0, S is an interval", "n(n+1)/2+1"),
        ("S = {p}, p ≤ n-1", "min(m,n)"),
        ("m < n, p = 0, S = ∅", "m<n"),
    ] {
        assert_eq!(compare(cases, target), Count::Exact, "{target}");
        assert!(matches!(compare(cases, &format!("{target}+1")), Count::Short(_)), "{target}");
        assert_eq!(compare(cases, &format!("({target})/2")), Count::AtLeast, "{target}");
    }
    assert_eq!(compare("S is a singleton", "min(mn,40)"), Count::AtLeast);
    assert_eq!(compare("p = 0, S is a singleton", "min(n,40)"), Count::AtLeast);
    assert_eq!(compare("p = 0", "n^2-1"), Count::AtLeast);
    // Each is false somewhere, and true at all small sizes or all along m = n.
    for target in [
        "n^2",
        "m^2",
        "mn+(n>40)",
        "mn+(m=1000)",
        "mn+(m>n+200)",
        "mn+(m=3)(n>500)",
        "mn+(m=2n+100)",
        "mn+floor(n/999)",
        "n^3/10^9",
        "2^(n-1000)",
        "2^(m-n-300)",
        "mn-1+n^5/10^18",
        "if(mod(n,977)=0,mn+1,0)",
        "max(mn,5^(n-99))",
        "mn+m/10^9-1",
    ] {
        assert!(
            matches!(compare("S is a singleton", target), Count::Short(_) | Count::Undecided),
            "{target}"
        );
    }
}

/// Sets on the first tracks that the automaton accepts beside the `given` ones, which are as many.
fn solve(automaton: &Automaton, size: Size, given: &[Vec<bool>]) -> Option<Vec<Vec<bool>>> {
    let (width, length) = (given.len(), given[0].len());
    // For each position, the states before it, each with the entry and the letter that led there.
    let mut layers = vec![vec![(0, 0, 0)]];
    for at in 0..length {
        let mut next: Vec<(usize, usize, usize)> = Vec::new();
        for (entry, &(state, ..)) in layers[at].iter().enumerate() {
            for letter in 0..1 << width {
                let state = automaton.next(state, |track| match track as usize {
                    mark @ 0..2 => at == [size.m, size.n][mark],
                    track if track < 2 + width => letter >> (track - 2) & 1 == 1,
                    track => given[track - 2 - width][at],
                });
                next.extend(next.iter().all(|known| known.0 != state).then_some((state, entry, letter)));
            }
        }
        layers.push(next);
    }
    let mut entry = layers[length].iter().position(|&(state, ..)| automaton.accepts(state))?;
    let mut sets = vec![vec![false; length]; width];
    for at in (0..length).rev() {
        let (_, before, letter) = layers[at + 1][entry];
        (0..width).for_each(|track| sets[track][at] = letter >> track & 1 == 1);
        entry = before;
    }
    Some(sets)
}

#[test]
fn sizes_are_compared_only_where_they_really_differ() {
    let statement = statement("regular", "reverse", "a: id; final: 0", "1");
    let setting = Setting::new(&statement, &[]).unwrap();
    let (dfa, both) = (setting.dfa(&setting.result), setting.logic.sets(3));
    let order =
        serde_json::from_str::<Vec<_>>(r#"[{"by": "size", "of": "S", "larger_first": false}]"#).unwrap();
    let sentence = dfa.is_earlier(&order, &both[..1], &both[1..2]);
    let earlier = Decider::new(&setting.logic, Limits::default()).automaton(&sentence, &both).unwrap();
    let (mut rng, mut shown) = (testing::rng(6), 0);
    for _ in 0..3000 {
        let sets: [u16; 2] = [rng.random(), rng.random()];
        let end = (0..16)
            .fold(0, |q, at| earlier.next(q, |track| track >= 2 && sets[track as usize - 2] >> at & 1 == 1));
        assert!(!earlier.accepts(end) || sets[0].count_ones() < sets[1].count_ones(), "{sets:?}");
        shown += usize::from(earlier.accepts(end));
    }
    assert!(shown > 800, "{shown}");
}

#[test]
fn cases_read_back() {
    for text in [
        "",
        "p < m-1, 0 ∈ S",
        "q' ≥ p+2, n-3 ∉ S△S'",
        "S∪S' ⊆ {0,2..n-1}, T ≠ ∅",
        "S is an interval, U' is a singleton",
        "S has at most one gap, min(S△S') < max(T)",
    ] {
        assert_eq!(text.parse::<Case>().unwrap().to_string(), text);
    }
    for text in [
        "p",
        "p <",
        "x < 1",
        "S < 1",
        "p ⊆ 3",
        "p < 101",
        "0 ∈ 1",
        "S = {0..}",
        "S is big",
        "p = -9223372036854775808",
    ] {
        assert!(text.parse::<Case>().is_err(), "{text}");
    }
}
