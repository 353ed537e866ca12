//! "The NFA has at least T quotients", with variables for every state of its space.
//!
//! `reached[c]` needs a reached predecessor, and `differ[a][b]` needs a difference in acceptance or
//! successors that differ. Cycles can support themselves. With ranks they cannot, and the formula
//! is exact; without, cuts remove them as they turn up. `encodings/lazy.md` and
//! `encodings/ranked.md` give the arguments, and number the clauses as the comments here do. There
//! are O(kC²) clauses for C states, and O(kC³) unless different states are known to be inequivalent.

use index_vec::IndexVec;

use super::circuit::{Circuit, UnaryCounter};
use super::cuts::{Cut, block_splits};
use super::operand::Letter;
use super::space::State;
use super::subsets::SubsetAutomaton;
use crate::sat::{Lit, Model};
use crate::support::limits::Limit;

index_vec::define_index_type! {
    /// A state of the subset construction, by its place in the automaton.
    struct Subset = usize;
}

/// A binary number, highest bit first. Without ranks it has no bits.
type Rank = Vec<Lit>;

/// One value for each pair of different subsets, either way round.
struct Triangle<T>(IndexVec<Subset, IndexVec<Subset, T>>);

impl<T> Triangle<T> {
    fn new(size: usize, mut value: impl FnMut() -> T) -> Triangle<T> {
        Triangle((0..size).map(|a| (0..a).map(|_| value()).collect()).collect())
    }

    fn at(&self, a: Subset, b: Subset) -> &T {
        &self.0[a.max(b)][a.min(b)]
    }
}

pub struct Lazy {
    reached: IndexVec<Subset, Lit>,
    /// Reached, and not equivalent to an earlier reached subset.
    counted: IndexVec<Subset, Lit>,
    /// `supports[e][c]`: c is reached, and a letter takes it to e. Empty if all are known to be reached.
    supports: IndexVec<Subset, IndexVec<Subset, Lit>>,
    /// `None` if all are known to differ.
    differ: Option<Triangle<Lit>>,
}

/// About how many clauses the style takes. `distinct` says that no two states are equivalent.
pub fn clauses(states: f64, letters: f64, distinct: bool, rank_bits: usize) -> f64 {
    let (pairs, bits) = (states * states, rank_bits as f64);
    let differing = if distinct { 0.0 } else { 1.5 * pairs * states * letters * (1.0 + bits) };
    pairs * (5.0 * letters + 5.0 + 4.0 * bits) + differing
}

/// Writes the clauses.
struct Writer<'a> {
    circuit: &'a mut Circuit,
    automaton: &'a mut SubsetAutomaton,
    rank_bits: usize,
    /// True if the target needs every subset, so that nothing about them is open.
    all_needed: Option<bool>,
}

/// The variables that tell subsets apart.
struct Differences {
    differ: Triangle<Lit>,
    rank: Triangle<Rank>,
    /// A bound on the rank of the pair that each pair leans on.
    leaned_on: Triangle<Rank>,
    /// For each letter, "their successors differ".
    reasons: Triangle<Vec<Lit>>,
}

