//! `verify` holds each command's JSON answer against its witnesses, and names what they cannot show.

use crate::desk::Desk;
use serde_json::{Value, json};

const REVERSAL: &str = "--class left --op reverse";

fn verify(desk: &Desk, exit: i32, answer: &Value, beside: &str) -> Value {
    desk.write("answer.json", answer.to_string());
    desk.json(exit, &format!("verify answer.json {beside}"))["checked"][0].take()
}

/// Requires that each single edit makes `answer` invalid, for the reason given.
#[track_caller]
fn each_is_false(desk: &Desk, answer: &Value, edits: &[(&str, Value, &str)]) {
    for (pointer, value, said) in edits {
        let mut edited = answer.clone();
        *edited.pointer_mut(pointer).unwrap() = value.clone();
        let finding = verify(desk, 1, &edited, "");
        assert!(finding["message"].as_str().unwrap().contains(said), "{pointer}: {finding}");
    }
}

#[test]
fn the_answer_of_a_search() {
    let desk = Desk::new();
    let mut answer = desk.json(0, &format!("search {REVERSAL} -n 3 -k 3 --target 5 --simplest"));
    assert_eq!(
        verify(&desk, 0, &answer, "")["unchecked"],
        json!(["that no witness has fewer transitions that are not loops"])
    );
    each_is_false(
        &desk,
        &answer,
        &[
            ("/target", json!(6), "\"target\" is 6, but the witness has κ = 5"),
            ("/letters", json!(2), "\"letters\" is 2"),
            ("/status", json!("impossible"), "allows only found"),
            ("/witness", Value::Null, "\"status\" is found"),
            ("/witness/kappa", json!(6), "kappa is 5, not 6"),
            ("/problem/operation", json!("star"), "\"problem\" is star"),
            ("/problem/operands/0/states", json!(4), "\"problem\" is"),
            ("/problem/operands/0/class", json!("right-ideal"), "\"problem\" is"),
            ("/simplest/moves", json!(1), "\"moves\" is 1"),
        ],
    );
    answer["later"] = json!([{ "more": answer["witness"] }]);
    assert_eq!(verify(&desk, 0, &answer, "")["unchecked"][1], "the field \"later\"");
    each_is_false(&desk, &answer, &[("/later/0/more/kappa", json!(6), "later: more: kappa is 5")]);
}

#[test]
fn an_impossibility_is_valid_only_with_its_certificate() {
    let desk = Desk::new();
    let mut answer = desk.json(1, &format!("search {REVERSAL} -n 3 -k 2 --target 5 --proof p"));
    assert_eq!(verify(&desk, 3, &answer, "")["unchecked"].as_array().unwrap().len(), 1);
    assert_eq!(verify(&desk, 0, &answer, "p")["unchecked"], json!([]));
    answer["letters"] = json!(3);
    verify(&desk, 3, &answer, "p");
    desk.expect(0, &format!("search {REVERSAL} -n 3 -k 3 --target 5 --out w.json"));
    assert!(verify(&desk, 1, &answer, "p w.json")["message"].as_str().unwrap().contains("here is a witness"));
}

#[test]
fn a_maximum_and_a_table_of_them() {
    let desk = Desk::new();
    let answer = desk.json(0, &format!("max {REVERSAL} -n 3 -k 2 --proof p"));
    let upper =
        "that reverse of left-ideal, n = 3, k = 2, κ ≥ 5 is impossible (no certificate for it was given)";
    assert_eq!(verify(&desk, 0, &answer, "")["unchecked"], json!([upper]));
    assert!(desk.expect(0, "verify answer.json").out.contains(&format!("\n  unchecked: {upper}\n")));
    assert_eq!(verify(&desk, 0, &answer, "p")["unchecked"], json!([]));
    each_is_false(
        &desk,
        &answer,
        &[
            ("/lower", json!(5), "\"lower\" is 5"),
            ("/lower", json!(3), "\"lower\" is 3"),
            ("/upper", json!(3), "\"upper\" is 3"),
            ("/upper", json!(5), "\"status\" is exact"),
            ("/status", json!("impossible"), "\"status\" is impossible"),
            ("/n", json!(4), "\"n\" is 4"),
            ("/m", json!(3), "\"m\" is 3"),
            ("/letters", json!(3), "\"letters\" is 3"),
        ],
    );
    let table = desk.json(0, &format!("max {REVERSAL} -n 2..3 -k 2,any --proof cells"));
    assert_eq!(verify(&desk, 0, &table, "")["unchecked"].as_array().unwrap().len(), 4);
    assert_eq!(verify(&desk, 0, &table, "cells")["unchecked"], json!([]));
    each_is_false(
        &desk,
        &table,
        &[
            ("/cells/2/lower", json!(9), "cells[2]: \"lower\" is 9"),
            ("/cells/2/letters", json!("any"), "here is a witness"),
            ("/status", json!("unknown"), "\"status\" is \"unknown\""),
        ],
    );
}

