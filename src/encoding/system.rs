//! The subset construction of a machine, state by state: as literals, and as it runs in a model.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::Circuit;
use super::machine::{Machine, Nodes, members, node, nodes_below};
use super::space::{Space, State};
use crate::solver::{Lit, Model};

/// States are known by their place in `states`.
pub struct System {
    pub machine: Machine,
    pub states: IndexSet<State, FxBuildHasher>,
    images: FxHashMap<(Nodes, usize), Vec<Lit>>,
    steps: FxHashMap<(usize, usize, usize), Lit>,
}

fn cached<K: Hash + Eq, V>(map: &mut FxHashMap<K, V>, key: K, make: impl FnOnce() -> V) -> &V {
    map.entry(key).or_insert_with(make)
}

impl System {
    pub fn new(machine: Machine, space: &Space) -> System {
        let states = space.states().into_iter().collect();
        System { machine, states, images: FxHashMap::default(), steps: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn letters(&self) -> usize {
        self.machine.letters
    }

    /// For each node, whether letter `x` leads to it from `set`.
    pub fn image(&mut self, circuit: &mut Circuit, set: Nodes, x: usize) -> Vec<Lit> {
        let machine = &self.machine;
        let reaches = |j| circuit.or(members(set).map(|i| machine.edge(i, x, j)));
        cached(&mut self.images, (set, x), || (0..machine.nodes()).map(reaches).collect()).clone()
    }

    /// Whether the set `vector`, which has one node of each group, stands for state `e`.
    pub fn is(&self, circuit: &mut Circuit, vector: &[Lit], e: usize) -> Lit {
        match self.states[e] {
            State::Special(wanted) => {
                let (mut earlier, mut ways) = (Vec::new(), Vec::new());
                for &(pattern, special) in &self.machine.specials {
                    let matches = circuit.and(pattern.literals(vector));
                    if special == wanted {
                        ways.push(circuit.and(earlier.iter().copied().chain([matches])));
                    } else {
                        earlier.push(!matches);
                    }
                }
                circuit.or(ways)
            }
            State::Set(set) => {
                // Within a group the node that is present speaks for those that are absent.
                let tested =
                    self.machine.groups.iter().fold(nodes_below(vector.len()), |nodes, g| nodes & !g) | set;
                let agrees = |i: usize| vector[i].equals(set & node(i) != 0);
                // In two halves, so that many states share each gate.
                let low = nodes_below(vector.len() / 2);
                let halves = [tested & low, tested & !low].map(|half| circuit.and(members(half).map(agrees)));
                circuit.and(halves)
            }
        }
    }

    pub fn is_initial(&self, circuit: &mut Circuit, e: usize) -> Lit {
        self.is(circuit, &self.machine.initial, e)
    }

    /// Whether letter `x` takes state `c` to state `e`.
    pub fn step(&mut self, circuit: &mut Circuit, c: usize, x: usize, e: usize) -> Lit {
        match (self.states[c], self.steps.get(&(c, x, e))) {
            (State::Special(special), _) => (self.states[e] == State::Special(special.next())).into(),
            (_, Some(&lit)) => lit,
            (State::Set(set), None) => {
                let image = self.image(circuit, set, x);
                let lit = self.is(circuit, &image, e);
                *cached(&mut self.steps, (c, x, e), || lit)
            }
        }
    }

    pub fn accepts(&self, circuit: &mut Circuit, c: usize) -> Lit {
        match self.states[c] {
            State::Special(special) => special.is_final().into(),
            State::Set(set) => self.machine.test.literal(circuit, set),
        }
    }

    /// What the construction does in `model`.
    pub fn run(&self, model: &Model) -> Run {
        let (machine, n) = (&self.machine, self.machine.nodes());
        let true_ones =
            |lit: &dyn Fn(usize) -> Lit| (0..n).filter(|&j| model.holds(lit(j))).map(node).sum::<Nodes>();
        let rows: Vec<Nodes> =
            (0..self.letters() * n).map(|r| true_ones(&|j| machine.edge(r % n, r / n, j))).collect();
        let place = |state: State| self.states.get_index_of(&state);
        let state_of = |set| machine.special(set).map_or(State::Set(set), State::Special);
        let mut next = Vec::with_capacity(self.len() * self.letters());
        for &state in &self.states {
            next.extend((0..self.letters()).map(|x| match state {
                State::Special(special) => place(State::Special(special.next())),
                State::Set(set) => place(state_of(members(set).fold(0, |image, i| image | rows[x * n + i]))),
            }));
        }
        let accepts = |state: &State| match *state {
            State::Special(special) => special.is_final(),
            State::Set(set) => machine.test.value(&|lit| model.holds(lit), set),
        };
        Run {
            letters: self.letters(),
            initial: place(state_of(true_ones(&|j| machine.initial[j]))),
            next,
            accepting: self.states.iter().map(accepts).collect(),
        }
    }
}

/// The subset construction for known operands. `None` is a set outside the space, which only
/// unreachable states lead to when the operands are what the problem asks for.
pub struct Run {
    pub letters: usize,
    pub initial: Option<usize>,
    next: Vec<Option<usize>>,
    pub accepting: Vec<bool>,
}

impl Run {
    pub fn successors(&self, c: usize) -> &[Option<usize>] {
        &self.next[c * self.letters..][..self.letters]
    }

    /// For each state whether it is reached, or `None` if a reached set is outside the space.
    pub fn reached(&self) -> Option<Vec<bool>> {
        let mut reached = vec![false; self.accepting.len()];
        let mut stack = vec![self.initial];
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut reached[state?], true) {
                stack.extend(self.successors(state?));
            }
        }
        Some(reached)
    }

    /// Moore's refinement: numbers that two reached states share exactly when they are equivalent.
    pub fn classes(&self, reached: &[bool]) -> Vec<usize> {
        let mut class: Vec<usize> = self.accepting.iter().map(|&accepts| usize::from(accepts)).collect();
        let mut count = 0;
        loop {
            let before = count;
            for x in 0..self.letters {
                let mut numbers = FxHashMap::default();
                let old = class.clone();
                for c in (0..old.len()).filter(|&c| reached[c]) {
                    let fresh = numbers.len();
                    class[c] =
                        *numbers.entry((old[c], self.successors(c)[x].map(|e| old[e]))).or_insert(fresh);
                }
                count = numbers.len();
            }
            if count == before {
                return class;
            }
        }
    }
}
