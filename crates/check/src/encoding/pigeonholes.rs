//! Clauses for DFAs side by side when every tuple of their states must be reached. Each follows from
//! the rest of the formula, but only by counting, which a solver cannot do.
//! `encodings/cuts.md` gives the arguments.

use super::circuit::Circuit;
use super::cuts::Cut;
use super::nfa::{SymbolicNfa, members, node, nodes_below};
use super::operand::SymbolicDfa;
use super::space::State;
use super::subsets::SubsetAutomaton;
use crate::sat::Lit;
use crate::support::limits::Limit;

/// Each state gets a clause.
const MAX_STATES: usize = 4096;

/// Whether the clauses here apply: the NFA is several DFAs, and the target needs all its states.
pub fn applies(automaton: &SubsetAutomaton, target: usize) -> bool {
    let SymbolicNfa { groups, .. } = &automaton.nfa;
    let grouped = groups.iter().fold(0, |all, group| all | group);
    groups.len() > 1
        && grouped == nodes_below(automaton.nfa.nodes())
        && target == automaton.len()
        && target <= MAX_STATES
}

/// A letter that enters every state merges none, and takes none strictly up or down the order.
pub fn onto_is_one_to_one(circuit: &mut Circuit, table: &SymbolicDfa) -> Result<(), Limit> {
    for x in table.letters() {
        let is_entered = |r| circuit.or(table.states().map(|q| table.next[q][x][r]));
        let entered: Vec<Lit> = table.states().map(is_entered).collect();
        let is_onto = circuit.and(entered);
        for (q, r) in table.pairs() {
            let moves = [is_onto, table.next[q][x][r]];
            table.states().filter(|&p| p > q).for_each(|p| circuit.implies(moves, [!table.next[p][x][r]]));
            if q != r && table.skeleton.is_ordered() {
                circuit.implies(moves, [!table.related[q][r]]);
                circuit.implies(moves, [!table.related[r][q]]);
            }
        }
        circuit.check()?;
    }
    Ok(())
}

/// In an ordered class, a letter that enters every state but the initial one climbs from there along
/// a chain to a fixed state, and permutes the other states, which lie above the chain.
pub fn nearly_onto_is_a_chain(circuit: &mut Circuit, table: &SymbolicDfa) -> Result<(), Limit> {
    for x in table.letters().filter(|_| table.skeleton.is_ordered()) {
        let is_entered = |r| circuit.or(table.states().map(|q| table.next[q][x][r]));
        let entered: Vec<Lit> = table.states().skip(1).map(is_entered).collect();
        let is_nearly_onto = circuit.and(entered);
        for (q, r) in table.pairs().filter(|(q, r)| q != r) {
            let (moves, climbs) = ([is_nearly_onto, table.next[q][x][r]], table.related[q][r]);
            circuit.implies(moves, [!table.related[r][q]]);
            circuit.implies(moves, [!table.next[r][x][r], climbs]);
            for p in table.states().filter(|&p| p != q && p != r) {
                circuit.implies(moves, [!climbs, table.related[p][q], table.related[r][p]]);
                if p > q {
                    circuit.implies(moves, [!table.next[p][x][r]]);
                }
            }
        }
        circuit.check()?;
    }
    Ok(())
}

/// Each set is initial, or one letter enters all its nodes.
pub fn each_set_is_entered(circuit: &mut Circuit, automaton: &mut SubsetAutomaton) -> Result<(), Limit> {
    let (nfa, n) = (&automaton.nfa, automaton.nfa.nodes());
    let mut by_letter = |x| (0..n).map(|j| circuit.or((0..n).map(|i| nfa.edge(i, x, j)))).collect();
    let entered: Vec<Vec<Lit>> = (0..nfa.letters).map(&mut by_letter).collect();
    for place in 0..automaton.len() {
        let State::Set(set) = automaton.states[place] else { continue };
        let mut ways: Vec<Lit> =
            entered.iter().map(|nodes| circuit.and(members(set).map(|j| nodes[j]))).collect();
        ways.push(automaton.is_initial(circuit, place));
        circuit.clause(ways);
        circuit.check()?;
    }
    Ok(())
}

/// For each initial node, the cut of the other sets that have it.
pub fn first_cuts(automaton: &SubsetAutomaton) -> Vec<Cut> {
    let initial = automaton.nfa.those(|i| automaton.nfa.initial[i] == Lit::TRUE);
    let has = |place: usize, i| matches!(automaton.states[place], State::Set(set) if set != initial && set & node(i) != 0);
    let others = |i| (0..automaton.len()).filter(|&place| has(place, i)).collect::<Vec<_>>();
    members(initial).map(others).filter(|places| !places.is_empty()).map(Cut::Entered).collect()
}
