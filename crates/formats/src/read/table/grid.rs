//! A table with a row for each state and a column for each letter, or the other way round.
//!
//! Every target must have a row of its own. That is what tells a table from other text, its header
//! from a title, and the right separator and direction from the wrong ones.

use super::rows::Placed;
use super::states::{States, members};
use super::words::{FINAL, Heading, INITIAL, Marks, heading, is_corner, is_none, marked, only_marks, truth};
use super::{Attempt, Table};
use crate::read::Fault;
use crate::read::labels::Label;
use crate::sketch::{MAX_TRANSITIONS, split_number};

/// Rows seen so that each but the first is a state.
struct Grid<'a> {
    lines: &'a [Placed<'a>],
    /// If the states are columns of the file, the column of the letters.
    turned: Option<usize>,
    rows: usize,
    columns: usize,
    /// The column of the states.
    state: usize,
    /// Whether names hold no marks or lists.
    literally: bool,
}

enum Column {
    Letters(Vec<Option<usize>>),
    /// Yes or no for one mark, from the first state on.
    Flag(Marks, Vec<bool>),
    Marks,
    /// A shortest word, which is ε for the initial state.
    Word,
    Unread,
}

fn cell<'a>(row: &'a Placed, column: usize) -> &'a str {
    row.cells.get(column).map_or("", |cell| cell)
}

/// Whether two names look like states of one automaton.
fn are_alike(a: &str, b: &str) -> bool {
    let ((stem, number), (other, its_number)) = (split_number(a), split_number(b));
    let is_capital = |name: &str| name.parse::<char>().is_ok_and(char::is_uppercase);
    (stem == other && !number.is_empty() && !its_number.is_empty())
        || (is_capital(a) && is_capital(b) && !is_corner(a))
}

/// Whether a cell is a state with more beside it, as in `q1/0` or `(q1, B, R)`.
fn has_output(states: &States, cell: &str) -> bool {
    let first = cell.trim_start_matches(['{', '(']).split(['/', ',']).next().unwrap_or_default().trim();
    cell.contains(['/', '(']) && states.names.contains(first)
}

/// Whether most of what a row says beside its name makes sense, and some of it is a state.
fn has_targets<'a>(states: &States, cells: impl Iterator<Item = &'a str>) -> bool {
    let (mut targets, mut balance) = (false, 0);
    for cell in cells.filter(|cell| !cell.is_empty()) {
        let is_target =
            states.in_cell(cell).is_some_and(|found| !found.is_empty()) || has_output(states, cell);
        targets |= is_target;
        balance += if is_target || truth(cell).is_some() || only_marks(cell).is_some() { 1 } else { -1 };
    }
    targets && balance >= 0
}

/// The table whose header is the first line and whose states are rows.
pub fn by_rows(lines: &[Placed], literally: bool) -> Option<Attempt> {
    let (header, first) = (lines.first()?, lines.get(1)?);
    let is_name = |c: &usize| {
        let names_row = heading(cell(header, *c)).mark().is_none()
            && !matches!(heading(cell(header, *c)), Heading::Kind | Heading::Word);
        names_row && !marked(cell(first, *c)).1.is_empty()
    };
    let headed = (0..header.cells.len()).find(|&c| heading(cell(header, c)) == Heading::State);
    let state = headed.filter(is_name).or_else(|| (0..first.cells.len()).find(is_name))?;
    let name = |row| if literally { (Marks::default(), cell(row, state)) } else { marked(cell(row, state)) };
    let others = |row| others(row, state);
    let mut states = States::default();
    let numbers: Vec<usize> = lines[1..].iter().map(|row| states.add(name(row).1).0).collect();
    let mut is_target = vec![false; states.names.len()];
    for found in lines[1..].iter().flat_map(others).filter_map(|cell| states.in_cell(cell)) {
        found.into_iter().for_each(|(_, q)| is_target[q] = true);
    }
    let has_mark = |row| name(row).0.any() || others(row).take(state).any(|cell| marked(cell).0.any());
    let (corner, top) = (cell(header, state), name(first).1);
    let is_evident = |i: usize| is_target[numbers[i]] || has_mark(&lines[i + 1]);
    let follows_title = is_corner(top)
        || !(corner.is_empty()
            || is_corner(corner)
            || lines.get(2).is_some_and(|row| are_alike(top, name(row).1)));
    if (!is_evident(0) && follows_title && !literally) || (first.misfit && !has_mark(first)) {
        return None;
    }
    let belongs = |&(i, row): &(usize, _)| {
        let is_bare = others(row).all(|cell| truth(cell).is_some() || only_marks(cell).is_some());
        let is_row =
            has_targets(&states, others(row)) || (is_bare && (has_mark(row) || !name(row).1.contains(' ')));
        !name(row).1.is_empty() && (is_row || is_target[numbers[i]] || literally || (i == 0 && has_mark(row)))
    };
    let mut last = lines[1..].iter().enumerate().take_while(belongs).count();
    // Below a table, `final,p,q` names states.
    let is_remark =
        |row| heading(name(row).1).mark().is_some() && others(row).all(|cell| states.in_cell(cell).is_some());
    while last > 1 && !literally && !is_evident(last - 1) && is_remark(&lines[last]) {
        last -= 1;
    }
    let lines = &lines[..=last];
    let columns = lines.iter().map(|row| row.cells.len()).max()?;
    let mut attempt = Grid { lines, turned: None, rows: lines.len(), columns, state, literally }.read()?;
    let is_state = has_mark(header) || states.names.contains(corner) || are_alike(corner, top);
    // Numbers are often both letters and states, but names seldom.
    let repeats_names = (corner == "q" || !is_corner(corner))
        && others(header).any(|cell| cell.contains(char::is_alphabetic));
    let is_row = others(header).all(|cell| states.in_cell(cell).is_some() || only_marks(cell).is_some());
    let is_marked_row = has_mark(header) && others(header).any(|cell| states.names.contains(cell));
    if !corner.is_empty() && (is_marked_row || (is_row && (is_state || repeats_names))) {
        attempt.table = Err(Fault::new("the table needs a first row that names the letters").on(header.line));
    }
    Some(attempt)
}

