//! Runs the commands that the README and the tutorial show, and compares what they print.
//!
//! In a `console` block, a line that starts with `$ ` is a command and the lines after it are its
//! output. A closing `...` stands for the rest of that output. A command exits with 0, unless the
//! next is `echo $?` and shows another status.

#![cfg(unix)]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::desk::Desk;

fn read(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    page.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

fn files(desk: &Desk) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = walkdir::WalkDir::new(desk.path("")).into_iter().map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.is_file()).map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}

/// Returns the number of commands.
fn run_page(name: &str, desk: &Desk) -> usize {
    let page = read(name);
    let sessions = blocks(&page, "console").concat();
    let steps: Vec<String> =
        format!("\n{sessions}").split("\n$ ").skip(1).map(|step| step.replace("\\\n", "")).collect();
    let mut rest = steps.iter().peekable();
    while let Some(step) = rest.next() {
        let status = rest.next_if(|next| next.starts_with("echo $?\n"));
        let status = status.map_or(0, |echo| echo.lines().nth(1).unwrap().parse().unwrap());
        let before = files(desk);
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
        assert_eq!(output.status.code(), Some(status), "{name}: {command}\n{printed}");
        // A name that is taken is either overwritten or avoided with a warning.
        let after = files(desk);
        let kept = before.iter().all(|(path, bytes)| after.get(path) == Some(bytes));
        assert!(kept && !printed.contains("warning:"), "{name}: {command}\n{printed}");
    }
    steps.len()
}

#[test]
fn the_readme_and_then_the_tutorial_run_in_one_folder() {
    let desk = Desk::new();
    assert!(run_page("README.md", &desk) >= 3);
    assert!(run_page("docs/tutorial.md", &desk) >= 7);
    assert_eq!(desk.read("witness.svg"), desk.expect(0, "export generator.json --to svg").out);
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
    let listed = ["Commands:\n", "Commands for experts:\n"]
        .map(|heading| help.split(heading).nth(1).unwrap().split("\n\n").next().unwrap());
    assert!(listed[0].starts_with("  theorem ") && listed[1].contains("  split "), "{help}");
    let commands: Vec<&str> = listed
        .iter()
        .flat_map(|list| list.lines())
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
