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
                ["s" | "v", ..] => return Err(fail("this is a solver's answer, and no formula")),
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

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum OutputError {
    #[error("line {line}: {cause}")]
    Line { line: usize, cause: String },
    #[error(
        "this is MiniSat's console output, which holds no model; run 'minisat FORMULA RESULT' and pass the file RESULT"
    )]
    MiniSatConsole,
    #[error(
        "it says satisfiable but has no 'v' lines; have the solver print its model, or pass its result file"
    )]
    NoModel,
    #[error("there is no 's SATISFIABLE' or 's UNSATISFIABLE' line")]
    NoVerdict,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// The verdict that a line gives, and its word for it. Without the `s`, that word must be the
/// whole line, since banners and statistics may begin with it too.
fn verdict<'a>(words: &[&'a str]) -> Option<(Verdict, &'a str)> {
    let (["s", word, ..] | [word]) = words else { return None };
    let verdict = match word.to_ascii_uppercase().as_str() {
        "SATISFIABLE" | "SAT" => Verdict::Satisfiable,
        "UNSATISFIABLE" | "UNSAT" => Verdict::Unsatisfiable,
        "UNKNOWN" | "INDETERMINATE" | "INDET" | "TIMEOUT" | "MEMOUT" | "INTERRUPTED" => Verdict::Unknown,
        _ => return None,
    };
    Some((verdict, word))
}

/// Reads the `s` and `v` lines of a solver's output, or a result file: a bare verdict, a bare
/// model, or both.
pub fn read_verdict(text: &str, variables: usize) -> Result<SolverAnswer, OutputError> {
    let is_number = |word: &str| word.parse::<i64>().is_ok();
    let bare_model = text.split_whitespace().all(is_number) && text.split_whitespace().last() == Some("0");
    let (mut status, mut literals) = (bare_model.then_some((Verdict::Satisfiable, "")), Vec::new());
    for (index, line) in text.lines().enumerate() {
        let fail = |cause: &str| OutputError::Line { line: index + 1, cause: cause.to_owned() };
        let words: Vec<&str> = line.split_whitespace().collect();
        if let Some((verdict, word)) = verdict(&words) {
            // One run says it twice only if its console and its result file went to one place.
            if status.is_some_and(|(first, first_word)| first != verdict || first_word == word) {
                return Err(fail("a second verdict"));
            }
            status = Some((verdict, word));
        }
        let satisfiable = matches!(status, Some((Verdict::Satisfiable, _)));
        let values = match &words[..] {
            ["v", values @ ..] => values,
            values if satisfiable && values.iter().all(|word| is_number(word)) => values,
            _ => &[],
        };
        for value in values {
            literals.extend(literal(value, variables).map_err(|cause| fail(&cause))?);
        }
    }
    let minisat = text.lines().any(|line| {
        line.starts_with("CPU time ") || (line.starts_with('=') && line.contains("[ Problem Statistics ]"))
    });
    match status.map(|(verdict, _)| verdict) {
        Some(Verdict::Satisfiable) if !literals.is_empty() => {
            Ok(SolverAnswer::Satisfiable(literals.into_iter().collect()))
        }
        Some(Verdict::Unsatisfiable) => Ok(SolverAnswer::Unsatisfiable),
        Some(Verdict::Unknown) => Ok(SolverAnswer::Unknown),
        Some(Verdict::Satisfiable) | None if minisat => Err(OutputError::MiniSatConsole),
        Some(Verdict::Satisfiable) => Err(OutputError::NoModel),
        // A solver that is stopped may have printed comments only.
        None if text.lines().any(|line| line.starts_with("c ")) && literals.is_empty() => {
            Ok(SolverAnswer::Unknown)
        }
        None => Err(OutputError::NoVerdict),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BANNER: &str =
        "=====[ Problem Statistics ]=====\n|  Number of variables:  3  |\nCPU time   : 0 s\n\n";

    fn read(text: &str) -> Result<&'static str, OutputError> {
        read_verdict(text, 3).map(|answer| match answer {
            SolverAnswer::Satisfiable(model) => {
                assert_eq!(
                    [2, 3].map(|v| model.holds(Lit::from_dimacs(v).unwrap())),
                    [false, true],
                    "{text}"
                );
                "model"
            }
            SolverAnswer::Unsatisfiable => "none",
            SolverAnswer::Unknown => "unknown",
        })
    }

    #[test]
    fn each_usual_wording_is_read() {
        for (text, answer) in [
            ("c SAT\ns SATISFIABLE\nv -2\nv 3 0\n3 restarts", "model"),
            ("SAT\n-2 3 0", "model"),
            ("sat\n-2 3", "model"),
            ("-2 3 0\n", "model"),
            ("SATISFIABLE\nSAT\n-2 3 0", "model"),
            ("s UNSATISFIABLE", "none"),
            ("unsat", "none"),
            (&format!("{BANNER}UNSATISFIABLE"), "none"),
            ("s INDETERMINATE", "unknown"),
            ("s UNKNOWN", "unknown"),
            ("INDET", "unknown"),
            ("timeout", "unknown"),
            (&format!("{BANNER}INDETERMINATE"), "unknown"),
            ("c stopped\nUNSAT cores are off", "unknown"),
        ] {
            assert_eq!(read(text), Ok(answer), "{text}");
        }
    }

    #[test]
    fn output_without_an_answer_says_what_is_missing() {
        assert_eq!(read(&format!("{BANNER}SATISFIABLE")), Err(OutputError::MiniSatConsole));
        assert_eq!(read("s SATISFIABLE"), Err(OutputError::NoModel));
        assert_eq!(read(""), Err(OutputError::NoVerdict));
        assert!(matches!(read("s UNKNOWN\ns UNSATISFIABLE"), Err(OutputError::Line { line: 2, .. })));
    }
}
