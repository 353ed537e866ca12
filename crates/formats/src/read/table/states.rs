//! The states of a table, and the cells that name them.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::words::{Marks, is_none, marked};
use crate::read::lints::names_dead_state;
use crate::read::markup::{inside, parts};

#[derive(Default)]
pub struct States {
    pub names: IndexSet<String>,
    /// The states whose [`key`] is not their name, for cells that spell a name otherwise than its row.
    by_key: FxHashMap<String, usize>,
}

/// The members of `{p, q}`, `[ 1, 2 ]`, `p q` or `p or q`.
pub fn members(cell: &str) -> Vec<&str> {
    let list = inside(cell, '{', '}').or(inside(cell, '[', ']')).unwrap_or(cell);
    parts(list, |c| ",;|".contains(c) || c.is_whitespace())
        .into_iter()
        .filter(|part| !part.is_empty() && *part != "or")
        .collect()
}

/// The same text for `q_0` and `q0`, and for the states `{p, q}` and `{q,p}` of a subset construction.
fn key(name: &str) -> Cow<'_, str> {
    if name.chars().all(char::is_alphanumeric) {
        return name.into();
    } else if let Some(whole) = name.strip_suffix(".0") {
        // A data frame turns a column of numbers with a gap into decimals.
        return whole.to_owned().into();
    }
    let mut members = members(name);
    members.sort_unstable();
    members.join(",").replace(['_', ' '], "").into()
}

impl States {
    /// The number of a state, and whether it is new.
    pub fn add(&mut self, name: &str) -> (usize, bool) {
        if let Some(state) = self.names.get_index_of(name) {
            return (state, false);
        }
        let state = self.names.insert_full(name.to_owned()).0;
        if let Cow::Owned(key) = key(name) {
            self.by_key.entry(key).or_insert(state);
        }
        (state, true)
    }

    fn find(&self, text: &str) -> Option<(Marks, usize)> {
        if let Some(state) = self.names.get_index_of(text) {
            return Some((Marks::default(), state));
        }
        let (marks, name) = marked(text);
        let key = Some(key(name)).filter(|key| !key.is_empty())?;
        let by_key = || self.by_key.get(&*key).copied().or_else(|| self.names.get_index_of(&*key));
        Some((marks, self.names.get_index_of(name).or_else(by_key)?))
    }

    /// Whether a cell is a state with more beside it, as in `q1/0` or `(q1, B, R)`.
    pub fn has_output(&self, cell: &str) -> bool {
        let first = cell.trim_start_matches(['{', '(']).split(['/', ',']).next().unwrap_or_default().trim();
        cell.contains(['/', '(']) && self.names.contains(first)
    }

    /// The states in a cell with any marks on them, or `None` if it holds something else.
    /// A dead state needs no row.
    pub fn in_cell(&self, cell: &str) -> Option<Vec<(Marks, usize)>> {
        if let Some(found) = self.find(cell).filter(|_| !cell.is_empty()) {
            return Some(vec![found]);
        } else if is_none(cell) || names_dead_state(cell) {
            return Some(Vec::new());
        }
        let number = |text: &str| text.parse::<usize>().ok();
        // GAP prints runs so.
        let (first, step, last) = match members(cell)[..] {
            [first, "..", last] => (number(first)?, 1, number(last)?),
            [first, second, "..", last] => {
                (number(first)?, number(second)?.checked_sub(number(first)?)?.max(1), number(last)?)
            }
            ref members => return members.iter().map(|member| self.find(member)).collect(),
        };
        (first..=last).step_by(step).map(|q| self.find(&q.to_string())).collect()
    }
}
