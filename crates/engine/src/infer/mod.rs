//! Infers inductive invariants of the sets that an NFA reaches, from its edges alone.
//!
//! Nothing here knows an operation, and of a class only its relation. Every finding is a statement
//! about one step under one letter, which the checker decides by SAT. `encodings/counting.md` has
//! the arguments.

mod bound;
mod cases;
mod clique;
mod constants;
mod facts;
mod forms;
mod guarded_nfa;
mod implied;
mod letters;
mod moves;
mod pairs;
mod simulation;
mod theory;
mod universal;

use index_vec::IndexVec;

pub use self::bound::{BoundCache, CountingBound};
pub use self::cases::cases_below;
use self::constants::Graph;
pub use self::constants::complete;
pub use self::facts::{plan, with_counting};
pub use self::forms::{Form, forms};
pub use self::guarded_nfa::GuardedNfa;
pub use self::letters::LetterBound;
pub use self::moves::{Atom, Move, Term, Unfolder, Variable};
use self::theory::Theory;
use crate::encoding::circuit::Circuit;
use crate::encoding::invariant::{Condition, Guard, Invariant};
use crate::encoding::nfa::{Nodes, SetPattern, SymbolicNfa, members, node};
use crate::encoding::operand::SymbolicDfa;
use crate::sat::Lit;

index_vec::define_index_type! {
    /// A state of an NFA's NFA.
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

/// The steps that each of the fixed points may take. One that runs out finds nothing.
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

/// The state of `operand` whose transition all these moves that read one are reading, and their number.
fn state_read<'a>(moves: impl Iterator<Item = &'a Move>, operand: u8) -> Option<(u8, usize)> {
    let mut read = moves.flat_map(|step| &step.when).filter_map(|atom| match atom.0 {
        Variable::Target(of, state) if of == operand => Some(state),
        _ => None,
    });
    let first = read.next()?;
    read.try_fold((first, 1), |(_, count), other| (other == first).then_some((first, count + 1)))
}

