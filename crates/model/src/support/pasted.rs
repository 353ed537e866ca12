//! What pasting from a chat, a web page or a word processor adds to a text.

use serde::de::IgnoredAny;

/// The text without Markdown fences, invisible characters and typographic blanks and quotation
/// marks, and JSON without comment lines. Lines keep their numbers.
///
/// Names in valid JSON are never touched, so a stored file means exactly what it says.
pub fn unpasted(text: &str) -> String {
    let lines = || text.split('\n').map(|line| if is_fence(line) { "" } else { line });
    let first = lines().map(visible).find(|line| !line.is_empty() && !is_comment(line));
    let is_json = first.is_some_and(|line| line.starts_with('{'));
    let kept = lines().map(|line| if is_json && is_comment(line) { "" } else { line });
    let mut text: String = kept.flat_map(|line| [line, "\n"]).collect();
    text.pop();
    if text.is_ascii() || (is_json && serde_json::from_str::<IgnoredAny>(&text).is_ok()) {
        return text;
    }
    // Beside straight quotation marks, curly ones are part of what is quoted.
    let curled = !text.contains('"');
    let plain = |c| match c {
        '“' | '”' | '„' if curled => '"',
        _ if c.is_whitespace() && !c.is_ascii() => ' ',
        _ => c,
    };
    text.chars().filter(|&c| !is_invisible(c)).map(plain).collect()
}

/// Whether reading a text may change or drop this character, or take it for the end of a line.
pub fn is_fragile(c: char) -> bool {
    c.is_control() || (c.is_whitespace() && c != ' ') || is_invisible(c) || "“”„".contains(c)
}

/// Soft hyphens, zero-width spaces, marks of direction, and the byte-order marks of joined files.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
}

fn visible(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

fn is_fence(line: &str) -> bool {
    let line = visible(line);
    [("```", '`'), ("~~~", '~')]
        .iter()
        .any(|&(fence, sign)| line.starts_with(fence) && !line.trim_start_matches(sign).contains(sign))
}

pub fn is_comment(line: &str) -> bool {
    let line = visible(line);
    line.starts_with('#') || line.starts_with("//")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_pasting_adds_is_dropped_and_lines_keep_their_numbers() {
        assert_eq!(unpasted("  ```toml\na\u{a0}=\u{202f}“b”\u{200b}\n  ```\n"), "\na = \"b\"\n\n");
        assert_eq!(unpasted("~~~\n// w.json\n{\u{a0}\"a\": \"“\"}\n~~~"), "\n\n{ \"a\": \"“\"}\n");
        assert_eq!(unpasted("# kept\n0 # 1"), "# kept\n0 # 1");
    }

    #[test]
    fn names_in_valid_json_stay_as_they_are() {
        let stored = "{\"alphabet\": [\"\u{a0}\", \" \", \"\u{200b}\", \"```\"]}\n";
        assert_eq!(unpasted(stored), stored);
        assert_eq!(unpasted(&format!("```json\n{stored}```")), format!("\n{stored}"));
    }
}
