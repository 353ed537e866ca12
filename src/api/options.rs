//! The limits of a call, and the handle that watches and cancels it.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use super::error::{Error, error};
use crate::search::{self, Progress};
use crate::support::limits::Limits;
use crate::support::limits::{Bytes, Stop};
use crate::support::syntax::lookup;
use crate::tasks::{ENGINES, Notice, Outputs, Run, Settings};

/// How long and how widely to search. The default has no time limit, one thread, seed 0, every
/// engine and 4 GiB. None of it changes what is true, only whether and how soon we learn it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    settings: Settings,
    proof: Option<PathBuf>,
    max_states: Option<usize>,
    monitor: Option<Monitor>,
}

/// What searches for witnesses. It parses from the names of the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// A race of the other three.
    #[default]
    Auto,
    /// A SAT solver.
    Sat,
    /// Local search. It proves nothing impossible, and stops after a minute if no timeout is given.
    Local,
    /// Every operand in turn, up to symmetry.
    Enumerate,
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Engine, Error> {
        Ok(match lookup("engine", name, &ENGINES).map_err(error)? {
            None => Engine::Auto,
            Some(search::Engine::Sat) => Engine::Sat,
            Some(search::Engine::Local) => Engine::Local,
            Some(search::Engine::Enumerate) => Engine::Enumerate,
        })
    }
}

impl Options {
    /// Gives up after this long, counted from the start of each call.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { settings: Settings { timeout: Some(timeout), ..self.settings }, ..self }
    }

    /// Uses this many threads, from 1 to 1024. On one, a search that ends in time repeats exactly.
    #[must_use]
    pub fn threads(self, threads: usize) -> Options {
        Options { settings: Settings { threads, ..self.settings }, ..self }
    }

    /// Seeds the random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Options {
        Options { settings: Settings { seed, ..self.settings }, ..self }
    }

    /// Searches with this engine. A search over all alphabets has a method of its own.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Options {
        let engine = match engine {
            Engine::Auto => None,
            Engine::Sat => Some(search::Engine::Sat),
            Engine::Local => Some(search::Engine::Local),
            Engine::Enumerate => Some(search::Engine::Enumerate),
        };
        Options { settings: Settings { engine, ..self.settings }, ..self }
    }

    /// Refuses work that is estimated to need more than so many bytes.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Options {
        Options { settings: Settings { memory: Some(Bytes(bytes as f64)), ..self.settings }, ..self }
    }

    /// Gives up on determinising a [`Language`](super::Language) beyond so many states. The default is
    /// 1,200,000 for what is read, and about 4,500,000 for the result of an operation.
    #[must_use]
    pub fn max_states(self, states: usize) -> Options {
        Options { max_states: Some(states), ..self }
    }

    /// Lets `monitor` watch and cancel the calls that are given these options.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Options {
        Options { monitor: Some(monitor.clone()), ..self }
    }

    /// Writes a certificate for [`verify`](super::verify) into `folder`, as `--proof` does: for a
    /// search that finds no witness, the upper bound of a maximum, or the letters that are too few.
    /// A table gets a subfolder for each cell.
    ///
    /// The evidence is then [`Evidence::Proof`](crate::Evidence::Proof). If no certificate can be made,
    /// the answer keeps its first evidence. If `folder` holds another certificate, the new one goes in
    /// `folder-2`. A [`Report`](super::Report) mentions both.
    #[must_use]
    pub fn proof(self, folder: impl AsRef<Path>) -> Options {
        Options { proof: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Keeps each settled search in `folder` and takes from it those settled before, as `--resume`
    /// does. A witness from there is checked again, and an upper bound is believed.
    #[must_use]
    pub fn resume(self, folder: impl AsRef<Path>) -> Options {
        Options { settings: Settings { resume: Some(folder.as_ref().to_owned()), ..self.settings }, ..self }
    }

    pub(super) fn outputs(&self) -> Outputs {
        Outputs { proof: self.proof.clone(), ..Outputs::default() }
    }

    /// Starts the clock of a task.
    pub(super) fn start_run(&self, notify: impl Fn(Notice) + 'static) -> Run {
        let Monitor { stop, progress } = self.monitor.clone().unwrap_or_default();
        self.settings.start(&stop, progress, notify)
    }

    /// Starts the clock of a single check or conversion.
    pub(super) fn start(&self) -> search::Options {
        self.start_run(drop).options
    }

    /// As [`Options::start`], for a call that needs only the limits.
    pub(super) fn limits(&self) -> Limits {
        self.start_run(drop).limits()
    }

    pub(super) fn state_limit(&self) -> Option<usize> {
        self.max_states
    }
}

/// Watches and cancels calls from another thread. Its clones are the same monitor.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    stop: Stop,
    progress: Progress,
}

impl Monitor {
    /// Ends the calls that it watches, and all later ones. A search answers "unknown" with what it
    /// has found; other calls fail with [`ErrorKind::Cancelled`](super::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.stop.raise();
    }

    /// The latest progress as one line for a person, or nothing yet.
    pub fn progress(&self) -> String {
        self.progress.latest()
    }
}
