//! A list of claims: a built-in one or a user's. It finds claims by id, and bounds by problem.

use std::collections::HashSet;
use std::fmt;
use std::path::Path;
use std::time::Duration;

use super::claim::{Bound, Cell, Claim, ClaimError, Relation};
use super::{MAX_SIZE, file};
use crate::automata::{Class, Dfa};
use crate::problem::{Condition, Problem};
use crate::support::files::{self, InFile};
use crate::support::limits::Stop;
use crate::support::syntax::UnknownName;

/// The claims files in the program, by name. The first is the default.
const BUILT_IN: [(&str, &str); 2] =
    [("ideals", include_str!("catalogue.toml")), ("literature", include_str!("literature.toml"))];

/// A claim with parameters has a cell for each of their values, and is passed over for larger operands.
const MAX_COUNTED: usize = 4 * MAX_SIZE;

/// The look for a default target comes before a run's own deadline applies, so it has this one.
const LOOKUP_TIME: Duration = Duration::from_secs(5);

#[derive(Debug)]
pub struct Catalogue {
    /// Where the claims that are not computed were made, unless they name a source of their own.
    pub source: Option<String>,
    pub claims: Vec<Claim>,
    pub malformed: Vec<Malformed>,
}

/// A claim that could not be read.
#[derive(Clone, Debug)]
pub struct Malformed {
    pub id: String,
    /// With its file, line and id.
    pub cause: String,
}

impl Malformed {
    pub(super) fn new(id: &str, line: usize, cause: &str) -> Malformed {
        Malformed { id: id.to_owned(), cause: format!("line {line}: claim {id}: {}", cause.trim_end()) }
    }
}

/// A claim's bound for one problem.
#[derive(Debug)]
pub struct Applied<'a> {
    pub claim: &'a Claim,
    pub cell: Cell,
    /// The claim is known to be false, and its correction does not cover this problem.
    pub refuted: bool,
}

impl Catalogue {
    /// The user's file, or where there is none of that name, a built-in one.
    pub fn load(path: Option<&Path>) -> Result<Catalogue, ClaimError> {
        let is_meant = |name: &str| path.is_none_or(|path| path == Path::new(name) && !path.is_file());
        let (path, text) = match (BUILT_IN.iter().find(|(name, _)| is_meant(name)), path) {
            (None, Some(path)) => (path, files::read_text(path)?),
            (built_in, _) => {
                let (name, text) = built_in.unwrap_or(&BUILT_IN[0]);
                (Path::new(name), (*text).to_owned())
            }
        };
        let mut catalogue = file::parse(&text).in_file(path)?;
        for Malformed { cause, .. } in &mut catalogue.malformed {
            *cause = format!("{}: {cause}", files::shown(path));
        }
        Ok(catalogue)
    }

    /// The claims with one of these ids, or with one of them before a hyphen; for none, all claims.
    pub fn select(mut self, names: &[String]) -> Result<Catalogue, UnknownName> {
        let is_named = |id: &str, name: &str| stems(id).any(|stem| stem.eq_ignore_ascii_case(name));
        // The id of a malformed entry is also the stem of the claims of its `each-class`.
        let may_be = |fault: &Malformed, name: &str| is_named(&fault.id, name) || is_named(name, &fault.id);
        let is_known = |name: &&String| {
            self.claims.iter().any(|claim| is_named(&claim.id, name))
                || self.malformed.iter().any(|fault| may_be(fault, name))
        };
        if let Some(name) = names.iter().find(|name| !is_known(name)) {
            return Err(UnknownName::new("claim", name, self.claims.iter().flat_map(|c| stems(&c.id))));
        }
        if !names.is_empty() {
            self.claims.retain(|claim| names.iter().any(|name| is_named(&claim.id, name)));
            self.malformed.retain(|fault| names.iter().any(|name| may_be(fault, name)));
        }
        Ok(self)
    }

