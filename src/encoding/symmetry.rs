//! Symmetry breaking on states and letters together.
//!
//! Read the operands' tables row by row, in the order of [`rows`], as one string. Among all ways
//! to number a witness's states and order its letters, one gives the least string. Every rule here
//! forbids only what a swap of two states or of two letters would make smaller, so that one way
//! passes them all at once. `encodings/operands.md` has the argument in full.

use super::circuit::Circuit;
use super::operand::Table;
use crate::solver::Lit;

/// The ordinary states in the order in which their rows are read: the pinned one comes second.
pub fn rows(table: &Table) -> impl Iterator<Item = usize> {
    let rest = (1..table.skeleton.ordinary).filter(|&q| table.pinned != Some(q));
    (0..table.skeleton.ordinary.min(1)).chain(table.pinned).chain(rest)
}

/// Numbers the states in the order in which they first occur in the table. This also makes every
/// state reachable, unless one is pinned.
pub fn number_states(circuit: &mut Circuit, table: &Table) {
    let movable = 1..table.pinned.unwrap_or(table.skeleton.ordinary);
    let mut seen: Vec<Lit> = (0..table.states()).map(|q| Lit::from(q == 0)).collect();
    for q in rows(table) {
        if movable.contains(&q) {
            circuit.clause([seen[q]]);
        }
        for row in &table.next[q] {
            for r in movable.clone().skip(1) {
                // Along an order, two neighbours can be swapped only if they are not comparable.
                let stuck = if table.is_acyclic() { table.order[r - 1][r] } else { Lit::FALSE };
                circuit.implies([row[r]], [seen[r - 1], stuck]);
            }
            movable.clone().for_each(|r| seen[r] = circuit.or([seen[r], row[r]]));
        }
    }
    for r in movable.end.max(1)..table.states() {
        let others = (0..table.states()).filter(|&q| q != r);
        circuit.clause(others.flat_map(|q| table.next[q].iter().map(move |row| row[r])));
    }
}

/// Sorts the letters by their columns, read down the rows of all operands.
pub fn sort_letters(circuit: &mut Circuit, tables: &[Table]) {
    for x in 1..tables[0].letters {
        let mut equal_so_far = Lit::TRUE;
        for (table, q) in tables.iter().flat_map(|table| rows(table).map(move |q| (table, q))) {
            let (left, right) = (&table.next[q][x - 1], &table.next[q][x]);
            let still_equal = circuit.variable();
            for r in 0..table.states() {
                circuit.implies([equal_so_far, left[r]], right[r..].iter().copied());
                circuit.implies([equal_so_far, left[r], right[r]], [still_equal]);
            }
            equal_so_far = still_equal;
        }
    }
}
