//! `verify` takes every JSON that a command prints, and passes no answer that was made up.

use crate::desk::Desk;
use serde_json::{Value, json};

const QUESTION: &str = "--class left --op reverse -n 3 -k 2 --target 5";
const PROVE: &str = "prove --class right --op reverse --target '2^(n-1)' \
                     --pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1' --out proof.json";

/// Verifies `answer` with the files in `beside`, insists on an exit status, and gives the message.
#[track_caller]
fn verify(desk: &Desk, exit: i32, answer: &Value, beside: &str) -> String {
    desk.write("answer.json", answer.to_string());
    desk.json(exit, &format!("verify answer.json {beside}"))["checked"][0]["message"].to_string()
}

fn claims(desk: &Desk, fields: &str) {
    desk.write(
        "c.toml",
        format!("format = \"kappasat-claims\"\nversion = 1\n[[claim]]\nid = \"c\"\n{fields}\n"),
    );
}

#[test]
fn every_answer_has_its_tag_and_is_read_with_or_without_it() {
    let desk = Desk::new();
    claims(&desk, "class = 'regular'\nop = 'reverse'\nbound = '2^n'\nrange = ['n>=2']");
    std::fs::create_dir(desk.path("logs")).unwrap();
    desk.expect(0, "kappa --regex ab --op star --out logs/w.json");
    // The last number is the exit status of `verify` for that answer alone.
    for (command, tag, exit) in [
        (&format!("split {QUESTION} --jobs 1 --cubes 2 --dir d")[..], "split", 3),
        ("work d --job 0", "work", 3),
        ("collect d", "collect", 3),
        ("verify logs", "verify", 3),
        ("export --regex ab --to dot", "export", 3),
        ("export logs/w.json --out copy.json", "export", 0),
        ("count --class left -n 3 -k 2", "count", 3),
        ("kappa --regex ab --op star", "kappa", 3),
        ("kappa --regex ab --timeout 0", "kappa", 3),
        ("atlas --claims c.toml --up-to 2", "atlas", 3),
        ("confirm --claims c.toml --list", "claim-list", 3),
        ("confirm --claims c.toml --up-to 2", "confirm", 3),
        ("search --no-such-option", "error", 3),
        ("kappa nowhere.dot", "error", 3),
        ("search --class left --op reverse -n 3 -k any --target 5", "search", 0),
        ("max --class left --op reverse -n 3 -k 2", "max", 0),
        ("max --class left --op reverse -n 2,3 -k 2", "max-table", 0),
        ("alphabet --class left --op reverse -n 3 --target 5", "alphabet", 0),
        ("range --class left --op reverse -n 3 -k 2", "range", 0),
        ("family --class regular --op reverse --target n -k 1 --up-to 6", "family", 0),
        (PROVE, "prove", 0),
    ] {
        let mut answer: Value = serde_json::from_str(&desk.run(&format!("{command} --json")).out).unwrap();
        assert_eq!(answer["answer"], tag, "{command}");
        verify(&desk, exit, &answer, "");
        if ["split", "work", "verify", "export", "atlas", "claim-list", "error"].contains(&tag) {
            desk.write("logs/log.json", answer.to_string());
            desk.expect(0, "verify logs");
        }
        answer.as_object_mut().unwrap().remove("answer");
        verify(&desk, exit, &answer, "");
    }
}

#[test]
fn a_new_field_does_not_change_the_kind_and_a_bad_one_is_refused() {
    let desk = Desk::new();
    let answer = desk.json(0, "search --class left --op reverse -n 3 -k 3 --target 5");
    let with = |name: &str, value: Value| {
        let mut changed = answer.clone();
        changed[name] = value;
        changed
    };
    verify(&desk, 0, &with("lower", json!(1)), "");
    for (name, value) in
        [("answer", json!("novel")), ("target", json!("5")), ("letters", json!("many")), ("status", json!(1))]
    {
        verify(&desk, 2, &with(name, value), "");
    }
    verify(&desk, 0, &json!({ "status": "found", "witness": answer["witness"] }), "");

    // An answer under the tag of a log is not passed over in a folder.
    desk.write("w.json", answer["witness"].to_string());
    verify(&desk, 3, &json!({ "answer": "error", "error": "", "upper": 4 }), "");
    desk.expect(3, "verify .");
}

