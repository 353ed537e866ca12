//! A list of claims: the built-in one or a user's. It finds claims by id, and bounds by problem.

use std::fmt;
use std::path::Path;

use super::claim::{Cell, Claim, ClaimError, Relation};
use super::{MAX_SIZE, file};
use crate::automata::{Class, Dfa};
use crate::problem::{Condition, Problem};
use crate::support::files::{self, InFile};
use crate::support::syntax::UnknownName;

/// A claim with parameters has a cell for each of their values, and is passed over for larger operands.
const MAX_COUNTED: usize = 4 * MAX_SIZE;

#[derive(Debug)]
pub struct Catalogue {
    /// Where the claims that are not computed were made.
    pub source: Option<String>,
    pub claims: Vec<Claim>,
}

/// A claim's bound for one problem.
#[derive(Debug)]
pub struct Applied<'a> {
    pub claim: &'a Claim,
    pub cell: Cell,
    source: Option<&'a str>,
    /// The claim is known to be false, and its correction does not cover this problem.
    pub refuted: bool,
}

impl Catalogue {
    /// The user's file, or else the built-in catalogue.
    pub fn load(path: Option<&Path>) -> Result<Catalogue, ClaimError> {
        match path {
            Some(path) => Ok(file::parse(&files::read_text(path)?).in_file(path)?),
            None => {
                Ok(file::parse(include_str!("catalogue.toml")).expect("the built-in catalogue is tested"))
            }
        }
    }

    /// The claims with one of these ids, or with one of them before a hyphen; for none, all claims.
    pub fn select(&self, names: &[String]) -> Result<Vec<&Claim>, UnknownName> {
        let is_named =
            |claim: &Claim, name: &String| stems(&claim.id).any(|stem| stem.eq_ignore_ascii_case(name));
        if let Some(name) = names.iter().find(|name| !self.claims.iter().any(|claim| is_named(claim, name))) {
            return Err(UnknownName::new(
                "claim",
                name,
                self.claims.iter().flat_map(|claim| stems(&claim.id)),
            ));
        }
        let chosen = |claim: &&Claim| names.is_empty() || names.iter().any(|name| is_named(claim, name));
        Ok(self.claims.iter().filter(chosen).collect())
    }

    /// The least bound claimed for this very class and operation over every alphabet. If the
    /// problem leaves the number of final states open, it is the largest over that number.
    pub fn bound(&self, problem: &Problem) -> Result<Option<Applied<'_>>, ClaimError> {
        let counts = |c: &Condition| matches!(c, Condition::Finals(_) | Condition::OtherFinals(_));
        self.least(problem, problem.two_letter_condition().map(|_| 2), |claim, index, condition| {
            let given = &problem.operands()[index].conditions;
            let is_free = counts(&condition)
                && !given.iter().any(counts)
                && !claim.shape.operands()[index].conditions.contains(&condition);
            is_free || given.contains(&condition)
        })
    }

    /// The least bound claimed for these operands of `problem`, which are minimal DFAs: in their
    /// classes, or failing that as regular languages.
    pub fn bound_on(&self, problem: &Problem, operands: &[&Dfa]) -> Result<Option<Applied<'_>>, ClaimError> {
        let least = |problem: &Problem| {
            self.least(problem, Some(operands[0].letters()), |_, index, condition| {
                condition.holds(operands[index])
            })
        };
        let sizes: Vec<usize> = operands.iter().map(|dfa| dfa.states()).collect();
        match (least(problem)?, Problem::plain(Class::Regular, &problem.operation().to_string(), &sizes)) {
            (None, Ok(regular)) => least(&regular),
            (applied, _) => Ok(applied),
        }
    }

    fn least(
        &self,
        problem: &Problem,
        letters: Option<usize>,
        meets: impl Fn(&Claim, usize, Condition) -> bool,
    ) -> Result<Option<Applied<'_>>, ClaimError> {
        let classes = |problem: &Problem| problem.operands().iter().map(|o| o.class).collect::<Vec<_>>();
        let mut applying = Vec::new();
        for claim in &self.claims {
            if claim.shape.operation() != problem.operation()
                || classes(&claim.shape) != classes(problem)
                || (!claim.parameters.is_empty() && problem.operands().iter().any(|o| o.states > MAX_COUNTED))
                || claim.only_letters.is_some_and(|only| letters != Some(only))
            {
                continue;
            }
            let fits = |cell: &Cell| {
                let mut operands = cell.problem.operands().iter().enumerate();
                operands.all(|(index, operand)| operand.conditions.iter().all(|&c| meets(claim, index, c)))
            };
            let cells = claim.cells_at(problem.m().unwrap_or(1), problem.n())?;
            let refuted = self.claims.iter().any(|other| other.corrects.contains(&claim.id));
            let cell = cells.into_iter().filter(fits).max_by_key(|cell| cell.bound);
            applying.extend(cell.map(|cell| Applied {
                claim,
                cell,
                source: self.source.as_deref(),
                refuted,
            }));
        }
        Ok(applying
            .into_iter()
            .min_by_key(|a| (a.refuted, a.cell.bound, a.claim.relation == Relation::AtMost)))
    }
}

