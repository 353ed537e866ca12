//! Turns the rows of HTML tables into lines of cells between tabs. Other text loses its tags.

use crate::meter::Meter;
use crate::support::limits::Limit;

/// The most rows or columns that one cell may span.
const MAX_SPAN: usize = 1000;

pub fn is_html(text: &str) -> bool {
    let has = |tag: &str| text.contains(tag) || text.contains(&tag.to_uppercase());
    has("<table") && has("<tr")
}

#[derive(Default)]
struct Converter {
    done: Vec<(usize, String)>,
    /// The line that is being built, and the line of the file on which it starts.
    text: String,
    start: usize,
    /// The columns that this row has filled, or `None` outside a row.
    filled: Option<usize>,
    /// The further columns that the open cell spans.
    padding: usize,
    /// For each column, how many rows from this one on are covered by a cell above.
    covered: Vec<usize>,
}

/// The lines, each with its number in the file.
pub fn lines(html: &str, meter: &Meter) -> Result<Vec<(usize, String)>, Limit> {
    let mut converter = Converter { start: 1, ..Converter::default() };
    let mut line = 1;
    let mut rest = html;
    while let Some(c) = rest.chars().next() {
        let is_tag =
            c == '<' && rest[1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
        let length = if is_tag { tag_length(rest) } else { c.len_utf8() };
        let (piece, after) = rest.split_at(length);
        let before = converter.text.len();
        if is_tag {
            converter.tag(&piece.to_lowercase(), line);
            meter.charge(16 + 2 * converter.text.len().saturating_sub(before))?;
        } else if c == '\n' && converter.filled.is_none() {
            converter.end_line(line + 1);
            meter.charge(64)?;
        } else {
            converter.text.push(if c.is_whitespace() { ' ' } else { c });
        }
        line += piece.matches('\n').count();
        rest = after;
    }
    converter.end_line(line);
    Ok(converter.done)
}

/// The length of the tag that the text starts with, with the content of one that shows nothing.
fn tag_length(text: &str) -> usize {
    let hidden = [("<!--", "-->"), ("<style", "</style>"), ("<script", "</script>")];
    let end = hidden.iter().find(|(open, _)| text.starts_with(open)).map_or(">", |(_, close)| close);
    text.find(end).map_or(text.len(), |at| at + end.len())
}

/// The value of `colspan` or `rowspan`.
fn span(tag: &str, name: &str) -> usize {
    let value = tag.split_once(name).map_or("", |(_, value)| value.trim_start_matches(['=', '"', '\'', ' ']));
    let digits = value.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
    digits.parse().unwrap_or(1).clamp(1, MAX_SPAN)
}

impl Converter {
    fn tag(&mut self, tag: &str, line: usize) {
        match tag[1..].split(|c: char| c == '>' || c.is_whitespace()).next().unwrap_or_default() {
            "tr" => {
                self.end_line(line);
                self.filled = Some(0);
            }
            "td" | "th" => self.open_cell(span(tag, "colspan"), span(tag, "rowspan")),
            "/tr" | "table" | "/table" => self.end_line(line),
            "br" | "br/" if self.filled.is_some() => self.text.push('\n'),
            "br" | "br/" | "p" | "li" if self.filled.is_none() => self.end_line(line),
            _ => {}
        }
    }

    fn open_cell(&mut self, columns: usize, rows: usize) {
        let filled = self.filled.unwrap_or(0);
        let mut column = filled + self.padding;
        while self.covered.get(column).is_some_and(|&rows| rows > 0) {
            column += 1;
        }
        self.text.push_str(&"\t".repeat(column + usize::from(filled > 0) - filled));
        if rows > 1 {
            self.covered.resize(self.covered.len().max(column + columns), 0);
            self.covered[column..column + columns].fill(rows);
        }
        self.filled = Some(column + 1);
        self.padding = columns - 1;
    }

    fn end_line(&mut self, next_start: usize) {
        if self.filled.take().is_some() {
            self.covered.iter_mut().for_each(|rows| *rows = rows.saturating_sub(1));
        }
        if !self.text.trim().is_empty() {
            self.done.push((self.start, std::mem::take(&mut self.text)));
        }
        self.text.clear();
        self.start = next_start;
        self.padding = 0;
    }
}
