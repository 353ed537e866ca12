//! What the walk may pass over: it must meet all operands, not only all values.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::visitor::Visitor;
use super::walk::Walk;
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::{Operand, Problem};
use crate::search::shared::SharedBounds;
use crate::search::{Alphabet, Answer, search_for};
use crate::search::{Engine, GaveUp, Goal, Options};
use crate::testing::outcomes;

/// Notes the operands that it meets, with their letters in every order.
struct Collector {
    looks_ahead: bool,
    met: BTreeSet<Vec<Dfa>>,
}

impl Visitor for Collector {
    fn poll(&mut self, _: u64) -> Result<(), GaveUp> {
        Ok(())
    }

    fn visit(&mut self, operands: &[Dfa], _: &mut Evaluator) -> Result<(), GaveUp> {
        let letters = operands[0].letters();
        for order in (0..letters).permutations(letters) {
            self.met.insert(operands.iter().map(|dfa| dfa.with_letters(&order).canonical()).collect());
        }
        Ok(())
    }

    fn looks_ahead(&self, _: usize) -> bool {
        self.looks_ahead
    }
}

/// Looking ahead may fill the second table first, though the first decides the order of the letters.
#[test]
fn both_ways_to_branch_meet_every_pair_of_operands_up_to_the_order_of_the_letters() {
    let options = Options::default();
    let operands = [
        ("left", 3),
        ("left", 2),
        ("right", 3),
        ("right", 2),
        ("permutation", 2),
        ("finite", 4),
        ("suffix-free", 4),
    ]
    .map(|(class, states)| Operand::new(class.parse().unwrap(), states));
    let mut checked = 0;
    for pair in operands.iter().cloned().combinations_with_replacement(2) {
        let problem = Problem::new("union", pair).unwrap();
        let Some(all) = outcomes(&problem, 2, 1500) else { continue };
        checked += 1;
        let most = all.iter().map(|outcome| outcome.1).max().unwrap();
        for (cutoff, looks_ahead) in [(1, false), (1, true), (most - 1, true), (most, true)] {
            let shared = SharedBounds::new(&problem, Goal::Reach(cutoff), &options);
            let mut collector = Collector { looks_ahead, met: BTreeSet::new() };
            Walk::new(&shared, 2).unwrap().run(&mut collector).unwrap();
            let lost =
                all.iter().find(|(operands, kappa)| *kappa >= cutoff && !collector.met.contains(operands));
            assert_eq!(lost, None, "{problem} {cutoff} {looks_ahead}");
        }
    }
    assert_eq!(checked, 22, "so many of the 28 pairs are small enough for brute force");
}

#[test]
fn the_column_that_stands_in_for_a_missing_letter_costs_no_moves() {
    let problem = Problem::plain("left".parse().unwrap(), "union", &[2, 2]).unwrap();
    let problem = problem.over_own_alphabets(true).unwrap();
    let options = Options { engine: Some(Engine::Enumerate), ..Options::default() };
    let all = outcomes(&problem, 2, 100).unwrap();
    assert!(all.iter().any(|(operands, _)| operands.iter().any(|dfa| dfa.foreign() != 0)));
    for (operands, target) in all {
        let goal = Goal::Simpler { target, most_moves: operands.iter().map(Dfa::moves).sum() };
        let answer = search_for(&problem, Alphabet::Letters(2), goal, &options).unwrap();
        assert!(matches!(answer, Answer::Found { .. }), "{goal:?} {answer:?}");
    }
}
