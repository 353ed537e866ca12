//! Checks whatever users have stored: witnesses, answers, certificates, job folders, and folders of them.
//!
//! Whatever is given is either checked or named as unchecked. Each thing is first checked alone.
//! The bounds that it states without proof are then held against the witnesses and proofs of all.

mod answer;
mod bound;
mod cell;
mod confirm;
mod family;
mod fields;
mod file;
mod folder;
mod proof;
mod walk;

use std::path::PathBuf;

use self::bound::Bound;
use self::walk::Item;
use crate::search::Options;
use crate::search::certificate::{Denial, Rejection};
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
    /// Files in the folders that are no witness, answer or proof.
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
struct Flaw {
    validity: Validity,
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
    witnesses: Vec<Witness>,
    /// What its proof shows.
    refuted: Option<Denial>,
    /// How to tell what it shows, if not by its witnesses.
    summary: Option<String>,
    bounds: Vec<Bound>,
    unchecked: Vec<String>,
    /// Why it is not valid even so, though nothing in it is false.
    doubt: Option<String>,
}

/// One finding for each thing under `paths`. A folder with nothing to check is a finding too.
pub fn verify(paths: &[PathBuf], options: &Options) -> Audit {
    let items: Vec<(usize, PathBuf, Item)> = (paths.iter().enumerate())
        .flat_map(|(root, path)| walk::items(path).into_iter().map(move |(path, item)| (root, path, item)))
        .collect();
    let contents = options.each(&items, |(_, path, item), options| match item {
        Item::Other => None,
        _ if let Err(limit) = options.stop.check() => Some(Err(Flaw::unknown(limit))),
        Item::File(expectation) => file::check(path, *expectation, options).transpose(),
        Item::Certificate => Some(folder::certificate(path, options)),
        Item::Jobs => Some(folder::split_search(path, options)),
        Item::Unreadable(cause) => Some(Err(Flaw::malformed(cause))),
    });
    let sound: Vec<&Content> = contents.iter().flatten().flatten().collect();
    let (mut audit, mut barren) = (Audit::default(), vec![true; paths.len()]);
    for ((root, path, _), content) in items.into_iter().zip(&contents) {
        barren[root] &= content.is_none();
        match content {
            None => audit.passed_over.push(path),
            Some(Err(flaw)) => audit.findings.push(Finding::flawed(path, flaw)),
            Some(Ok(content)) => audit.findings.push(content.judge(path, &sound)),
        }
    }
    let nothing = Flaw::malformed("the folder has no witness and no certificate");
    let empty = paths.iter().zip(barren).filter(|&(_, barren)| barren);
    audit.findings.extend(empty.map(|(path, _)| Finding::flawed(path.clone(), &nothing)));
    audit
}

impl Finding {
    fn flawed(path: PathBuf, flaw: &Flaw) -> Finding {
        Finding { path, validity: flaw.validity, message: flaw.to_string(), unchecked: Vec::new() }
    }
}

fn describe(witness: &Witness) -> String {
    let semigroup = witness.semigroup().map(|size| format!(", semigroup = {size}")).unwrap_or_default();
    format!("{}, k = {}, κ = {}{semigroup}", witness.problem(), witness.letters(), witness.kappa())
}

impl Content {
    /// The verdict on it, in the light of `all` that was given.
    fn judge(&self, path: PathBuf, all: &[&Content]) -> Finding {
        let (mut proved, mut unchecked) = (Vec::new(), Vec::new());
        for bound in &self.bounds {
            if let Some(witness) = all.iter().flat_map(|c| &c.witnesses).find(|w| bound.is_broken_by(w)) {
                let cause = format!("it says that {bound}, but here is a witness: {}", describe(witness));
                return Finding::flawed(path, &Flaw::invalid(cause));
            }
            match all.iter().flat_map(|c| &c.refuted).any(|refuted| bound.follows_from(refuted)) {
                true => proved.push(bound),
                false => unchecked.push(format!("that {bound} (no certificate for it was given)")),
            }
        }
        let shown = match (&self.witnesses[..], &proved[..]) {
            ([], [bound, ..]) if unchecked.is_empty() => Some(format!("{bound}, by a proof that was given")),
            ([], _) => None,
            ([witness], _) => Some(describe(witness)),
            (witnesses, _) => Some(format!("{} witnesses", witnesses.len())),
        };
        let (validity, message) = match (self.doubt.clone(), self.summary.clone().or(shown)) {
            (Some(doubt), _) => (Validity::Unknown, doubt),
            (None, Some(message)) => (Validity::Valid, message),
            (None, None) => (Validity::Unknown, "this answer holds no witness".to_owned()),
        };
        unchecked.extend(self.unchecked.iter().cloned());
        Finding { path, validity, message, unchecked }
    }
}
