//! Compound operations, letters with an index and the narrower classes, against the native engine.

use std::collections::HashSet;

use super::*;
use crate::automata::{Expression, Operator};
use crate::problem::Operand;
use crate::proof::hints::{Cover, Hints, Lemma};
use crate::proof::logic::all;
use crate::support::limits::Bytes;

/// The factors of a letter with the index i. Many describe no letter, at some sizes or for some i.
fn random_factors(rng: &mut TestRng) -> String {
    let factors = [
        "(0→i)",
        "(0→i)",
        "(i→n-1)",
        "(i→i+1)",
        "(i-1,i)",
        "(i→0)",
        "(0→i→n-1)",
        "({1..i-1,i+1..n-2}→n-1)",
        "({0..i-1}→i)",
        "({i+1..n-1}→i)",
        "({1..n-2}→n-1)",
        "(i→...→n-1)",
        "(i+1→...→n-2)",
        "(i→...→1)",
        "(1,...,i)",
        "(i+2,...,n-1)",
        "({i..3}→0)",
        "(q→q+2 for q = i..n-3)",
        "(q→i for q = i-2..0)",
        "(q-1→n-1 for q = i+2..n-1)",
    ];
    (0..rng.random_range(1..=2)).map(|_| *factors.choose(rng).unwrap()).collect()
}

fn random_indexed_operand(rng: &mut TestRng) -> String {
    let values = ["1..n-2", "1..n-2", "0..n-2", "1..n-1", "n-2..1", "2..4", "n-5..n-3"].choose(rng).unwrap();
    let other = ["(0→...→n-1)", "(0→...→n-1)", "(0,...,n-1)", "(q→q+2 for q = 0..n-3)", "({0..n-2}→n-1)"]
        .choose(rng)
        .unwrap();
    let finals = ["n-1", "n-1", "n-2", "0,...,n-2"].choose(rng).unwrap();
    format!("a: {other}; b_i for i = {values}: {}; final: {finals}", random_factors(rng))
}

/// Some operation, on operands that are minimal at this size and have the narrowest of some classes.
fn random_compound(rng: &mut TestRng, size: Size) -> Statement {
    let mut evaluator = Evaluator::default();
    let mut operand = |name: char, states: usize| loop {
        let text = random_operand(rng, name);
        let pattern: crate::notation::Pattern = text.replace("m-", "n-").parse().unwrap();
        let Ok(instance) = pattern.instantiate(&[('n', states)]) else { continue };
        let dfa = &instance.operands[0];
        if evaluator.minimize(dfa).unwrap().states() == states {
            let classes: Vec<Class> =
                Class::all().filter(|&class| violation(class, dfa, &evaluator) == Ok(None)).collect();
            break (text, *classes.choose(rng).unwrap());
        }
    };
    let [(k, first), (l, second)] = [operand('m', size.m), operand('n', size.n)];
    loop {
        let depth = rng.random_range(1..=3);
        let operation = testing::random_operation(rng, [first, second], depth);
        let (pattern, classes) = match operation.arity() {
            1 => (l.clone(), vec![second]),
            _ => (format!("K: {k} | L: {l}"), vec![first, second]),
        };
        let operands = classes.into_iter().map(|class| Operand::new(class, 1)).collect();
        if let Ok(problem) = Problem::new(&operation.to_string(), operands) {
            return Statement {
                problem,
                pattern: pattern.parse().unwrap(),
                target: "1".parse().unwrap(),
                from: 1,
            };
        }
    }
}

/// An evaluator that gives up on a large result.
fn modest_evaluator() -> Evaluator {
    Evaluator::new(Bytes(1e6), Stop::default())
}

fn operators(expression: &Expression, found: &mut HashSet<&'static str>) {
    found.extend(expression.operator().map(Operator::name));
    expression.arguments().for_each(|argument| operators(argument, found));
}

