//! An automaton as somebody wrote it: named, partial, nondeterministic, with ε-moves.
//!
//! It refuses to grow beyond the limits below or the memory limit, and it polls the stop as it
//! grows, so a reader need not. It records the line that first mentions each letter and state.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::meter::Meter;
use crate::automata::Dfa;
use crate::support::limits::Limit;

pub const MAX_STATES: usize = 2_000_000;
pub const MAX_TRANSITIONS: usize = 16_000_000;
pub const MAX_LETTERS: usize = 10_000;

// What each part takes in memory, with the copy that determinising makes of it.
const STATE_BYTES: usize = 56;
const NAME_BYTES: usize = 32;
const MOVE_BYTES: usize = 32;

/// The line number of what comes from no line of a file.
pub const NO_LINE: usize = 0;

/// A limit on the size of what is read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Oversize {
    #[error("more than the limit of {0} {1}")]
    Count(usize, &'static str),
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// The kind of input, which decides what is worth a warning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// A program defines the format, and so what each character means.
    #[default]
    Tool,
    /// A picture or a table, which people write for people.
    Drawing,
    /// A table with a row for each transition.
    List,
    /// A regular expression or equations.
    Expression,
}

/// The letters of one input, in the order of their first mention.
#[derive(Clone, Debug, Default)]
pub struct Letters {
    pub names: IndexSet<String>,
    /// The letters that the input lists. The alphabet keeps their order.
    pub declared: IndexSet<String>,
    /// The line that is being read.
    pub current_line: usize,
    /// For each letter, the line of its first mention.
    lines: Vec<usize>,
    /// For each letter, whether the input leaves no doubt that it is one.
    exact: Vec<bool>,
}

impl Letters {
    /// The number of the letter, which its first mention makes.
    pub fn number(&mut self, name: &str) -> Result<usize, Oversize> {
        if let Some(number) = self.names.get_index_of(name) {
            return Ok(number);
        } else if self.names.len() == MAX_LETTERS {
            return Err(Oversize::Count(MAX_LETTERS, "letters"));
        }
        self.lines.push(self.current_line);
        self.exact.push(false);
        Ok(self.names.insert_full(name.to_owned()).0)
    }

    /// As [`Letters::number`], for a letter in the input's own list of its alphabet.
    pub fn declare(&mut self, name: &str) -> Result<usize, Oversize> {
        let letter = self.number(name)?;
        self.declared.insert(name.to_owned());
        self.set_exact(letter);
        Ok(letter)
    }

    pub fn line(&self, letter: usize) -> usize {
        self.lines[letter]
    }

    pub fn is_exact(&self, letter: usize) -> bool {
        self.exact[letter]
    }

    pub fn set_exact(&mut self, letter: usize) {
        self.exact[letter] = true;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub source: u32,
    /// `None` is ε.
    pub letter: Option<u32>,
    pub target: u32,
}

#[derive(Clone, Debug, Default)]
pub struct EpsilonNfa {
    pub letters: Letters,
    /// One entry for each state. States that a reader made up have no name.
    pub names: Vec<Option<String>>,
    pub moves: Vec<Move>,
    pub initial: Vec<usize>,
    pub finals: Vec<usize>,
    pub origin: Origin,
    /// The states that were made by [`EpsilonNfa::state`]. They are ordered by name, since the order of
    /// first mention means nothing.
    by_name: FxHashMap<String, usize>,
    /// For each state, the line of its first mention.
    lines: Vec<u32>,
    meter: Meter,
    bytes: usize,
}

type StateName<'a> = Option<&'a str>;

#[derive(PartialEq, Eq)]
pub struct NamedParts<'a> {
    moves: BTreeSet<(StateName<'a>, Option<Option<usize>>, StateName<'a>)>,
    /// The initial states and the final ones.
    marked: [BTreeSet<StateName<'a>>; 2],
}

impl EpsilonNfa {
    pub fn new(origin: Origin, meter: &Meter) -> EpsilonNfa {
        EpsilonNfa { origin, meter: meter.clone(), ..EpsilonNfa::default() }
    }

    /// A DFA whose states are named by their numbers. The letters must be distinct. One outside
    /// its alphabet gets no transition.
    pub fn of(dfa: &Dfa, alphabet: &[String]) -> Result<EpsilonNfa, Oversize> {
        EpsilonNfa::default().with_dfa(dfa, alphabet)
    }

    /// Fills an empty ε-NFA as [`EpsilonNfa::of`] does.
    pub fn with_dfa(mut self, dfa: &Dfa, alphabet: &[String]) -> Result<EpsilonNfa, Oversize> {
        self.initial = vec![dfa.initial()];
        self.finals = dfa.finals().collect();
        for name in alphabet {
            self.declare(name)?;
        }
        for q in 0..dfa.states() {
            self.add_state(Some(q.to_string()))?;
        }
        for (q, x, r) in dfa.transitions().filter(|&(_, x, _)| dfa.has_letter(x)) {
            self.add_move(q, Some(x), r)?;
        }
        Ok(self)
    }

    pub fn states(&self) -> usize {
        self.names.len()
    }

