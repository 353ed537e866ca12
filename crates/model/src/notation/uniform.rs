//! A pattern at all sizes at once, where its form allows: each state is a constant away from 0, m, n or an index.
//!
//! At a size where its ranges fit, these moves are those of [`Pattern::instantiate`]. They fit if each range
//! that is written lies within the states, and has a state unless it is marked as one that may be empty.

use super::expand::LARGE;
use super::pattern::{Action, Automaton, Factor, Index, Letter, Pattern, Run};
use super::place::{Place, SizeVariable, Span};
use crate::problem::Formula;
use crate::problem::formula::{Operator, Term};

/// What a position is counted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Zero,
    Size(SizeVariable),
    /// The i of `a_i for i = 1..n-2`.
    LetterIndex,
    /// The q of `(q→q+2 for q = 0..n-3)`.
    FactorIndex,
}

/// A place, or an index plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub origin: Origin,
    pub offset: i64,
}

impl Position {
    fn plus(self, offset: i64) -> Position {
        Position { offset: self.offset + offset, ..self }
    }

    /// `None` if it depends on an index.
    fn place(self) -> Option<Place> {
        match self.origin {
            Origin::Zero => Some(Place { variable: None, offset: self.offset }),
            Origin::Size(size) => Some(Place { variable: Some(size), offset: self.offset }),
            Origin::LetterIndex | Origin::FactorIndex => None,
        }
    }
}

/// The numbers from the first position up to the second. There are none if the second is the smaller.
pub type Range = [Position; 2];

/// `None` if an end depends on an index.
fn span([low, high]: Range) -> Option<Span> {
    Some([low.place()?, high.place()?])
}

/// Where a letter takes each state of a range.
#[derive(Clone, Copy, Debug)]
pub enum Image {
    To(Position),
    /// To the state itself plus this number.
    Shift(i64),
}

/// A range of states that was written with an index in one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct IndexedRange {
    pub range: Range,
    /// Whether the moves are right also where it is empty. That is so in a set, and in a path of this range alone.
    pub may_be_empty: bool,
}

#[derive(Clone, Debug, Default)]
pub struct UniformFactor {
    /// The values of its own index, if it has one. It makes its moves for each.
    pub index: Option<Range>,
    /// The states that it moves, and their images.
    pub moves: Vec<(Range, Image)>,
    pub written: Vec<IndexedRange>,
}

#[derive(Clone, Debug)]
pub struct UniformOperand {
    pub size: SizeVariable,
    pub initial: Place,
    pub finals: Vec<Span>,
    /// The factors of each letter. It fixes the states that none of them moves.
    pub letters: Vec<Vec<UniformFactor>>,
    /// Every state and range that was written without an index.
    pub written: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Uniform {
    /// The names of the letters. One with an index is listed once, as `a_i` whatever its index is called.
    pub alphabet: Vec<String>,
    /// For each of those, the values of its index.
    pub indices: Vec<Option<Span>>,
    /// `[L]` or `[K, L]`.
    pub operands: Vec<UniformOperand>,
}

impl Uniform {
    /// The name of an indexed letter without its index, as `a` for `a_i`.
    pub fn stem(&self, letter: usize) -> Option<&str> {
        self.indices[letter].and(self.alphabet[letter].strip_suffix("_i"))
    }

    /// Whether a letter or a factor has an index.
    pub fn has_index(&self) -> bool {
        let mut factors = self.operands.iter().flat_map(|operand| operand.letters.iter().flatten());
        self.indices.iter().any(Option::is_some) || factors.any(|factor| factor.index.is_some())
    }

    /// The number of letters, at the sizes at which each index has a value.
    pub fn letters(&self) -> Formula {
        let (mut text, mut constant) = (String::new(), 0);
        for size in [SizeVariable::M, SizeVariable::N] {
            match self.growth(size) {
                0 => {}
                1 => text += &format!("+{size}"),
                times => text += &format!("{times:+}{size}"),
            }
        }
        for values in &self.indices {
            constant += values.map_or(1, |[low, high]| high.offset - low.offset + 1);
        }
        if constant != 0 || text.is_empty() {
            text += &format!("{constant:+}");
        }
        let text = text.strip_prefix('+').map_or(format!("0{text}"), str::to_owned);
        text.parse().expect("a sum of multiples is a formula")
    }

