//! `search`, `max`, `alphabet`, `count`, `encode` and `decode`, as a user runs them.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::desk::Desk;
use serde_json::json;

const REVERSAL: &str = "--class left-ideal --op reverse";
/// Far beyond every engine, so that only a limit ends it.
const ENDLESS: &str = "--class all-sided --op minimal-generator -n 9 -k 6 --target 99";

#[test]
fn a_witness_is_found_saved_and_verified_and_two_letters_are_refuted() {
    let desk = Desk::new();
    let search = format!("search {REVERSAL} -n 7 --target '2^(n-1)+1' --engine sat --out w.json");
    let answer = desk.json(0, &format!("{search} -k 3"));
    assert_eq!(
        (&answer["status"], &answer["engine"], &answer["witness"]["kappa"]),
        (&json!("found"), &json!("sat"), &json!(65))
    );
    let saved = desk.read("w.json");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&saved).unwrap(), answer["witness"]);
    assert_eq!(desk.json(0, "verify w.json")["valid"], true);

    let answer = desk.json(1, &format!("{search} -k 2"));
    assert_eq!(
        (&answer["status"], &answer["evidence"], &answer["witness"]),
        (&json!("impossible"), &json!("solver"), &json!(null))
    );
    assert_eq!(desk.read("w.json"), saved);
}

#[test]
fn an_existing_file_is_replaced_only_on_request() {
    let desk = Desk::new();
    desk.write("w.json", "precious");
    let search = format!("search {REVERSAL} -n 3 -k 3 --target 5 --out w.json");
    assert_eq!(desk.json(0, &search)["saved"], "w-2.json");
    assert_eq!(desk.read("w.json"), "precious");
    desk.expect(0, &format!("{search} --force"));
    desk.expect(0, "verify w.json w-2.json");
}

#[test]
fn side_conditions_and_classes_are_recorded_and_checked() {
    let desk = Desk::new();
    let problem = "--class regular --op left-closure -n 5 -k 2 --with distinct-letter-quotients";
    let answer = desk.json(0, &format!("max {problem} --out w.json"));
    assert_eq!(
        (&answer["upper"], &answer["witness"]["operands"][0]["conditions"]),
        (&json!(13), &json!(["distinct-letter-quotients"]))
    );
    desk.write("other.json", desk.read("w.json").replace("distinct", "equal"));
    assert!(desk.expect(1, "verify other.json").out.contains("side condition equal-letter-quotients"));

    let mixed = "search --class prefix-free,left --op product -m 4 -n 3 -k 2 --target 4 --with L:finals=1 --out m.json";
    let witness = &desk.json(0, mixed)["witness"];
    assert_eq!([&witness["class"], &witness["operands"][0]["class"]], ["regular", "prefix-free"]);
    desk.expect(0, "verify m.json");
}

#[test]
fn bad_input_names_its_cause_and_exits_2() {
    let desk = Desk::new();
    desk.write("cut.json", "{\"format\": \"kappasat-witness\",\n \"version\"");
    for (arguments, cause) in [
        ("search --class left-idael --op reverse -n 3 -k 2 --target 3", "did you mean 'left-ideal'"),
        ("search --class left --op revrese -n 3 -k 2 --target 3", "did you mean 'reverse'"),
        ("search --class left --op reverse -n 0 -k 2 --target 3", "at least one"),
        ("search --class left --op reverse -n 3 -k 0 --target 3", "at least one"),
        ("search --class left --op reverse -m 2 -n 3 -k 2 --target 3", "takes only one"),
        ("search --class left --op reverse -n 3 -k 2 --target '2^(n-1'", "column 7"),
        ("search --class left --op reverse -n 3 -k 2 --target m+1", "uses m"),
        ("search --class regular --op minimal-generator -n 3 -k 2 --target 3", "ideal class"),
        (
            "search --class left --op reverse -n 3 -k 3 --target 3 --with equal-letter-quotients",
            "exactly two letters",
        ),
        (
            "search --class left --op reverse -n 40 -k 3 --target '2^(n-1)+1'",
            "TiB, over the memory limit of 4.0 GiB",
        ),
        ("search --class left --op reverse -n 1000000000 -k 3 --target '2^(n-1)+1'", "e38 bytes"),
        ("max --class left --op reverse -n 1000000000 -k any", "e38 bytes"),
        ("encode --class left --op reverse -n 9 -k 3 --target 257 --memory 1M", "memory limit of 1.0 MiB"),
        (
            "search --class regular --op 'star(not(star(L)))' -n 3 -k 2 --target 3 --engine sat",
            "SAT cannot express",
        ),
        ("search --class left --op reverse -n 3 -k 3 --target 5 --out cut.json/w.json", "cut.json"),
        ("max --class left --op reverse -n 5..3 -k 2", "goes upwards"),
        ("search --class left --op reverse -n 3 -k 3 --out -", "needs a file"),
        ("verify cut.json", "line 2"),
        ("verify nowhere.json", "nowhere.json"),
        ("decode cut.json cut.json", "line 1"),
    ] {
        let run = desk.expect(2, arguments);
        assert!(run.err.contains(cause) && run.out.is_empty(), "{arguments}: {run:?}");
    }
}

