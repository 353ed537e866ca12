//! Finds the extent of a table with a row for each state and a column for each letter, or the other
//! way round.
//!
//! Every target must have a row of its own. That is what tells a table from other text, its header
//! from a title, and the right separator and direction from the wrong ones.

use super::Attempt;
use super::cells::Grid;
use super::rows::{Placed, Row};
use super::states::States;
use super::words::{Heading, heading, is_corner, is_flag, is_none, is_wordy, marked, only_marks};
use crate::meter::Meter;
use crate::nfa::split_number;
use crate::read::ReadError;

/// Whether two names look like states of one automaton.
fn are_alike(a: &str, b: &str) -> bool {
    let ((stem, number), (other, its_number)) = (split_number(a), split_number(b));
    let is_capital = |name: &str| name.parse::<char>().is_ok_and(char::is_uppercase);
    (stem == other && !number.is_empty() && !its_number.is_empty())
        || (is_capital(a) && is_capital(b) && !is_corner(a))
}

/// Whether most of these cells make sense, and at least one names a state.
fn has_targets<'a>(states: &States, cells: impl Iterator<Item = &'a str>) -> bool {
    let (mut has_target, mut balance) = (false, 0);
    for cell in cells.filter(|cell| !cell.is_empty()) {
        let found = states.in_cell(cell);
        let is_target = found.as_ref().is_some_and(|found| !found.is_empty()) || states.has_output(cell);
        has_target |= is_target;
        balance += if is_target || found.is_some() || is_flag(cell) { 1 } else { -1 };
    }
    has_target && balance >= 0
}

/// The rows below a header, seen as if each were a state.
struct Candidates<'a, 'text> {
    header: &'a Row<'a>,
    rows: &'a [Placed<'text>],
    /// The column of the states.
    column: usize,
    states: States,
    /// For each row, whether some cell names its state.
    is_target: Vec<bool>,
}

impl<'a, 'text> Candidates<'a, 'text> {
    fn new(lines: &'a [Placed<'text>], meter: &Meter) -> Option<Self> {
        let (header, first) = (lines.first()?, lines.get(1)?);
        let holds_names = |&c: &usize| {
            let role = heading(header.cell(c));
            role.mark().is_none()
                && !matches!(role, Heading::Kind | Heading::Word)
                && !marked(first.cell(c)).1.is_empty()
        };
        let headed = (0..header.cells.len()).find(|&c| heading(header.cell(c)) == Heading::State);
        let column = headed.filter(holds_names).or_else(|| (0..first.cells.len()).find(holds_names))?;
        let rows = &lines[1..];
        let mut states = States::default();
        let mut numbers = Vec::new();
        for row in rows {
            meter.poll().ok()?;
            numbers.push(states.add(marked(row.cell(column)).1).0);
        }
        let mut is_named = vec![false; states.names.len()];
        for (_, cell) in rows.iter().flat_map(|row| row.cells_beside(column)) {
            meter.poll().ok()?;
            states.in_cell(cell).into_iter().flatten().for_each(|(_, q)| is_named[q] = true);
        }
        let is_target = numbers.into_iter().map(|q| is_named[q]).collect();
        Some(Candidates { header, rows, column, states, is_target })
    }

    fn name<'r>(&self, row: &'r Row) -> &'r str {
        marked(row.cell(self.column)).1
    }

    fn others<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r str> + use<'r> {
        row.cells_beside(self.column).map(|(_, cell)| cell)
    }

    fn has_mark(&self, row: &Row) -> bool {
        (0..=self.column).any(|c| marked(row.cell(c)).0.any())
    }

    /// Whether row i is surely a state: it has a mark, or a cell names it.
    fn is_evident(&self, i: usize) -> bool {
        self.is_target[i] || self.has_mark(&self.rows[i])
    }

    /// Whether the first row is more likely to be the true header, below a title.
    fn follows_title(&self) -> bool {
        let (corner, first) = (self.header.cell(self.column), &self.rows[0]);
        let is_like_next = self.rows.get(1).is_some_and(|next| are_alike(self.name(first), self.name(next)));
        let is_headed = corner.is_empty() || is_corner(corner) || is_like_next;
        (!self.is_evident(0) && (is_corner(self.name(first)) || !is_headed))
            || (first.is_misaligned && !self.has_mark(first))
    }

    /// How many of the rows belong to the table.
    fn extent(&self, meter: &Meter) -> usize {
        // A column of prose does not speak against a row.
        let is_prose =
            |c| is_wordy(self.header.cell(c)) && self.states.in_cell(self.rows[0].cell(c)).is_none();
        let prose: Vec<bool> = (0..self.header.cells.len()).map(is_prose).collect();
        let belongs = |&(i, row): &(usize, &Placed)| {
            let cells = || row.cells_beside(self.column).filter(|&(c, _)| prose.get(c) != Some(&true));
            let is_bare = || {
                cells().all(|(_, cell)| is_flag(cell))
                    && (self.has_mark(row) || !self.name(row).contains(' '))
            };
            let is_row = self.is_target[i]
                || (i == 0 && self.has_mark(row))
                || has_targets(&self.states, cells().map(|(_, cell)| cell))
                || is_bare();
            is_row && !self.name(row).is_empty() && meter.poll().is_ok()
        };
        let mut count = self.rows.iter().enumerate().take_while(belongs).count();
        // Below a table, `final,p,q` names states.
        let is_remark = |row: &Row| {
            heading(self.name(row)).mark().is_some()
                && self.others(row).all(|cell| self.states.in_cell(cell).is_some())
        };
        while count > 1 && !self.is_evident(count - 1) && is_remark(&self.rows[count - 1]) {
            count -= 1;
        }
        count
    }

    /// Whether the header is itself the row of a state.
    fn lacks_header(&self) -> bool {
        let (header, corner) = (self.header, self.header.cell(self.column));
        let is_state = self.has_mark(header)
            || self.states.names.contains(corner)
            || are_alike(corner, self.name(&self.rows[0]));
        // Numbers are often both letters and states, but names seldom.
        let repeats_names = (corner == "q" || !is_corner(corner))
            && self
                .others(header)
                .any(|cell| cell.contains(char::is_alphabetic) && only_marks(cell).is_none());
        let is_row =
            self.others(header).all(|cell| self.states.in_cell(cell).is_some() || only_marks(cell).is_some());
        let is_marked_row =
            self.has_mark(header) && self.others(header).any(|cell| self.states.names.contains(cell));
        !corner.is_empty() && (is_marked_row || (is_row && (is_state || repeats_names)))
    }

    /// The number of rows, if states head both the rows and the columns, and the cells hold labels.
    fn adjacency_matrix(&self) -> Option<usize> {
        let headings: Vec<_> = self.others(self.header).filter(|cell| !cell.is_empty()).map(marked).collect();
        let rows = self.rows.get(..headings.len())?;
        if rows.len() < 2 || rows.iter().zip(&headings).any(|(row, (_, name))| self.name(row) != *name) {
            return None;
        }
        let is_marked_twice =
            headings.iter().any(|(marks, _)| marks.any()) && rows.iter().any(|row| self.has_mark(row));
        let cells = rows.iter().flat_map(|row| self.others(row));
        let labels: isize = cells
            .map(|cell| self.states.in_cell(cell).map_or(1, |found| -isize::from(!found.is_empty())))
            .sum();
        (is_marked_twice || labels > 0).then_some(rows.len())
    }
}

