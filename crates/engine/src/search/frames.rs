//! Frames: the final states of an operand, and a relation on its states that every letter must keep.
//!
//! The relation is the order of an ordered class, or "apart" for a free class as in
//! `encodings/operands.md`, and is empty for the others. A map on the states is *admissible* if it
//! keeps the relation and the special states, and goes where the class lets transitions go. Every
//! operand can be renumbered so that its frame is in [`Frame::all`] and its letters are admissible.

use rand::RngExt;

use super::answer::GaveUp;
use super::bitset::{has, set_of};
use super::posets;
use crate::automata::{Arrows, Dfa, Relation, Side, Special, below, bits};
use crate::encoding::Profile;
use crate::evaluate::SMALL;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::Stop;

/// The random numbers of the heuristics.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

const MAX_POSET_POINTS: usize = 7;
/// The most yes-or-no choices that tell frames apart: optional pairs, or final states.
const MAX_CHOICES: usize = 12;
/// The most steps for counting the maps of one frame.
const MAX_COUNTING: usize = 1 << 24;

pub struct Frame {
    skeleton: Skeleton,
    finals: u64,
    /// For each state, the states that it is related to. In an order, those at or above it.
    related: Vec<u64>,
}

/// For each state, the targets that a partly chosen map may still give it.
type Domains = smallvec::SmallVec<[u64; 16]>;

/// Refuses classes in which an admissible letter can lead out of the class, and large operands.
pub fn check_classes(problem: &Problem) -> Result<(), GaveUp> {
    match problem.operands().iter().find(|operand| !operand.class.structure().is_definition) {
        Some(operand) => Err(GaveUp::NoFrames(operand.class)),
        None if problem.operands().iter().any(|operand| operand.states > SMALL) => Err(GaveUp::TooManyFrames),
        None => Ok(()),
    }
}

fn at_most(count: usize, most: usize) -> Result<usize, GaveUp> {
    if count <= most { Ok(count) } else { Err(GaveUp::TooManyFrames) }
}

/// Listing frames.
impl Frame {
    /// `finals` are the ordinary final states.
    fn new(skeleton: &Skeleton, finals: u64, related: Vec<u64>) -> Frame {
        let special = (skeleton.ordinary..skeleton.states).filter(|&q| skeleton.fixed_final(q) == Some(true));
        Frame { skeleton: skeleton.clone(), finals: finals | set_of(special), related }
    }

    /// The frame of an ordered class. `poset` orders the ordinary states but the initial one, with
    /// point i as state i + 1. `low` are the states that are final exactly if the initial state is.
    fn ordered(skeleton: &Skeleton, poset: &[u64], low: u64) -> Frame {
        let finals = if skeleton.finals_rise() { !low & below(skeleton.ordinary) } else { low };
        Frame::new(skeleton, finals, order(skeleton, poset, low))
    }

    fn profile(&self) -> Profile {
        let others = (self.finals & below(self.skeleton.ordinary) & !1).count_ones() as usize;
        Profile { initial: has(self.finals, 0), others }
    }

    /// The frame for `profile` with the least relation.
    pub fn flat(skeleton: &Skeleton, profile: Profile) -> Frame {
        Frame::with_poset(skeleton, profile, |_| 0)
    }

    /// The frame for `profile` with a total order, or in a class without an order the flat one.
    pub fn chain(skeleton: &Skeleton, profile: Profile) -> Frame {
        Frame::with_poset(skeleton, profile, below)
    }

    fn with_poset(skeleton: &Skeleton, profile: Profile, points_below: fn(usize) -> u64) -> Frame {
        let finals = u64::from(profile.initial) | below(profile.others) << 1;
        match skeleton.structure.relation {
            Relation::Order { finals_rise } if skeleton.states > 1 => {
                let points = skeleton.ordinary.saturating_sub(1);
                let poset: Vec<u64> = (0..points).map(points_below).collect();
                let low_points = if finals_rise { points - profile.others } else { profile.others };
                Frame::ordered(skeleton, &poset, below(low_points + 1))
            }
            Relation::Apart(side) => {
                let frame = Frame::new(skeleton, finals, Vec::new());
                Frame { related: ApartPairs::of(skeleton, side, frame.finals).forced, ..frame }
            }
            _ => Frame::new(skeleton, finals, vec![0; skeleton.states]),
        }
    }

