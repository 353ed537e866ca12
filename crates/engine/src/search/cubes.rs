//! The cube phase of cube-and-conquer: it cuts one SAT search into cubes, which are sets of
//! assumptions that together cover every case.
//!
//! The cubes are the leaves of a binary tree, each inner node of which branches on one literal.
//! So they cover whatever the literals mean, and [`cover`] can check that from the cubes alone.
//!
//! The rest only shapes the tree, by two rules in alternation. One splits the leaf with the most
//! transition tables under it, as estimated by lookahead on the operands' clauses. The other splits
//! the shallowest leaf that a short run of the solver cannot settle. The first rule alone would miss
//! a small cube that is hard, and the second cannot tell hard from harder. The solver is slow, so
//! it shapes only the top of the tree.

use std::cell::Cell;
use std::collections::BinaryHeap;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::options::Options;
use super::session::Session;
use super::work::{MICROSECOND, MILLISECOND, SECOND, Work};
use crate::encoding::Encoding;
use crate::sat::Lit;
use crate::solver::{Poll, Propagator};
use crate::support::limits::Limit;

pub type Cube = Vec<Lit>;

/// The number of random descents for each estimate.
const DESCENTS: usize = 4;
/// The work of one step of a descent.
const STEP_WORK: Work = 10 * MICROSECOND;
/// The solver's budget for one leaf, and what loading one clause adds to it.
const ATTEMPT: Work = 20 * MILLISECOND;
const PER_CLAUSE: Work = 300;
/// The solver's budget for all leaves together.
const ALL_ATTEMPTS: Work = 3 * SECOND;

struct Leaf {
    cube: Cube,
    /// The estimated number of tables under it.
    weight: f64,
    /// The literal to split it on, unless its table is full or in conflict.
    branch: Option<Lit>,
    /// Whether the solver has settled it, or a cube around it, in a short run.
    easy: bool,
}

struct Prober<'a> {
    propagator: Propagator<'a>,
    choices: Vec<Vec<Lit>>,
    rng: Xoshiro256PlusPlus,
    poll: Poll<'a>,
}

impl Prober<'_> {
    /// Finds the first transition with more than one possible target, and returns those targets. The
    /// forced transitions before it stay assumed. The result is `None` at a conflict, and empty at a
    /// full table. With `probing` a target is possible if assuming it gives no conflict, and
    /// otherwise if it is not false yet.
    fn branches(&mut self, probing: bool) -> Option<Vec<Lit>> {
        for choice in &self.choices {
            let propagator = &mut self.propagator;
            let open: Vec<Lit> = choice.iter().copied().filter(|&lit| propagator.is_open(lit)).collect();
            let mark = propagator.mark();
            let survives =
                |&lit: &Lit| !probing || propagator.assume(lit).then(|| propagator.undo(mark)).is_some();
            match open.iter().copied().filter(survives).collect::<Vec<_>>()[..] {
                _ if open.is_empty() => {}
                [] => return None,
                [only] => self.propagator.assume(only).then_some(())?,
                ref several => return Some(several.to_vec()),
            }
        }
        Some(Vec::new())
    }

    /// # Panics
    /// If the leaf has no literal to split it on.
    fn halves(&mut self, Leaf { cube, branch, easy, .. }: &Leaf) -> Result<[Leaf; 2], Limit> {
        let lit = branch.expect("only an open leaf is split");
        Ok([
            self.leaf([&cube[..], &[lit]].concat(), *easy)?,
            self.leaf([&cube[..], &[!lit]].concat(), *easy)?,
        ])
    }

    /// Weighs `cube` by Knuth's estimate: the products of the choices along random descents.
    fn leaf(&mut self, cube: Cube, easy: bool) -> Result<Leaf, Limit> {
        let root = self.propagator.mark();
        let alive = cube.iter().all(|&lit| self.propagator.assume(lit));
        let first = if alive { self.branches(true).unwrap_or_default() } else { Vec::new() };
        let (start, mut total) = (self.propagator.mark(), 1.0);
        for _ in 0..DESCENTS {
            let (mut branches, mut width) = (first.clone(), 1.0);
            while !branches.is_empty() {
                width *= branches.len() as f64;
                total += width / DESCENTS as f64;
                let alive = self.propagator.assume(branches[self.rng.random_range(0..branches.len())]);
                branches = if alive { self.branches(false).unwrap_or_default() } else { Vec::new() };
                (self.poll)(STEP_WORK)?;
            }
            self.propagator.undo(start);
        }
        self.propagator.undo(root);
        Ok(Leaf { cube, weight: total, branch: first.last().copied(), easy })
    }
}

