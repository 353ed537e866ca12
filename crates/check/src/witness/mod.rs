//! Witnesses. One exists only once the native engine has checked it.

mod file;

use std::path::Path;

pub use self::file::Stated;
use crate::automata::{Class, Dfa, Measure, Operation, Violation, letter_names};
use crate::problem::{Also, Condition, Operand, Problem};
use crate::support::files;
use crate::support::limits::{Limit, Limits};

/// The optimised evaluator of the engines, which the checker is handed as a parameter.
pub trait FastEvaluator {
    /// The limits of the whole check.
    fn limits(&self) -> Limits;

    /// For each state, a number below the count of states that it shares exactly with the equivalent states.
    fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, Limit>;

    /// Why the language of the minimal DFA `dfa` is outside `class`, if it is.
    fn violation(&mut self, class: Class, dfa: &Dfa) -> Result<Option<Violation>, Limit>;

    /// The size of the result of `operation`. Every state of the operands must be reachable.
    fn measure(&mut self, measure: Measure, operation: &Operation, operands: &[Dfa]) -> Result<usize, Limit>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    problem: Problem,
    alphabet: Vec<String>,
    operands: Vec<Dfa>,
    kappa: usize,
    /// Only if that is the problem's measure.
    semigroup: Option<usize>,
}

