//! A pattern at all sizes at once, where its form allows: a fixed alphabet, and states that are a
//! constant away from 0, m or n.
//!
//! At a size where every range that was written has a state, these moves are those of
//! [`Pattern::instantiate`].

use std::fmt;

use super::instantiate::LARGE;
use super::pattern::{Action, Automaton, Factor, Pattern, Run};
use crate::problem::Formula;
use crate::problem::formula::{Operator, Term};

/// A constant, or m or n plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub variable: Option<char>,
    pub offset: i64,
}

impl Place {
    /// The largest constant. It keeps the automata that compare places small.
    pub const MAX_OFFSET: i64 = 100;

    /// Its value at these sizes.
    pub fn at(self, m: usize, n: usize) -> i64 {
        match self.variable {
            None => self.offset,
            Some('m') => m as i64 + self.offset,
            Some('n') => n as i64 + self.offset,
            Some(other) => unreachable!("a place is read only in m and n, not in {other}"),
        }
    }

    pub fn plus(self, offset: i64) -> Place {
        Place { offset: self.offset + offset, ..self }
    }

    /// Reads a formula in which `variables` may occur.
    pub fn of(formula: &Formula, variables: &[char]) -> Option<Place> {
        let (variable, offset) = offset(formula.term())?;
        let fits = offset.unsigned_abs() <= Place::MAX_OFFSET as u128
            && variable.is_none_or(|v| variables.contains(&v));
        fits.then_some(Place { variable, offset: offset as i64 })
    }
}

/// The term as at most one variable plus a constant.
fn offset(term: &Term) -> Option<(Option<char>, i128)> {
    match term {
        Term::Number(number) => Some((None, *number)),
        Term::Variable(name) => Some((Some(*name), 0)),
        Term::Binary(operator, a, b) => match (operator, offset(a)?, offset(b)?) {
            (Operator::Add, (x, a), (None, b)) | (Operator::Add, (None, a), (x, b)) => {
                Some((x, a.checked_add(b)?))
            }
            (Operator::Subtract, (x, a), (None, b)) => Some((x, a.checked_sub(b)?)),
            _ => None,
        },
        _ => None,
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.variable, self.offset) {
            (None, offset) => write!(f, "{offset}"),
            (Some(variable), 0) => write!(f, "{variable}"),
            (Some(variable), offset) => write!(f, "{variable}{offset:+}"),
        }
    }
}

/// The states from the first place up to the second.
pub type Span = [Place; 2];

#[derive(Clone, Copy, Debug)]
pub enum Image {
    To(Place),
    /// The state itself plus this.
    Shift(i64),
}

#[derive(Clone, Debug)]
pub struct UniformOperand {
    /// The name of its number of states.
    pub size: char,
    pub initial: Place,
    pub finals: Vec<Span>,
    /// For each letter, the states that it moves and their images. It fixes all others.
    pub letters: Vec<Vec<(Span, Image)>>,
    /// Every state and range that was written.
    pub written: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Uniform {
    pub alphabet: Vec<String>,
    /// `[L]` or `[K, L]`.
    pub operands: Vec<UniformOperand>,
}

/// Why a pattern has no uniform form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotUniform {
    #[error("the pattern has an index, as a growing alphabet has")]
    Indexed,
    #[error("the state {0} is not within {most} of 0, m or n", most = Place::MAX_OFFSET)]
    State(String),
    #[error("the pattern gives its own number of states")]
    States,
    #[error("each operand must list each letter once")]
    Letters,
}

impl Pattern {
    pub fn uniform(&self) -> Result<Uniform, NotUniform> {
        let alphabet: Vec<String> = self.operands[0].letters.iter().map(|x| x.name.clone()).collect();
        let sizes = &['m', 'n'][2 - self.arity()..];
        let operand =
            |(automaton, &size)| Reader { sizes, written: Vec::new() }.operand(automaton, size, &alphabet);
        let operands = self.operands.iter().zip(sizes).map(operand).collect::<Result<_, _>>()?;
        Ok(Uniform { alphabet, operands })
    }
}

