//! The transformation notation, as `search` prints it: `a: (0,1,2); b: (2→0); final: 2`.
//! The table that `search` prints above it may be pasted too.

use super::{Fault, Reading};
use crate::formats::Options;
use crate::formats::sketch::Sketch;
use crate::notation::Pattern;

pub fn is_final_line(line: &str) -> bool {
    let keys = line.split([';', '|']).filter_map(|clause| clause.rsplit_once(':'));
    keys.into_iter().any(|(key, _)| ["final", "finals"].contains(&key.trim()))
}

pub fn read(text: &str, options: &Options) -> Result<Reading, Fault> {
    // Lines are blanked rather than dropped, to keep their numbers.
    let is_table = |line: &str| !line.contains([':', '(', ';']) || line.trim_start().starts_with("//");
    let mut within = false;
    let clauses = text.lines().map(|line| {
        let skipped = !within && is_table(line);
        if !skipped && !line.trim_start().starts_with('#') {
            within = !is_final_line(line) && !["K:", "L:"].contains(&line.trim());
        }
        if skipped { "" } else { line }
    });
    let pattern: Pattern = clauses.collect::<Vec<_>>().join("\n").parse().map_err(Fault::new)?;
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
