//! Lines beside a table that name its initial or final states or its letters: `Start state: q0`,
//! `F = {q1, q2}`, `final,q1,q2`.

use super::source::Line;
use super::words::{FINAL, INITIAL, Marks, heading, in_words};
use crate::read::markup::plain;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Marked(Marks),
    Alphabet,
    /// The list of all states, which the table repeats.
    States,
}

pub struct Remark {
    /// The index and the number of its [`Line`].
    pub index: usize,
    pub line: usize,
    pub subject: Subject,
    pub value: String,
}

impl Remark {
    /// Whether it lists states as GAP prints them.
    pub fn is_from_gap(&self) -> bool {
        self.subject != Subject::Alphabet && self.value.starts_with("[ ")
    }
}

/// What a key is about. Symbols need `=`, because `F:` may start the row of a state F.
fn subject(key: &str, sign: char) -> Option<Subject> {
    // In `Start state (q0):` the brackets only give the usual symbol.
    let key =
        key.split_once(" (").filter(|_| sign == ':' && key.ends_with(')')).map_or(key, |(words, _)| words);
    match (key.replace('_', "").as_str(), key.to_lowercase().as_str()) {
        ("q0" | "s" | "s0" | "I", _) if sign == '=' => Some(Subject::Marked(INITIAL)),
        ("F", _) if sign == '=' => Some(Subject::Marked(FINAL)),
        ("Q", _) if sign == '=' => Some(Subject::States),
        (_, "states") if sign != ' ' => Some(Subject::States),
        ("Σ" | "∑", _) | (_, "alphabet" | "sigma") if sign != ' ' => Some(Subject::Alphabet),
        ("F", _) => None,
        _ => heading(key)
            .mark()
            .or(in_words(key).filter(|marks| [INITIAL, FINAL].contains(marks)))
            .map(Subject::Marked),
    }
}

fn is_gap(c: char) -> bool {
    c.is_whitespace() || ",;|\"".contains(c)
}

/// The text without what a spreadsheet, a bulleted list or a sentence puts around it.
fn bare(text: &str) -> &str {
    text.trim_start_matches(|c| is_gap(c) || c == '•').trim_end_matches(|c| is_gap(c) || c == '.')
}

fn remark(line: &Line, subject: Subject, value: &str) -> Remark {
    Remark { index: line.index, line: line.number, subject, value: bare(value).replace('"', "") }
}

/// The remarks of a line such as `start: q0, final: q1, q2`, if it holds nothing else.
pub fn with_signs(line: &Line) -> Option<Vec<Remark>> {
    if !line.text.contains([':', '=']) {
        return None;
    }
    let text = plain(line.text.trim_start().trim_start_matches("- ").trim_start_matches("* "));
    let mut signs = text.matches([':', '=']).filter_map(|sign| sign.chars().next());
    let mut pieces = text.split([':', '=']);
    let mut current = subject(bare(pieces.next()?), signs.next()?)?;
    let mut remarks = Vec::new();
    for piece in pieces {
        let Some(sign) = signs.next() else {
            remarks.push(remark(line, current, piece));
            break;
        };
        // The next key is the last word or two.
        let piece = piece.trim_end();
        let starts: Vec<usize> =
            piece.rmatch_indices(is_gap).map(|(at, gap)| at + gap.len()).take(2).collect();
        let (at, next) = starts.iter().rev().find_map(|&at| Some((at, subject(&piece[at..], sign)?)))?;
        remarks.push(remark(line, std::mem::replace(&mut current, next), &piece[..at]));
    }
    Some(remarks)
}

/// The remark of a line such as `final,q1,q2`, which within a table would be a row.
pub fn without_sign(line: &Line) -> Option<Remark> {
    let text = plain(&line.text);
    let text = bare(&text);
    let ends: Vec<usize> = text.match_indices(is_gap).map(|(at, _)| at).take(2).collect();
    let (at, subject) = ends.iter().rev().find_map(|&at| Some((at, subject(&text[..at], ' ')?)))?;
    let value = bare(&text[at..]);
    Some(remark(line, subject, value.strip_prefix("is ").or(value.strip_prefix("are ")).unwrap_or(value)))
}
