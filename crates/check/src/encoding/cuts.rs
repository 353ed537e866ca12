//! "The NFA has at least T quotients", with states brought in only when a cut names them.
//!
//! Of the C states of the space, at most C − T are lost: unreached, or equivalent to one that is
//! kept. The formula starts with none of them. Each cut says what must hold for its states to be
//! kept. `encodings/cuts.md` gives the argument.

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, UnaryCounter};
use super::nfa::{members, node};
use super::space::State;
use super::subsets::SubsetAutomaton;
use crate::sat::{Lit, Model};
use crate::support::limits::Limit;

/// States are given by their place in the automaton.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cut {
    /// If one of these states is reached, one is initial or is entered from another state.
    Entered(Vec<usize>),
    /// If two states of one block are not equivalent, then two states of some block differ in
    /// acceptance, or a letter takes them to different states that share no block.
    Split(Vec<Vec<usize>>),
}

impl Cut {
    pub fn states(&self) -> Vec<usize> {
        match self {
            Cut::Entered(states) => states.clone(),
            Cut::Split(blocks) => blocks.concat(),
        }
    }
}

pub struct Cuts {
    /// How many states may be lost.
    slack: usize,
    kept: FxHashMap<usize, Lit>,
    lost: UnaryCounter,
}

impl Cuts {
    pub fn new(automaton: &SubsetAutomaton, target: usize) -> Cuts {
        let slack = automaton.len() - target;
        Cuts { slack, kept: FxHashMap::default(), lost: UnaryCounter::new(slack + 1) }
    }

    fn kept(&mut self, circuit: &mut Circuit, c: usize) -> Lit {
        if self.slack == 0 {
            return Lit::TRUE;
        }
        *self.kept.entry(c).or_insert_with(|| {
            let kept = circuit.variable();
            self.lost.add(circuit, !kept);
            circuit.clause([!self.lost.at_least(self.slack + 1)]);
            kept
        })
    }

    /// Whether `model` keeps state `c`. A state that no cut names yet counts as kept.
    pub fn is_kept(&self, model: &Model, c: usize) -> bool {
        self.kept.get(&c).is_none_or(|&lit| model.holds(lit))
    }

    pub fn add(
        &mut self,
        circuit: &mut Circuit,
        automaton: &mut SubsetAutomaton,
        cut: &Cut,
    ) -> Result<(), Limit> {
        match cut {
            Cut::Entered(set) => {
                let (mut kept, mut ways) = (Vec::new(), vec![entered_from_a_set(circuit, automaton, set)?]);
                let outside: Vec<usize> = automaton.specials().filter(|c| !set.contains(c)).collect();
                for &e in set {
                    kept.push(self.kept(circuit, e));
                    ways.push(automaton.is_initial(circuit, e));
                    ways.extend(outside.iter().map(|&c| automaton.step(circuit, c, 0, e)));
                    circuit.check()?;
                }
                let needed = circuit.or(kept);
                circuit.implies([needed], ways);
            }
            Cut::Split(blocks) => {
                let splits = block_splits(circuit, automaton, blocks)?;
                for block in blocks {
                    let mut kept = UnaryCounter::new(2);
                    for &c in block {
                        let lit = self.kept(circuit, c);
                        kept.add(circuit, lit);
                        circuit.check()?;
                    }
                    circuit.implies([kept.at_least(2)], [splits]);
                }
            }
        }
        Ok(())
    }
}

