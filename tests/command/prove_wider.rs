//! `kappasat prove` for compound operations, narrower classes and alphabets that grow, and with a saved family.

use crate::desk::Desk;
use serde_json::{Value, json};

const CLOSURE: &str = "--class regular --op all-sided-closure --target '2^(n-2)+1'";
const CHAINS: &str = "K: a: (0→...→m-1); final: m-2 | L: a: (0→...→n-1); final: n-2";

fn stored(name: &str) -> Value {
    let path = format!("{}/witnesses/proofs/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

#[test]
fn each_new_kind_of_hint_is_found_and_makes_a_file_of_version_2() {
    let desk = Desk::new();
    for name in [
        "thm6",
        "thm10",
        "thm20",
        "found-cube-left",
        "found-product-bifix-free",
        "found-product-left",
        "found-quotient-right",
        "found-reverse-left",
        "found-star-intersection-left",
        "found-star-stages",
    ] {
        let proof = stored(name);
        let [class, operation, target, pattern] =
            [&proof["operands"][0]["class"], &proof["operation"], &proof["target"], &proof["pattern"]]
                .map(|own| own.as_str().unwrap());
        let command =
            format!("prove --class {class} --op '{operation}' --target '{target}' --pattern '{pattern}'");
        let answer = desk.json(0, &format!("{command} --from {}", proof["from"]));
        assert_eq!((&answer["proof"]["version"], &proof["version"]), (&json!(2), &json!(2)), "{name}");
    }
    let old =
        desk.json(0, &format!("prove --class prefix-free --op product --target m+n-2 --pattern '{CHAINS}'"));
    assert_eq!(old["proof"]["version"], 1);
}

#[test]
fn an_expression_is_proved_however_it_is_spelt() {
    let desk = Desk::new();
    let counters = "K: a: (0,...,m-1); b: id; final: 0 | L: a: id; b: (0,...,n-1); final: 0";
    let chain = "a: (0→...→n-1); final: n-1";
    let dying =
        "K: a: (0→...→m-1); b: ({0..m-1}→m-1); final: m-2 | L: a: (0→...→n-1); b: ({0..n-1}→n-1); final: n-2";
    for (class, operation, target, pattern) in [
        ("regular", "(K∩L)^R", "mn", counters),
        ("left-ideal", "L^3", "3n-2", chain),
        ("regular", "boundary", "n", chain),
        ("prefix-free", "cut", "m+n-2", CHAINS),
        ("prefix-free", "(KL)*", "m+n-3", dying),
        ("finite", "subwords", "n", "a: (0→...→n-1); final: n-2"),
        ("factor-convex", "prefixes", "1", chain),
        ("j-trivial", "reverse", "n", chain),
        ("permutation", "reverse", "n", "a: (0,...,n-1); final: 0"),
        ("left-ideal", "star", "1", "a: (1,...,n-1); b: ({0,...,n-1}→1); final: n-1"),
        ("regular", "star", "n", "a: (0,...,n-1); b: (0,1); final: n-1"),
    ] {
        let command =
            format!("prove --class {class} --op '{operation}' --target {target} --pattern '{pattern}'");
        desk.expect(0, &format!("{command} --out p.json --force"));
        desk.expect(0, "verify p.json");
        assert!(desk.expect(0, "export p.json --to latex").out.is_ascii(), "{operation}");
    }
}

#[test]
fn an_indexed_pattern_that_holds_to_fifty_and_fails_later_is_never_proved() {
    let desk = Desk::new();
    let chain = "--class right --op reverse --target n --from 3";
    for pattern in [
        // From n = 51 on, a letter leaves the final state.
        "a: (0→...→n-1); b_i for i = 50..n-1: (i→0); final: n-1",
        "a: (0→...→n-1); b_i for i = 0..n-2: ({i+50..n-1}→0); final: n-1",
        "a: (0→...→n-1); b: (q→0 for q = 50..n-1); final: n-1",
        "a: (0→...→n-1); b_i for i = 1..n-1: (q+1→0 for q = 49..i-1); final: n-1",
        // A state gets two images, or one that is no state.
        "a: (0→...→n-1); b_i for i = 0..n-2: (0→1)({0..i-49}→2); final: n-1",
        "a: (0→...→n-1); b_i for i = 0..n-2: (q→n for q = 49..i); final: n-1",
        // An index turns negative, or two letters get one name.
        "a: (0→...→n-1); b_i for i = 50-n..50: id; final: n-1",
        "a: (0→...→n-1); a_i for i = 1..n: id; a51: id; final: n-1",
        "a: (0→...→n-1); a_i for i = 1..n: id; a5_i for i = 1..2: id; final: n-1",
    ] {
        desk.expect(0, &format!("family {chain} --up-to 50 --pattern '{pattern}'"));
        let answer = desk.json(1, &format!("prove {chain} --pattern '{pattern}'"));
        assert_eq!(answer["at"]["n"], 51, "{pattern}");
        // The checker turns it down too, whatever the prover's look at single sizes finds.
        let mut proof =
            desk.json(0, &format!("prove {chain} --pattern 'a: (0→...→n-1); final: n-1'"))["proof"].take();
        proof["pattern"] = pattern.into();
        desk.write("late.json", proof.to_string());
        assert!(matches!(desk.run("verify late.json").exit, 1 | 3), "{pattern}");
    }
    // Here the letters, and so the quotients, stop growing at n = 50.
    for (values, target) in [("1..48", "2^(n-2)+1"), ("1..n-2", "2^(n-2)+1+(n>50)")] {
        let pattern = format!("a_i for i = {values}: ({{0..i-1,i+1..n-2}}→i→n-1); final: n-1");
        let mut proof = stored("thm6");
        (proof["pattern"], proof["target"], proof["from"], proof["hints"]["start"]) =
            (pattern.into(), target.into(), 50.into(), 50.into());
        desk.write("late.json", proof.to_string());
        assert!(desk.expect(1, "verify late.json").out.contains("at n = 51"), "{values}");
    }
}

#[test]
fn verify_turns_down_each_new_kind_of_hint_once_it_is_changed() {
    let desk = Desk::new();
    for (name, place, value, why) in [
        ("thm6", "/hints/reached/table/0/index", json!("min(S)"), "are reached"),
        ("thm20", "/operands/0/class", json!("subword-closed"), "in the class"),
        ("found-product-left", "/hints/covers/1/when", json!([""]), "keeps its language"),
        ("found-product-left", "/hints/covers", json!([]), "do not show"),
        ("found-star-intersection-left", "/operands/0/class", json!("regular"), "rewriting does not apply"),
        ("found-star-stages", "/hints/reached/order", json!([]), "are reached"),
        ("found-star-stages", "/hints/reached/stages/0/when", json!([]), "are reached"),
        ("found-star-stages", "/hints/reached/stages/0/when", json!([""]), "are reached"),
        ("found-reverse-left", "/hints/lemmas", json!([]), "are reached"),
        ("found-reverse-left", "/hints/lemmas/0/states", json!([""]), "are reached"),
        ("found-quotient-right", "/hints/quotient", Value::Null, "decide the quotient"),
        ("found-quotient-right", "/hints/quotient/states", json!([""]), "decide the quotient"),
        ("found-product-bifix-free", "/hints/operands/0/relation", json!([]), "in the class"),
        ("found-square-regular", "/hints/apart/stages/0/when", json!([]), "are distinguishable"),
        ("found-square-regular", "/hints/apart/stages/0/when", json!([""]), "are distinguishable"),
    ] {
        let mut proof = stored(name);
        *proof.pointer_mut(place).unwrap_or_else(|| panic!("{name} {place}")) = value;
        desk.write("changed.json", proof.to_string());
        let run = desk.expect(1, "verify changed.json");
        assert!(run.out.contains(why), "{name} {place}: {run:?}");
    }
    // The class that is shown must lie within the one that is stated.
    let mut proof = stored("thm6");
    proof["operands"][0]["class"] = "permutation".into();
    proof["hints"]["operands"][0]["class"] = "regular".into();
    desk.write("changed.json", proof.to_string());
    assert!(desk.expect(1, "verify changed.json").out.contains("in the class permutation"));
}

#[test]
fn any_alphabet_means_the_fewest_letters_first_and_then_one_that_grows() {
    let desk = Desk::new();
    for (problem, letters) in
        [("--class left --op square --target 2n-1", 1), ("--class right --op reverse --target '2^(n-1)'", 2)]
    {
        let answer = desk.json(0, &format!("prove {problem} -k any --threads 1"));
        assert_eq!(answer["family"].as_str().unwrap().matches(';').count(), letters, "{answer}");
    }
    let none = desk.json(3, "family --class right --op reverse --target '2^n' -k any");
    assert!(none["reason"].as_str().unwrap().contains("no operands reach the target at n = 6"), "{none}");
    let cut = desk.json(3, &format!("prove {CLOSURE} -k any --timeout 0"));
    assert!(cut["reason"].as_str().unwrap().contains("while searching for a family"), "{cut}");
}

#[test]
fn a_family_that_is_saved_is_proved_exported_and_verified() {
    let desk = Desk::new();
    let found = desk.json(0, &format!("family {CLOSURE} -k any --up-to 9 --threads 1 --out f.json"));
    let pattern = found["family"].as_str().unwrap();
    assert!(pattern.contains(" for i = ") && found["saved"] == "f.json", "{pattern}");
    let proved = desk.json(0, "prove f.json --from 6");
    assert_eq!(
        (&proved["family"], &proved["from"], &proved["proof"]["target"]),
        (&found["family"], &json!(6), &found["target"])
    );
    assert_eq!(desk.json(0, "verify f.json")["checked"][0]["unchecked"], json!([]));
    assert_eq!(desk.expect(0, "export f.json --to text").out.trim(), pattern);
    assert_eq!(desk.expect(0, "export f.json --to latex").out.trim(), found["latex"]);
    assert_eq!(desk.json(0, "export f.json --to json")["operands"][0]["states"], 6);
    assert!(desk.expect(0, "export f.json --to svg").out.contains("<svg"));

    desk.write("higher.json", desk.read("f.json").replace("2^(n-2)+1", "2^(n-2)+2"));
    desk.expect(1, "verify higher.json");
    desk.expect(1, "prove higher.json");
    desk.write("other.json", "{}");
    for command in [
        "prove other.json",
        "prove missing.json",
        "prove f.json --target n",
        "prove",
        "export f.json --to mona",
    ] {
        desk.expect(2, command);
    }
    desk.expect(1, &format!("family {CLOSURE} --pattern 'a: (0→...→n-1); final: n-1' --out none.json"));
    assert!(!desk.path("none.json").exists());
}
