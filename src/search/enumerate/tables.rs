//! The transition tables and final states of one operand, by depth-first search.
//!
//! Transitions are chosen row by row, and ordinary states are numbered as they first occur. In an
//! ordered class the search keeps the least preorder that the choices so far force, and turns
//! back when that would put two states below each other, since they would be equivalent.

use rand::{Rng, RngExt};

use super::TASK_DEPTH;
use crate::automata::{Class, Dfa, Side, bits};
use crate::encoding::Profile;
use crate::problem::{Operand, Skeleton};
use crate::search::small::{self, MAX_STATES};
use crate::solver::Poll;
use crate::support::limits::Limit;

/// Bit x is set while the columns of letters x − 1 and x are equal, and must yet be put in order.
#[derive(Clone, Copy)]
pub struct Ties(u64);

impl Ties {
    pub const ALL: Ties = Ties(!1);
    pub const NONE: Ties = Ties(0);
}

/// What is known before the choice of one transition.
#[derive(Clone, Copy)]
struct Step {
    depth: usize,
    /// The ordinary states below this have occurred.
    seen: usize,
    ties: Ties,
    moves_left: usize,
}

type Hand<'a, 'b> = Option<&'a mut (dyn FnMut() -> bool + 'b)>;

pub struct Tables {
    skeleton: Skeleton,
    dfa: Dfa,
    /// For each depth and state, the states at or above it and those at or below it.
    order: Vec<(u64, u64)>,
    pending: Vec<(usize, usize)>,
}

impl Tables {
    pub fn new(skeleton: &Skeleton, letters: usize) -> Tables {
        let n = skeleton.states;
        let mut order = vec![(0, 0); n * (skeleton.ordinary * letters + 1)];
        for (p, q) in (0..n).flat_map(|p| (0..n).map(move |q| (p, q))) {
            if p == q || (skeleton.is_ordered() && (p == 0 || skeleton.top() == Some(q))) {
                order[p].0 |= 1 << q;
                order[q].1 |= 1 << p;
            }
        }
        Tables { skeleton: skeleton.clone(), dfa: skeleton.blank(letters), order, pending: Vec::new() }
    }

    fn depth(&self) -> usize {
        self.skeleton.ordinary * self.dfa.letters()
    }

    /// Calls `visit` on each table, with the ties left. `hand` picks this worker's tasks.
    pub fn each<E: From<Limit>>(
        &mut self,
        ties: Ties,
        moves_left: usize,
        mut hand: Hand,
        poll: Poll,
        visit: &mut impl FnMut(&mut Tables, Ties) -> Result<(), E>,
    ) -> Result<(), E> {
        self.descend(Step { depth: 0, seen: 1, ties, moves_left }, &mut hand, poll, visit)
    }

    fn descend<E: From<Limit>>(
        &mut self,
        step: Step,
        hand: &mut Hand,
        poll: Poll,
        visit: &mut impl FnMut(&mut Tables, Ties) -> Result<(), E>,
    ) -> Result<(), E> {
        if step.depth == TASK_DEPTH.min(self.depth()) && hand.as_mut().is_some_and(|is_mine| !is_mine()) {
            return Ok(());
        }
        if step.depth == self.depth() {
            return visit(self, step.ties);
        }
        poll(150)?;
        for target in bits(self.targets(step)) {
            if let Some(next) = self.choose(step, target) {
                self.descend(next, hand, poll, visit)?;
            }
        }
        Ok(())
    }

