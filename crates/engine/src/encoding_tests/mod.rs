//! The encodings against brute force. A proof covers a formula; only these tests cover the encoder.

mod corners;
mod demands;
mod inductive;
mod rewriting;
mod space;

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;

use crate::automata::Class;
use crate::automata::Dfa;
use crate::automata::testing::{TestRng, rng};
use crate::encoding::cases::{Case, Cases};
use crate::encoding::count::Count;
use crate::encoding::invariant::Invariant;
use crate::encoding::nfa::SetPattern;
use crate::encoding::*;
use crate::evaluate::Evaluator;
use crate::infer::{self, BoundCache, CountingBound};
use crate::problem::{Operand, Problem, Question};
use crate::sat::{Cnf, Lit};
use crate::solver::{self, Backend, Solver};
use crate::support::limits::{Bytes, Limits, Stop};
use crate::testing::{CONDITIONS, members, outcomes, random_problem, random_unrestricted};
use crate::{cegar, legacy};

const STYLES: [Style; 3] = [Style::Lazy, Style::Cuts, Style::Ranked];

fn options(style: Style, memory: f64) -> EncodeOptions {
    let limits = Limits { memory: Bytes(memory), stop: Stop::default() };
    EncodeOptions { style: Some(style), version: Version::NEWEST, limits }
}

fn counting_bound(problem: &Problem) -> Result<CountingBound, EncodeError> {
    CountingBound::of(problem, &Stop::default())
}

/// Whether `cases` show that no operands reach `target`. `None` if they are refused before any solving.
fn cases_hold(problem: &Problem, cases: &[Case], target: usize) -> Option<bool> {
    let all = Cases::new(problem, Version::NEWEST, &Limits::default()).unwrap();
    match all.counterexamples(cases, target, |_| true) {
        Ok(formula) => Some(!has_model(&formula)),
        Err(EncodeError::NotCounted | EncodeError::ForeignFacts) => None,
        Err(other) => panic!("{other}"),
    }
}

fn facts_hold(question: &Question, facts: &Facts, options: &EncodeOptions) -> bool {
    facts.counterexamples(question, options).is_ok_and(|formulas| !formulas.iter().any(has_model))
}

