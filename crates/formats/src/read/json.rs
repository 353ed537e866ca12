//! Our own JSON: witness files, and automata that witness nothing.

use serde_json::Value;

use super::{ReadError, Reading};
use crate::automata::Class;
use crate::json::{Automaton, FORMAT, File, VERSION};
use crate::nfa::{EpsilonNfa, Origin};
use crate::support::files;
use crate::witness::Stated;

/// A well-formed witness file. What it states has not been checked.
#[derive(Clone, Debug)]
pub struct WitnessFile {
    /// The file in our own layout, with any fields that we do not know.
    pub text: String,
    /// The class of each operand.
    pub classes: Vec<Class>,
}

pub fn read(text: &str, reading: &mut Reading) -> Result<(), ReadError> {
    // The whole tree of values is built before any automaton is.
    let values = text.bytes().filter(|byte| b",[{:".contains(byte)).count();
    reading.meter.check_room(2 * (text.len() + values * size_of::<Value>()))?;
    let value: Value = serde_json::from_str(text).map_err(|e| ReadError::new(format!("not JSON: {e}")))?;
    let is_automaton = value["format"] == FORMAT;
    drop(value);
    reading.meter.charge(16 * values)?;
    if is_automaton {
        let file: File = files::parse_stored(text, FORMAT, VERSION).map_err(ReadError::new)?;
        for (index, automaton) in file.automata.iter().enumerate() {
            let nfa = nfa(automaton, &file.alphabet, reading).map_err(|fault| match fault {
                ReadError::Invalid { cause, .. } => ReadError::new(format!("automata[{index}]: {cause}")),
                limit => limit,
            });
            reading.push(nfa?)?;
        }
        return Ok(());
    }
    let Stated { problem, alphabet, operands, json, .. } = Stated::parse(text).map_err(ReadError::new)?;
    for dfa in &operands {
        reading.push(reading.new_nfa(Origin::Tool).with_dfa(dfa, &alphabet)?)?;
    }
    let classes = problem.operands().iter().map(|operand| operand.class).collect();
    reading.witness = Some(WitnessFile { text: files::to_json(&json), classes });
    Ok(())
}

fn nfa(automaton: &Automaton, alphabet: &[String], reading: &Reading) -> Result<EpsilonNfa, ReadError> {
    let n = automaton.states;
    let state = |field: &str, q: usize| match q < n {
        true => Ok(q),
        false => Err(ReadError::new(format!("{field}: there is no state {q} among {n}, counted from 0"))),
    };
    let sized = |field: &str, length: usize| match length == n {
        true => Ok(()),
        false => Err(ReadError::new(format!("{field} has {length} entries for {n} states"))),
    };
    let mut nfa = reading.new_nfa(Origin::Tool);
    automaton.names.iter().try_for_each(|names| sized("names", names.len()))?;
    for q in 0..n {
        nfa.add_state(Some(
            automaton.names.as_ref().map_or_else(|| q.to_string(), |names| names[q].clone()),
        ))?;
    }
    nfa.initial = vec![state("initial", automaton.initial)?];
    nfa.finals = automaton.finals.iter().map(|&q| state("final", q)).collect::<Result<_, _>>()?;
    for (x, name) in alphabet.iter().enumerate() {
        if nfa.declare(name)? != x {
            return Err(ReadError::new(format!("the letter {name:?} is in the alphabet twice")));
        }
        let field = format!("transitions[{name:?}]");
        let row =
            automaton.transitions.get(name).ok_or_else(|| ReadError::new(format!("{field} is missing")))?;
        sized(&field, row.len())?;
        for (q, target) in row.iter().enumerate() {
            if let Some(target) = *target {
                nfa.add_move(q, Some(x), state(&field, target)?)?;
            }
        }
    }
    match automaton.transitions.keys().find(|name| !nfa.letters.names.contains(*name)) {
        Some(name) => {
            Err(ReadError::new(format!("transitions[{name:?}] is for a letter outside the alphabet")))
        }
        None => Ok(nfa),
    }
}
