//! Membership in a class, by its rules alone, with words that show a failure.

use super::{Evaluator, chains, semigroup};
use crate::automata::{Class, Dfa, Rule, Violation, Word};
use crate::support::limits::Limit;

/// Why the language of `dfa`, which must be minimal, is outside `class`, if it is. `evaluator`
/// supplies the limits.
pub fn violation(class: Class, dfa: &Dfa, evaluator: &Evaluator) -> Result<Option<Violation>, Limit> {
    if dfa.finals().next().is_none() {
        return Ok(Some(Violation::Empty));
    }
    for &rule in class.rules() {
        if let Some(words) = rule_counterexample(rule, dfa, evaluator)? {
            return Ok(Some(Violation::Breaks(rule, words)));
        }
    }
    Ok(None)
}

/// The words that show a minimal DFA to break `rule`.
pub fn rule_counterexample(rule: Rule, dfa: &Dfa, evaluator: &Evaluator) -> Result<Option<Vec<Word>>, Limit> {
    let start = dfa.initial();
    Ok(match rule {
        Rule::Ideal(side) => chains::find(side, &[true, false], dfa, evaluator)?,
        Rule::Free(side) => chains::find(side, &[true, true], dfa, evaluator)?,
        Rule::Closed(side) => chains::find(side, &[false, true], dfa, evaluator)?,
        Rule::Convex(side) => chains::find(side, &[true, false, true], dfa, evaluator)?,
        Rule::Finite => {
            let live = dfa.live();
            cycle(dfa, |_, to| live[to])
        }
        Rule::Acyclic => cycle(dfa, |from, to| from != to),
        Rule::Confluent => fork(dfa, evaluator)?,
        Rule::NonReturning => {
            let back = dfa.transitions().find(|&(.., to)| to == start);
            back.map(|(from, x, _)| vec![[way(dfa, start, from), vec![x]].concat()])
        }
        Rule::Permutation => {
            let merges = |&x: &usize| {
                let mut entered = vec![false; dfa.states()];
                (0..dfa.states()).any(|q| std::mem::replace(&mut entered[dfa.next(q, x)], true))
            };
            (0..dfa.letters()).find(merges).map(|x| vec![vec![x]])
        }
        Rule::Aperiodic if cycle(dfa, |from, to| from != to).is_none() => None,
        Rule::Aperiodic => {
            let limits = (evaluator.memory(), evaluator.stop());
            semigroup::explore(dfa, is_periodic, true, &mut Dfa::default(), limits)?.map(|word| vec![word])
        }
    })
}

fn way(dfa: &Dfa, from: usize, to: usize) -> Word {
    dfa.shortest_word(from, |q| q == to).unwrap_or_default()
}

/// A word that leads to a cycle of transitions that `counts`, and a word that goes round a cycle from there.
fn cycle(dfa: &Dfa, counts: impl Fn(usize, usize) -> bool) -> Option<Vec<Word>> {
    let (mut on_path, mut seen) = (vec![false; dfa.states()], vec![false; dfa.states()]);
    // A depth-first search: each state on the path, with the number of its letters that were tried.
    let mut path = vec![(dfa.initial(), 0)];
    while let Some((q, x)) = path.pop() {
        (on_path[q], seen[q]) = (x < dfa.letters(), true);
        if x < dfa.letters() {
            path.push((q, x + 1));
            let r = dfa.next(q, x);
            if counts(q, r) && on_path[r] {
                return Some(vec![way(dfa, dfa.initial(), q), [vec![x], way(dfa, r, q)].concat()]);
            }
            path.extend((counts(q, r) && !seen[r]).then_some((r, 0)));
        }
    }
    None
}

/// A word, and two letters that lead on from there to two states that both fix.
fn fork(dfa: &Dfa, evaluator: &Evaluator) -> Result<Option<Vec<Word>>, Limit> {
    let (n, k) = (dfa.states(), dfa.letters());
    evaluator.memory().check_fits("the pairs of letters", (4 * n * k * k) as f64)?;
    for (x, y) in (0..k).flat_map(|y| (0..y).map(move |x| (x, y))) {
        let mut sources = vec![Vec::new(); n];
        (0..n).for_each(|q| [x, y].into_iter().for_each(|letter| sources[dfa.next(q, letter)].push(q)));
        let mut end = vec![None; n];
        for fixed in (0..n).filter(|&q| dfa.next(q, x) == q && dfa.next(q, y) == q) {
            let mut stack = vec![fixed];
            while let Some(q) = stack.pop() {
                match end[q].replace(fixed) {
                    None => stack.extend(&sources[q]),
                    Some(same) if same == fixed => {}
                    Some(_) => return Ok(Some(vec![way(dfa, dfa.initial(), q), vec![x], vec![y]])),
                }
            }
        }
        evaluator.stop().check()?;
    }
    Ok(None)
}

/// Whether the map has a cycle of two states or more.
fn is_periodic(map: &[u32]) -> bool {
    let mut first_met_from = vec![usize::MAX; map.len()];
    (0..map.len()).any(|start| {
        let mut q = start;
        while first_met_from[q] == usize::MAX {
            first_met_from[q] = start;
            q = map[q] as usize;
        }
        first_met_from[q] == start && map[q] as usize != q
    })
}
