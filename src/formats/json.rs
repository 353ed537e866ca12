//! Our own JSON: witness files, and automata that witness nothing.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Language;
use super::read::{Fault, Reading};
use super::sketch::Sketch;
use crate::automata::Class;
use crate::problem::Stated;
use crate::support::files;

const FORMAT: &str = "kappasat-automaton";
const VERSION: u64 = 1;

/// A well-formed witness file. What it states has not been checked.
#[derive(Clone, Debug)]
pub struct WitnessFile {
    /// The file in our own layout, with any fields that we do not know.
    pub text: String,
    /// The class of each operand.
    pub classes: Vec<Class>,
}

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u64,
    alphabet: Vec<String>,
    automata: Vec<Automaton>,
}

#[derive(Serialize, Deserialize)]
struct Automaton {
    states: usize,
    initial: usize,
    #[serde(rename = "final")]
    finals: Vec<usize>,
    /// `null` is a missing transition.
    transitions: IndexMap<String, Vec<Option<usize>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    /// A shortest word that leads to each state. Reading passes over it.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    words: Option<Vec<String>>,
}

impl Automaton {
    fn new(language: &Language, alphabet: &[String]) -> Automaton {
        let dfa = &language.dfa;
        let row = |x| (0..dfa.states()).map(|q| Some(dfa.next(q, x))).collect();
        Automaton {
            states: dfa.states(),
            initial: dfa.initial(),
            finals: dfa.finals().collect(),
            transitions: alphabet.iter().enumerate().map(|(x, name)| (name.clone(), row(x))).collect(),
            names: language.names.clone(),
            words: None,
        }
    }

    fn sketch(&self, alphabet: &[String]) -> Result<Sketch, Fault> {
        let n = self.states;
        let state = |field: &str, q: usize| match q < n {
            true => Ok(q),
            false => Err(Fault::new(format!("{field}: there is no state {q} among {n}, counted from 0"))),
        };
        let sized = |field: &str, length: usize| match length == n {
            true => Ok(()),
            false => Err(Fault::new(format!("{field} has {length} entries for {n} states"))),
        };
        let mut sketch = Sketch::default();
        self.names.iter().try_for_each(|names| sized("names", names.len()))?;
        for q in 0..n {
            sketch.add_state(Some(
                self.names.as_ref().map_or_else(|| q.to_string(), |names| names[q].clone()),
            ))?;
        }
        sketch.initial = vec![state("initial", self.initial)?];
        sketch.finals = self.finals.iter().map(|&q| state("final", q)).collect::<Result<_, _>>()?;
        for (x, name) in alphabet.iter().enumerate() {
            if sketch.letters.declare(name)? != x {
                return Err(Fault::new(format!("the letter {name:?} is in the alphabet twice")));
            }
            let field = format!("transitions[{name:?}]");
            let row = self.transitions.get(name).ok_or_else(|| Fault::new(format!("{field} is missing")))?;
            sized(&field, row.len())?;
            for (q, target) in row.iter().enumerate() {
                if let Some(target) = *target {
                    sketch.add_move(q, Some(x), state(&field, target)?)?;
                }
            }
        }
        match self.transitions.keys().find(|name| !sketch.letters.names.contains(*name)) {
            Some(name) => {
                Err(Fault::new(format!("transitions[{name:?}] is for a letter outside the alphabet")))
            }
            None => Ok(sketch),
        }
    }
}

/// `words` belong to the last language.
pub fn write(languages: &[Language], alphabet: &[String], words: Option<Vec<String>>) -> String {
    let mut automata: Vec<_> = languages.iter().map(|language| Automaton::new(language, alphabet)).collect();
    automata[languages.len() - 1].words = words;
    files::to_json(&File {
        format: FORMAT.to_owned(),
        version: VERSION,
        alphabet: alphabet.to_vec(),
        automata,
    })
}

pub fn read(text: &str) -> Result<Reading, Fault> {
    let value: Value = serde_json::from_str(text).map_err(|e| Fault::new(format!("not JSON: {e}")))?;
    if value["format"] == FORMAT {
        drop(value);
        let file: File = files::parse_stored(text, FORMAT, VERSION).map_err(Fault::new)?;
        let mut reading = Reading::default();
        for (index, automaton) in file.automata.iter().enumerate() {
            let sketch = automaton
                .sketch(&file.alphabet)
                .map_err(|fault| Fault::new(format!("automata[{index}]: {fault}")));
            reading.push(sketch?)?;
        }
        return Ok(reading);
    }
    let Stated { problem, alphabet, operands, json, .. } = Stated::parse(text).map_err(Fault::new)?;
    let mut reading = Reading::default();
    for dfa in &operands {
        reading.push(Sketch::of(dfa, &alphabet)?)?;
    }
    let classes = problem.operands().iter().map(|operand| operand.class).collect();
    reading.witness = Some(WitnessFile { text: files::to_json(&json), classes });
    Ok(reading)
}
