//! Reads the cells of a table of known extent: what each column is, the marks, and the transitions.

use super::Attempt;
use super::automaton::Table;
use super::rows::Placed;
use super::states::{States, members};
use super::words::{
    FINAL, Heading, INITIAL, Marks, flags, heading, is_corner, is_wordy, letter_of, marked, only_marks,
};
use crate::meter::Meter;
use crate::nfa::{MAX_TRANSITIONS, Origin};
use crate::read::labels::{Label, run};
use crate::read::lints::names_dead_state;
use crate::read::{ReadError, quote};

/// Lines seen so that each row but the first is a state.
pub struct Grid<'a, 'text> {
    lines: &'a [Placed<'text>],
    /// If the states are columns of the file, the column of the letters.
    turned: Option<usize>,
    /// The rows of the states, which leaves out the header and empty rows.
    rows: Vec<usize>,
    columns: usize,
    /// The column of the states.
    state: usize,
}

enum Column {
    /// `None` is ε.
    Letters(Vec<Option<usize>>),
    /// The marks of each state, and the kinds of mark for which a state without one lacks it.
    Marks(Vec<Marks>, Marks),
    /// A column with no heading and no cell.
    Blank,
    /// A column that is left out, with a warning.
    Dropped,
}

/// A table that is being read. Reading goes on after a fault, to see how much of a table this is.
struct Progress {
    table: Table,
    fault: Option<ReadError>,
    fit: usize,
}

impl Progress {
    fn fail(&mut self, line: usize, fault: impl FnOnce() -> ReadError) {
        self.fault.get_or_insert_with(|| fault().on(line));
    }
}

