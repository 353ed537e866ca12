//! Quotient equations, one to a line, as in `L_i = (a ∪ b)L_{i+1}, for i = 1, …, n-2`.
//! A regular expression is read as the one equation `L = …`.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use super::system::{Equation, Equations};
use super::term::{Parser, eat_any, has_union_sign};
use super::{Description, ReadError, Reading, lines};
use crate::nfa::{NO_LINE, Oversize};
use crate::options::{Applied, Options};
use crate::support::syntax::Cursor;

const MAX_EQUATIONS: usize = 10_000;
const ELLIPSES: [&str; 7] = ["\\ldots", "\\cdots", "\\dots", "…", "⋯", "...", ".."];

pub fn regex(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    let mut parser = Parser::new(&options.variables, !has_union_sign(text), &reading.meter);
    // Only a pair of dollars encloses LaTeX. Some books write one for the empty word.
    let mut text = text.trim();
    while let Some(inner) = text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')) {
        text = inner;
    }
    let mut cursor = Cursor::new(text)?;
    let term = parser.union(&mut cursor).map_err(|error| parser.cause_of(error.into()))?;
    cursor.finish()?;
    if parser.met_plus {
        reading.warn(NO_LINE, plus_warning(parser.plus_is_union));
    }
    parser.warnings.iter().for_each(|warning| reading.warn(NO_LINE, warning));
    reading.applied.extend(parser.used.take().into_iter().map(Applied::Size));
    let equations = IndexMap::from([("L".to_owned(), Equation { line: 1, term })]);
    let system = Equations::new(equations, parser.letters, &reading.meter)?;
    reading.automata.push(Description::Typed(Rc::new(system), 0));
    Ok(())
}

fn plus_warning(is_union: bool) -> &'static str {
    if is_union {
        "a + between two terms is read as union; write | for union, or ^+ for one or more"
    } else {
        "a + between two terms is read as one or more, since union is written | or ∪; write ^+ to say so"
    }
}

/// Whether the first statement sets a name equal to something.
pub fn opens(text: &str) -> bool {
    let first = lines(text).flat_map(|(number, line)| statements(number, line)).next();
    first.as_ref().and_then(|(_, statement)| statement.split_once('=')).is_some_and(|(left, _)| {
        let name = left.split(['_', '^']).next().unwrap_or(left).trim().trim_start_matches('\\');
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "'∑".contains(c))
    })
}

pub fn read(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    let mut all = Vec::new();
    for (number, line) in lines(text) {
        reading.meter.charge(160 + 32 * line.len())?;
        all.extend(statements(number, line));
    }
    let plus_is_union = !all.iter().any(|(_, statement)| has_union_sign(statement));
    let mut parser = Parser::new(&options.variables, plus_is_union, &reading.meter);
    parser.variables = Some(all.iter().filter_map(|(_, statement)| own_name(statement)).collect());
    let mut equations = IndexMap::new();
    let mut first_plus = None;
    for &(line, ref statement) in &all {
        reading.meter.poll()?;
        parser.letters.current_line = line;
        read_statement(statement, line, &mut parser, &mut equations, options)
            .map_err(|fault| parser.cause_of(fault).on(line))?;
        if parser.met_plus {
            first_plus.get_or_insert(line);
        }
        parser.warnings.drain(..).for_each(|warning| reading.warn(line, warning));
    }
    if let (Some(line), false) = (first_plus, plus_is_union) {
        reading.warn(line, plus_warning(false));
    }
    if equations.is_empty() {
        return Err(ReadError::new("there is no equation for a language, such as 'L = aL ∪ ε'"));
    }
    reading.applied.extend(parser.used.take().into_iter().map(Applied::Size));
    let system = Rc::new(Equations::new(equations, parser.letters, &reading.meter)?);
    for root in roots(&system, text, reading)? {
        reading.automata.push(Description::Typed(Rc::clone(&system), root));
    }
    Ok(())
}

