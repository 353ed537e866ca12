//! Witness files through the checker.

use super::Evaluator;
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
