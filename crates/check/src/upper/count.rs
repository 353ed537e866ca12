//! Counts the tuples that satisfy an invariant, as a function of the numbers of states.
//!
//! The states of an operand are read one by one, each with the set of the parts that it is in. For each
//! atom, a small automaton reads along and knows at the end whether the atom holds. It never goes back, so
//! the numbers of ways to be in each of its states obey a triangular recurrence, which is solved exactly.
//! A clause that the automata cannot judge is left out, which can only raise the count.

use std::collections::BTreeMap;

use super::argument::{Argument, Atom, Clause, Cube, Literal, Sort, SpecialTuples};
use super::operand::Shape;
use super::rejection::Rejection;
use super::series::{Series, number};
use super::setting::Setting;
use crate::automata::{Relation, Special};
use crate::support::limits::Stop;

/// The most states that the automata of one operand may have together.
const MAX_PROGRESSES: usize = 20_000;
/// The last state of an atom's automaton. The first is 0.
const DONE: u8 = 2;

/// The numbers of tuples, for one choice of the named states that are final.
#[derive(Clone, Debug)]
pub struct Tally {
    /// For each operand, whether each named state is final.
    pub named_finals: Vec<Vec<bool>>,
    /// At least the number of tuples that satisfy the invariant and are taken for no special quotient.
    pub ordinary: Series,
    /// The same for each of [`SpecialTuples::ALL`].
    pub special: [Series; 4],
}

/// The variable of a series for the number of an operand's final, or non-final, states that are not named.
pub fn variable(operand: usize, is_final: bool) -> usize {
    2 * operand + usize::from(!is_final)
}

/// A named state, or any one of the other final or non-final states.
#[derive(Clone, Copy)]
struct State {
    named: Option<usize>,
    is_final: bool,
}

/// The state of each atom's automaton.
type Progress = Vec<u8>;
/// For each clause whether one of its literals holds, and then for each cube whether one of its literals fails.
type Outcome = Vec<bool>;

/// Whether the order in which the states are read extends the inclusion of their languages.
fn is_read_in_order(shape: &Shape) -> bool {
    matches!(shape.class.structure().relation, Relation::Order { .. })
        && shape.position(Sort::AfterA).is_none()
}

/// Whether the count knows exactly when the atom holds.
pub fn is_exact(atom: Atom, argument: &Argument) -> bool {
    match atom {
        Atom::Accepts => argument.acceptance_bit,
        Atom::SomeFinal(..) | Atom::Has(..) | Atom::HasTwo(..) | Atom::Lacks(..) => true,
        Atom::Meet(..) | Atom::Exceeds(..) => true,
        Atom::Below(..) | Atom::UpwardClosed(_) => false,
        Atom::Disjoint(..) | Atom::PairwiseDisjoint(_) | Atom::PairwiseOverlapping(_) => false,
    }
}

/// Whether the count can judge a literal of a clause: it then takes it to hold at least where it does.
/// One part is taken to lie below another if none of its states is read after a state of the other.
pub fn is_counted(literal: Literal, setting: &Setting, argument: &Argument) -> bool {
    match literal.atom {
        Atom::Below(part, _) => literal.is && is_read_in_order(&setting.shapes[setting.operand(part)]),
        atom => is_exact(atom, argument),
    }
}

/// A tally for each choice of final named states. The argument must be validated.
pub fn tallies(setting: &Setting, argument: &Argument, stop: &Stop) -> Result<Vec<Tally>, Rejection> {
    let mut conditions = setting.invariant(argument);
    conditions.retain(|clause| clause.iter().all(|&literal| is_counted(literal, setting, argument)));
    let clauses = conditions.len();
    // A cube holds if the clause of its negated literals fails.
    let mut specials = Vec::new();
    for (index, special) in SpecialTuples::ALL.into_iter().enumerate() {
        for cube in argument.special.of(special) {
            conditions.push(negated(cube, argument)?);
            specials.push(index);
        }
    }
    let mut by_acceptance = BTreeMap::<Outcome, Series>::new();
    for &accepts in if argument.acceptance_bit { &[false, true][..] } else { &[false] } {
        let outcome = conditions.iter().map(|clause| clause.contains(&Atom::Accepts.is(accepts))).collect();
        by_acceptance.entry(outcome).or_default().add(&Series::constant(number(1)));
    }
    let mut choices = vec![(Vec::new(), by_acceptance)];
    for shape in &setting.shapes {
        let reader = Reader::new(setting, shape, &conditions, clauses);
        let mut longer = Vec::new();
        for finals in choices_of_finals(shape) {
            let own = reader.outcomes(&finals, stop)?;
            for (earlier, table) in &choices {
                let joined = reader.join(table, &own, stop)?;
                longer.push(([&earlier[..], std::slice::from_ref(&finals)].concat(), joined));
            }
        }
        choices = longer;
    }
    let mut tallies = Vec::new();
    for (named_finals, table) in choices {
        let mut tally = Tally { named_finals, ordinary: Series::default(), special: Default::default() };
        for (outcome, ways) in &table {
            match outcome[clauses..].iter().position(|&fails| !fails) {
                Some(cube) => tally.special[specials[cube]].add(ways),
                None => tally.ordinary.add(ways),
            }
        }
        tallies.push(tally);
    }
    Ok(tallies)
}

