//! The files of a job folder.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::encoding::{EncodeError, EncodeOptions, Facts, Style, Version};
use crate::evaluate::Evaluator;
use crate::legacy;
use crate::problem::{Question, QuestionRecord};
use crate::search::Engine;
use crate::search::cubes::{self, Cube};
use crate::search::enumerate::Parts;
use crate::support::digest::digest;
use crate::support::files::{self, FileError, InFile};
use crate::support::folders::{AtomicFolder, Occupant};
use crate::support::limits::{Limit, Limits};
use crate::witness::{Witness, WitnessError};

pub const MANIFEST: &str = "manifest.json";
const MANIFEST_FORMAT: &str = "kappasat-jobs";
const RESULT_FORMAT: &str = "kappasat-cube";
/// Version 2 of the manifest adds enumerations, and version 3 the facts of a split by SAT.
const VERSION: u64 = 3;
const ENUMERATION_VERSION: u64 = 2;
const RESULT_VERSION: u64 = 1;
const MAX_PARTS: usize = 1_000_000;

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: String,
    version: u64,
    #[serde(flatten)]
    question: QuestionRecord,
    #[serde(flatten)]
    cut: Cut,
    jobs: usize,
}

/// How a search is cut. Either way the pieces are called cubes, and cube i belongs to job i mod `jobs`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "it has neither the fields of a split by SAT nor those of an enumeration")]
pub enum Cut {
    Sat {
        encoding_version: u32,
        style: Style,
        proofs: bool,
        /// They stay JSON until the encoding's version is known to be one of ours.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        facts: Option<serde_json::Value>,
        cubes: Vec<Cube>,
    },
    Enumeration {
        parts: Parts,
    },
}

/// Says that one cube has no witness.
#[derive(Serialize, Deserialize)]
struct CubeResult {
    format: String,
    version: u64,
    /// The digest of the question and of how it is cut.
    search: String,
    cube: Vec<i64>,
    seconds: f64,
}

pub fn is_in(path: &Path) -> bool {
    path.join(MANIFEST).is_file()
}

pub struct Folder {
    pub path: PathBuf,
    pub question: Question,
    pub cut: Cut,
    pub jobs: usize,
    /// The digest of the question and of how it is cut, which every result names.
    digest: String,
}

/// The formula of a split by SAT.
pub struct Formula {
    pub facts: Facts,
    pub style: Style,
    pub version: Version,
}

impl Formula {
    pub fn options(&self, limits: Limits) -> EncodeOptions {
        EncodeOptions { style: Some(self.style), version: self.version, limits }
    }
}

impl Folder {
    pub fn new(path: &Path, question: Question, cut: Cut, jobs: usize) -> Folder {
        let record = QuestionRecord::from(&question);
        let digest = match &cut {
            Cut::Sat { encoding_version, style, facts: None, .. } => {
                digest(&(record, encoding_version, style))
            }
            Cut::Sat { encoding_version, style, facts, .. } => {
                digest(&(record, encoding_version, style, facts))
            }
            Cut::Enumeration { parts } => digest(&(record, parts)),
        };
        Folder { path: path.to_owned(), question, cut, jobs, digest }
    }

    /// The formula that the cubes speak of, or `None` for an enumeration or a later encoding. Its
    /// facts are not checked yet.
    pub fn formula(&self, limits: &Limits) -> Result<Option<Formula>, EncodeError> {
        let Cut::Sat { encoding_version, style, ref facts, .. } = self.cut else { return Ok(None) };
        let Some(version) = Version::numbered(encoding_version) else { return Ok(None) };
        let options = EncodeOptions { style: Some(style), version, limits: limits.clone() };
        let facts = legacy::stored_or_found(facts.as_ref(), &self.question, &options)?;
        Ok(Some(Formula { facts, style, version }))
    }

    pub fn open(path: &Path) -> Result<Folder, FileError> {
        let file = path.join(MANIFEST);
        let manifest: Manifest =
            files::parse_stored(&files::read_text(&file)?, MANIFEST_FORMAT, VERSION).in_file(&file)?;
        if matches!(manifest.cut, Cut::Enumeration { parts } if parts.count > MAX_PARTS) {
            return Err(FileError::new(&file, format!("it has more than {MAX_PARTS} parts")));
        }
        if manifest.jobs == 0 {
            return Err(FileError::new(&file, "there are no jobs"));
        }
        Ok(Folder::new(path, manifest.question.question().in_file(&file)?, manifest.cut, manifest.jobs))
    }

