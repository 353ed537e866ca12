//! Regular expressions as people type them: in ASCII, in the paper's symbols, or in LaTeX.
//!
//! From loosest to tightest: union; intersection, difference, symmetric difference and shuffle,
//! from left to right; product; complement; star and the other exponents.

use std::cell::RefCell;

use indexmap::IndexSet;

use super::ReadError;
use crate::automata::{Binary, Boolean, Unary};
use crate::meter::Meter;
use crate::nfa::{Letters, MAX_STATES};
use crate::problem::Formula;
use crate::support::syntax::{Cursor, SyntaxError};

/// The most symbols in one input, after every `for` and ⋃ is spelled out.
const MAX_SYMBOLS: usize = 1_000_000;
/// The most exponents on one factor. With the limit on nesting it bounds the height of a term.
const MAX_EXPONENTS: usize = 4;

const UNION: &[&str] = &["∪", "|", "\\cup", "\\mid"];
const OPERATORS: [(Binary, &[&str]); 4] = [
    (Binary::Boolean(Boolean::Intersection), &["∩", "&", "\\cap"]),
    (Binary::Boolean(Boolean::SymmetricDifference), &["⊕", "\\oplus"]),
    (Binary::Shuffle, &["⧢", "\\shuffle"]),
    (Binary::Boolean(Boolean::Difference), &["∖", "\\setminus", "-", "−", "\\"]),
];
const EMPTY_WORD: &[&str] =
    &["ε", "ϵ", "λ", "\\varepsilon", "\\epsilon", "\\lambda", "\\e", "@epsilon", "epsilon", "eps", "lambda"];
const EMPTY_SET: &[&str] = &["∅", "\\emptyset", "\\varnothing", "@empty_set"];
const ANY_LETTER: &[&str] = &["Σ", "∑", "\\Sigma", "Sigma", "."];
const BIG_UNION: &[&str] = &["⋃", "\\bigcup"];
const OTHER_COMMANDS: &[&str] = &["\\overline", "\\left", "\\{", "\\cdot"];
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Debug)]
pub enum Term {
    Letter(String),
    AnyLetter,
    /// The language of an equation.
    Variable(String),
    /// The union of no terms is ∅.
    Union(Vec<Term>),
    /// The product of no terms is ε.
    Product(Vec<Term>),
    Plus(Box<Term>),
    Power(Box<Term>, usize),
    /// An operator that needs a DFA of its argument.
    Unary(Unary, Box<Term>),
    /// A first term, then operators that need DFAs, each with its right argument.
    Binary(Box<Term>, Vec<(Binary, Term)>),
}

/// What the terms of one input share.
#[derive(Default)]
pub struct Parser {
    pub letters: Letters,
    /// The values of n, i and the like, innermost first.
    pub numbers: Vec<(char, usize)>,
    /// The names of languages other than capitals. It is `None` outside equations, where no name is one.
    pub variables: Option<IndexSet<String>>,
    /// Whether a `+` between two terms is their union, rather than an exponent of the first.
    pub plus_is_union: bool,
    /// Whether such a `+` was met.
    pub met_plus: bool,
    /// Warnings about what has a second reading.
    pub warnings: IndexSet<String>,
    /// The variables that formulas have used.
    pub used: RefCell<IndexSet<char>>,
    symbols: usize,
    meter: Meter,
}

type Parsed<T> = Result<T, SyntaxError>;

