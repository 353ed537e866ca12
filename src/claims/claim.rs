//! One claim, and the cells that it unfolds to: one for each size and value of its parameters.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::notation::Pattern;
use crate::problem::{Condition, Formula, FormulaError, Operand, Problem};
use crate::search::SearchError;
use crate::support::files::FileError;
use crate::support::syntax::UnknownName;

/// What is claimed of the bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Relation {
    /// No operands exceed it.
    AtMost,
    /// None exceed it, and some reach it.
    #[default]
    Tight,
    /// All operands give exactly this.
    Equal,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["at-most", "tight", "equal"][*self as usize])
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

/// A side condition that counts final states by a formula.
#[derive(Clone, Debug)]
pub struct Counted {
    pub operand: usize,
    pub condition: fn(usize) -> Condition,
    pub count: Formula,
}

/// Witnesses that the claim's author spells out.
#[derive(Clone, Debug)]
pub struct Family {
    pub pattern: Pattern,
    /// Narrows the claim's range.
    pub range: Vec<Formula>,
    pub note: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub id: String,
    /// The problem with its fixed side conditions. Its sizes mean nothing.
    pub(super) shape: Problem,
    pub(super) counted: Vec<Counted>,
    /// The variables of `counted` besides m and n.
    pub(super) parameters: Vec<char>,
    /// The side conditions as they were written.
    pub with: Vec<String>,
    pub bound: Bound,
    pub relation: Relation,
    /// The claim is made wherever all of these hold.
    pub range: Vec<Formula>,
    /// So many letters are said to reach the bound.
    pub letters: Option<Formula>,
    /// The claim is about this alphabet and no other.
    pub only_letters: Option<usize>,
    pub families: Vec<Family>,
    /// Borderline readings, each judged apart. The `note` of each says what it is.
    pub edges: Vec<Claim>,
    pub computed: bool,
    /// The ids of the claims that this one replaces.
    pub corrects: Vec<String>,
    /// Large sizes for the atlas to try.
    pub(super) atlas_sizes: Vec<usize>,
    pub note: Option<String>,
}

/// A claim at one size.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub problem: Problem,
    /// m, n and the parameters.
    pub variables: Vec<(char, usize)>,
    pub bound: usize,
    pub relation: Relation,
    pub letters: Option<usize>,
    pub only_letters: Option<usize>,
}

#[derive(Debug, thiserror::Error)]
pub enum ClaimError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Name(#[from] UnknownName),
    #[error("claim {id}: {cause}; if that size is not meant, narrow its range")]
    Value { id: String, cause: String },
    #[error(transparent)]
    Search(#[from] SearchError),
}

impl Cell {
    /// The larger of m and n.
    pub fn size(&self) -> usize {
        self.problem.n().max(self.problem.m().unwrap_or(0))
    }

    /// As in "m = 3, n = 4, k = 1".
    pub fn place(&self) -> String {
        let values: Vec<_> = self.variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        values.join(", ")
    }
}

impl Claim {
    /// The operation, classes and fixed side conditions.
    pub fn shape(&self) -> &Problem {
        &self.shape
    }

    /// The cells with m and n at most `up_to`, smallest first.
    pub fn cells(&self, up_to: usize) -> Result<Vec<Cell>, ClaimError> {
        let mut cells = Vec::new();
        let most_m = if self.shape.m().is_some() { up_to } else { 1 };
        for m in 1..=most_m {
            for n in 1..=up_to {
                cells.extend(self.cells_at(m, n)?);
            }
        }
        cells.sort_by_key(Cell::size);
        Ok(cells)
    }

    /// The cells at one size. With one operand, `m` is passed over.
    pub(super) fn cells_at(&self, m: usize, n: usize) -> Result<Vec<Cell>, ClaimError> {
        let last = self.shape.operands().len() - 1;
        let sized = self.shape.resized(|index, _| if index == last { n } else { m });
        let mut choices = vec![sized.variables()];
        for &name in &self.parameters {
            // A parameter counts states of an operand.
            let values = || (0..=n.max(sized.m().unwrap_or(0))).map(move |value| (name, value));
            choices =
                choices.iter().flat_map(|known| values().map(|v| [&known[..], &[v]].concat())).collect();
        }
        let cells = choices.into_iter().filter_map(|variables| self.cell(&sized, variables).transpose());
        cells.collect::<Result<_, _>>().map_err(|cause| self.fault(cause))
    }

    fn cell(&self, sized: &Problem, variables: Vec<(char, usize)>) -> Result<Option<Cell>, String> {
        let value = |formula: &Formula| formula.value(&variables).map_err(|e| e.to_string());
        if !all_hold(&self.range, &variables).map_err(|e| e.to_string())? {
            return Ok(None);
        }
        let bound = match &self.bound {
            Bound::Formula(formula) => value(formula)?,
            Bound::Values { from, values } => {
                match sized.n().checked_sub(*from).and_then(|i| values.get(i)) {
                    Some(&bound) => bound,
                    None => return Ok(None),
                }
            }
        };
        let mut operands: Vec<Operand> = sized.operands().to_vec();
        for Counted { operand, condition, count } in &self.counted {
            operands[*operand].conditions.push(condition(value(count)?));
        }
        let problem = Problem::new(&sized.operation().to_string(), operands).map_err(|e| e.to_string())?;
        let letters = self.letters.as_ref().map(value).transpose()?;
        let cell = Cell {
            problem,
            variables,
            bound,
            relation: self.relation,
            letters,
            only_letters: self.only_letters,
        };
        match letters.map(|letters| cell.problem.admit_letters(letters)) {
            Some(Err(refusal)) => Err(format!("letters at {}: {refusal}", cell.place())),
            _ => Ok(Some(cell)),
        }
    }

    pub(super) fn fault(&self, cause: impl ToString) -> ClaimError {
        ClaimError::Value { id: self.id.clone(), cause: cause.to_string() }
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
