//! The native engine against the definitions on words, and the declarations against the engine.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;

use super::*;
use crate::automata::testing::{
    self, TestRng, accepts, all_minimal, is_below, random_dfa, random_operation, words,
};
use crate::automata::*;
use crate::problem::Operand;
use crate::support::limits::{Bytes, Limit, Stop};
use crate::testing::members;

fn small_dfa(rng: &mut TestRng, most: usize, letters: usize) -> Dfa {
    let states = rng.random_range(1..=most);
    random_dfa(rng, states, letters).canonical()
}

/// The operator on K and L, or on L, with each side or exponent that it can have.
fn variants(operator: Operator) -> Vec<Expression> {
    let (k, l) = (Expression::Operand(0), Expression::Operand(1));
    match operator {
        Operator::Binary(op) => vec![k.joined(op, l)],
        Operator::Unary(Unary::MinimalGenerator(_)) => {
            testing::SIDES.map(|side| l.clone().under(Unary::MinimalGenerator(side))).to_vec()
        }
        Operator::Unary(op) => {
            (1..=3).map(|j| op.with_exponent(j)).unique().map(|op| l.clone().under(op)).collect()
        }
    }
}

/// The value of `expression` one operator at a time, each on the minimal DFAs of its arguments.
fn stepwise(expression: &Expression, operands: &[Dfa]) -> Dfa {
    let arguments: Vec<Dfa> = expression.arguments().map(|argument| stepwise(argument, operands)).collect();
    let (mut evaluator, mut out) = (Evaluator::default(), Dfa::default());
    match *expression {
        Expression::Operand(index) => out = operands[index].clone(),
        Expression::Constant(constant) => {
            let length =
                [(Constant::EmptyWord, 0), (Constant::Letters, 1)].into_iter().find(|row| row.0 == constant);
            let is_final = |q| length.is_some_and(|(_, length)| q == length);
            out = Dfa::from_fn(3, operands[0].letters(), |q, _| (q + 1).min(2), is_final);
        }
        Expression::Unary(op, _) => evaluator.unary(op, &arguments[0], &mut out).unwrap(),
        Expression::Binary(op, ..) => evaluator.binary(op, &arguments[0], &arguments[1], &mut out).unwrap(),
    }
    evaluator.minimize(&out).unwrap()
}

fn operation(text: &str) -> Operation {
    Operation::parse(text, [Class::Regular; 2]).unwrap()
}

#[test]
fn each_operator_agrees_with_its_definition_on_words() {
    // Three states need at most two letters between any two of a word, and six pairs five to meet.
    let (mut rng, others) = (testing::rng(1), words(2, 11));
    for expression in Operator::all().flat_map(variants) {
        for round in 0..25 {
            let sizes = if round % 2 == 0 { [2, 3] } else { [3, 2] };
            let operands = sizes.map(|most| small_dfa(&mut rng, most, 2));
            let result = stepwise(&expression, &operands);
            let [k, l] = operands.each_ref().map(|dfa| move |word: &[usize]| accepts(dfa, word));
            let is_parts = matches!(expression, Expression::Unary(Unary::Parts(_), _));
            let others = &others[..if is_parts { others.len() } else { 63 }];
            for word in words(2, if is_parts { 3 } else { 5 }) {
                let defined = match expression {
                    Expression::Unary(op, _) => testing::in_unary(op, &l, others, &word),
                    Expression::Binary(op, ..) => testing::in_binary(op, [&k, &l], others, &word),
                    _ => unreachable!(),
                };
                assert_eq!(accepts(&result, &word), defined, "{expression:?} {operands:?} {word:?}");
            }
        }
    }
}

#[test]
fn an_expression_is_its_operators_one_after_another() {
    let (mut rng, mut checked) = (testing::rng(1), 0);
    let mut evaluator = Evaluator::new(Bytes(3e5), Stop::default());
    for round in 0..1500 {
        let operation =
            random_operation(&mut rng, [Class::Ideal(testing::SIDES[round % 4]); 2], 1 + round % 3);
        let letters = rng.random_range(1..=2);
        let operands: Vec<Dfa> = (0..operation.arity()).map(|_| small_dfa(&mut rng, 3, letters)).collect();
        let Ok(result) = evaluator.result(&operation, &operands) else { continue };
        assert_eq!(result, stepwise(operation.expression(), &operands), "{operation} {operands:?}");
        assert_eq!(evaluator.kappa(&operation, &operands), Ok(result.states()), "{operation}");
        checked += 1;
    }
    assert!(checked > 1400, "{checked}");
}