/// The spelling that the input goes on with. A LaTeX command must end where a word would.
fn ahead(cursor: &mut Cursor, spellings: &[&'static str]) -> Option<&'static str> {
    let rest = cursor.rest();
    spellings.iter().copied().find(|spelling| {
        let is_command = spelling.starts_with('\\') && spelling.ends_with(char::is_alphabetic);
        let goes_on = |after: &str| after.starts_with(|c: char| c.is_ascii_alphabetic());
        rest.strip_prefix(spelling).is_some_and(|after| !(is_command && goes_on(after)))
    })
}

pub fn eat_any(cursor: &mut Cursor, spellings: &[&'static str]) -> bool {
    ahead(cursor, spellings).is_some_and(|spelling| cursor.eat(spelling))
}

pub fn has_union_sign(text: &str) -> bool {
    UNION.iter().any(|sign| text.contains(sign))
}

fn take<'a>(cursor: &mut Cursor<'a>, wanted: impl Fn(char) -> bool) -> &'a str {
    let run = cursor.peek_while(wanted);
    cursor.eat(run);
    run
}

fn plain_digits(small: &str, digits: &str) -> String {
    small.chars().filter_map(|c| digits.chars().position(|d| d == c)).map(|d| d.to_string()).collect()
}

fn starts_factor(cursor: &mut Cursor) -> bool {
    let spelled = [EMPTY_WORD, EMPTY_SET, ANY_LETTER, BIG_UNION, OTHER_COMMANDS];
    !cursor.rest().starts_with("U ")
        && (spelled.iter().any(|spellings| ahead(cursor, spellings).is_some())
            || cursor.rest().starts_with(|c: char| c.is_alphanumeric() || "({[\"~¬!·$".contains(c)))
}

/// What follows `_` or `^`: a group in brackets, a number, or one character.
fn script<'a>(cursor: &mut Cursor<'a>) -> Parsed<&'a str> {
    let rest = cursor.rest();
    let length = match rest.chars().next() {
        Some('{' | '(') => {
            let mut depth = 0;
            let end = rest.find(|c| {
                depth += i32::from("{(".contains(c)) - i32::from("})".contains(c));
                depth == 0
            });
            let end = end.ok_or_else(|| cursor.error("this bracket is not closed"))?;
            cursor.eat(&rest[..=end]);
            return Ok(rest[1..end].trim());
        }
        Some('0'..='9') => cursor.peek_while(|c| c.is_ascii_digit()).len(),
        Some('\\') => rest[1..].find(|c: char| !c.is_ascii_alphabetic()).map_or(rest.len(), |end| end + 1),
        Some(c) if c.is_alphabetic() || "*∗+".contains(c) => c.len_utf8(),
        _ => return Err(cursor.error("expected an index or an exponent")),
    };
    cursor.eat(&rest[..length]);
    Ok(&rest[..length])
}

impl Parser {
    pub fn new(numbers: &[(char, usize)], plus_is_union: bool, meter: &Meter) -> Parser {
        Parser { numbers: numbers.to_vec(), plus_is_union, meter: meter.clone(), ..Parser::default() }
    }

    /// The fault behind an error of parsing. A limit ends parsing as a syntax error does.
    pub fn cause_of(&self, fault: ReadError) -> ReadError {
        self.meter.charge(0).map_or_else(ReadError::from, |()| fault)
    }

    fn charge(&self, bytes: usize, cursor: &mut Cursor) -> Parsed<()> {
        self.meter.charge(bytes).map_err(|limit| cursor.error(limit))
    }

    /// The value of a formula such as `n-2`.
    pub fn number(&self, text: &str) -> Result<usize, String> {
        let formula: Formula = text.parse().map_err(|e: SyntaxError| e.to_string())?;
        self.used.borrow_mut().extend(formula.variables());
        formula.value(&self.numbers).map_err(|error| {
            let unset = ['m', 'n'].into_iter().find(|&v| text.contains(v) && !self.is_bound(v));
            format!("{error}{}", unset.map(|v| format!(" (pass -{v})")).unwrap_or_default())
        })
    }

    fn is_bound(&self, variable: char) -> bool {
        self.numbers.iter().any(|&(name, _)| name == variable)
    }