#[test]
fn a_least_alphabet() {
    let desk = Desk::new();
    let answer = desk.json(0, &format!("alphabet {REVERSAL} -n 3 --target 5 --proof p"));
    assert!(verify(&desk, 0, &answer, "")["unchecked"][0].as_str().unwrap().contains("k = 2, κ ≥ 5"));
    assert_eq!(verify(&desk, 0, &answer, "p")["unchecked"], json!([]));
    each_is_false(
        &desk,
        &answer,
        &[
            ("/upper", json!(2), "\"upper\" is 2"),
            ("/lower", json!(4), "below the \"lower\" of 4"),
            ("/lower", json!(2), "\"status\" is exact"),
            ("/target", json!(6), "\"target\" is 6"),
        ],
    );
}

#[test]
fn a_family() {
    let desk = Desk::new();
    let pattern = "a: (0,...,n-1); b: (1->...->n-1->0); final: n-1";
    let answer = desk.json(
        0,
        &format!(
            "family --class regular --op left-closure --target n --from 3 --up-to 5 --pattern '{pattern}'"
        ),
    );
    assert_eq!(verify(&desk, 0, &answer, "")["unchecked"], json!([]));
    let mut earlier = answer.clone();
    earlier.as_object_mut().unwrap().remove("target");
    assert_eq!(
        verify(&desk, 0, &earlier, "")["unchecked"],
        json!(["that the family reaches its target, which the answer does not state"])
    );
    each_is_false(
        &desk,
        &answer,
        &[
            ("/checked", json!("n = 3..50"), "\"checked\" is"),
            ("/target", json!("2^n"), "does not reach 2^n"),
            ("/family", json!(pattern.replace("final: n-1", "final: 1")), "does not give the witness"),
            ("/witnesses/1", answer["witnesses"][0].clone(), "stands in the place of"),
            ("/witnesses/2/kappa", json!(99), "witnesses[2]: kappa is 16"),
            ("/witnesses", json!([]), "\"status\" is found"),
        ],
    );
}

#[test]
fn verdicts_on_claims() {
    let desk = Desk::new();
    let answer = desk.json(1, "confirm thm13-all-sided --up-to 4");
    assert!(verify(&desk, 0, &answer, "")["unchecked"].to_string().contains("every verdict but those"));
    let cells = answer["claims"][0]["cells"].as_array().unwrap();
    let last = format!("/claims/0/cells/{}", cells.len() - 1);
    let mut met = answer.clone();
    met["claims"][0]["bound"] = json!("6");
    met["claims"][0]["cells"] = json!([{ "at": { "n": 4 }, "bound": 6, "verdict": "refuted" }]);
    each_is_false(
        &desk,
        &answer,
        &[
            ("/claims/0/verdict", json!("confirmed"), "\"verdict\" is"),
            ("/claims/0/counterexample", Value::Null, "has no \"counterexample\""),
            ("/claims/0/counterexample/kappa", json!(7), "kappa is 6, not 7"),
            (&format!("{last}/bound"), json!(4), "\"bound\" is 4"),
            (&last, json!({ "at": { "n": 3 }, "bound": 4, "verdict": "refuted" }), "not of the size"),
            ("", met, "which is the bound"),
        ],
    );
}

#[test]
fn an_answer_without_automata_is_not_valid() {
    let desk = Desk::new();
    let answer = desk.json(0, "kappa --regex ab --op reverse");
    assert_eq!(verify(&desk, 3, &answer, "")["unchecked"][0], "the field \"kappa\"");
}

#[test]
fn the_cells_of_a_resume_folder() {
    let desk = Desk::new();
    desk.expect(0, &format!("max {REVERSAL} -n 3 -k 2 --resume cells"));
    let finding = desk.json(0, "verify cells")["checked"][0].take();
    assert!(finding["unchecked"][0].as_str().unwrap().contains("κ ≥ 5 is impossible"), "{finding}");
    let cell: Value = serde_json::from_str(&desk.read(finding["path"].as_str().unwrap())).unwrap();
    each_is_false(
        &desk,
        &cell,
        &[
            ("/witness/kappa", json!(5), "kappa is 4, not 5"),
            ("/ceiling/kappa", json!(3), "do not settle"),
            ("/ceiling/evidence", json!("proof"), "\"digest\""),
            ("/search/letters", json!(3), "\"letters\" is 3"),
            ("/search/target", json!(5), "\"target\" is 5"),
        ],
    );
}
