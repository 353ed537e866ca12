//! Whole proofs: what is found, what must never be, and what the checker turns down.

mod meaning;
mod world;

use std::time::Duration;

use kappasat_check::upper::argument::{Argument, Atom, Merge, Sort};
use kappasat_check::upper::ground::{Ground, Node, Solvers};
use kappasat_check::upper::{CountedFinals, Rejection, Size, StatedUpperProof, Statement, Step};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{FirstSize, SOLVERS, explain, prove};
use crate::automata::testing::{TestRng, rng};
use crate::automata::{Class, Special};
use crate::problem::{Alphabet, Problem};
use crate::proof::case::Slot;
use crate::proof::check::Construction;
use crate::sat::Lit;
use crate::search::{Answer, Engine, Options, search};
use crate::support::limits::{Limit, Limits, Stop};
use crate::testing::{outcomes, random_problem};

/// From "classes | operation | target | first size", and then side conditions.
fn statement(row: &str) -> Statement {
    let fields: Vec<&str> = row.split('|').map(str::trim).collect();
    let classes: Vec<Class> = fields[0].split(',').map(|name| name.parse().unwrap()).collect();
    let problem = Problem::of_classes(fields[1], &classes, None, 1).unwrap();
    let mut statement =
        Statement { from: fields[3].parse().unwrap(), ..Statement::new(problem, fields[2].parse().unwrap()) };
    for condition in &fields[4..] {
        match CountedFinals::parse_named(condition, statement.arity()) {
            Some(finals) => statement.finals.extend(finals),
            None => statement.problem = statement.problem.with_named_condition(condition).unwrap(),
        }
    }
    statement
}

fn proof(row: &str) -> StatedUpperProof {
    let proof = prove(&statement(row), FirstSize::Stated, &Limits::default())
        .unwrap_or_else(|e| panic!("{row}: {e}"));
    assert!(proof.statement().except.is_empty(), "{row}");
    proof.stated().clone()
}

fn is_proved(statement: &Statement, first: FirstSize) -> bool {
    prove(statement, first, &Limits::default()).is_ok_and(|proof| proof.statement().except.is_empty())
}

#[test]
fn a_tight_bound_of_each_kind_is_proved_and_one_less_is_not() {
    for row in [
        "left-ideal | reverse | 2^(n-1)+1 | 2",
        "suffix-free | reverse | 2^(n-2)+1 | 3",
        "left-ideal | generator | n(n-1)/2+2 | 3",
        "two-sided-ideal | generator | binomial(n-1,2)+3 | 2",
        "regular,left-ideal | product | m+n-1 | 1",
        "suffix-closed | square | (n^2+n)/2-1 | 2",
        "suffix-free | square | n2^(n-3)+1 | 3",
        "prefix-free | difference | mn-m-2n+4 | 3",
        "subword-free | (K∩L)* | mn-3m-3n+11 | 3",
        "factor-closed | (L^R)* | 2 | 2",
        "non-returning | cut | mn-2n+2 | 3",
        "prefix-free | right-quotient | m-1 | 3",
        "regular | left-closure | 3*2^(n-3)+1 | 3 | distinct-letter-quotients",
        "regular | product | m2^n-k2^(n-1) | 2 | K:finals=k",
        "regular | star | 2^(n-1)+2^(n-k-1) | 2 | other-finals=k",
        "regular | star | 2^(n-1)+2^(n-3) | 3 | other-finals=2",
    ] {
        let stated = StatedUpperProof::parse(&proof(row).to_json()).unwrap();
        stated.clone().check(SOLVERS, &Stop::default()).unwrap();
        let lower = Statement {
            target: format!("{}-1", stated.statement.target).parse().unwrap(),
            ..stated.statement
        };
        assert!(!is_proved(&lower, FirstSize::Any), "{row}");
    }
}

#[test]
fn a_target_that_fails_only_late_or_only_for_some_final_states_is_never_proved() {
    for row in [
        "regular | reverse | 2^n-(n>100) | 2",
        "regular | reverse | 2^n-(n=300) | 2",
        "regular | reverse | min(2^n,2^100) | 2",
        "regular | reverse | 2^n+100-n | 2",
        "regular | reverse | 2^n-floor(n/1000) | 2",
        "regular | reverse | 2^n+10^30-3^n/10^30 | 2",
        "regular | union | mn+1000-m | 2",
        "regular | union | if(m<=n+100,mn,mn-1) | 2",
        "regular | union | n^2 | 2",
        "regular | union | max(m,n)^2-1 | 2",
        "regular | product | m2^n-2^n | 2",
        "regular | product | m2^n-2^(n-1)-(k=1) | 2 | K:finals=k",
        "regular | product | m2^n-k2^(n-1)-(k>50) | 2 | K:finals=k",
        "regular | star | 2^(n-1)+2^(n-k-1) | 2 | finals=k",
        "regular | right-closure | n-1 | 2",
    ] {
        assert!(!is_proved(&statement(row), FirstSize::Stated), "{row}");
    }
    let late =
        prove(&statement("regular | reverse | 2^n+n-100 | 1"), FirstSize::Any, &Limits::default()).unwrap();
    assert_eq!(late.statement().from, 100);
}