/// The table whose header is the first line and whose states are rows.
pub fn by_rows(lines: &[Placed], meter: &Meter) -> Option<Attempt> {
    let candidates = Candidates::new(lines, meter)?;
    let (header, state) = (&lines[0], candidates.column);
    if let Some(count) = candidates.adjacency_matrix() {
        let cause = "this is an adjacency matrix, with letters in its cells, which is not read; write a column \
                     for each letter, or a row 'from,letter,to' for each transition";
        let table = Err(ReadError::new(cause).on(header.line));
        return Some(Attempt {
            span: header.index..=lines[count].index,
            fit: count * count,
            is_marked: true,
            table,
        });
    } else if candidates.follows_title() {
        return None;
    }
    let (count, lacks_header) = (candidates.extent(meter), candidates.lacks_header());
    drop(candidates);
    let mut attempt = Grid::of_rows(&lines[..=count], state).read(meter)?;
    if lacks_header {
        attempt.table =
            Err(ReadError::new("the table needs a first row that names the letters").on(header.line));
    }
    Some(attempt)
}

/// The table whose header is the first line and whose states are columns.
pub fn by_columns(lines: &[Placed], meter: &Meter) -> Option<Attempt> {
    let (header, first) = (lines.first()?, lines.get(1)?);
    let letter = first.cells.iter().position(|cell| !cell.is_empty())?;
    let mut states = States::default();
    let mut names =
        header.cells.iter().skip(letter + 1).map(|cell| marked(cell).1).filter(|name| !name.is_empty());
    meter.check_room(128 * header.cells.len()).ok()?;
    // A row of targets is no header.
    if !names.all(|name| states.add(name).1) || marked(header.cell(letter)).0.any() {
        return None;
    }
    // In `| 1  2  3` the blanks part the columns, not the bar.
    if states.names.len() == 1 && states.names[0].contains(char::is_whitespace) {
        return None;
    }
    let belongs = |row: &&Placed| {
        let own = row.cell(letter);
        let cells = || row.cells_beside(letter).map(|(_, cell)| cell).filter(|cell| !cell.is_empty());
        if own.is_empty() || heading(own).mark().is_some() {
            let names_states = cells().any(|cell| states.names.contains(cell));
            return cells().all(is_flag) && (!names_states || cells().count() == states.names.len());
        }
        let is_short = split_number(own).0.chars().count() < 2;
        let is_bare = cells().all(is_flag)
            && (is_short || cells().filter(|cell| is_none(cell)).count() == states.names.len());
        has_targets(&states, cells()) || is_bare || own == "epsilon" || heading(own) == Heading::Word
    };
    let lines = &lines[..=lines[1..].iter().take_while(|row| belongs(row) && meter.poll().is_ok()).count()];
    // Marked rows are states, whatever the cells say.
    let is_state =
        |row: &Placed| matches!(marked(row.cell(letter)), (marks, name) if marks.any() && !name.is_empty());
    if lines.len() < 2 || lines[1..].iter().any(is_state) {
        return None;
    }
    Grid::of_columns(lines, letter).read(meter)
}
