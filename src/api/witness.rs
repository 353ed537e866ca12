//! Checked witnesses.

use std::fmt;

use super::error::{Error, error};
use super::{Automaton, Language, Options, Problem, language};
use crate::evaluate::Evaluator;
use crate::formats::{self, Export, Input};
use crate::{notation, witness};

/// Minimal operands in their classes, with the exact κ of their result. Every value has been checked.
///
/// It displays in the transformation notation, one operand to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness(pub(super) witness::Witness);

impl Witness {
    /// Reads the text of a witness file and recomputes everything that it states.
    ///
    /// # Errors
    /// If the text is malformed or states something false.
    pub fn from_json(text: &str) -> Result<Witness, Error> {
        witness::Witness::from_json(text, &mut Evaluator::default()).map(Witness).map_err(error)
    }

    /// As [`Witness::from_json`], within the limits of `options`.
    ///
    /// # Errors
    /// Also if a limit is reached.
    pub fn from_json_within(text: &str, options: &Options) -> Result<Witness, Error> {
        witness::Witness::from_json(text, &mut options.start().evaluator()).map(Witness).map_err(error)
    }

    /// The text of a witness file.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// Writes the operands in one of the formats of [`Language::export`].
    ///
    /// # Errors
    /// As for [`Language::export`].
    pub fn export(&self, format: &str) -> Result<Export, Error> {
        let input = Input::of_witness(&self.0).map_err(error)?;
        language::export(&input, format)
    }

    /// What it is a witness for.
    pub fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    /// The exact κ of the result.
    pub fn kappa(&self) -> usize {
        self.0.kappa()
    }

    /// The result in the problem's measure: its κ, or the size of its semigroup.
    pub fn value(&self) -> usize {
        self.0.value()
    }

    /// The names of the letters, which [`Automaton::next`] numbers from 0.
    pub fn alphabet(&self) -> &[String] {
        self.0.alphabet()
    }

    /// L, or K and then L.
    pub fn operands(&self) -> impl Iterator<Item = Automaton<'_>> {
        self.0.operands().iter().map(Automaton)
    }

    /// The operands as languages. In an unrestricted problem each has only its own letters.
    pub fn languages(&self) -> impl Iterator<Item = Language> {
        self.0.operands().iter().map(|dfa| {
            let own = dfa.own_letters();
            let alphabet = own.iter().map(|&x| self.alphabet()[x].clone()).collect();
            Language::of(formats::Language::numbered(dfa.with_letters(&own)), alphabet)
        })
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<String> =
            self.0.operands().iter().map(|dfa| notation::show(dfa, self.alphabet())).collect();
        f.write_str(&lines.join("\n"))
    }
}
