//! Writes out one operand of a pattern at given sizes, state by state.
//!
//! A range keeps one direction at every size: the one that it has when m and n are large and each
//! index is midway. Where its ends have crossed it is empty, so `(1,...,n-2)` does nothing at
//! n = 2 rather than turning into `(1,0)`.

use indexmap::IndexMap;

use super::instantiate::InstanceError::{TooLarge, Undefined};
use super::instantiate::Outcome;
use super::pattern::{Action, Automaton, Factor, Index, Run};
use crate::automata::Dfa;
use crate::problem::Formula;
use crate::support::limits::Stop;

/// The most transitions of an operand.
const MAX_TRANSITIONS: usize = 1 << 22;
/// The most states listed and characters of formulas read, which bounds the memory.
const MAX_STEPS: usize = 1 << 23;
/// The most terms of formulas evaluated, which bounds the time for a caller with no deadline.
const MAX_TERMS: usize = 1 << 24;
/// The clock is read after about so many terms.
const TERMS_PER_POLL: usize = 4096;
/// The m and n at which a range shows its direction.
pub(super) const LARGE: usize = 1 << 30;

/// A DFA with the names of its letters.
pub(super) struct Operand {
    pub alphabet: Vec<String>,
    pub dfa: Dfa,
}

/// A state and its image.
type Move = (usize, usize);

pub(super) struct Expander<'a> {
    /// The values of m, n and the indices in scope.
    values: Vec<(char, usize)>,
    /// The values of the same variables at which a range shows its direction.
    large: Vec<(char, usize)>,
    /// The number of states of the operand at hand, if that is known beforehand.
    states: Option<usize>,
    /// One more than the largest state that it has mentioned so far.
    mentioned: usize,
    pub has_met_empty_range: bool,
    steps: usize,
    terms: usize,
    polled_at: usize,
    stop: &'a Stop,
}

