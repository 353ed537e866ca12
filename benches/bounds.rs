//! How far exact maxima reach on one thread. Every answer is compared with the values known.
//!
//!     cargo bench --bench bounds -- textbook [FILTER]
//!     cargo bench --bench bounds -- frontier [FILTER]
//!     cargo bench --bench bounds -- reversal [BASELINE.cpp]
//!     cargo bench --bench bounds -- confirm
//!
//! `textbook` asks for the maxima over all alphabets at m = n = 10, with 10 seconds each. `frontier`
//! follows each series from m = n = 3 to 10, with 3 seconds for a cell, until one stays open.
//! `reversal` times the two-letter maxima, beside a program that takes `CLASS TARGET DEPTH`. `confirm`
//! judges the classical bound for the star of a union at m, n = 3..6.

mod common;

use std::process::{Command, ExitCode};
use std::time::Instant;

fn rows<'a>(table: &'a str, filter: &'a str) -> impl Iterator<Item = Vec<&'a str>> {
    table.lines().skip(1).filter(move |row| row.contains(filter)).map(|row| row.split('\t').collect())
}

/// The maximum if it is settled, and its seconds.
fn maximum(problem: &str, seconds: u32, known: Option<u64>) -> (Option<u64>, f64) {
    let (answer, taken) = common::timed(&format!("max {problem} --threads 1 --timeout {seconds}"));
    let [lower, upper] = ["lower", "upper"].map(|bound| answer[bound].as_u64());
    let is_within =
        |known| lower.is_none_or(|lower| lower <= known) && upper.is_none_or(|upper| known <= upper);
    assert!(known.is_none_or(is_within), "{problem}: {lower:?}..{upper:?}, but {known:?} is known");
    if answer["status"] != "exact" {
        println!("open: {problem}: {}..{}", answer["lower"], answer["upper"]);
    }
    (lower.filter(|_| answer["status"] == "exact"), taken)
}

fn textbook(filter: &str) {
    let mut times = Vec::new();
    for row in rows(include_str!("known/textbook.tsv"), filter) {
        let problem = format!("--class {} --op {} -n 10 -k any", row[0], row[1]);
        // The command evaluates the formula, and has no time to do more.
        let asked = common::timed(&format!("search {problem} --target {} --timeout 0.001", row[2])).0;
        times.push(maximum(&problem, 10, Some(asked["target"].as_u64().expect("the formula has a value"))));
    }
    let settled: Vec<f64> = times.iter().filter(|time| time.0.is_some()).map(|time| time.1).collect();
    let slowest = settled.iter().copied().fold(0.0, f64::max);
    println!("{} of {} settled, the slowest in {slowest:.1} s", settled.len(), times.len());
}

fn frontier(filter: &str) {
    let (mut settled, mut cells) = (0, 0);
    for row in rows(include_str!("known/frontier.tsv"), filter) {
        let mut known = row[3].split(',').map(|value| value.parse().ok());
        let cell = |n| {
            let problem = format!("--class {} --op {} -n {n} -k {}", row[0], row[1], row[2]);
            maximum(&problem, 3, known.next().flatten()).0
        };
        (settled, cells) = (settled + (3..=10).map_while(cell).count(), cells + 8);
    }
    println!("{settled} of {cells} cells settled");
}

/// The baseline is told the maximum as its target, so that it has only to find it and refute more.
fn baseline(source: &str, class: &str, n: usize, most: u64) -> f64 {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let program = folder.path().join("baseline");
    let flags = ["-O3", "-march=native", &format!("-DN={n}"), source, "-o"];
    assert!(Command::new("g++").args(flags).arg(&program).status().expect("g++ starts").success());
    let start = Instant::now();
    let output = Command::new(program).args([class, &most.to_string(), "2"]).output().expect("it starts");
    assert!(String::from_utf8_lossy(&output.stdout).contains(&most.to_string()), "the baseline differs");
    start.elapsed().as_secs_f64()
}

fn reversal(source: Option<&String>) {
    for (class, n, most) in [("left", 9, 93), ("left", 10, 166), ("two-sided", 11, 180)] {
        let problem = format!("--class {class} --op reverse -n {n} -k 2");
        let (found, own) = maximum(&problem, 600, Some(most));
        assert_eq!(found, Some(most));
        let beside = source.map(|source| baseline(source, class, n, most));
        let beside =
            beside.map(|theirs| format!("; the baseline {theirs:.2} s, {:.1} times as long", theirs / own));
        println!("{problem}: {most} in {own:.2} s{}", beside.unwrap_or_default());
    }
}

fn confirm() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let path = folder.path().join("claims.toml");
    let claims = "format = 'kappasat-claims'\nversion = 1\n[[claim]]\nid = 'star-of-union'\nclass = 'regular'\n\
                  op = '(K∪L)*'\nbound = '2^(m+n-1)-2^(m-1)-2^(n-1)+1'\nrange = ['m,n>=3']\n";
    std::fs::write(&path, claims).expect("the claim is written");
    let (answer, seconds) =
        common::timed(&format!("confirm --claims {} --up-to 6 --threads 1", path.display()));
    let claim = &answer["claims"][0];
    assert!(claim["verdict"] == "confirmed" || claim["verdict"] == "unknown", "{}", claim["verdict"]);
    let cells = claim["cells"].as_array().map_or(0, Vec::len);
    println!("the star of a union: {} at {cells} cells in {seconds:.1} s", claim["verdict"]);
}

fn main() -> ExitCode {
    let arguments = common::arguments();
    let filter = arguments.get(1).map_or("", String::as_str);
    match arguments.first().map(String::as_str) {
        Some("textbook") => textbook(filter),
        Some("frontier") => frontier(filter),
        Some("reversal") => reversal(arguments.get(1)),
        Some("confirm") => confirm(),
        None => (textbook(""), frontier(""), reversal(None), confirm()).0,
        Some(other) => {
            eprintln!("{other}: expected textbook, frontier, reversal or confirm");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
