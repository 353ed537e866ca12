//! A table with a row for each transition. GAP displays automata of ten or more states so.

use rustc_hash::FxHashMap;

use super::Attempt;
use super::automaton::Table;
use super::remarks::Remark;
use super::rows::Row;
use super::states::{States, members};
use super::words::{Heading, heading, is_none, is_wordy, marked};
use crate::meter::Meter;
use crate::nfa::Origin;
use crate::read::labels::Label;
use crate::read::{ReadError, quote};

/// A row, and the source, the label and the targets in it.
type Transition<'a> = (&'a Row<'a>, [&'a str; 3]);

/// The columns of the source, the letter and the target, if the header names them.
fn columns(header: &Row, roles: &[Heading]) -> Option<[usize; 3]> {
    let find = |role| roles.iter().position(|&found| found == role);
    // In `state, next on a, next on b` the words head the columns of a grid.
    if roles.iter().filter(|&&role| role == Heading::Target).count() > 1 {
        return None;
    }
    let (source, target) = (find(Heading::State)?, find(Heading::Target)?);
    // Between `from` and `to` any third heading is the letter's. After `state`, `next` may be a letter.
    let third = || {
        let says_source =
            ["from", "source", "src"].iter().any(|word| header.cell(source).to_lowercase().starts_with(word));
        let other = (0..roles.len()).find(|&c| roles[c] == Heading::Other && is_wordy(header.cell(c)));
        other.filter(|_| says_source && header.filled().count() == 3)
    };
    Some([source, find(Heading::Letter).or_else(third)?, target])
}

/// The list under a header such as `from, letter, to`, in any order.
pub fn with_header(rows: &[Row], meter: &Meter) -> Option<Attempt> {
    let header = rows.first()?;
    let roles: Vec<Heading> = header.cells.iter().map(|cell| heading(cell)).collect();
    let columns = columns(header, &roles)?;
    let transitions = rows[1..].iter().map(|row| (row, columns.map(|c| row.cell(c))));
    let sources = states_of(transitions.clone().map(|(_, [source, ..])| source), meter)?;
    // Below a table, `final,p,q` names states.
    let is_remark = |[source, label, target]: [&str; 3]| {
        heading(source).mark().is_some()
            && (label.is_empty() || target.is_empty() || sources.names.contains(label))
    };
    let belongs = |&(_, cells): &Transition| {
        cells.iter().filter(|cell| !cell.is_empty()).count() > 1 && !is_remark(cells)
    };
    let transitions: Vec<_> = transitions.take_while(belongs).collect();
    let mut attempt = read(header, &transitions, &sources, meter)?;
    if roles.contains(&Heading::Output) {
        attempt.table = Err(ReadError::not_finite("a Mealy machine, a transducer").on(header.line));
    }
    let mut dropped = vec![false; roles.len()];
    for (row, _) in &transitions {
        for c in (0..row.cells.len()).filter(|c| !columns.contains(c) && !row.cell(*c).is_empty()) {
            let is_prose =
                matches!(roles.get(c), Some(Heading::Remark | Heading::Other)) && !header.cell(c).is_empty();
            match &mut attempt.table {
                Ok(_) if !is_prose => {
                    let cause = "a list of transitions has only a source, a letter and a target in each row; name \
                                 states in lines such as 'initial: p' and 'final: p, q'";
                    attempt.table = Err(ReadError::new(cause).on(row.line));
                }
                Ok(table) if !std::mem::replace(&mut dropped[c], true) => {
                    table.warn(header.line, || format!("the column {} is left out", quote(header.cell(c))));
                }
                _ => {}
            }
        }
    }
    Some(attempt)
}

