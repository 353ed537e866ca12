//! The order of an induction in WS1S: a lexicographic ranking function.
//!
//! Each key maps a state or a pair to a number, and that map depends on m and n alone. The sentence
//! [`SymbolicDfa::is_earlier`] is true only if the tuple of keys is smaller, so it has no cycle.

use std::ops::RangeInclusive;

use super::symbolic::SymbolicDfa;
use crate::proof::case::{Number, Subject};
use crate::proof::hints::{Key, Rank};
use crate::proof::logic::{Point, Sentence, Var, all, any, at_most, below};

/// Two sets are compared by size only if their counts below each position differ by at most this.
const DRIFT: i64 = 4;

/// Two sentences about the ranks of two items. Each is true only if what its name says is.
struct Compared {
    less: Sentence,
    equal: Sentence,
}

impl SymbolicDfa<'_> {
    /// The first key on which `s` and `t` do not tie puts `s` before `t`. Both are states, or both pairs.
    pub fn is_earlier(self, order: &[Key], s: &[Var], t: &[Var]) -> Sentence {
        self.family.logic.call("earlier", &[s, t].concat(), |both| {
            let (s, t) = both.split_at(both.len() / 2);
            // This is built from the last key to the first. A tie on every key is not earlier.
            let mut is_earlier = Sentence::Constant(false);
            for key in order.iter().rev() {
                let ranks = if key.larger_first {
                    self.compare(&key.rank, t, s)
                } else {
                    self.compare(&key.rank, s, t)
                };
                is_earlier = ranks.less | (ranks.equal & is_earlier);
            }
            is_earlier
        })
    }

    /// True only if `s` and `t` tie on every key.
    pub(super) fn are_tied(self, order: &[Key], s: &[Var], t: &[Var]) -> Sentence {
        all(order.iter().map(|key| self.compare(&key.rank, s, t).equal))
    }

    fn compare(self, rank: &Rank, s: &[Var], t: &[Var]) -> Compared {
        match rank {
            Rank::Case { when } => {
                let of_s = self.meets_either_way(when, s);
                let of_t = self.meets_either_way(when, t);
                Compared { less: !of_s.clone() & of_t.clone(), equal: of_s.iff(of_t) }
            }
            Rank::Size { of } => self.compare_sizes(*of, s, t),
            Rank::Digits { of, from, upward } => self.compare_digits(*of, *from, *upward, s, t),
        }
    }

    fn compare_sizes(self, of: Subject, s: &[Var], t: &[Var]) -> Compared {
        let logic = self.family.logic;
        let differ_by = |excess| {
            logic.some_sets(2, |sets| {
                let is_value =
                    |set, item| logic.every(|q| Sentence::Member(q, set).iff(self.contains(of, q, item)));
                is_value(sets[0], s) & is_value(sets[1], t) & self.sizes_differ_by(excess, sets[0], sets[1])
            })
        };
        Compared { less: differ_by(-DRIFT..=-1), equal: differ_by(0..=0) }
    }

    /// Compares two sets as binary numbers. Their digits are read from position `from` on, upward or
    /// downward, and then the others in the same direction: from 2 upward at n = 4, that is 2, 3, 0, 1.
    fn compare_digits(self, of: Subject, from: Number, upward: bool, s: &[Var], t: &[Var]) -> Compared {
        let logic = self.family.logic;
        // `from` is evaluated on no state, so that the digits of all items are read in one order.
        let is_in_first_run = |q: Var| {
            self.with_value(from, &[], &|from| if upward { at_most(from, q) } else { at_most(q, from) })
        };
        let is_read_before = |p: Var, q: Var| {
            let is_onward = if upward { below(p, q) } else { below(q, p) };
            (is_in_first_run(p) & !is_in_first_run(q))
                | (is_in_first_run(p).iff(is_in_first_run(q)) & is_onward)
        };
        let agree_at = |q| self.contains(of, q, s).iff(self.contains(of, q, t));
        // At the first digit in which they differ, s has 0 and t has 1.
        let less = logic.some(|q| {
            !self.contains(of, q, s)
                & self.contains(of, q, t)
                & logic.every(|p| is_read_before(p, q).implies(agree_at(p)))
        });
        Compared { less, equal: logic.every(agree_at) }
    }

    /// True only if |a| − |b| is in `excess`.
    ///
    /// WS1S cannot count, but it can follow a difference that stays small. Let d(q) be the members of
    /// a below q, less those of b. For each d from −DRIFT to DRIFT, a set variable has the positions q
    /// with d(q) = d, up to some `end` above both sets. If d(q) ever leaves that range, no variable has
    /// q or any later position, and the sentence is false.
    fn sizes_differ_by(self, excess: RangeInclusive<i64>, a: Var, b: Var) -> Sentence {
        let logic = self.family.logic;
        logic.call("sizes", &[a, b], |given| {
            let in_a = |q| Sentence::Member(q, given[0]);
            let in_b = |q| Sentence::Member(q, given[1]);
            logic.some(|end| {
                logic.some_sets(2 * DRIFT as usize + 1, |levels| {
                    let is_at =
                        |d: i64, q| match usize::try_from(d + DRIFT).ok().and_then(|index| levels.get(index))
                        {
                            Some(&level) => Sentence::Member(q, level),
                            None => Sentence::Constant(false),
                        };
                    let mut sentence = logic.every(|q| (in_a(q) | in_b(q)).implies(below(q, end)));
                    for d in -DRIFT..=DRIFT {
                        let starts =
                            logic.at(Point(None, 0), |zero| is_at(d, zero).iff(Sentence::Constant(d == 0)));
                        let steps = logic.every(|q| {
                            let rises = is_at(d - 1, q) & in_a(q) & !in_b(q);
                            let falls = is_at(d + 1, q) & !in_a(q) & in_b(q);
                            let stays = is_at(d, q) & in_a(q).iff(in_b(q));
                            let next_is_at = logic.at(Point(Some(q), 1), |next| is_at(d, next));
                            below(q, end).implies(next_is_at.iff(rises | falls | stays))
                        });
                        sentence = sentence & (starts & steps);
                    }
                    sentence & any(excess.map(|d| is_at(d, end)))
                })
            })
        })
    }
}
