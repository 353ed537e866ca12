//! Infers what is true of the sets that a machine reaches, from its edges alone.
//!
//! Nothing here knows an operation, and of a class only its relation. Every finding is a statement
//! about one step under one letter, which `audit.rs` can check by SAT. `encodings/counting.md` has
//! the arguments.

mod company;
mod constants;
mod moves;
mod subsume;
mod theory;
mod together;

use index_vec::IndexVec;

use self::constants::Graph;
pub use self::constants::complete;
pub use self::moves::{Atom, Move, Term, Unfolder, Variable};
use self::theory::Theory;
use super::circuit::Circuit;
use super::insight::{Guard, Insight, Related};
use super::machine::{Machine, Nodes, Shape, members, node};
use super::operand::Table;
use crate::sat::Lit;

index_vec::define_index_type! {
    /// A state of a machine's NFA.
    pub struct Node = usize;
}

impl Node {
    pub fn alone(self) -> Nodes {
        node(self.index())
    }
}

fn each(set: Nodes) -> impl Iterator<Item = Node> {
    members(set).map(Node::new)
}

/// The steps that each of the three fixed points may take. One that runs out finds nothing.
const BUDGET: usize = 1_500_000;

struct Inference<'a> {
    theory: Theory,
    graph: Graph,
    groups: &'a [Nodes],
    moves: IndexVec<Node, Vec<Move>>,
    /// For each part of the test and each node, when the node accepts. Only `when` counts.
    accepting: Vec<IndexVec<Node, Vec<Move>>>,
    initial: IndexVec<Node, Vec<Term>>,
    maybe_initial: Nodes,
    surely_initial: Nodes,
    /// For each node and operand, the state that it stands for, if there is just one.
    states: IndexVec<Node, [Option<u8>; 2]>,
}

/// The state of `operand` whose transition all these moves that read one are reading.
fn state_read<'a>(moves: impl Iterator<Item = &'a Move>, operand: u8) -> Option<u8> {
    let mut read = moves.flat_map(|step| &step.when).filter_map(|atom| match atom.0 {
        Variable::Target(of, state) if of == operand => Some(state),
        _ => None,
    });
    read.next().filter(|&first| read.all(|other| other == first))
}

