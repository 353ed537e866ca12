//! The DOT language, as far as it says what is drawn: nodes and edges with their attributes.
//!
//! The rules are Graphviz's, and `scripts/check-dot.py` compares the two:
//!
//! - A default such as `node [shape=circle]` holds in its subgraph, and only for the nodes and
//!   edges that are made after it.
//! - A subgraph whose name occurs again under the same parent is reopened, with its nodes and its
//!   own defaults. As an end of an edge it stands for all its nodes.
//! - Two statements name the same edge if they agree in tail, head and `key`. In a strict graph
//!   tail and head suffice.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{Token, Tokens};
use crate::nfa::{MAX_STATES, MAX_TRANSITIONS, Oversize};
use crate::read::{ReadError, Reading, quote};
use crate::support::syntax::MAX_NESTING;

/// The attributes that can bear on the language. The others are dropped.
const MEANINGFUL: &str = "label xlabel taillabel headlabel texlbl shape style peripheries width dir arrowhead \
                          arrowtail key letters alphabet root initial start is_start final accepting is_final";

// What each part takes in memory, here and while the picture is read.
const NODE_BYTES: usize = 260;
const EDGE_BYTES: usize = 120;
const SUBGRAPH_BYTES: usize = 300;
const ENTRY_BYTES: usize = 80;

