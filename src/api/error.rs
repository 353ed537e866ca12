//! The one public error, and the kind of each inner one.

use std::fmt;

use kappasat_check::upper::Rejection as UpperRejection;

use crate::claims::ClaimError;
use crate::encoding::EncodeError;
use crate::formats::proof_text::theorem::PageError;
use crate::formats::{InputError, Oversize, TooLarge, TooLargeToDraw};
use crate::notation::NotationError;
use crate::problem::{FormulaError, ProblemError};
use crate::proof::Rejection;
use crate::prove::RequestError;
use crate::search::certificate::CertifyError;
use crate::search::{GaveUp, SearchError};
use crate::support::files::FileError;
use crate::support::limits::Limit;
use crate::support::syntax::{SyntaxError, UnknownName};
use crate::tasks::{AnalysisError, TaskError};
use crate::verify::{Flaw, Validity};
use crate::witness::WitnessError;

/// Why a call gave no answer. Its text names the cause. A search that starts and then meets a
/// limit is no error: it answers "unknown".
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    cause: Box<dyn std::error::Error + Send + Sync>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An unknown name, malformed text, or a question that makes no sense.
    Input,
    /// A witness, a proof or a class was stated, and a check rejects it.
    Invalid,
    /// A file cannot be read or written.
    File,
    /// The work needs more time, memory or states than are allowed.
    Limit,
    /// [`Monitor::cancel`](super::Monitor::cancel) was called.
    Cancelled,
    /// The question is sound, but the engine or the certificate that was asked for cannot take it.
    Unsupported,
    /// A fault in kappasat.
    Bug,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error { kind, cause: cause.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.source()
    }
}

/// An inner error. `From` would put the inner types into the public interface.
pub(super) trait Cause: std::error::Error + Send + Sync + 'static {
    fn kind(&self) -> ErrorKind;
}

pub(super) fn error(cause: impl Cause) -> Error {
    Error::new(cause.kind(), cause)
}

macro_rules! kinds {
    ($($cause:ty { $($case:pat $(if $guard:expr)? => $kind:expr),+ $(,)? })+) => {$(
        impl Cause for $cause {
            fn kind(&self) -> ErrorKind {
                match self {
                    $($case $(if $guard)? => $kind),+
                }
            }
        }
    )+};
}

kinds! {
    UnknownName { _ => ErrorKind::Input }
    SyntaxError { _ => ErrorKind::Input }
    ProblemError { _ => ErrorKind::Input }
    FormulaError { _ => ErrorKind::Input }
    NotationError { _ => ErrorKind::Input }
    RequestError { _ => ErrorKind::Input }
    FileError { _ => ErrorKind::File }
    Oversize { _ => ErrorKind::Limit }
    TooLargeToDraw { _ => ErrorKind::Limit }
    Limit {
        Limit::Interrupt => ErrorKind::Cancelled,
        Limit::Time | Limit::Budget | Limit::Memory { .. } => ErrorKind::Limit,
    }
    TooLarge {
        TooLarge::Limit(limit) => limit.kind(),
        TooLarge::Reading(_) | TooLarge::Result(_) => ErrorKind::Limit,
    }
    InputError {
        InputError::File(_) => ErrorKind::File,
        InputError::Invalid(_) => ErrorKind::Input,
        InputError::TooLarge { cause, .. } => cause.kind(),
    }
    AnalysisError {
        AnalysisError::Usage(_) | AnalysisError::Problem(_) => ErrorKind::Input,
        AnalysisError::TooLarge(cause) => cause.kind(),
    }
    WitnessError {
        WitnessError::Malformed(_) => ErrorKind::Input,
        WitnessError::Wrong(_) => ErrorKind::Invalid,
        WitnessError::Limit(limit) => limit.kind(),
    }
    GaveUp {
        GaveUp::Limit(limit) => limit.kind(),
        GaveUp::TooLarge(_) | GaveUp::Encode(EncodeError::TooManyNodes(_)) => ErrorKind::Limit,
        GaveUp::Bug(_) => ErrorKind::Bug,
        _ => ErrorKind::Unsupported,
    }
    SearchError {
        SearchError::Problem(_) => ErrorKind::Input,
        SearchError::Refused(reason) => reason.kind(),
        SearchError::File(_) => ErrorKind::File,
    }
    ClaimError {
        ClaimError::File(_) => ErrorKind::File,
        _ => ErrorKind::Input,
    }
    Rejection {
        Rejection::Limit(limit) => limit.kind(),
        Rejection::Unsupported(_) => ErrorKind::Unsupported,
        open if open.is_open() => ErrorKind::Limit,
        _ => ErrorKind::Invalid,
    }
    TaskError {
        TaskError::Usage(_) | TaskError::Problem(_) | TaskError::Formula(_) => ErrorKind::Input,
        TaskError::File(cause) => cause.kind(),
        TaskError::Search(cause) => cause.kind(),
        TaskError::GaveUp(cause) => cause.kind(),
        TaskError::Certify(cause) => cause.kind(),
        TaskError::Family(cause) => cause.kind(),
        TaskError::Claims(cause) => cause.kind(),
        TaskError::Input(cause) => cause.kind(),
        TaskError::TooLarge { cause, .. } => cause.kind(),
        TaskError::TooLargeToDraw(cause) => cause.kind(),
        TaskError::Witness(cause) => cause.kind(),
        TaskError::Proof { rejection, .. } => rejection.kind(),
        TaskError::UpperProof { rejection, .. } => rejection.kind(),
        TaskError::Theorem { flaw, .. } => flaw.kind(),
        TaskError::Figure(_) => ErrorKind::Unsupported,
        TaskError::Page(PageError::Lower(cause)) => cause.kind(),
        TaskError::Page(PageError::Upper(cause)) => cause.kind(),
    }
    Flaw {
        Flaw { validity: Validity::Malformed, .. } => ErrorKind::Input,
        Flaw { validity: Validity::Unknown, .. } => ErrorKind::Limit,
        _ => ErrorKind::Invalid,
    }
    UpperRejection {
        UpperRejection::Limit(limit) => limit.kind(),
        open if open.is_open() => ErrorKind::Limit,
        _ => ErrorKind::Invalid,
    }
    CertifyError {
        CertifyError::GaveUp(reason) => reason.kind(),
        CertifyError::File(_) => ErrorKind::File,
        CertifyError::EveryAlphabet => ErrorKind::Unsupported,
    }
}
