//! Graphviz DOT. `dot` makes the layout; weights only keep the chain of states straight.
//!
//! The attribute `alphabet` says what Σ is. `letters` spells out a label only where a name would
//! be misread, so that as a rule an edited label is what is read back.

use super::graph::{Graph, Name};
use crate::Input;
use crate::read::is_empty_word;
use crate::write::exact_json;

const OPENING: &str = r#"digraph automaton {
  rankdir=LR;
  nodesep=0.3;
  fontname="Times-Italic";
  node [shape=circle, fontname="Times-Roman", width=0.45, margin=0.02];
  edge [fontname="Times-Italic", arrowhead=vee, arrowsize=0.6];
"#;

pub fn dot(input: &Input) -> String {
    let graphs: Vec<_> =
        input.languages.iter().map(|language| Graph::new(language, &input.alphabet)).collect();
    // From left to right, `dot` leaves no room for the width of a loop's label.
    let loops =
        graphs.iter().flat_map(|graph| &graph.diagram.arrows).filter(|arrow| arrow.source == arrow.target);
    let inches = loops.map(|arrow| (arrow.label_size.x - 10.0) / 30.0).fold(0.35, f64::max);
    let mut out = format!("{OPENING}  ranksep={inches:.2};\n");
    out += &format!("  alphabet={};\n", list(input.alphabet.iter()));
    // `dot` stacks clusters from the bottom, so K goes last to come out on top.
    for (index, graph) in graphs.iter().enumerate().rev() {
        let name = input.operand_name(index);
        if input.languages.len() == 1 {
            out += &automaton(graph, &input.alphabet, "q", "  ");
        } else {
            out +=
                &format!("  subgraph cluster_{name} {{\n    label=\"{name}\"; labeljust=l; peripheries=0;\n");
            out += &automaton(graph, &input.alphabet, name, "    ");
            out += "  }\n";
        }
    }
    out + "}\n"
}

/// A JSON list of letters, as the value of an attribute.
fn list<'a>(letters: impl Iterator<Item = &'a String>) -> String {
    let json = exact_json(&letters.map(String::as_str).collect());
    format!("\"{}\"", json.replace('\\', "\\\\").replace('"', "\\\""))
}

fn automaton(graph: &Graph, alphabet: &[String], prefix: &str, indent: &str) -> String {
    let is_plain = |name: &String| {
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric()) && !is_empty_word(name)
    };
    let are_plain = alphabet.iter().all(is_plain);
    let mut lines = vec![format!("{prefix}start [shape=none, label=\"\", width=0, height=0, margin=0];")];
    for (q, name) in graph.names.iter().enumerate() {
        let shape = if graph.finals[q] { ", shape=doublecircle, width=0.36" } else { "" };
        lines.push(format!("{prefix}{q} [label=\"{}\"{shape}];", text(name)));
    }
    lines.push(format!("{prefix}start -> {prefix}{} [weight=20];", graph.diagram.initial));
    let is_chain = 3 * (1..graph.diagram.states).filter(|&q| graph.diagram.has_arrow(q - 1, q)).count()
        >= 2 * graph.diagram.states;
    for (arrow, label) in graph.arrows() {
        let rows: Vec<_> =
            label.lines.iter().map(|line| line.iter().map(text).collect::<Vec<_>>().join(",")).collect();
        let weight = if is_chain && arrow.target == arrow.source + 1 { ", weight=20" } else { "" };
        let letters = match are_plain {
            true => String::new(),
            false => format!(", letters={}", list(label.letters.iter().map(|&x| &alphabet[x]))),
        };
        let (source, target) = (arrow.source, arrow.target);
        lines.push(format!(
            "{prefix}{source} -> {prefix}{target} [label=\"{}\"{letters}{weight}];",
            rows.join(",\\n")
        ));
    }
    lines.iter().map(|line| format!("{indent}{line}\n")).collect()
}

/// A name within quotes, where a backslash starts an escape and `&` an entity.
fn text(name: &Name) -> String {
    match name {
        Name::Symbol(c, digits) => format!("{c}{digits}"),
        Name::AllBut(names) if names.is_empty() => "Σ".to_owned(),
        Name::AllBut(names) => format!("Σ∖{{{}}}", names.iter().map(text).collect::<Vec<_>>().join(",")),
        Name::Dots => "…".to_owned(),
        Name::Number(text) | Name::Text(text) => {
            text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        }
    }
}
