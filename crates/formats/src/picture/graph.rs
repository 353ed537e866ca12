//! What a picture shows: states with names, and one labelled arrow for all parallel transitions.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use crate::Language;
use crate::nfa::{natural_key, split_number};
use crate::picture::layout::{Arrow, Diagram, point};
use crate::read::run;

pub const LINE_HEIGHT: f64 = 12.0;
/// A label of more letters than this is shortened if it can be, and broken into lines.
const LETTERS_PER_LINE: usize = 4;

/// How a name is set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    /// In italics, with any index as a subscript: `a`, `q12`.
    Symbol(char, String),
    /// A number, or a term such as `n-1`.
    Number(String),
    /// The alphabet without these letters.
    AllBut(Vec<Name>),
    /// The letters or the states between its neighbours.
    Dots,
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
            Name::Number(digits) => 5.0 * digits.len() as f64 + if digits.contains('-') { 4.0 } else { 0.0 },
            Name::AllBut(names) if names.is_empty() => 7.5,
            Name::AllBut(names) => 25.0 + width(names),
            Name::Dots => 11.0,
            Name::Text(text) => 5.5 * text.width() as f64,
        }
    }
}

/// The width of names with commas between them.
fn width(names: &[Name]) -> f64 {
    names.iter().map(|name| name.width() + 4.5).sum::<f64>() - 4.5
}

/// The names, with dots within each long run such as a₁, a₂, a₃, a₄.
fn with_dots(letters: &[&str]) -> Vec<Name> {
    let mut names = Vec::new();
    let mut before: Option<&str> = None;
    for part in letters.chunk_by(|a, b| run(a, b).is_some_and(|run| run.len() == 2)) {
        // `b₁,b₃,…` would seem to go on in steps of two.
        let shown = 1 + usize::from(before.is_some_and(|before| run(before, part[0]).is_some()));
        let last = part[part.len() - 1];
        let has_dots = part.len() > shown + 2;
        names.extend(part[..if has_dots { shown } else { part.len() }].iter().map(|name| Name::new(name)));
        names.extend([Name::Dots, Name::new(last)].into_iter().filter(|_| has_dots));
        before = Some(last);
    }
    names
}

/// The shortest way to write these letters, given by their numbers in rising order.
fn label(letters: &[usize], alphabet: &[String]) -> Vec<Name> {
    if letters.len() <= LETTERS_PER_LINE {
        return letters.iter().map(|&x| Name::new(&alphabet[x])).collect();
    }
    let [listed, lacking] = [true, false].map(|wanted| {
        let chosen = (0..alphabet.len()).filter(|x| letters.binary_search(x).is_ok() == wanted);
        let mut names: Vec<&str> = chosen.map(|x| alphabet[x].as_str()).collect();
        names.sort_by_key(|name| natural_key(name));
        with_dots(&names)
    });
    let is_short = alphabet.len() - letters.len() < LETTERS_PER_LINE;
    let complement = vec![Name::AllBut(lacking)];
    if is_short && width(&complement) < width(&listed) { complement } else { listed }
}

/// Text without the characters that XML, DOT and TeX have no way to show.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&c), "\u{fffd}")
}

pub struct Label {
    pub letters: Vec<usize>,
    pub lines: Vec<Vec<Name>>,
}

pub struct Graph {
    pub diagram: Diagram,
    pub names: Vec<Name>,
    pub finals: Vec<bool>,
    /// One for each arrow.
    labels: Vec<Label>,
}

impl Graph {
    pub fn new(language: &Language, alphabet: &[String]) -> Graph {
        let dfa = &language.dfa;
        let mut merged = BTreeMap::<_, Vec<usize>>::new();
        dfa.transitions().for_each(|(q, x, r)| merged.entry((q, r)).or_default().push(x));
        let names = (0..dfa.states()).map(|q| Name::new(&language.name(q))).collect();
        let finals = (0..dfa.states()).map(|q| dfa.is_final(q)).collect();
        Graph::with_labels(names, dfa.initial(), finals, merged, |letters| label(letters, alphabet))
    }

    /// `merged` has the letters from each state to each other, and `label` writes them.
    pub fn with_labels(
        names: Vec<Name>,
        initial: usize,
        finals: Vec<bool>,
        merged: BTreeMap<(usize, usize), Vec<usize>>,
        label: impl Fn(&[usize]) -> Vec<Name>,
    ) -> Graph {
        let arrow = |((source, target), letters): ((usize, usize), Vec<usize>)| {
            let names = label(&letters);
            let lines = names.len().div_ceil(LETTERS_PER_LINE.max(names.len().isqrt()));
            let (length, mut label) = (names.len().div_ceil(lines), Vec::<Vec<Name>>::new());
            // Dots stay on the line of their neighbours.
            for unit in names.chunk_by(|a, b| *a == Name::Dots || *b == Name::Dots) {
                match label.last_mut().filter(|line| line.len() + unit.len() <= length + unit.len() / 2) {
                    Some(line) => line.extend_from_slice(unit),
                    None => label.push(unit.to_vec()),
                }
            }
            let widest = label.iter().map(|line| width(line)).fold(0.0, f64::max)
                + if label.len() > 1 { 3.0 } else { 0.0 };
            let label_size = point(widest, LINE_HEIGHT * label.len() as f64 - 4.0);
            (Arrow { source, target, label_size }, Label { letters, lines: label })
        };
        // A state needs a rim long enough for its arrows.
        let mut ends = vec![0.0f64; names.len()];
        merged.keys().flat_map(|&(q, r)| [q, r]).for_each(|q| ends[q] += 1.0);
        let least = (ends.into_iter().fold(0.0, f64::max) + 3.0).clamp(11.0, 15.0);
        let radius = names.iter().map(|name| (name.width() / 2.0 + 5.0).ceil()).fold(least, f64::max);
        let (arrows, labels) = merged.into_iter().map(arrow).unzip();
        Graph { diagram: Diagram { states: names.len(), initial, arrows, radius }, names, finals, labels }
    }

    pub fn arrows(&self) -> impl Iterator<Item = (&Arrow, &Label)> {
        self.diagram.arrows.iter().zip(&self.labels)
    }
}
