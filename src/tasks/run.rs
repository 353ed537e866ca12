//! What every task is given: its limits, and a way to tell the user something besides the answer.

use std::fmt::Display;
use std::path::PathBuf;
use std::time::Duration;

use crate::encoding::Style;
use crate::search::{Engine, Options, Progress, Proofs, Store};
use crate::solver::Backend;
use crate::support::limits::Limits;
use crate::support::limits::{Bytes, Stop};

/// The names of the engines. `None` is the portfolio of all.
pub const ENGINES: [(Option<Engine>, &[&str]); 4] = {
    let [sat, local, enumerate] = Engine::NAMES;
    [(None, &["auto"]), (Some(sat.0), sat.1), (Some(local.0), local.1), (Some(enumerate.0), enumerate.1)]
};

/// The user's choices of how long and how to work. None of them changes what is true.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub timeout: Option<Duration>,
    pub threads: usize,
    pub seed: u64,
    pub engine: Option<Engine>,
    pub backend: Backend,
    pub style: Option<Style>,
    pub memory: Option<Bytes>,
    /// A folder in which settled searches are kept and looked up.
    pub resume: Option<PathBuf>,
}

/// Something that the user should know, and that is no part of the answer.
#[derive(Clone, Debug)]
pub enum Notice {
    Note(String),
    Warning(String),
}

/// One run of a task, whose clock has started.
pub struct Run {
    pub options: Options,
    /// Whether the user set a time limit. A task then works until it, and not for its usual while.
    pub has_timeout: bool,
    pub(super) resume: Option<PathBuf>,
    notify: Box<dyn Fn(Notice)>,
}

impl Settings {
    /// Starts the clock. The run ends early if `cancel` is raised, and gives each notice to `notify` at once.
    pub fn start(&self, cancel: &Stop, progress: Progress, notify: impl Fn(Notice) + 'static) -> Run {
        let timeout = match (self.timeout, self.engine) {
            (None, Some(Engine::Local)) => Some(Engine::LOCAL_PATIENCE),
            (timeout, _) => timeout,
        };
        let options = Options {
            engine: self.engine,
            threads: self.threads.clamp(1, 1024),
            seed: self.seed,
            backend: self.backend,
            style: self.style,
            memory: self.memory.unwrap_or(Bytes::DEFAULT_LIMIT),
            stop: cancel.child(timeout),
            store: self.resume.clone().map(Store::new),
            progress,
            ..Options::default()
        };
        Run {
            options: options.fitted(),
            has_timeout: self.timeout.is_some(),
            resume: self.resume.clone(),
            notify: Box::new(notify),
        }
    }
}

impl Run {
    pub fn limits(&self) -> Limits {
        Limits { memory: self.options.memory, stop: self.options.stop.clone() }
    }

    pub(super) fn note(&self, message: impl Display) {
        (self.notify)(Notice::Note(message.to_string()));
    }

    pub(super) fn warn(&self, message: impl Display) {
        (self.notify)(Notice::Warning(message.to_string()));
    }

    /// The options of a search. If a certificate is wanted, SAT keeps its proofs so that it need not run twice.
    pub(super) fn options_for(&self, wants_certificate: bool) -> Options {
        Options { proofs: wants_certificate.then(Proofs::default), ..self.options.clone() }
    }
}
