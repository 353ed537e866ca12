//! The readers, and how a format is recognised by its content.
//!
//! A reader accepts more than the format's own tool does, but never gives a file that the tool
//! reads soundly another meaning. Where the author may have meant something else, it warns.

mod dot;
mod equations;
mod fado;
mod foreign;
mod gap;
mod grail;
mod jflap;
mod json;
mod labels;
mod lints;
mod markup;
mod mata;
mod quotients;
mod system;
mod table;
mod term;
mod transcript;
mod transformations;

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexSet;

pub use self::grail::HEADING;
pub use self::json::WitnessFile;
pub use self::labels::{is_empty_word, run};
pub use self::mata::LETTER_NAMES;
pub use self::quotients::quotient_cell;
use self::system::Equations;
use super::meter::Meter;
use super::nfa::{EpsilonNfa, Letters, MAX_STATES, NO_LINE, Origin, Oversize};
use super::options::{Applied, Options};
use super::subsets::{Determiniser, TooLarge};
use crate::support::limits::Limit;
use crate::support::pasted::is_comment;
use crate::support::syntax::SyntaxError;

/// The most automata in one file.
const MAX_AUTOMATA: usize = 1000;
/// The most warnings about one file that are shown.
const MAX_WARNINGS: usize = 20;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ReadError {
    #[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    Invalid { line: Option<usize>, cause: String },
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

impl ReadError {
    pub fn new(cause: impl ToString) -> ReadError {
        ReadError::Invalid { line: None, cause: cause.to_string() }
    }

    /// Gives the fault a line, unless it has one.
    fn on(self, line: usize) -> ReadError {
        match self {
            ReadError::Invalid { line: None, cause } => ReadError::Invalid { line: Some(line), cause },
            placed => placed,
        }
    }

    fn not_finite(what: impl std::fmt::Display) -> ReadError {
        ReadError::new(format!("this is {what}; kappasat reads only finite automata over plain letters"))
    }
}

impl From<Oversize> for ReadError {
    fn from(limit: Oversize) -> ReadError {
        match limit {
            Oversize::Limit(limit) => limit.into(),
            count => ReadError::new(count),
        }
    }
}

impl From<Limit> for ReadError {
    fn from(limit: Limit) -> ReadError {
        ReadError::TooLarge(limit.into())
    }
}

impl From<SyntaxError> for ReadError {
    fn from(error: SyntaxError) -> ReadError {
        ReadError::new(error)
    }
}

/// One language as it was given.
pub enum Description {
    Automaton(Box<EpsilonNfa>),
    /// Equations, and the one that defines this language.
    Typed(Rc<Equations>, usize),
}

impl Description {
    pub fn letters(&self) -> &Letters {
        match self {
            Description::Automaton(nfa) => &nfa.letters,
            Description::Typed(system, _) => &system.letters,
        }
    }

    /// An automaton for the language, with `alphabet` as Σ.
    pub fn to_nfa(
        &self,
        alphabet: &IndexSet<String>,
        meter: &Meter,
        determiniser: &mut Determiniser,
    ) -> Result<Cow<'_, EpsilonNfa>, ReadError> {
        match self {
            Description::Automaton(nfa) => Ok(Cow::Borrowed(nfa)),
            Description::Typed(system, root) => {
                system.nfa(*root, alphabet, meter, determiniser).map(Cow::Owned)
            }
        }
    }
}

/// What one file says.
pub struct Reading {
    pub automata: Vec<Description>,
    pub witness: Option<WitnessFile>,
    pub applied: IndexSet<Applied>,
    /// Each warning with its line.
    warnings: IndexSet<(usize, String)>,
    /// Whether there were more than [`MAX_WARNINGS`].
    has_more_warnings: bool,
    meter: Meter,
}

impl Reading {
    fn new(meter: &Meter) -> Reading {
        Reading {
            automata: Vec::new(),
            witness: None,
            applied: IndexSet::new(),
            warnings: IndexSet::new(),
            has_more_warnings: false,
            meter: meter.clone(),
        }
    }

