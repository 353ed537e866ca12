//! GAP's Automata package: calls `Automaton(type, states, alphabet, table, initial, accepting)`
//! with literal arguments. States count from 1. No GAP code is run.

use super::{ReadError, Reading};
use crate::automata::letter_names;
use crate::meter::Meter;
use crate::nfa::{EpsilonNfa, MAX_LETTERS, MAX_STATES, MAX_TRANSITIONS, Origin, Oversize};

/// A table holds rows, and a row holds lists of targets.
const MAX_DEPTH: usize = 3;
const VALUE_BYTES: usize = 48;

enum Value {
    Hole,
    Number(usize),
    Text(String),
    /// Items, with their lines.
    List(Vec<(usize, Value)>),
}

/// A call whose first argument is a string or comes later, unlike `Automaton (DFA)` in a title.
pub fn is_call(line: &str) -> bool {
    let opens = |rest: &str| {
        let arguments = rest.trim_start().strip_prefix('(').map(str::trim_start);
        rest.starts_with('(')
            || arguments.is_some_and(|arguments| arguments.is_empty() || arguments.starts_with('"'))
    };
    ["Automaton", "Transducer"].iter().any(|name| line.split(name).skip(1).any(opens))
}

/// The line and the name of the first call of another function, which is not run.
pub type SkippedCall = Option<(usize, String)>;

pub fn read(text: &str, reading: &mut Reading) -> Result<(), ReadError> {
    let skipped = calls(text, 1, reading)?;
    conclude(reading, skipped)
}

/// Reads the calls of `Automaton` in code that starts on this line. Returns the first other call.
pub fn calls(text: &str, line: usize, reading: &mut Reading) -> Result<SkippedCall, ReadError> {
    let mut scanner = Scanner { rest: text, line, spelled: 0, meter: reading.meter.clone() };
    let mut skipped = None;
    while let Some(c) = scanner.peek() {
        let line = scanner.line;
        reading.meter.poll()?;
        if c == '"' {
            scanner.text('"').map_err(|fault| fault.on(line))?;
            continue;
        }
        match scanner.take_while(|c| c.is_alphanumeric() || c == '_').as_str() {
            "" => drop(scanner.take()),
            _ if !scanner.eat("(") => {}
            "Automaton" => {
                scanner.meter = reading.meter.clone();
                let arguments = scanner.items(")", 0).map_err(|fault| fault.on(scanner.line))?;
                let mut nfa = EpsilonNfa::new(Origin::Tool, &scanner.meter);
                nfa.set_line(line);
                reading.push(automaton(&arguments, nfa).map_err(|fault| fault.on(line))?)?;
            }
            "LoadPackage" | "Display" | "Print" | "String" | "View" => {}
            name if name.ends_with("Transducer") => {
                return Err(ReadError::not_finite("a transducer").on(line));
            }
            name => drop(skipped.get_or_insert((line, name.to_owned()))),
        }
    }
    Ok(skipped)
}

/// Warns of a call that was not run, or refuses the file if it has nothing else.
pub fn conclude(reading: &mut Reading, skipped: SkippedCall) -> Result<(), ReadError> {
    if let Some((line, name)) = skipped {
        let cause = format!("{name}(…) is not run; only calls of Automaton and what Display prints are read");
        if reading.automata.is_empty() {
            return Err(ReadError::new(cause).on(line));
        }
        reading.warn(line, cause);
    }
    Ok(())
}

/// Fills an empty ε-NFA from the arguments of a call.
fn automaton(arguments: &[(usize, Value)], mut nfa: EpsilonNfa) -> Result<EpsilonNfa, ReadError> {
    let [
        (_, Value::Text(kind)),
        (_, Value::Number(n)),
        (_, alphabet),
        (_, Value::List(table)),
        initial,
        finals,
    ] = arguments
    else {
        return Err(ReadError::new("expected Automaton(type, states, alphabet, table, initial, accepting)"));
    };
    if !["det", "nondet", "epsilon"].contains(&kind.as_str()) {
        return Err(ReadError::new(format!(
            "the type is \"{kind}\", not \"det\", \"nondet\" or \"epsilon\""
        )));
    }
    let letters = letters(alphabet, kind == "epsilon")?;
    let rows = letters.len() + usize::from(kind == "epsilon");
    if table.len() != rows {
        return Err(ReadError::new(format!(
            "the table has {} rows for {rows} letters; a row is a letter",
            table.len()
        )));
    }
    if *n == 0 {
        return Err(ReadError::new("an automaton needs at least one state"));
    }
    for q in 1..=*n {
        nfa.add_state(Some(q.to_string()))?;
    }
    for (x, name) in letters.iter().enumerate() {
        if nfa.declare(name)? != x {
            return Err(ReadError::new(format!("the letter '{name}' is in the alphabet twice")));
        }
    }
    for (x, row) in table.iter().enumerate() {
        add_row(row, x, kind == "det", &mut nfa)?;
    }
    nfa.initial = states(initial, *n, false)?;
    nfa.finals = states(finals, *n, false)?;
    Ok(nfa)
}

