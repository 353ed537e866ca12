//! Grail: lines `(START) |- p`, `p a q` and `q -| (FINAL)` in any order.
//!
//! The format has one automaton to a file. We write two under comment headings, which Grail
//! rejects rather than merges, and only those headings part automata here.

use super::{ReadError, Reading};
use crate::nfa::{EpsilonNfa, Origin};

/// Followed by `K` or `L`.
pub const HEADING: &str = "# kappasat operand ";

pub fn is_instruction(line: &str) -> bool {
    let line = line.to_ascii_uppercase();
    (line.starts_with("(START)") && line.contains("|-")) || (line.contains("-|") && line.contains("(FINAL)"))
}

pub fn read(text: &str, reading: &mut Reading) -> Result<(), ReadError> {
    let mut nfa = reading.new_nfa(Origin::Tool);
    let finish = |nfa: EpsilonNfa, reading: &mut Reading| match nfa.initial.is_empty() {
        true => Err(ReadError::new("no initial state: a line such as '(START) |- 0' is missing")),
        false => Ok(reading.push(nfa)?),
    };
    let mut lambda = None;
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.starts_with(HEADING) && nfa.states() > 0 {
            finish(nfa, reading)?;
            nfa = reading.new_nfa(Origin::Tool);
        } else if !line.starts_with('#') && !line.starts_with("//") {
            let spaced = line.replace("|-", " |- ").replace("-|", " -| ");
            let mut words: Vec<&str> = spaced.split_whitespace().collect();
            // Before the fourth word `#` may be a letter.
            if words.get(3).is_some_and(|word| word.starts_with('#') || word.starts_with("//")) {
                words.truncate(3);
            }
            if words.get(1) == Some(&"lambda") {
                lambda.get_or_insert(number);
            }
            nfa.set_line(number);
            reading.meter.poll()?;
            instruction(&words, &mut nfa).map_err(|fault| fault.on(number))?;
        }
    }
    if let Some(line) = lambda {
        reading.warn(line, "Grail has no label 'lambda'; it is read as the empty word, as FAdo read it");
    }
    finish(nfa, reading)
}

fn instruction(words: &[&str], nfa: &mut EpsilonNfa) -> Result<(), ReadError> {
    let is_mark =
        |word: &&str| ["|-", "-|", "(START)", "(FINAL)"].iter().any(|m| m.eq_ignore_ascii_case(word));
    match *words {
        [] => {}
        [start, "|-", state] if start.eq_ignore_ascii_case("(START)") && !is_mark(&state) => {
            let state = nfa.state(state)?;
            nfa.initial.push(state);
        }
        [state, "-|", end] if end.eq_ignore_ascii_case("(FINAL)") && !is_mark(&state) => {
            let state = nfa.state(state)?;
            nfa.finals.push(state);
        }
        [source, label, target] if !words.iter().any(is_mark) => {
            let letter = (!["lambda", "@epsilon"].contains(&label)).then_some(label);
            nfa.add_named(source, letter, target)?;
        }
        _ if words.len() > 3 && words.iter().any(|word| word.contains('/')) => {
            return Err(ReadError::not_finite("a transition of a pushdown automaton or a transducer"));
        }
        _ => {
            return Err(ReadError::new(
                "expected '(START) |- state', 'source letter target' or 'state -| (FINAL)'",
            ));
        }
    }
    Ok(())
}
