//! The plain evaluator: the textbook constructions, written to be read and not to be fast.
//!
//! It shares nothing with the fast evaluator but the tables of [`Dfa`], so a mistake that fools a
//! search does not fool the check of its witness. Every automaton is made by `Plain::build`, from
//! a start, a step and a test for acceptance, and is then minimised by Moore's algorithm.

mod classes;
mod operations;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automata::Dfa;

/// The most numbers that one evaluation writes into its tables. With three letters that is enough
/// for a result of about 30,000 states.
pub const MAX_ENTRIES: usize = 1 << 22;

/// The evaluation needs more entries than it was allowed.
#[derive(Debug, PartialEq, Eq)]
pub struct TooLarge;

/// A state under construction: a tuple of states, a sorted set of them, or a map.
type State = Vec<usize>;

/// One evaluation over one alphabet.
pub struct Plain {
    letters: usize,
    entries_left: usize,
}

/// The states of `items` as a sorted set.
fn set(items: impl IntoIterator<Item = usize>) -> State {
    let mut set: State = items.into_iter().collect();
    set.sort_unstable();
    set.dedup();
    set
}

impl Plain {
    pub fn new(letters: usize, entries: usize) -> Plain {
        Plain { letters, entries_left: entries }
    }

    fn spend(&mut self, entries: usize) -> Result<(), TooLarge> {
        self.entries_left = self.entries_left.checked_sub(entries).ok_or(TooLarge)?;
        Ok(())
    }

    /// The states that `step` leads to from `starts`, in the order in which they are met, and for each
    /// of them and each letter the number of its successor.
    fn explore(
        &mut self,
        starts: Vec<State>,
        step: impl Fn(&[usize], usize) -> State,
    ) -> Result<(Vec<State>, Vec<usize>), TooLarge> {
        let mut states: IndexSet<State, FxBuildHasher> = starts.into_iter().collect();
        let mut next = Vec::new();
        let mut done = 0;
        while done < states.len() {
            for letter in 0..self.letters {
                let successor = step(&states[done], letter);
                self.spend(1 + successor.len().max(states[done].len()))?;
                next.push(states.insert_full(successor).0);
            }
            done += 1;
        }
        Ok((states.into_iter().collect(), next))
    }

    /// The minimal DFA of the words that lead from `start` to a state that `accepts`. Its states are
    /// numbered breadth-first, so two results are equal exactly when their languages are.
    fn build(
        &mut self,
        start: State,
        step: impl Fn(&[usize], usize) -> State,
        accepts: impl Fn(&[usize]) -> bool,
    ) -> Result<Dfa, TooLarge> {
        let letters = self.letters;
        let (states, next) = self.explore(vec![start], step)?;
        let dfa = Dfa::from_fn(states.len(), letters, |q, x| next[q * letters + x], |q| accepts(&states[q]));
        let classes = self.equivalence(&dfa)?;
        // The classes are numbered as they first occur among the states, which is breadth-first too.
        let mut members = Vec::new();
        for (state, &class) in classes.iter().enumerate() {
            if class == members.len() {
                members.push(state);
            }
        }
        let class_after = |class: usize, x| classes[dfa.next(members[class], x)];
        Ok(Dfa::from_fn(members.len(), letters, class_after, |class| dfa.is_final(members[class])))
    }

    /// Moore's algorithm. It gives each state the number of its class of equivalent states, counting
    /// the classes as they first occur.
    pub fn equivalence(&mut self, dfa: &Dfa) -> Result<Vec<usize>, TooLarge> {
        let width = 1 + self.letters;
        let mut classes: Vec<usize> = (0..dfa.states()).map(|q| usize::from(dfa.is_final(q))).collect();
        let mut count = 0;
        loop {
            self.spend(dfa.states() * width)?;
            // Two states stay together if they and their successors were together.
            let mut signatures = Vec::new();
            for q in 0..dfa.states() {
                signatures.push(classes[q]);
                signatures.extend((0..self.letters).map(|x| classes[dfa.next(q, x)]));
            }
            let mut numbers: IndexSet<&[usize], FxBuildHasher> = IndexSet::default();
            classes = signatures.chunks(width).map(|signature| numbers.insert_full(signature).0).collect();
            if numbers.len() == count || numbers.len() == dfa.states() {
                return Ok(classes);
            }
            count = numbers.len();
        }
    }

    /// The states that words lead to from `starts`, the empty word included.
    pub fn reachable(&mut self, dfa: &Dfa, starts: &[usize]) -> Result<State, TooLarge> {
        let starts = starts.iter().map(|&q| vec![q]).collect();
        let (states, _) = self.explore(starts, |q, x| vec![dfa.next(q[0], x)])?;
        Ok(set(states.into_iter().flatten()))
    }

    /// The maps by which non-empty words act on the states of `dfa`.
    pub fn semigroup(&mut self, dfa: &Dfa) -> Result<Vec<State>, TooLarge> {
        self.spend(dfa.states() * self.letters)?;
        let step = |map: &[usize], x| map.iter().map(|&q| dfa.next(q, x)).collect();
        let identity: State = (0..dfa.states()).collect();
        let of_letters = (0..self.letters).map(|x| step(&identity, x)).collect();
        Ok(self.explore(of_letters, step)?.0)
    }
}
