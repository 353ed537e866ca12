//! Numbers the templates on the anchors nearest the ends, cheapest first. Each has exactly one
//! number, so any range of numbers can be tried on its own.

use std::collections::BTreeSet;
use std::ops::Range;

use super::score::{Candidate, Rating, Scorer};
use super::template::{Constraints, Finals, Letter, Template};
use crate::problem::Operand;
use crate::support::limits::Limit;

/// The anchors in use from state 0 on, and before the special states.
const HEAD: usize = 3;
const TAIL: usize = 2;

/// The choices for one operand, by how much they add to the cost of its blank template.
struct Choices {
    blank: Template,
    letters: Vec<Vec<Letter>>,
    finals: Vec<Vec<Finals>>,
}

/// A template is a row of slots: for each operand its letters, then its final states.
pub struct Numbering {
    operands: Vec<Choices>,
    /// `ways[s][c]` counts the ways to add cost c in the last s slots. It saturates, which does no
    /// harm: such a count is only ever compared with smaller numbers.
    ways: Vec<[u64; LEVELS]>,
}

fn by_cost<T: Copy>(items: &BTreeSet<T>, cost: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let mut levels = vec![Vec::new(); items.iter().map(&cost).max().map_or(0, |most| most + 1)];
    items.iter().for_each(|item| levels[cost(item)].push(*item));
    levels
}

/// `start`, with each choice that `variants` offers at each place.
fn combinations<T: Copy>(start: T, places: &[usize], variants: impl Fn(T, usize) -> Vec<T>) -> Vec<T> {
    places.iter().fold(vec![start], |all, &place| all.into_iter().flat_map(|t| variants(t, place)).collect())
}

impl Choices {
    fn new(constraints: &Constraints, letters: usize) -> Choices {
        let blank = constraints.blank(letters);
        let mut all_letters = BTreeSet::new();
        for rule in constraints.rules() {
            let mut start = blank.letters[0];
            let (starts, ends) = constraints.sweep_ends();
            start.set_sweep(rule, *starts.end()..=*ends.start());
            constraints.pin(&mut start);
            all_letters.extend(combinations(start, &constraints.movable, |letter, place| {
                let images = constraints.anchors.iter().copied().chain(rule.apply(place));
                let with_image = |image| {
                    let mut letter = letter;
                    letter.set(place, image);
                    letter
                };
                images.collect::<BTreeSet<_>>().into_iter().map(with_image).collect()
            }));
        }
        let mut all_finals = BTreeSet::from([blank.finals]);
        let mut flipped = blank.finals;
        flipped.flip_sweep();
        constraints.pin_finals(&mut flipped);
        for start in [blank.finals, flipped].into_iter().filter(|_| constraints.chooses_finals()) {
            all_finals.extend(combinations(start, &constraints.movable, |finals, place| {
                let mut other = finals;
                other.set(place, !finals.has(place));
                vec![finals, other]
            }));
        }
        Choices {
            letters: by_cost(&all_letters, |letter| letter.cost() - blank.letters[0].cost()),
            finals: by_cost(&all_finals, |finals| finals.cost() - blank.finals.cost()),
            blank,
        }
    }
}

/// Templates that add this cost or more are left out; each budget ends long before them.
const LEVELS: usize = 32;

impl Numbering {
    /// `None` if the side conditions of an operand contradict its class.
    pub fn new(operands: &[Operand], letters: usize) -> Option<Numbering> {
        let choices = |operand| Some(Choices::new(&Constraints::new(operand, HEAD, TAIL)?, letters));
        let operands: Vec<Choices> = operands.iter().map(choices).collect::<Option<_>>()?;
        let mut ways = vec![std::array::from_fn(|cost| u64::from(cost == 0))];
        for choices in operands.iter().rev() {
            let letter: Vec<usize> = choices.letters.iter().map(Vec::len).collect();
            let finals: Vec<usize> = choices.finals.iter().map(Vec::len).collect();
            for counts in [&finals].into_iter().chain(std::iter::repeat_n(&letter, letters)) {
                let later = ways[ways.len() - 1];
                ways.push(std::array::from_fn(|cost| {
                    let splits = counts.iter().zip(later[..=cost].iter().rev());
                    splits
                        .map(|(&count, rest)| rest.saturating_mul(count as u64))
                        .fold(0, u64::saturating_add)
                }));
            }
        }
        Some(Numbering { operands, ways })
    }

