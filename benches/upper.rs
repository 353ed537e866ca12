//! How many known formulas `prove --upper` proves from size 4 on, with 20 seconds for each.
//!
//!     cargo bench --bench upper -- [FILTER]
//!
//! It fails if one of them is refuted, or is proved with 1 taken off.

mod common;

use std::process::ExitCode;

const TABLES: [(&str, &str); 2] =
    [("textbook", include_str!("known/textbook.tsv")), ("questions", include_str!("known/questions.tsv"))];

fn main() -> ExitCode {
    let filter = common::arguments().pop().unwrap_or_default();
    let mut faults = 0;
    for (name, table) in TABLES {
        let rows = table.lines().skip(1).filter(|row| row.contains(&filter));
        let rows: Vec<Vec<&str>> = rows.map(|row| row.split('\t').collect()).collect();
        let (mut asked, mut proved, mut refuted_below, mut slowest) = (0, 0, 0, 0.0_f64);
        for row in rows.iter().filter(|row| row[2] != "-") {
            let question = format!("--class {} --op {} --target {}", row[0], row[1], row[2]);
            let ask =
                |ending| common::timed(&format!("prove --upper --threads 1 --timeout 20 {question}{ending}"));
            let (answer, seconds) = ask(" --from 4");
            asked += 1;
            if answer["status"] == "proved" {
                proved += 1;
                slowest = slowest.max(seconds);
            } else {
                println!("{}: {question}: {}", answer["status"], answer["reason"]);
                faults += usize::from(answer["status"] != "unknown");
            }
            let lowered = ask("-1 --from 4").0;
            refuted_below += usize::from(lowered["status"] == "refuted");
            if lowered["status"] == "proved" {
                println!("WRONG: {question}-1 is proved");
                faults += 1;
            }
        }
        println!(
            "{name}: {proved} of {asked} proved, the slowest in {slowest:.2} s; {refuted_below} refuted with 1 taken off"
        );
    }
    if faults == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
