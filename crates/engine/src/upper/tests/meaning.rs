//! The axioms, the constructions and the count, each held against concrete operands.

use std::collections::{HashMap, HashSet};

use kappasat_check::upper::argument::{Argument, Atom, Literal, Sort};
use kappasat_check::upper::axioms::Relations;
use kappasat_check::upper::count::{Tally, is_exact, tallies, variable};
use kappasat_check::upper::logic::Signature;
use kappasat_check::upper::operand::Shape;
use kappasat_check::upper::regions::is_within_target;
use kappasat_check::upper::series::{Series, number};
use kappasat_check::upper::tuples::Translation;
use kappasat_check::upper::{Setting, Size, Statement};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::world::{World, named_state};
use crate::automata::testing::{TestRng, rng};
use crate::automata::{Class, Dfa};
use crate::evaluate::Evaluator;
use crate::problem::{Operand, Problem};
use crate::support::limits::Stop;
use crate::testing::{CONDITIONS, members, random_problem};

/// Every range of sizes that has `states`, with its shape.
fn shapes(operand: &Operand) -> Vec<Shape> {
    let sizes = (1..=operand.states).map(Size::AtLeast).chain([Size::Exactly(operand.states)]);
    sizes.filter_map(|size| Shape::new(0, operand, size)).collect()
}

fn named_finals(shape: &Shape, dfa: &Dfa) -> Vec<bool> {
    shape.named.iter().map(|named| dfa.is_final(named_state(dfa, named.sorts[0]))).collect()
}

/// The number of final, or non-final, states that are not named.
fn unnamed(shape: &Shape, dfa: &Dfa, is_final: bool) -> usize {
    let named = named_finals(shape, dfa).into_iter().filter(|&own| own == is_final).count();
    (0..dfa.states()).filter(|&q| dfa.is_final(q) == is_final).count() - named
}

#[test]
fn every_member_of_every_class_has_its_shape_satisfies_each_axiom_and_lies_in_a_region() {
    let mut rng = rng(22);
    let mut tested = HashSet::new();
    for (class, (states, letters)) in
        Class::all().flat_map(|c| [(1, 2), (2, 2), (3, 2), (4, 2), (3, 3), (5, 1)].map(|s| (c, s)))
    {
        let all = members(&Operand::new(class, states), letters);
        for dfa in all.iter().step_by(all.len() / 25 + 1) {
            let conditions =
                CONDITIONS.into_iter().filter(|condition| condition.holds(dfa) && rng.random_bool(0.5));
            let operand = Operand { class, states, conditions: conditions.collect() };
            let problem = Problem::new("L", vec![operand.clone()]).unwrap();
            let shapes = shapes(&operand);
            assert_eq!(shapes.last().map(|shape| shape.size), Some(Size::Exactly(states)), "{operand:?}");
            for shape in shapes.chunks(1) {
                let mut signature = Signature::default();
                let axioms =
                    shape[0].axioms(Relations { inclusion: true, disjointness: true }, &mut signature);
                let operands = std::slice::from_ref(dfa);
                for letter in 0..letters {
                    let world = World {
                        signature: &signature,
                        shapes: shape,
                        operands,
                        letter,
                        parts: HashMap::new(),
                    };
                    for (axiom, formula) in &axioms {
                        assert!(world.holds(formula), "{axiom:?} for {operand:?}: {dfa:?}");
                        tested.insert(*axiom);
                    }
                }
                // A count that is 1 just at this operand's numbers of states must exceed the target 0.
                let [finals, others] = [true, false].map(|is_final| {
                    Series::factor(variable(0, is_final), 0, unnamed(&shape[0], dfa, is_final) as u32)
                });
                let named_finals = vec![named_finals(&shape[0], dfa)];
                let tally =
                    Tally { named_finals, ordinary: finals.times(&others), special: Default::default() };
                let statement = Statement::new(problem.clone(), "0".parse().unwrap());
                assert_eq!(
                    is_within_target(&statement, shape, &[tally], &Stop::default()),
                    Ok(false),
                    "{operand:?}: {dfa:?}"
                );
            }
        }
    }
    assert_eq!(tested.len(), 14, "{tested:?}");
}

