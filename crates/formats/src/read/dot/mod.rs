//! Graphviz DOT, read as its picture is: an arrow from nowhere marks an initial state, a double
//! rim or an arrow to nowhere a final one, and a label lists letters.

mod look;
mod picture;
mod syntax;
mod tokens;
mod transitions;

use self::picture::Picture;
use self::syntax::{Attributes, Edge, Graph};
use self::tokens::{Token, Tokens};
use super::{ReadError, Reading, lines, quote};
use crate::options::Options;

/// The clusters in which we write two operands.
const OPERANDS: [&str; 2] = ["cluster_K", "cluster_L"];

/// Spot writes the acceptance condition of an ω-automaton into the label of the graph.
const ACCEPTANCE_CONDITIONS: [&str; 7] = ["Büchi", "Inf(", "Fin(", "[Rabin", "[Streett", "[parity ", "[all]"];

pub fn is_graph(text: &str) -> bool {
    let opens = || -> Result<bool, ReadError> {
        let mut tokens = Tokens::new(text)?;
        tokens.eat("strict")?;
        let keyword = tokens.eat("digraph")? || tokens.eat("graph")?;
        tokens.name()?;
        Ok(keyword && tokens.ahead == Token::Fixed("{"))
    };
    opens().unwrap_or(false) || lines(text).any(|(_, line)| line.starts_with("digraph"))
}

pub fn read(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(text)?;
    while tokens.ahead != Token::End {
        let graph = syntax::parse(&mut tokens, reading).map_err(|fault| fault.on(tokens.line))?;
        check_kind(&graph).map_err(|fault| fault.on(graph.line))?;
        let arrows = arrows(&graph, reading)?;
        let operands = operands(&graph, &arrows);
        for nodes in operands.iter().cloned() {
            let arrows = arrows.iter().filter(|arrow| nodes.binary_search(&arrow.tail).is_ok()).collect();
            let picture = Picture { graph: &graph, options, nodes, arrows };
            let nfa = picture.nfa(reading).map_err(|fault| fault.on(graph.line))?;
            reading.push(nfa)?;
        }
        warn_of_decoration(&graph, &operands, reading);
    }
    if let Some((line, word)) = tokens.first_split_word {
        let cause = "is read as one name, although Graphviz splits it in two; put it in quotation marks";
        reading.warn(line, format_args!("{} {cause}", quote(word)));
    }
    Ok(())
}

/// Refuses the graphs that look like finite automata but say that they mean something else.
fn check_kind(graph: &Graph) -> Result<(), ReadError> {
    let title = graph.attributes.get("label").unwrap_or_default().replace("Buchi", "Büchi");
    if &*graph.name == "MONA_DFA" {
        Err(ReadError::not_finite("a picture by MONA, in which X is any bit and the first letter is a dummy"))
    } else if ACCEPTANCE_CONDITIONS.iter().any(|condition| title.contains(condition)) {
        Err(ReadError::not_finite("a Büchi automaton or another automaton on infinite words, by its label"))
    } else {
        Ok(())
    }
}

/// Warns of the parts of a graph that are in none of its `operands`: titles, lone nodes, invisible edges
/// and the texts beside nodes.
fn warn_of_decoration(graph: &Graph, operands: &[Vec<usize>], reading: &mut Reading) {
    let titles = graph.titles.iter().map(|(line, title)| (*line, title));
    reading.pass_over_all(titles, |title| format!("the title {}", quote(title)));

    let mut is_used = vec![false; graph.nodes.len()];
    for edge in &graph.edges {
        is_used[edge.tail] = true;
        is_used[edge.head] = true;
    }
    for &node in operands.iter().flatten() {
        is_used[node] |= graph.nodes[node].attributes.is_marked();
    }
    let lone = graph.nodes.iter().zip(&is_used).filter(|(_, is_used)| !**is_used);
    let lone = lone.map(|((id, node), _)| (node.line, id));
    reading.pass_over_all(lone, |id| format!("the node {}, which no edge touches,", quote(id)));

    let nodes = graph.nodes.values().zip(&is_used).filter(|(_, is_used)| **is_used);
    let texts = nodes.filter_map(|(node, _)| Some((node.line, node.attributes.labels().nth(1)?)));
    reading.pass_over_all(texts, |text| format!("the further label {} of a node", quote(text)));

    // An invisible edge with a label has a warning of its own.
    let is_layout = |edge: &&Edge| edge.attributes.has_style("invis") && !edge.attributes.is_labelled();
    reading.pass_over_all(graph.edges.iter().filter(is_layout).map(|edge| (edge.line, edge)), |edge| {
        format!("the invisible edge from {} to {}", quote(graph.id(edge.tail)), quote(graph.id(edge.head)))
    });
}

/// A visible edge, in the direction in which it points.
struct Arrow<'a> {
    line: usize,
    tail: usize,
    head: usize,
    attributes: &'a Attributes,
}

/// One arrow for each arrowhead of the picture.
fn arrows<'a>(graph: &'a Graph, reading: &mut Reading) -> Result<Vec<Arrow<'a>>, ReadError> {
    let mut arrows = Vec::new();
    for edge in &graph.edges {
        reading.meter.poll()?;
        let (line, attributes) = (edge.line, &*edge.attributes);
        let name =
            || format!("the edge from {} to {}", quote(graph.id(edge.tail)), quote(graph.id(edge.head)));
        let is_labelled = attributes.is_labelled();
        if attributes.has_style("invis") {
            if is_labelled {
                reading.warn(line, format_args!("{} is invisible, so its label is not read", name()));
            }
            continue;
        }
        let (mut forward, backward) = attributes.arrowheads();
        // A loop needs no arrowhead to show where it leads.
        forward |= is_labelled && edge.tail == edge.head;
        if !forward && !backward {
            let cause = format!("{} has no arrowhead (dir=none or arrowhead=none)", name());
            if is_labelled {
                return Err(ReadError::new(format!("{cause}, so its label is no transition")).on(line));
            }
            reading.warn(line, format_args!("{cause}, and is passed over"));
        }
        if forward {
            arrows.push(Arrow { line, tail: edge.tail, head: edge.head, attributes });
        }
        if backward {
            reading.meter.charge(2 * size_of::<Arrow>())?;
            arrows.push(Arrow { line, tail: edge.head, head: edge.tail, attributes });
        }
    }
    Ok(arrows)
}

/// The nodes of each automaton in rising order: those of the clusters of K and L, or else all.
fn operands(graph: &Graph, arrows: &[Arrow]) -> Vec<Vec<usize>> {
    let cluster = |node: usize| graph.nodes[node].cluster.as_deref();
    let nodes_of = |name| (0..graph.nodes.len()).filter(|&node| cluster(node) == Some(name)).collect();
    let parts: Vec<Vec<usize>> = OPERANDS.map(nodes_of).into();
    let is_within = |arrow: &Arrow| {
        cluster(arrow.tail).is_some_and(|name| OPERANDS.contains(&name) && cluster(arrow.head) == Some(name))
    };
    if parts.iter().any(Vec::is_empty) || !arrows.iter().all(is_within) {
        return vec![(0..graph.nodes.len()).collect()];
    }
    parts
}
