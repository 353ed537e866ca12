//! How many lower bounds `prove` proves, on one thread.
//!
//!     cargo bench --bench families -- patterns|any [FILTER]
//!
//! `patterns` gives it each family of `known/families.tsv`. `any` has it search for a family for each formula of
//! `known/questions.tsv`. Each row gets 30 seconds. It fails if a row is refuted.

mod common;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = common::arguments();
    let filter = arguments.get(1).map_or("", String::as_str);
    let mut faults = 0;
    for (name, table) in
        [("patterns", include_str!("known/families.tsv")), ("any", include_str!("known/questions.tsv"))]
    {
        if arguments.first().is_some_and(|asked| asked != name) {
            continue;
        }
        let (mut asked, mut times) = (0, Vec::new());
        for row in table.lines().skip(1).filter(|row| row.contains(filter)) {
            let row: Vec<&str> = row.split('\t').collect();
            if row[2] == "-" {
                continue;
            }
            let question = format!("--class {} --op {} --target {}", row[0], row[1], row[2]);
            // The arguments are split at blanks, which a pattern without an index can do without.
            let family = if name == "any" {
                "-k any".to_owned()
            } else {
                format!("--pattern {}", row[3].replace(' ', ""))
            };
            let (answer, seconds) =
                common::timed(&format!("prove --threads 1 --timeout 30 {question} {family}"));
            asked += 1;
            if answer["status"] == "proved" {
                times.push(seconds);
            } else {
                println!("{}: {question}: {}", answer["status"], answer["reason"]);
                faults += usize::from(answer["status"] != "unknown");
            }
        }
        times.sort_by(f64::total_cmp);
        let median = times.get(times.len() / 2).unwrap_or(&0.0);
        println!("{name}: {} of {asked} proved, half of those within {median:.1} s", times.len());
    }
    if faults == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
