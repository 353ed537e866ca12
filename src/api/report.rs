//! An answer with all that the command would print about it.

use std::path::PathBuf;

use super::Options;
use super::error::{Error, error};
use crate::answers;
use crate::tasks::{Notice, Run, TaskError};

/// An answer, with the command's JSON for it and the files that were written. Each method whose
/// name begins with `report_` gives one, and otherwise does what the method without that prefix does.
///
/// ```
/// # use kappasat::{Options, Problem};
/// let problem = Problem::of("reverse", &["left-ideal"], None, 4)?;
/// let report = problem.report_maximum(Some(3), &Options::default())?;
/// assert_eq!(report.answer.upper, Some(9));
/// assert!(report.json.contains(r#""answer": "max""#));
/// # Ok::<(), kappasat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<T> {
    /// The answer itself.
    pub answer: T,
    /// What the command prints with `--json`, and [`verify`](super::verify) reads.
    pub json: String,
    /// The folder of the certificate, if one was written.
    pub certificate: Option<PathBuf>,
    /// What the command would warn of, and each file that could not be written.
    pub warnings: Vec<String>,
    /// What the command would note, such as a bound that was only read from the resume folder.
    pub notes: Vec<String>,
}

/// Runs a task within `options`.
pub(super) fn report<A: answers::Answer>(
    options: &Options,
    task: impl FnOnce(&Run) -> Result<A, TaskError>,
) -> Result<Report<A>, Error> {
    let (sender, notices) = std::sync::mpsc::channel();
    let answer = task(&options.start_run(move |notice| _ = sender.send(notice))).map_err(error)?;
    let (mut warnings, mut notes) = (Vec::new(), Vec::new());
    for notice in notices.try_iter() {
        match notice {
            Notice::Warning(message) => warnings.push(message),
            Notice::Note(message) => notes.push(message),
        }
    }
    warnings.extend_from_slice(answer.failures());
    Ok(Report {
        json: answer.to_json(),
        certificate: answer.saved().and_then(|saved| Some(saved.certificate.clone()?.0)),
        answer,
        warnings,
        notes,
    })
}

impl<T> Report<T> {
    pub(super) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Report<U> {
        let Report { answer, json, certificate, warnings, notes } = self;
        Report { answer: convert(answer), json, certificate, warnings, notes }
    }
}
