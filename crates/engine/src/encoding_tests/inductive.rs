//! Each check of a certificate of counting, with a false claim that no other check catches.

use super::{cases_hold, has_model};
use crate::automata::Class;
use crate::automata::Special;
use crate::encoding::cases::Case;
use crate::encoding::circuit::Circuit;
use crate::encoding::invariant::{Condition, Guards, Invariant};
use crate::encoding::nfa::{SetPattern, SymbolicNfa};
use crate::encoding::operand::{Numbering, SymbolicDfa, TableOptions};
use crate::encoding::space::{State, StateSpace};
use crate::encoding::*;
use crate::infer::cases_below;
use crate::problem::{Operand, Problem, Skeleton};
use crate::sat::Lit;
use crate::support::limits::{Limits, Stop};

const OPEN: Condition = Condition::Related(0, 1, 2, true);

/// Four nodes and one letter. The nodes of `accept_if_open` accept where `OPEN` holds.
#[derive(Clone, Copy, Default)]
struct Example {
    initial: Nodes,
    accept: Nodes,
    accept_if_open: Nodes,
    edges: &'static [(usize, usize)],
}

impl Example {
    fn build(self) -> (Circuit, SymbolicNfa, [SymbolicDfa; 1]) {
        let mut circuit = Circuit::new(Limits::default());
        let skeleton = Skeleton::of(&Operand::new("left".parse().unwrap(), 3)).unwrap();
        let options = TableOptions { letters: 1, unrestricted: false, features: Version::NEWEST.features() };
        let table = SymbolicDfa::new(&mut circuit, &skeleton, options, Numbering::Arbitrary, |_| None);
        let has = |set: Nodes, i: usize| set >> i & 1 == 1;
        let accepts =
            |i| if has(self.accept_if_open, i) { table.related[1][2] } else { has(self.accept, i).into() };
        let initial = (0..4).map(|i| Lit::from(has(self.initial, i))).collect();
        let nfa = SymbolicNfa::new(1, initial, (0..4).map(accepts));
        (circuit, nfa.with_edges(|i, _, j| self.edges.contains(&(i, j)).into()), [table])
    }

    fn passes(self, invariant: &Invariant) -> bool {
        let (mut circuit, nfa, tables) = self.build();
        let source = circuit.variables(4);
        let fault = inductive::violation(&mut circuit, &nfa, &tables, invariant, 0, &source).unwrap();
        circuit.clause([fault]);
        invariant.fits(&nfa, &tables, Guards::Relations) && !has_model(&circuit.cnf)
    }
}

fn example(initial: Nodes, accept: Nodes, edges: &'static [(usize, usize)]) -> Example {
    Example { initial, accept, accept_if_open: 0, edges }
}

/// The claim that no reduced set has one of these nodes.
fn never(nodes: Nodes) -> Invariant {
    let excluded = members(nodes).map(|i| (SetPattern::new(1 << i, 0), Vec::new())).collect();
    Invariant { excluded, ..Invariant::default() }
}

#[test]
fn a_dead_node_neither_accepts_nor_leads_to_a_living_one() {
    let dead = Invariant { dead: 0b01, ..Invariant::default() };
    assert!(example(0b01, 0b10, &[(0, 0)]).passes(&dead));
    assert!(!example(0b01, 0b01, &[]).passes(&dead));
    assert!(!example(0b01, 0b10, &[(0, 1)]).passes(&dead));
}

#[test]
fn a_simulating_node_accepts_as_much_and_answers_each_move() {
    let simulates = Invariant { simulation: vec![(0, 1, vec![])], ..Invariant::default() };
    assert!(example(0b11, 0b111, &[(0, 2), (1, 2)]).passes(&simulates));
    assert!(!example(0b11, 0b001, &[]).passes(&simulates));
    assert!(!example(0b11, 0b100, &[(0, 2)]).passes(&simulates));
}

#[test]
fn a_guarded_simulation_counts_only_under_its_guard() {
    let nfa = Example { accept_if_open: 0b1000, ..example(0b1100, 0b0100, &[(0, 2), (1, 3)]) };
    let with = |more: &[_], rest| Invariant { simulation: [&[(2, 3, vec![OPEN])], more].concat(), ..rest };
    assert!(nfa.passes(&with(&[(0, 1, vec![OPEN])], Invariant::default())));
    assert!(!nfa.passes(&with(&[(0, 1, vec![])], Invariant::default())), "it answers a move");
    assert!(!Example { edges: &[], ..nfa }.passes(&with(&[], never(0b100))), "it reduces a set");
}

#[test]
fn of_nodes_that_simulate_each_other_in_a_cycle_one_stays() {
    let cycle = vec![(0, 1, vec![]), (1, 2, vec![]), (2, 0, vec![])];
    let passes =
        |nodes| example(0b111, 0b111, &[]).passes(&Invariant { simulation: cycle.clone(), ..never(nodes) });
    assert!(passes(0b110));
    assert!(!passes(0b111));
}

#[test]
fn special_sets_agree_in_acceptance_and_lead_only_to_each_other() {
    let claim = |pattern, special| Invariant { specials: vec![(pattern, special)], ..Invariant::default() };
    let (empty, full) =
        (claim(SetPattern::new(0, 0b10), Special::Empty), claim(SetPattern::new(1, 0), Special::SigmaStar));
    assert!(example(1, 0b10, &[(0, 0)]).passes(&empty));
    assert!(!example(1, 0b11, &[(0, 0)]).passes(&empty));
    assert!(!example(1, 0b10, &[(0, 1)]).passes(&empty));
    assert!(example(1, 1, &[(0, 0)]).passes(&full));
    assert!(!example(1, 0, &[(0, 0)]).passes(&full));
    assert!(!example(1, 1, &[]).passes(&full));
    // There is no check for ε and Σ⁺.
    for special in [Special::EmptyWord, Special::SigmaPlus] {
        assert!(!example(1, 1, &[(0, 0)]).passes(&claim(SetPattern::default(), special)));
    }
}