    /// Every frame with one of `profiles`, up to renumbering the states.
    pub fn all(skeleton: &Skeleton, profiles: &[Profile], stop: &Stop) -> Result<Vec<Frame>, GaveUp> {
        let mut frames = Vec::new();
        match skeleton.structure.relation {
            Relation::Order { .. } if skeleton.states > 1 => {
                let points = at_most(skeleton.ordinary.saturating_sub(1), MAX_POSET_POINTS)?;
                for poset in posets::all(points, stop)? {
                    for low_points in posets::down_sets(&poset) {
                        frames.push(Frame::ordered(skeleton, &poset, low_points << 1 | 1));
                    }
                }
            }
            Relation::Apart(side) => {
                for &profile in profiles.iter().filter(|profile| !profile.is_impossible(skeleton)) {
                    let finals = Frame::flat(skeleton, profile).finals;
                    let ApartPairs { forced, optional } = ApartPairs::of(skeleton, side, finals);
                    for chosen in 0..1 << at_most(optional.len(), MAX_CHOICES)? {
                        let mut related = forced.clone();
                        for (p, q) in bits(chosen).map(|index| optional[index]) {
                            related[p] |= 1 << q;
                            // For suffixes, "apart" means having no common word, which is symmetric.
                            if side == Side::Left {
                                related[q] |= 1 << p;
                            }
                        }
                        frames.push(Frame::new(skeleton, finals, related));
                    }
                }
            }
            // The states are numbered along the transitions, so the final ones cannot be put first.
            _ if skeleton.is_acyclic() => {
                for finals in 0..1 << at_most(skeleton.ordinary, MAX_CHOICES)? {
                    frames.push(Frame::new(skeleton, finals, vec![0; skeleton.states]));
                }
            }
            _ => frames.extend(profiles.iter().map(|&profile| Frame::flat(skeleton, profile))),
        }
        frames.retain(|frame| profiles.contains(&frame.profile()));
        Ok(frames)
    }
}

/// The admissible maps of a frame.
impl Frame {
    pub fn relation(&self) -> &[u64] {
        &self.related
    }

    fn is_related(&self, p: usize, q: usize) -> bool {
        has(self.related[p], q)
    }

    /// The DFA with the frame's final states and the transitions `next`.
    pub fn dfa(&self, letters: usize, next: impl FnMut(usize, usize) -> usize) -> Dfa {
        Dfa::from_fn(self.skeleton.states, letters, next, |q| has(self.finals, q))
    }

    /// Where a letter may take `q`, whatever it does to the other states.
    fn domain(&self, q: usize) -> u64 {
        let skeleton = &self.skeleton;
        if let Some(target) = skeleton.fixed_next(q) {
            return 1 << target;
        }
        let allowed = set_of((0..skeleton.states).filter(|&r| skeleton.allows(q, r)));
        match skeleton.structure.relation {
            // For subwords, q and every state that is apart from q are apart from its successors.
            Relation::Apart(Side::AllSided) => {
                let apart_from_q = self.related.iter().filter(|&&row| has(row, q));
                apart_from_q.fold(self.related[q], |targets, row| targets & row)
            }
            Relation::Order { .. } if skeleton.is_acyclic() => self.related[q],
            _ if skeleton.is_acyclic() => allowed & !below(q),
            _ => allowed,
        }
    }

    fn domains(&self) -> Domains {
        (0..self.skeleton.states).map(|q| self.domain(q)).collect()
    }

