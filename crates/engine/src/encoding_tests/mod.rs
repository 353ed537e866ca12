//! The encodings against brute force. A proof covers a formula; only these tests cover the encoder.

mod corners;
mod inductive;
mod space;

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;

use crate::automata::Class;
use crate::automata::Dfa;
use crate::automata::testing::rng;
use crate::encoding::*;
use crate::evaluate::Evaluator;
use crate::problem::{Operand, Problem, Question};
use crate::sat::{Cnf, Lit};
use crate::solver::{self, Backend, Solver};
use crate::support::limits::{Bytes, Stop};
use crate::testing::{CONDITIONS, members, outcomes, random_problem, random_unrestricted};

const STYLES: [Style; 3] = [Style::Lazy, Style::Cuts, Style::Ranked];

fn recipe(style: Style, memory: f64) -> Recipe {
    Recipe { style: Some(style), version: Version::NEWEST, memory: Bytes(memory), stop: Stop::default() }
}

fn census(problem: &Problem) -> Result<std::sync::Arc<Census>, EncodeError> {
    Census::of(problem, Version::NEWEST, &Stop::default())
}

fn stated_classes() -> impl Iterator<Item = Class> {
    Class::all().filter(|&class| classes::admit(class).is_ok())
}

fn has_model(cnf: &Cnf) -> bool {
    let mut solver = Backend::Varisat.start(&|_| Ok(()));
    solver::load(&mut *solver, cnf, 0, &|_| Ok(())).unwrap();
    solver.solve(&[]).unwrap().is_some()
}

struct Solving {
    encoding: Encoding,
    solver: Box<dyn Solver>,
    loaded: usize,
}

impl Solving {
    /// `None` if SAT cannot express the question in a small formula.
    fn new(question: &Question, style: Style) -> Option<Solving> {
        Encoding::admit(question, &recipe(style, if style == Style::Cuts { 1e6 } else { 2e7 })).ok()?;
        let encoding = Encoding::new(question, &recipe(style, 4e9)).unwrap();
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
            choices.any(|choice| self.solve(&self.encoding.spelling(&choice)).is_some())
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
        let another: Vec<Lit> = solving.encoding.spelling(&operands).into_iter().map(|lit| !lit).collect();
        solving.solver.add_clause(&another);
    }
    found
}

