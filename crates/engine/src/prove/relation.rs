//! The relations on an operand's states that show it to be in its class, at one size.

use rustc_hash::FxHashSet;

use super::sample::{Sample, View};
use crate::automata::Side;
use crate::proof::check::Forbidden;

/// Each pair of states, and whether it is in the least or the greatest relation for the class.
pub fn related(
    sample: &Sample,
    Forbidden { side, shorter, longer }: Forbidden,
    greatest: bool,
) -> Vec<(View, bool)> {
    let dfa = &sample.dfa;
    let pairs: Vec<_> = (0..dfa.states()).flat_map(|p| (0..dfa.states()).map(move |q| (p, q))).collect();
    let skips = |(p, q): (usize, usize)| (0..dfa.letters()).map(move |x| (p, dfa.next(q, x)));
    let successors = |(p, q): (usize, usize)| {
        let reads = (0..dfa.letters()).map(move |x| (dfa.next(p, x), dfa.next(q, x)));
        reads.chain(skips((p, q)).filter(|_| side == Side::AllSided))
    };
    let is_forbidden = |(p, q): (usize, usize)| (dfa.is_final(p), dfa.is_final(q)) == (shorter, longer);
    let ends_badly = |pair: (usize, usize)| {
        let stray = |(p, q)| is_forbidden((p, q)) || (dfa.is_final(p) == shorter && !dfa.is_sink(q));
        is_forbidden(pair) || (side.grows_right() && skips(pair).any(stray))
    };
    // The greatest relation has the pairs that lead to no forbidden one. The least has the pairs that are
    // reached once the longer word has read a letter more.
    let starts = pairs.iter().copied().filter(|&(p, q)| p == 0 || (p == q && side == Side::AllSided));
    let mut marked: FxHashSet<_> = match greatest {
        true => pairs.iter().copied().filter(|&pair| ends_badly(pair)).collect(),
        false => starts.flat_map(skips).collect(),
    };
    loop {
        let count = marked.len();
        for &pair in &pairs {
            if greatest && successors(pair).any(|next| marked.contains(&next)) {
                marked.insert(pair);
            } else if !greatest && marked.contains(&pair) {
                marked.extend(successors(pair));
            }
        }
        if marked.len() == count {
            return pairs
                .iter()
                .map(|&(p, q)| (sample.view(p, Some(q)), marked.contains(&(p, q)) != greatest))
                .collect();
        }
    }
}
