//! Symmetry breaking on states and letters together.
//!
//! Read the operands' tables row by row, in the order of [`rows`], as one string. Among all ways
//! to number a witness's states and order its letters, one gives the least string. Every rule here
//! forbids only what a swap of two states or of two letters would make smaller, so that one way
//! passes them all at once. `encodings/operands.md` has the argument in full.

use super::circuit::Circuit;
use super::operand::{INITIAL, Row, State, SymbolicDfa};
use crate::sat::Lit;

/// The ordinary states in the order in which their rows are read: the pinned one comes second.
pub fn rows(table: &SymbolicDfa) -> impl Iterator<Item = State> {
    let ordinary = table.states().take(table.skeleton.ordinary);
    let rest = ordinary.clone().skip(1).filter(|&q| table.pinned != Some(q));
    ordinary.take(1).chain(table.pinned).chain(rest)
}

/// Whether the numbering forbids swapping r with the state before it.
fn is_stuck(circuit: &mut Circuit, table: &SymbolicDfa, r: State) -> Lit {
    match table.skeleton.is_acyclic() {
        false => Lit::FALSE,
        true if table.skeleton.is_ordered() => table.related[r - 1][r],
        true => circuit.or(table.letters().map(|x| table.next[r - 1][x][r])),
    }
}

/// Numbers the states in the order in which they first occur in the table. This also makes every
/// state reachable, unless one is pinned.
pub fn number_states(circuit: &mut Circuit, table: &SymbolicDfa) {
    let unmovable = table.pinned.map_or(table.skeleton.ordinary, State::index);
    let movable = table.states().take(unmovable).skip(1);
    let mut seen: Row = table.states().map(|q| Lit::from(q == INITIAL)).collect();
    for q in rows(table) {
        if movable.clone().any(|r| r == q) {
            circuit.clause([seen[q]]);
        }
        for row in &table.next[q] {
            for r in movable.clone().skip(1) {
                let stuck = is_stuck(circuit, table, r);
                circuit.implies([row[r]], [seen[r - 1], stuck]);
            }
            movable.clone().for_each(|r| seen[r] = circuit.or([seen[r], row[r]]));
        }
    }
    for r in table.states().skip(unmovable.max(1)) {
        let others = table.states().filter(|&q| q != r);
        circuit.clause(others.flat_map(|q| table.next[q].iter().map(move |row| row[r])));
    }
}

/// Sorts the letters by their columns, read down the rows of all operands.
pub fn sort_letters(circuit: &mut Circuit, tables: &[SymbolicDfa]) {
    for x in tables[0].letters().skip(1) {
        let mut equal_so_far = Lit::TRUE;
        for (table, q) in tables.iter().flat_map(|table| rows(table).map(move |q| (table, q))) {
            let (left, right) = (&table.next[q][x - 1], &table.next[q][x]);
            let still_equal = circuit.variable();
            for r in table.states() {
                circuit.implies([equal_so_far, left[r]], right[r..].iter().copied());
                circuit.implies([equal_so_far, left[r], right[r]], [still_equal]);
            }
            equal_so_far = still_equal;
        }
    }
}
