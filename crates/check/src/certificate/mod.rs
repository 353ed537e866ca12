//! The checker of certificates: a claim, a formula, and an LRAT proof that the formula has no model.
//!
//! A proof speaks only of a formula. What ties it to the claim is that the formula is built again
//! from the manifest, and must come out the same. The formula either says that there is a witness,
//! or that an invariant behind a count is false or one letter meets two of its demands.

mod manifest;

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

pub use self::manifest::{Basis, Manifest, Search};
use crate::encoding::{EncodeError, EncodeOptions, Encoding, Facts, Plan, Style, Version};
use crate::problem::{Alphabet, Problem, Question};
use crate::sat::lrat::{self, Numbering, ProofError, Refuter};
use crate::sat::{Cnf, Lit, dimacs};
use crate::support::limits::{Limit, Limits, Stop};

pub const MANIFEST: &str = "certificate.json";
pub const FORMULA: &str = "formula.cnf";
pub const PROOF: &str = "proof.lrat";
pub const FILES: [&str; 3] = [MANIFEST, FORMULA, PROOF];

/// "No witness of `problem` over this alphabet reaches `target`."
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UpperBoundClaim {
    pub problem: Problem,
    pub alphabet: Alphabet,
    pub target: usize,
}

impl From<&Question> for UpperBoundClaim {
    fn from(Question { problem, letters, target }: &Question) -> UpperBoundClaim {
        UpperBoundClaim { problem: problem.clone(), alphabet: Alphabet::Letters(*letters), target: *target }
    }
}

impl fmt::Display for UpperBoundClaim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, k = {}, {} ≥ {}", self.problem, self.alphabet, self.problem.measure(), self.target)
    }
}

/// Finds the facts of a question again, for a version of the encoding that did not store them.
/// It is not trusted: what it returns is checked as stored facts are.
pub type FindFacts = fn(&Question, &EncodeOptions) -> Result<Facts, EncodeError>;

/// What a certificate was found to show.
#[derive(Debug)]
pub struct Verified {
    pub claim: UpperBoundClaim,
    /// Empty if the whole claim is shown. Otherwise it is shown for the operands of this cube alone.
    pub cube: Vec<Lit>,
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

fn not_its_formula(why: impl fmt::Display) -> Rejection {
    Rejection::Invalid(format!("{FORMULA} is not the formula of the stated problem: {why}"))
}

impl From<EncodeError> for Rejection {
    fn from(error: EncodeError) -> Rejection {
        match error {
            EncodeError::Limit(limit) => Rejection::Limit(limit),
            EncodeError::ForeignFacts | EncodeError::FalseRewrite | EncodeError::NotCounted => {
                Rejection::Invalid(error.to_string())
            }
            other => not_its_formula(other),
        }
    }
}

/// Checks the certificate in `folder`: builds its formula again, compares that with the stored one,
/// checks the proof, and checks the facts that the formula assumes.
pub fn verify(
    folder: &Path,
    refute: Refuter,
    find_facts: FindFacts,
    limits: &Limits,
) -> Result<Verified, Rejection> {
    let stored = Stored::read(folder, &limits.stop)?;
    let claim = stored.manifest.claim()?;
    let steps = match stored.manifest.basis(stored.version)? {
        Basis::Counting(count) => {
            let formula = count.counterexamples(
                &claim.problem,
                claim.alphabet,
                claim.target,
                stored.version,
                limits,
            )?;
            stored.refutes(&formula, &limits.stop)?
        }
        Basis::Search(search) => {
            let letters = claim.alphabet.letters().expect("the manifest of a search names its letters");
            let question = claim.problem.question(letters, claim.target);
            let options =
                EncodeOptions { style: Some(search.style), version: stored.version, limits: limits.clone() };
            let facts = match &search.facts {
                Some(facts) => facts.clone(),
                None => find_facts(&question, &options)?,
            };
            let steps = stored.refutes(&rebuild(&question, &facts, &search, &options)?, &limits.stop)?;
            // A cube shows nothing by itself. Its job folder checks the facts, once for all cubes.
            if search.cube.is_empty() {
                check_facts(&question, &facts, &options, refute)?;
            }
            steps
        }
    };
    Ok(Verified { claim, clauses: stored.formula.len(), cube: stored.manifest.cube, steps })
}

/// One formula that a search was split on. Cubes of different formulas need not cover either of them.
pub struct SplitFormula<'a> {
    pub question: &'a Question,
    pub facts: &'a Facts,
    pub style: Style,
    pub version: Version,
}

