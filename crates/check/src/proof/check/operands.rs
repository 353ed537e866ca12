//! The DFAs of a pattern in WS1S. A state is a number, and `l` is the index of an operand.

use crate::notation::{Image, Place, SizeVariable, Span, Uniform};
use crate::proof::logic::{Logic, M, N, Point, Sentence, Var, all, any, at_most, below, equal};

/// The operands of a pattern at every size.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub logic: &'a Logic,
    pub pattern: &'a Uniform,
}

/// A place as a term of the logic. A place can hold no variable but m and n, since [`Place::of`]
/// refuses any other.
pub fn point(place: Place) -> Point {
    match place.variable {
        None => Point(None, place.offset),
        Some(SizeVariable::M) => Point(Some(M), place.offset),
        Some(SizeVariable::N) => Point(Some(N), place.offset),
    }
}

/// low ≤ q ≤ high
fn within(q: Var, [low, high]: Span) -> Sentence {
    at_most(point(low), q) & at_most(q, point(high))
}

impl Operands<'_> {
    pub fn letters(self) -> std::ops::Range<usize> {
        0..self.pattern.alphabet.len()
    }

    /// The operand's number of states.
    fn size(self, l: usize) -> Point {
        point(Place { variable: Some(self.pattern.operands[l].size), offset: 0 })
    }

    pub fn is_state(self, l: usize, q: Var) -> Sentence {
        below(q, self.size(l))
    }

    pub fn is_initial(self, l: usize, q: Var) -> Sentence {
        equal(q, point(self.pattern.operands[l].initial))
    }

    pub fn is_final(self, l: usize, q: Var) -> Sentence {
        let finals = &self.pattern.operands[l].finals;
        self.logic.call("final", &[q], |v| any(finals.iter().map(|&span| within(v[0], span))))
    }

    /// q is final if `wanted`, and otherwise it is not.
    pub fn has_finality(self, l: usize, q: Var, wanted: bool) -> Sentence {
        self.is_final(l, q).iff(Sentence::Constant(wanted))
    }

    /// p is a state, and the letter takes it to q.
    ///
    /// For `(1→...→n-1)` this is: p < n, and either 1 ≤ p ≤ n−2 and q = p+1, or p is outside that
    /// range and q = p.
    pub fn edge(self, l: usize, letter: usize, p: Var, q: Var) -> Sentence {
        self.logic.call("edge", &[p, q], |v| {
            let (p, q) = (v[0], v[1]);
            let mut is_moved = Sentence::Constant(false);
            let mut moves_to_q = Sentence::Constant(false);
            for &(span, image) in &self.pattern.operands[l].letters[letter] {
                let image = match image {
                    Image::To(place) => point(place),
                    Image::Shift(step) => Point(Some(p), step),
                };
                is_moved = is_moved | within(p, span);
                moves_to_q = moves_to_q | (within(p, span) & equal(q, image));
            }
            self.is_state(l, p) & (moves_to_q | (!is_moved & equal(p, q)))
        })
    }

    /// Every letter fixes the state q, and q is final exactly if `accepting`.
    pub fn is_sink(self, l: usize, accepting: bool, q: Var) -> Sentence {
        self.logic.call("sink", &[q], |v| {
            let q = v[0];
            all(self.letters().map(|x| self.edge(l, x, q, q))) & self.has_finality(l, q, accepting)
        })
    }

    /// The pattern describes a DFA: each range that it has is not empty and lies within the states,
    /// and no letter gives a state two images. Then [`Operands::edge`] is the DFA's transition function.
    pub fn is_well_formed(self, l: usize) -> Sentence {
        let mut ranges_fit = Sentence::Constant(true);
        for &[low, high] in &self.pattern.operands[l].written {
            let (low, high) = (point(low), point(high));
            ranges_fit =
                ranges_fit & (at_most(Point(None, 0), low) & at_most(low, high) & below(high, self.size(l)));
        }
        ranges_fit & !any(self.letters().map(|x| self.has_two_images(l, x)))
    }

    /// ∃p ∃q ∃r: x takes p to q and to r, and q < r.
    fn has_two_images(self, l: usize, x: usize) -> Sentence {
        let logic = self.logic;
        logic.some(|p| {
            logic.some(|q| self.edge(l, x, p, q) & logic.some(|r| self.edge(l, x, p, r) & below(q, r)))
        })
    }
}
