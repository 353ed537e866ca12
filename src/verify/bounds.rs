//! Holds what answers call impossible against all that the given files show.
//!
//! Two facts carry a statement from one question to another. A repeated letter changes no value, so
//! a witness over k letters gives one over more, and a refutation for k letters covers fewer. And a
//! witness for narrower classes, or with more side conditions, is one for the wider problem too.

use std::collections::{HashMap, HashSet};

use kappasat_check::upper;

use super::{Content, describe};
use crate::answers::Query;
use crate::automata::Operation;
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::notation::Span;
use crate::problem::Problem;
use crate::proof::Statement;
use crate::search::certificate::UpperBoundClaim;
use crate::search::{Alphabet, Options};
use crate::support::limits::Limit;
use crate::witness::Witness;

/// The bytes allowed for building a proof's family at the size of a bound. Beyond them, the proof's
/// target is compared with the bound instead.
const MEMORY_FOR_A_MEMBER: f64 = (32 << 20) as f64;

/// What the checked witnesses, proofs and certificates show.
#[derive(Default)]
pub struct Established<'a> {
    witnesses: HashMap<&'a Operation, Vec<&'a Witness>>,
    theorems: Vec<&'a Statement>,
    /// What the theorems' families give for each problem that a bound speaks of.
    members: HashMap<&'a Problem, Vec<(&'a Statement, Witness)>>,
    certified: Vec<&'a UpperBoundClaim>,
    upper_bounds: Vec<&'a upper::Statement>,
    /// The limit that kept `members` from being complete.
    stopped: Option<Limit>,
}

