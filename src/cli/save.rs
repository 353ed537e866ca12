//! Saves witnesses and certificates. A bad path is found before the search, and a file that cannot
//! be written after it never costs the answer.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use serde_json::{Value, json};

use super::{Exit, output};
use crate::formats::Format;
use crate::search::certificate::{self, CertifyError, Denial};
use crate::search::{Evidence, GaveUp, Options, Store};
use crate::support::files::{self, FileError};
use crate::witness::Witness;

/// Endings that promise a kind of file that no format is.
pub const UNWRITTEN: [&str; 7] = ["pdf", "png", "jpg", "jpeg", "eps", "csv", "xlsx"];

/// Where to save a witness.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Output")]
pub struct Save {
    /// Save the witness here. If another file has that name, it goes beside it, as NAME-2.json
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Let --out replace an existing file
    #[arg(long, requires = "out")]
    force: bool,
}

impl Save {
    /// Fails now if the witness could not be written later, after a long search.
    pub fn try_out(&self) -> anyhow::Result<()> {
        if let Some(path) = &self.out {
            let is_folder =
                path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
            ensure!(!is_folder, "--out {}: that is a folder; name a file", path.display());
            ensure!(path != Path::new("-"), "--out needs a file; --json prints the witness");
            ensure_json("--out", path)?;
            files::try_out(path)?;
        }
        Ok(())
    }

    /// The same choice for the file of this name in the folder that `--out` names.
    pub fn within(&self, name: &str) -> Save {
        Save { out: self.out.as_ref().map(|folder| folder.join(format!("{name}.json"))), ..*self }
    }
}

/// Refuses to put JSON under a name that promises something else.
pub fn ensure_json(option: &str, path: &Path) -> anyhow::Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if Format::of_file(path).is_some_and(|format| format != Format::Json)
        || UNWRITTEN.contains(&ending.as_str())
    {
        bail!(
            "{option} {}: this writes JSON, not a .{ending} file; save a .json file and pass it to export",
            path.display()
        );
    }
    Ok(())
}

/// Writes `text`, beside any other file of that name unless `force` is set. Returns the path used.
pub fn write(path: &Path, text: &str, force: bool, what: &str) -> Result<PathBuf, FileError> {
    if force {
        return files::write(path, text).map(|()| path.to_owned());
    }
    let used = files::write_beside(path, text)?;
    if used != path {
        let (path, used) = (path.display(), used.display());
        output::warning(format_args!("{path} is kept as it was; the {what} is in {used} (--force replaces)"));
    }
    Ok(used)
}

/// Says so if a generated file went beside one that kappasat may not replace.
pub fn warn_if_kept(wanted: &Path, used: &Path) {
    if wanted != used {
        let (wanted, used) = (wanted.display(), used.display());
        output::warning(format_args!("{wanted} may hold your edits, so it is kept; the new one is {used}"));
    }
}

/// Fails now if no file could be written in `folder` later.
pub fn try_folder(folder: Option<&Path>) -> Result<(), FileError> {
    folder.map_or(Ok(()), |folder| files::try_out(&folder.join(certificate::MANIFEST)))
}

/// The files that an answer left behind.
#[derive(Default)]
pub struct Saved {
    pub witness: Option<PathBuf>,
    pub certificate: Option<PathBuf>,
    /// What was asked for and could not be written.
    pub failures: Vec<String>,
    /// Whether the attempt at a certificate contradicted the answer.
    pub is_doubtful: bool,
}

impl Saved {
    /// Says what a search took from its `--resume` folder, and starts with the trouble that it had there.
    pub fn after(options: &Options) -> Saved {
        let report = options.store.as_ref().map(Store::take_report).unwrap_or_default();
        if report.bounds_read > 0 {
            output::note(format_args!(
                "{} only read from the --resume folder: the evidence named is an earlier run's, and \
                 this run checks it only if it writes a certificate",
                if report.bounds_read == 1 {
                    "1 bound was".to_owned()
                } else {
                    format!("{} bounds were", report.bounds_read)
                }
            ));
        }
        let failures = report.failure.into_iter().chain(options.progress.take_warning());
        Saved { failures: failures.map(|error| error.to_string()).collect(), ..Saved::default() }
    }

    pub fn save(&mut self, save: &Save, witness: Option<&Witness>) {
        if let (Some(path), Some(witness)) = (&save.out, witness) {
            let written = write(path, &witness.to_json(), save.force, "witness");
            self.witness = written.map_err(|error| self.failures.push(error.to_string())).ok();
        }
    }

    /// Certifies what is refuted if a folder is given, and upgrades its evidence. Where there can
    /// be no certificate, or time runs out for it, the answer stays as it was, with a warning.
    pub fn certify(
        &mut self,
        denial: &Denial,
        folder: Option<&Path>,
        evidence: &mut Evidence,
        options: &Options,
    ) {
        let Some(wanted) = folder else { return };
        match certificate::certify(denial, wanted, options) {
            Ok(folder) => {
                if folder != wanted {
                    output::warning(format_args!(
                        "{} holds another certificate, or files named as those of one; this one goes in {}",
                        wanted.display(),
                        folder.display()
                    ));
                }
                (*evidence, self.certificate) = (Evidence::Proof, Some(folder));
            }
            Err(error @ (CertifyError::File(_) | CertifyError::GaveUp(GaveUp::Bug(_)))) => {
                self.is_doubtful |= matches!(error, CertifyError::GaveUp(_));
                self.failures.push(error.to_string());
            }
            Err(cause) => output::warning(format_args!("no certificate was written: {cause}")),
        }
    }

    /// Fails if writing a certificate showed the answer to be in doubt, so that it is not given.
    pub fn vouch(&self) -> anyhow::Result<()> {
        ensure!(!self.is_doubtful, "{}", self.failures.join("; "));
        Ok(())
    }

    pub fn fields(&self) -> Value {
        let name = |path: &Option<PathBuf>| path.as_ref().map(|path| path.to_string_lossy().into_owned());
        let mut fields = json!({ "saved": name(&self.witness), "certificate": name(&self.certificate) });
        if !self.failures.is_empty() {
            fields["error"] = self.failures.join("; ").into();
        }
        fields
    }

    pub fn lines(&self) -> String {
        let line =
            |(what, path): (&str, &Option<PathBuf>)| Some(format!("{what}: {}\n", path.as_ref()?.display()));
        [("witness", &self.witness), ("certificate", &self.certificate)]
            .into_iter()
            .filter_map(line)
            .collect()
    }

    /// Tells what could not be written, once the answer is out. That overrides the answer's status.
    pub fn conclude(&self, answer: Exit) -> Exit {
        self.failures.iter().for_each(|failure| output::error(&anyhow::anyhow!("{failure}"), false));
        if self.failures.is_empty() { answer } else { Exit::BadInput }
    }
}
