//! DIMACS formulas, and solver output in the competition format.

use std::io::{self, BufRead, Write};

use super::{Cnf, Lit, Model};

pub fn write(cnf: &Cnf, comments: &[String], out: &mut dyn Write) -> io::Result<()> {
    for comment in comments {
        writeln!(out, "c {comment}")?;
    }
    writeln!(out, "p cnf {} {}", cnf.variables(), cnf.len())?;
    for clause in cnf.clauses() {
        clause.iter().try_for_each(|lit| write!(out, "{} ", lit.to_dimacs()))?;
        out.write_all(b"0\n")?;
    }
    Ok(())
}

/// The formula and its comments. An error names the line.
pub fn read(input: impl BufRead) -> Result<(Cnf, Vec<String>), String> {
    let (mut formula, mut comments, mut clause) = (None, Vec::new(), Vec::new());
    for (index, line) in input.lines().enumerate() {
        let fail = |cause: &str| format!("line {}: {cause}", index + 1);
        let line = line.map_err(|e| fail(&e.to_string()))?;
        let line = line.trim_start_matches('\u{feff}').trim();
        if let Some(comment) = line.strip_prefix('c') {
            comments.push(comment.trim().to_owned());
        } else if let Some((cnf, _)) = &mut formula {
            let cnf: &mut Cnf = cnf;
            for token in line.split_whitespace() {
                match literal(token, cnf.variables()).map_err(|cause| fail(&cause))? {
                    Some(lit) => clause.push(lit),
                    None => cnf.push(&std::mem::take(&mut clause)),
                }
            }
        } else if !line.is_empty() {
            let sizes = match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["p", "cnf", variables, clauses] => variables.parse().ok().zip(clauses.parse::<usize>().ok()),
                _ => None,
            };
            let (variables, clauses) = sizes.ok_or_else(|| fail("expected 'p cnf VARIABLES CLAUSES'"))?;
            formula = Some((Cnf::empty(variables), clauses));
        }
    }
    match formula {
        None => Err("there is no 'p cnf' line".to_owned()),
        Some((cnf, promised)) if cnf.len() != promised || !clause.is_empty() => {
            Err(format!("the header promises {promised} clauses, but {} follow", cnf.len()))
        }
        Some((cnf, _)) => Ok((cnf, comments)),
    }
}

/// `None` for the 0 that ends a list.
pub(super) fn literal(token: &str, variables: usize) -> Result<Option<Lit>, String> {
    match token.parse().map(|number| (number, Lit::from_dimacs(number))) {
        Ok((0, _)) => Ok(None),
        Ok((_, Some(lit))) if lit.variable() < variables => Ok(Some(lit)),
        _ => Err(format!("'{token}' is not a literal of a formula with {variables} variables")),
    }
}

#[derive(Debug)]
pub enum SolverAnswer {
    Satisfiable(Model),
    Unsatisfiable,
    Unknown,
}

const VERDICTS: [&str; 6] = ["SATISFIABLE", "SAT", "UNSATISFIABLE", "UNSAT", "UNKNOWN", "INDET"];

/// Reads the `s` and `v` lines of a solver's output, or a MiniSat result file.
pub fn read_verdict(text: &str, variables: usize) -> Result<SolverAnswer, String> {
    let (mut status, mut literals) = (None, Vec::new());
    for (index, line) in text.lines().enumerate() {
        let fail = |cause: &str| format!("line {}: {cause}", index + 1);
        let mut tokens = line.split_whitespace().skip_while(|&t| t == "s" || t == "v").peekable();
        match tokens.peek().copied() {
            Some(word) if VERDICTS.contains(&word) && status.is_some() => {
                return Err(fail("a second verdict"));
            }
            Some(word) if VERDICTS.contains(&word) => status = Some(word),
            Some(first) if line.starts_with("v ") || (status == Some("SAT") && first != "c") => {
                for token in tokens {
                    literals.extend(literal(token, variables).map_err(|cause| fail(&cause))?);
                }
            }
            _ => {}
        }
    }
    match status {
        Some("SATISFIABLE" | "SAT") if literals.is_empty() => {
            Err("it says satisfiable but has no 'v' lines".to_owned())
        }
        Some("SATISFIABLE" | "SAT") => Ok(SolverAnswer::Satisfiable(literals.into_iter().collect())),
        Some("UNSATISFIABLE" | "UNSAT") => Ok(SolverAnswer::Unsatisfiable),
        Some(_) => Ok(SolverAnswer::Unknown),
        // A solver that is stopped may have printed comments only.
        None if text.lines().any(|line| line.starts_with("c ")) && literals.is_empty() => {
            Ok(SolverAnswer::Unknown)
        }
        None => Err("there is no 's SATISFIABLE' or 's UNSATISFIABLE' line".to_owned()),
    }
}
