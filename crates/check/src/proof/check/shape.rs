//! The rules of classes that speak of the graph of the minimal DFA, in WS1S. Each sentence is sufficient
//! for its rule, if operand `l` is minimal.

use super::operands::{Letter, Operands};
use crate::proof::logic::{Sentence, Var, at_most, below, equal};

impl Operands<'_> {
    /// No transition enters the initial state.
    pub(super) fn is_non_returning(self, l: usize) -> Sentence {
        let logic = self.logic;
        !logic.some(|q| self.is_initial(l, q) & logic.some(|p| self.is_successor(l, p, q)))
    }

    /// Every letter enters every state, and so permutes the finitely many states.
    pub(super) fn permutes(self, l: usize) -> Sentence {
        let logic = self.logic;
        self.every_letter(|x| {
            logic.every(|q| self.is_state(l, q).implies(logic.some(|p| self.edge(l, x, p, q))))
        })
    }

    /// Some transition from p to q of which `counts` holds lies on a cycle.
    fn has_cycle(self, l: usize, counts: impl Fn(Var, Var) -> Sentence) -> Sentence {
        let logic = self.logic;
        logic.some(|p| logic.some(|q| self.is_successor(l, p, q) & counts(p, q) & self.reaches(l, q, p)))
    }

    /// Every cycle is a loop.
    pub(super) fn is_acyclic(self, l: usize) -> Sentence {
        !self.has_cycle(l, |p, q| !equal(p, q))
    }

    /// Only a rejecting sink lies on a cycle.
    pub(super) fn is_finite(self, l: usize) -> Sentence {
        !self.has_cycle(l, |p, _| !self.is_sink(l, false, p))
    }

    /// Every letter keeps the order p ≤ q of the states, but for those that it takes to a sink.
    ///
    /// Then no word takes states round a cycle of two or more. It would take none of them to a sink, and so
    /// keep their order, and a permutation that keeps a linear order is the identity.
    pub(super) fn is_monotone(self, l: usize) -> Sentence {
        let logic = self.logic;
        let stays = |x: Letter, p: Var, image: Var| {
            self.edge(l, x, p, image) & !self.is_sink(l, false, image) & !self.is_sink(l, true, image)
        };
        !self.some_letter(|x| {
            logic.some(|p| {
                logic.some(|q| {
                    let is_reversed = |px| logic.some(|qx| stays(x, q, qx) & below(qx, px));
                    at_most(p, q) & logic.some(|px| stays(x, p, px) & is_reversed(px))
                })
            })
        })
    }

    /// Words over two letters never lead from one state to two states that both letters fix.
    pub(super) fn is_confluent(self, l: usize) -> Sentence {
        let logic = self.logic;
        let ends_in = |x: Letter, y: Letter, p: Var, q: Var| {
            self.call("ends", &[x, y], &[p, q], |word, v| {
                let (x, y, p, q) = (word[0], word[1], v[0], v[1]);
                let is_fixed = self.edge(l, x, q, q) & self.edge(l, y, q, q);
                is_fixed & self.has_path(p, q, |a, b| self.edge(l, x, a, b) | self.edge(l, y, a, b))
            })
        };
        let has_two_ends =
            |x, y, p| logic.some(|q| ends_in(x, y, p, q) & logic.some(|r| ends_in(x, y, p, r) & below(q, r)));
        !self.some_letter(|x| {
            self.some_letter(|y| logic.some(|p| self.is_state(l, p) & has_two_ends(x, y, p)))
        })
    }

    /// No path leads from a final state through another kind of state to a final one.
    pub(super) fn is_prefix_convex(self, l: usize) -> Sentence {
        let logic = self.logic;
        !logic.some(|q| {
            let follows_final = logic.some(|p| self.is_final(l, p) & self.reaches(l, p, q));
            let precedes_final = logic.some(|r| self.is_final(l, r) & self.reaches(l, q, r));
            !self.is_final(l, q) & follows_final & precedes_final
        })
    }
}