/// A random problem that has a construction, with operands for it.
fn instance(rng: &mut TestRng, depth: usize) -> (Problem, Setting, Vec<Dfa>) {
    loop {
        let (problem, letters) = random_problem(rng, depth);
        let sizes: Vec<Size> =
            problem.operands().iter().map(|operand| Size::Exactly(operand.states)).collect();
        let Ok(setting) = Setting::new(&problem, &sizes, &[]) else { continue };
        let operands =
            problem.operands().iter().map(|operand| members(operand, letters).choose(rng).cloned());
        if let Some(operands) = operands.collect() {
            return (problem, setting, operands);
        }
    }
}

#[test]
fn the_formulas_of_each_construction_accept_the_result() {
    let mut rng = rng(23);
    let mut operators = HashSet::new();
    for round in 0..1500 {
        let (problem, setting, operands) = instance(&mut rng, 1 + round % 3);
        let result = Evaluator::default().result(problem.operation(), &operands).unwrap();
        let argument = Argument::default();
        let mut translation = Translation::new(&setting, &argument);
        let initial = translation.initial();
        let before = translation.unknown("");
        let after = translation.successor(&before);
        let axioms = translation.axioms();
        let signature = &translation.signature;
        let mut world = World {
            signature,
            shapes: &setting.shapes,
            operands: &operands,
            letter: 0,
            parts: HashMap::new(),
        };
        assert!(axioms.iter().all(|(_, axiom)| world.holds(axiom)), "{problem}: {operands:?}");
        let mut stack = vec![(
            initial.parts.iter().map(|&part| world.members(part)).collect::<Vec<_>>(),
            result.initial(),
        )];
        let mut seen = HashSet::new();
        while let Some((tuple, state)) = stack.pop().filter(|_| seen.len() < 60) {
            if !seen.insert((tuple.clone(), state)) {
                continue;
            }
            world.parts = before.parts.iter().copied().zip(tuple).collect();
            assert_eq!(world.holds(&before.accepts), result.is_final(state), "{problem}: {operands:?}");
            for letter in 0..result.letters() {
                world.letter = letter;
                stack.push((
                    after.parts.iter().map(|&part| world.members(part)).collect(),
                    result.next(state, letter),
                ));
            }
        }
        operators.extend(setting.expression.operator().map(|operator| operator.name()));
    }
    assert!(operators.len() >= 20, "{operators:?}");
}

fn random_literal(rng: &mut TestRng, setting: &Setting) -> Literal {
    use Sort::*;
    let sorts = [
        Initial,
        Empty,
        EmptyWord,
        SigmaPlus,
        SigmaStar,
        AfterA,
        Other,
        OtherFinal,
        OtherNonFinal,
        Final,
        NonInitial,
        Any,
    ];
    let (sort, first) = (*sorts.choose(rng).unwrap(), setting.construction.parts.choose(rng).unwrap());
    let peers: Vec<_> =
        setting.construction.parts.iter().filter(|part| part.operand == first.operand).collect();
    let (a, b) = (first.slot, peers.choose(rng).unwrap().slot);
    let atoms = [
        Atom::Accepts,
        Atom::SomeFinal(first.operand, sort),
        Atom::Has(a, sort),
        Atom::Has(a, sort),
        Atom::HasTwo(a, sort),
        Atom::Lacks(a, sort),
        Atom::Meet(a, b),
        Atom::Exceeds(a, b),
        Atom::Below(a, b),
        Atom::UpwardClosed(a),
    ];
    atoms.choose(rng).unwrap().is(rng.random_bool(0.6))
}