/// What is false about a well-formed witness.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("{operand} has {found} states, not {wanted}")]
    Size { operand: &'static str, found: usize, wanted: usize },
    #[error("{operand} is not minimal: no word leads to state {state}")]
    Unreachable { operand: &'static str, state: usize },
    #[error("{operand} is not minimal: states {first} and {second} accept the same words")]
    Equivalent { operand: &'static str, first: usize, second: usize },
    #[error("{operand} is not in the class {class}: {why}")]
    Class { operand: &'static str, class: Class, why: String },
    #[error("{operand} does not meet the side condition {condition}")]
    Condition { operand: &'static str, condition: Condition },
    #[error("the letter {letter} is in the alphabet of {operand}, but in none of its words")]
    IdleLetter { operand: &'static str, letter: String },
    #[error("the letter {0} is in the alphabet of no operand")]
    StrayLetter(String),
    #[error("it is to have {bound}, but has only {found}")]
    Also { bound: Box<Also>, found: usize },
    #[error("{field} is {found}, not {stated}")]
    Value { field: &'static str, found: usize, stated: usize },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WitnessError {
    /// The text is not a witness file at all.
    #[error("{0}")]
    Malformed(String),
    #[error(transparent)]
    Wrong(#[from] Fault),
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Witness {
    /// Checks minimality, class, side conditions and further bounds, and measures the result. The letters are a, b, ….
    pub fn check(
        problem: &Problem,
        operands: Vec<Dfa>,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Witness, WitnessError> {
        let alphabet = letter_names(operands.first().map_or(0, Dfa::letters));
        Witness::check_named(problem, alphabet, operands, evaluator)
    }

    /// As [`Witness::check`], with these names for the letters.
    pub fn check_named(
        problem: &Problem,
        alphabet: Vec<String>,
        operands: Vec<Dfa>,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Witness, WitnessError> {
        let malformed = |cause: &str| Err(WitnessError::Malformed(cause.to_owned()));
        if alphabet.is_empty() {
            return malformed("the alphabet is empty");
        }
        if operands.len() != problem.operands().len()
            || operands.iter().any(|d| d.letters() != alphabet.len())
            || (!problem.is_unrestricted() && operands.iter().any(|d| d.foreign() != 0))
        {
            return malformed("the operands do not fit the operation and the alphabet");
        }
        for (index, (dfa, wanted)) in operands.iter().zip(problem.operands()).enumerate() {
            let (operand, own) = (problem.operation().operand_name(index), dfa.own_letters());
            let names: Vec<String> = own.iter().map(|&x| alphabet[x].clone()).collect();
            let dfa = dfa.with_letters(&own);
            check_operand(operand, &dfa, wanted, &names, evaluator)?;
            if problem.is_unrestricted() {
                let occurring = dfa.occurring();
                if let Some(idle) = (0..own.len()).find(|x| !occurring.contains(x)) {
                    return Err(Fault::IdleLetter { operand, letter: names[idle].clone() }.into());
                }
            }
        }
        if let Some(stray) = (0..alphabet.len()).find(|&x| operands.iter().all(|dfa| !dfa.has_letter(x))) {
            return Err(Fault::StrayLetter(alphabet[stray].clone()).into());
        }
        for also in problem.also() {
            let found = evaluator.measure(also.measure, &also.operation, &operands[also.operands.clone()])?;
            if found < also.target {
                return Err(Fault::Also { bound: Box::new(also.clone()), found }.into());
            }
        }
        let kappa = evaluator.measure(Measure::Kappa, problem.operation(), &operands)?;
        let semigroup = (problem.measure() == Measure::Semigroup)
            .then(|| evaluator.measure(Measure::Semigroup, problem.operation(), &operands))
            .transpose()?;
        Ok(Witness { problem: problem.clone(), alphabet, operands, kappa, semigroup })
    }

    /// Parses a witness file and recomputes everything that it states.
    pub fn from_json(text: &str, evaluator: &mut dyn FastEvaluator) -> Result<Witness, WitnessError> {
        Witness::check_stated(Stated::parse(text).map_err(WitnessError::Malformed)?, evaluator)
    }

    /// As [`Witness::from_json`], for a witness object within other JSON.
    pub fn from_value(
        json: &serde_json::Value,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Witness, WitnessError> {
        Witness::check_stated(Stated::from_value(json).map_err(WitnessError::Malformed)?, evaluator)
    }

    fn check_stated(stated: Stated, evaluator: &mut dyn FastEvaluator) -> Result<Witness, WitnessError> {
        let witness = Witness::check_named(&stated.problem, stated.alphabet, stated.operands, evaluator)?;
        for (index, dfa) in witness.operands.iter().enumerate() {
            // An operand with a class of its own is in the common one too.
            if stated.problem.operands()[index].class != stated.class {
                let own = dfa.own_letters();
                let names: Vec<String> = own.iter().map(|&x| witness.alphabet[x].clone()).collect();
                let operand = stated.problem.operation().operand_name(index);
                check_class(operand, stated.class, &dfa.with_letters(&own), &names, evaluator)?;
            }
        }
        let values = [
            ("kappa", Some((witness.kappa, stated.kappa))),
            ("semigroup", witness.semigroup.zip(stated.semigroup)),
        ];
        for (field, both) in values {
            if let Some((found, stated)) = both.filter(|(found, stated)| found != stated) {
                return Err(Fault::Value { field, found, stated }.into());
            }
        }
        Ok(witness)
    }

    /// Reads a witness file and recomputes everything that it states.
    pub fn read(path: &Path, evaluator: &mut dyn FastEvaluator) -> Result<Witness, WitnessError> {
        let text = files::read_text(path).map_err(|e| WitnessError::Malformed(e.cause))?;
        Witness::from_json(&text, evaluator)
    }

    pub fn to_json(&self) -> String {
        files::to_json(self)
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn alphabet(&self) -> &[String] {
        &self.alphabet
    }

    pub fn letters(&self) -> usize {
        self.alphabet.len()
    }

    /// `[L]` or `[K, L]`.
    pub fn operands(&self) -> &[Dfa] {
        &self.operands
    }

    /// The exact κ of the result.
    pub fn kappa(&self) -> usize {
        self.kappa
    }

    /// The size of the result's semigroup, if that is the problem's measure.
    pub fn semigroup(&self) -> Option<usize> {
        self.semigroup
    }

    /// The result in the problem's measure.
    pub fn value(&self) -> usize {
        self.semigroup.unwrap_or(self.kappa)
    }

    /// The number of its transitions that are not loops.
    pub fn moves(&self) -> usize {
        self.operands.iter().map(Dfa::moves).sum()
    }
}

fn check_class(
    operand: &'static str,
    class: Class,
    dfa: &Dfa,
    alphabet: &[String],
    evaluator: &mut dyn FastEvaluator,
) -> Result<(), WitnessError> {
    match evaluator.violation(class, dfa)? {
        Some(why) => Err(Fault::Class { operand, class, why: why.explain(alphabet) }.into()),
        None => Ok(()),
    }
}

fn check_operand(
    operand: &'static str,
    dfa: &Dfa,
    wanted: &Operand,
    alphabet: &[String],
    evaluator: &mut dyn FastEvaluator,
) -> Result<(), WitnessError> {
    if dfa.states() != wanted.states {
        return Err(Fault::Size { operand, found: dfa.states(), wanted: wanted.states }.into());
    }
    let mut reached = vec![false; dfa.states()];
    dfa.breadth_first().iter().for_each(|&(q, _)| reached[q] = true);
    if let Some(state) = reached.iter().position(|&r| !r) {
        return Err(Fault::Unreachable { operand, state }.into());
    }
    let mut member = vec![None; dfa.states()];
    for (second, class) in evaluator.equivalence(dfa)?.into_iter().enumerate() {
        if let Some(first) = member[class].replace(second) {
            return Err(Fault::Equivalent { operand, first, second }.into());
        }
    }
    check_class(operand, wanted.class, dfa, alphabet, evaluator)?;
    match wanted.conditions.iter().find(|c| !c.holds(dfa)) {
        Some(&condition) => Err(Fault::Condition { operand, condition }.into()),
        None => Ok(()),
    }
}