    /// An empty automaton, which may take the memory that is left.
    fn new_nfa(&self, origin: Origin) -> EpsilonNfa {
        EpsilonNfa::new(origin, &self.meter)
    }

    fn nfas(&self) -> impl Iterator<Item = &EpsilonNfa> {
        self.automata.iter().filter_map(|automaton| match automaton {
            Description::Automaton(nfa) => Some(&**nfa),
            Description::Typed(..) => None,
        })
    }

    /// The memory that its automata take.
    pub fn bytes(&self) -> usize {
        self.nfas().map(EpsilonNfa::bytes).sum()
    }

    fn push(&mut self, nfa: EpsilonNfa) -> Result<(), Oversize> {
        // A short line can declare many states, so the limit is on the whole file.
        let most = 2 * MAX_STATES;
        if self.automata.len() == MAX_AUTOMATA {
            return Err(Oversize::Count(MAX_AUTOMATA, "automata in one file"));
        } else if self.nfas().map(EpsilonNfa::states).sum::<usize>() + nfa.states() > most {
            return Err(Oversize::Count(most, "states in one file"));
        }
        self.meter.charge(nfa.bytes())?;
        self.automata.push(Description::Automaton(Box::new(nfa)));
        Ok(())
    }

    fn warn(&mut self, line: usize, cause: impl std::fmt::Display) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.insert((line, cause.to_string()));
        } else if !self.has_more_warnings {
            self.has_more_warnings = !self.warnings.contains(&(line, cause.to_string()));
        }
    }

    /// One warning for all the things of one kind that are left out, at the first of them. Each comes
    /// with its line, and `name` says what the first is. Layout often has many, which would hide the rest.
    fn pass_over_all<T>(
        &mut self,
        mut dropped: impl Iterator<Item = (usize, T)>,
        name: impl FnOnce(T) -> String,
    ) {
        let Some((line, first)) = dropped.next() else { return };
        match dropped.count() {
            0 => self.warn(line, format_args!("{} is passed over", name(first))),
            more => self.warn(line, format_args!("{} is passed over, with {more} more", name(first))),
        }
    }

    /// The warnings, in the order of their lines.
    pub fn warnings(&self) -> Vec<String> {
        let mut sorted: Vec<_> = self.warnings.iter().collect();
        sorted.sort_by_key(|(line, _)| line);
        let shown = sorted.into_iter().map(|(line, cause)| match *line {
            NO_LINE => cause.clone(),
            _ => format!("line {line}: {cause}"),
        });
        let more =
            self.has_more_warnings.then(|| format!("there are more warnings than these {MAX_WARNINGS}"));
        shown.chain(more).collect()
    }
}

/// A name from the input as messages show it: in quotation marks, on one line, and not too long.
fn quote(name: &str) -> String {
    let mut characters = name.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(60).collect();
    format!("'{start}{}'", if characters.next().is_some() { "…" } else { "" })
}

/// The lines that are neither blank nor comments, trimmed, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let numbered = (1..).zip(text.lines().map(str::trim));
    numbered.filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

/// A word of a line. One in quotes is never a keyword.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Token<'a> {
    text: Cow<'a, str>,
    quoted: bool,
}

impl Token<'_> {
    fn is(&self, keyword: &str) -> bool {
        !self.quoted && self.text == keyword
    }
}

/// Splits a line at blanks and around `marks`, up to a `#`. With `escapes`, a backslash within
/// quotes protects the next character.
fn tokens<'a>(line: &'a str, marks: &[char], escapes: bool) -> Result<Vec<Token<'a>>, ReadError> {
    let mut found = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        if let Some(inside) = rest.strip_prefix('"') {
            let (mut text, mut chars) = (String::new(), inside.chars());
            loop {
                match chars.next().ok_or_else(|| ReadError::new("a quotation mark is not closed"))? {
                    '"' => break,
                    '\\' if escapes => text.extend(chars.next()),
                    c => text.push(c),
                }
            }
            found.push(Token { text: text.into(), quoted: true });
            rest = chars.as_str();
        } else {
            let end = rest.find(|c: char| c.is_whitespace() || c == '#' || marks.contains(&c));
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()).max(1));
            found.push(Token { text: word.into(), quoted: false });
            rest = after;
        }
        rest = rest.trim_start();
    }
    Ok(found)
}

