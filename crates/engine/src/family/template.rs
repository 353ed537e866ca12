//! The patterns that the search moves among, in a form that is quick to change and to write out.
//!
//! A template is an automaton on twelve *places*. Places 0 to 5 stand for the states 0 to 5, and
//! places 6 to 11 for n-6 to n-1. The two middle places always follow their letter's rule and
//! agree on being final, and so do the states between them. The other ten are the *anchors*.

use std::ops::RangeInclusive;

use super::indexed::Indexed;
use crate::automata::Dfa;
use crate::problem::{Operand, Skeleton};

pub const PLACES: usize = 12;
/// The anchors at each end.
pub const ANCHORS: usize = PLACES / 2 - 1;
const MIDDLE: RangeInclusive<usize> = ANCHORS..=ANCHORS + 1;

/// The state that a place stands for, if there is one among n.
pub fn state(place: usize, n: usize) -> Option<usize> {
    if place <= ANCHORS { (place < n).then_some(place) } else { (n + place).checked_sub(PLACES) }
}

/// The longest range of places around the middle in which all pass `test`.
fn around_middle(test: impl Fn(usize) -> bool) -> RangeInclusive<usize> {
    let below = (0..ANCHORS).rev().take_while(|&p| test(p)).count();
    let above = (ANCHORS + 2..PLACES).take_while(|&p| test(p)).count();
    ANCHORS - below..=ANCHORS + 1 + above
}

/// The states from one end of a range of places to the other; none if the ends have crossed.
fn states(places: &RangeInclusive<usize>, n: usize) -> std::ops::Range<usize> {
    *places.start()..(n + places.end() + 1).saturating_sub(PLACES)
}

/// What a letter does to the middle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rule {
    Stay,
    Up,
    Down,
    To(u8),
}

