//! What `max` and `alphabet` share: ranges of sizes, and the table of their bounds.

use std::collections::BTreeSet;

use super::arguments::{Measured, positive};
use super::output;
use crate::answers::Bounds;
use crate::problem::Problem;
use crate::table::{self, Format};

const MAX_CELLS: usize = 10_000;

/// One problem at each of several sizes.
#[derive(clap::Args)]
pub struct Problems {
    #[command(flatten)]
    kind: Measured,
    /// States of K, for an operation on two operands [default: n]
    #[arg(short, value_parser = sizes)]
    m: Option<Sizes<usize>>,
    /// States of L
    #[arg(short, value_parser = sizes)]
    n: Sizes<usize>,
}

impl Problems {
    /// The problems, for a table in which each has `cells_each` cells.
    pub fn list(&self, cells_each: usize) -> anyhow::Result<Vec<Problem>> {
        let ms: Vec<Option<usize>> =
            self.m.as_ref().map_or(vec![None], |m| m.0.iter().copied().map(Some).collect());
        anyhow::ensure!(
            ms.len() * self.n.0.len() * cells_each <= MAX_CELLS,
            "a table has at most {MAX_CELLS} cells"
        );
        let mut problems = Vec::new();
        for &m in &ms {
            for &n in &self.n.0 {
                problems.push(self.kind.problem(m, n)?);
            }
        }
        Ok(problems)
    }
}

#[derive(Clone)]
pub struct Sizes<T>(pub Vec<T>);

pub fn sizes(text: &str) -> Result<Sizes<usize>, String> {
    let mut sizes = Vec::new();
    for item in text.split(',') {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let size =
            |text: &str| positive(text.trim()).map_err(|cause| format!("{cause}, as in 5, 3..7 or 3,5"));
        let (first, last) = (size(first)?, size(last.trim_start_matches('='))?);
        if first > last || last - first >= MAX_CELLS {
            return Err(format!("a range goes upwards and has at most {MAX_CELLS} sizes"));
        }
        sizes.extend(first..=last);
    }
    Ok(Sizes(sizes))
}

/// Says in notes why cells are open, to keep the table clean.
pub fn note_reasons<'a>(cells: impl Iterator<Item = &'a Bounds>) {
    let reasons: BTreeSet<&String> = cells.filter_map(|bounds| bounds.reason.as_ref()).collect();
    reasons.into_iter().for_each(output::note);
}

/// One row for each cell: its sizes, its entry in the column `heading`, and its bounds.
pub fn render<'a>(
    heading: &str,
    cells: impl Iterator<Item = (&'a Problem, String, &'a Bounds)>,
    format: Format,
) -> anyhow::Result<String> {
    fn shown(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let mut rows = vec![["m", "n", heading, "status", "lower", "upper", "evidence"].map(String::from)];
    let mut has_m = false;
    for (problem, entry, bounds) in cells {
        has_m |= problem.m().is_some();
        rows.push([
            shown(problem.m()),
            problem.n().to_string(),
            entry,
            bounds.status.to_string(),
            shown(bounds.lower),
            shown(bounds.upper),
            shown(bounds.evidence),
        ]);
    }
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row[usize::from(!has_m)..].to_vec()).collect();
    Ok(table::render(&rows, format)?)
}
