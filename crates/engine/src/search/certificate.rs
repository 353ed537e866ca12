//! Certificates: a question, a formula, and an LRAT proof that the formula has no model.
//!
//! A proof speaks only of a formula. What ties it to the question is that the formula is built
//! again, from the question and what the manifest records, and must come out the same. It either
//! says that there is a witness, or that one of the facts behind a count is false.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::proofs::Refutation;
use super::session;
use super::{Alphabet, Evidence, GaveUp, Options};
use crate::encoding::{self, Census, CutRecord, EncodeError, Encoding, Reason, Recipe, Style, Version};
use crate::problem::{Problem, ProblemRecord, Question};
use crate::sat::lrat::{self, Numbering, ProofError};
use crate::sat::{Cnf, Lit, dimacs};
use crate::solver::{self, ProveError};
use crate::support::files::{self, Draft, FileError, InFile};
use crate::support::folders::{self, AtomicFolder, Occupant};
use crate::support::limits::Limit;

const FORMAT: &str = "kappasat-certificate";
/// Version 2 adds certificates of counting. The others are still written as version 1.
const VERSION: u64 = 2;
pub const MANIFEST: &str = "certificate.json";
const FORMULA: &str = "formula.cnf";
const PROOF: &str = "proof.lrat";
pub const FILES: [&str; 3] = [MANIFEST, FORMULA, PROOF];

/// "No witness of `problem` over this alphabet reaches `target`."
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Denial {
    pub problem: Problem,
    pub alphabet: Alphabet,
    pub target: usize,
}

impl From<&Question> for Denial {
    fn from(Question { problem, letters, target }: &Question) -> Denial {
        Denial { problem: problem.clone(), alphabet: Alphabet::Letters(*letters), target: *target }
    }
}

impl fmt::Display for Denial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, k = {}, {} ≥ {}", self.problem, self.alphabet, self.problem.measure(), self.target)
    }
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: String,
    version: u64,
    problem: ProblemRecord,
    /// Null for every alphabet.
    letters: Option<usize>,
    target: usize,
    encoding_version: u32,
    #[serde(default)]
    lrat: Numbering,
    #[serde(flatten)]
    basis: Basis,
}

/// What the formula is built from. It is left as JSON until the encoding's version is known to be ours.
#[derive(Default, Serialize, Deserialize)]
struct Basis {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    style: Option<serde_json::Value>,
    /// Literals that the formula assumes. With any, it refutes one cube and not the question.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cube: Vec<Lit>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cuts: Option<serde_json::Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    counting: Option<serde_json::Value>,
}

