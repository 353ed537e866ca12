//! What the attributes of a node or an edge show to someone who looks at the picture.

use super::syntax::Attributes;
use crate::read::markup::plain;

/// How the names of the nodes that start arrows come from begin.
const START_NAMES: [&str; 9] =
    ["start", "init", "begin", "entry", "dummy", "fake", "null", "hidden", "phantom"];

impl Attributes {
    fn is_one_of(&self, name: &str, values: &[&str]) -> bool {
        self.get(name)
            .is_some_and(|value| values.iter().any(|known| known.eq_ignore_ascii_case(value.trim())))
    }

    fn affirms(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is_one_of(name, &["true", "yes", "1"]))
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn has_style(&self, style: &str) -> bool {
        self.get("style").is_some_and(|styles| styles.contains(style))
    }

    /// A node with no outline, or no more than a dot.
    pub fn is_ghost(&self) -> bool {
        self.has_style("invis")
            || self.is_one_of("shape", &["point", "none", "plaintext", "plain"])
            || self.number("peripheries") == Some(0.0)
            || (self.number("width") == Some(0.0) && self.is_blank())
    }

    pub fn is_blank(&self) -> bool {
        self.get("label").is_some_and(|label| label.trim().is_empty())
    }

    pub fn is_initial(&self) -> bool {
        self.affirms(&["initial", "start", "is_start"])
    }

    /// Strictly the centre of a layout, which some libraries put at the initial state.
    pub fn is_root(&self) -> bool {
        self.affirms(&["root"])
    }

    pub fn is_final(&self) -> bool {
        let doubled = || self.is_one_of("shape", &["doublecircle", "doubleoctagon", "tripleoctagon"]);
        self.affirms(&["final", "accepting", "is_final"])
            || self.number("peripheries").map_or_else(doubled, |rims| rims >= 2.0)
    }

    /// The text at an edge or in a node, with its escapes undone. It may be empty.
    pub fn label(&self) -> String {
        let mut texts = ["label", "texlbl", "xlabel", "taillabel", "headlabel"]
            .into_iter()
            .filter_map(|name| self.get(name));
        let text = texts.find(|text| !text.trim().is_empty() && *text != "\\N").unwrap_or_default();
        // Those who write for dot2tex mean LaTeX's commands, not a line break before "ambda".
        let unescaped = |part: &str| {
            let part = part.replace("\\lambda", "λ").replace("\\ldots", "…");
            ["\\n", "\\l", "\\r"].iter().fold(part, |part, end| part.replace(end, "\n"))
        };
        text.split("\\\\").map(unescaped).collect::<Vec<_>>().join("\\").trim().to_owned()
    }

    /// An attribute that holds a JSON list of letters.
    pub fn letters(&self, name: &str) -> Option<serde_json::Result<Vec<String>>> {
        self.get(name).map(|list| serde_json::from_str(&list.replace("\\\\", "\\")))
    }
}

/// Whether a name or a label says "start here".
pub fn says_start(text: &str) -> bool {
    let text = plain(text).to_lowercase();
    START_NAMES.iter().any(|name| text.trim_start_matches('_').starts_with(name))
}
