//! "The machine has at least T quotients", with variables for every state of its space.
//!
//! `reached[c]` needs a reached predecessor, and `differ[a][b]` needs a difference in acceptance or
//! successors that differ. Cycles can support themselves. With ranks they cannot, and the formula
//! is exact; without, cuts remove them as they turn up. `encodings/lazy.md` and
//! `encodings/ranked.md` give the arguments. There are O(kC²) clauses for C states, and O(kC³)
//! unless different states are known to be inequivalent.

use super::circuit::{Circuit, Counter};
use super::cuts::block_splits;
use super::separate::{self, Cut};
use super::space::State;
use super::system::{Run, System};
use crate::solver::{Lit, Model};
use crate::support::limits::{Limit, Stop};

pub struct Lazy {
    reached: Vec<Lit>,
    /// Reached, and not equivalent to an earlier reached state.
    counted: Vec<Lit>,
    /// `supports[e][c]`: c is reached, and a letter takes it to e.
    supports: Vec<Vec<Lit>>,
    /// `differ[a][b]` for b < a.
    differ: Vec<Vec<Lit>>,
}

pub fn clauses(states: f64, letters: f64, distinct: bool, rank_bits: usize) -> f64 {
    let (pairs, bits) = (states * states, rank_bits as f64);
    let differing = if distinct { 0.0 } else { 1.5 * pairs * states * letters * (1.0 + bits) };
    pairs * (5.0 * letters + 5.0 + 4.0 * bits) + differing
}

impl Lazy {
    /// `accessible` says that other clauses make every state reached. Ranks have `rank_bits` bits;
    /// with none there are no ranks.
    pub fn new(
        circuit: &mut Circuit,
        system: &mut System,
        target: usize,
        accessible: bool,
        rank_bits: usize,
    ) -> Result<Lazy, Limit> {
        let size = system.len();
        let all_needed = (size == target).then_some(true);
        let reached: Vec<Lit> = (0..size).map(|_| circuit.unless_known(all_needed)).collect();
        let mut lazy = Lazy { counted: reached.clone(), reached, supports: Vec::new(), differ: Vec::new() };
        if !accessible {
            lazy.reach(circuit, system, rank_bits)?;
        }
        if !system.machine.reversed_dfa {
            lazy.distinguish(circuit, system, all_needed, rank_bits)?;
            for a in 0..size {
                lazy.counted[a] = circuit.unless_known(all_needed);
                circuit.implies([lazy.counted[a]], [lazy.reached[a]]);
                (0..a).for_each(|b| circuit.implies([lazy.counted[a], lazy.reached[b]], [lazy.differ[a][b]]));
            }
        }
        // Count whichever is fewer: the states that must count, or those that need not.
        let few = target <= size - target;
        let cap = if few { target } else { size - target + 1 };
        let mut counter = Counter::new(cap);
        for &counted in &lazy.counted {
            counter.add(circuit, counted.equals(few));
            circuit.check()?;
        }
        circuit.clause([counter.at_least(cap).equals(few)]);
        Ok(lazy)
    }

    fn reach(&mut self, circuit: &mut Circuit, system: &mut System, rank_bits: usize) -> Result<(), Limit> {
        let size = system.len();
        let ranks: Vec<_> = (0..size).map(|_| circuit.variables(rank_bits)).collect();
        for e in 0..size {
            let mut supports = vec![Lit::FALSE; size];
            for c in (0..size).filter(|&c| c != e) {
                let steps: Vec<_> = (0..system.letters()).map(|x| system.step(circuit, c, x, e)).collect();
                let leads = circuit.or(steps);
                supports[c] = circuit.and([self.reached[c], leads]);
                circuit.implies([supports[c]], [self.reached[e]]);
                if rank_bits > 0 && supports[c] != Lit::FALSE {
                    let from_below = circuit.variable();
                    circuit.implies([from_below], [supports[c]]);
                    circuit.less_if(from_below, &ranks[c], &ranks[e]);
                    supports[c] = from_below;
                }
            }
            let initial = system.is_initial(circuit, e);
            circuit.implies([initial], [self.reached[e]]);
            circuit.implies([self.reached[e]], supports.iter().copied().chain([initial]));
            self.supports.push(supports);
            if let State::Set(set) = system.states[e] {
                let facts = system.machine.facts.iter().filter(|fact| fact.pattern.matches(set));
                facts.for_each(|fact| circuit.implies([self.reached[e]], [fact.then]));
            }
            circuit.check()?;
        }
        Ok(())
    }