/// Adds the transitions of row x of the table. The row after those of the letters is for ε.
fn add_row(
    (line, row): &(usize, Value),
    x: usize,
    is_deterministic: bool,
    nfa: &mut EpsilonNfa,
) -> Result<(), ReadError> {
    let n = nfa.states();
    let letter = (x < nfa.letters.names.len()).then_some(x);
    let cells = match row {
        Value::List(cells) if cells.len() <= n => cells,
        _ => {
            return Err(
                ReadError::new(format!("row {} is not a list of at most {n} entries", x + 1)).on(*line)
            );
        }
    };
    for (source, cell) in cells.iter().enumerate() {
        let targets = states(cell, n, true)?;
        if is_deterministic && targets.len() > 1 {
            return Err(ReadError::new("a \"det\" automaton has one target for each letter").on(cell.0));
        }
        for target in targets {
            nfa.add_move(source, letter, target)?;
        }
    }
    Ok(())
}

/// The letters, without the one that stands for ε.
fn letters(alphabet: &Value, with_epsilon: bool) -> Result<Vec<String>, ReadError> {
    let name = |(_, item): &(usize, Value)| match item {
        Value::Text(name) => Ok(name.clone()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(ReadError::new("a letter is a character, a string or a number")),
    };
    let mut names: Vec<String> = match *alphabet {
        Value::Number(count) if count > MAX_LETTERS => {
            return Err(Oversize::Count(MAX_LETTERS, "letters").into());
        }
        Value::Number(count) => return Ok(letter_names(count.saturating_sub(usize::from(with_epsilon)))),
        Value::Text(ref text) => text.chars().take(MAX_LETTERS + 2).map(String::from).collect(),
        Value::List(ref items) => items.iter().map(name).collect::<Result<_, _>>()?,
        Value::Hole => return Err(ReadError::new("the alphabet is missing")),
    };
    if with_epsilon && (names.pop().as_deref() != Some("@") || names.iter().any(|name| name == "@")) {
        return Err(ReadError::new("the alphabet of an \"epsilon\" automaton must end with its only @"));
    }
    Ok(names)
}

/// The states that a value lists, counted from 0. In the table, 0 is no state.
fn states((line, value): &(usize, Value), n: usize, in_table: bool) -> Result<Vec<usize>, ReadError> {
    let state = |q: usize| match q {
        0 if in_table => None,
        _ if (1..=n).contains(&q) => Some(Ok(q - 1)),
        _ => Some(Err(ReadError::new(format!("there is no state {q} among {n}, counted from 1")).on(*line))),
    };
    let item = |(line, item): &(usize, Value)| match item {
        Value::Hole => None,
        Value::Number(q) => state(*q),
        _ => Some(Err(ReadError::new("expected the number of a state").on(*line))),
    };
    match value {
        Value::Hole => Ok(Vec::new()),
        Value::Number(q) => state(*q).into_iter().collect(),
        Value::List(items) => items.iter().filter_map(item).collect(),
        Value::Text(_) => Err(ReadError::new("expected states, not a string").on(*line)),
    }
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    /// How many numbers the ranges so far have expanded to.
    spelled: usize,
    meter: Meter,
}

impl Scanner<'_> {
    /// The next character. GAP breaks long lines anywhere, with a backslash.
    fn next_char(&mut self) -> Option<char> {
        while let Some(rest) = self.rest.strip_prefix("\\\n") {
            (self.rest, self.line) = (rest, self.line + 1);
        }
        self.rest.chars().next()
    }

    fn take(&mut self) -> Option<char> {
        let c = self.next_char()?;
        self.rest = &self.rest[c.len_utf8()..];
        self.line += usize::from(c == '\n');
        Some(c)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.next_char().filter(|&c| wanted(c)).and_then(|_| self.take())).collect()
    }

    /// The next character after blanks and comments.
    fn peek(&mut self) -> Option<char> {
        loop {
            match self.next_char()? {
                '#' => self.rest = self.rest.trim_start_matches(|c| c != '\n'),
                c if c.is_whitespace() => drop(self.take()),
                c => return Some(c),
            }
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn text(&mut self, quote: char) -> Result<String, ReadError> {
        self.take();
        let mut text = String::new();
        loop {
            match self
                .take()
                .filter(|&c| c != '\n')
                .ok_or_else(|| ReadError::new("a quotation mark is not closed"))?
            {
                '\\' => text.extend(self.take()),
                c if c == quote => return Ok(text),
                c => text.push(c),
            }
        }
    }

    fn number(&mut self) -> Result<usize, ReadError> {
        self.peek();
        match self.take_while(|c| c.is_ascii_digit()).parse() {
            Ok(number) if number <= MAX_STATES => Ok(number),
            Err(error) if *error.kind() == std::num::IntErrorKind::Empty => {
                Err(ReadError::new("expected a number"))
            }
            _ => Err(Oversize::Count(MAX_STATES, "states").into()),
        }
    }

    fn value(&mut self, depth: usize) -> Result<Value, ReadError> {
        match self.peek() {
            Some(',') => Ok(Value::Hole),
            Some(quote @ ('"' | '\'')) => self.text(quote).map(Value::Text),
            Some('0'..='9') => self.number().map(Value::Number),
            Some('[') if depth == MAX_DEPTH => {
                Err(ReadError::new(format!("lists are nested more than {MAX_DEPTH} deep")))
            }
            Some('[') => {
                self.take();
                self.items("]", depth + 1).map(Value::List)
            }
            Some(c) => Err(ReadError::new(format!(
                "unexpected '{c}': the arguments must be numbers, strings and lists"
            ))),
            None => Err(ReadError::new("the file ends inside Automaton(…)")),
        }
    }

    /// The numbers of `[1 .. 5]` or `[1, 3 .. 5]`, after the dots.
    fn range(&mut self, start: &[(usize, Value)]) -> Result<Vec<(usize, Value)>, ReadError> {
        let last = self.number()?;
        let (line, first, second) = match *start {
            [(line, Value::Number(first))] => (line, first, first + 1),
            [(line, Value::Number(first)), (_, Value::Number(second))] if first != second => {
                (line, first, second)
            }
            _ => return Err(ReadError::new("expected a range such as [1 .. 5] or [1, 3 .. 5]")),
        };
        let step = first.abs_diff(second);
        if first.abs_diff(last) % step != 0 {
            return Err(ReadError::new(format!("the range from {first} in steps of {step} misses {last}")));
        } else if !self.eat("]") {
            return Err(ReadError::new("expected ']'"));
        }
        self.meter.charge(VALUE_BYTES * (first.abs_diff(last) / step))?;
        let numbers: Vec<usize> = match first < second {
            true => (first..=last).step_by(step).collect(),
            false => (last..=first).rev().step_by(step).collect(),
        };
        self.spelled += numbers.len();
        if self.spelled > MAX_TRANSITIONS {
            return Err(Oversize::Count(MAX_TRANSITIONS, "transitions").into());
        }
        Ok(numbers.into_iter().map(|q| (line, Value::Number(q))).collect())
    }

    fn items(&mut self, close: &str, depth: usize) -> Result<Vec<(usize, Value)>, ReadError> {
        let mut items = Vec::new();
        while !self.eat(close) {
            self.meter.charge(if items.is_empty() { 4 * VALUE_BYTES } else { VALUE_BYTES })?;
            items.push((self.line, self.value(depth)?));
            if close == "]" && self.eat("..") {
                return self.range(&items);
            }
            if !self.eat(",") && !self.rest.starts_with(close) {
                return Err(ReadError::new(format!("expected ',' or '{close}'")));
            }
        }
        Ok(items)
    }
}
