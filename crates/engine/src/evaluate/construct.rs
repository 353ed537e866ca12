//! The textbook construction of each operator, built into reused buffers. The states of every
//! argument are all reachable, and so are those of the result.

use super::pairs::{Pair, Walk};
use super::{Evaluator, Nfa, semigroup};
use crate::automata::{Binary, Boolean, Constant, Dfa, Side, Unary};
use crate::support::limits::{Bytes, Limit};

type Built = Result<(), Limit>;

impl Evaluator {
    pub(super) fn unary(&mut self, op: Unary, l: &Dfa, out: &mut Dfa) -> Built {
        let (nfa, memory) = (&mut self.nfa, self.memory);
        match op {
            Unary::Star => repeated(l, true, nfa, memory)?,
            Unary::Plus => repeated(l, false, nfa, memory)?,
            Unary::Square => product(l, l, nfa, memory)?,
            Unary::CyclicShift => cyclic_shift(l, nfa, memory)?,
            Unary::Closure(side) => above(side, false, l, nfa, memory)?,
            Unary::Parts(side) => below(side, l, nfa, memory)?,
            Unary::Reverse => return reverse(l, nfa, memory).and_then(|()| self.all_subsets(out)),
            Unary::Complement => {
                out.clone_from(l);
                out.finals.iter_mut().for_each(|f| *f = !*f);
                return Ok(());
            }
            Unary::Boundary => return self.boundary(l, out),
            Unary::Power(exponent) => return self.power(l, exponent, out),
            Unary::Root(exponent) => return self.root(l, exponent, out),
            Unary::MinimalGenerator(side) => return self.generator(side, l, out),
        }
        self.determinize(out)
    }

    pub(super) fn binary(&mut self, op: Binary, k: &Dfa, l: &Dfa, out: &mut Dfa) -> Built {
        match op {
            Binary::Product => product(k, l, &mut self.nfa, self.memory)?,
            Binary::Shuffle => shuffle(k, l, &mut self.nfa, self.memory)?,
            Binary::LeftQuotient => self.left_quotient(k, l, out)?,
            Binary::RightQuotient => return self.right_quotient(k, l, out),
            Binary::Cut => return self.cut(k, l, out),
            Binary::Boolean(rule) => return self.side_by_side(rule, k, l, [(k.initial, l.initial)], out),
        }
        self.determinize(out)
    }

    /// The pairs of states that words lead to from `starts`.
    fn side_by_side(
        &mut self,
        rule: Boolean,
        k: &Dfa,
        l: &Dfa,
        starts: impl IntoIterator<Item = Pair>,
        out: &mut Dfa,
    ) -> Built {
        let accepts = |(p, q): Pair| match rule {
            Boolean::Union => k.finals[p] || l.finals[q],
            Boolean::Intersection => k.finals[p] && l.finals[q],
            Boolean::Difference => k.finals[p] && !l.finals[q],
            Boolean::SymmetricDifference => k.finals[p] != l.finals[q],
        };
        let step = |(p, q), x| (k.next(p, x), l.next(q, x));
        let walk = Walk { sizes: (k.states(), l.states()), letters: l.letters, starts, step, accepts };
        self.pairs.explore(walk, out, self.memory, &self.stop)
    }

    /// K's state, and L's since K last accepted. One more state of L stands for "not yet".
    fn cut(&mut self, k: &Dfa, l: &Dfa, out: &mut Dfa) -> Built {
        let idle = l.states();
        let enter = |p: usize, q| (p, if k.finals[p] { l.initial } else { q });
        let step = |(p, q), x| enter(k.next(p, x), if q == idle { idle } else { l.next(q, x) });
        let (starts, accepts) = ([enter(k.initial, idle)], |(_, q): Pair| q != idle && l.finals[q]);
        let walk = Walk { sizes: (k.states(), idle + 1), letters: l.letters, starts, step, accepts };
        self.pairs.explore(walk, out, self.memory, &self.stop)
    }

    /// Leaves in the buffer K with every state initial that a word of L leads to.
    fn left_quotient(&mut self, k: &Dfa, l: &Dfa, scratch: &mut Dfa) -> Built {
        self.side_by_side(Boolean::Union, k, l, [(k.initial, l.initial)], scratch)?;
        self.nfa.reset(k.states(), k.letters, self.memory)?;
        k.transitions().for_each(|(q, x, r)| self.nfa.add_transition(q, x, r));
        k.finals().for_each(|q| self.nfa.add_final(q));
        let pairs = (0..scratch.states()).map(|state| self.pairs.pair(state));
        pairs.filter(|&(_, q)| l.finals[q]).for_each(|(p, _)| self.nfa.add_initial(p));
        Ok(())
    }

