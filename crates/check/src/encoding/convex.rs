//! The clauses of the convex classes. `encodings/operands.md` gives the argument.
//!
//! A word v outside L must not lie between two words of L. Three sets of tuples of states, closed
//! under Horn clauses, hold every way to read such words side by side; none may end badly.

use index_vec::IndexVec;

use super::circuit::Circuit;
use super::operand::{INITIAL, Letter, Row, State, SymbolicDfa};
use crate::automata::Side;
use crate::sat::Lit;
use crate::support::limits::Limit;

/// One literal for each tuple of `width` states: the first is the smallest word's.
struct Tuples {
    size: usize,
    literals: Vec<Lit>,
    width: u32,
}

impl Tuples {
    fn new(circuit: &mut Circuit, table: &SymbolicDfa, width: u32) -> Tuples {
        Tuples { size: table.size(), literals: circuit.variables(table.size().pow(width)), width }
    }

    fn has(&self, states: &[State]) -> Lit {
        self.literals[states.iter().rev().fold(0, |index, q| index * self.size + q.index())]
    }

    /// `into` has each tuple with the state at `place` moved by the letter.
    fn step_one(&self, circuit: &mut Circuit, table: &SymbolicDfa, place: u32, x: Letter, into: &Tuples) {
        let stride = self.size.pow(place);
        for (index, &tuple) in self.literals.iter().enumerate() {
            let q = index / stride % self.size;
            for (r, &moves) in table.next[q][x].iter().enumerate() {
                circuit.implies([tuple, moves], [into.literals[index + r * stride - q * stride]]);
            }
        }
    }

    /// Closes the set under letters that the words from `first` up all read. They move one at a
    /// time, which keeps the clauses to O(kn⁴).
    fn close(&self, circuit: &mut Circuit, table: &SymbolicDfa, first: u32) -> Result<(), Limit> {
        for x in table.letters() {
            let halfway: Vec<Tuples> =
                (first + 1..self.width).map(|_| Tuples::new(circuit, table, self.width)).collect();
            let stages: Vec<&Tuples> = [self].into_iter().chain(&halfway).chain([self]).collect();
            for (place, pair) in (first..).zip(stages.windows(2)) {
                pair[0].step_one(circuit, table, place, x, pair[1]);
                circuit.check()?;
            }
        }
        Ok(())
    }
}

pub fn constrain(circuit: &mut Circuit, table: &SymbolicDfa, side: Side) -> Result<(), Limit> {
    // What the state of the largest word must accept: ε, or where that word may go on, anything.
    let large_accepts =
        if side.grows_right() { at_least_live(circuit, table)? } else { table.finals.clone() };

    // The middle and the largest word, before the smallest has begun.
    let early = Tuples::new(circuit, table, 2);
    for q in table.states().filter(|&q| q == INITIAL || side.grows_left()) {
        circuit.clause([early.has(&[INITIAL, q])]);
    }
    // All three.
    let together = Tuples::new(circuit, table, 3);
    // The middle and the largest word, after the smallest has ended in L.
    let late = Tuples::new(circuit, table, 2);
    for (v, w) in table.pairs() {
        circuit.implies([early.has(&[v, w])], [together.has(&[INITIAL, v, w])]);
        for u in table.states() {
            circuit.implies([together.has(&[u, v, w]), table.finals[u]], [late.has(&[v, w])]);
        }
        circuit.implies([late.has(&[v, w]), large_accepts[w]], [table.finals[v]]);
    }
    let skipped_inside = if side == Side::AllSided { 2 } else { 0 };
    (0..=skipped_inside).try_for_each(|first| together.close(circuit, table, first))?;
    if side.grows_left() {
        early.close(circuit, table, 0)?;
    }
    if side.grows_right() {
        late.close(circuit, table, 0)?;
    }
    Ok(())
}

/// Literals that hold at least for the states that accept some word.
fn at_least_live(circuit: &mut Circuit, table: &SymbolicDfa) -> Result<Row, Limit> {
    let live: Row = IndexVec::from(circuit.variables(table.size()));
    table.states().for_each(|q| circuit.implies([table.finals[q]], [live[q]]));
    for (q, r) in table.pairs() {
        table.letters().for_each(|x| circuit.implies([table.next[q][x][r], live[r]], [live[q]]));
    }
    circuit.check().map(|()| live)
}
