//! Formulas for outside solvers, and their answers.
//!
//! A formula's comments carry the question and the operands' variables, so a model can be decoded
//! by any later version. "Unsatisfiable" is accepted only if the formula can be built again from its
//! question, clause for clause.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::ops::Range;
use std::path::Path;

use kappasat_check::certificate::{Rejection, check_facts};
use serde::{Deserialize, Serialize};

use super::answer::{Answer, Engine, Evidence, GaveUp};
use super::options::Options;
use crate::automata::Dfa;
use crate::encoding::{EncodeError, EncodeOptions, Encoding, Facts, OperandLiterals, Plan, Style, Version};
use crate::problem::{Question, QuestionRecord};
use crate::sat::dimacs::{self, SolverAnswer};
use crate::sat::{Cnf, Lit, Model};
use crate::support::files::{self, FileError, InFile};
use crate::witness::{Witness, WitnessError};
use crate::{infer, legacy, solver};

const FORMAT: &str = "kappasat-formula";
const VERSION: u64 = 1;
/// Opens the comment line that holds the header.
const TAG: &str = "kappasat ";

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
    #[serde(flatten)]
    question: QuestionRecord,
    encoding_version: u32,
    variables: Vec<Variables>,
    /// They stay JSON until the encoding's version is known to be one of ours.
    #[serde(default)]
    facts: Option<serde_json::Value>,
}

/// The DIMACS literals of one operand.
#[derive(Serialize, Deserialize)]
struct Variables {
    /// By state, letter and target.
    next: Vec<Vec<Vec<i64>>>,
    #[serde(rename = "final")]
    finals: Vec<i64>,
    /// With different alphabets, whether it has each letter.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    uses: Vec<i64>,
}

impl Variables {
    fn decode(&self, model: &Model, letters: usize) -> Option<Dfa> {
        let holds = |&number: &i64| Lit::from_dimacs(number).is_some_and(|lit| model.holds(lit));
        let n = self.finals.len();
        let target = |q: usize, x: usize| self.next.get(q)?.get(x)?.iter().take(n).position(holds);
        let complete = (0..n).all(|q| (0..letters).all(|x| target(q, x).is_some()));
        let mut dfa = complete.then(|| {
            Dfa::from_fn(n, letters, |q, x| target(q, x).unwrap_or(q), |q| holds(&self.finals[q]))
        })?;
        let uses = self.uses.iter().take(letters.min(Dfa::MAX_UNRESTRICTED_LETTERS));
        dfa.mark_foreign(uses.rev().fold(0, |mask, number| mask << 1 | u64::from(!holds(number))));
        Some(dfa)
    }
}

/// A formula that is satisfiable exactly when `question` has a witness.
pub struct Exact<'a> {
    question: &'a Question,
    encoding: Encoding,
    /// The facts of the encoding, with the cases that their check needs.
    facts: Facts,
}

impl<'a> Exact<'a> {
    pub fn new(question: &'a Question, options: &Options) -> Result<Self, EncodeError> {
        let encoding =
            Encoding::new(Options { style: Some(Style::Ranked), ..options.clone() }.plan(question)?)?;
        if !encoding.is_exact() {
            return Err(EncodeError::Inexact);
        }
        let facts = infer::with_counting(question, encoding.facts(), &options.stop)?;
        Ok(Exact { question, encoding, facts })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let numbers =
            |literals: &[Lit]| literals.iter().map(|lit| lit.to_dimacs().into()).collect::<Vec<i64>>();
        let variables = |OperandLiterals { next, finals, uses }| Variables {
            next: next.iter().map(|row| row.iter().map(|targets| numbers(targets)).collect()).collect(),
            finals: numbers(&finals),
            uses: numbers(&uses),
        };
        let header = Header {
            format: FORMAT.to_owned(),
            version: VERSION,
            question: self.question.into(),
            encoding_version: self.encoding.version().number(),
            variables: self.encoding.operand_literals().map(variables).collect(),
            facts: Some(serde_json::json!(self.facts)),
        };
        let about = format!("Satisfiable exactly when there is a witness for: {}", self.question)
            .replace('κ', "kappa")
            .replace('≥', ">=");
        let section = |(clauses, about): (Range<usize>, _)| {
            format!("clauses {} to {}: {about}", clauses.start + 1, clauses.end)
        };
        let mut comments = vec![about, format!("{TAG}{}", serde_json::json!(header))];
        comments.extend(self.encoding.sections().map(section));
        dimacs::write(self.encoding.cnf(), &comments, out)
    }
}

