//! Checks text LRAT proofs. It shares nothing with any solver.
//!
//! Each added clause must follow by unit propagation along its hints. Steps that need the RAT
//! rule (negative hints) are refused: no proof of ours has them. Clause numbers and deletions are
//! checked too, though soundness does not need it, because other checkers insist on them.

use std::io::BufRead;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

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

/// The number that a deletion line must begin with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Numbering {
    /// That of the latest clause.
    Strict,
    /// Or a lower one before the first derived clause, as in certificates that name no numbering.
    #[default]
    LowStart,
}

struct Checker<'a> {
    cnf: &'a Cnf,
    numbering: Numbering,
    deleted: Vec<bool>,
    derived: FxHashMap<usize, Vec<Lit>>,
    /// The highest clause number in use.
    last: usize,
    /// For each literal, the number of the clause in whose check it was last made true.
    true_in: Vec<usize>,
}

/// Checks that `proof` refutes `cnf`, and returns the number of its steps.
pub fn check(cnf: &Cnf, proof: impl BufRead, numbering: Numbering, stop: &Stop) -> Result<usize, ProofError> {
    // Sized by the literals present, since the header of a damaged file may claim any number.
    let codes = cnf.clauses().flatten().map(|lit| 2 * lit.variable() + 2).max().unwrap_or(0);
    let mut checker = Checker {
        cnf,
        numbering,
        deleted: vec![false; cnf.len()],
        derived: FxHashMap::default(),
        last: cnf.len(),
        true_in: vec![0; codes],
    };
    let mut steps = None;
    for (index, line) in proof.lines().enumerate() {
        let step = line.map_err(|e| e.to_string()).and_then(|line| checker.step(&line));
        if step.map_err(|cause| ProofError::Step { line: index + 1, cause })? {
            steps = steps.or(Some(index + 1));
        }
        if index.is_multiple_of(1024) {
            stop.check()?;
        }
    }
    steps.ok_or(ProofError::NoEmptyClause)
}

/// A solver that returns a proof for a formula with no model, and `None` for any other. It is not trusted.
pub type Refuter = fn(&Cnf, &Stop) -> Result<Option<Vec<u8>>, Limit>;

/// Whether `refute` gives a proof for `cnf` that passes [`check`].
pub fn is_refuted(cnf: &Cnf, refute: Refuter, stop: &Stop) -> Result<bool, Limit> {
    let Some(proof) = refute(cnf, stop)? else { return Ok(false) };
    match check(cnf, &proof[..], Numbering::Strict, stop) {
        Ok(_) => Ok(true),
        Err(ProofError::Limit(limit)) => Err(limit),
        Err(_) => Ok(false),
    }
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
        let clause = match tokens.next_if_eq(&"d") {
            Some(_) => None,
            None => Some(list(&mut tokens, |token| literal(token, self.true_in.len() / 2))?),
        };
        let numbers = list(&mut tokens, clause_number)?;
        if let Some(token) = tokens.next() {
            return Err(format!("'{token}' follows the closing 0"));
        }
        let Some(clause) = clause else { return self.delete(number, &numbers).map(|()| false) };
        if number <= self.last {
            return Err(format!("the clause number {number} is already taken"));
        }
        self.last = number;
        self.follows(&clause, &numbers)?;
        let empty = clause.is_empty();
        self.derived.insert(number, clause);
        Ok(empty)
    }

    fn delete(&mut self, number: usize, clauses: &[usize]) -> Result<(), String> {
        let may_be_low = self.numbering == Numbering::LowStart && self.last == self.cnf.len();
        if number > self.last || (number < self.last && !may_be_low) {
            return Err(format!(
                "the deletion has the number {number}, but the latest clause is {}",
                self.last
            ));
        }
        for &old in clauses {
            let was_there = match self.deleted.get_mut(old - 1) {
                Some(deleted) => !std::mem::replace(deleted, true),
                None => self.derived.remove(&old).is_some(),
            };
            if !was_there {
                return Err(format!("there is no clause {old} to delete"));
            }
        }
        Ok(())
    }

    fn follows(&mut self, clause: &[Lit], hints: &[usize]) -> Result<(), String> {
        let now = self.last;
        clause.iter().for_each(|&lit| self.true_in[(!lit).code()] = now);
        let mut conflict = false;
        for &hint in hints {
            let used = match self.deleted.get(hint - 1) {
                Some(deleted) => (!deleted).then(|| self.cnf.clause(hint - 1)),
                None => self.derived.get(&hint).map(Vec::as_slice),
            };
            let used = used.ok_or_else(|| format!("there is no clause {hint}"))?;
            let mut not_false = used.iter().filter(|&&lit| self.true_in[(!lit).code()] != now);
            // After the conflict, a hint need only exist.
            let Some(&unit) = not_false.next().filter(|_| !conflict) else {
                conflict = true;
                continue;
            };
            if not_false.any(|&other| other != unit) {
                return Err(format!("clause {hint} is not unit here"));
            }
            self.true_in[unit.code()] = now;
        }
        if conflict { Ok(()) } else { Err("the hints lead to no conflict".to_owned()) }
    }
}
