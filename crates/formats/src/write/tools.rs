//! The formats of other tools. Names that a tool cannot take are replaced, and a warning says how.

use super::exact_json;
use crate::automata::letter_names;
use crate::picture::{places, xml};
use crate::read::{HEADING, LETTER_NAMES};
use crate::support::pasted::is_fragile;
use crate::{Input, Language};

/// The input's letters if the tool `takes` them all, and otherwise plain ones.
fn letters(
    input: &Input,
    tool: &str,
    takes: impl Fn(&str) -> bool,
    warnings: &mut Vec<String>,
) -> Vec<String> {
    if input.alphabet.iter().all(|name| !name.is_empty() && takes(name)) {
        return input.alphabet.clone();
    }
    let count = input.alphabet.len();
    let mut names = letter_names(count);
    if !names.iter().all(|name| takes(name)) {
        names = ('a'..='z')
            .chain('A'..='Z')
            .chain('0'..='9')
            .chain('一'..)
            .take(count)
            .map(String::from)
            .collect();
    }
    let pairs: Vec<_> =
        input.alphabet.iter().zip(&names).map(|(old, new)| format!("{old:?} is {new}")).collect();
    warnings.push(format!("{tool} cannot take these names of letters, so {}", pairs.join(", ")));
    names
}

/// The names of the states if the tool `takes` them all, and otherwise their numbers.
fn states(language: &Language, takes: impl Fn(&str) -> bool) -> Vec<String> {
    let names =
        language.names.as_ref().filter(|names| names.iter().all(|name| !name.is_empty() && takes(name)));
    names.cloned().unwrap_or_else(|| (0..language.dfa.states()).map(|q| q.to_string()).collect())
}

fn is_visible(name: &str) -> bool {
    !name.contains(|c: char| c.is_whitespace() || is_fragile(c) || ('\u{fffe}'..='\u{ffff}').contains(&c))
}

fn is_character(name: &str) -> bool {
    name.chars().count() == 1 && is_visible(name)
}

fn joined(items: impl Iterator<Item = impl ToString>, gap: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(gap)
}

/// The text of each language, which is given with its name, `K` or `L`.
fn each(input: &Input, gap: &str, write: impl Fn(&Language, &str) -> String) -> String {
    joined(
        input.languages.iter().enumerate().map(|(i, language)| write(language, input.operand_name(i))),
        gap,
    )
}

pub fn fado(input: &Input, warnings: &mut Vec<String>) -> String {
    let takes = |name: &str| is_visible(name) && !name.contains(['"', '\\', '#']) && !name.starts_with('@');
    let quoted = |name: &String| match name.chars().all(|c| c.is_ascii_alphanumeric()) {
        true => name.clone(),
        false => format!("\"{name}\""),
    };
    let letters: Vec<_> = letters(input, "FAdo", takes, warnings).iter().map(quoted).collect();
    each(input, "", |language, _| {
        let dfa = &language.dfa;
        let names: Vec<_> = states(language, takes).iter().map(quoted).collect();
        let finals: String = dfa.finals().map(|q| format!(" {}", names[q])).collect();
        // A DFA without transitions has no initial state, and FAdo splits a lone letter's name.
        let mut text = match &letters[..] {
            [] => format!("@NFA{finals} * {}\n", names[dfa.initial()]),
            [lone] if lone.len() > 1 => format!("@DFA{finals}\n"),
            _ => format!("@DFA{finals} $ {}\n", letters.join(" ")),
        };
        let mut transitions: Vec<_> = dfa.transitions().collect();
        transitions.sort_by_key(|&(q, ..)| q != dfa.initial());
        text.extend(
            transitions.iter().map(|&(q, x, r)| format!("{} {} {}\n", names[q], letters[x], names[r])),
        );
        text
    })
}

pub fn grail(input: &Input, warnings: &mut Vec<String>) -> String {
    let letters = letters(input, "Grail", |name| is_character(name) && name.is_ascii(), warnings);
    each(input, "\n", |Language { dfa, .. }, operand| {
        let mut text =
            if input.languages.len() == 2 { format!("{HEADING}{operand}\n") } else { String::new() };
        text += &format!("(START) |- {}\n", dfa.initial());
        text.extend(dfa.transitions().map(|(q, x, r)| format!("{q} {} {r}\n", letters[x])));
        text.extend(dfa.finals().map(|q| format!("{q} -| (FINAL)\n")));
        text
    })
}

