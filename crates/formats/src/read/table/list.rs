//! A table with a row for each transition. GAP displays automata of ten or more states so.

use rustc_hash::FxHashMap;

use super::rows::{Placed, Row};
use super::states::{States, members};
use super::words::{Heading, Marks, heading, is_none, marked};
use super::{Attempt, Table};
use crate::read::Fault;
use crate::read::labels::Label;

/// A line, and the source, the label and the targets on it.
type Transition<'a> = (usize, [&'a str; 3]);

/// Under a header such as `from, letter, to`, in any order.
pub fn with_header(rows: &[Row]) -> Option<Attempt> {
    let header = rows.first()?.read(false);
    let roles: Vec<Heading> = header.cells.iter().map(|cell| heading(cell)).collect();
    let find = |role| roles.iter().position(|&found| found == role);
    let columns = [find(Heading::State)?, find(Heading::Letter)?, find(Heading::Target)?];
    let body: Vec<Placed> = rows[1..].iter().map(|row| row.read(false)).collect();
    let transitions =
        body.iter().map(|row| (row.line, columns.map(|c| row.cells.get(c).map_or("", |cell| cell))));
    let sources = states_of(transitions.clone().map(|(_, [source, ..])| source));
    // Below a table, `final,p,q` names states.
    let is_remark = |[source, label, target]: [&str; 3]| {
        heading(source).mark().is_some()
            && (label.is_empty() || target.is_empty() || sources.names.contains(label))
    };
    let belongs = |&(_, cells): &Transition| {
        cells.iter().filter(|cell| !cell.is_empty()).count() > 1 && !is_remark(cells)
    };
    let mut attempt = read(header.line, &transitions.take_while(belongs).collect::<Vec<_>>())?;
    let is_unread = |c: usize| !columns.contains(&c) && roles.get(c) != Some(&Heading::Remark);
    let overfull = |row: &&Placed| (0..row.cells.len()).any(|c| is_unread(c) && !row.cells[c].is_empty());
    if find(Heading::Output).is_some() {
        attempt.table = Err(Fault::not_finite("a Mealy machine, a transducer").on(header.line));
    } else if let Some(row) = body.iter().filter(|row| attempt.lines.contains(&row.line)).find(overfull) {
        let cause = "a list of transitions has only a source, a letter and a target in each row; name states \
                     in lines such as 'initial: p' and 'final: p, q'";
        attempt.table = Err(Fault::new(cause).on(row.line));
    }
    Some(attempt)
}

/// Rows `source letter target`. With no header to say so, they must be all that there is below any
/// one-word titles, and no letter may look like a state.
pub fn without_header(rows: &[Row], initial: &str) -> Option<Attempt> {
    let rows = &rows[rows.iter().position(|row| row.filled() > 1)?..];
    if rows.iter().any(|row| row.filled() != 3 || !rows[0].is_flush_with(row)) {
        return None;
    }
    let body: Vec<Placed> = rows.iter().map(|row| row.read(false)).collect();
    let mut transitions: Vec<Transition> = Vec::new();
    for row in &body {
        let cells: Vec<&str> = row.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty()).collect();
        transitions.push((row.line, cells.try_into().ok()?));
    }
    let mut mentions = FxHashMap::<&str, usize>::default();
    for &(_, [source, _, targets]) in &transitions {
        members(targets).into_iter().chain([source]).for_each(|name| *mentions.entry(name).or_default() += 1);
    }
    let states = states_of(mentions.keys().copied());
    // GAP writes its lists so, and may name a state that no transition leaves.
    if !initial.starts_with("[ ")
        && !transitions.iter().any(|(_, [source, ..])| members(initial).contains(source))
    {
        return None;
    }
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
    (mentions.keys().all(|name| is_name(name)) && transitions.iter().all(is_transition))
        .then(|| read(rows[0].line, &transitions))?
}

fn states_of<'a>(names: impl Iterator<Item = &'a str>) -> States {
    let mut states = States::default();
    for name in names {
        states.add(marked(name).1);
    }
    states
}

fn read(first: usize, transitions: &[Transition]) -> Option<Attempt> {
    let mut table = Table { is_list: true, ..Table::default() };
    table.states = states_of(transitions.iter().map(|&(_, [source, ..])| source));
    let outcome = transitions
        .iter()
        .try_for_each(|&(line, cells)| add(cells, &mut table).map_err(|fault| fault.on(line)));
    let marked = table.marks.iter().any(|marks| marks.any());
    let lines = first..=transitions.last()?.0;
    Some(Attempt {
        lines,
        fit: 3 * transitions.len() + table.moves.len(),
        marked,
        table: outcome.map(|()| table),
    })
}

fn add([source, label, targets]: [&str; 3], table: &mut Table) -> Result<(), Fault> {
    let parsed = Label::parse(if label == "@" { "ε" } else { label })?;
    if source.is_empty() || parsed.all_but || parsed.letters.is_empty() || parsed.doubtful_gap.is_some() {
        return Err(Fault::new("expected a state, a letter or ε, and a target"));
    }
    let names = match table.states.in_cell(targets) {
        Some(found) if found.len() == 1 && table.states.names.contains(marked(targets).1) => vec![targets],
        _ if is_none(targets) => Vec::new(),
        _ => members(targets),
    };
    let mut states = Vec::new();
    for text in [source].into_iter().chain(names) {
        let (marks, name) = marked(text);
        if name.contains('/') || name == ".." {
            return Err(Fault::new(format!("'{text}' is no state; list the targets, without outputs")));
        }
        let state = table.states.add(name).0;
        table.marks.resize(table.states.names.len(), Marks::default());
        table.marks[state] = table.marks[state] | marks;
        states.push(state);
    }
    for name in parsed.letters {
        let letter = name.map(|name| table.letters.insert_full(name).0);
        table.moves.extend(states[1..].iter().map(|&target| (states[0], letter, target)));
    }
    Ok(())
}
