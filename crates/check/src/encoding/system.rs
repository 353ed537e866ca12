//! The subset construction of a machine, state by state: as literals, and as it runs in a model.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::Circuit;
use super::machine::{Machine, Nodes, members, node, nodes_below};
use super::space::{Space, State};
use crate::sat::{Lit, Model};
use crate::support::limits::{Limit, Stop};

/// States are known by their place in `states`.
pub struct System {
    pub machine: Machine,
    pub states: IndexSet<State, FxBuildHasher>,
    images: FxHashMap<(Nodes, usize), Vec<Lit>>,
    steps: FxHashMap<(usize, usize, usize), Lit>,
}

impl System {
    pub fn new(machine: Machine, space: &Space, stop: &Stop) -> Result<System, Limit> {
        let mut states = IndexSet::with_capacity_and_hasher(space.size() as usize, FxBuildHasher);
        for state in space.states() {
            states.insert(state);
            stop.check_at(states.len())?;
        }
        Ok(System { machine, states, images: FxHashMap::default(), steps: FxHashMap::default() })
    }

    /// The places of the special quotients, which come first and lead only to each other.
    pub fn specials(&self) -> Range<usize> {
        0..self.states.iter().take_while(|state| matches!(state, State::Special(_))).count()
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
        let image = || {
            let reaches = |j| circuit.or(members(set).map(|i| machine.edge(i, x, j)));
            let whole: Vec<Lit> = (0..machine.nodes()).map(reaches).collect();
            machine.reduced_vector(circuit, &whole)
        };
        self.images.entry((set, x)).or_insert_with(image).clone()
    }

    /// Whether the set `vector`, which has one node of each group, stands for state `e`.
    pub fn is(&self, circuit: &mut Circuit, vector: &[Lit], e: usize) -> Lit {
        match self.states[e] {
            State::Special(wanted) => {
                let (mut earlier, mut ways) = (Vec::new(), Vec::new());
                for &(shape, special) in &self.machine.specials {
                    let matches = circuit.and(shape.literals(vector));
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
        let initial = self.machine.reduced_vector(circuit, &self.machine.initial);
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
            State::Set(set) => self.machine.test.literal(circuit, set),
        }
    }

    /// What the construction does in `model`.
    pub fn run(&self, model: &Model, stop: &Stop) -> Result<Run, Limit> {
        let (machine, n) = (&self.machine, self.machine.nodes());
        let true_ones =
            |lit: &dyn Fn(usize) -> Lit| (0..n).filter(|&j| model.holds(lit(j))).map(node).sum::<Nodes>();
        let rows: Vec<Nodes> =
            (0..self.letters() * n).map(|r| true_ones(&|j| machine.edge(r % n, r / n, j))).collect();
        let place = |state: State| self.states.get_index_of(&state);
        let place_of = |whole| {
            let set = machine.reduced(whole);
            place(machine.special(set).map_or(State::Set(set), State::Special))
        };
        let mut run = Run {
            letters: self.letters(),
            next: Vec::with_capacity(self.len() * self.letters()),
            accepting: Vec::with_capacity(self.len()),
            reached: vec![false; self.len()],
            class: (0..self.len()).collect(),
            quotients: 0,
        };
        for (c, &state) in self.states.iter().enumerate() {
            run.next.extend((0..self.letters()).map(|x| match state {
                State::Special(special) => place(State::Special(special.next())),
                State::Set(set) => place_of(members(set).fold(0, |image, i| image | rows[x * n + i])),
            }));
            run.accepting.push(match state {
                State::Special(special) => special.is_final(),
                State::Set(set) => machine.test.value(&|lit| model.holds(lit), set),
            });
            stop.check_at(c)?;
        }
        let mut stack = Vec::from_iter(place_of(true_ones(&|j| machine.initial[j])));
        while let Some(c) = stack.pop() {
            if !std::mem::replace(&mut run.reached[c], true) {
                run.quotients += 1;
                stack.extend(run.successors(c).iter().flatten());
                stop.check_at(run.quotients)?;
            }
        }
        if !machine.reversed_dfa {
            run.merge_equivalent(stop)?;
        }
        Ok(run)
    }
}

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

impl Run {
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