fn others<'a>(row: &'a Placed, own: usize) -> impl Iterator<Item = &'a str> {
    row.cells.iter().enumerate().filter(move |&(c, _)| c != own).map(|(_, cell)| &**cell)
}

/// The table whose header is the first line and whose states are columns.
pub fn by_columns(lines: &[Placed]) -> Option<Attempt> {
    let (header, first) = (lines.first()?, lines.get(1)?);
    let letter = first.cells.iter().position(|cell| !cell.is_empty())?;
    let mut states = States::default();
    let names =
        header.cells.iter().skip(letter + 1).map(|cell| marked(cell).1).filter(|name| !name.is_empty());
    // A row of targets is no header.
    if !names.into_iter().all(|name| states.add(name).1) || marked(cell(header, letter)).0.any() {
        return None;
    }
    // In `| 1  2  3` the blanks part the columns, not the bar.
    if states.names.len() == 1 && states.names[0].contains(char::is_whitespace) {
        return None;
    }
    let belongs = |row: &&Placed| {
        let (own, cells) = (cell(row, letter), || others(row, letter).filter(|cell| !cell.is_empty()));
        let is_flag = |cell| truth(cell).is_some() || only_marks(cell).is_some();
        if own.is_empty() || heading(own).mark().is_some() {
            let names_states = cells().any(|cell| states.names.contains(cell));
            return cells().all(is_flag) && (!names_states || cells().count() == states.names.len());
        }
        let is_bare = split_number(own).0.chars().count() < 2 && cells().all(is_flag);
        has_targets(&states, cells()) || is_bare || own == "epsilon" || heading(own) == Heading::Word
    };
    let lines = &lines[..=lines[1..].iter().take_while(belongs).count()];
    let width = lines.iter().filter_map(|row| row.cells.iter().rposition(|cell| !cell.is_empty())).max()? + 1;
    let rows = width.checked_sub(letter)?;
    // Marked rows are states, whatever the cells say.
    if lines.len() < 2
        || lines[1..]
            .iter()
            .any(|row| matches!(marked(cell(row, letter)), (marks, name) if marks.any() && !name.is_empty()))
    {
        return None;
    }
    Grid { lines, turned: Some(letter), rows, columns: lines.len(), state: 0, literally: false }.read()
}