#[test]
fn the_properties_of_each_operator_hold_and_those_denied_fail() {
    let (mut rng, mut evaluator) = (testing::rng(8), Evaluator::default());
    for operator in Operator::all() {
        // Whether giving the arguments these letters gives the result those letters.
        let mut commutes = |letters: &[usize]| {
            variants(operator).iter().cartesian_product(0..100).all(|(expression, _)| {
                let operands = [(); 2].map(|()| small_dfa(&mut rng, 3, 2));
                let changed = operands.each_ref().map(|dfa| dfa.with_letters(letters).canonical());
                let after = stepwise(expression, &operands).with_letters(letters);
                evaluator.minimize(&after).unwrap() == stepwise(expression, &changed)
            })
        };
        assert_eq!(commutes(&[1]), operator.declaration().local, "{operator:?}");
        assert!(commutes(&[1, 0, 1]), "the searches assume that {operator:?} is blind to a repeated letter");
        for class in Class::all().filter(|&class| operator.preserves(class)) {
            let pool: Vec<Dfa> =
                (2..=4).flat_map(|n| members(&Operand::new(class, n), 2).into_iter().take(400)).collect();
            for (expression, _) in variants(operator).iter().cartesian_product(0..30) {
                let operands = [(); 2].map(|()| pool[rng.random_range(0..pool.len())].clone());
                let result = stepwise(expression, &operands);
                let why = violation(class, &result, &evaluator).unwrap();
                assert!(matches!(why, None | Some(Violation::Empty)), "{expression:?} {class} {operands:?}");
            }
        }
    }
}

#[test]
fn saturating_an_nfa_keeps_its_language() {
    let (mut rng, mut evaluator, mut smaller) = (testing::rng(9), Evaluator::default(), 0);
    for round in 0..600 {
        let n = if round % 20 == 0 { 70 } else { rng.random_range(1..9) };
        evaluator.nfa.reset(n, 2, Bytes::DEFAULT_LIMIT).unwrap();
        for _ in 0..rng.random_range(0..if n > 9 { 2 * n } else { 4 * n }) {
            evaluator.nfa.add_transition(
                rng.random_range(0..n),
                rng.random_range(0..2),
                rng.random_range(0..n),
            );
        }
        for _ in 0..1 + n / 3 {
            evaluator.nfa.add_initial(rng.random_range(0..n));
            evaluator.nfa.add_final(rng.random_range(0..n));
        }
        let (mut plain, mut saturated) = (Dfa::default(), Dfa::default());
        evaluator.all_subsets(&mut plain).unwrap();
        simulation::saturate(&mut evaluator.nfa, &Stop::default()).unwrap();
        evaluator.all_subsets(&mut saturated).unwrap();
        assert_eq!(evaluator.minimize(&plain), evaluator.minimize(&saturated));
        smaller += usize::from(saturated.states() < plain.states());
    }
    assert!(smaller > 200, "{smaller}");
}

#[test]
fn the_star_of_a_union_of_left_ideals_needs_little_memory() {
    let up = |q: usize| (q + 1).min(7);
    let k = Dfa::from_fn(8, 3, |q, x| [if q == 7 { 6 } else { q }, up(q), q][x], |q| q == 7);
    let l = Dfa::from_fn(8, 3, |q, x| [up(q), q, q.saturating_sub(1)][x], |q| q == 7);
    let mut evaluator = Evaluator::new(Bytes(3e5), Stop::default());
    assert_eq!(evaluator.kappa(&operation("(K∪L)*"), &[k, l]), Ok(65));
}

#[test]
fn each_language_has_its_own_alphabet_when_unrestricted() {
    // K is a*, and L is the words over b and c that end in c.
    let mut k = Dfa::from_fn(1, 3, |_, _| 0, |_| true);
    let mut l = Dfa::from_fn(2, 3, |_, x| usize::from(x == 2), |q| q == 1);
    k.set_foreign(0b110);
    l.set_foreign(0b001);
    for (text, states, letters) in [
        ("union", 5, &[0, 1, 2][..]),
        ("intersection", 1, &[]),
        ("difference", 1, &[0]),
        ("product", 4, &[0, 1, 2]),
        ("difference(complement(L),K)", 2, &[1, 2]),
        ("union(complement(K),L)", 2, &[1, 2]),
    ] {
        let operation = operation(text).over_own_alphabets(true);
        let (result, over) = Evaluator::default().result_over(&operation, &[k.clone(), l.clone()]).unwrap();
        assert_eq!((result.states(), &over[..]), (states, letters), "{text}");
    }
}

