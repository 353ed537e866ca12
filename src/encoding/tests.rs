//! The encodings against brute force. A proof covers a formula; only these tests cover the encoder.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;

use super::{Census, EncodeError, Encoding, Style};
use crate::automata::testing::rng;
use crate::automata::{Class, Dfa, Evaluator};
use crate::problem::testing::{CONDITIONS, members, outcomes, random_problem};
use crate::problem::{Operand, Problem, Question};
use crate::solver::{self, Backend, Lit, Solver};
use crate::support::limits::{Bytes, Stop};

const STYLES: [Style; 3] = [Style::Lazy, Style::Cuts, Style::Ranked];

struct Solving {
    encoding: Encoding,
    solver: Box<dyn Solver>,
    loaded: usize,
}

impl Solving {
    /// `None` if SAT cannot express the question in a small formula.
    fn new(question: &Question, style: Style) -> Option<Solving> {
        Encoding::admit(
            question,
            Some(style),
            Bytes(if style == Style::Cuts { 1e6 } else { 2e7 }),
            &Stop::default(),
        )
        .ok()?;
        let encoding = Encoding::new(question, Some(style), Bytes::DEFAULT_LIMIT, &Stop::default()).unwrap();
        Some(Solving { encoding, solver: Backend::Varisat.start(&|_| Ok(())), loaded: 0 })
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Option<Vec<Dfa>> {
        loop {
            solver::load(&mut *self.solver, self.encoding.cnf(), self.loaded, &|_| Ok(())).unwrap();
            self.loaded = self.encoding.cnf().len();
            let model = self.solver.solve(assumptions).unwrap()?;
            if !self.encoding.refine(&model).unwrap() {
                return Some(self.encoding.decode(&model));
            }
            assert_ne!(self.encoding.style(), Style::Ranked, "a ranked formula needs no cut");
        }
    }

    /// The literals that spell out these operands.
    fn literals(&self, operands: &[Dfa]) -> Vec<Lit> {
        let mut literals = Vec::new();
        for ((next, finals), dfa) in self.encoding.operand_literals().zip(operands) {
            literals.extend(dfa.transitions().map(|(q, x, r)| next[q][x][r]));
            literals.extend(finals.iter().enumerate().map(|(q, lit)| lit.equals(dfa.is_final(q))));
        }
        literals
    }

    /// Whether some renumbering of these operands' states and letters is a model.
    fn admits(&mut self, operands: &[Dfa]) -> bool {
        let numberings = |dfa: &Dfa| -> Vec<Dfa> {
            let orders = (1..dfa.states()).permutations(dfa.states() - 1);
            orders.map(|rest| dfa.renumbered(&[&[0], &rest[..]].concat())).collect()
        };
        let letters = operands[0].letters();
        (0..letters).permutations(letters).any(|order| {
            let mut choices =
                operands.iter().map(|dfa| numberings(&dfa.with_letters(&order))).multi_cartesian_product();
            choices.any(|choice| self.solve(&self.literals(&choice)).is_some())
        })
    }
}

/// The languages of all models of the operand encoding, with their letters in every order.
fn models(operand: &Operand, letters: usize, style: Style) -> BTreeSet<Dfa> {
    let question = Problem::new("L", vec![operand.clone()]).unwrap().question(letters, 1);
    let mut solving = Solving::new(&question, style).unwrap();
    let mut found = BTreeSet::new();
    while let Some(operands) = solving.solve(&[]) {
        found.extend(
            (0..letters).permutations(letters).map(|order| operands[0].with_letters(&order).canonical()),
        );
        let another: Vec<Lit> = solving.literals(&operands).into_iter().map(|lit| !lit).collect();
        solving.solver.add_clause(&another);
    }
    found
}

#[test]
fn the_models_of_an_operand_are_its_class_up_to_symmetry() {
    let sizes = [(1, 2), (2, 3), (3, 2), (3, 3), (4, 2), (5, 1)];
    for (round, (class, (n, k))) in Class::all().cartesian_product(sizes.to_vec()).enumerate().collect_vec() {
        let operand = Operand::new(class, n);
        let expected = members(&operand, k);
        // The largest classes are left to the tests that plant a member.
        if expected.len() < 2000 {
            assert_eq!(
                models(&operand, k, STYLES[round % 3]),
                expected.into_iter().collect(),
                "{class} {n} {k}"
            );
        }
    }
}

#[test]
fn side_conditions_keep_exactly_the_right_models() {
    for (round, class) in Class::all().enumerate() {
        for (condition, n) in CONDITIONS.into_iter().cartesian_product(1..=4) {
            let operand = Operand { class, states: n, conditions: vec![condition] };
            let expected = members(&operand, 2);
            if expected.len() < 600 {
                assert_eq!(
                    models(&operand, 2, STYLES[(round + n) % 3]),
                    expected.into_iter().collect(),
                    "{operand:?}"
                );
            }
        }
    }
}

#[test]
fn model_counts_are_the_known_class_sizes() {
    let sizes = [
        ("all-sided-ideal", 4, 3, 1249),
        ("all-sided-ideal", 6, 2, 1351),
        ("factor-free", 5, 2, 75),
        ("factor-free", 6, 2, 577),
        ("left-ideal", 3, 3, 787),
        ("left-ideal", 5, 2, 4755),
        ("prefix-free", 5, 2, 1033),
        ("prefix-free", 4, 3, 1657),
        ("regular", 3, 2, 1028),
        ("right-ideal", 3, 3, 415),
        ("right-ideal", 3, 4, 4721),
        ("subword-free", 4, 3, 79),
        ("subword-free", 6, 2, 251),
        ("suffix-free", 3, 4, 65),
        ("suffix-free", 4, 3, 1117),
        ("two-sided-ideal", 3, 4, 865),
        ("two-sided-ideal", 4, 3, 3733),
    ];
    for (class, n, k, size) in sizes {
        let operand = Operand::new(class.parse().unwrap(), n);
        assert_eq!(models(&operand, k, Style::Lazy).len(), size, "{class} {n} {k}");
    }
}

#[test]
fn planted_operands_are_admitted_at_their_kappa_and_not_above() {
    let (mut rng, mut planted) = (rng(3), 0);
    while planted < 900 {
        let (problem, letters) = random_problem(&mut rng, 1 + planted % 5 / 3);
        let choices: Vec<_> = problem.operands().iter().map(|operand| members(operand, letters)).collect();
        if choices.iter().any(Vec::is_empty) {
            continue;
        }
        let operands: Vec<Dfa> =
            choices.iter().map(|all| all[rng.random_range(0..all.len())].clone()).collect();
        let kappa = Evaluator::default().result(problem.operation(), &operands).unwrap().states();
        let style = STYLES[planted % 3];
        // Refuting a target far below the count is slow, and no more telling.
        if Census::of(&problem, &Stop::default()).is_ok_and(|census| census.bound() > 24) {
            continue;
        }
        let [at, above] =
            [kappa, kappa + 1].map(|target| Solving::new(&problem.question(letters, target), style));
        if let (Some(mut at), Some(mut above)) = (at, above) {
            assert!(at.admits(&operands), "{style:?} loses {problem} {operands:?} at {kappa}");
            assert!(!above.admits(&operands), "{style:?} overrates {problem} {operands:?} at {kappa}");
            planted += 1;
        }
    }
}

#[test]
fn counting_bounds_every_result_and_keeps_every_profile_that_reaches_a_target() {
    let (mut rng, mut checked) = (rng(4), 0);
    while checked < 1500 {
        let (problem, letters) = random_problem(&mut rng, 1 + checked % 3);
        let (Ok(census), Some(outcomes)) =
            (Census::of(&problem, &Stop::default()), outcomes(&problem, letters, 1500))
        else {
            continue;
        };
        checked += 1;
        let bound = outcomes.iter().map(|(_, kappa)| *kappa).max().unwrap_or(0);
        assert!(bound as u128 <= census.bound(), "{problem}: {bound} > {}", census.bound());
        for (operands, kappa) in outcomes.iter().filter(|(_, kappa)| kappa + 1 >= bound).take(20) {
            for (index, dfa) in operands.iter().enumerate() {
                let skeleton = crate::problem::Skeleton::of(&problem.operands()[index]).unwrap();
                let special_finals = (skeleton.ordinary.max(1)..dfa.states())
                    .filter(|&q| skeleton.fixed_final(q) == Some(true))
                    .count();
                let profile = super::Profile {
                    initial: dfa.is_final(0),
                    others: dfa.finals().filter(|&q| q > 0).count() - special_finals,
                };
                assert!(census.profiles(index, *kappa).contains(&profile), "{problem} {operands:?}");
            }
        }
    }
}

#[test]
fn counting_gives_the_tight_bounds_at_nine_states() {
    for (class, operation, bound) in [
        ("right", "reverse", 256),
        ("left", "reverse", 257),
        ("two-sided", "reverse", 129),
        ("regular", "star", 384),
        ("regular", "left-closure", 256),
        ("regular", "all-sided-closure", 129),
        ("factor-free", "two-sided-closure", 65),
        ("left", "minimal-generator", 38),
        ("two-sided", "minimal-generator", 31),
        ("right", "square", 137),
        ("left", "square", 17),
        ("regular", "square", 9 * 512 - 256),
    ] {
        let problem = Problem::plain(class.parse().unwrap(), operation, &[9]).unwrap();
        assert_eq!(Census::of(&problem, &Stop::default()).unwrap().bound(), bound, "{problem}");
    }
}

#[test]
fn a_negated_nfa_inside_an_operation_is_refused_and_at_the_top_is_not() {
    let census =
        |text| Census::of(&Problem::plain(Class::Regular, text, &[2]).unwrap(), &Stop::default()).map(drop);
    assert_eq!(census("star(complement(star(L)))"), Err(EncodeError::NotAnNfa));
    assert_eq!(census("reverse(complement(star(L)))"), Ok(()));
    assert_eq!(census("star(complement(L))"), Ok(()));
}

/// The final formula of a small refutation, with a comment on each part.
fn example(style: Style) -> String {
    let question = Problem::plain("left".parse().unwrap(), "reverse", &[3]).unwrap().question(1, 4);
    let mut solving = Solving::new(&question, style).unwrap();
    assert_eq!(solving.solve(&[]), None);
    let (encoding, cnf) = (&solving.encoding, solving.encoding.cnf());
    let numbers = |literals: &[Lit]| literals.iter().map(|lit| lit.to_dimacs()).join(" ");
    let mut text =
        format!("c {question}: unsatisfiable\nc 1 is true and -1 is false\n").replace("κ ≥", "kappa >=");
    for (next, finals) in encoding.operand_literals() {
        for (q, row) in next.iter().enumerate() {
            text += &format!(
                "c state {q} goes to 0, 1, 2: {}; is final: {}\n",
                numbers(&row[0]),
                finals[q].to_dimacs()
            );
        }
    }
    text += &format!("p cnf {} {}\n", cnf.variables(), cnf.len());
    for (clauses, about) in encoding.sections() {
        text += &format!("c {about}\n");
        if about == "cuts" {
            text.extend(encoding.cuts().iter().map(|cut| format!("c   {}\n", serde_json::json!(cut))));
        }
        text.extend(clauses.map(|index| format!("{} 0\n", numbers(cnf.clause(index)))));
    }
    text
}

/// With UPDATE_EXAMPLES set it rewrites them. If they change, so must `VERSION`.
#[test]
fn the_dimacs_examples_are_current() {
    for (style, name) in STYLES.into_iter().zip(["lazy", "cuts", "ranked"]) {
        let path = format!("{}/encodings/{name}.cnf", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_EXAMPLES").is_some() {
            std::fs::write(&path, example(style)).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), example(style), "{path}");
    }
}
