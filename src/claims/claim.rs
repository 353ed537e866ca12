//! One claim, and the cells that it unfolds to: one for each size and value of its parameters.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::shape::{Shape, with_exponents};
use crate::family::Size;
use crate::notation::Pattern;
use crate::problem::{Formula, FormulaError, Problem, ProblemError, assignment};
use crate::search::GaveUp;
use crate::support::files::FileError;
use crate::support::limits::{Limit, Stop};
use crate::witness::Witness;

/// The most values that a parameter with stated ends takes at one size.
const MAX_VALUES: usize = 64;

/// What is claimed of the bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Relation {
    /// No operands exceed it.
    AtMost,
    /// None exceed it, and some reach it.
    #[default]
    Tight,
    /// All operands give exactly this.
    Equal,
    /// Some operands reach or exceed it.
    AtLeast,
    /// None exceed it, and every value from the least up to it occurs.
    EveryValue,
}

impl Relation {
    /// Whether it says that no operands exceed the bound.
    pub fn is_upper(self) -> bool {
        self != Relation::AtLeast
    }

    /// Whether it says that some operands reach the bound.
    pub fn is_lower(self) -> bool {
        self != Relation::AtMost
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["at-most", "tight", "equal", "at-least", "every-value"][*self as usize])
    }
}

#[derive(Clone, Debug)]
pub enum Bound {
    Formula(Formula),
    /// One value for each n from `from` on, where no formula is known.
    Values {
        from: usize,
        values: Vec<usize>,
    },
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Bound::Formula(formula) => formula.fmt(f),
            Bound::Values { values, .. } => {
                f.pad(&values.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}

/// A variable besides m and n.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: char,
    /// Its first and last value. Without them it counts states, from 0 to max(m, n).
    pub ends: Option<[Formula; 2]>,
}

/// Witnesses that the claim's author spells out.
#[derive(Clone, Debug)]
pub struct Family {
    pub pattern: Pattern,
    /// Comparisons that narrow the claim's range.
    pub range: Vec<Formula>,
    pub note: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub id: String,
    pub shape: Shape,
    /// See [`Shape::outline`].
    pub(super) outline: Problem,
    pub parameters: Vec<Parameter>,
    pub bound: Bound,
    pub relation: Relation,
    /// No operands are said to give less.
    pub least: Option<Formula>,
    /// The claim is made wherever all of these hold.
    pub range: Vec<Formula>,
    /// The number of letters that is said to reach the bound.
    pub letters: Option<Formula>,
    /// It is said that fewer letters than these do not reach the bound.
    pub letters_needed: Option<Formula>,
    /// The claim is about this alphabet and no other.
    pub only_letters: Option<usize>,
    pub families: Vec<Family>,
    /// Borderline readings, each judged apart. The `note` of each says what it is.
    pub edges: Vec<Claim>,
    /// Where it was made, if that is known.
    pub source: Option<String>,
    /// How it was read, if not from the source's own statement. It may then be misread.
    pub reading: Option<String>,
    pub computed: bool,
    /// The ids of the claims that this one replaces.
    pub corrects: Vec<String>,
    /// Large sizes for the atlas to try.
    pub(super) atlas_sizes: Vec<usize>,
    pub note: Option<String>,
}

/// A claim at one size.
#[derive(Clone, Debug)]
pub struct Cell {
    pub problem: Problem,
    /// m, n and the parameters.
    pub variables: Vec<(char, usize)>,
    pub bound: usize,
    pub relation: Relation,
    /// No operands are said to give less. For an equality it is the bound.
    pub least: Option<usize>,
    pub letters: Option<usize>,
    pub letters_needed: Option<usize>,
    pub only_letters: Option<usize>,
}

/// Why a claim has no meaning at a size in its range.
#[derive(Debug, thiserror::Error)]
pub enum NoValue {
    #[error(transparent)]
    Formula(#[from] FormulaError),
    #[error("at {0}: {1}")]
    Problem(String, ProblemError),
    #[error("at {0}: least is above the bound")]
    Least(String),
    #[error("at {0}: a parameter has more than {MAX_VALUES} values")]
    Parameter(String),
    #[error("at {0}: {1}")]
    Limit(String, Limit),
}

#[derive(Debug, thiserror::Error)]
pub enum ClaimError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("claim {id}: {cause}; if that size is not meant, narrow its range")]
    Value { id: String, cause: Box<NoValue> },
}

impl ClaimError {
    /// What we ran into, if the claim itself is sound: a stop, or a number too large to compute.
    pub(super) fn as_limit(&self) -> Option<GaveUp> {
        let ClaimError::Value { cause, .. } = self else { return None };
        match &**cause {
            NoValue::Formula(error) | NoValue::Problem(_, ProblemError::Formula(error)) => {
                error.is_overflow().then_some(GaveUp::HugeBound)
            }
            NoValue::Limit(_, limit) => Some(limit.clone().into()),
            _ => None,
        }
    }
}

impl Cell {
    /// The larger of m and n.
    pub fn size(&self) -> usize {
        self.problem.n().max(self.problem.m().unwrap_or(0))
    }

    pub(super) fn sizes(&self) -> Size {
        let n = self.problem.n();
        Size { m: self.problem.m().unwrap_or(n), n }
    }

    /// As in "m = 3, n = 4, k = 1".
    pub fn place(&self) -> String {
        assignment(&self.variables)
    }

