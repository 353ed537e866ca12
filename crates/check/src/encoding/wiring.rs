//! A problem's description in the form in which enumeration runs it on partial tables.

use super::circuit::Circuit;
use super::describe::{Letters, describe};
use super::infer::{self, Move, Term, Unfolder};
use super::machine::{MAX_NODES, Nodes, Shape, Test};
use super::operand::{Layout, Numbering, Table};
use super::space::{Space, State};
use super::{EncodeError, Version};
use crate::automata::Special;
use crate::problem::{Problem, Skeleton};
use crate::sat::Lit;
use crate::support::limits::{Bytes, Stop};

/// It holds for every letter, every numbering of the ordinary states and all final states.
pub struct Wiring {
    pub moves: Vec<Vec<Move>>,
    /// For each node, when it is initial.
    pub initial: Vec<Vec<Term>>,
    /// For each part of the test, its nodes with when each accepts.
    pub accepting: Vec<Vec<(usize, Vec<Term>)>>,
    pub test: Test,
    pub groups: Vec<Nodes>,
    /// The sets of its space, and the shapes of the special quotients that are in it.
    pub sets: Vec<Nodes>,
    pub specials: Vec<(Shape, Special)>,
}

impl Wiring {
    /// Refuses a space of over `most` states.
    pub fn of(
        problem: &Problem,
        skeletons: &[Skeleton],
        most: usize,
        stop: &Stop,
    ) -> Result<Wiring, EncodeError> {
        if !problem.measure().is_kappa() {
            return Err(EncodeError::Measure);
        }
        let mut circuit = Circuit::new(Bytes::DEFAULT_LIMIT, stop.clone());
        let layout = Layout { letters: 1, unrestricted: problem.is_unrestricted(), version: Version::NEWEST };
        let table = |skeleton| Table::new(&mut circuit, skeleton, layout, Numbering::Arbitrary, |_| None);
        let tables: Vec<Table> = skeletons.iter().map(table).collect();
        let how = (Letters::OneForAll, Version::NEWEST);
        let machine =
            infer::complete(&describe(&mut circuit, problem.operation().expression(), &tables, how, true)?);
        let space = Space::within(64 * most * MAX_NODES, &machine, stop)?;
        if space.size() > most as u128 {
            return Err(EncodeError::TooManyNodes(machine.nodes()));
        }
        let mut unfolder = Unfolder::new(&circuit, &tables);
        let mut of_part =
            |part: &[(usize, Lit)]| part.iter().map(|&(i, lit)| (i, unfolder.terms(lit))).collect();
        let occurs = |special| space.states().any(|state| state == State::Special(special));
        Ok(Wiring {
            accepting: machine.test.parts().into_iter().map(&mut of_part).collect(),
            moves: unfolder.moves(&machine).raw,
            initial: machine.initial.iter().map(|&lit| unfolder.terms(lit)).collect(),
            sets: space
                .states()
                .filter_map(|state| if let State::Set(set) = state { Some(set) } else { None })
                .collect(),
            specials: machine.specials.iter().copied().filter(|&(_, special)| occurs(special)).collect(),
            groups: machine.groups,
            test: machine.test,
        })
    }
}
