//! The public interface. It wraps the inner types, so that those stay free to change.

use std::fmt;
use std::time::Duration;

use crate::automata::{Dfa, Evaluator};
use crate::search::{self, Alphabet, Evidence};
use crate::{notation, problem};

/// Bad input, or a problem that is too large to start on. Its text names the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<dyn std::error::Error + Send + Sync>);

fn error(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error(Box::new(cause))
}

/// How long and how widely to search. The default has no time limit, one thread and seed 0.
#[derive(Clone, Debug, Default)]
pub struct Options {
    timeout: Option<Duration>,
    threads: usize,
    seed: u64,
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

    fn start(&self) -> search::Options {
        let usual = search::Options::default();
        search::Options {
            threads: self.threads.clamp(1, 1024),
            seed: self.seed,
            stop: usual.stop.child(self.timeout),
            ..usual
        }
        .fitted()
    }
}

/// An operation, with the class and the number of states of each operand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(problem::Problem);

impl Problem {
    /// `operation` is a name or an expression, and `operands` has the class and size of L, or of K
    /// and L. The names are those of the command line.
    ///
    /// # Errors
    /// For an unknown name, a malformed expression, a size of 0, or the wrong number of operands.
    pub fn new(operation: &str, operands: &[(&str, usize)]) -> Result<Problem, Error> {
        let operands = operands.iter().map(|&(class, states)| problem::Operand::named(class, states, &[]));
        problem::Problem::new(operation, operands.collect::<Result<_, _>>().map_err(error)?)
            .map(Problem)
            .map_err(error)
    }

    /// Is there a witness over exactly `letters` letters whose result has κ ≥ `target`?
    ///
    /// # Errors
    /// If `letters` is 0, or the problem is too large for every engine.
    pub fn search(&self, letters: usize, target: usize, options: &Options) -> Result<Answer, Error> {
        Ok(
            match search::search(&self.0, Alphabet::Letters(letters), target, &options.start())
                .map_err(error)?
            {
                search::Answer::Found { witness, .. } => Answer::Found(Witness(witness)),
                search::Answer::Impossible { evidence, .. } => Answer::Impossible(evidence),
                search::Answer::Unknown { reason } => Answer::Unknown(reason.to_string()),
            },
        )
    }

    /// Bounds on the largest κ over `letters` letters, or with `None` over all alphabets.
    ///
    /// # Errors
    /// As for [`Problem::search`].
    pub fn maximum(&self, letters: Option<usize>, options: &Options) -> Result<Bounds, Error> {
        let alphabet = letters.map_or(Alphabet::Any, Alphabet::Letters);
        search::maximum(&self.0, alphabet, &options.start()).map(Bounds::wrap).map_err(error)
    }

    /// Bounds on the fewest letters with which a result has κ ≥ `target`.
    ///
    /// # Errors
    /// If the problem is too large for every engine.
    pub fn least_alphabet(&self, target: usize, options: &Options) -> Result<Bounds, Error> {
        search::least_alphabet(&self.0, target, &options.start()).map(Bounds::wrap).map_err(error)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The answer of [`Problem::search`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A witness, already checked.
    Found(Witness),
    /// There is none, on this evidence.
    Impossible(Evidence),
    /// A limit was reached; the text says which.
    Unknown(String),
}

/// What is known of a largest κ or a least alphabet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// Whether the search ran to its end. With a witness the two bounds are then equal; without
    /// one, no operand exists or no alphabet reaches the target.
    pub settled: bool,
    /// The value is at least this.
    pub lower: Option<usize>,
    /// The value is at most this.
    pub upper: Option<usize>,
    /// The best witness found, which gives one of the bounds.
    pub witness: Option<Witness>,
    /// The evidence for the other bound.
    pub evidence: Option<Evidence>,
}

impl Bounds {
    fn wrap(search::Bounds { status, lower, upper, witness, evidence, .. }: search::Bounds) -> Bounds {
        Bounds {
            settled: status != search::Status::Unknown,
            lower,
            upper,
            witness: witness.map(Witness),
            evidence,
        }
    }
}

/// Minimal operands in their classes, with the exact κ of their result. Every value has been checked.
///
/// It displays in the transformation notation, one operand to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness(problem::Witness);

impl Witness {
    /// Reads the text of a witness file and recomputes everything that it states.
    ///
    /// # Errors
    /// If the text is malformed or states something false.
    pub fn from_json(text: &str) -> Result<Witness, Error> {
        problem::Witness::from_json(text, &mut Evaluator::default()).map(Witness).map_err(error)
    }

    /// The text of a witness file.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The exact κ of the result.
    pub fn kappa(&self) -> usize {
        self.0.kappa()
    }

    /// The names of the letters, which [`Automaton::next`] numbers from 0.
    pub fn alphabet(&self) -> &[String] {
        self.0.alphabet()
    }

    /// L, or K and then L.
    pub fn operands(&self) -> impl Iterator<Item = Automaton<'_>> {
        self.0.operands().iter().map(Automaton)
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<String> =
            self.0.operands().iter().map(|dfa| notation::show(dfa, self.alphabet())).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// An operand of a witness: a complete minimal DFA whose states are numbered from 0.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a>(&'a Dfa);

impl Automaton<'_> {
    /// The number of states.
    pub fn states(self) -> usize {
        self.0.states()
    }

    /// The initial state.
    pub fn initial(self) -> usize {
        self.0.initial()
    }

    /// Whether `state` exists and is final.
    pub fn is_final(self, state: usize) -> bool {
        state < self.states() && self.0.is_final(state)
    }

    /// Where `letter` takes `state`, if both exist.
    pub fn next(self, state: usize, letter: usize) -> Option<usize> {
        (state < self.states() && letter < self.0.letters()).then(|| self.0.next(state, letter))
    }
}
