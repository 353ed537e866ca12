//! What an earlier release stored must still open, whole. `tests/stored/` holds one of each format
//! as its first version wrote it; those files are never rewritten, only added to.

use std::path::Path;

use crate::desk::Desk;
use walkdir::WalkDir;

/// A copy of the files of one version, so that no command can change them.
fn stored(version: &str) -> Desk {
    let (desk, folder) =
        (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(version));
    for entry in
        WalkDir::new(&folder).into_iter().map(Result::unwrap).filter(|entry| entry.file_type().is_file())
    {
        let copy = desk.path("").join(entry.path().strip_prefix(&folder).unwrap());
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(entry.path(), copy).unwrap();
    }
    desk
}

fn version_1() -> Desk {
    stored("v1")
}

#[test]
fn an_unfinished_job_folder_is_finished_in_its_own_encoding() {
    for version in ["v1", "v2", "v3"] {
        let desk = stored(version);
        desk.expect(3, "collect unfinished");
        desk.expect(0, "work unfinished --job 1");
        desk.expect(1, "collect unfinished");
        desk.expect(0, "verify unfinished");
    }
}

#[test]
fn counts_inferred_formulas_enumerations_and_wider_witnesses_still_open() {
    let desk = stored("v2");
    assert!(desk.expect(0, "verify count inferred witnesses").out.ends_with("5 of 5 valid\n"));
    desk.expect(0, "work enumeration --job 1");
    assert_eq!(desk.json(1, "collect enumeration")["refuted"], 2);
}

#[test]
fn certificates_that_carry_their_facts_still_verify() {
    assert!(stored("v3").expect(0, "verify count rewritten search").out.ends_with("3 of 3 valid\n"));
}

/// If the certificates fail here, the clauses changed with no new `encoding::Version`.
#[test]
fn witnesses_certificates_and_job_folders_verify() {
    let desk = version_1();
    assert!(desk.expect(0, "verify witness.json lazy cuts jobs").out.ends_with("4 of 4 valid\n"));
    assert_eq!(desk.json(1, "collect jobs")["refuted"], 2);
}

#[test]
fn a_formula_still_decodes() {
    assert_eq!(version_1().json(0, "decode formula.cnf formula.out")["witness"]["kappa"], 3);
}

#[test]
fn a_settled_cell_is_still_resumed() {
    let answer = version_1().json(0, "max --class left --op reverse -n 3 -k 2 --resume cells --timeout 0");
    assert_eq!(answer["upper"], 4);
}

#[test]
fn a_claims_file_and_a_plain_automaton_are_still_read() {
    let desk = version_1();
    assert_eq!(desk.json(0, "confirm --claims claims.toml --up-to 3")["claims"][0]["verdict"], "confirmed");
    assert_eq!(desk.json(0, "kappa automaton.json")["kappa"], 3);
}

#[test]
fn a_proof_still_verifies() {
    assert!(version_1().expect(0, "verify proof.json").out.contains("κ ≥ 2^(n-2)+1 for all n ≥ 4"));
}

#[test]
fn the_untagged_answers_of_the_second_release_still_verify() {
    let desk = stored("v2");
    for name in ["search", "max", "table", "alphabet", "range", "family", "prove", "confirm"] {
        desk.expect(0, &format!("verify answers/{name}.json"));
    }
    for name in ["impossible", "collect"] {
        desk.expect(3, &format!("verify answers/{name}.json"));
        desk.expect(0, &format!("verify answers/{name}.json finished"));
    }
    for name in ["list", "atlas", "kappa", "count", "export", "error", "split", "work", "verify"] {
        desk.expect(3, &format!("verify answers/{name}.json"));
    }
}

#[test]
fn a_finished_job_folder_and_a_resume_folder_of_the_second_release_still_serve() {
    let desk = stored("v2");
    desk.expect(0, "verify finished resume");
    assert_eq!(desk.json(1, "collect finished")["refuted"], 2);
    let table = desk.json(0, "max --class left --op reverse -n 3 -k 2,3 --resume resume --timeout 0");
    assert_eq!([&table["cells"][0]["upper"], &table["cells"][1]["upper"]], [4, 5]);
}
