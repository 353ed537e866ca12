//! The transformation notation: `a: (0,1,2); b: (2→0); final: 2`.
//!
//! All that `search` prints may be pasted. There each operand is a transition table followed by
//! its clauses, and only the clauses are read.

use super::{Fault, Reading};
use crate::formats::Options;
use crate::formats::sketch::Sketch;
use crate::notation::Pattern;

pub fn is_final_line(line: &str) -> bool {
    let mut keys = line.split([';', '|']).filter_map(|clause| clause.split_once(':'));
    !line.trim_start().starts_with('#') && keys.any(|(key, _)| ["final", "finals"].contains(&key.trim()))
}

/// A row of a transition table: numbers, after any marks of initial and final states.
fn is_row(line: &str) -> bool {
    let cells = line.trim_start_matches(|c: char| c.is_whitespace() || "→*".contains(c));
    !cells.is_empty() && cells.chars().all(|c| c.is_ascii_digit() || c.is_whitespace())
}

/// The clauses alone, with the labels that two operands need. Lines keep their numbers.
fn clauses(text: &str) -> String {
    let has_table = text.lines().any(|line| is_row(line) && line.contains('→'));
    let labelled = text.lines().any(|line| line.trim_start().starts_with("K:"));
    let two = !labelled && text.lines().filter(|line| is_final_line(line)).count() == 2;
    let mut labels = if two { vec!["L: ", "K: "] } else { Vec::new() };
    let (mut out, mut within, mut opens) = (String::new(), !has_table, true);
    for line in text.lines() {
        if has_table && is_row(line) {
            within = true;
        } else if within && super::lines(line).next().is_some() {
            if std::mem::replace(&mut opens, is_final_line(line)) {
                out.extend(labels.pop());
            }
            out += line;
            within = !(has_table && opens);
        }
        out.push('\n');
    }
    out
}

pub fn read(text: &str, options: &Options) -> Result<Reading, Fault> {
    let pattern: Pattern = clauses(text).parse().map_err(Fault::new)?;
    let instance = pattern.instantiate(&options.variables).map_err(|error| {
        let hint = if error.to_string().contains("has no value") { " (pass -n or -m)" } else { "" };
        Fault::new(format!("{error}{hint}"))
    })?;
    let mut reading = Reading::default();
    for dfa in &instance.operands {
        reading.push(Sketch::of(dfa, &instance.alphabet)?)?;
    }
    Ok(reading)
}
