//! Finds what the states of a construction may drop, so that fewer of them are equivalent.
//!
//! The members of the parts are taken as the states of an NFA, and one covers another if it simulates it. In
//! an ideal or a closed language that is the order of the class, and it may also reach from one part to another.

use rustc_hash::FxHashSet;

use super::learn;
use super::sample::{Sample, Tuple, View};
use super::vocabulary::Vocabulary;
use crate::proof::check::{Construction, Kind, Part};
use crate::proof::hints::Cover;
use crate::support::limits::{Limit, Stop};
use crate::tuples::{Covering, Interpreter};

/// A part by its number, and a state of its operand.
type Member = (usize, usize);
/// The numbers of a part that drops members, and of one that covers them.
type Link = (usize, usize);

/// What a member does on its own: whether it accepts, and the members that each letter takes it to.
struct Behaviour {
    member: Member,
    accepts: bool,
    next: Vec<Vec<usize>>,
}

/// The behaviour of each member, in the whole construction or else in its operand.
fn behaviours(construction: &Construction, sample: &Sample, in_whole: bool) -> Vec<Behaviour> {
    let (parts, interpreter) =
        (&construction.parts, Interpreter::new(construction, &sample.operands, &[], sample.size));
    let states = |part: usize| 0..sample.operands[parts[part].operand].states();
    let members: Vec<Member> =
        (0..parts.len()).flat_map(|part| states(part).map(move |q| (part, q))).collect();
    let alone = |(part, q): Member| {
        let mut tuple = Tuple::default();
        tuple[parts[part].slot.0] = 1 << q;
        tuple
    };
    let numbers = |tuple: Tuple| {
        (0..members.len()).filter(|&i| tuple[parts[members[i].0].slot.0] >> members[i].1 & 1 == 1).collect()
    };
    let behaviour = |&member: &Member| {
        let ((part, q), operand) = (member, &sample.operands[parts[member.0].operand]);
        let next = |x| {
            if in_whole { interpreter.next(&alone(member), x) } else { alone((part, operand.next(q, x))) }
        };
        let accepts = if in_whole { interpreter.accepts(&alone(member)) } else { operand.is_final(q) };
        Behaviour { member, accepts, next: (0..operand.letters()).map(|x| numbers(next(x))).collect() }
    };
    members.iter().map(behaviour).collect()
}

/// The greatest simulation along `links`. Of two members that simulate each other, the later covers the earlier.
fn simulation(parts: &[Part], members: &[Behaviour], links: &[Link]) -> Vec<Covering> {
    let count = members.len();
    let may_cover = |low: &Behaviour, high: &Behaviour| {
        (low.member == high.member || links.contains(&(low.member.0, high.member.0)))
            && low.accepts <= high.accepts
    };
    let mut covers: Vec<Vec<bool>> =
        members.iter().map(|low| members.iter().map(|high| may_cover(low, high)).collect()).collect();
    for breaks_ties in [false, true] {
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for (low, high) in (0..count).flat_map(|low| (0..count).map(move |high| (low, high))) {
                let mut moves = members[low].next.iter().zip(&members[high].next);
                let is_tie = breaks_ties && high < low && covers[high][low];
                if covers[low][high]
                    && (is_tie
                        || !moves
                            .all(|(ours, theirs)| ours.iter().all(|&a| theirs.iter().any(|&b| covers[a][b]))))
                {
                    (covers[low][high], has_shrunk) = (false, true);
                }
            }
        }
    }
    let of = |part: usize| (0..count).filter(move |&i| members[i].member.0 == part);
    let covering = |&(drop, by): &Link| {
        let above = |low: usize| {
            of(by)
                .filter(|&high| high != low && covers[low][high])
                .map(|high| 1 << members[high].member.1)
                .sum()
        };
        Covering { drop: parts[drop].slot, by: parts[by].slot, above: of(drop).map(above).collect() }
    };
    links.iter().map(covering).collect()
}

/// What the covers are to lower.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    States,
    /// The members of all states. A state with fewer is easier to describe.
    Members,
}

struct CoverSearch<'a> {
    vocabulary: &'a Vocabulary<'a>,
    samples: &'a [Sample],
    /// For each sample.
    members: Vec<Vec<Behaviour>>,
    aim: Aim,
}