    /// The domains once `q` goes to `target`. Only those of the later states are narrowed.
    fn narrowed(&self, domains: &Domains, q: usize, target: usize) -> Domains {
        let n = self.skeleton.states;
        let related_to_target = set_of((0..n).filter(|&s| self.is_related(s, target)));
        let mut domains = domains.clone();
        for p in q + 1..n {
            if self.is_related(q, p) {
                domains[p] &= self.related[target];
            }
            if self.is_related(p, q) {
                domains[p] &= related_to_target;
            }
            if self.skeleton.structure.arrows == Arrows::Permute {
                domains[p] &= !(1 << target);
            }
        }
        domains[q] = 1 << target;
        domains
    }

    /// The DFA whose letters are all the admissible maps, unless there are more than `most`.
    pub fn with_every_letter(&self, most: usize) -> Result<Dfa, GaveUp> {
        let n = self.skeleton.states;
        let mut maps = Vec::new();
        // A depth-first search, in which the states below q have their targets.
        let mut stack = vec![(0, self.domains())];
        while let Some((q, domains)) = stack.pop() {
            if q == n {
                maps.extend(as_map(&domains));
                at_most(maps.len(), most * n)?;
            } else {
                let children = bits(domains[q]).map(|target| (q + 1, self.narrowed(&domains, q, target)));
                stack.extend(children.filter(|(_, domains)| !domains.contains(&0)));
            }
        }
        Ok(self.dfa(maps.len() / n, |q, x| maps[x * n + q].into()))
    }

    /// The number of admissible maps, without listing all of them.
    pub fn count(&self, stop: &Stop) -> Result<u128, GaveUp> {
        let skeleton = &self.skeleton;
        if skeleton.structure.arrows == Arrows::Permute {
            return Ok((1..=skeleton.states as u128).fold(1, u128::saturating_mul));
        }
        // The special states have one target each, so what they demand is applied at the start.
        let mut start = self.domains();
        for q in 0..skeleton.states {
            start[q] = set_of(bits(start[q]).filter(|&target| self.fits_special_states(q, target)));
        }
        // From this state on the choices are independent, so their numbers are multiplied.
        let first_free =
            (0..=skeleton.ordinary).find(|&q| self.are_unrelated_from(q)).unwrap_or(skeleton.ordinary);
        let mut count = 0u128;
        let mut stack = vec![(0, start)];
        for step in 0..MAX_COUNTING {
            let Some((q, domains)) = stack.pop() else { return Ok(count) };
            if q == first_free {
                let choices = domains[q..].iter().map(|targets| u128::from(targets.count_ones()));
                count = count.saturating_add(choices.fold(1, u128::saturating_mul));
            } else {
                stack.extend(bits(domains[q]).map(|target| (q + 1, self.narrowed(&domains, q, target))));
            }
            stop.check_at(step)?;
        }
        Err(GaveUp::TooManyFrames)
    }

    /// Whether taking `q` to `target` keeps the relation between `q` and each special state.
    fn fits_special_states(&self, q: usize, target: usize) -> bool {
        for special in self.skeleton.ordinary..self.skeleton.states {
            let Some(its_target) = self.skeleton.fixed_next(special) else { continue };
            if (self.is_related(q, special) && !self.is_related(target, its_target))
                || (self.is_related(special, q) && !self.is_related(its_target, target))
            {
                return false;
            }
        }
        true
    }

    /// Whether no two ordinary states from `first` on are related.
    fn are_unrelated_from(&self, first: usize) -> bool {
        let states = below(self.skeleton.ordinary) & !below(first);
        bits(states).all(|p| self.related[p] & states & !(1 << p) == 0)
    }

    /// The map that moves no state, if it is admissible. It keeps every relation.
    pub fn identity(&self) -> Option<Vec<u8>> {
        let stays = |q: usize| has(self.domain(q), q).then_some(q as u8);
        (0..self.skeleton.states).map(stays).collect()
    }

