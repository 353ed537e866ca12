//! What the one-line parsers share: a cursor, operators, errors with a column, and "did you mean".

use indexmap::IndexSet;

/// Parsers recurse, so deeper nesting is refused rather than left to overflow the stack.
pub const MAX_NESTING: usize = 64;
/// The longest one-line input, in characters.
pub const MAX_LINE: usize = 2000;

/// A fault at a known place in one line of input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} at column {column} of '{text}'")]
pub struct SyntaxError {
    pub text: String,
    pub column: usize,
    pub cause: String,
}

pub type Parsed<T> = Result<T, SyntaxError>;

/// Values with their spellings. The first spelling is the one we print.
pub type Spellings<'a, T> = [(T, &'a [&'a str])];

/// A list of names is cut short after this many.
const MAX_LISTED: usize = 40;

/// A name that is not in a fixed vocabulary.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} '{name}' ({advice})")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    advice: String,
}

impl UnknownName {
    /// `known` are the names to list, and all there are.
    pub fn new<'a>(kind: &'static str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: IndexSet<&str> = known.into_iter().collect();
        UnknownName::among(kind, name, known.iter().copied(), known.iter().copied())
    }

    pub fn advised(kind: &'static str, name: &str, advice: String) -> Self {
        UnknownName { kind, name: name.to_owned(), advice }
    }

    /// Suggests one of `spellings` if `name` is a typing slip of it, and otherwise lists `names`.
    fn among<'a>(
        kind: &'static str,
        name: &str,
        spellings: impl Iterator<Item = &'a str>,
        names: impl ExactSizeIterator<Item = &'a str>,
    ) -> Self {
        let typed = normal(name);
        // Two slips in a short word, or three in any, make another word.
        let slips = if typed.chars().count() < 8 { 1 } else { 2 };
        let distances = spellings.map(|other| (strsim::osa_distance(&typed, &normal(other)), other));
        let advice = match distances.min_by_key(|&(distance, _)| distance) {
            Some((distance, nearest)) if distance <= slips && distance < typed.chars().count() / 2 => {
                format!("did you mean '{nearest}'?")
            }
            _ => {
                let more = (names.len() > MAX_LISTED).then_some("…");
                let listed: Vec<_> = names.take(MAX_LISTED).chain(more).collect();
                format!("the names are {}", listed.join(", "))
            }
        };
        UnknownName::advised(kind, name, advice)
    }
}

fn normal(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', '‐', '‑', '–', '−'], "-")
}

/// Finds `name` among each value's spellings, whatever its case and its kind of hyphen.
pub fn lookup<T: Copy>(kind: &'static str, name: &str, table: &Spellings<T>) -> Result<T, UnknownName> {
    let wanted = normal(name);
    let found = table.iter().find(|(_, names)| names.contains(&wanted.as_str()));
    found.map(|&(value, _)| value).ok_or_else(|| {
        let spellings = table.iter().flat_map(|(_, names)| names.iter().copied());
        UnknownName::among(kind, name, spellings, table.iter().map(|(_, names)| names[0]))
    })
}

/// The first spelling of `value`, which is the one we print.
///
/// # Panics
/// If the table leaves `value` out.
pub fn spelling<T: PartialEq>(value: T, table: &[(T, &[&'static str])]) -> &'static str {
    let row = table.iter().find(|(v, _)| *v == value);
    row.expect("every value has a name").1[0]
}

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵐᵏʲⁱᴿᶜ";
const LOWERED: &str = "0123456789+-()nmkjiRc";

/// A position in one line of input. It skips blanks before every token.
pub struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        if let Some((cut, _)) = text.char_indices().nth(MAX_LINE) {
            return Err(SyntaxError {
                text: text[..cut].chars().take(20).chain(['…']).collect(),
                column: MAX_LINE + 1,
                cause: format!("more than {MAX_LINE} characters"),
            });
        }
        Ok(Cursor { text, rest: text, depth: 0 })
    }

    /// The input not yet read.
    pub fn rest(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.rest
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let after = self.rest().strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) {
            return Ok(());
        }
        Err(self.error(format!("expected '{token}'")))
    }

    /// Reads the first spelling in `table` that comes next.
    pub fn eat_one<T: Copy>(&mut self, table: &Spellings<T>) -> Option<T> {
        table.iter().find(|(_, spellings)| spellings.iter().any(|token| self.eat(token))).map(|row| row.0)
    }

    /// Reads operands with one level of operators between them, and joins them from the left.
    pub fn infix<O: Copy, T>(
        &mut self,
        operators: &Spellings<O>,
        mut operand: impl FnMut(&mut Self) -> Parsed<T>,
        mut join: impl FnMut(O, T, T) -> T,
    ) -> Parsed<T> {
        let mut left = operand(self)?;
        while let Some(operator) = self.eat_one(operators) {
            left = join(operator, left, operand(self)?);
        }
        Ok(left)
    }

    /// Reads a whole number, if one comes next.
    pub fn number(&mut self) -> Parsed<Option<u64>> {
        let digits = self.peek_while(|c| c.is_ascii_digit());
        if digits.is_empty() {
            return Ok(None);
        }
        let number = digits.parse().map_err(|_| self.error("the number is too large"))?;
        self.eat(digits);
        Ok(Some(number))
    }

    pub fn is_raised(c: char) -> bool {
        RAISED.contains(c)
    }

    /// Reads a superscript such as `ⁿ⁻¹`, and gives it in plain characters.
    pub fn eat_raised(&mut self) -> Option<String> {
        let raised = self.peek_while(Cursor::is_raised);
        let lower = |c| RAISED.chars().zip(LOWERED.chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
        (!raised.is_empty() && self.eat(raised)).then(|| raised.chars().filter_map(lower).collect())
    }

    fn read(&mut self) -> &'a str {
        &self.text[..self.text.len() - self.rest().len()]
    }

    /// The end of the last token.
    pub fn last_read(&mut self) -> Option<char> {
        self.read().trim_end().chars().next_back()
    }

    /// Whether no blank comes before the next token.
    pub fn touches(&mut self) -> bool {
        !self.read().ends_with(char::is_whitespace)
    }

    /// The longest run of characters that `wanted` accepts, left unread.
    pub fn peek_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        &rest[..rest.len() - rest.trim_start_matches(wanted).len()]
    }

    /// Runs `parse` one level of nesting down.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(self.error(format!("nested more than {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub fn finish(&mut self) -> Parsed<()> {
        match self.rest().chars().next() {
            None => Ok(()),
            Some(c) => Err(self.error(format!("unexpected '{c}'"))),
        }
    }

    /// An error at the next token.
    pub fn error(&mut self, cause: impl ToString) -> SyntaxError {
        SyntaxError {
            text: self.text.to_owned(),
            column: self.read().chars().count() + 1,
            cause: cause.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_typing_slip_gets_a_suggestion() {
        let known = ["left-closure", "minus", "union", "star", "or"];
        let said = |name| UnknownName::new("word", name, known).to_string();
        for (name, meant) in [("unoin", "union"), ("lfet_closur", "left-closure"), ("Starr", "star")] {
            assert_eq!(said(name), format!("unknown word '{name}' (did you mean '{meant}'?)"));
        }
        for name in ["prefix-closure", "plus", "ok", ""] {
            assert!(said(name).ends_with("(the names are left-closure, minus, union, star, or)"), "{name}");
        }
    }
}
