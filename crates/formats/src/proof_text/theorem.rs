//! A whole theorem as a page: the statement, the values that searches found, and the two proofs.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use kappasat_check::theorem::AtSize;
use kappasat_check::upper::{self, UpperProof};

use super::page::{Medium, Page};
use super::terms;
use super::words::joined;
use crate::problem::{Formula, Problem};
use crate::proof::{self, Proof};
use crate::support::limits::Limits;

/// What is known of a problem. Each proof is about the problem and the formula, from the first size on.
pub struct Content<'a> {
    pub problem: &'a Problem,
    /// With its first size. It is a conjecture unless both proofs are there.
    pub formula: Option<(&'a Formula, usize)>,
    pub upper: Option<&'a UpperProof>,
    pub lower: Option<&'a Proof>,
    pub maxima: &'a [AtSize],
    pub exceptions: &'a [AtSize],
    pub letters: &'a [AtSize],
}

/// A limit was reached while a proof was written out.
#[derive(Debug, thiserror::Error)]
pub enum PageError {
    #[error(transparent)]
    Upper(#[from] Box<upper::Rejection>),
    #[error(transparent)]
    Lower(#[from] Box<proof::check::Rejection>),
}

impl Content<'_> {
    pub fn write(&self, medium: Medium, limits: &Limits) -> Result<String, PageError> {
        let mut page = Page::new(medium);
        let operation = self.problem.operation();
        let sizes = &["m", "n"][2 - operation.arity()..];
        let operands =
            self.problem.operands().iter().zip(sizes).enumerate().map(|(index, (operand, size))| {
                let name = operation.operand_name(index);
                format!("${name}$ be {}", terms::operand(operand, name, size))
            });
        let (given, kappa) = (format!("Let {}", joined(operands, ", and let ")), terms::kappa(operation));
        match self.formula {
            Some((formula, from)) => {
                let title =
                    if self.upper.is_some() && self.lower.is_some() { "Theorem" } else { "Conjecture" };
                let start = medium
                    .prose(&format!("{given}, where ${} ≥ {from}$. Then {kappa} $≤$", sizes.join(", ")));
                let bound = medium.formula(formula);
                page.paragraph(title, &format!("{start} {bound}, and this bound is tight."));
                page.paragraph("", &medium.prose(&self.remarks(&kappa)));
            }
            None => {
                let text = format!(
                    "{given}. No formula is known to us. Searches give the largest {kappa} as follows."
                );
                page.paragraph("Values", &medium.prose(&text));
                let set = |row: &Vec<String>| row.iter().map(|cell| medium.prose(&as_prose(cell))).collect();
                page.table(&table_of(self.maxima).iter().map(set).collect::<Vec<_>>());
            }
        }
        if let Some(proof) = self.upper {
            page.append(super::upper::page(proof, "The upper bound", medium, limits).map_err(Box::new)?);
        }
        if let Some(proof) = self.lower {
            page.append(
                super::page(proof, "The lower bound", medium, limits.memory, &limits.stop)
                    .map_err(Box::new)?,
            );
        }
        Ok(page.finish())
    }

    /// What is proved below, and what rests on searches at single sizes.
    fn remarks(&self, kappa: &str) -> String {
        let mut text = match (self.upper, self.lower) {
            (Some(_), Some(_)) => "The two bounds are proved below.",
            (Some(_), None) => {
                "The upper bound is proved below. That it is reached is known only at small sizes."
            }
            (None, Some(_)) => {
                "The lower bound is proved below. The upper bound is known only at small sizes."
            }
            (None, None) => "It fits the values at small sizes, and neither bound is proved.",
        }
        .to_owned();
        let listed = |cells| {
            joined(
                by_value(cells)
                    .map(|(value, sizes)| format!("{value} at ${}$", sizes.replace("), (", ")$, $("))),
                "; ",
            )
        };
        if !self.letters.is_empty() {
            text += &format!(" By search, the fewest letters that reach it are {}.", listed(self.letters));
        }
        if !self.exceptions.is_empty() {
            let values = listed(self.exceptions);
            text += &format!(
                " At smaller sizes, searches found these exceptions: the largest {kappa} is {values}."
            );
        }
        text
    }
}

/// Each value of `cells` with the sizes that have it, as in "m = n = 3, 4" or "(m, n) = (1, 2), (2, 1)".
pub fn by_value(cells: &[AtSize]) -> impl Iterator<Item = (String, String)> {
    let mut groups: IndexMap<String, Vec<AtSize>> = IndexMap::new();
    cells.iter().for_each(|cell| groups.entry(cell.bounds()).or_default().push(*cell));
    groups.into_iter().map(|(value, cells)| {
        let ns = joined(cells.iter().map(|cell| cell.n), ", ");
        let pairs = cells.iter().map(|cell| format!("({}, {})", cell.size().m, cell.n));
        match cells[0].m {
            None => (value, format!("n = {ns}")),
            Some(_) if cells.iter().all(|cell| cell.m == Some(cell.n)) => (value, format!("m = n = {ns}")),
            Some(_) => (value, format!("(m, n) = {}", joined(pairs, ", "))),
        }
    })
}

/// A cell of [`table_of`] with its signs as mathematics.
fn as_prose(cell: &str) -> String {
    if cell.contains(['κ', 'n']) && cell != NO_OPERAND { format!("${cell}$") } else { cell.to_owned() }
}

const NO_OPERAND: &str = "none";

/// The table of the maxima, with a column for each n and a row for each m. The first row is the head.
pub fn table_of(cells: &[AtSize]) -> Vec<Vec<String>> {
    let ms: BTreeSet<Option<usize>> = cells.iter().map(|cell| cell.m).collect();
    let ns: BTreeSet<usize> = cells.iter().map(|cell| cell.n).collect();
    let corner = if ms.contains(&None) { "n" } else { "m ∖ n" };
    let mut rows = vec![[corner.to_owned()].into_iter().chain(ns.iter().map(usize::to_string)).collect()];
    for &m in &ms {
        let entry = |&n: &usize| match cells.iter().find(|cell| (cell.m, cell.n) == (m, n)) {
            Some(cell) if cell.upper == Some(0) => NO_OPERAND.to_owned(),
            Some(cell) => cell.bounds(),
            None => String::new(),
        };
        rows.push(
            [m.map_or("κ".to_owned(), |m| m.to_string())].into_iter().chain(ns.iter().map(entry)).collect(),
        );
    }
    rows
}