    /// The least upper bound claimed for this very problem over every alphabet. If the problem
    /// leaves the number of final states open, it is the largest over that number.
    pub fn bound(&self, problem: &Problem) -> Result<Option<Applied<'_>>, ClaimError> {
        let counts = |c: &Condition| matches!(c, Condition::Finals(_) | Condition::OtherFinals(_));
        let letters = problem.two_letter_condition().map(|_| 2);
        self.least(problem, &classes(problem), letters, |claim, index, condition| {
            let given = &problem.operands()[index].conditions;
            let is_free = counts(&condition)
                && !given.iter().any(counts)
                && !claim.outline.operands()[index].conditions.contains(&condition);
            is_free || given.contains(&condition)
        })
    }

    /// The least upper bound claimed for these operands of `problem`, which are minimal DFAs: in
    /// their classes, or failing that as regular languages.
    pub fn bound_on(&self, problem: &Problem, operands: &[&Dfa]) -> Result<Option<Applied<'_>>, ClaimError> {
        let least = |classes: &[Class]| {
            self.least(problem, classes, Some(operands[0].letters()), |_, index, condition| {
                condition.holds(operands[index])
            })
        };
        match least(&classes(problem))? {
            None => least(&vec![Class::Regular; operands.len()]),
            applied => Ok(applied),
        }
    }

    fn least(
        &self,
        problem: &Problem,
        in_classes: &[Class],
        letters: Option<usize>,
        meets: impl Fn(&Claim, usize, Condition) -> bool,
    ) -> Result<Option<Applied<'_>>, ClaimError> {
        let mut applying = Vec::new();
        let stop = Stop::default().child(Some(LOOKUP_TIME));
        let corrected: HashSet<&String> = self.claims.iter().flat_map(|claim| &claim.corrects).collect();
        for claim in self.claims.iter().filter(|claim| claim.relation.is_upper()) {
            let is_open = claim.has_open_exponent();
            if classes(&claim.outline) != in_classes
                || claim.outline.measure() != problem.measure()
                || claim.outline.also().len() != problem.also().len()
                || (claim.outline.operation() != problem.operation() && !is_open)
                || (!claim.parameters.is_empty() && problem.operands().iter().any(|o| o.states > MAX_COUNTED))
                || claim.only_letters.is_some_and(|only| letters != Some(only))
            {
                continue;
            }
            let fits = |cell: &Cell| {
                let (own, given) = (cell.problem.also(), problem.also());
                let mut operands = cell.problem.operands().iter().enumerate();
                cell.problem.operation() == problem.operation()
                    && own.iter().all(|also| given.contains(also))
                    && given.iter().all(|also| own.contains(also))
                    && operands.all(|(i, operand)| operand.conditions.iter().all(|&c| meets(claim, i, c)))
            };
            // With an open exponent, a cell that has no value may be about another operation.
            let cells = claim.cells_at(problem.m().unwrap_or(1), problem.n(), &stop);
            let cells: Vec<Cell> = cells
                .filter(|cell| cell.is_ok() || !is_open || stop.check().is_err())
                .collect::<Result<_, _>>()?;
            let refuted = corrected.contains(&claim.id);
            let cell = cells.into_iter().filter(fits).max_by_key(|cell| cell.bound);
            applying.extend(cell.map(|cell| Applied { claim, cell, refuted }));
        }
        Ok(applying
            .into_iter()
            .min_by_key(|a| (a.refuted, a.cell.bound, a.claim.relation == Relation::AtMost)))
    }
}

fn classes(problem: &Problem) -> Vec<Class> {
    problem.operands().iter().map(|operand| operand.class).collect()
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
            Bound::Formula(formula) if !formula.variables().is_empty() => write!(f, "{formula} = ")?,
            _ => {}
        }
        write!(f, "{}", cell.bound)?;
        for (name, value) in cell.variables.iter().filter(|(name, _)| !"mn".contains(*name)) {
            write!(f, " at {name} = {value}")?;
        }
        write!(f, " ({}", claim.id)?;
        match &claim.source {
            _ if claim.computed => f.write_str(", computed for small sizes")?,
            Some(source) => write!(f, ", {source}")?,
            None => {}
        }
        if claim.reading.is_some() {
            f.write_str(", as we read it")?;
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
        let count = |name: &str| catalogue.claims.iter().filter(|c| stems(&c.id).any(|s| s == name)).count();
        assert!((1..=20).all(|number| count(&format!("thm{number}")) > 0));
        // Table 1 has six rows once its classes are set apart, and Table 2 has three empty cells.
        let expected =
            [("thm1", 1), ("thm13", 2), ("prop2", 18), ("prop3", 9), ("table1", 24), ("table2", 33)];
        assert_eq!(expected.map(|(name, _)| (name, count(name))), expected);
        for claim in &catalogue.claims {
            assert_eq!(claim.computed, claim.id.starts_with("computed-"), "{}", claim.id);
        }
    }

    #[test]
    fn every_built_in_claim_has_a_value_throughout_its_range() {
        for (name, _) in BUILT_IN {
            let catalogue = Catalogue::load(Some(Path::new(name))).unwrap();
            assert!(catalogue.malformed.is_empty(), "{:?}", catalogue.malformed);
            for claim in &catalogue.claims {
                let stop = Stop::default();
                let cells = (1..=7).flat_map(|size| claim.cells_of_size(size, &stop)).map(Result::unwrap);
                assert!(!cells.collect::<Vec<_>>().is_empty(), "{}", claim.id);
                assert_eq!(claim.reading.is_some(), name == "literature", "{}", claim.id);
            }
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
