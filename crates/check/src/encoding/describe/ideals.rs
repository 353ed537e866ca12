//! The shorter descriptions that ideals allow.

use super::blocks::side_by_side;
use super::{Described, Describer, PlainNfa, check_size, pairs};
use crate::automata::{Boolean, Side, Special};
use crate::encoding::EncodeError;
use crate::encoding::nfa::{SetPattern, SymbolicNfa, node};
use crate::encoding::operand::SymbolicDfa;
use crate::sat::Lit;

impl Describer<'_> {
    /// The product of a DFA with a left ideal, for which the shortest prefix in K is the best.
    pub(super) fn chain(&mut self, k: &PlainNfa, l: &PlainNfa) -> Described {
        Ok(self.joined(k, l, false)?.deterministic_if(true))
    }

    /// The words of an ideal that leave it when any one letter that `side` allows is deleted.
    /// Its special quotients cut the run short, so this NFA cannot be part of another.
    pub(super) fn generator(&mut self, side: Side, ideal: &SymbolicDfa) -> Described {
        let l: PlainNfa = ideal.nfa().try_into()?;
        let n = l.nodes();
        let mut nfa = match side {
            Side::Right => l.nfa,
            // The second part reads the word without its first letter.
            Side::Left | Side::TwoSided => {
                let mut nfa = side_by_side(Boolean::Difference, &l, &with_start(&l, Some(0))?)?;
                (1..n).for_each(|p| nfa.add_fact(node(p) | node(2 * n), 0, Lit::FALSE));
                nfa
            }
            // The second part reads it without some letter, and is entered by skipping that one.
            Side::AllSided => {
                let mut shorter = l.nfa.clone();
                (shorter.initial, shorter.groups) = (vec![Lit::FALSE; n], Vec::new());
                let both = side_by_side(Boolean::Difference, &l, &shorter)?;
                both.clone().with_edges(|i, x, j| if i + n == j { Lit::TRUE } else { both.edge(i, x, j) })
            }
        };
        if side != Side::Right {
            for (p, q) in pairs(n, n) {
                nfa.add_fact(node(p) | node(n + q), 0, ideal.related[q][p]);
            }
            nfa.specials.extend((0..n).map(|p| (SetPattern::new(node(p) | node(n + p), 0), Special::Empty)));
        }
        if side.grows_right() {
            nfa.specials.push((SetPattern::new(node(n - 1), 0), Special::EmptyWord));
        }
        Ok(nfa)
    }
}

/// A DFA with a new initial node, the last. Either every letter takes that node to `skip_to`,
/// which gives ΣL, or it accepts and moves as the old initial node does, which gives ε ∪ L.
pub(super) fn with_start(l: &PlainNfa, skip_to: Option<usize>) -> Described {
    let n = l.nodes();
    check_size(n + 1)?;
    let start = l.initial.iter().position(|&lit| lit == Lit::TRUE).ok_or(EncodeError::NotAnNfa)?;
    let initial = (0..=n).map(|i| Lit::from(i == n)).collect();
    let nfa =
        SymbolicNfa::new(l.letters, initial, l.accepting.iter().copied().chain([skip_to.is_none().into()]));
    let nfa = nfa.with_edges(|i, x, j| match skip_to {
        _ if j == n => Lit::FALSE,
        Some(target) if i == n => (j == target).into(),
        _ => l.edge(if i == n { start } else { i }, x, j),
    });
    Ok(nfa.deterministic_if(true))
}
