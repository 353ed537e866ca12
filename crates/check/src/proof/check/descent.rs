//! The two inductions in the logic, with the cases and orders of their hints.
//!
//! What soundness needs of this file: a case is some condition on states, whichever it is, and
//! [`Running::is_earlier`] has no cycle.

use super::family::{Running, point};
use crate::automata::Word;
use crate::proof::case::{Atom, Case, Number, Slot, Subject};
use crate::proof::hints::{Descent, Key, Measure};
use crate::proof::logic::{Point, Sentence, Var, all, any, at_most, below};

/// Two sets are compared by size only if their counts below each position differ by at most this.
const DRIFT: i64 = 4;

/// A word with a letter that the pattern does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the word '{0}' is not over the pattern's alphabet")]
pub struct ForeignWord(String);

/// The inverse of [`crate::automata::spell`], for words that are not empty.
pub fn letters_of(word: &str, alphabet: &[String]) -> Result<Word, ForeignWord> {
    let names: Vec<String> = match alphabet.iter().all(|name| name.chars().count() == 1) {
        true => word.chars().map(String::from).collect(),
        false => word.split(' ').map(String::from).collect(),
    };
    let letter =
        |name| alphabet.iter().position(|known| known == name).ok_or_else(|| ForeignWord(word.to_owned()));
    names.iter().map(letter).collect()
}

