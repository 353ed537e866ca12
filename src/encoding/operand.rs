//! The variables of an operand, and the clauses that put it in its class.
//!
//! `encodings/operands.md` gives the arguments. Minimality is not here: it is "κ ≥ n", which the
//! encoder of results states for operands too.

use super::census::Profile;
use super::circuit::{Circuit, Counter};
use super::machine::Machine;
use crate::automata::{Class, Dfa, Side};
use crate::problem::{Condition, Skeleton, Special};
use crate::solver::{Lit, Model};
use crate::support::limits::Limit;

type Relation = Vec<Vec<Lit>>;

pub struct Table {
    pub skeleton: Skeleton,
    pub letters: usize,
    /// `next[q][x][r]`: letter x takes state q to state r.
    pub next: Vec<Vec<Vec<Lit>>>,
    pub finals: Vec<Lit>,
    /// In an ordered class, `order[p][q]`: p lies at or below q. Otherwise empty.
    pub order: Relation,
    /// A state that is numbered last among the ordinary ones because it is the only final one.
    pub pinned: Option<usize>,
}

impl Table {
    /// The variables of an operand that has one of `profiles`.
    pub fn new(circuit: &mut Circuit, skeleton: &Skeleton, letters: usize, profiles: &[Profile]) -> Table {
        let all = |test: &dyn Fn(&Profile) -> bool| profiles.iter().all(test);
        let undecided = skeleton.ordinary > 2 && skeleton.fixed_final(1).is_none();
        let pinned = (undecided && all(&|p| p.others == 1)).then(|| skeleton.ordinary - 1);
        let known = |q: usize| {
            [false, true].into_iter().find(|&is| match q {
                0 => all(&|p| p.initial == is),
                _ if pinned.is_some() => is == (pinned == Some(q)),
                _ => all(&|p| p.others == usize::from(is) * (skeleton.ordinary - 1)),
            })
        };
        let mut table = Table::with_finals(circuit, skeleton, letters, is_acyclic(skeleton), known);
        table.pinned = pinned;
        table
    }

    /// An operand numbered along its order, with the final states of `profile` as constants.
    pub fn for_counting(circuit: &mut Circuit, skeleton: &Skeleton, profile: Option<Profile>) -> Table {
        let known = |q: usize| {
            profile.map(|profile| match q {
                0 => profile.initial,
                _ if skeleton.finals_rise() => q + profile.others >= skeleton.ordinary,
                _ => q <= profile.others,
            })
        };
        Table::with_finals(circuit, skeleton, 1, true, known)
    }

    fn with_finals(
        circuit: &mut Circuit,
        skeleton: &Skeleton,
        letters: usize,
        along_order: bool,
        known_final: impl Fn(usize) -> Option<bool>,
    ) -> Table {
        let n = skeleton.states;
        let known_next = |q: usize, r: usize| match skeleton.fixed_next(q) {
            Some(target) => Some(r == target),
            None => (is_acyclic(skeleton) && r < q).then_some(false),
        };
        let mut row = |q| (0..n).map(|r| circuit.unless_known(known_next(q, r))).collect();
        let next = (0..n).map(|q| (0..letters).map(|_| row(q)).collect()).collect();
        let finals = (0..n)
            .map(|q| circuit.unless_known(skeleton.fixed_final(q).or_else(|| known_final(q))))
            .collect();
        let known_order = |p: usize, q: usize| match skeleton.top() {
            top if p == q || p == 0 || top == Some(q) => Some(true),
            top => (q == 0 || top == Some(p) || (along_order && q < p)).then_some(false),
        };
        let order = if skeleton.is_ordered() { relation(circuit, n, known_order) } else { Vec::new() };
        Table { skeleton: skeleton.clone(), letters, next, finals, order, pinned: None }
    }

    pub fn states(&self) -> usize {
        self.skeleton.states
    }

    pub fn is_acyclic(&self) -> bool {
        is_acyclic(&self.skeleton)
    }

    /// A literal that holds only if q accepts every word that p does.
    pub fn included(&self, p: usize, q: usize) -> Lit {
        match (self.skeleton.is_ordered(), self.skeleton.finals_rise()) {
            (false, _) => Lit::FALSE,
            (true, true) => self.order[p][q],
            (true, false) => self.order[q][p],
        }
    }

    pub fn machine(&self) -> Machine {
        let initial = (0..self.states()).map(|q| Lit::from(q == 0)).collect();
        let machine = Machine::new(self.letters, initial, self.finals.iter().copied());
        machine.with_edges(|q, x, r| self.next[q][x][r]).deterministic_if(true)
    }

    pub fn decode(&self, model: &Model) -> Dfa {
        let next = |q: usize, x: usize| self.next[q][x].iter().position(|&lit| model.holds(lit)).unwrap_or(q);
        Dfa::from_fn(self.states(), self.letters, next, |q| model.holds(self.finals[q]))
    }

