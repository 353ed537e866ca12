//! The states that a machine's subset construction could reach, as disjoint shapes.
//!
//! A space holds every reachable state for every choice of operands, so its size bounds κ.

use rustc_hash::FxHashSet;

use super::EncodeError;
use super::circuit::Circuit;
use super::machine::{Machine, Nodes, Shape, members, node, nodes_below};
use crate::automata::Special;
use crate::sat::Lit;
use crate::support::limits::Stop;

/// A space that takes more steps than this to list is given up on.
const MAX_STEPS: usize = 1 << 25;
/// Twins are looked for among at most this many states.
const MAX_COMPARED: u128 = 4096;

/// A state of the subset construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum State {
    Special(Special),
    Set(Nodes),
}

pub struct Space {
    all: Nodes,
    specials: Vec<Special>,
    shapes: Vec<Shape>,
}

impl Space {
    pub fn of(machine: &Machine, stop: &Stop) -> Result<Space, EncodeError> {
        Space::within(MAX_STEPS, machine, stop)
    }

    /// Gives up after `steps` steps.
    pub fn within(steps: usize, machine: &Machine, stop: &Stop) -> Result<Space, EncodeError> {
        let mut forbidden: Vec<Shape> =
            machine.facts.iter().filter(|fact| fact.then == Lit::FALSE).map(|fact| fact.shape).collect();
        let mut lister = Lister { shapes: Vec::new(), wanted: 1, steps: 0, most: steps, stop };
        let mut specials = Vec::new();
        for &(shape, special) in &machine.specials {
            lister.list(shape, &machine.groups, &forbidden);
            if lister.shapes.pop().is_some() {
                specials.extend([special, special.next()]);
            }
            forbidden.push(shape);
        }
        specials.sort();
        specials.dedup();
        lister.wanted = usize::MAX;
        lister.list(Shape::default(), &machine.groups, &forbidden);
        if lister.steps > lister.most {
            stop.check()?;
            return Err(EncodeError::TooManyNodes(machine.nodes()));
        }
        Ok(Space { all: nodes_below(machine.nodes()), specials, shapes: lister.shapes })
    }

    /// The number of states; `u128::MAX` stands for that or more.
    pub fn size(&self) -> u128 {
        self.matching(Shape::default()).saturating_add(self.specials.len() as u128)
    }

    /// How many different quotients the states can be at most. Two states that agree in acceptance
    /// and are sure to agree in their successors are *twins*, and count once.
    pub fn quotients(&self, machine: &Machine, circuit: &mut Circuit) -> u128 {
        if self.size() > MAX_COMPARED {
            return self.size();
        }
        let n = machine.nodes();
        let row = |i: usize| (0..machine.letters * n).map(move |at| machine.edge(i, at / n, at % n));
        // A node stands for all that have the same edges, and for nothing if it has none.
        let stand_in =
            |i| (0..=i).find(|&j| row(j).eq(row(i))).filter(|_| machine.possible_successors(i) != 0);
        let sure = |i| machine.those(|j| (0..machine.letters).all(|x| machine.edge(i, x, j) == Lit::TRUE));
        let futures: Vec<[Nodes; 3]> =
            (0..n).map(|i| [stand_in(i).map_or(0, node), sure(i), machine.possible_successors(i)]).collect();
        let outlook = |state| match state {
            State::Special(special) => (Lit::from(special.is_final()), State::Special(special.next())),
            State::Set(set) => {
                let [edges, sure, possible] =
                    [0, 1, 2].map(|part| members(set).fold(0, |all, i| all | futures[i][part]));
                let is_met = |shape: Shape| shape.present & !sure == 0 && shape.absent & possible == 0;
                // Of the special quotients, only those of earlier shapes could come first.
                let may_be_met = |shape: &Shape| shape.present & !possible == 0 && shape.absent & sure == 0;
                let mut candidates = machine.specials.iter().filter(|(shape, _)| may_be_met(shape));
                let first = candidates.clone().next().map(|&(_, special)| special);
                let next = candidates.find(|&&(shape, special)| Some(special) != first || is_met(shape));
                let next = next.filter(|(_, special)| Some(*special) == first);
                (
                    machine.test.literal(circuit, set),
                    next.map_or(State::Set(edges), |&(_, special)| State::Special(special)),
                )
            }
        };
        self.states().map(outlook).collect::<FxHashSet<_>>().len() as u128
    }

    /// The number of sets, special quotients aside, that match `wanted`.
    pub fn matching(&self, wanted: Shape) -> u128 {
        let sizes = self
            .shapes
            .iter()
            .filter_map(|shape| shape.meet(wanted))
            .map(|shape| self.free(shape).count_ones());
        sizes.fold(0, |sum, bits| sum.saturating_add(2u128.saturating_pow(bits)))
    }

    fn free(&self, shape: Shape) -> Nodes {
        self.all & !shape.present & !shape.absent
    }

    /// Every state, the special quotients first.
    pub fn states(&self) -> impl Iterator<Item = State> {
        let sets = self.shapes.iter().flat_map(|&shape| {
            let free = self.free(shape);
            let next = move |&part: &Nodes| (part != free).then(|| part.wrapping_sub(free) & free);
            std::iter::successors(Some(0), next).map(move |part| State::Set(shape.present | part))
        });
        self.specials.iter().map(|&special| State::Special(special)).chain(sets)
    }
}

struct Lister<'a> {
    shapes: Vec<Shape>,
    wanted: usize,
    steps: usize,
    most: usize,
    stop: &'a Stop,
}

impl Lister<'_> {
    /// Lists the sets that match `shape`, have one node of each group and match nothing forbidden.
    fn list(&mut self, shape: Shape, groups: &[Nodes], forbidden: &[Shape]) {
        let before = self.steps;
        self.steps += 1 + forbidden.len();
        if before >> 16 != self.steps >> 16 && self.stop.check().is_err() {
            self.most = 0;
        }
        if self.shapes.len() >= self.wanted || self.steps > self.most {
            return;
        }
        let undecided = |other: &Shape| (other.present | other.absent) & !(shape.present | shape.absent);
        let open: Vec<Shape> = forbidden.iter().copied().filter(|p| p.meet(shape).is_some()).collect();
        let shortest = open.iter().map(undecided).min_by_key(|nodes| nodes.count_ones());
        let choices: Vec<Shape> = match (shortest, groups.first()) {
            (Some(0), _) => return,
            (_, Some(&group)) => members(group).map(|i| Shape::new(node(i), group & !node(i))).collect(),
            (None, None) => return self.shapes.push(shape),
            (Some(nodes), None) => {
                let lowest = node(nodes.trailing_zeros() as usize);
                vec![Shape::new(lowest, 0), Shape::new(0, lowest)]
            }
        };
        for narrower in choices.into_iter().filter_map(|choice| choice.meet(shape)) {
            self.list(narrower, groups.get(1..).unwrap_or_default(), &open);
        }
    }
}
