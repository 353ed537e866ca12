//! Languages, the ways to make one, and operations on them.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::call::{Call, borrowed, raised};
use crate::stored::Witness;

#[pyclass(frozen)]
pub struct Reader(kappasat::Reader);

#[pymethods]
impl Reader {
    #[new]
    fn new(
        alphabet: Vec<String>,
        sizes: Option<(usize, usize)>,
        epsilon: Vec<String>,
        split_commas: bool,
        pick: Option<usize>,
    ) -> Reader {
        let reader = kappasat::Reader::default().alphabet(&alphabet);
        let reader = sizes.into_iter().fold(reader, |reader, (m, n)| reader.sizes(m, n));
        let reader = epsilon.iter().fold(reader, |reader, label| reader.epsilon(label));
        let reader = if split_commas { reader.split_commas() } else { reader };
        Reader(pick.into_iter().fold(reader, kappasat::Reader::pick))
    }

    fn file(&self, py: Python, path: PathBuf, call: &Call) -> PyResult<Language> {
        call.run(py, |options| self.0.file(path, options)).map(Language)
    }

    fn text(&self, py: Python, text: &str, call: &Call) -> PyResult<Language> {
        call.run(py, |options| self.0.text(text, options)).map(Language)
    }

    fn regex(&self, py: Python, expression: &str, call: &Call) -> PyResult<Language> {
        call.run(py, |options| self.0.regex(expression, options)).map(Language)
    }

    fn transitions(
        &self,
        py: Python,
        transitions: Vec<(usize, Option<String>, usize)>,
        initial: Vec<usize>,
        finals: Vec<usize>,
        call: &Call,
    ) -> PyResult<Language> {
        let transitions: Vec<_> =
            transitions.iter().map(|(p, letter, q)| (*p, letter.as_deref(), *q)).collect();
        call.run(py, |options| self.0.transitions(&transitions, &initial, &finals, options)).map(Language)
    }
}

#[pyclass(frozen, str = "{0}")]
pub struct Language(pub kappasat::Language);

#[pymethods]
impl Language {
    fn kappa(&self) -> usize {
        self.0.kappa()
    }

    fn alphabet(&self) -> &[String] {
        self.0.alphabet()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    fn initial(&self) -> usize {
        self.0.automaton().initial()
    }

    fn finals(&self) -> Vec<usize> {
        (0..self.0.kappa()).filter(|&state| self.0.automaton().is_final(state)).collect()
    }

    fn row(&self, letter: usize) -> Vec<usize> {
        (0..).map_while(|state| self.0.automaton().next(state, letter)).collect()
    }

    fn classes(&self, py: Python, call: &Call) -> PyResult<(Vec<&'static str>, Vec<&'static str>)> {
        call.run(py, |options| self.0.classes(options)).map(|classes| (classes.holding, classes.undecided))
    }

    fn violation(&self, py: Python, name: &str, call: &Call) -> PyResult<Option<String>> {
        call.run(py, |options| self.0.violation(name, options))
    }

    fn semigroup(&self, py: Python, call: &Call) -> PyResult<usize> {
        call.run(py, |options| self.0.semigroup(options))
    }

    fn export(&self, py: Python, format: &str) -> PyResult<(String, Vec<String>)> {
        py.detach(|| self.0.export(format)).map(|export| (export.text, export.warnings)).map_err(raised)
    }
}

#[pyclass(frozen)]
pub struct Operation(kappasat::Operation);

fn inner(operands: &[Py<Language>]) -> Vec<&kappasat::Language> {
    operands.iter().map(|operand| &operand.get().0).collect()
}

#[pymethods]
impl Operation {
    #[new]
    fn new(text: &str, classes: Vec<String>, unrestricted: bool, semigroup: bool) -> PyResult<Operation> {
        let operation = kappasat::Operation::new(text, &borrowed(&classes)).map_err(raised)?;
        let operation = if unrestricted { operation.unrestricted() } else { operation };
        Ok(Operation(if semigroup { operation.measure_semigroup() } else { operation }))
    }

    fn apply(&self, py: Python, operands: Vec<Py<Language>>, call: &Call) -> PyResult<Language> {
        call.run(py, |options| self.0.apply(&inner(&operands), options)).map(Language)
    }

    fn witness(&self, py: Python, operands: Vec<Py<Language>>, call: &Call) -> PyResult<Witness> {
        call.run(py, |options| self.0.witness(&inner(&operands), options)).map(Witness)
    }
}