#[test]
fn each_form_of_a_compound_accepts_the_result_of_the_native_engine() {
    let (mut rng, mut evaluator, mut compared) = (testing::rng(11), modest_evaluator(), 0);
    let mut described = HashSet::new();
    for _ in 0..2500 {
        let size = Size { m: rng.random_range(4..6), n: rng.random_range(4..6) };
        let statement = random_compound(&mut rng, size);
        for rewrites in forms::rewritings(&statement.problem).unwrap_or_default() {
            let setting = Setting::new(&statement, &rewrites).unwrap();
            let Some(sample) = sample(&statement, &setting, size) else { continue };
            let Ok(native) = evaluator.result(statement.problem.operation(), &sample.operands) else {
                continue;
            };
            assert_eq!(evaluator.minimize(&sample.dfa).unwrap(), native, "{statement} {}", statement.pattern);
            operators(statement.problem.operation().expression(), &mut described);
            compared += 1;
        }
    }
    let lacking: Vec<_> =
        Operator::all().map(Operator::name).filter(|name| !described.contains(name)).collect();
    assert!(lacking.iter().all(|name| ["shuffle", "root", "cyclic-shift"].contains(name)), "{lacking:?}");
    assert!(compared > 1500, "{compared}");
}

/// Holds the initial state, one letter and acceptance in the logic to a sample, and says whether there is one.
fn moves_as_its_sample(
    statement: &Statement,
    setting: &Setting,
    hints: &Hints,
    size: Size,
    rng: &mut TestRng,
) -> bool {
    let dfa = setting.result_dfa(hints);
    let Some(sample) = Sample::new(statement, dfa, size, Extent::REACHED, &mut Evaluator::default()).unwrap()
    else {
        return false;
    };
    let (both, x) = (setting.logic.sets(2 * dfa.width()), rng.random_range(0..sample.letters.len()));
    let (to, from) = both.split_at(dfa.width());
    let letter = sample.letters[x];
    let leads = setting.family().some_instance(letter.letter, |own| {
        let is_chosen = own.index.zip(letter.index).map(|(i, value)| equal(i, Point(None, value.into())));
        all(is_chosen) & dfa.leads(&[own], from, to)
    });
    let mut decider = Decider::new(&setting.logic, Limits::default());
    let [initial, leads, accepts] =
        [dfa.is_initial(to), leads, dfa.accepts(from)].map(|own| decider.automaton(&own, &both).unwrap());
    let sets = |q: usize| -> Vec<Vec<bool>> {
        let members = |slot: usize| (0..9).map(|i| sample.states[q][slot] >> i & 1 == 1).collect();
        setting.result.parts.iter().map(|part| members(part.slot.0)).collect()
    };
    let about = format!("{statement} {}", statement.pattern);
    assert_eq!(solve(&initial, size, &sets(0)), Some(sets(0)), "{about}");
    for q in 0..sample.states.len().min(20) {
        assert_eq!(solve(&leads, size, &sets(q)), Some(sets(sample.dfa.next(q, x))), "{about}");
        assert_eq!(solve(&accepts, size, &sets(q)).is_some(), sample.dfa.is_final(q), "{about}");
    }
    true
}

#[test]
fn the_logic_moves_as_the_samples_of_compounds_and_of_indexed_letters_do() {
    let (mut rng, size, mut compared) = (testing::rng(12), Size { m: 6, n: 6 }, [0; 2]);
    for round in 0..240 {
        let statement = match round % 2 {
            0 => random_compound(&mut rng, size),
            _ => {
                let operation = ["L", "reverse", "subwords", "suffixes", "all-sided-closure", "star"]
                    .choose(&mut rng)
                    .unwrap();
                statement("regular", operation, &random_indexed_operand(&mut rng), "1")
            }
        };
        let Ok(setting) = Setting::new(&statement, &[]) else { continue };
        let is_written = |l| where_true(&setting, &setting.family().is_well_formed(l)).contains(&size.n);
        if setting.quotient.is_none()
            && (1..=3).contains(&setting.result.parts.len())
            && (0..setting.operands.len()).all(is_written)
        {
            compared[round % 2] +=
                usize::from(moves_as_its_sample(&statement, &setting, &Hints::default(), size, &mut rng));
        }
    }
    assert!(compared.iter().all(|&count| count > 35), "{compared:?}");
}

