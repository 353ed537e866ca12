//! How many tables of maxima over all alphabets are settled whole, on one thread with a second a cell.
//!
//!     cargo bench --bench questions [-- FILTER]
//!
//! A table has n = 4..9, or m, n = 4..7. It is given up at its first open cell. The cells with m = n are
//! compared with the values in `known/questions.tsv`, which earlier runs gave.

mod common;

/// The sizes of a table's cells, as m and n.
fn cells(operation: &str) -> Vec<(Option<usize>, usize)> {
    let binary = ["union", "intersection", "difference", "product", "shuffle", "cut", "quotient"];
    let is_named_binary = !operation.contains('(') && binary.iter().any(|name| operation.ends_with(name));
    if is_named_binary || operation.contains('K') {
        (4..=7).flat_map(|m| (4..=7).map(move |n| (Some(m), n))).collect()
    } else {
        (4..=9).map(|n| (None, n)).collect()
    }
}

/// Whether every cell is settled. `known` are the maxima for m = n, from 4 on.
fn is_settled(class: &str, operation: &str, known: &[u64]) -> bool {
    cells(operation).into_iter().all(|(m, n)| {
        let sizes = m.map(|m| format!("-m {m} ")).unwrap_or_default() + &format!("-n {n}");
        let problem = format!("--class {class} --op {operation} {sizes}");
        let answer = common::timed(&format!("max {problem} -k any --threads 1 --timeout 1")).0;
        let lower = answer["lower"].as_u64().unwrap_or_else(|| panic!("{problem}: {answer}"));
        if let Some(&known) = known.get(n - 4).filter(|_| m.is_none_or(|m| m == n)) {
            let is_within = lower <= known && answer["upper"].as_u64().is_none_or(|upper| known <= upper);
            assert!(is_within, "{problem}: {lower}..{}, but {known} is known", answer["upper"]);
        }
        if answer["status"] == "unknown" {
            println!("open: {problem}: {lower}..{}", answer["upper"]);
        }
        answer["status"] != "unknown"
    })
}

fn main() {
    let filter = common::arguments().into_iter().next().unwrap_or_default();
    let (mut settled, mut tables) = (0, 0);
    for row in include_str!("known/questions.tsv").lines().skip(1).filter(|row| row.contains(&filter)) {
        let row: Vec<&str> = row.split('\t').collect();
        let known: Vec<u64> = row[3].split(',').map_while(|value| value.parse().ok()).collect();
        settled += usize::from(is_settled(row[0], row[1], &known));
        tables += 1;
    }
    println!("{settled} of {tables} tables settled");
}