impl<'a, 'text> Grid<'a, 'text> {
    pub fn of_rows(lines: &'a [Placed<'text>], state: usize) -> Self {
        let columns = lines.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        Grid { lines, turned: None, rows: (1..lines.len()).collect(), columns, state }
    }

    pub fn of_columns(lines: &'a [Placed<'text>], letter: usize) -> Self {
        let mut is_filled = vec![false; lines.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
        for (column, cell) in lines.iter().flat_map(|row| row.cells.iter().enumerate()) {
            is_filled[column] |= !cell.is_empty();
        }
        let rows = (letter + 1..is_filled.len()).filter(|&c| is_filled[c]).map(|c| c - letter).collect();
        Grid { lines, turned: Some(letter), rows, columns: lines.len(), state: 0 }
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        match self.turned {
            Some(letters) => self.lines[column].cell(letters + row),
            None => self.lines[row].cell(column),
        }
    }

    fn line(&self, row: usize, column: usize) -> usize {
        self.lines[if self.turned.is_some() { column } else { row }].line
    }

    fn body(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |&row| self.cell(row, column))
    }

    /// What the file has for each state and for each letter.
    fn directions(&self) -> (&str, &str) {
        if self.turned.is_some() { ("column", "row") } else { ("row", "column") }
    }

    /// The attempt, or `None` if this is no table at all.
    pub fn read(&self, meter: &Meter) -> Option<Attempt> {
        if self.rows.is_empty() || self.rows.len().saturating_mul(self.columns) > 2 * MAX_TRANSITIONS {
            return None;
        }
        let mut progress =
            Progress { table: Table::new(Origin::Drawing, self.line(0, 0), meter), fault: None, fit: 0 };
        let has_letters = self.fill(&mut progress).unwrap_or_else(|limit| {
            progress.fault = Some(limit);
            progress.fit += 1;
            true
        });
        let Progress { table, fault, mut fit } = progress;
        let marks = table.marks.iter().filter(|marks| marks.any()).count();
        // A sound table under an empty or known corner is one even if it has no transition.
        let corner = self.cell(0, self.state);
        fit += marks + usize::from(fault.is_none() && (corner.is_empty() || is_corner(corner)));
        let span = self.lines[0].index..=self.lines.last()?.index;
        let is_table = fit > 0 && (has_letters || fault.is_some());
        is_table.then(|| Attempt { span, fit, is_marked: marks > 0, table: fault.map_or(Ok(table), Err) })
    }

    /// Returns whether a column is a letter. Only a limit is an error.
    fn fill(&self, progress: &mut Progress) -> Result<bool, ReadError> {
        for row in self.lines {
            if row.is_misaligned {
                progress.fail(row.line, || {
                    ReadError::new("this row has too few cells; write - where there is no transition")
                });
            }
            if let Some(lost) = row.cells.iter().take(self.turned.unwrap_or(0)).find(|cell| !cell.is_empty())
            {
                progress
                    .table
                    .warn(row.line, || format!("{} is left of the letters, and is passed over", quote(lost)));
            }
        }
        let states = self.add_states(progress)?;
        let mut letters = Vec::new();
        for c in (0..self.columns).filter(|&c| c != self.state) {
            letters.extend(self.add_column(c, progress)?.map(|names| (c, names)));
        }
        for (&row, &source) in self.rows.iter().zip(&states) {
            for (c, letters) in &letters {
                self.add_transitions(row, *c, source, letters, progress)?;
            }
        }
        progress.table.may_be_list = letters.len() == 2 && self.may_be_list(&progress.table);
        self.warn_of_emphasis(&states, &mut progress.table);
        Ok(!letters.is_empty())
    }

    /// Takes the marks or the letters of a column. Returns the letters, if its cells are targets.
    fn add_column(&self, c: usize, progress: &mut Progress) -> Result<Option<Vec<Option<usize>>>, ReadError> {
        progress.table.nfa.meter().poll()?;
        let line = self.line(0, c);
        let name = || format!("the {} {}", self.directions().1, quote(self.cell(0, c)));
        match self.column(c, &mut progress.table) {
            Ok(Column::Letters(letters)) => return Ok(Some(letters)),
            Ok(Column::Marks(marks, stated)) => {
                if let Err(fault) = progress.table.add_marks(&marks, stated, &name()) {
                    progress.fail(line, || fault);
                }
            }
            Ok(Column::Blank) => {}
            Ok(Column::Dropped) => {
                progress.table.warn(line, || format!("{} is not read as a letter, and is left out", name()))
            }
            Err(limit @ ReadError::TooLarge(_)) => return Err(limit),
            Err(fault) => {
                progress.fail(line, || fault);
                // Its targets still count towards the fit, unless they are under no heading.
                return Ok((!self.cell(0, c).is_empty()).then(Vec::new));
            }
        }
        Ok(None)
    }

    /// Adds the state of each row, with the marks at its name, and returns their numbers.
    fn add_states(&self, progress: &mut Progress) -> Result<Vec<usize>, ReadError> {
        let mut states = Vec::new();
        for &row in &self.rows {
            let line = self.line(row, self.state);
            let (marks, name) = marked(self.cell(row, self.state));
            let known = progress.table.states.names.len();
            let state = progress.table.add_state(name, marks, line)?;
            if name.is_empty() {
                progress.fail(line, || ReadError::new("a column has cells but no state above them"));
            } else if state < known {
                let advice =
                    "write several targets as {p, q}, or head a list of transitions 'from,letter,to'";
                progress.fail(line, || ReadError::new(format!("the state {name} is there twice; {advice}")));
            }
            states.push(state);
        }
        Ok(states)
    }

    fn add_transitions(
        &self,
        row: usize,
        column: usize,
        source: usize,
        letters: &[Option<usize>],
        progress: &mut Progress,
    ) -> Result<(), ReadError> {
        let (cell, line) = (self.cell(row, column), self.line(row, column));
        let Progress { table, fault, fit } = progress;
        table.nfa.meter().poll()?;
        let Some(targets) = table.states.in_cell(cell) else {
            *fit += usize::from(table.states.has_output(cell));
            fault.get_or_insert_with(|| self.unknown_target(&table.states, cell).on(line));
            return Ok(());
        };
        if !targets.is_empty() {
            // A set that names one state must count as much as its members would.
            *fit += members(cell).len();
        } else if names_dead_state(cell) && !table.has_warned_of_dead_state {
            table.has_warned_of_dead_state = true;
            table.warn(line, || {
                format!("{} has no {}, and is read as a dead state", quote(cell), self.directions().0)
            });
        }
        for (marks, target) in targets {
            if !table.marks[target].includes(marks) {
                let cause =
                    || ReadError::new(format!("{} has a mark that the state itself lacks", quote(cell)));
                fault.get_or_insert_with(|| cause().on(line));
            }
            letters.iter().try_for_each(|&x| table.nfa.add_move(source, x, target))?;
        }
        Ok(())
    }

    fn unknown_target(&self, states: &States, cell: &str) -> ReadError {
        let (shown, place) = (quote(cell), self.directions().0);
        if states.has_output(cell) {
            let what =
                if cell.contains('/') { "a Mealy machine, a transducer" } else { "a machine that writes" };
            return ReadError::not_finite(format_args!("{what}, with the cell {shown}"));
        }
        let is_marked_otherwise = |name: &&String| {
            let extra = name.strip_prefix(cell).or(name.strip_suffix(cell));
            extra.is_some_and(|extra| !extra.contains(|c: char| c.is_ascii_digit()))
        };
        let advice = match states.names.iter().find(is_marked_otherwise) {
            Some(name) => format!(
                "if it is the {place} {}, write * to mark a final state and → the initial one, as in →*{cell}",
                quote(name)
            ),
            None => format!("give every state a {place}, and write - for none"),
        };
        ReadError::new(format!("{shown} is no state of the table, nor a set of them; {advice}"))
    }

    /// Whether the three columns could also be a source, a letter and a target, all of them numbers.
    fn may_be_list(&self, table: &Table) -> bool {
        let corner = self.cell(0, self.state);
        let [first, second] = Vec::from_iter(&table.nfa.letters.names)[..] else { return false };
        let are_words = (0..self.columns).all(|c| self.cell(0, c).is_empty() || is_wordy(self.cell(0, c)));
        // Single characters head a list as in `p, x, q`, but not as in `q, a, b`.
        let are_neighbours =
            [run(first, second), run(second, first)].iter().flatten().any(|run| run.len() == 2);
        let are_variables = matches!(corner.parse(), Ok('a'..='z')) && !are_neighbours;
        self.turned.is_none()
            && !corner.is_empty()
            && self.lines[0].filled().count() == 3
            && (are_words || are_variables)
            && table.states.names.iter().all(|name| name.parse::<u32>().is_ok())
    }

    /// Warns of a state without a mark whose name has stars that the other names lack, as in `*q*`.
    fn warn_of_emphasis(&self, states: &[usize], table: &mut Table) {
        let is_emphasised = |row: usize| self.lines[row].first_emphasised == Some(self.state);
        if self.turned.is_some() || self.rows.iter().all(|&row| is_emphasised(row)) {
            return;
        }
        for (&row, &state) in self.rows.iter().zip(states) {
            if is_emphasised(row) && !table.marks[state].any() {
                let name = quote(self.cell(row, self.state));
                let cause =
                    || format!("the stars around {name} are read as emphasis; write one to make it final");
                table.warn(self.lines[row].line, cause);
            }
        }
    }

    fn column(&self, c: usize, table: &mut Table) -> Result<Column, ReadError> {
        let (text, line) = (self.cell(0, c), self.line(0, c));
        let is_empty = self.body(c).all(str::is_empty);
        let role = match text {
            // F is a letter if E is one too.
            "F" if (0..self.columns).all(|c| self.cell(0, c) != "E") => Heading::Final,
            _ => heading(text),
        };
        let holds_states = |states: &States| self.body(c).all(|cell| states.in_cell(cell).is_some());
        match role {
            _ if is_empty && text.is_empty() => return Ok(Column::Blank),
            Heading::Word if self.body(c).any(|cell| cell == "ε") => {
                let marks = self.body(c).map(|cell| if cell == "ε" { INITIAL } else { Marks::default() });
                return Ok(Column::Marks(marks.collect(), INITIAL));
            }
            Heading::Closure => return Ok(Column::Dropped),
            Heading::Remark | Heading::Word if is_empty || !holds_states(&table.states) => {
                return Ok(Column::Dropped);
            }
            Heading::Output => return Err(ReadError::not_finite("a Moore or Mealy machine, a transducer")),
            _ => {}
        }
        if let Some(mark) = role.mark()
            && let Some(column) = self.flag_column(c, mark, holds_states(&table.states), table)?
        {
            return Ok(column);
        }
        let is_beside = text.is_empty() || c < self.state || matches!(role, Heading::Kind | Heading::State);
        if is_beside && let Some(marks) = self.body(c).map(only_marks).collect::<Option<Vec<_>>>() {
            let stated = marks.iter().fold(Marks::default(), |all, &marks| all | marks);
            return Ok(Column::Marks(marks, stated));
        }
        let counts_from =
            |first: usize| self.body(c).zip(first..).all(|(cell, number)| cell.parse() == Ok(number));
        if c < self.state && (counts_from(0) || counts_from(1)) {
            return Ok(Column::Dropped);
        } else if text.is_empty() {
            let advice = "write ε for the empty word, and mark a state as in *q or q (final)";
            return Err(ReadError::new(format!("a column has cells but no letter above them; {advice}")));
        } else if is_wordy(text) && self.is_prose(c, &table.states) {
            return Ok(Column::Dropped);
        }
        self.letters(c, line, table).map(Column::Letters)
    }

    /// The column under `initial` or `final` as marks, or `None` if that heading is a letter.
    fn flag_column(
        &self,
        c: usize,
        mark: Marks,
        holds_states: bool,
        table: &mut Table,
    ) -> Result<Option<Column>, ReadError> {
        let (text, line) = (self.cell(0, c), self.line(0, c));
        let Some(yes) = flags(&self.body(c).collect::<Vec<_>>(), mark) else {
            let cause = format!("under {} write yes or no for each state", quote(text));
            return if holds_states { Ok(None) } else { Err(ReadError::new(cause)) };
        };
        let marks: Vec<Marks> =
            yes.into_iter().map(|yes| if yes { mark } else { Marks::default() }).collect();
        // With the states 0 and 1, the cells are targets as well as yes and no. A heading in words
        // settles that, unless the states have such marks already.
        let is_stated = table.stated.includes(mark);
        if holds_states && (text == "F" || is_stated) {
            let is_letter = text == "F" && table.disagreement(&marks, FINAL).is_some();
            let meaning = if is_letter {
                "as a letter, since other states are marked final"
            } else {
                "as marks, not as a letter"
            };
            let (shown, place) = (quote(text), self.directions().1);
            table.warn(line, || format!("the {place} {shown} is read {meaning}; write yes and no for marks"));
            if is_letter {
                table.settled_letters.push(text.to_owned());
                return Ok(None);
            }
        }
        Ok(Some(Column::Marks(marks, mark)))
    }

    /// Whether most of the filled cells name no states.
    fn is_prose(&self, c: usize, states: &States) -> bool {
        let filled = self.body(c).filter(|cell| !cell.is_empty());
        let prose = filled.clone().filter(|cell| states.in_cell(cell).is_none() && !states.has_output(cell));
        2 * prose.count() > filled.count()
    }

    /// Adds the letters of a heading.
    fn letters(&self, c: usize, line: usize, table: &mut Table) -> Result<Vec<Option<usize>>, ReadError> {
        let text = self.cell(0, c);
        table.nfa.meter().check_room(48 * text.len())?;
        let label = Label::parse(if text == "@" && self.turned.is_some() { "ε" } else { letter_of(text) })?;
        // `a b` over one column is two columns that another separator parts.
        let has_blanks = |text: &str| text.contains(char::is_whitespace) && !text.contains([',', '{', '[']);
        let is_several = has_blanks(letter_of(text)) && self.body(c).any(has_blanks);
        if label.all_but || label.letters.is_empty() || label.doubtful_gap.is_some() || is_several {
            return Err(ReadError::new(format!(
                "expected a letter, or letters with commas, but found {}",
                quote(text)
            )));
        }
        if let Some(warning) = label.warning(text) {
            table.warn(line, || warning);
        }
        let mut letters = Vec::new();
        for name in &label.letters {
            if let Some(name) = name.as_ref().filter(|name| table.nfa.letters.names.contains(*name)) {
                return Err(ReadError::new(format!("the letter {name} is there twice")));
            }
            letters.push(name.as_ref().map(|name| table.letter(name, line)).transpose()?);
        }
        Ok(letters)
    }
}
