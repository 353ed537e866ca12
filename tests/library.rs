//! The library, as a program outside the crate uses it.

use std::time::Duration;

use kappasat::{
    Answer, Attempt, Claims, Conjecture, Engine, Error, ErrorKind, Evidence, Goal, Language, Monitor,
    Operation, Options, Problem, Proof, Reader, Table, Validity, Verdict, Witness, verify,
};

type Outcome = Result<(), Error>;

fn usual() -> Options {
    Options::default()
}

fn regex(expression: &str) -> Language {
    Reader::default().alphabet(&["a", "b"]).regex(expression, &usual()).unwrap()
}

#[track_caller]
fn found(answer: Answer) -> Witness {
    if let Answer::Found(witness) = answer { witness } else { panic!("{answer:?}") }
}

#[track_caller]
fn kind<T: std::fmt::Debug>(outcome: Result<T, Error>) -> ErrorKind {
    outcome.unwrap_err().kind()
}

fn left_reversal(n: usize) -> Problem {
    Problem::of("reverse", &["left-ideal"], None, n).unwrap()
}

#[test]
fn an_nfa_is_determinised_and_measured() -> Outcome {
    let (a, b) = (Some("a"), Some("b"));
    let moves = [(7, None, 0), (0, a, 0), (0, b, 0), (0, a, 1), (1, a, 2), (1, b, 2)];
    let language = Reader::default().transitions(&moves, &[7], &[2], &usual())?;
    assert_eq!((language.kappa(), language.alphabet()), (4, &["a", "b"].map(String::from)[..]));
    let dfa = language.automaton();
    let accepts =
        |word: &[usize]| dfa.is_final(word.iter().fold(dfa.initial(), |q, &x| dfa.next(q, x).unwrap()));
    assert!(accepts(&[1, 0, 1]) && !accepts(&[0, 1, 1]));

    let classes = language.classes(&usual())?;
    assert!(classes.holding.contains(&"left-ideal") && !classes.holding.contains(&"right-ideal"));
    assert!(classes.undecided.is_empty());
    assert_eq!(language.violation("left-ideal", &usual())?, None);
    assert!(language.violation("right-ideal", &usual())?.is_some());
    // The two letters, and the four constant maps of longer words.
    assert_eq!(language.semigroup(&usual())?, 6);
    assert_eq!(Operation::new("L", &[])?.measure_semigroup().witness(&[&language], &usual())?.value(), 6);
    Ok(())
}

#[test]
fn what_is_exported_is_read_back() -> Outcome {
    let language = regex("Σ*ab");
    for format in ["json", "dot", "fado", "grail", "gap", "jflap", "mata"] {
        let again = Reader::default().text(&language.export(format)?.text, &usual())?;
        let difference =
            Operation::new("symmetric-difference", &[])?.apply(&[&language, &again], &usual())?;
        assert_eq!((difference.kappa(), difference.automaton().is_final(0)), (1, false), "{format}");
    }
    assert_eq!(Reader::default().text(&language.to_string(), &usual())?.kappa(), 3);
    assert_eq!(Reader::default().sizes(6, 6).text("a: (0,...,n-1); final: 0", &usual())?.kappa(), 6);
    Ok(())
}

#[test]
fn own_languages_become_a_witness_only_in_their_class() -> Outcome {
    let ideal = regex("Σ*bΣ*aΣ*aΣ*bΣ*");
    let witness = Operation::new("minimal-generator", &["two-sided-ideal"])?.witness(&[&ideal], &usual())?;
    assert_eq!(witness.kappa(), 8);
    assert_eq!(witness.problem(), Problem::new("minimal-generator", &[("two-sided-ideal", 5)])?);
    assert!(witness.export("svg")?.text.starts_with("<svg"));
    assert_eq!(
        kind(Operation::new("reverse", &["left"])?.witness(&[&regex("ab")], &usual())),
        ErrorKind::Invalid
    );
    assert_eq!(
        kind(Operation::new("reverse", &["left"])?.apply(&[&regex("ab")], &usual())),
        ErrorKind::Invalid
    );
    Ok(())
}

