//! `theorem`, and the pages and figures that `export` makes of it.

use serde_json::{Value, json};

use crate::desk::Desk;

const STAR: &str = "theorem --class right-ideal --op star --threads 1";

#[test]
fn a_question_becomes_a_checked_theorem_a_page_and_a_figure() {
    let desk = Desk::new();
    let answer = desk.json(0, "theorem --class left-ideal --op reverse --threads 1 --out t.json");
    assert_eq!((&answer["status"], &answer["formula"]), (&json!("proved"), &json!("2^(n-1)+1")));
    assert_eq!(answer["exceptions"], json!([{"m": null, "n": 1, "lower": 1, "upper": 1}]));
    assert!(answer["letters"][0]["lower"] == 3 && answer["letters"][0]["upper"] == 3, "{answer}");
    assert!(desk.expect(0, "verify t.json").out.contains("the largest κ is 2^(n-1)+1 for all n ≥"));

    let text = desk.expect(0, "export t.json --to text").out.replace('\n', " ");
    assert!(text.starts_with("Theorem. Let L be a left ideal with κ(L) = n"), "{text}");
    assert!(text.contains("κ(L^R) ≤ 2^(n-1)+1") && text.contains("The lower bound."), "{text}");
    let (whole, part) = (
        desk.expect(0, "export t.json --to latex").out,
        desk.expect(0, "export t.json --to latex --fragment").out,
    );
    assert!(whole.starts_with("\\documentclass") && !part.contains("{document}"));
    assert!(whole.contains(part.split_once('\n').unwrap().1) && part.contains("{$n{-}1$}"));
    assert!(desk.expect(0, "export t.json --to svg").out.contains("DFA of L at every size"));
    desk.expect(2, "export t.json --to text --fragment");
    desk.expect(2, "export t.json --to jflap");
}

#[test]
fn a_wrong_target_is_refuted_from_either_side() {
    let desk = Desk::new();
    let low = desk.json(1, &format!("{STAR} --target n --out low.json"));
    assert!(low["status"] == "refuted" && low["witness"]["kappa"] == 10, "{low}");
    desk.expect(0, "verify low.json");
    let high = desk.json(1, &format!("{STAR} --target n+2"));
    assert!(high["status"] == "refuted" && high["witness"].is_null(), "{high}");
}

#[test]
fn a_formula_that_fits_the_table_and_fails_past_it_is_no_conjecture() {
    let answer =
        Desk::new().json(1, "theorem --class regular --op complement --target min(n,20) --threads 1");
    assert!(answer["status"] == "refuted" && answer["upper_bound"] == "unknown", "{answer}");
}

/// n^2-6n+14 fits these maxima for n = 4..8, and is false at n = 9.
#[test]
fn the_all_sided_generator_gets_a_table_and_no_formula() {
    let answer = Desk::new().json(3, "theorem --class all-sided --op generator --threads 1");
    assert!(answer["status"] == "unknown" && answer["formula"].is_null(), "{answer}");
    assert_eq!(answer["maxima"][5]["lower"], 14);
}

#[test]
fn a_timeout_proves_nothing_and_says_so() {
    let desk = Desk::new();
    let answer = desk.json(3, &format!("{STAR} --timeout 0 --out t.json"));
    assert!(answer["status"] == "unknown" && answer["upper_bound"] == "unknown", "{answer}");
    assert!(answer["reason"].as_str().unwrap().contains("time"), "{answer}");
    desk.expect(3, "verify t.json");
    assert!(desk.expect(0, "export t.json --to text").out.starts_with("Values."));
}

#[test]
fn no_changed_theorem_is_valid_or_is_written_out() {
    let desk = Desk::new();
    let sound = desk.json(0, STAR);
    let weaker = desk.json(0, "prove --upper --class right-ideal --op star --target n+2")["proof"].clone();
    let changes = [
        ("/formula", json!("n+2")),
        ("/from", json!(1)),
        ("/from", Value::Null),
        ("/problem/operation", json!("reverse")),
        ("/problem/operands/0/class", json!("regular")),
        ("/upper_proof", Value::Null),
        ("/lower_proof", Value::Null),
        ("/upper_proof", weaker),
        ("/family", json!("a: (0→...→n-1); final: n-1")),
        ("/maxima/8/lower", json!(11)),
    ];
    for (place, value) in changes {
        let mut changed = sound.clone();
        *changed.pointer_mut(place).unwrap_or_else(|| panic!("{place} in {sound}")) = value;
        desk.write("changed.json", changed.to_string());
        desk.expect(1, "verify changed.json");
        desk.expect(1, "export changed.json --to latex");
    }

    let mut half = sound;
    (half["lower_proof"], half["family"]) = (Value::Null, Value::Null);
    (half["lower_bound"], half["status"]) = (json!("unknown"), json!("conjectured"));
    desk.write("half.json", half.to_string());
    assert!(desk.expect(0, "verify half.json").out.contains("unchecked: the conjecture"));
    assert!(desk.expect(0, "export half.json --to text").out.starts_with("Conjecture."));
}

#[test]
fn a_printed_case_says_simply_what_the_stored_one_means() {
    let desk = Desk::new();
    let pattern = "'a: (0→...→n-1); final: n-1'";
    desk.expect(0, &format!("prove --class left --op square --target 2n-1 --pattern {pattern} --out p.json"));
    let roundabout = desk.read("p.json").replace("S = ∅", "S ⊆ {n}, p < n");
    assert_ne!(roundabout, desk.read("p.json"));
    desk.write("roundabout.json", roundabout);
    let text = desk.expect(0, "export roundabout.json --to text").out;
    assert!(
        text.contains("S = ∅") && text.contains("L is minimal. Its states form a chain under a"),
        "{text}"
    );
    assert_eq!(text, desk.expect(0, "export p.json --to text").out);
}

#[test]
fn a_pattern_is_drawn_for_general_n_unless_a_size_is_given() {
    let desk = Desk::new();
    desk.write("p.txt", "K: a: (0,...,m-1); final: m-1\nL: a: (0→...→n-1); final: n-1");
    let general = desk.expect(0, "export p.txt --to tikz").out;
    assert!(
        ["{$m{-}2$}", "{$n{-}1$}", "{$\\ldots$}", "{$K$}", "{$L$}"].iter().all(|node| general.contains(node)),
        "{general}"
    );
    assert!(!desk.expect(0, "export p.txt -n 9 --to tikz").out.contains("ldots"));
}
