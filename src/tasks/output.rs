//! Saves witnesses, proofs and certificates. A bad path is found before the search, and a file that
//! cannot be written after it never costs the answer.

use std::path::{Path, PathBuf};

use super::error::require;
use super::{Run, TaskError};
use crate::answers::{Failures, FilePath, Saved};
use crate::formats::Format;
use crate::search::certificate::{self, CertifyError, UpperBoundClaim};
use crate::search::{Evidence, GaveUp, Options, Store};
use crate::support::files::{self, FileError};
use crate::witness::Witness;

/// Endings that promise a kind of file that no format is.
pub(super) const UNWRITTEN: [&str; 7] = ["pdf", "png", "jpg", "jpeg", "eps", "csv", "xlsx"];

/// The files that a task is to write.
#[derive(Clone, Debug, Default)]
pub struct Outputs {
    /// The file for what is found, or a folder if there are many.
    pub out: Option<PathBuf>,
    /// Whether `out` replaces a file of that name. Otherwise it goes beside it.
    pub force: bool,
    /// The folder for the certificate of what is refuted.
    pub proof: Option<PathBuf>,
    /// Whether it is an error if the certificate cannot go in exactly that folder, or cannot be made.
    pub insist_on_proof: bool,
}

impl Outputs {
    /// Fails now if the one witness or proof, which `what` names, could not be written later.
    pub(super) fn check_for_one(&self, what: &str, run: &Run) -> Result<(), TaskError> {
        if let Some(path) = &self.out {
            let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
            require(!is_folder, format_args!("--out {}: that is a folder; name a file", path.display()))?;
            require(path != Path::new("-"), format_args!("--out needs a file; --json prints the {what}"))?;
            require_json("--out", path)?;
            for (option, folder) in [("--proof", &self.proof), ("--resume", &run.resume)] {
                let Some(folder) = folder else { continue };
                let is_part = |name: &&str| files::is_same(path, &folder.join(name));
                let is_clash = files::is_same(path, folder) || certificate::FILES.iter().any(is_part);
                require(!is_clash, format_args!("--out and {option} both need the name {}", path.display()))?;
            }
            files::try_out(path)?;
        }
        check_folders([&self.proof, &run.resume])
    }

    /// Fails now if no file could be written later in the folders for many cells or values.
    pub(super) fn check_for_many(&self, run: &Run) -> Result<(), TaskError> {
        check_folders([&self.out, &self.proof, &run.resume])
    }

    /// The outputs of one of many cells or values.
    pub(super) fn within(&self, name: &str) -> Outputs {
        Outputs {
            out: self.out.as_ref().map(|folder| folder.join(format!("{name}.json"))),
            proof: self.proof.as_ref().map(|folder| folder.join(name)),
            ..*self
        }
    }

    /// Writes `text` to `out`, if that is given. Returns the path used.
    pub(super) fn write(&self, text: &str, what: &str, run: &Run) -> Result<Option<FilePath>, FileError> {
        let Some(path) = &self.out else { return Ok(None) };
        if self.force {
            files::write(path, text)?;
            return Ok(Some(FilePath(path.clone())));
        }
        let used = files::write_beside(path, text)?;
        if used != *path {
            let (path, used) = (path.display(), used.display());
            run.warn(format_args!("{path} is kept as it was; the {what} is in {used} (--force replaces)"));
        }
        Ok(Some(FilePath(used)))
    }

    /// Saves the witness of a search that has ended, if there is one.
    pub(super) fn save(&self, witness: Option<&Witness>, run: &Run) -> Saved {
        let mut saved = Saved { error: resume_failures(run), ..Saved::default() };
        if let (Some(witness), Some(_)) = (witness, &self.out) {
            saved.witness =
                saved.error.unless_failed(self.write(&witness.to_json(), "witness", run)).flatten();
        }
        saved
    }

    /// Writes the certificate of `bound` if one is wanted, and then makes `evidence` a proof. Where
    /// there can be none, or time runs out for it, the evidence stays and a warning says so.
    ///
    /// # Errors
    /// If the attempt contradicts the bound, which then must not be given as an answer.
    pub(super) fn certify(
        &self,
        bound: &UpperBoundClaim,
        evidence: &mut Evidence,
        saved: &mut Saved,
        options: &Options,
        run: &Run,
    ) -> Result<(), TaskError> {
        let Some(wanted) = &self.proof else { return Ok(()) };
        match certificate::certify(bound, wanted, options) {
            Ok(folder) if folder != *wanted && self.insist_on_proof => return Err(occupied(wanted).into()),
            Ok(folder) => {
                if folder != *wanted {
                    run.warn(format_args!("{}; this one goes in {}", occupied(wanted), folder.display()));
                }
                *evidence = Evidence::Proof;
                saved.certificate = Some(FilePath(folder));
            }
            Err(error @ CertifyError::GaveUp(GaveUp::Bug(_))) => return Err(error.into()),
            Err(error) if self.insist_on_proof => return Err(error.into()),
            Err(CertifyError::File(error)) => saved.error.0.push(error.to_string()),
            Err(cause) => run.warn(format_args!("no certificate was written: {cause}")),
        }
        Ok(())
    }

    /// Fails now if the certificate of `bound` must go in a folder that is occupied.
    pub(super) fn check_vacancy(&self, bound: &UpperBoundClaim) -> Result<(), FileError> {
        match &self.proof {
            Some(folder) if self.insist_on_proof && certificate::is_occupied(folder, bound) => {
                Err(occupied(folder))
            }
            _ => Ok(()),
        }
    }
}

fn occupied(folder: &Path) -> FileError {
    FileError::new(folder, "it holds another certificate, or files named as those of one")
}

/// Fails now if no file could be written in one of `folders` later.
pub(super) fn check_folders<const N: usize>(folders: [&Option<PathBuf>; N]) -> Result<(), TaskError> {
    for folder in folders.into_iter().flatten() {
        files::try_out(&folder.join(certificate::MANIFEST))?;
    }
    Ok(())
}

/// Refuses to put JSON under a name that promises something else.
pub(super) fn require_json(option: &str, path: &Path) -> Result<(), TaskError> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other = Format::of_file(path).is_some_and(|format| format != Format::Json);
    require(
        !is_other && !UNWRITTEN.contains(&ending.as_str()),
        format_args!(
            "{option} {}: this writes JSON, not a .{ending} file; save a .json file and pass it to export",
            path.display()
        ),
    )
}

/// Says so if a generated file went beside one that kappasat may not replace.
pub(super) fn warn_if_kept(wanted: &Path, used: &Path, run: &Run) {
    if wanted != used {
        let (wanted, used) = (wanted.display(), used.display());
        run.warn(format_args!("{wanted} may hold your edits, so it is kept; the new one is {used}"));
    }
}

/// Says what the searches since the last call took from the resume folder, and returns what they
/// could not write there.
pub(super) fn resume_failures(run: &Run) -> Failures {
    let report = run.options.store.as_ref().map(Store::take_report).unwrap_or_default();
    if report.bounds_read > 0 {
        let count = match report.bounds_read {
            1 => "1 bound was".to_owned(),
            many => format!("{many} bounds were"),
        };
        run.note(format_args!(
            "{count} only read from the --resume folder: the evidence named is an earlier run's, and \
             this run checks it only if it writes a certificate"
        ));
    }
    Failures(report.failure.iter().map(ToString::to_string).collect())
}