/// Equal values share one allocation, so the address of a value identifies it.
#[derive(Clone, Default)]
pub struct Attributes(Vec<(&'static str, Rc<str>)>);

impl Attributes {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.shared(name).map(|value| &**value)
    }

    fn shared(&self, name: &str) -> Option<&Rc<str>> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    fn update(&mut self, later: &Attributes) {
        self.0.retain(|(name, _)| later.get(name).is_none());
        self.0.reserve_exact(later.0.len());
        self.0.extend_from_slice(&later.0);
    }

    fn updated(&self, later: &Attributes) -> Attributes {
        let mut all = self.clone();
        all.update(later);
        all
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

pub struct Node {
    pub line: usize,
    pub attributes: Attributes,
    /// The first cluster that mentions it, or the outermost cluster around that.
    pub cluster: Option<Rc<str>>,
    /// A line that lists it under a default that makes final states, but too late for the default.
    pub listed_late: Option<usize>,
}

pub struct Edge {
    pub line: usize,
    pub tail: usize,
    pub head: usize,
    pub attributes: Rc<Attributes>,
}

#[derive(Default)]
pub struct Graph {
    pub line: usize,
    pub name: Rc<str>,
    pub attributes: Attributes,
    pub nodes: IndexMap<Rc<str>, Node>,
    pub edges: Vec<Edge>,
    /// The labels of the graph and of its subgraphs, each with its line.
    pub titles: Vec<(usize, Rc<str>)>,
}

impl Graph {
    pub fn id(&self, node: usize) -> &str {
        self.nodes.get_index(node).map_or("", |(id, _)| id)
    }
}

#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

#[derive(Default)]
struct Subgraph {
    /// The defaults that its own statements set.
    defaults: Defaults,
    nodes: BTreeSet<usize>,
    children: FxHashMap<Rc<str>, usize>,
}

/// Where a statement stands.
#[derive(Default)]
struct Scope {
    /// The subgraphs around it, outermost first, without the graph itself.
    path: Vec<usize>,
    /// The defaults in force.
    defaults: Defaults,
    cluster: Option<Rc<str>>,
}

impl Scope {
    fn subgraph(&self) -> usize {
        self.path.last().copied().unwrap_or(0)
    }
}

/// One end of an edge statement.
enum End {
    Nodes(Vec<usize>),
    Subgraph(usize),
}

struct Parser<'a, 'text> {
    tokens: &'a mut Tokens<'text>,
    reading: &'a mut Reading,
    graph: Graph,
    strict: bool,
    /// The first is the graph itself.
    subgraphs: Vec<Subgraph>,
    /// The edges that a later statement can name again, by tail, head and key.
    named_edges: FxHashMap<(usize, usize, Option<Rc<str>>), usize>,
    values: FxHashSet<Rc<str>>,
}

/// The next graph of the file.
pub fn parse(tokens: &mut Tokens, reading: &mut Reading) -> Result<Graph, ReadError> {
    let line = tokens.line;
    let strict = tokens.eat("strict")?;
    if tokens.ahead == Token::Fixed("graph") {
        return Err(ReadError::new("this DOT graph is undirected; an automaton is a digraph"));
    }
    tokens.expect("digraph")?;
    let name = tokens.name()?.unwrap_or_default();
    let mut parser = Parser {
        tokens,
        reading,
        graph: Graph { line, name, ..Graph::default() },
        strict,
        subgraphs: vec![Subgraph::default()],
        named_edges: FxHashMap::default(),
        values: FxHashSet::default(),
    };
    parser.body(Scope::default())?;
    parser.tokens.eat(";")?;
    Ok(parser.graph)
}

impl Parser<'_, '_> {
    /// Statements in braces.
    fn body(&mut self, mut scope: Scope) -> Result<(), ReadError> {
        self.tokens.expect("{")?;
        while !self.tokens.eat("}")? {
            self.reading.meter.poll()?;
            if self.tokens.eat("node")? {
                let attributes = self.attributes()?;
                self.reading.meter.charge(attributes.bytes())?;
                scope.defaults.node.update(&attributes);
                self.subgraphs[scope.subgraph()].defaults.node.update(&attributes);
            } else if self.tokens.eat("edge")? {
                let attributes = self.attributes()?;
                self.reading.meter.charge(attributes.bytes())?;
                scope.defaults.edge.update(&attributes);
                self.subgraphs[scope.subgraph()].defaults.edge.update(&attributes);
            } else if self.tokens.eat("graph")? {
                let line = self.tokens.line;
                let attributes = self.attributes()?;
                self.describe_graph(&scope, &attributes, line)?;
            } else if !self.tokens.eat(";")? {
                self.statement(&scope)?;
            }
        }
        Ok(())
    }

    fn describe_graph(
        &mut self,
        scope: &Scope,
        attributes: &Attributes,
        line: usize,
    ) -> Result<(), ReadError> {
        if scope.path.is_empty() {
            self.graph.attributes.update(attributes);
        }
        if let Some(title) = attributes.shared("label").filter(|title| !title.trim().is_empty()) {
            // The clusters of two operands are labelled with their names.
            if scope.cluster.as_ref().and_then(|name| name.strip_prefix("cluster_")) != Some(title) {
                self.reading.meter.charge(ENTRY_BYTES)?;
                self.graph.titles.push((line, Rc::clone(title)));
            }
        }
        Ok(())
    }

    /// `name = value`, nodes, a subgraph, or a chain of edges.
    fn statement(&mut self, scope: &Scope) -> Result<(), ReadError> {
        let line = self.tokens.line;
        let known_nodes = self.graph.nodes.len();
        let first = self.tokens.name()?;
        if let Some(name) = &first
            && self.tokens.eat("=")?
        {
            let attribute = self.value_of(name)?;
            return self.describe_graph(scope, &attribute, line);
        }
        let mut chain = vec![self.end(first, scope, line)?];
        while self.tokens.eat("->")? {
            self.reading.meter.check_room(ENTRY_BYTES * chain.len())?;
            let first = self.tokens.name()?;
            chain.push(self.end(first, scope, line)?);
        }
        let own = self.attributes()?;
        let [End::Nodes(nodes)] = &chain[..] else { return self.add_edges(&chain, &own, scope, line) };
        for &index in nodes {
            self.reading.meter.charge(own.bytes())?;
            let node = &mut self.graph.nodes[index];
            node.attributes.update(&own);
            if index < known_nodes && own.get("shape").is_none() {
                node.listed_late = scope.defaults.node.is_final().then_some(line);
            }
        }
        Ok(())
    }

    fn add_edges(
        &mut self,
        chain: &[End],
        own: &Attributes,
        scope: &Scope,
        line: usize,
    ) -> Result<(), ReadError> {
        let attributes = Rc::new(scope.defaults.edge.updated(own));
        self.reading.meter.charge(ENTRY_BYTES + attributes.bytes())?;
        for step in chain.windows(2) {
            let [tails, heads] = [&step[0], &step[1]].map(|end| match end {
                End::Nodes(nodes) => nodes.clone(),
                End::Subgraph(subgraph) => self.subgraphs[*subgraph].nodes.iter().copied().collect(),
            });
            let count = tails.len().saturating_mul(heads.len());
            if count > MAX_TRANSITIONS - self.graph.edges.len() {
                return Err(Oversize::Count(MAX_TRANSITIONS, "transitions").into());
            }
            self.reading.meter.check_room(count * EDGE_BYTES)?;
            for &tail in &tails {
                for &head in &heads {
                    self.add_edge(Edge { line, tail, head, attributes: Rc::clone(&attributes) }, own)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the edge, unless it exists. Then only the statement's `own` attributes apply to it.
    fn add_edge(&mut self, edge: Edge, own: &Attributes) -> Result<(), ReadError> {
        let key = own.shared("key").cloned();
        let name = (edge.tail, edge.head, key.clone());
        if let Some(&index) = self.named_edges.get(&name) {
            let earlier = &mut self.graph.edges[index];
            let merged = earlier.attributes.updated(own);
            self.reading.meter.charge(ENTRY_BYTES + merged.bytes())?;
            let before = std::mem::replace(&mut earlier.attributes, Rc::new(merged));
            let after = Rc::clone(&earlier.attributes);
            if before.get("label") != after.get("label") {
                self.warn_of_lost_label(&edge, &before);
            } else if self.strict && edge.attributes.get("label") != after.get("label") {
                // A default does not reach an edge that exists.
                self.warn_of_lost_label(&edge, &edge.attributes);
            }
            return Ok(());
        }
        let pair = (edge.tail, edge.head, None);
        if self.strict && self.named_edges.contains_key(&pair) {
            self.warn_of_lost_label(&edge, &edge.attributes);
            return Ok(self.reading.meter.poll()?);
        }
        for name in self.strict.then_some(pair).into_iter().chain(key.map(|_| name)) {
            self.reading.meter.charge(ENTRY_BYTES)?;
            self.named_edges.insert(name, self.graph.edges.len());
        }
        self.reading.meter.charge(EDGE_BYTES)?;
        self.graph.edges.push(edge);
        Ok(())
    }

    fn warn_of_lost_label(&mut self, edge: &Edge, lost: &Attributes) {
        let Some(label) = lost.get("label").filter(|label| !label.is_empty()) else { return };
        let rule = match self.strict {
            true => "a strict digraph has one edge for each pair of nodes",
            false => "edges with the same key are one edge",
        };
        let [label, tail, head] = [label, self.graph.id(edge.tail), self.graph.id(edge.head)].map(quote);
        let cause = format!("{rule}, so the label {label} from {tail} to {head} is neither drawn nor read");
        self.reading.warn(edge.line, cause);
    }

    /// The nodes of a list that starts with `first`, or else a subgraph.
    fn end(&mut self, first: Option<Rc<str>>, scope: &Scope, line: usize) -> Result<End, ReadError> {
        let Some(mut name) = first else { return self.subgraph(scope).map(End::Subgraph) };
        let mut nodes = Vec::new();
        loop {
            self.reading.meter.check_room(32 * nodes.len())?;
            nodes.push(self.node(name, scope, line)?);
            // A port only says where an edge meets the node.
            while self.tokens.eat(":")? {
                self.tokens.expect_name()?;
            }
            if !self.tokens.eat(",")? {
                return Ok(End::Nodes(nodes));
            }
            name = self.tokens.expect_name()?;
        }
    }

    /// The number of the node, which its first mention makes.
    fn node(&mut self, name: Rc<str>, scope: &Scope, line: usize) -> Result<usize, ReadError> {
        let index = match self.graph.nodes.get_index_of(&name) {
            Some(index) => index,
            None if self.graph.nodes.len() > MAX_STATES => {
                return Err(Oversize::Count(MAX_STATES, "states").into());
            }
            None => {
                let attributes = scope.defaults.node.clone();
                self.reading.meter.charge(NODE_BYTES + name.len() + attributes.bytes())?;
                self.graph
                    .nodes
                    .insert_full(name, Node { line, attributes, cluster: None, listed_late: None })
                    .0
            }
        };
        if self.graph.nodes[index].cluster.is_none() {
            self.graph.nodes[index].cluster.clone_from(&scope.cluster);
        }
        for &subgraph in &scope.path {
            if self.subgraphs[subgraph].nodes.insert(index) {
                self.reading.meter.charge(24)?;
            }
        }
        Ok(index)
    }

    /// Reads a subgraph, and returns its number.
    fn subgraph(&mut self, outer: &Scope) -> Result<usize, ReadError> {
        if !matches!(self.tokens.ahead, Token::Fixed("subgraph" | "{")) {
            return Err(self.tokens.unexpected("a node or '}'"));
        } else if outer.path.len() == MAX_NESTING {
            return Err(ReadError::new(format!("subgraphs are nested more than {MAX_NESTING} deep")));
        }
        let name = if self.tokens.eat("subgraph")? { self.tokens.name()? } else { None };
        let next = self.subgraphs.len();
        let siblings = &mut self.subgraphs[outer.subgraph()].children;
        let index = name.clone().map_or(next, |name| *siblings.entry(name).or_insert(next));
        if index == next {
            self.reading.meter.charge(SUBGRAPH_BYTES + name.as_deref().map_or(0, str::len))?;
            self.subgraphs.push(Subgraph::default());
        }
        let own = &self.subgraphs[index].defaults;
        let defaults = Defaults {
            node: outer.defaults.node.updated(&own.node),
            edge: outer.defaults.edge.updated(&own.edge),
        };
        let cluster = outer.cluster.clone().or(name.filter(|name| name.starts_with("cluster")));
        self.body(Scope { path: [&outer.path[..], &[index]].concat(), defaults, cluster })?;
        Ok(index)
    }

    /// Any number of lists `[name=value, …]`.
    fn attributes(&mut self) -> Result<Attributes, ReadError> {
        let mut attributes = Attributes::default();
        while self.tokens.eat("[")? {
            while !self.tokens.eat("]")? {
                let name = self.tokens.expect_name()?;
                // If a lone name were allowed, `[label=a,b]` would lose its b.
                self.tokens.expect("=")?;
                attributes.update(&self.value_of(&name)?);
                while self.tokens.eat(",")? || self.tokens.eat(";")? {}
            }
        }
        Ok(attributes)
    }

    /// Reads the value after `name =`. The result is empty if the attribute has no meaning for us.
    fn value_of(&mut self, name: &str) -> Result<Attributes, ReadError> {
        let value = self.tokens.expect_name()?;
        self.reading.meter.poll()?;
        let Some(name) = MEANINGFUL.split(' ').find(|known| *known == name) else {
            return Ok(Attributes::default());
        };
        let value = match self.values.get(&value) {
            Some(known) => Rc::clone(known),
            None => {
                self.reading.meter.charge(ENTRY_BYTES + value.len())?;
                self.values.insert(Rc::clone(&value));
                value
            }
        };
        Ok(Attributes(vec![(name, value)]))
    }
}
