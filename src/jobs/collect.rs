//! Reads what the jobs left. "Impossible" takes a cover of cubes and a result for every one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::folder::{Folder, MANIFEST};
use crate::problem::{Question, Witness};
use crate::search::certificate::{self, Rejection};
use crate::search::{Answer, Engine, Evidence, Options, cubes};
use crate::support::files::{self, FileError};

pub struct Collected {
    pub question: Question,
    pub answer: Answer,
    pub has_proofs: bool,
    pub cubes: usize,
    /// What each refuted cube took, in seconds.
    pub seconds: Vec<f64>,
    /// The jobs that have cubes left.
    pub open_jobs: Vec<usize>,
    /// Files that were not counted, and why.
    pub ignored: Vec<FileError>,
}

impl Collected {
    /// The work left in seconds, if the open cubes are like the refuted ones. Those still open
    /// tend to be harder.
    pub fn seconds_left(&self) -> Option<f64> {
        let done = self.seconds.len();
        (done > 0).then(|| self.seconds.iter().sum::<f64>() / done as f64 * (self.cubes - done) as f64)
    }
}

const NO_COVER: &str = "the cubes of the manifest do not cover every case";

pub fn collect(path: &Path, options: &Options) -> Result<Collected, FileError> {
    Ok(gather(&Folder::open(path)?, options))
}

fn gather(folder: &Folder, options: &Options) -> Collected {
    let (mut seconds, mut open_jobs, mut ignored, mut found) =
        (Vec::new(), BTreeSet::new(), Vec::new(), None);
    for witness in folder.witnesses(&mut options.evaluator()) {
        match witness {
            Ok(witness) => found = found.or(Some(witness)),
            Err(error) => ignored.push(error),
        }
    }
    for cube in 0..folder.cubes.len() {
        match folder.result(cube).unwrap_or_else(|error| {
            ignored.push(error);
            None
        }) {
            Some(time) => seconds.push(time),
            None => drop(open_jobs.insert(cube % folder.jobs)),
        }
    }
    let (cubes, open) = (folder.cubes.len(), folder.cubes.len() - seconds.len());
    let answer = match found {
        Some(witness) => Answer::Found { witness, engine: Engine::Sat },
        None if !cubes::cover(&folder.cubes) => Answer::Unknown { reason: NO_COVER.to_owned() },
        None if open > 0 => {
            Answer::Unknown { reason: format!("{open} of {cubes} cubes are not refuted yet") }
        }
        None => Answer::Impossible { evidence: Evidence::Solver, engine: Some(Engine::Sat) },
    };
    let open_jobs = open_jobs.into_iter().filter(|_| matches!(answer, Answer::Unknown { .. })).collect();
    Collected {
        question: folder.question.clone(),
        answer,
        has_proofs: folder.proofs,
        cubes,
        seconds,
        open_jobs,
        ignored,
    }
}

/// What checking a job folder showed.
pub enum Shown {
    /// `unproved` cubes have a result and no proof.
    Witness { question: Question, witness: Witness, unproved: usize },
    /// With the number of cubes.
    Refutation(Question, usize),
    /// With the reason.
    Nothing(String),
}

/// The files and certificate folders that [`verify`] answers for. An answer saved in the place
/// of a witness is not among them, as it states more than its witness.
pub fn parts(path: &Path) -> Vec<PathBuf> {
    let mut parts = vec![path.join(MANIFEST)];
    if let Ok(folder) = Folder::open(path) {
        let cubes = 0..folder.cubes.len();
        parts.extend(cubes.clone().map(|cube| folder.result_path(cube)));
        parts.extend(cubes.map(|cube| folder.proof_path(cube)).filter(|proof| proof.is_dir()));
        parts.extend(folder.witness_paths().into_iter().filter(|path| is_bare_witness(path)));
    }
    parts
}

fn is_bare_witness(path: &Path) -> bool {
    let text = files::read_text(path).unwrap_or_default();
    serde_json::from_str::<serde_json::Value>(&text).is_ok_and(|json| json["format"] == "kappasat-witness")
}

/// Checks every witness, result and certificate that is there, even one that the answer does not
/// need, and for a refutation the cover. No solver runs.
pub fn verify(path: &Path, options: &Options) -> Result<Shown, Rejection> {
    let folder =
        Folder::open(path).map_err(|error| Rejection::Malformed(format!("{MANIFEST}: {}", error.cause)))?;
    let Collected { question, answer, cubes, ignored, .. } = gather(&folder, options);
    if let Some(error) = ignored.first() {
        return Err(Rejection::Invalid(error.to_string()));
    }
    let found = matches!(answer, Answer::Found { .. });
    if !found && !cubes::cover(&folder.cubes) {
        return Err(Rejection::Invalid(NO_COVER.to_owned()));
    }
    let (proved, bare): (Vec<usize>, Vec<usize>) = (0..cubes).partition(|&i| folder.proof_path(i).is_dir());
    let checks = options.each(&proved, |&cube, options| check_proof(&folder, cube, options));
    let mut unproved = bare.iter().filter(|&&cube| folder.result_path(cube).exists()).count();
    let mut unrepeated = None;
    for rejection in checks.into_iter().filter_map(Result::err) {
        match rejection {
            // A fault outweighs a step that could not be repeated.
            Rejection::Invalid(_) => return Err(rejection),
            _ => (unproved, unrepeated) = (unproved + 1, Some(rejection)),
        }
    }
    match answer {
        Answer::Found { witness, .. } => Ok(Shown::Witness { question, witness, unproved }),
        Answer::Unknown { reason } => Ok(Shown::Nothing(reason)),
        Answer::Impossible { .. } if !bare.is_empty() => Ok(Shown::Nothing(
            "the cubes cover every case and each has a result, but the split was made without --proof"
                .to_owned(),
        )),
        Answer::Impossible { .. } => unrepeated.map_or(Ok(Shown::Refutation(question, cubes)), Err),
    }
}

/// Checks that the certificate in the place of `cube` refutes that cube of this search.
pub fn check_proof(folder: &Folder, cube: usize, options: &Options) -> Result<(), Rejection> {
    let invalid = |why: &str| Rejection::Invalid(format!("the proof of cube {cube}: {why}"));
    match certificate::verify(&folder.proof_path(cube), options) {
        // Cubes of different formulas need not cover either of them.
        Ok(shown)
            if (&shown.question, shown.style, &shown.cube)
                == (&folder.question, folder.style, &folder.cubes[cube]) =>
        {
            Ok(())
        }
        Ok(_) => Err(invalid("it is for another problem, encoding or cube")),
        Err(Rejection::Invalid(why) | Rejection::Malformed(why)) => Err(invalid(&why)),
        Err(other) => Err(other),
    }
}
