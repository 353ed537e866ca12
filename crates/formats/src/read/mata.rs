//! Mata's explicit format: a section `@NFA-explicit`, keys that start with `%`, and transitions.

use rustc_hash::FxHashSet;

use super::{ReadError, Reading, Token, tokens};
use crate::nfa::{EpsilonNfa, Origin};

/// Mata's plain loader wants numbers for letters, so we write their names in this comment, as a
/// JSON list.
pub const LETTER_NAMES: &str = "# kappasat letters from 0: ";

/// How ε is written without being declared: by VTF, and by the library as its largest symbol.
const EMPTY_WORD: [&str; 3] = ["()", "4294967295", "18446744073709551615"];
/// Keys that begin so say how names are marked, or hold free text. They do not change the language.
const IGNORED_KEYS: [&str; 5] = ["%states-", "%alphabet-", "%name", "%transitions", "%symbol-"];

pub fn is_key(line: &str) -> bool {
    line.strip_prefix('%').is_some_and(|key| key.starts_with(char::is_alphabetic))
}

/// The states after `%Initial` or `%Final`.
#[derive(Default)]
struct States {
    listed: Vec<usize>,
    /// Each formula `!p & !q` holds in all states but these.
    all_but: Vec<FxHashSet<usize>>,
}

#[derive(Default)]
struct Section {
    line: usize,
    nfa: EpsilonNfa,
    initial: States,
    finals: States,
    epsilon: FxHashSet<String>,
    letter_names: Vec<String>,
}

pub fn read(text: &str, reading: &mut Reading) -> Result<(), ReadError> {
    let mut open: Option<Section> = None;
    let mut numbered = (1..).zip(text.lines().map(str::trim));
    while let Some((number, line)) = numbered.next() {
        if let (Some(names), Some(section)) = (line.strip_prefix(LETTER_NAMES), &mut open) {
            let fault =
                |e| ReadError::new(format!("the names of the letters are not a JSON list: {e}")).on(number);
            section.letter_names = serde_json::from_str(names).map_err(fault)?;
        }
        if line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        let mut line = line.to_owned();
        while line.ends_with('\\') {
            line.pop();
            line.push(' ');
            line.extend(numbered.by_ref().map(|(_, more)| more).find(|more| !more.is_empty()));
        }
        reading.meter.check_room(24 * line.len())?;
        let marks: &[char] = if line.starts_with('%') { &['!', '&', '|', '(', ')'] } else { &[] };
        let words = tokens(&line, marks, true).map_err(|fault| fault.on(number))?;
        match (words.first(), &mut open) {
            (None, _) => {}
            (Some(_), Some(section)) if !line.starts_with('@') => {
                section.instruction(&words, number, reading).map_err(|fault| fault.on(number))?;
            }
            (Some(kind), _) => {
                check_kind(&kind.text).map_err(|fault| fault.on(number))?;
                let next = Section { line: number, nfa: reading.new_nfa(Origin::Tool), ..Section::default() };
                open.replace(next).map(|done| done.finish(reading)).transpose()?;
            }
        }
    }
    open.map(|done| done.finish(reading)).transpose()?;
    Ok(())
}

fn check_kind(kind: &str) -> Result<(), ReadError> {
    let what = match kind.to_uppercase().split_once('-').unwrap_or((&kind.to_uppercase(), "EXPLICIT")) {
        ("@NFA" | "@DFA", "EXPLICIT") => return Ok(()),
        ("@NFT", _) => "a transducer",
        ("@AFA", _) => "an alternating automaton",
        (_, "BITS" | "INTERVALS") => "whose labels are formulas",
        _ => "not @NFA-explicit",
    };
    Err(ReadError::not_finite(format_args!("{kind}, {what}")))
}

impl States {
    fn add(&mut self, words: &[Token], nfa: &mut EpsilonNfa) -> Result<(), ReadError> {
        let is_name = |word: &Token| !["!", "&", "|", "(", ")"].iter().any(|mark| word.is(mark));
        let words = match words {
            [open, inside @ .., close] if open.is("(") && close.is(")") => inside,
            _ => words,
        };
        for part in words.split(|word| word.is("|")) {
            nfa.charge(96 + 16 * part.len())?;
            match part {
                [word] if word.is("\\false") => {}
                [word] if word.is("\\true") => self.all_but.push(FxHashSet::default()),
                _ if part.iter().all(is_name) => {
                    for word in part {
                        self.listed.push(nfa.state(&word.text)?);
                    }
                }
                _ => {
                    let excluded = part.split(|word| word.is("&")).map(|literal| match literal {
                        [not, state] if not.is("!") && is_name(state) => Ok(nfa.state(&state.text)?),
                        _ => Err(ReadError::new(
                            "expected a list of states, \\true, or a formula such as !q0 & !q2",
                        )),
                    });
                    self.all_but.push(excluded.collect::<Result<_, _>>()?);
                }
            }
        }
        Ok(())
    }

    fn among(mut self, states: usize) -> Vec<usize> {
        self.listed.extend((0..states).filter(|q| self.all_but.iter().any(|excluded| !excluded.contains(q))));
        self.listed
    }
}

impl Section {
    fn letter<'a>(names: &'a [String], symbol: &'a str) -> &'a str {
        symbol.parse().ok().and_then(|x: usize| names.get(x)).map_or(symbol, String::as_str)
    }

    fn instruction(&mut self, words: &[Token], line: usize, reading: &mut Reading) -> Result<(), ReadError> {
        let Section { nfa, letter_names, .. } = self;
        nfa.set_line(line);
        match words {
            [key, values @ ..] if !key.quoted && key.text.starts_with('%') => match &*key.text.to_lowercase()
            {
                "%initial" => self.initial.add(values, nfa)?,
                "%final" => self.finals.add(values, nfa)?,
                "%epsilon" => {
                    nfa.charge(96 * values.len())?;
                    self.epsilon.extend(values.iter().map(|value| value.text.to_string()));
                }
                "%states" | "%states-enum" => values.iter().try_for_each(|q| nfa.state(&q.text).map(drop))?,
                "%alphabet" | "%alphabet-enum" => {
                    for value in values.iter().filter(|value| !EMPTY_WORD.iter().any(|name| value.is(name))) {
                        nfa.declare(Section::letter(letter_names, &value.text))?;
                    }
                }
                other if IGNORED_KEYS.iter().any(|start| other.starts_with(start)) => {}
                _ => reading.warn(line, format_args!("{} is no key of Mata, and is passed over", key.text)),
            },
            [source, symbol, target] => {
                let is_letter = !EMPTY_WORD.iter().any(|name| symbol.is(name));
                let letter = is_letter.then(|| Section::letter(letter_names, &symbol.text));
                nfa.add_named(&source.text, letter, &target.text)?;
            }
            _ => {
                return Err(ReadError::new(format!(
                    "expected 'source letter target', but found {} words",
                    words.len()
                )));
            }
        }
        Ok(())
    }

    fn finish(self, reading: &mut Reading) -> Result<(), ReadError> {
        let mut nfa = self.nfa;
        nfa.initial = self.initial.among(nfa.states());
        nfa.finals = self.finals.among(nfa.states());
        if nfa.initial.is_empty() {
            reading.warn(self.line, "no state is %Initial, so the language is empty");
        }
        for name in &self.letter_names {
            nfa.declare(name)?;
        }
        // `%Epsilon` may come after the transitions that use it.
        if !self.epsilon.is_empty() {
            nfa.relabel(|name| vec![(!self.epsilon.contains(name)).then_some(name)])?;
        }
        Ok(reading.push(nfa)?)
    }
}
