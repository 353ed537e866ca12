//! What the attributes of a node or an edge show to someone who looks at the picture.

use super::syntax::Attributes;
use crate::read::markup::plain;

/// The node at the tail of a start arrow often has a name that begins with one of these.
const START_NAMES: [&str; 9] =
    ["start", "init", "begin", "entry", "dummy", "fake", "null", "hidden", "phantom"];

/// The attributes by which some libraries say that a state is initial, and that it is final.
pub const INITIAL_FLAGS: [&str; 3] = ["initial", "start", "is_start"];
pub const FINAL_FLAGS: [&str; 3] = ["final", "accepting", "is_final"];

impl Attributes {
    fn is_one_of(&self, name: &str, values: &[&str]) -> bool {
        self.get(name)
            .is_some_and(|value| values.iter().any(|known| known.eq_ignore_ascii_case(value.trim())))
    }

    pub fn affirms(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is_one_of(name, &["true", "yes", "1"]))
    }

    pub fn sets_false(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is_one_of(name, &["false", "no", "0"]))
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn has_style(&self, style: &str) -> bool {
        self.get("style").is_some_and(|styles| styles.contains(style))
    }

    pub fn has_shape(&self, shapes: &[&str]) -> bool {
        self.is_one_of("shape", shapes)
    }

    /// Whether a node has no outline, or is no more than a dot.
    pub fn has_no_outline(&self) -> bool {
        self.has_style("invis")
            || self.has_shape(&["point", "none", "plaintext", "plain"])
            || self.number("peripheries") == Some(0.0)
            || (self.number("width") == Some(0.0) && self.is_blank())
    }

    pub fn is_blank(&self) -> bool {
        self.get("label").is_some_and(|label| label.trim().is_empty())
    }

    /// The text that a node shows in place of its name.
    pub fn caption(&self) -> Option<&str> {
        self.labels().next().filter(|_| !self.has_style("invis") && !self.has_shape(&["point"]))
    }

    pub fn is_final(&self) -> bool {
        let is_doubled = self.has_shape(&["doublecircle", "doubleoctagon", "tripleoctagon"]);
        self.affirms(&FINAL_FLAGS) || self.number("peripheries").map_or(is_doubled, |rims| rims >= 2.0)
    }

    /// Whether a node says by itself that it is an initial or a final state.
    pub fn is_marked(&self) -> bool {
        self.is_final() || self.affirms(&INITIAL_FLAGS)
    }

    /// Whether an edge has an arrowhead at its head, and whether it has one at its tail.
    pub fn arrowheads(&self) -> (bool, bool) {
        let (at_head, at_tail) = match self.get("dir") {
            Some("back") => (false, true),
            Some("both") => (true, true),
            Some("none") => (false, false),
            _ => (true, false),
        };
        let is_drawn = |name| self.get(name) != Some("none");
        (at_head && is_drawn("arrowhead"), at_tail && is_drawn("arrowtail"))
    }

    /// The texts at an edge or in a node, as they are written. The first is the one that is read.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        // `texlbl` is what dot2tex shows in place of `label`.
        let is_text = |text: &&str| !text.trim().is_empty() && *text != "\\N";
        let main = self.get("label").filter(is_text).or(self.get("texlbl"));
        [main, self.get("xlabel"), self.get("taillabel"), self.get("headlabel")]
            .into_iter()
            .flatten()
            .filter(is_text)
    }

    pub fn is_labelled(&self) -> bool {
        self.labels().next().is_some() || self.get("letters").is_some()
    }
}

/// A label with its escapes undone.
pub fn unescaped(label: &str) -> String {
    // Those who write for dot2tex mean LaTeX's commands, not a line break before "ambda".
    let unescape = |part: &str| {
        let part = part.replace("\\lambda", "λ").replace("\\ldots", "…");
        ["\\n", "\\l", "\\r"].iter().fold(part, |part, end| part.replace(end, "\n"))
    };
    label.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\").trim().to_owned()
}

/// The value of an attribute that holds a JSON list of letters.
pub fn letter_list(value: &str) -> serde_json::Result<Vec<String>> {
    serde_json::from_str(&value.replace("\\\\", "\\"))
}

fn starts_with_any(text: &str, words: &[&str]) -> bool {
    let text: String = plain(text).trim_start_matches('_').chars().take(16).collect();
    words.iter().any(|word| text.to_lowercase().starts_with(word))
}

/// Whether a name or a label says "start here".
pub fn says_start(text: &str) -> bool {
    starts_with_any(text, &START_NAMES)
}

/// Whether a name or a label says "accept here".
pub fn says_final(text: &str) -> bool {
    starts_with_any(text, &["final", "accept", "end", "exit", "out", "stop"])
}
