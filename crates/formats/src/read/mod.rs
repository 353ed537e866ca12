//! The readers, and how a format is recognised by its content.
//!
//! A reader accepts more than the format's own tool does, but never gives a file that the tool
//! reads soundly another meaning. Where the author may have meant something else, it warns.

mod dot;
mod doubts;
mod equations;
mod fado;
mod foreign;
mod gap;
mod grail;
mod jflap;
mod json;
mod labels;
mod markup;
mod mata;
mod session;
mod system;
mod table;
mod term;
mod transformations;

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexSet;

pub use self::doubts::may_be_empty_word;
pub use self::equations::regex;
pub use self::grail::HEADING;
pub use self::json::WitnessFile;
pub use self::labels::{is_empty_word, run};
pub use self::mata::LETTER_NAMES;
use self::system::Equations;
use super::options::{Applied, Options};
use super::sketch::{Letters, Oversize, Sketch};
use super::subsets::{Budget, TooLarge};
use crate::support::pasted::is_comment;
use crate::support::syntax::SyntaxError;

/// The most automata in one file.
const MAX_AUTOMATA: usize = 1000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    Invalid { line: Option<usize>, cause: String },
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

impl Fault {
    pub fn new(cause: impl ToString) -> Fault {
        Fault::Invalid { line: None, cause: cause.to_string() }
    }

    /// Places the fault, unless it has a place.
    fn on(self, line: usize) -> Fault {
        match self {
            Fault::Invalid { line: None, cause } => Fault::Invalid { line: Some(line), cause },
            placed => placed,
        }
    }

    fn not_finite(what: impl std::fmt::Display) -> Fault {
        Fault::new(format!("this is {what}; kappasat reads only finite automata over plain letters"))
    }
}

impl From<Oversize> for Fault {
    fn from(limit: Oversize) -> Fault {
        Fault::new(limit)
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Fault {
        Fault::new(error)
    }
}

/// One language as it was given.
pub enum Description {
    Automaton(Box<Sketch>),
    /// Equations, and the one that defines this language.
    Typed(Rc<Equations>, usize),
}

impl Description {
    pub fn letters(&self) -> &Letters {
        match self {
            Description::Automaton(sketch) => &sketch.letters,
            Description::Typed(system, _) => &system.letters,
        }
    }

    /// An automaton for the language, with `alphabet` as Σ.
    pub fn sketch(&self, alphabet: &IndexSet<String>, budget: &mut Budget) -> Result<Cow<'_, Sketch>, Fault> {
        match self {
            Description::Automaton(sketch) => Ok(Cow::Borrowed(sketch)),
            Description::Typed(system, root) => system.sketch(*root, alphabet, budget).map(Cow::Owned),
        }
    }
}

/// What one file says.
#[derive(Default)]
pub struct Reading {
    pub automata: Vec<Description>,
    pub witness: Option<WitnessFile>,
    pub warnings: IndexSet<String>,
    pub applied: IndexSet<Applied>,
}

impl Reading {
    pub fn push(&mut self, sketch: Sketch) -> Result<(), Oversize> {
        let states = |automaton: &Description| match automaton {
            Description::Automaton(sketch) => sketch.states(),
            Description::Typed(..) => 0,
        };
        // A short line can declare many states, so the limit is on the whole file.
        let most = 2 * super::sketch::MAX_STATES;
        if self.automata.len() == MAX_AUTOMATA {
            return Err(Oversize(MAX_AUTOMATA, "automata in one file"));
        } else if self.automata.iter().map(states).sum::<usize>() + sketch.states() > most {
            return Err(Oversize(most, "states in one file"));
        }
        self.automata.push(Description::Automaton(Box::new(sketch)));
        Ok(())
    }

    fn warn(&mut self, line: usize, cause: impl std::fmt::Display) {
        self.warnings.insert(format!("line {line}: {cause}"));
    }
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
fn tokens<'a>(line: &'a str, marks: &[char], escapes: bool) -> Result<Vec<Token<'a>>, Fault> {
    let mut found = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        if let Some(inside) = rest.strip_prefix('"') {
            let (mut text, mut chars) = (String::new(), inside.chars());
            loop {
                match chars.next().ok_or_else(|| Fault::new("a quotation mark is not closed"))? {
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

/// Reads text in whichever format it is.
pub fn recognise(text: &str, options: &Options) -> Result<Reading, Fault> {
    let mut reading = read_by_content(text, options)?;
    if reading.automata.is_empty() {
        return Err(Fault::new("there is no automaton here"));
    }
    doubts::review(text, options, &mut reading)?;
    Ok(reading)
}

/// The formats with the surest signs come first. No reader takes what merely fits no other.
fn read_by_content(text: &str, options: &Options) -> Result<Reading, Fault> {
    let Some((number, first)) = lines(text).next() else {
        return Err(Fault::new("there is no automaton here: the file is empty"));
    };
    let has = |test: fn(&str) -> bool| lines(text).any(|(_, line)| test(line));
    let after = |sign| first.strip_prefix(sign).map(str::trim_start);
    if has(session::has_prompt) {
        session::read(text, options)
    } else if first.starts_with('<') && !first.starts_with("< ") {
        jflap::read(text, options)
    } else if after('{').is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}'])) {
        json::read(text)
    } else if first.starts_with('@') && first != "@startuml" {
        let dashed = first.split_whitespace().next().is_some_and(|kind| kind.contains('-'));
        if dashed || has(mata::is_key) { mata::read(text) } else { fado::read(text) }
    } else if dot::is_graph(text) {
        dot::read(text, options)
    } else if let Some(refusal) = foreign::by_signature(text) {
        Err(refusal)
    } else if has(gap::is_call) {
        gap::read(text)
    } else if has(grail::is_instruction) {
        grail::read(text)
    } else if has(transformations::is_final_line) && has(transformations::is_letter_line) {
        transformations::read(text, options)
    } else if let Some(reading) = table::read((1..).zip(text.lines()), options) {
        reading
    } else if let Some(refusal) = foreign::by_shape(text) {
        Err(refusal)
    } else if equations::opens(text) {
        equations::read(text, options)
    } else if has(transformations::is_letter_line) {
        transformations::read(text, options)
    } else if first.starts_with('{') {
        json::read(text)
    } else {
        let cause = format!("unknown format: {}; a regular expression goes after --regex", foreign::READ);
        Err(Fault::new(cause).on(number))
    }
}
