//! The value 0, the simplest witness over all alphabets, and what a resumed run really knows.

use kappasat_model::support::digest::digest;
use serde_json::{Value, json};

use crate::desk::Desk;

const NO_LETTERS: &str = "--class finite --unrestricted --measure semigroup -n 3";

#[test]
fn a_result_without_letters_has_an_empty_semigroup() {
    let desk = Desk::new();
    let mut range = desk.json(0, &format!("range {NO_LETTERS} --op intersection -k 2"));
    assert_eq!((&range["values"], &range["missing"]), (&json!([0, 2]), &json!([1])));
    let zero = desk.json(0, &format!("search {NO_LETTERS} --op intersection -k 2 --target 0 --exactly"));
    assert_eq!(zero["witness"]["semigroup"], 0);
    desk.write("zero.json", zero.to_string());
    desk.write("range.json", range.to_string());
    desk.expect(0, "verify zero.json range.json");
    for list in ["values", "witnesses"] {
        range[list].as_array_mut().unwrap().remove(0);
    }
    desk.write("range.json", range.to_string());
    desk.expect(1, "verify zero.json range.json");

    let most = desk.expect(0, &format!("max {NO_LETTERS} --op 'difference(L,L)' -k 2")).out;
    assert!(most.contains("semigroup ≤ 0") && !most.contains("no language"), "{most}");
    let range = desk.expect(0, &format!("range {NO_LETTERS} --op 'difference(L,L)' -k 2")).out;
    assert!(range.contains("none is above 0"), "{range}");
}

#[test]
fn the_simplest_witness_names_the_alphabets_that_its_minimum_holds_for() {
    let desk = Desk::new();
    let search = "search --class finite --op reverse -n 3 --target 3 --simplest";
    for (letters, moves, fewest_for) in [("any", 2, json!("any")), ("2", 4, json!(2))] {
        let simplest = desk.json(0, &format!("{search} -k {letters}"))["simplest"].take();
        assert_eq!((&simplest["moves"], &simplest["proved"]), (&json!(moves), &json!(true)));
        assert_eq!(simplest["fewest_for"], fewest_for);
    }
    assert!(desk.expect(0, &format!("{search} -k 2")).out.contains("the fewest for k = 2"));
}

#[test]
fn a_resumed_bound_is_said_to_be_read_and_is_never_a_checked_proof() {
    let desk = Desk::new();
    let max = "max --class left --op reverse -n 4 -k 2 --resume cells";
    assert!(!desk.expect(0, max).err.contains("only read"));
    assert!(desk.expect(0, max).err.contains("1 bound was only read"));

    let file = std::fs::read_dir(desk.path("cells")).unwrap().next().unwrap().unwrap().path();
    let mut cell: Value = serde_json::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
    for (evidence, is_read) in [("solver", true), ("proof", false)] {
        cell["ceiling"]["evidence"] = evidence.into();
        cell["digest"] = digest(&(&cell["search"], &cell["ceiling"])).into();
        std::fs::write(&file, cell.to_string()).unwrap();
        let run = desk.expect(0, max);
        assert_eq!(run.err.contains("only read"), is_read, "{run:?}");
        assert!(!run.out.contains("checked proof"), "{run:?}");
    }
}

#[test]
fn a_bound_for_all_alphabets_settles_a_cell_of_the_same_table() {
    // Local search cannot refute, and counting allows more than 9.
    let max = "max --class all-sided --op minimal-generator -n 5 -k 3,any --engine local --threads 1";
    let table = Desk::new().json(0, max);
    let three = &table["cells"][0];
    assert_eq!((&three["upper"], &three["evidence"]), (&json!(9), &json!("exhaustion")));
}

#[test]
fn alphabet_takes_ranges_of_sizes() {
    let desk = Desk::new();
    let alphabet = "alphabet --class left --op reverse -n 2..4 --target '2^(n-1)+1'";
    let mut table = desk.json(0, &format!("{alphabet} --out fewest --proof fewer"));
    let column = |name: &str| {
        Value::from_iter(table["cells"].as_array().unwrap().iter().map(|cell| cell[name].clone()))
    };
    assert_eq!((column("target"), column("upper")), (json!([3, 5, 9]), json!([2, 3, 3])));
    desk.write("table.json", table.to_string());
    desk.expect(0, "verify table.json fewest/n4.json fewer/n4");
    table["cells"][1]["upper"] = json!(2);
    desk.write("table.json", table.to_string());
    desk.expect(1, "verify table.json");
    let csv = desk.expect(0, &format!("{alphabet} --format csv")).out;
    assert!(csv.starts_with("n,target,status,lower,upper,evidence\n2,3,exact,2,2,"), "{csv}");
}

#[test]
fn a_clique_of_conflicts_has_a_certificate_for_its_own_number_of_letters_alone() {
    let desk = Desk::new();
    let question = "--class subword-free --op reverse -n 8 --target '2^(n-3)+2' --threads 1";
    let least = desk.json(0, &format!("alphabet {question} --proof few"));
    assert_eq!(
        (&least["lower"], &least["upper"], &least["evidence"]),
        (&json!(31), &json!(31), &json!("proof"))
    );
    assert!(desk.expect(0, "verify few").out.contains("k = 30"));
    assert_eq!(desk.json(1, &format!("search {question} -k 30"))["evidence"], "solver");

    let manifest: Value = serde_json::from_str(&desk.read("few/certificate.json")).unwrap();
    for letters in [json!(31), Value::Null] {
        let mut forged = manifest.clone();
        forged["letters"] = letters;
        desk.write("few/certificate.json", forged.to_string());
        desk.expect(1, "verify few");
    }
}

#[test]
fn a_family_with_a_growing_alphabet_contradicts_no_bound_for_fewer_letters() {
    let desk = Desk::new();
    desk.write("family.json", include_str!("../../witnesses/proofs/thm6.json"));
    desk.expect(1, "search --class regular --op all-sided-closure -n 8 -k 5 --target 65 --proof five");
    desk.expect(0, "verify family.json five");
}