    /// Writes the manifest into `new`, and moves that into place. The same manifest may be there
    /// already, but no other.
    pub fn create(&self, new: &AtomicFolder) -> Result<(), FileError> {
        let text = files::to_json(&Manifest {
            format: MANIFEST_FORMAT.to_owned(),
            version: if self.engine() == Engine::Sat { VERSION } else { ENUMERATION_VERSION },
            question: (&self.question).into(),
            cut: self.cut.clone(),
            jobs: self.jobs,
        });
        files::write(&new.path().join(MANIFEST), &text)?;
        let identify = || {
            let is_same = files::read_text(&self.path.join(MANIFEST))? == text;
            Ok::<_, FileError>(if is_same { Occupant::Equivalent } else { Occupant::Foreign })
        };
        if !new.commit(&self.path, &[MANIFEST], identify)? {
            return Err(FileError::new(&self.path, "it holds another split search; name a new folder"));
        }
        Ok(())
    }

    pub fn engine(&self) -> Engine {
        if let Cut::Sat { .. } = self.cut { Engine::Sat } else { Engine::Enumerate }
    }

    pub fn has_proofs(&self) -> bool {
        matches!(self.cut, Cut::Sat { proofs: true, .. })
    }

    pub fn cubes(&self) -> usize {
        match &self.cut {
            Cut::Sat { cubes, .. } => cubes.len(),
            Cut::Enumeration { parts } => parts.count,
        }
    }

    /// Whether the cubes cover every case. The parts of an enumeration do by their definition.
    pub fn is_cover(&self) -> bool {
        match &self.cut {
            Cut::Sat { cubes, .. } => cubes::cover(cubes),
            Cut::Enumeration { parts } => parts.count > 0,
        }
    }

    /// How a result names its cube: by its literals, or by its number.
    fn name(&self, cube: usize) -> Vec<i64> {
        match &self.cut {
            Cut::Sat { cubes, .. } => cubes[cube].iter().map(|lit| lit.to_dimacs().into()).collect(),
            Cut::Enumeration { .. } => vec![cube as i64],
        }
    }

    pub fn result_path(&self, cube: usize) -> PathBuf {
        self.path.join("results").join(format!("cube-{cube:06}.json"))
    }

    pub fn proof_path(&self, cube: usize) -> PathBuf {
        self.path.join("proofs").join(format!("cube-{cube:06}"))
    }

    /// The seconds that refuting `cube` took, or `None` if there is no result yet. A result that
    /// cannot be counted is an error.
    pub fn result(&self, cube: usize) -> Result<Option<f64>, FileError> {
        let path = self.result_path(cube);
        if !path.exists() {
            return Ok(None);
        }
        let result: CubeResult =
            files::parse_stored(&files::read_text(&path)?, RESULT_FORMAT, RESULT_VERSION).in_file(&path)?;
        let fault = if result.search != self.digest {
            "it is from another problem or encoding"
        } else if result.cube != self.name(cube) {
            "it is for another cube"
        } else if self.has_proofs() && !self.proof_path(cube).is_dir() {
            "its proof is missing"
        } else {
            return Ok(Some(result.seconds));
        };
        Err(FileError::new(&path, fault))
    }

    pub fn record(&self, cube: usize, seconds: f64) -> Result<(), FileError> {
        let (format, search) = (RESULT_FORMAT.to_owned(), self.digest.clone());
        let result = CubeResult { format, version: RESULT_VERSION, search, cube: self.name(cube), seconds };
        files::write(&self.result_path(cube), &files::to_json(&result))
    }

    pub fn save(&self, witness: &Witness, job: usize) -> Result<(), FileError> {
        let path = self.path.join("found").join(format!("job-{job}.json"));
        files::write_beside(&path, &witness.to_json()).map(drop)
    }

    pub fn witness_paths(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path.join("found")).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(|p| p.extension() == Some("json".as_ref())).collect();
        paths.sort();
        paths
    }

    /// Each saved witness, checked again against the question.
    pub fn witnesses(&self, evaluator: &mut Evaluator) -> Vec<Result<Witness, Uncounted>> {
        let check = |path: &PathBuf| {
            let witness = Witness::read(path, evaluator).map_err(|error| Uncounted {
                file: FileError::new(path, &error),
                limit: if let WitnessError::Limit(limit) = error { Some(limit) } else { None },
            })?;
            let Question { problem, letters, target } = &self.question;
            if witness.problem() != problem || witness.letters() != *letters || witness.value() < *target {
                let file = FileError::new(path, "it is a witness for another problem");
                return Err(Uncounted { file, limit: None });
            }
            Ok(witness)
        };
        self.witness_paths().iter().map(check).collect()
    }
}

/// A file of a job folder that cannot be counted.
#[derive(Debug, thiserror::Error)]
#[error("{file}")]
pub struct Uncounted {
    pub file: FileError,
    /// The limit that ended its check. Without one, the file is at fault.
    pub limit: Option<Limit>,
}
