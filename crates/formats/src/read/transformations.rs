//! The transformation notation: `a: (0,1,2); b: (2→0); final: 2`.
//!
//! All that `search` prints may be pasted. There each operand is a transition table followed by
//! its clauses, and only the clauses are read.

use super::{ReadError, Reading, lines, table};
use crate::automata::Dfa;
use crate::nfa::{EpsilonNfa, MAX_STATES, Origin};
use crate::notation::{Instance, Pattern};
use crate::options::{Applied, Options};
use crate::support::limits::Stop;

/// A size at which any sound pattern has an automaton.
const TRIAL_SIZE: usize = 12;

/// The words before the colons of a line.
fn keys(line: &str) -> impl Iterator<Item = &str> {
    line.split([';', '|']).flat_map(|clause| clause.split(':').rev().skip(1)).map(str::trim)
}

pub fn is_final_line(line: &str) -> bool {
    !line.trim_start().starts_with('#') && keys(line).any(|key| ["final", "finals"].contains(&key))
}

pub fn is_letter_line(line: &str) -> bool {
    let mut values = line.split(':').skip(1).map(str::trim_start);
    values.any(|value| value.starts_with('(') || value.split([';', '|', ' ']).next() == Some("id"))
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
        } else if within && lines(line).next().is_some() {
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

pub fn read(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    reading.meter.check_room(96 * text.len())?;
    let clauses = clauses(text);
    let pattern: Pattern = clauses.parse().map_err(ReadError::new)?;
    let size = options.size('n').max(options.size('m')).unwrap_or(0).min(MAX_STATES);
    reading.meter.check_room(size * clauses.matches(':').count() * 16)?;
    let mut instance =
        pattern.instantiate_over(&options.variables, false, reading.meter.stop()).or_else(|error| {
            reading.meter.poll()?;
            let trial = || pattern.instantiate(&[('m', TRIAL_SIZE), ('n', TRIAL_SIZE)]);
            let hint = if options.size('n').is_none() && trial().is_ok() { " (pass -n or -m)" } else { "" };
            with_one_more_state(&clauses, pattern.arity(), options, reading.meter.stop())
                .ok_or_else(|| ReadError::new(format!("{error}{hint}")))
        })?;
    let has_initial = clauses.lines().flat_map(keys).any(|key| key == "initial");
    let count = instance.operands.len();
    for (index, dfa) in instance.operands.iter_mut().enumerate() {
        if !has_initial && lacks_zero(dfa) {
            dfa.set_initial(1);
            let (name, last) = (["K", "L"][2 + index - count], dfa.states() - 1);
            let cause =
                format!("state 0 is never mentioned, so the states of {name} are 1..{last} and 1 is initial");
            let line = lines(&clauses).next().map_or(1, |(number, _)| number);
            reading.warn(line, format_args!("{cause}; write 'initial: 1' or 'initial: 0' to say which"));
        }
        reading.push(reading.new_nfa(Origin::Tool).with_dfa(dfa, &instance.alphabet)?)?;
    }
    reading.applied.insert(Applied::Size('n'));
    let only_n = Vec::from_iter(options.size('n').map(|n| ('n', n)));
    if count == 2 || pattern.instantiate(&only_n).is_err() {
        reading.applied.insert(Applied::Size('m'));
    }
    compare_tables(text, options, reading)
}

/// Whether state 0 has no part in an automaton that has other states.
fn lacks_zero(dfa: &Dfa) -> bool {
    dfa.states() > 1 && !dfa.is_final(0) && dfa.transitions().all(|(q, _, r)| (q == 0) == (r == 0))
}

/// The automata on the states 1..n, for clauses that mention n and never 0.
fn with_one_more_state(clauses: &str, arity: usize, options: &Options, stop: &Stop) -> Option<Instance> {
    let mut parts = clauses.split("final");
    let mut widened = parts.next()?.to_owned();
    for (part, size) in parts.zip(&["m", "n"][2 - arity..]) {
        widened += &format!("states: {size}+1; final{part}");
    }
    let instance = widened.parse::<Pattern>().ok()?.instantiate_over(&options.variables, false, stop).ok()?;
    (clauses.matches("final").count() == arity && instance.operands.iter().all(lacks_zero))
        .then_some(instance)
}

/// Warns if only the tables of what `search` printed were edited, or only the clauses.
fn compare_tables(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    let Some((line, _)) = lines(text).find(|(_, line)| is_row(line)) else { return Ok(()) };
    let rows = (1..).zip(text.lines()).filter(|(_, line)| !line.contains([':', '=']));
    let mut tables = Reading::new(&reading.meter);
    let are_read = match table::read(rows, options, &mut tables) {
        Err(ReadError::TooLarge(limit)) => return Err(limit.into()),
        outcome => outcome.is_ok(),
    };
    let letters = |nfa: &EpsilonNfa| (0..nfa.letters.names.len()).map(Some).collect::<Vec<_>>();
    let differ =
        |(a, b): (&EpsilonNfa, &EpsilonNfa)| a.named_parts(&letters(a)) != b.named_parts(&letters(b));
    if are_read && tables.nfas().zip(reading.nfas()).any(differ) {
        let cause = "the table and the transformations differ, and the transformations are read";
        reading.warn(line, format_args!("{cause}; delete one or the other"));
    }
    Ok(())
}
