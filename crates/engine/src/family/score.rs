//! Rates drafts at a few small sizes. A wrong rating can lose a family but never report one.

use rustc_hash::FxHashSet;

use super::check::{Demand, LATEST_START, Size, USUAL_START};
use super::draft::{self, Draft};
use super::render;
use crate::automata::{Class, Dfa};
use crate::evaluate::Evaluator;
use crate::problem::{FormulaError, Operand, Problem};
use crate::search::{in_class, reachable_states};
use crate::support::limits::Limit;

/// What missing one of the usual small sizes adds to a family's cost.
const LATE_START_COST: usize = 2;
/// The least shortfall at a size that is missed, so that a near miss is not taken for a hit.
const MISS: f64 = 0.1;
/// How many sizes after the probes are tried before a draft is handed in.
const CONFIRMATIONS: usize = 3;

/// A draft that passed every size of the ladder. The least is the simplest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    /// The cost, and more if the family starts late.
    pub rank: usize,
    length: usize,
    pub drafts: Vec<Draft>,
}

impl Candidate {
    /// Replaces `best` if these drafts are simpler.
    pub fn offer(best: &mut Option<Candidate>, rank: usize, drafts: &[Draft]) {
        if best.as_ref().is_none_or(|best| rank <= best.rank) {
            let length = render::text(drafts).chars().count();
            let candidate = Candidate { rank, length, drafts: drafts.to_vec() };
            *best = best.take().into_iter().chain([candidate]).min();
        }
    }
}

#[derive(Clone)]
struct Rung {
    problem: Problem,
    target: usize,
    operands: Vec<Dfa>,
}

/// The sizes at which drafts are rated.
#[derive(Clone)]
pub struct Ladder {
    letters: usize,
    /// Their shortfalls guide the search.
    probes: Vec<Rung>,
    /// They must pass too, and are tried once the probes have.
    confirmations: Vec<Rung>,
    /// For each size below the range, largest first, the rungs that it would add.
    optional: Vec<Vec<Rung>>,
    /// Drafts whose patterns failed the real check, or were of no use to the caller.
    refuted: FxHashSet<Vec<Draft>>,
}

impl Ladder {
    pub fn new(demand: &Demand, letters: usize) -> Result<Ladder, FormulaError> {
        let (start, end) = (*demand.range.start(), *demand.range.end());
        // Sizes of both parities, and for two operands unequal ones both ways round.
        let pairs = |a: usize, b: usize| match demand.independent && a != b {
            true => vec![Size { m: a, n: b }, Size { m: b, n: a }],
            false => vec![Size { m: a, n: a }],
        };
        let rungs = |sizes: Vec<Size>| -> Result<Vec<Rung>, FormulaError> {
            sizes.into_iter().map(|size| Rung::new(demand, size, letters)).collect()
        };
        let last_probe = end.min(start.max(LATEST_START) + if demand.independent { 1 } else { 2 });
        let probes = (start..=last_probe).flat_map(|n| pairs(n, start.max(n - 1)));
        let further = last_probe..=end.min(last_probe + CONFIRMATIONS);
        let mut confirmations: Vec<Size> =
            further.flat_map(|n| [pairs(n, n), pairs(n, start)].concat()).collect();
        confirmations.dedup();
        let below = (USUAL_START..start).rev().filter(|_| demand.open_below);
        Ok(Ladder {
            letters,
            probes: rungs(probes.collect())?,
            confirmations: rungs(confirmations)?,
            optional: below.map_while(|n| rungs([pairs(n, n), pairs(n, start)].concat()).ok()).collect(),
            refuted: FxHashSet::default(),
        })
    }

    pub fn letters(&self) -> usize {
        self.letters
    }

    pub fn operands(&self) -> &[Operand] {
        self.probes[0].problem.operands()
    }

    /// These drafts no longer pass.
    pub fn exclude(&mut self, drafts: Vec<Draft>) {
        self.refuted.insert(drafts);
    }

    /// Learns from drafts that passed the ladder, but whose pattern failed at `size`.
    pub fn refute(&mut self, demand: &Demand, drafts: Vec<Draft>, size: Size) -> Result<(), FormulaError> {
        self.exclude(drafts);
        let rung = Rung::new(demand, size, self.letters)?;
        if self.confirmations.iter().all(|known| known.problem != rung.problem) {
            self.confirmations.push(rung);
        }
        Ok(())
    }
}

