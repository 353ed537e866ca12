//! What the constant edges of a machine say about its sets, whatever the variables turn out to be.

use index_vec::IndexVec;

use super::{Node, each};
use crate::automata::Special;
use crate::encoding::machine::{Machine, Nodes, Shape, Test, node, nodes_below};
use crate::sat::Lit;

/// Beyond this many shapes for a test, the rest are dropped, which only loses precision.
const MAX_SHAPES: usize = 64;

/// The edges of a machine that are not the constant false, and those that are the constant true.
pub struct Graph {
    pub all: Nodes,
    /// Where some letter may take each node.
    possible: IndexVec<Node, Nodes>,
    /// For each letter, where it is sure to take each node.
    sure: Vec<IndexVec<Node, Nodes>>,
}

fn fixed_point(mut set: Nodes, step: impl Fn(Nodes) -> Nodes) -> Nodes {
    loop {
        match step(set) {
            same if same == set => return set,
            other => set = other,
        }
    }
}

fn image(successors: &IndexVec<Node, Nodes>, set: Nodes) -> Nodes {
    each(set).fold(0, |image, from| image | successors[from])
}

fn preimage(successors: &IndexVec<Node, Nodes>, set: Nodes) -> Nodes {
    successors.iter_enumerated().filter(|(_, to)| **to & set != 0).map(|(from, _)| from.alone()).sum()
}

/// The nodes of a part whose literal for acceptance is `wanted`.
fn accepting(part: &[(usize, Lit)], wanted: impl Fn(Lit) -> bool) -> Nodes {
    part.iter().filter(|(_, lit)| wanted(*lit)).map(|&(i, _)| node(i)).sum()
}

impl Graph {
    pub fn of(machine: &Machine) -> Graph {
        let nodes = || 0..machine.nodes();
        let sure = |x| nodes().map(|i| machine.those(|j| machine.edge(i, x, j) == Lit::TRUE)).collect();
        Graph {
            all: nodes_below(machine.nodes()),
            possible: nodes().map(|i| machine.possible_successors(i)).collect(),
            sure: (0..machine.letters).map(sure).collect(),
        }
    }

    /// The nodes that every letter is sure to lead to from `set`.
    fn sure_successors(&self, set: Nodes) -> Nodes {
        self.sure.iter().fold(self.all, |common, by_letter| common & image(by_letter, set))
    }

    /// `set` and every node that it may lead to.
    pub fn descendants(&self, set: Nodes) -> Nodes {
        fixed_point(set, |set| set | image(&self.possible, set))
    }

    /// The nodes from which `part` may accept some word.
    fn live(&self, part: &[(usize, Lit)]) -> Nodes {
        fixed_point(accepting(part, |lit| lit != Lit::FALSE), |set| set | preimage(&self.possible, set))
    }

    /// The nodes from which `part` is sure to accept every word.
    fn universal(&self, part: &[(usize, Lit)]) -> Nodes {
        let stay = |set| self.sure.iter().fold(set, |kept, by_letter| kept & preimage(by_letter, set));
        fixed_point(accepting(part, |lit| lit == Lit::TRUE), stay)
    }

    /// The nodes that cannot affect `test`.
    pub fn dead(&self, test: &Test) -> Nodes {
        test.parts().into_iter().fold(self.all, |dead, part| dead & !self.live(part))
    }

    /// Shapes of sets from which `test` fails after every word, and those from which it holds.
    fn settled(&self, test: &Test) -> [Vec<Shape>; 2] {
        let both = |a: &[Shape], b: &[Shape]| -> Vec<Shape> {
            a.iter().flat_map(|p| b.iter().filter_map(|&q| p.meet(q))).take(MAX_SHAPES).collect()
        };
        let either = |a: Vec<Shape>, b: Vec<Shape>| a.into_iter().chain(b).take(MAX_SHAPES).collect();
        match test {
            Test::Meets(part) => [
                vec![Shape::new(0, self.live(part))],
                each(self.universal(part)).map(|i| Shape::new(i.alone(), 0)).collect(),
            ],
            Test::Not(test) => {
                let [fails, holds] = self.settled(test);
                [holds, fails]
            }
            Test::Both(a, b) => {
                let [[a_fails, a_holds], [b_fails, b_holds]] = [a, b].map(|test| self.settled(test));
                [either(a_fails, b_fails), both(&a_holds, &b_holds)]
            }
            Test::One(a, b) => {
                let [a, b] = [a, b].map(|test| self.settled(test));
                [0, 1].map(|unlike| either(both(&a[0], &b[unlike]), both(&a[1], &b[1 - unlike])))
            }
        }
    }

    /// The sets that are the quotient ∅, and those that are Σ*.
    pub fn specials(&self, test: &Test) -> Vec<(Shape, Special)> {
        let kinds = self.settled(test).into_iter().zip([Special::Empty, Special::SigmaStar]);
        kinds.flat_map(|(shapes, special)| shapes.into_iter().map(move |shape| (shape, special))).collect()
    }
}

/// The dead nodes that [`complete`] leaves out, so that sets do not differ in them alone. A
/// deterministic part keeps its own, since it must always be in some node.
pub fn left_out(machine: &Machine) -> Nodes {
    let grouped = machine.groups.iter().fold(0, |all, group| all | group);
    if machine.specials.is_empty() { Graph::of(machine).dead(&machine.test) & !grouped } else { 0 }
}

/// Adds the special quotients, unless the description has its own, and the facts that follow from
/// the constants.
pub fn complete(machine: &Machine) -> Machine {
    let dead = left_out(machine);
    let mut machine = machine.without(dead);
    machine.facts.retain(|fact| fact.shape.absent & dead == 0);
    let graph = Graph::of(&machine);
    if machine.specials.is_empty() {
        machine.specials = graph.specials(&machine.test);
    }
    let may_occur = graph.descendants(machine.those(|i| machine.initial[i] != Lit::FALSE));
    let surely_initial = machine.those(|i| machine.initial[i] == Lit::TRUE);
    let always = fixed_point(surely_initial, |set| set & graph.sure_successors(set));
    each(graph.all & !may_occur).for_each(|i| machine.add_fact(i.alone(), 0, Lit::FALSE));
    each(always).for_each(|i| machine.add_fact(0, i.alone(), Lit::FALSE));

    let never_entered =
        each(may_occur & !image(&graph.possible, may_occur)).map(|i| Shape::new(i.alone(), 0));
    let always_entered = each(graph.sure_successors(always) & !always).map(|i| Shape::new(0, i.alone()));
    never_entered.chain(always_entered).for_each(|shape| only_initial(&mut machine, shape));
    machine
}

/// No letter can have produced a set of this shape, so such a set is the initial one.
fn only_initial(machine: &mut Machine, Shape { present, absent }: Shape) {
    for j in each(nodes_below(machine.nodes())) {
        let is_initial = machine.initial[j.index()];
        machine.add_fact(present | j.alone(), absent, is_initial);
        machine.add_fact(present, absent | j.alone(), !is_initial);
    }
}
