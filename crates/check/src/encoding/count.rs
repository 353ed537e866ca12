//! The check of a bound by counting, as a tree of arguments whose leaves count the states of an NFA.
//!
//! Each node shows that the result of a problem has fewer quotients than a target, over every alphabet
//! unless a leaf has [demands](super::demands).
//! `encodings/rewriting.md` has the arguments.

use serde::{Deserialize, Serialize};

use super::cases::{Case, Cases, check_countable};
use super::{EncodeError, Version};
use crate::automata::{Class, Constant, Expression, Special};
use crate::problem::{Alphabet, Condition, Operand, Problem};
use crate::rewrite::{self, Known, Property, Rewrite};
use crate::sat::Cnf;
use crate::support::limits::Limits;

/// A finder first builds a tree with no cases at its leaves, and so these have a type of their own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Count<Leaf = Vec<Case>> {
    /// By the classes alone, the result is ∅ or Σ*.
    Trivial,
    /// An expression with the same value is counted.
    Rewritten { rewrites: Vec<Rewrite>, count: Box<Count<Leaf>> },
    /// An operand has the quotient ∅, or it has not.
    Split { operand: usize, with_empty: Box<Count<Leaf>>, without_empty: Box<Count<Leaf>> },
    /// Arguments of the outermost operator are bounded first. That operator is then counted for new
    /// operands in their place, once for each of [`outer_problems`].
    Composed { arguments: Vec<Option<Argument<Leaf>>>, outer: Vec<Count<Leaf>> },
    /// The subset construction has too few states.
    #[serde(untagged)]
    Cases(Leaf),
}

/// "This argument is empty, or is in `class` and has at most `most` quotients."
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Argument<Leaf = Vec<Case>> {
    pub class: Class,
    pub most: usize,
    pub count: Count<Leaf>,
}

impl Count {
    /// The formula whose models are the counterexamples to the invariants at the leaves. If it has
    /// none, no result of `problem` over `alphabet` reaches `target`. It fails if any other step is wrong.
    pub fn counterexamples(
        &self,
        problem: &Problem,
        alphabet: Alphabet,
        target: usize,
        version: Version,
        limits: &Limits,
    ) -> Result<Cnf, EncodeError> {
        check_countable(problem)?;
        let mut checker = Checker { alphabet, version, limits, formulas: Vec::new(), clauses: 0 };
        checker.check(self, problem, target)?;
        Ok(Cnf::any_of(checker.formulas))
    }
}

struct Checker<'a> {
    /// All the languages in a tree of arguments are over the same alphabet.
    alphabet: Alphabet,
    version: Version,
    limits: &'a Limits,
    /// One for each leaf so far, and the number of their clauses.
    formulas: Vec<Cnf>,
    clauses: usize,
}

impl Checker<'_> {
    fn check(&mut self, count: &Count, problem: &Problem, target: usize) -> Result<(), EncodeError> {
        if let Count::Cases(cases) = count {
            let all = Cases::new(problem, self.version, self.limits)?.over(self.alphabet.letters());
            let formula = all.counterexamples(cases, target, |_| true)?;
            self.clauses += formula.len();
            self.formulas.push(formula);
            return Ok(super::circuit::check_size(self.clauses, self.limits)?);
        }
        // The other arguments speak of languages over one alphabet.
        if problem.is_unrestricted() {
            return Err(EncodeError::ForeignFacts);
        }
        match count {
            Count::Trivial => {
                let known = Known::of(problem.operation().expression(), &problem.classes());
                if known.is_trivial() && target > 1 { Ok(()) } else { Err(EncodeError::NotCounted) }
            }
            Count::Rewritten { rewrites, count } => {
                let rewritten = rewrite::replay(problem, rewrites).ok_or(EncodeError::FalseRewrite)?;
                self.check(count, &rewritten, target)
            }
            Count::Split { operand, with_empty, without_empty } => {
                let [with, without] = split(problem, *operand).ok_or(EncodeError::ForeignFacts)?;
                self.check(with_empty, &with, target)?;
                self.check(without_empty, &without, target)
            }
            Count::Composed { arguments, outer } => self.check_composed(arguments, outer, problem, target),
            Count::Cases(_) => unreachable!("a leaf was checked above"),
        }
    }

    fn check_composed(
        &mut self,
        arguments: &[Option<Argument>],
        outer: &[Count],
        problem: &Problem,
        target: usize,
    ) -> Result<(), EncodeError> {
        let problems = outer_problems(problem, arguments).ok_or(EncodeError::ForeignFacts)?;
        if problems.len() != outer.len() {
            return Err(EncodeError::NotCounted);
        }
        for (argument, expression) in arguments.iter().zip(problem.operation().expression().arguments()) {
            if let Some(Argument { most, count, .. }) = argument {
                self.check(count, &inner_problem(problem, expression), most + 1)?;
            }
        }
        for (count, outer_problem) in outer.iter().zip(&problems) {
            self.check(count, outer_problem, target)?;
        }
        Ok(())
    }
}

