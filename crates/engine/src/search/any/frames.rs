//! Frames: final states, and a relation on the states that every letter must keep.
//!
//! The relation is the order of an ordered class, or "apart" for a free class as in
//! `encodings/operands.md`, and is empty for the others. Every operand, renumbered, has its own
//! final states and relation among the frames, and its letters among that frame's maps.

use rand::RngExt;

use super::posets;
use crate::automata::{Arrows, Dfa, Relation, Side, Special, below, bits};
use crate::encoding::Profile;
use crate::problem::Skeleton;
use crate::search::GaveUp;
use crate::search::local::Random;
use crate::support::limits::Stop;

const MAX_POSET_POINTS: usize = 7;
/// The most open pairs of a relation, or states whose being final is open.
const MAX_BITS: usize = 12;
/// The most steps for counting the maps of one frame.
const MAX_COUNTING: usize = 1 << 24;

pub struct Frame {
    skeleton: Skeleton,
    finals: u64,
    /// For each state, the states that it is related to.
    related: Vec<u64>,
}

/// For each state, where a map that is partly chosen may still take it.
type Domains = smallvec::SmallVec<[u64; 16]>;

impl Frame {
    /// `finals` are the ordinary final states.
    fn new(skeleton: &Skeleton, finals: u64, related: Vec<u64>) -> Frame {
        let special = (skeleton.ordinary..skeleton.states).filter(|&q| skeleton.fixed_final(q) == Some(true));
        Frame { skeleton: skeleton.clone(), finals: special.fold(finals, |all, q| all | 1 << q), related }
    }

    /// The frame of an ordered class on the states but the initial one; point i is state i + 1.
    /// `low` are the states on the initial state's side of acceptance.
    fn ordered(skeleton: &Skeleton, poset: &[u64], low: u64) -> Frame {
        let finals = if skeleton.finals_rise() { !low & below(skeleton.ordinary) } else { low };
        Frame::new(skeleton, finals, order(skeleton, poset, low))
    }

    fn profile(&self) -> Profile {
        let others = (self.finals & below(self.skeleton.ordinary) & !1).count_ones() as usize;
        Profile { initial: self.finals & 1 == 1, others }
    }

    /// The frame with the least relation, or unless `is_flat` with a total order if the class has one.
    pub fn simple(skeleton: &Skeleton, profile: Profile, is_flat: bool) -> Frame {
        let (n, points) = (skeleton.states, skeleton.ordinary.saturating_sub(1));
        let finals = u64::from(profile.initial) | below(profile.others) << 1;
        match skeleton.structure.relation {
            Relation::Order { finals_rise } if n > 1 => {
                let poset: Vec<u64> =
                    (0..points).map(|point| if is_flat { 0 } else { below(point) }).collect();
                let low = if finals_rise { points - profile.others } else { profile.others };
                Frame::ordered(skeleton, &poset, below(low + 1))
            }
            Relation::Apart(side) => {
                let frame = Frame::new(skeleton, finals, Vec::new());
                Frame { related: apart_pairs(skeleton, side, frame.finals).0, ..frame }
            }
            _ => Frame::new(skeleton, finals, vec![0; n]),
        }
    }

    pub fn all(skeleton: &Skeleton, profiles: &[Profile], stop: &Stop) -> Result<Vec<Frame>, GaveUp> {
        let (n, points) = (skeleton.states, skeleton.ordinary.saturating_sub(1));
        let few =
            |count: usize, most: usize| if count <= most { Ok(count) } else { Err(GaveUp::TooManyFrames) };
        let mut frames = Vec::new();
        match skeleton.structure.relation {
            Relation::Order { .. } if n > 1 => {
                for poset in posets::all(few(points, MAX_POSET_POINTS)?, stop)? {
                    frames.extend(
                        posets::down_sets(&poset).map(|set| Frame::ordered(skeleton, &poset, set << 1 | 1)),
                    );
                }
            }
            Relation::Apart(side) => {
                for &profile in profiles.iter().filter(|profile| !profile.is_absurd(skeleton)) {
                    let least = Frame::simple(skeleton, profile, true);
                    let open = apart_pairs(skeleton, side, least.finals).1;
                    for chosen in 0..1 << few(open.len(), MAX_BITS)? {
                        let mut related = least.related.clone();
                        for (p, q) in bits(chosen).map(|i| open[i]) {
                            related[p] |= 1 << q;
                            // "No common word" goes both ways.
                            related[q] |= u64::from(side == Side::Left) << p;
                        }
                        frames.push(Frame::new(skeleton, least.finals, related));
                    }
                }
            }
            // The states are numbered along the transitions, so the final ones may be any.
            _ if skeleton.is_acyclic() => {
                frames.extend(
                    (0..1 << few(skeleton.ordinary, MAX_BITS)?)
                        .map(|finals| Frame::new(skeleton, finals, vec![0; n])),
                );
            }
            _ => frames.extend(profiles.iter().map(|&profile| Frame::simple(skeleton, profile, true))),
        }
        frames.retain(|frame| profiles.contains(&frame.profile()));
        Ok(frames)
    }