/// Checks that the certificate in `folder` refutes this cube of this formula. The caller must check
/// the facts with [`check_facts`], and that its cubes cover every case.
pub fn verify_cube(
    folder: &Path,
    split: &SplitFormula,
    cube: &[Lit],
    limits: &Limits,
) -> Result<(), Rejection> {
    let stored = Stored::read(folder, &limits.stop)?;
    let another = || Rejection::Invalid("it is for another problem, encoding or cube".to_owned());
    let Basis::Search(search) = stored.manifest.basis(stored.version)? else { return Err(another()) };
    let has_other_facts =
        search.facts.as_ref().is_some_and(|own| own.without_counting() != split.facts.without_counting());
    if stored.manifest.claim()? != split.question.into()
        || (search.style, stored.version) != (split.style, split.version)
        || search.cube != cube
        || has_other_facts
    {
        return Err(another());
    }
    let options = EncodeOptions { style: Some(split.style), version: split.version, limits: limits.clone() };
    stored.refutes(&rebuild(split.question, split.facts, &search, &options)?, &limits.stop)?;
    Ok(())
}

/// Checks that `facts` are true of `question`. The formulas of their counterexamples are small, so no
/// proof of them is stored: `refute` makes one, and that is checked.
pub fn check_facts(
    question: &Question,
    facts: &Facts,
    options: &EncodeOptions,
    refute: Refuter,
) -> Result<(), Rejection> {
    for formula in facts.counterexamples(question, options)? {
        if !lrat::is_refuted(&formula, refute, &options.limits.stop)? {
            return Err(Rejection::Invalid("a fact that the formula rests on is false".to_owned()));
        }
    }
    Ok(())
}

/// The formula of a search, with its cuts and its cube.
fn rebuild(
    question: &Question,
    facts: &Facts,
    search: &Search,
    options: &EncodeOptions,
) -> Result<Cnf, Rejection> {
    let mut encoding = Encoding::new(Plan::new(question, facts.without_counting(), options)?)?;
    // The variables that cuts bring mean something else in each cube, so no cover may rest on them.
    if !encoding.has_variables(&search.cube) {
        return Err(not_its_formula("its cube assumes a variable that only a cut could bring"));
    }
    for (index, cut) in search.cuts.iter().enumerate() {
        if !encoding.replay(cut)? {
            let why = format!("cut {} names states that the problem does not have", index + 1);
            return Err(not_its_formula(why));
        }
    }
    Ok(encoding.assuming(&search.cube))
}

/// The files of a certificate whose version of the encoding is one of ours.
struct Stored<'a> {
    folder: &'a Path,
    manifest: Manifest,
    formula: Cnf,
    version: Version,
}

impl Stored<'_> {
    /// For a later version of the encoding only the proof can be checked, and the answer is an error.
    fn read<'a>(folder: &'a Path, stop: &Stop) -> Result<Stored<'a>, Rejection> {
        let manifest = Manifest::read(folder)?;
        manifest.claim()?;
        let (formula, _) = dimacs::read(open(folder, FORMULA)?)
            .map_err(|error| Rejection::Invalid(format!("{FORMULA}: {error}")))?;
        match Version::numbered(manifest.encoding_version) {
            Some(version) => Ok(Stored { folder, manifest, formula, version }),
            None => {
                check_proof(folder, &formula, manifest.lrat, stop)?;
                Err(Rejection::OtherEncoding(manifest.encoding_version))
            }
        }
    }

    /// Checks that the stored formula is `expected` and that the proof refutes it. Returns the
    /// number of the proof's steps.
    fn refutes(&self, expected: &Cnf, stop: &Stop) -> Result<usize, Rejection> {
        match self.formula.difference(expected) {
            Some(why) => Err(not_its_formula(why)),
            None => check_proof(self.folder, &self.formula, self.manifest.lrat, stop),
        }
    }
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
        let why = format!("{name} is unreadable: it is binary or compressed; {advice}");
        return Err(Rejection::Unreadable(why));
    }
    Ok(file)
}

fn check_proof(folder: &Path, formula: &Cnf, numbering: Numbering, stop: &Stop) -> Result<usize, Rejection> {
    lrat::check(formula, open(folder, PROOF)?, numbering, stop).map_err(|error| match error {
        ProofError::Limit(limit) => Rejection::Limit(limit),
        other => Rejection::Invalid(format!("{PROOF}: {other}")),
    })
}
