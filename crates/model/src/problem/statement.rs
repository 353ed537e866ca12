//! A problem: an operation, what is measured of its result, and what the operands must be.

use std::fmt;

use super::{Also, AlsoRecord, Condition, FormulaError};
use crate::automata::{Class, Dfa, Expression, Measure, Operation};
use crate::support::syntax::{SyntaxError, UnknownName};

/// What an operand must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub class: Class,
    /// κ of the operand.
    pub states: usize,
    pub conditions: Vec<Condition>,
}

impl Operand {
    pub fn new(class: Class, states: usize) -> Operand {
        Operand { class, states, conditions: Vec::new() }
    }
}

/// The alphabet and the target are not part of it: `max` and `alphabet` vary them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    operation: Operation,
    operands: Vec<Operand>,
    measure: Measure,
    also: Vec<Also>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ProblemError {
    #[error(transparent)]
    Name(#[from] UnknownName),
    #[error(transparent)]
    Operation(#[from] SyntaxError),
    #[error("{operation} takes {} but {given} {} given", if *wanted == 1 { "one operand" } else { "two operands" }, if *given == 1 { "is" } else { "are" })]
    Arity { operation: String, wanted: usize, given: usize },
    #[error("an operand needs at least one state")]
    NoStates,
    #[error("an alphabet needs at least one letter")]
    NoLetters,
    #[error("the side condition {0} is about an alphabet of exactly two letters")]
    NeedsTwoLetters(Condition),
    #[error(transparent)]
    Formula(#[from] FormulaError),
    #[error("'{0}' is no bound such as 'star>=12' or 'semigroup>=n^(n-1)'")]
    NoBound(String),
    #[error(
        "operands with different alphabets have at most {} letters in all",
        Dfa::MAX_UNRESTRICTED_LETTERS
    )]
    TooManyLetters,
    #[error("the side condition {0} is about one alphabet, so it does not go with different ones")]
    NeedsOneAlphabet(Condition),
    #[error("with different alphabets, a search needs operands of at least two states")]
    OneState,
    #[error("--class names {given} classes, but {operation} takes {wanted}")]
    Classes { operation: String, wanted: usize, given: usize },
    #[error("-m is the size of a second operand, but {0} takes only one: use -n")]
    NoSecondSize(String),
    #[error("--with {condition}: {operation} has only the operand L")]
    NoOperandK { condition: String, operation: String },
    #[error("--with {condition}: the operands are K and L, not '{operand}'")]
    NoSuchOperand { condition: String, operand: String },
}

impl Problem {
    /// `operands` is `[L]` or `[K, L]`.
    pub fn new(operation: &str, mut operands: Vec<Operand>) -> Result<Problem, ProblemError> {
        let class = |operand: Option<&Operand>| operand.map_or(Class::Regular, |o| o.class);
        let operation = Operation::parse(operation, [class(operands.first()), class(operands.last())])?;
        if operation.arity() != operands.len() {
            return Err(ProblemError::Arity {
                operation: operation.to_string(),
                wanted: operation.arity(),
                given: operands.len(),
            });
        }
        for operand in &mut operands {
            if operand.states == 0 {
                return Err(ProblemError::NoStates);
            }
            operand.conditions.sort();
            operand.conditions.dedup();
        }
        Ok(Problem { operation, operands, measure: Measure::Kappa, also: Vec::new() })
    }

    /// κ of `expression` over one alphabet. It need not name every operand.
    pub fn of_expression(expression: Expression, operands: Vec<Operand>) -> Problem {
        let operation = Operation::with_arity(expression, operands.len());
        Problem { operation, operands, measure: Measure::Kappa, also: Vec::new() }
    }

    /// The same problem with another expression in the same operands. It need not name them all.
    pub fn with_expression(&self, expression: Expression) -> Problem {
        let operation = Operation::with_arity(expression, self.operands.len());
        Problem { operation: operation.over_own_alphabets(self.is_unrestricted()), ..self.clone() }
    }

    /// The class of each operand.
    pub fn classes(&self) -> Vec<Class> {
        self.operands.iter().map(|operand| operand.class).collect()
    }

    /// As many operands as the operation takes, of one class or of one each. `m` defaults to `n`.
    pub fn of_classes(
        text: &str,
        classes: &[Class],
        m: Option<usize>,
        n: usize,
    ) -> Result<Problem, ProblemError> {
        let [first, last] = [classes.first(), classes.last()].map(|class| *class.unwrap_or(&Class::Regular));
        let operation = Operation::parse(text, [first, last])?;
        let (wanted, given) = (operation.arity(), classes.len());
        if !(1..=wanted).contains(&given) {
            return Err(ProblemError::Classes { operation: operation.to_string(), wanted, given });
        } else if m.is_some() && wanted == 1 {
            return Err(ProblemError::NoSecondSize(operation.to_string()));
        }
        let operands = [Operand::new(first, m.unwrap_or(n)), Operand::new(last, n)];
        Problem::new(text, operands[2 - wanted..].to_vec())
    }

    /// With a side condition on every operand, or on one if "K:" or "L:" comes first.
    pub fn with_named_condition(self, text: &str) -> Result<Problem, ProblemError> {
        let (count, condition) = (self.operands.len(), text.to_owned());
        let (chosen, name) = match text.split_once(':') {
            None => (0..count, text),
            Some(("K" | "k", _)) if count == 1 => {
                return Err(ProblemError::NoOperandK { condition, operation: self.operation.to_string() });
            }
            Some(("K" | "k", name)) => (0..1, name),
            Some(("L" | "l", name)) => (count - 1..count, name),
            Some((other, _)) => {
                return Err(ProblemError::NoSuchOperand { condition, operand: other.to_owned() });
            }
        };
        let (condition, unrestricted) = (name.parse()?, self.is_unrestricted());
        chosen
            .fold(self, |problem, index| problem.with_condition(index, condition))
            .over_own_alphabets(unrestricted)
    }

    pub fn measured_by(self, measure: Measure) -> Problem {
        Problem { measure, ..self }
    }

    /// With `unrestricted`, each language is over the letters that occur in its words.
    pub fn over_own_alphabets(mut self, unrestricted: bool) -> Result<Problem, ProblemError> {
        if let Some(condition) = self.two_letter_condition().filter(|_| unrestricted) {
            return Err(ProblemError::NeedsOneAlphabet(condition));
        }
        self.operation = self.operation.over_own_alphabets(unrestricted);
        let also = self.also_records();
        self.with_also(&also)
    }

    /// The same problem with these further bounds and no others.
    pub fn with_also(self, bounds: &[AlsoRecord]) -> Result<Problem, ProblemError> {
        let also = bounds.iter().map(|bound| bound.on(&self.operands, self.is_unrestricted()));
        Ok(Problem { also: also.collect::<Result<_, _>>()?, ..self })
    }

    /// The same problem with one more side condition on an operand.
    pub fn with_condition(mut self, index: usize, condition: Condition) -> Problem {
        let conditions = &mut self.operands[index].conditions;
        if let Err(place) = conditions.binary_search(&condition) {
            conditions.insert(place, condition);
        }
        self
    }

    /// The problem of one of the further bounds alone.
    pub fn part(&self, also: &Also) -> Problem {
        let operands = self.operands[also.operands.clone()].to_vec();
        Problem { operation: also.operation.clone(), operands, measure: also.measure, also: Vec::new() }
    }

    pub fn measure(&self) -> Measure {
        self.measure
    }

    pub fn also(&self) -> &[Also] {
        &self.also
    }

    pub fn also_records(&self) -> Vec<AlsoRecord> {
        self.also.iter().map(AlsoRecord::from).collect()
    }

    pub fn is_unrestricted(&self) -> bool {
        self.operation.is_unrestricted()
    }

    fn operations(&self) -> impl Iterator<Item = &Operation> {
        [&self.operation].into_iter().chain(self.also.iter().map(|also| &also.operation))
    }

    /// Whether a witness stays one, with no lower value, when it gets a further letter that keeps
    /// the operands in their classes.
    pub fn is_monotone(&self) -> bool {
        self.operations().all(Operation::is_monotone)
    }

    /// No result has a smaller value. It is 1, except for the semigroup of a result over its own
    /// alphabet: ∅ and {ε} have no letter, so no non-empty word acts on them. An operand has a letter.
    pub fn least_value(&self) -> usize {
        let may_have_no_letter = self.is_unrestricted() && !self.operation.is_identity();
        usize::from(self.measure.is_kappa() || !may_have_no_letter)
    }

    /// Operands of one class with no side conditions; `sizes` is `[n]` or `[m, n]`.
    #[cfg(any(test, feature = "testing"))]
    pub fn plain(class: Class, operation: &str, sizes: &[usize]) -> Result<Problem, ProblemError> {
        Problem::new(operation, sizes.iter().map(|&n| Operand::new(class, n)).collect())
    }

    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    pub fn operands(&self) -> &[Operand] {
        &self.operands
    }

    pub fn question(&self, letters: usize, target: usize) -> Question {
        Question { problem: self.clone(), letters, target }
    }

    /// κ(K), if there are two operands.
    pub fn m(&self) -> Option<usize> {
        (self.operands.len() == 2).then(|| self.operands[0].states)
    }

    /// κ(L).
    pub fn n(&self) -> usize {
        self.operands[self.operands.len() - 1].states
    }

    /// The values of `m` and `n`, for a formula.
    pub fn variables(&self) -> Vec<(char, usize)> {
        self.m().map(|m| ('m', m)).into_iter().chain([('n', self.n())]).collect()
    }

    /// The same problem with `states(index, old)` states in each operand, and at least one.
    pub fn resized(&self, states: impl Fn(usize, usize) -> usize) -> Problem {
        let mut problem = self.clone();
        for (index, operand) in problem.operands.iter_mut().enumerate() {
            operand.states = states(index, operand.states).max(1);
        }
        problem
    }

    /// The same problem with one state taken from its largest operand, if that has more than `fewest`.
    pub fn with_one_state_fewer(&self, fewest: usize) -> Option<Problem> {
        let (largest, operand) =
            self.operands().iter().enumerate().max_by_key(|(_, operand)| operand.states)?;
        (operand.states > fewest)
            .then(|| self.resized(|index, states| states - usize::from(index == largest)))
    }

    /// A side condition that fixes the alphabet at two letters.
    pub fn two_letter_condition(&self) -> Option<Condition> {
        self.operands.iter().flat_map(|o| &o.conditions).copied().find(|c| c.needs_two_letters())
    }

    /// Whether tables can show every operand, so that a refutation covers them all. With different
    /// alphabets, {ε} has one state and no letter, which no table can show.
    pub fn check_tables(&self) -> Result<(), ProblemError> {
        match self.is_unrestricted() && self.operands.iter().any(|operand| operand.states == 1) {
            true => Err(ProblemError::OneState),
            false => Ok(()),
        }
    }

    /// Whether the problem makes sense over this many letters.
    pub fn check_alphabet_size(&self, letters: usize) -> Result<(), ProblemError> {
        match self.two_letter_condition() {
            _ if letters == 0 => Err(ProblemError::NoLetters),
            _ if self.is_unrestricted() && letters > Dfa::MAX_UNRESTRICTED_LETTERS => {
                Err(ProblemError::TooManyLetters)
            }
            Some(condition) if letters != 2 => Err(ProblemError::NeedsTwoLetters(condition)),
            _ => Ok(()),
        }
    }
}

/// As in "union of left-ideal, m = 3, n = 4, K with finals=2".
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut classes: Vec<_> = self.operands.iter().map(|o| o.class.name()).collect();
        classes.dedup();
        write!(f, "{} of {}", self.operation, classes.join(" and "))?;
        for (name, value) in self.variables() {
            write!(f, ", {name} = {value}")?;
        }
        for (index, operand) in self.operands.iter().enumerate().filter(|(_, o)| !o.conditions.is_empty()) {
            let conditions: Vec<_> = operand.conditions.iter().map(Condition::to_string).collect();
            write!(f, ", {} with {}", self.operation.operand_name(index), conditions.join(" and "))?;
        }
        if self.is_unrestricted() {
            f.write_str(", unrestricted")?;
        }
        self.also.iter().try_for_each(|also| write!(f, ", {also}"))
    }
}

/// Is there a witness for `problem` over exactly `letters` letters that measures at least `target`?
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub problem: Problem,
    pub letters: usize,
    pub target: usize,
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, k = {}, {} ≥ {}", self.problem, self.letters, self.problem.measure, self.target)
    }
}

impl Operand {
    /// An operand from the names that files use.
    pub fn named(class: &str, states: usize, conditions: &[String]) -> Result<Operand, UnknownName> {
        Ok(Operand {
            class: class.parse()?,
            states,
            conditions: conditions.iter().map(|c| c.parse()).collect::<Result<_, _>>()?,
        })
    }

    pub fn condition_names(&self) -> Vec<String> {
        self.conditions.iter().map(Condition::to_string).collect()
    }
}
