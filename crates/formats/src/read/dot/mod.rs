//! Graphviz DOT, read as its picture is: an arrow from nowhere marks an initial state, a double
//! rim or an arrow to nowhere a final one, and a label lists letters.

mod look;
mod syntax;
mod tokens;

use rustc_hash::{FxHashMap, FxHashSet};

use self::look::says_start;
use self::syntax::{Attributes, Graph};
use self::tokens::{Token, Tokens};
use super::labels::{Label, is_empty_word};
use super::markup::plain;
use super::{Fault, Reading, doubts, lines};
use crate::options::{Applied, Options};
use crate::sketch::Sketch;

/// The clusters in which we write two operands.
const OPERANDS: [&str; 2] = ["cluster_K", "cluster_L"];

pub fn is_graph(text: &str) -> bool {
    let opens = || -> Result<bool, Fault> {
        let mut tokens = Tokens::new(text)?;
        tokens.eat("strict")?;
        let keyword = tokens.eat("digraph")? || tokens.eat("graph")?;
        tokens.name()?;
        Ok(keyword && tokens.ahead == Token::Fixed("{"))
    };
    opens().unwrap_or(false) || lines(text).any(|(_, line)| line.starts_with("digraph"))
}

pub fn read(text: &str, options: &Options) -> Result<Reading, Fault> {
    let mut reading = Reading::default();
    for graph in syntax::parse(text)? {
        let arrows = arrows(&graph)?;
        let cluster = |node: usize| graph.nodes[node].cluster.as_deref();
        let nodes_of = |name| (0..graph.nodes.len()).filter(|&node| cluster(node) == Some(name)).collect();
        let mut parts: Vec<Vec<usize>> = OPERANDS.map(nodes_of).into();
        let within = |arrow: &Arrow| {
            cluster(arrow.tail)
                .is_some_and(|name| OPERANDS.contains(&name) && cluster(arrow.head) == Some(name))
        };
        if parts.iter().any(Vec::is_empty) || !arrows.iter().all(within) {
            parts = vec![(0..graph.nodes.len()).collect()];
        }
        for nodes in parts {
            let arrows = arrows.iter().filter(|arrow| nodes.binary_search(&arrow.tail).is_ok()).collect();
            let picture = Picture { graph: &graph, options, nodes, arrows };
            let sketch = picture.sketch(&mut reading).map_err(|fault| fault.on(graph.line))?;
            reading.push(sketch)?;
        }
    }
    Ok(reading)
}

/// A visible edge, in the direction in which it points.
struct Arrow<'a> {
    line: usize,
    tail: usize,
    head: usize,
    label: String,
    attributes: &'a Attributes,
}

fn arrows(graph: &Graph) -> Result<Vec<Arrow<'_>>, Fault> {
    let mut arrows = Vec::new();
    for edge in graph.edges.iter().filter(|edge| !edge.attributes.has_style("invis")) {
        let (forward, back) = ((edge.tail, edge.head), (edge.head, edge.tail));
        let ends = match edge.attributes.get("dir") {
            Some("back") => &[back][..],
            Some("both") => &[forward, back],
            Some("none") => return Err(Fault::new("an edge with dir=none is no transition").on(edge.line)),
            _ => &[forward],
        };
        let (line, attributes) = (edge.line, &*edge.attributes);
        arrows.extend(ends.iter().map(|&(tail, head)| Arrow {
            line,
            tail,
            head,
            label: attributes.label(),
            attributes,
        }));
    }
    Ok(arrows)
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    State,
    /// Where start arrows come from.
    Entry,
    /// Where the arrows that mark final states go.
    Exit,
    /// A title, say.
    Decoration,
}

/// The part of a graph that is one automaton.
struct Picture<'a> {
    graph: &'a Graph,
    options: &'a Options,
    nodes: Vec<usize>,
    arrows: Vec<&'a Arrow<'a>>,
}

