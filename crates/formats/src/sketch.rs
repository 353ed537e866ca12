//! An automaton as somebody wrote it: named, partial, nondeterministic, with ε-moves.
//!
//! A sketch refuses to grow beyond the limits below, so a reader need not count.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::automata::Dfa;

pub const MAX_STATES: usize = 2_000_000;
pub const MAX_TRANSITIONS: usize = 16_000_000;
pub const MAX_LETTERS: usize = 10_000;

/// A limit on the size of what is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("more than the limit of {0} {1}")]
pub struct Oversize(pub usize, pub &'static str);

/// The letters of one input: those it lists, in its order, then those it merely uses.
#[derive(Clone, Debug, Default)]
pub struct Letters {
    pub names: IndexSet<String>,
    pub declared: IndexSet<String>,
}

impl Letters {
    pub fn number(&mut self, name: &str) -> Result<usize, Oversize> {
        match self.names.get_index_of(name) {
            Some(number) => Ok(number),
            None if self.names.len() == MAX_LETTERS => Err(Oversize(MAX_LETTERS, "letters")),
            None => Ok(self.names.insert_full(name.to_owned()).0),
        }
    }

    pub fn declare(&mut self, name: &str) -> Result<usize, Oversize> {
        self.declared.insert(name.to_owned());
        self.number(name)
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
pub struct Sketch {
    pub letters: Letters,
    /// One entry for each state. States that a reader made up have no name.
    pub names: Vec<Option<String>>,
    pub moves: Vec<Move>,
    pub initial: Vec<usize>,
    pub finals: Vec<usize>,
    /// The states that were made by [`Sketch::state`]. Their order is that of their names, since
    /// the order of first mention means nothing.
    by_name: FxHashMap<String, usize>,
}

type StateName<'a> = Option<&'a str>;

#[derive(PartialEq, Eq)]
pub struct Outline<'a> {
    moves: BTreeSet<(StateName<'a>, Option<Option<usize>>, StateName<'a>)>,
    /// The initial states and the final ones.
    marked: [BTreeSet<StateName<'a>>; 2],
}

impl Sketch {
    /// A DFA whose states are named by their numbers. The letters must be distinct. One outside
    /// its alphabet gets no transition.
    pub fn of(dfa: &Dfa, alphabet: &[String]) -> Result<Sketch, Oversize> {
        let mut sketch =
            Sketch { initial: vec![dfa.initial()], finals: dfa.finals().collect(), ..Sketch::default() };
        alphabet.iter().try_for_each(|name| sketch.letters.declare(name).map(drop))?;
        (0..dfa.states()).try_for_each(|q| sketch.add_state(Some(q.to_string())).map(drop))?;
        let mut own = dfa.transitions().filter(|&(_, x, _)| dfa.has_letter(x));
        own.try_for_each(|(q, x, r)| sketch.add_move(q, Some(x), r))?;
        Ok(sketch)
    }

    pub fn states(&self) -> usize {
        self.names.len()
    }

    pub fn add_state(&mut self, name: Option<String>) -> Result<usize, Oversize> {
        if self.states() == MAX_STATES {
            return Err(Oversize(MAX_STATES, "states"));
        }
        self.names.push(name);
        Ok(self.states() - 1)
    }

    /// The state of this name, which its first mention makes.
    pub fn state(&mut self, name: &str) -> Result<usize, Oversize> {
        if let Some(&state) = self.by_name.get(name) {
            return Ok(state);
        }
        let state = self.add_state(Some(name.to_owned()))?;
        self.by_name.insert(name.to_owned(), state);
        Ok(state)
    }

    pub fn add_move(&mut self, source: usize, letter: Option<usize>, target: usize) -> Result<(), Oversize> {
        if self.moves.len() == MAX_TRANSITIONS {
            return Err(Oversize(MAX_TRANSITIONS, "transitions"));
        }
        let letter = letter.map(|x| x as u32);
        self.moves.push(Move { source: source as u32, letter, target: target as u32 });
        Ok(())
    }

    /// Adds a transition given by names, and returns it.
    pub fn add_named(&mut self, source: &str, letter: Option<&str>, target: &str) -> Result<Move, Oversize> {
        let letter = letter.map(|name| self.letters.number(name)).transpose()?;
        let (source, target) = (self.state(source)?, self.state(target)?);
        self.add_move(source, letter, target)?;
        Ok(self.moves[self.moves.len() - 1])
    }

    /// Whether any word in the place of a state made one, so that a slip made one too.
    pub fn has_free_names(&self) -> bool {
        !self.by_name.is_empty()
    }

    /// Puts any number of letters in the place of each. `None` is ε.
    pub fn relabel(&mut self, meaning: impl Fn(&str) -> Vec<Option<&str>>) -> Result<(), Oversize> {
        let old = std::mem::take(&mut self.letters);
        let mut images = Vec::new();
        for name in &old.names {
            let image = meaning(name).into_iter().map(|x| x.map(|x| self.letters.number(x)).transpose());
            images.push(image.collect::<Result<Vec<_>, _>>()?);
        }
        self.letters.declared.extend(old.declared.into_iter().filter(|x| self.letters.names.contains(x)));
        for Move { source, letter, target } in std::mem::take(&mut self.moves) {
            let image = letter.map_or(&[None][..], |x| &images[x as usize]);
            image.iter().try_for_each(|&x| self.add_move(source as usize, x, target as usize))?;
        }
        Ok(())
    }

    /// What is equal for two writings of one automaton, if letter x is numbered `letters[x]`.
    pub fn outline(&self, letters: &[Option<usize>]) -> Outline<'_> {
        let name = |state: usize| self.names[state].as_deref();
        let named = |m: &Move| {
            (name(m.source as usize), m.letter.map(|x| letters[x as usize]), name(m.target as usize))
        };
        let marked = [&self.initial, &self.finals].map(|states| states.iter().map(|&q| name(q)).collect());
        Outline { moves: self.moves.iter().map(named).collect(), marked }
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