impl<'a> Established<'a> {
    pub fn gather(contents: &[&'a Content], options: &Options) -> Established<'a> {
        let mut established = Established::default();
        let mut problems = HashSet::new();
        for content in contents {
            for witness in &content.witnesses {
                established.witnesses.entry(witness.problem().operation()).or_default().push(witness);
            }
            established.theorems.extend(&content.theorems);
            established.certified.extend(&content.certified);
            established.upper_bounds.extend(&content.upper_bounds);
            problems.extend(
                content.impossible.iter().chain(&content.also_impossible).map(|query| &query.problem),
            );
        }
        let mut evaluator = Evaluator::new(options.memory.min(MEMORY_FOR_A_MEMBER), options.stop.clone());
        for problem in problems {
            for &theorem in &established.theorems {
                if theorem.problem.operation() != problem.operation()
                    || size_within(theorem, problem).is_none()
                {
                    continue;
                }
                if let Some(member) = member(theorem, problem, &mut evaluator) {
                    established.members.entry(problem).or_default().push((theorem, member));
                } else if let Err(limit) = options.stop.check() {
                    established.stopped = Some(limit);
                }
            }
        }
        established
    }

    /// Says how the files show that `query` is not impossible, if they do.
    pub fn contradiction(&self, query: &Query) -> Option<String> {
        for witness in self.witnesses.get(query.problem.operation()).into_iter().flatten() {
            if answers(witness, query) {
                return Some(format!("here is a witness: {}", describe(witness)));
            }
        }
        for (theorem, member) in self.members.get(&query.problem).into_iter().flatten() {
            if answers(member, query) {
                return Some(format!(
                    "the family of a proof ({theorem}) gives a witness: {}",
                    describe(member)
                ));
            }
        }
        let theorem = self.theorems.iter().find(|theorem| promises_witness(theorem, query))?;
        Some(format!("a proof shows {theorem}"))
    }

    /// Whether a certificate, or a proof for all sizes, shows that `query` is impossible.
    pub fn certifies(&self, query: &Query) -> bool {
        if self.upper_bounds.iter().any(|theorem| rules_out(theorem, query)) {
            return true;
        }
        self.certified.iter().any(|bound| {
            bound.problem == query.problem
                && bound.target <= query.target
                && covers(&query.problem, bound.alphabet, query.letters)
        })
    }

    /// Why the bounds of `content` could not be held against every proof, if they could not.
    pub fn doubt(&self, content: &Content) -> Option<String> {
        let has_bounds = !content.impossible.is_empty() || !content.also_impossible.is_empty();
        if has_bounds { self.stopped.as_ref().map(ToString::to_string) } else { None }
    }
}

/// Whether `theorem` speaks of the problem of `query`, with a bound below its target.
fn rules_out(theorem: &upper::Statement, query: &Query) -> bool {
    let point: Vec<usize> = query.problem.operands().iter().map(|operand| operand.states).collect();
    let variables = query.problem.variables();
    point.len() == theorem.arity()
        && is_special_case(&query.problem, &theorem.problem.resized(|index, _| point[index]))
        && point.iter().all(|&states| states >= theorem.from)
        && !theorem.except.contains(&point)
        && theorem.range.iter().all(|comparison| comparison.integer(&variables).is_ok_and(|truth| truth != 0))
        && theorem.target.floor(&variables).is_ok_and(|bound| bound < query.target as i128)
}

/// Whether a refutation over the alphabet `wide` covers `narrow`.
fn covers(problem: &Problem, wide: Alphabet, narrow: Alphabet) -> bool {
    match (wide, narrow) {
        (Alphabet::Any, _) => true,
        (Alphabet::Letters(_), Alphabet::Any) => false,
        (Alphabet::Letters(wide), Alphabet::Letters(narrow)) => {
            narrow == wide || (narrow < wide && problem.check_alphabet_size(wide).is_ok())
        }
    }
}

/// Whether every witness of `narrow` is one of `wide`, with the same value.
fn is_special_case(narrow: &Problem, wide: &Problem) -> bool {
    if narrow.operation() != wide.operation() || narrow.measure() != wide.measure() {
        return false;
    }
    for (narrow, wide) in narrow.operands().iter().zip(wide.operands()) {
        let meets_conditions = wide.conditions.iter().all(|condition| narrow.conditions.contains(condition));
        if narrow.states != wide.states || !narrow.class.is_within(wide.class) || !meets_conditions {
            return false;
        }
    }
    wide.also().iter().all(|bound| narrow.also().contains(bound))
}

/// Whether `witness`, with letters repeated if need be, is what `query` asks for.
fn answers(witness: &Witness, query: &Query) -> bool {
    let has_value =
        if query.exactly { witness.value() == query.target } else { witness.value() >= query.target };
    has_value
        && is_special_case(witness.problem(), &query.problem)
        && covers(&query.problem, query.letters, Alphabet::Letters(witness.letters()))
}

/// The size of `problem`, if `theorem` speaks of it.
fn size_within(theorem: &Statement, problem: &Problem) -> Option<Size> {
    let size = Size { m: problem.m().unwrap_or(problem.n()), n: problem.n() };
    let is_covered = size.m.min(size.n) >= theorem.from && (size.m == size.n || theorem.independent());
    is_covered.then_some(size)
}

/// The operands that the family of `theorem` gives, checked as a witness of `problem`. Their value
/// may be above the theorem's target.
fn member(theorem: &Statement, problem: &Problem, evaluator: &mut Evaluator) -> Option<Witness> {
    evaluator.stop().check().ok()?;
    let instance = theorem.pattern.operands_of(problem, evaluator.stop()).ok()?;
    Witness::check_named(problem, instance.alphabet, instance.operands, evaluator).ok()
}

/// Whether `theorem` says that `query` has a witness, at a size that may be too large to build one.
fn promises_witness(theorem: &Statement, query: &Query) -> bool {
    let Some(size) = size_within(theorem, &query.problem) else { return false };
    let problem = theorem.problem_at(size);
    if query.exactly || !is_special_case(&problem, &query.problem) {
        return false;
    }
    let reaches_target = match theorem.target.integer(&problem.variables()) {
        Ok(value) => value >= query.target as i128,
        // A part of the formula may be what overflows, so this decides nothing.
        Err(_) => false,
    };
    let letters = match theorem.pattern.uniform() {
        Ok(uniform) => {
            let values =
                |[low, high]: Span| (high.at(size.m, size.n) - low.at(size.m, size.n) + 1).max(0) as usize;
            Alphabet::Letters(uniform.indices.iter().map(|index| index.map_or(1, values)).sum())
        }
        Err(_) => Alphabet::Any,
    };
    reaches_target && covers(&query.problem, query.letters, letters)
}
