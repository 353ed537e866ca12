//! Fewer subsets, by the largest simulation of an NFA.
//!
//! q simulates p if q is final where p is, and each successor of p is simulated by a successor of q
//! under the same letter. Then q accepts every word that p does, so adding p to a set that has q
//! changes no language. With all such states added, sets that differed only in them are one set.

use super::Nfa;
use crate::automata::bits;
use crate::support::limits::{Limit, Stop};

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(word, &some)| bits(some).map(move |bit| 64 * word + bit))
}

fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

/// Leaves in `set` the states that `keep` has, and says whether any was dropped.
fn restrict(set: &mut [u64], keep: &[u64]) -> bool {
    set.iter_mut()
        .zip(keep)
        .fold(false, |dropped, (word, keep)| std::mem::replace(word, *word & keep) & !keep != 0 || dropped)
}

/// The states from which some word is accepted.
fn live(nfa: &Nfa) -> Vec<u64> {
    let (mut live, mut grew) = (nfa.finals.clone(), true);
    while std::mem::take(&mut grew) {
        for q in (0..nfa.states).rev() {
            if live[q / 64] >> (q % 64) & 1 == 0 && (0..nfa.letters).any(|x| meet(nfa.row(q, x), &live)) {
                live[q / 64] |= 1 << (q % 64);
                grew = true;
            }
        }
    }
    live
}

/// For each state, the set of those that simulate it.
fn simulation(nfa: &Nfa, stop: &Stop) -> Result<Vec<u64>, Limit> {
    let (n, words) = (nfa.states, nfa.words);
    let mut above = vec![0; n * words];
    for set in above.chunks_mut(words) {
        (0..n).for_each(|q| set[q / 64] |= 1 << (q % 64));
    }
    for p in members(&nfa.finals) {
        restrict(&mut above[p * words..][..words], &nfa.finals);
    }
    let (mut answering, mut stale) = (vec![0; words], vec![true; n]);
    while let Some(target) = stale.iter().position(|&is| is) {
        stale[target] = false;
        for x in 0..nfa.letters {
            let enters = |p: &usize| nfa.row(*p, x)[target / 64] >> (target % 64) & 1 == 1;
            let mut sources = (0..n).filter(enters).peekable();
            if sources.peek().is_none() {
                continue;
            }
            answering.fill(0);
            for q in (0..n).filter(|&q| meet(nfa.row(q, x), &above[target * words..][..words])) {
                answering[q / 64] |= 1 << (q % 64);
            }
            sources.for_each(|p| stale[p] |= restrict(&mut above[p * words..][..words], &answering));
        }
        stop.check()?;
    }
    Ok(above)
}

/// Drops the states that accept nothing, and closes the initial set and every set of successors
/// under the simulation. The language stays the same.
pub fn saturate(nfa: &mut Nfa, stop: &Stop) -> Result<(), Limit> {
    let (words, live) = (nfa.words, live(nfa));
    for set in nfa.sets_mut() {
        restrict(set, &live);
    }
    let (above, mut below) = (simulation(nfa, stop)?, vec![0; nfa.states * words]);
    for p in members(&live) {
        members(&above[p * words..][..words]).for_each(|q| below[q * words + p / 64] |= 1 << (p % 64));
    }
    let mut closed = vec![0; words];
    for set in nfa.sets_mut() {
        closed.fill(0);
        for q in members(set) {
            closed.iter_mut().zip(&below[q * words..]).for_each(|(word, more)| *word |= more);
        }
        set.copy_from_slice(&closed);
    }
    Ok(())
}