    pub fn relation(&self) -> &[u64] {
        &self.related
    }

    pub fn dfa(&self, letters: usize, next: impl FnMut(usize, usize) -> usize) -> Dfa {
        Dfa::from_fn(self.skeleton.states, letters, next, |q| self.finals >> q & 1 == 1)
    }

    /// Where a letter may take each state, whatever it does elsewhere.
    fn domains(&self) -> Domains {
        let (skeleton, related) = (&self.skeleton, &self.related);
        let targets = |q: usize| {
            let allowed: u64 = (0..skeleton.states).filter(|&r| skeleton.allows(q, r)).map(|r| 1 << r).sum();
            match skeleton.structure.relation {
                Relation::Apart(Side::AllSided) => {
                    related.iter().filter(|row| *row >> q & 1 == 1).fold(related[q], |all, row| all & row)
                }
                Relation::Order { .. } if skeleton.is_acyclic() => related[q],
                _ if skeleton.is_acyclic() => allowed & !below(q),
                _ => allowed,
            }
        };
        (0..skeleton.states)
            .map(|q| skeleton.fixed_next(q).map_or_else(|| targets(q), |target| 1 << target))
            .collect()
    }

    /// The domains of the later states, once q goes to r.
    fn narrowed(&self, domains: &Domains, q: usize, r: usize) -> Domains {
        let (mut domains, related) = (domains.clone(), &self.related);
        let related_to_r: u64 = (0..related.len()).map(|s| (related[s] >> r & 1) << s).sum();
        for p in q + 1..related.len() {
            domains[p] &= if related[q] >> p & 1 == 1 { related[r] } else { u64::MAX };
            domains[p] &= if related[p] >> q & 1 == 1 { related_to_r } else { u64::MAX };
            domains[p] &= !(u64::from(self.skeleton.structure.arrows == Arrows::Permute) << r);
        }
        domains[q] = 1 << r;
        domains
    }

    /// The DFA whose letters are all the admissible maps.
    pub fn with_every_letter(&self, most: usize) -> Result<Dfa, GaveUp> {
        let (n, mut maps) = (self.skeleton.states, Vec::new());
        let mut stack = vec![(0, self.domains())];
        while let Some((q, domains)) = stack.pop() {
            if q == n {
                maps.extend(domains.iter().map(|target| target.trailing_zeros() as u8));
            } else {
                let children = bits(domains[q]).map(|r| (q + 1, self.narrowed(&domains, q, r)));
                stack.extend(children.filter(|(_, domains)| !domains.contains(&0)));
            }
            if maps.len() > most * n {
                return Err(GaveUp::TooManyFrames);
            }
        }
        Ok(self.dfa(maps.len() / n, |q, x| maps[x * n + q].into()))
    }