    fn distinguish(
        &mut self,
        circuit: &mut Circuit,
        system: &mut System,
        known: Option<bool>,
        rank_bits: usize,
    ) -> Result<(), Limit> {
        let size = system.len();
        self.differ = (0..size).map(|a| (0..a).map(|_| circuit.unless_known(known)).collect()).collect();
        let mut triangle = || -> Vec<Vec<_>> {
            (0..size).map(|a| (0..a).map(|_| circuit.variables(rank_bits)).collect()).collect()
        };
        // The rank of each pair, and a bound on the rank of the pair that it leans on.
        let (ranks, leaned_on) = (triangle(), triangle());
        let mut reasons: Vec<Vec<Vec<Lit>>> = (0..size).map(|a| vec![Vec::new(); a]).collect();
        let at_most = |circuit: &mut Circuit, guards: [Lit; 2], low: &[Lit], high: &[Lit]| {
            low.iter()
                .zip(high)
                .for_each(|(&low, &high)| circuit.implies(guards.into_iter().chain([low]), [high]));
        };
        for x in 0..system.letters() {
            let mut steps: Vec<Vec<(usize, Lit)>> = Vec::new();
            for a in 0..size {
                let row = (0..size).map(|c| (c, system.step(circuit, a, x, c)));
                steps.push(row.filter(|&(_, lit)| lit != Lit::FALSE).collect());
                circuit.check()?;
            }
            for a in 1..size {
                // `apart[e]`: the successor of a differs from e.
                let apart: Vec<_> =
                    (0..size).map(|_| (circuit.variable(), circuit.variables(rank_bits))).collect();
                for (e, (apart, rank)) in apart.iter().enumerate() {
                    for &(c, step) in &steps[a] {
                        circuit.implies([*apart, step], (c != e).then(|| self.differ[c.max(e)][c.min(e)]));
                        if c != e {
                            at_most(circuit, [*apart, step], &ranks[c.max(e)][c.min(e)], rank);
                        }
                    }
                }
                for b in 0..a {
                    let reason = circuit.variable();
                    reasons[a][b].push(reason);
                    for &(e, step) in &steps[b] {
                        circuit.implies([reason, step], [apart[e].0]);
                        at_most(circuit, [reason, step], &apart[e].1, &leaned_on[a][b]);
                    }
                    // A pair cannot lean on itself.
                    for (c, d) in [(a, b), (b, a)] {
                        let stays = [reason, system.step(circuit, a, x, c), system.step(circuit, b, x, d)];
                        circuit.implies(stays, []);
                    }
                }
                circuit.check()?;
            }
        }
        for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let accepts = [a, b].map(|c| system.accepts(circuit, c));
            let at_once = circuit.xor(accepts[0], accepts[1]);
            circuit.implies([self.differ[a][b]], reasons[a][b].iter().copied().chain([at_once]));
            if rank_bits > 0 {
                let leans = circuit.or(reasons[a][b].iter().copied());
                circuit.less_if(leans, &leaned_on[a][b], &ranks[a][b]);
            }
        }
        Ok(())
    }

    /// Cuts that `model` breaks. There is one unless its claims about the states are all true.
    pub fn separate(
        &self,
        system: &System,
        model: &Model,
        run: &Run,
        stop: &Stop,
    ) -> Result<Vec<Cut>, Limit> {
        let claimed = |c: usize| model.holds(self.reached[c]);
        let mut cuts = separate::unreached(system, run, claimed, claimed, stop)?;
        cuts.extend(separate::equivalent(run, |c| model.holds(self.counted[c]), stop)?);
        Ok(cuts)
    }

    pub fn add(&self, circuit: &mut Circuit, system: &mut System, cut: &Cut) -> Result<(), Limit> {
        match cut {
            Cut::Entered(_) if self.supports.is_empty() => {}
            Cut::Entered(set) => {
                let mut ways: Vec<Lit> = set.iter().map(|&e| system.is_initial(circuit, e)).collect();
                for c in (0..system.len()).filter(|c| !set.contains(c)) {
                    ways.extend(set.iter().map(|&e| self.supports[e][c]));
                }
                let entered = circuit.variable();
                circuit.implies([entered], ways);
                set.iter().for_each(|&e| circuit.implies([self.reached[e]], [entered]));
            }
            Cut::Split(_) if self.differ.is_empty() => {}
            Cut::Split(blocks) => {
                let splits = block_splits(circuit, system, blocks)?;
                for block in blocks {
                    for (&a, &b) in
                        block.iter().flat_map(|a| block.iter().filter(move |b| *b < a).map(move |b| (a, b)))
                    {
                        circuit.implies([self.differ[a][b]], [splits]);
                    }
                }
            }
        }
        Ok(())
    }
}
