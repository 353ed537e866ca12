//! Letters with an index, in templates: one letter for each state i of a range.
//!
//! Each treats the states of the range in three *zones*: those below i, i itself, and those above. A state outside
//! the range goes to an anchor or to i. In the other operand, all these letters act alike.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::template::{Constraints, PLACES, state};
use crate::automata::Dfa;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    Stay,
    Up,
    Down,
    Index,
    To(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Indexed {
    /// The places at the ends of the range.
    pub first: u8,
    pub last: u8,
    pub zones: [Target; 3],
    /// For each place outside the range, `Stay`, `Index` or `To`. Within the range it is `Stay`.
    pub outside: [Target; PLACES],
}

impl Indexed {
    /// A letter over all ordinary states but the initial one, which moves them all as `zone` says.
    pub fn plain(constraints: &Constraints, zone: Target) -> Indexed {
        let pinned = |place: usize| match constraints.skeleton.fixed_next(place) {
            Some(next) if next != place => Target::To(next as u8),
            _ => Target::Stay,
        };
        // Without a special state, the last one is mostly a sink or a final state of its own.
        let last = constraints.skeleton.ordinary.min(PLACES - 1) as u8 - 1;
        Indexed { first: 1, last, zones: [zone; 3], outside: std::array::from_fn(pinned) }
    }

    /// The values of the index among n states. `None` if it has none.
    pub fn values(&self, n: usize) -> Option<std::ops::RangeInclusive<usize>> {
        Some(state(self.first.into(), n)?..=state(self.last.into(), n)?).filter(|values| !values.is_empty())
    }

    /// The cost is 1 for the index, and 1 for each different zone and each other place that moves.
    pub fn cost(&self) -> usize {
        let [below, own, above] = self.zones;
        let zones = [
            Some(below),
            Some(own).filter(|&own| own != below),
            Some(above).filter(|&above| above != below && above != own),
        ];
        1 + zones.iter().flatten().chain(&self.outside).filter(|&&target| target != Target::Stay).count()
    }

    /// Writes its letters into `dfa`, from letter x on. Fails if an image is no state.
    pub fn write(&self, dfa: &mut Dfa, x: usize) -> Option<()> {
        let (n, values) = (dfa.states(), self.values(dfa.states())?);
        for (x, i) in (x..).zip(values.clone()) {
            for q in 0..n {
                let target = match q {
                    _ if values.contains(&q) => self.zones[(q.cmp(&i) as isize + 1) as usize],
                    _ if q < i => self.outside[q],
                    _ => self.outside[PLACES + q - n],
                };
                let image = match target {
                    Target::Stay => q,
                    Target::Up => Some(q + 1).filter(|&next| next < n)?,
                    Target::Down => q.checked_sub(1)?,
                    Target::Index => i,
                    Target::To(place) => state(place.into(), n)?,
                };
                dfa.set_next(q, x, image);
            }
        }
        Some(())
    }

    /// Makes one small random change that keeps what the constraints fix.
    pub fn mutate(&mut self, constraints: &Constraints, rng: &mut Rng) {
        let ordinary = constraints.skeleton.ordinary;
        let anchor = Target::To(*constraints.anchors.choose(rng).expect("state 0 is an anchor") as u8);
        let end = Target::To(rng.random_range(ordinary.min(PLACES - 1)..PLACES) as u8);
        let targets = [
            Target::Stay,
            Target::Stay,
            Target::Index,
            Target::Index,
            anchor,
            end,
            end,
            Target::Up,
            Target::Down,
        ];
        let target = *targets.choose(rng).expect("there are targets");
        match rng.random_range(0..12) {
            0..4 => self.zones[[0, 1, 1, 2][rng.random_range(0..4)]] = target,
            4..6 => (self.zones[0], self.zones[2]) = (target, target),
            6 => self.zones = [target; 3],
            7..10 => {
                let free: Vec<usize> =
                    (0..usize::from(self.first)).chain(usize::from(self.last) + 1..ordinary).collect();
                if let Some(&place) =
                    free.choose(rng).filter(|_| !matches!(target, Target::Up | Target::Down))
                {
                    self.outside[place] = target;
                }
            }
            10 => self.first = rng.random_range(0..3),
            _ => self.last = (ordinary - rng.random_range(1..4)) as u8,
        }
        // One map should have one spelling.
        if self.zones[1] == Target::Index {
            self.zones[1] = Target::Stay;
        }
        for place in 0..PLACES {
            if (self.first..=self.last).contains(&(place as u8))
                || self.outside[place] == Target::To(place as u8)
            {
                self.outside[place] = Target::Stay;
            }
        }
    }

    /// As in `_i for i = 1..n-2`.
    pub fn subscript(&self, size: char) -> String {
        format!("_i for i = {}..{}", name(self.first.into(), size), name(self.last.into(), size))
    }

    /// Its factors in the notation. There are none for the identity.
    pub fn factors(&self, size: char) -> String {
        let (first, last) = (i64::from(self.first), i64::from(self.last));
        let at = |place: i64| name(place, size);
        let image = |target| if let Target::To(place) = target { at(place.into()) } else { "i".to_owned() };
        // Each zone has its ends, the state before it and the state after it.
        let [below, own, above] = self.zones;
        let whole = [at(first), at(last), at(first - 1), at(last + 1)];
        let zones = match own == below || (own, below) == (Target::Stay, Target::Index) {
            true if below == above => vec![(below, whole)],
            _ => vec![
                (below, [at(first), "i-1".into(), at(first - 1), "i".into()]),
                (own, ["i".into(), "i".into(), "i-1".into(), "i+1".into()]),
                (above, ["i+1".into(), at(last), "i".into(), at(last + 1)]),
            ],
        };
        let outside = |places: std::ops::Range<i64>| {
            places
                .map(|place| (self.outside[place as usize], [place, place, 0, 0].map(at)))
                .collect::<Vec<_>>()
        };
        // The states that have one image are gathered in one set.
        let mut factors: Vec<(Target, Vec<String>)> = Vec::new();
        for (target, [low, high, before, after]) in
            [outside(0..first), zones, outside(last + 1..PLACES as i64)].concat()
        {
            let dots = if low == high { "→" } else { "→...→" };
            match target {
                Target::Stay => {}
                Target::Up => factors.push((target, vec![format!("{low}{dots}{after}")])),
                Target::Down => factors.push((target, vec![format!("{high}{dots}{before}")])),
                Target::Index | Target::To(_) => {
                    let states = if low == high { low } else { format!("{low},...,{high}") };
                    match factors.iter_mut().find(|(known, _)| *known == target) {
                        Some((_, set)) => set.push(states),
                        None => factors.push((target, vec![states])),
                    }
                }
            }
        }
        let factor = |(target, set): &(Target, Vec<String>)| match (target, set.join(",")) {
            (Target::Up | Target::Down, path) => format!("({path})"),
            (_, set) if set.contains(',') => format!("({{{set}}}→{})", image(*target)),
            (_, state) => format!("({state}→{})", image(*target)),
        };
        factors.iter().map(factor).collect()
    }
}

/// The state that a place stands for. The places just outside the template have names too.
fn name(place: i64, size: char) -> String {
    match place - PLACES as i64 {
        _ if place < PLACES as i64 / 2 => place.to_string(),
        0 => size.to_string(),
        offset => format!("{size}{offset}"),
    }
}