/// Returns `wanted` cubes, those that seem hardest first. There are fewer if the tables run out.
/// `encoding` must have no cut yet.
pub fn split(encoding: Encoding, wanted: usize, options: &Options, poll: Poll) -> Result<Vec<Cube>, Limit> {
    let cnf = encoding.operand_formula();
    let Ok(propagator) = Propagator::new(&cnf) else { return Ok(vec![Vec::new()]) };
    let rng = Xoshiro256PlusPlus::seed_from_u64(options.seed);
    let mut prober = Prober { propagator, choices: encoding.choices(), rng, poll };
    let left = Cell::<Work>::new(0);
    let poll_within_budget = |work| {
        poll(work)?;
        left.set(left.get().checked_sub(work).ok_or(Limit::Time)?);
        Ok(())
    };
    let mut session = Session::new(encoding, options, &poll_within_budget);

    let heavier = |a: &Leaf, b: &Leaf| b.easy.cmp(&a.easy).then(a.weight.total_cmp(&b.weight));
    let mut leaves = vec![prober.leaf(Vec::new(), false)?];
    let mut attempts_left = ALL_ATTEMPTS;
    while leaves.len() < wanted && attempts_left > 0 {
        options.progress.report(None, format_args!("{} of {wanted} cubes", leaves.len()));
        let open = || (0..leaves.len()).filter(|&i| leaves[i].branch.is_some());
        let shallowest = open().filter(|&i| !leaves[i].easy).min_by_key(|&i| leaves[i].cube.len());
        let Some(heaviest) = open().max_by(|&a, &b| heavier(&leaves[a], &leaves[b])) else { break };
        let chosen = if leaves.len() % 2 == 0 { shallowest.unwrap_or(heaviest) } else { heaviest };
        if !leaves[chosen].easy {
            let allowed = ATTEMPT + PER_CLAUSE * session.encoding.cnf().len() as u64;
            left.set(allowed);
            let is_settled = session.solve(&leaves[chosen].cube).is_ok();
            attempts_left = attempts_left.saturating_sub(allowed - left.get());
            if is_settled {
                leaves[chosen].easy = true;
                continue;
            }
        }
        let halves = prober.halves(&leaves.swap_remove(chosen))?;
        leaves.extend(halves);
        options.stop.check()?;
    }
    // The rest of the tree goes by weight alone. Positive floats are ordered as their bits are.
    let rank =
        |(index, leaf): (usize, &Leaf)| leaf.branch.map(|_| (!leaf.easy, leaf.weight.to_bits(), index));
    let mut open: BinaryHeap<_> = leaves.iter().enumerate().filter_map(rank).collect();
    while leaves.len() < wanted {
        let Some((.., chosen)) = open.pop() else { break };
        options.progress.report(None, format_args!("{} of {wanted} cubes", leaves.len()));
        let [first, second] = prober.halves(&leaves[chosen])?;
        open.extend([(chosen, &first), (leaves.len(), &second)].into_iter().filter_map(rank));
        leaves[chosen] = first;
        leaves.push(second);
        options.stop.check()?;
    }
    leaves.sort_by(|a, b| heavier(b, a));
    Ok(leaves.into_iter().map(|leaf| leaf.cube).collect())
}

/// Whether `cubes` are exactly the leaves of a binary tree of decisions, and so cover every case.
///
/// Sorting makes siblings neighbours. Each pair of siblings is replaced by its parent, and only the
/// root may be left. For example, `[x, y]` and `[x, ¬y]` give `[x]`, and that with `[¬x]` gives `[]`.
pub fn cover(cubes: &[Cube]) -> bool {
    let mut sorted: Vec<&[Lit]> = cubes.iter().map(Vec::as_slice).collect();
    sorted.sort_unstable();
    let mut stack: Vec<&[Lit]> = Vec::new();
    for mut cube in sorted {
        while let Some(parent) = stack.last().and_then(|top| common_parent(top, cube)) {
            stack.pop();
            cube = parent;
        }
        stack.push(cube);
    }
    matches!(stack[..], [[]])
}

/// The cube without its last literal, if the two differ just in the sign of that literal.
fn common_parent<'a>(first: &[Lit], second: &'a [Lit]) -> Option<&'a [Lit]> {
    let (&first_last, first_parent) = first.split_last()?;
    let (&second_last, second_parent) = second.split_last()?;
    (first_parent == second_parent && first_last == !second_last).then_some(second_parent)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Class, Side};
    use crate::problem::Problem;

    #[test]
    fn cubes_cover_every_assignment_and_no_smaller_set_passes() {
        let question = Problem::plain(Class::Ideal(Side::Left), "union", &[4, 4]).unwrap().question(2, 16);
        let encoding = Encoding::new(Options::default().plan(&question).unwrap()).unwrap();
        let cubes = split(encoding, 14, &Options::default(), &|_| Ok(())).unwrap();
        assert!(cubes.len() == 14 && cover(&cubes));
        let mut variables: Vec<usize> = cubes.iter().flatten().map(|lit| lit.variable()).collect();
        variables.sort_unstable();
        variables.dedup();
        for values in 0..1u32 << variables.len() {
            let holds = |lit: &Lit| {
                (values >> variables.binary_search(&lit.variable()).unwrap() & 1 == 1) == lit.is_positive()
            };
            assert_eq!(cubes.iter().filter(|cube| cube.iter().all(holds)).count(), 1);
        }
        for index in 0..cubes.len() {
            let mut changed = cubes.clone();
            changed[index].push(Lit::from_dimacs(999).unwrap());
            assert!(!cover(&changed));
            changed.remove(index);
            assert!(!cover(&changed));
        }
        assert!(!cover(&[]) && cover(&[Vec::new()]));
    }
}