    /// K with every state final that accepts a word of L.
    fn right_quotient(&mut self, k: &Dfa, l: &Dfa, out: &mut Dfa) -> Built {
        self.side_by_side(Boolean::Intersection, k, l, (0..k.states()).map(|p| (p, l.initial)), out)?;
        let meets = out.live();
        out.clone_from(k);
        out.finals.copy_from_slice(&meets[..k.states()]);
        Ok(())
    }

    fn boundary(&mut self, l: &Dfa, out: &mut Dfa) -> Built {
        let [mut inside, mut outside] = [(); 2].map(|()| self.spare.pop().unwrap_or_default());
        self.unary(Unary::Star, l, &mut inside)?;
        self.unary(Unary::Complement, l, out)?;
        self.unary(Unary::Star, out, &mut outside)?;
        self.binary(Binary::Boolean(Boolean::Intersection), &inside, &outside, out)?;
        self.spare.extend([inside, outside]);
        Ok(())
    }

    fn power(&mut self, l: &Dfa, exponent: u8, out: &mut Dfa) -> Built {
        out.clone_from(l);
        for _ in 1..exponent {
            let spare = self.spare.pop().unwrap_or_default();
            let so_far = self.reduce(std::mem::replace(out, spare))?;
            self.binary(Binary::Product, &so_far, l, out)?;
            self.spare.push(so_far);
            self.stop.check()?;
        }
        Ok(())
    }

    /// The states are the maps of words.
    fn root(&mut self, l: &Dfa, exponent: u8, out: &mut Dfa) -> Built {
        let accepts = |map: &[u32]| l.finals[(0..exponent).fold(l.initial, |q, _| map[q] as usize)];
        semigroup::explore(l, accepts, false, out, (self.memory, &self.stop))?;
        self.work += 40 * out.next.len() as u64;
        Ok(())
    }

    /// If one more letter never leads out of L, then a word that is strictly above a word of L is
    /// one letter above another. That set is far cheaper to build, so it is tried first.
    fn generator(&mut self, side: Side, l: &Dfa, out: &mut Dfa) -> Built {
        let mut larger = self.spare.pop().unwrap_or_default();
        one_letter_above(side, l, &mut self.nfa, self.memory)?;
        self.determinize(&mut larger)?;
        self.binary(Binary::Boolean(Boolean::Difference), &larger, l, out)?;
        if out.finals().next().is_some() {
            above(side, true, l, &mut self.nfa, self.memory)?;
            self.determinize(&mut larger)?;
        }
        self.binary(Binary::Boolean(Boolean::Difference), l, &larger, out)?;
        self.work += 20 * larger.next.len() as u64;
        self.spare.push(larger);
        Ok(())
    }
}

pub fn constant(constant: Constant, letters: usize) -> Dfa {
    let length = match constant {
        Constant::Empty => return Dfa::new(1, letters),
        Constant::EmptyWord => 0,
        Constant::Letters => 1,
    };
    Dfa::from_fn(length + 2, letters, |q, _| (q + 1).min(length + 1), |q| q == length).canonical()
}

pub fn reverse(l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    nfa.reset(l.states(), l.letters(), memory)?;
    l.transitions().for_each(|(q, x, r)| nfa.add_transition(r, x, q));
    l.finals().for_each(|q| nfa.add_initial(q));
    nfa.add_final(l.initial());
    Ok(())
}

/// K's states, then L's. Entering a final state of K also starts L.
fn product(k: &Dfa, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let m = k.states();
    nfa.reset(m + l.states(), l.letters(), memory)?;
    nfa.add_initial(k.initial());
    if k.is_final(k.initial()) {
        nfa.add_initial(m + l.initial());
    }
    k.transitions().for_each(|(q, x, r)| {
        nfa.add_transition(q, x, r);
        if k.is_final(r) {
            nfa.add_transition(q, x, m + l.initial());
        }
    });
    l.transitions().for_each(|(q, x, r)| nfa.add_transition(m + q, x, m + r));
    l.finals().for_each(|q| nfa.add_final(m + q));
    Ok(())
}

/// Entering a final state also starts L again. One more state accepts the empty word, if that is wanted.
fn repeated(l: &Dfa, with_empty_word: bool, nfa: &mut Nfa, memory: Bytes) -> Built {
    let empty_word = with_empty_word.then_some(l.states());
    nfa.reset(l.states() + 1, l.letters(), memory)?;
    empty_word.into_iter().chain([l.initial()]).for_each(|q| nfa.add_initial(q));
    l.transitions().for_each(|(q, x, r)| {
        nfa.add_transition(q, x, r);
        if l.is_final(r) {
            nfa.add_transition(q, x, l.initial());
        }
    });
    l.finals().chain(empty_word).for_each(|q| nfa.add_final(q));
    Ok(())
}