impl<'a> Inference<'a> {
    fn new(circuit: &Circuit, tables: &[SymbolicDfa], nfa: &'a SymbolicNfa) -> Inference<'a> {
        let mut unfolder = Unfolder::new(circuit, tables);
        let moves = unfolder.moves(nfa);
        let mut of_part = |part: &[(usize, Lit)]| {
            let mut accepting = IndexVec::from(vec![Vec::new(); nfa.nodes()]);
            for &(i, lit) in part {
                let ways =
                    unfolder.terms(lit).into_iter().map(|when| Move { when, to: Node::new(i), with: 0 });
                accepting[i] = ways.collect();
            }
            accepting
        };
        let accepting = nfa.acceptance.parts().into_iter().map(&mut of_part).collect();
        // In a reversed part, it is the moves into a node that read its state. Both ways can seem to
        // fit if there are few transitions, and then the one with more moves is taken.
        let into = |i: Node| moves.iter().flatten().filter(move |step| step.to == i);
        let state = |i: Node, operand| {
            let readings = [state_read(into(i), operand), state_read(moves[i].iter(), operand)];
            readings.into_iter().flatten().max_by_key(|&(_, count)| count).map(|(state, _)| state)
        };
        Inference {
            theory: Theory::new(tables),
            graph: Graph::of(nfa),
            groups: &nfa.groups,
            accepting,
            initial: nfa.initial.iter().map(|&lit| unfolder.terms(lit)).collect(),
            maybe_initial: nfa.those(|i| nfa.initial[i] != Lit::FALSE),
            surely_initial: nfa.those(|i| nfa.initial[i] == Lit::TRUE),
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
        Variable::Related(operand, p, q) => Condition::Related(operand, p, q, value == 1),
        _ => unreachable!("a guard speaks of relations alone"),
    };
    term.iter().map(related).collect()
}

/// The guard that says what `lit` does, if it is the constant true or a literal of a relation.
fn guard_of(lit: Lit, tables: &[SymbolicDfa]) -> Option<Guard> {
    if lit == Lit::TRUE {
        return Some(Guard::new());
    }
    for (operand, table) in (0..).zip(tables).filter(|(_, table)| !table.related.is_empty()) {
        if let Some((p, q)) = table.pairs().find(|&(p, q)| table.related[p][q].variable() == lit.variable()) {
            let holds = table.related[p][q] == lit;
            return Some(vec![Condition::Related(operand, p.index() as u8, q.index() as u8, holds)]);
        }
    }
    None
}

/// What the description and its constant edges say, as an invariant whose guards are relations.
pub fn from_constants(tables: &[SymbolicDfa], described: &SymbolicNfa) -> Invariant {
    let nfa = complete(described);
    let mut excluded: Vec<(SetPattern, Guard)> = Vec::new();
    for &group in &nfa.groups {
        excluded.push((SetPattern::new(0, group), Guard::new()));
        let pairs =
            members(group).flat_map(|i| members(group & (node(i) - 1)).map(move |j| node(i) | node(j)));
        excluded.extend(pairs.map(|both| (SetPattern::new(both, 0), Guard::new())));
    }
    excluded.extend(nfa.facts.iter().filter_map(|fact| Some((fact.pattern, guard_of(!fact.then, tables)?))));
    let specials = if described.specials.is_empty() { nfa.specials } else { Vec::new() };
    Invariant { dead: constants::left_out(described), excluded, specials, ..Invariant::default() }
}

/// How much [`infer`] looks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Only the sets that are Σ*, beside what the description and its constants say.
    Specials,
    Full,
}

/// What can be inferred about `described`, whose literals are those of `circuit` and `tables`.
/// The steps that it takes are added to `spent`.
pub fn infer(
    circuit: &Circuit,
    tables: &[SymbolicDfa],
    described: &SymbolicNfa,
    effort: Effort,
    spent: &mut usize,
) -> Invariant {
    let plain = from_constants(tables, described);
    // Special quotients of its own cut a run short, so that a set is no longer the sum of its nodes.
    if !described.specials.is_empty() {
        return plain;
    }
    let dead = Graph::of(described).dead(&described.acceptance);
    let nfa = described.without(dead);
    let inference = Inference::new(circuit, tables, &nfa);
    let may_occur = inference.graph.descendants(inference.maybe_initial);
    // In a DFA a set has one node, and in a reversed one no two nodes share a word.
    let has_sets = effort == Effort::Full && !nfa.is_deterministic() && !nfa.reversed_dfa;
    let simulation = inference.budgeted(spent, || inference.simulation(if has_sets { may_occur } else { 0 }));
    let universal = inference.budgeted(spent, || inference.universal_sets(may_occur)).unwrap_or_default();
    let mut invariant = Invariant {
        dead,
        simulation: simulation
            .iter()
            .flatten()
            .map(|(low, high, term)| (low.index(), high.index(), guard(term)))
            .collect(),
        specials: inference.graph.specials_with(&nfa.acceptance, universal),
        ..Invariant::default()
    };
    // A simulation whose pairs all have guards reduces no set.
    if invariant.simulation.iter().all(|(.., guard)| !guard.is_empty()) {
        invariant.simulation.clear();
        invariant
            .excluded
            .extend(plain.excluded.into_iter().filter(|(pattern, _)| pattern.absent & dead == 0));
    }
    if effort == Effort::Specials {
        return invariant;
    }
    let dominators = invariant.dominators(nfa.nodes());
    if let Some(co_reachable) = inference.budgeted(spent, || inference.co_reachable(&dominators)) {
        invariant.excluded.extend(
            co_reachable.excluded(inference.graph.all).iter().map(|(pattern, term)| (*pattern, guard(term))),
        );
        // In a reversed DFA the search for implied nodes is slow. Leaving it out can only lose facts.
        if !nfa.reversed_dfa {
            let implied = inference.budgeted(spent, || inference.implied_nodes(&dominators, &co_reachable));
            invariant.excluded.extend(implied.into_iter().flatten().map(|pattern| (pattern, Guard::new())));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    invariant.excluded.retain(|fact| seen.insert(fact.clone()));
    invariant
}
