//! `kappasat prove`, and what `verify`, `export` and `confirm` do with proofs.

use std::path::Path;

use crate::desk::Desk;
use serde_json::{Value, json};

const CLOSURE: &str =
    "prove --class regular --op two-sided-closure --pattern 'a: (1→n-2→0); b: (0→...→n-1); final: n-1'";
const CHAIN: &str = "prove --class right --op reverse --pattern 'a: (0→...→n-1); final: n-1'";
const UNION: &str = "prove --class left --op union --pattern \
    'K: a: (m-1→m-2); b: (0→...→m-1); c: id; final: m-1 | L: a: (0→...→n-1); b: id; c: (n-1→...→0); final: n-1'";

fn read(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

/// A desk with the proof for the two-sided closure in `p.json`.
fn with_proof() -> (Desk, Value) {
    let (desk, text) = (Desk::new(), read("tests/stored/v1/proof.json"));
    desk.write("p.json", &text);
    (desk, serde_json::from_str(&text).unwrap())
}

#[test]
fn the_findings_are_proved_from_the_sizes_at_which_they_begin() {
    let (desk, page) = (Desk::new(), read("docs/families.md"));
    let tables = page.split("### Other bounds").next().unwrap();
    let rows: Vec<&str> = tables.lines().filter(|line| line.starts_with("| `--class")).collect();
    assert_eq!(rows.len(), 9);
    for row in rows {
        let cells: Vec<&str> = row.split('`').collect();
        let (arguments, pattern) = (cells[1], cells[3].replace("\\|", "|"));
        let (names, range) = cells[4].trim_matches([' ', '|']).split_once(" = ").unwrap();
        let from: u64 = range.split("..").next().unwrap().parse().unwrap();
        let answer = desk.json(0, &format!("prove {arguments} --pattern '{pattern}' --out p.json --force"));
        assert_eq!((&answer["status"], &answer["from"]), (&json!("proved"), &json!(from)), "{row}");
        assert!(desk.expect(0, "verify p.json").out.ends_with(&format!("for all {names} ≥ {from}\n")));
    }
}

#[test]
fn what_holds_to_forty_and_fails_later_is_never_proved() {
    let desk = Desk::new();
    for target in
        ["n+(n>40)", "if(n<=40,n,n+1)", "max(n,2n-40)", "n+floor(n/41)", "n+(mod(n,41)=0)", "n+(n=41)"]
    {
        let answer = desk.json(1, &format!("{CHAIN} --target '{target}' --from 2"));
        assert_eq!((&answer["status"], &answer["at"]), (&json!("refuted"), &json!({ "n": 41 })), "{target}");
    }
    for (family, target) in [
        (CHAIN, "n+(n>1000000)"),
        (CLOSURE, "2^(n-2)+1+(n>40)"),
        (UNION, "mn+(m>n+40)"),
        (UNION, "mn+(m=3)(n>40)"),
    ] {
        let run = desk.run(&format!("{family} --target '{target}' --from 3"));
        assert!(matches!(run.exit, 1 | 3), "{target}: {run:?}");
    }
    for pattern in [
        "a: (0→...→min(n-1,39)); final: n-1",
        "a: (0→...→n-1); final: n-1, if(n>40,0,n-1)",
        "a: (0→...→n-1); b: (n-1→max(n-1-floor(n/41),0)); final: n-1",
        "a: (0→...→n-1); final: n-1; states: min(n,40)",
    ] {
        let answer = desk
            .json(1, &format!("prove --class right --op reverse --target n --from 2 --pattern '{pattern}'"));
        assert_eq!(answer["at"]["n"], 41, "{pattern}");
    }
    // The range is empty up to 40, and then a letter leaves the final state.
    let late = "a: (0→...→n-1); b: ({40,...,n-1}→0); final: n-1";
    assert_eq!(
        desk.json(1, &format!("prove --class right --op reverse --target n --pattern '{late}'"))["at"]["n"],
        41
    );
}

#[test]
fn the_first_size_is_the_one_asked_for_or_the_least_that_is_proved() {
    let desk = Desk::new();
    let closure = format!("{CLOSURE} --target '2^(n-2)+1'");
    assert_eq!(desk.json(0, &format!("{closure} --from 60"))["from"], 60);
    assert_eq!(desk.json(1, &format!("{closure} --from 3"))["at"]["n"], 3);
    assert_eq!(desk.json(0, &format!("{CHAIN} --target 'if(n<20,n+1,n)'"))["from"], 20);
    assert_eq!(desk.json(0, &format!("{CHAIN} --target 'min(n,40)'"))["from"], 1);
    assert_eq!(desk.json(1, &format!("{CHAIN} --target n+1"))["status"], "refuted");
}

#[test]
fn m_and_n_vary_apart_unless_the_pattern_has_no_m() {
    let desk = Desk::new();
    assert_eq!(desk.json(1, &format!("{UNION} --target n^2 --from 3"))["at"], json!({ "m": 3, "n": 4 }));
    let equal = UNION.replace("m-", "n-");
    assert_eq!(desk.json(0, &format!("{equal} --target n^2"))["sizes"], "m = n ≥ 3");
}

#[test]
fn two_cycles_are_told_apart_by_following_one_state() {
    let pattern = "K: a: (0,...,m-1); b: id; final: m-1 | L: a: id; b: (0,...,n-1); final: n-1";
    let answer = Desk::new()
        .json(0, &format!("prove --class regular --op intersection --target mn --pattern '{pattern}'"));
    assert_eq!((&answer["from"], &answer["proof"]["hints"]["apart"]["ordered"]), (&json!(1), &json!(true)));
}

#[test]
fn what_cannot_be_decided_is_unknown_and_says_why() {
    let desk = Desk::new();
    let doubling = "a: (0→...→n-1); b_i for i = 1..2n: id; final: n-1";
    for (command, why) in [
        (
            format!("prove --class all-sided --op reverse --target n --pattern '{doubling}'"),
            "2n in the pattern",
        ),
        ("prove --class regular --op shuffle --target mn -k any".to_owned(), "no description"),
        (format!("{CHAIN} --target 'floor(n/2)'"), "as many states"),
        (format!("{} --target n", CHAIN.replace("reverse", "'shuffle(L,L)'")), "no description"),
        (format!("{CHAIN} --target n --timeout 0"), "time limit was reached while computing the pattern"),
        (format!("{UNION} --target mn --unrestricted"), "one common alphabet"),
        (
            "prove --class suffix-convex --op L --target n --pattern 'a: (0→...→n-1); final: n-3,n-2'"
                .to_owned(),
            "in the class suffix-convex",
        ),
        (format!("{CLOSURE} --target n --memory 1K"), ""),
    ] {
        let answer = desk.json(3, &format!("{command} --out p.json"));
        assert!(answer["reason"].as_str().unwrap().contains(why) && answer["from"].is_null(), "{answer}");
        assert!(!desk.path("p.json").exists());
    }
    for fault in ["--target m", "--target n/2", "--target n -k 2", "--target n --from 501"] {
        desk.expect(2, &format!("{CHAIN} {fault}"));
    }
}

#[test]
fn a_search_finds_a_family_that_it_can_prove() {
    let desk = Desk::new();
    let answer = desk.json(0, "prove --class right --op reverse -k 2 --target '2^(n-1)' --threads 1");
    desk.write("answer.json", answer.to_string());
    desk.expect(0, "verify answer.json");
    desk.write("sooner.json", answer.to_string().replacen("\"from\":4", "\"from\":3", 1));
    desk.expect(1, "verify sooner.json");
    let (family, from) = (answer["family"].as_str().unwrap(), &answer["from"]);
    desk.expect(
        0,
        &format!(
            "family --class right --op reverse -k 2 --target '2^(n-1)' --pattern '{family}' --from {from}"
        ),
    );
    desk.expect(3, "prove --class right --op reverse -k 1 --target n+1 --engine enumerate");
}

#[test]
fn verify_and_the_mona_program_turn_down_a_changed_proof() {
    let (desk, proof) = with_proof();
    desk.expect(0, "verify p.json");
    assert!(desk.expect(0, "export p.json --to mona").out.ends_with("\ntrue;\n"));
    for (place, value, why) in [
        ("/hints/reached/table/1/words/0", json!("ba"), "are reached"),
        ("/hints/reached/table/1/words/0", json!(""), "are reached"),
        ("/hints/reached/table/1/words/0", json!("bac"), "not over the pattern's alphabet"),
        ("/hints/reached/table", json!([]), "are reached"),
        ("/hints/reached/order/0/larger_first", json!(true), "are reached"),
        ("/hints/reached/order", json!([]), "are reached"),
        ("/hints/apart/table/0/words/0", json!("b"), "are distinguishable"),
        ("/hints/apart/order", json!([]), "are distinguishable"),
        ("/hints/apart", json!({ "alike": [[""]], "order": [], "table": [] }), "are distinguishable"),
        ("/hints/operands/0/reached/table/0/words/0", json!("a"), "of L are reached"),
        ("/hints/states/0", json!("n-1 ∉ S"), "are reached"),
        ("/hints/states", json!([]), "as many states"),
        ("/operands/0/class", json!("left-ideal"), "in the class"),
        ("/operands/0", json!({ "class": "regular", "conditions": ["finals=2"] }), "side condition"),
        ("/operation", json!("all-sided-closure"), "are reached"),
        ("/target", json!("2^(n-2)+2"), "as many states"),
        ("/target", json!("2^(n-2)+1+(n>40)"), "at n = 41"),
        ("/pattern", json!("a: (1→n-3→0); b: (0→...→n-1); final: n-1"), "do not show"),
        ("/from", json!(3), "at n = 3"),
    ] {
        let mut changed = proof.clone();
        *changed.pointer_mut(place).unwrap() = value;
        desk.write("changed.json", changed.to_string());
        let run = desk.expect(1, "verify changed.json");
        assert!(run.out.contains(why), "{place}: {run:?}");
        assert_eq!(desk.expect(1, "export changed.json --to latex").out, "");
        if place == "/target" {
            assert!(desk.expect(0, "export changed.json --to mona").out.ends_with("\nfalse;\n"));
        }
    }
    for (place, value) in [
        ("/version", json!(3)),
        ("/from", json!(0)),
        ("/hints/operands", json!([])),
        ("/hints/states/0", json!("S")),
    ] {
        let mut changed = proof.clone();
        *changed.pointer_mut(place).unwrap() = value;
        desk.write("changed.json", changed.to_string());
        desk.expect(2, "verify changed.json");
    }
}

#[test]
fn a_proof_is_written_out_as_the_manual_shows() {
    let (desk, _) = with_proof();
    let printed = desk.expect(0, "export p.json --to text").out;
    assert_eq!(printed, read("docs/closure-proof.txt"));
    let page = read("docs/proofs.md");
    assert!(printed.contains(page.split("```text\n").nth(1).unwrap().split("```").next().unwrap()));
    let latex = desk.expect(0, "export p.json --to latex").out;
    assert!(latex.is_ascii() && latex.contains(r"$n-2 \notin  S$ & $b\,a\,a$"), "{latex}");
    desk.expect(0, "export p.json --out p.tex");
    assert_eq!(desk.read("p.tex"), latex);
    desk.expect(2, "export p.json --to jflap");
    desk.expect(2, "export --regex a --to mona");
}

#[test]
fn a_union_has_brackets_where_it_is_intersected() {
    let text = Desk::new().expect(
        0,
        "prove --class regular --op 'product(left-closure(K),L)' --target m --from 2 \
         --pattern 'K: a: (0,...,m-1); final: m-1 | L: a: (0→...→n-1); final: n-1'",
    );
    assert!(text.out.contains("(Sx ∪ {0}) ∩ F(K)"), "{}", text.out);
}

#[test]
fn a_field_that_a_proof_does_not_have_is_named_as_unchecked() {
    let (desk, text) = (Desk::new(), read("witnesses/proofs/thm17.json"));
    for (more, unchecked) in [("{", json!([])), ("{\"letters\": 1,", json!(["the field \"letters\""]))] {
        desk.write("p.json", text.replacen('{', more, 1));
        assert_eq!(desk.json(0, "verify p.json")["checked"][0]["unchecked"], unchecked);
    }
}

#[test]
fn confirm_keeps_a_proved_family_apart_from_the_upper_bound() {
    let desk = Desk::new();
    let text = desk.expect(0, "confirm computed-two-sided-closure thm6 --proofs saved").out;
    let row = |id: &str| text.lines().find(|line| line.starts_with(id)).unwrap();
    assert!(row("computed").contains("n=4 ") && row("computed").ends_with("tight for all n ≥ 4"), "{text}");
    assert!(row("thm6").ends_with("tight for all n ≥ 3"), "{text}");
    desk.expect(0, "verify saved/computed-two-sided-closure.json");
    let answer = desk.json(0, "confirm thm17 --up-to 2");
    assert_eq!(answer["claims"][0]["family"]["proved"], json!({ "from": 3, "sizes": "n ≥ 3" }));
}

#[test]
fn every_family_of_the_catalogue_has_a_stored_proof() {
    let mut stored = 0;
    for claim in Desk::new().json(0, "confirm --list")["claims"].as_array().unwrap() {
        // The family for all large sizes comes last. Theorem 18 spells out none.
        let Some(family) = claim["families"].as_array().unwrap().last() else { continue };
        let id = claim["id"].as_str().unwrap();
        if id != "thm18" {
            let proof: Value = serde_json::from_str(&read(&format!("witnesses/proofs/{id}.json"))).unwrap();
            assert_eq!(
                [&proof["pattern"], &proof["target"], &proof["operation"]],
                [family, &claim["bound"], &claim["operation"]]
            );
            stored += 1;
        }
    }
    assert!(stored >= 57, "{stored}");
}

#[test]
fn a_theorem_says_where_a_range_is_empty() {
    let desk = Desk::new();
    let problem = "--class two-sided --op generator --target '3+(n-1)(n-2)/2'";
    let prove = format!("prove {problem} --pattern 'a: (1→...→n-2); b: (0→...→n-1); final: n-1'");
    desk.expect(0, &format!("{prove} --from 2 --out two.json"));
    for (format, said) in [
        ("text", "between 1 and n-2 is empty if n-2 < 1, as at n = 2"),
        ("latex", "between $1$ and $n-2$ is empty if $n-2 < 1$, as at $n = 2$"),
    ] {
        let text = desk.expect(0, &format!("export two.json --to {format}")).out.replace('\n', " ");
        assert!(text.split_once("Proof.").unwrap().0.contains(said), "{text}");
    }
    assert!(!desk.expect(0, &format!("{prove} --from 3")).out.contains("is empty"));
}

#[test]
fn a_start_that_leaves_too_much_to_compute_is_unknown() {
    let desk = Desk::new();
    let stored = |name: &str| -> serde_json::Value {
        let path = format!("{}/witnesses/proofs/{name}.json", env!("CARGO_MANIFEST_DIR"));
        serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
    };
    for (name, target, start, exit) in [
        ("thm17", None, 500, 3),
        ("thm17", None, 30, 3),
        ("thm17", Some("n"), 100, 3),
        ("found-union-regular", None, 500, 3),
        ("thm17", None, 14, 0),
        ("prop3-star", None, 100, 0),
    ] {
        let mut proof = stored(name);
        proof["hints"]["start"] = start.into();
        target.into_iter().for_each(|target| proof["target"] = target.into());
        desk.write("late.json", proof.to_string());
        let run = desk.expect(exit, "verify late.json");
        assert_eq!(run.out.contains("too many or too large"), exit == 3, "{name}: {run:?}");
    }
}

#[test]
fn a_name_stays_text_in_a_proof() {
    let desk = Desk::new();
    let pattern = r#""$\\input{y}%\u001b": (0→...→n-1); final: n-1"#;
    desk.expect(
        0,
        &format!("prove --class left --op square --target 2n-1 --pattern '{pattern}' --out p.json"),
    );
    let latex = desk.expect(0, "export p.json --to latex").out;
    let comments: Vec<&str> = latex.lines().filter_map(|line| Some(line.split_once('%')?.1)).collect();
    assert!(latex.contains("input") && !latex.contains(r"\input") && comments == ["", " L"], "{latex}");
    for format in ["text", "latex", "mona"] {
        assert!(!desk.expect(0, &format!("export p.json --to {format}")).out.contains('\u{1b}'), "{format}");
    }
}
