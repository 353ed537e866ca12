//! The identities, the classes of subexpressions and the trees of a count, against concrete languages.

use rand::RngExt;

use super::{counting_bound, has_model};
use crate::automata::testing::{TestRng, random_dfa, random_operation, rng};
use crate::automata::{Class, Dfa, Expression, Operation, Side, Unary};
use crate::encoding::count::{Argument, Count};
use crate::encoding::{EncodeError, Version};
use crate::evaluate::{Evaluator, violation};
use crate::infer::forms;
use crate::problem::{Operand, Problem};
use crate::rewrite::{self, Known, Property, Rewrite, identities};
use crate::sat::{Cnf, Lit};
use crate::support::limits::{Bytes, Limits, Stop};
use crate::testing::{members, outcomes};

/// `None` if it is large.
fn value(expression: &Expression, operands: &[Dfa]) -> Option<Dfa> {
    let operation = Operation::with_arity(expression.clone(), operands.len());
    Evaluator::new(Bytes(2e5), Stop::default()).result(&operation, operands).ok()
}

fn has(dfa: &Dfa, property: Property) -> bool {
    let is_empty = dfa.finals().next().is_none();
    match property {
        Property::In(class) => is_empty || violation(class, dfa, &Evaluator::default()) == Ok(None),
        Property::HasEmptyWord => dfa.is_final(dfa.initial()),
        Property::NonEmpty => !is_empty,
    }
}

/// A member of `class` over two letters, if it has one of the size drawn.
fn random_member(rng: &mut TestRng, class: Class) -> Option<Dfa> {
    let all = members(&Operand::new(class, rng.random_range(1..=4)), 2);
    (!all.is_empty()).then(|| all[rng.random_range(0..all.len())].clone())
}

fn random_class(rng: &mut TestRng) -> Class {
    // The ideals and the closed languages have the most rules.
    let count = if rng.random_bool(0.8) { 13 } else { Class::all().count() };
    Class::all().nth(rng.random_range(0..count)).unwrap()
}

#[test]
fn each_identity_holds_and_fails_without_its_conditions() {
    let mut rng = rng(50);
    for identity in identities() {
        // A high power is tried on one letter, where it stays small.
        let letters = if identity.text.starts_with("power") { 1 } else { 2 };
        let (mut held, mut failed) = (0, 0);
        for _ in 0..if letters == 1 {
            5
        } else if identity.conditions.is_empty() {
            150
        } else {
            1500
        } {
            let mut operands = Vec::new();
            for variable in 0..3 {
                let wanted = identity.conditions.iter().find_map(|&(own, property)| match property {
                    Property::In(class) if own == variable => Some(class),
                    _ => None,
                });
                let member = wanted.filter(|_| rng.random()).and_then(|class| random_member(&mut rng, class));
                let states = rng.random_range(1..=4);
                let any = random_dfa(&mut rng, states, letters);
                operands.push(member.unwrap_or_else(|| Evaluator::default().minimize(&any).unwrap()));
            }
            let sides = value(&identity.left, &operands).zip(value(&identity.right, &operands));
            let Some((left, right)) = sides else { continue };
            if identity.conditions.iter().all(|&(variable, property)| has(&operands[variable], property)) {
                assert_eq!(left, right, "{} {operands:?}", identity.text);
                held += 1;
            } else {
                failed += usize::from(left != right);
            }
        }
        assert!(held >= if letters == 1 { 5 } else { 100 }, "{}: {held}", identity.text);
        assert_eq!(failed > 0, !identity.conditions.is_empty(), "{}", identity.text);
    }
}

