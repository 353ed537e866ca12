//! `kappasat kappa`.

use std::io::Write;
use std::process::Stdio;

use crate::desk::Desk;
use serde_json::{Value, json};

#[test]
fn it_reports_kappa_and_classes_of_the_language_or_kappa_of_the_result() {
    let desk = Desk::new();
    let answer = desk.json(0, "kappa --regex 'Σ*aΣΣ' --alphabet a,b");
    let classes = json!(["left-ideal", "regular", "suffix-convex", "star-free"]);
    assert_eq!((&answer["kappa"], &answer["classes"]), (&json!(8), &classes));
    let run = desk.expect(0, "kappa --regex 'Σ*aΣΣ' --alphabet a,b --op reverse");
    assert_eq!(
        run.out,
        "Σ = {a, b}\nκ(L) = 8\n  classes: left-ideal, regular, suffix-convex, star-free\nκ(reverse(L)) = 5\n"
    );
    // Theorem 17 of arXiv 0908.2083v1.
    assert_eq!(desk.json(0, "kappa --regex '(Σ^{n-2}b)*Σ^{n-2}aΣ*' -n 20 --op reverse")["kappa"], 1 << 19);
}

#[test]
fn operands_keep_their_order_and_share_an_alphabet() {
    let desk = Desk::new();
    desk.write("a.fado", "@DFA 0\n0 a 0\n");
    let run = desk.expect(0, "kappa a.fado --regex 'Σ*|b' --op difference");
    assert!(
        run.out.ends_with("κ(difference(K,L)) = 1\n") && run.err.contains("their union is used"),
        "{run:?}"
    );
    assert_eq!(desk.json(0, "kappa --regex 'Σ*|b' a.fado --op difference")["kappa"], 2);
    assert_eq!(desk.json(0, "kappa --regex ab --regex ba --op 'star(union(K,L))'")["kappa"], 4);
    for (arguments, said) in [
        ("a.fado --op union", "takes two operands"),
        ("a.fado a.fado --op star", "pick one with --operand"),
        ("a.fado a.fado a.fado", "has 3 automata"),
        ("a.fado --operand 2", "has only 1"),
        ("a.fado --op stra", "did you mean 'star'"),
        ("a.fado --class left,right", "names 2 classes"),
        ("a.fado --dfa - --json", "only one of"),
        ("a.fado --op star --out fig.svg", "this writes JSON"),
        ("missing", "missing: "),
    ] {
        assert!(desk.expect(2, &format!("kappa {arguments}")).err.contains(said), "{arguments}");
    }
}

#[test]
fn a_language_outside_the_class_gets_the_shortest_words() {
    let desk = Desk::new();
    let answer = desk.json(1, "kappa --regex 'a(a|b)*' --class left-ideal --op reverse --out w.json");
    let why = &answer["operands"][0]["violation"];
    assert_eq!([&why["smaller"], &why["larger"]], ["a", "ba"]);
    assert!(answer["kappa"] == 2 && !desk.path("w.json").exists());
    assert!(
        desk.expect(1, "kappa --regex 'a|ab' --class prefix-free").out.contains("both ab and its prefix a")
    );
    desk.expect(0, "kappa --regex 'a(a|b)*' --regex '(a|b)*a' --class right,left --op product");
}

#[test]
fn the_minimal_generator_needs_a_class_only_if_the_readings_differ() {
    let desk = Desk::new();
    assert_eq!(desk.json(0, "kappa --regex '(a|b)*ab' --op minimal-generator")["kappa"], 4);
    assert_eq!(desk.json(0, "kappa --regex 'aaa*' --op minimal-generator")["kappa"], 4);
    let factor = "kappa --regex 'Σ*aaΣ*' --alphabet a,b --op minimal-generator";
    assert!(desk.expect(2, factor).err.contains("one of two-sided-ideal, right-ideal, left-ideal"));
    assert_eq!(desk.json(0, &format!("{factor} --class two-sided --out w.json"))["kappa"], 4);
    assert!(desk.expect(0, "kappa w.json --op gen").out.ends_with("= 4, as two-sided-ideal\n"));
    assert!(desk.expect(2, "kappa --regex ab --op minimal-generator").err.contains("needs an ideal"));
}