/// Reads a solver's output for `formula`: a model gives a checked witness, and "unsatisfiable" is taken
/// on the solver's word.
pub fn decode(formula: &Path, output: &Path, options: &Options) -> Result<(Question, Answer), FileError> {
    let (cnf, comments) =
        dimacs::read(BufReader::new(File::open(formula).in_file(formula)?)).in_file(formula)?;
    let header = comments.iter().find_map(|comment| comment.strip_prefix(TAG));
    let header =
        header.ok_or("no 'c kappasat' line: it was not written by 'kappasat encode'").in_file(formula)?;
    let header: Header = files::parse_stored(header, FORMAT, VERSION).in_file(formula)?;
    let question = header.question.question().in_file(formula)?;
    let unknown = |reason: GaveUp| Answer::Unknown { reason };
    let answer = match dimacs::read_verdict(&files::read_text(output)?, cnf.variables()).in_file(output)? {
        SolverAnswer::Unknown => unknown(GaveUp::NoVerdict),
        SolverAnswer::Unsatisfiable => match check_formula(&cnf, &header, &question, options) {
            Ok(()) => Answer::Impossible { evidence: Evidence::Solver, engine: Some(Engine::Sat) },
            Err(Rejection::OtherEncoding(version)) => unknown(GaveUp::OtherEncoding(version)),
            Err(Rejection::Limit(limit)) => unknown(limit.into()),
            Err(fault) => return Err(FileError::new(formula, fault)),
        },
        SolverAnswer::Satisfiable(model) => {
            let no_witness = |why: String| {
                FileError::new(output, format!("the model is no witness for {}: {why}", formula.display()))
            };
            let operands: Option<Vec<Dfa>> =
                header.variables.iter().map(|v| v.decode(&model, question.letters)).collect();
            let operands = operands.ok_or_else(|| no_witness("a transition has no target".to_owned()))?;
            match Witness::check(&question.problem, operands, &mut options.evaluator()) {
                Ok(witness) if witness.kappa() >= question.target => {
                    Answer::Found { witness, engine: Engine::Sat }
                }
                Ok(witness) => return Err(no_witness(format!("κ is only {}", witness.kappa()))),
                Err(WitnessError::Limit(limit)) => unknown(limit.into()),
                Err(fault) => return Err(no_witness(fault.to_string())),
            }
        }
    };
    Ok((question, answer))
}

/// Checks that `cnf` is the formula of `question`, and that the facts which it assumes are true.
fn check_formula(
    cnf: &Cnf,
    header: &Header,
    question: &Question,
    options: &Options,
) -> Result<(), Rejection> {
    let number = header.encoding_version;
    let version = Version::numbered(number).ok_or(Rejection::OtherEncoding(number))?;
    let options = EncodeOptions { style: Some(Style::Ranked), version, limits: options.limits() };
    let facts = legacy::stored_or_found(header.facts.as_ref(), question, &options)?;
    let encoding = Encoding::new(Plan::new(question, facts.clone(), &options)?)?;
    if let Some(why) = cnf.difference(encoding.cnf()) {
        return Err(Rejection::Invalid(format!("not the formula of its stated problem: {why}")));
    }
    check_facts(question, &facts, &options, solver::refute_in_cases)
}
