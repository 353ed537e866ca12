//! What a picture shows: states with names, and one labelled arrow for all parallel transitions.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::geometry::{Point, point};
use crate::formats::Language;
use crate::formats::sketch::split_number;

pub const LINE_HEIGHT: f64 = 12.0;
/// A label of more letters than this is broken into lines, or is Σ if it has them all.
const LETTERS_PER_LINE: usize = 4;

/// How a name is set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    /// In italics, with any digits as a subscript: `a`, `q12`.
    Symbol(char, String),
    Number(String),
    /// The whole alphabet.
    Sigma,
    Text(String),
}

impl Name {
    pub fn new(name: &str) -> Name {
        let (stem, digits) = split_number(name);
        match stem.parse::<char>() {
            Ok(c) if c.is_ascii_alphabetic() => Name::Symbol(c, digits.to_owned()),
            _ if stem.is_empty() && !digits.is_empty() => Name::Number(digits.to_owned()),
            _ => Name::Text(printable(name)),
        }
    }

    fn width(&self) -> f64 {
        match self {
            Name::Symbol(c, digits) => {
                let wide = c.is_uppercase() || "mw".contains(*c);
                4.2 * digits.len() as f64 + if wide { 8.0 } else { 5.2 }
            }
            Name::Number(digits) => 5.0 * digits.len() as f64,
            Name::Sigma => 7.5,
            Name::Text(text) => 5.5 * text.width() as f64,
        }
    }
}

/// Text without the characters that XML, DOT and TeX have no way to show.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&c), "\u{fffd}")
}

pub struct Arrow {
    pub source: usize,
    pub target: usize,
    /// The lines of the label.
    pub label: Vec<Vec<Name>>,
    pub label_size: Point,
}

pub struct Graph {
    pub names: Vec<Name>,
    pub finals: Vec<bool>,
    pub initial: usize,
    /// Sorted by their ends.
    pub arrows: Vec<Arrow>,
    pub radius: f64,
}

impl Graph {
    pub fn new(language: &Language, alphabet: &[String]) -> Graph {
        let dfa = &language.dfa;
        let mut merged = BTreeMap::<_, Vec<Name>>::new();
        dfa.transitions()
            .for_each(|(q, x, r)| merged.entry((q, r)).or_default().push(Name::new(&alphabet[x])));
        let arrow = |((source, target), mut letters): ((usize, usize), Vec<Name>)| {
            if letters.len() == alphabet.len() && letters.len() > LETTERS_PER_LINE {
                letters = vec![Name::Sigma];
            }
            let lines = letters.len().div_ceil(LETTERS_PER_LINE.max(letters.len().isqrt()));
            let label: Vec<_> = letters.chunks(letters.len().div_ceil(lines)).map(<[Name]>::to_vec).collect();
            let width = |line: &Vec<Name>| line.iter().map(|name| name.width() + 4.5).sum::<f64>() - 4.5;
            let widest =
                label.iter().map(width).fold(0.0, f64::max) + if label.len() > 1 { 3.0 } else { 0.0 };
            Arrow { source, target, label_size: point(widest, LINE_HEIGHT * label.len() as f64 - 4.0), label }
        };
        // A state needs a rim long enough for its arrows.
        let mut ends = vec![0.0f64; dfa.states()];
        merged.keys().flat_map(|&(q, r)| [q, r]).for_each(|q| ends[q] += 1.0);
        let least = (ends.into_iter().fold(0.0, f64::max) + 3.0).clamp(11.0, 15.0);
        let names: Vec<_> = (0..dfa.states()).map(|q| Name::new(&language.name(q))).collect();
        Graph {
            radius: names.iter().map(|name| (name.width() / 2.0 + 5.0).ceil()).fold(least, f64::max),
            names,
            finals: (0..dfa.states()).map(|q| dfa.is_final(q)).collect(),
            initial: dfa.initial(),
            arrows: merged.into_iter().map(arrow).collect(),
        }
    }

    pub fn states(&self) -> usize {
        self.names.len()
    }

    pub fn has_arrow(&self, source: usize, target: usize) -> bool {
        self.arrows.binary_search_by_key(&(source, target), |arrow| (arrow.source, arrow.target)).is_ok()
    }
}
