//! The writers. Each writes complete DFAs, and no name ever becomes markup or code.

mod json;
mod tools;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::{Input, Language, TooLarge, picture};
use crate::automata::spell;
use crate::read::quotient_cell;
use crate::support::limits::Limits;
use crate::support::pasted::is_fragile;
use crate::support::syntax::{UnknownName, lookup, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Dot,
    Tikz,
    Svg,
    Fado,
    Grail,
    Gap,
    Jflap,
    Mata,
    AutomataLib,
}

const NAMES: [(Format, &[&str]); 10] = [
    (Format::Json, &["json"]),
    (Format::Dot, &["dot", "graphviz", "gv"]),
    (Format::Tikz, &["tikz", "tex", "latex"]),
    (Format::Svg, &["svg"]),
    (Format::Fado, &["fado"]),
    (Format::Grail, &["grail"]),
    (Format::Gap, &["gap"]),
    (Format::Jflap, &["jflap", "jff"]),
    (Format::Mata, &["mata"]),
    (Format::AutomataLib, &["automata-lib", "python"]),
];

/// The endings of files, beside the names of the formats.
const ENDINGS: [(&str, Format); 3] = [("fa", Format::Fado), ("g", Format::Gap), ("py", Format::AutomataLib)];

impl Format {
    /// The format that the ending of a file's name stands for.
    pub fn of_file(path: &Path) -> Option<Format> {
        let ending = path.extension()?.to_str()?.to_lowercase();
        ENDINGS.iter().find(|(known, _)| *known == ending).map(|&(_, format)| format).or(ending.parse().ok())
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        lookup("format", name, &NAMES)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(spelling(*self, &NAMES))
    }
}

/// Automata as a picture, or as a file for another tool.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Export {
    /// The contents of the file.
    pub text: String,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

pub fn export(input: &Input, format: Format) -> Result<Export, picture::TooLargeToDraw> {
    let mut warnings = Vec::new();
    let text = match format {
        Format::Json => match &input.witness {
            Some(witness) => witness.text.clone(),
            None => json::write(&input.languages, &input.alphabet, None),
        },
        Format::Dot => picture::dot(input),
        Format::Tikz => picture::tikz(input, &mut warnings)?,
        Format::Svg => picture::svg(input)?,
        Format::Fado => tools::fado(input, &mut warnings),
        Format::Grail => tools::grail(input, &mut warnings),
        Format::Gap => tools::gap(input, &mut warnings),
        Format::Jflap => tools::jflap(input, &mut warnings),
        Format::Mata => tools::mata(input),
        Format::AutomataLib => tools::automata_lib(input, &mut warnings),
    };
    if input.languages.len() == 2 && matches!(format, Format::Grail | Format::Jflap | Format::Mata) {
        warnings.push(format!(
            "K and L are written one after the other, but {format} loads one automaton from a file; \
             --operand K or --operand L writes one"
        ));
    }
    Ok(Export { text, warnings })
}

/// JSON on one line that survives the repairs which are made to pasted text.
pub(crate) fn exact_json(value: &serde_json::Value) -> String {
    let escape = |c: char| if is_fragile(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    value.to_string().chars().map(escape).collect()
}

/// A minimal DFA with a shortest word for each state, as our JSON or as CSV.
pub fn quotient_table(
    language: Language,
    alphabet: &[String],
    csv: bool,
    limits: &Limits,
) -> Result<String, TooLarge> {
    let dfa = &language.dfa;
    let (mut links, mut lengths) = (vec![None; dfa.states()], vec![0.0; dfa.states()]);
    for (q, link) in dfa.breadth_first() {
        links[q] = link;
        lengths[q] = link.map_or(0.0, |(p, x)| lengths[p] + 1.0 + alphabet[x].len() as f64);
    }
    let cells = (dfa.states() * (dfa.letters() + 2)) as f64;
    limits.memory.check_fits("the table of the result", 4.0 * lengths.iter().sum::<f64>() + 120.0 * cells)?;
    let words = (0..dfa.states()).map(|q| {
        let mut word: Vec<usize> =
            std::iter::successors(links[q], |&(p, _)| links[p]).map(|(_, x)| x).collect();
        word.reverse();
        spell(&word, alphabet)
    });
    if !csv {
        let words = words.collect();
        return Ok(json::write(&[language], alphabet, Some(words)));
    }
    let header = ["state", "word", "final"]
        .map(str::to_owned)
        .into_iter()
        .chain(alphabet.iter().map(|x| quotient_cell(x)));
    let name = |q: usize| quotient_cell(&language.name(q));
    let rows = words.enumerate().map(|(q, word)| {
        // The bare ε marks the initial state, so a letter of that name is quoted.
        let word =
            if word == "ε" && q != dfa.initial() { exact_json(&word.into()) } else { quotient_cell(&word) };
        let targets = (0..dfa.letters()).map(|x| name(dfa.next(q, x)));
        [name(q), word, dfa.is_final(q).to_string()].into_iter().chain(targets).collect::<Vec<_>>()
    });
    let mut table = csv::Writer::from_writer(Vec::new());
    for row in [header.collect()].into_iter().chain(rows) {
        table.write_record(row).expect("rows of one length are written to memory");
    }
    Ok(String::from_utf8_lossy(&table.into_inner().expect("memory takes every byte")).into_owned())
}