fn stated_classes() -> impl Iterator<Item = Class> {
    Class::all().filter(|&class| classes::check_expressible(class).is_ok())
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
        let plan = |memory| infer::plan(question, &BoundCache::default(), &options(style, memory));
        plan(if style == Style::Cuts { 1e6 } else { 2e7 }).ok()?;
        let encoding = Encoding::new(plan(4e9).unwrap()).unwrap();
        Some(Solving::of(encoding))
    }

    fn of(encoding: Encoding) -> Solving {
        Solving { encoding, solver: Backend::Varisat.start(&|_| Ok(())), loaded: 0 }
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Option<Vec<Dfa>> {
        loop {
            solver::load(&mut *self.solver, self.encoding.cnf(), self.loaded, &|_| Ok(())).unwrap();
            self.loaded = self.encoding.cnf().len();
            let model = self.solver.solve(assumptions).unwrap()?;
            if !cegar::refine(&mut self.encoding, &model).unwrap() {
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
            choices.any(|choice| self.solve(&self.encoding.literals_for(&choice)).is_some())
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
        let another: Vec<Lit> =
            solving.encoding.literals_for(&operands).into_iter().map(|lit| !lit).collect();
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
        if !counting_bound(&problem).is_ok_and(|counted| counted.bound() <= 24) {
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
        let Ok(counted) = counting_bound(&problem) else { continue };
        checked += 1;
        let bound = outcomes.iter().map(|(_, kappa)| *kappa).max().unwrap_or(0);
        assert!(bound as u128 <= counted.bound(), "{problem}: {bound} > {}", counted.bound());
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
                assert!(
                    counted.profiles(index, *kappa).is_none_or(|all| all.contains(&profile)),
                    "{problem} {operands:?}"
                );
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
        assert_eq!(counting_bound(&problem).unwrap().bound(), bound, "{problem}");
    }
}

#[test]
fn a_negated_nfa_inside_an_operation_is_refused_and_at_the_top_is_not() {
    let count = |text| counting_bound(&Problem::plain(Class::Regular, text, &[2]).unwrap()).map(drop);
    assert_eq!(count("star(complement(star(L)))"), Err(EncodeError::NotAnNfa));
    assert_eq!(count("reverse(complement(star(L)))"), Ok(()));
    assert_eq!(count("star(complement(L))"), Ok(()));
}

/// A random problem that counting bounds, with an alphabet for it and that bound.
fn counted_problem(rng: &mut TestRng, round: usize) -> Option<(Problem, usize, usize)> {
    let (problem, letters) =
        [random_unrestricted, random_problem][usize::from(!round.is_multiple_of(5))](rng, 1 + round % 3);
    // The check of a deep expression with many nodes can take the solver minutes.
    let most = [6, 5, 3][round % 3];
    let problem = problem.resized(|_, states| most.min(states + round % 2));
    let bound = usize::try_from(counting_bound(&problem).ok()?.bound()).ok()?;
    (bound < 5000).then_some((problem, letters, bound))
}

/// Adds one random claim, which is most often false.
fn tamper(invariant: &mut Invariant, rng: &mut TestRng, nodes: usize) {
    let [i, j] = [(); 2].map(|()| rng.random_range(0..nodes));
    match rng.random_range(0..7) {
        0 => invariant.dead |= 1 << i,
        1 => invariant.simulation.push((i, j, Vec::new())),
        2 => invariant.specials.push((SetPattern::new(1 << i, 0), crate::automata::Special::Empty)),
        3 => invariant.groups.push(1 << i | 1 << j),
        4 => invariant.reversed_dfa = true,
        _ => invariant.excluded.push((SetPattern::new(1 << i, 1 << j & !(1 << i)), Vec::new())),
    }
}

#[test]
fn an_inferred_count_passes_its_check_and_a_false_one_does_not() {
    let (mut rng, mut checked, mut caught) = (rng(12), 0, 0);
    while checked < 700 {
        let Some((problem, letters, bound)) = counted_problem(&mut rng, checked) else { continue };
        checked += 1;
        let count = counting_bound(&problem).unwrap().count(&problem, bound + 1, &Stop::default()).unwrap();
        let formula = count.counterexamples(
            &problem,
            crate::problem::Alphabet::Any,
            bound + 1,
            Version::NEWEST,
            &Limits::default(),
        );
        assert!(!has_model(&formula.unwrap()), "{problem}");
        let Count::Cases(mut cases) = count else { continue };
        // Whatever is added to the invariants, they cannot bring a witness's own κ out of reach.
        let all = (checked % 2 == 1).then(|| outcomes(&problem, letters, 1500)).flatten();
        let Some(most) = all.and_then(|all| all.into_iter().map(|outcome| outcome.1).max()) else { continue };
        for case in &mut cases {
            tamper(&mut case.invariant, &mut rng, problem.n());
        }
        let verdict = cases_hold(&problem, &cases, most);
        assert_ne!(verdict, Some(true), "{problem} {cases:?}");
        caught += usize::from(verdict.is_some());
    }
    assert!(caught > 20, "{caught}");
}

/// A certificate of an earlier version stays valid only if its facts pass the check that it never had.
#[test]
fn the_facts_of_a_search_pass_their_check_in_every_version() {
    let (mut rng, mut checked) = (rng(13), [0; 3]);
    for round in 0..600 {
        let Some((problem, letters, bound)) = counted_problem(&mut rng, round / 3) else { continue };
        let question = problem.question(letters, [bound.div_ceil(2), bound, 2][round / 9 % 3]);
        let version = [Version::V1, Version::V2, Version::V3][round % 3];
        let options = EncodeOptions { version, ..options(Style::Cuts, 1e7) };
        let found = match version {
            Version::V3 => infer::plan(&question, &BoundCache::default(), &options)
                .and_then(|plan| infer::with_counting(&question, plan.facts(), &Stop::default())),
            _ => legacy::facts(&question, &options),
        };
        let Ok(facts) = found else { continue };
        if !matches!(facts.counterexamples(&question, &options), Err(EncodeError::Limit(_))) {
            assert!(facts_hold(&question, &facts, &options), "{version:?} {question}");
            checked[round % 3] += 1;
        }
    }
    assert!(checked.iter().all(|&count| count > 120), "{checked:?}");
}

#[test]
fn facts_that_pass_their_check_lose_no_witness() {
    let (mut rng, mut passed, mut refused) = (rng(14), 0, 0);
    while passed < 150 {
        let (problem, letters) = random_problem(&mut rng, 1);
        let Some(all) = outcomes(&problem, letters, 300).filter(|all| !all.is_empty()) else { continue };
        let (operands, kappa) = &all[rng.random_range(0..all.len())];
        let (question, options) = (problem.question(letters, *kappa), options(STYLES[passed % 2], 2e7));
        let Ok(plan) = infer::plan(&question, &BoundCache::default(), &options) else { continue };
        let mut facts = infer::with_counting(&question, plan.facts(), &Stop::default()).unwrap();
        match rng.random_range(0..6) {
            0 => drop(facts.profiles[0].pop()),
            1 => tamper(&mut facts.operands[0], &mut rng, problem.n()),
            _ => tamper(facts.results[0].as_mut().unwrap(), &mut rng, problem.n()),
        }
        if facts_hold(&question, &facts, &options) {
            let options = EncodeOptions { limits: Limits::default(), ..options };
            let encoding = Encoding::new(Plan::new(&question, facts.clone(), &options).unwrap()).unwrap();
            assert!(Solving::of(encoding).admits(operands), "{question} {facts:?}");
            passed += 1;
        } else {
            refused += 1;
        }
    }
    assert!(refused > 150, "{refused}");
}