    /// An estimate of the number of tables, after Knuth: the product of the choices along a random
    /// descent. Most descents in an ordered class die early, so a dead end is backed out of.
    pub fn estimate(&mut self, ties: Ties, rng: &mut impl Rng) -> f64 {
        const DESCENTS: usize = 16;
        let start = Step { depth: 0, seen: 1, ties, moves_left: usize::MAX };
        let mut total = 0.0;
        for _ in 0..DESCENTS {
            let (mut path, mut widest) = (vec![(start, 1.0)], 1.0f64);
            for _ in 0..4 * self.depth() {
                let Some(&(step, width)) = path.last().filter(|(step, _)| step.depth < self.depth()) else {
                    break;
                };
                let open: Vec<usize> =
                    bits(self.targets(step)).filter(|&r| self.choose(step, r).is_some()).collect();
                let width = width * open.len() as f64;
                widest = widest.max(width);
                match open.get(rng.random_range(0..open.len().max(1))).and_then(|&r| self.choose(step, r)) {
                    Some(next) => path.push((next, width)),
                    None => path.truncate(path.len().saturating_sub(self.dfa.letters() + 1).max(1)),
                }
            }
            total += widest;
        }
        total / DESCENTS as f64
    }

    /// The targets that numbering, sorted letters and the order so far leave for this transition.
    fn targets(&self, step: Step) -> u64 {
        let (n, k, ordinary) = (self.skeleton.states, self.dfa.letters(), self.skeleton.ordinary);
        let (q, x) = (step.depth / k, step.depth % k);
        let below = |count: usize| !u64::MAX.unbounded_shl(count as u32);
        let mut targets = below((step.seen + 1).min(ordinary)) | (below(n) & !below(ordinary));
        if x + 1 == k && step.seen == q + 1 && step.seen < ordinary {
            // The last chance for the next row's state to occur.
            targets &= 1 << step.seen;
        }
        if step.ties.0 >> x & 1 == 1 {
            targets &= !below(self.dfa.next(q, x - 1));
        }
        if matches!(self.skeleton.class, Class::Free(side) if side.grows_left()) {
            // A word that led back to the start could be put in front of any word of the language.
            targets &= !1;
        }
        if self.skeleton.is_ordered() {
            let order = &self.order[step.depth * n..][..n];
            for p in bits((order[q].0 | order[q].1) & below(q)) {
                let (above, under) = order[self.dfa.next(p, x)];
                let strictly = !(1 << self.dfa.next(p, x));
                targets &= !(strictly & if order[q].1 >> p & 1 == 1 { under } else { above });
            }
        }
        targets
    }

    fn choose(&mut self, step: Step, target: usize) -> Option<Step> {
        let k = self.dfa.letters();
        let (q, x) = (step.depth / k, step.depth % k);
        let moves_left = step.moves_left.checked_sub(usize::from(target != q))?;
        self.dfa.set_next(q, x, target);
        if self.skeleton.is_ordered() && !self.extend_order(step.depth, q, x) {
            return None;
        }
        let untied = u64::from(x > 0 && self.dfa.next(q, x - 1) != target) << x;
        let seen = step.seen + usize::from(target == step.seen && target < self.skeleton.ordinary);
        Some(Step { depth: step.depth + 1, seen, ties: Ties(step.ties.0 & !untied), moves_left })
    }

    /// Works out the order after the transition at `depth`, from q by x. False if it has a cycle.
    fn extend_order(&mut self, depth: usize, q: usize, x: usize) -> bool {
        let Tables { skeleton, dfa, order, pending } = self;
        let (n, k) = (skeleton.states, dfa.letters());
        order.copy_within(depth * n..(depth + 1) * n, (depth + 1) * n);
        let order = &mut order[(depth + 1) * n..][..n];
        let chosen = |p: usize, y: usize| p * k + y <= depth || p >= skeleton.ordinary;
        let target = dfa.next(q, x);
        pending.clear();
        pending.extend(bits(order[q].0).filter(|&p| chosen(p, x)).map(|p| (target, dfa.next(p, x))));
        pending.extend(bits(order[q].1).filter(|&p| chosen(p, x)).map(|p| (dfa.next(p, x), target)));
        if matches!(skeleton.class, Class::Ideal(Side::AllSided) | Class::Closed(Side::AllSided)) {
            pending.push((q, target));
        }
        while let Some((low, high)) = pending.pop() {
            if order[low].0 >> high & 1 == 1 {
                continue;
            }
            if order[high].0 >> low & 1 == 1 {
                return false;
            }
            let (above, under) = (order[high].0, order[low].1);
            for p in bits(under) {
                for r in bits(above & !order[p].0) {
                    order[r].1 |= 1 << p;
                    let known = (0..k).take_while(|&y| chosen(p, y) && chosen(r, y));
                    pending.extend(known.map(|y| (dfa.next(p, y), dfa.next(r, y))));
                }
                order[p].0 |= above;
            }
        }
        true
    }

