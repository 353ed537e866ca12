//! The files of a job folder.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::automata::Evaluator;
use crate::encoding::{self, Style};
use crate::problem::{Question, QuestionRecord, Witness};
use crate::search::cubes::Cube;
use crate::solver::Lit;
use crate::support::digest::digest;
use crate::support::files::{self, FileError, InFile};

pub const MANIFEST: &str = "manifest.json";
const MANIFEST_FORMAT: &str = "kappasat-jobs";
const RESULT_FORMAT: &str = "kappasat-cube";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: String,
    version: u64,
    #[serde(flatten)]
    question: QuestionRecord,
    encoding_version: u32,
    style: Style,
    proofs: bool,
    jobs: usize,
    /// Cube i belongs to job i mod `jobs`.
    cubes: Vec<Vec<i64>>,
}

/// Says that one cube has no witness.
#[derive(Serialize, Deserialize)]
struct CubeResult {
    format: String,
    version: u64,
    /// The digest of the question, the encoding's version and its style.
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
    pub encoding_version: u32,
    pub style: Style,
    pub proofs: bool,
    pub jobs: usize,
    pub cubes: Vec<Cube>,
}

fn numbers(cube: &Cube) -> Vec<i64> {
    cube.iter().map(|lit| lit.to_dimacs().into()).collect()
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder, FileError> {
        let file = path.join(MANIFEST);
        let manifest: Manifest =
            files::parse_stored(&files::read_text(&file)?, MANIFEST_FORMAT, VERSION).in_file(&file)?;
        let cube = |numbers: &Vec<i64>| {
            numbers.iter().map(|&number| Lit::from_dimacs(number)).collect::<Option<Cube>>()
        };
        let cubes = manifest.cubes.iter().map(cube).collect::<Option<_>>();
        Ok(Folder {
            path: path.to_owned(),
            question: manifest.question.question().in_file(&file)?,
            encoding_version: manifest.encoding_version,
            style: manifest.style,
            proofs: manifest.proofs,
            jobs: Some(manifest.jobs).filter(|&jobs| jobs > 0).ok_or("there are no jobs").in_file(&file)?,
            cubes: cubes.ok_or("a cube has a number that is no literal").in_file(&file)?,
        })
    }

    /// Writes the manifest. The same one may be there already, but no other.
    pub fn create(&self) -> Result<(), FileError> {
        let text = files::to_json(&Manifest {
            format: MANIFEST_FORMAT.to_owned(),
            version: VERSION,
            question: (&self.question).into(),
            encoding_version: encoding::VERSION,
            style: self.style,
            proofs: self.proofs,
            jobs: self.jobs,
            cubes: self.cubes.iter().map(numbers).collect(),
        });
        let file = self.path.join(MANIFEST);
        if file.exists() && files::read_text(&file)? != text {
            return Err(FileError::new(&self.path, "it holds another split search; name a new folder"));
        }
        files::write(&file, &text)
    }

    fn digest(&self) -> String {
        digest(&(QuestionRecord::from(&self.question), self.encoding_version, self.style))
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
            files::parse_stored(&files::read_text(&path)?, RESULT_FORMAT, VERSION).in_file(&path)?;
        let fault = if result.search != self.digest() {
            "it is from another problem or encoding"
        } else if result.cube != numbers(&self.cubes[cube]) {
            "it is for another cube"
        } else if self.proofs && !self.proof_path(cube).is_dir() {
            "its proof is missing"
        } else {
            return Ok(Some(result.seconds));
        };
        Err(FileError::new(&path, fault))
    }

    pub fn record(&self, cube: usize, seconds: f64) -> Result<(), FileError> {
        let (format, search) = (RESULT_FORMAT.to_owned(), self.digest());
        let result =
            CubeResult { format, version: VERSION, search, cube: numbers(&self.cubes[cube]), seconds };
        files::write(&self.result_path(cube), &files::to_json(&result))
    }

    pub fn save(&self, witness: &Witness, job: usize) -> Result<(), FileError> {
        files::write(&self.path.join("found").join(format!("job-{job}.json")), &witness.to_json())
    }

    pub fn witness_paths(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path.join("found")).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(|p| p.extension() == Some("json".as_ref())).collect();
        paths.sort();
        paths
    }

    /// Each saved witness, checked again against the question.
    pub fn witnesses(&self, evaluator: &mut Evaluator) -> Vec<Result<Witness, FileError>> {
        let check = |path: &PathBuf| {
            let witness = Witness::read(path, evaluator).in_file(path)?;
            let Question { problem, letters, target } = &self.question;
            let answers =
                witness.problem() == problem && witness.letters() == *letters && witness.kappa() >= *target;
            answers.then_some(witness).ok_or("it is a witness for another problem").in_file(path)
        };
        self.witness_paths().iter().map(check).collect()
    }
}
