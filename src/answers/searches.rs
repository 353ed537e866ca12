//! The answers about one problem at fixed sizes: `search`, `max`, `alphabet`, `range` and `count`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Answer, Kind, Saved, Status, fields};
use crate::problem::{Problem, Question};
use crate::search::certificate::UpperBoundClaim;
use crate::search::{self, Alphabet, Engine, Evidence};
use crate::witness::Witness;

/// Asks for a witness of `problem` over `letters` whose value is at least `target`, or is `exactly` that.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Query {
    #[serde(with = "fields::problem")]
    pub problem: Problem,
    pub letters: Alphabet,
    pub target: usize,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exactly: bool,
}

impl Query {
    pub fn at_least(problem: &Problem, letters: Alphabet, target: usize) -> Query {
        Query { problem: problem.clone(), letters, target, exactly: false }
    }

    /// The statement that no value from the target up occurs, which is what a certificate shows.
    pub fn upper_bound(&self) -> UpperBoundClaim {
        UpperBoundClaim { problem: self.problem.clone(), alphabet: self.letters, target: self.target }
    }
}

impl From<&Question> for Query {
    fn from(question: &Question) -> Query {
        Query::at_least(&question.problem, Alphabet::Letters(question.letters), question.target)
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Query { problem, letters, target, exactly } = self;
        let sign = if *exactly { '=' } else { '≥' };
        write!(f, "{problem}, k = {letters}, {} {sign} {target}", problem.measure())
    }
}

/// The answer of `search` and `decode`: found, impossible or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SearchAnswer<W = Witness> {
    pub status: Status,
    #[serde(flatten)]
    pub query: Query,
    /// The engine that answered, or else the one that was chosen, or else `counting` if that sufficed.
    pub engine: Option<String>,
    /// The engine that answered, for the text.
    #[serde(skip)]
    pub answered_by: Option<Engine>,
    pub evidence: Option<Evidence>,
    pub reason: Option<String>,
    pub witness: Option<W>,
    #[serde(flatten)]
    pub saved: Saved,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simplest: Option<Simplicity>,
}

/// How simple the witness of `search --simplest` is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Simplicity {
    /// The number of its transitions that are not loops.
    pub moves: usize,
    /// Whether no witness over the alphabets that were asked about has fewer.
    pub proved: bool,
    pub evidence: Option<Evidence>,
    /// The alphabets over which none has fewer, which for `-k any` may be just the witness's own.
    pub fewest_for: Option<Alphabet>,
    /// The evidence for `fewest_for`, for the text.
    #[serde(skip)]
    pub evidence_for_fewest: Option<Evidence>,
}

impl SearchAnswer {
    /// `chosen` is the engine that the user asked for.
    pub fn new(query: Query, outcome: search::Answer, chosen: Option<Engine>, saved: Saved) -> SearchAnswer {
        let (status, answered_by, witness, evidence, reason) = match outcome {
            search::Answer::Found { witness, engine } => {
                (Status::Found, Some(engine), Some(witness), None, None)
            }
            search::Answer::Impossible { evidence, engine } => {
                (Status::Impossible, engine, None, Some(evidence), None)
            }
            search::Answer::Unknown { reason } => {
                (Status::Unknown, None, None, None, Some(reason.to_string()))
            }
        };
        let engine = match answered_by.or(chosen) {
            Some(engine) => Some(engine.to_string()),
            None => (status == Status::Impossible).then(|| "counting".to_owned()),
        };
        SearchAnswer { status, query, engine, answered_by, evidence, reason, witness, saved, simplest: None }
    }
}

impl Answer for SearchAnswer {
    const KIND: Kind = Kind::Search;

    fn saved(&self) -> Option<&Saved> {
        Some(&self.saved)
    }
}

/// What is known of a largest value or a least alphabet: exact, impossible or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bounds<W = Witness> {
    pub status: Status,
    pub lower: Option<usize>,
    pub upper: Option<usize>,
    /// The evidence for the bound that the witness does not give.
    pub evidence: Option<Evidence>,
    /// The engine that found the witness.
    pub engine: Option<Engine>,
    pub reason: Option<String>,
    pub witness: Option<W>,
}

