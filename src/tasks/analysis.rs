//! What `kappa` finds out: the classes of the languages, and κ of an operation on them.

use crate::automata::{Class, Dfa, Measure, Operation, Side, Violation};
use crate::evaluate::{Evaluator, violation};
use crate::formats::{Input, Language, TooLarge, with_room_for};
use crate::problem::{Operand, Problem, ProblemError};
use crate::support::limits::{Bytes, Limit, Limits};
use crate::witness::{Witness, WitnessError};

/// The narrowest order comes first, before those that it implies.
const SIDES: [Side; 4] = [Side::AllSided, Side::TwoSided, Side::Right, Side::Left];
/// A language is taken in one of these unless another class is asked for.
const FAMILIES: [fn(Side) -> Class; 3] = [Class::Ideal, Class::Free, Class::Closed];
/// The test of a class that the user did not ask about gets this share of the memory, so that κ of a
/// large automaton does not wait for it. A test that visits triples of states, or maps, gets less still.
const UNASKED_SHARE: f64 = 1.0 / 32.0;

#[derive(Debug, thiserror::Error)]
pub enum AnalysisError {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Problem(#[from] ProblemError),
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

impl From<Limit> for AnalysisError {
    fn from(limit: Limit) -> AnalysisError {
        AnalysisError::TooLarge(limit.into())
    }
}

/// The classes of one language.
#[derive(Clone, Debug)]
pub struct Membership {
    /// The classes that hold it, in the order of [`Class::all`].
    pub classes: Vec<Class>,
    /// The classes whose test was too large.
    pub undecided: Vec<Class>,
    /// The class that it is taken in: the one asked for, or else the one that its witness file
    /// states if that is true, or else the narrowest.
    pub class: Class,
    /// Why it is outside the class asked for.
    pub violation: Option<Violation>,
}

#[derive(Clone, Debug)]
pub struct Analysis {
    pub input: Input,
    /// There is one for each language of the input.
    pub memberships: Vec<Membership>,
    pub operation: Option<Operation>,
    /// κ of the operation's result, or without one of L.
    pub kappa: usize,
    /// The size of its syntactic semigroup, once that is measured.
    pub semigroup: Option<usize>,
    /// The problem that the languages are operands of. There is none without an operation, or if
    /// a language is outside its class, as the empty language always is.
    pub problem: Option<Problem>,
    /// The most states of the result, if not the default.
    max_states: Option<usize>,
}

impl Analysis {
    /// `asked` holds no class, one for all languages, or one for each.
    pub fn new(
        input: Input,
        operation: Option<&str>,
        asked: &[Class],
        max_states: Option<usize>,
        limits: &Limits,
    ) -> Result<Analysis, AnalysisError> {
        let count = input.languages.len();
        if asked.len() > count {
            let cause = format!("--class names {} classes, but the input has {count}", asked.len());
            return Err(AnalysisError::Usage(cause));
        }
        // A slip in the operation should be reported before any long work.
        if let Some(text) = operation {
            check_arity(text, count)?;
        }
        let mut memberships = Vec::new();
        for (index, language) in input.languages.iter().enumerate() {
            let stated = input.witness.as_ref().map(|witness| witness.classes[index]);
            memberships.push(Membership::of(
                &language.dfa,
                asked.get(index).or(asked.last()).copied(),
                stated,
                limits,
            )?);
        }
        let kappa = input.languages[count - 1].dfa.states();
        let mut analysis = Analysis {
            input,
            memberships,
            operation: None,
            kappa,
            semigroup: None,
            problem: None,
            max_states,
        };
        // A test of a class that ran out of time counts as undecided, which could change the operation's sense.
        limits.stop.check()?;
        if let Some(text) = operation {
            analysis.operate(text, !asked.is_empty(), limits)?;
        }
        Ok(analysis)
    }

    /// The classes that hold every language of the input.
    pub fn classes(&self) -> Vec<Class> {
        Class::all().filter(|class| self.memberships.iter().all(|s| s.classes.contains(class))).collect()
    }

    /// The minimal DFA of the operation's result, or without one of L, and the letters it is over.
    pub fn result(&self, limits: &Limits) -> Result<(Language, Vec<String>), TooLarge> {
        let last = &self.input.languages[self.input.languages.len() - 1];
        let (language, letters) = match &self.operation {
            Some(operation) => {
                let (dfa, letters) = self.result_of(operation, limits)?;
                (Language::numbered(dfa), letters)
            }
            None => {
                let own = last.dfa.own_letters();
                (Language { dfa: last.dfa.with_letters(&own), ..last.clone() }, own)
            }
        };
        Ok((language, letters.into_iter().map(|x| self.input.alphabet[x].clone()).collect()))
    }

    /// Measures the syntactic semigroup of the result too. A witness then records it.
    pub fn measure_semigroup(&mut self, limits: &Limits) -> Result<(), TooLarge> {
        self.semigroup = Some(Evaluator::within(limits).semigroup(&self.result(limits)?.0.dfa)?);
        self.problem = self.problem.take().map(|problem| problem.measured_by(Measure::Semigroup));
        Ok(())
    }

    pub fn witness(&self, limits: &Limits) -> Result<Witness, AnalysisError> {
        let Some(problem) = &self.problem else {
            let cause = "a witness needs --op, and non-empty languages that are in their classes";
            return Err(AnalysisError::Usage(cause.to_owned()));
        };
        let alphabet = self.input.alphabet.clone();
        match Witness::check_named(problem, alphabet, self.operands(), &mut Evaluator::within(limits)) {
            Ok(witness) => Ok(witness),
            Err(WitnessError::Limit(limit)) => Err(limit.into()),
            Err(other) => Err(AnalysisError::Usage(format!("this is no witness: {other}"))),
        }
    }

    fn operands(&self) -> Vec<Dfa> {
        self.input.languages.iter().map(|language| language.dfa.clone()).collect()
    }

    fn result_of(&self, operation: &Operation, limits: &Limits) -> Result<(Dfa, Vec<usize>), TooLarge> {
        let operation = operation.clone().over_own_alphabets(self.input.unrestricted);
        with_room_for(self.max_states, self.input.alphabet.len(), limits, |evaluator| {
            evaluator.result_over(&operation, &self.operands())
        })
    }

    fn operate(&mut self, text: &str, classes_asked: bool, limits: &Limits) -> Result<(), AnalysisError> {
        let taken: Vec<Class> = self.memberships.iter().map(|membership| membership.class).collect();
        let stated = self.input.witness.as_ref().is_some_and(|witness| witness.classes == taken);
        let has_generator = parse(text, &[Class::Regular]).is_err();
        if has_generator && !classes_asked && !(stated && parse(text, &taken).is_ok()) {
            self.choose_ideal(text, limits)?;
        }
        let pairs = self.memberships.iter().zip(&self.input.languages);
        let operands: Vec<_> =
            pairs.map(|(s, language)| Operand::new(s.class, language.dfa.states())).collect();
        let problem = Problem::new(text, operands)?.over_own_alphabets(self.input.unrestricted)?;
        let operation = problem.operation();
        self.kappa = with_room_for(self.max_states, self.input.alphabet.len(), limits, |evaluator| {
            evaluator.kappa(operation, &self.operands())
        })?;
        self.operation = Some(operation.clone());
        self.problem = self.memberships.iter().all(|s| s.classes.contains(&s.class)).then_some(problem);
        Ok(())
    }

    /// Settles in which sense the minimal generator is meant, if all senses give one language.
    fn choose_ideal(&mut self, text: &str, limits: &Limits) -> Result<(), AnalysisError> {
        let mut readings = Vec::new();
        for ideal in SIDES.map(Class::Ideal) {
            let class = |s: &Membership| if s.classes.contains(&ideal) { ideal } else { s.class };
            let classes: Vec<Class> = self.memberships.iter().map(class).collect();
            if classes.contains(&ideal)
                && let Ok(operation) = parse(text, &classes)
                && readings.iter().all(|(_, _, other)| *other != operation)
            {
                readings.push((ideal, classes, operation));
            }
        }
        let undecided =
            self.memberships.iter().flat_map(|s| &s.undecided).any(|c| matches!(c, Class::Ideal(_)));
        let Some(((_, classes, first), others)) = readings.split_first().filter(|_| !undecided) else {
            let cause = "minimal-generator needs an ideal, and the input is not known to be one; --class with \
                         an ideal class shows why, and which sense is meant";
            return Err(AnalysisError::Usage(cause.to_owned()));
        };
        for (_, _, other) in others {
            if self.result_of(first, limits)? != self.result_of(other, limits)? {
                let names: Vec<_> = readings.iter().map(|(ideal, ..)| ideal.name()).collect();
                let cause = "the minimal generator depends on the class; pass --class with one of";
                return Err(AnalysisError::Usage(format!("{cause} {}", names.join(", "))));
            }
        }
        self.memberships.iter_mut().zip(classes).for_each(|(membership, &class)| membership.class = class);
        Ok(())
    }
}

fn parse(text: &str, classes: &[Class]) -> Result<Operation, ProblemError> {
    Ok(Operation::parse(text, [classes[0], classes[classes.len() - 1]])?)
}

fn check_arity(text: &str, languages: usize) -> Result<(), AnalysisError> {
    let operation = parse(text, &[Class::Ideal(Side::Right)])?;
    Err(AnalysisError::Usage(match (operation.arity(), languages) {
        (1, 2) => format!("{operation} takes one operand, but the input has two; pick one with --operand"),
        (2, 1) => format!("{operation} takes two operands, but the input has one; add a file or a --regex"),
        _ => return Ok(()),
    }))
}

impl Membership {
    fn of(
        dfa: &Dfa,
        asked: Option<Class>,
        stated: Option<Class>,
        limits: &Limits,
    ) -> Result<Membership, Limit> {
        let own = dfa.own_letters();
        let dfa = &dfa.with_letters(&own);
        let mut why =
            asked.map(|class| violation(class, dfa, &Evaluator::within(limits))).transpose()?.flatten();
        if let Some(Violation::Breaks(_, words)) = &mut why {
            words.iter_mut().flatten().for_each(|letter| *letter = own[*letter]);
        }
        // Wider classes come first: a language outside one is outside those within it.
        let mut by_width: Vec<Class> = Class::all().collect();
        by_width.sort_by_key(|class| Class::all().filter(|&wider| class.is_within(wider)).count());
        let mut verdicts: Vec<(Class, Option<bool>)> = Vec::new();
        for class in by_width {
            let share = if class.structure().is_definition { UNASKED_SHARE } else { UNASKED_SHARE / 16.0 };
            let small = Evaluator::new(Bytes(limits.memory.0 * share), limits.stop.clone());
            let verdict = match asked == Some(class) {
                true => Some(why.is_none()),
                false if verdicts.iter().any(|&(wider, is)| is == Some(false) && class.is_within(wider)) => {
                    Some(false)
                }
                false => violation(class, dfa, &small).ok().map(|why| why.is_none()),
            };
            verdicts.push((class, verdict));
        }
        let holds = |class: Class| {
            verdicts.iter().any(|&(narrower, is)| is == Some(true) && narrower.is_within(class))
        };
        let classes: Vec<Class> = Class::all().filter(|&class| holds(class)).collect();
        let undecided =
            Class::all().filter(|&class| verdicts.contains(&(class, None)) && !holds(class)).collect();
        let narrowest = FAMILIES.into_iter().flat_map(|family| SIDES.map(family)).find(|&class| holds(class));
        let class = asked.or(stated.filter(|class| classes.contains(class))).or(narrowest);
        Ok(Membership { classes, undecided, class: class.unwrap_or(Class::Regular), violation: why })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::letter_names;
    use crate::automata::testing::all_minimal;

    #[test]
    fn classes_agree_with_the_search_for_violations() {
        for dfa in (1..=3).flat_map(|n| all_minimal(n, 2)).chain(all_minimal(5, 1)).chain([Dfa::new(1, 2)]) {
            let holds = |&class: &Class| violation(class, &dfa, &Evaluator::default()) == Ok(None);
            let wanted: Vec<_> = Class::all().filter(holds).collect();
            let languages = vec![Language::numbered(dfa.clone())];
            let input = Input { alphabet: letter_names(dfa.letters()), languages, ..Input::default() };
            assert_eq!(
                Analysis::new(input, None, &[], None, &Limits::default()).unwrap().classes(),
                wanted,
                "{dfa:?}"
            );
        }
    }
}