    pub fn size(&self) -> u64 {
        self.ways[self.ways.len() - 1].into_iter().fold(0, u64::saturating_add)
    }

    /// The templates with this number, which must be below [`Numbering::size`].
    pub fn templates(&self, number: u64) -> Vec<Template> {
        let mut templates: Vec<Template> = self.operands.iter().map(|o| o.blank.clone()).collect();
        self.write(number, &mut templates);
        templates
    }

    /// The simplest templates that pass, among those with these numbers.
    pub fn search(&self, numbers: Range<u64>, scorer: &mut Scorer) -> Result<Option<Candidate>, Limit> {
        let (mut templates, mut best) = (self.templates(0), None);
        for number in numbers {
            self.write(number, &mut templates);
            if let Rating::Passes { rank } = scorer.rate(&templates, 0.0)? {
                Candidate::offer(&mut best, rank, &templates);
            }
        }
        Ok(best)
    }

    fn write(&self, mut number: u64, templates: &mut [Template]) {
        let (all, later) = self.ways.split_last().expect("there is a slot");
        let mut budget = 0;
        while number >= all[budget] {
            number -= all[budget];
            budget += 1;
        }
        let mut digits = Digits { number, budget, later };
        for (template, choices) in templates.iter_mut().zip(&self.operands) {
            template.letters.fill_with(|| digits.choose(&choices.letters));
            template.finals = digits.choose(&choices.finals);
        }
    }
}

/// What is left of a template's number once its first slots are filled.
struct Digits<'a> {
    number: u64,
    /// The cost still to add.
    budget: usize,
    /// The counts of [`Numbering::ways`] for the slots after the next.
    later: &'a [[u64; LEVELS]],
}

impl Digits<'_> {
    fn choose<T: Copy>(&mut self, by_cost: &[Vec<T>]) -> T {
        let (ways, later) = self.later.split_last().expect("each slot has its counts");
        self.later = later;
        for (cost, choices) in by_cost.iter().enumerate() {
            let count = choices.len() as u64;
            let block = count.saturating_mul(ways[self.budget - cost]);
            if self.number < block {
                let choice = choices[(self.number % count) as usize];
                self.number /= count;
                self.budget -= cost;
                return choice;
            }
            self.number -= block;
        }
        unreachable!("the number is below the sum of the blocks")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::Class;
    use crate::family::template::cost;

    #[test]
    fn numbers_give_different_templates_in_order_of_cost() {
        let classes: Vec<Operand> = Class::all().map(|class| Operand::new(class, 1)).collect();
        for (operands, letters) in classes.chunks(1).map(|one| (one, 2)).chain([(&classes[1..3], 40)]) {
            let numbering = Numbering::new(operands, letters).unwrap();
            let all: Vec<_> = (0..10_000).map(|number| numbering.templates(number)).collect();
            assert!(all.is_sorted_by_key(|templates| cost(templates)));
            assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len());
            assert!(cost(&numbering.templates(numbering.size() - 1)) > cost(&all[all.len() - 1]));
        }
    }

    #[test]
    fn every_choice_has_a_number() {
        // Five anchors, each sent to one of the five, under the identity or one of five constants.
        // Under each of the two shifts, one anchor can also enter the middle.
        let letters = 6 * 5u64.pow(5) + 2 * 6 * 5u64.pow(4);
        let numbering = Numbering::new(&[Operand::new(Class::Regular, 1)], 1).unwrap();
        assert_eq!(numbering.size(), letters * 2u64.pow(6));
    }
}
