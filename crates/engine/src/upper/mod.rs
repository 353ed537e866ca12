//! Finds proofs of upper bounds for every size. The checker trusts nothing here.
//!
//! | File | Finds |
//! |---|---|
//! | `request` | A proof, the sizes that it leaves out, or else a counterexample |
//! | `case` | The argument for one range of sizes |
//! | `merges` | Which tuples may be merged |
//! | `vocabulary`, `abstraction`, `cubes` | The invariant and the special quotients |
//! | `bounded` | The formulas at small sizes, on which those guesses are made |
//! | `instantiate`, `structure` | The instances that show a step for all sizes |
//! | `premises` | What each step needs, for a reader |

mod abstraction;
mod bounded;
mod case;
mod cubes;
mod instantiate;
mod merges;
mod premises;
mod request;
mod structure;
mod vocabulary;

#[cfg(test)]
mod tests;

use kappasat_check::upper::ground::Solvers;
use kappasat_check::upper::operand::Shape;
use kappasat_check::upper::{Case, Rejection, Size, StatedUpperProof, Statement, UpperProof};

use self::case::CaseFinder;
pub use self::premises::needed_premises;
pub use self::request::{Attempt, Excess, Request, questions_at};
use crate::infer::{Form, forms};
use crate::problem::{Operand, Skeleton};
use crate::rewrite::Rewrite;
use crate::solver::refute;
use crate::support::limits::Limits;

/// The solvers with which a proof is checked.
pub const SOLVERS: Solvers = Solvers { instantiate: instantiate::instantiate, refute };

/// No operand has more named states, or a class that decides less, from this size on.
const GENERIC_SIZE: usize = 8;
/// With no first size asked for, a proof from this one on ends the search.
const GOOD_START: usize = 4;
/// The latest first size that is tried for one operand, and for two. The count takes its square then.
const LATEST_START: [usize; 2] = [128, 32];
/// The most cases for sizes below those of the main case.
const MAX_SMALL_CASES: usize = 80;

/// Which first size a proof is to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstSize {
    /// That of the statement. Finitely many sizes may be left out, which the proof then lists.
    Stated,
    /// The least that one argument covers.
    Any,
}

/// A checked proof of `statement`, with its first size and its exceptions set as `first` says.
pub fn prove(statement: &Statement, first: FirstSize, limits: &Limits) -> Result<UpperProof, Rejection> {
    let mut statement = Statement { except: Vec::new(), ..statement.clone() };
    let forms = rewritings(&statement);
    let operands = statement.problem.operands();
    let sizes: Vec<Size> = operands.iter().map(|operand| Size::AtLeast(generic_from(operand))).collect();
    let wanted = if first == FirstSize::Stated { statement.from } else { GOOD_START };
    let good_start = sizes.iter().map(|size| size.least()).min().unwrap_or(1).max(wanted);
    let latest_start = LATEST_START[operands.len() - 1].max(wanted);
    let finder = CaseFinder { statement: &statement, forms: &forms, limits, sizes, good_start, latest_start };
    let mut cases = vec![finder.find()?];
    let mut except = Vec::new();
    if first == FirstSize::Stated {
        for sizes in smaller_sizes(&statement, &cases[0].sizes)? {
            match small_case(&statement, &forms, &sizes, &cases, limits) {
                Ok(case) => cases.push(case),
                Err(Rejection::Step { .. } | Rejection::Target)
                    if sizes.iter().all(|size| matches!(size, Size::Exactly(_))) =>
                {
                    except.push(sizes.iter().map(|size| size.least()).collect());
                }
                Err(rejection) => return Err(rejection),
            }
        }
    } else {
        statement.from = cases[0].sizes.iter().map(|size| size.least()).max().unwrap_or(1);
    }
    statement.except = except;
    StatedUpperProof { statement, cases }.check(SOLVERS, &limits.stop)
}

/// A checked case for the sizes of the statement's problem alone.
pub fn explain(statement: &Statement, limits: &Limits) -> Result<Case, Rejection> {
    let sizes: Vec<Size> =
        statement.problem.operands().iter().map(|operand| Size::Exactly(operand.states)).collect();
    small_case(statement, &rewritings(statement), &sizes, &[], limits)
}

/// The rewriting steps for each form of the expression that is worth trying, the simplest first.
fn rewritings(statement: &Statement) -> Vec<Vec<Rewrite>> {
    let problem = &statement.problem;
    let mut all = vec![Form::simplest(problem).with_stars_of_ideals_spelt_out(&problem.classes())];
    for form in forms(problem) {
        match all.iter_mut().find(|known| known.expression == form.expression) {
            Some(known) if form.rewrites.len() < known.rewrites.len() => *known = form,
            Some(_) => {}
            None => all.push(form),
        }
    }
    all.into_iter().map(|form| form.rewrites).collect()
}

/// The least size from which as much is known of an operand as of a large one.
fn generic_from(operand: &Operand) -> usize {
    let known = |least| {
        let shape = Shape::new(0, operand, Size::AtLeast(least))?;
        Some(shape.named.iter().map(|named| named.is_final).collect::<Vec<_>>())
    };
    (2..GENERIC_SIZE).find(|&least| known(least) == known(GENERIC_SIZE)).unwrap_or(GENERIC_SIZE)
}

/// Ranges that, with `covered`, have all the sizes of the statement.
fn smaller_sizes(statement: &Statement, covered: &[Size]) -> Result<Vec<Vec<Size>>, Rejection> {
    let mut all = vec![Vec::new()];
    for (operand, &large) in statement.problem.operands().iter().zip(covered) {
        let may_exist = |&states: &usize| Skeleton::of(&Operand { states, ..operand.clone() }).is_some();
        let small = (statement.from..large.least()).rev().filter(may_exist).map(Size::Exactly);
        let own: Vec<Size> =
            [Size::AtLeast(large.least().max(statement.from))].into_iter().chain(small).collect();
        all = all
            .iter()
            .flat_map(|earlier| own.iter().map(move |&size| [&earlier[..], &[size]].concat()))
            .collect();
    }
    if all.len() > MAX_SMALL_CASES {
        return Err(Rejection::Uncovered(format!("the sizes below {}", statement.describe(covered))));
    }
    Ok(all.split_off(1))
}

/// A case for just these sizes. An earlier argument is preferred, as the reader knows it already.
fn small_case(
    statement: &Statement,
    forms: &[Vec<Rewrite>],
    sizes: &[Size],
    earlier: &[Case],
    limits: &Limits,
) -> Result<Case, Rejection> {
    for (index, Case { argument, .. }) in earlier.iter().enumerate() {
        let case = Case { sizes: sizes.to_vec(), argument: argument.clone() };
        if earlier[..index].iter().all(|other| other.argument != *argument) {
            match case.check(statement, SOLVERS, &limits.stop) {
                Ok(()) => return Ok(case),
                Err(Rejection::Limit(limit)) => return Err(limit.into()),
                Err(_) => {}
            }
        }
    }
    CaseFinder { statement, forms, limits, sizes: sizes.to_vec(), good_start: 1, latest_start: 1 }.find()
}
