//! Writes certificates, and hands the checker of certificates its solver.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use kappasat_check::certificate::{self as check, Basis, FORMULA, Manifest, PROOF, Search};
pub use kappasat_check::certificate::{FILES, MANIFEST, Rejection, UpperBoundClaim, Verified};

use super::answer::GaveUp;
use super::options::Options;
use super::proofs::Refutation;
use super::session;
use crate::encoding::count::Count;
use crate::encoding::{EncodeError, EncodeOptions, Encoding, Facts, Version};
use crate::problem::Question;
use crate::sat::lrat::{self, Numbering, ProofError};
use crate::sat::{Cnf, Lit, dimacs};
use crate::solver::{self, ProveError};
use crate::support::files::{self, AtomicFile, FileError, InFile};
use crate::support::folders::{self, AtomicFolder, Occupant};
use crate::support::limits::Limit;
use crate::{infer, legacy};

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

/// Checks the certificate in `folder`.
pub fn verify(folder: &Path, options: &Options) -> Result<Verified, Rejection> {
    check::verify(folder, solver::refute_in_cases, legacy::facts, &options.limits())
}

/// `facts` with all that a checker needs of them, once the checker has passed them.
pub fn checked_facts(question: &Question, facts: &Facts, options: &EncodeOptions) -> Result<Facts, GaveUp> {
    let facts = infer::with_counting(question, facts, &options.limits.stop)?;
    match check::check_facts(question, &facts, options, solver::refute_in_cases) {
        Ok(()) => Ok(facts),
        Err(Rejection::Limit(limit)) => Err(limit.into()),
        Err(other) => Err(GaveUp::Bug(other.to_string())),
    }
}

/// Whether `folder` holds a certificate, or a part of one.
pub fn is_in(folder: &Path) -> bool {
    [MANIFEST, PROOF].iter().any(|name| folder.join(name).is_file())
}

/// Whether `folder` has the manifest of a certificate of `claim`.
fn is_about(folder: &Path, claim: &UpperBoundClaim) -> bool {
    let is_same =
        |manifest: Manifest| manifest.cube.is_empty() && manifest.claim().is_ok_and(|own| own == *claim);
    folder.join(MANIFEST).is_file() && Manifest::read(folder).is_ok_and(is_same)
}

/// Whether `folder` holds files that a certificate of `claim` would need the names of and may not replace.
pub fn is_occupied(folder: &Path, claim: &UpperBoundClaim) -> bool {
    FILES.iter().any(|name| files::is_taken(&folder.join(name))) && !is_about(folder, claim)
}

/// Writes and checks the certificate of a claim that a search has shown. It goes in `folder`, or in
/// `folder-2` and so on if that is occupied. A valid certificate of `claim` that is there already
/// is kept. Returns the folder used.
pub fn certify(claim: &UpperBoundClaim, folder: &Path, options: &Options) -> Result<PathBuf, CertifyError> {
    let new = AtomicFolder::new(folder)?;
    build(claim, new.path(), options).map_err(|error| match error {
        CertifyError::File(error) => FileError::new(folder, error.cause).into(),
        other => other,
    })?;
    for place in folders::alternatives(folder) {
        let identify = || match is_about(&place, claim).then(|| verify(&place, options)) {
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

/// Writes the certificate of `claim` into an empty folder, and checks it.
fn build(claim: &UpperBoundClaim, folder: &Path, options: &Options) -> Result<(), CertifyError> {
    let UpperBoundClaim { problem, alphabet, target } = claim;
    let counted = options.counting_bound(problem)?;
    if counted.bound() < (*target).max(1) as u128 {
        return write_count(claim, counted.count(problem, *target, &options.stop)?, folder, options);
    }
    let letters = alphabet.letters().ok_or(CertifyError::EveryAlphabet)?;
    let question = problem.question(letters, *target);
    let Refutation { encoding, log } = match options.proofs.as_ref().and_then(|kept| kept.take(&question)) {
        Some(refutation) => refutation,
        None => {
            let by_conflicts = options.letter_bound(problem, *target, &|_| options.stop.check())?;
            if letters < by_conflicts.letters() {
                let count = by_conflicts.count(problem, letters, *target, &options.limits())?;
                return write_count(claim, count, folder, options);
            }
            let encoding = Encoding::new(options.plan(&question)?)?;
            let is_exact = encoding.is_exact();
            match session::solve_logged(encoding, options, &|_| options.stop.check())? {
                Err(refutation) => refutation,
                Ok(_) if is_exact => return Err(bug("SAT has a model for a question that was refuted")),
                Ok(_) => return Err(EncodeError::Inexact.into()),
            }
        }
    };
    let facts = checked_facts(&question, encoding.facts(), &options.encode_options())?;
    let cuts = encoding.cuts().to_vec();
    let search = Search { style: encoding.style(), facts: Some(facts), cuts, cube: Vec::new() };
    write_files(claim, encoding.version(), Basis::Search(search), encoding.cnf(), log, folder, options)
}

fn write_count(
    claim: &UpperBoundClaim,
    count: Count,
    folder: &Path,
    options: &Options,
) -> Result<(), CertifyError> {
    options.progress.report(None, format_args!("checking the count"));
    let formula = match count.counterexamples(
        &claim.problem,
        claim.alphabet,
        claim.target,
        Version::NEWEST,
        &options.limits(),
    ) {
        Err(EncodeError::NotCounted | EncodeError::ForeignFacts) => {
            Err(bug("a count could not be repeated"))?
        }
        other => other?,
    };
    write_files(claim, Version::NEWEST, Basis::Counting(count), &formula, None, folder, options)
}

/// Writes the certificate of an encoding that its cuts have made unsatisfiable under `cube`, and
/// checks its proof. The facts are checked with the job folder, which also holds their cases.
pub fn write_cube(
    question: &Question,
    encoding: &Encoding,
    cube: &[Lit],
    folder: &Path,
    options: &Options,
) -> Result<(), CertifyError> {
    let basis = Basis::Search(Search {
        style: encoding.style(),
        facts: Some(encoding.facts().without_counting()),
        cuts: encoding.cuts().to_vec(),
        cube: cube.to_vec(),
    });
    write_files(&question.into(), encoding.version(), basis, &encoding.assuming(cube), None, folder, options)
}

/// Without the solver's `log`, the formula is solved afresh.
fn write_files(
    claim: &UpperBoundClaim,
    version: Version,
    basis: Basis,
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
    let mut formula = AtomicFile::new(&folder.join(FORMULA))?;
    dimacs::write(cnf, &[claim.to_string()], &mut formula).in_file(&folder.join(FORMULA))?;
    formula.finish()?;
    Ok(files::write(&folder.join(MANIFEST), &files::to_json(&Manifest::new(claim, version, basis)))?)
}

/// A proof takes its name only once it is checked.
fn write_proof(cnf: &Cnf, log: Option<File>, folder: &Path, options: &Options) -> Result<(), CertifyError> {
    let (path, poll) = (folder.join(PROOF), |_| options.stop.check());
    let mut proof = AtomicFile::new(&path)?;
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
