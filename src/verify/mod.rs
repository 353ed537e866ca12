//! Checks whatever users have stored: witnesses, proofs, answers, certificates, job folders, and folders
//! of them.
//!
//! Whatever is given is either checked or named as unchecked. Each thing is first checked alone.
//! The bounds that it states are then held against the witnesses and proofs of all that was given.

mod answer;
mod bounds;
mod checker;
mod confirm;
mod families;
mod file;
mod folder;
mod searches;
mod theorem;
mod untagged;
mod upper;
mod walk;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use self::bounds::Established;
pub use self::theorem::read as read_theorem;
use self::walk::Item;
use crate::answers::Query;
use crate::jobs;
use crate::proof::Statement;
use crate::search::Options;
use crate::search::certificate::{self, Rejection, UpperBoundClaim};
use crate::support::limits::Limit;
use crate::witness::{Witness, WitnessError};

/// What a check made of a stored thing, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Validity {
    /// What it states was recomputed or proved, but for what is named as unchecked.
    Valid,
    /// Nothing was found wrong, but what it mainly states could not be checked.
    Unknown,
    /// It states something false, or fails to show what it states.
    Invalid,
    /// It is not a thing that can be checked.
    Malformed,
}

/// The verdict on one file or folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Where it is.
    pub path: PathBuf,
    /// The verdict.
    pub validity: Validity,
    /// What it shows, or what is wrong with it.
    pub message: String,
    /// What it states and nothing that was given shows.
    pub unchecked: Vec<String>,
}

/// The verdicts on all that was given.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// One for each thing that was checked.
    pub findings: Vec<Finding>,
    /// Files in the folders that state nothing about languages.
    pub passed_over: Vec<PathBuf>,
}

impl Audit {
    /// That of the worst finding.
    pub fn validity(&self) -> Validity {
        self.findings.iter().map(|finding| finding.validity).max().unwrap_or(Validity::Malformed)
    }
}

/// Why a thing is not valid.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct Flaw {
    pub validity: Validity,
    cause: String,
}

impl Flaw {
    fn unknown(cause: impl ToString) -> Flaw {
        Flaw { validity: Validity::Unknown, cause: cause.to_string() }
    }

    fn invalid(cause: impl ToString) -> Flaw {
        Flaw { validity: Validity::Invalid, cause: cause.to_string() }
    }

    fn malformed(cause: impl ToString) -> Flaw {
        Flaw { validity: Validity::Malformed, cause: cause.to_string() }
    }

    /// The same flaw, found in the field `place`.
    fn at(self, place: impl Display) -> Flaw {
        Flaw { cause: format!("{place}: {}", self.cause), ..self }
    }
}

impl From<WitnessError> for Flaw {
    fn from(error: WitnessError) -> Flaw {
        match error {
            WitnessError::Malformed(_) => Flaw::malformed(error),
            WitnessError::Wrong(_) => Flaw::invalid(error),
            WitnessError::Limit(_) => Flaw::unknown(error),
        }
    }
}

impl From<Rejection> for Flaw {
    fn from(rejection: Rejection) -> Flaw {
        match rejection {
            Rejection::Malformed(_) | Rejection::Unreadable(_) => Flaw::malformed(rejection),
            Rejection::Invalid(_) => Flaw::invalid(rejection),
            Rejection::OtherEncoding(_) | Rejection::Limit(_) => Flaw::unknown(rejection),
        }
    }
}

/// What one thing, taken alone, shows and states.
#[derive(Default)]
struct Content {
    /// Every witness in it, wherever it stands. All are checked.
    witnesses: Vec<Witness>,
    /// What every proof for all n in it shows.
    theorems: Vec<Statement>,
    /// What every proof of an upper bound in it shows.
    upper_bounds: Vec<kappasat_check::upper::Statement>,
    /// What its certificate shows.
    certified: Option<UpperBoundClaim>,
    /// One line for each witness or proof that supports what it states. A stray one supports nothing.
    shown: Vec<String>,
    /// What it calls impossible. Each needs a certificate, or is named as unchecked.
    impossible: Vec<Query>,
    /// The same, where one line of `unchecked` already speaks for them all.
    also_impossible: Vec<Query>,
    /// What else it states and nothing shows.
    unchecked: IndexSet<String>,
    /// The names of its fields that no check has read.
    unread_fields: IndexSet<String>,
    /// Why it is not valid, though nothing in it is false.
    doubt: Option<String>,
    /// Whether it only records a run, as the answer of `split` does, and states nothing about languages.
    is_log: bool,
}

