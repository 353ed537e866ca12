//! Classes and side conditions in the logic. Each sentence is enough for its property, and for a
//! minimal DFA some hint makes it true whenever the property can be shown by a regular relation.

use super::family::{Family, Running};
use super::machine::Machine;
use crate::automata::{Class, Side};
use crate::problem::Condition;
use crate::proof::case::Case;
use crate::proof::logic::{Point, Sentence, Var, all, any, at_most, equal};

/// The most final states that a side condition may count.
const MAX_COUNT: usize = 8;

/// A class that forbids a word and a longer one above it, by whether each is in the language.
#[derive(Clone, Copy)]
pub struct Forbidden {
    pub side: Side,
    pub shorter: bool,
    pub longer: bool,
}

impl Forbidden {
    /// `None` for a class of another kind.
    pub fn of(class: Class) -> Option<Forbidden> {
        let (side, shorter, longer) = match class {
            Class::Ideal(side) => (side, true, false),
            Class::Free(side) => (side, true, true),
            Class::Closed(side) => (side, false, true),
            _ => return None,
        };
        Some(Forbidden { side, shorter, longer })
    }
}

impl Family<'_> {
    /// `None` if the class has no sentence. That the language has a word rests on its final state
    /// being reached.
    pub fn is_in_class(self, l: usize, class: Class, relation: &[Case]) -> Option<Sentence> {
        let logic = self.logic;
        let has_word = logic.some(|q| self.is_final(l, q));
        if class == Class::Regular {
            return Some(has_word);
        }
        let Forbidden { side, shorter, longer } = Forbidden::of(class)?;
        let running = Running { family: self, machine: &Machine::operand(l) };
        // Where a word and a longer one that ends as it does may lead; for subwords, any longer one.
        let related = |p: Var, q: Var| {
            logic.call("related", &[p, q], |v| {
                logic.some_sets(2, |pair| {
                    let holds =
                        |side: usize| logic.every(|q| Sentence::Member(q, pair[side]).iff(equal(q, v[side])));
                    holds(0) & holds(1) & any(relation.iter().map(|case| running.meets(case, pair)))
                }) & self.is_state(l, v[0])
                    & self.is_state(l, v[1])
            })
        };
        let pairs = |body: &dyn Fn(Var, Var) -> Sentence| logic.every(|p| logic.every(|q| body(p, q)));
        let after =
            |x, p, body: &dyn Fn(Var) -> Sentence| logic.every(|r| self.edge(l, x, p, r).implies(body(r)));
        let is = |q, wanted| self.is_final(l, q).iff(Sentence::Constant(wanted));
        let so_far = |p, q| related(p, q) | equal(p, q);
        let by_letter = |x| {
            let read =
                pairs(&|p, q| related(p, q).implies(after(x, p, &|p| after(x, q, &|q| related(p, q)))));
            let before = pairs(&|p, q| self.is_initial(l, p).implies(after(x, q, &|q| related(p, q))));
            let inside = pairs(&|p, q| so_far(p, q).implies(after(x, q, &|q| related(p, q))));
            let behind = pairs(&|p, q| {
                (so_far(p, q) & is(p, shorter)).implies(after(x, q, &|q| self.is_sink(l, !longer, q)))
            });
            read & all(side.grows_left().then_some(before))
                & all((side == Side::AllSided).then_some(inside))
                & all(side.grows_right().then_some(behind))
        };
        let allowed = pairs(&|p, q| !(related(p, q) & is(p, shorter) & is(q, longer)));
        Some(has_word & allowed & all(self.letters().map(by_letter)))
    }

    /// For a minimal DFA. `None` if the condition has no sentence.
    pub fn meets_condition(self, l: usize, condition: Condition) -> Option<Sentence> {
        let logic = self.logic;
        let by_letters = |body: &dyn Fn(Var, Var) -> Sentence| match self.letters().len() {
            2 => logic.some(|q| {
                let leaves = |x, r| self.edge(l, x, q, r) & !equal(q, r);
                self.is_initial(l, q)
                    & logic.some(|a| leaves(0, a) & logic.some(|b| leaves(1, b) & body(a, b)))
            }),
            _ => Sentence::Constant(false),
        };
        #[allow(unreachable_patterns, reason = "a new condition must come out unknown")]
        Some(match condition {
            Condition::NoEmptyWord => !logic.some(|q| self.is_initial(l, q) & self.is_final(l, q)),
            Condition::DistinctLetterQuotients => by_letters(&|a, b| !equal(a, b)),
            Condition::EqualLetterQuotients => by_letters(&|a, b| equal(a, b)),
            Condition::Quotient(special) => logic.some(|q| {
                let ends = |r| {
                    self.is_sink(l, special.next().is_final(), r)
                        & all(self.letters().map(|x| self.edge(l, x, q, r)))
                };
                self.is_final(l, q).iff(Sentence::Constant(special.is_final())) & logic.some(ends)
            }),
            Condition::Finals(count @ ..=MAX_COUNT) => self.exactly(count, &|q| self.is_final(l, q)),
            Condition::OtherFinals(count @ ..=MAX_COUNT) => {
                self.exactly(count, &|q| self.is_final(l, q) & !self.is_initial(l, q))
            }
            _ => return None,
        })
    }

    fn exactly(self, count: usize, holds: &dyn Fn(Var) -> Sentence) -> Sentence {
        self.at_least(count, Point(None, 0), holds) & !self.at_least(count + 1, Point(None, 0), holds)
    }

    fn at_least(self, count: usize, from: Point, holds: &dyn Fn(Var) -> Sentence) -> Sentence {
        match count {
            0 => Sentence::Constant(true),
            _ => self
                .logic
                .some(|q| at_most(from, q) & holds(q) & self.at_least(count - 1, Point(Some(q), 1), holds)),
        }
    }
}
