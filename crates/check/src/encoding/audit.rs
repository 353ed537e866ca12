//! "This insight is false", as a literal. `encodings/counting.md` argues that an insight is true
//! if no operands and no single letter make that literal hold.
//!
//! Nothing here calls the inference.

use super::circuit::Circuit;
use super::insight::{self, Insight};
use super::machine::{Machine, members};
use super::operand::Table;
use crate::automata::Special;
use crate::sat::Lit;
use crate::support::limits::Limit;

struct Audit<'a> {
    circuit: &'a mut Circuit,
    /// With the insight applied.
    machine: Machine,
    letter: usize,
    /// Any set of nodes.
    source: &'a [Lit],
    faults: Vec<Lit>,
}

/// Holds if `insight` fails for `described` at the start, or in a step under `letter` from the set
/// `source`, which has a free variable for each node.
pub fn fault(
    circuit: &mut Circuit,
    (described, tables): (&Machine, &[Table]),
    insight: &Insight,
    letter: usize,
    source: &[Lit],
) -> Result<Lit, Limit> {
    let machine = insight.apply(circuit, described, tables);
    let mut audit =
        Audit { circuit, machine, letter, source: &source[..described.nodes()], faults: Vec::new() };
    audit.dead_nodes(described, insight);
    audit.simulation(insight, tables)?;
    audit.specials(insight);
    audit.facts();
    audit.circuit.check()?;
    Ok(audit.circuit.or(audit.faults))
}

impl Audit<'_> {
    fn fail_if(&mut self, all: impl IntoIterator<Item = Lit>) {
        self.faults.push(self.circuit.and(all));
    }

    /// For each part of the test, whether node `i` accepts in it.
    fn accepts(&self, i: usize) -> Vec<Lit> {
        let of_part = |part: &[(usize, Lit)]| {
            part.iter().find(|entry| entry.0 == i).map_or(Lit::FALSE, |entry| entry.1)
        };
        self.machine.test.parts().into_iter().map(of_part).collect()
    }

    /// A dead node never accepts, and leads only to dead nodes.
    fn dead_nodes(&mut self, described: &Machine, insight: &Insight) {
        for i in members(insight.dead) {
            self.faults.extend(self.accepts(i));
            let living = (0..described.nodes()).filter(|&j| insight.dead >> j & 1 == 0);
            self.faults.extend(living.map(|j| described.edge(i, self.letter, j)));
        }
    }

    /// The higher node accepts where the lower does, and answers each of its moves.
    fn simulation(&mut self, insight: &Insight, tables: &[Table]) -> Result<(), Limit> {
        let (n, x) = (self.machine.nodes(), self.letter);
        let mut above: Vec<Vec<(usize, Lit)>> = (0..n).map(|i| vec![(i, Lit::TRUE)]).collect();
        for (low, high, guard) in &insight.simulation {
            above[*low].push((*high, insight::literal(self.circuit, guard, tables)));
        }
        for (low, (high, guard)) in
            (0..n).flat_map(|low| above[low][1..].iter().map(move |&pair| (low, pair)))
        {
            for (accepts, answer) in self.accepts(low).into_iter().zip(self.accepts(high)) {
                self.fail_if([guard, accepts, !answer]);
            }
            for to in 0..n {
                let moves = self.machine.edge(low, x, to);
                if moves != Lit::FALSE {
                    let answers =
                        above[to].iter().map(|&(better, guard)| (self.machine.edge(high, x, better), guard));
                    let answered = self.circuit.any_both(answers);
                    self.fail_if([guard, moves, !answered]);
                }
            }
            self.circuit.check()?;
        }
        Ok(())
    }

    fn image(&mut self) -> Vec<Lit> {
        let (machine, source, x) = (&self.machine, self.source, self.letter);
        let reaches =
            |j| self.circuit.any_both((0..machine.nodes()).map(|i| (source[i], machine.edge(i, x, j))));
        (0..machine.nodes()).map(reaches).collect()
    }

    /// The sets of a special quotient agree with it in acceptance, and lead only to each other.
    fn specials(&mut self, insight: &Insight) {
        let (source, image) = (self.source, self.image());
        let accepts = self.machine.test.of_vector(self.circuit, &|i| source[i]);
        for special in [Special::Empty, Special::SigmaStar] {
            let [before, after] = [source, &image].map(|set| {
                let shapes = insight.specials.iter().filter(|entry| entry.1 == special);
                let ways: Vec<Lit> = shapes.map(|(shape, _)| self.circuit.and(shape.literals(set))).collect();
                self.circuit.or(ways)
            });
            self.fail_if([before, accepts.equals(!special.is_final())]);
            self.fail_if([before, !after]);
        }
    }

    fn breaks_a_fact(&mut self, set: &[Lit]) -> Lit {
        let breaks = self
            .machine
            .facts
            .iter()
            .map(|fact| self.circuit.and(fact.shape.literals(set).chain([!fact.then])));
        let breaks: Vec<Lit> = breaks.collect();
        self.circuit.or(breaks)
    }

    /// The facts hold of the initial set, and pass from a set that is not special to its image.
    fn facts(&mut self) {
        let initial = self.machine.reduced_vector(self.circuit, &self.machine.initial);
        let image = self.image();
        let image = self.machine.reduced_vector(self.circuit, &image);
        let [at_first, before, after] = [&initial, self.source, &image].map(|set| self.breaks_a_fact(set));
        let specials =
            self.machine.specials.iter().map(|(shape, _)| !self.circuit.and(shape.literals(self.source)));
        let ordinary: Vec<Lit> = specials.collect();
        self.faults.push(at_first);
        self.fail_if(ordinary.into_iter().chain([!before, after]));
    }
}
