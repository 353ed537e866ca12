//! The checker of witnesses: on files, and against the fast evaluator.

use rand::RngExt;

use super::{Evaluator, violation};
use crate::automata::testing::{all_minimal, random_dfa, random_operation, rng};
use crate::automata::{Class, Dfa, Measure, Operation, Violation};
use crate::problem::Problem;
use crate::support::limits::{Bytes, Limit, Limits, Stop};
use crate::witness::FastEvaluator;
use crate::witness::plain::Plain;
use crate::witness::{Fault, Witness, WitnessError};

/// Words that end in ab.
const FILE: &str = r#"{"format": "kappasat-witness", "version": 1, "class": "left-ideal",
        "operation": "reverse", "alphabet": ["a", "b"], "later": "fields are passed over",
        "operands": [{"conditions": ["finals=1"], "states": 3, "initial": 0, "final": [2],
                      "transitions": {"a": [1, 1, 1], "b": [0, 2, 0]}}], "kappa": 4}"#;

fn edited(from: &str, to: &str) -> WitnessError {
    assert!(FILE.contains(from));
    Witness::from_json(&FILE.replace(from, to), &mut Evaluator::default()).unwrap_err()
}

#[test]
fn a_right_file_round_trips() {
    let witness = Witness::from_json(FILE, &mut Evaluator::default()).unwrap();
    assert_eq!(Witness::from_json(&witness.to_json(), &mut Evaluator::default()), Ok(witness));
}