/// Two copies of L for each state s: one reads v from s to a final state, and one reads u from
/// the initial state to s.
fn cyclic_shift(l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let n = l.states();
    nfa.reset(2 * n * n, l.letters(), memory)?;
    for s in 0..n {
        let (tail, head) = (2 * s * n, (2 * s + 1) * n);
        nfa.add_initial(tail + s);
        nfa.add_final(head + s);
        if l.is_final(s) {
            nfa.add_initial(head + l.initial());
        }
        l.transitions().for_each(|(q, x, r)| {
            nfa.add_transition(tail + q, x, tail + r);
            nfa.add_transition(head + q, x, head + r);
            if l.is_final(r) {
                nfa.add_transition(tail + q, x, head + l.initial());
            }
        });
    }
    Ok(())
}

/// The words at or below a word of L: L's DFA may start late, end early, or skip ahead.
fn below(side: Side, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let (n, live) = (l.states(), l.live());
    nfa.reset(n, l.letters(), memory)?;
    (0..n).filter(|&q| side.grows_left() || q == l.initial()).for_each(|q| nfa.add_initial(q));
    (0..n)
        .filter(|&q| if side.grows_right() { live[q] } else { l.is_final(q) })
        .for_each(|q| nfa.add_final(q));
    l.transitions().for_each(|(q, x, r)| nfa.add_transition(q, x, r));
    for q in (0..n).filter(|_| side == Side::AllSided) {
        for (later, _) in l.breadth_first_from(q) {
            (0..l.letters()).for_each(|x| nfa.add_transition(q, x, l.next(later, x)));
        }
    }
    Ok(())
}

/// Pairs of states; each letter goes to one side or the other.
fn shuffle(k: &Dfa, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let pair = |p, q| p * l.states() + q;
    nfa.reset(k.states() * l.states(), l.letters(), memory)?;
    nfa.add_initial(pair(k.initial(), l.initial()));
    for p in 0..k.states() {
        l.transitions().for_each(|(q, x, r)| {
            nfa.add_transition(pair(p, q), x, pair(p, r));
            nfa.add_transition(pair(p, q), x, pair(k.next(p, x), q));
        });
    }
    for p in k.finals() {
        l.finals().for_each(|q| nfa.add_final(pair(p, q)));
    }
    Ok(())
}

/// The words that lie above a word of L, or `strictly` above one.
///
/// The NFA reads a word of L and may skip letters: in a state before it, in a state after it, or
/// anywhere. The strict one keeps a second copy of L's states for "has skipped a letter".
fn above(side: Side, strictly: bool, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let n = l.states();
    let skipped = if strictly { n } else { 0 };
    let (before, after) = (skipped + n, skipped + n + 1);
    let has_after = matches!(side, Side::Right | Side::TwoSided);
    let states = if side == Side::AllSided { before } else { after + usize::from(has_after) };
    nfa.reset(states, l.letters(), memory)?;
    nfa.add_initial(l.initial());
    l.finals().for_each(|q| nfa.add_final(skipped + q));
    for copy in [0, skipped].into_iter().take(1 + usize::from(strictly)) {
        l.transitions().for_each(|(q, x, r)| {
            nfa.add_transition(copy + q, x, copy + r);
            if side == Side::AllSided {
                nfa.add_transition(copy + q, x, skipped + q);
            } else if has_after && l.is_final(q) {
                nfa.add_transition(copy + q, x, after);
            }
        });
    }
    if matches!(side, Side::Left | Side::TwoSided) {
        nfa.add_initial(before);
        for x in 0..l.letters() {
            nfa.add_transition(before, x, before);
            nfa.add_transition(before, x, skipped + l.initial());
        }
    }
    if has_after {
        nfa.add_final(after);
        (0..l.letters()).for_each(|x| nfa.add_transition(after, x, after));
    }
    Ok(())
}

/// The words that are a word of L with one letter put in where `side` allows.
///
/// The NFA has L's states for before that letter and again for after it, then a state that waits
/// for it at the front and one that has read it at the end.
fn one_letter_above(side: Side, l: &Dfa, nfa: &mut Nfa, memory: Bytes) -> Built {
    let n = l.states();
    let (front, end) = (2 * n, 2 * n + 1);
    nfa.reset(if side == Side::AllSided { front } else { end + 1 }, l.letters(), memory)?;
    l.finals().for_each(|q| nfa.add_final(n + q));
    l.transitions().for_each(|(q, x, r)| {
        nfa.add_transition(q, x, r);
        nfa.add_transition(n + q, x, n + r);
        if side == Side::AllSided {
            nfa.add_transition(q, x, n + q);
        } else if l.is_final(q) {
            nfa.add_transition(q, x, end);
        }
    });
    if side.grows_right() {
        nfa.add_initial(l.initial());
    }
    if side != Side::AllSided {
        nfa.add_final(end);
        (0..l.letters()).for_each(|x| nfa.add_transition(front, x, n + l.initial()));
        if side.grows_left() {
            nfa.add_initial(front);
        }
    }
    Ok(())
}
