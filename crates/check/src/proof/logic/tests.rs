use rand::{Rng, RngExt};

use super::*;
use crate::automata::testing;
use crate::support::limits::Limits;

/// Quantifiers of random sentences stay below this, so that they can be tried value by value.
const BOUND: i64 = 4;

fn decider(logic: &Logic) -> Decider<'_> {
    Decider::new(logic, Limits::default())
}

fn random(logic: &Logic, rng: &mut impl Rng, numbers: &[Var], sets: &[Var], depth: usize) -> Sentence {
    let pick = |rng: &mut dyn Rng, vars: &[Var]| vars[rng.random_range(0..vars.len())];
    let inside = |var| below(var, Point(None, BOUND));
    match rng.random_range(if depth == 0 { 0..2 } else { 1..8 }) {
        0 | 1 if !sets.is_empty() && rng.random() => Sentence::Member(pick(rng, numbers), pick(rng, sets)),
        0 | 1 => {
            let [a, b] = [(); 2]
                .map(|()| Point(rng.random_bool(0.8).then(|| pick(rng, numbers)), rng.random_range(-2..3)));
            at_most(a, b)
        }
        2 => !random(logic, rng, numbers, sets, depth - 1),
        3 | 4 => {
            let connective = [Connective::And, Connective::Or, Connective::Iff][rng.random_range(0..3)];
            random(logic, rng, numbers, sets, depth - 1)
                .join(connective, random(logic, rng, numbers, sets, depth - 1))
        }
        5 => logic.some(|i| inside(i) & random(logic, rng, &[numbers, &[i]].concat(), sets, depth - 1)),
        6 => logic.some_sets(1, |x| {
            logic.every(|i| Sentence::Member(i, x[0]).implies(inside(i)))
                & random(logic, rng, numbers, &[sets, x].concat(), depth - 1)
        }),
        _ => {
            let arguments = [&[pick(rng, numbers), pick(rng, numbers)], sets].concat();
            logic.call("p", &arguments, |given| {
                random(logic, rng, &[&given[..2], &[N]].concat(), &given[2..], depth - 1)
            })
        }
    }
}

/// `values` is indexed by the variables of a renumbered sentence.
fn holds(logic: &Logic, sentence: &Sentence, values: &mut Vec<i64>) -> bool {
    let of = |var: &Var| values[var.id as usize];
    match sentence {
        Sentence::Constant(value) => *value,
        Sentence::Member(number, set) => of(set) >> of(number) & 1 == 1,
        Sentence::AtMost(a, b) => a.0.as_ref().map_or(0, of) + a.1 <= b.0.as_ref().map_or(0, of) + b.1,
        Sentence::Not(inner) => !holds(logic, inner, values),
        Sentence::Join(connective, a, b) => {
            connective.apply(holds(logic, a, values), holds(logic, b, values))
        }
        Sentence::Exists(var, body) => (0..if var.is_set { 1 << BOUND } else { BOUND }).any(|value| {
            values.push(value);
            let found = holds(logic, body, values);
            values.pop();
            found
        }),
        Sentence::Call(number, arguments) => {
            let mut given = [M, N].iter().chain(arguments).map(of).collect();
            holds(logic, &logic.predicate(*number).body, &mut given)
        }
    }
}

#[test]
fn random_sentences_are_decided_as_trying_all_values_does() {
    let (mut rng, logic) = (testing::rng(3), Logic::default());
    let (mut decider, mut mixed) = (decider(&logic), 0);
    for _ in 0..600 {
        let sentence = random(&logic, &mut rng, &[M, N], &[], 5).renumbered(&mut vec![M, N]);
        let automaton = decider.automaton(&sentence, &[]).unwrap();
        let truth = |m: usize, n: usize| holds(&logic, &sentence, &mut vec![m as i64, n as i64]);
        let mut failures = Vec::new();
        for (m, n) in (0..6).flat_map(|m| (0..6).map(move |n| (m, n))) {
            let end = (0..=m.max(n)).fold(0, |q, at| automaton.next(q, |track| at == [m, n][track as usize]));
            assert_eq!(automaton.accepts(end), truth(m, n), "{sentence:?} at {m}, {n}");
            failures.extend((!automaton.accepts(end)).then_some(m.max(n)));
        }
        mixed += usize::from((1..36).contains(&failures.len()));
        let found = decider.counterexample(sentence.clone()).unwrap();
        assert!(found.is_none_or(|[m, n]| !truth(m, n)));
        assert_eq!(found.map(|[m, n]| m.max(n)).filter(|&size| size < 6), failures.into_iter().min());
    }
    assert!(mixed > 150, "{mixed}");
}

#[test]
fn quantifiers_reach_past_m_and_n_and_sets_are_finite() {
    let logic = Logic::default();
    let has = |set: &[Var], i| Sentence::Member(i, set[0]);
    let far = logic.some_sets(1, |x| logic.at(Point(Some(N), 9), |i| has(x, i)));
    let endless = logic.some_sets(1, |x| logic.every(|i| has(x, i)));
    let late = !equal(N, Point(None, 41)) | below(M, N);
    let answers = [far, !endless, late].map(|sentence| decider(&logic).counterexample(sentence).unwrap());
    assert_eq!(answers, [None, None, Some([41, 41])]);
}