    /// The exponent or index of a factor. Without brackets `a^n-1` is a difference, and `a^2n` a product.
    fn own_script<'a>(&mut self, cursor: &mut Cursor<'a>) -> Parsed<&'a str> {
        let whole = cursor.rest();
        let text = script(cursor)?;
        let Some(after) = whole.strip_prefix(text) else { return Ok(text) };
        let is_variable = |c: char| self.is_bound(c);
        let goes_on = match after.strip_prefix(['-', '−', '+']) {
            Some(term) => {
                text.starts_with(is_variable)
                    && term.starts_with(|c: char| c.is_ascii_digit() || is_variable(c))
            }
            None => {
                text.starts_with(|c: char| c.is_ascii_digit() || is_variable(c))
                    && after.starts_with(is_variable)
            }
        };
        if goes_on {
            self.warnings.insert(format!(
                "only {text} is read as the exponent or index; a longer one needs brackets, as in a^(n-1)"
            ));
        }
        Ok(text)
    }

    fn count_symbol(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        self.symbols += 1;
        if self.symbols > MAX_SYMBOLS {
            return Err(cursor.error(format!("more than the limit of {MAX_SYMBOLS} symbols")));
        }
        self.charge(4 * size_of::<Term>(), cursor)
    }

    pub fn union(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let mut terms = vec![self.operations(cursor)?];
        while eat_any(cursor, UNION) || cursor.eat("+") || cursor.eat("U ") {
            terms.push(self.operations(cursor)?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Term::Union(terms) })
    }

    fn operations(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let first = self.product(cursor)?;
        let mut rest = Vec::new();
        loop {
            // A backslash is a difference unless it starts a command.
            let command = cursor.rest().strip_prefix('\\').is_some_and(|after| {
                after.starts_with('}') || after.chars().take_while(char::is_ascii_alphabetic).count() > 1
            });
            let found =
                OPERATORS.iter().find_map(|&(operator, signs)| Some((operator, ahead(cursor, signs)?)));
            let Some((operator, sign)) = found.filter(|&(_, sign)| !(command && sign == "\\")) else { break };
            self.warn_of_posix(cursor);
            cursor.eat(sign);
            rest.push((operator, self.product(cursor)?));
        }
        Ok(if rest.is_empty() { first } else { Term::Binary(Box::new(first), rest) })
    }

    /// Warns of a sign between two terms that other notations read otherwise: `a-z`, `a\d` or `a.b`.
    fn warn_of_posix(&mut self, cursor: &mut Cursor) {
        let mut ahead = cursor.rest().chars();
        let (Some(sign), Some(after), Some(before)) = (ahead.next(), ahead.next(), cursor.last_read()) else {
            return;
        };
        let is_between_letters = before.is_ascii_alphanumeric() && after.is_ascii_alphanumeric();
        let warning = match sign {
            '-' if is_between_letters && before < after && !self.is_bound(before) => {
                format!(
                    "{before}-{after} is read as a difference; write [{before}-{after}] for a range, or ∖"
                )
            }
            '\\' if "dws".contains(after) && !ahead.next().is_some_and(char::is_alphabetic) => {
                format!(
                    "\\{after} is read as a difference with the letter {after}; write a class such as [0-9], or ∖"
                )
            }
            '.' if self.variables.is_none() && before != '.' && (after.is_alphanumeric() || after == '(') => {
                "a dot between two terms is read as any letter; write Σ to say so, or · for a product"
                    .to_owned()
            }
            _ => return,
        };
        self.warnings.insert(warning);
    }

    fn product(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let mut factors = vec![self.factor(cursor)?];
        while starts_factor(cursor) {
            self.warn_of_posix(cursor);
            eat_any(cursor, if self.variables.is_some() { &["·", "\\cdot", "."] } else { &["·", "\\cdot"] });
            factors.push(self.factor(cursor)?);
        }
        Ok(if factors.len() == 1 { factors.remove(0) } else { Term::Product(factors) })
    }

    fn factor(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        self.count_symbol(cursor)?;
        if eat_any(cursor, &["~", "¬", "!"]) {
            let term = cursor.nested(|inner| self.factor(inner))?;
            return Ok(Term::Unary(Unary::Complement, Box::new(term)));
        }
        let mut term = self.atom(cursor)?;
        let optional = |term| Term::Union(vec![Term::Product(Vec::new()), term]);
        for _ in 0..=MAX_EXPONENTS {
            let before = cursor.error("");
            let Some(exponent) = self.exponent(cursor)? else { return Ok(term) };
            term = match exponent.as_str() {
                "*" | "∗" | "\\ast" | "\\star" => optional(Term::Plus(Box::new(term))),
                "+" => Term::Plus(Box::new(term)),
                "?" => optional(term),
                "R" => Term::Unary(Unary::Reverse, Box::new(term)),
                formula => match self.number(formula) {
                    Ok(count) if count <= MAX_STATES => Term::Power(Box::new(term), count),
                    Ok(_) => {
                        return Err(SyntaxError {
                            cause: format!("an exponent above {MAX_STATES}"),
                            ..before
                        });
                    }
                    Err(cause) => return Err(SyntaxError { cause, ..before }),
                },
            };
        }
        Err(cursor.error(format!("more than {MAX_EXPONENTS} exponents in a row")))
    }

    fn exponent(&mut self, cursor: &mut Cursor) -> Parsed<Option<String>> {
        let rest = cursor.rest();
        if let Some(after) = rest.strip_prefix('+') {
            let between = starts_factor(&mut Cursor::new(after)?);
            self.met_plus |= between;
            if between && self.plus_is_union {
                return Ok(None);
            }
        }
        if rest.strip_prefix('{').is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit())) {
            return Err(
                cursor.error("digits in braces have two readings: write ^3 for a power, or (0|1) for a set")
            );
        }
        Ok(match rest.chars().next() {
            Some('^') => {
                cursor.eat("^");
                Some(self.own_script(cursor)?.to_owned())
            }
            Some(c) if SUPERSCRIPTS.contains(c) => {
                Some(plain_digits(take(cursor, |c| SUPERSCRIPTS.contains(c)), SUPERSCRIPTS))
            }
            Some(c @ ('*' | '∗' | '+' | '⁺' | '?')) => {
                cursor.eat(&rest[..c.len_utf8()]);
                Some(if c == '⁺' { '+' } else { c }.to_string())
            }
            _ => None,
        })
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        if let Some(name) = self.variable(cursor)? {
            self.charge(name.len(), cursor)?;
            return Ok(Term::Variable(name));
        }
        eat_any(cursor, &["\\left"]);
        Ok(if eat_any(cursor, EMPTY_WORD) {
            Term::Product(Vec::new())
        } else if eat_any(cursor, EMPTY_SET) {
            Term::Union(Vec::new())
        } else if ahead(cursor, &["…", "⋯", "\\cdots", "\\ldots", "\\dots"]).is_some() {
            return Err(cursor.error("an ellipsis is not read; write ⋃_{i=1}^{n} a_i"));
        } else if self.variables.is_some() && cursor.rest().starts_with('.') {
            return Err(cursor.error("in equations a dot is a product; write Σ or Sigma for any letter"));
        } else if eat_any(cursor, ANY_LETTER) {
            Term::AnyLetter
        } else if eat_any(cursor, BIG_UNION) {
            cursor.nested(|inner| self.big_union(inner))?
        } else if eat_any(cursor, &["\\overline"]) {
            Term::Unary(Unary::Complement, Box::new(cursor.nested(|inner| self.atom(inner))?))
        } else if cursor.eat("(") {
            let empty = cursor.rest().starts_with(')');
            let term =
                if empty { Term::Product(Vec::new()) } else { cursor.nested(|inner| self.union(inner))? };
            eat_any(cursor, &["\\right"]);
            cursor.expect(")")?;
            term
        } else if eat_any(cursor, &["{", "\\{"]) {
            let mut members = Vec::new();
            while !eat_any(cursor, &["}", "\\}"]) {
                if !members.is_empty() && !cursor.eat(",") {
                    return Err(cursor.error("expected ',' or '}'"));
                }
                members.push(cursor.nested(|inner| self.union(inner))?);
            }
            Term::Union(members)
        } else if cursor.eat("[") {
            self.character_class(cursor)?
        } else {
            let is_quoted = cursor.rest().starts_with('"');
            let name = self.letter(cursor)?;
            self.charge(name.len(), cursor)?;
            let letter = self.letters.number(&name).map_err(|limit| cursor.error(limit))?;
            if is_quoted {
                self.letters.set_exact(letter);
            }
            Term::Letter(name)
        })
    }

    /// `[abc]` or `[a-c]`, after its bracket.
    fn character_class(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let mut members = Vec::new();
        let mut rest =
            &take(cursor, |c| c.is_ascii_alphanumeric() || c == '-').chars().collect::<Vec<_>>()[..];
        while !rest.is_empty() {
            let (range, after) = match rest {
                [low, '-', high, after @ ..] if low <= high && *low != '-' => (*low..=*high, after),
                [single, after @ ..] if *single != '-' => (*single..=*single, after),
                _ => return Err(cursor.error("expected a range such as a-c")),
            };
            for name in range.filter(char::is_ascii_alphanumeric).map(String::from) {
                self.count_symbol(cursor)?;
                self.letters.number(&name).map_err(|limit| cursor.error(limit))?;
                members.push(Term::Letter(name));
            }
            rest = after;
        }
        cursor.expect("]")?;
        Ok(Term::Union(members))
    }

    /// `_{i=1}^{t}` and a product, which is read once for each i.
    fn big_union(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let expected = cursor.error("expected limits such as _{i=1}^{n}");
        cursor.expect("_")?;
        let (index, low) = script(cursor)?.split_once('=').ok_or_else(|| expected.clone())?;
        let index = index.trim().parse::<char>().map_err(|_| expected)?;
        cursor.expect("^")?;
        let high = script(cursor)?;
        let [low, high] = [low, high].map(|limit| self.number(limit).map_err(|cause| cursor.error(cause)));
        let (low, high, body) = (low?, high?, cursor.rest());
        let (mut terms, letters) = (Vec::new(), (low > high).then(|| self.letters.clone()));
        // The first reading moves the cursor on. An empty union is read once for that alone.
        for value in low..=high.max(low) {
            self.numbers.insert(0, (index, value));
            terms.push(if value == low {
                self.product(cursor)?
            } else {
                self.product(&mut Cursor::new(body)?)?
            });
            self.numbers.remove(0);
        }
        if let Some(letters) = letters {
            (self.letters, terms) = (letters, Vec::new());
        }
        Ok(Term::Union(terms))
    }

    /// A character with any index, as in `a_1`, which is named `a1`; or a name in quotes.
    pub fn letter(&mut self, cursor: &mut Cursor) -> Parsed<String> {
        let rest = cursor.rest();
        if let Some(inside) = rest.strip_prefix('"') {
            let end = inside.find('"').filter(|&end| end > 0);
            let end = end.ok_or_else(|| cursor.error("expected a name between quotation marks"))?;
            cursor.eat(&rest[..end + 2]);
            return Ok(inside[..end].to_owned());
        }
        match rest.chars().next() {
            Some(c) if c.is_alphabetic() || c.is_ascii_digit() => {
                cursor.eat(&rest[..c.len_utf8()]);
                Ok(format!("{c}{}", self.index(cursor)?))
            }
            Some('$') => {
                Err(cursor.error("write ε for the empty word, or \"$\" for a letter, in place of the $"))
            }
            Some(c) => Err(cursor.error(format!("expected a letter, ε, Σ or '(', not '{c}',"))),
            None => Err(cursor.error("expected a letter, ε, Σ or '('")),
        }
    }

    /// A subscript: the value of a formula, or a word as in `L_{ab}`.
    fn index(&mut self, cursor: &mut Cursor) -> Parsed<String> {
        if !cursor.eat("_") {
            return Ok(plain_digits(take(cursor, |c| SUBSCRIPTS.contains(c)), SUBSCRIPTS));
        }
        let text = self.own_script(cursor)?;
        if EMPTY_WORD.contains(&text) {
            return Ok(String::new());
        }
        let is_word = text.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_word
            && (text.chars().all(|c| c.is_ascii_digit())
                || text.chars().any(|c| c.is_alphabetic() && !self.is_bound(c)))
        {
            return Ok(text.to_owned());
        }
        self.number(text).map(|value| value.to_string()).map_err(|cause| cursor.error(cause))
    }

    /// The name of a language, in equations: `L`, `L1`, `L_{n-1}`, `L'`, or one that they define.
    pub fn variable(&mut self, cursor: &mut Cursor) -> Parsed<Option<String>> {
        let Some(defined) = &self.variables else { return Ok(None) };
        let word = cursor.peek_while(|c| c.is_alphanumeric() || c == '_');
        let ends = word.char_indices().map(|(at, c)| at + c.len_utf8());
        if let Some(name) = ends.rev().map(|end| &word[..end]).find(|name| defined.contains(*name)) {
            cursor.eat(name);
            return Ok(Some(name.to_owned()));
        }
        if !word.starts_with(|c: char| c.is_ascii_uppercase()) || word.starts_with("Sigma") {
            return Ok(None);
        }
        let stem = &word[..word[1..].find(|c: char| !c.is_ascii_digit()).map_or(word.len(), |end| end + 1)];
        cursor.eat(stem);
        Ok(Some(format!("{stem}{}{}", self.index(cursor)?, take(cursor, |c| c == '\''))))
    }
}
