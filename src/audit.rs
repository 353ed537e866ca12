//! Checks whatever users have stored: witness files, certificate folders, job folders, and folders of them.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::jobs;
use crate::problem::{Witness, WitnessError};
use crate::search::certificate::{self, Rejection};
use crate::search::{Evidence, Options};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Validity {
    Valid,
    /// Nothing was found wrong, but not everything could be checked.
    Unknown,
    /// It states something false, or fails to show what it states.
    Invalid,
    /// It is not a thing that can be checked.
    Malformed,
}

#[derive(Debug)]
pub struct Finding {
    pub path: PathBuf,
    pub validity: Validity,
    pub message: String,
}

enum Item {
    Witness,
    Certificate,
    Jobs,
    Unreadable(String),
}

/// One finding for each thing under `paths`. A folder with nothing to check is a finding too.
pub fn verify(paths: &[PathBuf], options: &Options) -> Vec<Finding> {
    let items: Vec<(PathBuf, Item)> = paths.iter().flat_map(|path| items(path)).collect();
    options.each(&items, |(path, item), options| {
        let (validity, message) = match item {
            Item::Witness => witness(path, options),
            Item::Certificate => proof(path, options),
            Item::Jobs => split_search(path, options),
            Item::Unreadable(cause) => (Validity::Malformed, cause.clone()),
        };
        Finding { path: path.clone(), validity, message }
    })
}

fn items(root: &Path) -> Vec<(PathBuf, Item)> {
    if root.is_file() && root.ends_with(certificate::MANIFEST) {
        return vec![(root.with_file_name("."), Item::Certificate)];
    }
    if !root.is_dir() {
        return vec![(root.to_owned(), Item::Witness)];
    }
    let mut items = Vec::new();
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let mut walk =
        WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible);
    while let Some(entry) = walk.next() {
        match entry.map(walkdir::DirEntry::into_path) {
            Err(error) => {
                items.push((error.path().unwrap_or(root).to_owned(), Item::Unreadable(error.to_string())))
            }
            Ok(path) if certificate::is_in(&path) || jobs::is_in(&path) => {
                walk.skip_current_dir();
                let item = if jobs::is_in(&path) { Item::Jobs } else { Item::Certificate };
                items.push((path, item));
            }
            Ok(path)
                if path.is_file() && path.extension().is_some_and(|e| e.eq_ignore_ascii_case("json")) =>
            {
                items.push((path, Item::Witness))
            }
            Ok(_) => {}
        }
    }
    if items.is_empty() {
        items.push((
            root.to_owned(),
            Item::Unreadable("the folder has no witness and no certificate".to_owned()),
        ));
    }
    items
}

fn witness(path: &Path, options: &Options) -> (Validity, String) {
    match Witness::read(path, &mut options.evaluator()) {
        Ok(witness) => (
            Validity::Valid,
            format!("{}, k = {}, κ = {}", witness.problem(), witness.letters(), witness.kappa()),
        ),
        Err(WitnessError::Malformed(cause)) => (Validity::Malformed, cause),
        Err(WitnessError::Wrong(fault)) => (Validity::Invalid, fault.to_string()),
        Err(WitnessError::Limit(limit)) => (Validity::Unknown, limit.to_string()),
    }
}

fn proof(folder: &Path, options: &Options) -> (Validity, String) {
    match certificate::verify(folder, options) {
        Ok(shown) if !shown.cube.is_empty() => (
            Validity::Unknown,
            format!("the proof holds, but it refutes only one cube of {}", shown.question),
        ),
        Ok(shown) if shown.evidence == Evidence::Counting => (
            Validity::Valid,
            format!("impossible: {} (evidence: {}, which was repeated)", shown.question, shown.evidence),
        ),
        Ok(shown) => (
            Validity::Valid,
            format!(
                "impossible: {} ({} clauses rebuilt, {} proof steps checked)",
                shown.question, shown.clauses, shown.steps
            ),
        ),
        Err(rejection) => rejected(&rejection),
    }
}

fn split_search(folder: &Path, options: &Options) -> (Validity, String) {
    match jobs::verify(folder, options) {
        Ok(jobs::Shown::Witness(question)) => (Validity::Valid, format!("found: {question}")),
        Ok(jobs::Shown::Refutation(question, cubes)) => (
            Validity::Valid,
            format!("impossible: {question} (the cover and the proofs of {cubes} cubes checked)"),
        ),
        Ok(jobs::Shown::Nothing(why)) => (Validity::Unknown, why),
        Err(rejection) => rejected(&rejection),
    }
}

fn rejected(rejection: &Rejection) -> (Validity, String) {
    let validity = match rejection {
        Rejection::Malformed(_) => Validity::Malformed,
        Rejection::Invalid(_) => Validity::Invalid,
        Rejection::OtherEncoding(_) | Rejection::Limit(_) => Validity::Unknown,
    };
    (validity, rejection.to_string())
}
