//! Every limit is kept, and no answer is lost to a path or to a loose bound.

use std::process::{Command, Stdio};

use crate::desk::Desk;

/// Far beyond every engine, so that only a limit ends it.
const ENDLESS: &str = "--class all-sided --op minimal-generator -n 9 -k 6 --target 99";
const HUGE_TABLE: &str = "max --class left --op union -m 1..60 -n 1..60 -k 2";

#[cfg(unix)]
fn under(limit: &str, desk: &Desk, arguments: &str) -> (Option<i32>, serde_json::Value) {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {arguments} --json");
    let mut command = Command::new("sh");
    let output =
        command.args(["-c", &script, env!("CARGO_BIN_EXE_kappasat")]).current_dir(desk.path("")).output();
    let output = output.unwrap();
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}")))
}

#[test]
fn a_huge_table_ends_at_its_timeout_and_says_so() {
    let answer = Desk::new().json(3, &format!("{HUGE_TABLE} --timeout 0.3"));
    let cells = answer["cells"].as_array().unwrap();
    assert_eq!((cells.len(), &cells[3599]["reason"]), (3600, &"the time limit was reached".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_huge_table_ends_at_a_signal() {
    for signal in [2, 15] {
        let desk = Desk::new();
        let child = desk.command(HUGE_TABLE).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        crate::desk::signal_when_caught(&child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(3));
        assert!(String::from_utf8(output.stderr).unwrap().contains("interrupted"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_search_goes_on_with_the_threads_that_can_be_had() {
    for sizes in ["6", "4..6"] {
        let max = format!("max --class left --op reverse -n {sizes} -k 2 --threads 64");
        let (exit, answer) = under("-v 2000000", &Desk::new(), &max);
        assert_eq!((exit, &answer["status"]), (Some(0), &"exact".into()));
    }
}

#[test]
fn a_bad_path_is_found_before_the_search() {
    let desk = Desk::new();
    desk.write("file", "");
    let max = "max --class all-sided --op minimal-generator -n 9 -k 6";
    let alphabet = "alphabet --class all-sided --op minimal-generator -n 9 --target 43";
    for command in [&format!("search {ENDLESS}"), max, alphabet] {
        for (option, said) in [
            ("--out file/w.json", "file"),
            ("--proof file/p", "file"),
            ("--out fig.svg", "pass it to export"),
        ] {
            assert!(desk.expect(2, &format!("{command} {option}")).err.contains(said), "{command} {option}");
        }
    }
}

#[cfg(unix)]
#[test]
fn an_answer_is_printed_though_its_files_cannot_be_written() {
    let search = "search --class left --op reverse -n 6 --target 33";
    for (rest, status) in [("-k 3 --out w.json", "found"), ("-k 2 --proof p", "impossible")] {
        let (exit, answer) = under("-f 0", &Desk::new(), &format!("{search} {rest}"));
        assert_eq!((exit, &answer["status"]), (Some(2), &status.into()), "{answer}");
    }
    let prove = "prove --class regular --op L --target n --pattern 'a: (0,...,n-1); final: 0' --out p.json";
    let (exit, answer) = under("-f 0", &Desk::new(), prove);
    assert_eq!((exit, &answer["status"]), (Some(2), &"proved".into()));
}

#[test]
fn a_loose_upper_bound_is_no_reason_to_refuse() {
    let desk = Desk::new();
    assert_eq!(desk.json(0, "max --class left --op 'star(union(K,L))' -n 6 -k 3")["upper"], 37);
    for problem in [
        "--class left --op 'minimal-generator(intersection(L,L))' -n 5 -k any",
        "--class regular --op shuffle -n 7 -k 2",
    ] {
        let run = desk.run(&format!("max {problem} --timeout 1 --json"));
        assert!([0, 3].contains(&run.exit) && run.out.contains("\"lower\""), "{run:?}");
    }
}