#[test]
fn the_models_of_an_operand_are_its_class_up_to_symmetry() {
    let sizes = [(1, 2), (2, 3), (3, 2), (3, 3), (4, 2), (5, 1)];
    for (round, (class, (n, k))) in
        stated_classes().cartesian_product(sizes.to_vec()).enumerate().collect_vec()
    {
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
    for (round, class) in stated_classes().enumerate() {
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
    while planted < 1200 {
        let (problem, letters) = random_problem(&mut rng, 1 + planted % 5 / 3);
        let choices: Vec<_> = problem.operands().iter().map(|operand| members(operand, letters)).collect();
        if choices.iter().any(Vec::is_empty) {
            continue;
        }
        let operands: Vec<Dfa> =
            choices.iter().map(|all| all[rng.random_range(0..all.len())].clone()).collect();
        let style = STYLES[planted % 3];
        // Refuting a target far below the count is slow, and no more telling.
        if !census(&problem).is_ok_and(|census| census.bound() <= 24) {
            continue;
        }
        let kappa = Evaluator::default().result(problem.operation(), &operands).unwrap().states();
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
        let (problem, letters) =
            [random_unrestricted, random_problem][usize::from(checked % 5 > 0)](&mut rng, 1 + checked % 3);
        let Some(outcomes) = outcomes(&problem, letters, 1500) else { continue };
        let Ok(census) = census(&problem) else { continue };
        checked += 1;
        let bound = outcomes.iter().map(|(_, kappa)| *kappa).max().unwrap_or(0);
        assert!(bound as u128 <= census.bound(), "{problem}: {bound} > {}", census.bound());
        for (operands, kappa) in outcomes.iter().filter(|(_, kappa)| kappa + 1 >= bound).take(20) {
            for (index, dfa) in operands.iter().enumerate() {
                let skeleton = crate::problem::Skeleton::of(&problem.operands()[index]).unwrap();
                let special_finals = (skeleton.ordinary.max(1)..dfa.states())
                    .filter(|&q| skeleton.fixed_final(q) == Some(true))
                    .count();
                let profile = Profile {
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
        ("prefix-free", "star", 9),
        ("suffix-free", "star", 129),
        ("suffix-free", "square", 9 * 64 + 1),
        ("factor-free", "reverse", 66),
        ("subword-closed", "square", 17),
        ("suffix-closed", "star", 9),
        ("suffix-closed", "product", 73),
        ("prefix-closed", "product", 10 * 128),
        ("prefix-free", "difference", 81 - 27 + 4),
        ("factor-free", "union", 81 - 18),
        ("left", "(K∪L)*", 82),
        ("right", "L^3", 9 + 2 * 128),
    ] {
        let problem = [&[9][..], &[9, 9]]
            .into_iter()
            .find_map(|sizes| Problem::plain(class.parse().unwrap(), operation, sizes).ok())
            .unwrap();
        assert_eq!(census(&problem).unwrap().bound(), bound, "{problem}");
    }
}

#[test]
fn a_negated_nfa_inside_an_operation_is_refused_and_at_the_top_is_not() {
    let census = |text| census(&Problem::plain(Class::Regular, text, &[2]).unwrap()).map(drop);
    assert_eq!(census("star(complement(star(L)))"), Err(EncodeError::NotAnNfa));
    assert_eq!(census("reverse(complement(star(L)))"), Ok(()));
    assert_eq!(census("star(complement(L))"), Ok(()));
}

#[test]
fn what_is_inferred_passes_its_audit_and_a_false_claim_does_not() {
    let (mut rng, mut checked, mut caught, stop) = (rng(12), 0, 0, Stop::default());
    while checked < 700 {
        let (problem, letters) =
            [random_unrestricted, random_problem][usize::from(checked % 5 > 0)](&mut rng, 1 + checked % 3);
        // The audit of a deep expression with many nodes can take the solver minutes.
        let most = [6, 5, 3][checked % 3];
        let problem = problem.resized(|_, states| most.min(states + checked % 2));
        let Some(bound) = census(&problem)
            .ok()
            .and_then(|census| usize::try_from(census.bound()).ok())
            .filter(|&b| b < 5000)
        else {
            continue;
        };
        checked += 1;
        let audit = |reasons: &[Reason], target| {
            audit_formula(&problem, target, reasons, |_| true, (Bytes::DEFAULT_LIMIT, &stop)).unwrap()
        };
        let mut reasons = reasons(&problem, bound + 1, |_| true, &stop).unwrap();
        assert_eq!(audit(&reasons, bound + 1).as_ref().map(has_model), Some(false), "{problem}");
        if let Ok(audits) =
            inference_audits(&problem.question(letters, bound.div_ceil(2)), &recipe(Style::Cuts, 1e7))
        {
            assert!(!audits.unwrap().iter().any(has_model), "{problem} k = {letters}");
        }
        // Whatever is added to the facts, they cannot bring a witness's own κ out of reach.
        let Some(most) = (checked % 2 == 1)
            .then(|| outcomes(&problem, letters, 1500))
            .flatten()
            .and_then(|all| all.into_iter().map(|o| o.1).max())
        else {
            continue;
        };
        for Reason { insight, .. } in &mut reasons {
            let [i, j] = [(); 2].map(|()| rng.random_range(0..problem.n()));
            match rng.random_range(0..5) {
                0 => insight.dead |= 1 << i,
                1 => insight.simulation.push((i, j, Vec::new())),
                2 => insight.specials.push((machine::Shape::new(1 << i, 0), crate::automata::Special::Empty)),
                _ => insight.excluded.push((machine::Shape::new(1 << i, 1 << j & !(1 << i)), Vec::new())),
            }
        }
        let formula = audit(&reasons, most);
        assert_ne!(formula.as_ref().map(has_model), Some(false), "{problem} {reasons:?}");
        caught += usize::from(formula.is_some());
    }
    assert!(caught > 30, "{caught}");
}

/// The digests are of what the first release printed.
#[test]
fn version_1_builds_the_formulas_that_it_always_did() {
    use sha2::Digest;
    for row in include_str!("../../../../tests/stored/v1/formulas.tsv").lines().skip(1) {
        let [class, operation, condition, n, target, digest] = row.split('\t').collect_array().unwrap();
        let conditions = Vec::from_iter((condition != "-").then(|| condition.to_owned()));
        let operand = Operand::named(class, n.parse().unwrap(), &conditions).unwrap();
        let problem =
            (1..=2).find_map(|arity| Problem::new(operation, vec![operand.clone(); arity]).ok()).unwrap();
        let recipe = Recipe { version: Version::V1, ..recipe(Style::Ranked, 1e9) };
        let mut text = Vec::new();
        crate::sat::dimacs::write(
            Encoding::new(&problem.question(2, target.parse().unwrap()), &recipe).unwrap().cnf(),
            &[],
            &mut text,
        )
        .unwrap();
        assert_eq!(
            sha2::Sha256::digest(&text)[..8].iter().map(|byte| format!("{byte:02x}")).join(""),
            digest,
            "{row}"
        );
    }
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
    for OperandLiterals { next, finals, .. } in encoding.operand_literals() {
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

/// With UPDATE_EXAMPLES set it rewrites them. If they change, so must the `Version`.
#[test]
fn the_dimacs_examples_are_current() {
    for (style, name) in STYLES.into_iter().zip(["lazy", "cuts", "ranked"]) {
        let path = format!("{}/../../encodings/{name}.cnf", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_EXAMPLES").is_some() {
            std::fs::write(&path, example(style)).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), example(style), "{path}");
    }
}
