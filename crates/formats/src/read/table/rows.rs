//! Splits lines into cells, at a separator or at blanks.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::source::Line;
use super::words::{is_corner, marked};
use crate::meter::Meter;
use crate::read::markup::{depth, nesting, plain};
use crate::support::limits::Limit;

const BARS: [char; 4] = ['|', '│', '┃', '║'];
/// How many bytes ahead the bracket that closes a set is looked for.
const MAX_SET_LENGTH: usize = 8000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Bar,
    Ampersand,
    /// With quotation marks, as spreadsheets write it.
    Csv(char),
    Blanks,
}

/// Of two that serve equally well, the first is taken.
pub const SEPARATORS: [Separator; 6] = [
    Separator::Bar,
    Separator::Ampersand,
    Separator::Csv('\t'),
    Separator::Csv(';'),
    Separator::Csv(','),
    Separator::Blanks,
];

#[derive(Clone)]
pub struct Row<'a> {
    /// The index and the number of its [`Line`].
    pub index: usize,
    pub line: usize,
    /// Trimmed, and without markup.
    pub cells: Vec<Cow<'a, str>>,
    /// Between blanks, the columns of the screen that each cell covers.
    spans: Vec<Range<usize>>,
    /// The first cell that had stars for italic or bold type.
    pub first_emphasised: Option<usize>,
    /// Whether it has too few cells, and their places do not show which are missing.
    pub is_misaligned: bool,
}

/// A row with its cells under their headings.
pub type Placed<'a> = Cow<'a, Row<'a>>;

impl Separator {
    /// The rows, or none if the separator does not occur.
    pub fn split<'a>(self, lines: &'a [Line], meter: &Meter) -> Result<Vec<Row<'a>>, Limit> {
        let occurs = |line: &Line| match self {
            Separator::Bar => line.text.contains(BARS),
            Separator::Ampersand => line.text.contains('&'),
            Separator::Csv(sign) => line.text.contains(sign),
            Separator::Blanks => line.text.contains(char::is_whitespace),
        };
        // In LaTeX the blanks part nothing.
        let is_latex = || 2 * lines.iter().filter(|line| line.text.contains(" & ")).count() > lines.len();
        if !lines.iter().any(occurs) || (self == Separator::Blanks && is_latex()) {
            return Ok(Vec::new());
        }
        let mut rows = Vec::with_capacity(lines.len());
        for line in lines {
            let (mut cells, spans): (Vec<Cow<str>>, _) = match self {
                Separator::Bar => (line.text.split(BARS).map(Cow::from).collect(), Vec::new()),
                Separator::Ampersand => (line.text.split('&').map(Cow::from).collect(), Vec::new()),
                Separator::Csv(sign) => (fields(&line.text, sign), Vec::new()),
                // Where bars frame every cell, the blanks within a cell part nothing.
                Separator::Blanks if line.text.matches(BARS).count() > 3 => (Vec::new(), Vec::new()),
                Separator::Blanks => words(&line.text).into_iter().unzip(),
            };
            cells.shrink_to_fit();
            meter.charge(32 * cells.len() + 64 * spans.len())?;
            let mut first_emphasised = None;
            for (column, cell) in cells.iter_mut().enumerate() {
                let stars = cell.matches('*').count();
                *cell = match cell {
                    Cow::Borrowed(text) => cleaned(text),
                    Cow::Owned(text) => cleaned(text).into_owned().into(),
                };
                if cell.matches(['*', '∗']).count() < stars {
                    first_emphasised.get_or_insert(column);
                }
                meter.charge(if matches!(cell, Cow::Owned(_)) { 32 + cell.len() } else { 0 })?;
            }
            rows.push(Row {
                index: line.index,
                line: line.number,
                cells,
                spans,
                first_emphasised,
                is_misaligned: false,
            });
        }
        Ok(rows)
    }
}

fn cleaned(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim();
    // The apostrophe keeps a spreadsheet from running the cell.
    let cell = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell);
    plain(cell.strip_suffix(':').filter(|name| !name.is_empty()).unwrap_or(cell))
}

/// The fields of a line of CSV. Those who type it put blanks before quotation marks and leave a set
/// such as `{p,q}` unquoted, which a CSV library would split.
fn fields(line: &str, separator: char) -> Vec<Cow<'_, str>> {
    let mut fields = Vec::new();
    let mut rest = line;
    loop {
        let (field, after) = quoted_field(rest, separator).unwrap_or_else(|| {
            let (field, after) = rest.split_at(unquoted_length(rest, separator));
            (field.into(), after)
        });
        fields.push(field);
        match after.strip_prefix(separator) {
            Some(next) => rest = next,
            None => return fields,
        }
    }
}

/// The field in quotation marks that the text starts with, and the text after it.
fn quoted_field(text: &str, separator: char) -> Option<(Cow<'_, str>, &str)> {
    let inside = text.trim_start_matches(' ').strip_prefix('"')?;
    let mut end = inside.find('"')?;
    while inside[end..].starts_with("\"\"") {
        end += 2 + inside[end + 2..].find('"')?;
    }
    let (field, after) = (&inside[..end], inside[end + 1..].trim_start_matches(' '));
    let field = if field.contains('"') { field.replace("\"\"", "\"").into() } else { field.into() };
    (after.is_empty() || after.starts_with(separator)).then_some((field, after))
}

/// The length of the field that the text starts with. It goes on until its brackets are closed.
fn unquoted_length(text: &str, separator: char) -> usize {
    let first = text.find(separator).unwrap_or(text.len());
    // A lone bracket is a letter.
    if text[..first].trim().len() < 2 || depth(&text[..first]) <= 0 {
        return first;
    }
    let mut open = 0;
    for (at, c) in text.char_indices().take_while(|&(at, _)| at < MAX_SET_LENGTH) {
        open += nesting(c);
        if c == separator && open <= 0 {
            return at;
        }
    }
    if open <= 0 && text.len() <= MAX_SET_LENGTH { text.len() } else { first }
}

