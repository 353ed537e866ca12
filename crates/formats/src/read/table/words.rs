//! The signs and words of transition tables: marks on states, headings, and yes and no.

use std::ops::BitOr;

use crate::read::labels::is_empty_word;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub initial: bool,
    pub accepting: bool,
}

pub const INITIAL: Marks = Marks { initial: true, accepting: false };
pub const FINAL: Marks = Marks { initial: false, accepting: true };
const BOTH: Marks = Marks { initial: true, accepting: true };

impl Marks {
    pub fn any(self) -> bool {
        self.initial || self.accepting
    }

    pub fn includes(self, other: Marks) -> bool {
        self | other == self
    }
}

impl BitOr for Marks {
    type Output = Marks;

    fn bitor(self, other: Marks) -> Marks {
        Marks { initial: self.initial || other.initial, accepting: self.accepting || other.accepting }
    }
}

/// Taking off marks one by one is quadratic at worst, so a longer cell has none.
const MAX_MARKED_NAME: usize = 8000;
const STARS: [char; 4] = ['*', '∗', '★', '⋆'];
const ARROWS: [(Marks, &[&str]); 3] = [
    (BOTH, &["<->", "↔", "⇄", "⇆", "⟷"]),
    (INITIAL, &["-->", "->", "–>", "—>", "=>", ">", "→", "⟶", "⇒", "↦", "➔", "➜", "▶", "►", "▷"]),
    (FINAL, &["<-", "←", "⟵"]),
];

/// A state's name and its marks, from `→*q0`, `q2*` or `q0 (start)`.
pub fn marked(cell: &str) -> (Marks, &str) {
    let (mut marks, mut name) = (Marks::default(), cell);
    while let Some((mark, rest)) = strip_mark(name) {
        (marks, name) = (marks | mark, rest.trim_start_matches([',', ' ']).trim_end());
    }
    (marks, name)
}

fn strip_mark(text: &str) -> Option<(Marks, &str)> {
    let dashed = || {
        let (name, words) = [" — ", " – ", " - "].iter().find_map(|dash| text.rsplit_once(dash))?;
        Some((in_words(words)?, name))
    };
    if text.len() > MAX_MARKED_NAME {
        return None;
    } else if text.starts_with(char::is_alphanumeric) && text.ends_with(char::is_alphanumeric) {
        return text.contains(' ').then(dashed)?;
    }
    let arrow = |&(mark, signs): &(Marks, &[&str])| {
        Some((mark, signs.iter().find_map(|sign| text.strip_prefix(sign))?))
    };
    let star = || Some((FINAL, text.strip_prefix(STARS).or(text.strip_suffix(STARS))?));
    let before = || {
        text.strip_prefix(['(', '['])?
            .split_once([')', ']'])
            .and_then(|(words, rest)| Some((in_words(words)?, rest)))
    };
    let after = || {
        text.strip_suffix([')', ']'])?
            .rsplit_once(['(', '['])
            .and_then(|(rest, words)| Some((in_words(words)?, rest)))
    };
    ARROWS.iter().find_map(arrow).or_else(star).or_else(before).or_else(after)
}

/// The marks that `start`, `final` or `start, accepting` give.
pub fn in_words(text: &str) -> Option<Marks> {
    if text == "F" {
        return Some(FINAL);
    }
    let words = text.split([',', '/', '&', '+', ' ']).filter(|word| !is_among(word, "|and|state|states"));
    let marks: Option<Vec<Marks>> = words.map(|word| heading(word).mark()).collect();
    marks?.into_iter().reduce(Marks::bitor)
}

/// What a cell in a column of marks says.
pub fn only_marks(cell: &str) -> Option<Marks> {
    match marked(cell) {
        (marks, rest) if is_none(rest) || is_among(rest, "normal|regular|non-final|non-accepting|reject") => {
            Some(marks)
        }
        (marks, rest) => Some(marks | in_words(rest)?),
    }
}

fn is_among(text: &str, words: &str) -> bool {
    match text.is_ascii() {
        _ if text.len() > 20 => false,
        true => words.split('|').any(|word| word.eq_ignore_ascii_case(text)),
        false => words.split('|').any(|word| word == text.to_lowercase()),
    }
}

/// Whether a cell says that there is no state.
pub fn is_none(cell: &str) -> bool {
    cell.chars().all(|c| "-–—−∅⌀ØøφϕΦ{}[]/⊥ ".contains(c))
        || is_among(cell, "none|null|nil|n/a|nan|undefined|nowhere|empty|-1")
}

/// Yes or no, also as spreadsheets translate them.
pub fn truth(cell: &str) -> Option<bool> {
    if is_among(cell, "true|yes|y|t|1|x|+|✓|✔|✅|wahr|ja|vrai|oui|verdadero|verdadeiro|vero|sí|sim") {
        Some(true)
    } else if is_none(cell) || is_among(cell, "false|no|n|0|✗|✘|❌|falsch|nein|faux|non|falso|não") {
        Some(false)
    } else {
        None
    }
}

