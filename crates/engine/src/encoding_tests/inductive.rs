//! Each check of a certificate of counting, with a false claim that no other check catches.

use super::has_model;
use crate::automata::Class;
use crate::automata::Special;
use crate::encoding::circuit::Circuit;
use crate::encoding::insight::{Insight, Related};
use crate::encoding::machine::{Machine, Shape};
use crate::encoding::operand::{Layout, Numbering, Table};
use crate::encoding::space::{Space, State};
use crate::encoding::*;
use crate::problem::{Operand, Problem, Skeleton};
use crate::sat::Lit;
use crate::support::limits::{Bytes, Stop};

const OPEN: Related = Related { operand: 0, states: [1, 2], holds: true };

/// Four nodes and one letter. The nodes of `accept_if_open` accept where `OPEN` holds.
#[derive(Clone, Copy, Default)]
struct Sketch {
    initial: Nodes,
    accept: Nodes,
    accept_if_open: Nodes,
    edges: &'static [(usize, usize)],
}

impl Sketch {
    fn build(self) -> (Circuit, Machine, [Table; 1]) {
        let mut circuit = Circuit::new(Bytes::DEFAULT_LIMIT, Stop::default());
        let skeleton = Skeleton::of(&Operand::new("left".parse().unwrap(), 3)).unwrap();
        let layout = Layout { letters: 1, unrestricted: false, version: Version::NEWEST };
        let table = Table::new(&mut circuit, &skeleton, layout, Numbering::Arbitrary, |_| None);
        let has = |set: Nodes, i: usize| set >> i & 1 == 1;
        let accepts =
            |i| if has(self.accept_if_open, i) { table.related[1][2] } else { has(self.accept, i).into() };
        let initial = (0..4).map(|i| Lit::from(has(self.initial, i))).collect();
        let machine = Machine::new(1, initial, (0..4).map(accepts));
        (circuit, machine.with_edges(|i, _, j| self.edges.contains(&(i, j)).into()), [table])
    }

    fn passes(self, insight: &Insight) -> bool {
        let (mut circuit, machine, tables) = self.build();
        let source = circuit.variables(4);
        let fault = audit::fault(&mut circuit, (&machine, &tables), insight, 0, &source).unwrap();
        circuit.clause([fault]);
        insight.fits(&machine, &tables) && !has_model(&circuit.cnf)
    }
}

fn sketch(initial: Nodes, accept: Nodes, edges: &'static [(usize, usize)]) -> Sketch {
    Sketch { initial, accept, accept_if_open: 0, edges }
}

/// The claim that no reduced set has one of these nodes.
fn never(nodes: Nodes) -> Insight {
    let excluded = members(nodes).map(|i| (Shape::new(1 << i, 0), Vec::new())).collect();
    Insight { excluded, ..Insight::default() }
}

#[test]
fn a_dead_node_neither_accepts_nor_leads_to_a_living_one() {
    let dead = Insight { dead: 0b01, ..Insight::default() };
    assert!(sketch(0b01, 0b10, &[(0, 0)]).passes(&dead));
    assert!(!sketch(0b01, 0b01, &[]).passes(&dead));
    assert!(!sketch(0b01, 0b10, &[(0, 1)]).passes(&dead));
}

#[test]
fn a_simulating_node_accepts_as_much_and_answers_each_move() {
    let simulates = Insight { simulation: vec![(0, 1, vec![])], ..Insight::default() };
    assert!(sketch(0b11, 0b111, &[(0, 2), (1, 2)]).passes(&simulates));
    assert!(!sketch(0b11, 0b001, &[]).passes(&simulates));
    assert!(!sketch(0b11, 0b100, &[(0, 2)]).passes(&simulates));
}

#[test]
fn a_guarded_simulation_counts_only_under_its_guard() {
    let machine = Sketch { accept_if_open: 0b1000, ..sketch(0b1100, 0b0100, &[(0, 2), (1, 3)]) };
    let with = |more: &[_], rest| Insight { simulation: [&[(2, 3, vec![OPEN])], more].concat(), ..rest };
    assert!(machine.passes(&with(&[(0, 1, vec![OPEN])], Insight::default())));
    assert!(!machine.passes(&with(&[(0, 1, vec![])], Insight::default())), "it answers a move");
    assert!(!Sketch { edges: &[], ..machine }.passes(&with(&[], never(0b100))), "it reduces a set");
}