    /// An estimate of the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The meter, with this automaton charged to it.
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    /// Counts memory that is held for this automaton.
    pub fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.bytes += bytes;
        self.meter.charge(bytes)
    }

    /// Says which line mentions the letters and states that are added next.
    pub fn set_line(&mut self, line: usize) {
        self.letters.current_line = line;
    }

    pub fn line_of(&self, state: usize) -> usize {
        self.lines[state] as usize
    }

    /// The number of the letter, which its first mention makes.
    pub fn letter(&mut self, name: &str) -> Result<usize, Oversize> {
        if let Some(letter) = self.letters.names.get_index_of(name) {
            return Ok(letter);
        }
        self.charge(4 * (NAME_BYTES + name.len()))?;
        self.letters.number(name)
    }

    /// As [`EpsilonNfa::letter`], for a letter in the input's own list of its alphabet.
    pub fn declare(&mut self, name: &str) -> Result<usize, Oversize> {
        self.letter(name)?;
        self.letters.declare(name)
    }

    pub fn add_state(&mut self, name: Option<String>) -> Result<usize, Oversize> {
        if self.states() == MAX_STATES {
            return Err(Oversize::Count(MAX_STATES, "states"));
        }
        self.charge(STATE_BYTES + name.as_ref().map_or(0, |name| NAME_BYTES + 2 * name.len()))?;
        self.names.push(name);
        self.lines.push(self.letters.current_line as u32);
        Ok(self.states() - 1)
    }

    pub fn rename(&mut self, state: usize, name: String) -> Result<(), Limit> {
        self.charge(2 * name.len())?;
        self.names[state] = Some(name);
        Ok(())
    }

    /// The state of this name, which its first mention makes.
    pub fn state(&mut self, name: &str) -> Result<usize, Oversize> {
        if let Some(&state) = self.by_name.get(name) {
            return Ok(state);
        }
        self.charge(3 * NAME_BYTES + name.len())?;
        let state = self.add_state(Some(name.to_owned()))?;
        self.by_name.insert(name.to_owned(), state);
        Ok(state)
    }

    pub fn add_move(&mut self, source: usize, letter: Option<usize>, target: usize) -> Result<(), Oversize> {
        if self.moves.len() == MAX_TRANSITIONS {
            return Err(Oversize::Count(MAX_TRANSITIONS, "transitions"));
        }
        self.charge(MOVE_BYTES)?;
        let letter = letter.map(|x| x as u32);
        self.moves.push(Move { source: source as u32, letter, target: target as u32 });
        Ok(())
    }

    /// Adds a transition given by names, and returns it.
    pub fn add_named(&mut self, source: &str, letter: Option<&str>, target: &str) -> Result<Move, Oversize> {
        let letter = letter.map(|name| self.letter(name)).transpose()?;
        let (source, target) = (self.state(source)?, self.state(target)?);
        self.add_move(source, letter, target)?;
        Ok(self.moves[self.moves.len() - 1])
    }

    /// Whether the input makes a state by mentioning it, so that a misspelt name makes one too.
    pub fn has_free_names(&self) -> bool {
        !self.by_name.is_empty()
    }

    /// Puts any number of letters in the place of each. `None` is ε.
    pub fn relabel(&mut self, meaning: impl Fn(&str) -> Vec<Option<&str>>) -> Result<(), Oversize> {
        let old = std::mem::take(&mut self.letters);
        let mut images = Vec::new();
        for (letter, name) in old.names.iter().enumerate() {
            self.set_line(old.line(letter));
            let image = meaning(name).into_iter().map(|x| x.map(|x| self.letter(x)).transpose());
            images.push(image.collect::<Result<Vec<_>, _>>()?);
        }
        for name in &old.declared {
            if self.letters.names.contains(name) {
                self.letters.declare(name)?;
            }
        }
        for Move { source, letter, target } in std::mem::take(&mut self.moves) {
            let image = letter.map_or(&[None][..], |x| &images[x as usize]);
            image.iter().try_for_each(|&x| self.add_move(source as usize, x, target as usize))?;
        }
        Ok(())
    }

    /// The transitions and marks by name, to compare two writings of one automaton. Letter x is
    /// numbered `letters[x]`.
    pub fn named_parts(&self, letters: &[Option<usize>]) -> NamedParts<'_> {
        let name = |state: usize| self.names[state].as_deref();
        let named = |m: &Move| {
            (name(m.source as usize), m.letter.map(|x| letters[x as usize]), name(m.target as usize))
        };
        let marked = [&self.initial, &self.finals].map(|states| states.iter().map(|&q| name(q)).collect());
        NamedParts { moves: self.moves.iter().map(named).collect(), marked }
    }

    /// Sorts states into the order that their author had in mind.
    pub fn order_key(&self, state: usize) -> impl Ord {
        let name = self.names[state].as_deref().filter(|_| self.has_free_names());
        (natural_key(name.unwrap_or_default()), state)
    }
}

/// `q12` as `("q", "12")`.
pub fn split_number(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Sorts `q2` before `q10`.
pub fn natural_key(name: &str) -> (&str, usize, &str) {
    let (stem, number) = split_number(name);
    (stem, number.len(), number)
}
