//! The label of a drawn arrow or of a table's column, which people write for people: `a, b`,
//! `ε`, `0-9`, `a₁,…,a₉` or `Σ∖{b}`.

use super::markup::{inside, parts, plain};
use super::{ReadError, quote};
use crate::nfa::{MAX_LETTERS, Oversize, split_number};

const EMPTY_WORD: [&str; 12] =
    ["ε", "ϵ", "ɛ", "𝜀", "𝜖", "λ", "𝜆", "eps", "epsilon", "lambda", "@epsilon", "<eps>"];
const ELLIPSES: [&str; 4] = ["…", "⋯", "...", ".."];

#[derive(Debug, Default, PartialEq)]
pub struct Label {
    /// `None` is ε.
    pub letters: Vec<Option<String>>,
    /// Whether it stands for the letters of Σ that are not listed.
    pub all_but: bool,
    /// A sign that was taken for "or", although it has other uses.
    pub doubtful_gap: Option<&'static str>,
    /// Whether a range such as `[10-12]` was taken for numbers, although it is also a class of digits.
    pub doubtful_range: bool,
}

/// Whether people write the empty word so.
pub fn is_empty_word(name: &str) -> bool {
    EMPTY_WORD.contains(&plain(name).to_lowercase().as_str()) && name != "Ε"
}

impl Label {
    pub fn parse(text: &str) -> Result<Label, ReadError> {
        let text = plain(text);
        let excluded = text.strip_prefix(['Σ', '∑']).map(str::trim).and_then(|rest| match rest {
            "" => Some(rest),
            // The backslash of `Σ\{b}` went with the markup.
            _ if rest.starts_with('{') => Some(rest),
            _ => rest.strip_prefix(['∖', '\\', '-', '−']).map(str::trim),
        });
        let mut label = Label { all_but: excluded.is_some(), ..Label::default() };
        let list = excluded.unwrap_or(&text);
        let items = label.items(inside(list, '{', '}').unwrap_or(list))?;
        for (index, &item) in items.iter().enumerate() {
            if ELLIPSES.contains(&item) {
                label.ellipsis(&items[..index], items.get(index + 1)).ok_or_else(|| {
                    ReadError::new(format!("the dots in '{text}' stand for no plain run; list its letters"))
                })?;
            } else if is_empty_word(item) {
                label.letters.push(None);
            } else {
                check_kind(item, &text)?;
                let letters = label.range(item).unwrap_or_else(|| vec![unquoted(item).to_owned()]);
                label.letters.extend(letters.into_iter().map(Some));
            }
            if label.letters.len() > MAX_LETTERS {
                return Err(Oversize::Count(MAX_LETTERS, "letters").into());
            }
        }
        Ok(label)
    }

    /// What to tell a user whose label may mean something else.
    pub fn warning(&self, text: &str) -> Option<String> {
        let text = quote(text);
        if let Some(gap) = self.doubtful_gap {
            return Some(format!("'{gap}' in the label {text} is read as \"or\"; write a comma to say so"));
        }
        let cause = "is read as a range of numbers, not of digits; leave out the brackets to say so";
        self.doubtful_range.then(|| format!("the label {text} {cause}"))
    }

    /// The letters of `a-c`, `0..9`, `[10-12]` or `[a-cx]`.
    fn range(&mut self, item: &str) -> Option<Vec<String>> {
        let class = inside(item, '[', ']').filter(|class| class.contains('-'));
        let ends = ELLIPSES.iter().chain(&["-", "–"]).find_map(|dash| class.unwrap_or(item).split_once(dash));
        let whole = ends.and_then(|(low, high)| run(low.trim(), high.trim()));
        let characters = class.and_then(character_class);
        self.doubtful_range |= whole.is_some() && characters.is_some() && whole != characters;
        whole.or(characters)
    }

    fn items<'a>(&mut self, list: &'a str) -> Result<Vec<&'a str>, ReadError> {
        let is_character = |item: &&str| item.chars().count() == 1;
        // Brackets are letters too, as in `(,)`.
        let characters: Vec<&str> = list.split(',').map(str::trim).collect();
        if is_character(&list) || characters.iter().all(is_character) {
            return Ok(if list == "," { vec![list] } else { characters });
        }
        let listed = parts(list, |c| c == ',');
        if listed[..listed.len() - 1].contains(&"") {
            return Err(ReadError::new(format!("the label '{list}' has a comma with no letter before it")));
        } else if listed.len() > 1 && listed.iter().any(|item| item.len() > 1 && item.contains(';')) {
            return Err(ReadError::not_finite(format_args!("a pushdown automaton, with the label '{list}'")));
        }
        let mut items = Vec::new();
        for item in parts(list, |c| ",\n∪".contains(c)).into_iter().flat_map(|item| item.split(" or ")) {
            // `SYN+ACK` and `insert coin` are single letters.
            let split = [("|", true), (";", true), ("+", false), (" ", false)].map(|(gap, of_words)| {
                let mut pieces = parts(item, |c| gap.contains(c));
                pieces.retain(|piece| !piece.is_empty());
                let fits = |piece: &&str| {
                    of_words || is_empty_word(piece) || (is_character(piece) && !"/:&→-".contains(*piece))
                };
                (pieces.len() > 1 && pieces.iter().all(fits)).then_some((gap, pieces))
            });
            match split.into_iter().flatten().next() {
                Some((gap, pieces)) => {
                    self.doubtful_gap = Some(gap);
                    items.extend(pieces);
                }
                None => items.extend(Some(item.trim()).filter(|item| !item.is_empty())),
            }
        }
        Ok(items)
    }

    /// Adds the letters that dots leave out, unless those before them rise in larger steps.
    fn ellipsis(&mut self, before: &[&str], after: Option<&&str>) -> Option<()> {
        if let [.., second_last, last] = before
            && run(second_last, last).is_some_and(|step| step.len() > 2)
        {
            return None;
        }
        let run = run(before.last()?, after?)?;
        self.letters.extend(run[1..run.len() - 1].iter().cloned().map(Some));
        Some(())
    }
}

