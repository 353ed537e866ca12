//! Spaces and their twins against the quotients of random NFAs, for each value of their variables.

use rand::RngExt;

use crate::automata::testing::{TestRng, rng};
use crate::automata::{Boolean, Dfa, Special};
use crate::encoding::circuit::Circuit;
use crate::encoding::nfa::{Acceptance, Nodes, SetPattern, SymbolicNfa, members, node};
use crate::encoding::space::StateSpace;
use crate::evaluate::Evaluator;
use crate::infer;
use crate::sat::Lit;
use crate::support::limits::Limits;

const VARIABLES: usize = 2;

/// One letter stands for all: each value of `of_letter` is a letter. The rest depends on `of_operand`.
fn random_nfa(rng: &mut TestRng, of_operand: Lit, of_letter: &[Lit]) -> SymbolicNfa {
    let n = rng.random_range(1..=3);
    let draw = |rng: &mut TestRng, open: &[Lit]| match rng.random_range(0..7) {
        0..3 => Lit::FALSE,
        3..5 => Lit::TRUE,
        _ => open[rng.random_range(0..open.len())].equals(rng.random()),
    };
    let [initial, accepting, other] =
        [(); 3].map(|()| Vec::from_iter((0..n).map(|_| draw(rng, &[of_operand]))));
    let mut nfa = SymbolicNfa::new(1, initial, accepting).with_edges(|_, _, _| draw(rng, of_letter));
    match rng.random_range(0..4) {
        0 => {
            let rule = [Boolean::Difference, Boolean::SymmetricDifference][rng.random_range(0..2)];
            nfa.acceptance = Acceptance::combine(
                rule,
                nfa.acceptance,
                Acceptance::Meets(other.into_iter().enumerate().collect()),
            );
        }
        1 => {
            for special in [Special::Empty, Special::EmptyWord] {
                let [present, absent] = [(); 2].map(|()| node(rng.random_range(0..n)));
                nfa.specials.push((SetPattern::new(present, absent & !present), special));
            }
        }
        _ => {}
    }
    nfa
}

/// κ of `nfa`, where `holds` gives the value of a literal under a letter.
fn kappa(nfa: &SymbolicNfa, holds: impl Fn(Lit, usize) -> bool) -> usize {
    // The sets are numbered as themselves, and followed by ε and ∅.
    let sets = 1 << nfa.nodes();
    let place = |set: Nodes| nfa.special(set).map_or(set as usize, |s| sets + usize::from(!s.is_final()));
    let start = place(nfa.those(|i| holds(nfa.initial[i], 0)));
    let next = |q: usize, x| match q < sets {
        true => place(nfa.those(|j| members(q as Nodes).any(|i| holds(nfa.edge(i, 0, j), x)))),
        false => sets + 1,
    };
    let accepts = |q| q == sets || (q < sets && nfa.acceptance.value(&|lit| holds(lit, 0), q as Nodes));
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
        let mut circuit = Circuit::new(Limits::default());
        let (of_operand, of_letter) = (circuit.variable(), circuit.variables(VARIABLES));
        let described = random_nfa(&mut rng, of_operand, &of_letter);
        let nfa = infer::complete(&described);
        let space = StateSpace::of(&nfa, circuit.stop()).unwrap();
        let count = space.quotients(&nfa, &mut circuit);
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
