//! The maxima of many sizes, and the grid that a paper prints.

use super::error::{Error, ErrorKind, error};
use super::report::report;
use super::{Bounds, Options, Problem, Report};
use crate::answers::MaxAnswer;
use crate::support::syntax::lookup;
use crate::table::{Format, grid};
use crate::tasks;

const FORMATS: [(Format, &[&str]); 4] = [
    (Format::Text, &["text"]),
    (Format::Csv, &["csv"]),
    (Format::Markdown, &["markdown"]),
    (Format::Latex, &["latex"]),
];

/// The largest values of one operation at several sizes and alphabets.
#[derive(Clone, Debug)]
pub struct Table {
    cells: Vec<MaxAnswer>,
}

impl Table {
    /// [`Problem::maximum`] for each problem and number of letters, in parallel and under one timeout.
    /// Each cell gets a short look first, and one that is too large stays open.
    ///
    /// # Errors
    /// If a number of letters does not suit its problem.
    pub fn maxima(cells: &[(Problem, Option<usize>)], options: &Options) -> Result<Table, Error> {
        Ok(Table::report_maxima(cells, options)?.answer)
    }

    /// [`Table::maxima`] with a report.
    pub fn report_maxima(
        cells: &[(Problem, Option<usize>)],
        options: &Options,
    ) -> Result<Report<Table>, Error> {
        let cells: Vec<_> =
            cells.iter().map(|(problem, letters)| (problem.0.clone(), (*letters).into())).collect();
        let report = report(options, |run| tasks::max_table(&cells, &options.outputs(), run))?;
        Ok(report.map(|table| Table { cells: table.cells }))
    }

    /// The answer for each cell, in the order in which they were given.
    pub fn cells(&self) -> impl Iterator<Item = Bounds> {
        self.cells.iter().map(|cell| Bounds::wrap(cell.bounds.clone()))
    }

    /// The values, m against n or n against k, as `text`, `csv`, `markdown` or `latex`. An open cell
    /// shows its bounds.
    ///
    /// # Errors
    /// For another format.
    pub fn grid(&self, format: &str) -> Result<String, Error> {
        grid::render(&self.cells, lookup("format", format, &FORMATS).map_err(error)?)
            .map_err(|cause| Error::new(ErrorKind::Bug, cause))
    }
}