/// The one or two equations that define the operands.
fn roots(system: &Equations, text: &str, reading: &mut Reading) -> Result<Vec<usize>, ReadError> {
    let count = system.count();
    let roots = match (system.find("K"), system.find("L")) {
        (Some(k), Some(l)) if !system.reached_from(k)[l] && !system.reached_from(l)[k] => vec![k, l],
        (Some(k), Some(l)) if system.reached_from(k)[l] && system.reached_from(l)[k] => vec![k.min(l)],
        (Some(k), Some(l)) => vec![if system.reached_from(k)[l] { k } else { l }],
        (k, l) => vec![l.or(k).unwrap_or(0)],
    };
    let reached: Vec<_> = roots.iter().map(|&root| system.reached_from(root)).collect();
    // Settings and the parts of a tuple have this shape too, but use no names and no star.
    let is_named = ["K", "L"].contains(&system.name(roots[0]));
    let is_lone = count == 1 && (system.name(0).len() == 1 || text.contains(['*', '∗', '|', '∪']));
    if !is_named && !is_lone && !system.uses_any(roots[0]) {
        let cause = format!(
            "{} is not L and uses no other equation, so these are not read as quotient equations; name the language L",
            system.name(roots[0])
        );
        return Err(ReadError::new(cause).on(system.line(roots[0])));
    }
    let start = system.name(roots[roots.len() - 1]);
    if let Some(unused) = (0..count).find(|&equation| reached.iter().all(|reached| !reached[equation])) {
        let name = system.name(unused);
        reading.warn(
            system.line(unused),
            format_args!("the language read is {start}, which does not use {name}"),
        );
    } else if !roots.contains(&0) && system.reached_from(0)[roots[0]] {
        let first = system.name(0);
        reading
            .warn(system.line(0), format_args!("the language read is {start}, although {first} comes first"));
    }
    Ok(roots)
}

/// The statements of a line, without comments, the frame of a LaTeX display, or punctuation.
fn statements(number: usize, line: &str) -> Vec<(usize, String)> {
    // Within a word, `#` is meant as a letter and must not cut the equation short.
    let line = line.split('%').next().unwrap_or_default().replace('\t', " ");
    let mut line = line.split(" #").next().unwrap_or_default().replace("$$", " ");
    // Only pairs of dollars enclose LaTeX. Some books write one for the empty word.
    if line.matches('$').count().is_multiple_of(2) || line.starts_with('$') {
        line = line.replace('$', " ");
    }
    if line.starts_with("\\begin") || line.starts_with("\\end") {
        return Vec::new();
    }
    for (markup, plain) in [("\\\\", ";"), ("&=&", "="), ("&=", "="), ("& =", "="), ("= &", "="), (":=", "=")]
    {
        line = line.replace(markup, plain);
    }
    for blank in ["\\[", "\\]", "\\qquad", "\\quad", "\\,", "\\;", "\\nonumber"] {
        line = line.replace(blank, " ");
    }
    while let Some(at) = ["\\text{", "\\mbox{"].iter().find_map(|command| line.find(command)) {
        let Some(length) = line[at..].find('}').filter(|_| line.len() < 1 << 16) else { break };
        let words = format!(" {} ", &line[at + "\\text{".len()..at + length]);
        line.replace_range(at..=at + length, &words);
    }
    let trimmed = line.split(';').map(|statement| statement.trim().trim_end_matches(',').trim_end());
    let unstopped = trimmed.map(|statement| statement.strip_suffix('.').unwrap_or(statement));
    unstopped
        .filter(|statement| !statement.is_empty())
        .map(|statement| (number, statement.to_owned()))
        .collect()
}

/// The name that a statement defines, unless it starts as `L`, `L1` and `L_i` do.
fn own_name(statement: &str) -> Option<String> {
    let name = statement.split_once('=')?.0.trim();
    let mut chars = name.chars();
    let (first, second) = (chars.next()?, chars.next()?);
    let usual = first.is_ascii_uppercase() && !second.is_alphabetic();
    let is_name = first.is_alphabetic() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    (is_name && !usual && name != "Sigma").then(|| name.to_owned())
}

