//! Languages of the caller's own: their κ, their classes and their export.

use std::fmt;

use super::Options;
use super::error::{Error, error};
use crate::automata::{Class, Dfa};
use crate::evaluate::violation;
use crate::formats::{self, Export, Input};
use crate::notation;
use crate::tasks::Analysis;

/// A regular language over named letters, as its minimal complete DFA. A [`Reader`](super::Reader)
/// makes one. It displays in the transformation notation.
#[derive(Clone, Debug)]
pub struct Language(pub(super) Input);

/// Where a language stands among the classes. It is outside those in neither list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classes {
    /// The classes that hold it. The empty language is in none.
    pub holding: Vec<&'static str>,
    /// Those whose test was too large. [`Language::violation`] gives one of them all the memory.
    pub undecided: Vec<&'static str>,
}

impl Language {
    pub(super) fn of(language: formats::Language, alphabet: Vec<String>) -> Language {
        Language(Input { alphabet, languages: vec![language], ..Input::default() })
    }

    pub(super) fn dfa(&self) -> &Dfa {
        &self.0.languages[0].dfa
    }

    /// The number of its quotients, the empty one included.
    pub fn kappa(&self) -> usize {
        self.dfa().states()
    }

    /// The names of the letters, which [`Automaton::next`] numbers from 0.
    pub fn alphabet(&self) -> &[String] {
        &self.0.alphabet
    }

    /// Its minimal complete DFA.
    pub fn automaton(&self) -> Automaton<'_> {
        Automaton(self.dfa())
    }

    /// Where the input that it was read from may mean something else.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Tests it for every class.
    ///
    /// # Errors
    /// If it is cancelled or runs out of time.
    pub fn classes(&self, options: &Options) -> Result<Classes, Error> {
        let analysis = Analysis::new(self.0.clone(), None, &[], None, &options.limits()).map_err(error)?;
        let names = |classes: &[Class]| classes.iter().map(|class| class.name()).collect();
        Ok(Classes {
            holding: names(&analysis.classes()),
            undecided: names(&analysis.memberships[0].undecided),
        })
    }

    /// Why it is outside `class`, with the shortest words that show it. `None` if it is inside.
    ///
    /// # Errors
    /// For an unknown class, or if a limit is reached.
    pub fn violation(&self, class: &str, options: &Options) -> Result<Option<String>, Error> {
        let why = violation(class.parse().map_err(error)?, self.dfa(), &options.start().evaluator());
        Ok(why.map_err(error)?.map(|why| why.explain(self.alphabet())))
    }

    /// The number of maps by which non-empty words act on its minimal DFA.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn semigroup(&self, options: &Options) -> Result<usize, Error> {
        options.start().evaluator().semigroup(self.dfa()).map_err(error)
    }

    /// Writes it as `json`, `dot`, `tikz`, `svg`, `fado`, `grail`, `gap`, `jflap`, `mata` or `automata-lib`.
    ///
    /// # Errors
    /// For another format, or a picture that would be too large.
    pub fn export(&self, format: &str) -> Result<Export, Error> {
        export(&self.0, format)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&notation::show(self.dfa(), self.alphabet()))
    }
}

pub(super) fn export(input: &Input, format: &str) -> Result<Export, Error> {
    formats::export(input, format.parse().map_err(error)?).map_err(error)
}

/// A complete minimal DFA whose states are numbered from 0.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a>(pub(super) &'a Dfa);

impl Automaton<'_> {
    /// The number of states.
    pub fn states(self) -> usize {
        self.0.states()
    }

    /// The initial state.
    pub fn initial(self) -> usize {
        self.0.initial()
    }

    /// Whether `state` exists and is final.
    pub fn is_final(self, state: usize) -> bool {
        state < self.states() && self.0.is_final(state)
    }

    /// Where `letter` takes `state`, if both exist.
    pub fn next(self, state: usize, letter: usize) -> Option<usize> {
        (state < self.states() && letter < self.0.letters()).then(|| self.0.next(state, letter))
    }
}
