//! Reads patterns. Only formulas nest, and they limit their own depth.
//!
//! ```text
//! pattern = clauses | "K:" clauses ["|"] "L:" clauses      clauses end at ";" or a line's end
//! clause  = "states:" formula | "initial:" formula | "final:" ("none" | set | list)
//!         | name {"," name} [index] ":" ("id" | factor {factor})
//! factor  = "(" (list | [set "→"] path) [index] ")"        a path is a list with "→" for ","
//! index   = "for" variable "=" list                        of one number or one range
//! set     = "{" [list] "}"
//! list    = formula {"," formula | ".." formula | ",...," formula}
//! ```

use std::str::FromStr;

use super::pattern::{Action, Automaton, Factor, Index, KEYWORDS, Letter, Pattern, Run, is_name_part};
use crate::problem::Formula;

/// The longest pattern, in bytes.
const MAX_TEXT: usize = 1 << 20;

const ARROWS: &[&str] = &["→", "->", "↦"];
const DOTS: &[&str] = &["...", "..", "…", "⋯"];
const CLAUSE_ENDS: [char; 4] = [';', '\n', '|', '#'];

/// A fault at a known place in a pattern.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} at line {line}, column {column}, {near}")]
pub struct NotationError {
    line: usize,
    column: usize,
    near: String,
    cause: String,
}

type Parsed<T> = Result<T, NotationError>;

impl FromStr for Pattern {
    type Err = NotationError;

    fn from_str(text: &str) -> Parsed<Pattern> {
        let mut reader = Reader { text, at: 0, variables: Vec::new() };
        if text.len() > MAX_TEXT {
            return Err(reader.error(format!("more than {MAX_TEXT} bytes in the pattern that starts")));
        }
        reader.skip_gaps();
        let two = reader.label("K");
        let mut operands = vec![reader.automaton()?];
        if two {
            reader.eat(&["|"]);
            reader.skip_gaps();
            if !reader.label("L") {
                return Err(reader.error("expected 'L:' and the second operand"));
            }
            operands.push(reader.automaton()?);
        }
        if !reader.rest().is_empty() {
            return Err(reader.error(TWO_OPERANDS));
        }
        Ok(Pattern { operands })
    }
}

const TWO_OPERANDS: &str =
    "two operands are written 'K: … | L: …', and a letter named K or L goes in quotes; found otherwise";

/// A position in a pattern. `Cursor` does not serve, because line ends count here and the clause
/// of a large automaton outgrows its limit.
struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// The indices bound at this position.
    variables: Vec<char>,
}