impl Rule {
    pub fn apply(self, place: usize) -> Option<usize> {
        match self {
            Rule::Stay => Some(place),
            Rule::Up => Some(place + 1).filter(|&p| p < PLACES),
            Rule::Down => place.checked_sub(1),
            Rule::To(target) => Some(target.into()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Letter {
    rule: Rule,
    images: [u8; PLACES],
    /// If it is there, it takes the place of the other fields.
    pub indexed: Option<Indexed>,
}

impl Letter {
    pub const IDENTITY: Letter =
        Letter { rule: Rule::Stay, images: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], indexed: None };

    pub fn rule(&self) -> Rule {
        self.rule
    }

    pub fn image(&self, place: usize) -> usize {
        self.images[place].into()
    }

    pub fn set(&mut self, anchor: usize, image: usize) {
        self.images[anchor] = image as u8;
    }

    /// The *sweep*: the places around the middle that follow the rule.
    pub fn sweep(&self) -> RangeInclusive<usize> {
        around_middle(|p| self.rule.apply(p) == Some(self.image(p)))
    }

    /// Fixes the places of the old sweep, and lets those of `sweep` follow `rule` where they can.
    pub fn set_sweep(&mut self, rule: Rule, sweep: RangeInclusive<usize>) {
        self.sweep().for_each(|p| self.set(p, p));
        self.rule = rule;
        sweep.chain(MIDDLE).for_each(|p| self.set(p, rule.apply(p).unwrap_or(p)));
    }

    /// The anchors that move, but not with the sweep.
    fn exceptions(&self) -> impl Iterator<Item = usize> {
        let sweep = self.sweep();
        (0..PLACES).filter(move |p| !sweep.contains(p) && self.image(*p) != *p)
    }

    /// The cost is 1 for a sweep that moves, and 1 for each exception.
    pub fn cost(&self) -> usize {
        match &self.indexed {
            Some(indexed) => indexed.cost(),
            None => usize::from(self.rule != Rule::Stay) + self.exceptions().count(),
        }
    }

    /// Writes letter x of `dfa`. Fails if the states are too few to keep the places apart.
    fn write(&self, dfa: &mut Dfa, x: usize) -> Option<()> {
        let n = dfa.states();
        (0..n).for_each(|q| dfa.set_next(q, x, q));
        for q in states(&self.sweep(), n) {
            let image = match self.rule {
                Rule::Stay => break,
                Rule::Up => q + 1,
                Rule::Down => q - 1,
                Rule::To(place) => state(place.into(), n)?,
            };
            dfa.set_next(q, x, image);
        }
        for place in self.exceptions() {
            let (q, image) = (state(place, n)?, state(self.image(place), n)?);
            if ![q, image].contains(&dfa.next(q, x)) {
                return None;
            }
            dfa.set_next(q, x, image);
        }
        Some(())
    }
}

/// Which places are final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Finals([bool; PLACES]);

impl Finals {
    pub fn has(&self, place: usize) -> bool {
        self.0[place]
    }

    pub fn set(&mut self, anchor: usize, is_final: bool) {
        self.0[anchor] = is_final;
    }

    /// The places around the middle that agree with it.
    fn sweep(&self) -> RangeInclusive<usize> {
        around_middle(|p| self.has(p) == self.has(ANCHORS))
    }

    /// Turns the middle, and the places that agree with it, from final to not or back.
    pub fn flip_sweep(&mut self) {
        self.sweep().for_each(|p| self.0[p] ^= true);
    }

    fn exceptions(&self) -> impl Iterator<Item = usize> {
        let sweep = self.sweep();
        (0..PLACES).filter(move |p| self.has(*p) && !sweep.contains(p))
    }

    /// The cost is 1 for a final middle, and 1 for each final anchor apart from it.
    pub fn cost(&self) -> usize {
        usize::from(self.has(ANCHORS)) + self.exceptions().count()
    }
}

/// The template of one operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Template {
    pub letters: Vec<Letter>,
    pub finals: Finals,
    /// A bit for each letter outside its alphabet.
    pub foreign: u64,
}

impl Template {
    fn own_letters(&self) -> impl Iterator<Item = (usize, &Letter)> {
        self.letters.iter().enumerate().filter(|&(x, _)| self.foreign.unbounded_shr(x as u32) & 1 == 0)
    }

    pub fn cost(&self) -> usize {
        self.own_letters().map(|(_, letter)| letter.cost()).sum::<usize>() + self.finals.cost()
    }

    /// Writes the operand into `dfa`, whose size it takes, with so many `copies` of each letter. Fails if
    /// that is too small.
    pub fn write(&self, dfa: &mut Dfa, copies: &[usize]) -> Option<()> {
        let n = dfa.states();
        if dfa.letters() != copies.iter().sum::<usize>() {
            *dfa = Dfa::new(n, copies.iter().sum());
        }
        let middle = if self.finals.has(ANCHORS) { states(&self.finals.sweep(), n) } else { 0..0 };
        (0..n).for_each(|q| dfa.set_final(q, middle.contains(&q)));
        for place in self.finals.exceptions() {
            dfa.set_final(state(place, n)?, true);
        }
        for (number, letter) in self.own_letters() {
            let first: usize = copies[..number].iter().sum();
            match &letter.indexed {
                Some(indexed) => indexed.write(dfa, first)?,
                None => (first..first + copies[number]).try_for_each(|x| letter.write(dfa, x))?,
            }
        }
        dfa.set_foreign(self.foreign);
        Some(())
    }
}

/// How many letters each letter of the templates stands for, if the operands have the sizes of `dfas`. `None` if an
/// index has no value.
pub fn copies(templates: &[Template], dfas: &[Dfa]) -> Option<Vec<usize>> {
    let mut copies = vec![1; templates[0].letters.len()];
    for (template, dfa) in templates.iter().zip(dfas) {
        for (letter, copies) in template.letters.iter().zip(&mut copies) {
            if let Some(indexed) = &letter.indexed {
                *copies = indexed.values(dfa.states())?.count();
            }
        }
    }
    Some(copies)
}

/// The total cost of the templates of all operands.
pub fn cost(templates: &[Template]) -> usize {
    templates.iter().map(Template::cost).sum()
}

/// What an operand's class and side conditions fix in its template, and what they leave open.
#[derive(Clone, Debug)]
pub struct Constraints {
    pub skeleton: Skeleton,
    /// The anchors in use.
    pub anchors: Vec<usize>,
    /// Those of them whose images are open.
    pub movable: Vec<usize>,
}

impl Constraints {
    /// Uses `head` anchors from 0 on, and `tail` before the special states. `None` if the side
    /// conditions contradict the class.
    pub fn new(operand: &Operand, head: usize, tail: usize) -> Option<Constraints> {
        let skeleton = Skeleton::of(&Operand { states: PLACES, ..operand.clone() })?;
        let tail_start = skeleton.ordinary.saturating_sub(tail).max(PLACES - ANCHORS);
        let anchors: Vec<usize> = (0..head.min(ANCHORS)).chain(tail_start..PLACES).collect();
        let movable = anchors.iter().copied().filter(|&p| p < skeleton.ordinary).collect();
        Some(Constraints { skeleton, anchors, movable })
    }

    /// Whether the final states are open.
    pub fn chooses_finals(&self) -> bool {
        self.skeleton.fixed_final(0).is_none()
    }

    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        [Rule::Stay, Rule::Up, Rule::Down].into_iter().chain(self.anchors.iter().map(|&p| Rule::To(p as u8)))
    }

    /// The places at which a sweep may start, and those at which it may end.
    pub fn sweep_ends(&self) -> (RangeInclusive<usize>, RangeInclusive<usize>) {
        let head = self.anchors.partition_point(|&p| p < ANCHORS);
        (0..=head, self.anchors[head] - 1..=self.skeleton.ordinary - 1)
    }

    /// The template with only loops where the class leaves a choice, and as few final states as it allows.
    pub fn blank(&self, letters: usize) -> Template {
        let mut letter = Letter::IDENTITY;
        (0..PLACES).for_each(|p| letter.set(p, self.skeleton.fixed_next(p).unwrap_or(p)));
        let finals = Finals(std::array::from_fn(|p| self.skeleton.fixed_final(p) == Some(true)));
        Template { letters: vec![letter; letters], finals, foreign: 0 }
    }

    /// Restores what the class fixes, after a sweep was changed.
    pub fn pin(&self, letter: &mut Letter) {
        for place in self.skeleton.ordinary..PLACES {
            letter.set(place, self.skeleton.fixed_next(place).unwrap_or(place));
        }
    }

    /// Restores the final states that the class fixes.
    pub fn pin_finals(&self, finals: &mut Finals) {
        for place in self.skeleton.ordinary..PLACES {
            finals.set(place, self.skeleton.fixed_final(place) == Some(true));
        }
    }
}
