//! The words of the DOT language.

use std::rc::Rc;

use crate::read::ReadError;

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SIGNS: [&str; 11] = ["->", "--", "{", "}", "[", "]", "=", ";", ",", ":", "+"];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A keyword or a sign.
    Fixed(&'static str),
    /// A bare word, a number, or what is between quotation marks or angle brackets.
    Name(Rc<str>),
    End,
}

pub struct Tokens<'a> {
    pub ahead: Token,
    /// The line on which the token ahead ends.
    pub line: usize,
    /// The first bare word, such as `1a`, that Graphviz would split in two, with its line.
    pub first_split_word: Option<(usize, &'a str)>,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Tokens<'a>, ReadError> {
        let mut tokens = Tokens { ahead: Token::End, line: 1, first_split_word: None, rest: text };
        tokens.advance()?;
        Ok(tokens)
    }

    pub fn eat(&mut self, fixed: &'static str) -> Result<bool, ReadError> {
        let found = self.ahead == Token::Fixed(fixed);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, fixed: &'static str) -> Result<(), ReadError> {
        if self.eat(fixed)? { Ok(()) } else { Err(self.unexpected(&format!("'{fixed}'"))) }
    }

    /// The name ahead, with any that `+` joins to it.
    pub fn name(&mut self) -> Result<Option<Rc<str>>, ReadError> {
        let mut joined = String::new();
        while let Token::Name(name) = self.ahead.clone() {
            self.advance()?;
            joined += &name;
            if !self.eat("+")? {
                return Ok(Some(joined.into()));
            }
        }
        if joined.is_empty() { Ok(None) } else { Err(self.unexpected("a name")) }
    }

    pub fn expect_name(&mut self) -> Result<Rc<str>, ReadError> {
        self.name()?.ok_or_else(|| self.unexpected("a name"))
    }

    pub fn unexpected(&self, wanted: &str) -> ReadError {
        let found = match &self.ahead {
            Token::Fixed(text) => format!("'{text}'"),
            Token::Name(text) => format!("'{}'", text.chars().take(40).collect::<String>()),
            Token::End => "the end of the file".to_owned(),
        };
        ReadError::new(format!("not well-formed DOT: expected {wanted}, but found {found}"))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn advance(&mut self) -> Result<(), ReadError> {
        self.ahead = self.token().map_err(|fault| fault.on(self.line))?;
        Ok(())
    }

    fn token(&mut self) -> Result<Token, ReadError> {
        let unclosed = |what| ReadError::new(format!("not well-formed DOT: {what} is not closed"));
        loop {
            if self.rest.trim_start().is_empty() {
                return Ok(Token::End);
            }
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.take(comment.find("*/").ok_or_else(|| unclosed("a comment"))? + 4);
            } else {
                break;
            }
        }
        if let Some(sign) = SIGNS.into_iter().find(|sign| self.rest.starts_with(sign)) {
            self.take(sign.len());
            return Ok(Token::Fixed(sign));
        }
        if let Some(inside) = self.rest.strip_prefix('"') {
            let mut escaped = false;
            let end = inside.find(|c| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            });
            let end = end.ok_or_else(|| unclosed("a quotation mark"))?;
            // Other escapes mean something only in labels.
            return Ok(Token::Name(
                self.take(end + 2)[1..=end].replace("\\\"", "\"").replace("\\\n", "").into(),
            ));
        }
        if self.rest.starts_with('<') {
            let mut depth = 0;
            let end = self.rest.find(|c| {
                depth += i32::from(c == '<') - i32::from(c == '>');
                depth == 0
            });
            let end = end.ok_or_else(|| unclosed("an HTML label"))?;
            return Ok(Token::Name(self.take(end + 1)[1..end].replace('\n', " ").into()));
        }
        self.word()
    }

    /// A keyword, a number or a bare name.
    fn word(&mut self) -> Result<Token, ReadError> {
        let unsigned = self.rest.strip_prefix('-').unwrap_or(self.rest);
        let after =
            unsigned.trim_start_matches(|c: char| c.is_alphanumeric() || "_.".contains(c) || !c.is_ascii());
        if after.len() == unsigned.len() {
            let found: String = self.rest.chars().take(1).collect();
            return Err(ReadError::new(format!("not well-formed DOT: '{found}' needs quotation marks")));
        }
        let word = self.take(self.rest.len() - after.len());
        let is_numeral = word.parse::<f64>().is_ok() && !word.contains(char::is_alphabetic);
        if !is_numeral && (word.contains('.') || word.starts_with(|c: char| c.is_ascii_digit())) {
            self.first_split_word.get_or_insert((self.line, word));
        }
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
        Ok(keyword.map_or_else(|| Token::Name(word.into()), Token::Fixed))
    }
}