#[test]
fn side_conditions_and_goals_shape_the_witness() -> Outcome {
    let problem = Problem::of("union", &["regular"], Some(3), 4)?.with("K:finals=2")?.also("star(L)>=n+1")?;
    let witness = found(problem.search_for(Some(2), Goal::Exactly(7), &usual())?);
    let [k, l] = &witness.languages().collect::<Vec<_>>()[..] else { panic!("two operands") };
    assert_eq!((0..3).filter(|&q| k.automaton().is_final(q)).count(), 2);
    assert_eq!(Operation::new("union", &[])?.apply(&[k, l], &usual())?.kappa(), 7);
    assert!(Operation::new("star", &[])?.apply(&[l], &usual())?.kappa() >= 5);
    assert_eq!(kind(Reader::default().text(&witness.to_json(), &usual())), ErrorKind::Input);
    assert_eq!(Reader::default().pick(1).text(&witness.to_json(), &usual())?.kappa(), 4);

    let semigroup = Problem::of("L", &["regular"], None, 3)?.measure_semigroup();
    assert_eq!(found(semigroup.search(3, semigroup.target("n^n")?, &usual())?).value(), 27);

    let unrestricted = Problem::of("union", &["regular"], None, 3)?.unrestricted()?;
    let witness = found(unrestricted.search_for(Some(4), Goal::AtLeast(16), &usual())?);
    assert!(witness.languages().all(|language| language.kappa() == 3 && language.alphabet().len() < 4));
    let [k, l] = &witness.languages().collect::<Vec<_>>()[..] else { panic!("two operands") };
    let union = Operation::new("union", &["regular"])?.unrestricted();
    assert_eq!(union.apply(&[k, l], &usual())?.kappa(), 16);
    assert_eq!(union.witness(&[k, l], &usual())?.problem(), unrestricted);
    assert_eq!(kind(unrestricted.with("equal-letter-quotients")), ErrorKind::Input);
    Ok(())
}

#[test]
fn the_simplest_witness_and_every_value() -> Outcome {
    let generator = Problem::of("minimal-generator", &["two-sided"], None, 5)?;
    let simplest = generator.simplest(2, 7, &usual().engine(Engine::Enumerate))?;
    assert_eq!((simplest.settled, simplest.lower, simplest.upper), (true, Some(4), Some(4)));
    let none = generator.simplest(2, 10, &usual())?;
    assert!(none.settled && none.witness.is_none() && none.evidence.is_some());

    // Reversal changes no unary language.
    let values = Problem::of("reverse", &["regular"], None, 4)?.values(Some(1), &usual())?;
    assert_eq!(values.witnesses.iter().map(Witness::value).collect::<Vec<_>>(), [4]);
    assert_eq!((values.settled, values.missing, values.open), (true, vec![1, 2, 3], vec![]));
    Ok(())
}

#[test]
fn a_table_prints_as_a_grid() -> Outcome {
    let cells = [(3, Some(1)), (3, None), (4, Some(1)), (4, None)].map(|(n, k)| (left_reversal(n), k));
    let table = Table::maxima(&cells, &usual())?;
    assert!(table.cells().all(|cell| cell.settled));
    assert_eq!(table.grid("csv")?, "n ∖ k,1,any\n3,3,5\n4,4,9\n");
    assert_eq!(kind(table.grid("pdf")), ErrorKind::Input);
    Ok(())
}

#[test]
fn a_certificate_is_verified_and_never_overwritten() -> Outcome {
    let (folder, problem) = (tempfile::tempdir().unwrap(), left_reversal(4));
    let place = folder.path().join("two-letters");
    found(problem.certify(Some(3), 9, &place, &usual())?);
    assert!(!place.exists());
    assert_eq!(problem.certify(Some(2), 9, &place, &usual())?, Answer::Impossible(Evidence::Proof));
    assert_eq!(kind(problem.certify(Some(1), 9, &place, &usual())), ErrorKind::File);
    assert_eq!(verify(&[&place], &usual()).validity(), Validity::Valid);

    std::fs::write(place.join("proof.lrat"), "").unwrap();
    assert_eq!(verify(&[&place], &usual()).validity(), Validity::Invalid);
    assert_eq!(verify(&[place.join("nothing")], &usual()).validity(), Validity::Malformed);
    Ok(())
}

#[test]
fn a_monitor_reports_and_cancels() -> Outcome {
    let monitor = Monitor::default();
    let options = usual().monitor(&monitor);
    let bounds = std::thread::scope(|scope| {
        let search = scope.spawn(|| left_reversal(14).maximum(Some(2), &options));
        while monitor.progress().is_empty() && !search.is_finished() {
            std::thread::sleep(Duration::from_millis(5));
        }
        monitor.cancel();
        search.join().unwrap()
    })?;
    assert_eq!((bounds.settled, bounds.reason.as_deref()), (false, Some("interrupted")));
    assert_eq!(kind(Reader::default().regex("(a|b)*a(a|b)", &options)), ErrorKind::Cancelled);
    assert_eq!(kind(Operation::new("reverse", &[])?.apply(&[&regex("ab")], &options)), ErrorKind::Cancelled);
    assert_eq!(kind(regex("ab").classes(&options)), ErrorKind::Cancelled);
    Ok(())
}

#[test]
fn only_some_engines_refute() -> Outcome {
    let answer = |engine: &str| left_reversal(4).search(3, 10, &usual().engine(engine.parse()?));
    assert!(matches!(answer("local")?, Answer::Unknown(_)));
    assert!(matches!(answer("sat")?, Answer::Impossible(_)));
    assert_eq!(kind(answer("fastest")), ErrorKind::Input);
    Ok(())
}