    /// The number of admissible maps. States that no longer constrain each other are multiplied out.
    pub fn count(&self, stop: &Stop) -> Result<u128, GaveUp> {
        let skeleton = &self.skeleton;
        let product = |factors: &mut dyn Iterator<Item = usize>| {
            factors.fold(1, |all: u128, some| all.saturating_mul(some as u128))
        };
        if skeleton.structure.arrows == Arrows::Permute {
            return Ok(product(&mut (1..=skeleton.states)));
        }
        // The special states are chosen first, since they have one target each.
        let mut start = self.domains();
        for q in 0..skeleton.states {
            let keeps = |&r: &usize| {
                let fixed =
                    (skeleton.ordinary..skeleton.states).filter_map(|s| Some((s, skeleton.fixed_next(s)?)));
                let is_related = |p: usize, q: usize| self.related[p] >> q & 1 == 1;
                fixed.into_iter().all(|(s, t)| {
                    (!is_related(q, s) || is_related(r, t)) && (!is_related(s, q) || is_related(t, r))
                })
            };
            start[q] = bits(start[q]).filter(keeps).map(|r| 1 << r).sum();
        }
        let from = |q: usize| below(skeleton.ordinary) & !below(q);
        let are_free = |q: usize| bits(from(q)).all(|p| self.related[p] & from(q) & !(1 << p) == 0);
        let first_free = (0..=skeleton.ordinary).find(|&q| are_free(q)).unwrap_or(skeleton.ordinary);
        let (mut stack, mut count) = (vec![(0, start)], 0u128);
        for step in 0..MAX_COUNTING {
            let Some((q, domains)) = stack.pop() else { return Ok(count) };
            if q == first_free {
                count = count.saturating_add(product(
                    &mut domains[q..].iter().map(|targets| targets.count_ones() as usize),
                ));
            } else {
                stack.extend(bits(domains[q]).map(|r| (q + 1, self.narrowed(&domains, q, r))));
            }
            stop.check_at(step)?;
        }
        Err(GaveUp::TooManyFrames)
    }

    /// A random admissible map, unless the draw runs into a dead end. Witnesses are made of maps
    /// that merge little or move little, which are rare among all, so some draws prefer those.
    pub fn random_map(&self, rng: &mut Random) -> Option<Vec<u8>> {
        let (mut domains, mut used) = (self.domains(), !below(self.skeleton.ordinary));
        let [injective, lazy] = [(); 2].map(|()| [0.0, 0.8, 1.0][rng.random_range(0..3)]);
        let lazy: f64 = if rng.random_bool(0.5) { lazy * 0.9 } else { 0.0 };
        for q in 0..self.skeleton.states {
            let mut targets = domains[q];
            for (chance, preferred) in [(lazy, 1 << q), (injective, !used)] {
                targets &=
                    if targets & preferred != 0 && rng.random_bool(chance) { preferred } else { u64::MAX };
            }
            let r = bits(targets).nth(rng.random_range(0..targets.count_ones().max(1) as usize))?;
            (domains, used) = (self.narrowed(&domains, q, r), used | 1 << r);
        }
        Some(domains.iter().map(|target| target.trailing_zeros() as u8).collect())
    }
}

/// The order on all states. A special state below the top is Σ⁺ or ε, and lies above the `low`
/// states: those on the same side of acceptance as the initial state.
fn order(skeleton: &Skeleton, poset: &[u64], low: u64) -> Vec<u64> {
    let below = |p: usize, q: usize| {
        p == q
            || p == 0
            || skeleton.top() == Some(q)
            || (p < skeleton.ordinary && q >= skeleton.ordinary && low >> p & 1 == 1)
            || (0 < q && q < skeleton.ordinary && poset[q - 1] >> (p - 1) & 1 == 1)
    };
    (0..skeleton.states)
        .map(|p| (0..skeleton.states).filter(|&q| below(p, q)).map(|q| 1 << q).sum())
        .collect()
}

/// The pairs that every free language with these final states has apart, and those that some may.
/// Pairs that end in the initial state are left out: no letter leads there, so nothing needs them.
fn apart_pairs(skeleton: &Skeleton, side: Side, finals: u64) -> (Vec<u64>, Vec<(usize, usize)>) {
    let (n, is_final) = (skeleton.states, |q: usize| finals >> q & 1 == 1);
    let dead = skeleton.state_of(Special::Empty);
    // With ε as its only final quotient, a language has no other state that accepts the empty word.
    let is_prefix_free = skeleton.structure.others_final == Some(false);
    let (mut fixed, mut open) = (vec![0u64; n], Vec::new());
    for (p, q) in (0..n).flat_map(|p| (1..n).map(move |q| (p, q))) {
        let never = p == q || (is_final(p) && (is_final(q) || side.grows_right()));
        if p == 0
            || dead == Some(p)
            || dead == Some(q)
            || (is_prefix_free && (is_final(p) || is_final(q)) && !never)
        {
            fixed[p] |= 1 << q;
        } else if !never && (side != Side::Left || p < q) {
            open.push((p, q));
        }
    }
    (fixed, open)
}