/// The maps of the non-empty words, by the plainest search.
fn maps(dfa: &Dfa) -> BTreeSet<Vec<usize>> {
    let (mut seen, mut stack) = (BTreeSet::new(), vec![(0..dfa.states()).collect_vec()]);
    while let Some(map) = stack.pop() {
        let longer = (0..dfa.letters()).map(|x| map.iter().map(|&q| dfa.next(q, x)).collect_vec());
        stack.extend(longer.filter(|map| seen.insert(map.clone())));
    }
    seen
}

#[test]
fn a_semigroup_is_the_maps_of_the_non_empty_words() {
    let (mut rng, mut evaluator) = (testing::rng(10), Evaluator::default());
    for round in 0..300 {
        let n = 1 + round % 10;
        let dfa = random_dfa(&mut rng, n, if n < 5 { 4 } else { 2 });
        let all = maps(&dfa);
        assert_eq!(evaluator.semigroup(&dfa), Ok(all.len()), "{dfa:?}");
        assert_eq!(maps(&dfa.with_letters(&evaluator.generators(&dfa).unwrap())), all);
    }
}

/// Whether a minimal DFA keeps `rule`, by another way than the checker's.
fn keeps(rule: Rule, dfa: &Dfa) -> bool {
    let value = |expression: Expression| stepwise(&expression, std::slice::from_ref(dfa));
    let l = || Expression::Operand(0);
    let power = |map: &Vec<usize>, j| {
        (0..j).fold((0..map.len()).collect_vec(), |so_far, _| so_far.iter().map(|&q| map[q]).collect())
    };
    let (n, maps) = (dfa.states(), maps(dfa));
    let leads = |p: usize, q| maps.iter().any(|map| map[p] == q);
    match rule {
        Rule::Ideal(side) => value(l().under(Unary::Closure(side))) == *dfa,
        Rule::Closed(side) => value(l().under(Unary::Parts(side))) == *dfa,
        Rule::Free(side) => value(l().under(Unary::MinimalGenerator(side))) == *dfa,
        Rule::Convex(side) => {
            let (above, under) = (l().under(Unary::Closure(side)), l().under(Unary::Parts(side)));
            value(above.joined(Binary::Boolean(Boolean::Intersection), under)) == *dfa
        }
        Rule::Finite => words(dfa.letters(), 2 * n).iter().all(|word| word.len() < n || !accepts(dfa, word)),
        Rule::NonReturning => !leads(0, 0),
        Rule::Permutation => maps.iter().all(|map| map.iter().all_unique()),
        Rule::Aperiodic => maps.iter().all(|map| power(map, n) == power(map, n + 1)),
        Rule::Acyclic => (0..n).all(|p| (0..p).all(|q| !leads(p, q) || !leads(q, p))),
        // It stands only beside the last, and then says this.
        Rule::Confluent => keeps(Rule::Acyclic, &value(l().under(Unary::Reverse))),
    }
}

#[test]
fn each_class_agrees_with_its_definition_and_lies_within_those_declared() {
    let evaluator = Evaluator::default();
    for class in Class::all() {
        // Members and their near misses, beside every small language.
        let larger = members(&Operand::new(class, 4), 2);
        let near = larger.iter().step_by(1 + larger.len() / 60).flat_map(|dfa| {
            let mut changed = dfa.clone();
            changed.set_next(2, 1, (dfa.next(2, 1) + 1) % 4);
            [dfa.clone(), Evaluator::default().minimize(&changed).unwrap()]
        });
        for dfa in
            (1..=3).flat_map(|n| all_minimal(n, 2)).chain(near).filter(|dfa| dfa.finals().next().is_some())
        {
            let is_member = |class| violation(class, &dfa, &evaluator).unwrap().is_none();
            assert_eq!(
                is_member(class),
                class.rules().iter().all(|&rule| keeps(rule, &dfa)),
                "{class} {dfa:?}"
            );
            for &wider in class.declaration().within {
                assert!(!is_member(class) || is_member(wider), "{class} {wider} {dfa:?}");
            }
        }
        assert_eq!(violation(class, &Dfa::new(1, 2), &evaluator), Ok(Some(Violation::Empty)));
    }
}