/// A literal that can be true exactly when a letter takes some set that obeys the NFA's facts,
/// and is neither special nor in `targets`, to a state in `targets`.
pub(super) fn entered_from_a_set(
    circuit: &mut Circuit,
    automaton: &SubsetAutomaton,
    targets: &[usize],
) -> Result<Lit, Limit> {
    let (nfa, n) = (&automaton.nfa, automaton.nfa.nodes());
    let entered = circuit.variable();
    let sets = || {
        targets
            .iter()
            .filter_map(|&e| if let State::Set(set) = automaton.states[e] { Some(set) } else { None })
    };

    // A fact that forbids one node's presence or absence outright makes that node a constant.
    let forced = |i: usize| {
        let alone = |present, absent| {
            nfa.facts
                .iter()
                .any(|f| f.then == Lit::FALSE && (f.pattern.present, f.pattern.absent) == (present, absent))
        };
        [false, true].into_iter().find(|&value| if value { alone(0, node(i)) } else { alone(node(i), 0) })
    };
    let source: Vec<Lit> = (0..n).map(|i| circuit.unless_known(forced(i))).collect();
    for fact in &nfa.facts {
        circuit.implies(fact.pattern.literals(&source).chain([entered]), [fact.then]);
    }
    for (pattern, _) in &nfa.specials {
        circuit.implies(pattern.literals(&source).chain([entered]), []);
    }
    for set in sets() {
        circuit.implies((0..n).map(|i| source[i].equals(set & node(i) != 0)).chain([entered]), []);
        circuit.check()?;
    }

    // A node on which all targets agree is a constant too.
    let agreed = |j: usize| {
        [false, true]
            .into_iter()
            .find(|&value| sets().count() == targets.len() && sets().all(|set| (set & node(j) != 0) == value))
    };
    // The targets are reduced sets, which say less of the whole image.
    let known = |j| agreed(j).filter(|&has| has || nfa.dominators.is_empty());
    let image: Vec<Lit> = (0..n).map(|j| circuit.unless_known(known(j))).collect();
    let reduced = nfa.reduced_vector(circuit, &image);
    let hit = |&e: &usize| circuit.check().map(|()| automaton.is(circuit, &reduced, e));
    let hits: Vec<Lit> = targets.iter().map(hit).collect::<Result<_, _>>()?;
    circuit.implies([entered], hits);
    let mut grouped = 0;
    for &group in &nfa.groups {
        grouped |= group;
        for vector in [&source, &image] {
            let lits: Vec<Lit> = members(group).map(|i| vector[i]).collect();
            circuit.implies([entered], lits.iter().copied());
            for (i, &a) in lits.iter().enumerate() {
                lits[..i].iter().for_each(|&b| circuit.implies([entered, a], [!b]));
            }
        }
    }

    let letters = circuit.variables(nfa.letters);
    circuit.implies([entered], letters.iter().copied());
    for (x, &by) in letters.iter().enumerate() {
        for j in 0..n {
            let edges = || (0..n).map(|i| (source[i], nfa.edge(i, x, j)));
            edges().for_each(|(from, edge)| circuit.implies([by, from, edge], [image[j]]));
            // The converse: a node of the image has a cause. In a group, at most one is in it anyway.
            if nfa.reversed_dfa && edges().any(|(_, edge)| edge != Lit::FALSE) {
                edges().for_each(|(from, edge)| circuit.implies([by, image[j], edge], [from]));
            } else if grouped & node(j) == 0 && image[j] != Lit::FALSE {
                let causes: Vec<Lit> = edges().map(|(from, edge)| circuit.and([from, edge])).collect();
                circuit.implies([by, image[j]], causes);
            }
        }
    }
    Ok(entered)
}

/// A literal that can be true exactly when `blocks` is not a congruence that respects acceptance.
pub fn block_splits(
    circuit: &mut Circuit,
    automaton: &mut SubsetAutomaton,
    blocks: &[Vec<usize>],
) -> Result<Lit, Limit> {
    let specials: Vec<Vec<usize>> = automaton.specials().map(|c| vec![c]).collect();
    let mut ways = Vec::new();
    for (&a, &b) in blocks.iter().flat_map(|block| block.iter().zip(block.iter().skip(1))) {
        let accepts = [a, b].map(|c| automaton.accepts(circuit, c));
        ways.push(circuit.xor(accepts[0], accepts[1]));
        for x in 0..automaton.letters() {
            let parts = circuit.variable();
            ways.push(parts);
            circuit.check()?;
            for block in blocks.iter().chain(&specials) {
                let both_inside = [a, b].map(|c| {
                    let steps: Vec<Lit> = block.iter().map(|&e| automaton.step(circuit, c, x, e)).collect();
                    circuit.or(steps)
                });
                circuit.implies(both_inside, [!parts]);
            }
            if let (State::Set(a), State::Set(b)) = (automaton.states[a], automaton.states[b]) {
                let (a, b) = (automaton.image(circuit, a, x), automaton.image(circuit, b, x));
                let unequal: Vec<Lit> = a.into_iter().zip(b).map(|(a, b)| circuit.xor(a, b)).collect();
                circuit.implies([parts], unequal);
            }
        }
    }
    let splits = circuit.variable();
    circuit.implies([splits], ways);
    Ok(splits)
}
