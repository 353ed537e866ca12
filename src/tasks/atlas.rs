//! The task `atlas`: a folder of witnesses for the claims, and its index.

use std::path::PathBuf;
use std::time::Duration;

use super::confirm::malformed_claims;
use super::output::{check_folders, resume_failures, warn_if_kept};
use super::{Run, TaskError};
use crate::answers::{AtlasAnswer, FilePath};
use crate::claims::atlas::{self, Atlas, Entry};
use crate::claims::{Catalogue, Fewest};
use crate::support::files::{self, InFile};
use crate::table::{self, Format};

const INDEX: &str = "INDEX.md";
const PREFACE: &str = "\
# Witnesses

`kappasat atlas` writes this index, and `kappasat verify` checks the files. Each file reaches at
least the κ in its name, with the fewest letters that were found. The last column gives the evidence
that one letter fewer does not, or says \"open\" if that was not settled in the time given.

";

pub struct AtlasRequest {
    pub folder: PathBuf,
    /// The largest size to add, if not the usual ones.
    pub up_to: Option<usize>,
    /// The work allowed for each single search.
    pub budget: Duration,
}

/// Adds to the folder what can be found for the claims of `catalogue`, and writes its index.
pub fn atlas(catalogue: &Catalogue, request: &AtlasRequest, run: &Run) -> Result<AtlasAnswer, TaskError> {
    let path = request.folder.join(INDEX);
    files::try_out(&path)?;
    check_folders([&run.resume])?;
    let Atlas { mut entries, unchecked, faults } =
        atlas::regenerate(&catalogue.claims, &request.folder, request.up_to, request.budget, &run.options)?;
    let mut error = resume_failures(run);
    // A full disk would fail every entry, so only the first failure is named.
    error.0.extend(entries.iter().find_map(|entry| entry.failure.as_ref()).map(ToString::to_string));
    error.0.extend(malformed_claims(catalogue).0);
    error.0.extend(faults.iter().map(ToString::to_string));

    // Numbers sort by length first, so that n9 comes before n10.
    entries.sort_by_cached_key(|entry| {
        let parts = entry.file.split('-');
        parts.map(|part| (part.matches(char::is_numeric).count(), part.to_owned())).collect::<Vec<_>>()
    });
    let (mut found, mut missing) = (Vec::new(), Vec::new());
    for entry in &entries {
        match &entry.fewest {
            Some(fewest) => found.push((entry, fewest)),
            None => missing.push(entry.file.as_str()),
        }
    }
    let mut written = None;
    if unchecked.is_none() {
        let text = index(&found, &missing).in_file(&path)?;
        let used = error.unless_failed(files::write_generated(&path, &text, ["<!--", " -->"]));
        let used = used.unwrap_or(path.clone());
        warn_if_kept(&path, &used, run);
        written = Some(FilePath(used));
    }
    let stopped = unchecked.or(run.options.stop.check().err());
    stopped.iter().for_each(|limit| run.warn(format_args!("the searches were cut short: {limit}")));
    Ok(AtlasAnswer {
        witnesses: found.len(),
        least: found.iter().filter(|(_, fewest)| fewest.is_least()).count(),
        missing: missing.into_iter().map(String::from).collect(),
        reason: stopped.map(|limit| limit.to_string()),
        error,
        index: written,
    })
}

fn index(found: &[(&Entry, &Fewest)], missing: &[&str]) -> csv::Result<String> {
    let mut rows = vec![["file", "claims", "κ", "letters", "least"].map(String::from).to_vec()];
    rows.extend(found.iter().map(|&(entry, fewest)| {
        let refuted = entry.refutes.iter().map(|id| format!("refutes {id}"));
        let claims: Vec<String> = entry.reaches.iter().cloned().chain(refuted).collect();
        let (value, letters) = (fewest.witness.value(), fewest.witness.letters());
        vec![entry.file.clone(), claims.join(", "), value.to_string(), letters.to_string(), least(fewest)]
    }));
    // Padding would be most of the file, and one long row would change every line.
    let table = table::render(&rows, Format::Markdown)?;
    let lines = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n");
    let mut index = PREFACE.to_owned() + &lines.collect::<String>();
    if !missing.is_empty() {
        index += "\nNo witness was found for these:\n\n";
        index.extend(missing.iter().map(|file| format!("- {file}\n")));
    }
    Ok(index + "\n")
}

fn least(fewest: &Fewest) -> String {
    match fewest.too_few {
        _ if !fewest.is_least() => "open".to_owned(),
        Some((_, evidence)) => format!("yes: {evidence}"),
        None if fewest.witness.letters() == 1 => "yes: one letter".to_owned(),
        None => "yes: the side condition needs two".to_owned(),
    }
}
