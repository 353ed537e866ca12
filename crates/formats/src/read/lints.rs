//! Warnings about letters and states that a format allows but that an author seldom means.
//!
//! Every reader's result passes through here once, so each letter and each state gets at most one
//! warning, on the line that first mentions it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::is_empty_word;
use super::markup::parts;
use super::{Description, ReadError, Reading, quote};
use crate::meter::Meter;
use crate::nfa::{EpsilonNfa, Letters, NO_LINE, Origin, split_number};
use crate::options::{Applied, Options};

/// Splits the labels that have commas if that is asked for, and adds the warnings.
pub fn review(options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    let mut automata = std::mem::take(&mut reading.automata);
    let mut warned = FxHashSet::default();
    for automaton in &mut automata {
        let mut origin = Origin::Expression;
        if let Description::Automaton(nfa) = automaton {
            origin = nfa.origin;
            if options.split_commas && split_commas(nfa)? {
                reading.applied.insert(Applied::SplitCommas);
            }
            review_states(nfa, reading)?;
        }
        let letters = automaton.letters();
        for (x, warning) in letter_warnings(letters, origin, options) {
            if warned.insert(letters.names[x].clone()) {
                reading.warn(letters.line(x), warning);
            }
        }
    }
    reading.automata = automata;
    Ok(())
}

fn listed(name: &str) -> Vec<&str> {
    parts(name, |c| c == ',').into_iter().filter(|part| !part.is_empty()).collect()
}

/// Reads each letter `a,b` as "a or b". Returns whether there was one.
fn split_commas(nfa: &mut EpsilonNfa) -> Result<bool, ReadError> {
    let declared = nfa.letters.declared.clone();
    let is_list = |name: &str| !declared.contains(name) && listed(name).len() > 1;
    if !nfa.letters.names.iter().any(|name| is_list(name)) {
        return Ok(false);
    }
    nfa.relabel(|name| match is_list(name) {
        true => listed(name).into_iter().map(|x| (x != "@epsilon").then_some(x)).collect(),
        false => vec![Some(name)],
    })?;
    Ok(true)
}

/// Whether a letter is more likely to mean the empty word, where the format does not say so.
pub fn may_be_empty_word(name: &str) -> bool {
    is_empty_word(name) || ["$", "()", "\\e", "''"].contains(&name)
}

/// The doubtful letters, by number, each with its warning. A letter is beyond doubt if the input
/// spells it exactly or the caller lists it.
fn letter_warnings(letters: &Letters, origin: Origin, options: &Options) -> Vec<(usize, String)> {
    let vouched: FxHashSet<&String> = options.alphabet.iter().collect();
    let is_doubtful = |x: usize| !letters.is_exact(x) && !vouched.contains(&letters.names[x]);
    let mut warnings = Vec::new();
    let mut others = Vec::new();
    for (x, name) in letters.names.iter().enumerate() {
        if options.epsilon.contains(name) {
            continue;
        }
        let shown = quote(name);
        if may_be_empty_word(name) {
            let advice = format!("pass --epsilon {shown} to read it as the empty word");
            warnings.push((x, format!("{shown} is an ordinary letter in this format; {advice}")));
        } else if !is_doubtful(x) {
            others.push(x);
        } else if let Some(advice) = other_meaning_of_character(name, letters, origin) {
            warnings.push((x, format!("{shown} is read as a letter; {advice}")));
        } else if let Some(advice) = other_meaning_of_label(name, letters) {
            warnings.push((x, format!("the label {shown} is read as one letter; {advice}")));
        } else {
            others.push(x);
        }
    }
    for (x, fellow) in outliers(&others, letters).into_iter().filter(|&(x, _)| is_doubtful(x)) {
        let (shown, fellow) = (quote(&letters.names[x]), quote(&letters.names[fellow]));
        let advice = "if it is one, list it in --alphabet";
        warnings.push((
            x,
            format!("{shown} is read as a letter, although it does not look like {fellow}; {advice}"),
        ));
    }
    warnings
}