    /// A random admissible map, unless the draw runs into a dead end. Witnesses are made of maps
    /// that merge little, move little or take most states to the last, which are rare among all maps, so some draws prefer those.
    /// An `upward` map takes no state to a lower number where it can help it.
    pub fn random_map(&self, upward: bool, rng: &mut Random) -> Option<Vec<u8>> {
        const BIASES: [f64; 3] = [0.0, 0.8, 1.0];
        let chance_of_unused = BIASES[rng.random_range(0..3)];
        let bias_to_loops = BIASES[rng.random_range(0..3)];
        let chance_of_loop = if rng.random_bool(0.5) { bias_to_loops * 0.9 } else { 0.0 };
        let chance_of_last = if rng.random_bool(0.3) { rng.random() } else { 0.0 };
        let last = 1 << (self.skeleton.states - 1);
        let mut domains = self.domains();
        let mut used = !below(self.skeleton.ordinary);
        for q in 0..self.skeleton.states {
            let mut targets = domains[q];
            let preferences = [
                (f64::from(upward), !below(q)),
                (chance_of_last, last),
                (chance_of_loop, 1 << q),
                (chance_of_unused, !used),
            ];
            for (chance, preferred) in preferences {
                if targets & preferred != 0 && rng.random_bool(chance) {
                    targets &= preferred;
                }
            }
            let target = bits(targets).nth(rng.random_range(0..targets.count_ones().max(1) as usize))?;
            domains = self.narrowed(&domains, q, target);
            used |= 1 << target;
        }
        Some(as_map(&domains).collect())
    }
}

/// The target of each state, when each domain has just one.
fn as_map(domains: &Domains) -> impl Iterator<Item = u8> {
    domains.iter().map(|targets| targets.trailing_zeros() as u8)
}

/// For each state, the states at or above it. The arguments are those of [`Frame::ordered`].
fn order(skeleton: &Skeleton, poset: &[u64], low: u64) -> Vec<u64> {
    let is_at_most = |p: usize, q: usize| {
        if p == q || p == 0 || skeleton.top() == Some(q) {
            true
        } else if q >= skeleton.ordinary {
            // A special state below the top is Σ⁺ or ε, and lies above just the low states.
            p < skeleton.ordinary && has(low, p)
        } else {
            q > 0 && has(poset[q - 1], p - 1)
        }
    };
    (0..skeleton.states).map(|p| set_of((0..skeleton.states).filter(|&q| is_at_most(p, q)))).collect()
}

/// Which states can be apart in a free language with given final states. Pairs that end in the
/// initial state are left out: no letter leads there, so no map depends on them.
struct ApartPairs {
    /// For each state, those that it is apart from in every such language.
    forced: Vec<u64>,
    /// The pairs that are apart in some such languages. A symmetric pair is listed once.
    optional: Vec<(usize, usize)>,
}

impl ApartPairs {
    fn of(skeleton: &Skeleton, side: Side, finals: u64) -> ApartPairs {
        let n = skeleton.states;
        let dead = skeleton.state_of(Special::Empty);
        // In these classes the one final state accepts just ε, which no other state accepts.
        let only_epsilon_is_final = skeleton.structure.others_final == Some(false);
        let mut pairs = ApartPairs { forced: vec![0; n], optional: Vec::new() };
        for p in 0..n {
            for q in 1..n {
                // ε is a word of every final state, and a prefix of every word.
                let is_impossible = p == q || (has(finals, p) && (has(finals, q) || side.grows_right()));
                let involves_epsilon = only_epsilon_is_final && (has(finals, p) || has(finals, q));
                if p == 0 || dead == Some(p) || dead == Some(q) || (involves_epsilon && !is_impossible) {
                    pairs.forced[p] |= 1 << q;
                } else if !is_impossible && (side != Side::Left || p < q) {
                    pairs.optional.push((p, q));
                }
            }
        }
        pairs
    }
}
