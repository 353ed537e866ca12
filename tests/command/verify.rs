//! `verify` accepts what is right and rejects each kind of tampering.

use crate::desk::Desk;

const REFUTED: &str = "search --class left-ideal --op reverse -n 4 -k 2 --target 8";

/// Verifies `path` with one of its files edited, puts the file back, and returns what was said.
fn tampered(desk: &Desk, path: &str, file: &str, exit: i32, edit: impl Fn(&str) -> String) -> String {
    let original = desk.read(file);
    assert_ne!(edit(&original), original, "the edit of {file} changes nothing");
    desk.write(file, edit(&original));
    let answer = desk.json(exit, &format!("verify {path}"));
    desk.write(file, original);
    assert_eq!(answer["valid"], false);
    answer["checked"][0]["message"].as_str().unwrap().to_owned()
}

#[test]
fn a_changed_transition_or_kappa_is_rejected() {
    let desk = Desk::new();
    desk.write(
        "w.json",
        r#"{"format": "kappasat-witness", "version": 1, "class": "right-ideal", "operation": "reverse", "alphabet": ["a", "b"],
            "operands": [{"states": 3, "initial": 0, "final": [2], "transitions": {"a": [1, 2, 2], "b": [1, 0, 2]}}], "kappa": 4}"#,
    );
    desk.expect(0, "verify w.json");
    for (from, to, said) in [
        ("[1, 0, 2]", "[1, 2, 2]", "kappa is 3, not 4"),
        ("[1, 0, 2]", "[1, 0, 0]", "not in the class right-ideal: it has aa but not aab"),
        ("\"kappa\": 4", "\"kappa\": 3", "kappa is 4, not 3"),
    ] {
        assert!(tampered(&desk, ".", "w.json", 1, |text| text.replace(from, to)).contains(said), "{said}");
    }
}

#[test]
fn every_encoding_writes_a_certificate_that_verifies() {
    let desk = Desk::new();
    for style in ["lazy", "cuts", "ranked"] {
        assert_eq!(
            desk.json(1, &format!("{REFUTED} --encoding {style} --proof {style}"))["evidence"],
            "proof"
        );
        let union = "search --class left --op union -n 3 -k 2 --target 9";
        desk.expect(1, &format!("{union} --encoding {style} --proof union/{style}"));
        assert_eq!(
            desk.read(&format!("{style}/proof.lrat")).lines().last().unwrap().split(' ').nth(1),
            Some("0")
        );
    }
    assert!(desk.expect(0, "verify .").out.ends_with("6 of 6 valid\n"));
}

#[test]
fn a_count_is_certified_and_a_false_fact_is_rejected() {
    let desk = Desk::new();
    for (letters, folder) in [("3", "three"), ("any", "p")] {
        let answer =
            desk.json(0, &format!("max --class prefix-free --op star -n 6 -k {letters} --proof {folder}"));
        assert_eq!((&answer["upper"], &answer["evidence"]), (&6.into(), &"proof".into()));
    }
    assert!(desk.expect(0, "verify three p").out.contains("k = any, κ ≥ 7"));
    let edited = |edit: fn(&mut serde_json::Value)| {
        tampered(&desk, "p", "p/certificate.json", 1, |text| {
            let mut manifest = serde_json::from_str(text).unwrap();
            edit(&mut manifest);
            manifest.to_string()
        })
    };
    assert!(edited(|manifest| manifest["target"] = 6.into()).contains("below the target"));
    assert!(edited(|manifest| manifest["counting"] = serde_json::json!([])).contains("below the target"));
    // Neither fact is true, and each would leave a smaller count.
    assert!(edited(|manifest| manifest["counting"][0]["dead"] = "3f".into()).contains("formula"));
    edited(|manifest| manifest["counting"][0]["excluded"] = serde_json::json!([["0", "0", []]]));
}

#[test]
fn a_tampered_certificate_is_rejected() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --encoding cuts --proof p"));
    let without_last_line = |text: &str| text[..text.trim_end().rfind('\n').unwrap() + 1].to_owned();
    let cut_short = |text: &str| text[..text.len() / 2].to_owned();
    let extra_clause = |text: &str| {
        let clauses = text.lines().filter(|line| line.ends_with(" 0")).count();
        text.replace(&format!(" {clauses}\n1 0\n"), &format!(" {}\n1 0\n", clauses + 1)) + "-1 0\n"
    };
    assert!(tampered(&desk, "p", "p/proof.lrat", 1, cut_short).starts_with("proof.lrat"));
    assert!(
        tampered(&desk, "p", "p/proof.lrat", 1, without_last_line)
            .contains("does not reach the empty clause")
    );
    assert!(
        tampered(&desk, "p", "p/formula.cnf", 1, extra_clause)
            .contains("is not the formula of the stated problem: it has")
    );
    for (from, to) in [
        ("\"letters\": 2", "\"letters\": 3"),
        ("\"target\": 8", "\"target\": 6"),
        ("\"states\": 4", "\"states\": 5"),
        ("left-ideal", "right-ideal"),
        ("reverse", "left-closure"),
        ("\"entered\": [", "\"entered\": [\"ffff\","),
    ] {
        let said = tampered(&desk, "p", "p/certificate.json", 1, |text| text.replace(from, to));
        let reasons = ["is not the formula of the stated problem", "that the problem does not have"];
        assert!(reasons.iter().any(|reason| said.contains(reason)), "{to}: {said}");
    }
    std::fs::remove_file(desk.path("p/proof.lrat")).unwrap();
    desk.expect(1, "verify p");
}