#[derive(Debug, thiserror::Error)]
pub enum CertifyError {
    #[error(transparent)]
    GaveUp(#[from] GaveUp),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("only counting has a certificate for every alphabet, and it does not show this")]
    EveryAlphabet,
}

impl From<EncodeError> for CertifyError {
    fn from(error: EncodeError) -> CertifyError {
        GaveUp::from(error).into()
    }
}

impl From<Limit> for CertifyError {
    fn from(limit: Limit) -> CertifyError {
        GaveUp::from(limit).into()
    }
}

fn bug(fault: impl ToString) -> CertifyError {
    GaveUp::Bug(fault.to_string()).into()
}

/// Whether `folder` holds a certificate, or a part of one.
pub fn is_in(folder: &Path) -> bool {
    [MANIFEST, PROOF].iter().any(|name| folder.join(name).is_file())
}

/// Whether `folder` has the manifest of a certificate of `denial`.
fn is_about(folder: &Path, denial: &Denial) -> bool {
    let same = |manifest: Manifest| {
        manifest.denial().is_ok_and(|own| own == *denial) && manifest.basis.cube.is_empty()
    };
    folder.join(MANIFEST).is_file() && read_manifest(folder).is_ok_and(same)
}

/// Whether `folder` holds files that a certificate of `denial` would need the names of and may not replace.
pub fn is_occupied(folder: &Path, denial: &Denial) -> bool {
    FILES.iter().any(|name| files::is_taken(&folder.join(name))) && !is_about(folder, denial)
}

/// Writes and checks the certificate of something that is refuted. It goes in `folder`, or in
/// `folder-2` and so on if that is occupied. A valid certificate of `denial` that is there already
/// is kept. Returns the folder used.
pub fn certify(denial: &Denial, folder: &Path, options: &Options) -> Result<PathBuf, CertifyError> {
    let new = AtomicFolder::new(folder)?;
    build(denial, new.path(), options).map_err(|error| match error {
        CertifyError::File(error) => FileError::new(folder, error.cause).into(),
        other => other,
    })?;
    for place in folders::alternatives(folder) {
        let identify = || match is_about(&place, denial).then(|| verify(&place, options)) {
            Some(Ok(_)) => Ok(Occupant::Equivalent),
            Some(Err(Rejection::Invalid(_) | Rejection::Malformed(_))) => Ok(Occupant::Damaged),
            Some(Err(Rejection::Limit(limit))) => Err(CertifyError::from(limit)),
            Some(Err(Rejection::OtherEncoding(_) | Rejection::Unreadable(_))) | None => Ok(Occupant::Foreign),
        };
        if new.commit(&place, &FILES, identify)? {
            return Ok(place);
        }
    }
    unreachable!("the alternatives never end")
}

/// Writes the certificate of something that is refuted into an empty folder, and checks it.
fn build(denial: &Denial, folder: &Path, options: &Options) -> Result<(), CertifyError> {
    let (Denial { problem, alphabet, .. }, target) = (denial, denial.target.max(1));
    if Census::of(problem, Version::NEWEST, &options.stop)?.bound() < target as u128 {
        options.progress.report(None, format_args!("checking the count"));
        let reasons = encoding::reasons(problem, target, |_| true, &options.stop)?;
        let formula =
            encoding::audit_formula(problem, target, &reasons, |_| true, (options.memory, &options.stop))?;
        let formula = formula.ok_or_else(|| bug("a count could not be repeated"))?;
        let basis = Basis { counting: Some(serde_json::json!(reasons)), ..Basis::default() };
        return write_files(denial, (basis, Version::NEWEST), &formula, None, folder, options);
    }
    let question = problem.question(alphabet.letters().ok_or(CertifyError::EveryAlphabet)?, denial.target);
    let Refutation { encoding, log } = match options.proofs.as_ref().and_then(|kept| kept.take(&question)) {
        Some(refutation) => refutation,
        None => {
            let encoding = Encoding::new(&question, &options.recipe())?;
            let is_exact = encoding.is_exact();
            match session::solve_logged(encoding, options, &|_| options.stop.check())? {
                Err(refutation) => refutation,
                Ok(_) if is_exact => return Err(bug("SAT has a model for a question that was refuted")),
                Ok(_) => return Err(EncodeError::Inexact.into()),
            }
        }
    };
    match check_inference(&question, encoding.style(), encoding.version(), options) {
        Ok(()) => write(&question, (&encoding, log), &[], folder, options),
        Err(Rejection::Limit(limit)) => Err(limit.into()),
        Err(other) => Err(bug(other)),
    }
}

/// Writes and checks the certificate of an encoding that its cuts have made unsatisfiable under
/// `cube`. Without the solver's log, the formula is solved afresh.
pub fn write(
    question: &Question,
    (encoding, log): (&Encoding, Option<File>),
    cube: &[Lit],
    folder: &Path,
    options: &Options,
) -> Result<(), CertifyError> {
    let basis = Basis {
        style: Some(serde_json::json!(encoding.style())),
        cube: cube.to_vec(),
        cuts: Some(serde_json::json!(encoding.cuts())),
        counting: None,
    };
    write_files(
        &question.into(),
        (basis, encoding.version()),
        &assuming(encoding.cnf().clone(), cube),
        log,
        folder,
        options,
    )
}

/// The manifest comes last, so a folder that has one is whole.
fn write_files(
    denial: &Denial,
    (basis, version): (Basis, Version),
    cnf: &Cnf,
    log: Option<File>,
    folder: &Path,
    options: &Options,
) -> Result<(), CertifyError> {
    options.progress.report(None, format_args!("writing the proof"));
    // varisat's log is faulty where it meets the conflict while a clause is added; that is quick to redo.
    if log.is_none_or(|log| write_proof(cnf, Some(log), folder, options).is_err()) {
        write_proof(cnf, None, folder, options)?;
    }
    let mut formula = Draft::new(&folder.join(FORMULA))?;
    dimacs::write(cnf, &[denial.to_string()], &mut formula).in_file(&folder.join(FORMULA))?;
    formula.finish()?;
    let manifest = Manifest {
        format: FORMAT.to_owned(),
        version: if basis.counting.is_some() { VERSION } else { 1 },
        problem: (&denial.problem).into(),
        letters: denial.alphabet.letters(),
        target: denial.target,
        encoding_version: version.number(),
        lrat: Numbering::Strict,
        basis,
    };
    Ok(files::write(&folder.join(MANIFEST), &files::to_json(&manifest))?)
}

/// A proof takes its name only once it is checked.
fn write_proof(cnf: &Cnf, log: Option<File>, folder: &Path, options: &Options) -> Result<(), CertifyError> {
    let (path, poll) = (folder.join(PROOF), |_| options.stop.check());
    let mut proof = Draft::new(&path)?;
    match log {
        Some(log) => solver::renumber(log, cnf.len(), &mut proof, &poll).in_file(&path)?,
        None => solver::prove(cnf, &mut proof, &poll).map_err(|error| match error {
            ProveError::Limit(limit) => limit.into(),
            ProveError::Write(cause) => FileError::new(&path, cause).into(),
            ProveError::Satisfiable => bug("a refuted formula has a model"),
        })?,
    }
    match lrat::check(cnf, BufReader::new(proof.reopen()?), Numbering::Strict, &options.stop) {
        Ok(_) => Ok(proof.finish()?),
        Err(ProofError::Limit(limit)) => Err(limit.into()),
        Err(other) => Err(bug(format!("our own proof fails: {other}"))),
    }
}

fn assuming(mut cnf: Cnf, cube: &[Lit]) -> Cnf {
    cube.iter().for_each(|&lit| cnf.push(&[lit]));
    cnf
}

/// What a certificate was found to show.
#[derive(Debug)]
pub struct Verified {
    pub denial: Denial,
    /// Empty if the whole question is refuted.
    pub cube: Vec<Lit>,
    /// The style and version of the formula, unless it is that of a count.
    pub encoding: Option<(Style, Version)>,
    pub evidence: Evidence,
    pub clauses: usize,
    pub steps: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum Rejection {
    /// The manifest cannot be read.
    #[error("{0}")]
    Malformed(String),
    /// The formula or the proof cannot be read as text, so nothing is known of it.
    #[error("{0}")]
    Unreadable(String),
    #[error("{0}")]
    Invalid(String),
    #[error(
        "the proof refutes {FORMULA}, but one step could not be repeated: building that formula from \
         the stated problem, which takes encoding version {0} where this kappasat has those up to {own}",
        own = Version::NEWEST.number()
    )]
    OtherEncoding(u32),
    #[error(transparent)]
    Limit(#[from] Limit),
}

fn read_manifest(folder: &Path) -> Result<Manifest, String> {
    files::parse_stored(&files::read_text(&folder.join(MANIFEST)).map_err(|e| e.cause)?, FORMAT, VERSION)
}

fn open(folder: &Path, name: &str) -> Result<BufReader<File>, Rejection> {
    let rejection = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Rejection::Invalid(format!("{name}: {error}")),
        _ => Rejection::Unreadable(format!("{name} is unreadable: {error}")),
    };
    let mut file = BufReader::new(File::open(folder.join(name)).map_err(rejection)?);
    // Every step of a binary proof ends in a zero byte, and compressed files have one early on.
    if file.fill_buf().map_err(rejection)?.contains(&0) {
        let advice = "kappasat reads only text, as 'cadical --lrat --no-binary' writes it";
        return Err(Rejection::Unreadable(format!(
            "{name} is unreadable: it is binary or compressed; {advice}"
        )));
    }
    Ok(file)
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

impl Manifest {
    fn denial(&self) -> Result<Denial, Rejection> {
        let problem = self.problem.problem().map_err(malformed)?;
        problem.admit_tables().map_err(malformed)?;
        self.letters.iter().try_for_each(|&letters| problem.admit_letters(letters)).map_err(malformed)?;
        Ok(Denial { problem, alphabet: self.letters.into(), target: self.target })
    }
}

fn malformed(cause: impl ToString) -> Rejection {
    Rejection::Malformed(format!("{MANIFEST}: {}", cause.to_string()))
}

fn not_its_formula(why: impl fmt::Display) -> Rejection {
    Rejection::Invalid(format!("{FORMULA} is not the formula of the stated problem: {why}"))
}

impl From<EncodeError> for Rejection {
    fn from(error: EncodeError) -> Rejection {
        if let EncodeError::Limit(limit) = error { limit.into() } else { not_its_formula(error) }
    }
}

/// Checks what was inferred for the formula of `question`. That is small, so it is not stored: a
/// solver refutes it, and its proof is checked.
pub fn check_inference(
    question: &Question,
    style: Style,
    version: Version,
    options: &Options,
) -> Result<(), Rejection> {
    if version == Version::V1 {
        return Ok(());
    }
    let is_false = || Rejection::Invalid("a fact that the formula rests on is false".to_owned());
    for formula in
        encoding::inference_audits(question, &Recipe { style: Some(style), version, ..options.recipe() })?
            .ok_or_else(is_false)?
    {
        let mut proof = Vec::new();
        match solver::prove(&formula, &mut proof, &|_| options.stop.check()) {
            Err(ProveError::Limit(limit)) => return Err(limit.into()),
            other => other.map_err(|_| is_false())?,
        }
        match lrat::check(&formula, &proof[..], Numbering::Strict, &options.stop) {
            Err(ProofError::Limit(limit)) => return Err(limit.into()),
            other => other.map_err(|_| is_false())?,
        };
    }
    Ok(())
}

/// The formula of a search, with its cuts.
fn rebuild(question: &Question, basis: Basis, cube: &[Lit], recipe: Recipe) -> Result<Encoding, Rejection> {
    let style: Style = serde_json::from_value(basis.style.unwrap_or_default()).map_err(malformed)?;
    let cuts: Vec<CutRecord> = serde_json::from_value(basis.cuts.unwrap_or_default()).map_err(malformed)?;
    let mut encoding = Encoding::new(question, &Recipe { style: Some(style), ..recipe })?;
    // The variables that cuts bring mean something else in each cube, so no cover may rest on them.
    if !encoding.has_variables(cube) {
        return Err(not_its_formula("its cube assumes a variable that only a cut could bring"));
    }
    for (index, cut) in cuts.iter().enumerate() {
        if !encoding.replay(cut)? {
            return Err(not_its_formula(format!(
                "cut {} names states that the problem does not have",
                index + 1
            )));
        }
    }
    Ok(encoding)
}

/// Builds the formula again, compares it with the stored one, and checks the proof. For one cube,
/// [`check_inference`] is left to the caller.
pub fn verify(folder: &Path, options: &Options) -> Result<Verified, Rejection> {
    let mut manifest = read_manifest(folder).map_err(malformed)?;
    let denial = manifest.denial()?;
    let (stored, _) =
        dimacs::read(open(folder, FORMULA)?).map_err(|e| Rejection::Invalid(format!("{FORMULA}: {e}")))?;
    let Some(version) = Version::numbered(manifest.encoding_version) else {
        check_proof(&stored, manifest.lrat, folder, options)?;
        return Err(Rejection::OtherEncoding(manifest.encoding_version));
    };
    let cube = std::mem::take(&mut manifest.basis.cube);
    let (formula, encoding, evidence) = match (manifest.basis.counting.take(), manifest.letters) {
        (Some(counting), _) if cube.is_empty() && version > Version::V1 => {
            let reasons: Vec<Reason> = serde_json::from_value(counting).map_err(malformed)?;
            let limits = (options.memory, &options.stop);
            let formula =
                encoding::audit_formula(&denial.problem, denial.target.max(1), &reasons, |_| true, limits)?;
            let why = "the facts of the manifest do not bring every case below the target";
            (formula.ok_or_else(|| Rejection::Invalid(why.to_owned()))?, None, Evidence::Proof)
        }
        (None, Some(letters)) => {
            let question = denial.problem.question(letters, denial.target);
            let encoding = rebuild(&question, manifest.basis, &cube, Recipe { version, ..options.recipe() })?;
            if cube.is_empty() {
                check_inference(&question, encoding.style(), version, options)?;
            }
            let evidence = if encoding.counted_out() && version == Version::V1 {
                Evidence::Counting
            } else {
                Evidence::Proof
            };
            (assuming(encoding.cnf().clone(), &cube), Some((encoding.style(), version)), evidence)
        }
        _ => return Err(malformed("it is neither that of a count nor that of a search over one alphabet")),
    };
    if let Some(why) = stored.difference(&formula) {
        return Err(not_its_formula(why));
    }
    let steps = check_proof(&stored, manifest.lrat, folder, options)?;
    Ok(Verified { denial, cube, encoding, evidence, clauses: stored.len(), steps })
}