    /// How many letters a further state of this operand brings.
    fn growth(&self, size: SizeVariable) -> i64 {
        let has = |end: Place| i64::from(end.variable == Some(size));
        self.indices.iter().flatten().map(|&[low, high]| has(high) - has(low)).sum()
    }
}

/// Why a pattern has no uniform form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotUniform {
    #[error("the number {0} in the pattern is not within {most} of 0, m, n or an index", most = Place::MAX_OFFSET)]
    State(String),
    #[error("the pattern gives its own number of states")]
    States,
    #[error("each operand must list each letter once, with the same values of its index")]
    Letters,
    #[error("the name {0} may also be that of a letter with an index")]
    Name(String),
}

fn symbol(letter: &Letter) -> String {
    if letter.index.is_some() { format!("{}_i", letter.name) } else { letter.name.clone() }
}

impl Pattern {
    /// The pattern at all sizes at once, if its form allows that.
    ///
    /// In `a: (0,...,n-2); final: n-1`, the letter shifts the range from 0 to n−3 by 1, and takes n−2 to 0.
    pub fn uniform(&self) -> Result<Uniform, NotUniform> {
        let letters = &self.operands[0].letters;
        check_names(letters)?;
        let sizes: &[SizeVariable] =
            if self.arity() == 2 { &[SizeVariable::M, SizeVariable::N] } else { &[SizeVariable::N] };
        let mut indices = Vec::new();
        for letter in letters {
            indices.push(Reader::new(sizes).bind_letter(letter)?);
        }
        let mut uniform =
            Uniform { alphabet: letters.iter().map(symbol).collect(), indices, operands: Vec::new() };
        for (automaton, &size) in self.operands.iter().zip(sizes) {
            let operand = Reader::new(sizes).operand(automaton, size, &uniform)?;
            uniform.operands.push(operand);
        }
        Ok(uniform)
    }
}

/// Refuses `a1` or `a1_i` beside `a_i`, since two letters might then get one name at some size.
fn check_names(letters: &[Letter]) -> Result<(), NotUniform> {
    for indexed in letters.iter().filter(|letter| letter.index.is_some()) {
        for other in letters {
            let rest = other.name.strip_prefix(&indexed.name).unwrap_or_default();
            if !rest.is_empty() && rest.chars().all(|c| c.is_ascii_digit()) {
                return Err(NotUniform::Name(other.name.clone()));
            }
        }
    }
    Ok(())
}

/// A variable that is in scope.
struct Variable {
    name: char,
    origin: Origin,
    /// Its value where a range shows its direction.
    large: i64,
}

/// Reads one operand, and notes each range that it meets.
struct Reader {
    scope: Vec<Variable>,
    written: Vec<Span>,
}

/// A run with its direction. A single state has the same position first and last.
#[derive(Clone, Copy)]
struct DirectedRun {
    first: Position,
    last: Position,
    falls: bool,
}

impl DirectedRun {
    fn range(self) -> Range {
        if self.falls { [self.last, self.first] } else { [self.first, self.last] }
    }

    /// The move that takes each of its states but the last to the next one.
    fn shift(self) -> (Range, Image) {
        if self.falls {
            ([self.last.plus(1), self.first], Image::Shift(-1))
        } else {
            ([self.first, self.last.plus(-1)], Image::Shift(1))
        }
    }
}

impl Reader {
    fn new(sizes: &[SizeVariable]) -> Reader {
        let variable = |&size: &SizeVariable| Variable {
            name: size.name(),
            origin: Origin::Size(size),
            large: LARGE as i64,
        };
        Reader { scope: sizes.iter().map(variable).collect(), written: Vec::new() }
    }

    /// `uniform` has the alphabet.
    fn operand(
        mut self,
        automaton: &Automaton,
        size: SizeVariable,
        uniform: &Uniform,
    ) -> Result<UniformOperand, NotUniform> {
        if let Some(states) = &automaton.states
            && self.position(states) != Ok(Position { origin: Origin::Size(size), offset: 0 })
        {
            return Err(NotUniform::States);
        }
        if automaton.letters.len() != uniform.alphabet.len() {
            return Err(NotUniform::Letters);
        }
        let mut letters = Vec::new();
        for (name, &values) in uniform.alphabet.iter().zip(&uniform.indices) {
            let mut named = automaton.letters.iter().filter(|letter| symbol(letter) == *name);
            let (Some(letter), None) = (named.next(), named.next()) else { return Err(NotUniform::Letters) };
            let outer = self.scope.len();
            if self.bind_letter(letter)? != values {
                return Err(NotUniform::Letters);
            }
            let mut factors = Vec::new();
            for factor in &letter.factors {
                factors.push(self.factor(factor)?);
            }
            self.scope.truncate(outer);
            letters.push(factors);
        }
        let mut finals = Vec::new();
        for run in &automaton.finals {
            finals.push(span(self.run(run)?.range()).expect("no index is in scope"));
        }
        let initial = match &automaton.initial {
            Some(state) => self.position(state)?.place().expect("no index is in scope"),
            None => Place { variable: None, offset: 0 },
        };
        self.written.extend(&finals);
        self.written.push([initial; 2]);
        Ok(UniformOperand { size, initial, finals, letters, written: self.written })
    }