impl Picture<'_> {
    fn id(&self, node: usize) -> &str {
        self.graph.nodes.get_index(node).map_or("", |(id, _)| id)
    }

    fn look(&self, node: usize) -> &Attributes {
        &self.graph.nodes[node].attributes
    }

    /// The alphabet as we write it. Another tool's attribute of that name is no JSON list.
    fn listed(&self) -> Option<Vec<String>> {
        self.graph.attributes.letters("alphabet")?.ok()
    }

    fn roles(&self) -> Vec<Role> {
        let count = self.graph.nodes.len();
        let (mut entering, mut leaving) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for arrow in &self.arrows {
            entering[arrow.head].push(&*arrow.label);
            leaving[arrow.tail].push(&*arrow.label);
        }
        let role = |node: usize| {
            let (look, id) = (self.look(node), self.id(node));
            let (entering, leaving): (&[&str], &[&str]) = (&entering[node], &leaving[node]);
            let unseen = look.is_ghost() || id.trim().is_empty();
            let marks_start = |label: &&str| match unseen {
                true => label.is_empty() || says_start(label) || is_empty_word(label),
                false => label.is_empty() && (look.is_blank() || says_start(id) || says_start(&look.label())),
            };
            match (entering, leaving) {
                ([], [_, ..]) if (unseen || !look.is_final()) && leaving.iter().all(marks_start) => {
                    Role::Entry
                }
                _ if look.is_final() || look.is_initial() => Role::State,
                ([], []) => Role::Decoration,
                (_, []) if unseen && entering.iter().all(|label| label.is_empty()) => Role::Exit,
                _ => Role::State,
            }
        };
        (0..count).map(role).collect()
    }

    fn sketch(&self, reading: &mut Reading) -> Result<Sketch, Fault> {
        let roles = self.roles();
        let nodes: Vec<usize> =
            self.nodes.iter().copied().filter(|&node| roles[node] == Role::State).collect();
        let mut sketch = Sketch::default();
        for &node in &nodes {
            let (state, look) = (sketch.state(self.id(node))?, self.look(node));
            let name = plain(&look.label()).into_owned();
            if !name.is_empty() {
                sketch.names[state] = Some(name);
            }
            sketch.initial.extend(look.is_initial().then_some(state));
            sketch.finals.extend(look.is_final().then_some(state));
            if let Some((line, default)) = &self.graph.nodes[node].listed_late
                && default.is_final()
                && !look.is_final()
            {
                let id = self.id(node);
                let cause =
                    "is mentioned before this default, so Graphviz draws it as not final, and so it is read";
                reading.warn(
                    *line,
                    format_args!("{id} {cause}; write {id} [shape=doublecircle] if it is final"),
                );
            }
        }
        let mut transitions = Vec::new();
        for &arrow in &self.arrows {
            match (nodes.binary_search(&arrow.tail), nodes.binary_search(&arrow.head)) {
                (Ok(source), Ok(target)) => transitions.push((source, arrow, target)),
                (Err(_), Ok(state)) => sketch.initial.push(state),
                (Ok(state), Err(_)) => sketch.finals.push(state),
                (Err(_), Err(_)) => {}
            }
        }
        self.add_transitions(&transitions, &mut sketch, reading)?;
        if sketch.finals.is_empty() {
            let has_output = |name: &Option<String>| name.iter().any(|name| name.contains(['|', '/']));
            if let Some(state) = sketch.names.iter().position(has_output).filter(|_| self.listed().is_none())
            {
                let what = "a Moore machine, a transducer, as its states have outputs and none is final";
                return Err(Fault::not_finite(what).on(self.graph.nodes[nodes[state]].line));
            }
            let cause = "no state has shape=doublecircle or peripheries=2, so the language is empty";
            reading.warn(self.graph.line, cause);
        }
        if sketch.initial.is_empty() {
            sketch.initial.push(self.unmarked_initial(&nodes, reading)?);
        }
        let clusters: FxHashSet<_> =
            sketch.initial.iter().filter_map(|&q| self.graph.nodes[nodes[q]].cluster.as_ref()).collect();
        if clusters.len() > 1 {
            let cause = "several clusters have a start arrow, and are read as one NFA; name two operands";
            reading.warn(self.graph.line, format_args!("{cause} {}", OPERANDS.join(" and ")));
        }
        Ok(sketch)
    }

    /// Without a start arrow, the one state that stands out as other tools' initial states do.
    fn unmarked_initial(&self, nodes: &[usize], reading: &mut Reading) -> Result<usize, Fault> {
        let fix = |id: &str| format!("add 'entry [shape=point]; entry -> \"{id}\";'");
        let signs: [(&str, &dyn Fn(usize) -> bool); 4] = [
            ("the only state", &|_| true),
            ("the root", &|node| self.look(node).is_root()),
            ("bold", &|node| self.look(node).has_style("bold")),
            ("named so", &|node| {
                ["start", "init", "initial"].contains(&self.id(node).to_lowercase().as_str())
            }),
        ];
        for (sign, has) in signs {
            if let [state] = (0..nodes.len()).filter(|&q| has(nodes[q])).collect::<Vec<_>>()[..] {
                let (id, line) = (self.id(nodes[state]), self.graph.nodes[nodes[state]].line);
                let cause = format!("there is no start arrow, so {id} is taken as initial, being {sign}");
                reading.warn(line, format_args!("{cause}; {} to say so", fix(id)));
                return Ok(state);
            }
        }
        let example = nodes.first().map_or("q0", |&node| self.id(node));
        Err(Fault::new(format!("no arrow marks the initial state; {} if it is {example}", fix(example))))
    }

    fn label(&self, arrow: &Arrow, reading: &mut Reading) -> Result<Label, Fault> {
        if let Some(exact) = arrow.attributes.letters("letters") {
            let letters = exact.map_err(|e| Fault::new(format!("letters is not a JSON list: {e}")))?;
            return Ok(Label { letters: letters.into_iter().map(Some).collect(), ..Label::default() });
        }
        if self.options.epsilon.contains(&arrow.label) {
            reading.applied.insert(Applied::Epsilon(arrow.label.clone()));
            return Ok(Label { letters: vec![None], ..Label::default() });
        }
        let label = Label::parse(&arrow.label)?;
        if label.letters.is_empty() && !label.all_but {
            let (tail, head) = (self.id(arrow.tail), self.id(arrow.head));
            return Err(Fault::new(format!(
                "the edge {tail} -> {head} has no label; give it one, pass --epsilon '' to read it as the \
                 empty word, or give {tail} shape=point if this is the start arrow"
            )));
        }
        Ok(label)
    }

    fn add_transitions(
        &self,
        transitions: &[(usize, &Arrow, usize)],
        sketch: &mut Sketch,
        reading: &mut Reading,
    ) -> Result<(), Fault> {
        let listed = self.listed();
        listed.iter().flatten().try_for_each(|name| sketch.letters.declare(name).map(drop))?;
        let (mut open, mut drawn, mut doubt) = (Vec::new(), FxHashMap::default(), None);
        for &(source, arrow, target) in transitions {
            let label = self.label(arrow, reading).map_err(|fault| fault.on(arrow.line))?;
            doubt = doubt.or_else(|| Some((arrow.line, label.warning(&arrow.label)?)));
            if self.graph.strict && *drawn.entry((source, target)).or_insert(&arrow.label) != &arrow.label {
                let cause = "a strict digraph shows only the last of parallel edges, but all are read";
                doubt = doubt.or(Some((arrow.line, format!("{cause}; delete 'strict' to see them"))));
            }
            for name in &label.letters {
                let letter = name.as_deref().map(|name| sketch.letters.number(name)).transpose()?;
                if !label.all_but {
                    sketch.add_move(source, letter, target)?;
                }
            }
            open.extend(label.all_but.then_some((source, arrow.line, label.letters, target)));
        }
        if listed.is_none() {
            let letters =
                || Some((self.graph.line, doubts::of_drawn_letters(&sketch.letters, self.options)?));
            doubt.into_iter().chain(letters()).for_each(|(line, cause)| reading.warn(line, cause));
        }
        // Σ is known only now.
        if let Some(&(_, line, ..)) = open.first().filter(|_| listed.is_none()) {
            self.options.alphabet.iter().try_for_each(|name| sketch.letters.number(name).map(drop))?;
            if sketch.letters.names.is_empty() {
                return Err(Fault::new("no label says which letters Σ has; pass --alphabet").on(line));
            } else if self.options.alphabet.is_empty() {
                let letters = Vec::from_iter(sketch.letters.names.iter().cloned()).join(", ");
                reading.warn(
                    line,
                    format_args!("Σ is read as {{{letters}}}; pass --alphabet to say what it is"),
                );
            }
        }
        for (source, _, excluded, target) in open {
            let excluded: FxHashSet<&String> =
                excluded.iter().flatten().chain(&self.options.epsilon).collect();
            for x in 0..sketch.letters.names.len() {
                if !excluded.contains(&sketch.letters.names[x]) {
                    sketch.add_move(source, Some(x), target)?;
                }
            }
        }
        Ok(())
    }
}
