//! Cuts as certificates store them.

use serde::{Deserialize, Serialize};

use super::separate::Cut;
use super::space::State;
use super::system::System;
use crate::automata::Special;

pub(super) const SPECIALS: [(Special, &str); 4] = [
    (Special::Empty, "empty"),
    (Special::EmptyWord, "epsilon"),
    (Special::SigmaPlus, "sigma-plus"),
    (Special::SigmaStar, "sigma-star"),
];

/// A state is the name of a special quotient, or its set of nodes as a hexadecimal number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CutRecord {
    /// The operands come first, then the result.
    pub(super) machine: usize,
    #[serde(flatten)]
    sets: Sets,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Sets {
    Entered(Vec<String>),
    Split(Vec<Vec<String>>),
}

impl CutRecord {
    pub(super) fn new(machine: usize, system: &System, cut: &Cut) -> CutRecord {
        let name = |&c: &usize| match system.states[c] {
            State::Set(set) => format!("{set:x}"),
            State::Special(special) => {
                SPECIALS.iter().filter(|row| row.0 == special).map(|row| row.1).collect()
            }
        };
        let names = |states: &Vec<usize>| states.iter().map(name).collect();
        let sets = match cut {
            Cut::Entered(states) => Sets::Entered(names(states)),
            Cut::Split(blocks) => Sets::Split(blocks.iter().map(names).collect()),
        };
        CutRecord { machine, sets }
    }

    /// `None` unless every state is in the space and is named once, which the clauses rely on.
    pub(super) fn cut(&self, system: &System) -> Option<Cut> {
        let place = |name: &String| {
            let special = SPECIALS.iter().find(|row| row.1 == name).map(|row| State::Special(row.0));
            system
                .states
                .get_index_of(&special.or_else(|| u128::from_str_radix(name, 16).ok().map(State::Set))?)
        };
        let places = |names: &Vec<String>| names.iter().map(place).collect::<Option<Vec<_>>>();
        let cut = match &self.sets {
            Sets::Entered(names) => Cut::Entered(places(names)?),
            Sets::Split(blocks) => Cut::Split(blocks.iter().map(places).collect::<Option<_>>()?),
        };
        let mut states = cut.states();
        states.sort_unstable();
        states.windows(2).all(|pair| pair[0] != pair[1]).then_some(cut)
    }
}