impl<'a> Expander<'a> {
    pub fn new(variables: &[(char, usize)], stop: &'a Stop) -> Expander<'a> {
        Expander {
            values: variables.to_vec(),
            large: variables.iter().map(|&(name, _)| (name, LARGE)).collect(),
            states: None,
            mentioned: 1,
            has_met_empty_range: false,
            steps: 0,
            terms: 0,
            polled_at: 0,
            stop,
        }
    }

    /// The DFA of `automaton`, whose number of states is the variable `size` unless it states its own.
    pub fn operand(&mut self, automaton: &Automaton, size: char) -> Outcome<Operand> {
        self.mentioned = 1;
        self.states = match &automaton.states {
            Some(formula) => {
                let count = self.number(formula).map_err(|error| error.within("states"))?;
                Some(usize::try_from(count.max(0)).unwrap_or(usize::MAX))
            }
            None => self.values.iter().find(|(name, _)| *name == size).map(|&(_, value)| value),
        };
        if self.states == Some(0) {
            return Err(Undefined("there must be at least one state".to_owned()));
        }
        let letters = self.letters(automaton)?;
        let finals = self.list(&automaton.finals).map_err(|error| error.within("final"))?;
        let initial = self.initial(automaton).map_err(|error| error.within("initial"))?;

        let states = self.states.unwrap_or(self.mentioned);
        if states.saturating_mul(letters.len()) > MAX_TRANSITIONS {
            return Err(TooLarge);
        }
        // In a new DFA every letter fixes every state.
        let mut dfa = Dfa::new(states, letters.len());
        dfa.set_initial(initial);
        for q in finals {
            dfa.set_final(q, true);
        }
        for (x, moves) in letters.values().enumerate() {
            for &(q, image) in moves {
                dfa.set_next(q, x, image);
            }
        }
        Ok(Operand { alphabet: letters.into_keys().collect(), dfa })
    }

    fn initial(&mut self, automaton: &Automaton) -> Outcome<usize> {
        let Some(formula) = &automaton.initial else { return Ok(0) };
        let number = self.number(formula)?;
        self.state(number)
    }

    /// Each letter by its name, with its moves. `a_i for i = 1..2` gives the letters a1 and a2.
    fn letters(&mut self, automaton: &Automaton) -> Outcome<IndexMap<String, Vec<Move>>> {
        let mut letters = IndexMap::new();
        for letter in &automaton.letters {
            self.for_each(letter.index.as_ref(), &mut |expander, value| {
                let name = match value {
                    Some(value) => format!("{}{value}", letter.name),
                    None => letter.name.clone(),
                };
                expander.spend(32 + name.len())?;
                let moves = expander
                    .moves(&letter.factors)
                    .map_err(|error| error.within(&format!("letter {name}")))?;
                match letters.insert(name.clone(), moves) {
                    Some(_) => Err(Undefined(format!("the letter {name} is there twice"))),
                    None => Ok(()),
                }
            })?;
        }
        if letters.is_empty() { Err(Undefined("there is no letter".to_owned())) } else { Ok(letters) }
    }

    /// The moves of all the factors. They act at once and not one after the other, so no state may have two images.
    fn moves(&mut self, factors: &[Factor]) -> Outcome<Vec<Move>> {
        let mut moves = Vec::new();
        for factor in factors {
            self.for_each(factor.index.as_ref(), &mut |expander, _| {
                expander.add_moves(&factor.action, &mut moves)
            })?;
        }
        moves.sort_unstable();
        moves.dedup();
        for pair in moves.windows(2) {
            let [(q, image), (other, second_image)] = [pair[0], pair[1]];
            if q == other {
                return Err(Undefined(format!("state {q} has two images, {image} and {second_image}")));
            }
        }
        Ok(moves)
    }

    /// The sources go to the first state of the path, and each state of the path to the next. The one
    /// source of a cycle is its last state.
    fn add_moves(&mut self, action: &Action, moves: &mut Vec<Move>) -> Outcome<()> {
        let (sources, path) = match action {
            Action::Cycle(states) => {
                let path = self.list(states)?;
                (Vec::from_iter(path.last().copied()), path)
            }
            Action::Chain { set, path } => (self.list(set.as_deref().unwrap_or_default())?, self.list(path)?),
        };
        if let Some(&first) = path.first() {
            moves.extend(sources.into_iter().map(|q| (q, first)));
        }
        moves.extend(path.windows(2).map(|step| (step[0], step[1])));
        Ok(())
    }

    /// Runs `body` for each value of the index, or once if there is no index.
    fn for_each(
        &mut self,
        index: Option<&Index>,
        body: &mut dyn FnMut(&mut Expander, Option<usize>) -> Outcome<()>,
    ) -> Outcome<()> {
        let Some(&Index { variable, ref values }) = index else {
            return body(self, None);
        };
        let midway = self.large_ends(values)?.and_then(|[a, b]| usize::try_from((a + b + 1) / 2).ok());
        self.large.push((variable, midway.unwrap_or(LARGE / 2)));
        for value in self.numbers(values)? {
            let Ok(value) = usize::try_from(value) else {
                return Err(Undefined(format!("the index {variable} cannot be {value}")));
            };
            self.values.push((variable, value));
            body(self, Some(value))?;
            self.values.pop();
        }
        self.large.pop();
        Ok(())
    }

    /// The states of these runs, in their order.
    fn list(&mut self, runs: &[Run]) -> Outcome<Vec<usize>> {
        let mut states = Vec::new();
        for run in runs {
            for number in self.numbers(run)? {
                states.push(self.state(number)?);
            }
        }
        Ok(states)
    }

    fn state(&mut self, number: i128) -> Outcome<usize> {
        match (usize::try_from(number), self.states) {
            (Ok(q), states) if states.is_none_or(|count| q < count) => {
                self.mentioned = self.mentioned.max(q.saturating_add(1));
                Ok(q)
            }
            (_, Some(count)) => Err(Undefined(format!("there is no state {number} in 0..{}", count - 1))),
            (_, None) => Err(Undefined(format!("there is no state {number}"))),
        }
    }

    /// The numbers of a run, from its first to its last. There are none if its ends have crossed.
    fn numbers(&mut self, run: &Run) -> Outcome<impl Iterator<Item = i128> + use<>> {
        let first = self.number(&run.first)?;
        let last = match &run.last {
            Some(formula) => self.number(formula)?,
            None => first,
        };
        let falls = first != last && {
            // If an end has no value at the large sizes, the direction is the one that the run has here.
            let [from, to] = self.large_ends(run)?.unwrap_or([first, last]);
            from > to
        };
        let step = if falls { -1 } else { 1 };
        let count = ((last - first) * step + 1).max(0);
        self.has_met_empty_range |= count == 0;
        self.spend(usize::try_from(count).unwrap_or(usize::MAX))?;
        Ok((0..count).map(move |i| first + i * step))
    }

    /// The ends of a run at the large sizes, if both have a value there.
    fn large_ends(&mut self, run: &Run) -> Outcome<Option<[i128; 2]>> {
        let first = run.first.integer_counting(&self.large, &mut self.terms);
        let last = run.last.as_ref().unwrap_or(&run.first).integer_counting(&self.large, &mut self.terms);
        self.poll()?;
        Ok(if let (Ok(first), Ok(last)) = (first, last) { Some([first, last]) } else { None })
    }

    fn number(&mut self, formula: &Formula) -> Outcome<i128> {
        self.spend(formula.to_string().len())?;
        let value = formula.integer_counting(&self.values, &mut self.terms);
        self.poll()?;
        value.map_err(|error| if error.is_overflow() { TooLarge } else { Undefined(error.to_string()) })
    }

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS { Err(TooLarge) } else { Ok(()) }
    }

    fn poll(&mut self) -> Outcome<()> {
        if self.terms >= self.polled_at + TERMS_PER_POLL {
            self.polled_at = self.terms;
            self.stop.check()?;
        }
        if self.terms > MAX_TERMS { Err(TooLarge) } else { Ok(()) }
    }
}
