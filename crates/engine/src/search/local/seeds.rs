//! Turns a known witness into operands for another alphabet or the next size. The result is only a start:
//! annealing repairs it.

use rand::RngExt;

use super::moves;
use crate::automata::Dfa;
use crate::problem::Skeleton;
use crate::search::frames::Random;

/// `seed` with its states numbered as local search needs: the initial state first and the special ones last.
/// It is `None` if the seed has neither the sizes of `skeletons` nor one state fewer.
pub fn renumbered(seed: &[Dfa], skeletons: &[Skeleton]) -> Option<Vec<Dfa>> {
    let renumber = |(dfa, skeleton): (&Dfa, &Skeleton)| {
        let specials = (skeleton.ordinary..skeleton.states).map(|q| skeleton.special(q)?.state_in(dfa));
        let specials: Vec<usize> = specials.collect::<Option<_>>()?;
        let others = (0..dfa.states()).filter(|q| *q != dfa.initial() && !specials.contains(q));
        let order: Vec<usize> =
            [dfa.initial()].into_iter().chain(others).chain(specials.iter().copied()).collect();
        let fits = order.len() == dfa.states() && (0..=1).any(|more| dfa.states() + more == skeleton.states);
        (fits && dfa.foreign() == 0).then(|| dfa.renumbered(&order))
    };
    seed.iter().zip(skeletons).map(renumber).collect()
}

/// A random way to give `seed` the sizes of `skeletons` and `letters` letters.
pub fn adapted(seed: &[Dfa], skeletons: &[Skeleton], letters: usize, rng: &mut Random) -> Vec<Dfa> {
    let mut operands = seed.to_vec();
    while operands[0].letters() > letters {
        merge_two_letters(&mut operands, skeletons, rng);
    }
    let old_letters = operands[0].letters();
    let kept: Vec<usize> =
        (0..letters).map(|x| if x < old_letters { x } else { rng.random_range(0..old_letters) }).collect();
    for (dfa, skeleton) in operands.iter_mut().zip(skeletons) {
        *dfa = dfa.with_letters(&kept);
        if dfa.states() < skeleton.states {
            let mut larger = skeleton.blank(letters);
            moves::insert_state(dfa, &mut larger, skeleton, rng);
            if rng.random_bool(0.7) {
                imitate(dfa, &mut larger, skeleton, &kept, rng);
            }
            *dfa = larger;
        }
    }
    operands
}

/// Whether a transition does nothing of note: it is a loop, or leads to the last special state.
fn is_idle(dfa: &Dfa, skeleton: &Skeleton, q: usize, x: usize) -> bool {
    dfa.next(q, x) == q || (dfa.next(q, x) + 1 == dfa.states() && skeleton.ordinary < skeleton.states)
}

/// Drops a random letter. Another letter takes over its transitions where its own are idle, and at
/// times where they are not.
fn merge_two_letters(operands: &mut [Dfa], skeletons: &[Skeleton], rng: &mut Random) {
    let letters = operands[0].letters();
    let dropped = rng.random_range(0..letters);
    let heir = (dropped + rng.random_range(1..letters)) % letters;
    let [over_idle, over_others] =
        [(0.0, 0.0), (1.0, 0.0), (1.0, 0.5), (0.5, 0.2)][rng.random_range(0..4)].into();
    let kept: Vec<usize> = (0..letters).filter(|&x| x != dropped).collect();
    for (dfa, skeleton) in operands.iter_mut().zip(skeletons) {
        for q in 0..dfa.states() {
            let chance = if is_idle(dfa, skeleton, q, heir) { over_idle } else { over_others };
            if !is_idle(dfa, skeleton, q, dropped) && rng.random_bool(chance) {
                dfa.set_next(q, heir, dfa.next(q, dropped));
            }
        }
        *dfa = dfa.with_letters(&kept);
    }
}

/// Makes the last ordinary state of `dfa` the counterpart of a state q of `old`, as in a family with a letter
/// for each state. Letter x repeats letter `kept[x]`. A new letter is to the new state what its original is
/// to q, and under that original the new state acts as a third state does.
fn imitate(old: &Dfa, dfa: &mut Dfa, skeleton: &Skeleton, kept: &[usize], rng: &mut Random) {
    let new = skeleton.ordinary - 1;
    if new < 2 {
        return;
    }
    let shifted = |state: usize| state + usize::from(state >= new);
    let [q, third] = [(); 2].map(|()| rng.random_range(1..new));
    let stays = rng.random_bool(0.3);
    dfa.set_final(new, old.is_final(q));
    for x in 0..kept.len() {
        let is_repeated = kept.iter().filter(|&&original| original == kept[x]).count() > 1;
        let model = if is_repeated { third } else { q };
        let of_new = if stays || old.next(model, x) == model { new } else { shifted(old.next(model, x)) };
        let next = |p: usize| if p == new { of_new } else { shifted(old.next(p, x)) };
        let is_new_letter = kept[x] != x;
        let swapped = |p: usize| if is_new_letter && (p == q || p == new) { q + new - p } else { p };
        (0..=new).for_each(|p| dfa.set_next(p, x, swapped(next(swapped(p)))));
    }
}
