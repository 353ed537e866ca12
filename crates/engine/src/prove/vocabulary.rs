//! The atoms and keys that the finder tries, the simplest first.

use crate::notation::{Place, SizeVariable, Uniform};
use crate::proof::case::{Atom, Case, Number, Sign, Slot, Subject};
use crate::proof::check::{Construction, Kind, Part, Sizes};
use crate::proof::hints::{Key, Rank};

/// How many states at each end of an operand get atoms of their own, at least.
const MARGIN: i64 = 3;

pub struct Vocabulary<'a> {
    pub construction: &'a Construction,
    pub pattern: &'a Uniform,
    pub sizes: Sizes,
}

fn constant(offset: i64) -> Number {
    Number::Fixed(Place { variable: None, offset })
}

/// How far the states that the pattern names reach from the start, and from the end.
pub fn margins(pattern: &Uniform) -> [i64; 2] {
    let places = || pattern.operands.iter().flat_map(|operand| operand.written.iter().flatten());
    let head = places().filter(|place| place.variable.is_none()).map(|place| place.offset + 1).max();
    let tail = places().filter(|place| place.variable.is_some()).map(|place| -place.offset).max();
    [head.unwrap_or(0), tail.unwrap_or(0)]
}

impl Vocabulary<'_> {
    /// The state that is `less` below the last one of the part's operand.
    fn last(&self, part: &Part, less: i64) -> Number {
        Number::Fixed(Place { variable: Some(self.pattern.operands[part.operand].size), offset: -1 - less })
    }

    /// The states near the ends, from the outside in.
    fn ends(&self, part: &Part) -> Vec<Number> {
        let [head, tail] = margins(self.pattern).map(|margin| (margin + 1).clamp(MARGIN, 16));
        let both = |d: i64| [(d < head).then(|| constant(d)), (d < tail).then(|| self.last(part, d))];
        (0..head.max(tail)).flat_map(both).flatten().collect()
    }

    /// The atoms for a relation between a state p of the first of these operands and a state p' of the second.
    pub fn relation_atoms(&self, operands: [usize; 2]) -> Vec<Atom> {
        let [first, second] = operands.map(|l| Construction::operand(l).parts.remove(0));
        self.atoms_of(&[(&first, first.slot), (&second, second.slot.twin())], &[])
    }

    pub fn atoms(&self, pairs: bool) -> Vec<Atom> {
        let slots = |part: &Part| [Some(part.slot), pairs.then(|| part.slot.twin())].into_iter().flatten();
        let parts =
            || self.construction.parts.iter().flat_map(|part| slots(part).map(move |slot| (part, slot)));
        let numbers: Vec<_> = parts().filter(|(part, _)| part.kind != Kind::Set).collect();
        let mut sets: Vec<_> =
            parts().filter(|(part, _)| part.kind == Kind::Set).map(|(p, s)| (p, Subject::Part(s))).collect();
        for part in self.construction.parts.iter().filter(|part| pairs && part.kind == Kind::Set) {
            sets.extend([(part, Subject::Differing(part.slot)), (part, Subject::Either(part.slot))]);
        }
        let mut atoms = self.atoms_of(&numbers, &sets);
        // Two sets of one state are compared by their ends.
        let ends = |set| [Number::Least(set), Number::Greatest(set)];
        for (place, &(_, first)) in sets.iter().enumerate().filter(|_| !pairs) {
            for &(_, second) in &sets[..place] {
                for (a, b) in ends(first).into_iter().flat_map(|a| ends(second).map(|b| (a, b))) {
                    atoms.extend(
                        [Sign::Equal, Sign::Below, Sign::Above].map(|sign| Atom::Compare(a, sign, b)),
                    );
                }
            }
        }
        atoms
    }

    /// The atoms for states, and those for the intervals on a cycle, which few proofs need.
    pub fn all_atoms(&self) -> Vec<Atom> {
        self.atoms(false)
            .into_iter()
            .chain(self.sets().map(|set| Atom::TwoIntervals(Subject::Part(set))))
            .collect()
    }

    /// The values that a row may prescribe for an index. None of them tells the two states of a pair apart.
    pub fn indices(&self, pairs: bool) -> Vec<Number> {
        let mut indices = Vec::new();
        for part in self.construction.parts.iter().filter(|part| part.kind != Kind::Flag) {
            let set = if pairs { Subject::Differing(part.slot) } else { Subject::Part(part.slot) };
            if pairs || part.kind == Kind::Set {
                indices.extend([Number::Least(set), Number::Greatest(set)]);
            } else {
                indices.extend([0, -1, 1].map(|offset| Number::Part(part.slot, offset)));
            }
        }
        let ends = self.pattern.indices.iter().flatten().flatten().map(|&end| Number::Fixed(end));
        for end in ends {
            if !indices.contains(&end) {
                indices.push(end);
            }
        }
        indices
    }

    fn atoms_of(&self, numbers: &[(&Part, Slot)], sets: &[(&Part, Subject)]) -> Vec<Atom> {
        let signs = [Sign::Equal, Sign::Below, Sign::Above, Sign::Unequal, Sign::AtMost, Sign::AtLeast];
        let mut atoms = Vec::new();
        for &(_, set) in sets {
            atoms.extend([Sign::Equal, Sign::Unequal].map(|sign| Atom::Include(set, sign, Vec::new())));
        }
        for &(part, slot) in numbers {
            atoms.extend(
                [Sign::Equal, Sign::Unequal].map(|sign| Atom::Include(Subject::Part(slot), sign, Vec::new())),
            );
            for end in self.ends(part).into_iter().filter(|_| part.kind != Kind::Flag) {
                atoms.extend(signs.map(|sign| Atom::Compare(Number::Part(slot, 0), sign, end)));
            }
        }
        for &(part, set) in sets {
            atoms.extend(
                self.ends(part)
                    .into_iter()
                    .flat_map(|end| [true, false].map(|has| Atom::Member(end, has, set))),
            );
        }
        for &(part, set) in sets {
            let near = [constant(0), constant(1), self.last(part, 1), self.last(part, 0)];
            let mut subsets: Vec<u32> = (0..16).collect();
            subsets.sort_by_key(|subset| subset.count_ones());
            let listed = subsets
                .iter()
                .map(|subset| (0..4).filter(|i| subset >> i & 1 == 1).map(|i| [near[i]; 2]).collect());
            let lone = self.ends(part).into_iter().map(|end| vec![[end; 2]]);
            let ranges =
                (0..MARGIN * MARGIN).map(|i| vec![[constant(i / MARGIN), self.last(part, i % MARGIN)]]);
            for ranges in listed.chain(lone).chain(ranges) {
                atoms.extend(
                    [Sign::Equal, Sign::Unequal].map(|sign| Atom::Include(set, sign, ranges.clone())),
                );
            }
            atoms.extend([Atom::Singleton(set), Atom::Interval(set)]);
        }
        let numbers: Vec<_> = numbers.iter().copied().filter(|(part, _)| part.kind != Kind::Flag).collect();
        for offset in [0, -1, 1, -2, 2] {
            for (index, &(_, first)) in numbers.iter().enumerate() {
                let near = Number::Part(first, offset);
                for &(_, second) in &numbers[index + 1..] {
                    atoms.extend(signs.map(|sign| Atom::Compare(Number::Part(second, 0), sign, near)));
                }
                for &(part, set) in sets {
                    atoms.extend([true, false].map(|has| Atom::Member(near, has, set)));
                    for range in [[near, near], [constant(0), near], [near, self.last(part, 0)]] {
                        atoms.extend(
                            [Sign::Equal, Sign::AtMost].map(|sign| Atom::Include(set, sign, vec![range])),
                        );
                    }
                }
            }
        }
        if self.sizes.independent {
            let [m, n] = [SizeVariable::M, SizeVariable::N]
                .map(|name| Number::Fixed(Place { variable: Some(name), offset: 0 }));
            atoms.extend(signs.map(|sign| Atom::Compare(m, sign, n)));
            for small in (self.sizes.from..self.sizes.start).map(|size| constant(size as i64)) {
                atoms.extend([m, n].into_iter().flat_map(|size| {
                    [Sign::Equal, Sign::Above].map(|sign| Atom::Compare(size, sign, small))
                }));
            }
        }
        atoms
    }

    pub fn sets(&self) -> impl Iterator<Item = Slot> {
        self.construction.parts.iter().filter(|part| part.kind == Kind::Set).map(|part| part.slot)
    }

    /// The size of each set, or of its union in the two states of a pair.
    pub fn sizes_of_sets(&self, pairs: bool) -> impl Iterator<Item = Rank> {
        self.sets().map(move |slot| Rank::Size {
            of: if pairs { Subject::Either(slot) } else { Subject::Part(slot) },
        })
    }

    /// `stages` are cases that an order may put first or last.
    pub fn keys(&self, pairs: bool, ordered: bool, stages: &[Case]) -> Vec<Key> {
        let subjects = |part: &Part| match (pairs, ordered) {
            (true, true) if part.kind != Kind::Set && self.construction.parts.len() > 1 => {
                vec![Subject::Part(part.slot), Subject::Differing(part.slot), Subject::Part(part.slot.twin())]
            }
            (true, true) => vec![Subject::Part(part.slot), Subject::Differing(part.slot)],
            (true, false) => vec![Subject::Differing(part.slot), Subject::Either(part.slot)],
            (false, _) => vec![Subject::Part(part.slot)],
        };
        let mut ranks = Vec::new();
        for turn in 0..=MARGIN {
            for (part, of) in self
                .construction
                .parts
                .iter()
                .filter(|part| part.kind != Kind::Flag)
                .flat_map(|part| subjects(part).into_iter().map(move |of| (part, of)))
            {
                let mut readings = vec![(self.last(part, turn), false), (constant(turn), true)];
                if turn > 0 {
                    readings.extend([(constant(turn - 1), false), (self.last(part, turn - 1), true)]);
                }
                ranks.extend(readings.into_iter().map(|(from, upward)| Rank::Digits { of, from, upward }));
            }
        }
        let is_empty = |set: Subject| Case(vec![Atom::Include(set, Sign::Equal, Vec::new())]);
        let slots = || self.construction.parts.iter().map(|part| part.slot);
        let plain =
            slots().map(Subject::Part).chain(slots().filter(|_| pairs).map(Subject::Differing)).map(is_empty);
        ranks.extend(stages.iter().cloned().chain(plain).map(|when| Rank::Case { when }));
        ranks.extend(self.sizes_of_sets(pairs));
        // These cases say that the set has a state near an end, and some other state too.
        for part in self.construction.parts.iter().filter(|part| !pairs && part.kind == Kind::Set) {
            let set = Subject::Part(part.slot);
            let waits = |end| {
                Case(vec![Atom::Member(end, true, set), Atom::Include(set, Sign::Unequal, vec![[end; 2]])])
            };
            ranks.extend(self.ends(part).into_iter().map(|end| Rank::Case { when: waits(end) }));
        }
        let both = |rank: Rank| [false, true].map(|larger_first| Key { rank: rank.clone(), larger_first });
        ranks.into_iter().flat_map(both).collect()
    }
}