#[test]
fn errors_can_be_told_apart() -> Outcome {
    assert_eq!(kind(Problem::of("reverse", &["left"], Some(3), 4)), ErrorKind::Input);
    assert_eq!(kind(Problem::of("reverse", &[], None, 4)), ErrorKind::Input);
    assert_eq!(kind(Operation::new("reverse", &[])?.apply(&[], &usual())), ErrorKind::Input);
    assert_eq!(kind(left_reversal(4).target("2^(m-1)")), ErrorKind::Input);
    assert_eq!(kind(Reader::default().file("no/such/file", &usual())), ErrorKind::File);
    assert_eq!(kind(Reader::default().regex("(a|b)*a(a|b)^9", &usual().max_states(100))), ErrorKind::Limit);
    assert_eq!(kind(left_reversal(30).search(3, 1 << 29, &usual().memory(1 << 20))), ErrorKind::Limit);

    let semigroup = Problem::of("L", &["regular"], None, 3)?.measure_semigroup();
    assert_eq!(kind(semigroup.search(2, 20, &usual().engine(Engine::Sat))), ErrorKind::Unsupported);

    let file = found(left_reversal(4).search(3, 9, &usual())?).to_json();
    assert_eq!(kind(Witness::from_json(&file.replace("\"kappa\": 9", "\"kappa\": 10"))), ErrorKind::Invalid);
    assert_eq!(kind(Witness::from_json("{}")), ErrorKind::Input);
    Ok(())
}

fn right_reversal(target: &str) -> Result<Conjecture, Error> {
    Conjecture::new(&Problem::of("reverse", &["right-ideal"], None, 1)?, target)
}

const PATTERN: &str = "a: (2->n-1); b: (0,...,n-2); final: n-1";

#[test]
fn a_family_is_found_again_and_again_on_one_thread() -> Outcome {
    let conjecture = Conjecture::new(&Problem::of("reverse", &["regular"], None, 1)?, "n")?.letters(1)?;
    for up_to in [7, 8] {
        let family = conjecture.family(up_to, &usual().engine(Engine::Enumerate))?;
        assert_eq!((family.holds, family.witnesses.last().map(Witness::kappa)), (Some(true), Some(up_to)));
    }
    let greedy = right_reversal("2^n")?.pattern(PATTERN)?.family(8, &usual())?;
    assert_eq!(greedy.holds, Some(false));
    assert!(greedy.reason.unwrap().contains("below the target"));
    let late = right_reversal("2^(n-1)")?.pattern(PATTERN)?.family(8, &usual().timeout(Duration::ZERO))?;
    assert_eq!(late.holds, None);

    assert_eq!(kind(right_reversal("n")?.family(8, &usual())), ErrorKind::Input);
    assert_eq!(kind(right_reversal("n")?.first_size(0)), ErrorKind::Input);
    assert_eq!(kind(Conjecture::new(&left_reversal(4).measure_semigroup(), "n")), ErrorKind::Unsupported);
    Ok(())
}

#[test]
fn a_proof_exists_only_once_it_is_checked() -> Outcome {
    let attempt = right_reversal("2^(n-1)")?.pattern(PATTERN)?.first_size(5)?.prove(&usual())?;
    let Attempt::Proved(proof) = attempt else { panic!("{attempt:?}") };
    assert_eq!(proof.to_string(), "reverse of right-ideal, κ ≥ 2^(n-1) for all n ≥ 5");
    assert!(proof.export("latex", &usual())?.contains("\\paragraph{Theorem.}"));
    assert_eq!(Proof::from_json(&proof.to_json(), &usual())?.first_size(), 5);
    assert_eq!(
        kind(Proof::from_json(&proof.to_json().replace("2^(n-1)", "2^n"), &usual())),
        ErrorKind::Invalid
    );
    assert!(matches!(right_reversal("2^n")?.pattern(PATTERN)?.prove(&usual())?, Attempt::Refuted(_)));
    Ok(())
}

#[test]
fn a_false_claim_gets_its_counterexample() -> Outcome {
    let (claims, budget) = (Claims::load(None, &["thm13-two-sided", "thm17"])?, Duration::from_secs(1));
    assert_eq!(claims.ids().collect::<Vec<_>>(), ["thm13-two-sided", "thm17"]);
    let [false_one, true_one] = &claims.confirm(4, budget, &usual())?[..] else { panic!("two claims") };
    assert_eq!((false_one.verdict, true_one.verdict), (Verdict::Refuted, Verdict::Confirmed));
    assert_eq!(false_one.counterexample.as_ref().map(Witness::kappa), Some(6));
    let late = claims.confirm(4, budget, &usual().timeout(Duration::ZERO))?;
    assert!(late[1].verdict == Verdict::Unknown && late[1].reason.is_some());
    assert_eq!(kind(Claims::load(None, &["thm99"])), ErrorKind::Input);
    Ok(())
}