#[test]
fn what_the_logic_says_of_an_indexed_operand_is_true_of_its_dfa() {
    let (mut rng, mut evaluator) = (testing::rng(13), Evaluator::default());
    let (mut written, mut shown_classes) = (0, HashSet::new());
    for _ in 0..120 {
        let statement = statement("regular", "reverse", &random_indexed_operand(&mut rng), "1");
        let setting = Setting::new(&statement, &[]).unwrap();
        let (family, logic, mut minimal) = (setting.family(), &setting.logic, Vec::new());
        for n in where_true(&setting, &family.is_well_formed(0)) {
            let sample = sample(&statement, &setting, Size { m: n, n });
            let Sample { mut operands, letters, .. } =
                sample.unwrap_or_else(|| panic!("{} at {n}", statement.pattern));
            let dfa = operands.remove(0);
            assert_eq!(setting.pattern.letters().value(&[('n', n)]), Ok(dfa.letters()));
            let edge = |(p, x, q): (usize, usize, usize)| {
                family.some_instance(letters[x].letter, |own| {
                    let is_chosen =
                        own.index.zip(letters[x].index).map(|(i, value)| equal(i, Point(None, value.into())));
                    let goes =
                        |p| logic.every(|r| family.edge(0, own, p, r).iff(equal(r, Point(None, q as i64))));
                    all(is_chosen) & logic.at(Point(None, p as i64), goes)
                })
            };
            if n <= 5 {
                assert!(
                    where_true(&setting, &all(dfa.transitions().map(edge))).contains(&n),
                    "{} at {n}",
                    statement.pattern
                );
                written += 1;
            }
            minimal.extend((evaluator.minimize(&dfa).unwrap().states() == n).then_some((n, dfa)));
        }
        for class in Class::all().filter(|_| !minimal.is_empty()) {
            let relation = [["p ≤ p'", "p < p'"].choose(&mut rng).unwrap().parse().unwrap()];
            let Some(sentence) = family.is_in_class(0, class, &relation) else { continue };
            let shown = where_true(&setting, &sentence);
            for (n, dfa) in minimal.iter().filter(|(n, _)| shown.contains(n)) {
                assert_eq!(
                    violation(class, dfa, &evaluator),
                    Ok(None),
                    "{class} {} at {n}",
                    statement.pattern
                );
                shown_classes.extend((*n > 3).then_some(class.name()));
            }
        }
    }
    for class in [
        "prefix-convex",
        "non-returning",
        "permutation",
        "star-free",
        "r-trivial",
        "j-trivial",
        "all-sided-ideal",
    ] {
        assert!(shown_classes.contains(class), "{class}");
    }
    assert!(written > 80, "{written}");
}

#[test]
fn whatever_is_proved_of_compounds_and_of_indexed_patterns_holds_natively() {
    let (mut rng, mut evaluator, mut proved) = (testing::rng(14), modest_evaluator(), [0; 2]);
    for round in 0..90 {
        let size = Size { m: 6, n: 6 };
        let mut statement = match round % 2 {
            0 => random_compound(&mut rng, size),
            _ => {
                let operation = ["reverse", "subwords", "suffixes", "all-sided-closure", "plus"]
                    .choose(&mut rng)
                    .unwrap();
                statement("regular", operation, &random_indexed_operand(&mut rng), "1")
            }
        };
        // A sample that is small makes for a short search.
        let is_small =
            |setting: Setting| sample(&statement, &setting, size).is_some_and(|own| own.states.len() <= 30);
        if !Setting::new(&statement, &[]).is_ok_and(is_small) {
            continue;
        }
        // The target is the line through κ at two sizes, so only a proof tells whether it stays below κ.
        let mut kappa =
            |n| statement.screen_at(Size { m: n, n }, &mut evaluator).ok().map(|own| own.kappa() as i64);
        let (Some(first), Some(second)) = (kappa(6), kappa(7)) else { continue };
        let variable = if statement.independent() { "min(m,n)" } else { "n" };
        statement.target = format!("{first}+{}*({variable}-6)", (second - first).max(0)).parse().unwrap();
        let Statement { problem, pattern, target, .. } = &statement;
        let patience = Some((Duration::from_secs(20), Effort::Quick));
        if let Ok(Attempt::Proved(proof)) =
            prove_within(problem, pattern, target, Start::At(6), &Options::default(), &|_, _| {}, patience)
        {
            for size in sizes_to(proof.statement(), 10) {
                let failure = statement.screen_at(size, &mut evaluator).err();
                assert!(failure.is_none_or(|own| own.failure.is_limit()), "{statement} {pattern} {size:?}");
            }
            proved[round % 2] += 1;
        }
    }
    assert!(proved[0] >= 8 && proved[1] >= 3, "{proved:?}");
}

