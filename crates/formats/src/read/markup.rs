//! Labels and cells as they look when typeset, whether written in HTML, Markdown or LaTeX.

use std::borrow::Cow;

const TAGS: [&str; 14] =
    ["b", "i", "u", "em", "strong", "sub", "sup", "code", "font", "span", "table", "tr", "td", "br"];
/// Commands that only choose a typeface.
const TYPEFACES: [&str; 8] = ["text", "texttt", "textbf", "textit", "mathtt", "mathbf", "mathrm", "mathit"];
const COMMANDS: [(&str, &[&str]); 16] = [
    ("→", &["to", "rightarrow", "Rightarrow", "longrightarrow"]),
    ("←", &["gets", "leftarrow"]),
    ("↔", &["leftrightarrow"]),
    ("∗", &["*", "ast", "star"]),
    ("∅", &["emptyset", "varnothing", "phi"]),
    ("ε", &["epsilon", "varepsilon"]),
    ("λ", &["lambda"]),
    ("Σ", &["Sigma"]),
    ("δ", &["delta", "Delta"]),
    ("∖", &["setminus", "backslash"]),
    ("∪", &["cup"]),
    ("…", &["dots", "ldots", "cdots"]),
    ("{", &["{"]),
    ("}", &["}"]),
    ("_", &["_"]),
    (" ", &[",", ";", "quad"]),
];
/// No name is longer, and the passes below take quadratic time at worst.
const MAX_MARKED_UP: usize = 4000;

/// The text without markup, trimmed. Subscripts join their letter: `q₀` and `$q_0$` are `q0`.
pub fn plain(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let is_markup = |c| "<&\\*`$^_".contains(c) || ('₀'..='₉').contains(&c);
    if text.chars().nth(1).is_none() || text.len() > MAX_MARKED_UP || !text.contains(is_markup) {
        return text.into();
    }
    let mut text = without_commands(&html_escape::decode_html_entities(&without_tags(text)));
    if text.matches('$').count() >= 2 {
        text = text.replace('_', "");
    }
    for sign in ["**", "`", "$"] {
        while text.matches(sign).count() >= 2 {
            text = text.replacen(sign, "", 2);
        }
    }
    if text.ends_with('*') && text.matches('*').count() == 2 && !text.contains(',') {
        text = text.replace('*', "");
    }
    text = text.replace("{}^", "^").replace("^*", "*").replace("^∗", "∗");
    for script in ["_{", "^{"] {
        while let Some((before, (inside, after))) =
            text.split_once(script).and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
        {
            text = [before, inside, after].concat();
        }
    }
    let digit = |c: char| char::from_digit(u32::from(c).wrapping_sub('₀'.into()), 10).unwrap_or(c);
    text.trim().chars().map(digit).collect::<String>().into()
}

fn without_tags(text: &str) -> String {
    let mut parts = text.split('<');
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let name = part.trim_start_matches('/').split(['>', ' ', '/']).next().unwrap_or_default();
        let name = name.to_lowercase();
        match part.split_once('>').filter(|_| TAGS.contains(&name.as_str())) {
            Some((_, after)) if name == "br" || name == "tr" => out.extend(["\n", after]),
            Some((_, after)) => out += after,
            None => out.extend(["<", part]),
        }
    }
    out
}

fn without_commands(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text.to_owned());
    while let Some((before, after)) = rest.split_once('\\') {
        out += before;
        let letters = after.len() - after.trim_start_matches(|c: char| c.is_ascii_alphabetic()).len();
        let (name, after) = after.split_at(after.ceil_char_boundary(letters.max(1)));
        let argument = after.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        rest = match (COMMANDS.iter().find(|(_, names)| names.contains(&name)), argument) {
            (None, Some((inside, after))) if TYPEFACES.contains(&name) => [inside, after].concat(),
            (command, _) => {
                out.extend(command.map_or(["\\", name], |&(sign, _)| [sign, ""]));
                after.to_owned()
            }
        };
    }
    out + &rest
}

/// How a character changes the depth in brackets.
pub fn nesting(c: char) -> isize {
    isize::from("([{⟨".contains(c)) - isize::from(")]}⟩".contains(c))
}

/// The brackets that the text leaves open.
pub fn depth(text: &str) -> isize {
    text.chars().map(nesting).sum()
}

/// The trimmed parts between gaps. A gap within brackets is none, if the brackets are balanced.
pub fn parts(text: &str, is_gap: impl Fn(char) -> bool) -> Vec<&str> {
    let (balanced, mut open) = (depth(text) == 0, 0);
    let split = text.split(|c| {
        open += nesting(c);
        is_gap(c) && (open <= 0 || !balanced)
    });
    split.map(str::trim).collect()
}

/// What is between the brackets, if one pair encloses the whole text.
pub fn inside(text: &str, open: char, close: char) -> Option<&str> {
    let inner = text.strip_prefix(open)?.strip_suffix(close)?;
    let mut open = 0;
    let stays_open = inner.chars().all(|c| {
        open += nesting(c);
        open >= 0
    });
    stays_open.then(|| inner.trim())
}
