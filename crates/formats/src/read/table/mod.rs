//! Transition tables in CSV, Markdown, HTML, LaTeX or plain text, among titles and remarks.
//!
//! `source` and `rows` make cells of the text, `search` chooses among the readings that `grid` and
//! `list` offer, and this file accounts for the lines that are no part of a table.

mod automaton;
mod cells;
mod grid;
mod html;
mod list;
mod remarks;
mod rows;
mod search;
mod source;
mod states;
mod words;

use std::ops::RangeInclusive;

use self::automaton::Table;
pub use self::html::is_html;
use self::remarks::{Remark, Subject};
use self::rows::Separator;
use self::source::{Line, Source};
pub use self::words::truth;
use self::words::{INITIAL, is_none};
use super::{MAX_AUTOMATA, ReadError, Reading};
use crate::Options;
use crate::nfa::{Origin, Oversize};

/// One reading of some lines as a table.
struct Attempt {
    /// The indices of its lines.
    span: RangeInclusive<usize>,
    /// How many states it finds in the cells, and how many marks.
    fit: usize,
    is_marked: bool,
    table: Result<Table, ReadError>,
}

impl Attempt {
    fn bytes(&self) -> usize {
        2 * size_of::<Attempt>() + self.table.as_ref().map_or(0, |table| table.nfa.bytes())
    }
}

/// Reads the tables of a file. Returns whether anything there looks like one.
pub fn read_file(text: &str, options: &Options, reading: &mut Reading) -> Result<bool, ReadError> {
    if !is_html(text) {
        return read((1..).zip(text.lines()), options, reading);
    }
    let lines = html::lines(text, &reading.meter)?;
    read(lines.iter().map(|(number, line)| (*number, line.as_str())), options, reading)
}

/// As [`read_file`], for numbered lines.
pub fn read<'a>(
    text: impl Iterator<Item = (usize, &'a str)> + Clone,
    options: &Options,
    reading: &mut Reading,
) -> Result<bool, ReadError> {
    let meter = reading.meter.clone();
    let Source { lines: all, comments, captions } = Source::new(text, &meter)?;
    let (mut lines, mut remarks) = (Vec::new(), Vec::new());
    for line in all {
        match remarks::with_signs(&line) {
            Some(found) => remarks.extend(found),
            None => lines.push(line),
        }
        meter.check_room(128 * remarks.len())?;
    }
    // Equations fall into columns too.
    if lines.iter().all(|line| line.text.contains('=')) {
        return Ok(false);
    }
    let initial = remarks.iter().find(|remark| remark.subject == Subject::Marked(INITIAL));
    let Some((attempts, separator)) = search::best_attempts(&lines, initial, &meter)? else {
        return Ok(false);
    };
    let is_evident = |attempt: &Attempt| {
        let is_grid = attempt.table.as_ref().is_ok_and(|table| table.nfa.origin != Origin::List);
        attempt.is_marked || ((separator != Separator::Blanks || is_grid) && attempt.fit > 2)
    };
    let names_states = || initial.is_some() || lines.iter().any(|line| remarks::without_sign(line).is_some());
    if !attempts.iter().any(is_evident) && !names_states() {
        return Ok(false);
    } else if attempts.len() > MAX_AUTOMATA {
        return Err(Oversize::Count(MAX_AUTOMATA, "automata in one file").into());
    }
    let spans = attempts.iter().map(|attempt| attempt.span.clone()).collect();
    let tables = attempts.into_iter().map(|attempt| attempt.table).collect::<Result<_, _>>()?;
    let page = Page { spans, tables };
    reading.pass_over_all(captions.into_iter().map(|line| (line, ())), |()| "the caption".to_owned());
    page.review_comments(&comments, reading)?;
    page.review_other_lines(&lines, &mut remarks, reading)?;
    page.finish(&remarks, options, reading)?;
    Ok(true)
}

/// The tables of a file, in its order, and the indices of their lines.
struct Page {
    spans: Vec<RangeInclusive<usize>>,
    tables: Vec<Table>,
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;:|.&\"{}()".contains(c)).filter(|word| !word.is_empty())
}

impl Page {
    /// The table that holds the line with this index.
    fn table_at(&self, index: usize) -> Option<usize> {
        let table = self.spans.partition_point(|span| *span.end() < index);
        self.spans.get(table)?.contains(&index).then_some(table)
    }

    /// Warns of a comment at a table that could be the row of a letter or state that starts with `#`.
    fn review_comments(&self, comments: &[Line], reading: &mut Reading) -> Result<(), ReadError> {
        for comment in comments.iter().filter(|comment| comment.text.trim_start().starts_with('#')) {
            reading.meter.poll()?;
            let Some(table) = comment.index.checked_sub(1).and_then(|before| self.table_at(before)) else {
                continue;
            };
            let names = &self.tables[table].states.names;
            let cells = || words_of(&comment.text).skip(1);
            if cells().any(|cell| names.contains(cell))
                && cells().all(|cell| names.contains(cell) || is_none(cell))
            {
                let cause = "this looks like a row, but is read as a comment; write \\# for the letter, or // for a comment";
                reading.warn(comment.number, cause);
            }
        }
        Ok(())
    }

    /// Takes the remarks among the lines outside the tables, and warns once of each run of other lines.
    fn review_other_lines(
        &self,
        lines: &[Line],
        remarks: &mut Vec<Remark>,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        if let Some(remark) = remarks.iter().find(|remark| self.table_at(remark.index).is_some()) {
            let cause = "this line is within a table; move it below, or give the next table a header";
            return Err(ReadError::new(cause).on(remark.line));
        }
        let mut signed: Vec<Subject> = Vec::new();
        for remark in remarks.iter() {
            signed.extend(Some(remark.subject).filter(|subject| !signed.contains(subject)));
        }
        // The first line of each run that is passed over, and the last.
        let mut runs: Vec<(&Line, &Line)> = Vec::new();
        for line in lines.iter().filter(|line| self.table_at(line.index).is_none()) {
            reading.meter.poll()?;
            // Beside `start: p`, a line `start,q,r` is the row of a state that nothing leads to.
            if let Some(remark) = remarks::without_sign(line)
                && !signed.contains(&remark.subject)
                && self.tables.iter().any(|table| table.states.in_cell(&remark.value).is_some())
            {
                remarks.push(remark);
                continue;
            }
            match runs.last_mut() {
                Some((_, last)) if last.index + 1 == line.index => *last = line,
                _ => runs.push((line, line)),
            }
        }
        for (first, last) in runs {
            let extent = if last.number > first.number {
                format!(", up to line {}", last.number)
            } else {
                String::new()
            };
            let cause = "this is no part of the table and is passed over";
            reading.warn(first.number, format_args!("{cause}{extent}; start it with # to say so"));
        }
        Ok(())
    }

    /// Gives each table the remarks around it.
    fn finish(self, remarks: &[Remark], options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
        let Page { spans, tables } = self;
        // Remarks between two tables belong to the second if the first has its own above it.
        let are_above = remarks
            .iter()
            .any(|remark| remark.index < *spans[0].start() && matches!(remark.subject, Subject::Marked(_)));
        let mut owned = vec![Vec::new(); tables.len()];
        for remark in remarks {
            let owner = match are_above {
                true => spans.partition_point(|span| *span.end() < remark.index).min(spans.len() - 1),
                false => spans.partition_point(|span| *span.start() <= remark.index).max(1) - 1,
            };
            owned[owner].push(remark);
        }
        for (mut table, remarks) in tables.into_iter().zip(owned) {
            table.apply(&remarks)?;
            table.finish(options, reading)?;
        }
        Ok(())
    }
}
