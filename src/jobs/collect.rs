//! Reads what the jobs left. "Impossible" takes a cover of cubes and a result for every one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use kappasat_check::certificate::{SplitFormula, check_facts, verify_cube};

use super::folder::{Cut, Folder, Formula, MANIFEST, Uncounted};
use crate::problem::Question;
use crate::search::certificate::{self, Rejection};
use crate::search::{Answer, Engine, Evidence, GaveUp, Options};
use crate::solver;
use crate::support::files::{self, FileError};
use crate::witness::Witness;

pub struct Collected {
    pub question: Question,
    pub answer: Answer,
    pub engine: Engine,
    pub has_proofs: bool,
    pub cubes: usize,
    /// What each refuted cube took, in seconds.
    pub seconds: Vec<f64>,
    /// The jobs that have cubes left.
    pub open_jobs: Vec<usize>,
    /// Files that were not counted, and why.
    pub ignored: Vec<Uncounted>,
}

impl Collected {
    /// The work left in seconds, if the open cubes are like the refuted ones. Those still open
    /// tend to be harder.
    pub fn seconds_left(&self) -> Option<f64> {
        let done = self.seconds.len();
        (done > 0).then(|| self.seconds.iter().sum::<f64>() / done as f64 * (self.cubes - done) as f64)
    }
}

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
    for cube in 0..folder.cubes() {
        match folder.result(cube).unwrap_or_else(|file| {
            ignored.push(Uncounted { file, limit: None });
            None
        }) {
            Some(time) => seconds.push(time),
            None => drop(open_jobs.insert(cube % folder.jobs)),
        }
    }
    let (cubes, open) = (folder.cubes(), folder.cubes() - seconds.len());
    let engine = folder.engine();
    let evidence = if engine == Engine::Sat { Evidence::Solver } else { Evidence::Exhaustion };
    let answer = match found {
        Some(witness) => Answer::Found { witness, engine },
        None if !folder.is_cover() => Answer::Unknown { reason: GaveUp::NoCover },
        None if open > 0 => Answer::Unknown { reason: GaveUp::OpenCubes { open, all: cubes } },
        None => match check_formula(folder, options) {
            Ok(()) => Answer::Impossible { evidence, engine: Some(engine) },
            Err(Rejection::Limit(limit)) => Answer::Unknown { reason: limit.into() },
            Err(Rejection::OtherEncoding(version)) => {
                Answer::Unknown { reason: GaveUp::OtherEncoding(version) }
            }
            Err(fault) => {
                let file = FileError::new(&folder.path.join(MANIFEST), fault);
                ignored.push(Uncounted { file, limit: None });
                Answer::Unknown { reason: GaveUp::FalseFacts }
            }
        },
    };
    let open_jobs = open_jobs.into_iter().filter(|_| matches!(answer, Answer::Unknown { .. })).collect();
    Collected {
        question: folder.question.clone(),
        answer,
        engine,
        has_proofs: folder.has_proofs(),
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
        let cubes = 0..folder.cubes();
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
/// need, and for a refutation the cover.
pub fn verify(path: &Path, options: &Options) -> Result<Shown, Rejection> {
    let folder =
        Folder::open(path).map_err(|error| Rejection::Malformed(format!("{MANIFEST}: {}", error.cause)))?;
    let Collected { question, answer, cubes, ignored, .. } = gather(&folder, options);
    if let Some(faulty) = ignored.iter().find(|file| file.limit.is_none()) {
        return Err(Rejection::Invalid(faulty.to_string()));
    }
    if let Some(limit) = ignored.into_iter().find_map(|file| file.limit) {
        return Err(limit.into());
    }
    let found = matches!(answer, Answer::Found { .. });
    if !found && !folder.is_cover() {
        return Err(Rejection::Invalid(GaveUp::NoCover.to_string()));
    }
    let (proved, bare): (Vec<usize>, Vec<usize>) = (0..cubes).partition(|&i| folder.proof_path(i).is_dir());
    let formula = folder.formula(&options.limits())?;
    let checks =
        options.each(&proved, |&cube, options| check_proof(&folder, formula.as_ref(), cube, options));
    let mut unproved = bare.iter().filter(|&&cube| folder.result_path(cube).exists()).count();
    let mut unrepeated = None;
    for rejection in checks.into_iter().filter_map(Result::err) {
        match rejection {
            // A fault outweighs a step that could not be repeated.
            Rejection::Invalid(_) | Rejection::Unreadable(_) => return Err(rejection),
            _ => (unproved, unrepeated) = (unproved + 1, Some(rejection)),
        }
    }
    options.stop.check()?;
    match answer {
        Answer::Found { witness, .. } => Ok(Shown::Witness { question, witness, unproved }),
        Answer::Unknown { reason } => Ok(Shown::Nothing(reason.to_string())),
        Answer::Impossible { .. } if folder.engine() == Engine::Enumerate => {
            Ok(Shown::Nothing("each part has a result, but an enumeration has no certificate".to_owned()))
        }
        Answer::Impossible { .. } if !bare.is_empty() => Ok(Shown::Nothing(
            "the cubes cover every case and each has a result, but the split was made without --proof"
                .to_owned(),
        )),
        Answer::Impossible { .. } => unrepeated.map_or(Ok(Shown::Refutation(question, cubes)), Err),
    }
}

/// Checks the facts that the formula of a split by SAT assumes. The manifest is their only source,
/// so no refutation counts without this.
fn check_formula(folder: &Folder, options: &Options) -> Result<(), Rejection> {
    let Cut::Sat { encoding_version, .. } = folder.cut else { return Ok(()) };
    let formula = folder.formula(&options.limits())?.ok_or(Rejection::OtherEncoding(encoding_version))?;
    check_facts(&folder.question, &formula.facts, &formula.options(options.limits()), solver::refute_in_cases)
}

/// Checks that the certificate in the place of `cube` refutes that cube of this search. Without a
/// `formula`, the search is not by an encoding of ours, and the check cannot pass.
pub fn check_proof(
    folder: &Folder,
    formula: Option<&Formula>,
    cube: usize,
    options: &Options,
) -> Result<(), Rejection> {
    let place = folder.proof_path(cube);
    let checked = match (formula, &folder.cut) {
        (Some(Formula { facts, style, version }), Cut::Sat { cubes, .. }) => {
            let split = SplitFormula { question: &folder.question, facts, style: *style, version: *version };
            verify_cube(&place, &split, &cubes[cube], &options.limits())
        }
        _ => certificate::verify(&place, options)
            .and(Err(Rejection::Invalid("it is for another problem, encoding or cube".to_owned()))),
    };
    checked.map_err(|rejection| match rejection {
        Rejection::Invalid(why) | Rejection::Malformed(why) => {
            Rejection::Invalid(format!("the proof of cube {cube}: {why}"))
        }
        Rejection::Unreadable(why) => Rejection::Unreadable(format!("the proof of cube {cube}: {why}")),
        other => other,
    })
}
