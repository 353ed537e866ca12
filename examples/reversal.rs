//! Reversing a 5-state left ideal can take 17 states, with three letters but not with two.

use kappasat::{Answer, Options, Problem, Witness};

fn main() -> Result<(), kappasat::Error> {
    let problem = Problem::new("reverse", &[("left-ideal", 5)])?;
    let options = Options::default().threads(2);

    let Answer::Found(witness) = problem.search(3, 17, &options)? else { panic!("three letters do") };
    println!("{witness}");
    assert_eq!(Witness::from_json(&witness.to_json())?.kappa(), 17);

    assert!(matches!(problem.search(2, 17, &options)?, Answer::Impossible(_)));
    assert_eq!(problem.least_alphabet(17, &options)?.upper, Some(3));
    assert_eq!(problem.maximum(None, &options)?.upper, Some(17));
    Ok(())
}
