//! Lines into cells, at a separator or at blanks.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::Line;
use super::words::{is_corner, marked};
use crate::read::markup::{depth, nesting, plain};

const BARS: [char; 4] = ['|', '│', '┃', '║'];
const LATEX_RULES: [&str; 5] = ["\\hline", "\\toprule", "\\midrule", "\\bottomrule", "\\\\"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Bar,
    Ampersand,
    /// With quotation marks, as spreadsheets write it.
    Csv(u8),
    Blanks,
}

/// Of two that serve equally well, the first is taken.
pub const SEPARATORS: [Separator; 6] = [
    Separator::Bar,
    Separator::Ampersand,
    Separator::Csv(b'\t'),
    Separator::Csv(b';'),
    Separator::Csv(b','),
    Separator::Blanks,
];

pub struct Row {
    pub line: usize,
    cells: Vec<String>,
    /// Between blanks, the columns of the screen that each cell covers.
    spans: Vec<Range<usize>>,
}

/// A row with its cells under their headings.
pub struct Placed<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
    /// It has too few cells, and their places do not show which are missing.
    pub misfit: bool,
}

/// A line that only frames a table, or an empty row of a spreadsheet.
pub fn is_rule(line: &str) -> bool {
    let line = LATEX_RULES.iter().fold(line.trim(), |line, rule| line.trim_start_matches(rule).trim());
    line.chars().all(|c| "-=+|:_—,;\"$ \t".contains(c) || ('─'..='╿').contains(&c))
        || ["\\begin{", "\\end{", "\\cline", "\\centering", "\\[", "\\]"]
            .iter()
            .any(|start| line.starts_with(start))
}

impl Separator {
    pub fn split(self, lines: &[Line]) -> Vec<Row> {
        let at = |text: &str, signs: &[char]| text.split(signs).map(str::to_owned).collect();
        let row = |line: &Line| {
            let (cells, spans) = match self {
                Separator::Bar => (at(&line.text, &BARS), Vec::new()),
                Separator::Ampersand => {
                    let text =
                        LATEX_RULES.iter().fold(line.text.to_string(), |text, rule| text.replace(rule, ""));
                    (at(&text, &['&']), Vec::new())
                }
                _ => words(&line.text).into_iter().unzip(),
            };
            Row { line: line.number, cells, spans }
        };
        let occurs = |signs: &[char]| lines.iter().any(|line| line.text.contains(signs));
        match self {
            Separator::Csv(sign) if occurs(&[sign.into()]) => records(lines, sign),
            Separator::Bar if occurs(&BARS) => lines.iter().map(row).collect(),
            Separator::Ampersand if occurs(&['&']) => lines.iter().map(row).collect(),
            Separator::Blanks => lines.iter().map(row).collect(),
            _ => Vec::new(),
        }
    }
}

fn records(lines: &[Line], separator: u8) -> Vec<Row> {
    let text: String = lines.iter().flat_map(|line| [&*line.text, "\n"]).collect();
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        let line = lines.get(record.position()?.line() as usize - 1)?.number;
        Some(Row { line, cells: rejoined(&record.iter().collect::<Vec<_>>()), spans: Vec::new() })
    };
    reader.into_records().filter_map(|record| row(record.ok()?)).collect()
}

/// Mends what those who type CSV leave out: quotation marks around `{p,q}`, or right at the comma.
fn rejoined(mut fields: &[&str]) -> Vec<String> {
    let mut cells = Vec::new();
    while let Some(first) = fields.first() {
        let quoted = first.starts_with(' ') && first.trim_start().starts_with('"');
        let (mut open, mut quotes) = (0, 0);
        let closes = |field: &&str| {
            open += depth(field);
            quotes += field.matches('"').count();
            if quoted { quotes % 2 == 0 } else { open <= 0 }
        };
        // A lone bracket is a letter, and an open one is looked for only so far.
        let last = fields.iter().take(if first.trim().len() > 1 { 1000 } else { 1 }).position(closes);
        let (cell, rest) = fields.split_at(last.unwrap_or(0) + 1);
        let cell = cell.join(",");
        cells.push(if quoted { cell.trim().trim_matches('"').to_owned() } else { cell });
        fields = rest;
    }
    cells
}

/// The words of a line up to a comment. A set stays whole, and a mark stays with its state.
fn words(line: &str) -> Vec<(String, Range<usize>)> {
    let line = [" # ", " // "].iter().fold(line, |line, sign| line.split(sign).next().unwrap_or(line));
    let mut words: Vec<(String, Range<usize>)> = Vec::new();
    let (balanced, mut open, mut column, mut within) = (depth(line) == 0, 0, 0, false);
    for c in line.chars() {
        let next = if c == '\t' { column / 8 * 8 + 8 } else { column + c.width().unwrap_or(0) };
        let is_gap = (c.is_whitespace() || BARS.contains(&c)) && (open <= 0 || !balanced);
        match words.last_mut() {
            _ if is_gap => {}
            Some((word, span)) if within => {
                word.push(c);
                span.end = next;
            }
            _ => words.push((c.into(), column..next)),
        }
        (open, column, within) = (open + nesting(c), next, !is_gap);
    }
    let is_mark = |word: &str| matches!(marked(&plain(word)), (marks, "") if marks.any());
    words.dedup_by(|(word, span), (before, joined)| {
        let joins = (before.len() > 1 && before.ends_with(','))
            || is_mark(before)
            || (word.starts_with('(') && is_mark(word));
        if joins {
            before.extend([" ", word]);
            joined.end = span.end;
        }
        joins
    });
    words
}

