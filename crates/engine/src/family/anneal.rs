//! Simulated annealing over templates. The energy is the shortfall at the probes plus a price for
//! each unit of cost, and a run depends on nothing but its seed and its start.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::score::{Candidate, Rating, Scorer};
use super::template::{self, ANCHORS, Constraints, Rule, Template};
use crate::problem::Operand;
use crate::support::limits::Limit;

/// The work of one run, in the scorer's rough nanoseconds.
const RUN_WORK: u64 = 100_000_000;
/// The work of making one proposal.
const STEP_WORK: u64 = 150;

/// One run, from `start` or from nothing. It returns the simplest templates that passed.
pub fn run(
    operands: &[Operand],
    letters: usize,
    start: Option<&[Template]>,
    seed: u64,
    scorer: &mut Scorer,
) -> Result<Option<Candidate>, Limit> {
    let mut rng = Rng::seed_from_u64(seed);
    // No one width, temperature or price suits every problem, so each run draws its own.
    let (head, tail) = match start {
        Some(_) => (ANCHORS, ANCHORS),
        None => (rng.random_range(2..=ANCHORS), rng.random_range(1..ANCHORS)),
    };
    let constraints: Vec<Constraints> =
        operands.iter().filter_map(|operand| Constraints::new(operand, head, tail)).collect();
    let heat = 0.1 * 4f64.powf(rng.random_range(0.0..1.0));
    let price = heat * rng.random_range(0.5..1.5);

    let mut current =
        start.map_or_else(|| constraints.iter().map(|f| f.blank(letters)).collect(), <[_]>::to_vec);
    // A run keeps its alphabets. The first letter is in both, and each other may be missing from one.
    if start.is_none() && scorer.is_unrestricted() && operands.len() == 2 {
        for x in 1..letters {
            current
                .get_mut(rng.random_range(0..3))
                .into_iter()
                .for_each(|template| template.foreign |= 1 << x);
        }
    }
    let mut proposal = current.clone();
    let (mut energy, mut best) = (f64::INFINITY, None);
    for step in 0.. {
        let progress = (scorer.work() + step * STEP_WORK) as f64 / RUN_WORK as f64;
        if progress >= 1.0 {
            break;
        }
        // Drawing the threshold first lets the scorer give up on a proposal early.
        let threshold = energy - heat * (1.0 - 0.6 * progress) * (1.0 - rng.random::<f64>()).ln();
        let penalty = price * template::cost(&proposal) as f64;
        if penalty <= threshold && (step == 0 || proposal != current) {
            let shortfall = match scorer.rate(&proposal, threshold - penalty)? {
                Rating::Misses(shortfall) => shortfall,
                Rating::Passes { rank } => {
                    Candidate::offer(&mut best, rank, &proposal);
                    0.0
                }
            };
            if shortfall + penalty <= threshold {
                energy = shortfall + penalty;
                std::mem::swap(&mut current, &mut proposal);
            }
        }
        for (copy, template) in proposal.iter_mut().zip(&current) {
            copy.letters.copy_from_slice(&template.letters);
            copy.finals = template.finals;
        }
        loop {
            let operand = rng.random_range(0..constraints.len());
            mutate(&mut proposal[operand], &constraints[operand], &mut rng);
            if !rng.random_bool(0.35) {
                break;
            }
        }
    }
    Ok(best)
}

fn pick(places: &[usize], rng: &mut Rng) -> usize {
    *places.choose(rng).expect("state 0 is an anchor, and is never special in a template")
}

/// Makes one small random change that keeps what the constraints fix.
pub fn mutate(template: &mut Template, constraints: &Constraints, rng: &mut Rng) {
    let (p, q) = (pick(&constraints.movable, rng), pick(&constraints.movable, rng));
    let x = rng.random_range(0..template.letters.len());
    let letter = &mut template.letters[x];
    match rng.random_range(0..if constraints.chooses_finals() { 22 } else { 19 }) {
        0..7 => letter.set(p, pick(&constraints.anchors, rng)),
        7..9 => letter.set(p, p),
        9..11 => letter.set(p, letter.rule().apply(p).unwrap_or(p)),
        11..15 => {
            let images = [letter.image(p), letter.image(q)];
            letter.set(p, images[1]);
            letter.set(q, images[0]);
        }
        15..18 => {
            if rng.random_bool(0.3) {
                constraints.movable.iter().for_each(|&p| letter.set(p, p));
            }
            let constant = Rule::To(pick(&constraints.anchors, rng) as u8);
            let rule =
                [Rule::Stay, Rule::Up, Rule::Up, Rule::Down, constant, constant][rng.random_range(0..6)];
            let (starts, ends) = constraints.sweep_ends();
            let (first, last) = (rng.random_range(starts), rng.random_range(ends));
            letter.set_sweep(rule, first..=last);
            // A shift is often wanted as a cycle, which two separate changes would seldom make.
            match rule {
                Rule::Up if constraints.movable.contains(&last) && rng.random() => letter.set(last, first),
                Rule::Down if constraints.movable.contains(&first) && rng.random() => letter.set(first, last),
                _ => {}
            }
            constraints.pin(letter);
        }
        18 => exchange(template, constraints, p, q),
        19 => template.finals.set(p, !template.finals.has(p)),
        20 => {
            let finals = template.finals;
            template.finals.set(p, finals.has(q));
            template.finals.set(q, finals.has(p));
        }
        _ => {
            template.finals.flip_sweep();
            constraints.pin_finals(&mut template.finals);
        }
    }
}

/// Exchanges the names of two anchors, except in the sweeps. That often keeps the language, and
/// so leads to other ways of writing it.
fn exchange(template: &mut Template, constraints: &Constraints, p: usize, q: usize) {
    let other = |place| [(p, q), (q, p)].iter().find(|pair| pair.0 == place).map_or(place, |pair| pair.1);
    let finals = template.finals;
    for letter in &mut template.letters {
        let old = *letter;
        constraints.movable.iter().for_each(|&place| letter.set(other(place), other(old.image(place))));
    }
    [p, q].into_iter().for_each(|place| template.finals.set(other(place), finals.has(place)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Class, Side};
    use crate::evaluate::Evaluator;
    use crate::family::check::{Demand, Standing};
    use crate::family::render;
    use crate::family::score::TestSizes;
    use crate::problem::Problem;

    #[test]
    fn runs_find_a_family_for_two_operands_and_repeat() {
        let problem = Problem::plain(Class::Ideal(Side::Left), "union", &[1, 1]).unwrap();
        let demand = Demand::new(problem, "mn".parse().unwrap(), Some(3), None, 10).unwrap();
        let sizes = TestSizes::new(&demand, 3).unwrap();
        let attempt = |seed| {
            run(sizes.operands(), 3, None, seed, &mut Scorer::new(&sizes, Evaluator::default())).unwrap()
        };
        let (seed, found) = (0..40).find_map(|seed| Some((seed, attempt(seed)?))).unwrap();
        let report = demand.check(&render::pattern(&found.templates), &mut Evaluator::default()).unwrap();
        assert_eq!((report.verdict, report.independent), (Standing::Holds, true));
        assert_eq!(attempt(seed), Some(found));
    }
}