fn read_statement(
    statement: &str,
    line: usize,
    parser: &mut Parser,
    equations: &mut IndexMap<String, Equation>,
    options: &Options,
) -> Result<(), ReadError> {
    let mut cursor = Cursor::new(statement)?;
    if eat_any(&mut cursor, &["Σ", "∑", "\\Sigma", "Sigma"]) {
        return declare_alphabet(&mut cursor, parser);
    }
    if let Some((left, right)) = statement.split_once('=')
        && let Ok(name @ 'a'..='z') = left.trim().parse()
    {
        // A size on the command line overrides the one in the file.
        if options.variables.iter().all(|&(given, _)| given != name) {
            let value = parser.number(right).map_err(ReadError::new)?;
            parser.numbers.retain(|&(known, _)| known != name);
            parser.numbers.push((name, value));
        }
        return Ok(());
    }
    let Some((equation, range)) = statement.split_once(" for ").or_else(|| statement.split_once(",for "))
    else {
        return read_equation(statement, line, parser, equations);
    };
    let (index, values) = read_range(range, parser)?;
    for value in values {
        parser.numbers.insert(0, (index, value));
        read_equation(equation.trim_end().trim_end_matches(','), line, parser, equations)?;
        parser.numbers.remove(0);
    }
    Ok(())
}

/// `= {a, b, c}` or `= a, b, c`.
fn declare_alphabet(cursor: &mut Cursor, parser: &mut Parser) -> Result<(), ReadError> {
    cursor.expect("=")?;
    eat_any(cursor, &["{", "\\{"]);
    while !eat_any(cursor, &["}", "\\}"]) && !cursor.rest().is_empty() {
        let name = parser.letter(cursor)?;
        parser.letters.declare(&name)?;
        cursor.eat(",");
    }
    Ok(cursor.finish()?)
}

/// `i = 1, …, n-2`, `i = 1, 2, …, n-2`, `i = 1..n-2` or `i = 1, 3`.
fn read_range(text: &str, parser: &Parser) -> Result<(char, IndexSet<usize>), ReadError> {
    let expected =
        || ReadError::new(format!("expected a range such as 'for i = 1, …, n-2', not 'for {text}'"));
    let (index, list) = text.split_once('=').ok_or_else(expected)?;
    let index = index.trim().parse().map_err(|_| expected())?;
    let values = |list: &str| -> Result<Vec<usize>, ReadError> {
        let items = list.split(',').filter(|item| !item.trim().is_empty());
        items.map(|item| parser.number(item).map_err(ReadError::new)).collect()
    };
    let Some((head, tail)) = ELLIPSES.iter().find_map(|dots| list.split_once(dots)) else {
        return Ok((index, values(list)?.into_iter().collect()));
    };
    let (head, tail) = (values(head)?, values(tail)?);
    let (Some(&low), Some(&high)) = (head.first(), tail.last()) else { return Err(expected()) };
    if head.windows(2).any(|pair| pair[1].checked_sub(pair[0]) != Some(1)) {
        return Err(ReadError::new("a range must rise in steps of 1"));
    }
    Ok((index, (low..=high).take(MAX_EQUATIONS + 1).collect()))
}

fn read_equation(
    text: &str,
    line: usize,
    parser: &mut Parser,
    equations: &mut IndexMap<String, Equation>,
) -> Result<(), ReadError> {
    let mut cursor = Cursor::new(text)?;
    let name = parser.variable(&mut cursor)?;
    let name = name.ok_or_else(|| cursor.error("expected the name of a language, such as L or L_1,"))?;
    cursor.expect("=")?;
    let term = parser.union(&mut cursor)?;
    cursor.finish()?;
    if equations.len() == MAX_EQUATIONS {
        return Err(Oversize::Count(MAX_EQUATIONS, "equations").into());
    }
    match equations.insert(name.clone(), Equation { line, term }) {
        Some(earlier) => {
            Err(ReadError::new(format!("{name} already has an equation, on line {}", earlier.line)))
        }
        None => Ok(()),
    }
}