impl Rung {
    fn new(demand: &Demand, size: Size, letters: usize) -> Result<Rung, FormulaError> {
        let problem = demand.problem_at(size);
        let operands = problem.operands().iter().map(|operand| Dfa::new(operand.states, letters)).collect();
        Ok(Rung { problem, target: demand.target_at(size)?, operands })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rating {
    /// Every size of the ladder passes.
    Passes { rank: usize },
    /// A positive shortfall. Past the caller's tolerance it is not summed to the end.
    Misses(f64),
}

/// One thread's means to rate drafts.
pub struct Scorer {
    ladder: Ladder,
    meter: Meter,
}

impl Scorer {
    pub fn new(ladder: &Ladder, evaluator: Evaluator) -> Scorer {
        Scorer { ladder: ladder.clone(), meter: Meter { evaluator, work: 0 } }
    }

    pub fn is_unrestricted(&self) -> bool {
        self.ladder.probes[0].problem.is_unrestricted()
    }

    /// A rough, repeatable count of the nanoseconds spent so far.
    pub fn work(&self) -> u64 {
        self.meter.work
    }

    pub fn rate(&mut self, drafts: &[Draft], tolerance: f64) -> Result<Rating, Limit> {
        let Scorer { ladder, meter } = self;
        let (mut total, count) = (0.0, ladder.probes.len());
        for (index, rung) in ladder.probes.iter_mut().enumerate() {
            let shortfall = meter.shortfall(rung, drafts)?;
            total += shortfall;
            // A draft seldom does much better at the larger sizes, so half is counted ahead.
            let foreseen = total + 0.5 * shortfall * (count - 1 - index) as f64;
            if foreseen > tolerance {
                return Ok(Rating::Misses(foreseen));
            }
        }
        if total > 0.0 {
            return Ok(Rating::Misses(total));
        }
        if ladder.refuted.contains(drafts) || !meter.passes(&mut ladder.confirmations, drafts)? {
            return Ok(Rating::Misses(MISS));
        }
        let mut missed = ladder.optional.len();
        for rungs in &mut ladder.optional {
            if !meter.passes(rungs, drafts)? {
                break;
            }
            missed -= 1;
        }
        Ok(Rating::Passes { rank: draft::cost(drafts) + LATE_START_COST * missed })
    }
}

struct Meter {
    evaluator: Evaluator,
    work: u64,
}

impl Meter {
    fn passes(&mut self, rungs: &mut [Rung], drafts: &[Draft]) -> Result<bool, Limit> {
        for rung in rungs {
            if self.shortfall(rung, drafts)? > 0.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Zero for a witness. Operands in their classes score about ln(target/κ), and all else worse.
    fn shortfall(&mut self, rung: &mut Rung, drafts: &[Draft]) -> Result<f64, Limit> {
        self.charge(0)?;
        let worst = MISS + (rung.target.max(1) as f64).ln();
        let wanted = rung.problem.operands();
        let mut flaws = 0.0;
        for ((draft, dfa), operand) in drafts.iter().zip(&mut rung.operands).zip(wanted) {
            self.charge(25 * dfa.states() * dfa.letters())?;
            flaws += match draft.write(dfa).map(|()| reachable_states(dfa)) {
                None => 2.0,
                Some(reached) if reached < dfa.states() => 1.5 - reached as f64 / dfa.states() as f64,
                Some(_) if !self.may_be_in(operand.class, dfa)? => 0.5,
                Some(_) if rung.problem.is_unrestricted() && dfa.occurring() != dfa.own_letters() => 0.5,
                Some(_) => 0.0,
            };
        }
        if flaws > 0.0 {
            return Ok(worst + flaws);
        }
        let kappa = self.evaluator.kappa(rung.problem.operation(), &rung.operands)?;
        let mut shortfall = if kappa < rung.target { worst - (kappa as f64).ln() } else { 0.0 };
        for (dfa, operand) in rung.operands.iter().zip(wanted) {
            // Equivalent states lower κ by themselves, so they matter only once it is reached.
            if kappa >= rung.target {
                self.charge(100 * dfa.states() * dfa.letters())?;
                let merged = dfa.states() - self.evaluator.minimize(dfa)?.states();
                shortfall += MISS * (merged + usize::from(dfa.finals().next().is_none())) as f64;
            }
            shortfall += 4.0 * MISS * operand.conditions.iter().filter(|c| !c.holds(dfa)).count() as f64;
        }
        Ok(shortfall)
    }

    /// Counts work, and looks at the clock about once in each millisecond of it.
    fn charge(&mut self, work: usize) -> Result<(), Limit> {
        let before = self.work;
        self.work += work as u64 + self.evaluator.take_work();
        if before == 0 || before >> 20 != self.work >> 20 { self.evaluator.stop().check() } else { Ok(()) }
    }

    /// The tests that need a minimal DFA may reject another wrongly, which only costs a guess.
    fn may_be_in(&mut self, class: Class, dfa: &Dfa) -> Result<bool, Limit> {
        let each = if class.structure().is_definition { 2 } else { 20 * dfa.states() };
        self.charge(each * dfa.states().pow(2) * dfa.letters())?;
        in_class(class, dfa, &self.evaluator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::testing::rng;
    use crate::family::anneal::mutate;
    use crate::family::draft::Frame;
    use crate::witness::Witness;

    #[test]
    fn a_size_passes_exactly_if_its_automaton_is_a_witness() {
        let mut rng = rng(4);
        for class in Class::all() {
            let problem = Problem::plain(class, "reverse", &[5]).unwrap();
            let demand = Demand::new(problem.clone(), "n".parse().unwrap(), None, Some(5), 5).unwrap();
            let Scorer { mut ladder, mut meter } =
                Scorer::new(&Ladder::new(&demand, 2).unwrap(), Evaluator::default());
            let rung = &mut ladder.probes[0];
            let frame = Frame::new(&problem.operands()[0], 2, 2).unwrap();
            let (mut kept, mut passed) = (frame.blank(2), 0);
            for _ in 0..20_000 {
                let mut draft = kept.clone();
                mutate(&mut draft, &frame, &mut rng);
                let passes = meter.shortfall(rung, std::slice::from_ref(&draft)).unwrap() == 0.0;
                let witness = draft.write(&mut rung.operands[0]).and_then(|()| {
                    Witness::check(&problem, rung.operands.clone(), &mut Evaluator::default()).ok()
                });
                assert_eq!(passes, witness.is_some_and(|w| w.kappa() >= 5), "{class}: {draft:?}");
                // Staying beside witnesses puts the test where the two could differ.
                passed += usize::from(passes);
                if passes || passed == 0 {
                    kept = draft;
                }
            }
            assert!(passed > 100, "{class}: {passed}");
        }
    }
}
