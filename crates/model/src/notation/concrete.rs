//! The notation of one concrete DFA. Each state that a letter moves is the source of exactly one
//! of its factors.

use std::fmt;

use super::print::quoted;
use crate::automata::Dfa;

/// A factor of a concrete transformation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Two or more states, the least first.
    Cycle(Vec<usize>),
    /// The sources, in rising order, go to the first state of the path, and that along it.
    Chain { sources: Vec<usize>, path: Vec<usize> },
}

/// The factors of the map that takes q to `image[q]`: its cycles, then its chains.
pub fn shapes(image: &[usize]) -> Vec<Shape> {
    // Peeling off the states that nothing enters leaves those on cycles.
    let mut entering = vec![0; image.len()];
    image.iter().for_each(|&r| entering[r] += 1);
    let mut peeled: Vec<usize> = (0..image.len()).filter(|&q| entering[q] == 0).collect();
    while let Some(q) = peeled.pop() {
        entering[image[q]] -= 1;
        if entering[image[q]] == 0 {
            peeled.push(image[q]);
        }
    }
    let transient = |q: usize| entering[q] == 0;

    let mut found = Vec::new();
    let mut seen = vec![false; image.len()];
    for first in (0..image.len()).filter(|&q| !transient(q) && image[q] != q) {
        let orbit = std::iter::successors(Some(first), |&q| Some(image[q]));
        let cycle: Vec<usize> = orbit.take_while(|&q| !std::mem::replace(&mut seen[q], true)).collect();
        if !cycle.is_empty() {
            found.push(Shape::Cycle(cycle));
        }
    }

    let mut sources = vec![Vec::new(); image.len()];
    (0..image.len()).filter(|&q| transient(q)).for_each(|q| sources[image[q]].push(q));
    let passes_on = |q: usize| !sources[q].is_empty() && sources[image[q]] == [q];
    for q in (0..image.len()).filter(|&q| sources[image[q]].first() == Some(&q) && !passes_on(q)) {
        let path = std::iter::successors(Some(image[q]), |&r| passes_on(r).then(|| image[r]));
        found.push(Shape::Chain { sources: sources[image[q]].clone(), path: path.collect() });
    }
    found
}

fn joined(states: &[usize], gap: &str) -> String {
    states.iter().map(usize::to_string).collect::<Vec<_>>().join(gap)
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Shape::Cycle(states) => write!(f, "({})", joined(states, ",")),
            Shape::Chain { sources, path } => match sources[..] {
                [source] => write!(f, "({source}→{})", joined(path, "→")),
                _ => write!(f, "({{{}}}→{})", joined(sources, ","), joined(path, "→")),
            },
        }
    }
}

/// A clause for each letter, then `states:` and `initial:` if they are needed, then `final:`.
pub fn clauses(dfa: &Dfa, alphabet: &[String]) -> Vec<String> {
    let mut clauses = Vec::new();
    for (x, name) in alphabet.iter().enumerate() {
        let image: Vec<usize> = (0..dfa.states()).map(|q| dfa.next(q, x)).collect();
        let factors: String = shapes(&image).iter().map(Shape::to_string).collect();
        clauses.push(format!("{}: {}", quoted(name), if factors.is_empty() { "id" } else { &factors }));
    }
    let moved = dfa.transitions().filter(|(q, _, r)| q != r).map(|(q, _, r)| q.max(r));
    if moved.chain(dfa.finals()).fold(dfa.initial(), usize::max) + 1 != dfa.states() {
        clauses.push(format!("states: {}", dfa.states()));
    }
    if dfa.initial() != 0 {
        clauses.push(format!("initial: {}", dfa.initial()));
    }
    let finals = joined(&dfa.finals().collect::<Vec<_>>(), ",");
    clauses.push(format!("final: {}", if finals.is_empty() { "none" } else { &finals }));
    clauses
}

/// The DFA on one line, as in `a: (1,2,3)(4→0); b: ({1,2}→0); c: id; final: 3`.
pub fn show(dfa: &Dfa, alphabet: &[String]) -> String {
    clauses(dfa, alphabet).join("; ")
}
