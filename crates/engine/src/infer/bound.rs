//! Finds the bound by counting: the argument that leaves the fewest states.
//!
//! It tries each equivalent form of the expression by composition, directly, and by cases on the
//! quotient ∅. The arguments are those of [`Count`], with their invariants left out until a
//! certificate is wanted.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::cases::{ProfileCounts, Window, cases_below};
use super::forms::{Form, forms};
use crate::automata::{Class, Expression, Unary};
use crate::encoding::cases::check_countable;
use crate::encoding::count::{Argument, Count, inner_problem, outer_problems, split};
use crate::encoding::{EncodeError, Profile};
use crate::problem::{Problem, Skeleton};
use crate::rewrite::{self, Known, Rewrite};
use crate::support::limits::{Limit, Stop};

/// The most bounds that a cache keeps.
const CACHED: usize = 1024;
/// The most states of an argument in a composition. The certificate has a formula for each size, and
/// those of an ordered class grow as the fourth power.
const MAX_ARGUMENT: u128 = 40;
/// A composition whose arguments have no more states than this is tried before the direct count.
const SMALL_ARGUMENT: u128 = 3;
const MAX_OUTER_PROBLEMS: usize = 64;
/// No other argument is tried once the bound is this low.
const LOW_ENOUGH: u128 = 2;

/// A bound, and the argument for it.
#[derive(Clone, Debug)]
struct Bound {
    most: u128,
    argument: Count<()>,
}

/// The form that counts least directly, which the formula of a search describes.
#[derive(Clone, Debug)]
pub struct Described {
    pub rewrites: Vec<Rewrite>,
    pub counts: ProfileCounts,
}

/// What counting shows of a problem, over any alphabet.
#[derive(Clone, Debug)]
pub struct CountingBound {
    best: Bound,
    described: Result<Described, EncodeError>,
}

/// The search for the least bound of one problem.
struct Search<'a> {
    window: Window,
    stop: &'a Stop,
    best: Option<Bound>,
    described: Result<Described, EncodeError>,
}

