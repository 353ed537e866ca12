//! Classes and side conditions in WS1S. Each sentence is sufficient for its property.

use super::operands::{Letter, Operands};
use crate::automata::{Class, Rule, Side, Special};
use crate::problem::Condition;
use crate::proof::case::Case;
use crate::proof::logic::{Point, Sentence, Var, at_most, equal};

/// The most final states that a side condition may count.
const MAX_COUNT: usize = 8;

/// What an ideal, free or closed class forbids: a word u and a longer word w that has u as a prefix,
/// suffix, factor or subword, as `side` says, such that u ∈ L is `shorter` and w ∈ L is `longer`.
#[derive(Clone, Copy)]
pub struct Forbidden {
    pub side: Side,
    pub shorter: bool,
    pub longer: bool,
}

impl Forbidden {
    /// `None` for a rule of another kind.
    pub fn of(rule: Rule) -> Option<Forbidden> {
        match rule {
            Rule::Ideal(side) => Some(Forbidden { side, shorter: true, longer: false }),
            Rule::Free(side) => Some(Forbidden { side, shorter: true, longer: true }),
            Rule::Closed(side) => Some(Forbidden { side, shorter: false, longer: true }),
            _ => None,
        }
    }
}

impl Operands<'_> {
    /// A sentence in m and n that is true only if the language of operand `l` is in `class` and is not
    /// empty, given that its DFA is minimal. `None` if a rule of the class has no such sentence.
    pub fn is_in_class(self, l: usize, class: Class, relation: &[Case]) -> Option<Sentence> {
        let mut is_member = self.logic.some(|q| self.is_final(l, q));
        for &rule in class.rules() {
            let obeys = match rule {
                Rule::Ideal(_) | Rule::Free(_) | Rule::Closed(_) => {
                    self.avoids(l, Forbidden::of(rule)?, relation)
                }
                Rule::Convex(Side::Right) => self.is_prefix_convex(l),
                Rule::Convex(_) => return None,
                Rule::Finite => self.is_finite(l),
                Rule::NonReturning => self.is_non_returning(l),
                Rule::Permutation => self.permutes(l),
                Rule::Aperiodic => self.is_monotone(l),
                Rule::Acyclic => self.is_acyclic(l),
                Rule::Confluent => self.is_confluent(l),
            };
            is_member = is_member & obeys;
        }
        Some(is_member)
    }

    /// A sentence that is true only if the language has no forbidden pair of words.
    ///
    /// `relation` is a hint, and is not trusted. It lists cases of a pair (p, p′), and p ≺ p′ means that
    /// one of them holds. The sentence makes ≺ an inductive invariant: whenever u leads to p and a word
    /// with more letters before u leads to p′, then p ≺ p′. For subwords, the further letters may stand
    /// anywhere. With p ≼ p′ for "p ≺ p′ or p = p′", it demands for all states p, p′ and letters x:
    ///
    /// | Condition | For | Demand |
    /// |---|---|---|
    /// | `is_safe` | all | If p ≺ p′, their finality is not the forbidden pair |
    /// | `is_kept` | all | If p ≺ p′, then px ≺ p′x |
    /// | `allows_prefix` | suffixes, factors, subwords | initial ≺ p′x |
    /// | `allows_insertion` | subwords | If p ≼ p′, then p ≺ p′x |
    /// | `allows_suffix` | prefixes, factors, subwords | If p ≼ p′ and p has the finality `shorter`, then p′x is a sink without the finality `longer` |
    ///
    /// Let w = s·u·t with st not empty. If s is not empty, `allows_prefix` relates the states of ε and s,
    /// and `is_kept` those of u and su. If t is empty, `is_safe` then says that u and w are no forbidden
    /// pair. Otherwise the states of u and su are equal or related, and `allows_suffix` says so. For
    /// subwords, `allows_insertion` relates the states after each letter that only w has.
    ///
    /// # Example
    /// `a: (0→...→n-1); b: (1→0); final: n-1` is a left ideal, by the hint `p ≤ p'`. State 0 is below every
    /// state; a and b keep ≤; and if p ≤ p′ and p is final, then p = p′ = n−1. So Σ*L ⊆ L.
    fn avoids(self, l: usize, forbidden: Forbidden, relation: &[Case]) -> Sentence {
        // A prefix has no letters before it, so it needs no relation.
        let relation = if forbidden.side == Side::Right { &[] } else { relation };
        let invariant = Invariant { family: self, l, relation, forbidden };
        let is_inductive = self.every_letter(|x| {
            let mut by_letter = invariant.is_kept(x);
            if forbidden.side.grows_left() {
                by_letter = by_letter & invariant.allows_prefix(x);
            }
            if forbidden.side == Side::AllSided {
                by_letter = by_letter & invariant.allows_insertion(x);
            }
            if forbidden.side.grows_right() {
                by_letter = by_letter & invariant.allows_suffix(x);
            }
            by_letter
        });
        invariant.is_safe() & is_inductive
    }

    /// A sentence that is true only if operand `l`, which must be minimal, meets the side condition.
    /// `None` if the condition has no sentence.
    pub fn meets_condition(self, l: usize, condition: Condition) -> Option<Sentence> {
        #[allow(unreachable_patterns, reason = "a new condition must come out unknown")]
        Some(match condition {
            Condition::NoEmptyWord => !self.logic.some(|q| self.is_initial(l, q) & self.is_final(l, q)),
            Condition::DistinctLetterQuotients => self.letter_quotients(l, |a, b| !equal(a, b)),
            Condition::EqualLetterQuotients => self.letter_quotients(l, equal),
            Condition::Quotient(special) => self.has_quotient(l, special),
            Condition::Finals(count @ ..=MAX_COUNT) => self.exactly(count, &|q| self.is_final(l, q)),
            Condition::OtherFinals(count @ ..=MAX_COUNT) => {
                self.exactly(count, &|q| self.is_final(l, q) & !self.is_initial(l, q))
            }
            _ => return None,
        })
    }

    /// There are two letters, both leave the initial state, and `holds` of the states where they lead.
    fn letter_quotients(self, l: usize, holds: impl Fn(Var, Var) -> Sentence) -> Sentence {
        if self.pattern.indices != [None, None] {
            return Sentence::Constant(false);
        }
        let logic = self.logic;
        logic.some(|q| {
            let leaves = |number, r| self.edge(l, Letter { number, index: None }, q, r) & !equal(q, r);
            self.is_initial(l, q) & logic.some(|a| leaves(0, a) & logic.some(|b| leaves(1, b) & holds(a, b)))
        })
    }

    /// Some state q has the finality of the special quotient, and all letters take it to one sink r of
    /// the right kind. For ∅ and Σ*, r is q itself, as the DFA is minimal.
    fn has_quotient(self, l: usize, special: Special) -> Sentence {
        self.logic.some(|q| {
            let is_the_sink = |r| {
                self.is_sink(l, special.next().is_final(), r) & self.every_letter(|x| self.edge(l, x, q, r))
            };
            self.has_finality(l, q, special.is_final()) & self.logic.some(is_the_sink)
        })
    }

    /// `holds` of exactly `count` numbers.
    fn exactly(self, count: usize, holds: &dyn Fn(Var) -> Sentence) -> Sentence {
        self.at_least(count, Point(None, 0), holds) & !self.at_least(count + 1, Point(None, 0), holds)
    }

    /// `holds` of at least `count` numbers from `from` on.
    fn at_least(self, count: usize, from: Point, holds: &dyn Fn(Var) -> Sentence) -> Sentence {
        if count == 0 {
            return Sentence::Constant(true);
        }
        self.logic.some(|q| at_most(from, q) & holds(q) & self.at_least(count - 1, Point(Some(q), 1), holds))
    }
}