impl From<search::Bounds> for Bounds {
    fn from(bounds: search::Bounds) -> Bounds {
        Bounds {
            status: bounds.status.into(),
            lower: bounds.lower,
            upper: bounds.upper,
            evidence: bounds.evidence,
            engine: bounds.engine,
            reason: bounds.reason.map(|reason| reason.to_string()),
            witness: bounds.witness,
        }
    }
}

/// The answer of `max` at one size and alphabet.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MaxAnswer<W = Witness> {
    #[serde(flatten)]
    pub bounds: Bounds<W>,
    #[serde(with = "fields::problem")]
    pub problem: Problem,
    pub m: Option<usize>,
    pub n: Option<usize>,
    pub letters: Alphabet,
    #[serde(flatten)]
    pub saved: Saved,
}

impl Answer for MaxAnswer {
    const KIND: Kind = Kind::Max;

    fn saved(&self) -> Option<&Saved> {
        Some(&self.saved)
    }
}

/// The answer of `max` or `alphabet` over ranges of sizes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table<Cell> {
    pub status: Status,
    pub cells: Vec<Cell>,
    /// Those of all cells.
    #[serde(skip)]
    failures: Vec<String>,
}

pub type MaxTable<W = Witness> = Table<MaxAnswer<W>>;
pub type AlphabetTable<W = Witness> = Table<AlphabetAnswer<W>>;

impl<Cell: Answer> Table<Cell> {
    pub fn new(cells: Vec<Cell>, status: impl Fn(&Cell) -> Status) -> Table<Cell> {
        let failures = cells.iter().flat_map(|cell| cell.failures().to_vec()).collect();
        Table { status: table_status(cells.iter().map(status)), cells, failures }
    }
}

/// A table has the status of its least settled cell. One without operands does not make it impossible.
pub fn table_status(cells: impl Iterator<Item = Status>) -> Status {
    let cells: Vec<Status> = cells.collect();
    let order = [Status::Unknown, Status::Exact, Status::Impossible];
    order.into_iter().find(|status| cells.contains(status)).unwrap_or(Status::Unknown)
}

impl Answer for MaxTable {
    const KIND: Kind = Kind::MaxTable;

    fn failures(&self) -> &[String] {
        &self.failures
    }
}

/// The answer of `alphabet`. Its bounds count letters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AlphabetAnswer<W = Witness> {
    #[serde(flatten)]
    pub bounds: Bounds<W>,
    #[serde(with = "fields::problem")]
    pub problem: Problem,
    pub target: usize,
    #[serde(flatten)]
    pub saved: Saved,
}

impl Answer for AlphabetAnswer {
    const KIND: Kind = Kind::Alphabet;

    fn saved(&self) -> Option<&Saved> {
        Some(&self.saved)
    }
}

impl Answer for AlphabetTable {
    const KIND: Kind = Kind::AlphabetTable;

    fn failures(&self) -> &[String] {
        &self.failures
    }
}

/// The answer of `range`: exact or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RangeAnswer<W = Witness> {
    pub status: Status,
    #[serde(with = "fields::problem")]
    pub problem: Problem,
    pub letters: Alphabet,
    pub values: Vec<usize>,
    /// The values from 1 up to the largest that do not occur.
    pub missing: Vec<usize>,
    /// These values are not decided.
    pub open: Vec<usize>,
    /// Nor are those above this one.
    pub open_above: Option<usize>,
    pub upper: Option<usize>,
    /// Why no other value occurs, or else why none is above `upper`.
    pub evidence: Option<Evidence>,
    /// Why none is above `upper`, for the text.
    #[serde(skip)]
    pub evidence_for_upper: Option<Evidence>,
    pub reason: Option<String>,
    /// One for each of `values`.
    pub witnesses: Vec<W>,
    #[serde(flatten)]
    pub saved: Saved,
}

impl Answer for RangeAnswer {
    const KIND: Kind = Kind::Range;

    fn saved(&self) -> Option<&Saved> {
        Some(&self.saved)
    }
}

/// The answer of `count`: exact or unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CountAnswer {
    pub status: Status,
    pub count: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Answer for CountAnswer {
    const KIND: Kind = Kind::Count;
}