fn negated(cube: &Cube, argument: &Argument) -> Result<Clause, Rejection> {
    if !cube.iter().all(|literal| is_exact(literal.atom, argument)) {
        return Err(Rejection::Uncountable);
    }
    Ok(cube.iter().map(|&literal| !literal).collect())
}

fn choices_of_finals(shape: &Shape) -> Vec<Vec<bool>> {
    let mut choices = vec![Vec::new()];
    for named in &shape.named {
        let values = named.is_final.map_or(vec![false, true], |known| vec![known]);
        choices = choices
            .iter()
            .flat_map(|earlier| values.iter().map(move |&v| [&earlier[..], &[v]].concat()))
            .collect();
    }
    choices
}

/// Reads the states of one operand.
struct Reader<'a> {
    setting: &'a Setting,
    shape: &'a Shape,
    /// The clauses of the invariant, and then the negated cubes.
    conditions: &'a [Clause],
    clauses: usize,
    /// The atoms that speak of this operand.
    atoms: Vec<Atom>,
    /// For each condition, its literals that speak of this operand: the number of the atom, and the value.
    own_literals: Vec<Vec<(usize, bool)>>,
}

impl<'a> Reader<'a> {
    fn new(setting: &'a Setting, shape: &'a Shape, conditions: &'a [Clause], clauses: usize) -> Reader<'a> {
        let mut atoms = indexmap::IndexSet::new();
        let mut own_literals = Vec::new();
        for condition in conditions {
            let own =
                condition.iter().filter(|literal| setting.operand_of(literal.atom) == Some(shape.index));
            own_literals.push(own.map(|literal| (atoms.insert_full(literal.atom).0, literal.is)).collect());
        }
        Reader { setting, shape, conditions, clauses, atoms: atoms.into_iter().collect(), own_literals }
    }

    /// The ways to choose this operand's parts, by what they do to the conditions.
    fn outcomes(&self, named_finals: &[bool], stop: &Stop) -> Result<BTreeMap<Outcome, Series>, Rejection> {
        let mut states = Vec::new();
        for (index, &is_final) in named_finals.iter().enumerate() {
            states.push(State { named: Some(index), is_final });
        }
        for is_final in [false, true] {
            if self.shape.others_final != Some(!is_final) {
                states.push(State { named: None, is_final });
            }
        }
        states.sort_by_key(|&state| self.rank(state));
        let mut ways = BTreeMap::from([(vec![0; self.atoms.len()], Series::constant(number(1)))]);
        for state in states {
            ways = match state.named {
                Some(_) => self.read_one(ways, state),
                None => self.read_all(ways, state, stop)?,
            };
            if ways.len() > MAX_PROGRESSES {
                return Err(Rejection::TooManyCases);
            }
        }
        let mut outcomes = BTreeMap::<Outcome, Series>::new();
        for (progress, series) in &ways {
            let holds = |&(atom, is): &(usize, bool)| self.value(atom, progress) == is;
            let outcome = self.own_literals.iter().map(|literals| literals.iter().any(holds)).collect();
            outcomes.entry(outcome).or_default().add(series);
        }
        Ok(outcomes)
    }

    /// Combines the ways for the earlier operands with those for this one. It leaves out the ways that
    /// fail a clause of which no later operand has a literal.
    fn join(
        &self,
        earlier: &BTreeMap<Outcome, Series>,
        own: &BTreeMap<Outcome, Series>,
        stop: &Stop,
    ) -> Result<BTreeMap<Outcome, Series>, Rejection> {
        let is_later = |literal: &Literal| self.setting.operand_of(literal.atom) > Some(self.shape.index);
        let due: Vec<usize> =
            (0..self.clauses).filter(|&i| !self.conditions[i].iter().any(is_later)).collect();
        let mut joined = BTreeMap::<Outcome, Series>::new();
        for (first, first_ways) in earlier {
            stop.check()?;
            let mut sums = BTreeMap::<Outcome, Series>::new();
            for (second, second_ways) in own {
                if due.iter().all(|&i| first[i] || second[i]) {
                    sums.entry(first.iter().zip(second).map(|(a, b)| a | b).collect())
                        .or_default()
                        .add(second_ways);
                }
            }
            for (outcome, sum) in sums {
                joined.entry(outcome).or_default().add(&first_ways.times(&sum));
            }
        }
        Ok(joined)
    }

    /// The place of a state in the order of reading. A final state's language is never included in that of
    /// a non-final one. Σ⁺ includes every non-final language, and ε is included in every final one. The
    /// initial state is least in a left ideal, and greatest in a suffix-closed language.
    fn rank(&self, state: State) -> usize {
        match (state.named.map(|index| self.shape.named[index].special), state.is_final) {
            (Some(Some(Special::Empty)), _) => 0,
            (Some(None), false) => 1,
            (None, false) => 2,
            (Some(Some(Special::SigmaPlus)), _) => 3,
            (Some(Some(Special::EmptyWord)), _) => 4,
            (None, true) => 5,
            (Some(None), true) => 6,
            (Some(Some(Special::SigmaStar)), _) => 7,
        }
    }

    fn read_one(&self, ways: BTreeMap<Progress, Series>, state: State) -> BTreeMap<Progress, Series> {
        let mut after = BTreeMap::<Progress, Series>::new();
        for (progress, series) in &ways {
            for next in self.successors(progress, state) {
                after.entry(next).or_default().add(series);
            }
        }
        after
    }

    /// Reads any number of states like `state`. A successor is never a smaller progress, so all that flows
    /// into the least one that is left is known.
    fn read_all(
        &self,
        ways: BTreeMap<Progress, Series>,
        state: State,
        stop: &Stop,
    ) -> Result<BTreeMap<Progress, Series>, Rejection> {
        let variable = variable(self.shape.index, state.is_final);
        let mut inflows: BTreeMap<Progress, Series> =
            ways.keys().map(|key| (key.clone(), Series::default())).collect();
        let mut after = BTreeMap::new();
        while let Some((progress, inflow)) = inflows.pop_first() {
            stop.check()?;
            if after.len() > MAX_PROGRESSES {
                return Err(Rejection::TooManyCases);
            }
            let successors = self.successors(&progress, state);
            let loops = successors.iter().filter(|&next| *next == progress).count() as u64;
            let series =
                Series::solve(variable, ways.get(&progress).unwrap_or(&Series::default()), loops, &inflow);
            for next in successors {
                if next != progress {
                    inflows.entry(next).or_default().add(&series);
                }
            }
            after.insert(progress, series);
        }
        Ok(after)
    }

    /// The progress after `state`, for each set of parts that it may be in. One that fails a clause for good is left out.
    fn successors(&self, progress: &Progress, state: State) -> Vec<Progress> {
        let parts = &self.setting.construction.parts;
        let foreign: usize =
            (0..parts.len()).filter(|&i| parts[i].operand != self.shape.index).map(|i| 1 << i).sum();
        let mut successors = Vec::new();
        for membership in (0..1 << parts.len()).filter(|membership| membership & foreign == 0) {
            let steps = self.atoms.iter().zip(progress);
            let next: Progress =
                steps.map(|(&atom, &old)| self.advance(atom, old, state, membership)).collect();
            let is_lost = |&(atom, is): &(usize, bool)| next[atom] == DONE && self.value(atom, &next) != is;
            let fails = |clause: usize| {
                let own = &self.own_literals[clause];
                own.len() == self.conditions[clause].len() && own.iter().all(is_lost)
            };
            if !(0..self.clauses).any(fails) {
                successors.push(next);
            }
        }
        successors
    }

    /// One step of an atom's automaton. `membership` has a bit for each part that `state` is in.
    fn advance(&self, atom: Atom, old: u8, state: State, membership: usize) -> u8 {
        let is_in = |slot| membership >> self.setting.position(slot) & 1 == 1;
        let done_if = |is_witness: bool| if is_witness { DONE } else { old };
        match atom {
            Atom::SomeFinal(_, sort) => done_if(state.is_final && self.is_of(sort, state)),
            Atom::Has(part, sort) => done_if(is_in(part) && self.is_of(sort, state)),
            Atom::HasTwo(part, sort) => DONE.min(old + u8::from(is_in(part) && self.is_of(sort, state))),
            Atom::Lacks(part, sort) => done_if(!is_in(part) && self.is_of(sort, state)),
            Atom::Meet(a, b) => done_if(is_in(a) && is_in(b)),
            Atom::Exceeds(a, b) => done_if(is_in(a) && !is_in(b)),
            // 1 says that a state of the upper part has been read.
            Atom::Below(lower, _) if old > 0 => done_if(is_in(lower)),
            Atom::Below(_, upper) => u8::from(is_in(upper)),
            _ => unreachable!("only atoms that can be counted are read"),
        }
    }

    /// Whether the atom with this number holds, if no more states are read.
    fn value(&self, atom: usize, progress: &Progress) -> bool {
        let seeks_counterexample = matches!(self.atoms[atom], Atom::Below(..));
        (progress[atom] == DONE) != seeks_counterexample
    }

    fn is_of(&self, sort: Sort, state: State) -> bool {
        match sort {
            Sort::Any => true,
            Sort::NonInitial => state.named != Some(0),
            Sort::Final => state.is_final,
            Sort::Other => state.named.is_none(),
            Sort::OtherFinal => state.named.is_none() && state.is_final,
            Sort::OtherNonFinal => state.named.is_none() && !state.is_final,
            named => state.named.is_some() && state.named == self.shape.position(named),
        }
    }
}
