//! A lower bound on the letters: demands of which no letter meets two.
//!
//! A *demand* is a set of states, of an operand or of the result, that every witness must reach. Some
//! letter then *meets* it, by leading into it from outside. `encodings/counting.md` has the argument.

use rustc_hash::FxHashMap;

use super::cases::DescribedCase;
use super::circuit::{Circuit, UnaryCounter};
use super::cuts::{Cut, entered_from_a_set};
use super::invariant::Invariant;
use super::nfa::SymbolicNfa;
use super::space::{State, StateSpace};
use super::subsets::SubsetAutomaton;
use super::{CutRecord, EncodeError};
use crate::sat::Lit;

/// Every state is listed, so a larger space is refused.
const MAX_STATES: u128 = 1 << 17;

/// An automaton over one letter that must have at least `target` quotients.
pub struct Demanded {
    pub automaton: SubsetAutomaton,
    /// For each state, a number that it shares with its twins.
    pub twins: Vec<usize>,
    /// For each such number, how many states have it.
    class_sizes: Vec<usize>,
    target: usize,
}

impl Demanded {
    fn new(circuit: &mut Circuit, nfa: SymbolicNfa, target: usize) -> Result<Demanded, EncodeError> {
        let space = StateSpace::of(&nfa, circuit.stop())?;
        if space.size() > MAX_STATES {
            return Err(EncodeError::TooManySets(nfa.nodes()));
        }
        let twins = space.twins(&nfa, circuit).unwrap_or_else(|| (0..space.size() as usize).collect());
        let mut class_sizes = vec![0; twins.iter().max().map_or(0, |last| last + 1)];
        for &class in &twins {
            class_sizes[class] += 1;
        }
        let automaton = SubsetAutomaton::new(nfa, &space, circuit.stop())?;
        Ok(Demanded { automaton, twins, class_sizes, target })
    }

    /// The operands of `case`, each with all its states as the target, and then its result.
    pub fn all(
        circuit: &mut Circuit,
        case: &DescribedCase,
        invariant: &Invariant,
        target: usize,
    ) -> Result<Vec<Demanded>, EncodeError> {
        let mut all = Vec::new();
        for table in &case.tables {
            all.push(Demanded::new(circuit, table.nfa(), table.size())?);
        }
        let result = invariant.apply(circuit, &case.nfa, &case.tables);
        all.push(Demanded::new(circuit, result, target)?);
        Ok(all)
    }

    /// Whether the states at `places`, which must all differ, are a demand: none is a special quotient,
    /// and the other states make fewer quotients than the target.
    pub fn is_demand(&self, places: &[usize]) -> bool {
        let mut inside: FxHashMap<usize, usize> = FxHashMap::default();
        let mut lost = 0;
        for &place in places {
            if matches!(self.automaton.states[place], State::Special(_)) {
                return false;
            }
            let class = self.twins[place];
            let members = inside.entry(class).or_insert(0);
            *members += 1;
            lost += usize::from(*members == self.class_sizes[class]);
        }
        self.class_sizes.len() - lost < self.target
    }

    /// What holds of the operands of every witness: a fact's conclusion, if the sets of its pattern are a demand.
    pub fn forced(&self) -> Vec<Lit> {
        let mut forced = Vec::new();
        for fact in self.automaton.nfa.facts.iter().filter(|fact| fact.then != Lit::FALSE) {
            let mut places = Vec::new();
            for (place, state) in self.automaton.states.iter().enumerate() {
                if matches!(*state, State::Set(set) if fact.pattern.matches(set)) {
                    places.push(place);
                }
            }
            if self.is_demand(&places) {
                forced.push(fact.then);
            }
        }
        forced
    }

    /// A literal that can be true if the letter meets the demand at `places`. Every letter is taken to
    /// meet one that has the initial state.
    pub fn is_met(&mut self, circuit: &mut Circuit, places: &[usize]) -> Result<Lit, EncodeError> {
        let mut ways = vec![entered_from_a_set(circuit, &self.automaton, places)?];
        for &place in places {
            ways.push(self.automaton.is_initial(circuit, place));
        }
        Ok(circuit.or(ways))
    }
}

/// A literal that can be true if one letter of a witness for `target` in `case` meets two of `demands`,
/// given that `invariant` is true. It fails unless each of them is a demand.
pub(super) fn two_are_met(
    circuit: &mut Circuit,
    case: &DescribedCase,
    invariant: &Invariant,
    demands: &[CutRecord],
    target: usize,
) -> Result<Lit, EncodeError> {
    let mut automata = Demanded::all(circuit, case, invariant, target)?;
    let mut met = UnaryCounter::new(2);
    for record in demands {
        let demanded = automata.get_mut(record.automaton).ok_or(EncodeError::ForeignFacts)?;
        let Some(Cut::Entered(places)) = record.cut(&demanded.automaton) else {
            return Err(EncodeError::ForeignFacts);
        };
        if !demanded.is_demand(&places) {
            return Err(EncodeError::NotCounted);
        }
        let is_met = demanded.is_met(circuit, &places)?;
        met.add(circuit, is_met);
    }
    let mut conditions = vec![met.at_least(2)];
    for demanded in &automata {
        conditions.extend(demanded.forced());
    }
    Ok(circuit.and(conditions))
}