impl<'a> Inference<'a> {
    fn new(circuit: &Circuit, tables: &[Table], machine: &'a Machine) -> Inference<'a> {
        let mut unfolder = Unfolder::new(circuit, tables);
        let moves = unfolder.moves(machine);
        let mut of_part = |part: &[(usize, Lit)]| {
            let mut accepting = IndexVec::from(vec![Vec::new(); machine.nodes()]);
            for &(i, lit) in part {
                let ways =
                    unfolder.terms(lit).into_iter().map(|when| Move { when, to: Node::new(i), with: 0 });
                accepting[i] = ways.collect();
            }
            accepting
        };
        let accepting = machine.test.parts().into_iter().map(&mut of_part).collect();
        // In a reversed part, it is the moves into a node that read its state.
        let into = |i: Node| moves.iter().flatten().filter(move |step| step.to == i);
        let state =
            |i: Node, operand| state_read(moves[i].iter(), operand).or_else(|| state_read(into(i), operand));
        Inference {
            theory: Theory::new(tables),
            graph: Graph::of(machine),
            groups: &machine.groups,
            accepting,
            initial: machine.initial.iter().map(|&lit| unfolder.terms(lit)).collect(),
            maybe_initial: machine.those(|i| machine.initial[i] != Lit::FALSE),
            surely_initial: machine.those(|i| machine.initial[i] == Lit::TRUE),
            states: moves.indices().map(|i| [0, 1].map(|operand| state(i, operand))).collect(),
            moves,
        }
    }

    /// The operands with a relation of which the two nodes stand for different states, and those states.
    fn states_behind(&self, a: Node, b: Node) -> impl Iterator<Item = (u8, u8, u8)> {
        let both = (0..).zip(self.states[a].into_iter().zip(self.states[b]));
        both.filter_map(|(operand, (p, q))| Some((operand, p?, q?)))
            .filter(|&(operand, p, q)| p != q && self.theory.has_relation(operand))
    }

    /// Runs one fixed point on a fresh budget, and adds what it took to `spent`.
    fn budgeted<T>(
        &self,
        spent: &mut usize,
        run: impl FnOnce() -> Result<T, theory::Exhausted>,
    ) -> Option<T> {
        self.theory.steps.set(BUDGET);
        let found = run().ok();
        *spent += BUDGET - self.theory.steps.get();
        found
    }
}

fn guard(term: &Term) -> Guard {
    let related = |&(variable, value): &Atom| match variable {
        Variable::Related(operand, p, q) => Related { operand, states: [p, q], holds: value == 1 },
        _ => unreachable!("a guard speaks of relations alone"),
    };
    term.iter().map(related).collect()
}

/// What the description and its constant edges say, as an insight.
pub fn from_constants(tables: &[Table], described: &Machine) -> Insight {
    let machine = complete(described);
    let mut excluded: Vec<(Shape, Guard)> = Vec::new();
    for &group in &machine.groups {
        excluded.push((Shape::new(0, group), Guard::new()));
        let pairs =
            members(group).flat_map(|i| members(group & (node(i) - 1)).map(move |j| node(i) | node(j)));
        excluded.extend(pairs.map(|both| (Shape::new(both, 0), Guard::new())));
    }
    excluded.extend(
        machine.facts.iter().filter_map(|fact| Some((fact.shape, Related::guard_of(!fact.then, tables)?))),
    );
    let specials = if described.specials.is_empty() { machine.specials } else { Vec::new() };
    Insight { dead: constants::left_out(described), simulation: Vec::new(), excluded, specials }
}

/// All that can be inferred about `described`, whose literals are those of `circuit` and `tables`.
/// The steps that it takes are added to `spent`.
pub fn infer(circuit: &Circuit, tables: &[Table], described: &Machine, spent: &mut usize) -> Insight {
    let plain = from_constants(tables, described);
    // Special quotients of its own cut a run short, so that a set is no longer the sum of its nodes.
    if !described.specials.is_empty() {
        return plain;
    }
    let dead = Graph::of(described).dead(&described.test);
    let machine = described.without(dead);
    let inference = Inference::new(circuit, tables, &machine);
    let may_occur = inference.graph.descendants(inference.maybe_initial);
    // In a DFA a set has one node, and in a reversed one no two nodes share a word.
    let has_sets = !machine.is_deterministic() && !machine.reversed_dfa;
    let simulation = inference.budgeted(spent, || inference.simulation(if has_sets { may_occur } else { 0 }));
    let mut insight = Insight {
        dead,
        simulation: simulation
            .iter()
            .flatten()
            .map(|(low, high, term)| (low.index(), high.index(), guard(term)))
            .collect(),
        excluded: Vec::new(),
        specials: inference.graph.specials(&machine.test),
    };
    // Nodes of one deterministic part are never in one set, so their order reduces nothing.
    let in_one_group =
        |low, high| machine.groups.iter().any(|group| group & node(low) != 0 && group & node(high) != 0);
    if insight.simulation.iter().all(|(low, high, guard)| !guard.is_empty() || in_one_group(*low, *high)) {
        insight.simulation.clear();
        insight.excluded.extend(plain.excluded.into_iter().filter(|(shape, _)| shape.absent & dead == 0));
    }
    let dominators = insight.dominators(machine.nodes());
    if let Some(together) = inference.budgeted(spent, || inference.together(&dominators)) {
        insight
            .excluded
            .extend(together.excluded(inference.graph.all).iter().map(|(shape, term)| (*shape, guard(term))));
        // In a reversed DFA the search for company is dear. Leaving it out can only lose facts.
        if !machine.reversed_dfa {
            let lonely = inference.budgeted(spent, || inference.company(&dominators, &together));
            insight.excluded.extend(lonely.into_iter().flatten().map(|shape| (shape, Guard::new())));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    insight.excluded.retain(|fact| seen.insert(fact.clone()));
    insight
}
