//! The edges of the rules of the encoding, which random problems seldom meet.

use itertools::Itertools;

use super::{Solving, has_model, models};
use crate::encoding::circuit::Circuit;
use crate::encoding::describe::{Letters, Setting, describe};
use crate::encoding::operand::{Numbering, SymbolicDfa, TableOptions};
use crate::encoding::*;
use crate::problem::{Operand, Problem, Skeleton};
use crate::search::{Options, count};
use crate::support::limits::Limits;
use crate::testing::outcomes;

fn problem(operation: &str, operands: &[(&str, usize)]) -> Problem {
    let operands = operands.iter().map(|&(class, n)| Operand::new(class.parse().unwrap(), n));
    Problem::new(operation, operands.collect()).unwrap()
}

#[test]
fn no_short_description_or_fact_is_used_beyond_its_case() {
    for problem in [
        // The short product needs a deterministic K, and a left ideal over the whole alphabet.
        problem("product(reverse(K),L)", &[("right", 3), ("left", 2)]),
        problem("product", &[("left", 2), ("left", 2)]).over_own_alphabets(true).unwrap(),
        // An ideal is closed on its own side only, and a reversal changes the side.
        problem("left-closure", &[("right", 3)]),
        problem("right-closure", &[("left", 3)]),
        problem("reverse(minimal-generator(L))", &[("left", 3)]),
        // An NFA that accepts only in initial nodes need not be its own star, and its sets can be empty.
        problem("star(suffixes(L))", &[("bifix-free", 4)]),
        problem("star(reverse(L))", &[("regular", 2)]),
    ] {
        let by_kappa =
            outcomes(&problem, 2, 1500).unwrap().into_iter().into_group_map_by(|outcome| outcome.1);
        for (kappa, all) in by_kappa {
            let [mut at, mut above] = [kappa, kappa + 1]
                .map(|target| Solving::new(&problem.question(2, target), Style::Cuts).unwrap());
            for (operands, _) in all.iter().step_by(all.len().div_ceil(6)) {
                assert!(at.admits(operands) && !above.admits(operands), "{problem} {operands:?} at {kappa}");
            }
        }
    }
}

/// The clauses of `pigeonholes` are added just where a Boolean operation must reach mn.
#[test]
fn the_pigeonhole_clauses_keep_every_pair_that_reaches_all_tuples() {
    for (operation, operands, letters) in [
        ("union", [("left", 2), ("left", 2)], 3),
        ("intersection", [("left", 3), ("left", 3)], 2),
        ("symmetric-difference", [("suffix-closed", 3), ("two-sided", 3)], 2),
        ("intersection", [("permutation", 3), ("left", 2)], 2),
        ("union", [("regular", 2), ("regular", 2)], 2),
        // Four states leave room for a cycle above a chain.
        ("intersection", [("left", 4), ("permutation", 2)], 2),
        ("union", [("suffix-closed", 2), ("suffix-closed", 4)], 2),
    ] {
        let (problem, all) = (problem(operation, &operands), operands[0].1 * operands[1].1);
        let mut solving = Solving::new(&problem.question(letters, all), Style::Cuts).unwrap();
        assert!(
            solving.encoding.sections().any(|(_, about)| about == "what follows by counting"),
            "{problem}"
        );
        let outcomes = outcomes(&problem, letters, 5000).unwrap();
        assert!(outcomes.iter().any(|(_, kappa)| *kappa == all), "{problem}");
        let mut with_slack = Solving::new(&problem.question(letters, all - 1), Style::Cuts).unwrap();
        for (operands, kappa) in outcomes {
            assert_eq!(solving.admits(&operands), kappa == all, "{problem} {operands:?}");
            assert!(kappa != all - 1 || with_slack.admits(&operands), "{problem} {operands:?}");
        }
    }
}

/// Of two states that are not final, one may lead to the final state and the other not.
#[test]
fn with_one_letter_for_all_each_path_is_open_by_itself() {
    let problem = problem("prefixes", &[("regular", 3)]);
    let mut circuit = Circuit::new(Limits::default());
    let skeleton = Skeleton::of(&problem.operands()[0]).unwrap();
    let options = TableOptions { letters: 1, unrestricted: false, features: Version::NEWEST.features() };
    let table = SymbolicDfa::new(&mut circuit, &skeleton, options, Numbering::Arbitrary, |q| Some(q == 2));
    let setting = Setting { letters: Letters::OneForAll, features: options.features, has_every_letter: true };
    let nfa = describe(&mut circuit, problem.operation().expression(), &[table], setting).unwrap();
    let accepting = nfa.accepting().unwrap();
    circuit.clause([accepting[0]]);
    circuit.clause([!accepting[1]]);
    assert!(has_model(&circuit.cnf));
}

#[test]
fn the_letters_are_sorted_by_the_second_operand_only_where_the_first_ties() {
    let problem = problem("union", &[("left", 2), ("left", 2)]);
    let mut solving = Solving::new(&problem.question(2, 1), Style::Lazy).unwrap();
    for (operands, _) in outcomes(&problem, 2, 100).unwrap() {
        assert!(solving.admits(&operands), "{operands:?}");
    }
}

/// Enumeration shares no rule with the clauses, and goes beyond the sizes of brute force.
#[test]
fn the_models_of_an_operand_are_as_many_as_enumeration_counts() {
    for (class, n, k, conditions) in [
        ("finite", 6, 2, &[][..]),
        ("bifix-free", 5, 2, &[]),
        ("j-trivial", 3, 3, &[]),
        ("suffix-free", 5, 2, &["finals=1".to_owned()]),
    ] {
        let operand = Operand::named(class, n, conditions).unwrap();
        let expected = count(&operand, k, &Options::default()).unwrap();
        assert_eq!(Ok(models(&operand, k, Style::Lazy).len() as u64), expected, "{operand:?}");
    }
}
