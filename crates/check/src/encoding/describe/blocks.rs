//! The constructions on NFAs that the descriptions are made of.

use super::{Described, Describer, PlainNfa, check_size, pairs};
use crate::automata::{Boolean, Constant, Expression, Side};
use crate::encoding::EncodeError;
use crate::encoding::circuit::Circuit;
use crate::encoding::nfa::{Acceptance, SymbolicNfa, members, node, nodes_below};
use crate::sat::Lit;

impl Describer<'_> {
    /// Σ*, or Σ⁺ if `nonempty`.
    fn all_words(&self, nonempty: bool) -> PlainNfa {
        let last = usize::from(nonempty);
        let only = |one| (0..=last).map(move |i| Lit::from(i == one));
        let nfa = SymbolicNfa::new(self.letters, only(0).collect(), only(last));
        PlainNfa {
            nfa: nfa.with_edges(|_, _, j| (j == last).into()).deterministic_if(true),
            accepting: only(last).collect(),
        }
    }

    pub(super) fn reverse(&mut self, l: &PlainNfa, argument: &Expression) -> SymbolicNfa {
        let nfa = SymbolicNfa::new(self.letters, l.accepting.clone(), l.initial.iter().copied());
        let mut nfa = nfa.with_edges(|i, x, j| l.edge(j, x, i));
        if let Expression::Operand(index) = *argument {
            nfa.reversed_dfa = true;
            // A set is the states that accept some word, so with p it has every state that includes p.
            for (p, q) in self.operands[index].pairs() {
                nfa.add_fact(node(p.index()), node(q.index()), !self.operands[index].included(p, q));
            }
        }
        nfa
    }

    /// Whether letter `x` takes node `i` to an accepting node.
    fn finishes(&mut self, l: &PlainNfa, i: usize, x: usize) -> Lit {
        self.circuit.any_both((0..l.nodes()).map(|f| (l.edge(i, x, f), l.accepting[f])))
    }

    fn accepts_empty_word(&mut self, l: &PlainNfa) -> Lit {
        self.circuit.any_both(l.initial.iter().copied().zip(l.accepting.iter().copied()))
    }

    /// Records that with an accepting node of `k` a set has the initial nodes of `l`, at `offset`.
    fn note_restarts(&mut self, nfa: &mut SymbolicNfa, k: &PlainNfa, l: &PlainNfa, offset: usize) {
        for (f, j) in pairs(k.nodes(), l.nodes()) {
            nfa.add_fact(node(f), node(offset + j), !self.circuit.and([k.accepting[f], l.initial[j]]));
        }
    }

    /// Where L is started again and again, its part of a set is a union of its own sets. A fact of
    /// the form "with this node, one of those" holds of such a union too.
    fn inherit_implications(&self, nfa: &mut SymbolicNfa, l: &PlainNfa, offset: usize) {
        if !self.setting.features.inherited_implications {
            return;
        }
        for fact in l.facts.iter().filter(|fact| fact.pattern.present.count_ones() == 1) {
            nfa.add_fact(fact.pattern.present << offset, fact.pattern.absent << offset, fact.then);
        }
    }

    /// K's nodes, then L's. Reaching an accepting node of K starts L, and ends K unless `keep_finals`.
    pub(super) fn joined(&mut self, k: &PlainNfa, l: &PlainNfa, keep_finals: bool) -> Described {
        let m = k.nodes();
        check_size(m + l.nodes())?;
        let kept = |i: usize| if keep_finals { Lit::TRUE } else { !k.accepting[i] };
        let at_once = self.accepts_empty_word(k);
        let starts = (0..m).map(|i| [k.initial[i], kept(i)]).chain(l.initial.iter().map(|&j| [at_once, j]));
        let initial = starts.map(|both| self.circuit.and(both)).collect();
        let accepting = (0..m).map(|_| Lit::FALSE).chain(l.accepting.iter().copied());
        Ok(SymbolicNfa::new(self.letters, initial, accepting).with_edges(|i, x, j| match (i < m, j < m) {
            (true, true) => self.circuit.and([k.edge(i, x, j), kept(j)]),
            (true, false) if l.initial[j - m] != Lit::FALSE => {
                let finishes = self.finishes(k, i, x);
                self.circuit.and([finishes, l.initial[j - m]])
            }
            (false, false) => l.edge(i - m, x, j - m),
            _ => Lit::FALSE,
        }))
    }

    pub(super) fn product(&mut self, k: &PlainNfa, l: &PlainNfa) -> Described {
        let mut nfa = self.joined(k, l, true)?;
        nfa.inherit(k, 0);
        self.note_restarts(&mut nfa, k, l, k.nodes());
        self.inherit_implications(&mut nfa, l, k.nodes());
        if k.is_deterministic() {
            // L has not started while K is in a node that comes after no accepting one.
            let accepting = (0..k.nodes()).filter(|&f| k.accepting[f] != Lit::FALSE).map(node).sum();
            for i in members(nodes_below(k.nodes()) & !k.descendants(accepting)) {
                (0..l.nodes()).for_each(|j| nfa.add_fact(node(i) | node(k.nodes() + j), 0, Lit::FALSE));
            }
        }
        Ok(nfa)
    }

    /// L⁺, or with `with_empty_word` L*.
    pub(super) fn repeated(&mut self, l: PlainNfa, with_empty_word: bool) -> Described {
        let n = l.nodes();
        let has_empty_word = self.accepts_empty_word(&l) == Lit::TRUE;
        let only_initial_accepts = (0..n).all(|i| l.accepting[i] == Lit::FALSE || l.initial[i] == Lit::TRUE);
        if has_empty_word && only_initial_accepts && l.is_deterministic() {
            return Ok(l.nfa);
        }
        // One more node, without edges, accepts the empty word where L may not.
        let extra = (with_empty_word && !has_empty_word).then_some(Lit::TRUE);
        check_size(n + extra.iter().len())?;
        let with_extra = |lits: &[Lit]| lits.iter().copied().chain(extra).collect::<Vec<_>>();
        let nfa = SymbolicNfa::new(self.letters, with_extra(&l.initial), with_extra(&l.accepting));
        let mut nfa = nfa.with_edges(|i, x, j| {
            if i == n || j == n {
                return Lit::FALSE;
            }
            let finishes = if l.initial[j] == Lit::FALSE { Lit::FALSE } else { self.finishes(&l, i, x) };
            self.circuit.any_both([(l.edge(i, x, j), Lit::TRUE), (finishes, l.initial[j])])
        });
        self.note_restarts(&mut nfa, &l, &l, 0);
        self.inherit_implications(&mut nfa, &l, 0);
        l.groups.iter().for_each(|&group| nfa.add_fact(0, group, Lit::FALSE));
        Ok(nfa)
    }

    pub(super) fn closure(&mut self, side: Side, l: &PlainNfa) -> Described {
        let every = self.all_words(false);
        match side {
            Side::Right => self.product(l, &every),
            Side::Left => self.product(&every, l),
            Side::TwoSided => {
                let left = self.product(&every, l)?.try_into()?;
                self.product(&left, &every)
            }
            Side::AllSided => self.shuffle(l, &every),
        }
    }

    pub(super) fn strictly_above(&mut self, side: Side, l: &PlainNfa) -> Described {
        let some = self.all_words(true);
        match side {
            Side::Right => self.product(l, &some),
            Side::Left => self.product(&some, l),
            Side::AllSided => self.shuffle(l, &some),
            Side::TwoSided => {
                let (left, right) = (self.closure(Side::Left, l)?, self.closure(Side::Right, l)?);
                let before = self.product(&some, &right.try_into()?)?;
                side_by_side(Boolean::Union, &before, &self.product(&left.try_into()?, &some)?)
            }
        }
    }

    /// Pairs of nodes, initial if both are, and accepting by `rule`.
    fn paired(&mut self, k: &PlainNfa, l: &PlainNfa, rule: Boolean) -> Described {
        check_size(k.nodes() * l.nodes())?;
        let all = || pairs(k.nodes(), l.nodes());
        let initial = all().map(|(p, q)| self.circuit.and([k.initial[p], l.initial[q]])).collect();
        let accepting = all().map(|(p, q)| {
            let only = |lit| Acceptance::Meets(vec![(0, lit)]);
            Acceptance::combine(rule, only(k.accepting[p]), only(l.accepting[q])).literal(self.circuit, 1)
        });
        Ok(SymbolicNfa::new(self.letters, initial, accepting))
    }

    pub(super) fn shuffle(&mut self, k: &PlainNfa, l: &PlainNfa) -> Described {
        let n = l.nodes();
        Ok(self.paired(k, l, Boolean::Intersection)?.with_edges(|i, x, j| {
            let (k_moves, l_moves) = (k.edge(i / n, x, j / n), l.edge(i % n, x, j % n));
            self.circuit.any_both([(k_moves, (i % n == j % n).into()), (l_moves, (i / n == j / n).into())])
        }))
    }

    /// A Boolean operation as a plain NFA. Only a deterministic argument can be negated.
    pub(super) fn boolean(&mut self, rule: Boolean, k: PlainNfa, l: PlainNfa) -> Described {
        let deterministic = k.is_deterministic() && l.is_deterministic();
        match rule {
            Boolean::Union if !deterministic => return either(&k, &l),
            Boolean::Difference if !l.is_deterministic() => return Err(EncodeError::NotAnNfa),
            Boolean::SymmetricDifference if !deterministic => return Err(EncodeError::NotAnNfa),
            _ => {}
        }
        let n = l.nodes();
        let nfa = self.paired(&k, &l, rule)?.deterministic_if(deterministic);
        Ok(nfa.with_edges(|i, x, j| self.circuit.and([k.edge(i / n, x, j / n), l.edge(i % n, x, j % n)])))
    }

    pub(super) fn constant(&self, constant: Constant) -> SymbolicNfa {
        // A chain of nodes that ends in a dead one.
        let (last, accepting) = match constant {
            Constant::Empty => (0, None),
            Constant::EmptyWord => (1, Some(0)),
            Constant::Letters => (2, Some(1)),
        };
        let only = |one| (0..=last).map(move |i| Lit::from(Some(i) == one));
        let nfa = SymbolicNfa::new(self.letters, only(Some(0)).collect(), only(accepting));
        nfa.with_edges(|i, _, j| (j == last.min(i + 1)).into()).deterministic_if(true)
    }

    /// Pairs of a node of K with one of L, or with one more for "K has not accepted yet". Entering
    /// an accepting node of K puts L back to its start.
    pub(super) fn cut(&mut self, k: &PlainNfa, l: &PlainNfa) -> Described {
        if !k.is_deterministic() || !l.is_deterministic() {
            return Err(EncodeError::NotAnNfa);
        }
        let (idle, width) = (l.nodes(), l.nodes() + 1);
        check_size(k.nodes() * width)?;
        let of_l = |literals: &[Lit], q: usize| literals.get(q).copied().unwrap_or(Lit::FALSE);
        // Whether L's part is q when K has come to p, and L by itself would be at q if `otherwise`.
        let lands = |circuit: &mut Circuit, p: usize, q: usize, otherwise: Lit| {
            circuit.any_both([(k.accepting[p], of_l(&l.initial, q)), (!k.accepting[p], otherwise)])
        };
        let initial = pairs(k.nodes(), width).map(|(p, q)| {
            let there = lands(self.circuit, p, q, (q == idle).into());
            self.circuit.and([k.initial[p], there])
        });
        let accepting = pairs(k.nodes(), width).map(|(_, q)| of_l(&l.accepting, q));
        let nfa = SymbolicNfa::new(k.letters, initial.collect(), accepting).deterministic_if(true);
        Ok(nfa.with_edges(|i, x, j| {
            let (from, to) = (i % width, j % width);
            let by_itself =
                if from == idle || to == idle { (from == to).into() } else { l.edge(from, x, to) };
            let there = lands(self.circuit, j / width, to, by_itself);
            self.circuit.and([k.edge(i / width, x, j / width), there])
        }))
    }

    /// The union, over the nodes s, of the words from s to acceptance followed by those from the start to s.
    pub(super) fn cyclic_shift(&mut self, l: &PlainNfa) -> Described {
        let n = l.nodes();
        check_size(2 * n * n)?;
        let variant = |initial: Vec<Lit>, accepting: Vec<Lit>| -> Result<PlainNfa, EncodeError> {
            let starts_once = initial.iter().filter(|&&lit| lit != Lit::FALSE).count() == 1;
            let nfa = SymbolicNfa::new(l.letters, initial, accepting).with_edges(|i, x, j| l.edge(i, x, j));
            nfa.deterministic_if(l.is_deterministic() && starts_once).try_into()
        };
        let mut union: Option<PlainNfa> = None;
        for s in 0..n {
            let only_s: Vec<Lit> = (0..n).map(|i| Lit::from(i == s)).collect();
            let part = self.product(
                &variant(only_s.clone(), l.accepting.clone())?,
                &variant(l.initial.clone(), only_s)?,
            )?;
            let part = part.try_into()?;
            union = Some(match union {
                Some(so_far) => either(&so_far, &part)?.try_into()?,
                None => part,
            });
        }
        union.map(|all| all.nfa).ok_or(EncodeError::NotAnNfa)
    }
}