#[test]
fn the_empty_language_and_the_empty_alphabet_work() {
    let desk = Desk::new();
    for (arguments, kappa) in
        [("∅", 1), ("ε", 1), ("∅ --alphabet a --op star", 2), ("'a∅' --op complement", 1)]
    {
        assert_eq!(desk.json(0, &format!("kappa --regex {arguments}"))["kappa"], kappa, "{arguments}");
    }
    for op in
        ["reverse", "star", "square", "left-closure", "all-sided-closure", "'shuffle(L,L)'", "'xor(L,L)'"]
    {
        assert_eq!(desk.json(0, &format!("kappa --regex ∅ --op {op} --dfa out.csv"))["kappa"], 1);
    }
    desk.write("in", "<structure><type>fa</type><state id=\"0\"><initial/><final/></state></structure>");
    for op in ["reverse", "star", "complement", "right-closure", "minimal-generator"] {
        assert_eq!(desk.json(0, &format!("kappa in --op {op} --dfa out.csv"))["kappa"], 1, "{op}");
        assert_eq!(desk.json(0, "kappa out.csv")["kappa"], 1, "{op}");
    }
    assert_eq!(desk.json(0, "kappa in --regex ε --op product")["kappa"], 1);
    assert_eq!(desk.json(1, "kappa --regex ∅ --class regular")["classes"], json!([]));
    desk.expect(2, "kappa --regex ∅ --op star --out w.json");
    for format in ["dot", "tikz", "svg", "automata-lib"] {
        desk.expect(0, &format!("export --regex ∅ --to {format}"));
    }
}

#[test]
fn an_added_dead_state_is_told() {
    let desk = Desk::new();
    for (text, added) in
        [("@DFA 1\n0 a 1", true), ("@DFA 1\n0 a 1\n1 a 2\n2 a 2", false), ("@DFA 1\n0 a 1\n1 a 2", false)]
    {
        desk.write("in", text);
        let run = desk.expect(0, "kappa in --json");
        let answer: Value = serde_json::from_str(&run.out).unwrap();
        assert!(answer["kappa"] == 3 && answer["operands"][0]["dead_state_added"] == added, "{text}");
        assert_eq!(run.err.contains("a dead state was added"), added);
    }
}

#[test]
fn it_saves_a_witness_and_the_result() {
    let desk = Desk::new();
    desk.expect(0, "kappa --regex '(a|b)*ab' --op reverse --out w.json --dfa result.json");
    let witness: Value = serde_json::from_str(&desk.read("w.json")).unwrap();
    assert!(witness["class"] == "left-ideal" && witness["operation"] == "reverse" && witness["kappa"] == 4);
    let result: Value = serde_json::from_str(&desk.read("result.json")).unwrap();
    assert_eq!(result["automata"][0]["words"], json!(["ε", "a", "b", "ba"]));
    assert_eq!(desk.json(0, "kappa result.json --regex 'ba(a|b)*' --op xor")["kappa"], 1);
    desk.expect(0, "kappa w.json --op reverse --dfa result.csv");
    let table = "state,word,final,a,b\n0,ε,false,1,2\n1,a,false,1,1\n2,b,false,3,1\n3,ba,true,3,3\n";
    assert_eq!(desk.read("result.csv"), table);

    desk.expect(0, "verify w.json");

    let mut child = desk.command("kappa -").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let answer = json!({ "status": "found", "witness": witness });
    child.stdin.take().unwrap().write_all(answer.to_string().as_bytes()).unwrap();
    assert!(String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().contains("κ(L) = 3\n"));
}

#[test]
fn an_explosion_is_refused_at_the_stated_limit() {
    let desk = Desk::new();
    let answer = desk.json(3, "kappa --regex '(a|b)*a(a|b)^40'");
    assert!(answer["kappa"].is_null() && answer["error"].to_string().contains("limit of 1200000 states"));
    assert_eq!(desk.json(0, "kappa --regex '(a|b)*a(a|b)^6' --max-states 128")["kappa"], 128);
    desk.expect(3, "export --regex '(a|b)*a(a|b)^6' --max-states 127 --to dot");
    desk.expect(3, "kappa --regex '(a|b)^40a(a|b)*' --op reverse --max-states 1000");
    assert!(desk.expect(3, "kappa --regex '(a|b)*a(a|b)^40' --memory 1M").err.contains("--memory"));
}

#[test]
fn a_class_that_is_too_large_to_test_is_neither_claimed_nor_denied() {
    let desk = Desk::new();
    let large = "kappa --regex '(a|b)*a(a|b)^11' --memory 32M";
    let answer = desk.json(0, large);
    assert!(answer["classes"] == json!(["regular"]) && answer["operands"][0]["undecided"][0] == "left-ideal");
    assert_eq!(
        desk.json(0, &format!("{large} --class left"))["classes"],
        json!(["left-ideal", "regular", "suffix-convex"])
    );
}
