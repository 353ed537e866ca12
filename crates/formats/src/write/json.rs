//! Our own JSON for automata that witness nothing.

use crate::Language;
use crate::json::{Automaton, FORMAT, File, VERSION};
use crate::support::files;

fn automaton(language: &Language, alphabet: &[String]) -> Automaton {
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

/// `words` belong to the last language.
pub fn write(languages: &[Language], alphabet: &[String], words: Option<Vec<String>>) -> String {
    let mut automata: Vec<_> = languages.iter().map(|language| automaton(language, alphabet)).collect();
    automata[languages.len() - 1].words = words;
    files::to_json(&File {
        format: FORMAT.to_owned(),
        version: VERSION,
        alphabet: alphabet.to_vec(),
        automata,
    })
}
