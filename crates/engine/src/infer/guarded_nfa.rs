//! A problem's description in the form in which enumeration runs it on partial tables.

use super::{Move, Term, Unfolder, complete};
use crate::automata::Special;
use crate::encoding::circuit::Circuit;
use crate::encoding::describe::{Letters, Setting, describe};
use crate::encoding::nfa::{Acceptance, MAX_NODES, Nodes, SetPattern};
use crate::encoding::operand::{Numbering, SymbolicDfa, TableOptions};
use crate::encoding::space::{State, StateSpace};
use crate::encoding::{EncodeError, Version};
use crate::problem::{Problem, Skeleton};
use crate::sat::Lit;
use crate::support::limits::{Limits, Stop};

/// It holds for every letter, every numbering of the ordinary states and all final states.
pub struct GuardedNfa {
    pub moves: Vec<Vec<Move>>,
    /// For each node, when it is initial.
    pub initial: Vec<Vec<Term>>,
    /// For each part of the test, its nodes with when each accepts.
    pub accepting: Vec<Vec<(usize, Vec<Term>)>>,
    pub acceptance: Acceptance,
    pub groups: Vec<Nodes>,
    /// The sets of its space, and the patterns of the special quotients that are in it.
    pub sets: Vec<Nodes>,
    pub specials: Vec<(SetPattern, Special)>,
}

impl GuardedNfa {
    /// Refuses a space of over `most` states.
    pub fn of(
        problem: &Problem,
        skeletons: &[Skeleton],
        most: usize,
        stop: &Stop,
    ) -> Result<GuardedNfa, EncodeError> {
        if !problem.measure().is_kappa() {
            return Err(EncodeError::Measure);
        }
        let mut circuit = Circuit::new(Limits { stop: stop.clone(), ..Limits::default() });
        let features = Version::NEWEST.features();
        let options = TableOptions { letters: 1, unrestricted: problem.is_unrestricted(), features };
        let table =
            |skeleton| SymbolicDfa::new(&mut circuit, skeleton, options, Numbering::Arbitrary, |_| None);
        let tables: Vec<SymbolicDfa> = skeletons.iter().map(table).collect();
        let setting = Setting { letters: Letters::OneForAll, features, has_every_letter: true };
        let nfa = complete(&describe(&mut circuit, problem.operation().expression(), &tables, setting)?);
        let space = StateSpace::within(64 * most * MAX_NODES, &nfa, stop)?;
        if space.size() > most as u128 {
            return Err(EncodeError::TooManySets(nfa.nodes()));
        }
        let mut unfolder = Unfolder::new(&circuit, &tables);
        let mut of_part =
            |part: &[(usize, Lit)]| part.iter().map(|&(i, lit)| (i, unfolder.terms(lit))).collect();
        let occurs = |special| space.states().any(|state| state == State::Special(special));
        Ok(GuardedNfa {
            accepting: nfa.acceptance.parts().into_iter().map(&mut of_part).collect(),
            moves: unfolder.moves(&nfa).raw,
            initial: nfa.initial.iter().map(|&lit| unfolder.terms(lit)).collect(),
            sets: space
                .states()
                .filter_map(|state| if let State::Set(set) = state { Some(set) } else { None })
                .collect(),
            specials: nfa.specials.iter().copied().filter(|&(_, special)| occurs(special)).collect(),
            groups: nfa.groups,
            acceptance: nfa.acceptance,
        })
    }
}
