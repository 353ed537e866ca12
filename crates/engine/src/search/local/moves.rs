//! The changes that local search tries. All keep the skeleton; the caller drops any that leaves the class.

use rand::RngExt;

use crate::automata::{Arrows, Dfa, below};
use crate::problem::Skeleton;
use crate::search::frames::Random;

/// Lets every letter take each state to the next. Without side conditions this is a minimal member of the class.
pub fn chain(dfa: &mut Dfa, skeleton: &Skeleton) {
    let last = skeleton.ordinary.saturating_sub(1);
    dfa.mark_foreign(0);
    for q in 0..skeleton.ordinary {
        let next = match skeleton.structure.arrows {
            Arrows::Permute => (q + 1) % skeleton.states,
            _ => (q + 1).min(skeleton.states - 1),
        };
        (0..dfa.letters()).for_each(|x| dfa.set_next(q, x, next));
        let is_final = (q == last) != (skeleton.is_ordered() && !skeleton.finals_rise());
        dfa.set_final(q, skeleton.fixed_final(q).unwrap_or(is_final));
    }
}

/// Sometimes takes a letter out of one operand's alphabet, or puts it back. In any case it gives each
/// letter that is out the column of one that is in, since a mutation may have changed either.
pub fn change_alphabets(operands: &mut [Dfa], rng: &mut Random) {
    let (index, letter) = (rng.random_range(0..operands.len()), rng.random_range(0..operands[0].letters()));
    let toggled = operands[index].foreign() ^ u64::from(rng.random_bool(0.1)) << letter;
    let elsewhere = operands
        .iter()
        .enumerate()
        .filter(|(other, _)| *other != index)
        .fold(u64::MAX, |all, (_, dfa)| all & dfa.foreign());
    if toggled != below(operands[0].letters()) && toggled & elsewhere == 0 {
        operands[index].mark_foreign(toggled);
    }
    operands.iter_mut().for_each(|dfa| dfa.set_foreign(dfa.foreign()));
}

/// Makes one small change to one operand, or sometimes a few at once.
pub fn mutate(operands: &mut [Dfa], skeletons: &[Skeleton], rng: &mut Random) {
    let index = rng.random_range(0..operands.len());
    let (dfa, skeleton) = (&mut operands[index], &skeletons[index]);
    if skeleton.ordinary == 0 {
        return;
    }
    let (n, k) = (dfa.states(), dfa.letters());
    loop {
        let [p, q] = [(); 2].map(|()| rng.random_range(0..skeleton.ordinary));
        let (x, y, r) = (rng.random_range(0..k), rng.random_range(0..k), rng.random_range(0..n));
        match rng.random_range(0..100) {
            // A swap keeps a permutation a permutation.
            0..30 => swap(dfa, (p, x), (q, x)),
            30..34 => swap(dfa, (p, x), (p, y)),
            34..44 if skeleton.fixed_final(p).is_none() => {
                dfa.set_final(p, !dfa.is_final(p));
                if rng.random_bool(0.3) {
                    dfa.set_final(q, !dfa.is_final(q));
                }
            }
            // These change a whole letter, which single steps seldom manage in an ordered class.
            44..46 => (0..skeleton.ordinary).for_each(|q| dfa.set_next(q, x, r)),
            46 => (0..skeleton.ordinary).for_each(|q| dfa.set_next(q, x, q)),
            47..50 => {
                let old = dfa.next(p, x);
                for q in 0..skeleton.ordinary {
                    if dfa.next(q, x) == old {
                        dfa.set_next(q, x, r);
                    }
                }
            }
            _ => dfa.set_next(p, x, r),
        }
        if rng.random_bool(0.75) {
            return;
        }
    }
}

/// Makes one letter nearly idle in every operand: all states stay, or all go to the last state, but the initial
/// state and perhaps one more. Witnesses over many letters mostly have such letters.
pub fn make_sparse(operands: &mut [Dfa], skeletons: &[Skeleton], rng: &mut Random) {
    let x = rng.random_range(0..operands[0].letters());
    for (dfa, skeleton) in operands.iter_mut().zip(skeletons).filter(|(_, skeleton)| skeleton.ordinary > 0) {
        let stays = skeleton.allows(1, 1) && (skeleton.ordinary == skeleton.states || rng.random());
        (0..skeleton.ordinary).for_each(|q| dfa.set_next(q, x, if stays { q } else { skeleton.states - 1 }));
        dfa.set_next(0, x, rng.random_range(0..skeleton.states));
        if rng.random() {
            dfa.set_next(rng.random_range(0..skeleton.ordinary), x, rng.random_range(0..skeleton.states));
        }
    }
}

fn swap(dfa: &mut Dfa, (p, x): (usize, usize), (q, y): (usize, usize)) {
    let (first, second) = (dfa.next(p, x), dfa.next(q, y));
    dfa.set_next(p, x, second);
    dfa.set_next(q, y, first);
}

/// Copies `smaller` into `larger`, putting a new state into the operand that has one more.
pub fn grow(smaller: &[Dfa], larger: &mut [Dfa], skeletons: &[Skeleton], rng: &mut Random) {
    for ((old, dfa), skeleton) in smaller.iter().zip(larger).zip(skeletons) {
        if old.states() == dfa.states() {
            dfa.clone_from(old);
        } else {
            insert_state(old, dfa, skeleton, rng);
            dfa.set_foreign(old.foreign());
        }
    }
}

/// The new state is the last ordinary one. It is put beside an old state: on each letter it goes
/// just before or after that one, or does as that one does.
pub fn insert_state(old: &Dfa, dfa: &mut Dfa, skeleton: &Skeleton, rng: &mut Random) {
    let new = skeleton.ordinary - 1;
    for q in 0..new {
        dfa.set_final(q, old.is_final(q));
        (0..old.letters())
            .for_each(|x| dfa.set_next(q, x, old.next(q, x) + usize::from(old.next(q, x) >= new)));
    }
    let beside = rng.random_range(0..new.max(1));
    dfa.set_final(new, skeleton.fixed_final(new).unwrap_or(dfa.is_final(beside) != rng.random_bool(0.2)));
    for x in 0..old.letters() {
        let q = if rng.random_bool(0.1) { rng.random_range(0..new.max(1)) } else { beside };
        let after = dfa.next(q, x);
        let target = match rng.random_range(0..10) {
            0..3 => {
                dfa.set_next(q, x, new);
                after
            }
            3..5 => {
                for p in 0..new {
                    if p != q && dfa.next(p, x) == q {
                        dfa.set_next(p, x, new);
                    }
                }
                q
            }
            5..7 => after,
            7 => new,
            8 => q,
            _ => rng.random_range(0..dfa.states()),
        };
        dfa.set_next(new, x, target);
    }
}
