//! Checks text LRAT proofs. It shares nothing with any solver.
//!
//! Each added clause must follow by unit propagation along its hints. Steps that need the RAT
//! rule (negative hints) are refused: no proof of ours has them.

use std::io::BufRead;

use rustc_hash::FxHashMap;

use super::dimacs::literal;
use super::{Cnf, Lit};
use crate::support::limits::{Limit, Stop};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ProofError {
    #[error("line {line}: {cause}")]
    Step { line: usize, cause: String },
    #[error("the proof does not reach the empty clause")]
    NoEmptyClause,
    #[error(transparent)]
    Limit(#[from] Limit),
}

struct Checker<'a> {
    cnf: &'a Cnf,
    deleted: Vec<bool>,
    derived: FxHashMap<usize, Vec<Lit>>,
    /// The highest clause number in use.
    last: usize,
    /// For each literal, the number of the clause in whose check it was last made true.
    true_in: Vec<usize>,
}

/// Checks that `proof` refutes `cnf`, and returns the number of its steps.
pub fn check(cnf: &Cnf, proof: impl BufRead, stop: &Stop) -> Result<usize, ProofError> {
    // Sized by the literals present, since the header of a damaged file may claim any number.
    let codes = cnf.clauses().flatten().map(|lit| 2 * lit.variable() + 2).max().unwrap_or(0);
    let mut checker = Checker {
        cnf,
        deleted: vec![false; cnf.len()],
        derived: FxHashMap::default(),
        last: cnf.len(),
        true_in: vec![0; codes],
    };
    for (index, line) in proof.lines().enumerate() {
        let step = line.map_err(|e| e.to_string()).and_then(|line| checker.step(&line));
        if step.map_err(|cause| ProofError::Step { line: index + 1, cause })? {
            return Ok(index + 1);
        }
        if index.is_multiple_of(1024) {
            stop.check()?;
        }
    }
    Err(ProofError::NoEmptyClause)
}

/// Reads a list up to its closing 0.
fn list<'a, T>(
    tokens: &mut impl Iterator<Item = &'a str>,
    item: impl Fn(&str) -> Result<Option<T>, String>,
) -> Result<Vec<T>, String> {
    let mut items = Vec::new();
    while let Some(next) = item(tokens.next().ok_or("the line ends early")?)? {
        items.push(next);
    }
    Ok(items)
}

fn clause_number(token: &str) -> Result<Option<usize>, String> {
    let number: usize = token.parse().map_err(|_| format!("'{token}' is not a clause number"))?;
    Ok((number > 0).then_some(number))
}

impl Checker<'_> {
    /// Whether the line derives the empty clause.
    fn step(&mut self, line: &str) -> Result<bool, String> {
        let mut tokens = line.split_ascii_whitespace().peekable();
        let Some(first) = tokens.next().filter(|&token| token != "c") else {
            return Ok(false);
        };
        let number = clause_number(first)?.unwrap_or(0);
        if tokens.next_if_eq(&"d").is_some() {
            for old in list(&mut tokens, clause_number)? {
                match self.deleted.get_mut(old - 1) {
                    Some(deleted) => *deleted = true,
                    None => drop(self.derived.remove(&old)),
                }
            }
            return Ok(false);
        }
        if number <= self.last {
            return Err(format!("the clause number {number} is already taken"));
        }
        self.last = number;
        let clause = list(&mut tokens, |token| literal(token, self.true_in.len() / 2))?;
        self.follows(&clause, &list(&mut tokens, clause_number)?)?;
        let empty = clause.is_empty();
        self.derived.insert(number, clause);
        Ok(empty)
    }

    fn follows(&mut self, clause: &[Lit], hints: &[usize]) -> Result<(), String> {
        let now = self.last;
        clause.iter().for_each(|&lit| self.true_in[(!lit).code()] = now);
        for &hint in hints {
            let used = match self.deleted.get(hint - 1) {
                Some(deleted) => (!deleted).then(|| self.cnf.clause(hint - 1)),
                None => self.derived.get(&hint).map(Vec::as_slice),
            };
            let used = used.ok_or_else(|| format!("there is no clause {hint}"))?;
            let mut not_false = used.iter().filter(|&&lit| self.true_in[(!lit).code()] != now);
            let Some(&unit) = not_false.next() else {
                return Ok(());
            };
            if not_false.any(|&other| other != unit) {
                return Err(format!("clause {hint} is not unit here"));
            }
            self.true_in[unit.code()] = now;
        }
        Err("the hints lead to no conflict".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::pigeons;
    use crate::solver::{ProveError, prove};

    fn proof_of(cnf: &Cnf) -> Result<String, ProveError> {
        let mut proof = Vec::new();
        prove(cnf, &mut proof, &|_| Ok(()))?;
        Ok(String::from_utf8(proof).unwrap())
    }

    fn checked(cnf: &Cnf, proof: &str) -> Result<usize, ProofError> {
        check(cnf, proof.as_bytes(), &Stop::default())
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
}
