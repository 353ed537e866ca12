//! Certificates: a question, its formula, and an LRAT proof that the formula has no model.
//!
//! A proof speaks only of a formula. What ties it to the question is that the formula is built
//! again, from the question and the recorded cuts, and must come out the same.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::sat::Session;
use super::{Evidence, GaveUp, Options};
use crate::encoding::{self, CutRecord, EncodeError, Encoding, Style};
use crate::problem::{Question, QuestionRecord};
use crate::solver::lrat::{self, Numbering, ProofError};
use crate::solver::{self, Cnf, Lit, ProveError, dimacs};
use crate::support::files::{self, Draft, FileError, InFile};
use crate::support::limits::Limit;

const FORMAT: &str = "kappasat-certificate";
const VERSION: u64 = 1;
pub const MANIFEST: &str = "certificate.json";
const FORMULA: &str = "formula.cnf";
const PROOF: &str = "proof.lrat";
pub const FILES: [&str; 3] = [MANIFEST, FORMULA, PROOF];

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: String,
    version: u64,
    #[serde(flatten)]
    question: QuestionRecord,
    encoding_version: u32,
    #[serde(default)]
    lrat: Numbering,
    /// Left as JSON until the encoding's version is known to be ours.
    style: serde_json::Value,
    /// Literals that the formula assumes. With any, it refutes one cube and not the question.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cube: Vec<i64>,
    cuts: serde_json::Value,
}

