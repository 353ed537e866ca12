//! Problems, conjectures and tables.

use std::path::PathBuf;

use kappasat::Goal;
use pyo3::prelude::*;

use crate::answers::{Answer, Attempt, Bounds, Family, Report, UpperAttempt, Values};
use crate::call::{Call, borrowed, raised};

#[pyclass(frozen, str = "{0}")]
pub struct Problem(pub kappasat::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(
        operation: &str,
        classes: Vec<String>,
        sizes: (Option<usize>, usize),
        conditions: Vec<String>,
        unrestricted: bool,
        semigroup: bool,
        also: Vec<String>,
    ) -> PyResult<Problem> {
        let build = || {
            let problem = kappasat::Problem::of(operation, &borrowed(&classes), sizes.0, sizes.1)?;
            let problem = conditions.iter().try_fold(problem, |problem, text| problem.with(text))?;
            let problem = if unrestricted { problem.unrestricted()? } else { problem };
            let problem = if semigroup { problem.measure_semigroup() } else { problem };
            also.iter().try_fold(problem, |problem, text| problem.also(text))
        };
        build().map(Problem).map_err(raised)
    }

    fn target(&self, formula: &str) -> PyResult<usize> {
        self.0.target(formula).map_err(raised)
    }

    fn search(
        &self,
        py: Python,
        letters: Option<usize>,
        target: usize,
        exactly: bool,
        call: &Call,
    ) -> PyResult<Report<Answer>> {
        let goal = if exactly { Goal::Exactly(target) } else { Goal::AtLeast(target) };
        call.run(py, |options| self.0.report_search_for(letters, goal, options)).map(Report::from)
    }

    fn certify(
        &self,
        py: Python,
        letters: Option<usize>,
        target: usize,
        folder: PathBuf,
        call: &Call,
    ) -> PyResult<Report<Answer>> {
        call.run(py, |options| self.0.report_certify(letters, target, folder, options)).map(Report::from)
    }

    fn maximum(&self, py: Python, letters: Option<usize>, call: &Call) -> PyResult<Report<Bounds>> {
        call.run(py, |options| self.0.report_maximum(letters, options)).map(Report::from)
    }

    fn least_alphabet(&self, py: Python, target: usize, call: &Call) -> PyResult<Report<Bounds>> {
        call.run(py, |options| self.0.report_least_alphabet(target, options)).map(Report::from)
    }

    fn simplest(&self, py: Python, letters: usize, target: usize, call: &Call) -> PyResult<Report<Bounds>> {
        call.run(py, |options| self.0.report_simplest(letters, target, options)).map(Report::from)
    }

    fn values(&self, py: Python, letters: Option<usize>, call: &Call) -> PyResult<Report<Values>> {
        call.run(py, |options| self.0.report_values(letters, options)).map(Report::from)
    }
}

#[pyclass(frozen)]
pub struct Table(kappasat::Table);

#[pymethods]
impl Table {
    #[staticmethod]
    fn maxima(py: Python, cells: Vec<(Py<Problem>, Option<usize>)>, call: &Call) -> PyResult<Report<Table>> {
        let cells: Vec<_> =
            cells.iter().map(|(problem, letters)| (problem.get().0.clone(), *letters)).collect();
        Ok(Report::of(call.run(py, |options| kappasat::Table::report_maxima(&cells, options))?, Table))
    }

    fn cells(&self) -> Vec<Bounds> {
        self.0.cells().map(Bounds::from).collect()
    }

    fn grid(&self, format: &str) -> PyResult<String> {
        self.0.grid(format).map_err(raised)
    }
}

#[pyclass(frozen)]
pub struct Conjecture(kappasat::Conjecture);

#[pymethods]
impl Conjecture {
    #[new]
    fn new(
        problem: &Problem,
        target: &str,
        pattern: Option<&str>,
        letters: Option<usize>,
        any_alphabet: bool,
        first_size: Option<usize>,
    ) -> PyResult<Conjecture> {
        let build = || {
            let conjecture = kappasat::Conjecture::new(&problem.0, target)?;
            let conjecture = if any_alphabet { conjecture.any_alphabet() } else { conjecture };
            let conjecture = pattern.into_iter().try_fold(conjecture, kappasat::Conjecture::pattern)?;
            let conjecture = letters.into_iter().try_fold(conjecture, kappasat::Conjecture::letters)?;
            first_size.into_iter().try_fold(conjecture, kappasat::Conjecture::first_size)
        };
        build().map(Conjecture).map_err(raised)
    }

    #[staticmethod]
    fn from_json(text: &str, first_size: Option<usize>) -> PyResult<Conjecture> {
        let conjecture = kappasat::Conjecture::from_json(text).map_err(raised)?;
        first_size
            .into_iter()
            .try_fold(conjecture, kappasat::Conjecture::first_size)
            .map(Conjecture)
            .map_err(raised)
    }

    fn family(&self, py: Python, up_to: usize, call: &Call) -> PyResult<Report<Family>> {
        call.run(py, |options| self.0.report_family(up_to, options)).map(Report::from)
    }

    fn prove(&self, py: Python, call: &Call) -> PyResult<Report<Attempt>> {
        call.run(py, |options| self.0.report_prove(options)).map(Report::from)
    }
}

#[pyfunction]
pub fn prove_upper(
    py: Python,
    problem: &Problem,
    target: &str,
    conditions: Vec<String>,
    first_size: Option<usize>,
    call: &Call,
) -> PyResult<Report<UpperAttempt>> {
    let report = call.run(py, |options| {
        let bound = kappasat::UpperBound::new(&problem.0, target)?;
        let bound = conditions.iter().try_fold(bound, |bound, text| bound.with(text))?;
        first_size.into_iter().fold(bound, kappasat::UpperBound::first_size).report_prove(options)
    })?;
    Ok(Report::from(report))
}