    /// Whether no swap of two neighbouring letters gives a smaller table, once renumbered.
    pub fn is_least(&self) -> bool {
        let (k, ordinary) = (self.dfa.letters(), self.skeleton.ordinary);
        (1..k).all(|swap| {
            let (mut number, mut state, mut seen) = ([u8::MAX; MAX_STATES], [0u8; MAX_STATES], 1);
            number[0] = 0;
            for (row, x) in (0..ordinary).flat_map(|row| (0..k).map(move |x| (row, x))) {
                let letter = if x == swap { x - 1 } else { x + usize::from(x + 1 == swap) };
                let mut target = self.dfa.next(state[row].into(), letter);
                if target < ordinary {
                    if number[target] == u8::MAX {
                        (number[target], state[usize::from(seen)]) = (seen, target as u8);
                        seen += 1;
                    }
                    target = number[target].into();
                }
                if target != self.dfa.next(row, x) {
                    return target > self.dfa.next(row, x);
                }
            }
            true
        })
    }

    /// Calls `visit` for each choice of final states that has one of `profiles` and makes this
    /// table a minimal DFA that `operand` describes.
    pub fn each_member<E: From<Limit>>(
        &mut self,
        operand: &Operand,
        profiles: &[Profile],
        poll: Poll,
        visit: &mut impl FnMut(&Dfa) -> Result<(), E>,
    ) -> Result<(), E> {
        let n = self.skeleton.states;
        let all = u64::MAX >> (64 - n);
        if profiles.is_empty() || (self.skeleton.ordinary < n && small::reachable(&self.dfa) != all) {
            return Ok(());
        }
        let most = profiles.iter().map(|profile| profile.others).max().unwrap_or(0);
        self.finals(0, (0, 0), most, &mut |dfa, skeleton| {
            poll(10 * (n * n) as u64)?;
            let member = profiles.contains(&Profile::of(dfa, skeleton))
                && (skeleton.is_ordered() || small::in_class(skeleton.class, dfa))
                && small::classes(dfa, all) == n
                && operand.conditions.iter().all(|condition| condition.holds(dfa));
            if member { visit(dfa) } else { Ok(()) }
        })
    }

    /// Decides the states from q on. The order has forced some to be final already, and some not.
    fn finals<E>(
        &mut self,
        q: usize,
        (yes, no): (u64, u64),
        more_allowed: usize,
        visit: &mut impl FnMut(&Dfa, &Skeleton) -> Result<(), E>,
    ) -> Result<(), E> {
        if q == self.skeleton.states {
            return visit(&self.dfa, &self.skeleton);
        }
        let (above, under) = self.order[self.depth() * self.skeleton.states + q];
        let (if_final, if_not) = if self.skeleton.finals_rise() { (above, under) } else { (under, above) };
        let fixed = self.skeleton.fixed_final(q);
        if fixed != Some(true) && yes & if_not == 0 {
            self.dfa.set_final(q, false);
            self.finals(q + 1, (yes, no | if_not), more_allowed, visit)?;
        }
        let counted = usize::from(q > 0 && q < self.skeleton.ordinary);
        if fixed != Some(false) && no & if_final == 0 && more_allowed >= counted {
            self.dfa.set_final(q, true);
            self.finals(q + 1, (yes | if_final, no), more_allowed - counted, visit)?;
        }
        Ok(())
    }
}
