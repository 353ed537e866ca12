//! The maxima of many sizes, and the grid that a paper prints.

use super::error::{Error, ErrorKind, error};
use super::{Bounds, Options, Problem};
use crate::problem;
use crate::search::{self, Alphabet};
use crate::support::syntax::lookup;
use crate::table::{Format, grid};

const FORMATS: [(Format, &[&str]); 4] = [
    (Format::Text, &["text"]),
    (Format::Csv, &["csv"]),
    (Format::Markdown, &["markdown"]),
    (Format::Latex, &["latex"]),
];

/// The largest values of one operation at several sizes and alphabets.
#[derive(Clone, Debug)]
pub struct Table {
    cells: Vec<(problem::Problem, Alphabet)>,
    maxima: Vec<search::Bounds>,
}

impl Table {
    /// [`Problem::maximum`] for each problem and number of letters, in parallel and under one timeout.
    /// Each cell gets a short look first, and one that is too large stays open.
    ///
    /// # Errors
    /// If a number of letters does not suit its problem.
    pub fn maxima(cells: &[(Problem, Option<usize>)], options: &Options) -> Result<Table, Error> {
        let cell = |(Problem(problem), letters): &(Problem, Option<usize>)| {
            (problem.clone(), Alphabet::from(*letters).of(problem))
        };
        let cells: Vec<_> = cells.iter().map(cell).collect();
        Ok(Table { maxima: search::maxima(&cells, &options.start()).map_err(error)?, cells })
    }

    /// The answer for each cell, in the order in which they were given.
    pub fn cells(&self) -> impl Iterator<Item = Bounds> {
        self.maxima.iter().cloned().map(Bounds::wrap)
    }

    /// The values, m against n or n against k, as `text`, `csv`, `markdown` or `latex`. An open cell
    /// shows its bounds.
    ///
    /// # Errors
    /// For another format.
    pub fn grid(&self, format: &str) -> Result<String, Error> {
        grid::render(&self.cells, &self.maxima, lookup("format", format, &FORMATS).map_err(error)?)
            .map_err(|cause| Error::new(ErrorKind::Bug, cause))
    }
}
