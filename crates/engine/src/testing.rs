//! For tests: operands by brute force, with no skeleton, symmetry break or pruning.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use rand::RngExt;

use crate::automata::testing::{TestRng, all_minimal, random_operation};
use crate::automata::{Class, Dfa, Special};
use crate::evaluate::{Evaluator, violation};
use crate::problem::{Condition, Operand, Problem};
use crate::support::limits::{Bytes, Stop};
use crate::witness::Witness;

type Members = HashMap<(Class, usize, usize), Arc<Vec<Dfa>>>;

fn class_members(class: Class, states: usize, letters: usize) -> Arc<Vec<Dfa>> {
    static KNOWN: LazyLock<Mutex<Members>> = LazyLock::new(Mutex::default);
    if let Some(known) = KNOWN.lock().unwrap().get(&(class, states, letters)) {
        return Arc::clone(known);
    }
    let evaluator = Evaluator::default();
    let members = Arc::new(match class {
        Class::Regular => all_minimal(states, letters),
        _ => {
            // That a class lies within those it declares has a test of its own.
            let wider = class.declaration().within.first().copied().unwrap_or(Class::Regular);
            let candidates = class_members(wider, states, letters);
            candidates.iter().filter(|dfa| violation(class, dfa, &evaluator) == Ok(None)).cloned().collect()
        }
    });
    KNOWN.lock().unwrap().insert((class, states, letters), Arc::clone(&members));
    members
}

/// The minimal DFA of each language that `operand` describes, numbered breadth-first.
pub fn members(operand: &Operand, letters: usize) -> Vec<Dfa> {
    first_members(operand, letters, usize::MAX)
}

fn first_members(operand: &Operand, letters: usize, count: usize) -> Vec<Dfa> {
    let all = class_members(operand.class, operand.states, letters);
    all.iter().filter(|dfa| operand.conditions.iter().all(|c| c.holds(dfa))).take(count).cloned().collect()
}

/// The first members over each part of the alphabet.
fn members_over_parts(operand: &Operand, letters: usize, count: usize) -> Vec<Dfa> {
    let spread = |own: u64| {
        let place = move |x: usize| (own & ((1 << x) - 1)).count_ones() as usize % own.count_ones() as usize;
        first_members(operand, own.count_ones() as usize, count).into_iter().map(move |dfa| {
            let mut dfa = dfa.with_letters(&(0..letters).map(place).collect::<Vec<_>>());
            dfa.set_foreign(!own & ((1 << letters) - 1));
            dfa
        })
    };
    (1..1 << letters).flat_map(spread).collect()
}

/// Every witness with its value, or `None` if there are more than `most` choices of operands or a
/// result is large.
pub fn outcomes(problem: &Problem, letters: usize, most: usize) -> Option<Vec<(Vec<Dfa>, usize)>> {
    let mut choices = vec![Vec::new()];
    for operand in problem.operands() {
        let members = if problem.is_unrestricted() {
            members_over_parts(operand, letters, most + 1)
        } else {
            first_members(operand, letters, most + 1)
        };
        if choices.len() * members.len() > most {
            return None;
        }
        choices = choices
            .iter()
            .flat_map(|c| members.iter().map(|dfa| [&c[..], std::slice::from_ref(dfa)].concat()))
            .collect();
    }
    let mut evaluator = Evaluator::new(Bytes(2e5), Stop::default());
    let mut all = Vec::new();
    for operands in choices {
        let is_witness =
            !problem.is_unrestricted() || Witness::check(problem, operands.clone(), &mut evaluator).is_ok();
        let value = evaluator.value_reaching(0, problem, &operands).ok()?;
        if value.is_some_and(|value| value > 300) {
            return None;
        }
        all.extend(value.filter(|_| is_witness).map(|value| (operands, value)));
    }
    Some(all)
}

pub const CONDITIONS: [Condition; 11] = [
    Condition::Quotient(Special::Empty),
    Condition::Quotient(Special::EmptyWord),
    Condition::Quotient(Special::SigmaPlus),
    Condition::Quotient(Special::SigmaStar),
    Condition::Finals(1),
    Condition::Finals(2),
    Condition::OtherFinals(0),
    Condition::OtherFinals(1),
    Condition::NoEmptyWord,
    Condition::DistinctLetterQuotients,
    Condition::EqualLetterQuotients,
];

/// As [`random_problem`], with operands over different alphabets.
pub fn random_unrestricted(rng: &mut TestRng, depth: usize) -> (Problem, usize) {
    loop {
        let (problem, letters) = random_problem(rng, depth);
        if let Ok(problem) = problem.resized(|_, states| states.clamp(2, 3)).over_own_alphabets(true) {
            return (problem, letters);
        }
    }
}

/// A small problem with an expression nested `depth` deep, and an alphabet for it.
pub fn random_problem(rng: &mut TestRng, depth: usize) -> (Problem, usize) {
    let letters = [1, 2, 2, 2, 3][rng.random_range(0..5)];
    let mut classes = [(); 2].map(|()| Class::all().nth(rng.random_range(0..Class::all().count())).unwrap());
    if rng.random_bool(0.6) {
        classes[0] = classes[1];
    }
    loop {
        let operation = random_operation(rng, classes, depth);
        let mut operands: Vec<Operand> =
            classes[2 - operation.arity()..].iter().map(|&class| Operand::new(class, 1)).collect();
        for operand in &mut operands {
            operand.states = rng.random_range(1..=[6, 5, 4][letters - 1]).min([5, 4, 3][letters - 1]);
            while rng.random_bool(0.2) {
                operand.conditions.push(CONDITIONS[rng.random_range(0..if letters == 2 { 11 } else { 9 })]);
            }
        }
        if let Ok(problem) = Problem::new(&operation.to_string(), operands) {
            return (problem, letters);
        }
    }
}
