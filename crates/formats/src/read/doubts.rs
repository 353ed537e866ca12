//! What a format allows but an author seldom means, in whichever format it is written.

use super::labels::is_empty_word;
use super::markup::parts;
use super::{Description, Fault, Reading, lines};
use crate::options::{Applied, Options};
use crate::sketch::{Letters, Sketch};

/// Splits comma labels if that is asked for, and warns of the first doubtful letter and state of
/// each automaton. A letter that the file lists is beyond doubt.
pub fn review(text: &str, options: &Options, reading: &mut Reading) -> Result<(), Fault> {
    let mut automata = std::mem::take(&mut reading.automata);
    for automaton in &mut automata {
        let Description::Automaton(sketch) = automaton else { continue };
        let declared = sketch.letters.declared.clone();
        let is_list = |name: &str| !declared.contains(name) && listed(name).len() > 1;
        if options.split_commas && sketch.letters.names.iter().any(|name| is_list(name)) {
            reading.applied.insert(Applied::SplitCommas);
            sketch.relabel(|name| match is_list(name) {
                true => listed(name).into_iter().map(|x| (x != "@epsilon").then_some(x)).collect(),
                false => vec![Some(name)],
            })?;
        }
        let letters = &sketch.letters;
        let mut used =
            letters.names.iter().filter(|&x| !declared.contains(x) && !options.epsilon.contains(x));
        let letter = used.find_map(|name| Some((name.as_str(), of_letter(name, letters)?)));
        for (name, doubt) in letter.into_iter().chain(stray_state(sketch)) {
            let line = lines(text).find(|(_, line)| line.contains(name)).map_or(1, |(number, _)| number);
            reading.warn(line, doubt);
        }
    }
    reading.automata = automata;
    Ok(())
}

fn listed(name: &str) -> Vec<&str> {
    parts(name, |c| c == ',').into_iter().filter(|part| !part.is_empty()).collect()
}

/// Whether a letter is more likely to mean the empty word, where the format does not say so.
pub fn may_be_empty_word(name: &str) -> bool {
    is_empty_word(name) || ["$", "()", "\\e", "''"].contains(&name)
}

/// Why a name of several characters may not be meant as one letter.
fn of_letter(name: &str, letters: &Letters) -> Option<String> {
    let is_letter = |c: char| letters.names.contains(c.encode_utf8(&mut [0; 4]) as &str);
    let advice = if name.chars().nth(1).is_none() || may_be_empty_word(name) {
        return None;
    } else if listed(name).len() > 1 {
        "pass --split-commas to read a comma as \"or\""
    } else if name.contains(['/', ':']) {
        "the output of a transducer is not read"
    } else if name.contains(['|', '&', '!', '*', '\\'])
        || (name.starts_with('[') && name.ends_with(']'))
        || matches!(name.as_bytes(), [_, b'-', _])
        || ["else", "other", "others", "otherwise", "any", "true"].contains(&name.to_lowercase().as_str())
    {
        "if it stands for several, give each its own transition"
    } else if name.contains(['ε', 'ϵ', 'λ']) {
        "pass it to --epsilon to read it as the empty word"
    } else if name.chars().all(is_letter) && (name.parse::<u32>().is_err() || !letters.names.contains("9")) {
        "if it is a word, put a state between its letters"
    } else {
        return None;
    };
    Some(format!("the label '{name}' is read as one letter; {advice}"))
}

/// The same for pictures and tables, where no tool settles what a single character means.
pub fn of_drawn_letters(letters: &Letters, options: &Options) -> Option<String> {
    let has = |name: &str| letters.names.contains(name);
    let doubt = |name: &String| match name.as_str() {
        "e" | "E" | "@" | "&" if !has("d") && !has("D") => Some(format!(
            "'{name}' is read as a letter; pass --epsilon '{name}' to read it as the empty word"
        )),
        "*" | "." | "?" | "_" => Some(format!("'{name}' is read as a letter; write Σ for any letter")),
        _ => of_letter(name, letters),
    };
    letters.names.iter().filter(|&name| !options.epsilon.contains(name)).find_map(doubt)
}

/// An initial or final state that no transition mentions is often a slip, as in `%Final p,q`.
fn stray_state(sketch: &Sketch) -> Option<(&str, String)> {
    if sketch.moves.is_empty() || !sketch.has_free_names() {
        return None;
    }
    let mut mentioned = vec![false; sketch.states()];
    sketch.moves.iter().flat_map(|m| [m.source, m.target]).for_each(|q| mentioned[q as usize] = true);
    let mut marked =
        sketch.initial.iter().map(|q| ("initial", q)).chain(sketch.finals.iter().map(|q| ("final", q)));
    let (kind, &state) = marked.find(|&(_, &q)| !mentioned[q])?;
    let name = sketch.names[state].as_deref()?;
    Some((name, format!("the {kind} state '{name}' is in no transition; check its spelling")))
}