/// Gives one finding for each thing under `paths`. A folder with nothing to check is a finding too.
pub fn verify(paths: &[PathBuf], options: &Options) -> Audit {
    let mut items = Vec::new();
    for (root, path) in paths.iter().enumerate() {
        items.extend(walk::items(path).into_iter().map(|(path, item)| (root, path, item)));
    }
    let contents = options.each(&items, |(_, path, item), options| check(path, item, options).transpose());
    let sound: Vec<&Content> = contents.iter().flatten().flatten().collect();
    let established = Established::gather(&sound, options);

    let mut has_statement = vec![false; paths.len()];
    let mut has_finding = vec![false; paths.len()];
    for ((root, ..), content) in items.iter().zip(&contents) {
        has_statement[*root] |= !matches!(content, None | Some(Ok(Content { is_log: true, .. })));
        has_finding[*root] |= content.is_some();
    }
    let mut audit = Audit::default();
    for ((root, path, _), content) in items.into_iter().zip(&contents) {
        match content {
            None => audit.passed_over.push(path),
            // A log must not keep the folder that it describes from being valid.
            Some(Ok(content)) if content.is_log && has_statement[root] => audit.passed_over.push(path),
            Some(Ok(content)) => audit.findings.push(content.judge(path, &established)),
            Some(Err(flaw)) => audit.findings.push(Finding::flawed(path, flaw)),
        }
    }
    for (path, has_finding) in paths.iter().zip(has_finding) {
        if !has_finding {
            let nothing = Flaw::malformed("the folder has no witness and no certificate");
            audit.findings.push(Finding::flawed(path.clone(), &nothing));
        }
    }
    audit
}

/// Checks one thing alone. Returns `None` if it is nothing of ours.
fn check(path: &Path, item: &Item, options: &Options) -> Result<Option<Content>, Flaw> {
    match item {
        Item::Other => Ok(None),
        Item::Unreadable(cause) => Err(Flaw::malformed(cause)),
        Item::File(expectation) => file::check(path, *expectation, options),
        Item::Certificate => {
            let content = folder::certificate(path, options)?;
            file::check_nested(&[path.join(certificate::MANIFEST)], content, options).map(Some)
        }
        Item::Jobs => {
            let content = folder::split_search(path, options)?;
            file::check_nested(&jobs::parts(path), content, options).map(Some)
        }
    }
}

impl From<Limit> for Flaw {
    fn from(limit: Limit) -> Flaw {
        Flaw::unknown(limit)
    }
}

impl Finding {
    fn flawed(path: PathBuf, flaw: &Flaw) -> Finding {
        Finding { path, validity: flaw.validity, message: flaw.to_string(), unchecked: Vec::new() }
    }
}

fn describe(witness: &Witness) -> String {
    let semigroup = witness.semigroup().map(|size| format!(", semigroup = {size}")).unwrap_or_default();
    let by = if witness.trusts_fast_evaluator() {
        " (too large for the plain checker; by the fast evaluator)"
    } else {
        ""
    };
    format!("{}, k = {}, κ = {}{semigroup}{by}", witness.problem(), witness.letters(), witness.kappa())
}

impl Content {
    /// The verdict on it, in the light of what everything given has `established`.
    fn judge(&self, path: PathBuf, established: &Established) -> Finding {
        for query in self.impossible.iter().chain(&self.also_impossible) {
            if let Some(contradiction) = established.contradiction(query) {
                let cause = format!("it says that {query} is impossible, but {contradiction}");
                return Finding::flawed(path, &Flaw::invalid(cause));
            }
        }
        let mut unchecked = Vec::new();
        for query in &self.impossible {
            if !established.certifies(query) {
                unchecked.push(format!("that {query} is impossible (no certificate for it was given)"));
            }
        }
        let shown = match (&self.shown[..], self.impossible.first()) {
            ([], Some(query)) if unchecked.is_empty() => {
                Some(format!("{query} is impossible, by a proof that was given"))
            }
            ([], _) => None,
            ([one], _) => Some(one.clone()),
            (many, _) => Some(format!("{} witnesses", many.len())),
        };
        let (validity, message) = match (self.doubt.clone().or(established.doubt(self)), shown) {
            (Some(doubt), _) => (Validity::Unknown, doubt),
            (None, Some(message)) => (Validity::Valid, message),
            (None, None) => (Validity::Unknown, "this answer holds no witness".to_owned()),
        };
        unchecked.extend(self.unchecked.iter().cloned());
        unchecked.extend(self.unread_fields.iter().map(|name| format!("the field \"{name}\"")));
        Finding { path, validity, message, unchecked }
    }
}
