//! Finds the things to check. Every file under a folder belongs to exactly one item.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::jobs;
use crate::search::certificate;
use crate::support::files;

/// How strongly a file is expected to be ours.
#[derive(Clone, Copy, PartialEq)]
pub enum Expectation {
    /// The user named it.
    Named,
    /// Its name ends in `.json` and is not hidden.
    Json,
    /// Only its content can tell.
    Unsure,
}

pub enum Item {
    File(Expectation),
    Certificate,
    Jobs,
    Unreadable(String),
    /// A draft, a pipe, or the like, which is not opened.
    Other,
}

pub fn items(root: &Path) -> Vec<(PathBuf, Item)> {
    if !root.is_dir() {
        let folder = root.with_file_name(".");
        let is_part =
            certificate::FILES.iter().any(|name| root.ends_with(name)) && certificate::is_in(&folder);
        return vec![match root.is_file() && is_part {
            true => (folder, Item::Certificate),
            false => (root.to_owned(), Item::File(Expectation::Named)),
        }];
    }
    let mut items = Vec::new();
    // What the check of a certificate or a job folder reads. All else in them is walked as usual.
    let mut covered = HashSet::new();
    let mut walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = walk.next() {
        let path = match entry {
            Ok(entry) => entry.into_path(),
            Err(error) => {
                let path = error.path().unwrap_or(root);
                // Editors lock a file with a hidden link that leads nowhere.
                let is_lock = is_hidden(path, root) && !path.exists();
                let item = if is_lock { Item::Other } else { Item::Unreadable(error.to_string()) };
                items.push((path.to_owned(), item));
                continue;
            }
        };
        let is_draft = path != root
            && path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(files::DRAFT.as_bytes()));
        if is_draft {
            if path.is_dir() {
                walk.skip_current_dir();
            }
            items.push((path, Item::Other));
        } else if path.is_dir() {
            if certificate::is_in(&path) {
                covered.extend(certificate::FILES.map(|name| path.join(name)));
                if !covered.contains(&path) {
                    items.push((path.clone(), Item::Certificate));
                }
            }
            if jobs::is_in(&path) {
                covered.extend(jobs::parts(&path));
                items.push((path, Item::Jobs));
            }
        } else if !covered.contains(&path) {
            let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
            let item = match path.is_file() {
                true if is_json && !is_hidden(&path, root) => Item::File(Expectation::Json),
                true => Item::File(Expectation::Unsure),
                false => Item::Other,
            };
            items.push((path, item));
        }
    }
    items
}

fn is_hidden(path: &Path, root: &Path) -> bool {
    path.strip_prefix(root)
        .is_ok_and(|below| below.iter().any(|name| name.as_encoded_bytes().starts_with(b".")))
}
