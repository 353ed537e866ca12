//! How many least alphabets are settled, on one thread with 3 seconds each.
//!
//!     cargo bench --bench alphabets [-- FILTER]
//!
//! Each answer is compared with the bounds in `known/alphabets.tsv`, which earlier runs gave.

mod common;

fn main() {
    let filter = common::arguments().into_iter().next().unwrap_or_default();
    let (mut settled, mut rows) = (0, 0);
    for row in include_str!("known/alphabets.tsv").lines().skip(1).filter(|row| row.contains(&filter)) {
        let [class, operation, target, m, n, lower, upper] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a row has seven fields: {row}");
        };
        let sizes = if m == "-" { format!("-n {n}") } else { format!("-m {m} -n {n}") };
        let problem = format!("--class {class} --op {operation} {sizes} --target {target}");
        let answer = common::timed(&format!("alphabet {problem} --threads 1 --timeout 3")).0;
        let [known_lower, known_upper] = [lower, upper].map(|bound| bound.parse::<u64>().expect("a number"));
        let agrees = answer["lower"].as_u64().is_some_and(|lower| lower <= known_upper)
            && answer["upper"].as_u64().is_none_or(|upper| known_lower <= upper);
        assert!(agrees, "{problem}: {}..{}, but {lower}..{upper} is known", answer["lower"], answer["upper"]);
        if answer["status"] == "exact" {
            settled += 1;
        } else {
            println!("open: {problem}: {}..{}", answer["lower"], answer["upper"]);
        }
        rows += 1;
    }
    println!("{settled} of {rows} rows settled");
}