pub(super) fn side_by_side(rule: Boolean, k: &SymbolicNfa, l: &SymbolicNfa) -> Described {
    let m = k.nodes();
    check_size(m + l.nodes())?;
    let nfa = SymbolicNfa::new(k.letters, [&k.initial[..], &l.initial].concat(), []);
    let mut nfa = nfa.with_edges(|i, x, j| match (i < m, j < m) {
        (true, true) => k.edge(i, x, j),
        (false, false) => l.edge(i - m, x, j - m),
        _ => Lit::FALSE,
    });
    nfa.acceptance = Acceptance::combine(rule, k.acceptance.clone(), l.acceptance.shifted(m));
    nfa.inherit(k, 0);
    nfa.inherit(l, m);
    Ok(nfa)
}

pub(super) fn complement(l: &PlainNfa) -> Described {
    if !l.is_deterministic() {
        return Err(EncodeError::NotAnNfa);
    }
    let mut nfa = l.nfa.clone();
    nfa.acceptance = Acceptance::Meets(l.accepting.iter().map(|&lit| !lit).enumerate().collect());
    Ok(nfa)
}

/// The union as a plain NFA.
pub(super) fn either(k: &PlainNfa, l: &PlainNfa) -> Described {
    let mut nfa = side_by_side(Boolean::Union, k, l)?;
    nfa.acceptance = Acceptance::Meets(k.accepting.iter().chain(&l.accepting).copied().enumerate().collect());
    Ok(nfa)
}
