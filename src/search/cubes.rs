//! Cuts one SAT search into cubes: sets of assumptions that together cover every case.
//!
//! The cubes are the leaves of a binary tree, each inner node of which branches on one literal.
//! So they cover whatever the literals mean, and [`cover`] can check that from the cubes alone.
//! Probing only decides the shape of the tree: the leaf with the most operands under it is split.

use std::collections::BinaryHeap;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::encoding::Encoding;
use crate::solver::{Lit, Poll, Propagator};
use crate::support::limits::Limit;

pub type Cube = Vec<Lit>;

/// Random descents for each estimate.
const DESCENTS: usize = 6;

struct Prober<'a> {
    propagator: Propagator<'a>,
    choices: Vec<&'a [Lit]>,
    rng: Xoshiro256PlusPlus,
    poll: Poll<'a>,
}

impl Prober<'_> {
    /// The targets that survive propagation, for the first transition that has more than one.
    /// Forced transitions before it stay assumed. `None` at a conflict, and empty at a full table.
    fn branches(&mut self) -> Option<Vec<Lit>> {
        for choice in &self.choices {
            let propagator = &mut self.propagator;
            let open: Vec<Lit> = choice.iter().copied().filter(|&lit| propagator.is_open(lit)).collect();
            let mark = propagator.mark();
            let survives = |&lit: &Lit| propagator.assume(lit).then(|| propagator.undo(mark)).is_some();
            match open.iter().copied().filter(survives).collect::<Vec<_>>()[..] {
                _ if open.is_empty() => {}
                [] => return None,
                [only] => drop(self.propagator.assume(only)),
                ref several => return Some(several.to_vec()),
            }
        }
        Some(Vec::new())
    }

    /// Knuth's estimate of the tables under `cube`, as a logarithm, and a literal to split it on.
    fn probe(&mut self, cube: &[Lit]) -> Result<(f64, Option<Lit>), Limit> {
        let root = self.propagator.mark();
        let alive = cube.iter().all(|&lit| self.propagator.assume(lit));
        let first = if alive { self.branches().unwrap_or_default() } else { Vec::new() };
        let (start, mut total) = (self.propagator.mark(), 1.0);
        for _ in 0..DESCENTS {
            let (mut branches, mut width) = (first.clone(), 1.0);
            while !branches.is_empty() {
                width *= branches.len() as f64;
                total += width / DESCENTS as f64;
                self.propagator.assume(branches[self.rng.random_range(0..branches.len())]);
                branches = self.branches().unwrap_or_default();
                (self.poll)(50_000)?;
            }
            self.propagator.undo(start);
        }
        self.propagator.undo(root);
        Ok((f64::ln(total), first.last().copied()))
    }
}

/// About `wanted` cubes, the heaviest first. There are fewer if the tables run out.
pub fn split(encoding: &Encoding, wanted: usize, seed: u64, poll: Poll) -> Result<Vec<Cube>, Limit> {
    let Ok(propagator) = Propagator::new(encoding.cnf()) else { return Ok(vec![Vec::new()]) };
    let mut prober = Prober {
        propagator,
        choices: encoding.choices(),
        rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        poll,
    };
    let mut leaf = |cube: Cube| {
        prober.probe(&cube).map(|(weight, lit)| (lit.is_some(), (weight * 1e3) as u64, lit, cube))
    };
    let mut leaves = BinaryHeap::from([leaf(Vec::new())?]);
    while let Some((_, _, Some(lit), cube)) = leaves.peek().filter(|_| leaves.len() < wanted).cloned() {
        leaves.pop();
        for branch in [lit, !lit] {
            leaves.push(leaf([&cube[..], &[branch]].concat())?);
        }
    }
    Ok(leaves.into_sorted_vec().into_iter().rev().map(|(.., cube)| cube).collect())
}

/// Whether `cubes` are exactly the leaves of a binary tree of decisions, and so cover every case.
pub fn cover(cubes: &[Cube]) -> bool {
    let mut sorted: Vec<&[Lit]> = cubes.iter().map(Vec::as_slice).collect();
    sorted.sort_unstable();
    // Siblings are neighbours once sorted, so they can be merged on a stack up to the root.
    let mut stack: Vec<&[Lit]> = Vec::new();
    for mut cube in sorted {
        while let (Some((&last, parent)), Some((&other, others_parent))) =
            (cube.split_last(), stack.last().and_then(|top| top.split_last()))
        {
            if parent != others_parent || last != !other {
                break;
            }
            stack.pop();
            cube = parent;
        }
        stack.push(cube);
    }
    matches!(stack[..], [[]])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Class, Side};
    use crate::problem::Problem;
    use crate::support::limits::{Bytes, Stop};

    #[test]
    fn cubes_cover_every_assignment_and_no_smaller_set_passes() {
        let question = Problem::plain(Class::Ideal(Side::Left), "union", &[4, 4]).unwrap().question(2, 16);
        let encoding = Encoding::new(&question, None, Bytes::DEFAULT_LIMIT, &Stop::default()).unwrap();
        let cubes = split(&encoding, 14, 0, &|_| Ok(())).unwrap();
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
