//! Transition tables: CSV, Markdown, LaTeX or plain text, among titles and remarks.
//!
//! Each separator and each line as a header is tried, and the reading under which most cells name
//! states wins. If that reading has a fault, the fault is reported, and no lesser reading is taken.

mod grid;
mod list;
mod remarks;
mod rows;
mod states;
mod words;

use std::borrow::Cow;
use std::ops::RangeInclusive;

use indexmap::IndexSet;

use self::remarks::{Remark, Subject};
use self::rows::{Row, SEPARATORS, Separator};
use self::states::{States, members};
use self::words::{FINAL, Heading, INITIAL, Marks, heading};
use super::labels::Label;
use super::markup::depth;
use super::{Fault, Reading, doubts};
use crate::Options;
use crate::sketch::Sketch;
use crate::support::pasted::is_comment;

/// About how many rows are looked at for one separator, over all lines that are tried as headers.
const EFFORT: usize = 400_000;

struct Line<'a> {
    number: usize,
    text: Cow<'a, str>,
}

#[derive(Default)]
struct Table {
    states: States,
    /// One for each state.
    marks: Vec<Marks>,
    letters: IndexSet<String>,
    moves: Vec<(usize, Option<usize>, usize)>,
    /// Whether it says which states are final, even if none is.
    lists_finals: bool,
    /// Whether we wrote it, so that its letters are beyond doubt.
    literal: bool,
    /// In a list of transitions, a state need not have a row.
    is_list: bool,
    /// Whether it could also be read with letters and states exchanged.
    is_square: bool,
}

/// One reading of some lines as a table.
struct Attempt {
    lines: RangeInclusive<usize>,
    /// How many states it finds in the cells, and how many marks.
    fit: usize,
    marked: bool,
    table: Result<Table, Fault>,
}

impl Attempt {
    fn overlaps(&self, other: &Attempt) -> bool {
        self.lines.start() <= other.lines.end() && other.lines.start() <= self.lines.end()
    }
}

/// The tables among numbered lines, or `None` if nothing there looks like one.
pub fn read<'a>(
    text: impl Iterator<Item = (usize, &'a str)>,
    options: &Options,
) -> Option<Result<Reading, Fault>> {
    let (mut lines, mut remarks) = (Vec::new(), Vec::new());
    for line in joined(text) {
        match remarks::with_signs(&line) {
            Some(found) => remarks.extend(found),
            None => lines.push(line),
        }
    }
    // Equations fall into columns too.
    if lines.iter().all(|line| line.text.contains('=')) {
        return None;
    }
    let initial = remarks.iter().find(|remark| remark.subject == Subject::Marked(INITIAL));
    let is_gap_display = initial.is_some_and(|remark| remark.value.starts_with("[ "));
    let bare_list = |separator: Separator| {
        let initial = &initial?.value;
        Some((vec![list::without_header(&separator.split(&lines), initial)?], separator))
    };
    let (attempts, separator) =
        SEPARATORS.into_iter().find_map(bare_list).or_else(|| best_attempts(&lines, is_gap_display))?;
    let names_states = initial.is_some() || lines.iter().any(|line| remarks::without_sign(line).is_some());
    let is_evident = |attempt: &Attempt| {
        let is_ruled =
            separator != Separator::Blanks || attempt.table.as_ref().is_ok_and(|table| !table.is_list);
        attempt.marked || names_states || (is_ruled && attempt.fit > 2)
    };
    attempts.iter().any(is_evident).then(|| assemble(attempts, &lines, remarks, is_gap_display, options))
}

/// The lines with something on them. GAP breaks long ones at a backslash, or within a list.
fn joined<'a>(text: impl Iterator<Item = (usize, &'a str)>) -> Vec<Line<'a>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut goes_on = false;
    for (number, text) in text.filter(|(_, text)| !is_comment(text) && !rows::is_rule(text)) {
        let broken = text.strip_suffix('\\').filter(|rest| !rest.ends_with(['\\', ',']));
        let own = broken.unwrap_or(text);
        match lines.last_mut().filter(|_| goes_on) {
            Some(line) => line.text.to_mut().push_str(own),
            None => lines.push(Line { number, text: own.into() }),
        }
        let in_list = (goes_on || own.contains("[ "))
            && own.trim_end().ends_with(',')
            && depth(own) >= isize::from(!goes_on);
        goes_on = broken.is_some() || in_list;
    }
    lines
}

