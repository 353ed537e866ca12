//! What is kept in files and checked: witnesses, proofs, theorems and claims.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::answers::{Audit, Report, Review};
use crate::call::{Call, borrowed, raised, seconds};
use crate::language::Language;
use crate::problem::Problem;

#[pyclass(frozen, eq, str = "{0}")]
#[derive(PartialEq)]
pub struct Witness(pub kappasat::Witness);

#[pymethods]
impl Witness {
    #[staticmethod]
    fn from_json(py: Python, text: &str, call: &Call) -> PyResult<Witness> {
        call.run(py, |options| kappasat::Witness::from_json_within(text, options)).map(Witness)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn problem(&self) -> String {
        self.0.problem().to_string()
    }

    fn kappa(&self) -> usize {
        self.0.kappa()
    }

    fn value(&self) -> usize {
        self.0.value()
    }

    fn alphabet(&self) -> &[String] {
        self.0.alphabet()
    }

    fn languages(&self) -> Vec<Language> {
        self.0.languages().map(Language).collect()
    }

    fn export(&self, py: Python, format: &str) -> PyResult<(String, Vec<String>)> {
        py.detach(|| self.0.export(format)).map(|export| (export.text, export.warnings)).map_err(raised)
    }
}

#[pyclass(frozen, str = "{0}")]
pub struct Proof(pub kappasat::Proof);

#[pymethods]
impl Proof {
    #[staticmethod]
    fn from_json(py: Python, text: &str, call: &Call) -> PyResult<Proof> {
        call.run(py, |options| kappasat::Proof::from_json(text, options)).map(Proof)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn pattern(&self) -> String {
        self.0.pattern()
    }

    fn first_size(&self) -> usize {
        self.0.first_size()
    }

    fn export(&self, py: Python, format: &str, call: &Call) -> PyResult<String> {
        call.run(py, |options| self.0.export(format, options))
    }
}

#[pyclass(frozen, str = "{0}")]
pub struct UpperProof(pub kappasat::UpperProof);

#[pymethods]
impl UpperProof {
    #[staticmethod]
    fn from_json(py: Python, text: &str, call: &Call) -> PyResult<UpperProof> {
        call.run(py, |options| kappasat::UpperProof::from_json(text, options)).map(UpperProof)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn first_size(&self) -> usize {
        self.0.first_size()
    }

    fn export(&self, py: Python, format: &str, call: &Call) -> PyResult<String> {
        call.run(py, |options| self.0.export(format, options))
    }
}

#[pyclass(frozen, str = "{0}")]
pub struct Theorem(kappasat::Theorem);

#[pymethods]
impl Theorem {
    #[staticmethod]
    fn find(py: Python, problem: &Problem, target: Option<&str>, call: &Call) -> PyResult<Theorem> {
        call.run(py, |options| kappasat::Theorem::find(&problem.0, target, options)).map(Theorem)
    }

    #[staticmethod]
    fn from_json(py: Python, text: &str, call: &Call) -> PyResult<Theorem> {
        call.run(py, |options| kappasat::Theorem::from_json(text, options)).map(Theorem)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn upper_proof(&self) -> Option<UpperProof> {
        self.0.upper_proof().map(UpperProof)
    }

    fn lower_proof(&self) -> Option<Proof> {
        self.0.lower_proof().map(Proof)
    }

    fn export(&self, py: Python, format: &str, call: &Call) -> PyResult<String> {
        call.run(py, |options| self.0.export(format, options))
    }
}

#[pyfunction]
pub fn verify(py: Python, paths: Vec<PathBuf>, call: &Call) -> PyResult<Audit> {
    call.run(py, |options| Ok(kappasat::verify(&paths, options).into()))
}

#[pyfunction]
pub fn confirm(
    py: Python,
    file: Option<PathBuf>,
    names: Vec<String>,
    up_to: usize,
    budget: f64,
    call: &Call,
) -> PyResult<Report<Vec<Review>>> {
    let (names, budget) = (borrowed(&names), seconds(budget)?);
    let report = call.run(py, |options| {
        kappasat::Claims::load(file.as_deref(), &names)?.report_confirm(up_to, budget, options)
    })?;
    Ok(Report::of(report, |reviews| reviews.into_iter().map(Review::from).collect()))
}