impl Writer<'_> {
    fn subsets(&self) -> impl Iterator<Item = Subset> + use<> {
        (0..self.automaton.len()).map(Subset::new)
    }

    fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..self.automaton.letters()).map(Letter::new)
    }

    fn step(&mut self, from: Subset, x: Letter, to: Subset) -> Lit {
        self.automaton.step(self.circuit, from.index(), x.index(), to.index())
    }

    fn flags(&mut self) -> IndexVec<Subset, Lit> {
        self.subsets().map(|_| self.circuit.unless_known(self.all_needed)).collect()
    }

    /// Clauses 1 to 3. Returns the supports.
    fn reachability(
        &mut self,
        reached: &IndexVec<Subset, Lit>,
    ) -> Result<IndexVec<Subset, IndexVec<Subset, Lit>>, Limit> {
        let ranks: IndexVec<Subset, Rank> =
            self.subsets().map(|_| self.circuit.variables(self.rank_bits)).collect();
        let mut all_supports = IndexVec::new();
        for e in self.subsets() {
            let support = |c| if c == e { Lit::FALSE } else { self.support(reached, &ranks, c, e) };
            let supports: IndexVec<Subset, Lit> = reached.indices().map(support).collect();
            let initial = self.automaton.is_initial(self.circuit, e.index());
            self.circuit.implies([initial], [reached[e]]);
            self.circuit.implies([reached[e]], supports.iter().copied().chain([initial]));
            all_supports.push(supports);
            if let State::Set(set) = self.automaton.states[e.index()] {
                let facts = self.automaton.nfa.facts.iter().filter(|fact| fact.pattern.matches(set));
                facts.for_each(|fact| self.circuit.implies([reached[e]], [fact.then]));
            }
            self.circuit.check()?;
        }
        Ok(all_supports)
    }

    /// "c is reached and leads to e", which makes e reached; with ranks, "and has a lower rank".
    fn support(
        &mut self,
        reached: &IndexVec<Subset, Lit>,
        ranks: &IndexVec<Subset, Rank>,
        c: Subset,
        e: Subset,
    ) -> Lit {
        let steps: Vec<Lit> = self.letters().map(|x| self.step(c, x, e)).collect();
        let leads = self.circuit.or(steps);
        let support = self.circuit.and([reached[c], leads]);
        self.circuit.implies([support], [reached[e]]);
        if self.rank_bits == 0 || support == Lit::FALSE {
            return support;
        }
        let from_below = self.circuit.variable();
        self.circuit.implies([from_below], [support]);
        self.circuit.less_if(from_below, &ranks[c], &ranks[e]);
        from_below
    }

    /// Clauses 4 and 5.
    fn distinguishability(&mut self) -> Result<Triangle<Lit>, Limit> {
        let size = self.automaton.len();
        let differ = Triangle::new(size, || self.circuit.unless_known(self.all_needed));
        let [rank, leaned_on] =
            [(); 2].map(|()| Triangle::new(size, || self.circuit.variables(self.rank_bits)));
        let mut pairs = Differences { differ, rank, leaned_on, reasons: Triangle::new(size, Vec::new) };
        for x in self.letters() {
            self.reasons_by(x, &mut pairs)?;
        }
        for (a, b) in self.subsets().flat_map(|a| (0..a.index()).map(move |b| (a, Subset::new(b)))) {
            let accepts = [a, b].map(|c| self.automaton.accepts(self.circuit, c.index()));
            let (at_once, reasons) = (self.circuit.xor(accepts[0], accepts[1]), pairs.reasons.at(a, b));
            self.circuit.implies([*pairs.differ.at(a, b)], reasons.iter().copied().chain([at_once]));
            if self.rank_bits > 0 {
                let leans = self.circuit.or(reasons.iter().copied());
                self.circuit.less_if(leans, pairs.leaned_on.at(a, b), pairs.rank.at(a, b));
            }
        }
        Ok(pairs.differ)
    }

    /// Clause 5 for one letter.
    fn reasons_by(&mut self, x: Letter, pairs: &mut Differences) -> Result<(), Limit> {
        let mut successors: IndexVec<Subset, Vec<(Subset, Lit)>> = IndexVec::new();
        for a in self.subsets() {
            let row = self.subsets().map(|c| (c, self.step(a, x, c)));
            successors.push(row.filter(|&(_, step)| step != Lit::FALSE).collect());
            self.circuit.check()?;
        }
        for a in self.subsets().skip(1) {
            let apart = self.apart_from(&successors[a], pairs);
            for b in self.subsets().take(a.index()) {
                let reason = self.circuit.variable();
                pairs.reasons.0[a][b].push(reason);
                for &(e, step) in &successors[b] {
                    self.circuit.implies([reason, step], [apart[e].0]);
                    self.has_every_bit([reason, step], pairs.leaned_on.at(a, b), &apart[e].1);
                }
                // A pair cannot lean on itself.
                for (c, d) in [(a, b), (b, a)] {
                    let stays = [reason, self.step(a, x, c), self.step(b, x, d)];
                    self.circuit.implies(stays, []);
                }
            }
            self.circuit.check()?;
        }
        Ok(())
    }

    /// For each subset, "the one of `successors` that is taken differs from it", with that pair's rank.
    fn apart_from(
        &mut self,
        successors: &[(Subset, Lit)],
        pairs: &Differences,
    ) -> IndexVec<Subset, (Lit, Rank)> {
        let apart: IndexVec<Subset, (Lit, Rank)> = self
            .subsets()
            .map(|_| (self.circuit.variable(), self.circuit.variables(self.rank_bits)))
            .collect();
        for (e, (apart, rank)) in apart.iter_enumerated() {
            for &(c, step) in successors {
                self.circuit.implies([*apart, step], (c != e).then(|| *pairs.differ.at(c, e)));
                if c != e {
                    self.has_every_bit([*apart, step], rank, pairs.rank.at(c, e));
                }
            }
        }
        apart
    }

    /// Where the guards hold, `high` has every bit of `low`, and so is no smaller.
    fn has_every_bit(&mut self, guards: [Lit; 2], high: &Rank, low: &Rank) {
        low.iter()
            .zip(high)
            .for_each(|(&low, &high)| self.circuit.implies(guards.into_iter().chain([low]), [high]));
    }

    /// Clause 6.
    fn first_of_their_kind(
        &mut self,
        reached: &IndexVec<Subset, Lit>,
        differ: &Triangle<Lit>,
    ) -> IndexVec<Subset, Lit> {
        let mut counted = IndexVec::new();
        for a in self.subsets() {
            let counts = self.circuit.unless_known(self.all_needed);
            self.circuit.implies([counts], [reached[a]]);
            self.subsets()
                .take(a.index())
                .for_each(|b| self.circuit.implies([counts, reached[b]], [*differ.at(a, b)]));
            counted.push(counts);
        }
        counted
    }

    /// Clause 7. It counts whichever is fewer: the subsets that must count, or those that need not.
    fn at_least(&mut self, target: usize, counted: &IndexVec<Subset, Lit>) -> Result<(), Limit> {
        let few = target <= counted.len() - target;
        let cap = if few { target } else { counted.len() - target + 1 };
        let mut counter = UnaryCounter::new(cap);
        for &counts in counted {
            counter.add(self.circuit, counts.equals(few));
            self.circuit.check()?;
        }
        self.circuit.clause([counter.at_least(cap).equals(few)]);
        Ok(())
    }
}

