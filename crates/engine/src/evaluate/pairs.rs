//! Automata whose states are pairs, with buffers that are kept from one call to the next.

use super::subsets;
use crate::automata::Dfa;
use crate::support::limits::{Bytes, Limit, Stop};

pub type Pair = (usize, usize);

#[derive(Default)]
pub struct Pairs {
    /// The pairs last explored, in the order of their numbers.
    found: Vec<(u32, u32)>,
    /// One more than the number of each pair; all zero between calls.
    numbers: Vec<u32>,
}

/// The pairs below `sizes` that `step` reaches from `starts`. The first start is the initial state.
pub struct Walk<S, F, A> {
    pub sizes: Pair,
    pub letters: usize,
    pub starts: S,
    pub step: F,
    pub accepts: A,
}

impl Pairs {
    pub fn explore(
        &mut self,
        walk: Walk<impl IntoIterator<Item = Pair>, impl Fn(Pair, usize) -> Pair, impl Fn(Pair) -> bool>,
        out: &mut Dfa,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<(), Limit> {
        let Walk { sizes: (height, width), letters, starts, step, accepts } = walk;
        memory.check_fits("the pairs of states", 4.0 * height as f64 * width as f64)?;
        let Pairs { found, numbers } = self;
        if numbers.len() < height * width {
            *numbers = vec![0; height * width];
        }
        out.reset(letters);
        found.clear();
        let mut number = |found: &mut Vec<_>, (p, q): Pair| {
            let number = &mut numbers[p * width + q];
            if *number == 0 {
                found.push((p as u32, q as u32));
                *number = found.len() as u32;
            }
            *number - 1
        };
        for start in starts {
            number(found, start);
        }
        let mut outcome = Ok(());
        while let (Some(&(p, q)), Ok(())) = (found.get(out.finals.len()), &outcome) {
            let pair = (p as usize, q as usize);
            out.finals.push(accepts(pair));
            out.next.extend((0..letters).map(|x| number(found, step(pair, x))));
            if letters > 64 || out.finals.len().is_multiple_of(1024) {
                outcome = subsets::check_fits(found.len(), letters, 1, memory).and_then(|()| stop.check());
            }
        }
        found.iter().for_each(|&(p, q)| numbers[p as usize * width + q as usize] = 0);
        outcome
    }

    /// The pair behind a state of the automaton last explored.
    pub fn pair(&self, state: usize) -> Pair {
        (self.found[state].0 as usize, self.found[state].1 as usize)
    }
}
