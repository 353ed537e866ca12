//! Finds a clique of conflicts: demands of which no letter meets two, so that each needs a letter.
//!
//! The clique grows greedily. A solver says whether some letter meets both a candidate and a member. If
//! one does, that letter rules out every other candidate that it meets, with no further solving.

use crate::cegar;
use crate::encoding::circuit::Circuit;
use crate::encoding::demands::Demanded;
use crate::encoding::nfa::{Nodes, members};
use crate::encoding::space::State;
use crate::encoding::{Cut, CutRecord, EncodeError};
use crate::sat::{Lit, Model};
use crate::solver::{self, Backend, Poll, Solver};

/// A pass ends once the solver has turned down this many candidates in a row.
const PATIENCE: usize = 24;
/// The search ends after this many passes in a row without a larger clique.
const IDLE_PASSES: usize = 4;
/// The sources of each state are counted among about this many states.
const SOURCES_SAMPLED: usize = 1024;

/// A demand that is one state with its twins.
struct Candidate {
    automaton: usize,
    places: Vec<usize>,
    /// The number of states that might lead to it.
    sources: usize,
    /// The letters seen so far that meet it.
    met_by: Vec<usize>,
    is_met: Option<Lit>,
}

struct CliqueSearch<'a> {
    circuit: &'a mut Circuit,
    automata: Vec<Demanded>,
    candidates: Vec<Candidate>,
    solver: Box<dyn Solver + 'a>,
    loaded: usize,
    /// For each letter seen so far, a bit for each candidate that it meets.
    letters: Vec<Vec<u64>>,
    poll: Poll<'a>,
}

/// The classes of twins of one automaton that are demands.
fn candidates(index: usize, demanded: &Demanded) -> Vec<Candidate> {
    let Demanded { automaton, twins, .. } = demanded;
    let nfa = &automaton.nfa;
    let possible: Vec<Nodes> = (0..nfa.nodes()).map(|i| nfa.possible_successors(i)).collect();
    let sure: Vec<Nodes> = (0..nfa.nodes()).map(|i| nfa.those(|j| nfa.edge(i, 0, j) == Lit::TRUE)).collect();
    let set_at = |place: usize| if let State::Set(set) = automaton.states[place] { Some(set) } else { None };
    let image = |rows: &[Nodes], set: Nodes| members(set).fold(0, |image, i| image | rows[i]);
    // Small sets lead to the fewest others, and tell the most about which states are hard to enter.
    let mut sets: Vec<Nodes> = (0..automaton.len()).filter_map(set_at).collect();
    sets.sort_by_key(|set| set.count_ones());
    sets.truncate(SOURCES_SAMPLED);
    let is_reduced = !nfa.dominators.is_empty();
    let least = |set| if is_reduced { 0 } else { image(&sure, set) };
    let images: Vec<(Nodes, Nodes)> = sets.iter().map(|&set| (least(set), image(&possible, set))).collect();

    let mut classes = vec![Vec::new(); twins.iter().max().map_or(0, |last| last + 1)];
    twins.iter().enumerate().for_each(|(place, &class)| classes[class].push(place));
    let candidate = |places: Vec<usize>| {
        let may_enter =
            |set: Nodes| images.iter().filter(move |&&(least, most)| least & !set == 0 && set & !most == 0);
        let sources = places.iter().filter_map(|&place| set_at(place)).flat_map(may_enter).count();
        Candidate { automaton: index, places, sources, met_by: Vec::new(), is_met: None }
    };
    classes.into_iter().filter(|places| demanded.is_demand(places)).map(candidate).collect()
}

