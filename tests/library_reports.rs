//! The library certifies, resumes and reports as the command does.

use std::time::Duration;

use kappasat::{Answer, Error, Evidence, Goal, Options, Problem, Validity, verify};

fn left_reversal(n: usize) -> Problem {
    Problem::of("reverse", &["left-ideal"], None, n).unwrap()
}

#[test]
fn a_maximum_and_a_least_alphabet_are_certified() -> Result<(), Error> {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("proof");
    let options = Options::default().proof(&folder);
    let maximum = left_reversal(4).report_maximum(Some(2), &options)?;
    assert_eq!((maximum.answer.evidence, maximum.certificate), (Some(Evidence::Proof), Some(folder)));
    let alphabet = left_reversal(4).report_least_alphabet(9, &options)?;
    assert_eq!(alphabet.certificate, Some(root.path().join("proof-2")));
    assert!(alphabet.warnings[0].contains("another certificate"));

    std::fs::write(root.path().join("maximum.json"), maximum.json).unwrap();
    std::fs::write(root.path().join("alphabet.json"), alphabet.json).unwrap();
    let audit = verify(&[root.path()], &Options::default());
    assert_eq!((audit.validity(), audit.findings.len()), (Validity::Valid, 4));
    assert!(audit.findings.iter().all(|finding| finding.unchecked.is_empty()));
    Ok(())
}

#[test]
fn an_answer_outlives_a_certificate_that_cannot_be_made() -> Result<(), Error> {
    let root = tempfile::tempdir().unwrap();
    let problem = Problem::of("L", &["regular"], None, 3)?.measure_semigroup();
    let report =
        problem.report_search_for(Some(2), Goal::AtLeast(25), &Options::default().proof(root.path()))?;
    assert_eq!((report.answer, report.certificate), (Answer::Impossible(Evidence::Exhaustion), None));
    assert!(report.warnings[0].starts_with("no certificate was written"));
    assert!(problem.certify(Some(2), 25, root.path(), &Options::default()).is_err());
    Ok(())
}

#[test]
fn a_settled_search_is_resumed() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let options = Options::default().resume(folder.path());
    let first = left_reversal(4).maximum(Some(2), &options)?;
    let again = left_reversal(4).report_maximum(Some(2), &options.timeout(Duration::ZERO))?;
    assert!(first.settled && again.answer == first && again.notes[0].contains("only read"));
    Ok(())
}

#[cfg(feature = "cli")]
#[test]
fn the_json_is_the_commands() -> Result<(), Error> {
    use kappasat::{Claims, Conjecture, Table};

    let (options, problem) = (&Options::default(), left_reversal(3));
    let pattern = "a: (2->n-1); b: (0,...,n-2); final: n-1";
    let conjecture =
        Conjecture::new(&Problem::of("reverse", &["right"], None, 1)?, "2^(n-1)")?.pattern(pattern)?;
    let sized = "--class left --op reverse -n 3 --threads 1";
    let sizeless = format!("--class right --op reverse --target '2^(n-1)' --pattern '{pattern}' --threads 1");
    let cells = [(problem.clone(), Some(2)), (problem.clone(), None)];
    let claims = Claims::load(None, &["thm17"])?;
    for (json, command) in [
        (
            problem.report_search_for(Some(3), Goal::Exactly(4), options)?.json,
            format!("search {sized} -k 3 --target 4 --exactly"),
        ),
        (problem.report_simplest(3, 5, options)?.json, format!("search {sized} -k 3 --target 5 --simplest")),
        (problem.report_maximum(None, options)?.json, format!("max {sized} -k any")),
        (Table::report_maxima(&cells, options)?.json, format!("max {sized} -k 2,any")),
        (problem.report_least_alphabet(5, options)?.json, format!("alphabet {sized} --target 5")),
        (problem.report_values(Some(2), options)?.json, format!("range {sized} -k 2")),
        (conjecture.report_family(7, options)?.json, format!("family {sizeless} --up-to 7")),
        (conjecture.report_prove(options)?.json, format!("prove {sizeless}")),
        (
            claims.report_confirm(3, Duration::from_secs(1), options)?.json,
            "confirm thm17 --up-to 3 --threads 1".to_owned(),
        ),
        (verify(&["nowhere"], options).to_json(), "verify nowhere".to_owned()),
    ] {
        let mut run = std::process::Command::new(env!("CARGO_BIN_EXE_kappasat"));
        let printed = run.args(shlex::split(&command).unwrap()).arg("--json").output().unwrap().stdout;
        assert_eq!(json, String::from_utf8(printed).unwrap(), "{command}");
    }
    Ok(())
}
