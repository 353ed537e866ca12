//! Runs the commands that the README and the tutorial show, and compares what they print.
//!
//! In a `console` block, a line that starts with `$ ` is a command and the lines after it are its
//! output. A closing `...` stands for the rest of that output.

#![cfg(unix)]

mod common;

use std::path::Path;
use std::process::Command;

use common::Desk;

fn read(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    page.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

/// Returns the number of commands.
fn run_page(name: &str) -> usize {
    let (page, desk) = (read(name), Desk::new());
    let sessions = blocks(&page, "console").concat();
    let steps: Vec<String> =
        format!("\n{sessions}").split("\n$ ").skip(1).map(|step| step.replace("\\\n", "")).collect();
    for step in &steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!(
            "kappasat() {{ \"$0\" \"$@\"; }}; exec 2>&1; {}",
            command.replace("cargo run -q --release --", "kappasat")
        );
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_kappasat")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        match shown.trim_end().strip_suffix("...") {
            Some(start) => assert!(printed.starts_with(start), "{name}: {command}\n{printed}"),
            None => assert_eq!(printed.trim_end(), shown.trim_end(), "{name}: {command}"),
        }
        assert!(matches!(output.status.code(), Some(0 | 1)), "{name}: {command}\n{printed}");
    }
    steps.len()
}

#[test]
fn the_readme_shows_what_the_command_prints() {
    assert!(run_page("README.md") >= 3);
}

#[test]
fn the_tutorial_shows_what_the_command_prints() {
    assert!(run_page("docs/tutorial.md") >= 7);
}

#[test]
fn the_witness_file_in_the_manual_is_valid() {
    let desk = Desk::new();
    desk.write("w.json", blocks(&read("docs/files.md"), "json")[0]);
    desk.expect(0, "verify w.json");
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let desk = Desk::new();
    let (help, script) = (desk.expect(0, "--help").out, desk.expect(0, "completions bash").out);
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let commands: Vec<&str> = listed
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|c| !["", "help"].contains(c))
        .collect();
    assert!(commands.len() >= 15, "{commands:?}");
    for command in commands {
        let own = desk.expect(0, &format!("{command} --help")).out;
        assert!(
            own.split("Example")
                .nth(1)
                .is_some_and(|examples| examples.contains(&format!("kappasat {command}"))),
            "{command}"
        );
        assert!(script.contains(&format!("kappasat,{command})")), "{command}");
    }
}