/// A random problem whose construction has at most two parts, so that a failing search ends soon.
fn small_problem(rng: &mut TestRng, depth: usize) -> (Problem, usize) {
    loop {
        let (problem, letters) = random_problem(rng, depth);
        if Construction::plain(&problem).is_some_and(|construction| construction.parts.len() <= 2) {
            return (problem, letters);
        }
    }
}

#[test]
fn no_proof_is_below_the_maximum_by_brute_force() {
    let mut rng = rng(26);
    let (mut tried, mut tight) = (0, 0);
    while tried < 60 {
        let (problem, letters) = small_problem(&mut rng, 1 + tried % 2);
        let Some(most) =
            outcomes(&problem, letters, 3000).and_then(|all| all.iter().map(|(_, value)| *value).max())
        else {
            continue;
        };
        let attempt = |target: usize| {
            explain(&Statement::new(problem.clone(), target.to_string().parse().unwrap()), &Limits::default())
        };
        match attempt(most - 1) {
            Ok(case) => panic!("{problem} reaches {most}: {case:?}"),
            Err(_) => tried += 1,
        }
        tight += usize::from(attempt(most).is_ok());
    }
    assert!(tight >= 15, "{tight}");
}

#[test]
fn local_search_exceeds_no_random_target_that_is_proved() {
    let mut rng = rng(27);
    let targets = [
        "1",
        "2",
        "n-1",
        "n",
        "n+1",
        "2n-2",
        "2^(n-2)+1",
        "2^(n-1)",
        "m+n-2",
        "m+n",
        "mn-m-n+2",
        "mn",
        "2^n",
        "m2^n",
        "2^(m+n)",
    ];
    let options = Options {
        engine: Some(Engine::Local),
        budget: Some(Duration::from_millis(15)),
        ..Options::default()
    };
    let mut proved = 0;
    while proved < 30 {
        let (problem, letters) = small_problem(&mut rng, 1 + proved % 2);
        let statement = Statement::new(problem, targets.choose(&mut rng).unwrap().parse().unwrap());
        let Some(Ok(proof)) =
            statement.validate().ok().map(|()| prove(&statement, FirstSize::Any, &Limits::default()))
        else {
            continue;
        };
        let from = proof.statement().from;
        let problem = statement.problem.resized(|index, _| from + 1 + (index + proved) % 2);
        let above = statement.target.floor(&problem.variables()).unwrap() + 1;
        let alphabet =
            Alphabet::Letters(if problem.two_letter_condition().is_some() { 2 } else { letters + 1 });
        let answer = search(&problem, alphabet, above.max(0) as usize, &options);
        assert!(!matches!(answer, Ok(Answer::Found { .. })), "{}", proof.statement());
        proved += 1;
    }
}

#[test]
fn each_step_turns_down_an_argument_that_only_it_can() {
    let [p, s] = [Slot(0), Slot(3)];
    let rejection = |row: &str, change: &dyn Fn(&mut Argument)| {
        let mut changed = proof(row);
        change(&mut changed.cases[0].argument);
        changed.check(SOLVERS, &Stop::default()).unwrap_err()
    };
    let step = |row, change: &dyn Fn(&mut Argument)| match rejection(row, change) {
        Rejection::Step { step, .. } => step,
        other => panic!("{row}: {other}"),
    };
    let remove = |part, sort| Merge::Remove { part, sort, when: Vec::new() };
    let has = |part, sort, is| vec![Atom::Has(part, sort).is(is)];
    let closure = "prefix-free | left-closure | 2^n | 3";
    assert_eq!(
        step(closure, &|a| a.merges = vec![remove(s, Sort::Empty), remove(s, Sort::EmptyWord)]),
        Step::Merged
    );
    assert_eq!(step(closure, &|a| a.merges = vec![remove(s, Sort::Other)]), Step::Bisimulation);
    assert_eq!(
        step("left-ideal | reverse | 2^n | 2", &|a| (a.maximal, a.acceptance_bit) = (vec![s], true)),
        Step::Bisimulation
    );
    let identity = "right-ideal | L | n | 2";
    let forgetful = |a: &mut Argument| (a.merges, a.acceptance_bit) = (vec![remove(p, Sort::Any)], true);
    assert_eq!(step(identity, &forgetful), Step::Bisimulation);
    assert_eq!(step(identity, &|a| a.invariant = vec![has(p, Sort::SigmaStar, true)]), Step::Initial(1));
    assert_eq!(step(identity, &|a| a.invariant = vec![has(p, Sort::Initial, true)]), Step::Kept(1));
    assert_eq!(
        step(identity, &|a| a.special.empty = vec![has(p, Sort::SigmaStar, true)]),
        Step::Special(Special::Empty)
    );
    assert_eq!(
        step(identity, &|a| a.special.empty = vec![has(p, Sort::Other, true)]),
        Step::Special(Special::Empty)
    );
    let as_epsilon = |a: &mut Argument| a.special.empty_word = vec![has(p, Sort::SigmaStar, true)];
    assert_eq!(step(identity, &as_epsilon), Step::Special(Special::EmptyWord));
    assert_eq!(step("right-ideal | reverse | 2^(n-1) | 2", &|a| a.invariant.clear()), Step::Count);
    assert_eq!(rejection(identity, &|a| a.invariant = vec![has(s, Sort::Any, true)]), Rejection::Parts);
    let across = |a: &mut Argument| a.invariant = vec![vec![Atom::Meet(p, s).is(false)]];
    assert_eq!(rejection("regular | product | m2^n | 2", &across), Rejection::Parts);
    let by_acceptance = |a: &mut Argument| a.special.sigma_star = vec![vec![Atom::Accepts.is(true)]];
    assert_eq!(rejection(identity, &by_acceptance), Rejection::Uncountable);
}