/// Rows `source letter target`. With no header to say so, they must be all that there is below any
/// one-word titles, and no letter may look like a state.
pub fn without_header(rows: &[Row], initial: &Remark, meter: &Meter) -> Option<Attempt> {
    let rows = &rows[rows.iter().position(|row| row.filled().count() > 1)?..];
    let mut transitions: Vec<Transition> = Vec::new();
    let mut mentions = FxHashMap::<&str, usize>::default();
    for row in rows {
        meter.poll().ok()?;
        let cells @ [source, _, targets]: [&str; 3] = row.filled().collect::<Vec<_>>().try_into().ok()?;
        members(targets).into_iter().chain([source]).for_each(|name| *mentions.entry(name).or_default() += 1);
        meter.check_room(160 * mentions.len()).ok()?;
        transitions.push(rows[0].is_flush_with(row).then_some((row, cells))?);
    }
    // GAP may name an initial state that no transition leaves.
    let starts = members(&initial.value);
    if !initial.is_from_gap() && !transitions.iter().any(|(_, [source, ..])| starts.contains(source)) {
        return None;
    }
    let states = states_of(mentions.keys().copied(), meter)?;
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_transition = |&(_, [source, label, targets]): &Transition| {
        // A title of three words shares no state with the rest.
        let is_joined = source.parse::<u32>().is_ok()
            || mentions[source] > 1
            || members(targets).iter().any(|name| mentions[name] > 1);
        is_joined
            && (label == "@" || members(label).into_iter().all(is_name))
            && states.in_cell(label).is_none()
    };
    if !mentions.keys().all(|name| is_name(name)) || !transitions.iter().all(is_transition) {
        return None;
    }
    read(&rows[0], &transitions, &States::default(), meter)
}

fn states_of<'a>(names: impl Iterator<Item = &'a str>, meter: &Meter) -> Option<States> {
    let mut states = States::default();
    for name in names {
        meter.poll().ok()?;
        states.add(marked(name).1);
    }
    Some(states)
}

/// `sources` are the states that have a row.
fn read(first: &Row, transitions: &[Transition], sources: &States, meter: &Meter) -> Option<Attempt> {
    let span = first.index..=transitions.last()?.0.index;
    let mut table = Table::new(Origin::List, first.line, meter);
    let mut fill = || {
        // The states with a row come first, in the order of their rows.
        for &(row, [source, ..]) in transitions {
            let (marks, name) = marked(source);
            table.add_state(name, marks, row.line)?;
        }
        let mut add_row = |&(row, cells): &Transition| {
            add(cells, row.line, sources, &mut table).map_err(|fault| fault.on(row.line))
        };
        transitions.iter().try_for_each(&mut add_row)
    };
    let outcome: Result<(), ReadError> = fill();
    let fit = 3 * transitions.len() + table.nfa.moves.len();
    Some(Attempt { span, fit, is_marked: table.stated.any(), table: outcome.map(|()| table) })
}

fn add(
    [source, label, targets]: [&str; 3],
    line: usize,
    sources: &States,
    table: &mut Table,
) -> Result<(), ReadError> {
    table.nfa.meter().check_room(48 * label.len())?;
    let parsed = Label::parse(if label == "@" { "ε" } else { label })?;
    if source.is_empty() || parsed.all_but || parsed.letters.is_empty() || parsed.doubtful_gap.is_some() {
        return Err(ReadError::new("expected a state, a letter or ε, and a target"));
    }
    let names = match targets {
        _ if !targets.is_empty() && sources.names.contains(marked(targets).1) => vec![targets],
        _ if is_none(targets) => Vec::new(),
        // A mark may stand apart from its state, as in `* q` and `q (final)`.
        _ if members(marked(targets).1).len() == 1 && !targets.starts_with(['{', '[']) => vec![targets],
        _ => members(targets),
    };
    let mut states = Vec::new();
    for text in [source].into_iter().chain(names) {
        let (marks, name) = marked(text);
        if name.contains('/') || name == ".." || name.is_empty() {
            return Err(ReadError::new(format!(
                "{} is no state; list the targets, without outputs",
                quote(text)
            )));
        }
        states.push(table.add_state(name, marks, line)?);
    }
    let letters_known = table.nfa.letters.names.len();
    for name in &parsed.letters {
        let letter = name.as_ref().map(|name| table.letter(name, line)).transpose()?;
        states[1..].iter().try_for_each(|&target| table.nfa.add_move(states[0], letter, target))?;
    }
    if let Some(warning) = parsed.warning(label).filter(|_| table.nfa.letters.names.len() > letters_known) {
        table.warn(line, || warning);
    }
    Ok(())
}