#[test]
fn a_certificate_of_another_encoding_has_its_proof_checked_and_no_more() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    let mut manifest: serde_json::Value = serde_json::from_str(&desk.read("p/certificate.json")).unwrap();
    (manifest["encoding_version"], manifest["style"], manifest["cuts"]) =
        (0.into(), "other".into(), "unknown".into());
    desk.write("p/certificate.json", manifest.to_string());
    let said = desk.expect(3, "verify p").out;
    assert!(
        said.contains("the proof refutes formula.cnf") && said.contains("could not be repeated: building"),
        "{said}"
    );
    tampered(&desk, "p", "p/proof.lrat", 1, |_| String::new());
}

#[test]
fn another_certificate_is_not_overwritten() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    assert_eq!(desk.json(1, &format!("{REFUTED} --proof p"))["certificate"], "p");
    assert_eq!(desk.json(1, &format!("{REFUTED}+1 --proof p/"))["certificate"], "p-2");
    assert!(desk.expect(0, "verify p").out.contains("κ ≥ 8"));
}

#[test]
fn a_folder_with_nothing_to_check_is_not_valid() {
    assert_eq!(Desk::new().json(2, "verify .")["valid"], false);
}

#[test]
fn a_false_witness_is_found_wherever_it_lies_and_whatever_its_name() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof all/p"));
    desk.expect(
        0,
        "split --class left --op union -n 3 -k 2 --target 9 --jobs 1 --cubes 2 --proof --dir all/d",
    );
    desk.expect(0, "work all/d --job 0");
    desk.expect(0, "search --class left --op reverse -n 3 -k 3 --target 5 --out w.json");
    let (right, wrong) = (desk.read("w.json"), desk.read("w.json").replace("\"kappa\": 5", "\"kappa\": 6"));
    for name in [
        "p/w.json",
        "p/below/w.json",
        "d/w.json",
        "d/results/w.json",
        "d/found/w.bak",
        "d/proofs/cube-000000/w.json",
        ".w.json",
        ".hidden/w.json",
        "witness",
        "w.json~",
    ] {
        let file = format!("all/{name}");
        std::fs::create_dir_all(desk.path(&file).parent().unwrap()).unwrap();
        desk.write(&file, &wrong);
        assert!(desk.expect(1, "verify all").out.contains(&format!("{name}: invalid: kappa is 5")), "{name}");
        desk.write(&file, &wrong[..wrong.len() / 2]);
        desk.expect(2, "verify all");
        desk.write(&file, &right);
    }
    assert!(desk.expect(0, "verify all").out.ends_with("12 of 12 valid\n"));
}

#[test]
fn a_false_certificate_is_found_below_another() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    desk.expect(1, &format!("{REFUTED} --proof p/q"));
    desk.expect(0, "verify p");
    desk.write("p/q/proof.lrat", "");
    assert_eq!(desk.json(1, "verify p")["checked"][1]["status"], "invalid");
}

#[test]
fn files_that_are_not_ours_are_named() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    let names = ["p/.draft-1", "p/.settings.json", "p/notes.txt"];
    names.iter().for_each(|name| desk.write(name, "{\"theme\": 1}"));
    let answer = desk.json(0, "verify p");
    assert_eq!(answer["passed_over"].to_string().replace("\\\\", "/"), serde_json::json!(names).to_string());
    assert!(desk.expect(0, "verify p").out.contains("notes.txt"));
}

#[test]
fn a_deletion_has_the_number_of_the_latest_clause() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    let clauses = desk.read("p/formula.cnf").lines().filter(|line| !line.starts_with(['c', 'p'])).count();
    let opening = format!("{clauses} d ");
    assert!(desk.read("p/proof.lrat").starts_with(&opening));
    let low = |text: &str| text.replacen(&opening, "1 d ", 1);
    assert!(tampered(&desk, "p", "p/proof.lrat", 1, low).contains("the deletion has the number 1"));

    // A certificate that names no numbering may open so.
    desk.write("p/proof.lrat", low(&desk.read("p/proof.lrat")));
    desk.write("p/certificate.json", desk.read("p/certificate.json").replace("\"lrat\": \"strict\",", ""));
    desk.expect(0, "verify p");
}