    /// Makes the table a complete DFA in its class, with one of `profiles` and its side conditions.
    pub fn constrain(
        &self,
        circuit: &mut Circuit,
        profiles: &[Profile],
        conditions: &[Condition],
    ) -> Result<(), Limit> {
        for row in self.next.iter().flatten() {
            circuit.exactly_one(row);
            circuit.check()?;
        }
        self.constrain_finals(circuit, profiles);
        for condition in conditions.iter().filter(|condition| condition.needs_two_letters()) {
            let (a, b) = (&self.next[0][0], &self.next[0][1]);
            circuit.clause([!a[0]]);
            circuit.clause([!b[0]]);
            let equal = *condition == Condition::EqualLetterQuotients;
            a.iter().zip(b).for_each(|(&a, &b)| circuit.implies([a], [b.equals(equal)]));
        }
        match self.skeleton.class {
            Class::Free(side) if side.grows_left() => self.constrain_free(circuit, side),
            _ if self.skeleton.is_ordered() => self.constrain_order(circuit),
            _ => Ok(()),
        }
    }

    fn constrain_finals(&self, circuit: &mut Circuit, profiles: &[Profile]) {
        let mut others = Counter::new(self.states());
        (1..self.skeleton.ordinary).for_each(|q| others.add(circuit, self.finals[q]));
        for count in 0..self.skeleton.ordinary.max(1) {
            for initial in [false, true]
                .into_iter()
                .filter(|&initial| !profiles.contains(&Profile { initial, others: count }))
            {
                circuit.implies(
                    [self.finals[0].equals(initial), others.at_least(count)],
                    [others.at_least(count + 1)],
                );
            }
        }
    }

    fn constrain_order(&self, circuit: &mut Circuit) -> Result<(), Limit> {
        let (n, order) = (self.states(), &self.order);
        let high = |q: usize| self.finals[q].equals(self.skeleton.finals_rise());
        for (p, q) in (0..n).flat_map(|p| (0..n).map(move |q| (p, q))).filter(|(p, q)| p != q) {
            circuit.implies([order[p][q], high(p)], [high(q)]);
            circuit.implies([order[p][q]], [!order[q][p]]);
            (0..n).for_each(|r| circuit.implies([order[p][q], order[q][r]], [order[p][r]]));
            if self.is_acyclic() {
                self.next[p].iter().for_each(|row| circuit.implies([row[q]], [order[p][q]]));
            }
            self.preserve(circuit, order, p, q)?;
        }
        Ok(())
    }

    /// `apart[p][q]`: no word of p is, by `side`, a word of q, a prefix of one or a subword of one.
    fn constrain_free(&self, circuit: &mut Circuit, side: Side) -> Result<(), Limit> {
        let n = self.states();
        let (dead, end) =
            (self.skeleton.state_of(Special::Empty), self.skeleton.state_of(Special::EmptyWord));
        let known = |p, q| match dead == Some(p) || dead == Some(q) {
            true => Some(true),
            false => (p == q || (side.grows_right() && end == Some(p))).then_some(false),
        };
        let apart = relation(circuit, n, known);
        for (p, q) in (0..n).flat_map(|p| (0..n).map(move |q| (p, q))) {
            circuit.implies([apart[p][q], self.finals[p]], [!self.finals[q]]);
            self.preserve(circuit, &apart, p, q)?;
            for x in 0..self.letters {
                circuit.implies([self.next[p][x][q]], [apart[if side == Side::AllSided { p } else { 0 }][q]]);
                if side == Side::AllSided {
                    (0..n).for_each(|r| circuit.implies([apart[p][q], self.next[q][x][r]], [apart[p][r]]));
                }
            }
        }
        Ok(())
    }

    /// If p and q are related, so are their successors under each letter.
    fn preserve(&self, circuit: &mut Circuit, related: &Relation, p: usize, q: usize) -> Result<(), Limit> {
        for (from_p, from_q) in self.next[p].iter().zip(&self.next[q]) {
            for (a, b) in (0..self.states()).flat_map(|a| (0..self.states()).map(move |b| (a, b))) {
                circuit.implies([related[p][q], from_p[a], from_q[b]], [related[a][b]]);
            }
        }
        circuit.check()
    }
}

/// Whether every transition goes up the order, so that the states can be numbered along it.
fn is_acyclic(skeleton: &Skeleton) -> bool {
    matches!(skeleton.class, Class::Ideal(Side::AllSided) | Class::Closed(Side::AllSided))
}

fn relation(circuit: &mut Circuit, n: usize, known: impl Fn(usize, usize) -> Option<bool>) -> Relation {
    (0..n).map(|p| (0..n).map(|q| circuit.unless_known(known(p, q))).collect()).collect()
}