impl<'a> Search<'a> {
    fn run(problem: &Problem, window: Window, stop: &'a Stop) -> Result<Search<'a>, Limit> {
        let mut search = Search::quick(problem, window, stop)?;
        search.sharpen(problem)?;
        Ok(search)
    }

    /// Tries the arguments that are quick: the direct counts, and compositions of tiny arguments.
    fn quick(problem: &Problem, window: Window, stop: &'a Stop) -> Result<Search<'a>, Limit> {
        let mut search = Search { window, stop, best: None, described: Err(EncodeError::NotAnNfa) };
        let forms = problems_of_forms(problem);
        // Every argument but the direct count speaks of languages over one alphabet.
        let over_one_alphabet = if problem.is_unrestricted() { &[][..] } else { &forms };
        for (problem, form) in over_one_alphabet {
            if Known::of(&form.expression, &problem.classes()).is_trivial() {
                search.offer(form, Some(Bound { most: 1, argument: Count::Trivial }));
            }
            search.offer(form, search.composed(problem, SMALL_ARGUMENT)?);
        }
        for (problem, form) in &forms {
            search.count_directly(form, problem)?;
        }
        Ok(search)
    }

    /// Tries the other arguments, which can take seconds.
    fn sharpen(&mut self, problem: &Problem) -> Result<(), Limit> {
        if !problem.is_unrestricted() {
            for (problem, form) in &problems_of_forms(problem) {
                self.offer(form, self.split(problem)?);
                self.offer(form, self.composed(problem, MAX_ARGUMENT)?);
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<CountingBound, EncodeError> {
        match self {
            Search { best: Some(best), described, .. } => Ok(CountingBound { best, described }),
            Search { described, .. } => Err(described.err().unwrap_or(EncodeError::NotAnNfa)),
        }
    }

    /// Whether a lower bound than the best so far would be of use.
    fn is_open(&self) -> bool {
        self.best.as_ref().is_none_or(|best| best.most > self.window.low.max(LOW_ENOUGH))
    }

    fn offer(&mut self, form: &Form, bound: Option<Bound>) {
        let Some(Bound { most, mut argument }) = bound else { return };
        if self.best.as_ref().is_some_and(|best| best.most <= most) {
            return;
        }
        if !form.rewrites.is_empty() {
            argument = Count::Rewritten { rewrites: form.rewrites.clone(), count: Box::new(argument) };
        }
        self.window.high = self.window.high.min(most);
        self.best = Some(Bound { most, argument });
    }

    fn count_directly(&mut self, form: &Form, problem: &Problem) -> Result<(), Limit> {
        // One form is always counted, roughly if need be, since a formula needs its profiles.
        if !self.is_open() && self.described.is_ok() {
            return Ok(());
        }
        if let Ok(Described { counts, .. }) = &self.described {
            match counts.may_improve(problem, self.window.high, self.stop) {
                Ok(true) => {}
                Err(EncodeError::Limit(limit)) => return Err(limit),
                Ok(false) | Err(_) => return Ok(()),
            }
        }
        let window = if self.is_open() { self.window } else { Window { low: 0, high: 0 } };
        match ProfileCounts::of(problem, window, self.stop) {
            Ok(counts) => {
                let most = counts.largest();
                if self.described.as_ref().ok().is_none_or(|old| most < old.counts.largest()) {
                    self.described = Ok(Described { rewrites: form.rewrites.clone(), counts });
                }
                self.offer(form, Some(Bound { most, argument: Count::Cases(()) }));
            }
            Err(EncodeError::Limit(limit)) => return Err(limit),
            // The refusal of the problem's own form is the one that a user can follow.
            Err(refusal) if form.rewrites.is_empty() => self.described = Err(refusal),
            Err(_) => {}
        }
        Ok(())
    }

    /// The bounds of several problems, or `None` as soon as one is no better than the best so far.
    fn each(&self, problems: &[Problem]) -> Result<Option<Largest>, Limit> {
        let (mut largest, mut arguments) = (0, Vec::new());
        for problem in problems {
            let window = Window { low: self.window.low.max(largest), ..self.window };
            match Search::run(problem, window, self.stop)?.best {
                Some(bound) if bound.most < self.window.high => {
                    largest = largest.max(bound.most);
                    arguments.push(bound.argument);
                }
                _ => return Ok(None),
            }
        }
        Ok(Some((largest, arguments)))
    }

    /// Bounds each compound argument of the outermost operator, and then that operator on their classes.
    /// It gives up on an argument of more than `largest` states.
    fn composed(&self, problem: &Problem, largest: u128) -> Result<Option<Bound>, Limit> {
        if !self.is_open() {
            return Ok(None);
        }
        let mut arguments = Vec::new();
        for expression in problem.operation().expression().arguments() {
            if matches!(expression, Expression::Operand(_)) || expression.operands() == 0 {
                arguments.push(None);
                continue;
            }
            let class = narrowest_class(&Known::of(expression, &problem.classes()));
            if class == Class::Regular {
                return Ok(None);
            }
            let window = Window { low: 0, high: largest + 1 };
            match Search::run(&inner_problem(problem, expression), window, self.stop)?.best {
                Some(Bound { most, argument }) if most < window.high => {
                    arguments.push(Some(Argument { class, most: most as usize, count: argument }));
                }
                _ => return Ok(None),
            }
        }
        let is_compound = arguments.iter().any(Option::is_some);
        let problems =
            outer_problems(problem, &arguments).filter(|all| is_compound && all.len() <= MAX_OUTER_PROBLEMS);
        let Some(problems) = problems else { return Ok(None) };
        Ok(self
            .each(&problems)?
            .map(|(most, outer)| Bound { most, argument: Count::Composed { arguments, outer } }))
    }

    /// Counts with and without the quotient ∅, for an operand of which the description asks what is live.
    fn split(&self, problem: &Problem) -> Result<Option<Bound>, Limit> {
        let is_undecided = |index: &usize| {
            let skeleton = Skeleton::of(&problem.operands()[*index]);
            skeleton.is_some_and(|skeleton| (0..skeleton.states).any(|q| skeleton.is_live(q).is_none()))
                && asks_what_is_live(problem.operation().expression(), *index)
        };
        let operand = (0..problem.operands().len()).find(is_undecided).filter(|_| self.is_open());
        let Some((operand, halves)) = operand.and_then(|operand| Some((operand, split(problem, operand)?)))
        else {
            return Ok(None);
        };
        let Some((most, mut arguments)) = self.each(&halves)? else { return Ok(None) };
        let (with_empty, without_empty) = (Box::new(arguments.remove(0)), Box::new(arguments.remove(0)));
        Ok(Some(Bound { most, argument: Count::Split { operand, with_empty, without_empty } }))
    }
}

/// Each equivalent form of the expression, with the problem that has it.
fn problems_of_forms(problem: &Problem) -> Vec<(Problem, Form)> {
    forms(problem).into_iter().map(|form| (problem.with_expression(form.expression.clone()), form)).collect()
}

/// Whether `expression` takes the prefixes, factors or subwords of this operand.
fn asks_what_is_live(expression: &Expression, operand: usize) -> bool {
    let is_asked_here = matches!(expression, Expression::Unary(Unary::Parts(side), argument)
        if side.grows_right() && **argument == Expression::Operand(operand));
    is_asked_here || expression.arguments().any(|argument| asks_what_is_live(argument, operand))
}

/// A class of the value with no narrower one known, among those that counting can use in full.
fn narrowest_class(known: &Known) -> Class {
    let mut narrowest = Class::Regular;
    for class in Class::all() {
        if class.structure().is_definition && class.is_within(narrowest) && known.is_in(class) {
            narrowest = class;
        }
    }
    narrowest
}

/// `argument` with invariants at its leaves that bring `problem` below `target`.
fn completed(
    argument: &Count<()>,
    problem: &Problem,
    target: usize,
    stop: &Stop,
) -> Result<Count, EncodeError> {
    let complete = |argument, problem: &Problem, target| completed(argument, problem, target, stop);
    Ok(match argument {
        Count::Trivial => Count::Trivial,
        Count::Cases(()) => Count::Cases(cases_below(problem, target, |_| true, stop)?),
        Count::Rewritten { rewrites, count } => {
            let rewritten = rewrite::replay(problem, rewrites).ok_or(EncodeError::FalseRewrite)?;
            Count::Rewritten {
                rewrites: rewrites.clone(),
                count: Box::new(complete(count, &rewritten, target)?),
            }
        }
        Count::Split { operand, with_empty, without_empty } => {
            let [with, without] = split(problem, *operand).ok_or(EncodeError::ForeignFacts)?;
            Count::Split {
                operand: *operand,
                with_empty: Box::new(complete(with_empty, &with, target)?),
                without_empty: Box::new(complete(without_empty, &without, target)?),
            }
        }
        Count::Composed { arguments, outer } => {
            let mut inner = Vec::new();
            for (argument, expression) in arguments.iter().zip(problem.operation().expression().arguments()) {
                inner.push(match *argument {
                    Some(Argument { class, most, ref count }) => {
                        let count = complete(count, &inner_problem(problem, expression), most + 1)?;
                        Some(Argument { class, most, count })
                    }
                    None => None,
                });
            }
            let problems = outer_problems(problem, arguments).ok_or(EncodeError::ForeignFacts)?;
            let outer = outer.iter().zip(&problems).map(|(count, problem)| complete(count, problem, target));
            Count::Composed { arguments: inner, outer: outer.collect::<Result<_, _>>()? }
        }
    })
}

impl CountingBound {
    /// Fails if no argument applies.
    pub fn of(problem: &Problem, stop: &Stop) -> Result<CountingBound, EncodeError> {
        check_countable(problem)?;
        Search::run(problem, Window::ALL, stop)?.finish()
    }

    /// The bound by the quick arguments alone.
    fn quick(problem: &Problem, stop: &Stop) -> Result<CountingBound, EncodeError> {
        check_countable(problem)?;
        Search::quick(problem, Window::ALL, stop)?.finish()
    }

    /// Goes on from a quick bound to the one that [`CountingBound::of`] gives.
    fn sharpened(&self, problem: &Problem, stop: &Stop) -> Result<CountingBound, EncodeError> {
        let window = Window { high: self.best.most, ..Window::ALL };
        let mut search =
            Search { window, stop, best: Some(self.best.clone()), described: self.described.clone() };
        search.sharpen(problem)?;
        search.finish()
    }

    /// No result has more quotients than this. 0 means that there is no operand.
    pub fn bound(&self) -> u128 {
        self.best.most
    }

    /// The form for a formula, or why SAT cannot express any.
    pub fn described(&self) -> Result<&Described, EncodeError> {
        self.described.as_ref().map_err(Clone::clone)
    }

    /// The profiles with which operand `index` could be part of a witness for `target`, if a direct
    /// count tells them.
    pub fn profiles(&self, index: usize, target: usize) -> Option<Vec<Profile>> {
        Some(self.described.as_ref().ok()?.counts.profiles(index, target))
    }

    /// The whole argument that `problem`, whose bound this is, does not reach a `target` above the bound.
    pub fn count(&self, problem: &Problem, target: usize, stop: &Stop) -> Result<Count, EncodeError> {
        completed(&self.best.argument, problem, target, stop)
    }
}

/// The bounds that were found so far, shared by its clones. One query asks for the same one many times.
#[derive(Clone, Debug, Default)]
pub struct BoundCache {
    known: Arc<Mutex<HashMap<(Problem, Arguments), Outcome>>>,
    arguments: Arguments,
}

/// The arguments that a bound has tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Arguments {
    Quick,
    #[default]
    All,
}

type Outcome = Result<Arc<CountingBound>, EncodeError>;

/// The largest bound of several problems, and the argument for each.
type Largest = (u128, Vec<Count<()>>);

impl BoundCache {
    /// The same cache, but giving the bounds of the quick arguments. They are true, and often the best.
    pub fn quick(&self) -> BoundCache {
        BoundCache { known: Arc::clone(&self.known), arguments: Arguments::Quick }
    }

    pub fn get(&self, problem: &Problem, stop: &Stop) -> Result<Arc<CountingBound>, EncodeError> {
        let lock = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (problem.clone(), self.arguments);
        if let Some(known) = lock().get(&key) {
            return known.clone();
        }
        let bound = match self.arguments {
            Arguments::Quick => CountingBound::quick(problem, stop),
            Arguments::All => match self.quick().get(problem, stop) {
                Ok(quick) => quick.sharpened(problem, stop),
                Err(limit @ EncodeError::Limit(_)) => Err(limit),
                Err(_) => CountingBound::of(problem, stop),
            },
        };
        let bound = bound.map(Arc::new);
        // With more time there may be a bound, so a limit is not remembered.
        if !matches!(bound, Err(EncodeError::Limit(_))) {
            let mut known = lock();
            if known.len() >= CACHED {
                known.clear();
            }
            known.insert(key, bound.clone());
        }
        bound
    }
}