    /// Brings the index of the letter into scope, if it has one, and gives its values.
    fn bind_letter(&mut self, letter: &Letter) -> Result<Option<Span>, NotUniform> {
        let Some(index) = &letter.index else { return Ok(None) };
        Ok(Some(span(self.bind(index, Origin::LetterIndex)?).expect("no other index is in scope")))
    }

    /// Brings an index into scope, and gives its values. Directions are read with it midway, as in `expand`.
    fn bind(&mut self, index: &Index, origin: Origin) -> Result<Range, NotUniform> {
        let values = self.run(&index.values)?;
        let midway = (self.large(values.first) + self.large(values.last) + 1) / 2;
        let large = if midway < 0 { LARGE as i64 / 2 } else { midway };
        self.scope.push(Variable { name: index.variable, origin, large });
        Ok(values.range())
    }

    /// The moves of one factor: into the first state of its path, from each run of the path to the
    /// next, and along each run. A cycle is a path whose last state goes to its first.
    fn factor(&mut self, factor: &Factor) -> Result<UniformFactor, NotUniform> {
        let outer = self.scope.len();
        let mut read = UniformFactor::default();
        if let Some(index) = &factor.index {
            read.index = Some(self.bind(index, Origin::FactorIndex)?);
        }
        let mut sources: Vec<Range> = Vec::new();
        let path = match &factor.action {
            Action::Cycle(states) => {
                let path = self.states(states, false, &mut read)?;
                sources.extend(path.last().map(|run| [run.last; 2]));
                path
            }
            Action::Chain { set: Some(set), path } => {
                sources.extend(self.states(set, true, &mut read)?.iter().map(|run| run.range()));
                self.states(path, false, &mut read)?
            }
            Action::Chain { set: None, path } => self.states(path, path.len() == 1, &mut read)?,
        };
        if let Some(head) = path.first() {
            read.moves.extend(sources.into_iter().map(|range| (range, Image::To(head.first))));
        }
        for pair in path.windows(2) {
            read.moves.push(([pair[0].last; 2], Image::To(pair[1].first)));
        }
        for run in &path {
            if run.first != run.last {
                read.moves.push(run.shift());
            }
        }
        self.scope.truncate(outer);
        Ok(read)
    }

    /// Reads runs of states, and notes each as written: in the factor if it has an index, and else in the operand.
    fn states(
        &mut self,
        runs: &[Run],
        may_be_empty: bool,
        factor: &mut UniformFactor,
    ) -> Result<Vec<DirectedRun>, NotUniform> {
        let mut directed = Vec::new();
        for run in runs {
            let run = self.run(run)?;
            match span(run.range()) {
                Some(span) => self.written.push(span),
                None => factor.written.push(IndexedRange { range: run.range(), may_be_empty }),
            }
            directed.push(run);
        }
        Ok(directed)
    }

    fn run(&self, run: &Run) -> Result<DirectedRun, NotUniform> {
        let first = self.position(&run.first)?;
        let last = self.position(run.last.as_ref().unwrap_or(&run.first))?;
        Ok(DirectedRun { first, last, falls: self.large(first) > self.large(last) })
    }

    fn large(&self, position: Position) -> i64 {
        let variable = self.scope.iter().find(|variable| variable.origin == position.origin);
        variable.map_or(0, |variable| variable.large) + position.offset
    }

    /// The formula must be a small constant, or a variable in scope plus such a constant.
    fn position(&self, formula: &Formula) -> Result<Position, NotUniform> {
        let refusal = || NotUniform::State(formula.to_string());
        let (name, offset) = offset(formula.term()).ok_or_else(refusal)?;
        if offset.unsigned_abs() > Place::MAX_OFFSET as u128 {
            return Err(refusal());
        }
        let origin = match name {
            Some(name) => {
                self.scope.iter().find(|variable| variable.name == name).ok_or_else(refusal)?.origin
            }
            None => Origin::Zero,
        };
        Ok(Position { origin, offset: offset as i64 })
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