struct Reader<'a> {
    sizes: &'a [char],
    written: Vec<Span>,
}

/// A run as the span that it covers, and the step from its first state towards its last.
struct Leg {
    span: Span,
    step: i64,
}

impl Leg {
    fn first(&self) -> Place {
        self.span[usize::from(self.step < 0)]
    }

    fn last(&self) -> Place {
        self.span[usize::from(self.step > 0)]
    }
}

impl Reader<'_> {
    fn operand(
        mut self,
        automaton: &Automaton,
        size: char,
        alphabet: &[String],
    ) -> Result<UniformOperand, NotUniform> {
        let own = Some(Place { variable: Some(size), offset: 0 });
        if automaton.letters.iter().any(|letter| letter.index.is_some()) {
            return Err(NotUniform::Indexed);
        } else if automaton.states.as_ref().is_some_and(|states| Place::of(states, self.sizes) != own) {
            return Err(NotUniform::States);
        } else if automaton.letters.len() != alphabet.len() {
            return Err(NotUniform::Letters);
        }
        let mut letters = Vec::new();
        for name in alphabet {
            let mut named = automaton.letters.iter().filter(|letter| letter.name == *name);
            let (Some(letter), None) = (named.next(), named.next()) else { return Err(NotUniform::Letters) };
            let moves = letter.factors.iter().map(|factor| self.moves(factor));
            letters.push(moves.collect::<Result<Vec<_>, _>>()?.concat());
        }
        let finals = self.legs(&automaton.finals)?.iter().map(|leg| leg.span).collect();
        let zero = Place { variable: None, offset: 0 };
        let initial = automaton.initial.as_ref().map_or(Ok(zero), |state| self.place(state))?;
        self.written.push([initial; 2]);
        Ok(UniformOperand { size, initial, finals, letters, written: self.written })
    }

    fn moves(&mut self, factor: &Factor) -> Result<Vec<(Span, Image)>, NotUniform> {
        let (sources, path): (Vec<Span>, _) = match &factor.action {
            _ if factor.index.is_some() => return Err(NotUniform::Indexed),
            Action::Cycle(states) => {
                let path = self.legs(states)?;
                (path.last().map(|leg| [leg.last(); 2]).into_iter().collect(), path)
            }
            Action::Chain { set, path } => {
                let set = self.legs(set.as_deref().unwrap_or_default())?;
                (set.iter().map(|leg| leg.span).collect(), self.legs(path)?)
            }
        };
        let entries = sources.into_iter().filter_map(|span| Some((span, Image::To(path.first()?.first()))));
        let links = path.windows(2).map(|legs| ([legs[0].last(); 2], Image::To(legs[1].first())));
        let shifts =
            path.iter().filter(|leg| leg.first() != leg.last()).map(|&Leg { span: [low, high], step }| {
                (if step > 0 { [low, high.plus(-1)] } else { [low.plus(1), high] }, Image::Shift(step))
            });
        Ok(entries.chain(links).chain(shifts).collect())
    }

    fn legs(&mut self, runs: &[Run]) -> Result<Vec<Leg>, NotUniform> {
        let when_large = |place: Place| place.variable.map_or(0, |_| LARGE as i64) + place.offset;
        let mut legs = Vec::new();
        for run in runs {
            let (first, last) =
                (self.place(&run.first)?, self.place(run.last.as_ref().unwrap_or(&run.first))?);
            legs.push(match when_large(first) > when_large(last) {
                true => Leg { span: [last, first], step: -1 },
                false => Leg { span: [first, last], step: 1 },
            });
        }
        self.written.extend(legs.iter().map(|leg| leg.span));
        Ok(legs)
    }

    fn place(&self, state: &Formula) -> Result<Place, NotUniform> {
        Place::of(state, self.sizes).ok_or_else(|| NotUniform::State(state.to_string()))
    }
}