#[test]
fn json_is_one_object_even_for_bad_usage() {
    for arguments in ["search --class left --op reverse -n 3", "search --class left --op revrese -n 3 -k 2"] {
        assert!(Desk::new().json(2, arguments)["error"].is_string());
    }
}

#[test]
fn a_saved_answer_verifies_and_a_false_witness_is_not_exported() {
    let desk = Desk::new();
    desk.write("answer.json", desk.expect(0, &format!("search {REVERSAL} -n 3 -k 3 --target 5 --json")).out);
    desk.expect(0, "verify answer.json");
    desk.expect(0, "export answer.json --to json");
    desk.write("false.json", desk.read("answer.json").replace("\"kappa\": 5", "\"kappa\": 4"));
    assert!(desk.expect(2, "export false.json --to json").err.contains("kappa is 5, not 4"));
}

#[test]
fn auto_falls_back_where_sat_cannot_go() {
    let answer = Desk::new().json(0, "max --class regular --op 'star(complement(star(L)))' -n 2 -k 2");
    assert_eq!((&answer["status"], &answer["evidence"]), (&json!("exact"), &json!("exhaustion")));
}

#[test]
fn a_timeout_is_unknown_and_keeps_honest_bounds() {
    let desk = Desk::new();
    for engine in ["auto", "sat", "local", "enumerate"] {
        assert_eq!(
            desk.json(3, &format!("search {ENDLESS} --timeout 0.2 --engine {engine}"))["status"],
            "unknown"
        );
    }
    let bounds = desk.json(3, "max --class all-sided --op minimal-generator -n 9 -k 6 --timeout 1");
    assert_eq!(bounds["lower"], json!(bounds["witness"]["kappa"].as_u64().unwrap_or(0)));
    assert_eq!((&bounds["upper"], &bounds["evidence"]), (&json!(257), &json!("counting")));
    let refuted = format!("search {REVERSAL} -n 4 -k 3 --target 99 --engine local");
    assert_eq!(desk.json(3, &refuted)["status"], "unknown");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_is_unknown() {
    let desk = Desk::new();
    let child = desk
        .command(&format!("search {ENDLESS} --engine sat --json"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    crate::desk::signal_when_caught(&child, 2);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["reason"], "interrupted");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut command = desk.command(&format!("encode {REVERSAL} -n 6 -k 3 --target 33"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

/// Solves a DIMACS file with plain varisat, and answers as a competition solver would.
fn solver_output(formula: &str) -> String {
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(formula.as_bytes()).unwrap();
    if !solver.solve().unwrap() {
        return "c done\ns UNSATISFIABLE\n".to_owned();
    }
    let lines: String =
        solver.model().unwrap().iter().map(|lit| format!("v {}\n", lit.to_dimacs())).collect();
    format!("s SATISFIABLE\n{lines}v 0\n")
}

#[test]
fn formulas_go_out_and_answers_come_back_checked() {
    let desk = Desk::new();
    for (name, target, exit) in [("yes", 7, 0), ("no", 8, 1)] {
        let formula = desk
            .expect(0, &format!("encode --class left --op difference -m 2 -n 4 -k 2 --target {target}"))
            .out;
        desk.write(&format!("{name}.out"), solver_output(&formula));
        desk.write(&format!("{name}.cnf"), formula);
        desk.json(exit, &format!("decode {name}.cnf {name}.out --out w.json"));
    }
    desk.expect(0, "verify w.json");
    assert!(desk.expect(2, "decode no.cnf yes.out").err.contains("yes.out"));
    desk.write("edited.cnf", desk.read("no.cnf").replace("\"target\":8", "\"target\":7"));
    assert!(desk.expect(2, "decode edited.cnf no.out").err.contains("not the formula of its stated problem"));
    desk.write("gave-up.out", "s UNKNOWN\n");
    desk.expect(3, "decode no.cnf gave-up.out");
}

#[test]
fn ranges_give_a_table() {
    let desk = Desk::new();
    let max = "max --class two-sided --op minimal-generator -n 3..5 -k 1,any";
    let cells = desk.json(0, &format!("{max} --out found"))["cells"].as_array().unwrap().clone();
    assert_eq!(
        cells.iter().map(|cell| cell["upper"].as_u64().unwrap()).collect::<Vec<_>>(),
        [4, 4, 5, 6, 6, 9]
    );
    assert!(desk.expect(0, "verify found").out.ends_with("6 of 6 valid\n"));
    for (format, row) in [
        ("csv", "5,any,exact,9,9,"),
        ("markdown", "| 5 | any | exact  | 9 "),
        ("latex", "5 & any & exact  & 9 "),
    ] {
        assert!(desk.expect(0, &format!("{max} --format {format}")).out.contains(row), "{format}");
    }
    assert_eq!(desk.json(1, "max --class prefix-free --op star -n 1 -k 2")["status"], "impossible");
}

#[test]
fn settled_cells_are_resumed_and_damaged_ones_are_not_believed() {
    let desk = Desk::new();
    let max = format!("max {REVERSAL} -n 4 -k 2 --resume cells");
    desk.json(3, &format!("{max} --timeout 0"));
    let first = desk.json(0, &max);
    assert_eq!(desk.json(0, &format!("{max} --engine local --timeout 5")), first);
    let file = std::fs::read_dir(desk.path("cells")).unwrap().next().unwrap().unwrap().path();
    let text = std::fs::read_to_string(&file).unwrap();
    let kappa = format!("\"kappa\": {}", first["upper"]);
    for damaged in [
        text.replace(&kappa, "\"kappa\": 3"),
        text.replace("\"initial\": 0", "\"initial\": 1"),
        text[..99].to_owned(),
    ] {
        std::fs::write(&file, damaged).unwrap();
        desk.json(3, &format!("{max} --engine local --timeout 0.1"));
    }
    assert_eq!(desk.json(0, &max)["upper"], first["upper"]);
}

#[test]
fn alphabet_counts_letters_and_ends_when_none_will_do() {
    let desk = Desk::new();
    let answer = desk.json(0, &format!("alphabet {REVERSAL} -n 4 --target 9 --proof fewer"));
    assert_eq!(
        [&answer["lower"], &answer["upper"], &answer["evidence"]],
        [&json!(3), &json!(3), &json!("proof")]
    );
    assert!(desk.expect(0, "verify fewer").out.contains("k = 2, κ ≥ 9"));
    assert_eq!(desk.json(1, &format!("alphabet {REVERSAL} -n 4 --target 10"))["status"], "impossible");
}

#[test]
fn simplest_says_whether_it_is_proved() {
    let answer =
        Desk::new().json(0, "search --class all-sided --op intersection -n 3 -k 2 --target 9 --simplest");
    assert_eq!((&answer["simplest"]["moves"], &answer["simplest"]["proved"]), (&json!(4), &json!(true)));
}

#[test]
fn published_bounds_from_other_papers_are_reached() {
    let desk = Desk::new();
    for (problem, bound) in [
        ("--class right --op square -n 5 -k 2", "n+2^(n-2)"),
        ("--class left --op square -n 5 -k 1", "2n-1"),
        ("--class regular --op square -n 4 -k 2", "n2^n-2^(n-1)"),
        ("--class factor-free --op product -m 4 -n 5 -k 1", "m+n-2"),
        ("--class regular --op 'intersection(left-closure(K),L)' -m 4 -n 3 -k 2", "2^(m-1)n"),
    ] {
        desk.expect(0, &format!("search {problem} --target '{bound}'"));
        desk.expect(1, &format!("search {problem} --target '{bound}+1'"));
    }
}

#[test]
fn count_gives_the_size_of_a_class() {
    assert_eq!(Desk::new().expect(0, "count --class left-ideal -n 5 -k 2").out, "4755\n");
}

#[test]
fn colour_is_for_terminals_only() {
    let coloured = |settings: &[(&str, &str)]| {
        let mut command: Command = Desk::new().command(&format!("search {REVERSAL} -n 2 -k 2 --target 3"));
        command.current_dir(std::env::temp_dir()).env_clear().envs(settings.iter().copied());
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[]) && !coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}
