//! The DOT language, as far as it says what is drawn: nodes and edges with their attributes.
//!
//! As in Graphviz, a default such as `node [shape=circle]` holds to the end of its subgraph, and
//! only for nodes that are first mentioned after it.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use super::tokens::{Token, Tokens};
use crate::read::Fault;
use crate::sketch::{MAX_STATES, MAX_TRANSITIONS, Oversize};
use crate::support::syntax::MAX_NESTING;

/// The attributes that can bear on the language. The others are dropped.
const MEANINGFUL: &str = "label xlabel taillabel headlabel texlbl shape style peripheries width dir letters \
                          alphabet root initial start is_start final accepting is_final";

#[derive(Clone, Default)]
pub struct Attributes(Vec<(&'static str, Rc<str>)>);

impl Attributes {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| &**value)
    }

    fn set(&mut self, name: &str, value: Rc<str>) {
        if let Some(name) = MEANINGFUL.split(' ').find(|known| *known == name) {
            self.0.retain(|(known, _)| *known != name);
            self.0.push((name, value));
        }
    }

    fn update(&mut self, later: &Attributes) {
        later.0.iter().for_each(|(name, value)| self.set(name, Rc::clone(value)));
    }
}

pub struct Node {
    pub line: usize,
    pub attributes: Attributes,
    /// The outermost cluster around its first mention.
    pub cluster: Option<Rc<str>>,
    /// The line that last lists it alone, and what it would be had it not been mentioned before.
    pub listed_late: Option<(usize, Attributes)>,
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
    pub strict: bool,
    pub attributes: Attributes,
    pub nodes: IndexMap<Rc<str>, Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Default)]
struct Scope {
    node: Attributes,
    edge: Attributes,
    cluster: Option<Rc<str>>,
    depth: usize,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    graph: Graph,
}

pub fn parse(text: &str) -> Result<Vec<Graph>, Fault> {
    let mut parser = Parser { tokens: Tokens::new(text)?, graph: Graph::default() };
    let mut graphs = Vec::new();
    while parser.tokens.ahead != Token::End {
        graphs.push(parser.graph().map_err(|fault| fault.on(parser.tokens.line))?);
    }
    Ok(graphs)
}

impl Parser<'_> {
    fn graph(&mut self) -> Result<Graph, Fault> {
        self.graph.line = self.tokens.line;
        self.graph.strict = self.tokens.eat("strict")?;
        if self.tokens.ahead == Token::Fixed("graph") {
            return Err(Fault::new("this DOT graph is undirected; an automaton is a digraph"));
        }
        self.tokens.expect("digraph")?;
        self.tokens.name()?;
        self.body(Scope::default())?;
        self.tokens.eat(";")?;
        Ok(std::mem::take(&mut self.graph))
    }

    /// Statements in braces. Returns the nodes that they mention.
    fn body(&mut self, mut scope: Scope) -> Result<IndexSet<usize>, Fault> {
        if scope.depth > MAX_NESTING {
            return Err(Fault::new(format!("subgraphs are nested more than {MAX_NESTING} deep")));
        }
        self.tokens.expect("{")?;
        let mut mentioned = IndexSet::new();
        while !self.tokens.eat("}")? {
            if self.tokens.eat("node")? {
                scope.node.update(&self.attributes()?);
            } else if self.tokens.eat("edge")? {
                scope.edge.update(&self.attributes()?);
            } else if self.tokens.eat("graph")? {
                let attributes = self.attributes()?;
                self.graph.attributes.update(&attributes);
            } else if !self.tokens.eat(";")? {
                self.statement(&scope, &mut mentioned)?;
            }
        }
        Ok(mentioned)
    }

    /// `name = value`, nodes, a subgraph, or a chain of edges.
    fn statement(&mut self, scope: &Scope, mentioned: &mut IndexSet<usize>) -> Result<(), Fault> {
        let (line, known) = (self.tokens.line, self.graph.nodes.len());
        let first = self.tokens.name()?;
        if let Some(name) = &first
            && self.tokens.eat("=")?
        {
            let value = self.tokens.expect_name()?;
            self.graph.attributes.set(name, value);
            return Ok(());
        }
        let lists_nodes = first.is_some();
        let mut chain = vec![self.ends(first, scope, line)?];
        while self.tokens.eat("->")? {
            let first = self.tokens.name()?;
            chain.push(self.ends(first, scope, line)?);
        }
        let own = self.attributes()?;
        mentioned.extend(chain.iter().flatten());
        if let ([nodes], true) = (&chain[..], lists_nodes) {
            for &index in nodes {
                let node = &mut self.graph.nodes[index];
                node.attributes.update(&own);
                if index < known && own.get("shape").is_none() {
                    node.listed_late = Some((line, scope.node.clone()));
                }
            }
        }
        let mut attributes = scope.edge.clone();
        attributes.update(&own);
        let attributes = Rc::new(attributes);
        for step in chain.windows(2) {
            if self.graph.edges.len() + step[0].len() * step[1].len() > MAX_TRANSITIONS {
                return Err(Oversize(MAX_TRANSITIONS, "transitions").into());
            }
            for &tail in &step[0] {
                let edge = |&head| Edge { line, tail, head, attributes: Rc::clone(&attributes) };
                self.graph.edges.extend(step[1].iter().map(edge));
            }
        }
        Ok(())
    }

    /// One end of an edge: the nodes of a list that starts with `first`, or else of a subgraph.
    fn ends(&mut self, first: Option<Rc<str>>, scope: &Scope, line: usize) -> Result<Vec<usize>, Fault> {
        let Some(mut name) = first else {
            if !matches!(self.tokens.ahead, Token::Fixed("subgraph" | "{")) {
                return Err(self.tokens.unexpected("a node or '}'"));
            }
            let name = if self.tokens.eat("subgraph")? { self.tokens.name()? } else { None };
            let cluster = scope.cluster.clone().or(name.filter(|name| name.starts_with("cluster")));
            return Ok(Vec::from_iter(self.body(Scope {
                cluster,
                depth: scope.depth + 1,
                ..scope.clone()
            })?));
        };
        let mut nodes = Vec::new();
        loop {
            if self.graph.nodes.len() > MAX_STATES {
                return Err(Oversize(MAX_STATES, "states").into());
            }
            let entry = self.graph.nodes.entry(name);
            nodes.push(entry.index());
            let cluster = scope.cluster.clone();
            entry.or_insert_with(|| Node {
                line,
                attributes: scope.node.clone(),
                cluster,
                listed_late: None,
            });
            // A port only says where an edge meets the node.
            while self.tokens.eat(":")? {
                self.tokens.expect_name()?;
            }
            if !self.tokens.eat(",")? {
                return Ok(nodes);
            }
            name = self.tokens.expect_name()?;
        }
    }

    fn attributes(&mut self) -> Result<Attributes, Fault> {
        let mut attributes = Attributes::default();
        while self.tokens.eat("[")? {
            while !self.tokens.eat("]")? {
                let name = self.tokens.expect_name()?;
                // Were a lone name allowed, `[label=a,b]` would lose its b.
                self.tokens.expect("=")?;
                attributes.set(&name, self.tokens.expect_name()?);
                while self.tokens.eat(",")? || self.tokens.eat(";")? {}
            }
        }
        Ok(attributes)
    }
}
