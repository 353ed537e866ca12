//! `confirm`, claims files and default targets, as a user meets them.

use crate::desk::Desk;
use serde_json::{Value, json};

fn claims(body: &str) -> String {
    format!("format = \"kappasat-claims\"\nversion = 1\nsource = \"my draft\"\n{body}")
}

/// A desk with one claim, `mine`, in `draft.toml`.
fn desk_with(fields: &str) -> Desk {
    let desk = Desk::new();
    desk.write("draft.toml", claims(&format!("[[claim]]\nid = \"mine\"\n{fields}\n")));
    desk
}

fn ids(answer: &Value, wanted: impl Fn(&Value) -> bool) -> Vec<&str> {
    let claims = answer["claims"].as_array().unwrap().iter();
    claims.filter(|claim| wanted(claim)).map(|claim| claim["id"].as_str().unwrap()).collect()
}

#[test]
fn it_finds_the_errors_of_the_paper_and_no_others() {
    let desk = Desk::new();
    let answer = desk.json(1, "confirm --up-to 4 --budget 60 --out found");
    let refuted = [
        "thm13-two-sided",
        "thm13-all-sided",
        "table2-unary-star",
        "table2-generator-two-sided",
        "table2-generator-all-sided",
    ];
    assert_eq!(ids(&answer, |claim| claim["verdict"] != "confirmed"), refuted);
    assert_eq!(
        ids(&answer, |claim| claim["verdict"] == "refuted" && claim["counterexample"].is_object()),
        refuted
    );
    assert_eq!(desk.json(0, "verify found")["checked"].as_array().unwrap().len(), refuted.len());
    let saved: Value = serde_json::from_str(&desk.read("found/thm13-all-sided.json")).unwrap();
    assert_eq!((&saved["operands"][0]["states"], &saved["kappa"]), (&json!(4), &json!(6)));
}

#[test]
fn an_edge_is_told_apart_from_the_verdict() {
    let desk = Desk::new();
    let claim = &desk.json(0, "confirm thm18 --up-to 3")["claims"][0];
    assert_eq!(
        (&claim["verdict"], &claim["edges"][0]["verdict"]),
        (&json!("confirmed"), &json!("not-tight"))
    );
    let fewest: Vec<_> =
        claim["cells"].as_array().unwrap().iter().map(|c| json!([c["too_few"], c["letters"]])).collect();
    assert_eq!(fewest, [json!([1, 2]), json!([2, 3])]);
    let text = desk.expect(0, "confirm thm18 --up-to 3").out;
    assert!(
        text.contains("n = 2: 3 is not reached with 1 letter") && text.contains("2 letters reach it"),
        "{text}"
    );
}

#[test]
fn names_select_whole_parts_of_ids() {
    let desk = Desk::new();
    assert_eq!(ids(&desk.json(0, "confirm thm1 --list"), |_| true), ["thm1"]);
    assert_eq!(ids(&desk.json(0, "confirm THM13 --list"), |_| true), ["thm13-two-sided", "thm13-all-sided"]);
    assert!(desk.expect(0, "confirm thm14 --list").out.contains("mn-(m+n-2)"));
    assert!(desk.expect(2, "confirm lema1").err.contains("did you mean 'lemma1'"));
    desk.expect(2, "confirm --up-to 0");
}

#[test]
fn what_is_unsettled_is_unknown() {
    let desk = Desk::new();
    for arguments in ["thm10 --up-to 3", "thm18 --timeout 0", "thm18 --engine local --budget 0.01 --up-to 3"]
    {
        assert_eq!(
            desk.json(3, &format!("confirm {arguments}"))["claims"][0]["verdict"],
            "unknown",
            "{arguments}"
        );
    }
}

#[test]
fn each_way_to_be_wrong_gets_its_verdict() {
    let reverse = "class = \"left\"\nop = \"reverse\"\nrange = [\"n>=3\"]\n";
    let unary =
        "class = \"regular\"\nop = \"reverse\"\nonly-letters = 1\nrelation = \"equal\"\nrange = [\"n>=2\"]\n";
    for (fields, exit, verdict) in [
        (format!("{reverse}bound = \"2^(n-1)+1\""), 0, "confirmed"),
        // Two letters cannot exceed this bound, and three can.
        (format!("{reverse}bound = \"2^(n-1)\"\nletters = 2"), 1, "refuted"),
        (format!("{reverse}bound = \"2^(n-1)+1\"\nletters = 2"), 1, "not-tight"),
        (format!("{reverse}bound = \"2^n\""), 1, "not-tight"),
        (format!("{reverse}bound = \"2^n\"\nrelation = \"at-most\""), 0, "confirmed"),
        (format!("{unary}bound = \"n+1\""), 1, "refuted"),
        (format!("{unary}bound = \"n\""), 0, "confirmed"),
        // No left ideal has the empty quotient, so nothing was tested.
        (format!("{reverse}bound = \"n\"\nwith = [\"empty-quotient\"]"), 3, "unknown"),
        (
            "class = \"regular,left\"\nop = \"product(K,complement(complement(L)))\"\nbound = \"m+n-2\""
                .to_owned(),
            1,
            "refuted",
        ),
    ] {
        let answer = desk_with(&fields).json(exit, "confirm --claims draft.toml --up-to 3");
        assert_eq!(answer["claims"][0]["verdict"], verdict, "{fields}");
    }
}

