//! States that are a constant away from 0, m or n.

use std::fmt;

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
