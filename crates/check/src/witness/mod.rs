//! The checker of witnesses. A [`Witness`] exists only once it has passed.

mod evaluate;
mod file;
pub mod plain;

use std::path::Path;

use self::evaluate::Evaluators;
pub use self::evaluate::FastEvaluator;
pub use self::file::Stated;
use self::plain::Plain;
use crate::automata::{Class, Dfa, Measure, letter_names};
use crate::problem::{Also, Condition, Operand, Problem};
use crate::support::files;
use crate::support::limits::Limit;

#[derive(Clone, Debug)]
pub struct Witness {
    problem: Problem,
    alphabet: Vec<String>,
    operands: Vec<Dfa>,
    kappa: usize,
    /// Only if that is the problem's measure.
    semigroup: Option<usize>,
    trusts_fast_evaluator: bool,
}

/// The values follow from the rest, and it does not matter which evaluator found them.
impl PartialEq for Witness {
    fn eq(&self, other: &Witness) -> bool {
        self.problem == other.problem && self.alphabet == other.alphabet && self.operands == other.operands
    }
}

impl Eq for Witness {}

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
        Witness::check_with(problem, alphabet, operands, Evaluators::new(evaluator))
    }

    /// As [`Witness::check_named`], but by the fast evaluator alone, as [`Witness::trusts_fast_evaluator`]
    /// then says. It is for automata that no answer holds yet, such as a sweep or an incumbent.
    pub fn screen(
        problem: &Problem,
        alphabet: Vec<String>,
        operands: Vec<Dfa>,
        evaluator: &mut dyn FastEvaluator,
    ) -> Result<Witness, WitnessError> {
        Witness::check_with(problem, alphabet, operands, Evaluators::only_fast(evaluator))
    }

    fn check_with(
        problem: &Problem,
        alphabet: Vec<String>,
        operands: Vec<Dfa>,
        mut evaluators: Evaluators,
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
        for (index, wanted) in problem.operands().iter().enumerate() {
            let operand = OwnLetters::of(problem, index, &operands[index], &alphabet);
            operand.check(wanted, &mut evaluators)?;
            if problem.is_unrestricted() {
                operand.check_letters_occur()?;
            }
        }
        if let Some(stray) = (0..alphabet.len()).find(|&x| operands.iter().all(|dfa| !dfa.has_letter(x))) {
            return Err(Fault::StrayLetter(alphabet[stray].clone()).into());
        }
        for also in problem.also() {
            let found =
                evaluators.measure(also.measure, &also.operation, &operands[also.operands.clone()])?;
            if found < also.target {
                return Err(Fault::Also { bound: Box::new(also.clone()), found }.into());
            }
        }
        let kappa = evaluators.measure(Measure::Kappa, problem.operation(), &operands)?;
        let semigroup = match problem.measure() {
            Measure::Kappa => None,
            Measure::Semigroup => {
                Some(evaluators.measure(Measure::Semigroup, problem.operation(), &operands)?)
            }
        };
        let trusts_fast_evaluator = evaluators.trusts_fast;
        Ok(Witness { problem: problem.clone(), alphabet, operands, kappa, semigroup, trusts_fast_evaluator })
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
        let mut witness = Witness::check_named(&stated.problem, stated.alphabet, stated.operands, evaluator)?;
        let mut evaluators = Evaluators::new(evaluator);
        for (index, dfa) in witness.operands.iter().enumerate() {
            // An operand with a class of its own is in the common one too.
            if stated.problem.operands()[index].class != stated.class {
                let operand = OwnLetters::of(&stated.problem, index, dfa, &witness.alphabet);
                operand.check_class(stated.class, &mut evaluators)?;
            }
        }
        witness.trusts_fast_evaluator |= evaluators.trusts_fast;
        if witness.kappa != stated.kappa {
            return Err(Fault::Value { field: "kappa", found: witness.kappa, stated: stated.kappa }.into());
        }
        if let (Some(found), Some(stated)) = (witness.semigroup, stated.semigroup)
            && found != stated
        {
            return Err(Fault::Value { field: "semigroup", found, stated }.into());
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

    /// Whether some step of its check was too large for the plain evaluator.
    pub fn trusts_fast_evaluator(&self) -> bool {
        self.trusts_fast_evaluator
    }

    /// The number of its transitions that are not loops.
    pub fn moves(&self) -> usize {
        self.operands.iter().map(Dfa::moves).sum()
    }
}

/// An operand over the letters of its own alphabet.
struct OwnLetters {
    name: &'static str,
    dfa: Dfa,
    alphabet: Vec<String>,
}

impl OwnLetters {
    fn of(problem: &Problem, index: usize, dfa: &Dfa, alphabet: &[String]) -> OwnLetters {
        let own = dfa.own_letters();
        OwnLetters {
            name: problem.operation().operand_name(index),
            dfa: dfa.with_letters(&own),
            alphabet: own.iter().map(|&x| alphabet[x].clone()).collect(),
        }
    }

    /// Checks that it is a minimal DFA with the size, the class and the side conditions that are `wanted`.
    fn check(&self, wanted: &Operand, evaluators: &mut Evaluators) -> Result<(), WitnessError> {
        let OwnLetters { name: operand, dfa, .. } = self;
        if dfa.states() != wanted.states {
            return Err(Fault::Size { operand, found: dfa.states(), wanted: wanted.states }.into());
        }
        // This walk is no larger than the operand's table, so it needs no limit.
        let reached =
            Plain::new(dfa.letters(), usize::MAX).reachable(dfa, &[dfa.initial()]).unwrap_or_default();
        if let Some(state) = (0..dfa.states()).find(|&q| reached.get(q) != Some(&q)) {
            return Err(Fault::Unreachable { operand, state }.into());
        }
        let mut member = vec![None; dfa.states()];
        for (second, class) in evaluators.equivalence(dfa)?.into_iter().enumerate() {
            if let Some(first) = member[class].replace(second) {
                return Err(Fault::Equivalent { operand, first, second }.into());
            }
        }
        self.check_class(wanted.class, evaluators)?;
        match wanted.conditions.iter().find(|condition| !condition.holds(dfa)) {
            Some(&condition) => Err(Fault::Condition { operand, condition }.into()),
            None => Ok(()),
        }
    }

    fn check_class(&self, class: Class, evaluators: &mut Evaluators) -> Result<(), WitnessError> {
        match evaluators.why_outside(class, &self.dfa, &self.alphabet)? {
            Some(why) => Err(Fault::Class { operand: self.name, class, why }.into()),
            None => Ok(()),
        }
    }

    /// With different alphabets, each letter of an operand must occur in one of its words.
    fn check_letters_occur(&self) -> Result<(), Fault> {
        let occurring = Plain::new(self.dfa.letters(), 0).occurring_letters(&self.dfa);
        match (0..self.dfa.letters()).find(|x| !occurring.contains(x)) {
            Some(idle) => Err(Fault::IdleLetter { operand: self.name, letter: self.alphabet[idle].clone() }),
            None => Ok(()),
        }
    }
}