impl CliqueSearch<'_> {
    fn is_met(&mut self, index: usize) -> Result<Lit, EncodeError> {
        let Candidate { automaton, places, is_met, .. } = &mut self.candidates[index];
        match *is_met {
            Some(lit) => Ok(lit),
            None => Ok(*is_met.insert(self.automata[*automaton].is_met(self.circuit, places)?)),
        }
    }

    /// Notes the candidates that the letter of `model` meets.
    fn note_letter(&mut self, model: &Model) -> Result<(), EncodeError> {
        let mut entered = Vec::new();
        for Demanded { automaton, twins, .. } in &self.automata {
            let nfa = &automaton.nfa;
            let barred: Vec<_> =
                nfa.facts.iter().filter(|fact| fact.then != Lit::FALSE && !model.holds(fact.then)).collect();
            let mut is_entered = vec![false; automaton.len()];
            for (place, next) in
                cegar::transitions(automaton, model, self.circuit.stop())?.into_iter().enumerate()
            {
                if let (State::Set(set), Some(next)) = (automaton.states[place], next)
                    && twins[place] != twins[next]
                    && !is_entered[next]
                {
                    is_entered[next] = !barred.iter().any(|fact| fact.pattern.matches(set));
                }
            }
            (self.poll)(100 * automaton.len() as u64)?;
            entered.push(is_entered);
        }
        let mut met = vec![0; self.candidates.len().div_ceil(64)];
        for (index, candidate) in self.candidates.iter_mut().enumerate() {
            if candidate.places.iter().any(|&place| entered[candidate.automaton][place]) {
                candidate.met_by.push(self.letters.len());
                met[index / 64] |= 1 << (index % 64);
            }
        }
        self.letters.push(met);
        Ok(())
    }

    /// A letter with all of `assumptions`, if there is one. It is noted.
    fn has_letter(&mut self, assumptions: &[Lit]) -> Result<bool, EncodeError> {
        solver::load(&mut *self.solver, &self.circuit.cnf, self.loaded, self.poll)?;
        (self.poll)(
            200 * (self.circuit.cnf.len() - self.loaded) as u64 + 40 * self.circuit.cnf.variables() as u64,
        )?;
        self.loaded = self.circuit.cnf.len();
        let Some(model) = self.solver.solve(assumptions)? else { return Ok(false) };
        self.note_letter(&model)?;
        Ok(true)
    }

    /// Goes through the candidates in `order`, and adds each that conflicts with all in `clique`.
    fn grow(&mut self, order: &[usize], clique: &mut Vec<usize>) -> Result<(), EncodeError> {
        let mut some_member = Lit::FALSE;
        let mut meets_member = Vec::new();
        let mut failures = 0;
        for &index in order {
            meets_member.resize(self.letters.len(), false);
            let Candidate { met_by, automaton, places, .. } = &self.candidates[index];
            let is_initial =
                |&place: &usize| self.automata[*automaton].automaton.is_initial(self.circuit, place);
            if met_by.iter().any(|&letter| meets_member[letter])
                || places.iter().map(is_initial).any(|lit| lit != Lit::FALSE)
            {
                continue;
            }
            let is_met = self.is_met(index)?;
            if self.has_letter(&[is_met, some_member])? {
                meets_member.push(true);
                failures += 1;
                if failures == PATIENCE {
                    break;
                }
            } else {
                self.candidates[index].met_by.iter().for_each(|&letter| meets_member[letter] = true);
                some_member = self.circuit.or([some_member, is_met]);
                clique.push(index);
                failures = 0;
            }
        }
        Ok(())
    }

    /// The number of candidates that some letter seen so far meets together with `candidate`.
    fn degree(&self, candidate: &Candidate) -> u32 {
        let word = |at: usize| candidate.met_by.iter().fold(0, |all, &letter| all | self.letters[letter][at]);
        (0..self.candidates.len().div_ceil(64)).map(|at| u64::count_ones(word(at))).sum()
    }

    /// The candidates that rule out the fewest others come first. Those of the operands come last at
    /// first, as they are met together with many states of the result.
    fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.candidates.len()).collect();
        order.sort_by_cached_key(|&index| {
            let candidate = &self.candidates[index];
            (self.degree(candidate), candidate.automaton + 1 < self.automata.len(), candidate.sources)
        });
        order
    }
}

/// The largest clique that is found among the demands of `automata`, or the first with `enough` members.
/// `circuit` must have the clauses of the operands. When `poll` fails, it gives what it has.
pub fn largest(circuit: &mut Circuit, automata: Vec<Demanded>, enough: usize, poll: Poll) -> Vec<CutRecord> {
    for lit in automata.iter().flat_map(Demanded::forced) {
        circuit.clause([lit]);
    }
    let candidates = automata.iter().enumerate().flat_map(|(index, own)| candidates(index, own)).collect();
    let solver = Backend::default().start(poll);
    let mut search =
        CliqueSearch { circuit, automata, candidates, solver, loaded: 0, letters: Vec::new(), poll };
    let mut best = Vec::new();
    let mut idle_passes = 0;
    while idle_passes < IDLE_PASSES && best.len() < enough {
        let mut clique = Vec::new();
        let letters_before = search.letters.len();
        let outcome = search.grow(&search.order(), &mut clique);
        idle_passes += 1;
        if clique.len() > best.len() {
            best = clique;
            idle_passes = 0;
        }
        // With no new letter, the next pass would be the same.
        if outcome.is_err() || search.letters.len() == letters_before {
            break;
        }
    }
    let record = |index: usize| {
        let Candidate { automaton, places, .. } = &search.candidates[index];
        CutRecord::new(*automaton, &search.automata[*automaton].automaton, &Cut::Entered(places.clone()))
    };
    best.into_iter().map(record).collect()
}
