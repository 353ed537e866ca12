//! How long the large searches take: the median of three seeds, with a minute for each.
//!
//!     cargo bench --bench reach [-- FILTER [MORE ARGUMENTS FOR search]]

mod common;

use std::process::ExitCode;

/// Class, operation, letters, target, engine, the right answer, and sizes.
type Case<'a> = (&'a str, &'a str, &'a str, &'a str, &'a str, &'a str, &'a [usize]);

const CASES: [Case; 14] = [
    ("right", "reverse", "2", "2^(n-1)", "auto", "found", &[19, 22]),
    ("two-sided", "reverse", "3", "2^(n-2)+1", "auto", "found", &[16, 20]),
    ("left", "reverse", "3", "2^(n-1)+1", "auto", "found", &[14, 20]),
    ("regular", "left-closure", "2", "2^(n-1)", "auto", "found", &[14, 20]),
    ("regular", "two-sided-closure", "2", "2^(n-2)+1", "auto", "found", &[12, 20]),
    ("left", "union", "3", "mn", "auto", "found", &[16, 32]),
    ("left", "minimal-generator", "2", "n(n-1)/2+2", "auto", "found", &[10, 20]),
    ("right", "reverse", "2", "2^(n-1)", "sat", "found", &[14]),
    ("two-sided", "reverse", "3", "2^(n-2)+1", "sat", "found", &[12]),
    ("left", "reverse", "3", "2^(n-1)+1", "sat", "found", &[10]),
    ("left", "reverse", "2", "2^(n-1)+1", "sat", "impossible", &[11, 18]),
    ("two-sided", "reverse", "2", "2^(n-2)+1", "sat", "impossible", &[12, 18]),
    ("all-sided", "reverse", "2n-5", "2^(n-2)+1", "sat", "impossible", &[9, 14]),
    ("left", "union", "2", "mn", "sat", "impossible", &[10, 14]),
];

fn main() -> ExitCode {
    let arguments = common::arguments();
    let (filter, more) =
        arguments.split_first().map_or(("", String::new()), |(filter, more)| (filter, more.join(" ")));
    let mut exit = ExitCode::SUCCESS;
    for (class, operation, letters, target, engine, expected, sizes) in CASES {
        for n in sizes {
            let k = letters.parse().unwrap_or_else(|_| 2 * n - 5);
            let case =
                format!("--class {class} --op {operation} -n {n} -k {k} --target {target} --engine {engine}");
            if !case.contains(filter) {
                continue;
            }
            let run = |seed| common::timed(&format!("search {case} --timeout 60 --seed {seed} {more}"));
            let mut runs = [1, 2, 3].map(run);
            runs.sort_by(|a, b| a.1.total_cmp(&b.1));
            if runs.iter().any(|(answer, _)| answer["status"] != expected && answer["status"] != "unknown") {
                println!("WRONG ANSWER: {case}");
                exit = ExitCode::FAILURE;
            }
            let (answer, seconds) = &runs[1];
            println!("{seconds:6.2} s  {} by {}  {case}", answer["status"], answer["engine"]);
        }
    }
    exit
}
