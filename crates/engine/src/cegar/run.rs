//! The subset construction as it runs for the operands of one model.

use rustc_hash::FxHashMap;

use crate::encoding::nfa::{Nodes, members};
use crate::encoding::space::State;
use crate::encoding::subsets::SubsetAutomaton;
use crate::sat::Model;
use crate::support::limits::{Limit, Stop};

/// The subset construction for known operands.
pub struct Run {
    letters: usize,
    /// `None` is a set outside the space, which only unreachable states lead to.
    next: Vec<Option<usize>>,
    accepting: Vec<bool>,
    pub reached: Vec<bool>,
    /// Numbers that two reached states share exactly when they are equivalent.
    pub class: Vec<usize>,
    /// The number of classes of reached states.
    pub quotients: usize,
}

/// The place of the state that stands for the set `whole`, unless that is outside the space.
fn place_of(automaton: &SubsetAutomaton, whole: Nodes) -> Option<usize> {
    let set = automaton.nfa.reduced(whole);
    automaton.states.get_index_of(&automaton.nfa.special(set).map_or(State::Set(set), State::Special))
}

/// Where each letter of `model` takes each state of `automaton`, state by state.
pub fn transitions(
    automaton: &SubsetAutomaton,
    model: &Model,
    stop: &Stop,
) -> Result<Vec<Option<usize>>, Limit> {
    let (nfa, n) = (&automaton.nfa, automaton.nfa.nodes());
    let row = |row: usize| nfa.those(|j| model.holds(nfa.edge(row % n, row / n, j)));
    let rows: Vec<Nodes> = (0..automaton.letters() * n).map(row).collect();
    let mut next = Vec::with_capacity(automaton.len() * automaton.letters());
    for (c, &state) in automaton.states.iter().enumerate() {
        next.extend((0..automaton.letters()).map(|x| match state {
            State::Special(special) => automaton.states.get_index_of(&State::Special(special.next())),
            State::Set(set) => place_of(automaton, members(set).fold(0, |image, i| image | rows[x * n + i])),
        }));
        stop.check_at(c)?;
    }
    Ok(next)
}

impl Run {
    /// What `automaton` does in `model`.
    pub fn of(automaton: &SubsetAutomaton, model: &Model, stop: &Stop) -> Result<Run, Limit> {
        let nfa = &automaton.nfa;
        let accepts = |state: &State| match *state {
            State::Special(special) => special.is_final(),
            State::Set(set) => nfa.acceptance.value(&|lit| model.holds(lit), set),
        };
        let mut run = Run {
            letters: automaton.letters(),
            next: transitions(automaton, model, stop)?,
            accepting: automaton.states.iter().map(accepts).collect(),
            reached: vec![false; automaton.len()],
            class: (0..automaton.len()).collect(),
            quotients: 0,
        };
        let mut stack = Vec::from_iter(place_of(automaton, nfa.those(|j| model.holds(nfa.initial[j]))));
        while let Some(c) = stack.pop() {
            if !std::mem::replace(&mut run.reached[c], true) {
                run.quotients += 1;
                stack.extend(run.successors(c).iter().flatten());
                stop.check_at(run.quotients)?;
            }
        }
        if !nfa.reversed_dfa {
            run.merge_equivalent(stop)?;
        }
        Ok(run)
    }

    pub fn successors(&self, c: usize) -> &[Option<usize>] {
        &self.next[c * self.letters..][..self.letters]
    }

    /// Moore's refinement, one letter at a time.
    fn merge_equivalent(&mut self, stop: &Stop) -> Result<(), Limit> {
        self.class = self.accepting.iter().map(|&accepts| usize::from(accepts)).collect();
        let reached: Vec<usize> = (0..self.reached.len()).filter(|&c| self.reached[c]).collect();
        let mut before = None;
        self.quotients = 0;
        while before.replace(self.quotients) != Some(self.quotients) {
            for x in 0..self.letters {
                let (mut numbers, mut finer) = (FxHashMap::default(), Vec::new());
                for &c in &reached {
                    let (key, fresh) =
                        ((self.class[c], self.successors(c)[x].map(|e| self.class[e])), numbers.len());
                    finer.push(*numbers.entry(key).or_insert(fresh));
                    stop.check_at(finer.len())?;
                }
                reached.iter().zip(finer).for_each(|(&c, class)| self.class[c] = class);
                self.quotients = numbers.len();
            }
            stop.check()?;
        }
        Ok(())
    }
}