/// Reads a regular expression.
pub fn regex(text: &str, options: &Options, meter: &Meter) -> Result<Reading, ReadError> {
    let mut reading = Reading::new(meter);
    equations::regex(text, options, &mut reading)?;
    lints::review(options, &mut reading)?;
    Ok(reading)
}

/// Takes an automaton that a program has built.
pub fn built(nfa: &EpsilonNfa, options: &Options, meter: &Meter) -> Result<Reading, ReadError> {
    let mut reading = Reading::new(meter);
    reading.push(nfa.clone())?;
    lints::review(options, &mut reading)?;
    Ok(reading)
}

/// Reads text in whichever format it is.
pub fn recognise(text: &str, options: &Options, meter: &Meter) -> Result<Reading, ReadError> {
    let mut reading = Reading::new(meter);
    reading.meter.charge(2 * text.len())?;
    read_by_content(&markup::without_block_quotes(text), options, &mut reading)?;
    if reading.automata.is_empty() {
        return Err(ReadError::new("there is no automaton here"));
    }
    lints::review(options, &mut reading)?;
    Ok(reading)
}

/// Tries the formats with the surest signs first. Every reader needs a positive sign of its format.
fn read_by_content(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    let Some((number, first)) = lines(text).next() else {
        return Err(ReadError::new("there is no automaton here: the file is empty"));
    };
    let meter = reading.meter.clone();
    let has = |test: fn(&str) -> bool| {
        let found = lines(text).take_while(|_| meter.poll().is_ok()).any(|(_, line)| test(line));
        meter.poll().map(|()| found)
    };
    let after_brace = first.strip_prefix('{').map(str::trim_start);
    if after_brace.is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}'])) {
        return json::read(text, reading);
    } else if first.starts_with('<') && text.contains("<structure") {
        return jflap::read(text, options, reading);
    } else if quotients::read(text, reading)? {
        return Ok(());
    } else if !first.starts_with('@') && dot::is_graph(text) {
        return dot::read(text, options, reading);
    }
    // The other readers split a whole line into tokens at once.
    reading.meter.charge(24 * text.lines().map(str::len).max().unwrap_or(0))?;
    if has(transcript::has_prompt)? {
        transcript::read(text, options, reading)
    } else if first.starts_with('@') && first != "@startuml" {
        let is_dashed = first.split_whitespace().next().is_some_and(|kind| kind.contains('-'));
        if is_dashed || has(mata::is_key)? { mata::read(text, reading) } else { fado::read(text, reading) }
    } else if first.starts_with("LoadPackage(") {
        gap::read(text, reading)
    } else if let Some(refusal) = foreign::by_signature(text) {
        Err(refusal)
    } else if has(gap::is_call)? {
        gap::read(text, reading)
    } else if has(grail::is_instruction)? {
        grail::read(text, reading)
    } else if has(transformations::is_final_line)? && has(transformations::is_letter_line)? {
        transformations::read(text, options, reading)
    } else if table::read_file(text, options, reading)? {
        Ok(())
    } else if let Some(refusal) = foreign::by_shape(text) {
        Err(refusal)
    } else if equations::opens(text) {
        equations::read(text, options, reading)
    } else if has(transformations::is_letter_line)? {
        transformations::read(text, options, reading)
    } else if first.starts_with('{') {
        json::read(text, reading)
    } else if first.starts_with('<') && !first.starts_with("< ") && !table::is_html(text) {
        jflap::read(text, options, reading)
    } else {
        let cause = format!("unknown format: {}; a regular expression goes after --regex", foreign::READ);
        Err(ReadError::new(cause).on(number))
    }
}