#[test]
fn the_count_is_the_number_of_tuples_or_more_where_it_leaves_an_atom_out() {
    let mut rng = rng(24);
    let (mut exact, mut loose) = (0, 0);
    while exact < 250 || loose < 150 {
        let (problem, setting, operands) = instance(&mut rng, 2);
        let widths: Vec<usize> =
            setting.construction.parts.iter().map(|part| operands[part.operand].states()).collect();
        if !(2..=8).contains(&widths.iter().sum::<usize>()) {
            continue;
        }
        let mut argument = Argument { acceptance_bit: rng.random_bool(0.3), ..Argument::default() };
        for length in [1, 2, 3] {
            argument.invariant.push((0..length).map(|_| random_literal(&mut rng, &setting)).collect());
        }
        let mut cube = vec![random_literal(&mut rng, &setting), random_literal(&mut rng, &setting)];
        cube.retain(|literal| is_exact(literal.atom, &argument));
        argument.special.sigma_star.extend((!cube.is_empty()).then_some(cube));
        let mut translation = Translation::new(&setting, &argument);
        let tuple = translation.unknown_merged();
        let clauses: Vec<_> =
            setting.invariant(&argument).iter().map(|clause| translation.clause(clause, &tuple)).collect();
        let is_special = translation.is_special(crate::automata::Special::SigmaStar, &tuple);
        let bit = translation.signature.unknown("accepts", 0, 0);
        let signature = &translation.signature;
        let mut world = World {
            signature,
            shapes: &setting.shapes,
            operands: &operands,
            letter: 0,
            parts: HashMap::new(),
        };
        let mut found = [0, 0];
        for mut choice in 0..1u32 << (widths.iter().sum::<usize>() + usize::from(argument.acceptance_bit)) {
            for (&part, &width) in tuple.parts.iter().zip(&widths) {
                world.parts.insert(part, choice & ((1 << width) - 1));
                choice >>= width;
            }
            world.parts.insert(bit, choice);
            if clauses.iter().all(|clause| world.holds(clause)) {
                found[usize::from(world.holds(&is_special))] += 1;
            }
        }
        let finals: Vec<_> =
            setting.shapes.iter().zip(&operands).map(|(shape, dfa)| named_finals(shape, dfa)).collect();
        let tallies = tallies(&setting, &argument, &Stop::default()).unwrap();
        let tally = tallies.into_iter().find(|tally| tally.named_finals == finals).unwrap();
        let counted = [tally.ordinary, tally.special[1].clone()].map(|mut series| {
            for (shape, is_final) in setting.shapes.iter().flat_map(|shape| [(shape, true), (shape, false)]) {
                let own = variable(shape.index, is_final);
                series =
                    series.shifted(own, unnamed(shape, &operands[shape.index], is_final) as u32).at_zero(own);
            }
            series.as_constant().unwrap()
        });
        let found = found.map(number);
        if argument.literals().iter().all(|literal| is_exact(literal.atom, &argument)) {
            assert_eq!(counted, found, "{problem}: {argument:?}");
            exact += 1;
        } else {
            assert!(
                counted[0] >= found[0] && counted[1] >= found[1],
                "{problem}: {argument:?}, {operands:?}"
            );
            loose += 1;
        }
    }
}

#[test]
fn series_compute_what_they_stand_for() {
    let mut rng = rng(25);
    let random = |rng: &mut TestRng| {
        let mut series = Series::default();
        for _ in 0..3 {
            let [a, b] = [0, 1]
                .map(|variable| Series::factor(variable, rng.random_range(0..4), rng.random_range(0..3)));
            series.add_multiple(&number(rng.random_range(-2..6)), &a.times(&b));
        }
        series
    };
    // From the definition of a factor.
    let at = |series: &Series, point: [u32; 2]| {
        let mut sum = number(0);
        for (monomial, coefficient) in series.terms() {
            let mut value = coefficient.clone();
            for (factor, x) in monomial.iter().zip(point) {
                value *= number(factor.base.pow(x.saturating_sub(factor.chosen)));
                (0..factor.chosen).for_each(|i| value *= number(i64::from(x) - i64::from(i)) / number(i + 1));
            }
            sum += value;
        }
        sum
    };
    let mut shown = 0;
    for _ in 0..150 {
        let [a, b] = [(); 2].map(|()| random(&mut rng));
        let rate = rng.random_range(0..4);
        let (product, shifted, solution) =
            (a.times(&b), a.shifted(0, 3), Series::solve(0, &b.at_zero(0), rate, &a));
        for [x, y] in [[0, 0], [1, 2], [2, 1], [5, 3]] {
            assert_eq!(at(&product, [x, y]), at(&a, [x, y]) * at(&b, [x, y]));
            assert_eq!(at(&shifted, [x, y]), at(&a, [x + 3, y]));
            assert_eq!(at(&solution, [0, y]), at(&b, [0, y]));
            assert_eq!(at(&solution, [x + 1, y]), at(&solution, [x, y]) * number(rate) + at(&a, [x, y]));
        }
        if a.is_nonnegative(&Stop::default()).unwrap() && a.terms().values().any(|value| *value < number(0)) {
            let points = [0, 1, 2, 3, 4, 5, 8, 30];
            assert!(points.iter().all(|&x| points.iter().all(|&y| at(&a, [x, y]) >= number(0))), "{a:?}");
            shown += 1;
        }
        let mut late = Series::constant(number(1u64 << 40));
        late.add_multiple(&number(-1), &Series::factor(rng.random_range(0..4), 1, 1));
        assert_eq!(late.is_nonnegative(&Stop::default()), Ok(false));
    }
    assert!(shown >= 1, "{shown}");
}