#[derive(Debug, thiserror::Error)]
pub enum CertifyError {
    #[error(transparent)]
    GaveUp(#[from] GaveUp),
    #[error(transparent)]
    File(#[from] FileError),
}

/// Whether `folder` holds a certificate, or a part of one.
pub fn is_in(folder: &Path) -> bool {
    [MANIFEST, PROOF].iter().any(|name| folder.join(name).is_file())
}

/// `folder`, or `folder-2` and so on if it already holds the certificate of something else.
pub fn vacant(folder: &Path, question: &Question) -> PathBuf {
    let suits = |place: &PathBuf| {
        let same = |manifest: Manifest| manifest.question == question.into() && manifest.cube.is_empty();
        !place.join(MANIFEST).exists() || read_manifest(place).is_ok_and(same)
    };
    let name = folder.components().collect::<PathBuf>().into_os_string();
    let copies =
        (2..).map(|copy| PathBuf::from([name.as_os_str(), format!("-{copy}").as_ref()].join("".as_ref())));
    [folder.to_owned()].into_iter().chain(copies).find(suits).unwrap_or_default()
}

/// Refutes `question` by SAT, writes its certificate and checks it.
pub fn certify(question: &Question, folder: &Path, options: &Options) -> Result<Evidence, CertifyError> {
    let poll = |_| options.stop.check();
    let encoding =
        Encoding::new(question, options.style, options.memory, &options.stop).map_err(GaveUp::from)?;
    let mut session = Session::new(encoding, options, &poll);
    if session.solve(&[]).map_err(GaveUp::from)?.is_some() {
        return Err(GaveUp::Bug("SAT has a model for a question that was refuted".to_owned()).into());
    }
    let encoding = session.encoding;
    write(question, &encoding, &[], folder, options)?;
    Ok(if encoding.counted_out() { Evidence::Counting } else { Evidence::Proof })
}

/// Writes and checks the certificate of an encoding that its cuts have made unsatisfiable under
/// `cube`. The manifest comes last, so a folder that has one is whole.
pub fn write(
    question: &Question,
    encoding: &Encoding,
    cube: &[Lit],
    folder: &Path,
    options: &Options,
) -> Result<(), CertifyError> {
    options.progress.tell(None, format_args!("writing the proof"));
    let cnf = assuming(encoding.cnf().clone(), cube);
    let mut proof = Draft::new(&folder.join(PROOF))?;
    match solver::prove(&cnf, &mut proof, &|_| options.stop.check()) {
        Ok(()) => {}
        Err(ProveError::Limit(limit)) => return Err(GaveUp::from(limit).into()),
        Err(ProveError::Write(cause)) => return Err(FileError::new(&folder.join(PROOF), cause).into()),
        Err(ProveError::Satisfiable) => {
            return Err(GaveUp::Bug("a refuted formula has a model".to_owned()).into());
        }
    }
    let mut formula = Draft::new(&folder.join(FORMULA))?;
    dimacs::write(&cnf, &[question.to_string()], &mut formula).in_file(&folder.join(FORMULA))?;
    formula.finish()?;
    proof.finish()?;
    match check_proof(&cnf, Numbering::Strict, folder, options) {
        Ok(_) => {}
        Err(Rejection::Limit(limit)) => return Err(GaveUp::from(limit).into()),
        Err(other) => return Err(GaveUp::Bug(format!("our own proof fails: {other}")).into()),
    }
    let manifest = Manifest {
        format: FORMAT.to_owned(),
        version: VERSION,
        question: question.into(),
        encoding_version: encoding::VERSION,
        lrat: Numbering::Strict,
        style: serde_json::json!(encoding.style()),
        cube: cube.iter().map(|lit| lit.to_dimacs().into()).collect(),
        cuts: serde_json::json!(encoding.cuts()),
    };
    Ok(files::write(&folder.join(MANIFEST), &files::to_json(&manifest))?)
}

fn assuming(mut cnf: Cnf, cube: &[Lit]) -> Cnf {
    cube.iter().for_each(|&lit| cnf.push(&[lit]));
    cnf
}

/// What a certificate was found to show.
#[derive(Debug)]
pub struct Verified {
    pub question: Question,
    /// Empty if the whole question is refuted.
    pub cube: Vec<Lit>,
    pub style: Style,
    pub evidence: Evidence,
    pub clauses: usize,
    pub steps: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum Rejection {
    /// The manifest cannot be read.
    #[error("{0}")]
    Malformed(String),
    #[error("{0}")]
    Invalid(String),
    #[error(
        "the proof refutes {FORMULA}, but one step could not be repeated: building that formula from \
         the stated problem, which takes encoding version {0} where this kappasat has version {own}",
        own = encoding::VERSION
    )]
    OtherEncoding(u32),
    #[error(transparent)]
    Limit(#[from] Limit),
}

fn read_manifest(folder: &Path) -> Result<Manifest, String> {
    files::parse_stored(&files::read_text(&folder.join(MANIFEST)).map_err(|e| e.cause)?, FORMAT, VERSION)
}

fn open(folder: &Path, name: &str) -> Result<BufReader<File>, Rejection> {
    File::open(folder.join(name)).map(BufReader::new).map_err(|e| Rejection::Invalid(format!("{name}: {e}")))
}

fn check_proof(
    cnf: &Cnf,
    numbering: Numbering,
    folder: &Path,
    options: &Options,
) -> Result<usize, Rejection> {
    lrat::check(cnf, open(folder, PROOF)?, numbering, &options.stop).map_err(|error| match error {
        ProofError::Limit(limit) => limit.into(),
        other => Rejection::Invalid(format!("{PROOF}: {other}")),
    })
}

/// Builds the formula again, compares it with the stored one, and checks the proof. No solver runs.
pub fn verify(folder: &Path, options: &Options) -> Result<Verified, Rejection> {
    let malformed = |cause: &dyn ToString| Rejection::Malformed(format!("{MANIFEST}: {}", cause.to_string()));
    let manifest = read_manifest(folder).map_err(|e| malformed(&e))?;
    let question = manifest.question.question().map_err(|e| malformed(&e))?;
    let (stored, _) =
        dimacs::read(open(folder, FORMULA)?).map_err(|e| Rejection::Invalid(format!("{FORMULA}: {e}")))?;
    if manifest.encoding_version != encoding::VERSION {
        check_proof(&stored, manifest.lrat, folder, options)?;
        return Err(Rejection::OtherEncoding(manifest.encoding_version));
    }
    let style: Style = serde_json::from_value(manifest.style).map_err(|e| malformed(&e))?;
    let cuts: Vec<CutRecord> = serde_json::from_value(manifest.cuts).map_err(|e| malformed(&e))?;
    let cube: Option<Vec<Lit>> = manifest.cube.iter().map(|&number| Lit::from_dimacs(number)).collect();
    let cube = cube.ok_or_else(|| malformed(&"the cube has a number that is no literal"))?;

    let not_its_formula = |why: String| {
        Rejection::Invalid(format!("{FORMULA} is not the formula of the stated problem: {why}"))
    };
    let mut encoding = Encoding::new(&question, Some(style), options.memory, &options.stop).map_err(
        |error| match error {
            EncodeError::Limit(limit) => limit.into(),
            other => not_its_formula(other.to_string()),
        },
    )?;
    // The variables that cuts bring mean something else in each cube, so no cover may rest on them.
    if !encoding.has_variables(&cube) {
        return Err(not_its_formula("its cube assumes a variable that only a cut could bring".to_owned()));
    }
    for (index, cut) in cuts.iter().enumerate() {
        if !encoding.replay(cut)? {
            return Err(not_its_formula(format!(
                "cut {} names states that the problem does not have",
                index + 1
            )));
        }
    }
    if let Some(why) = stored.difference(&assuming(encoding.cnf().clone(), &cube)) {
        return Err(not_its_formula(why));
    }
    let steps = check_proof(&stored, manifest.lrat, folder, options)?;
    let evidence = if encoding.counted_out() { Evidence::Counting } else { Evidence::Proof };
    Ok(Verified { question, cube, style, evidence, clauses: stored.len(), steps })
}
