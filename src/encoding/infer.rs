//! What the constant edges of a machine say about its sets, whatever the variables turn out to be.

use super::machine::{Machine, Nodes, Pattern, Test, members, node, nodes_below};
use crate::problem::Special;
use crate::solver::Lit;

/// Beyond this many patterns for a test, the rest are dropped, which only loses precision.
const MAX_PATTERNS: usize = 64;

fn those(machine: &Machine, wanted: impl Fn(usize) -> bool) -> Nodes {
    (0..machine.nodes()).filter(|&i| wanted(i)).map(node).sum()
}

fn may_lead(machine: &Machine, from: usize, to: usize) -> bool {
    (0..machine.letters).any(|x| machine.edge(from, x, to) != Lit::FALSE)
}

fn fixed_point(mut set: Nodes, step: impl Fn(Nodes) -> Nodes) -> Nodes {
    loop {
        match step(set) {
            same if same == set => return set,
            other => set = other,
        }
    }
}

fn possible_successors(machine: &Machine, set: Nodes) -> Nodes {
    those(machine, |j| members(set).any(|i| may_lead(machine, i, j)))
}

/// The nodes that every letter is sure to lead to from `set`.
fn certain_successors(machine: &Machine, set: Nodes) -> Nodes {
    those(machine, |j| (0..machine.letters).all(|x| members(set).any(|i| machine.edge(i, x, j) == Lit::TRUE)))
}

/// `set` and every node that it may lead to.
pub fn descendants(machine: &Machine, set: Nodes) -> Nodes {
    fixed_point(set, |set| set | possible_successors(machine, set))
}

/// The nodes that may lead to one of `accepting`.
fn live(machine: &Machine, accepting: &[(usize, Lit)]) -> Nodes {
    let ends = accepting.iter().filter(|(_, lit)| *lit != Lit::FALSE).map(|&(i, _)| node(i)).sum();
    fixed_point(ends, |set| set | those(machine, |i| members(set).any(|j| may_lead(machine, i, j))))
}

/// The nodes from which every word is sure to lead to one of `accepting`.
fn universal(machine: &Machine, accepting: &[(usize, Lit)]) -> Nodes {
    let ends = accepting.iter().filter(|(_, lit)| *lit == Lit::TRUE).map(|&(i, _)| node(i)).sum();
    let stays =
        |i, set| (0..machine.letters).all(|x| members(set).any(|j| machine.edge(i, x, j) == Lit::TRUE));
    fixed_point(ends, |set| set & those(machine, |i| stays(i, set)))
}

/// Patterns of sets from which `test` fails after every word, and those from which it holds.
fn settled(machine: &Machine, test: &Test) -> [Vec<Pattern>; 2] {
    let both = |a: &[Pattern], b: &[Pattern]| -> Vec<Pattern> {
        a.iter().flat_map(|p| b.iter().filter_map(|&q| p.meet(q))).take(MAX_PATTERNS).collect()
    };
    let either = |a: Vec<Pattern>, b: Vec<Pattern>| a.into_iter().chain(b).take(MAX_PATTERNS).collect();
    match test {
        Test::Meets(nodes) => [
            vec![Pattern::new(0, live(machine, nodes))],
            members(universal(machine, nodes)).map(|i| Pattern::new(node(i), 0)).collect(),
        ],
        Test::Not(test) => {
            let [fails, holds] = settled(machine, test);
            [holds, fails]
        }
        Test::Both(a, b) => {
            let [[a_fails, a_holds], [b_fails, b_holds]] = [a, b].map(|test| settled(machine, test));
            [either(a_fails, b_fails), both(&a_holds, &b_holds)]
        }
        Test::One(a, b) => {
            let [a, b] = [a, b].map(|test| settled(machine, test));
            [0, 1].map(|unlike| either(both(&a[0], &b[unlike]), both(&a[1], &b[1 - unlike])))
        }
    }
}

fn useful(machine: &Machine, test: &Test) -> Nodes {
    match test {
        Test::Meets(nodes) => live(machine, nodes),
        Test::Not(test) => useful(machine, test),
        Test::Both(a, b) | Test::One(a, b) => useful(machine, a) | useful(machine, b),
    }
}

/// Adds the special quotients and the facts that follow from the constants.
pub fn complete(mut machine: Machine) -> Machine {
    if machine.specials.is_empty() {
        machine = without_dead_nodes(machine);
        for (patterns, special) in
            settled(&machine, &machine.test).into_iter().zip([Special::Empty, Special::SigmaStar])
        {
            machine.specials.extend(patterns.into_iter().map(|pattern| (pattern, special)));
        }
    }
    let all = nodes_below(machine.nodes());
    let may_occur = descendants(&machine, those(&machine, |i| machine.initial[i] != Lit::FALSE));
    let surely_initial = those(&machine, |i| machine.initial[i] == Lit::TRUE);
    let always = fixed_point(surely_initial, |set| set & certain_successors(&machine, set));
    members(all & !may_occur).for_each(|i| machine.add_fact(node(i), 0, Lit::FALSE));
    members(always).for_each(|i| machine.add_fact(0, node(i), Lit::FALSE));

    // A set that no letter can have produced is the initial set.
    let never_entered = members(may_occur & !possible_successors(&machine, may_occur)).map(|i| (node(i), 0));
    let always_entered = members(certain_successors(&machine, always) & !always).map(|i| (0, node(i)));
    for (present, absent) in never_entered.chain(always_entered) {
        for j in 0..machine.nodes() {
            machine.add_fact(present | node(j), absent, machine.initial[j]);
            machine.add_fact(present, absent | node(j), !machine.initial[j]);
        }
    }
    machine
}

/// Leaves out the nodes that cannot affect acceptance, so that sets do not differ in them alone.
/// A deterministic part keeps its own, since it must always be in some node.
fn without_dead_nodes(machine: Machine) -> Machine {
    let grouped = machine.groups.iter().fold(0, |all, group| all | group);
    let dead = nodes_below(machine.nodes()) & !useful(&machine, &machine.test) & !grouped;
    if dead == 0 {
        return machine;
    }
    let mut trimmed = machine
        .clone()
        .with_edges(|i, x, j| if dead & node(j) == 0 { machine.edge(i, x, j) } else { Lit::FALSE });
    members(dead).for_each(|i| trimmed.initial[i] = Lit::FALSE);
    trimmed.facts.retain(|fact| fact.pattern.absent & dead == 0);
    trimmed
}