/// `problem` for the operands whose number `operand` has the quotient ∅, and for the others.
pub fn split(problem: &Problem, operand: usize) -> Option<[Problem; 2]> {
    problem.operands().get(operand)?;
    let conditions = [Condition::Quotient(Special::Empty), Condition::NoEmptyQuotient];
    Some(conditions.map(|condition| problem.clone().with_condition(operand, condition)))
}

/// The problem of the subexpression `argument` alone. It leaves out an operand that is not named.
pub fn inner_problem(problem: &Problem, argument: &Expression) -> Problem {
    let named: Vec<usize> =
        (0..problem.operands().len()).filter(|&i| argument.operands() >> i & 1 == 1).collect();
    match named[..] {
        [only] => {
            Problem::of_expression(argument.with_first_operand(), vec![problem.operands()[only].clone()])
        }
        _ => Problem::of_expression(argument.clone(), problem.operands().to_vec()),
    }
}

/// The outermost operator of `problem` on new operands, for every size that its arguments can have.
///
/// An argument that has a bound becomes an operand of that class with each size up to the bound, or ∅
/// unless it is known to have a word. Any other argument must be an operand, which stays as it is,
/// or name none. The answer is `None` if that fails, or if a class is not known to hold.
///
/// For example, if the product of two ideals has at most 7 quotients, (KL)^R gives the reverse of an
/// ideal with 1, 2, …, 7 states.
pub fn outer_problems<Leaf>(problem: &Problem, arguments: &[Option<Argument<Leaf>>]) -> Option<Vec<Problem>> {
    let expression = problem.operation().expression();
    if arguments.is_empty() || arguments.len() != expression.arguments().count() {
        return None;
    }
    // An argument that is no operand still gets one, of one state, so that each keeps its number.
    let unused = Operand::new(Class::Regular, 1);
    let mut problems = vec![(expression.clone(), Vec::new())];
    for (index, (argument, own)) in arguments.iter().zip(expression.arguments()).enumerate() {
        let mut choices = Vec::new();
        match (argument, own) {
            (None, Expression::Operand(old)) => {
                choices.push((Expression::Operand(index), problem.operands()[*old].clone()));
            }
            (None, _) if own.operands() == 0 => choices.push((own.clone(), unused.clone())),
            (None, _) => return None,
            (Some(Argument { class, most, .. }), _) => {
                let known = Known::of(own, &problem.classes());
                if !known.is_in(*class) || *most > super::nfa::MAX_NODES {
                    return None;
                }
                if !known.has(Property::NonEmpty) {
                    choices.push((Expression::Constant(Constant::Empty), unused.clone()));
                }
                choices
                    .extend((1..=*most).map(|size| (Expression::Operand(index), Operand::new(*class, size))));
            }
        }
        let mut longer = Vec::new();
        for (so_far, operands) in &problems {
            for (replacement, operand) in &choices {
                let mut replaced = so_far.clone();
                *replaced.argument_mut(index)? = replacement.clone();
                longer.push((replaced, [&operands[..], std::slice::from_ref(operand)].concat()));
            }
        }
        problems = longer;
    }
    Some(problems.into_iter().map(|(outer, operands)| Problem::of_expression(outer, operands)).collect())
}
