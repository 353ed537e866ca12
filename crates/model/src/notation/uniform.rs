//! A pattern at all sizes at once, where its form allows: a fixed alphabet, and states that are a
//! constant away from 0, m or n.
//!
//! At a size where every range that was written has a state, these moves are those of
//! [`Pattern::instantiate`].

use std::fmt;

use super::expand::LARGE;
use super::pattern::{Action, Automaton, Factor, Pattern, Run};
use crate::problem::Formula;
use crate::problem::formula::{Operator, Term};

/// The variable for the number of states of an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeVariable {
    M,
    N,
}

impl SizeVariable {
    /// `None` for any name but m and n.
    pub fn named(name: char) -> Option<SizeVariable> {
        match name {
            'm' => Some(SizeVariable::M),
            'n' => Some(SizeVariable::N),
            _ => None,
        }
    }

    pub fn name(self) -> char {
        match self {
            SizeVariable::M => 'm',
            SizeVariable::N => 'n',
        }
    }
}

impl fmt::Display for SizeVariable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.name().fmt(f)
    }
}

/// A state at every size: a constant, or m or n plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub variable: Option<SizeVariable>,
    pub offset: i64,
}

impl Place {
    /// The largest constant. It keeps the automata that compare places small.
    pub const MAX_OFFSET: i64 = 100;

    /// Its value at these sizes.
    pub fn at(self, m: usize, n: usize) -> i64 {
        match self.variable {
            None => self.offset,
            Some(SizeVariable::M) => m as i64 + self.offset,
            Some(SizeVariable::N) => n as i64 + self.offset,
        }
    }

    pub fn plus(self, offset: i64) -> Place {
        Place { offset: self.offset + offset, ..self }
    }

    /// The formula as a place, if it is a small constant, or one of `allowed` plus such a constant.
    pub fn of(formula: &Formula, allowed: &[SizeVariable]) -> Option<Place> {
        let (name, offset) = offset(formula.term())?;
        let variable = match name {
            Some(name) => Some(*allowed.iter().find(|variable| variable.name() == name)?),
            None => None,
        };
        (offset.unsigned_abs() <= Place::MAX_OFFSET as u128)
            .then_some(Place { variable, offset: offset as i64 })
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

/// The states from the first place up to the second, both included.
pub type Span = [Place; 2];

/// Where a letter takes each state of a span.
#[derive(Clone, Copy, Debug)]
pub enum Image {
    To(Place),
    /// To the state itself plus this number.
    Shift(i64),
}

#[derive(Clone, Debug)]
pub struct UniformOperand {
    pub size: SizeVariable,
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
    /// The pattern at all sizes at once, if its form allows that.
    ///
    /// In `a: (0,...,n-2); final: n-1`, the letter shifts the span from 0 to n−3 by 1, and takes n−2 to 0.
    pub fn uniform(&self) -> Result<Uniform, NotUniform> {
        let alphabet: Vec<String> =
            self.operands[0].letters.iter().map(|letter| letter.name.clone()).collect();
        let sizes: &[SizeVariable] =
            if self.arity() == 2 { &[SizeVariable::M, SizeVariable::N] } else { &[SizeVariable::N] };
        let mut operands = Vec::new();
        for (automaton, &size) in self.operands.iter().zip(sizes) {
            operands.push(Reader { sizes, written: Vec::new() }.operand(automaton, size, &alphabet)?);
        }
        Ok(Uniform { alphabet, operands })
    }
}

/// Reads one operand, and notes each range that it meets.
struct Reader<'a> {
    sizes: &'a [SizeVariable],
    written: Vec<Span>,
}

/// A run with its direction. A single state has the same place first and last.
#[derive(Clone, Copy)]
struct DirectedRun {
    first: Place,
    last: Place,
    falls: bool,
}

impl DirectedRun {
    fn span(self) -> Span {
        if self.falls { [self.last, self.first] } else { [self.first, self.last] }
    }

    /// The move that takes each of its states but the last to the next one.
    fn shift(self) -> (Span, Image) {
        if self.falls {
            ([self.last.plus(1), self.first], Image::Shift(-1))
        } else {
            ([self.first, self.last.plus(-1)], Image::Shift(1))
        }
    }
}

impl Reader<'_> {
    fn operand(
        mut self,
        automaton: &Automaton,
        size: SizeVariable,
        alphabet: &[String],
    ) -> Result<UniformOperand, NotUniform> {
        if automaton.letters.iter().any(|letter| letter.index.is_some()) {
            return Err(NotUniform::Indexed);
        }
        if let Some(states) = &automaton.states
            && Place::of(states, self.sizes) != Some(Place { variable: Some(size), offset: 0 })
        {
            return Err(NotUniform::States);
        }
        if automaton.letters.len() != alphabet.len() {
            return Err(NotUniform::Letters);
        }
        let mut letters = Vec::new();
        for name in alphabet {
            let mut named = automaton.letters.iter().filter(|letter| letter.name == *name);
            let (Some(letter), None) = (named.next(), named.next()) else { return Err(NotUniform::Letters) };
            let mut moves = Vec::new();
            for factor in &letter.factors {
                moves.extend(self.moves(factor)?);
            }
            letters.push(moves);
        }
        let finals = self.runs(&automaton.finals)?.iter().map(|run| run.span()).collect();
        let initial = match &automaton.initial {
            Some(state) => self.place(state)?,
            None => Place { variable: None, offset: 0 },
        };
        self.written.push([initial; 2]);
        Ok(UniformOperand { size, initial, finals, letters, written: self.written })
    }

    /// The moves of one factor: into the first state of its path, from each run of the path to the
    /// next, and along each run. A cycle is a path whose last state goes to its first.
    fn moves(&mut self, factor: &Factor) -> Result<Vec<(Span, Image)>, NotUniform> {
        if factor.index.is_some() {
            return Err(NotUniform::Indexed);
        }
        let mut sources: Vec<Span> = Vec::new();
        let path = match &factor.action {
            Action::Cycle(states) => {
                let path = self.runs(states)?;
                sources.extend(path.last().map(|run| [run.last; 2]));
                path
            }
            Action::Chain { set, path } => {
                sources.extend(self.runs(set.as_deref().unwrap_or_default())?.iter().map(|run| run.span()));
                self.runs(path)?
            }
        };
        let mut moves = Vec::new();
        if let Some(head) = path.first() {
            moves.extend(sources.into_iter().map(|span| (span, Image::To(head.first))));
        }
        for pair in path.windows(2) {
            moves.push(([pair[0].last; 2], Image::To(pair[1].first)));
        }
        for run in &path {
            if run.first != run.last {
                moves.push(run.shift());
            }
        }
        Ok(moves)
    }

    fn runs(&mut self, runs: &[Run]) -> Result<Vec<DirectedRun>, NotUniform> {
        let mut directed = Vec::new();
        for run in runs {
            let first = self.place(&run.first)?;
            let last = self.place(run.last.as_ref().unwrap_or(&run.first))?;
            let run = DirectedRun { first, last, falls: first.at(LARGE, LARGE) > last.at(LARGE, LARGE) };
            self.written.push(run.span());
            directed.push(run);
        }
        Ok(directed)
    }

    fn place(&self, state: &Formula) -> Result<Place, NotUniform> {
        Place::of(state, self.sizes).ok_or_else(|| NotUniform::State(state.to_string()))
    }
}
