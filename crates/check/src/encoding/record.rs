//! Cuts as certificates store them.

use serde::{Deserialize, Serialize};

use super::cuts::Cut;
use super::nfa::Nodes;
use super::space::State;
use super::subsets::SubsetAutomaton;
use crate::automata::Special;

pub(super) fn special_name(special: Special) -> &'static str {
    match special {
        Special::Empty => "empty",
        Special::EmptyWord => "epsilon",
        Special::SigmaPlus => "sigma-plus",
        Special::SigmaStar => "sigma-star",
    }
}

pub(super) fn special_named(name: &str) -> Option<Special> {
    let all = [Special::Empty, Special::EmptyWord, Special::SigmaPlus, Special::SigmaStar];
    all.into_iter().find(|&special| special_name(special) == name)
}

/// A state is the name of a special quotient, or its set of nodes as a hexadecimal number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CutRecord {
    /// The automaton that it cuts. The operands come first, then the results.
    #[serde(rename = "machine")]
    pub(super) automaton: usize,
    #[serde(flatten)]
    sets: Sets,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Sets {
    Entered(Vec<String>),
    Split(Vec<Vec<String>>),
}

fn names(automaton: &SubsetAutomaton, places: &[usize]) -> Vec<String> {
    let name = |&place: &usize| match automaton.states[place] {
        State::Set(set) => format!("{set:x}"),
        State::Special(special) => special_name(special).to_owned(),
    };
    places.iter().map(name).collect()
}

/// `None` if one of the names is no state of `automaton`.
fn places(automaton: &SubsetAutomaton, names: &[String]) -> Option<Vec<usize>> {
    let mut places = Vec::new();
    for name in names {
        let state = match special_named(name) {
            Some(special) => State::Special(special),
            None => State::Set(Nodes::from_str_radix(name, 16).ok()?),
        };
        places.push(automaton.states.get_index_of(&state)?);
    }
    Some(places)
}

impl CutRecord {
    pub fn new(index: usize, automaton: &SubsetAutomaton, cut: &Cut) -> CutRecord {
        let sets = match cut {
            Cut::Entered(states) => Sets::Entered(names(automaton, states)),
            Cut::Split(blocks) => Sets::Split(blocks.iter().map(|block| names(automaton, block)).collect()),
        };
        CutRecord { automaton: index, sets }
    }

    /// `None` unless every state is in the space and is named once, which the clauses rely on.
    pub(super) fn cut(&self, automaton: &SubsetAutomaton) -> Option<Cut> {
        let cut = match &self.sets {
            Sets::Entered(names) => Cut::Entered(places(automaton, names)?),
            Sets::Split(blocks) => {
                Cut::Split(blocks.iter().map(|block| places(automaton, block)).collect::<Option<_>>()?)
            }
        };
        let mut states = cut.states();
        states.sort_unstable();
        states.windows(2).all(|pair| pair[0] != pair[1]).then_some(cut)
    }
}