impl Grid<'_> {
    fn cell(&self, row: usize, column: usize) -> &str {
        match self.turned {
            Some(letters) => cell(&self.lines[column], letters + row),
            None => cell(&self.lines[row], column),
        }
    }

    fn line(&self, row: usize, column: usize) -> usize {
        self.lines[if self.turned.is_some() { column } else { row }].line
    }

    fn body(&self, column: usize) -> impl Iterator<Item = &str> {
        (1..self.rows).map(move |row| self.cell(row, column))
    }

    /// Reads on after a fault, so that the attempt shows how much of a table this is.
    fn read(&self) -> Option<Attempt> {
        if self.rows < 2 || self.rows.saturating_mul(self.columns) > 2 * MAX_TRANSITIONS {
            return None;
        }
        let (mut table, mut fault, mut fit) = (Table::default(), None, 0);
        let mut fail = |line: usize, cause: Fault| _ = fault.get_or_insert(cause.on(line));
        if let Some(row) = self.lines.iter().find(|row| row.misfit) {
            fail(row.line, Fault::new("this row has too few cells; write - where there is no transition"));
        }
        let mut rows = Vec::new();
        for row in (1..self.rows).filter(|&row| (0..self.columns).any(|c| !self.cell(row, c).is_empty())) {
            let (text, line) = (self.cell(row, self.state), self.line(row, self.state));
            let (marks, name) = if self.literally { (Marks::default(), text) } else { marked(text) };
            if name.is_empty() {
                fail(line, Fault::new("a column has cells but no state above them"));
            } else if table.states.add(name).1 {
                table.marks.push(marks);
                rows.push(row);
            } else {
                fail(
                    line,
                    Fault::new(format!("the state {name} is there twice; write several targets as {{p, q}}")),
                );
            }
        }
        let mut letters = Vec::new();
        for c in (0..self.columns).filter(|&c| c != self.state) {
            let column = self.column(c, &mut table).unwrap_or_else(|cause| {
                fail(self.line(0, c), cause);
                // Its targets still count, unless they are under no heading.
                if self.cell(0, c).is_empty() { Column::Unread } else { Column::Letters(Vec::new()) }
            });
            for (marks, &row) in table.marks.iter_mut().zip(&rows) {
                let cell = self.cell(row, c);
                *marks = *marks
                    | match column {
                        Column::Flag(mark, ref yes) if yes[row - 1] => mark,
                        Column::Marks => only_marks(cell).unwrap_or_default(),
                        Column::Word if cell == "ε" => INITIAL,
                        _ => Marks::default(),
                    };
            }
            table.lists_finals |= matches!(column, Column::Flag(FINAL, _));
            if let Column::Letters(names) = column {
                letters.push((c, names));
            }
        }
        for (source, &row) in rows.iter().enumerate() {
            for (c, letters) in &letters {
                let (cell, line) = (self.cell(row, *c), self.line(row, *c));
                let Some(targets) = table.states.in_cell(cell) else {
                    fit += usize::from(has_output(&table.states, cell));
                    fail(line, self.stranger(&table.states, cell));
                    continue;
                };
                // A set that names one state must count as much as its members would.
                fit += if targets.is_empty() { 0 } else { members(cell).len() };
                for (marks, target) in targets {
                    if marks | table.marks[target] != table.marks[target] {
                        fail(line, Fault::new(format!("'{cell}' has a mark that the state itself lacks")));
                    }
                    table.moves.extend(
                        letters
                            .iter()
                            .take(MAX_TRANSITIONS + 1 - table.moves.len())
                            .map(|&x| (source, x, target)),
                    );
                }
            }
        }
        let initials = table.marks.iter().filter(|marks| marks.initial).count();
        if self.literally && initials != 1 {
            fail(
                self.lines[0].line,
                Fault::new("exactly one state must have the word ε, which makes it initial"),
            );
        }
        let marks = table.marks.iter().filter(|marks| marks.any()).count();
        let lines = self.lines[0].line..=self.lines.last()?.line;
        // A sound table under an empty or known corner is one even if it has no transition.
        let corner = self.cell(0, self.state);
        fit += usize::from(fault.is_none() && (corner.is_empty() || is_corner(corner)));
        let is_table = fit + marks > 0 && (!letters.is_empty() || self.literally || fault.is_some());
        is_table.then(|| Attempt {
            lines,
            fit: fit + marks,
            marked: marks > 0,
            table: fault.map_or(Ok(table), Err),
        })
    }

    fn stranger(&self, states: &States, cell: &str) -> Fault {
        let place = if self.turned.is_some() { "column" } else { "row" };
        match has_output(states, cell) {
            true if cell.contains('/') => {
                Fault::not_finite(format_args!("a Mealy machine, a transducer, with the cell '{cell}'"))
            }
            true => Fault::not_finite(format_args!("a machine that writes, with the cell '{cell}'")),
            false => Fault::new(format!(
                "'{cell}' is no state of the table, nor a set of them; give every state a {place}, and write - for none"
            )),
        }
    }

    fn column(&self, c: usize, table: &mut Table) -> Result<Column, Fault> {
        let text = self.cell(0, c);
        let is_empty = self.body(c).all(|cell| cell.trim().is_empty());
        let role = match text {
            _ if self.literally && c > self.state + 2 => Heading::Other,
            // Unless the letters are A, B and so on.
            "F" if (0..self.columns).all(|c| self.cell(0, c) != "E") => Heading::Final,
            _ => heading(text),
        };
        let has_states = || self.body(c).all(|cell| table.states.in_cell(cell).is_some());
        let counts =
            |first| self.body(c).zip(first..).all(|(cell, number): (_, usize)| cell.parse() == Ok(number));
        match (role, role.mark()) {
            _ if is_empty && text.trim().is_empty() => return Ok(Column::Unread),
            (Heading::Word, _) if self.literally || self.body(c).any(|cell| cell == "ε") => {
                return Ok(Column::Word);
            }
            (Heading::Remark | Heading::Word, _) if is_empty || text.contains('ε') || !has_states() => {
                return Ok(Column::Unread);
            }
            (_, Some(mark)) if let Some(yes) = flags(self.body(c).collect(), mark) => {
                return Ok(Column::Flag(mark, yes));
            }
            (_, Some(_)) if !has_states() || self.literally => {
                return Err(Fault::new(format!("under '{text}' write yes or no for each state")));
            }
            (Heading::Output, _) => return Err(Fault::not_finite("a Moore or Mealy machine, a transducer")),
            _ => {}
        }
        let beside = text.is_empty() || c < self.state || matches!(role, Heading::Kind | Heading::State);
        if beside && self.body(c).all(|cell| only_marks(cell).is_some()) {
            return Ok(Column::Marks);
        } else if c < self.state && (counts(0) || counts(1)) {
            return Ok(Column::Unread);
        } else if text.is_empty() {
            return Err(Fault::new("a column has cells but no letter above them; the empty word is ε"));
        }
        let label = match text {
            _ if self.literally => Label { letters: vec![Some(text.to_owned())], ..Label::default() },
            "@" if self.turned.is_some() => Label { letters: vec![None], ..Label::default() },
            _ => Label::parse(letter_of(text))?,
        };
        // `a b` over one column is two columns that another separator parts.
        let has_blanks = |text: &str| text.contains(char::is_whitespace) && !text.contains([',', '{', '[']);
        let is_several = !self.literally && has_blanks(letter_of(text)) && self.body(c).any(has_blanks);
        if label.all_but || label.letters.is_empty() || label.doubtful_gap.is_some() || is_several {
            return Err(Fault::new(format!("expected a letter, or letters with commas, but found '{text}'")));
        }
        table.literal = self.literally;
        let mut number = |name: String| match table.letters.insert_full(name) {
            (x, true) => Ok(x),
            (x, false) => Err(Fault::new(format!("the letter {} is there twice", table.letters[x]))),
        };
        label
            .letters
            .into_iter()
            .map(|name| name.map(&mut number).transpose())
            .collect::<Result<_, _>>()
            .map(Column::Letters)
    }
}

/// What the cells under `initial` or `final` say, where the mark itself or a star is yes.
fn flags(cells: Vec<&str>, mark: Marks) -> Option<Vec<bool>> {
    // F is false beside T, and final beside blanks.
    let f = if cells.contains(&"T") {
        Some(false)
    } else {
        cells.iter().any(|cell| is_none(cell)).then_some(true)
    };
    let flag = |&cell: &&str| match cell {
        "F" => f,
        "*" => Some(true),
        _ => truth(cell)
            .or_else(|| only_marks(cell).filter(|&marks| marks == mark || !marks.any()).map(Marks::any)),
    };
    cells.iter().map(flag).collect()
}

/// The letter in a heading such as `Input a`, `x = 0` or `δ(q, a)`.
fn letter_of(heading: &str) -> &str {
    let applied = heading.strip_prefix("δ(").and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    let introduced = heading.rsplit_once([' ', '=']).filter(|(words, _)| {
        let last = words.trim_end_matches([' ', '=', ':']).rsplit(' ').next().unwrap_or_default();
        super::words::heading(last) == Heading::Letter || (last == "x" && heading.contains('='))
    });
    applied.or(introduced).map_or(heading, |(_, letter)| letter.trim())
}