#[test]
fn an_excluded_shape_is_neither_initial_nor_entered() {
    assert!(example(0b01, 0, &[(1, 1)]).passes(&never(0b10)));
    assert!(!example(0b10, 0, &[]).passes(&never(0b10)));
    assert!(!example(0b01, 0, &[(0, 1)]).passes(&never(0b10)));
}

/// Its sets are not the sum of their nodes, which the arguments for the other claims need.
#[test]
fn a_description_with_special_quotients_of_its_own_takes_only_excluded_shapes() {
    let (_, mut nfa, tables) = example(1, 0, &[]).build();
    nfa.specials.push((SetPattern::new(0b10, 0), Special::EmptyWord));
    assert!(never(0b100).fits(&nfa, &tables, Guards::Relations));
    for invariant in [
        Invariant { dead: 0b10, ..Invariant::default() },
        Invariant { simulation: vec![(1, 0, vec![])], ..Invariant::default() },
        Invariant { specials: vec![(SetPattern::default(), Special::Empty)], ..Invariant::default() },
    ] {
        assert!(!invariant.fits(&nfa, &tables, Guards::Relations), "{invariant:?}");
    }
}

#[test]
fn a_deterministic_part_that_loses_a_dead_node_can_be_empty() {
    let (mut circuit, nfa, tables) = example(1, 1, &[(0, 1), (1, 1), (2, 2), (3, 3)]).build();
    let dead = Invariant { dead: 0b10, ..Invariant::default() };
    let nfa = dead.apply(&mut circuit, &nfa.deterministic_if(true), &tables);
    assert!(StateSpace::of(&nfa, circuit.stop()).unwrap().states().any(|state| state == State::Set(0)));
}

#[test]
fn the_cases_cover_every_profile_count_below_the_target_and_are_each_checked() {
    let (problem, stop) = (Problem::plain(Class::Regular, "star", &[3]).unwrap(), Stop::default());
    let is_valid = |cases: &[Case], target| cases_hold(&problem, cases, target) == Some(true);
    let honest = cases_below(&problem, 7, |_| true, &stop).unwrap();
    assert!(honest.len() > 1 && is_valid(&honest, 7));
    assert!(!is_valid(&honest, 6));
    for case in 0..honest.len() {
        let mut forged = honest.clone();
        forged[case].invariant.excluded.push((SetPattern::default(), Vec::new()));
        assert!(!is_valid(&forged, 7), "{case}");
        forged.remove(case);
        assert!(!is_valid(&forged, 7), "{case}");
    }
    // With every final state fixed by the class, a case has just one way to agree with them.
    let ideal = Problem::plain("right".parse().unwrap(), "star", &[3]).unwrap();
    let invariant = Invariant { excluded: vec![(SetPattern::default(), Vec::new())], ..Invariant::default() };
    let forged = [Case::counted(Some(vec![Profile { initial: false, others: 0 }]), invariant)];
    assert_eq!(cases_hold(&ideal, &forged, 1), Some(false));
}

#[test]
fn a_group_starts_once_moves_once_and_is_not_entered() {
    let group = Invariant { groups: vec![0b11], ..Invariant::default() };
    assert!(example(0b01, 0, &[(0, 1), (1, 1), (1, 2)]).passes(&group));
    assert!(!example(0b00, 0, &[(0, 1), (1, 1)]).passes(&group), "no start");
    assert!(!example(0b11, 0, &[(0, 1), (1, 1)]).passes(&group), "two starts");
    assert!(!example(0b01, 0, &[(0, 1)]).passes(&group), "no move");
    assert!(!example(0b01, 0, &[(0, 1), (1, 1), (1, 0)]).passes(&group), "two moves");
    assert!(!example(0b01, 0, &[(0, 1), (1, 1), (2, 0)]).passes(&group), "entered");
    let reduced = Invariant { simulation: vec![(2, 3, vec![])], ..group };
    assert!(!example(0b01, 0, &[(0, 1), (1, 1)]).passes(&reduced), "sets are reduced");
}

#[test]
fn in_a_reversed_dfa_no_node_has_two_predecessors() {
    let reversed = Invariant { reversed_dfa: true, ..Invariant::default() };
    assert!(example(1, 0, &[(0, 1), (0, 2), (1, 0)]).passes(&reversed));
    assert!(!example(1, 0, &[(0, 1), (2, 1)]).passes(&reversed));
}

/// In a count one letter stands for all, so such a guard could change from step to step.
#[test]
fn only_a_search_may_have_a_literal_as_a_guard_and_only_one_that_exists() {
    let (circuit, nfa, tables) = example(1, 0, &[]).build();
    let variables = circuit.cnf.variables();
    let guarded = |variable: usize| {
        let guard = vec![Condition::Literal(Lit::from_dimacs(variable as i64).unwrap())];
        Invariant { excluded: vec![(SetPattern::new(0b10, 0), guard)], ..Invariant::default() }
    };
    assert!(guarded(variables).fits(&nfa, &tables, Guards::Literals { variables }));
    assert!(!guarded(variables + 1).fits(&nfa, &tables, Guards::Literals { variables }));
    assert!(!guarded(variables).fits(&nfa, &tables, Guards::Relations));
}
