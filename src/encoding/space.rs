//! The states that a machine's subset construction could reach, as disjoint patterns.
//!
//! A space holds every reachable state for every choice of operands, so its size bounds κ.

use super::EncodeError;
use super::machine::{Machine, Nodes, Pattern, members, node, nodes_below};
use crate::problem::Special;
use crate::solver::Lit;

/// A space that takes more steps than this to list is given up on.
const MAX_STEPS: usize = 1 << 25;

/// A state of the subset construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum State {
    Special(Special),
    Set(Nodes),
}

pub struct Space {
    all: Nodes,
    specials: Vec<Special>,
    cubes: Vec<Pattern>,
}

impl Space {
    pub fn of(machine: &Machine) -> Result<Space, EncodeError> {
        let mut forbidden: Vec<Pattern> =
            machine.facts.iter().filter(|fact| fact.then == Lit::FALSE).map(|fact| fact.pattern).collect();
        let mut lister = Lister { cubes: Vec::new(), wanted: 1, steps: 0 };
        let mut specials = Vec::new();
        for &(pattern, special) in &machine.specials {
            lister.list(pattern, &machine.groups, &forbidden);
            if lister.cubes.pop().is_some() {
                specials.extend([special, special.next()]);
            }
            forbidden.push(pattern);
        }
        specials.sort();
        specials.dedup();
        lister.wanted = usize::MAX;
        lister.list(Pattern::default(), &machine.groups, &forbidden);
        if lister.steps > MAX_STEPS {
            return Err(EncodeError::TooManyNodes(machine.nodes()));
        }
        Ok(Space { all: nodes_below(machine.nodes()), specials, cubes: lister.cubes })
    }

    /// The number of states; `u128::MAX` stands for that or more.
    pub fn size(&self) -> u128 {
        self.matching(Pattern::default()).saturating_add(self.specials.len() as u128)
    }

    /// The number of sets, special quotients aside, that match `pattern`.
    pub fn matching(&self, pattern: Pattern) -> u128 {
        let sizes =
            self.cubes.iter().filter_map(|cube| cube.meet(pattern)).map(|cube| self.free(cube).count_ones());
        sizes.fold(0, |sum, bits| sum.saturating_add(2u128.saturating_pow(bits)))
    }

    fn free(&self, cube: Pattern) -> Nodes {
        self.all & !cube.present & !cube.absent
    }

    /// Every state, the special quotients first.
    pub fn states(&self) -> impl Iterator<Item = State> {
        let sets = self.cubes.iter().flat_map(|&cube| {
            let free = self.free(cube);
            let next = move |&part: &Nodes| (part != free).then(|| part.wrapping_sub(free) & free);
            std::iter::successors(Some(0), next).map(move |part| State::Set(cube.present | part))
        });
        self.specials.iter().map(|&special| State::Special(special)).chain(sets)
    }
}

struct Lister {
    cubes: Vec<Pattern>,
    wanted: usize,
    steps: usize,
}

impl Lister {
    /// Lists the sets that match `cube`, have one node of each group and match nothing forbidden.
    fn list(&mut self, cube: Pattern, groups: &[Nodes], forbidden: &[Pattern]) {
        self.steps += 1 + forbidden.len();
        if self.cubes.len() >= self.wanted || self.steps > MAX_STEPS {
            return;
        }
        let undecided =
            |pattern: &Pattern| (pattern.present | pattern.absent) & !(cube.present | cube.absent);
        let open: Vec<Pattern> = forbidden.iter().copied().filter(|p| p.meet(cube).is_some()).collect();
        let shortest = open.iter().map(undecided).min_by_key(|nodes| nodes.count_ones());
        let choices: Vec<Pattern> = match (shortest, groups.first()) {
            (Some(0), _) => return,
            (_, Some(&group)) => members(group).map(|i| Pattern::new(node(i), group & !node(i))).collect(),
            (None, None) => return self.cubes.push(cube),
            (Some(nodes), None) => {
                let lowest = node(nodes.trailing_zeros() as usize);
                vec![Pattern::new(lowest, 0), Pattern::new(0, lowest)]
            }
        };
        for narrower in choices.into_iter().filter_map(|choice| choice.meet(cube)) {
            self.list(narrower, groups.get(1..).unwrap_or_default(), &open);
        }
    }
}