#[test]
fn covers_that_the_checker_accepts_keep_the_language() {
    let (mut rng, mut evaluator, mut outcomes) = (testing::rng(15), Evaluator::default(), [0; 2]);
    let (size, sizes) = (Size { m: 6, n: 6 }, Sizes { from: 6, start: 6, independent: false });
    for _ in 0..120 {
        let operation = ["square", "plus", "left-closure", "suffixes", "reverse", "complement(square(L))"]
            .choose(&mut rng)
            .unwrap();
        let other = ["id", "(1→0)", "({0..n-2}→0)", "(n-1→...→0)", "(0,1)"].choose(&mut rng).unwrap();
        let statement =
            statement("regular", operation, &format!("a: (0→...→n-1); b: {other}; final: n-1"), "1");
        let setting = Setting::new(&statement, &[]).unwrap();
        let [drop, by] = [(); 2].map(|()| setting.result.parts.choose(&mut rng).unwrap().slot);
        let when = vec![
            ["p < p'", "p ≤ p'", "p > p'", "p = 0", "p' = n-1", ""]
                .choose(&mut rng)
                .unwrap()
                .parse()
                .unwrap(),
        ];
        let hints = Hints { covers: vec![Cover { drop, by, when }], ..Hints::default() };
        let dfa = setting.result_dfa(&hints);
        let is_sound = Checker::new(&setting, Limits::default())
            .counterexample(dfa.covers_are_sound(), sizes)
            .unwrap()
            .is_none();
        outcomes[usize::from(is_sound)] += 1;
        if is_sound {
            let sample =
                Sample::new(&statement, dfa, size, Extent::REACHED, &mut evaluator).unwrap().unwrap();
            let native = evaluator.result(statement.problem.operation(), &sample.operands).unwrap();
            assert_eq!(evaluator.minimize(&sample.dfa).unwrap(), native, "{statement} {}", statement.pattern);
            assert!(moves_as_its_sample(&statement, &setting, &hints, size, &mut rng));
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn the_pairs_of_a_quotient_give_the_sets_that_the_native_engine_has() {
    let (mut rng, mut decided) = (testing::rng(16), [0; 2]);
    for round in 0..30 {
        let [k, l] = ["m", "n"].map(|size| {
            let other = ["id", "(0→...→n-1)", "({0..n-1}→0)", "({0..n-1}→n-1)"].choose(&mut rng).unwrap();
            let finals = ["n-1", "n-2", "0,...,n-2"].choose(&mut rng).unwrap();
            [
                format!("(0→...→{size}-1)"),
                other.replace("n-", &format!("{size}-")),
                finals.replace("n-", &format!("{size}-")),
            ]
        });
        let pattern = format!(
            "K: a: {}; b: {}; final: {} | L: a: {}; b: {}; final: {}",
            k[0], k[1], k[2], l[1], l[0], l[2]
        );
        let statement = statement("regular", ["left-quotient", "right-quotient"][round % 2], &pattern, "1");
        let Statement { problem, pattern, target, .. } = &statement;
        let patience = Some((Duration::from_secs(20), Effort::Quick));
        let attempt =
            prove_within(problem, pattern, target, Start::At(6), &Options::default(), &|_, _| {}, patience);
        let Ok(Attempt::Proved(proof)) = attempt else { continue };
        let (setting, hints) = (Setting::new(&statement, &[]).unwrap(), &proof.stated().hints);
        for size in [Size { m: 6, n: 8 }, Size { m: 8, n: 7 }] {
            assert!(moves_as_its_sample(&statement, &setting, hints, size, &mut rng));
        }
        // The pairs must be neither too many nor too few.
        let Lemma { states, reached } = hints.quotient.clone().unwrap();
        for (states, is_same) in [(Vec::new(), false), (vec![Case::default()], states == [Case::default()])] {
            let sentence = setting
                .quotient
                .unwrap()
                .is_decided_by(setting.family(), &Lemma { states, reached: reached.clone() });
            let failure = Checker::new(&setting, Limits::default())
                .counterexample(sentence.unwrap(), proof.stated().inductive_sizes());
            assert_eq!(failure.unwrap().is_none(), is_same, "{statement} {pattern}");
        }
        decided[round % 2] += 1;
    }
    assert!(decided.iter().all(|&count| count >= 4), "{decided:?}");
}
