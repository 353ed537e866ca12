//! Spaces and their twins against the quotients of random machines, for each value of their variables.

use rand::RngExt;

use crate::automata::testing::{TestRng, rng};
use crate::automata::{Boolean, Dfa, Special};
use crate::encoding::circuit::Circuit;
use crate::encoding::infer;
use crate::encoding::machine::{Machine, Nodes, Shape, Test, members, node};
use crate::encoding::space::Space;
use crate::evaluate::Evaluator;
use crate::sat::Lit;
use crate::support::limits::{Bytes, Stop};

const VARIABLES: usize = 2;

/// One letter stands for all: each value of `of_letter` is a letter. The rest depends on `of_operand`.
fn random_machine(rng: &mut TestRng, of_operand: Lit, of_letter: &[Lit]) -> Machine {
    let n = rng.random_range(1..=3);
    let draw = |rng: &mut TestRng, open: &[Lit]| match rng.random_range(0..7) {
        0..3 => Lit::FALSE,
        3..5 => Lit::TRUE,
        _ => open[rng.random_range(0..open.len())].equals(rng.random()),
    };
    let [initial, accepting, other] =
        [(); 3].map(|()| Vec::from_iter((0..n).map(|_| draw(rng, &[of_operand]))));
    let mut machine = Machine::new(1, initial, accepting).with_edges(|_, _, _| draw(rng, of_letter));
    match rng.random_range(0..4) {
        0 => {
            let rule = [Boolean::Difference, Boolean::SymmetricDifference][rng.random_range(0..2)];
            machine.test =
                Test::combine(rule, machine.test, Test::Meets(other.into_iter().enumerate().collect()));
        }
        1 => {
            for special in [Special::Empty, Special::EmptyWord] {
                let [present, absent] = [(); 2].map(|()| node(rng.random_range(0..n)));
                machine.specials.push((Shape::new(present, absent & !present), special));
            }
        }
        _ => {}
    }
    machine
}

/// κ of `machine`, where `holds` gives the value of a literal under a letter.
fn kappa(machine: &Machine, holds: impl Fn(Lit, usize) -> bool) -> usize {
    // The sets are numbered as themselves, and followed by ε and ∅.
    let sets = 1 << machine.nodes();
    let place = |set: Nodes| machine.special(set).map_or(set as usize, |s| sets + usize::from(!s.is_final()));
    let start = place(machine.those(|i| holds(machine.initial[i], 0)));
    let next = |q: usize, x| match q < sets {
        true => place(machine.those(|j| members(q as Nodes).any(|i| holds(machine.edge(i, 0, j), x)))),
        false => sets + 1,
    };
    let accepts = |q| q == sets || (q < sets && machine.test.value(&|lit| holds(lit, 0), q as Nodes));
    let swapped = |q| {
        if q == 0 {
            start
        } else if q == start {
            0
        } else {
            q
        }
    };
    let dfa =
        Dfa::from_fn(sets + 2, 1 << VARIABLES, |q, x| swapped(next(swapped(q), x)), |q| accepts(swapped(q)));
    Evaluator::default().minimize(&dfa).unwrap().states()
}

#[test]
fn no_machine_has_more_quotients_than_its_space_counts() {
    let (mut rng, mut tight_by_twins) = (rng(30), 0);
    for _ in 0..20_000 {
        let mut circuit = Circuit::new(Bytes::DEFAULT_LIMIT, Stop::default());
        let (of_operand, of_letter) = (circuit.variable(), circuit.variables(VARIABLES));
        let described = random_machine(&mut rng, of_operand, &of_letter);
        let machine = infer::complete(&described);
        let space = Space::of(&machine, &circuit.stop).unwrap();
        let count = space.quotients(&machine, &mut circuit);
        for value in [false, true] {
            let holds = |lit: Lit, x: usize| {
                [Lit::TRUE, of_operand.equals(value)].contains(&lit)
                    || (0..VARIABLES).any(|i| lit == of_letter[i].equals(x >> i & 1 == 1))
            };
            let kappa = kappa(&described, holds) as u128;
            assert!(kappa <= count, "{kappa} > {count}: {described:?}");
            tight_by_twins += usize::from(kappa == count && count < space.size());
        }
    }
    assert!(tight_by_twins > 100, "{tight_by_twins}");
}
