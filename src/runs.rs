//! Writes sets of numbers briefly.

/// Writes each run of at least `shortest` consecutive numbers by its ends, and the others one by one.
/// With `..` between the ends and runs of three, the rising list 1, 2, 3, 5, 6 gives `1..3`, `5` and `6`.
pub fn runs(numbers: &[usize], between: &str, shortest: usize) -> Vec<String> {
    let mut parts = Vec::new();
    for run in numbers.chunk_by(|a, b| a + 1 == *b) {
        match run {
            [first, .., last] if run.len() >= shortest => parts.push(format!("{first}{between}{last}")),
            _ => parts.extend(run.iter().map(usize::to_string)),
        }
    }
    parts
}