/// The best attempts that do not overlap, in the order of the file, and the separator of the best.
fn best_attempts(lines: &[Line], is_gap_display: bool) -> Option<(Vec<Attempt>, Separator)> {
    let mut all = Vec::new();
    for separator in SEPARATORS {
        let rows = separator.split(lines);
        let (mut next, mut tries) = (0, (EFFORT / rows.len().max(1)).max(8));
        while next < rows.len() && tries > 0 {
            let is_wide = rows[next..].iter().take(2).any(Row::is_parted);
            let found = is_wide.then(|| attempt(&rows[next..], is_gap_display)).flatten();
            let found = found.filter(|_| !is_title(&rows[next..], is_gap_display));
            tries -= usize::from(is_wide);
            next = match &found {
                Some(Attempt { table: Ok(_), lines, .. }) => {
                    rows.partition_point(|row| row.line <= *lines.end())
                }
                _ => next + 1,
            };
            all.extend(found.map(|found| (found, separator)));
        }
        let whole = lines.first()?.number..=lines.last()?.number;
        if all.last().is_some_and(|(found, _)| found.table.is_ok() && found.lines == whole) {
            break;
        }
    }
    all.sort_by_key(|(found, _)| (std::cmp::Reverse(found.fit), found.table.is_err()));
    let (best, separator) = all.first().map(|(found, separator)| (found.fit, *separator))?;
    let mut kept: Vec<Attempt> = Vec::new();
    for (found, _) in all {
        // Prose beside a table may look a little like another.
        let counts = found.fit == best
            || (found.fit > 1 && (found.marked || (found.table.is_ok() && 4 * found.fit > best)));
        if counts && !kept.iter().any(|other| other.overlaps(&found)) {
            kept.push(found);
        }
    }
    kept.sort_by_key(|found| *found.lines.start());
    Some((kept, separator))
}

/// Whether the first row lacks a header's corner while the second has one, and heads a sound table.
fn is_title(rows: &[Row], is_gap_display: bool) -> bool {
    let [title, header, first, ..] = rows else { return false };
    !title.has_corner(header)
        && header.has_corner(first)
        && attempt(&rows[1..], is_gap_display).is_some_and(|found| found.table.is_ok())
}

/// The best reading of a table that starts with the first of these rows.
fn attempt(rows: &[Row], is_gap_display: bool) -> Option<Attempt> {
    if let Some(list) = list::with_header(rows).filter(|_| !rows[0].is_own_header()) {
        return Some(list);
    }
    let (placed, literally) = (rows::place(&rows[0], &rows[1..]), rows[0].is_own_header());
    let by_columns = if literally { None } else { grid::by_columns(&placed) };
    let (mut by_rows, by_columns) = match (grid::by_rows(&placed, literally), by_columns) {
        (Some(by_rows), Some(by_columns)) => (by_rows, by_columns),
        (by_rows, by_columns) => return by_rows.or(by_columns),
    };
    let corner = placed[0].cells.iter().find(|cell| !cell.is_empty()).map(|cell| heading(cell));
    let merit =
        |attempt: &Attempt| (attempt.marked && attempt.table.is_ok(), attempt.fit, attempt.table.is_ok());
    if merit(&by_columns) > merit(&by_rows) {
        return Some(by_columns);
    } else if merit(&by_columns) == merit(&by_rows) && !by_rows.marked && corner != Some(Heading::State) {
        if is_gap_display || corner == Some(Heading::Letter) {
            return Some(by_columns);
        }
        by_rows.table.iter_mut().for_each(|table| table.is_square = true);
    }
    Some(by_rows)
}

