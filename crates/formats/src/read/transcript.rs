//! A GAP session as it was copied from the terminal: prompts, input, and what GAP answered.

use super::{Description, ReadError, Reading, gap, table};
use crate::Options;
use crate::nfa::EpsilonNfa;

/// The input after a prompt.
fn typed(line: &str) -> Option<&str> {
    ["gap>", "brk>"].iter().find_map(|prompt| line.trim_start().strip_prefix(prompt))
}

pub fn has_prompt(line: &str) -> bool {
    typed(line).is_some()
}

/// Lines that were all typed or all printed.
struct Passage<'a> {
    is_typed: bool,
    lines: Vec<(usize, &'a str)>,
}

fn passages(text: &str) -> Vec<Passage<'_>> {
    let mut passages: Vec<Passage> = Vec::new();
    let mut unfinished = false;
    for (number, line) in (1..).zip(text.lines()) {
        let continued = line.trim_start().strip_prefix('>').or(unfinished.then_some(line));
        let input = typed(line).or(continued);
        let code = input.map(|input| input.split('#').next().unwrap_or(input).trim());
        unfinished = code.is_some_and(|code| if code.is_empty() { unfinished } else { !code.ends_with(';') });
        if passages.last().is_none_or(|last| last.is_typed != input.is_some()) {
            passages.push(Passage { is_typed: input.is_some(), lines: Vec::new() });
        }
        if let Some(last) = passages.last_mut() {
            last.lines.push((number, input.unwrap_or(line)));
        }
    }
    passages
}

/// The automata that were typed, and those that were printed and are not among them.
pub fn read(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    reading.meter.charge(text.len() + 160 * text.lines().count())?;
    let mut skipped = None;
    for Passage { is_typed, lines } in passages(text) {
        let code: String = lines.iter().flat_map(|&(_, line)| [line, "\n"]).collect();
        let mut own = Reading::new(&reading.meter);
        if let Some(&(number, _)) =
            lines.iter().find(|(_, line)| line.starts_with("Error,") || line.starts_with("Syntax error"))
        {
            reading.warn(number, "GAP reports an error here");
        } else if is_typed || lines.iter().any(|(_, line)| gap::is_call(line)) {
            skipped = skipped.or(gap::calls(&code, lines[0].0, &mut own)?);
        } else if code.contains("Initial state") {
            // The one-line summary of a value, as in `< deterministic automaton … >`, says nothing more.
            let display = lines.iter().copied().filter(|(_, line)| !line.trim_start().starts_with('<'));
            if !table::read(display, options, &mut own)? {
                return Err(ReadError::new("this is not a whole table, as Display prints it").on(lines[0].0));
            }
        }
        own.warnings.iter().for_each(|(line, cause)| reading.warn(*line, cause));
        for automaton in own.automata {
            let Description::Automaton(nfa) = automaton else { continue };
            reading.meter.check_room(6 * nfa.bytes())?;
            if is_typed || !reading.nfas().any(|known| is_same(known, &nfa)) {
                reading.push(*nfa)?;
            }
        }
    }
    gap::conclude(reading, skipped)
}

/// Whether GAP prints `known` so. `Display` renames many letters, and in a list leaves out states and letters that do nothing.
fn is_same(known: &EpsilonNfa, printed: &EpsilonNfa) -> bool {
    let rename = |name: &String| {
        let numbered = || name.strip_prefix('a')?.parse::<usize>().ok()?.checked_sub(1);
        known.letters.names.get_index_of(name).or_else(numbered)
    };
    known.named_parts(&(0..known.letters.names.len()).map(Some).collect::<Vec<_>>())
        == printed.named_parts(&printed.letters.names.iter().map(rename).collect::<Vec<_>>())
}