/// Advice on a character that people also use as a sign. In a tool's own format it is a letter.
fn other_meaning_of_character(name: &str, letters: &Letters, origin: Origin) -> Option<String> {
    let follows = |before: [&str; 2]| before.iter().any(|&name| letters.names.contains(name));
    match name {
        _ if origin == Origin::Tool => None,
        "e" | "E" if follows(["d", "D"]) => None,
        "e" | "E" | "@" | "&" | "∈" | "∊" | "є" | "ℇ" | "Ɛ" | "∧" | "^" => {
            Some(format!("pass --epsilon '{name}' to read it as the empty word"))
        }
        "U" if origin == Origin::Expression && !follows(["T", "V"]) => {
            Some("write | or ∪ for union".to_owned())
        }
        "*" | "." | "?" | "_" => Some("write Σ for any letter".to_owned()),
        "∅" | "Ø" | "φ" | "ϕ" | "Φ" if !follows(["χ", "ψ"]) => {
            Some("it does not mean the empty language here".to_owned())
        }
        _ => None,
    }
}

/// Advice on a name of several characters that may not be meant as one letter.
fn other_meaning_of_label(name: &str, letters: &Letters) -> Option<&'static str> {
    const QUANTIFIERS: [&str; 12] = [
        "else",
        "other",
        "others",
        "otherwise",
        "any",
        "anything",
        "all",
        "not",
        "except",
        "default",
        "rest",
        "true",
    ];
    let is_letter = |c: char| letters.names.contains(c.encode_utf8(&mut [0; 4]) as &str);
    let first_word = name.split_whitespace().next().unwrap_or_default().to_lowercase();
    let is_truth_value =
        first_word == "true" && letters.names.iter().any(|x| x.eq_ignore_ascii_case("false"));
    name.chars().nth(1)?;
    if listed(name).len() > 1 {
        Some("pass --split-commas to read a comma as \"or\"")
    } else if name.contains(['/', ':']) {
        Some("the output of a transducer is not read")
    } else if name.contains(['|', '&', '!', '*', '\\', '^', '≠', '∉', '∈'])
        || name.ends_with('?')
        || (name.starts_with('[') && name.ends_with(']'))
        || matches!(name.as_bytes(), [_, b'-', _])
        || (QUANTIFIERS.contains(&first_word.as_str()) && !is_truth_value)
    {
        Some("if it stands for several, give each its own transition")
    } else if name.contains(['ε', 'ϵ', 'λ']) {
        Some("pass it to --epsilon to read it as the empty word")
    } else if name.chars().all(is_letter) && (name.parse::<u32>().is_err() || !letters.names.contains("9")) {
        Some("if it is a word, put a state between its letters")
    } else {
        None
    }
}

/// What the name of a letter looks like, from the most usual to the least. An index is ignored.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Look {
    Lowercase,
    Number,
    Capital,
    OtherScript,
    Word,
    Sign,
}

impl Look {
    fn of(name: &str) -> Look {
        let stem = split_number(name).0;
        match stem.strip_suffix('_').unwrap_or(stem).parse::<char>() {
            _ if stem.is_empty() || name.parse::<i64>().is_ok() => Look::Number,
            Ok('a'..='z') => Look::Lowercase,
            Ok('A'..='Z') => Look::Capital,
            Ok(c) if c.is_alphabetic() => Look::OtherScript,
            Ok(_) => Look::Sign,
            Err(_) if name.chars().count() == 1 => Look::Sign,
            Err(_) => Look::Word,
        }
    }
}

/// The letters that do not look like most others, each with one of those others. Such a letter is
/// alone of its kind, or is a word among single characters.
fn outliers(among: &[usize], letters: &Letters) -> Vec<(usize, usize)> {
    let mut groups: FxHashMap<Look, Vec<usize>> = FxHashMap::default();
    for &x in among {
        groups.entry(Look::of(&letters.names[x])).or_default().push(x);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(look, members)| (std::cmp::Reverse(members.len()), *look));
    let Some(((_, most), others)) = groups.split_first() else { return Vec::new() };
    let odd = others.iter().filter(|(look, members)| members.len() == 1 || *look == Look::Word);
    odd.flat_map(|(_, members)| members).map(|&x| (x, most[0])).collect()
}

