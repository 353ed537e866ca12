//! The answers of `split`, `work` and `collect`.

use serde::{Deserialize, Serialize};

use super::{Answer, Kind, Saved, SearchAnswer, Status};
use crate::search::Engine;
use crate::witness::Witness;

/// The answer of `split`: split, or unknown if it was stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SplitAnswer {
    pub status: Status,
    #[serde(flatten)]
    pub folder: Option<JobFolder>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// What `split` made.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct JobFolder {
    pub cubes: usize,
    pub jobs: usize,
    /// The first release split only by SAT, and names no engine.
    pub engine: Option<Engine>,
    /// The command that runs the jobs under Slurm.
    pub slurm: String,
    /// The command that runs them with GNU parallel.
    pub parallel: String,
    /// What is searched for, for the text.
    #[serde(skip)]
    pub question: String,
}

impl Answer for SplitAnswer {
    const KIND: Kind = Kind::Split;
}

/// The answer of `work`: done, found, or unknown if it was stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WorkAnswer {
    pub status: Status,
    pub job: Option<usize>,
    /// The number of cubes that this run refuted, for the text.
    #[serde(skip)]
    pub refuted: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Answer for WorkAnswer {
    const KIND: Kind = Kind::Work;
}

/// The answer of `collect`: that of the whole search, and how far the jobs are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CollectAnswer<W = Witness> {
    #[serde(flatten)]
    pub search: SearchAnswer<W>,
    pub cubes: usize,
    pub refuted: usize,
    /// What the refuted cubes took.
    pub seconds: f64,
    pub seconds_left: Option<f64>,
    /// The jobs that have cubes left.
    pub resubmit: Vec<usize>,
    /// The files that were not counted, each with the reason.
    pub ignored: Vec<String>,
    /// Whether the jobs write certificates, for the text.
    #[serde(skip)]
    pub has_proofs: bool,
}

impl Answer for CollectAnswer {
    const KIND: Kind = Kind::Collect;

    fn saved(&self) -> Option<&Saved> {
        self.search.saved()
    }
}