/// Gives each table the remarks around it.
fn assemble(
    attempts: Vec<Attempt>,
    lines: &[Line],
    mut remarks: Vec<Remark>,
    is_gap_display: bool,
    options: &Options,
) -> Result<Reading, Fault> {
    let mut reading = Reading::default();
    let places: Vec<_> = attempts.iter().map(|attempt| attempt.lines.clone()).collect();
    let mut tables = attempts.into_iter().map(|attempt| attempt.table).collect::<Result<Vec<_>, _>>()?;
    let is_within = |remark: &&Remark| places.iter().any(|place| place.contains(&remark.line));
    if let Some(remark) = remarks.iter().find(is_within) {
        return Err(Fault::new(
            "this line is within a table; move it below, or give the next table a header",
        )
        .on(remark.line));
    }
    let names_states = |text: &str| tables.iter().any(|table| table.states.in_cell(text).is_some());
    let (mut unread, signed) = (None, remarks.len());
    for line in lines.iter().filter(|line| !places.iter().any(|place| place.contains(&line.number))) {
        // Beside `start: p`, a line `start,q,r` is the row of a state that nothing leads to.
        let is_new = |remark: &Remark| remarks[..signed].iter().all(|known| known.subject != remark.subject);
        match remarks::without_sign(line).filter(|remark| names_states(&remark.value) && is_new(remark)) {
            Some(remark) => remarks.push(remark),
            None => {
                // Above the first table and between tables there are titles, which say nothing of states.
                let words = || {
                    line.text
                        .split(|c: char| c.is_whitespace() || ",;:|.\"".contains(c))
                        .filter(|word| !word.is_empty())
                };
                let states = words().filter(|word| {
                    tables.iter().any(|table| table.states.names.contains(words::marked(word).1))
                });
                let is_telling =
                    states.count() + usize::from(words().any(|word| heading(word).mark().is_some())) > 1;
                let is_last = places.iter().all(|place| *place.end() < line.number);
                unread =
                    unread.or((is_last || (is_telling && !line.text.contains('='))).then_some(line.number));
            }
        }
    }
    if let Some(line) = unread {
        reading.warn(line, "this is no part of the table and is passed over; start it with # to say so");
    }
    // Remarks between two tables belong to the second if the first has its own above it.
    let lead = remarks
        .iter()
        .any(|remark| remark.line < *places[0].start() && matches!(remark.subject, Subject::Marked(_)));
    let owner = |line: usize| match lead {
        true => places.partition_point(|place| *place.end() < line).min(places.len() - 1),
        false => places.partition_point(|place| *place.start() <= line).max(1) - 1,
    };
    for (index, table) in tables.iter_mut().enumerate() {
        let first = *places[index].start();
        // GAP leaves out the line of accepting states when there are none.
        table.lists_finals |= is_gap_display;
        table.apply(remarks.iter().filter(|remark| owner(remark.line) == index).collect())?;
        let sketch = table.sketch(options, first, &mut reading).map_err(|fault| fault.on(first))?;
        reading.push(sketch)?;
    }
    Ok(reading)
}

impl Table {
    fn apply(&mut self, remarks: Vec<&Remark>) -> Result<(), Fault> {
        let drawn = self.marks.clone();
        for remark in remarks {
            let (value, fail) = (remark.value.as_str(), |cause: String| Fault::new(cause).on(remark.line));
            let mark = match remark.subject {
                Subject::Marked(mark) => mark,
                Subject::States => continue,
                Subject::Alphabet => {
                    let label = Label::parse(value.trim_matches(['[', ']']))
                        .map_err(|fault| fault.on(remark.line))?;
                    self.letters.extend(label.letters.into_iter().flatten());
                    continue;
                }
            };
            // GAP lists no transition for a state that has none.
            for name in members(value)
                .into_iter()
                .filter(|name| self.is_list && value.starts_with("[ ") && name.parse::<u32>().is_ok())
            {
                self.states.add(name);
            }
            self.marks.resize(self.states.names.len(), Marks::default());
            let named = self
                .states
                .in_cell(value)
                .ok_or_else(|| fail(format!("'{value}' is no state of the table, nor a set of them")))?;
            let named: IndexSet<usize> = named.into_iter().map(|(_, state)| state).collect();
            let has = |marks: &Marks| *marks | mark == *marks;
            if drawn.iter().any(has) && (0..drawn.len()).any(|q| has(&drawn[q]) != named.contains(&q)) {
                return Err(fail("the table marks other states than this line names".to_owned()));
            }
            named.into_iter().for_each(|q| self.marks[q] = self.marks[q] | mark);
            self.lists_finals |= mark == FINAL;
        }
        Ok(())
    }

    fn sketch(&self, options: &Options, line: usize, reading: &mut Reading) -> Result<Sketch, Fault> {
        let mut sketch = Sketch::default();
        for (name, marks) in self.states.names.iter().zip(&self.marks) {
            let state = sketch.add_state(Some(name.clone()))?;
            sketch.initial.extend(marks.initial.then_some(state));
            sketch.finals.extend(marks.accepting.then_some(state));
        }
        let example = self.states.names.first().map_or("q0", String::as_str);
        if sketch.initial.is_empty() {
            return Err(Fault::new(format!(
                "the table marks no initial state; write → or -> before it, or add a line 'initial: {example}'"
            )));
        } else if sketch.finals.is_empty() && !self.lists_finals {
            return Err(Fault::new(format!(
                "the table marks no final state; write * before each, or add a line 'final: {example}' or 'final: none'"
            )));
        }
        self.letters.iter().try_for_each(|name| sketch.letters.declare(name).map(drop))?;
        self.moves
            .iter()
            .try_for_each(|&(source, letter, target)| sketch.add_move(source, letter, target))?;
        if let Some(doubt) = doubts::of_drawn_letters(&sketch.letters, options).filter(|_| !self.literal) {
            reading.warn(line, doubt);
        }
        if self.is_square {
            reading.warn(
                line,
                "the rows are read as states; write 'state' or 'letter' in the corner to say what they are",
            );
        }
        Ok(sketch)
    }
}
