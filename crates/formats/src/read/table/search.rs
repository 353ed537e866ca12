//! Finds the tables among the lines of a file.
//!
//! Each separator and each line as a header is tried, and the reading under which most cells name
//! states wins. If that reading has a fault, the fault is reported, and no worse reading is taken.

use super::remarks::Remark;
use super::rows::{self, Row, SEPARATORS, Separator};
use super::source::Line;
use super::words::{Heading, heading};
use super::{Attempt, grid, list};
use crate::meter::Meter;
use crate::read::ReadError;

/// For one separator, all attempts together look at each row this often, or at `LEAST_EFFORT` rows.
const PASSES: usize = 12;
const LEAST_EFFORT: usize = 200_000;
/// How many of the first rows of a faulty table are tried as its true header.
const RETRIES: usize = 3;

/// The best attempts that do not overlap, in the order of the file, and the separator of the best.
/// `initial` is the line that names the initial states.
pub fn best_attempts(
    lines: &[Line],
    initial: Option<&Remark>,
    meter: &Meter,
) -> Result<Option<(Vec<Attempt>, Separator)>, ReadError> {
    let mut all = Vec::new();
    let kept = meter.clone();
    for separator in SEPARATORS {
        let meter = kept.clone();
        let rows = separator.split(lines, &meter)?;
        if let Some(list) = initial.and_then(|initial| list::without_header(&rows, initial, &meter)) {
            return Ok(Some((vec![list], separator)));
        }
        let found = attempts(&rows, initial.is_some_and(Remark::is_from_gap), &meter)?;
        let spans_all = |attempt: &Attempt| attempt.span == (lines[0].index..=lines[lines.len() - 1].index);
        let is_settled = found.iter().any(|attempt| attempt.table.is_ok() && spans_all(attempt));
        kept.charge(found.iter().map(Attempt::bytes).sum())?;
        all.extend(found.into_iter().map(|attempt| (attempt, separator)));
        if is_settled {
            break;
        }
    }
    all.sort_by_key(|(found, _)| (std::cmp::Reverse(found.fit), found.table.is_err()));
    let Some((best, separator)) = all.first().map(|(found, separator)| (found.fit, *separator)) else {
        return Ok(None);
    };
    let mut chosen: Vec<Attempt> = Vec::new();
    for (found, _) in all {
        meter.poll()?;
        // Prose beside a table may look a little like another.
        let is_table = found.fit > 1 && (found.is_marked || (found.table.is_ok() && 4 * found.fit > best));
        let place = chosen.partition_point(|other| other.span.end() < found.span.start());
        let overlaps = chosen.get(place).is_some_and(|next| next.span.start() <= found.span.end());
        if (found.fit == best || is_table) && !overlaps {
            chosen.insert(place, found);
        }
    }
    Ok(Some((chosen, separator)))
}

/// The attempts for one separator, in linear time.
fn attempts(rows: &[Row], is_from_gap: bool, meter: &Meter) -> Result<Vec<Attempt>, ReadError> {
    let mut all = Vec::new();
    let mut effort = LEAST_EFFORT.max(PASSES * rows.len());
    // The end of the last faulty table, and how many rows within it are still to be tried.
    let (mut faulty_end, mut retries) = (0, 0);
    let mut next = 0;
    while next < rows.len() && effort > 0 {
        let start = next;
        next += 1;
        if rows[start..].iter().take(2).all(|row| row.cells.len() < 2) {
            continue;
        } else if start < faulty_end && retries == 0 {
            next = faulty_end;
            continue;
        }
        retries -= usize::from(start < faulty_end);
        let rest = up_to_next_header(&rows[start..]);
        effort = effort.saturating_sub(rest.len());
        let found = attempt(rest, is_from_gap, meter)?;
        let Some(found) = found else { continue };
        if is_title(&rows[start..], is_from_gap, meter)? {
            continue;
        }
        let end = rows.partition_point(|row| row.index <= *found.span.end());
        if found.table.is_ok() {
            next = end;
        } else if start >= faulty_end {
            (faulty_end, retries) = (end, RETRIES);
        }
        meter.charge(found.bytes())?;
        all.push(found);
    }
    Ok(all)
}

fn up_to_next_header<'a>(rows: &'a [Row<'a>]) -> &'a [Row<'a>] {
    &rows[..=rows[1..].iter().take_while(|row| !row.repeats(&rows[0])).count()]
}

/// Whether the first row lacks a header's corner while the second has one, and heads a sound table.
fn is_title(rows: &[Row], is_from_gap: bool, meter: &Meter) -> Result<bool, ReadError> {
    let [title, header, first, ..] = rows else { return Ok(false) };
    if title.has_corner(header) || !header.has_corner(first) {
        return Ok(false);
    }
    Ok(attempt(up_to_next_header(&rows[1..]), is_from_gap, meter)?.is_some_and(|found| found.table.is_ok()))
}

/// The best reading of a table that starts with the first of these rows. Only a limit is an error.
fn attempt(rows: &[Row], is_from_gap: bool, meter: &Meter) -> Result<Option<Attempt>, ReadError> {
    let meter = meter.clone();
    // The layouts give up without a reason when the stop fires.
    let checked = |found: Option<Attempt>| match found {
        Some(Attempt { table: Err(limit @ ReadError::TooLarge(_)), .. }) => Err(limit),
        found => Ok(meter.poll().map(|()| found)?),
    };
    if let Some(list) = checked(list::with_header(rows, &meter))? {
        return Ok(Some(list));
    }
    let placed = rows::place(rows, &meter)?;
    meter.check_room(128 * rows[0].cells.len())?;
    let by_columns = checked(grid::by_columns(&placed, &meter))?;
    meter.charge(by_columns.as_ref().map_or(0, Attempt::bytes))?;
    let (mut by_rows, by_columns) = match (checked(grid::by_rows(&placed, &meter))?, by_columns) {
        (Some(by_rows), Some(by_columns)) => (by_rows, by_columns),
        (by_rows, by_columns) => return Ok(by_rows.or(by_columns)),
    };
    let corner = placed[0].filled().next().map(heading);
    let merit =
        |attempt: &Attempt| (attempt.is_marked && attempt.table.is_ok(), attempt.fit, attempt.table.is_ok());
    if merit(&by_columns) > merit(&by_rows) {
        return Ok(Some(by_columns));
    } else if merit(&by_columns) == merit(&by_rows) && !by_rows.is_marked && corner != Some(Heading::State) {
        if is_from_gap || corner == Some(Heading::Letter) {
            return Ok(Some(by_columns));
        }
        by_rows.table.iter_mut().for_each(|table| table.may_be_turned = true);
    }
    Ok(Some(by_rows))
}