impl Row {
    pub fn is_parted(&self) -> bool {
        self.cells.len() > 1
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }

    /// Whether its first cell is in the column of the other's, or left of it. That of a header
    /// with an empty corner is not.
    pub fn is_flush_with(&self, other: &Row) -> bool {
        let first = |row: &Row| row.cells.iter().position(|cell| !cell.trim().is_empty());
        let spans = self.spans.first().zip(other.spans.first());
        first(self) <= first(other) && spans.is_none_or(|(own, its)| own.start <= its.end)
    }

    /// Whether this is the header that `kappa --dfa` writes, under which names are taken literally.
    pub fn is_own_header(&self) -> bool {
        let cells = self.cells.iter().map(|cell| cell.trim()).skip_while(|cell| cell.is_empty());
        cells.take(3).eq(["state", "word", "final"])
    }

    /// The cells as they come.
    pub fn read(&self, literally: bool) -> Placed<'_> {
        fn text(cell: &str, literally: bool) -> Cow<'_, str> {
            let trimmed = cell.trim();
            // The apostrophe keeps a spreadsheet from running the cell.
            let text = trimmed
                .strip_prefix('\'')
                .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
                .unwrap_or(trimmed);
            match literally {
                true if text.is_empty() => cell.into(),
                true => text.into(),
                false => plain(text.strip_suffix(':').filter(|name| !name.is_empty()).unwrap_or(text)),
            }
        }
        let cells = self.cells.iter().map(|cell| text(cell, literally)).collect();
        Placed { line: self.line, cells, misfit: false }
    }

    /// Whether it starts as a header above that row does: with nothing, or with a word such as `δ`.
    pub fn has_corner(&self, first: &Row) -> bool {
        let is_open = !self.is_flush_with(first) || (!self.spans.is_empty() && self.corner(first) == 0);
        is_open
            || self
                .cells
                .iter()
                .map(|cell| plain(cell))
                .find(|cell| !cell.is_empty())
                .is_some_and(|cell| is_corner(&cell))
    }

    /// How many words of this header between blanks stand over the first column.
    fn corner(&self, first: &Row) -> usize {
        let surplus = (self.cells.len() + 1).saturating_sub(first.cells.len());
        let known = self.cells.iter().take(surplus).take_while(|word| is_corner(word)).count();
        if known > 0 { known } else { usize::from(surplus > 0 && self.is_flush_with(first)) }
    }

    /// The cells under those of `header`, whose first `corner` words are one cell.
    fn under(&self, header: &Row, corner: usize, literally: bool) -> Placed<'_> {
        let mut placed = self.read(literally);
        let headings = &header.spans[corner..];
        if placed.cells.len() > headings.len() || placed.cells.len() < 2 {
            return placed;
        }
        let mut cells = vec![Cow::Borrowed(""); headings.len() + 1];
        // Single blanks between the headings may be all that is left of an alignment.
        placed.misfit = header.spans.windows(2).all(|pair| pair[1].start - pair[0].end < 2);
        for (cell, span) in placed.cells.iter().zip(&self.spans).skip(1) {
            let first = headings.partition_point(|heading| heading.end <= span.start);
            let last = headings.partition_point(|heading| heading.start < span.end);
            placed.misfit |=
                last != first + 1 || !std::mem::replace(&mut cells[last], cell.clone()).is_empty();
        }
        if !placed.misfit {
            cells[0] = placed.cells.swap_remove(0);
            placed.cells = cells;
        }
        placed
    }
}

/// The first row as a header, and the others under it up to the header of a next table.
pub fn place<'a>(header: &'a Row, rows: &'a [Row]) -> Vec<Placed<'a>> {
    let literally = header.is_own_header();
    let mut head = header.read(literally);
    let corner = rows.first().filter(|_| !header.spans.is_empty()).map(|first| header.corner(first));
    // `search` heads the tables of two operands K and L.
    let is_same = |(a, b): (&String, &String)| a.trim() == b.trim() || (a.trim(), b.trim()) == ("K", "L");
    let is_next_header =
        |row: &Row| row.cells.len() == header.cells.len() && header.cells.iter().zip(&row.cells).all(is_same);
    if let Some(corner) = corner {
        let joined = head.cells[..corner].join(" ");
        head.cells.splice(..corner, [joined.into()]);
    }
    let body = rows.iter().take_while(|row| !is_next_header(row)).map(|row| match corner {
        Some(corner) => row.under(header, corner, literally),
        None => row.read(literally),
    });
    [head].into_iter().chain(body).collect()
}
