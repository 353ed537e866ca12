//! Grail: lines `(START) |- p`, `p a q` and `q -| (FINAL)` in any order.
//!
//! The format has one automaton to a file. We write two under comment headings, which Grail
//! rejects rather than merges, and only those headings part automata here.

use super::{Fault, Reading};
use crate::sketch::{Origin, Sketch};

/// Followed by `K` or `L`.
pub const HEADING: &str = "# kappasat operand ";

pub fn is_instruction(line: &str) -> bool {
    let line = line.to_ascii_uppercase();
    (line.starts_with("(START)") && line.contains("|-")) || (line.contains("-|") && line.contains("(FINAL)"))
}

pub fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let mut sketch = reading.sketch(Origin::Tool);
    let finish = |sketch: Sketch, reading: &mut Reading| match sketch.initial.is_empty() {
        true => Err(Fault::new("no initial state: a line such as '(START) |- 0' is missing")),
        false => Ok(reading.push(sketch)?),
    };
    let mut lambda = None;
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.starts_with(HEADING) && sketch.states() > 0 {
            finish(sketch, reading)?;
            sketch = reading.sketch(Origin::Tool);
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
            sketch.set_line(number);
            reading.meter.poll()?;
            instruction(&words, &mut sketch).map_err(|fault| fault.on(number))?;
        }
    }
    if let Some(line) = lambda {
        reading.warn(line, "Grail has no label 'lambda'; it is read as the empty word, as FAdo read it");
    }
    finish(sketch, reading)
}

fn instruction(words: &[&str], sketch: &mut Sketch) -> Result<(), Fault> {
    let is_mark =
        |word: &&str| ["|-", "-|", "(START)", "(FINAL)"].iter().any(|m| m.eq_ignore_ascii_case(word));
    match *words {
        [] => {}
        [start, "|-", state] if start.eq_ignore_ascii_case("(START)") && !is_mark(&state) => {
            let state = sketch.state(state)?;
            sketch.initial.push(state);
        }
        [state, "-|", end] if end.eq_ignore_ascii_case("(FINAL)") && !is_mark(&state) => {
            let state = sketch.state(state)?;
            sketch.finals.push(state);
        }
        [source, label, target] if !words.iter().any(is_mark) => {
            let letter = (!["lambda", "@epsilon"].contains(&label)).then_some(label);
            sketch.add_named(source, letter, target)?;
        }
        _ if words.len() > 3 && words.iter().any(|word| word.contains('/')) => {
            return Err(Fault::not_finite("a transition of a pushdown automaton or a transducer"));
        }
        _ => {
            return Err(Fault::new(
                "expected '(START) |- state', 'source letter target' or 'state -| (FINAL)'",
            ));
        }
    }
    Ok(())
}
