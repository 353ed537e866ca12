//! The table that `kappa --dfa` writes: the columns `state`, `word` and `final`, then one for each letter.
//!
//! Its names are taken literally, so that any name is read back. A table under this header that is
//! not in exactly this form is left to the reader of tables that people write.

use indexmap::IndexSet;

use super::table::truth;
use super::{ReadError, Reading};
use crate::nfa::{EpsilonNfa, Origin};
use crate::support::pasted::{is_comment, is_fragile};
use crate::write::exact_json;

const HEADER: [&str; 3] = ["state", "word", "final"];
/// A spreadsheet would run a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];
/// The most lines above the header.
const MAX_TITLES: usize = 20;

/// The cell for a name. It is a JSON string if the name itself would not be read back.
pub fn quotient_cell(name: &str) -> String {
    let starts_markup = name.starts_with(['#', '/', '`', '~', '>']);
    let is_blank_at_an_end = name.is_empty() || name.trim() != name;
    if starts_markup || is_blank_at_an_end || name.contains(is_fragile) || name_in(name) != name {
        exact_json(&name.into())
    } else if name.starts_with(FORMULA_SIGNS) {
        format!("'{name}")
    } else {
        name.to_owned()
    }
}

fn name_in(cell: &str) -> String {
    let text = cell.trim();
    match text.strip_prefix('\'') {
        _ if text.is_empty() => cell.to_owned(),
        Some(formula) if formula.starts_with(FORMULA_SIGNS) => formula.to_owned(),
        _ if text.starts_with('"') => serde_json::from_str(text).unwrap_or_else(|_| text.to_owned()),
        _ => text.to_owned(),
    }
}

/// The separator of the header and the number of empty columns before it, if only titles precede it.
/// The third number counts those lines.
fn layout(text: &str) -> Option<(u8, usize, usize)> {
    for (titles, line) in text.lines().take(MAX_TITLES).enumerate() {
        let cells =
            |separator: u8| line.split(char::from(separator)).map(|cell| cell.trim().trim_matches('"'));
        for separator in *b",;\t" {
            let margin = cells(separator).take_while(|cell| cell.is_empty()).count();
            if cells(separator).skip(margin).take(3).eq(HEADER) {
                return Some((separator, margin, titles));
            }
        }
        let filled = line.split([',', ';', '\t', ':', '|']).filter(|cell| !cell.trim().is_empty()).count();
        if filled > 1 && !is_comment(line) {
            return None;
        }
    }
    None
}

/// Reads the text if it holds nothing but such tables. Returns whether it does.
pub fn read(text: &str, reading: &mut Reading) -> Result<bool, ReadError> {
    let Some((separator, margin, titles)) = layout(text) else { return Ok(false) };
    reading.meter.check_room(24 * text.lines().map(str::len).max().unwrap_or(0))?;
    let start: usize = text.split_inclusive('\n').take(titles).map(str::len).sum();
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    let mut own = Reading::new(&reading.meter);
    let mut tables: Vec<Vec<csv::StringRecord>> = Vec::new();
    for record in builder.from_reader(&text.as_bytes()[start..]).into_records() {
        let Ok(record) = record else { return Ok(false) };
        own.meter.charge(320 + 2 * record.as_slice().len() + 16 * record.len())?;
        let is_comment = record.len() < margin + 3 && is_comment(record.as_slice());
        if record.iter().skip(margin).take(3).map(str::trim).eq(HEADER) {
            tables.push(Vec::new());
        }
        if let Some(table) = tables.last_mut().filter(|_| !is_comment && !record.as_slice().trim().is_empty())
        {
            table.push(record);
        }
    }
    for table in &tables {
        let Some(nfa) = automaton(table, margin, titles, &own)? else { return Ok(false) };
        own.push(nfa)?;
    }
    reading.automata = own.automata;
    Ok(!tables.is_empty())
}

fn automaton(
    table: &[csv::StringRecord],
    margin: usize,
    titles: usize,
    reading: &Reading,
) -> Result<Option<EpsilonNfa>, ReadError> {
    let (header, rows) = (&table[0], &table[1..]);
    let width = header.len() - header.iter().rev().take_while(|cell| cell.is_empty()).count();
    let is_filled = |row: &csv::StringRecord| {
        row.len() >= width
            && row.iter().take(margin).chain(row.iter().skip(width)).all(|cell| cell.trim().is_empty())
    };
    if !rows.iter().all(is_filled) {
        return Ok(None);
    }
    let mut nfa = reading.new_nfa(Origin::Tool);
    nfa.set_line(titles + header.position().map_or(1, |position| position.line() as usize));
    for (x, cell) in header.iter().take(width).skip(margin + 3).enumerate() {
        if nfa.declare(&name_in(cell))? != x {
            return Ok(None);
        }
    }
    let mut states = IndexSet::new();
    for row in rows {
        let name = name_in(&row[margin]);
        let state = nfa.add_state(Some(name.clone()))?;
        let Some(is_final) = truth(row[margin + 2].trim()) else { return Ok(None) };
        if !states.insert(name) {
            return Ok(None);
        }
        nfa.initial.extend((row[margin + 1].trim() == "ε").then_some(state));
        nfa.finals.extend(is_final.then_some(state));
    }
    for (source, row) in rows.iter().enumerate() {
        for (x, cell) in row.iter().take(width).skip(margin + 3).enumerate() {
            let Some(target) = states.get_index_of(&name_in(cell)) else { return Ok(None) };
            nfa.add_move(source, Some(x), target)?;
        }
    }
    Ok((nfa.initial.len() == 1).then_some(nfa))
}