#[test]
fn a_false_witness_or_proof_is_found_at_any_depth() {
    let desk = Desk::new();
    let answer = desk.json(0, "search --class left --op reverse -n 3 -k 3 --target 5");
    let right = &answer["witness"];
    let mut wrong = right.clone();
    wrong["kappa"] = json!(6);
    let mut unnamed = wrong.clone();
    unnamed.as_object_mut().unwrap().remove("format");
    let mut wrapping = unnamed.clone();
    wrapping["witness"] = right.clone();
    let mut false_proof = desk.json(0, PROVE)["proof"].take();
    false_proof["target"] = json!("2^n");

    let mut changed = answer.clone();
    changed["witness"] = wrapping;
    verify(&desk, 2, &changed, "");
    for (hidden, exit) in [(&wrong, 1), (&false_proof, 1), (&unnamed, 2)] {
        for place in ["", "/witness", "/witness/operands/0", "/problem"] {
            let mut changed = answer.clone();
            changed.pointer_mut(place).unwrap()["aside"] = json!([{ "deep": hidden }]);
            verify(&desk, exit, &changed, "");
        }
        verify(&desk, exit, &json!({ "answer": "error", "error": "", "aside": hidden }), "");
    }
    verify(&desk, 1, &json!({ "answer": "export", "format": "json", "text": wrong.to_string() }), "");
    desk.write("twice.json", answer.to_string().replacen('{', &format!("{{\"witness\":{wrong},"), 1));
    assert!(desk.expect(2, "verify twice.json").err.contains("duplicate field"));

    desk.expect(1, &format!("search {QUESTION} --proof p"));
    desk.expect(0, &format!("split {QUESTION} --jobs 1 --cubes 1 --proof --dir d"));
    desk.expect(0, "work d --job 0");
    for (folder, file) in [("p", "p/certificate.json"), ("d", "d/results/cube-000000.json")] {
        desk.write(file, desk.read(file).replacen('{', &format!("{{\"aside\":{wrong},"), 1));
        assert!(desk.expect(1, &format!("verify {folder}")).out.contains("aside: kappa is 5"));
    }

    // A true witness of something else lends nothing to an answer that has none.
    let mut impossible = desk.json(1, &format!("search {QUESTION}"));
    impossible["aside"] = right.clone();
    verify(&desk, 3, &impossible, "");
}

#[test]
fn a_counterexample_must_break_the_bound_that_is_claimed() {
    let desk = Desk::new();
    claims(&desk, "class = 'regular'\nop = 'reverse'\nbound = { from = 2, values = [3, 8] }");
    let tagged = desk.json(1, "confirm --claims c.toml --up-to 2");
    let mut untagged = tagged.clone();
    untagged.as_object_mut().unwrap().remove("answer");
    untagged["claims"][0].as_object_mut().unwrap().remove("values_from");
    for answer in [tagged, untagged] {
        verify(&desk, 0, &answer, "");
        for (bound, exit) in
            [(json!("5,9"), 1), (json!("3^(200n)"), 1), (json!("1/(n-2)"), 1), (json!("n+"), 2)]
        {
            let mut changed = answer.clone();
            changed["claims"][0]["bound"] = bound;
            verify(&desk, exit, &changed, "");
        }
        let mut changed = answer.clone();
        changed["claims"][0]["bound"] = Value::Null;
        verify(&desk, 1, &changed, "");
    }
}

#[test]
fn a_proof_contradicts_a_false_bound_as_a_witness_does() {
    let desk = Desk::new();
    desk.expect(0, PROVE);
    let impossible = |class: &str, n: usize, letters: Value, target: u64, exactly: bool| {
        json!({
            "answer": "search", "status": "impossible", "letters": letters, "target": target, "exactly": exactly,
            "problem": { "operation": "reverse", "operands": [{ "class": class, "states": n }] },
        })
    };
    for (answer, exit) in [
        (impossible("right-ideal", 6, json!(2), 32, false), 1),
        (impossible("right-ideal", 6, json!("any"), 32, true), 1),
        (impossible("regular", 6, json!(3), 20, false), 1),
        (impossible("right-ideal", 50, json!(2), 1 << 49, false), 1),
        (impossible("right-ideal", 50, json!(2), (1 << 49) + 1, false), 3),
        (impossible("right-ideal", 6, json!(2), 33, false), 3),
        (impossible("right-ideal", 6, json!(2), 31, true), 3),
        (impossible("right-ideal", 6, json!(1), 32, false), 3),
        (impossible("left-ideal", 6, json!(2), 32, false), 3),
    ] {
        verify(&desk, 3, &answer, "");
        let said = verify(&desk, exit, &answer, "proof.json");
        assert_eq!(said.contains("a proof"), exit == 1, "{answer}: {said}");
    }

    claims(&desk, "class = 'right'\nop = 'reverse'\nbound = '2^(n-1)'\nrange = ['n=5']");
    let mut answer = desk.json(0, "confirm --claims c.toml --up-to 5");
    verify(&desk, 3, &answer, "proof.json");
    answer["claims"][0]["bound"] = json!("15");
    answer["claims"][0]["cells"][0]["bound"] = json!(15);
    verify(&desk, 1, &answer, "proof.json");
}

#[test]
fn no_true_answer_is_contradicted_by_the_shipped_witnesses_and_proofs() {
    let desk = Desk::new();
    desk.write("answer.json", desk.run("confirm --up-to 3 --json").out);
    let shipped = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("witnesses");
    desk.expect(0, &format!("verify answer.json {}", shlex::try_quote(shipped.to_str().unwrap()).unwrap()));
}