    /// Whether a witness of this cell's problem shows the claim to be false: it is above an upper bound,
    /// below the least value, or at the bound with fewer letters than are said to be needed.
    pub fn is_refuted_by(&self, witness: &Witness) -> bool {
        let (value, letters) = (witness.value(), witness.letters());
        if self.only_letters.is_some_and(|only| only != letters) {
            return false;
        }
        let is_above = self.relation.is_upper() && value > self.bound;
        let is_below = self.least.is_some_and(|least| value < least);
        let has_too_few_letters =
            value >= self.bound && self.letters_needed.is_some_and(|needed| letters < needed);
        is_above || is_below || has_too_few_letters
    }
}

impl Claim {
    /// Whether an exponent of the operation is a variable.
    pub(super) fn has_open_exponent(&self) -> bool {
        let names = self.parameters.iter().map(|parameter| parameter.name).chain(['m', 'n']);
        let variables: Vec<_> = names.map(|name| (name, 1)).collect();
        with_exponents(&self.shape.operation, &variables) != self.shape.operation
    }

    /// The operation, in its usual spelling where it has one.
    pub fn operation(&self) -> String {
        match self.has_open_exponent() {
            true => self.shape.operation.clone(),
            false => self.outline.operation().to_string(),
        }
    }

    /// The cells in which the larger of m and n is `size`.
    pub(super) fn cells_of_size(
        &self,
        size: usize,
        stop: &Stop,
    ) -> impl Iterator<Item = Result<Cell, ClaimError>> {
        let smaller = 1..if self.outline.m().is_some() { size } else { 1 };
        let pairs = smaller.clone().map(move |m| (m, size)).chain(smaller.map(move |n| (size, n)));
        pairs.chain([(size, size)]).flat_map(|(m, n)| self.cells_at(m, n, stop))
    }

    /// The cells at one m and n. With one operand, `m` is ignored. After a stop, each is an error.
    pub(super) fn cells_at(
        &self,
        m: usize,
        n: usize,
        stop: &Stop,
    ) -> impl Iterator<Item = Result<Cell, ClaimError>> {
        let sizes = self.outline.m().map(|_| ('m', m)).into_iter().chain([('n', n)]).collect();
        let (choices, fault) = match self.choices(sizes, stop) {
            Ok(choices) => (choices, None),
            Err(fault) => (Vec::new(), Some(Err(fault))),
        };
        let cells = choices.into_iter().filter_map(|variables| self.cell(variables, stop).transpose());
        cells.chain(fault).map(|cell| cell.map_err(|cause| self.fault(cause)))
    }

    /// Every way to extend the values of m and n in `sizes` by values of the parameters.
    fn choices(&self, sizes: Vec<(char, usize)>, stop: &Stop) -> Result<Vec<Vec<(char, usize)>>, NoValue> {
        stop.check().map_err(|limit| NoValue::Limit(assignment(&sizes), limit))?;
        let mut choices = vec![sizes.clone()];
        for Parameter { name, ends } in &self.parameters {
            let (first, last) = match ends {
                None => (0, sizes.iter().map(|&(_, states)| states as i128).max().unwrap_or(0)),
                Some([first, last]) => (first.value(&sizes)?, last.integer(&sizes)?),
            };
            let count = usize::try_from((last + 1 - first as i128).max(0)).unwrap_or(usize::MAX);
            if ends.is_some() && count > MAX_VALUES {
                return Err(NoValue::Parameter(assignment(&sizes)));
            }
            let values = || (first..first.saturating_add(count)).map(|value| (*name, value));
            choices =
                choices.iter().flat_map(|known| values().map(|v| [&known[..], &[v]].concat())).collect();
        }
        Ok(choices)
    }

    fn cell(&self, variables: Vec<(char, usize)>, stop: &Stop) -> Result<Option<Cell>, NoValue> {
        stop.check().map_err(|limit| NoValue::Limit(assignment(&variables), limit))?;
        if !all_hold(&self.range, &variables)? {
            return Ok(None);
        }
        let value = |formula: &Option<Formula>| formula.as_ref().map(|f| f.value(&variables)).transpose();
        let no_value = |error| NoValue::Problem(assignment(&variables), error);
        let problem = self.shape.at(&variables).map_err(no_value)?;
        let bound = match &self.bound {
            Bound::Formula(formula) => formula.value(&variables)?,
            Bound::Values { from, values } => {
                match problem.n().checked_sub(*from).and_then(|i| values.get(i)) {
                    Some(&bound) => bound,
                    None => return Ok(None),
                }
            }
        };
        let (letters, letters_needed) = (value(&self.letters)?, value(&self.letters_needed)?);
        let mut alphabets = letters.into_iter().chain(letters_needed.filter(|&needed| needed > 1));
        alphabets.try_for_each(|letters| problem.check_alphabet_size(letters)).map_err(no_value)?;
        let least = if self.relation == Relation::Equal { Some(bound) } else { value(&self.least)? };
        if least.is_some_and(|least| least > bound) && self.relation.is_upper() {
            return Err(NoValue::Least(assignment(&variables)));
        }
        let Claim { relation, only_letters, .. } = *self;
        Ok(Some(Cell { problem, variables, bound, relation, least, letters, letters_needed, only_letters }))
    }

    pub(super) fn fault(&self, cause: impl Into<NoValue>) -> ClaimError {
        ClaimError::Value { id: self.id.clone(), cause: Box::new(cause.into()) }
    }
}

/// Whether each comparison is true. Those after a false one are not evaluated.
pub(super) fn all_hold(range: &[Formula], variables: &[(char, usize)]) -> Result<bool, FormulaError> {
    for comparison in range {
        if comparison.integer(variables)? == 0 {
            return Ok(false);
        }
    }
    Ok(true)
}
