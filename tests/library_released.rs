//! A program written against release 967777a. It must compile and pass as it stands.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use kappasat::{Answer, Automaton, Bounds, Error, Evidence, Options, Problem, Witness};

/// `Answer` was released as exhaustive.
fn status(answer: &Answer) -> &'static str {
    match answer {
        Answer::Found(_) => "found",
        Answer::Impossible(_) => "impossible",
        Answer::Unknown(_) => "unknown",
    }
}

#[test]
fn the_signatures_and_traits_are_those_of_the_release() {
    type Fallible<T> = Result<T, Error>;
    type Operands<'a> = &'a [(&'a str, usize)];
    let new: fn(&str, Operands) -> Fallible<Problem> = Problem::new;
    let search: fn(&Problem, usize, usize, &Options) -> Fallible<Answer> = Problem::search;
    let _: fn(&Problem, Option<usize>, &Options) -> Fallible<Bounds> = Problem::maximum;
    let _: fn(&Problem, usize, &Options) -> Fallible<Bounds> = Problem::least_alphabet;
    let _: fn(&str) -> Fallible<Witness> = Witness::from_json;
    let _: fn(&Witness) -> &[String] = Witness::alphabet;

    fn shared<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn compared<T: Eq>() {}
    fn shown<T: Display>() {}
    fn copied<T: Copy>() {}
    fn thrown<T: std::error::Error + Send + Sync + 'static>() {}
    shared::<(Options, Problem, Answer, Bounds, Witness, Automaton, Evidence)>();
    compared::<(Problem, Answer, Bounds, Witness, Evidence)>();
    let _ = [shown::<Problem>, shown::<Witness>, shown::<Evidence>];
    copied::<(Automaton, Evidence)>();
    thrown::<Error>();

    let problem = new("reverse", &[("left-ideal", 5)]).unwrap();
    let answer = search(&problem, 3, 18, &Options::default()).unwrap();
    assert_eq!(answer, Answer::Impossible(Evidence::Counting));
    assert_eq!(status(&Answer::Unknown(String::new())), "unknown");
}

#[test]
fn a_released_program_gets_the_same_answers() -> Result<(), Box<dyn std::error::Error>> {
    let options = Options::default().timeout(Duration::from_secs(3600)).threads(2).seed(7);
    let problem = Problem::new("reverse", &[("left-ideal", 4)])?;
    assert_eq!(problem.to_string(), "reverse of left-ideal, n = 4");
    assert_eq!(status(&problem.search(2, 9, &options)?), "impossible");

    let Answer::Found(witness) = problem.search(3, 9, &options)? else { panic!("three letters do") };
    assert_eq!(witness.kappa(), 9);
    assert_eq!(witness.alphabet(), ["a", "b", "c"]);
    assert_eq!(Witness::from_json(&witness.to_json())?, witness);
    let [dfa] = witness.operands().collect::<Vec<Automaton>>()[..] else { panic!("one operand") };
    assert_eq!((dfa.states(), dfa.is_final(4), dfa.next(0, 3)), (4, false, None));
    assert!(dfa.next(dfa.initial(), 2).is_some());

    let Bounds { settled, lower, upper, witness, evidence, .. } = problem.maximum(None, &options)?;
    assert_eq!((settled, lower, upper), (true, Some(9), Some(9)));
    assert!(witness.is_some() && evidence.is_some());
    assert_eq!(problem.least_alphabet(9, &options)?.upper, Some(3));

    assert!(Problem::new("reverse", &[("lfet-ideal", 4)]).unwrap_err().to_string().contains("left-ideal"));
    assert!(problem.search(0, 1, &options).is_err());
    Ok(())
}
