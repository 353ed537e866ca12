//! Patterns as text, which reads back as the same pattern, and as LaTeX.

use std::fmt;

use super::pattern::{Action, Automaton, Factor, Index, KEYWORDS, Letter, Pattern, Run, is_name_part};
use crate::problem::Formula;

/// The name of a letter, in quotes if it could be misread.
pub fn quoted(name: &str) -> String {
    if !name.is_empty() && name.chars().all(is_name_part) && !KEYWORDS.contains(&name) {
        return name.to_owned();
    }
    serde_json::Value::from(name).to_string()
}

/// The name of a letter for LaTeX's math mode.
pub fn latex_name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.len() == 1 && stem.chars().all(|c| c.is_ascii_alphabetic()) {
        return if stem == name { name.to_owned() } else { format!("{{{stem}_{{{}}}}}", &name[1..]) };
    }
    let escaped = name.chars().map(|c| match c {
        '\\' | '^' | '~' | '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\symbol{{{}}}", c as u32),
        _ if c.is_control() => " ".to_owned(),
        // LaTeX without packages stops at most other characters.
        _ if !c.is_ascii() => format!("U+{:04X}", c as u32),
        _ => c.to_string(),
    });
    format!(r"\texttt{{{}}}", escaped.collect::<String>())
}

/// The spelling of everything in which text and LaTeX differ.
struct Style {
    formula: fn(&Formula) -> String,
    name: fn(&str) -> String,
    keyword: fn(&str) -> String,
    colon: &'static str,
    arrow: &'static str,
    dots: &'static str,
    braces: [&'static str; 2],
    index: [&'static str; 3],
    nothing: &'static str,
}

const TEXT: Style = Style {
    formula: Formula::to_string,
    name: quoted,
    keyword: str::to_owned,
    colon: ": ",
    arrow: "→",
    dots: "...",
    braces: ["{", "}"],
    index: [" for ", " = ", ".."],
    nothing: "none",
};

const LATEX: Style = Style {
    formula: Formula::latex,
    name: latex_name,
    keyword: |word| format!(r"\mathrm{{{word}}}"),
    colon: r"\colon ",
    arrow: r"\to ",
    dots: r"\dots",
    braces: [r"\{", r"\}"],
    index: [r"\mbox{ for }", "=", r",\dots,"],
    nothing: r"\emptyset",
};

impl Style {
    fn run(&self, run: &Run, between: &str) -> String {
        let ends: Vec<_> = [&run.first].into_iter().chain(&run.last).map(self.formula).collect();
        ends.join(between)
    }

    fn runs(&self, runs: &[Run], gap: &str) -> String {
        let between = format!("{gap}{}{gap}", self.dots);
        runs.iter().map(|run| self.run(run, &between)).collect::<Vec<_>>().join(gap)
    }

    fn index(&self, index: Option<&Index>) -> String {
        let [word, equals, dots] = self.index;
        index.map_or(String::new(), |i| format!("{word}{}{equals}{}", i.variable, self.run(&i.values, dots)))
    }

    fn factor(&self, factor: &Factor) -> String {
        let [open, close] = self.braces;
        let action = match &factor.action {
            Action::Cycle(states) => self.runs(states, ","),
            Action::Chain { set: None, path } => self.runs(path, self.arrow),
            Action::Chain { set: Some(set), path } => {
                format!("{open}{}{close}{}{}", self.runs(set, ","), self.arrow, self.runs(path, self.arrow))
            }
        };
        format!("({action}{})", self.index(factor.index.as_ref()))
    }

    fn letter(&self, letter: &Letter) -> String {
        let subscript = letter.index.as_ref().map_or(String::new(), |index| format!("_{}", index.variable));
        let factors: String = letter.factors.iter().map(|factor| self.factor(factor)).collect();
        let factors = if factors.is_empty() { (self.keyword)("id") } else { factors };
        let (name, index) = ((self.name)(&letter.name), self.index(letter.index.as_ref()));
        format!("{name}{subscript}{index}{}{factors}", self.colon)
    }

    fn clauses(&self, automaton: &Automaton) -> Vec<String> {
        let clause = |keyword, value: &str| format!("{}{}{value}", (self.keyword)(keyword), self.colon);
        let mut clauses: Vec<_> = automaton.letters.iter().map(|letter| self.letter(letter)).collect();
        for (keyword, formula) in [("states", &automaton.states), ("initial", &automaton.initial)] {
            clauses.extend(formula.iter().map(|formula| clause(keyword, &(self.formula)(formula))));
        }
        let finals = self.runs(&automaton.finals, ",");
        clauses.push(clause("final", if finals.is_empty() { self.nothing } else { &finals }));
        clauses
    }
}

impl Pattern {
    /// The text with one operand on each line.
    pub fn lines(&self) -> Vec<String> {
        let labels: &[&str] = if self.arity() == 2 { &["K: ", "L: "] } else { &[""] };
        let line = |(label, operand)| format!("{label}{}", TEXT.clauses(operand).join("; "));
        labels.iter().zip(&self.operands).map(line).collect()
    }

    /// The pattern for running text in LaTeX, with each clause in math mode. It needs no package.
    pub fn latex(&self) -> String {
        self.latex_lines().join(". ")
    }

    /// The same LaTeX with one operand on each line.
    pub fn latex_lines(&self) -> Vec<String> {
        let labels: &[&str] = if self.arity() == 2 { &["$K$: ", "$L$: "] } else { &[""] };
        let line = |(label, operand)| format!("{label}${}$", LATEX.clauses(operand).join("$; $"));
        labels.iter().zip(&self.operands).map(line).collect()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.lines().join(" | "))
    }
}
