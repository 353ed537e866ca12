//! FAdo: a header `@DFA finals $ letters` or `@NFA finals * initials $ letters`, then transitions.

use rustc_hash::FxHashMap;

use super::{ReadError, Reading, Token, lines, tokens};
use crate::nfa::{EpsilonNfa, Origin};

#[derive(Default)]
struct Section {
    line: usize,
    deterministic: bool,
    /// Whether the header names the initial states.
    starred: bool,
    nfa: EpsilonNfa,
    /// The state that has the first line to itself, which is how FAdo saves an initial state that
    /// no transition leaves.
    declared: Option<usize>,
    targets: FxHashMap<(u32, Option<u32>), u32>,
}

pub fn read(text: &str, reading: &mut Reading) -> Result<(), ReadError> {
    let mut open: Option<Section> = None;
    for (number, line) in lines(text) {
        match &mut open {
            Some(section) if !line.starts_with('@') => {
                section.instruction(number, line).map_err(|f| f.on(number))?
            }
            _ => {
                let next = Section::new(number, line, reading).map_err(|f| f.on(number))?;
                open.replace(next).map(|done| done.finish(reading)).transpose()?;
            }
        }
    }
    open.map(|done| done.finish(reading)).transpose()?;
    Ok(())
}

impl Section {
    fn new(number: usize, header: &str, reading: &mut Reading) -> Result<Section, ReadError> {
        let words = tokens(header, &['*', '$'], false)?;
        let deterministic = match words[0].text.to_uppercase().as_str() {
            "@DFA" | "@TDFA" => true,
            "@NFA" => false,
            "@TRANSDUCER" | "@SFT" | "@GFT" => return Err(ReadError::not_finite("a transducer")),
            "@PDA" | "@NPDA" | "@DPDA" => return Err(ReadError::not_finite("a pushdown automaton")),
            _ => return Err(ReadError::not_finite(format_args!("{}, not @DFA or @NFA", words[0].text))),
        };
        let mut section =
            Section { line: number, deterministic, nfa: reading.new_nfa(Origin::Tool), ..Section::default() };
        section.nfa.set_line(number);
        let (states, mut letters) = match words.iter().position(|word| word.is("$")) {
            Some(at) => (&words[1..at], words[at + 1..].to_vec()),
            None => (&words[1..], Vec::new()),
        };
        for word in states {
            if word.is("*") {
                section.starred = true;
                continue;
            }
            let nfa = &mut section.nfa;
            let state = nfa.state(&word.text)?;
            if section.starred { &mut nfa.initial } else { &mut nfa.finals }.push(state);
        }
        if deterministic && section.nfa.initial.len() > 1 {
            return Err(ReadError::new("a @DFA has one initial state; write @NFA"));
        }
        if let [lone] = &letters[..]
            && lone.text.chars().count() > 1
        {
            let name = &lone.text;
            reading.meter.check_room(64 * name.len())?;
            let cause = "is split into characters, as in FAdo; for one letter, delete it and pass --alphabet";
            reading.warn(number, format_args!("the lone symbol '{name}' after $ {cause} '{name}'"));
            letters = name.chars().map(|c| Token { text: c.to_string().into(), quoted: true }).collect();
        }
        for letter in letters.iter().filter(|letter| !letter.is("@epsilon")) {
            section.nfa.declare(&letter.text)?;
        }
        Ok(section)
    }

    fn instruction(&mut self, number: usize, line: &str) -> Result<(), ReadError> {
        self.nfa.set_line(number);
        // This pays for an entry in `targets`.
        self.nfa.charge(if self.deterministic { 40 } else { 0 })?;
        match &tokens(line, &[], false)?[..] {
            [state] => {
                let state = self.nfa.state(&state.text)?;
                if self.nfa.moves.is_empty() {
                    self.declared.get_or_insert(state);
                }
            }
            [source, label, target] => {
                let letter = (!label.is("@epsilon")).then_some(&*label.text);
                let added = self.nfa.add_named(&source.text, letter, &target.text)?;
                if self.deterministic && letter.is_none() {
                    return Err(ReadError::new("a @DFA has no @epsilon transition; write @NFA"));
                }
                if self.deterministic
                    && *self.targets.entry((added.source, added.letter)).or_insert(added.target)
                        != added.target
                {
                    let (state, letter) = (&source.text, &label.text);
                    return Err(ReadError::new(format!(
                        "state {state} has two targets on {letter} in a @DFA; write @NFA"
                    )));
                }
            }
            other => {
                let hint = if other.len() == 4 { ", as a transducer has" } else { "" };
                let found = other.len();
                return Err(ReadError::new(format!(
                    "expected 'source letter target', but found {found} words{hint}"
                )));
            }
        }
        Ok(())
    }

    fn finish(mut self, reading: &mut Reading) -> Result<(), ReadError> {
        if !self.starred {
            let first = self.nfa.moves.first().map(|first| first.source as usize).or(self.declared);
            let cause = "no initial state: it is the source of the first transition, or follows * in an @NFA";
            let first = first.ok_or_else(|| ReadError::new(cause).on(self.line))?;
            self.nfa.initial.push(first);
            if let Some(lone) = self.declared.filter(|&lone| lone != first) {
                let [first, lone] = [first, lone].map(|q| self.nfa.names[q].as_deref().unwrap_or_default());
                let cause =
                    format!("as in FAdo, the initial state is {first}, the source of the first transition");
                let fix = format!(
                    "if it is {lone}, which has a line to itself, write @NFA and '* {lone}' after the final states"
                );
                reading.warn(self.line, format_args!("{cause}; {fix}"));
            }
        } else if self.nfa.initial.is_empty() {
            reading.warn(self.line, "no initial state follows *, so the language is empty");
        }
        Ok(reading.push(self.nfa)?)
    }
}