#[test]
fn a_family_is_checked_past_the_searches() {
    let family = "[[claim.family]]\npattern = \"a: (0→...→n-1); final: n-1\"";
    let desk = desk_with(&format!(
        "class = \"right\"\nop = \"reverse\"\nonly-letters = 1\nbound = \"min(n,9)\"\n{family}"
    ));
    let claim = &desk.json(1, "confirm --claims draft.toml --up-to 2")["claims"][0];
    assert_eq!((&claim["verdict"], &claim["counterexample"]["kappa"]), (&json!("refuted"), &json!(10)));

    let desk = desk_with(&format!("class = \"right\"\nop = \"reverse\"\nbound = \"2^(n-1)\"\n{family}"));
    let claim = &desk.json(1, "confirm --claims draft.toml --up-to 3")["claims"][0];
    assert_eq!(claim["verdict"], "confirmed");
    assert_eq!(claim["family"]["failures"][0], json!({ "at": { "n": 3 }, "reason": "κ is 3, not 4" }));
}

#[test]
fn a_rerun_takes_what_was_settled() {
    let desk = Desk::new();
    let starved = "confirm table2-reverse-left --up-to 5 --budget 0";
    desk.expect(3, starved);
    let first = desk.json(0, "confirm table2-reverse-left --up-to 5 --budget 60 --resume cells");
    assert_eq!(desk.json(0, &format!("{starved} --resume cells")), first);
}

#[test]
fn a_bad_claims_file_is_refused_with_its_place() {
    let desk = desk_with("class = \"left\"\nop = \"star\"\nbound = \"m+1\"");
    assert!(
        desk.expect(2, "confirm --claims draft.toml").err.contains("draft.toml: line 5: claim mine: bound")
    );
    let desk = desk_with("class = \"left\"\nop = \"star\"\nbound = \"2^(n-2)\"");
    assert!(
        desk.expect(2, "confirm --claims draft.toml")
            .err
            .contains("gives 1/2, which is not a natural number, at n = 1")
    );
}

#[test]
fn the_target_defaults_to_the_claimed_bound() {
    let desk = desk_with("class = \"left\"\nop = \"square\"\nbound = \"2n-1\"");
    for (arguments, exit, said) in [
        ("search --class left --op reverse -n 4 -k 3", 0, "2^(n-1)+1 = 9 (thm18, arXiv 0908.2083v1)"),
        ("alphabet --class two-sided --op generator -n 5", 0, "= 9 (computed-generator-two-sided"),
        ("search --class all-sided --op generator -n 10 -k 1", 0, "refuted"),
        ("encode --class right --op union -m 2 -n 3 -k 2", 0, "mn-(m+n-2) = 3"),
        ("search --class left --op square -n 3 -k 1 --claims draft.toml", 0, "2n-1 = 5 (mine, my draft)"),
        ("search --class left --op square -n 3 -k 1", 2, "pass --target"),
    ] {
        let run = desk.expect(exit, arguments);
        assert!(run.err.contains(said), "{arguments}: {}", run.err);
    }
    assert_eq!(desk.json(1, "search --class left --op reverse -n 4 -k 2")["target"], 9);
}

#[test]
fn kappa_sets_its_result_against_the_bound() {
    let desk = Desk::new();
    for (arguments, claim, said) in [
        (
            "--regex 'Σ*aΣΣ' --alphabet a,b --op reverse",
            "thm18",
            "κ = 5 is below the claimed bound 2^(n-1)+1 = 129",
        ),
        ("--regex 'aΣΣ' --alphabet a,b --class suffix-free --op left-closure", "thm8", "κ = 8 reaches"),
        ("--regex 'aaa*' --op star", "prop3-star", "κ = 3 reaches"),
        ("--regex 'a|ab' --op star", "table2-star-regular", "= 10 at k = 2"),
    ] {
        assert_eq!(desk.json(0, &format!("kappa {arguments}"))["bound"]["claim"], claim, "{arguments}");
        let run = desk.expect(0, &format!("kappa {arguments}"));
        assert!(run.err.contains(said), "{arguments}: {}", run.err);
    }
    assert_eq!(desk.json(0, "kappa --regex ab --op complement")["bound"], Value::Null);
}
