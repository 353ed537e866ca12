//! The readers, and how a format is recognised by its content.
//!
//! A reader accepts more than the format's own tool does, but never gives a file that the tool
//! reads soundly another meaning. Where the author may have meant something else, it warns.

mod equations;
mod fado;
mod gap;
mod grail;
mod jflap;
mod mata;
mod system;
mod term;
mod transformations;

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexSet;

pub use self::equations::regex;
pub use self::grail::HEADING;
pub use self::mata::LETTER_NAMES;
use self::system::Equations;
use super::json::{self, WitnessFile};
use super::sketch::{Letters, Oversize, Sketch};
use super::{Budget, Options, TooLarge};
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
    numbered.filter(|(_, line)| !line.is_empty() && !line.starts_with('#') && !line.starts_with("//"))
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

/// Text without what pasting brings along: Markdown fences, byte-order marks of joined files, and
/// no-break spaces. Lines keep their numbers.
fn unpasted(text: &str) -> String {
    let lines = text.lines().map(|line| line.trim_start_matches('\u{feff}'));
    lines
        .flat_map(|line| [if line.starts_with("```") { "" } else { line }, "\n"])
        .collect::<String>()
        .replace('\u{a0}', " ")
}

/// Reads text in whichever format it is.
pub fn recognise(text: &str, options: &Options) -> Result<Reading, Fault> {
    let text = &unpasted(text);
    let Some((number, first)) = lines(text).next() else {
        return Err(Fault::new("there is no automaton here: the file is empty"));
    };
    let has = |test: fn(&str) -> bool| lines(text).any(|(_, line)| test(line));
    let reading = if first.starts_with('<') {
        jflap::read(text, options)?
    } else if first.starts_with('{') {
        json::read(
            &text
                .lines()
                .flat_map(|line| [lines(line).next().map_or("", |_| line), "\n"])
                .collect::<String>(),
        )?
    } else if first.starts_with('@') {
        let dashed = first.split_whitespace().next().is_some_and(|kind| kind.contains('-'));
        if dashed || has(|line| line.starts_with("%Initial")) { mata::read(text)? } else { fado::read(text)? }
    } else if has(|line| ["digraph", "\\begin{tikz", "from automata."].iter().any(|s| line.starts_with(s))) {
        return Err(Fault::new("DOT, TikZ and automata-lib are written but not read"));
    } else if has(gap::is_call) {
        gap::read(text)?
    } else if has(grail::is_instruction) {
        grail::read(text)?
    } else if has(transformations::is_final_line) {
        transformations::read(text, options)?
    } else if has(|line| line.contains('=')) {
        equations::read(text, options)?
    } else {
        let cause = "unknown format: expected kappasat's JSON, FAdo, Grail, GAP, JFLAP, Mata, equations such \
                     as 'L = aL ∪ ε', or transformations with 'final:'; a regular expression goes after --regex";
        return Err(Fault::new(cause).on(number));
    };
    if reading.automata.is_empty() {
        return Err(Fault::new("there is no automaton here"));
    }
    Ok(reading)
}
