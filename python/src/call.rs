//! Runs the library without the GIL, so that other threads go on and Ctrl-C is seen.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use kappasat::{Error, ErrorKind, Monitor, Options};
use pyo3::prelude::*;

const POLL_EVERY: Duration = Duration::from_millis(100);
/// What the command's main thread has. Enumeration recurses once for each transition.
const STACK_BYTES: usize = 8 << 20;

mod errors {
    pyo3::import_exception!(kappasat._errors, Error);
    pyo3::import_exception!(kappasat._errors, InputError);
    pyo3::import_exception!(kappasat._errors, InvalidError);
    pyo3::import_exception!(kappasat._errors, FileError);
    pyo3::import_exception!(kappasat._errors, LimitError);
    pyo3::import_exception!(kappasat._errors, CancelledError);
    pyo3::import_exception!(kappasat._errors, UnsupportedError);
}

pub fn raised(error: Error) -> PyErr {
    let exception = match error.kind() {
        ErrorKind::Input => errors::InputError::new_err,
        ErrorKind::Invalid => errors::InvalidError::new_err,
        ErrorKind::File => errors::FileError::new_err,
        ErrorKind::Limit => errors::LimitError::new_err,
        ErrorKind::Cancelled => errors::CancelledError::new_err,
        ErrorKind::Unsupported => errors::UnsupportedError::new_err,
        _ => errors::Error::new_err,
    };
    exception(error.to_string())
}

pub fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// The limits of a call, and the function that receives its progress and says whether to cancel it.
#[pyclass(frozen)]
pub struct Call {
    options: Options,
    poll: Py<PyAny>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(
        timeout: Option<f64>,
        threads: usize,
        seed: u64,
        engine: &str,
        memory: Option<u64>,
        max_states: Option<usize>,
        poll: Py<PyAny>,
    ) -> PyResult<Call> {
        let options = Options::default().threads(threads).seed(seed).engine(engine.parse().map_err(raised)?);
        let options = timeout.map(seconds).transpose()?.into_iter().fold(options, Options::timeout);
        let options = memory.into_iter().fold(options, Options::memory);
        Ok(Call { options: max_states.into_iter().fold(options, Options::max_states), poll })
    }

    /// The same call with folders for a certificate and for settled searches.
    fn with_folders(&self, py: Python, proof: Option<PathBuf>, resume: Option<PathBuf>) -> Call {
        let options = proof.into_iter().fold(self.options.clone(), Options::proof);
        Call { options: resume.into_iter().fold(options, Options::resume), poll: self.poll.clone_ref(py) }
    }
}

pub fn seconds(number: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(number)
        .map_err(|_| errors::InputError::new_err(format!("{number} is no number of seconds")))
}

impl Call {
    /// Python handles signals only on its main thread, so the work goes to another and this one waits.
    pub fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Options) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let monitor = Monitor::default();
        let options = self.options.clone().monitor(&monitor);
        self.poll(py, &monitor)?;
        py.detach(|| {
            thread::scope(|scope| {
                let (running, ended) = mpsc::channel::<()>();
                let worker =
                    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                        let _until_it_ends = running;
                        work(&options)
                    })?;
                while ended.recv_timeout(POLL_EVERY) == Err(RecvTimeoutError::Timeout) {
                    // An interpreter that is shutting down has nobody left to poll.
                    let polled = Python::try_attach(|py| self.poll(py, &monitor));
                    if !matches!(polled, Some(Ok(()))) {
                        monitor.cancel();
                    }
                    polled.transpose()?;
                }
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(raised)
            })
        })
    }

    fn poll(&self, py: Python, monitor: &Monitor) -> PyResult<()> {
        py.check_signals()?;
        if self.poll.bind(py).call1((monitor.progress(),))?.is_truthy()? {
            monitor.cancel();
        }
        Ok(())
    }
}
