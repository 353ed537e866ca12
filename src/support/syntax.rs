//! What the one-line parsers share: a cursor, errors with a column, and "did you mean".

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

/// A name that is not in a fixed vocabulary.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} '{name}' (did you mean '{nearest}'?)")]
pub struct UnknownName {
    pub kind: &'static str,
    pub name: String,
    pub nearest: String,
}

impl UnknownName {
    pub fn new<'a>(kind: &'static str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let likeness = |other: &&str| (strsim::jaro_winkler(name, other) * 1e6) as u32;
        UnknownName {
            kind,
            name: name.to_owned(),
            nearest: known.into_iter().max_by_key(likeness).unwrap_or_default().to_owned(),
        }
    }
}

/// Finds `name` among each value's spellings, whatever its case and with `_` for `-`.
pub fn lookup<T: Copy>(kind: &'static str, name: &str, table: &[(T, &[&str])]) -> Result<T, UnknownName> {
    let wanted = name.trim().to_lowercase().replace('_', "-");
    let found = table.iter().find(|(_, names)| names.contains(&wanted.as_str()));
    found.map(|&(value, _)| value).ok_or_else(|| {
        let known = table.iter().flat_map(|(_, names)| names.iter().copied());
        UnknownName::new(kind, name, known)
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

/// A position in one line of input. It skips blanks before every token.
pub struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Result<Self, SyntaxError> {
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

    pub fn expect(&mut self, token: &str) -> Result<(), SyntaxError> {
        if self.eat(token) {
            return Ok(());
        }
        Err(self.error(format!("expected '{token}'")))
    }

    /// The longest run of characters that `wanted` accepts, left unread.
    pub fn peek_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        &rest[..rest.len() - rest.trim_start_matches(wanted).len()]
    }

    /// Runs `parse` one level of nesting down.
    pub fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        if self.depth == MAX_NESTING {
            return Err(self.error(format!("nested more than {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub fn finish(&mut self) -> Result<(), SyntaxError> {
        match self.rest().chars().next() {
            None => Ok(()),
            Some(c) => Err(self.error(format!("unexpected '{c}'"))),
        }
    }

    /// An error at the next token.
    pub fn error(&mut self, cause: impl ToString) -> SyntaxError {
        let read = self.text.len() - self.rest().len();
        SyntaxError {
            text: self.text.to_owned(),
            column: self.text[..read].chars().count() + 1,
            cause: cause.to_string(),
        }
    }
}
