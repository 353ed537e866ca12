//! How many least alphabets are settled, on one thread with 3 seconds each.
//!
//!     cargo bench --bench alphabets [-- FILTER]
//!     cargo bench --bench alphabets -- theorems
//!
//! Each answer is compared with the bounds in `known/alphabets.tsv`, which earlier runs gave. `theorems`
//! times the three theorems of arXiv 0908.2083v1 whose alphabets grow, at n = 14 with a minute each.

mod common;

fn theorems() {
    for (number, class, operation, target, letters) in [
        (6, "regular", "all-sided-closure", "2^(n-2)+1", 12),
        (10, "subword-free", "all-sided-closure", "2^(n-3)+1", 11),
        (20, "all-sided-ideal", "reverse", "2^(n-2)+1", 24),
    ] {
        let problem = format!("--class {class} --op {operation} -n 14 --target {target}");
        let (answer, seconds) = common::timed(&format!("alphabet {problem} --threads 1 --timeout 60"));
        assert!(
            answer["status"] == "unknown" || answer["lower"] == letters,
            "{problem}: {}",
            answer["lower"]
        );
        println!("Theorem {number}: {}..{} letters in {seconds:.1} s", answer["lower"], answer["upper"]);
    }
}

fn main() {
    let filter = common::arguments().into_iter().next().unwrap_or_default();
    if filter == "theorems" {
        return theorems();
    }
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
