//! The formulas of each released version of the encoding, which stored files are compared with.
//! The digests are of what those releases wrote.

use kappasat_check::encoding::cases::Cases;
use kappasat_check::encoding::{EncodeOptions, Encoding, OperandLiterals, Plan, Style, Version};
use kappasat_check::sat::{Cnf, Lit, dimacs};
use kappasat_engine::legacy;
use kappasat_engine::search::Options;
use kappasat_engine::search::session::Session;
use kappasat_model::problem::{Problem, Question};
use kappasat_model::support::limits::Limits;
use sha2::Digest;

fn problem(class: &str, operation: &str, condition: &str, n: usize) -> Problem {
    let problem = Problem::of_classes(operation, &[class.parse().unwrap()], None, n).unwrap();
    match condition {
        "-" => problem,
        "unrestricted" => problem.over_own_alphabets(true).unwrap(),
        _ => problem.with_named_condition(condition).unwrap(),
    }
}

/// Compares the formula that `build` makes for each row of `table` with the row's digest.
fn assert_pinned(table: &str, rows: usize, version: Version, build: fn(&Question, &EncodeOptions) -> Cnf) {
    assert_eq!(table.lines().count(), 1 + rows);
    let options = EncodeOptions { style: Some(Style::Ranked), version, limits: Limits::default() };
    for row in table.lines().skip(1) {
        let [class, operation, condition, n, target, digest] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let question =
            problem(class, operation, condition, n.parse().unwrap()).question(2, target.parse().unwrap());
        let mut text = Vec::new();
        dimacs::write(&build(&question, &options), &[], &mut text).unwrap();
        let built: String =
            sha2::Sha256::digest(&text)[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(built, digest, "{row}");
    }
}

fn search_formula(question: &Question, options: &EncodeOptions) -> Cnf {
    let plan = Plan::new(question, legacy::facts(question, options).unwrap(), options).unwrap();
    Encoding::new(plan).unwrap().cnf().clone()
}

fn count_formula(question: &Question, options: &EncodeOptions) -> Cnf {
    let Question { problem, target, .. } = question;
    let cases = legacy::cases_below(problem, *target as u128, |_| true, options).unwrap();
    let all = Cases::new(problem, options.version, &options.limits).unwrap();
    all.counterexamples(&cases, *target, |_| true).unwrap()
}

#[test]
fn version_1_builds_the_formulas_that_it_always_did() {
    assert_pinned(include_str!("stored/v1/formulas.tsv"), 160, Version::V1, search_formula);
}

#[test]
fn version_2_builds_the_formulas_that_it_always_did() {
    assert_pinned(include_str!("stored/v2/formulas.tsv"), 240, Version::V2, search_formula);
    assert_pinned(include_str!("stored/v2/counts.tsv"), 80, Version::V2, count_formula);
}

/// The final formula of a small refutation, with a comment on each part.
fn example(style: Style) -> String {
    let question = problem("left", "reverse", "-", 3).question(1, 4);
    let options = Options { style: Some(style), ..Options::default() };
    let mut session =
        Session::new(Encoding::new(options.plan(&question).unwrap()).unwrap(), &options, &|_| Ok(()));
    assert_eq!(session.solve(&[]), Ok(None));
    let (encoding, cnf) = (&session.encoding, session.encoding.cnf());
    let numbers = |literals: &[Lit]| {
        literals.iter().map(|lit| lit.to_dimacs().to_string()).collect::<Vec<_>>().join(" ")
    };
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

/// With UPDATE_EXAMPLES set it rewrites them.
#[test]
fn the_dimacs_examples_are_current() {
    for (style, name) in [(Style::Lazy, "lazy"), (Style::Cuts, "cuts"), (Style::Ranked, "ranked")] {
        let path = format!("{}/encodings/{name}.cnf", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_EXAMPLES").is_some() {
            std::fs::write(&path, example(style)).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), example(style), "{path}");
    }
}