pub fn gap(input: &Input, warnings: &mut Vec<String>) -> String {
    let letters = letters(input, "GAP", |name| is_visible(name) && name.is_ascii() && name != "@", warnings);
    let quoted = |text: &String| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let alphabet = match letters.iter().all(|name| is_character(name)) {
        true => quoted(&letters.concat()),
        false => format!("[{}]", joined(letters.iter().map(quoted), ",")),
    };
    let calls = each(input, "", |Language { dfa, .. }, operand| {
        let row = |x| format!("[{}]", joined((0..dfa.states()).map(|q| dfa.next(q, x) + 1), ","));
        format!(
            "{operand} := Automaton(\"det\", {}, {alphabet}, [{}], [{}], [{}]);;\n",
            dfa.states(),
            joined((0..dfa.letters()).map(row), ","),
            dfa.initial() + 1,
            joined(dfa.finals().map(|q| q + 1), ",")
        )
    });
    format!("LoadPackage(\"automata\");\n{calls}")
}

pub fn jflap(input: &Input, warnings: &mut Vec<String>) -> String {
    // A label is a word of UTF-16 units, and `[` starts a range.
    let takes = |name: &str| is_character(name) && name.len() < 4 && name != "[";
    let letters = letters(input, "JFLAP", takes, warnings);
    each(input, "", |language, _| {
        let dfa = &language.dfa;
        let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n\
                        <structure>\n\t<type>fa</type>\n\t<automaton>\n"
            .to_owned();
        for (q, (x, y)) in places(language, &letters).into_iter().enumerate() {
            let name = language.names.as_ref().map_or_else(|| format!("q{q}"), |names| xml(&names[q]));
            let initial = if q == dfa.initial() { "<initial/>" } else { "" };
            let accepting = if dfa.is_final(q) { "<final/>" } else { "" };
            let place = format!("<x>{:.1}</x><y>{:.1}</y>", 80.0 + 2.0 * x, 80.0 + 2.0 * y);
            text += &format!("\t\t<state id=\"{q}\" name=\"{name}\">{place}{initial}{accepting}</state>\n");
        }
        for (q, x, r) in dfa.transitions() {
            let label = xml(&letters[x]);
            text +=
                &format!("\t\t<transition><from>{q}</from><to>{r}</to><read>{label}</read></transition>\n");
        }
        text + "\t</automaton>\n</structure>\n"
    })
}

pub fn mata(input: &Input) -> String {
    let names = exact_json(&input.alphabet[..].into());
    each(input, "\n", |Language { dfa, .. }, _| {
        let mut text = format!("@NFA-explicit\n{LETTER_NAMES}{names}\n%Alphabet-auto\n");
        text += &format!("%Initial q{}\n", dfa.initial());
        if dfa.finals().next().is_some() {
            text += &format!("%Final q{}\n", joined(dfa.finals(), " q"));
        }
        text.extend(dfa.transitions().map(|(q, x, r)| format!("q{q} {x} q{r}\n")));
        text
    })
}

pub fn automata_lib(input: &Input, warnings: &mut Vec<String>) -> String {
    // A JSON string is a Python string.
    let quoted = |name: &String| serde_json::Value::from(name.as_str()).to_string();
    let set = |items: String| if items.is_empty() { "set()".to_owned() } else { format!("{{{items}}}") };
    let letters: Vec<_> = letters(input, "automata-lib", |_| true, warnings).iter().map(quoted).collect();
    let automata = each(input, "\n", |language, operand| {
        let dfa = &language.dfa;
        let name =
            |q: usize| language.names.as_ref().map_or_else(|| q.to_string(), |names| quoted(&names[q]));
        let row = |q| {
            let cells =
                letters.iter().enumerate().map(|(x, letter)| format!("{letter}: {}", name(dfa.next(q, x))));
            format!("        {}: {{{}}},\n", name(q), joined(cells, ", "))
        };
        format!(
            "{operand} = DFA(\n    states={},\n    input_symbols={},\n    transitions={{\n{}    }},\n    \
             initial_state={},\n    final_states={},\n)\n",
            set(joined((0..dfa.states()).map(name), ", ")),
            set(letters.join(", ")),
            joined((0..dfa.states()).map(row), ""),
            name(dfa.initial()),
            set(joined(dfa.finals().map(name), ", ")),
        )
    });
    format!("from automata.fa.dfa import DFA\n\n{automata}")
}