/// Whether a cell says yes or no, or holds only marks.
pub fn is_flag(cell: &str) -> bool {
    truth(cell).is_some() || only_marks(cell).is_some()
}

/// What the cells under `initial` or `final` say, where the mark itself or a star is yes.
pub fn flags(cells: &[&str], mark: Marks) -> Option<Vec<bool>> {
    let plain_flag = |cell: &str| match cell {
        "*" | "∗" => Some(true),
        _ => truth(cell)
            .or_else(|| only_marks(cell).filter(|&marks| marks == mark || !marks.any()).map(Marks::any)),
    };
    // Beside a yes, x is a cross and F is false. Otherwise x is a tick, and F beside blanks is final.
    let has_yes = cells.iter().any(|cell| !is_among(cell, "f|x") && plain_flag(cell) == Some(true));
    let has_blank = cells.iter().any(|cell| is_none(cell));
    let flag = |&cell: &&str| match cell {
        "x" | "X" => Some(!has_yes),
        "f" | "F" => (has_yes || has_blank).then_some(!has_yes),
        _ => plain_flag(cell),
    };
    cells.iter().map(flag).collect()
}

/// What a heading names, other than a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    State,
    Initial,
    Final,
    /// A column of marks of both kinds.
    Kind,
    Letter,
    Target,
    Output,
    /// A shortest word that leads to the state.
    Word,
    /// The ε-closure of the state, which its cells do not tell from a letter.
    Closure,
    Remark,
    Other,
}

const HEADINGS: [(Heading, &str); 9] = [
    (Heading::State, "|from|source|src|origin|current|present|old|name|node"),
    (Heading::Initial, "initial|start|starting|init"),
    (Heading::Final, "final|finals|accept|accepting|accepted|accepts|acceptance|terminal"),
    (Heading::Kind, "type|kind|mark|marks|marker|status|role|flag|flags"),
    (
        Heading::Letter,
        "letter|letters|input|inputs|symbol|symbols|input symbol|sym|label|char|character|event|read|on",
    ),
    (Heading::Target, "to|target|next|dest|destination|dst|new|goto|go to|successor"),
    (Heading::Word, "word|shortest word"),
    (Heading::Output, "output|outputs|out"),
    (Heading::Remark, "comment|comments|note|notes|remark|remarks|meaning|description"),
];

/// Reads `Final`, `is_final` and `final states?` alike.
pub fn heading(text: &str) -> Heading {
    if text.len() > 40 || !text.contains(char::is_alphabetic) {
        return Heading::Other;
    }
    let text = text.to_lowercase().replace(['_', '?', ':'], " ").replace("(s)", "");
    if text.contains("closure") || text.starts_with("eclose") || text.ends_with("ε*") || text.ends_with("λ*")
    {
        return Heading::Closure;
    }
    let core = text.trim().trim_start_matches("is ");
    let core = core.strip_suffix("states").or(core.strip_suffix("state")).unwrap_or(core).trim_end();
    let found = HEADINGS.iter().find(|(_, words)| words.split('|').any(|word| word == core));
    found.map_or(Heading::Other, |&(heading, _)| heading)
}

impl Heading {
    pub fn mark(self) -> Option<Marks> {
        match self {
            Heading::Initial => Some(INITIAL),
            Heading::Final => Some(FINAL),
            _ => None,
        }
    }
}

/// The letter in a heading such as `Input a`, `x = 0`, `δ(q, a)` or `on a go to`.
pub fn letter_of(text: &str) -> &str {
    let applied = text.strip_prefix("δ(").and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    let introduced = text.rsplit_once([' ', '=']).filter(|(words, _)| {
        let last = words.trim_end_matches([' ', '=', ':']).rsplit(' ').next().unwrap_or_default();
        heading(last) == Heading::Letter || (last == "x" && text.contains('='))
    });
    let within = || {
        let mut words = text.split(' ').skip_while(|word| !word.eq_ignore_ascii_case("on"));
        Some((words.next()?, words.next().filter(|letter| letter.chars().count() == 1)?))
    };
    applied.or(introduced).or_else(within).map_or(text, |(_, letter)| letter.trim())
}

/// Whether a heading is a word or a phrase, so that its column may hold prose.
pub fn is_wordy(text: &str) -> bool {
    let text = letter_of(text);
    let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 1;
    text.split([' ', ',', '-', '|', '+']).any(is_word) && !is_empty_word(text)
}

/// Whether this is what people write in the top left corner: `δ`, `State`, `Q\Σ`.
pub fn is_corner(text: &str) -> bool {
    matches!(heading(text), Heading::State | Heading::Letter)
        || text.contains(['\\', '/', '∖', 'δ', 'Δ', 'Σ'])
        || ["Q", "q", "K", "L", "delta"].contains(&text)
}