impl Running<'_> {
    /// Each state of the set is initial, or comes by its word from the initial state or from an
    /// earlier state of the set.
    pub fn all_reached(self, set: &[Case], hint: &Descent) -> Result<Sentence, ForeignWord> {
        let logic = self.family.logic;
        let open = |t: &[Var]| self.is_in(set, t) & !self.is_initial(t);
        self.by_cases(hint, self.width(), open, |word, t, known| {
            logic.some_sets(self.width(), |s| {
                let earlier = self.is_in(set, s) & self.is_earlier(&hint.order, s, t);
                known & self.leads(word, s, t) & (self.is_initial(s) | earlier)
            })
        })
    }

    /// Two states of the set are a pair of the induction. In each such pair just one state
    /// accepts, or does after the pair's word, or that word leads to an earlier such pair.
    pub fn all_apart(self, set: &[Case], hint: &Descent) -> Result<Sentence, ForeignWord> {
        let (logic, width) = (self.family.logic, self.width());
        let is_pair = |pair: &[Var]| {
            logic.call("pair", pair, |pair| {
                let (s, t) = pair.split_at(width);
                let occurs =
                    |s| self.is_in(set, s) | any(hint.alike.iter().map(|alike| self.is_in(alike, s)));
                let alike = any(hint.alike.iter().map(|alike| self.is_in(alike, s) & self.is_in(alike, t)));
                occurs(s) & occurs(t) & !self.are_equal(s, t) & !alike
            })
        };
        let agree = |pair: &[Var]| self.accepts(&pair[..width]).iff(self.accepts(&pair[width..]));
        let covered = logic.all_sets(2 * width, |pair| {
            let (s, t) = pair.split_at(width);
            (self.is_in(set, s) & self.is_in(set, t) & !self.are_equal(s, t)).implies(is_pair(pair))
        });
        let descends = self.by_cases(
            hint,
            2 * width,
            |pair| is_pair(pair) & agree(pair),
            |word, pair, known| {
                logic.some_sets(2 * width, |next| {
                    let moved = known
                        & self.leads(word, &pair[..width], &next[..width])
                        & self.leads(word, &pair[width..], &next[width..]);
                    moved & (!agree(next) | (is_pair(next) & self.is_earlier(&hint.order, next, pair)))
                })
            },
        )?;
        Ok(covered & descends)
    }

    /// Whatever is `open` meets a row of the table, and a word of its first such row `works`.
    /// That is given what is known, which adds nothing but keeps the automata small.
    fn by_cases(
        self,
        hint: &Descent,
        variables: usize,
        open: impl Fn(&[Var]) -> Sentence,
        works: impl Fn(&[usize], &[Var], Sentence) -> Sentence,
    ) -> Result<Sentence, ForeignWord> {
        let logic = self.family.logic;
        let applies =
            |case, v: &[Var]| if hint.ordered { self.meets(case, v) } else { self.applies(case, v) };
        let left = |rows: usize, v: &[Var]| {
            hint.table[..rows].iter().fold(open(v), |known, row| known & !applies(&row.when, v))
        };
        let mut steps = !logic.some_sets(variables, |v| left(hint.table.len(), v));
        for (index, row) in hint.table.iter().enumerate() {
            let words = row.words.iter().map(|word| letters_of(word, &self.family.pattern.alphabet));
            let words = words.collect::<Result<Vec<_>, _>>()?;
            let known = |v: &[Var]| logic.call("row", v, |v| left(index, v) & applies(&row.when, v));
            steps = steps
                & logic.all_sets(variables, |v| {
                    known(v).implies(any(words.iter().map(|w| works(w, v, known(v)))))
                });
        }
        Ok(steps)
    }

    pub fn is_in(self, set: &[Case], state: &[Var]) -> Sentence {
        let inside = |s: &[Var]| any(set.iter().map(|case| self.is_state(s) & self.meets(case, s)));
        self.family.logic.call("among", state, inside)
    }

    /// The case holds of the state, or of the pair in either order.
    fn applies(self, case: &Case, states: &[Var]) -> Sentence {
        let (s, t) = states.split_at(self.width());
        self.meets(case, states) | any((!t.is_empty()).then(|| self.meets(case, &[t, s].concat())))
    }

    pub fn meets(self, case: &Case, states: &[Var]) -> Sentence {
        self.family
            .logic
            .call("case", states, |states| all(case.0.iter().map(|atom| self.atom(atom, states))))
    }

    fn atom(self, atom: &Atom, states: &[Var]) -> Sentence {
        let logic = self.family.logic;
        let has = |set: &Subject, q| self.contains(*set, q, states);
        let with = |number: &Number, body: &dyn Fn(Point) -> Sentence| self.with(*number, states, body);
        match atom {
            Atom::Compare(a, sign, b) => with(a, &|a| with(b, &|b| sign.given(at_most(a, b), at_most(b, a)))),
            Atom::Member(number, wanted, set) => {
                with(number, &|at| logic.at(at, |q| has(set, q)).iff(Sentence::Constant(*wanted)))
            }
            Atom::Include(set, sign, ranges) => {
                let listed = |q: Var| {
                    any(ranges.iter().map(|[a, b]| with(a, &|a| at_most(a, q)) & with(b, &|b| at_most(q, b))))
                };
                sign.given(
                    logic.every(|q| has(set, q).implies(listed(q))),
                    logic.every(|q| listed(q).implies(has(set, q))),
                )
            }
            Atom::Singleton(set) => logic
                .some(|p| has(set, p) & logic.every(|q| has(set, q).implies(at_most(p, q) & at_most(q, p)))),
            Atom::Interval(set) => logic.every(|q| {
                (logic.some(|p| has(set, p) & below(p, q)) & logic.some(|r| has(set, r) & below(q, r)))
                    .implies(has(set, q))
            }),
        }
    }

    /// The number is present, and `body` holds of it.
    fn with(self, number: Number, states: &[Var], body: &dyn Fn(Point) -> Sentence) -> Sentence {
        match number {
            Number::Fixed(place) => body(point(place)),
            Number::Part(slot, offset) => self
                .family
                .logic
                .some(|q| self.contains(Subject::Part(slot), q, states) & body(Point(Some(q), offset))),
        }
    }

    /// A part that the states lack is empty.
    fn contains(self, set: Subject, q: Var, states: &[Var]) -> Sentence {
        let has = |slot: Slot| any(self.variable(slot, states).map(|set| Sentence::Member(q, set)));
        match set {
            Subject::Part(slot) => has(slot),
            Subject::Differing(slot) => !has(slot).iff(has(slot.twin())),
            Subject::Either(slot) => has(slot) | has(slot.twin()),
        }
    }

    /// The first key on which they do not tie puts `s` before `t`.
    pub fn is_earlier(self, order: &[Key], s: &[Var], t: &[Var]) -> Sentence {
        self.family.logic.call("earlier", &[s, t].concat(), |both| {
            let (s, t) = both.split_at(both.len() / 2);
            order.iter().rev().fold(Sentence::Constant(false), |rest, key| {
                let (low, high) = if key.larger_first { (t, s) } else { (s, t) };
                let [less, tie] = self.compare(&key.measure, low, high);
                less | (tie & rest)
            })
        })
    }

    /// Two sentences, true only if the measure of `s` is less than that of `t`, and only if they are equal.
    fn compare(self, measure: &Measure, s: &[Var], t: &[Var]) -> [Sentence; 2] {
        let logic = self.family.logic;
        match measure {
            Measure::Case { when } => {
                let (a, b) = (self.applies(when, s), self.applies(when, t));
                [!a.clone() & b.clone(), a.iff(b)]
            }
            Measure::Size { of } => match (self.variable(*of, s), self.variable(*of, t)) {
                (Some(a), Some(b)) => [-DRIFT..0, 0..1].map(|excess| self.sizes_differ_by(excess, a, b)),
                _ => [false, true].map(Sentence::Constant),
            },
            Measure::Digits { of, from, upward } => {
                // Read on no state, so that all states are read in one order.
                let is_early = |q: Var| {
                    self.with(*from, &[], &|from| if *upward { at_most(from, q) } else { at_most(q, from) })
                };
                let before = |p: Var, q: Var| {
                    let onward = if *upward { below(p, q) } else { below(q, p) };
                    (is_early(p) & !is_early(q)) | (is_early(p).iff(is_early(q)) & onward)
                };
                let same = |q| self.contains(*of, q, s).iff(self.contains(*of, q, t));
                let first = |q| {
                    !self.contains(*of, q, s)
                        & self.contains(*of, q, t)
                        & logic.every(|p| before(p, q).implies(same(p)))
                };
                [logic.some(first), logic.every(same)]
            }
        }
    }

    /// True only if |a| − |b| is in `excess`. The logic cannot count, but it can follow a
    /// difference that stays small: each of its values has the set of positions at which it holds.
    fn sizes_differ_by(self, excess: std::ops::Range<i64>, a: Var, b: Var) -> Sentence {
        let logic = self.family.logic;
        logic.call("sizes", &[a, b], |given| {
            let [in_a, in_b] = [0, 1].map(|side| move |q| Sentence::Member(q, given[side]));
            logic.some(|end| {
                let ended = logic.every(|q| (in_a(q) | in_b(q)).implies(below(q, end)));
                logic.some_sets(2 * DRIFT as usize + 1, |levels| {
                    let at = |d: i64, q| {
                        any((d.abs() <= DRIFT).then(|| Sentence::Member(q, levels[(d + DRIFT) as usize])))
                    };
                    let follows = |d: i64| {
                        let after = |q| {
                            (at(d - 1, q) & in_a(q) & !in_b(q))
                                | (at(d + 1, q) & !in_a(q) & in_b(q))
                                | (at(d, q) & in_a(q).iff(in_b(q)))
                        };
                        logic.at(Point(None, 0), |zero| at(d, zero).iff(Sentence::Constant(d == 0)))
                            & logic.every(|q| {
                                below(q, end).implies(logic.at(Point(Some(q), 1), |r| at(d, r)).iff(after(q)))
                            })
                    };
                    (-DRIFT..=DRIFT).map(follows).fold(ended, |known, next| known & next)
                        & any(excess.map(|d| at(d, end)))
                })
            })
        })
    }
}