#[test]
fn a_chain_of_words_is_real_and_shortest() {
    let short = words(2, 5);
    for (side, members) in testing::SIDES.into_iter().cartesian_product([
        &[true, false][..],
        &[true, true],
        &[false, true],
        &[true, false, true],
    ]) {
        for dfa in all_minimal(3, 2).iter().step_by(7) {
            // The words that can stand at each place of a chain in turn.
            let tops = members.iter().fold(None, |lower: Option<Vec<&Word>>, &member| {
                let above = |w: &Word| {
                    lower.as_ref().is_none_or(|all| all.iter().any(|u| *u != w && is_below(side, u, w)))
                };
                Some(short.iter().filter(|w| accepts(dfa, w) == member && above(w)).collect())
            });
            let chain = chains::find(side, members, dfa, &Evaluator::default()).unwrap().unwrap_or_default();
            assert!(chain.windows(2).all(|pair| pair[0] != pair[1] && is_below(side, &pair[0], &pair[1])));
            assert!(chain.iter().zip(members).all(|(word, &member)| accepts(dfa, word) == member));
            let found = chain.last().map(Vec::len).filter(|&length| length <= 5);
            assert_eq!(found, tops.unwrap().first().map(|word| word.len()), "{side:?} {members:?} {dfa:?}");
        }
    }
}

#[test]
fn both_ways_to_minimise_agree() {
    let mut rng = testing::rng(11);
    for _ in 0..300 {
        // A small DFA with each state many times over, which is too large for masks.
        let small = random_dfa(&mut rng, 30, 2);
        let large = Dfa::from_fn(
            90,
            2,
            |q, x| small.next(q % 30, x) + 30 * rng.random_range(0..3),
            |q| small.is_final(q % 30),
        );
        assert_eq!(Evaluator::default().minimize(&large), Evaluator::default().minimize(&small));
    }
}

#[test]
fn minimisation_agrees_with_comparing_states_on_words() {
    let mut rng = testing::rng(2);
    for round in 0..2000 {
        let dfa = random_dfa(&mut rng, 1 + round % 9, 1 + round % 2);
        let classes = Evaluator::default().equivalence(&dfa).unwrap();
        let short = words(dfa.letters(), dfa.states() - 1);
        let accepted = |q| -> Vec<bool> {
            short.iter().map(|w| dfa.is_final(w.iter().fold(q, |q, &x| dfa.next(q, x)))).collect()
        };
        let languages: Vec<_> = (0..dfa.states()).map(accepted).collect();
        for (p, q) in (0..dfa.states()).flat_map(|p| (0..p).map(move |q| (p, q))) {
            assert_eq!(classes[p] == classes[q], languages[p] == languages[q], "{dfa:?}");
        }
    }
}

/// Reversing twice gives the language back, whichever representation the sizes call for.
#[test]
fn every_set_representation_reverses_correctly() {
    let twice = Operation::parse("reverse(reverse(L))", [Class::Regular; 2]).unwrap();
    let once = Operation::parse("reverse", [Class::Regular; 2]).unwrap();
    let mut evaluator = Evaluator::default();
    for (n, letters) in [(7, 2), (21, 2), (25, 2), (31, 3), (64, 2), (65, 2), (200, 2), (13, 40), (61, 40)] {
        let step = |q: usize, x: usize| if x.is_multiple_of(2) { (q + 1).min(n - 1) } else { q };
        let dfa = [Dfa::from_fn(n, letters, step, |q| q == n - 1)];
        assert_eq!(evaluator.result(&twice, &dfa).unwrap(), dfa[0]);
        assert_eq!(evaluator.kappa(&once, &dfa), Ok(n));
    }
}

#[test]
fn an_exploding_result_is_refused_at_the_memory_limit() {
    let n = 40;
    let step = |q: usize, x| if q == 0 && x == 1 { n - 1 } else { (q + 1).min(n - 1) };
    let a_then_any = [Dfa::from_fn(n, 2, step, |q| q == n - 2)];
    let closure = Operation::parse("left-closure", [Class::Ideal(Side::Left); 2]).unwrap();
    let refused = Evaluator::new(Bytes(1e7), Stop::default()).kappa(&closure, &a_then_any);
    assert!(matches!(refused, Err(Limit::Memory { .. })), "{refused:?}");
}
