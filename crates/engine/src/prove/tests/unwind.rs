//! Inductions unwound at a size that no sample comes near, with their words run on the real DFAs.

use super::*;
use crate::automata::Word;
use crate::proof::check::letters_of;

/// Follows the induction from a state at size 200 down to the initial one, and spells the way back.
fn unwind(statement: &Statement, members: &[Vec<usize>]) -> (Vec<Dfa>, Word) {
    let Attempt::Proved(proof) = attempt(statement) else { panic!("{statement} was not proved") };
    let (setting, size) = (Setting::new(statement, &[]).unwrap(), Size { m: 200, n: 200 });
    let (dfa, hints) = (setting.dfa(&setting.result), &proof.stated().hints);
    let both = setting.logic.sets(2 * dfa.width());
    let (s, t) = both.split_at(dfa.width());
    let mut decider = Decider::new(&setting.logic, Limits::default());
    let is_initial = decider.automaton(&dfa.is_initial(t), &both).unwrap();
    let mut rows = Vec::new();
    for row in &hints.reached.table {
        let earlier = dfa.is_in(&hints.states, s) & dfa.is_earlier(&hints.reached.order, s, t);
        let word = letters_of(&row.words[0], &setting.pattern.alphabet).unwrap();
        let step = dfa.leads(&word.iter().map(|&x| plain(x)).collect::<Vec<_>>(), s, t)
            & (dfa.is_initial(s) | earlier);
        rows.push((
            word,
            [dfa.meets(&row.when, t), step].map(|sentence| decider.automaton(&sentence, &both).unwrap()),
        ));
    }
    let mut state: Vec<Vec<bool>> =
        members.iter().map(|set| (0..=200).map(|q| set.contains(&q)).collect()).collect();
    let mut backwards = Word::new();
    while solve(&is_initial, size, &state).is_none() {
        let (word, [_, step]) =
            rows.iter().find(|(_, [fits, _])| solve(fits, size, &state).is_some()).unwrap();
        state = solve(step, size, &state).expect("the row's word leads down");
        backwards.extend(word.iter().rev());
    }
    (operands(statement, size).unwrap(), backwards.into_iter().rev().collect())
}

#[test]
fn inductions_unwind_at_two_hundred_states() {
    let mut rng = testing::rng(5);
    let run = |dfa: &Dfa, from: usize, word: &[usize]| word.iter().fold(from, |q, &x| dfa.next(q, x));
    let reversal = statement("right", "reverse", "a: (2→n-1); b: (0,...,n-2); final: n-1", "2^(n-1)");
    let closure =
        statement("regular", "two-sided-closure", "a: (1→n-2→0); b: (0→...→n-1); final: n-1", "2^(n-2)+1");
    let pattern = "K: a: (m-1→m-2); b: (0→...→m-1); c: id; final: m-1 | L: a: (0→...→n-1); b: id; c: (n-1→...→0); final: n-1";
    let union = statement("left", "union", pattern, "mn");
    for _ in 0..2 {
        let set: Vec<usize> = (0..200).filter(|&q| q == 199 || rng.random()).collect();
        let (l, mut word) = unwind(&reversal, std::slice::from_ref(&set));
        word.reverse();
        assert_eq!((0..200).filter(|&q| l[0].is_final(run(&l[0], q, &word))).collect::<Vec<_>>(), set);

        let set: Vec<usize> = (0..199).filter(|&q| q == 0 || rng.random()).collect();
        let (l, word) = unwind(&closure, std::slice::from_ref(&set));
        let suffixes = word.iter().fold(std::collections::BTreeSet::from([0]), |states, &x| {
            states.into_iter().map(|q| l[0].next(q, x)).chain([0]).collect()
        });
        assert_eq!(Vec::from_iter(suffixes), set);

        let pair = [(); 2].map(|()| rng.random_range(0..200));
        let (both, word) = unwind(&union, &pair.map(|q| vec![q]));
        assert_eq!([0, 1].map(|side| run(&both[side], 0, &word)), pair);
    }
}
