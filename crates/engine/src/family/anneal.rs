//! Simulated annealing over templates. The energy is the shortfall at the probes plus a price for
//! each unit of cost, and a run depends on nothing but its seed and its start.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::indexed::{Indexed, Target};
use super::score::{Candidate, Rating, Scorer};
use super::template::{self, ANCHORS, Constraints, Letter, PLACES, Rule, Template};
use crate::problem::Operand;
use crate::support::limits::Limit;

/// The usual work of one run, in the scorer's rough nanoseconds.
const RUN_WORK: u64 = 100_000_000;
/// The work of making one proposal.
const STEP_WORK: u64 = 150;
/// A hasty run starts from the best of so many drawings.
const DRAWINGS: usize = 60;

/// What a run searches among, and how.
#[derive(Clone, Debug)]
pub struct Plan {
    /// For each letter, the operand over whose states its index runs, if it has one.
    pub letters: Vec<Option<usize>>,
    pub work: u64,
    /// Whether any family will do. The run then starts from plain letters, not from loops, and minds cost less.
    pub is_hasty: bool,
}

impl Plan {
    pub fn fixed(letters: usize) -> Plan {
        Plan { letters: vec![None; letters], work: RUN_WORK, is_hasty: false }
    }
}

/// One run, from `start` or from nothing. It returns the simplest templates that passed.
pub fn run(
    operands: &[Operand],
    plan: &Plan,
    start: Option<&[Template]>,
    seed: u64,
    scorer: &mut Scorer,
) -> Result<Option<Candidate>, Limit> {
    let (mut rng, letters) = (Rng::seed_from_u64(seed), plan.letters.len());
    if plan.is_hasty && rng.random_bool(0.7) {
        scorer.probe_early();
    }
    // No one width, temperature or price suits every problem, so each run draws its own.
    let (head, tail) = match start {
        Some(_) => (ANCHORS, ANCHORS),
        None if plan.is_hasty => (rng.random_range(2..=3), rng.random_range(1..=2)),
        None => (rng.random_range(2..=ANCHORS), rng.random_range(1..ANCHORS)),
    };
    let constraints: Vec<Constraints> =
        operands.iter().filter_map(|operand| Constraints::new(operand, head, tail)).collect();
    let heat = 0.1 * 4f64.powf(rng.random_range(0.0..1.0)) * if plan.is_hasty { 0.4 } else { 1.0 };
    let price = heat * rng.random_range(0.5..1.5) * if plan.is_hasty { 0.5 } else { 1.0 };

    let mut current = match start {
        Some(start) => start.to_vec(),
        None if plan.is_hasty => drawn_start(plan, &constraints, &mut rng, scorer)?,
        None => constraints.iter().map(|f| f.blank(letters)).collect(),
    };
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
        let progress = (scorer.work() + step * STEP_WORK) as f64 / plan.work as f64;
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
            if plan.is_hasty && rng.random_bool(0.15) {
                replace_letter(&mut proposal[operand], &constraints[operand], &mut rng);
            } else {
                mutate(&mut proposal[operand], &constraints[operand], &mut rng);
            }
            if !rng.random_bool(0.35) {
                break;
            }
        }
    }
    match best {
        Some(best) if plan.is_hasty && !scorer.is_unrestricted() => {
            without_idle_letters(best, scorer).map(Some)
        }
        best => Ok(best),
    }
}

/// The candidate without each letter that it can do without.
fn without_idle_letters(mut candidate: Candidate, scorer: &mut Scorer) -> Result<Candidate, Limit> {
    for x in (0..candidate.templates[0].letters.len()).rev() {
        let mut fewer = candidate.templates.clone();
        for template in &mut fewer {
            template.letters.remove(x);
        }
        if !fewer[0].letters.is_empty()
            && let Rating::Passes { rank } = scorer.rate(&fewer, 0.0)?
        {
            candidate = Candidate::new(rank, &fewer);
        }
    }
    Ok(candidate)
}