/// Refuses the label of another kind of machine.
fn check_kind(item: &str, label: &str) -> Result<(), ReadError> {
    let what = if item.chars().nth(1).is_none() {
        return Ok(());
    } else if item.contains(['→', '↦']) || item.contains("->") {
        "a pushdown automaton or a Turing machine"
    } else if item.contains('/') && label.contains(',') {
        "a Mealy machine, a transducer, or a pushdown automaton"
    } else if item.contains('/') {
        "a Mealy machine, a transducer"
    } else if item.contains(':') {
        "a transducer or a weighted automaton"
    } else if item.starts_with(['!', '¬', '~']) || item.contains(['&', '∧', '∨']) || item.starts_with("[^")
    {
        "an automaton whose labels are formulas"
    } else if item.contains(['*', '∗', 'Σ']) {
        "an automaton whose labels are regular expressions"
    } else {
        return Ok(());
    };
    Err(ReadError::not_finite(format_args!("{what}, with the label {}", quote(label))))
}

/// The letter in `'a'` or `"a"`.
fn unquoted(item: &str) -> &str {
    let inner = ['\'', '"'].iter().find_map(|&mark| item.strip_prefix(mark)?.strip_suffix(mark));
    inner.filter(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric)).unwrap_or(item)
}

/// The characters of `a-cx`, as a regular expression lists them in brackets.
fn character_class(class: &str) -> Option<Vec<String>> {
    if class.len() > MAX_LETTERS {
        return None;
    }
    let (mut letters, mut rest) = (Vec::new(), &class.chars().map(String::from).collect::<Vec<_>>()[..]);
    loop {
        rest = match rest {
            [low, dash, high, after @ ..] if dash == "-" => {
                letters.extend(run(low, high)?);
                after
            }
            [single, after @ ..] if single.chars().all(char::is_alphanumeric) => {
                letters.push(single.clone());
                after
            }
            _ => return rest.is_empty().then_some(letters),
        };
    }
}

/// The two or more letters from `low` to `high`: `a` to `e`, `0` to `9`, or `a1` to `a12`.
pub fn run(low: &str, high: &str) -> Option<Vec<String>> {
    if let (Ok(low), Ok(high)) = (low.parse::<char>(), high.parse::<char>())
        && low < high
        && (low..=high).all(|c| c.is_ascii_alphabetic())
    {
        return Some((low..=high).map(String::from).collect());
    }
    let ((stem, first), (other, last)) = (split_number(low), split_number(high));
    let number = |digits: &str| digits.parse::<usize>().ok().filter(|number| number.to_string() == digits);
    let (first, last) = (number(first)?, number(last)?);
    (stem == other && stem.len() < 100 && first < last && last - first < MAX_LETTERS)
        .then(|| (first..=last).map(|i| format!("{stem}{i}")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_gives_the_letters_that_a_reader_sees() {
        for (text, letters) in [
            ("a, b,\nc", "a b c"),
            ("{0, 1}", "0 1"),
            ("<i>a</i><SUB>1</SUB>,&hellip;,a₄", "a1 a2 a3 a4"),
            ("$a_1, \\varepsilon$", "a1 ε"),
            ("&lambda;", "ε"),
            ("[a-cx], 7..9", "a b c x 7 8 9"),
            ("(0,1), ack(x,y), SYN+ACK", "(0,1) ack(x,y) SYN+ACK"),
            ("(,)", "( )"),
            (",", ","),
            ("a | b", "a b"),
            ("Σ∖{b, c}", "b c"),
        ] {
            let label = Label::parse(text).unwrap();
            let read: Vec<_> = label.letters.iter().map(|x| x.as_deref().unwrap_or("ε")).collect();
            assert_eq!(read.join(" "), letters);
            assert_eq!(label.all_but, text.starts_with('Σ'));
            assert_eq!(label.doubtful_gap.is_some(), text.contains('|'));
        }
        for text in ["0 / 1", "a:b", "a, Z → AZ", "a,Z;AZ", "!p & q", "ab*", "0,2,…,8", "a,…", "a,,b"] {
            assert!(Label::parse(text).is_err(), "{text}");
        }
    }
}
