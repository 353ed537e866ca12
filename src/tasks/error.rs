//! Why a task gave no answer. A search that starts and then meets a limit is no error: it answers "unknown".

use super::AnalysisError;
use crate::claims::ClaimError;
use crate::formats::FigureError;
use crate::formats::proof_text::theorem::PageError;
use crate::formats::{InputError, TooLarge, TooLargeToDraw};
use crate::jobs::JobError;
use crate::problem::{FormulaError, ProblemError};
use crate::proof::Rejection;
use crate::prove::RequestError;
use crate::search::certificate::CertifyError;
use crate::search::{GaveUp, SearchError};
use crate::support::files::FileError;
use crate::support::limits::Limit;
use crate::verify::Flaw;
use crate::witness::WitnessError;

#[derive(Debug, thiserror::Error)]
pub enum TaskError {
    /// The parts of the request do not fit together.
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Problem(#[from] ProblemError),
    #[error(transparent)]
    Formula(#[from] FormulaError),
    #[error(transparent)]
    Search(#[from] SearchError),
    #[error(transparent)]
    GaveUp(#[from] GaveUp),
    #[error(transparent)]
    Certify(#[from] CertifyError),
    #[error(transparent)]
    Family(Box<RequestError>),
    #[error(transparent)]
    Claims(#[from] ClaimError),
    #[error(transparent)]
    Input(InputError),
    /// An automaton or a result is larger than the limits allow. `place` names the input, if it is to blame.
    #[error("{}{cause}", place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default())]
    TooLarge { place: Option<String>, cause: TooLarge },
    #[error(transparent)]
    TooLargeToDraw(#[from] TooLargeToDraw),
    #[error("this is not a valid witness: {0}")]
    Witness(WitnessError),
    #[error("{file}: {rejection}")]
    Proof { file: String, rejection: Box<Rejection> },
    #[error("{file}: {rejection}")]
    UpperProof { file: String, rejection: Box<kappasat_check::upper::Rejection> },
    #[error("{file}: {flaw}")]
    Theorem { file: String, flaw: Flaw },
    #[error(transparent)]
    Figure(#[from] FigureError),
    #[error(transparent)]
    Page(#[from] PageError),
}

/// Fails with a usage error unless `holds`.
pub(super) fn require(holds: bool, otherwise: impl ToString) -> Result<(), TaskError> {
    if holds { Ok(()) } else { Err(usage(otherwise)) }
}

pub(super) fn usage(cause: impl ToString) -> TaskError {
    TaskError::Usage(cause.to_string())
}

impl From<RequestError> for TaskError {
    fn from(error: RequestError) -> TaskError {
        TaskError::Family(Box::new(error))
    }
}

impl From<JobError> for TaskError {
    fn from(error: JobError) -> TaskError {
        match error {
            JobError::File(error) => error.into(),
            JobError::GaveUp(error) => error.into(),
        }
    }
}

impl From<InputError> for TaskError {
    fn from(error: InputError) -> TaskError {
        match error {
            InputError::TooLarge { place, cause } => TaskError::TooLarge { place: Some(place), cause },
            other => TaskError::Input(other),
        }
    }
}

impl From<TooLarge> for TaskError {
    fn from(cause: TooLarge) -> TaskError {
        TaskError::TooLarge { place: None, cause }
    }
}

impl From<Limit> for TaskError {
    fn from(limit: Limit) -> TaskError {
        TooLarge::from(limit).into()
    }
}

impl From<AnalysisError> for TaskError {
    fn from(error: AnalysisError) -> TaskError {
        match error {
            AnalysisError::Usage(cause) => TaskError::Usage(cause),
            AnalysisError::Problem(error) => error.into(),
            AnalysisError::TooLarge(cause) => cause.into(),
        }
    }
}