/// A letter that treats all ordinary states alike: it fixes them, shifts them, turns them round, or merges them.
fn plain_letter(constraints: &Constraints, rng: &mut Rng) -> Letter {
    let (mut letter, last) = (Letter::IDENTITY, constraints.skeleton.ordinary - 1);
    let kind = rng.random_range(0..8);
    let rule = match kind {
        0..2 => Rule::Stay,
        2..6 => Rule::Up,
        6 => Rule::To(PLACES as u8 - 1),
        _ => Rule::To(pick(&constraints.anchors, rng) as u8),
    };
    letter.set_sweep(rule, 0..=last);
    // The initial state of some classes must be left at once.
    if !constraints.skeleton.allows(0, 0) && letter.image(0) == 0 {
        letter.set(0, [1, PLACES - 1][rng.random_range(0..2)]);
    }
    if kind == 5 {
        letter.set(last, usize::from(!constraints.skeleton.allows(last, 0)));
    }
    constraints.pin(&mut letter);
    letter
}

/// Makes one letter a plain one, or a copy of another.
fn replace_letter(template: &mut Template, constraints: &Constraints, rng: &mut Rng) {
    let [x, y] = [(); 2].map(|()| rng.random_range(0..template.letters.len()));
    let other = if rng.random() { template.letters[y] } else { plain_letter(constraints, rng) };
    if template.letters[x].indexed.is_some() == other.indexed.is_some() {
        template.letters[x] = other;
    }
}

/// The best of some random templates with plain letters. In a narrow class, few others are operands at all.
fn drawn_start(
    plan: &Plan,
    constraints: &[Constraints],
    rng: &mut Rng,
    scorer: &mut Scorer,
) -> Result<Vec<Template>, Limit> {
    let draw = |l: usize, rng: &mut Rng| {
        let (own, mut template) = (&constraints[l], constraints[l].blank(plan.letters.len()));
        for (letter, &owner) in template.letters.iter_mut().zip(&plan.letters) {
            if owner == Some(l) {
                let zone = if rng.random() { Target::Stay } else { Target::To(PLACES as u8 - 1) };
                let mut indexed = Indexed::plain(own, zone);
                indexed.outside[0] = if rng.random() { Target::Index } else { zone };
                indexed.mutate(own, rng);
                letter.indexed = Some(indexed);
            } else {
                *letter = plain_letter(own, rng);
            }
        }
        if own.chooses_finals() {
            if rng.random_bool(0.3) {
                template.finals.flip_sweep();
                own.pin_finals(&mut template.finals);
            }
            let last = own.skeleton.ordinary - 1;
            template.finals.set(last, !template.finals.has(last));
        }
        template
    };
    let (mut best, mut least): (Vec<Template>, _) =
        ((0..constraints.len()).map(|l| draw(l, rng)).collect(), f64::INFINITY);
    for drawing in 0..DRAWINGS {
        let mut other = best.clone();
        other[drawing % constraints.len()] = draw(drawing % constraints.len(), rng);
        let shortfall =
            if let Rating::Misses(shortfall) = scorer.rate(&other, least)? { shortfall } else { 0.0 };
        if shortfall <= least {
            (best, least) = (other, shortfall);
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
    let has_index = template.letters.iter().any(|letter| letter.indexed.is_some());
    let letter = &mut template.letters[x];
    match rng.random_range(0..if constraints.chooses_finals() { 22 } else { 19 }) {
        0..19 if let Some(indexed) = &mut letter.indexed => indexed.mutate(constraints, rng),
        18 if has_index => {}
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
        let sizes = TestSizes::new(&demand).unwrap();
        let attempt = |seed| {
            run(sizes.operands(), &Plan::fixed(3), None, seed, &mut Scorer::new(&sizes, Evaluator::default()))
                .unwrap()
        };
        let (seed, found) = (0..40).find_map(|seed| Some((seed, attempt(seed)?))).unwrap();
        let report = demand.check(&render::pattern(&found.templates), &mut Evaluator::default()).unwrap();
        assert_eq!((report.verdict, report.independent), (Standing::Holds, true));
        assert_eq!(attempt(seed), Some(found));
    }
}
