//! The LRAT checker on the solver's proofs, and on faulty ones.

use crate::sat::lrat::{Numbering, ProofError, check};
use crate::sat::{Cnf, Lit};
use crate::solver::tests::pigeons;
use crate::solver::{ProveError, prove};
use crate::support::limits::Stop;

fn proof_of(cnf: &Cnf) -> Result<String, ProveError> {
    let mut proof = Vec::new();
    prove(cnf, &mut proof, &|_| Ok(()))?;
    Ok(String::from_utf8(proof).unwrap())
}

fn checked(cnf: &Cnf, proof: &str) -> Result<usize, ProofError> {
    check(cnf, proof.as_bytes(), Numbering::Strict, &Stop::default())
}

#[test]
fn our_proofs_pass_and_end_in_the_empty_clause() {
    let mut at_once = pigeons(2);
    at_once.push(&[Lit::FALSE]);
    at_once.push(&[Lit::TRUE]);
    for cnf in [at_once, pigeons(0), pigeons(1), pigeons(2), pigeons(6)] {
        let proof = proof_of(&cnf).unwrap();
        assert_eq!(checked(&cnf, &proof), Ok(proof.lines().count()));
    }
    assert!(matches!(proof_of(&Cnf::default()), Err(ProveError::Satisfiable)));
}

#[test]
fn a_proof_fails_on_every_satisfiable_neighbour_of_its_formula() {
    let cnf = pigeons(3);
    let proof = proof_of(&cnf).unwrap();
    for weakened in 1..cnf.len() {
        let mut other = Cnf::empty(cnf.variables());
        (0..cnf.len()).for_each(|i| other.push(cnf.clause(if i == weakened { 0 } else { i })));
        assert!(checked(&other, &proof).is_err(), "clause {weakened}");
    }
}

#[test]
fn unsound_steps_are_refused() {
    let cnf = pigeons(1);
    assert_eq!(checked(&cnf, "5 0 2 3 4 0"), Ok(1));
    for proof in [
        "",
        "5 0 0",
        "5 0 2 4 0",
        "5 0 4 0",
        "4 0 2 3 4 0",
        "5 0 2 3 4",
        "4 d 2 0\n5 0 2 3 4 0",
        "5 0 -2 0",
        "5 0 5 0",
    ] {
        assert!(checked(&cnf, proof).is_err(), "{proof}");
    }
}

#[test]
fn numbers_and_deletions_are_checked_as_written() {
    let cnf = pigeons(1);
    for (proof, strict, low_start) in [
        ("4 d 1 0\n5 0 2 3 4 0", true, true),
        ("2 d 1 0\n5 0 2 3 4 0", false, true),
        ("5 d 1 0\n6 0 2 3 4 0", false, false),
        ("5 2 0 2 0\n5 d 1 0\n6 0 5 3 4 0", true, true),
        ("5 2 0 2 0\n4 d 1 0\n6 0 5 3 4 0", false, false),
        ("4 d 1 1 0\n5 0 2 3 4 0", false, false),
        ("4 d 9 0\n5 0 2 3 4 0", false, false),
        ("5 0 2 3 4 9 0", false, false),
        ("5 0 2 3 4 0 7", false, false),
        ("5 0 2 3 4 0\nrubbish", false, false),
    ] {
        let passes = |numbering| check(&cnf, proof.as_bytes(), numbering, &Stop::default()).is_ok();
        assert_eq!([Numbering::Strict, Numbering::LowStart].map(passes), [strict, low_start], "{proof}");
    }
}
