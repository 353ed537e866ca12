//! The other questions and the wider vocabulary, as a user asks them.

use crate::desk::Desk;
use serde_json::json;

#[test]
fn a_range_lists_values_and_gaps_and_saves_a_witness_for_each() {
    let desk = Desk::new();
    let range = "range --class regular --op 'root(L,2)' -n 3 -k 2";
    let answer = desk.json(0, &format!("{range} --out roots"));
    assert_eq!(answer["values"], json!([1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 13, 21]));
    assert_eq!(answer["missing"], json!([9, 11, 14, 15, 16, 17, 18, 19, 20]));
    assert!(desk.expect(0, "verify roots").out.ends_with("12 of 12 valid\n"));
    assert!(desk.expect(0, range).out.contains("missing: 9, 11, 14..20 (evidence: exhaustion)"));
    let mut false_gap = answer.clone();
    false_gap["missing"][0] = 8.into();
    for (name, answer, exit) in [("true.json", answer, 0), ("false.json", false_gap, 1)] {
        desk.write(name, answer.to_string());
        desk.expect(exit, &format!("verify {name}"));
    }
    let exactly = "search --class regular --op 'root(L,2)' -n 3 -k 2 --exactly --target";
    assert_eq!(desk.json(0, &format!("{exactly} 10"))["witness"]["kappa"], 10);
    desk.expect(1, &format!("{exactly} 9"));
}

#[test]
fn over_all_alphabets_a_value_that_was_not_met_is_open_and_not_missing() {
    let answer = Desk::new().json(3, "range --class regular --op reverse -n 3 -k any --timeout 2");
    assert_eq!((&answer["missing"], &answer["open"], &answer["upper"]), (&json!([]), &json!([1]), &json!(8)));
}

#[test]
fn a_semigroup_is_searched_recorded_and_checked() {
    let desk = Desk::new();
    let problem = "--class right-ideal --measure semigroup -n 4";
    assert_eq!(desk.json(0, &format!("max {problem} -k any"))["upper"], 64);
    let fewest = desk.json(0, &format!("alphabet {problem} --target 64 --out w.json"));
    assert_eq!((&fewest["upper"], &fewest["witness"]["semigroup"]), (&json!(4), &json!(64)));
    assert_eq!(desk.json(0, "kappa w.json --measure semigroup --out again.json")["semigroup"], 64);
    desk.expect(0, "verify w.json again.json");
    desk.write("false.json", desk.read("w.json").replace("\"semigroup\": 64", "\"semigroup\": 65"));
    desk.expect(1, "verify false.json");
    assert!(desk.expect(2, &format!("max {problem} -k 2 --engine sat")).err.contains("SAT"));
}

#[test]
fn one_witness_meets_several_bounds_by_every_engine() {
    let desk = Desk::new();
    let both = "--class right-ideal --op reverse -n 4 --target 8 --also 'star>=n+1'";
    for engine in ["sat", "local", "enumerate"] {
        desk.expect(0, &format!("search {both} -k 2 --engine {engine} --out w.json --force"));
        assert_eq!(desk.json(0, "kappa w.json --op star")["kappa"], 5, "{engine}");
    }
    desk.write("false.json", desk.read("w.json").replace("\"target\": 5", "\"target\": 6"));
    desk.expect(1, "verify false.json");
    assert_eq!(desk.json(0, &format!("alphabet {both} --also 'semigroup>=64'"))["upper"], 4);
    desk.expect(1, &format!("search {both} -k 2 --also 'star>=n+2'"));
}

#[test]
fn operands_over_different_alphabets_are_searched_and_read_back() {
    let desk = Desk::new();
    let union = "--class regular --op union -m 3 -n 4 -k 4 --unrestricted";
    assert_eq!(desk.json(0, &format!("max {union} --out w.json"))["upper"], 20);
    desk.expect(0, "verify w.json");
    let read = desk.json(0, "kappa w.json --op union --unrestricted");
    let sizes = [&read["kappa"], &read["operands"][0]["kappa"], &read["operands"][1]["kappa"]];
    assert_eq!(sizes, [20, 3, 4]);
    // Over one alphabet, each has a dead state for the letters that it lacks.
    assert_eq!(desk.json(0, "kappa w.json --op union")["operands"][0]["kappa"], 4);
    let typed = "kappa --regex '(a|b)*b' --regex '(b|c)*c' --op intersection --unrestricted";
    assert_eq!(desk.json(0, typed)["kappa"], 1);
}

#[test]
fn an_operand_that_could_have_no_letter_is_refused_by_every_command() {
    let problem = "--class prefix-free --op union -m 3 -n 1 -k 2 --unrestricted";
    for command in ["max", "search --target 3", "encode --target 3", "split --target 3 --jobs 1 --dir d"] {
        assert!(Desk::new().expect(2, &format!("{command} {problem}")).err.contains("at least two states"));
    }
}

#[test]
fn a_family_may_give_its_operands_different_letters() {
    let desk = Desk::new();
    let family = "family --class regular --op union --target '(m+1)(n+1)' --from 3 --up-to 5";
    let pattern = "--pattern 'K: a: (0,...,m-1); b: id; c: id; final: m-1 | L: a: id; b: (0,...,n-1); d: id; final: n-1'";
    desk.write("answer.json", desk.json(0, &format!("{family} {pattern} --unrestricted")).to_string());
    desk.expect(0, "verify answer.json");
    assert!(desk.expect(2, &format!("{family} {pattern}")).err.contains("lacks the letter c"));
    let difference = "family --class regular --op difference --target mn+m -k 3 --up-to 6 --unrestricted";
    assert_eq!(desk.json(0, &format!("{difference} --engine local --timeout 20"))["status"], "found");
}

#[test]
fn the_fields_own_spelling_names_the_same_operations() {
    let desk = Desk::new();
    for (spelt, called) in [("(K∪L)*", "star(union(K,L))"), ("L^R", "reverse"), ("Σ*L", "left-closure")] {
        let [one, other] = [spelt, called].map(|op| {
            desk.json(0, &format!("max --class prefix-free --op '{op}' -n 4 -k 2"))["upper"].clone()
        });
        assert_eq!(one, other, "{spelt}");
    }
}

#[test]
fn sat_says_what_it_cannot_state() {
    for problem in ["--class star-free --op reverse", "--class regular --op 'root(L,2)'"] {
        let run = Desk::new().expect(2, &format!("max {problem} -n 3 -k 2 --engine sat"));
        assert!(run.err.contains("SAT"), "{run:?}");
    }
}

#[test]
fn any_alphabet_works_in_search_and_is_two_letters_under_a_two_letter_condition() {
    let desk = Desk::new();
    let search = "search --class left --op reverse -n 4 -k any --target";
    assert_eq!(desk.json(0, &format!("{search} 9"))["letters"], "any");
    desk.expect(1, &format!("{search} 10"));
    let max = "max --class regular --op left-closure -n 4 -k any --with equal-letter-quotients";
    assert_eq!(desk.json(0, max)["letters"], 2);
}

#[test]
fn a_grid_marks_its_open_cells() {
    let max = "max --class left --op union -m 2..3 -n 2..3 -k 3 --grid --format markdown";
    assert!(Desk::new().expect(0, max).out.lines().last().unwrap().replace(' ', "").ends_with("3|6|9|"));
    let open = "max --class all-sided --op generator -n 3,9 -k 6 --grid --timeout 1";
    assert!(Desk::new().expect(3, open).out.contains(", 257]"));
}