impl<'a> Reader<'a> {
    /// The text from the next token on.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        spellings.iter().find(|token| rest.starts_with(**token)).map(|token| self.at += token.len()).is_some()
    }

    fn expect(&mut self, spellings: &[&str]) -> Parsed<()> {
        if self.eat(spellings) { Ok(()) } else { Err(self.error(format!("expected '{}'", spellings[0]))) }
    }

    /// The next word, left unread.
    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c| !is_name_part(c)).unwrap_or(rest.len())]
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.eat(&[word])
    }

    /// Reads `word:` if that comes next.
    fn label(&mut self, word: &str) -> bool {
        let start = self.at;
        let found = self.eat_word(word) && self.eat(&[":"]);
        self.at = if found { self.at } else { start };
        found
    }

    /// Passes over comments and the ends of clauses.
    fn skip_gaps(&mut self) {
        while self.eat(&[";", "\n"]) || self.rest().starts_with('#') {
            if self.rest().starts_with('#') {
                self.at += self.rest().find('\n').unwrap_or(self.rest().len());
            }
        }
    }

    fn error(&mut self, cause: impl ToString) -> NotationError {
        self.rest();
        self.error_at(self.at, cause)
    }

    fn error_at(&self, at: usize, cause: impl ToString) -> NotationError {
        let (before, after) = self.text.split_at(at);
        let next: String = after.chars().take_while(|c| !c.is_control()).take(16).collect();
        NotationError {
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            near: if next.is_empty() { "where the line ends".to_owned() } else { format!("before '{next}'") },
            cause: cause.to_string(),
        }
    }

    fn automaton(&mut self) -> Parsed<Automaton> {
        let (mut letters, mut states, mut initial, mut finals) = (Vec::new(), None, None, None);
        // Copies of a clause for several letters must not multiply the size without bound.
        let mut size = 0;
        loop {
            self.skip_gaps();
            let (start, word) = (self.at, self.word());
            if self.rest().is_empty() || self.rest().starts_with('|') || ["K", "L"].contains(&word) {
                break;
            }
            let again = if self.label("states") {
                states.replace(self.formula()?).is_some()
            } else if self.label("initial") {
                initial.replace(self.formula()?).is_some()
            } else if self.label("final") || self.label("finals") {
                finals.replace(self.finals()?).is_some()
            } else {
                let (names, letter) = self.letters()?;
                size += names.len().saturating_mul(self.at - start);
                if size > MAX_TEXT {
                    return Err(self.error_at(start, "the pattern grows too large"));
                }
                letters.extend(names.into_iter().map(|name| Letter { name, ..letter.clone() }));
                false
            };
            if again {
                return Err(self.error_at(start, format!("a second '{word}:'")));
            }
            if let Some(c) = self.rest().chars().next().filter(|c| !CLAUSE_ENDS.contains(c)) {
                return Err(self.error(format!("expected ';' but found {c:?}")));
            }
        }
        match finals {
            Some(finals) if !letters.is_empty() => Ok(Automaton { letters, states, initial, finals }),
            _ if letters.is_empty() && ["K", "L"].contains(&self.word()) => Err(self.error(TWO_OPERANDS)),
            _ if letters.is_empty() => Err(self.error("expected a letter, such as 'a: (0,...,n-1)',")),
            _ => Err(self.error("expected the final states, such as 'final: n-1',")),
        }
    }

    fn finals(&mut self) -> Parsed<Vec<Run>> {
        if self.eat_word("none") || self.eat(&["∅"]) {
            return Ok(Vec::new());
        }
        self.set()?.map_or_else(|| self.list(&[","]), Ok)
    }

    /// The names of a clause, and the nameless letter that each of them stands for.
    fn letters(&mut self) -> Parsed<(Vec<String>, Letter)> {
        let start = self.at;
        let mut names = vec![self.name()?];
        while self.eat(&[","]) {
            names.push(self.name()?);
        }
        let index = self.index()?;
        if let Some(Index { variable, .. }) = index {
            for name in &mut names {
                let stem = name.strip_suffix(&format!("_{variable}")).filter(|stem| is_stem(stem));
                let wanted = format!("expected a name such as a_{variable} for an indexed letter");
                *name = stem.ok_or_else(|| self.error_at(start, wanted))?.to_owned();
            }
            self.variables.push(variable);
        }
        self.expect(&[":"])?;
        let mut factors = Vec::new();
        if !self.eat_word("id") {
            while self.eat(&["("]) {
                factors.push(self.factor()?);
            }
            if factors.is_empty() {
                return Err(self.error("expected '(' or 'id'"));
            }
        }
        self.variables.clear();
        Ok((names, Letter { name: String::new(), index, factors }))
    }

    fn name(&mut self) -> Parsed<String> {
        if self.rest().starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(self.rest()).into_iter::<String>();
            let Some(Ok(name)) = strings.next() else {
                return Err(self.error("a name in quotes is not a JSON string"));
            };
            self.at += strings.byte_offset();
            return Ok(name);
        }
        match self.word() {
            "" => Err(self.error("expected the name of a letter")),
            word if KEYWORDS.contains(&word) => Err(self.error(format!("expected '{word}:' on its own"))),
            word => self.expect(&[word]).map(|()| word.to_owned()),
        }
    }

    fn index(&mut self) -> Parsed<Option<Index>> {
        if !self.eat_word("for") {
            return Ok(None);
        }
        let variable = match *self.word().as_bytes() {
            [c] if c.is_ascii_alphabetic() && !self.is_known(c.into()) => char::from(c),
            _ => return Err(self.error("expected an index of one letter, not m, n or one in use,")),
        };
        self.at += 1;
        self.expect(&["="])?;
        let start = self.at;
        match <[Run; 1]>::try_from(self.list(&[","])?) {
            Ok([values]) => Ok(Some(Index { variable, values })),
            Err(_) => Err(self.error_at(start, "expected one range, such as 1..n-2,")),
        }
    }

    fn is_known(&self, variable: char) -> bool {
        ['m', 'n'].contains(&variable) || self.variables.contains(&variable)
    }

    /// Reads a factor, from just after its "(".
    fn factor(&mut self) -> Parsed<Factor> {
        // The index comes last but binds what is before it, so it is read first.
        let start = self.at;
        self.at += extent(self.rest(), |_| false);
        let index = self.index()?;
        let end = std::mem::replace(&mut self.at, start);
        let outer = self.variables.len();
        self.variables.extend(index.as_ref().map(|index| index.variable));
        let action = self.action()?;
        self.variables.truncate(outer);
        if index.is_some() && self.word() == "for" {
            self.at = end;
        }
        self.expect(&[")"]).map(|()| Factor { action, index })
    }

    fn action(&mut self) -> Parsed<Action> {
        if let Some(set) = self.set()? {
            self.expect(ARROWS)?;
            return Ok(Action::Chain { set: Some(set), path: self.list(ARROWS)? });
        }
        let start = self.at;
        let states = self.list(&[","])?;
        if !starts_with_any(self.rest(), ARROWS) {
            return Ok(Action::Cycle(states));
        }
        if !matches!(states[..], [Run { last: None, .. }]) {
            let cause = "states that share an image go in braces, as in ({1,2}→0), and a shift is \
                         (1→...→3); found neither";
            return Err(self.error_at(start, cause));
        }
        self.at = start;
        Ok(Action::Chain { set: None, path: self.list(ARROWS)? })
    }

    fn set(&mut self) -> Parsed<Option<Vec<Run>>> {
        if !self.eat(&["{"]) {
            return Ok(None);
        }
        let states = if self.rest().starts_with('}') { Vec::new() } else { self.list(&[","])? };
        self.expect(&["}"]).map(|()| Some(states))
    }

    fn list(&mut self, gap: &[&str]) -> Parsed<Vec<Run>> {
        let mut runs = Vec::new();
        loop {
            let mut run = Run { first: self.formula()?, last: None };
            let mut more = self.eat(gap);
            if self.eat(DOTS) {
                self.eat(gap);
                run.last = Some(self.formula()?);
                more = self.eat(gap);
            }
            runs.push(run);
            if !more {
                return Ok(runs);
            }
        }
    }

    fn formula(&mut self) -> Parsed<Formula> {
        let rest = self.rest();
        let ends = |tail: &str| [&[",", ":"], ARROWS, DOTS].iter().any(|ends| starts_with_any(tail, ends));
        let text = &rest[..extent(rest, ends)];
        if text.is_empty() {
            return Err(self.error("expected a number or a formula"));
        }
        let formula = text.parse::<Formula>().map_err(|error| {
            let offset = text.char_indices().nth(error.column - 1).map_or(text.len(), |(offset, _)| offset);
            self.error_at(self.at + offset, error.cause)
        })?;
        if let Some(name) = formula.variables().into_iter().find(|&name| !self.is_known(name)) {
            return Err(self.error(format!("{name} is not m, n or an index, in the formula")));
        }
        self.at += text.len();
        Ok(formula)
    }
}

/// Whether `stem_i` is a name that prints without quotes.
fn is_stem(stem: &str) -> bool {
    super::print::quoted(stem) == stem
}

fn starts_with_any(text: &str, tokens: &[&str]) -> bool {
    tokens.iter().any(|token| text.starts_with(token))
}

/// The length of `text` up to the end of its clause or, outside brackets, to a closing bracket,
/// the word "for", or a place that `ends` accepts.
fn extent(text: &str, ends: impl Fn(&str) -> bool) -> usize {
    let mut depth = 0;
    let end = text.char_indices().find(|&(at, c)| {
        let closes = c == ')' || c == '}';
        let found = depth == 0 && (closes || text[at..].starts_with("for ") || ends(&text[at..]));
        depth += i32::from(c == '(' || c == '{') - i32::from(closes);
        found || CLAUSE_ENDS.contains(&c)
    });
    end.map_or(text.len(), |(at, _)| at)
}
