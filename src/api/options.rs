//! The limits of a call, and the handle that watches and cancels it.

use std::str::FromStr;
use std::time::Duration;

use super::error::{Error, error};
use crate::formats::Budget;
use crate::search::{self, Progress};
use crate::support::limits::{Bytes, Stop};
use crate::support::syntax::lookup;

/// How long and how widely to search. The default has no time limit, one thread, seed 0, every
/// engine and 4 GiB. None of it changes what is true, only whether and how soon we learn it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    timeout: Option<Duration>,
    threads: usize,
    seed: u64,
    engine: Engine,
    memory: Option<u64>,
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
        const NAMES: [(Engine, &[&str]); 4] = [
            (Engine::Auto, &["auto"]),
            (Engine::Sat, &["sat"]),
            (Engine::Local, &["local"]),
            (Engine::Enumerate, &["enumerate"]),
        ];
        lookup("engine", name, &NAMES).map_err(error)
    }
}

impl Options {
    /// Gives up after this long, counted from the start of each call.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }

    /// Uses this many threads, from 1 to 1024. On one, a search that ends in time repeats exactly.
    #[must_use]
    pub fn threads(self, threads: usize) -> Options {
        Options { threads, ..self }
    }

    /// Seeds the random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Searches with this engine. A search over all alphabets has a method of its own.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Options {
        Options { engine, ..self }
    }

    /// Refuses work that is estimated to need more than so many bytes.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Options {
        Options { memory: Some(bytes), ..self }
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

    pub(super) fn has_timeout(&self) -> bool {
        self.timeout.is_some()
    }

    /// The clock starts now.
    pub(super) fn start(&self) -> search::Options {
        let (usual, Monitor { stop, progress }) =
            (search::Options::default(), self.monitor.clone().unwrap_or_default());
        let endless = (self.engine == Engine::Local).then_some(search::Engine::LOCAL_PATIENCE);
        search::Options {
            engine: match self.engine {
                Engine::Auto => None,
                Engine::Sat => Some(search::Engine::Sat),
                Engine::Local => Some(search::Engine::Local),
                Engine::Enumerate => Some(search::Engine::Enumerate),
            },
            threads: self.threads.clamp(1, 1024),
            seed: self.seed,
            memory: self.memory.map_or(usual.memory, |bytes| Bytes(bytes as f64)),
            stop: stop.child(self.timeout.or(endless)),
            progress,
            ..usual
        }
        .fitted()
    }

    pub(super) fn budget(&self) -> Budget {
        let options = self.start();
        Budget::new(options.memory, self.max_states).until(options.stop)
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

    /// The latest news as one line for a person, or nothing yet.
    pub fn progress(&self) -> String {
        self.progress.latest()
    }
}