#[test]
fn what_is_known_of_a_value_holds_and_every_form_has_that_value() {
    let (mut rng, mut narrowed, mut trivial, mut rewritten) = (rng(51), 0, 0, 0);
    for round in 0..12_000 {
        let first = random_class(&mut rng);
        let classes = [first, if rng.random() { first } else { random_class(&mut rng) }];
        let operation = random_operation(&mut rng, classes, 1 + round % 3);
        let classes = &classes[2 - operation.arity()..];
        let operands: Option<Vec<Dfa>> =
            classes.iter().map(|&class| random_member(&mut rng, class)).collect();
        let Some(operands) = operands else { continue };
        let expression = operation.expression();
        let Some(result) = value(expression, &operands).filter(|result| result.states() < 20) else {
            continue;
        };

        let known = Known::of(expression, classes);
        let properties = Class::all().map(Property::In).chain([Property::HasEmptyWord, Property::NonEmpty]);
        // The test for star-free languages lists a semigroup, which can be huge.
        for property in properties.filter(|&p| p != Property::In(Class::StarFree) || result.states() < 7) {
            assert!(
                !known.has(property) || has(&result, property),
                "{property:?} {operation} {classes:?} {operands:?}"
            );
            narrowed += usize::from(known.has(property) && property != Property::In(Class::Regular));
        }
        assert!(!known.is_trivial() || result.states() == 1, "{operation} {classes:?} {operands:?}");
        trivial += usize::from(known.is_trivial());

        let problem =
            Problem::of_expression(expression.clone(), classes.iter().map(|&c| Operand::new(c, 1)).collect());
        for form in forms(&problem).into_iter().skip(1) {
            let replayed = rewrite::replay(&problem, &form.rewrites).unwrap();
            assert_eq!(replayed.operation().expression(), &form.expression);
            assert!(
                value(&form.expression, &operands).is_none_or(|own| own == result),
                "{operation} {form:?}"
            );
            rewritten += 1;
        }
    }
    assert!(narrowed > 10_000 && trivial > 300 && rewritten > 1000, "{narrowed} {trivial} {rewritten}");
}

fn plain(class: &str, operation: &str, n: usize) -> Problem {
    Problem::of_classes(operation, &[class.parse().unwrap()], None, n).unwrap()
}

#[test]
fn spelling_does_not_decide_the_bound() {
    for (class, spellings, bound) in [
        ("regular", &["(K∪L)*", "(K*L*)*", "(K*∪L)*", "((K^R∪L^R)*)^R"][..], 113),
        ("regular", &["(K∩L)^R", "K^R∩L^R", "¬(¬K∪¬L)^R"], 226),
        ("two-sided", &["(KL)^R", "L^R·K^R", "(L^R·K^R)^+"], 9),
        ("factor-closed", &["L^3", "LLL", "L(LL)", "L^2·L"], 10),
        ("prefix-closed", &["Σ*L", "left-closure"], 1),
        ("subword-closed", &["(K∪L)*", "(K∩L)^+"], 2),
    ] {
        for spelling in spellings {
            assert_eq!(
                counting_bound(&plain(class, spelling, 4)).unwrap().bound(),
                bound,
                "{class} {spelling}"
            );
        }
    }
}

/// Whether `count` shows that `problem` does not reach `target`.
fn holds(count: &Count, problem: &Problem, target: usize) -> bool {
    match count.counterexamples(
        problem,
        crate::problem::Alphabet::Any,
        target,
        Version::NEWEST,
        &Limits::default(),
    ) {
        Ok(formula) => !has_model(&formula),
        Err(EncodeError::Limit(limit)) => panic!("{limit}"),
        Err(_) => false,
    }
}

/// The count of a problem whose bound brute force reaches over `letters` letters, and that bound.
fn tight_count(problem: &Problem, letters: usize) -> (Count, usize) {
    let counted = counting_bound(problem).unwrap();
    let most =
        outcomes(problem, letters, 60_000).unwrap().into_iter().map(|outcome| outcome.1).max().unwrap();
    assert_eq!(counted.bound(), most as u128, "{problem}");
    let count = counted.count(problem, most + 1, &Stop::default()).unwrap();
    assert_eq!(serde_json::from_value::<Count>(serde_json::json!(count)).unwrap(), count);
    assert!(holds(&count, problem, most + 1) && !holds(&count, problem, most), "{problem}");
    (count, most)
}

#[test]
fn a_rewriting_needs_an_identity_its_conditions_and_one_alphabet() {
    let problem = plain("left", "left-closure", 3);
    let step = |identity: &str, at: &[usize]| Rewrite {
        identity: identity.to_owned(),
        at: at.to_vec(),
        backwards: false,
    };
    let right = [step("left-closure(L) = L", &[])];
    assert!(rewrite::replay(&problem, &right).unwrap().operation().is_identity());
    assert_eq!(rewrite::replay(&plain("right", "left-closure", 3), &right), None);
    assert_eq!(rewrite::replay(&problem.clone().over_own_alphabets(true).unwrap(), &right), None);
    for wrong in [
        step("left-closure(L) = Σ*", &[]),
        step("left-closure(L) = L", &[0]),
        step("L = Σ*", &[]),
        step("¬¬L = L", &[3]),
    ] {
        assert_eq!(rewrite::replay(&problem, std::slice::from_ref(&wrong)), None, "{wrong:?}");
    }
    // A variable that only the other side has gets no value.
    let backwards = Rewrite { backwards: true, ..step("KL = K", &[]) };
    assert_eq!(rewrite::replay(&plain("right", "L", 3), &[backwards]), None);
    // One variable stands for one subexpression.
    assert_eq!(rewrite::replay(&plain("left", "union", 3), &[step("L∪L = L", &[])]), None);
}

