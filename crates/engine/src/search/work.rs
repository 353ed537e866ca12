//! The unit in which the engines count their own effort.

/// An estimate of processor time, in nanoseconds, that is added up from the steps taken.
///
/// It stands in for the clock wherever a choice depends on time, so that a run on one thread
/// repeats exactly. The estimates only share out time: none bears on an answer's truth.
pub type Work = u64;

pub const MICROSECOND: Work = 1_000;
pub const MILLISECOND: Work = 1_000_000;
pub const SECOND: Work = 1_000_000_000;

/// For an estimate that may be too large for [`Work`].
pub fn seconds(nanoseconds: f64) -> f64 {
    nanoseconds / SECOND as f64
}
