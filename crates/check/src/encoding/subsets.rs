//! The subset construction of an NFA, state by state, as literals.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::Circuit;
use super::nfa::{Nodes, SymbolicNfa, members, node, nodes_below};
use super::space::{State, StateSpace};
use crate::sat::Lit;
use crate::support::limits::{Limit, Stop};

/// States are known by their place in `states`.
pub struct SubsetAutomaton {
    pub nfa: SymbolicNfa,
    pub states: IndexSet<State, FxBuildHasher>,
    images: FxHashMap<(Nodes, usize), Vec<Lit>>,
    steps: FxHashMap<(usize, usize, usize), Lit>,
}

impl SubsetAutomaton {
    pub fn new(nfa: SymbolicNfa, space: &StateSpace, stop: &Stop) -> Result<SubsetAutomaton, Limit> {
        let mut states = IndexSet::with_capacity_and_hasher(space.size() as usize, FxBuildHasher);
        for state in space.states() {
            states.insert(state);
            stop.check_at(states.len())?;
        }
        Ok(SubsetAutomaton { nfa, states, images: FxHashMap::default(), steps: FxHashMap::default() })
    }

    /// The places of the special quotients, which come first and lead only to each other.
    pub fn specials(&self) -> Range<usize> {
        0..self.states.iter().take_while(|state| matches!(state, State::Special(_))).count()
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    pub fn letters(&self) -> usize {
        self.nfa.letters
    }

    /// For each node, whether letter `x` leads to it from `set`.
    pub fn image(&mut self, circuit: &mut Circuit, set: Nodes, x: usize) -> Vec<Lit> {
        let nfa = &self.nfa;
        let image = || {
            let reaches = |j| circuit.or(members(set).map(|i| nfa.edge(i, x, j)));
            let whole: Vec<Lit> = (0..nfa.nodes()).map(reaches).collect();
            nfa.reduced_vector(circuit, &whole)
        };
        self.images.entry((set, x)).or_insert_with(image).clone()
    }

    /// Whether the set `vector`, which has one node of each group, stands for state `e`.
    pub fn is(&self, circuit: &mut Circuit, vector: &[Lit], e: usize) -> Lit {
        match self.states[e] {
            State::Special(wanted) => {
                let (mut earlier, mut ways) = (Vec::new(), Vec::new());
                for &(pattern, special) in &self.nfa.specials {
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
                    self.nfa.groups.iter().fold(nodes_below(vector.len()), |nodes, g| nodes & !g) | set;
                let agrees = |i: usize| vector[i].equals(set & node(i) != 0);
                // In two halves, so that many states share each gate.
                let low = nodes_below(vector.len() / 2);
                let halves = [tested & low, tested & !low].map(|half| circuit.and(members(half).map(agrees)));
                circuit.and(halves)
            }
        }
    }

    pub fn is_initial(&self, circuit: &mut Circuit, e: usize) -> Lit {
        let initial = self.nfa.reduced_vector(circuit, &self.nfa.initial);
        self.is(circuit, &initial, e)
    }

    /// Whether letter `x` takes state `c` to state `e`.
    pub fn step(&mut self, circuit: &mut Circuit, c: usize, x: usize, e: usize) -> Lit {
        match (self.states[c], self.steps.get(&(c, x, e))) {
            (State::Special(special), _) => (self.states[e] == State::Special(special.next())).into(),
            (_, Some(&lit)) => lit,
            (State::Set(set), None) => {
                let image = self.image(circuit, set, x);
                let lit = self.is(circuit, &image, e);
                self.steps.insert((c, x, e), lit);
                lit
            }
        }
    }

    pub fn accepts(&self, circuit: &mut Circuit, c: usize) -> Lit {
        match self.states[c] {
            State::Special(special) => special.is_final().into(),
            State::Set(set) => self.nfa.acceptance.literal(circuit, set),
        }
    }
}