impl Lazy {
    /// `accessible` says that other clauses make every state reached. Ranks have `rank_bits` bits;
    /// with none there are no ranks.
    pub fn new(
        circuit: &mut Circuit,
        automaton: &mut SubsetAutomaton,
        target: usize,
        accessible: bool,
        rank_bits: usize,
    ) -> Result<Lazy, Limit> {
        let (all_needed, all_differ) =
            ((automaton.len() == target).then_some(true), automaton.nfa.reversed_dfa);
        let mut writer = Writer { circuit, automaton, rank_bits, all_needed };
        let reached = writer.flags();
        let supports = if accessible { IndexVec::new() } else { writer.reachability(&reached)? };
        let differ = (!all_differ).then(|| writer.distinguishability()).transpose()?;
        let counted =
            differ.as_ref().map_or(reached.clone(), |differ| writer.first_of_their_kind(&reached, differ));
        writer.at_least(target, &counted)?;
        Ok(Lazy { reached, counted, supports, differ })
    }

    pub fn is_reached(&self, model: &Model, c: usize) -> bool {
        model.holds(self.reached[c])
    }

    pub fn is_counted(&self, model: &Model, c: usize) -> bool {
        model.holds(self.counted[c])
    }

    pub fn add(
        &self,
        circuit: &mut Circuit,
        automaton: &mut SubsetAutomaton,
        cut: &Cut,
    ) -> Result<(), Limit> {
        match (cut, &self.differ) {
            (Cut::Entered(set), _) if !self.supports.is_empty() => {
                let mut ways: Vec<Lit> = set.iter().map(|&e| automaton.is_initial(circuit, e)).collect();
                for c in (0..automaton.len()).filter(|c| !set.contains(c)) {
                    ways.extend(set.iter().map(|&e| self.supports[e][c]));
                }
                let entered = circuit.variable();
                circuit.implies([entered], ways);
                set.iter().for_each(|&e| circuit.implies([self.reached[e]], [entered]));
            }
            (Cut::Split(blocks), Some(differ)) => {
                let splits = block_splits(circuit, automaton, blocks)?;
                for block in blocks {
                    for (&a, &b) in
                        block.iter().flat_map(|a| block.iter().filter(move |b| *b < a).map(move |b| (a, b)))
                    {
                        circuit.implies([*differ.at(Subset::new(a), Subset::new(b))], [splits]);
                    }
                }
            }
            (Cut::Entered(_) | Cut::Split(_), _) => {}
        }
        Ok(())
    }
}
