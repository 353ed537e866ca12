//! What is claimed of the sets that a machine reaches. It is plain data, so that a certificate can
//! hold it and `audit.rs` can check it, whoever found it.

use serde::{Deserialize, Serialize};

use super::circuit::Circuit;
use super::machine::{Machine, Nodes, Shape, members, node, nodes_below};
use super::operand::Table;
use super::record::SPECIALS;
use crate::automata::Special;
use crate::sat::Lit;

/// "These two states of this operand are related", or are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Related {
    pub operand: u8,
    pub states: [u8; 2],
    pub holds: bool,
}

/// A conjunction. The empty one always holds.
pub type Guard = Vec<Related>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Record", try_from = "Record")]
pub struct Insight {
    /// The nodes from which nothing is accepted. They are left out of every set.
    pub dead: Nodes,
    /// Where the guard holds, the second node simulates the first.
    pub simulation: Vec<(usize, usize, Guard)>,
    /// Where the guard holds, no reached set has the shape, once it is reduced.
    pub excluded: Vec<(Shape, Guard)>,
    /// The sets that are the quotient ∅ or Σ*. Empty if the description has its own.
    pub specials: Vec<(Shape, Special)>,
}

impl Related {
    fn literal(self, tables: &[Table]) -> Option<Lit> {
        let [p, q] = self.states.map(usize::from);
        Some(tables.get(usize::from(self.operand))?.related.raw.get(p)?.raw.get(q)?.equals(self.holds))
    }

    /// The guard that says what `lit` does, if there is one.
    pub fn guard_of(lit: Lit, tables: &[Table]) -> Option<Guard> {
        if lit == Lit::TRUE {
            return Some(Guard::new());
        }
        let (operand, table, p, q) = (0..).zip(tables).find_map(|(operand, table)| {
            let mut pairs = table.pairs().filter(|_| !table.related.is_empty());
            pairs
                .find(|&(p, q)| table.related[p][q].variable() == lit.variable())
                .map(|(p, q)| (operand, table, p, q))
        })?;
        Some(vec![Related {
            operand,
            states: [p, q].map(|q| q.index() as u8),
            holds: table.related[p][q] == lit,
        }])
    }
}

/// # Panics
/// If the guard is not of an insight that fits `tables`.
pub fn literal(circuit: &mut Circuit, guard: &Guard, tables: &[Table]) -> Lit {
    circuit.and(guard.iter().map(|related| related.literal(tables).expect("the insight fits")))
}

impl Insight {
    /// Whether it speaks only of nodes and states that there are.
    pub fn fits(&self, described: &Machine, tables: &[Table]) -> bool {
        let nodes = described.nodes();
        let shapes =
            self.excluded.iter().map(|fact| fact.0).chain(self.specials.iter().map(|special| special.0));
        let guards =
            self.simulation.iter().map(|pair| &pair.2).chain(self.excluded.iter().map(|fact| &fact.1));
        let is_plain = self.dead == 0 && self.simulation.is_empty() && self.specials.is_empty();
        shapes.fold(self.dead, |all, shape| all | shape.present | shape.absent) & !nodes_below(nodes) == 0
            && self.simulation.iter().all(|&(low, high, _)| low.max(high) < nodes)
            && guards.flatten().all(|related| related.literal(tables).is_some())
            && self
                .specials
                .iter()
                .all(|&(shape, special)| special.next() == special && shape.present & shape.absent == 0)
            && (described.specials.is_empty() || is_plain)
    }

    /// For each node, those that simulate it with no guard. Of nodes that simulate each other only
    /// the lower ones count, so there is no cycle.
    pub fn dominators(&self, nodes: usize) -> Vec<Nodes> {
        let mut above: Vec<Nodes> = vec![0; nodes];
        self.simulation
            .iter()
            .filter(|pair| pair.2.is_empty())
            .for_each(|&(low, high, _)| above[low] |= node(high));
        for via in 0..nodes {
            let onwards = above[via];
            above.iter_mut().filter(|set| **set & node(via) != 0).for_each(|set| *set |= onwards);
        }
        let strictly = |low: usize| {
            members(above[low]).filter(|&high| high < low || above[high] & node(low) == 0).map(node).sum()
        };
        (0..nodes).map(strictly).collect()
    }

    /// `described` with this insight in place of what its constructions knew.
    pub fn apply(&self, circuit: &mut Circuit, described: &Machine, tables: &[Table]) -> Machine {
        let mut machine = described.without(self.dead);
        (machine.groups, machine.facts) = (Vec::new(), Vec::new());
        machine.reversed_dfa &= self.dead == 0 && self.simulation.is_empty();
        machine.specials.extend(&self.specials);
        if !self.simulation.is_empty() {
            machine.dominators = self.dominators(machine.nodes());
        }
        for (shape, guard) in &self.excluded {
            machine.add_fact(shape.present, shape.absent, !literal(circuit, guard, tables));
        }
        machine
    }
}

/// Each statement has its operand, two states and truth value.
type GuardRecord = Vec<(u8, u8, u8, bool)>;

/// Sets of nodes are hexadecimal numbers.
#[derive(Serialize, Deserialize)]
struct Record {
    dead: String,
    simulation: Vec<(usize, usize, GuardRecord)>,
    excluded: Vec<(String, String, GuardRecord)>,
    specials: Vec<(String, String, String)>,
}

impl From<Insight> for Record {
    fn from(insight: Insight) -> Record {
        let set = |nodes: Nodes| format!("{nodes:x}");
        let guard = |guard: Guard| {
            guard.into_iter().map(|r| (r.operand, r.states[0], r.states[1], r.holds)).collect()
        };
        let name = |special| SPECIALS.iter().filter(|row| row.0 == special).map(|row| row.1).collect();
        Record {
            dead: set(insight.dead),
            simulation: insight.simulation.into_iter().map(|(low, high, g)| (low, high, guard(g))).collect(),
            excluded: insight
                .excluded
                .into_iter()
                .map(|(shape, g)| (set(shape.present), set(shape.absent), guard(g)))
                .collect(),
            specials: insight
                .specials
                .into_iter()
                .map(|(shape, s)| (set(shape.present), set(shape.absent), name(s)))
                .collect(),
        }
    }
}

impl TryFrom<Record> for Insight {
    type Error = &'static str;

    fn try_from(record: Record) -> Result<Insight, &'static str> {
        let set = |text: &str| Nodes::from_str_radix(text, 16).ok();
        let shape = |present: &str, absent: &str| Some(Shape::new(set(present)?, set(absent)?));
        let guard = |guard: &[(u8, u8, u8, bool)]| {
            guard.iter().map(|&(operand, p, q, holds)| Related { operand, states: [p, q], holds }).collect()
        };
        let special = |name: &str| SPECIALS.iter().find(|row| row.1 == name).map(|row| row.0);
        let read = || {
            Some(Insight {
                dead: set(&record.dead)?,
                simulation: record.simulation.iter().map(|(low, high, g)| (*low, *high, guard(g))).collect(),
                excluded: record
                    .excluded
                    .iter()
                    .map(|(p, a, g)| Some((shape(p, a)?, guard(g))))
                    .collect::<Option<_>>()?,
                specials: record
                    .specials
                    .iter()
                    .map(|(p, a, s)| shape(p, a).zip(special(s)))
                    .collect::<Option<_>>()?,
            })
        };
        read().ok_or("a set of nodes or a special quotient is misspelt")
    }
}