/// The words of a line up to a comment. A set stays whole, and a mark stays with its state.
fn words(line: &str) -> Vec<(Cow<'_, str>, Range<usize>)> {
    let line = [" # ", " // "].iter().fold(line, |line, sign| line.split(sign).next().unwrap_or(line));
    let is_balanced = depth(line) == 0;
    // Each word as its bytes in the line and its columns on the screen.
    let mut words: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    let (mut open, mut column) = (0, 0);
    for (at, c) in line.char_indices() {
        let next = if c == '\t' { column / 8 * 8 + 8 } else { column + c.width().unwrap_or(0) };
        let is_gap = (c.is_whitespace() || BARS.contains(&c)) && (open <= 0 || !is_balanced);
        match words.last_mut() {
            _ if is_gap => {}
            Some((bytes, span)) if bytes.end == at => {
                bytes.end += c.len_utf8();
                span.end = next;
            }
            _ => words.push((at..at + c.len_utf8(), column..next)),
        }
        open += nesting(c);
        column = next;
    }
    let is_mark = |word: &str| word.len() < 64 && matches!(marked(&plain(word)), (marks, "") if marks.any());
    words.dedup_by(|(bytes, span), (earlier_bytes, earlier_span)| {
        let (before, word) = (&line[earlier_bytes.clone()], &line[bytes.clone()]);
        let joins = (before.len() > 1 && before.ends_with(','))
            || is_mark(before)
            || (word.starts_with('(') && is_mark(word));
        if joins {
            earlier_bytes.end = bytes.end;
            earlier_span.end = span.end;
        }
        joins
    });
    let text = |word: &'_ str| word.contains(BARS).then(|| word.replace(BARS, " "));
    words
        .into_iter()
        .map(|(bytes, span)| (text(&line[bytes.clone()]).map_or(line[bytes].into(), Cow::Owned), span))
        .collect()
}

impl<'a> Row<'a> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The cells but one, with their columns.
    pub fn cells_beside(&self, own: usize) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| &**cell).enumerate().filter(move |&(column, _)| column != own)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }

    /// Whether its first cell is in the column of the other's, or left of it. That of a header
    /// with an empty corner is not.
    pub fn is_flush_with(&self, other: &Row) -> bool {
        let first = |row: &Row| row.cells.iter().position(|cell| !cell.is_empty());
        let spans = self.spans.first().zip(other.spans.first());
        first(self) <= first(other) && spans.is_none_or(|(own, its)| own.start <= its.end)
    }

    /// Whether it starts as a header above that row does: with nothing, or with a word such as `δ`.
    pub fn has_corner(&self, first: &Row) -> bool {
        let is_open = !self.is_flush_with(first) || (!self.spans.is_empty() && self.corner(first) == 0);
        is_open || self.filled().next().is_some_and(is_corner)
    }

    /// Whether it repeats the header, and so starts the next table.
    pub fn repeats(&self, header: &Row) -> bool {
        // `search` heads the tables of two operands K and L.
        let is_same = |(a, b): (&Cow<str>, &Cow<str>)| a == b || (a == "K" && b == "L");
        self.cells.len() == header.cells.len() && header.cells.iter().zip(&self.cells).all(is_same)
    }

    /// How many words of this header between blanks stand over the first column.
    fn corner(&self, first: &Row) -> usize {
        let surplus = (self.cells.len() + 1).saturating_sub(first.cells.len());
        let known = self.cells.iter().take(surplus).take_while(|word| is_corner(word)).count();
        if known > 0 { known } else { usize::from(surplus > 0 && self.is_flush_with(first)) }
    }

    /// The cells under the headings of `header`, whose first `corner` words are one cell.
    fn under(&'a self, header: &Row, corner: usize) -> Placed<'a> {
        let headings = &header.spans[corner..];
        if self.cells.len() > headings.len() || self.cells.len() < 2 {
            return Cow::Borrowed(self);
        }
        let mut cells = vec![Cow::Borrowed(""); headings.len() + 1];
        cells[0] = self.cells[0].clone();
        // Single blanks between the headings may be all that is left of an alignment.
        let mut is_misaligned = header.spans.windows(2).all(|pair| pair[1].start - pair[0].end < 2);
        for (cell, span) in self.cells.iter().zip(&self.spans).skip(1) {
            let first = headings.partition_point(|heading| heading.end <= span.start);
            let last = headings.partition_point(|heading| heading.start < span.end);
            is_misaligned |=
                last != first + 1 || !std::mem::replace(&mut cells[last], cell.clone()).is_empty();
        }
        let cells = if is_misaligned { self.cells.clone() } else { cells };
        Cow::Owned(Row { cells, spans: Vec::new(), is_misaligned, ..*self })
    }
}

/// The first row as a header, and the others under it.
pub fn place<'a>(rows: &'a [Row<'a>], meter: &Meter) -> Result<Vec<Placed<'a>>, Limit> {
    let (header, first) = match rows {
        [header, first, ..] if !header.spans.is_empty() && !first.spans.is_empty() => (header, first),
        _ => return Ok(rows.iter().map(Cow::Borrowed).collect()),
    };
    let corner = header.corner(first);
    let mut head = header.clone();
    head.cells.splice(..corner, [header.cells[..corner].join(" ").into()]);
    let mut placed = vec![Cow::Owned(head)];
    for row in &rows[1..] {
        let row = row.under(header, corner);
        meter.charge(if let Cow::Owned(copy) = &row { 32 * copy.cells.len() } else { 0 })?;
        placed.push(row);
    }
    Ok(placed)
}