#[test]
fn each_false_statement_is_named() {
    for (from, to, said) in [
        ("\"kappa\": 4", "\"kappa\": 5", "kappa is 4, not 5"),
        ("[0, 2, 0]", "[0, 0, 0]", "no word leads to state 2"),
        ("[2]", "[0, 1, 2]", "accept the same words"),
        ("left-ideal", "right-ideal", "it has ab but not aba"),
        ("finals=1", "finals=2", "side condition finals=2"),
        ("\"kappa\": 4", "\"kappa\": 4, \"semigroup\": 5", "semigroup is 4, not 5"),
        ("\"kappa\": 4", r#""kappa": 4, "also": [{"operation": "star", "target": 5}]"#, "has only 3"),
    ] {
        let error = edited(from, to);
        assert!(matches!(error, WitnessError::Wrong(_)) && error.to_string().contains(said), "{error}");
    }
}

#[test]
fn the_common_class_holds_of_an_operand_that_has_its_own() {
    let own = FILE.replace(r#"{"conditions""#, r#"{"class": "suffix-convex", "conditions""#);
    assert!(Witness::from_json(&own, &mut Evaluator::default()).is_ok());
    let error = Witness::from_json(&own.replace("left-ideal", "right-ideal"), &mut Evaluator::default());
    assert!(matches!(error, Err(WitnessError::Wrong(Fault::Class { .. }))), "{error:?}");
}

#[test]
fn an_operand_lists_its_own_letters_and_each_must_occur() {
    let file = |l_on_c: &str| {
        let text = format!(
            r#"{{"format": "kappasat-witness", "version": 1, "class": "regular", "operation": "union",
                "unrestricted": true, "alphabet": ["a", "b", "c"], "kappa": 5, "operands": [
                {{"states": 1, "initial": 0, "final": [0], "transitions": {{"a": [0]}}}},
                {{"states": 2, "initial": 0, "final": [0], "transitions": {{"b": [0, 1]{l_on_c}}}}}]}}"#
        );
        Witness::from_json(&text, &mut Evaluator::default())
    };
    let witness = file(r#", "c": [1, 0]"#).unwrap();
    assert_eq!(Witness::from_json(&witness.to_json(), &mut Evaluator::default()), Ok(witness));
    assert!(matches!(file(r#", "c": [1, 1]"#), Err(WitnessError::Wrong(Fault::IdleLetter { .. }))));
    assert!(matches!(file(r#", "a": [1, 0]"#), Err(WitnessError::Wrong(Fault::StrayLetter(_)))));
}

#[test]
fn each_malformed_field_is_named() {
    for (from, to, said) in [
        ("\"version\": 1", "\"version\": 2", "up to version 1"),
        ("[0, 2, 0]", "[0, 3, 0]", "operands[0].transitions[\"b\"]: there is no state 3"),
        ("[0, 2, 0]", "[0, 2]", "2 entries for 3 states"),
        ("[0, 2, 0]", "[0, -2, 0]", "line 4"),
        ("[\"a\", \"b\"]", "[\"a\"]", "outside the alphabet"),
        ("[\"a\", \"b\"]", "[\"a\", \"a\"]", "twice"),
        ("reverse", "union", "takes two operands"),
        ("left-ideal", "left-idael", "did you mean 'left-ideal'"),
    ] {
        let error = edited(from, to);
        assert!(matches!(error, WitnessError::Malformed(_)) && error.to_string().contains(said), "{error}");
    }
}

#[test]
fn the_two_evaluators_measure_every_expression_alike() {
    let (mut rng, mut compared) = (rng(40), [0; 4]);
    for round in 0..6000 {
        let (unrestricted, measure) = (round % 2 == 1, [Measure::Kappa, Measure::Semigroup][round / 2 % 2]);
        let side = Class::Ideal(crate::automata::testing::SIDES[round / 4 % 4]);
        let operation = random_operation(&mut rng, [side; 2], 1 + round % 3).over_own_alphabets(unrestricted);
        let letters = rng.random_range(1..=3);
        let mut operands = Vec::new();
        for _ in 0..operation.arity() {
            let states = rng.random_range(1..=4);
            let mut dfa = random_dfa(&mut rng, states, letters);
            dfa.set_foreign(if unrestricted { rng.random_range(0..(1 << letters) - 1) } else { 0 });
            operands.push(dfa.canonical());
        }
        let Ok(plain) = Plain::new(letters, 50_000).measure(measure, &operation, &operands) else { continue };
        let fast = Evaluator::default().measure_above(0, measure, &operation, &operands);
        assert_eq!(fast, Ok(plain), "{measure} of {operation}, unrestricted {unrestricted}: {operands:?}");
        compared[round % 4] += 1;
    }
    assert!(compared.iter().all(|&count| count > 1200), "{compared:?}");
}

#[test]
fn the_two_evaluators_agree_on_every_class() {
    let sizes = [(1, 2), (2, 3), (3, 2), (5, 1)].into_iter().flat_map(|(n, k)| all_minimal(n, k));
    // Most larger DFAs are in no class but the regular one, so those with a sink are taken.
    let larger = all_minimal(4, 2).into_iter().filter(|dfa| (0..4).any(|q| dfa.is_sink(q))).step_by(3);
    let mut members = vec![0; Class::all().count()];
    for dfa in sizes.chain(larger).chain([Dfa::new(1, 2)]) {
        for (index, class) in Class::all().enumerate() {
            let is_member = violation(class, &dfa, &Evaluator::default()) == Ok(None);
            assert_eq!(
                Plain::new(dfa.letters(), usize::MAX).is_in(class, &dfa),
                Ok(is_member),
                "{class} {dfa:?}"
            );
            members[index] += usize::from(is_member);
        }
    }
    assert!(members.iter().all(|&count| count > 1), "{members:?}");
}

/// A fast evaluator that finds every DFA minimal, in every class, and with a huge result.
struct Flatterer(Bytes);

impl FastEvaluator for Flatterer {
    fn limits(&self) -> Limits {
        Limits { memory: self.0, stop: Stop::default() }
    }

    fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit> {
        Ok((0..dfa.states()).collect())
    }

    fn violation(&mut self, _: Class, _: &Dfa) -> Result<Option<Violation>, Limit> {
        Ok(None)
    }

    fn measure(&mut self, _: Measure, _: &Operation, _: &[Dfa]) -> Result<usize, Limit> {
        Ok(1_000_000)
    }
}

#[test]
fn a_faulty_fast_evaluator_cannot_pass_a_small_witness() {
    let check = |text: &str| Witness::from_json(text, &mut Flatterer(Bytes::DEFAULT_LIMIT));
    assert!(!check(FILE).unwrap().trusts_fast_evaluator());
    for (from, to) in
        [("\"kappa\": 4", "\"kappa\": 1000000"), ("left-ideal", "right-ideal"), ("[2]", "[0, 1, 2]")]
    {
        assert!(matches!(check(&FILE.replace(from, to)), Err(WitnessError::Wrong(_))), "{to}");
    }
}

#[test]
fn a_witness_says_when_it_was_too_large_for_the_plain_evaluator() {
    // A cycle, a swap and a merge give the reverse 2ⁿ states.
    let check = |n: usize| {
        let next = |q: usize, x| [(q + 1) % n, if q < 2 { 1 - q } else { q }, q % (n - 1)][x];
        let problem = Problem::plain(Class::Regular, "reverse", &[n]).unwrap();
        let witness = Witness::check(
            &problem,
            vec![Dfa::from_fn(n, 3, next, |q| q == n - 1)],
            &mut Evaluator::default(),
        );
        witness.map(|witness| (witness.kappa(), witness.trusts_fast_evaluator()))
    };
    assert_eq!(check(15), Ok((1 << 15, false)));
    assert_eq!(check(17), Ok((1 << 17, true)));
}
