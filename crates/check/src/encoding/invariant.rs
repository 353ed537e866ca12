//! What is claimed of the sets that the subset construction of an NFA reaches. It is plain data, so
//! a certificate can hold it, and `inductive.rs` can check it whoever found it.

use serde::{Deserialize, Serialize};

use super::circuit::Circuit;
use super::nfa::{Nodes, SetPattern, SymbolicNfa, members, node, nodes_below};
use super::operand::SymbolicDfa;
use super::record::{special_name, special_named};
use crate::automata::Special;
use crate::sat::Lit;

/// A statement about the operands, which stays the same while a word is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Condition {
    /// The operand, two of its states, and whether they are related in its class's relation.
    Related(u8, u8, u8, bool),
    /// A literal of the formula. Only a search may use it: in a count, one letter stands for
    /// different letters, and a literal could speak of that letter.
    Literal(Lit),
}

/// A conjunction. The empty one always holds.
pub type Guard = Vec<Condition>;

/// The conditions that an invariant may use.
#[derive(Clone, Copy)]
pub enum Guards {
    Relations,
    /// Also the literals of so many variables.
    Literals {
        variables: usize,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Record", try_from = "Record")]
pub struct Invariant {
    /// The nodes from which nothing is accepted. They are left out of every set.
    pub dead: Nodes,
    /// Where the guard holds, the second node simulates the first.
    pub simulation: Vec<(usize, usize, Guard)>,
    /// Where the guard holds, no reached set has the pattern, once it is reduced.
    pub excluded: Vec<(SetPattern, Guard)>,
    /// The sets that are the quotient ∅ or Σ*. Empty if the description has its own.
    pub specials: Vec<(SetPattern, Special)>,
    /// The deterministic parts, as in [`SymbolicNfa::groups`].
    pub groups: Vec<Nodes>,
    /// Whether no letter takes two nodes to one, as in [`SymbolicNfa::reversed_dfa`].
    pub reversed_dfa: bool,
}

impl Condition {
    /// `None` if `tables` have no such states or no relation.
    fn literal(self, tables: &[SymbolicDfa]) -> Option<Lit> {
        match self {
            Condition::Literal(lit) => Some(lit),
            Condition::Related(operand, p, q, holds) => {
                let relation = &tables.get(usize::from(operand))?.related;
                Some(relation.get(usize::from(p))?.get(usize::from(q))?.equals(holds))
            }
        }
    }

    fn fits(self, tables: &[SymbolicDfa], guards: Guards) -> bool {
        match (self, guards) {
            (Condition::Related(..), _) => self.literal(tables).is_some(),
            (Condition::Literal(lit), Guards::Literals { variables }) => lit.variable() < variables,
            (Condition::Literal(_), Guards::Relations) => false,
        }
    }
}

/// The literal that holds exactly when `guard` does.
///
/// # Panics
/// If the guard is not from an invariant that fits `tables`.
pub fn guard_literal(circuit: &mut Circuit, guard: &Guard, tables: &[SymbolicDfa]) -> Lit {
    circuit.and(guard.iter().map(|condition| condition.literal(tables).expect("the invariant fits")))
}

impl Invariant {
    /// Whether it speaks only of nodes, states and variables that exist, and makes no claims that
    /// cannot go together.
    pub fn fits(&self, described: &SymbolicNfa, tables: &[SymbolicDfa], guards: Guards) -> bool {
        let exists = |set: Nodes| set & !nodes_below(described.nodes()) == 0;
        let guard_fits = |guard: &Guard| guard.iter().all(|condition| condition.fits(tables, guards));
        let mut fits = exists(self.dead) && self.groups.iter().all(|&group| exists(group));
        for (low, high, guard) in &self.simulation {
            fits &= *low.max(high) < described.nodes() && guard_fits(guard);
        }
        for (pattern, guard) in &self.excluded {
            fits &= exists(pattern.present | pattern.absent) && guard_fits(guard);
        }
        for (pattern, special) in &self.specials {
            fits &= exists(pattern.present | pattern.absent) && pattern.present & pattern.absent == 0;
            // Only ∅ and Σ* have a check.
            fits &= matches!(special, Special::Empty | Special::SigmaStar);
        }
        // Reducing a set could drop its one node of a deterministic part.
        fits &= self.groups.is_empty() || self.simulation.is_empty();
        // The special quotients of a description cut a run short. The language of a set then depends
        // on more than those of its nodes, which these three claims rely on.
        let only_excludes = self.dead == 0 && self.simulation.is_empty() && self.specials.is_empty();
        fits && (described.specials.is_empty() || only_excludes)
    }

    /// For each node, those that simulate it with no guard, directly or through others. Of nodes
    /// that simulate each other only the lower ones count, so the result has no cycle.
    pub fn dominators(&self, nodes: usize) -> Vec<Nodes> {
        let mut above: Vec<Nodes> = vec![0; nodes];
        for (low, high, guard) in &self.simulation {
            if guard.is_empty() {
                above[*low] |= node(*high);
            }
        }
        // Warshall's algorithm makes the relation transitive.
        for via in 0..nodes {
            for low in 0..nodes {
                if above[low] & node(via) != 0 {
                    above[low] |= above[via];
                }
            }
        }
        let mut strictly_above = vec![0; nodes];
        for low in 0..nodes {
            for high in members(above[low]) {
                let is_mutual = above[high] & node(low) != 0;
                if high < low || !is_mutual {
                    strictly_above[low] |= node(high);
                }
            }
        }
        strictly_above
    }

    /// `described` with this invariant in place of everything that its constructions claimed of its
    /// sets. Only its edges, its acceptance and its own special quotients stay.
    pub fn apply(
        &self,
        circuit: &mut Circuit,
        described: &SymbolicNfa,
        tables: &[SymbolicDfa],
    ) -> SymbolicNfa {
        let mut nfa = described.without(self.dead);
        nfa.groups.clone_from(&self.groups);
        nfa.reversed_dfa = self.reversed_dfa;
        nfa.specials.extend(&self.specials);
        nfa.dominators = if self.simulation.is_empty() { Vec::new() } else { self.dominators(nfa.nodes()) };
        nfa.facts.clear();
        for (pattern, guard) in &self.excluded {
            nfa.add_fact(pattern.present, pattern.absent, !guard_literal(circuit, guard, tables));
        }
        nfa
    }
}

/// An invariant as files hold it. Sets of nodes are hexadecimal numbers.
#[derive(Serialize, Deserialize)]
struct Record {
    dead: String,
    simulation: Vec<(usize, usize, Guard)>,
    excluded: Vec<(String, String, Guard)>,
    specials: Vec<(String, String, String)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    groups: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    reversed_dfa: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("'{0}' is neither a set of nodes nor a special quotient")]
pub struct Misspelt(String);

fn hexadecimal(set: Nodes) -> String {
    format!("{set:x}")
}

fn read_set(text: &str) -> Result<Nodes, Misspelt> {
    Nodes::from_str_radix(text, 16).map_err(|_| Misspelt(text.to_owned()))
}

impl From<Invariant> for Record {
    fn from(invariant: Invariant) -> Record {
        let mut record = Record {
            dead: hexadecimal(invariant.dead),
            simulation: invariant.simulation,
            excluded: Vec::new(),
            specials: Vec::new(),
            groups: invariant.groups.into_iter().map(hexadecimal).collect(),
            reversed_dfa: invariant.reversed_dfa,
        };
        for (SetPattern { present, absent }, guard) in invariant.excluded {
            record.excluded.push((hexadecimal(present), hexadecimal(absent), guard));
        }
        for (SetPattern { present, absent }, special) in invariant.specials {
            record.specials.push((
                hexadecimal(present),
                hexadecimal(absent),
                special_name(special).to_owned(),
            ));
        }
        record
    }
}

impl TryFrom<Record> for Invariant {
    type Error = Misspelt;

    fn try_from(record: Record) -> Result<Invariant, Misspelt> {
        let mut invariant = Invariant {
            dead: read_set(&record.dead)?,
            simulation: record.simulation,
            excluded: Vec::new(),
            specials: Vec::new(),
            groups: record.groups.iter().map(|group| read_set(group)).collect::<Result<_, _>>()?,
            reversed_dfa: record.reversed_dfa,
        };
        for (present, absent, guard) in record.excluded {
            invariant.excluded.push((SetPattern::new(read_set(&present)?, read_set(&absent)?), guard));
        }
        for (present, absent, name) in record.specials {
            let pattern = SetPattern::new(read_set(&present)?, read_set(&absent)?);
            invariant.specials.push((pattern, special_named(&name).ok_or(Misspelt(name))?));
        }
        Ok(invariant)
    }
}