#[test]
fn a_proof_covers_only_its_sizes_and_its_classes() {
    let rejection = |row: &str, change: &dyn Fn(&mut StatedUpperProof)| {
        let mut changed = proof(row);
        change(&mut changed);
        changed.check(SOLVERS, &Stop::default()).unwrap_err()
    };
    let union = "right-ideal | union | mn-m-n+2 | 1";
    for index in 0..4 {
        assert!(matches!(rejection(union, &|proof| _ = proof.cases.remove(index)), Rejection::Uncovered(_)));
    }
    let only_a_few = |proof: &mut StatedUpperProof| {
        proof.cases[0].sizes = vec![Size::Exactly(2)];
        proof.statement.except = vec![vec![3]];
    };
    assert!(matches!(rejection("regular | reverse | 2^n | 2", &only_a_few), Rejection::Uncovered(_)));
    assert_eq!(rejection(union, &|proof| proof.cases[0].sizes[0] = Size::AtLeast(1)), Rejection::Sizes);
    let wider =
        |proof: &mut StatedUpperProof| proof.statement.problem = statement("regular | star | 1 | 1").problem;
    assert_eq!(rejection("left-ideal | star | n+1 | 2", &wider), Rejection::Rewrite);
    let unrestricted = |proof: &mut StatedUpperProof| {
        proof.statement.problem = proof.statement.problem.clone().over_own_alphabets(true).unwrap();
    };
    assert_eq!(rejection(union, &unrestricted), Rejection::NotKappa);
    let within = |range: &str| Statement {
        range: vec![range.parse().unwrap()],
        ..statement("left-ideal | union | 1 | 1")
    };
    assert!(is_proved(&within("min(m,n)=1"), FirstSize::Stated));
    assert!(!is_proved(&within("m=n"), FirstSize::Stated));
}

/// Adds instances and lemmas at random, and claims success.
fn add_anything(ground: &mut Ground, _: &Stop) -> Result<bool, Limit> {
    let mut rng = rng(ground.cnf().len() as u64);
    for _ in 0..1500 {
        let lit = Lit::from_dimacs(rng.random_range(1..=ground.cnf().variables().min(400)) as i64).unwrap();
        let [a, b, c] = [(); 3].map(|()| rng.random_range(0..ground.terms().len().min(9)));
        match ground.node(lit).clone() {
            Node::ForAll { .. } if rng.random_bool(0.2) => _ = ground.skolemize(lit.equals(rng.random())),
            Node::ForAll { bound, .. } => {
                _ = ground.instantiate(lit.equals(rng.random()), &[a, b, c][..bound.len()])
            }
            Node::Atom { predicate, arguments, .. } => {
                ground.add_congruence(predicate, &arguments, &[a, b][..arguments.len()])
            }
            Node::Equal(u, v) => ground.add_equal_successors(u, v),
            Node::And(_) => ground.add_transitivity(a, b, c),
        }
    }
    Ok(true)
}

#[test]
fn neither_solver_can_make_a_false_step_pass() {
    let mut wrong = proof("left-ideal | L | n | 2");
    wrong.cases[0].argument.invariant = vec![vec![Atom::Has(Slot(0), Sort::Final).is(false)]];
    wrong.cases[0].argument.all_axioms = true;
    let at_random = |ground: &mut Ground, stop: &Stop| {
        Ok(add_anything(ground, stop)? | (SOLVERS.instantiate)(ground, stop)?)
    };
    let outcome = wrong.clone().check(Solvers { instantiate: at_random, ..SOLVERS }, &Stop::default());
    assert!(matches!(outcome, Err(Rejection::Step { step: Step::Kept(1), .. })), "{outcome:?}");
    let forged = Solvers {
        instantiate: |_, _| Ok(true),
        refute: |cnf, _| Ok(Some(format!("{} 0 1 2 0\n", cnf.len() + 1).into())),
    };
    assert!(matches!(wrong.check(forged, &Stop::default()), Err(Rejection::Step { .. })));
}
