//! The states of a table, and the cells that name them.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::words::{Marks, is_none, marked};
use crate::read::markup::{inside, parts};

#[derive(Default)]
pub struct States {
    pub names: IndexSet<String>,
    /// For cells that spell a name otherwise than its row does.
    by_key: FxHashMap<String, usize>,
}

/// The members of `{p, q}`, `[ 1, 2 ]` or `p q`.
pub fn members(cell: &str) -> Vec<&str> {
    let list = inside(cell, '{', '}').or(inside(cell, '[', ']')).unwrap_or(cell);
    parts(list, |c| ",;|".contains(c) || c.is_whitespace())
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect()
}

/// The same for `q_0` and `q0`, and for the states `{p, q}` and `{q,p}` of a subset construction.
fn key(name: &str) -> String {
    let mut members = members(name);
    members.sort_unstable();
    members.join(",").replace(['_', ' '], "")
}

impl States {
    /// The number of a state, and whether it is new.
    pub fn add(&mut self, name: &str) -> (usize, bool) {
        let (state, is_new) = self.names.insert_full(name.to_owned());
        self.by_key.entry(key(name)).or_insert(state);
        (state, is_new)
    }

    fn find(&self, text: &str) -> Option<(Marks, usize)> {
        if let Some(state) = self.names.get_index_of(text) {
            return Some((Marks::default(), state));
        }
        let (marks, name) = marked(text);
        let key = Some(key(name)).filter(|key| !key.is_empty())?;
        Some((marks, self.names.get_index_of(name).or(self.by_key.get(&key).copied())?))
    }

    /// The states in a cell with any marks on them, or `None` if it holds something else.
    pub fn in_cell(&self, cell: &str) -> Option<Vec<(Marks, usize)>> {
        if let Some(found) = self.find(cell).filter(|_| !cell.is_empty()) {
            return Some(vec![found]);
        } else if is_none(cell) {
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
