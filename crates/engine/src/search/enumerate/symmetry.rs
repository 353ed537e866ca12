//! Symmetry breaking on the letters: of the tables that differ only in the order of their letters,
//! enumeration needs just one.
//!
//! The *code* of a table is the string of its targets, read row by row, with the ordinary states
//! numbered in the order in which that reading meets them. So it does not depend on the names of the
//! states. With two operands, the code of the first is followed by that of the second. A table is
//! dropped if swapping two neighbouring letters makes its code smaller. Among all orders of the
//! letters, one with the least code is never dropped, so no operand is lost.

use std::cmp::Ordering;

use super::partial::Partial;
use crate::evaluate::SMALL;

/// The numbers that one reading of a table has given to the ordinary states so far.
struct Numbering {
    /// The number of each state. It is 0 for the initial state, and for those not met yet.
    number_of: [u8; SMALL],
    /// The state with each number.
    state_with: [u8; SMALL],
}

impl Numbering {
    const START: Numbering = Numbering { number_of: [0; SMALL], state_with: [0; SMALL] };

    /// The number of the state to which `letter` takes the state numbered `row`, or `None` if that
    /// transition is not chosen. An ordinary state that is met for the first time gets the number
    /// `fresh`. A special state keeps its own, which is above all ordinary ones.
    #[inline(always)]
    fn read(&mut self, table: &Partial, row: usize, letter: usize, fresh: usize) -> Option<usize> {
        let target = table.target((self.state_with[row].into(), letter))?;
        if target >= table.skeleton.ordinary {
            return Some(target);
        }
        if target != 0 && self.number_of[target] == 0 {
            self.number_of[target] = fresh as u8;
            self.state_with[fresh] = target as u8;
        }
        Some(self.number_of[target].into())
    }
}

/// Compares the code of `table` with the code that it has when letters `x − 1` and `x` are swapped,
/// for 1 ≤ x < the number of letters.
/// The result holds for every completion. It is `None` if it depends on an entry that is not chosen.
///
/// # Example
/// Let a take 0 to 1, and b take 0 to 2. With the letters swapped, row 0 meets state 2 first and
/// numbers it 1, so both codes start 1, 2. The third symbol is where a takes state 1 in the table's
/// own code, and where b takes state 2 in the other. If a takes 1 to 0 and b takes 2 to itself, the
/// codes start 1, 2, 0 and 1, 2, 1, and the result is `Less`.
pub fn compare_with_swapped(table: &Partial, x: usize) -> Option<Ordering> {
    let ordinary = table.skeleton.ordinary;
    let mut own = Numbering::START;
    let mut swapped = Numbering::START;
    // The two readings have met equally many states for as long as their codes agree.
    let mut met = ordinary.min(1);
    let mut row = 0;
    while row < met {
        for letter in 0..table.letters() {
            let swapped_letter = if letter == x {
                x - 1
            } else if letter == x - 1 {
                x
            } else {
                letter
            };
            let own_symbol = own.read(table, row, letter, met)?;
            let swapped_symbol = swapped.read(table, row, swapped_letter, met)?;
            if own_symbol != swapped_symbol {
                return Some(own_symbol.cmp(&swapped_symbol));
            }
            if own_symbol == met && met < ordinary {
                met += 1;
            }
        }
        row += 1;
    }
    Some(Ordering::Equal)
}

/// As [`compare_with_swapped`], for the codes of `tables` one after another.
#[inline]
pub fn compare_all_with_swapped<'a>(tables: impl Iterator<Item = &'a Partial>, x: usize) -> Option<Ordering> {
    for table in tables {
        match compare_with_swapped(table, x)? {
            Ordering::Equal => {}
            decided => return Some(decided),
        }
    }
    Some(Ordering::Equal)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::Class;
    use crate::problem::{Operand, Skeleton};

    #[test]
    fn the_example_and_its_mirror_image() {
        let skeleton = Skeleton::of(&Operand::new(Class::Regular, 3)).unwrap();
        for (a_from_1, b_from_2, expected) in [(0, 2, Ordering::Less), (1, 0, Ordering::Greater)] {
            let mut table = Partial::new(&skeleton, 2);
            assert!(table.choose((0, 0), 1) && table.choose((0, 1), 2) && table.choose((1, 0), a_from_1));
            assert_eq!(compare_with_swapped(&table, 1), None);
            assert!(table.choose((2, 1), b_from_2));
            assert_eq!(compare_with_swapped(&table, 1), Some(expected));
        }
    }
}