/// The relation ≺ of [`Operands::avoids`] and the demands on it. Here q stands for p′.
struct Invariant<'a> {
    family: Operands<'a>,
    l: usize,
    relation: &'a [Case],
    forbidden: Forbidden,
}

impl Invariant<'_> {
    /// ∀p ∀q: not (p ≺ q, p has the finality `shorter`, and q has the finality `longer`).
    fn is_safe(&self) -> Sentence {
        let Invariant { family, l, forbidden, .. } = *self;
        self.for_all_pairs(|p, q| {
            !(self.related(p, q)
                & family.has_finality(l, p, forbidden.shorter)
                & family.has_finality(l, q, forbidden.longer))
        })
    }

    /// ∀p ∀q: p ≺ q implies px ≺ qx.
    fn is_kept(&self, x: Letter) -> Sentence {
        self.for_all_pairs(|p, q| {
            self.related(p, q).implies(self.after(p, x, |px| self.after(q, x, |qx| self.related(px, qx))))
        })
    }

    /// ∀q: initial ≺ qx.
    fn allows_prefix(&self, x: Letter) -> Sentence {
        self.for_all_pairs(|p, q| {
            self.family.is_initial(self.l, p).implies(self.after(q, x, |qx| self.related(p, qx)))
        })
    }

    /// ∀p ∀q: p ≼ q implies p ≺ qx.
    fn allows_insertion(&self, x: Letter) -> Sentence {
        self.for_all_pairs(|p, q| {
            self.related_or_equal(p, q).implies(self.after(q, x, |qx| self.related(p, qx)))
        })
    }

    /// ∀p ∀q: if p ≼ q and p has the finality `shorter`, then qx is a sink without the finality `longer`.
    fn allows_suffix(&self, x: Letter) -> Sentence {
        let Invariant { family, l, forbidden, .. } = *self;
        self.for_all_pairs(|p, q| {
            let is_at_risk = self.related_or_equal(p, q) & family.has_finality(l, p, forbidden.shorter);
            is_at_risk.implies(self.after(q, x, |qx| family.is_sink(l, !forbidden.longer, qx)))
        })
    }

    /// p ≺ q: both are states, and the pair meets a case of the hint.
    fn related(&self, p: Var, q: Var) -> Sentence {
        let Invariant { family, l, relation, .. } = *self;
        family.logic.call("related", &[p, q], |v| {
            family.relates(relation, v[0], v[1]) & family.is_state(l, v[0]) & family.is_state(l, v[1])
        })
    }

    /// p ≼ q
    fn related_or_equal(&self, p: Var, q: Var) -> Sentence {
        self.related(p, q) | equal(p, q)
    }

    /// If p is a state, then `body` holds of the state px.
    fn after(&self, p: Var, x: Letter, body: impl FnOnce(Var) -> Sentence) -> Sentence {
        self.family.logic.every(|px| self.family.edge(self.l, x, p, px).implies(body(px)))
    }

    fn for_all_pairs(&self, body: impl FnOnce(Var, Var) -> Sentence) -> Sentence {
        self.family.logic.every(|p| self.family.logic.every(|q| body(p, q)))
    }
}
