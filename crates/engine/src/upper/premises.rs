//! The premises that each step needs, so that a proof can give its reasons.

use indexmap::{IndexMap, IndexSet};
use kappasat_check::upper::argument::Argument;
use kappasat_check::upper::ground::follows;
use kappasat_check::upper::logic::Formula;
use kappasat_check::upper::steps::{Lemma, lemmas};
use kappasat_check::upper::tuples::Premise;
use kappasat_check::upper::{Setting, Step};

use super::SOLVERS;
use super::bounded::Bounded;
use crate::sat::Lit;
use crate::solver::{Backend, load};
use crate::support::limits::{Limit, Limits};

/// The states that are not named in the operands on which a premise is tried.
const OTHERS: usize = 3;

/// For each goal of a checked argument, its step and some premises from which it follows for all sizes.
pub fn needed_premises(
    setting: &Setting,
    argument: &Argument,
    limits: &Limits,
) -> Result<Vec<(Step, IndexSet<Premise>)>, Limit> {
    let mut needed = Vec::new();
    for lemma in lemmas(setting, argument) {
        for ((step, goal), mut premises) in lemma.goals.iter().zip(at_small_sizes(setting, &lemma, limits)?) {
            let chosen = lemma.assumptions.iter().filter(|(premise, _)| premises.contains(premise));
            let chosen: Vec<&Formula> = chosen.map(|(_, formula)| formula).collect();
            if !follows(&lemma.signature, &chosen, goal, SOLVERS, &limits.stop)? {
                premises = lemma.assumptions.iter().map(|(premise, _)| *premise).collect();
            }
            needed.push((*step, premises));
        }
    }
    Ok(needed)
}

/// For each goal, premises of which none can be left out at small sizes.
fn at_small_sizes(
    setting: &Setting,
    lemma: &Lemma,
    limits: &Limits,
) -> Result<Vec<IndexSet<Premise>>, Limit> {
    let mut bounded = Bounded::new(&lemma.signature, &setting.shapes, OTHERS, limits);
    let mut switches = IndexMap::<Premise, Lit>::new();
    for (premise, formula) in &lemma.assumptions {
        let switch = *switches.entry(*premise).or_insert_with(|| bounded.circuit.variable());
        bounded.assert_under(switch, formula);
    }
    let goals: Vec<Lit> = lemma.goals.iter().map(|(_, goal)| bounded.sentence(goal)).collect();
    let poll = |_| limits.stop.check();
    let mut solver = Backend::Varisat.start(&poll);
    load(&mut *solver, &bounded.circuit.cnf, 0, &poll)?;
    // varisat must know a variable before it is assumed.
    goals.iter().chain(switches.values()).for_each(|&lit| solver.add_clause(&[lit, Lit::TRUE]));
    let mut all = Vec::new();
    for goal in goals {
        let mut kept = switches.clone();
        for premise in switches.keys().rev().filter(|&&premise| premise != Premise::Given) {
            let others = kept.iter().filter(|(other, _)| *other != premise).map(|(_, &switch)| switch);
            if solver.solve(&others.chain([!goal]).collect::<Vec<_>>())?.is_none() {
                kept.shift_remove(premise);
            }
        }
        all.push(kept.into_keys().collect());
    }
    Ok(all)
}