#[test]
fn only_an_ideal_that_is_closed_is_trivial() {
    let problem = plain("left", "right-quotient", 3);
    assert_eq!(tight_count(&problem, 2), (Count::Trivial, 1));
    assert!(!holds(&Count::Trivial, &plain("right", "right-quotient", 3), 2));
    assert!(!holds(&Count::Trivial, &problem.over_own_alphabets(true).unwrap(), 2));
}

#[test]
fn each_half_of_a_split_is_checked_for_its_own_operands() {
    let problem = plain("regular", "factors", 4);
    let (Count::Split { operand, with_empty, without_empty }, most) = tight_count(&problem, 2) else {
        panic!()
    };
    for half in [with_empty, without_empty] {
        let twice = Count::Split { operand, with_empty: half.clone(), without_empty: half.clone() };
        assert!(!holds(&twice, &problem, most + 1) && !holds(&half, &problem, most + 1));
    }
}

#[test]
fn a_composition_needs_the_class_the_inner_bound_and_every_size() {
    // K ∩ L may be empty, so ∅ is one of the outer problems.
    let problem = plain("prefix-free", "star(intersection(K,L))", 3);
    let inner = plain("prefix-free", "intersection", 3);
    let class: Class = "prefix-free".parse().unwrap();
    let (count, most) = tight_count(&inner, 2);
    let composed = |class, most: usize, dropped: usize| {
        let arguments = vec![Some(Argument { class, most, count: count.clone() })];
        let problems = crate::encoding::count::outer_problems(&problem, &arguments).unwrap_or_default();
        let counts =
            problems.iter().map(|outer| counting_bound(outer).unwrap().count(outer, 9, &Stop::default()));
        Count::Composed { arguments, outer: counts.skip(dropped).map(Result::unwrap).collect() }
    };
    let Count::Composed { outer, .. } = composed(class, most, 0) else { panic!() };
    assert_eq!(outer.len(), most + 1);
    assert!(holds(&composed(class, most, 0), &problem, 9));
    assert!(!holds(&composed(class, most, 0), &problem, 2), "the outer bound");
    assert!(!holds(&composed(class, most - 1, 0), &problem, 9), "the inner bound");
    assert!(!holds(&composed(class, most, 1), &problem, 9), "a size");
    assert!(!holds(&composed("suffix-free".parse().unwrap(), most, 0), &problem, 9), "the class");
    assert!(!holds(&Count::Composed { arguments: vec![None], outer: Vec::new() }, &problem, 9), "no bound");
}

/// The short description of a generator is right only for an ideal, and a new operand need not be one.
#[test]
fn the_generator_of_a_composed_argument_is_not_taken_for_that_of_an_ideal() {
    for (class, operation) in [
        ("left", "gen(¬L)"),
        ("right", "gen(L^R)"),
        ("two-sided", "gen(gen(L)∪L)"),
        ("left", "gen(L^R)"),
        ("all-sided", "gen(L^R)"),
        ("all-sided", "gen(ΣL)"),
        ("all-sided", "gen(LΣ)"),
    ] {
        let problem = plain(class, operation, 4);
        let most = outcomes(&problem, 2, 5000).unwrap().into_iter().map(|outcome| outcome.1).max().unwrap();
        assert!(
            counting_bound(&problem).ok().is_none_or(|counted| counted.bound() >= most as u128),
            "{problem}"
        );
    }
    let of_left_ideal = Expression::Operand(0).under(Unary::MinimalGenerator(Side::Right));
    let problem = Problem::of_expression(of_left_ideal, vec![Operand::new(Class::Ideal(Side::Left), 3)]);
    let most = outcomes(&problem, 2, 5000).unwrap().into_iter().map(|outcome| outcome.1).max().unwrap();
    assert!(counting_bound(&problem).unwrap().bound() >= most as u128);
}

#[test]
fn one_of_several_formulas_has_a_model_exactly_when_their_disjunction_has() {
    let satisfiable = Cnf::default();
    let mut unsatisfiable = Cnf::default();
    unsatisfiable.push(&[Lit::FALSE]);
    for (formulas, expected) in [
        (vec![], false),
        (vec![unsatisfiable.clone(), unsatisfiable.clone()], false),
        (vec![unsatisfiable.clone(), satisfiable.clone()], true),
        (vec![satisfiable, unsatisfiable.clone(), unsatisfiable], true),
    ] {
        assert_eq!(has_model(&Cnf::any_of(formulas)), expected);
    }
}
