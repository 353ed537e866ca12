//! `prove --upper`, and what `verify`, `export`, `confirm` and `max --explain` do with upper bounds.

use serde_json::{Value, json};

use crate::desk::Desk;

const REVERSAL: &str = "prove --upper --class left-ideal --op reverse";

fn stored(id: &str) -> String {
    std::fs::read_to_string(format!("{}/witnesses/proofs/upper-{id}.json", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

#[test]
fn a_bound_is_proved_saved_verified_and_written_out() {
    let desk = Desk::new();
    let answer = desk.json(0, &format!("{REVERSAL} --target '2^(n-1)+1' --out p.json"));
    assert_eq!(
        [&answer["status"], &answer["from"], &answer["sizes"]],
        [&json!("proved"), &json!(2), &json!("n ≥ 2")]
    );
    desk.write("answer.json", answer.to_string());
    for file in ["p.json", "answer.json"] {
        let finding = &desk.json(0, &format!("verify {file}"))["checked"][0];
        assert_eq!(finding["message"], "proved: reverse of left-ideal, κ ≤ 2^(n-1)+1 for all n ≥ 2");
        assert_eq!(finding["unchecked"], json!([]));
    }
    let text = desk.expect(0, "export p.json --to text").out;
    assert!(text.contains("if 0 ∈ S, then S = Q") && text.contains("0 ∉ S    2^(n-1)"), "{text}");
    assert!(desk.expect(0, &format!("{REVERSAL} --target '2^(n-1)+1'")).out.ends_with(&text));
    assert!(desk.expect(0, "export p.json --to latex").out.contains(r"$2^{n-1}+1$"));
    let script = desk.expect(0, "export p.json --to smtlib").out;
    assert!(script.contains("(forall (") && script.ends_with("(assert false)\n(check-sat)\n"), "{script}");
    desk.expect(2, "export p.json --to mona");
}

#[test]
fn a_false_bound_is_refuted_by_a_witness_and_an_open_one_names_its_step() {
    let desk = Desk::new();
    let mut answer = desk.json(1, &format!("{REVERSAL} --target '2^(n-1)' --from 3"));
    assert_eq!(
        [&answer["status"], &answer["at"], &answer["witness"]["kappa"]],
        [&json!("refuted"), &json!({"n": 3}), &json!(5)]
    );
    desk.write("answer.json", answer.to_string());
    desk.expect(0, "verify answer.json");
    answer["target"] = json!("2^n");
    desk.write("answer.json", answer.to_string());
    desk.expect(1, "verify answer.json");
    assert_eq!(desk.json(1, &format!("{REVERSAL} --target '2^(n-1)'"))["at"], json!({"n": 8}));
    let late = desk.json(3, &format!("{REVERSAL} --target '2^(n-1)+1-(n>200)' --from 2"));
    assert!(late["reason"].as_str().unwrap().contains("target") && late["proof"].is_null(), "{late}");
    let shuffle = desk.json(3, "prove --upper --class finite --op shuffle --target '2^(mn)'");
    assert!(shuffle["reason"].as_str().unwrap().contains("no construction"), "{shuffle}");
    for mistake in ["--target k", "--target n -k 2", "--target m", "--target n --with finals=n"] {
        desk.expect(2, &format!("{REVERSAL} {mistake}"));
    }
}

#[test]
fn sizes_that_the_proof_leaves_out_are_searched_and_named() {
    let desk = Desk::new();
    // A permutation keeps the size of a set, which no atom says.
    let asked = "prove --upper --class permutation --op reverse --target 'if(n=4,6,2^n)'";
    let answer = desk.json(0, &format!("{asked} --from 4"));
    assert_eq!([&answer["from"], &answer["proof"]["except"]], [&json!(4), &json!([[4]])], "{answer}");
    assert_eq!(answer["searched"][0]["at"], json!({"n": 4}));
    desk.write("answer.json", answer.to_string());
    let finding = &desk.json(0, "verify answer.json")["checked"][0];
    assert!(finding["message"].as_str().unwrap().ends_with("but n = 4"), "{finding}");
    assert!(finding["unchecked"][0].as_str().unwrap().contains("n = 4"), "{finding}");
    assert_eq!(desk.json(1, &format!("{REVERSAL} --target 'if(n=2,2,2^n)' --from 1"))["at"], json!({"n": 2}));
}

#[test]
fn verify_turns_down_a_changed_proof_or_answer() {
    let desk = Desk::new();
    let proof: Value = serde_json::from_str(&stored("thm18")).unwrap();
    let answer = desk.json(0, &format!("{REVERSAL} --target '2^(n-1)+1'"));
    for (exit, original, place, value) in [
        (1, &proof, "/target", json!("2^(n-1)")),
        (1, &proof, "/from", json!(1)),
        (1, &proof, "/operation", json!("left-closure")),
        (1, &proof, "/operands/0/class", json!("regular")),
        (1, &proof, "/cases/0/argument/invariant/0/0/is", json!(false)),
        (1, &proof, "/cases/0/argument/invariant", json!([])),
        (1, &proof, "/cases", json!([])),
        (2, &proof, "/version", json!(2)),
        (2, &proof, "/cases/0/sizes", json!([])),
        (1, &answer, "/from", json!(1)),
        (1, &answer, "/target", json!("n")),
        (1, &answer, "/proof", json!(null)),
    ] {
        let mut changed = original.clone();
        *changed.pointer_mut(place).unwrap() = value;
        desk.write("changed.json", changed.to_string());
        assert_eq!(desk.run("verify changed.json").exit, exit, "{place}");
        assert_ne!(
            desk.run("export changed.json --to latex").exit == 0,
            original == &proof || place == "/proof",
            "{place}"
        );
    }
}

#[test]
fn a_proof_for_all_sizes_supports_the_maximum_at_one() {
    let desk = Desk::new();
    desk.write("proof.json", stored("thm18"));
    for (class, unchecked) in [("left-ideal", 0), ("regular", 1)] {
        desk.write(
            "max.json",
            desk.json(0, &format!("max --class {class} --op reverse -n 4 -k 3")).to_string(),
        );
        let finding = &desk.json(0, "verify max.json proof.json")["checked"][0];
        assert_eq!(finding["unchecked"].as_array().unwrap().len(), unchecked, "{finding}");
    }
}

#[test]
fn confirm_says_what_holds_and_what_is_tight_for_all_sizes() {
    let desk = Desk::new();
    let text = desk.expect(0, "confirm thm6 thm17 table2-star-regular --up-to 3 --proofs saved").out;
    let row = |id: &str| text.lines().find(|line| line.starts_with(id)).unwrap();
    assert!(row("thm6").contains("holds for all n ≥ 2"), "{text}");
    assert!(row("thm17").ends_with("holds for all n ≥ 1; tight for all n ≥ 3"), "{text}");
    assert!(row("table2").ends_with("holds for all n ≥ 2"), "{text}");
    desk.expect(0, "verify saved/upper-thm17.json");
    let claims = &desk.json(1, "confirm thm13-two-sided thm17")["claims"];
    assert_eq!([&claims[0]["upper_bound"], &claims[0]["tight"]], [&Value::Null; 2]);
    assert_eq!([&claims[1]["upper_bound"]["from"], &claims[1]["tight"]["from"]], [1, 3]);
}

#[test]
fn each_true_upper_bound_of_the_paper_over_all_alphabets_has_a_stored_proof() {
    let mut count = 0;
    for claim in Desk::new().json(0, "confirm --list")["claims"].as_array().unwrap() {
        let id = claim["id"].as_str().unwrap();
        let is_stated =
            ["prop2", "lemma", "thm"].iter().any(|start| id.starts_with(start)) || id.ends_with("-regular");
        // The last of these speaks of n = 1 alone.
        if (is_stated && !id.starts_with("thm13") && !id.starts_with("thm16-empty-word"))
            || id == "computed-generator-two-sided"
        {
            let proof: Value = serde_json::from_str(&stored(id)).unwrap();
            assert_eq!([&proof["target"], &proof["operation"]], [&claim["bound"], &claim["operation"]]);
            count += 1;
        }
    }
    assert!(count >= 65, "{count}");
}

#[test]
fn max_explains_its_upper_bound_or_says_that_it_cannot() {
    let desk = Desk::new();
    let text = desk.expect(0, "max --class left-ideal --op generator -n 5 -k any --explain").out;
    assert!(text.contains("q lies below p") && text.ends_with("For n = 5, this is at most 12.\n"), "{text}");
    let two_letters = desk.expect(0, "max --class left-ideal --op reverse -n 5 -k 2 --explain");
    assert!(
        two_letters.err.contains("no explanation") && !two_letters.out.contains("Proof"),
        "{two_letters:?}"
    );
    desk.expect(2, "max --class left-ideal --op reverse -n 3..5 -k 2 --explain");
}

#[test]
fn an_atlas_may_have_proofs_of_upper_bounds_in_its_folder() {
    let desk = Desk::new();
    let claim = "[[claim]]\nid = 'x'\nclass = 'right'\nop = 'reverse'\nbound = '2^(n-1)'";
    desk.write("claims.toml", format!("format = 'kappasat-claims'\nversion = 1\n{claim}"));
    desk.expect(0, "confirm --claims claims.toml --up-to 2 --proofs atlas");
    assert!(desk.path("atlas/upper-x.json").is_file());
    assert_eq!(desk.json(0, "atlas --claims claims.toml --dir atlas --up-to 2")["witnesses"], 2);
}
