//! `kappasat._native`: the Rust library as it is, in Python's types. Defaults, docstrings and
//! display are in the Python half of the package, and `_native.pyi` has the signatures.

mod answers;
mod call;
mod language;
mod problem;
mod stored;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        call::Call,
        language::{Language, Operation, Reader},
        problem::{Conjecture, Problem, Table, prove_upper},
        stored::{Proof, Theorem, UpperProof, Witness, confirm, verify},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python, program: PathBuf, arguments: Vec<OsString>) -> u8 {
        py.detach(|| kappasat::run_hosted_command(program, arguments))
    }
}