impl CoverSearch<'_> {
    fn interpreter(&self, number: usize, links: &[Link]) -> Interpreter<'_> {
        let (construction, sample) = (self.vocabulary.construction, &self.samples[number]);
        let mut interpreter = Interpreter::new(construction, &sample.operands, &[], sample.size);
        interpreter.coverings = simulation(&construction.parts, &self.members[number], links);
        interpreter
    }

    /// How many states or members the first samples have once they are reduced. `None` if that would change their languages.
    fn weight(&self, links: &[Link]) -> Option<usize> {
        let mut count = 0;
        for (number, sample) in self.samples.iter().enumerate().take(3) {
            let interpreter = self.interpreter(number, links);
            let some_states = sample.states.iter().step_by(1 + sample.states.len() / 30);
            for state in some_states.flat_map(|&state| sample.neighbours(state)) {
                let reduced = interpreter.reduced(&state);
                let moves_alike = (0..sample.letters.len())
                    .all(|x| interpreter.next(&state, x) == interpreter.next(&reduced, x));
                if !moves_alike || interpreter.accepts(&state) != interpreter.accepts(&reduced) {
                    return None;
                }
            }
            let states: FxHashSet<Tuple> =
                sample.states.iter().map(|state| interpreter.reduced(state)).collect();
            count += match self.aim {
                Aim::States => states.len(),
                Aim::Members => states.iter().flatten().map(|part| part.count_ones() as usize).sum(),
            };
        }
        Some(count)
    }

    /// Covers along the fewest of `links` that reduce as well as all do.
    fn learn(&self, mut links: Vec<Link>, stop: &Stop) -> Result<Vec<Cover>, Limit> {
        'links: while let Some(least) = self.weight(&links).filter(|&least| Some(least) < self.weight(&[])) {
            for _ in 0..links.len() {
                let link = links.remove(0);
                if self.weight(&links).is_none_or(|states| states > least) {
                    links.push(link);
                }
                stop.check()?;
            }
            let coverings: Vec<_> =
                (0..self.samples.len()).map(|number| self.interpreter(number, &links).coverings).collect();
            let mut covers = Vec::new();
            for (place, &link) in links.iter().enumerate() {
                match self.describe(link, coverings.iter().map(|own| &own[place]), stop)? {
                    Some(cover) => covers.push(cover),
                    None => {
                        links.remove(place);
                        continue 'links;
                    }
                }
            }
            return Ok(covers);
        }
        Ok(Vec::new())
    }

    /// `coverings` has the link's covering in each sample.
    fn describe<'c>(
        &self,
        (drop, by): Link,
        coverings: impl Iterator<Item = &'c Covering>,
        stop: &Stop,
    ) -> Result<Option<Cover>, Limit> {
        let [dropped, covering] = [drop, by].map(|part| &self.vocabulary.construction.parts[part]);
        let mut examples = Vec::new();
        for (sample, Covering { above, .. }) in self.samples.iter().zip(coverings) {
            for (p, &above) in above.iter().enumerate() {
                // No member covers itself, whatever the cases say.
                let others =
                    (0..sample.operands[covering.operand].states()).filter(|&q| (drop, p) != (by, q));
                examples.extend(others.map(|q| (View::of_numbers(sample.size, p, q), above >> q & 1 == 1)));
            }
        }
        let atoms = self.vocabulary.relation_atoms([dropped.operand, covering.operand]);
        Ok(learn::cases(&examples, &atoms, stop)?.map(|when| Cover {
            drop: dropped.slot,
            by: covering.slot,
            when,
        }))
    }
}

/// Covers that reduce the samples, which are not yet reduced. There are none if nothing is found.
pub fn guess(
    vocabulary: &Vocabulary,
    samples: &[Sample],
    aim: Aim,
    stop: &Stop,
) -> Result<Vec<Cover>, Limit> {
    let parts = &vocabulary.construction.parts;
    // A construction that is no NFA as a whole may still have sets that are.
    for in_whole in [true, false] {
        let is_link = |&(drop, by): &Link| match drop == by {
            true => parts[drop].kind == Kind::Set && (in_whole || !parts[drop].next.has_preimage()),
            false => in_whole && parts[drop].kind != Kind::Flag && parts[by].kind != Kind::Flag,
        };
        let mut links: Vec<Link> = (0..parts.len())
            .flat_map(|drop| (0..parts.len()).map(move |by| (drop, by)))
            .filter(is_link)
            .collect();
        // Those that come first are the first to be left out.
        links.sort_by_key(|&(drop, by)| drop == by);
        let members =
            samples.iter().map(|sample| behaviours(vocabulary.construction, sample, in_whole)).collect();
        let covers = CoverSearch { vocabulary, samples, members, aim }.learn(links, stop)?;
        if !covers.is_empty() {
            return Ok(covers);
        }
    }
    Ok(Vec::new())
}