/// The id, and each beginning of it that ends before a hyphen.
fn stems(id: &str) -> impl Iterator<Item = &str> {
    id.match_indices('-').map(|(at, _)| &id[..at]).chain([id])
}

/// As in "2^(n-1)+1 = 17 (thm18, arXiv 0908.2083v1)".
impl fmt::Display for Applied<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Applied { claim, cell, .. } = self;
        match &claim.bound {
            super::claim::Bound::Formula(formula) if !formula.variables().is_empty() => {
                write!(f, "{formula} = ")?
            }
            _ => {}
        }
        write!(f, "{}", cell.bound)?;
        for (name, value) in cell.variables.iter().filter(|(name, _)| claim.parameters.contains(name)) {
            write!(f, " at {name} = {value}")?;
        }
        write!(f, " ({}", claim.id)?;
        match self.source {
            _ if claim.computed => f.write_str(", computed for small sizes")?,
            Some(source) => write!(f, ", {source}")?,
            None => {}
        }
        if let Some(id) = claim.corrects.first() {
            write!(f, ", in place of the refuted {id}")?;
        }
        f.write_str(if self.refuted { ", which is refuted in general)" } else { ")" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Operand;

    #[test]
    fn the_catalogue_covers_the_paper() {
        let catalogue = Catalogue::load(None).unwrap();
        let count = |name: &str| catalogue.select(&[name.to_owned()]).unwrap().len();
        assert!((1..=20).all(|number| count(&format!("thm{number}")) > 0));
        // Table 1 has six rows once its classes are set apart, and Table 2 has three empty cells.
        let expected =
            [("thm1", 1), ("thm13", 2), ("prop2", 18), ("prop3", 9), ("table1", 24), ("table2", 33)];
        assert_eq!(expected.map(|(name, _)| (name, count(name))), expected);
        for claim in &catalogue.claims {
            assert_eq!(claim.computed, claim.id.starts_with("computed-"), "{}", claim.id);
            assert!(!claim.cells(8).unwrap().is_empty(), "{}", claim.id);
        }
    }

    #[test]
    fn a_problem_gets_the_bound_that_applies() {
        let catalogue = Catalogue::load(None).unwrap();
        for (class, op, sizes, with, expected) in [
            ("left", "reverse", &[5][..], None, Some(("thm18", 17, false))),
            ("left", "reverse", &[1], None, None),
            ("regular", "two-sided-closure", &[5], None, Some(("table2-closure-two-sided", 9, false))),
            ("regular", "left-closure", &[5], Some("equal-letter-quotients"), Some(("thm4", 9, false))),
            ("regular", "reverse", &[5], Some("empty-quotient"), Some(("prop2-empty-reverse", 16, false))),
            ("regular", "product", &[3, 4], None, Some(("table2-product-regular", 40, false))),
            ("regular", "product", &[3, 4], Some("finals=2"), Some(("table2-product-regular", 32, false))),
            ("regular", "product", &[3, 4], Some("finals=3"), None),
            ("two-sided", "generator", &[6], None, Some(("computed-generator-two-sided", 13, false))),
            ("all-sided", "generator", &[7], None, Some(("computed-generator-all-sided", 21, false))),
            ("all-sided", "generator", &[10], None, Some(("thm13-all-sided", 11, true))),
            ("prefix-free", "star", &[4], None, None),
        ] {
            let with: Vec<String> = with.into_iter().map(String::from).collect();
            let operands = sizes.iter().map(|&n| Operand::named(class, n, &with).unwrap()).collect();
            let problem = Problem::new(op, operands).unwrap();
            let applied = catalogue.bound(&problem).unwrap();
            assert_eq!(
                applied.map(|a| (a.claim.id.as_str(), a.cell.bound, a.refuted)),
                expected,
                "{problem}"
            );
        }
    }
}