#[test]
fn of_nodes_that_simulate_each_other_in_a_cycle_one_stays() {
    let cycle = vec![(0, 1, vec![]), (1, 2, vec![]), (2, 0, vec![])];
    let passes =
        |nodes| sketch(0b111, 0b111, &[]).passes(&Insight { simulation: cycle.clone(), ..never(nodes) });
    assert!(passes(0b110));
    assert!(!passes(0b111));
}

#[test]
fn special_sets_agree_in_acceptance_and_lead_only_to_each_other() {
    let claim = |shape, special| Insight { specials: vec![(shape, special)], ..Insight::default() };
    let (empty, full) =
        (claim(Shape::new(0, 0b10), Special::Empty), claim(Shape::new(1, 0), Special::SigmaStar));
    assert!(sketch(1, 0b10, &[(0, 0)]).passes(&empty));
    assert!(!sketch(1, 0b11, &[(0, 0)]).passes(&empty));
    assert!(!sketch(1, 0b10, &[(0, 1)]).passes(&empty));
    assert!(sketch(1, 1, &[(0, 0)]).passes(&full));
    assert!(!sketch(1, 0, &[(0, 0)]).passes(&full));
    assert!(!sketch(1, 1, &[]).passes(&full));
    // The audit has no check for ε and Σ⁺.
    for special in [Special::EmptyWord, Special::SigmaPlus] {
        assert!(!sketch(1, 1, &[(0, 0)]).passes(&claim(Shape::default(), special)));
    }
}

#[test]
fn an_excluded_shape_is_neither_initial_nor_entered() {
    assert!(sketch(0b01, 0, &[(1, 1)]).passes(&never(0b10)));
    assert!(!sketch(0b10, 0, &[]).passes(&never(0b10)));
    assert!(!sketch(0b01, 0, &[(0, 1)]).passes(&never(0b10)));
}

/// Its sets are not the sum of their nodes, which the arguments for the other claims need.
#[test]
fn a_description_with_special_quotients_of_its_own_takes_only_excluded_shapes() {
    let (_, mut machine, tables) = sketch(1, 0, &[]).build();
    machine.specials.push((Shape::new(0b10, 0), Special::EmptyWord));
    assert!(never(0b100).fits(&machine, &tables));
    for insight in [
        Insight { dead: 0b10, ..Insight::default() },
        Insight { simulation: vec![(1, 0, vec![])], ..Insight::default() },
        Insight { specials: vec![(Shape::default(), Special::Empty)], ..Insight::default() },
    ] {
        assert!(!insight.fits(&machine, &tables), "{insight:?}");
    }
}

#[test]
fn a_deterministic_part_that_loses_a_dead_node_can_be_empty() {
    let (mut circuit, machine, tables) = sketch(1, 1, &[(0, 1), (1, 1), (2, 2), (3, 3)]).build();
    let dead = Insight { dead: 0b10, ..Insight::default() };
    let machine = dead.apply(&mut circuit, &machine.deterministic_if(true), &tables);
    assert!(Space::of(&machine, &circuit.stop).unwrap().states().any(|state| state == State::Set(0)));
}

#[test]
fn the_cases_cover_every_profile_count_below_the_target_and_are_each_audited() {
    let (problem, stop) = (Problem::plain(Class::Regular, "star", &[3]).unwrap(), Stop::default());
    let is_valid = |reasons: &[Reason], target| {
        let formula = audit_formula(&problem, target, reasons, |_| true, (Bytes::DEFAULT_LIMIT, &stop));
        formula.unwrap().is_some_and(|formula| !has_model(&formula))
    };
    let honest = reasons(&problem, 7, |_| true, &stop).unwrap();
    assert!(honest.len() > 1 && is_valid(&honest, 7));
    assert!(!is_valid(&honest, 6));
    for case in 0..honest.len() {
        let mut forged = honest.clone();
        forged[case].insight.excluded.push((Shape::default(), Vec::new()));
        assert!(!is_valid(&forged, 7), "{case}");
        forged.remove(case);
        assert!(!is_valid(&forged, 7), "{case}");
    }
    // With every final state fixed by the class, a case has just one way to agree with them.
    let ideal = Problem::plain("right".parse().unwrap(), "star", &[3]).unwrap();
    let insight = Insight { excluded: vec![(Shape::default(), Vec::new())], ..Insight::default() };
    let forged = [Reason { finals: Some(vec![Profile { initial: false, others: 0 }]), insight }];
    let formula = audit_formula(&ideal, 1, &forged, |_| true, (Bytes::DEFAULT_LIMIT, &stop));
    assert!(has_model(&formula.unwrap().unwrap()));
}
