//! Labels and cells as they look when typeset, whether written in HTML, Markdown or LaTeX.

use std::borrow::Cow;

use super::lines;

const TAGS: &str = "b i u em strong sub sup code tt var mark small font span div p table tr td br";
/// Commands that only choose a typeface.
const TYPEFACES: &str =
    "text texttt textbf textit textrm textsf emph mathtt mathbf mathrm mathit mathsf bm boldsymbol";
const COMMANDS: [(&str, &[&str]); 21] = [
    ("→", &["to", "rightarrow", "Rightarrow", "longrightarrow", "mapsto", "triangleright"]),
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
    ("{", &["{", "lbrace"]),
    ("}", &["}", "rbrace"]),
    ("_", &["_"]),
    ("#", &["#"]),
    ("$", &["(", ")"]),
    ("✓", &["checkmark"]),
    ("|", &["mid"]),
    (" ", &[",", ";", ":", " ", "quad"]),
    ("", &["!", "left", "right"]),
];
/// No name is longer, and the passes below take quadratic time at worst.
const MAX_MARKED_UP: usize = 4000;
const MAX_QUOTE_DEPTH: usize = 4;

/// The text without markup, trimmed. Subscripts join their letter: `q₀` and `$q_0$` are `q0`.
pub fn plain(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let is_markup = |c| "<&\\*`$^_".contains(c) || ('₀'..='₉').contains(&c);
    if text.chars().nth(1).is_none() || text.len() > MAX_MARKED_UP || !text.contains(is_markup) {
        return text.into();
    }
    let mut text = without_commands(&html_escape::decode_html_entities(&without_tags(text)));
    let is_math = text.matches('$').count() >= 2;
    for sign in ["**", "`", "$"] {
        while text.matches(sign).count() >= 2 {
            text = text.replacen(sign, "", 2);
        }
    }
    text = without_emphasis(&text, '*');
    text = without_emphasis(&text, '_');
    text = text.replace("{}^", "^").replace("^*", "*").replace("^∗", "∗");
    for script in ["_{", "^{"] {
        while let Some((before, (inside, after))) =
            text.split_once(script).and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
        {
            text = [before, inside, after].concat();
        }
    }
    if is_math {
        text = text.replace('_', "");
    }
    let digit = |c: char| char::from_digit(u32::from(c).wrapping_sub('₀'.into()), 10).unwrap_or(c);
    text.trim().chars().map(digit).collect::<String>().into()
}

/// Removes each pair of signs that Markdown sets in italics, as in `*q*0`. The stars of `*p, *q`
/// and of `a*b*` are no such pair.
fn without_emphasis(text: &str, sign: char) -> String {
    let mut out = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(sign) {
        out += before;
        let is_name = |name: &str| {
            name.starts_with(char::is_alphanumeric)
                && name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c))
        };
        let may_open = !out.ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c));
        rest = match after.split_once(sign) {
            Some((name, after)) if may_open && is_name(name) => {
                out += name;
                after
            }
            _ => {
                out.push(sign);
                after
            }
        };
    }
    out + rest
}

/// The text without the `>` by which Markdown and mail quote it. Elsewhere `>` marks an initial
/// state, so a passage counts as quoted only if it is the whole text or holds the rule of a table.
pub fn without_block_quotes(text: &str) -> Cow<'_, str> {
    fn quoted(line: &str) -> Option<&str> {
        let rest = line.trim_start().strip_prefix('>')?;
        Some(rest.strip_prefix(' ').unwrap_or(rest))
    }
    let is_rule = |line: &str| line.contains("--") && line.chars().all(|c| "->|:+ ".contains(c));
    let mut text = Cow::Borrowed(text);
    for _ in 0..MAX_QUOTE_DEPTH {
        let is_all_quoted = lines(&text).all(|(_, line)| quoted(line).is_some());
        if !is_all_quoted && !text.lines().filter_map(quoted).any(is_rule) {
            break;
        }
        let mut out = String::new();
        let mut rest = text.lines();
        while let Some(first) = rest.clone().next() {
            let is_quoted = quoted(first).is_some();
            let passage = rest.clone().take_while(|line| quoted(line).is_some() == is_quoted);
            let unquote = is_all_quoted || passage.clone().any(is_rule);
            for line in passage {
                out.extend([if unquote { quoted(line).unwrap_or(line) } else { line }, "\n"]);
                rest.next();
            }
        }
        text = out.into();
    }
    text
}

fn without_tags(text: &str) -> String {
    let mut parts = text.split('<');
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let name = part.trim_start_matches('/').split(['>', ' ', '/']).next().unwrap_or_default();
        let name = name.to_lowercase();
        match part.split_once('>').filter(|_| TAGS.split(' ').any(|tag| tag == name)) {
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
            (None, Some((inside, after))) if TYPEFACES.split(' ').any(|face| face == name) => {
                [inside, after].concat()
            }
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

/// The trimmed parts between gaps. Balanced brackets protect the gaps within them.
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
