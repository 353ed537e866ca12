//! Runs a table of known maxima, and reports the disagreements, the time-outs and the slowest.
//!
//!     cargo bench --bench maxima [-- TABLE.tsv max|sat [SECONDS [MORE ARGUMENTS]]]
//!
//! After a header, each row has class, operation, m (or `-`), n, letters (or `any`) and the largest
//! κ, separated by tabs. `max` asks for each maximum. `sat` asks the SAT engine alone to find it
//! and to refute one more, on the rows with a number of letters. It fails on a disagreement, and
//! unless SECONDS is given, on a row that stays open.

mod common;

use std::collections::BTreeMap;
use std::process::ExitCode;

fn main() -> ExitCode {
    let usual = || ["benches/known/maxima.tsv", "max"].map(String::from).to_vec();
    let arguments = Some(common::arguments()).filter(|given| !given.is_empty()).unwrap_or_else(usual);
    let [path, mode, rest @ ..] = &arguments[..] else {
        eprintln!("expected a table, and max or sat");
        return ExitCode::FAILURE;
    };
    let limit = format!("--timeout {}", if rest.is_empty() { "60".to_owned() } else { rest.join(" ") });
    let table = std::fs::read_to_string(path).expect("the table can be read");
    let (mut tally, mut times) = (BTreeMap::new(), Vec::new());
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (m, most) = (row[2].parse::<usize>().ok(), row[5].parse::<u64>().expect("κ is a number"));
        let sizes =
            format!("{}-n {} -k {}", m.map(|m| format!("-m {m} ")).unwrap_or_default(), row[3], row[4]);
        let problem = format!("--class {} --op {} {sizes}", row[0], row[1]);
        let runs = match mode.as_str() {
            "max" => vec![(format!("max {problem}"), if most == 0 { "impossible" } else { "exact" })],
            _ if row[4] == "any" => Vec::new(),
            _ => [(most, "found"), (most + 1, "impossible")]
                .into_iter()
                .filter(|&(target, _)| target > 0)
                .map(|(target, status)| (format!("search {problem} --target {target} --engine sat"), status))
                .collect(),
        };
        let largest = m.max(row[3].parse().ok()).map_or(0, |size| size.max(4));
        for (command, expected) in runs {
            let (answer, seconds) = common::timed(&format!("{command} {limit}"));
            let within = answer["lower"].as_u64().is_none_or(|lower| lower <= most)
                && answer["upper"].as_u64().is_none_or(|upper| upper >= most);
            let outcome = match answer["status"].as_str() {
                Some("unknown") if within => "unknown".to_owned(),
                Some(status) if within && status == expected => format!("{status} {}", answer["evidence"]),
                _ => "WRONG".to_owned(),
            };
            if !outcome.starts_with(expected) {
                println!("{outcome}: {command}");
            }
            *tally.entry((largest, outcome)).or_insert(0) += 1;
            times.push((seconds, largest, command));
        }
    }
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    for ((size, outcome), count) in &tally {
        println!("largest operand {}{size}: {count} {outcome}", if *size == 4 { "≤ " } else { "" });
    }
    println!(
        "{:.1} s in all; the slowest, then the slowest with at most 4 states:",
        times.iter().map(|t| t.0).sum::<f64>()
    );
    for (seconds, _, command) in times.iter().take(8).chain(times.iter().filter(|t| t.1 == 4).take(3)) {
        println!("{seconds:6.2} s  {command}");
    }
    let has = |wanted: &str| tally.keys().any(|(_, outcome)| outcome == wanted);
    ExitCode::from(u8::from(tally.is_empty() || has("WRONG") || (has("unknown") && rest.is_empty())))
}