/// Whether people call a dead state so, as in `trap` or `q_dead`.
pub fn names_dead_state(name: &str) -> bool {
    let name = name.strip_prefix('q').unwrap_or(name).trim_matches(['_', '{', '}']);
    ["dead", "trap", "sink", "error", "err", "reject"].iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// The same text for names that are easily mistaken for each other, such as `q1`, `Q_1` and `ql`.
fn folded(name: &str) -> String {
    let (stem, number) = split_number(name);
    let number = if number.len() > 1 { number.strip_prefix('0').unwrap_or(number) } else { number };
    let kept = stem.chars().chain(number.chars()).filter(|c| !"_ ".contains(*c));
    kept.collect::<String>().to_lowercase().replace('o', "0").replace('l', "1")
}

fn states_by_folded_name(
    nfa: &EpsilonNfa,
    meter: &Meter,
) -> Result<FxHashMap<String, Vec<usize>>, ReadError> {
    let mut alike: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (q, name) in nfa.names.iter().enumerate() {
        let name = name.as_deref().unwrap_or_default();
        meter.charge(160 + name.len())?;
        alike.entry(folded(name)).or_default().push(q);
    }
    Ok(alike)
}

/// In formats that make a state by mentioning it, a misspelt name makes one too. It shows as a state
/// that is marked but in no transition, or that has no way in or no way out.
fn review_states(nfa: &EpsilonNfa, reading: &mut Reading) -> Result<(), ReadError> {
    let is_list = nfa.origin == Origin::List;
    // States that a program built have no lines, and only that program knows their names.
    if nfa.moves.is_empty() || nfa.line_of(0) == NO_LINE || !(is_list || nfa.has_free_names()) {
        return Ok(());
    }
    let count = nfa.states();
    let (mut entered, mut left) = (vec![false; count], vec![false; count]);
    let mut out_degree = vec![0; count];
    for step in &nfa.moves {
        out_degree[step.source as usize] += 1;
        left[step.source as usize] = true;
        entered[step.target as usize] = true;
    }
    let used: Vec<bool> = (0..count).map(|q| entered[q] || left[q]).collect();
    let name = |q: usize| nfa.names[q].as_deref().unwrap_or_default();
    let mut warned = FxHashSet::default();
    for (kind, states) in [("initial", &nfa.initial), ("final", &nfa.finals)] {
        for &q in states {
            if !used[q] && warned.insert(folded(name(q))) {
                let cause =
                    format!("the {kind} state {} is in no transition; check its spelling", quote(name(q)));
                reading.warn(nfa.line_of(q), cause);
            }
        }
    }
    nfa.initial.iter().for_each(|&q| entered[q] = true);
    nfa.finals.iter().for_each(|&q| left[q] = true);
    let loose: Vec<usize> = (0..count).filter(|&q| used[q] && !(entered[q] && left[q])).collect();
    if loose.is_empty() {
        return Ok(());
    }
    let alike = states_by_folded_name(nfa, &reading.meter.clone())?;
    for q in loose {
        let key = folded(name(q));
        let twin = alike[&key].iter().take(8).find(|&&other| name(other) != name(q));
        let cause = match twin {
            Some(&twin) => format!("stands beside {}, and is read as another state", quote(name(twin))),
            // A state with a transition for each of several letters is unreachable on purpose.
            None if left[q] && out_degree[q] >= nfa.letters.names.len().max(2) => continue,
            None if is_list && !entered[q] => "is not initial, and no transition leads to it".to_owned(),
            None if is_list && !names_dead_state(name(q)) => "is not final, and has no transition".to_owned(),
            None => continue,
        };
        if warned.insert(key) {
            reading.warn(nfa.line_of(q), format!("the state {} {cause}; check its spelling", quote(name(q))));
        }
    }
    Ok(())
}
