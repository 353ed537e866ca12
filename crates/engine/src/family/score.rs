//! Rates templates at a few small sizes. A wrong rating can lose a family but never report one.

use rustc_hash::FxHashSet;

use super::check::{Demand, LATEST_START, Size, USUAL_START};
use super::render;
use super::template::{self, Template};
use crate::automata::{Class, Dfa, Operation};
use crate::evaluate::Evaluator;
use crate::infer::Form;
use crate::problem::{FormulaError, Operand, Problem};
use crate::search::{in_class, reachable_states};
use crate::support::limits::Limit;

/// A family's cost rises by this for each of the usual small sizes at which it fails.
const LATE_START_COST: usize = 2;
/// The least shortfall at a size that is missed, so that a near miss is not taken for a hit.
const MISS: f64 = 0.1;
/// How many sizes after the probes are tried before a template is handed in.
const CONFIRMATIONS: usize = 3;

/// A template that passed every test size. The least is the simplest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    /// The cost, raised if the family starts late.
    pub rank: usize,
    length: usize,
    pub templates: Vec<Template>,
}

impl Candidate {
    pub fn new(rank: usize, templates: &[Template]) -> Candidate {
        Candidate { rank, length: render::text(templates).chars().count(), templates: templates.to_vec() }
    }

    /// Replaces `best` if these templates are simpler.
    pub fn offer(best: &mut Option<Candidate>, rank: usize, templates: &[Template]) {
        if best.as_ref().is_none_or(|best| rank <= best.rank) {
            *best = best.take().into_iter().chain([Candidate::new(rank, templates)]).min();
        }
    }
}

#[derive(Clone)]
struct TestSize {
    problem: Problem,
    /// Its operation, in a form that is quick to evaluate on operands in their classes.
    operation: Operation,
    target: usize,
    operands: Vec<Dfa>,
}

/// The sizes at which templates are rated.
#[derive(Clone)]
pub struct TestSizes {
    /// The sizes whose shortfalls guide the search.
    probes: Vec<TestSize>,
    /// Further sizes that must pass. They are tried once the probes have passed.
    confirmations: Vec<TestSize>,
    /// For each size below the range, largest first, the tests that a family passes if it begins there.
    optional: Vec<Vec<TestSize>>,
    /// Templates whose patterns failed the real check, or were of no use to the caller.
    refuted: FxHashSet<Vec<Template>>,
}

impl TestSizes {
    pub fn new(demand: &Demand) -> Result<TestSizes, FormulaError> {
        let (start, end) = (*demand.range.start(), *demand.range.end());
        // Sizes of both parities, and for two operands unequal ones both ways round.
        let pairs = |a: usize, b: usize| match demand.independent && a != b {
            true => vec![Size { m: a, n: b }, Size { m: b, n: a }],
            false => vec![Size { m: a, n: a }],
        };
        let tests = |sizes: Vec<Size>| -> Result<Vec<TestSize>, FormulaError> {
            sizes.into_iter().map(|size| TestSize::new(demand, size)).collect()
        };
        let last_probe = end.min(start.max(LATEST_START) + if demand.independent { 1 } else { 2 });
        let probes = (start..=last_probe).flat_map(|n| pairs(n, start.max(n - 1)));
        let further = last_probe..=end.min(last_probe + CONFIRMATIONS);
        let mut confirmations: Vec<Size> =
            further.flat_map(|n| [pairs(n, n), pairs(n, start)].concat()).collect();
        confirmations.dedup();
        let below = (USUAL_START..start).rev().filter(|_| demand.open_below);
        Ok(TestSizes {
            probes: tests(probes.collect())?,
            confirmations: tests(confirmations)?,
            optional: below.map_while(|n| tests([pairs(n, n), pairs(n, start)].concat()).ok()).collect(),
            refuted: FxHashSet::default(),
        })
    }

    pub fn operands(&self) -> &[Operand] {
        self.probes[0].problem.operands()
    }

    /// Makes these templates fail from now on.
    pub fn exclude(&mut self, templates: Vec<Template>) {
        self.refuted.insert(templates);
    }

    /// Learns from templates that passed the test sizes, but whose pattern failed at `size`.
    pub fn refute(
        &mut self,
        demand: &Demand,
        templates: Vec<Template>,
        size: Size,
    ) -> Result<(), FormulaError> {
        self.exclude(templates);
        let test = TestSize::new(demand, size)?;
        if self.confirmations.iter().all(|known| known.problem != test.problem) {
            self.confirmations.push(test);
        }
        Ok(())
    }
}

impl TestSize {
    fn new(demand: &Demand, size: Size) -> Result<TestSize, FormulaError> {
        let problem = demand.problem_at(size);
        let operands = problem.operands().iter().map(|operand| Dfa::new(operand.states, 1)).collect();
        let mut operation = problem.operation().clone();
        if !problem.is_unrestricted() {
            let own = Form { expression: operation.expression().clone(), rewrites: Vec::new() };
            let expression = own.with_stars_of_ideals_spelt_out(&problem.classes()).expression;
            operation = Operation::with_arity(expression, operation.arity());
        }
        Ok(TestSize { problem, operation, target: demand.target_at(size)?, operands })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rating {
    /// Every test size passes.
    Passes { rank: usize },
    /// A positive shortfall. Past the caller's tolerance it is not summed to the end.
    Misses(f64),
}

/// Rates templates on one thread.
pub struct Scorer {
    sizes: TestSizes,
    rater: Rater,
}

impl Scorer {
    pub fn new(sizes: &TestSizes, evaluator: Evaluator) -> Scorer {
        Scorer { sizes: sizes.clone(), rater: Rater { evaluator, work: 0 } }
    }

    pub fn is_unrestricted(&self) -> bool {
        self.sizes.probes[0].problem.is_unrestricted()
    }

    /// A rough, repeatable count of the nanoseconds spent so far.
    pub fn work(&self) -> u64 {
        self.rater.work
    }

    pub fn rate(&mut self, templates: &[Template], tolerance: f64) -> Result<Rating, Limit> {
        let Scorer { sizes, rater } = self;
        let (mut total, count) = (0.0, sizes.probes.len());
        for (index, test) in sizes.probes.iter_mut().enumerate() {
            let shortfall = rater.shortfall(test, templates)?;
            total += shortfall;
            // A template seldom does much better at the larger sizes, so half is counted ahead.
            let foreseen = total + 0.5 * shortfall * (count - 1 - index) as f64;
            if foreseen > tolerance {
                return Ok(Rating::Misses(foreseen));
            }
        }
        if total > 0.0 {
            return Ok(Rating::Misses(total));
        }
        if sizes.refuted.contains(templates) || !rater.passes(&mut sizes.confirmations, templates)? {
            return Ok(Rating::Misses(MISS));
        }
        let mut missed = sizes.optional.len();
        for tests in &mut sizes.optional {
            if !rater.passes(tests, templates)? {
                break;
            }
            missed -= 1;
        }
        Ok(Rating::Passes { rank: template::cost(templates) + LATE_START_COST * missed })
    }
}

struct Rater {
    evaluator: Evaluator,
    work: u64,
}

impl Rater {
    fn passes(&mut self, tests: &mut [TestSize], templates: &[Template]) -> Result<bool, Limit> {
        for test in tests {
            if self.shortfall(test, templates)? > 0.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How far the templates are from a witness at this size. It is 0 for a witness, about ln(target/κ) for
    /// operands in their classes, and more for anything else.
    fn shortfall(&mut self, test: &mut TestSize, templates: &[Template]) -> Result<f64, Limit> {
        self.charge(0)?;
        let worst = MISS + (test.target.max(1) as f64).ln();
        let wanted = test.problem.operands();
        let mut flaws = 0.0;
        let Some(copies) = template::copies(templates, &test.operands) else { return Ok(worst + 2.0) };
        for ((template, dfa), operand) in templates.iter().zip(&mut test.operands).zip(wanted) {
            self.charge(25 * dfa.states() * copies.iter().sum::<usize>())?;
            flaws += match template.write(dfa, &copies).map(|()| reachable_states(dfa)) {
                None => 2.0,
                Some(reached) if reached < dfa.states() => 1.5 - reached as f64 / dfa.states() as f64,
                Some(_) if !self.may_be_in(operand.class, dfa)? => 0.5,
                Some(_) if test.problem.is_unrestricted() && dfa.occurring() != dfa.own_letters() => 0.5,
                Some(_) => 0.0,
            };
        }
        if flaws > 0.0 {
            return Ok(worst + flaws);
        }
        let kappa = self.evaluator.kappa(&test.operation, &test.operands)?;
        let mut shortfall = if kappa < test.target { worst - (kappa as f64).ln() } else { 0.0 };
        for (dfa, operand) in test.operands.iter().zip(wanted) {
            // Equivalent states lower κ by themselves, so they matter only once it is reached.
            if kappa >= test.target {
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

    /// The test of some classes assumes a minimal DFA and may reject another wrongly. That only loses a candidate.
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
    use crate::family::template::Constraints;
    use crate::witness::Witness;

    #[test]
    fn a_size_passes_exactly_if_its_automaton_is_a_witness() {
        let mut rng = rng(4);
        for class in Class::all() {
            let problem = Problem::plain(class, "reverse", &[5]).unwrap();
            let demand = Demand::new(problem.clone(), "n".parse().unwrap(), None, Some(5), 5).unwrap();
            let Scorer { mut sizes, mut rater } =
                Scorer::new(&TestSizes::new(&demand).unwrap(), Evaluator::default());
            let test = &mut sizes.probes[0];
            let constraints = Constraints::new(&problem.operands()[0], 2, 2).unwrap();
            let (mut kept, mut passed) = (constraints.blank(2), 0);
            for _ in 0..20_000 {
                let mut template = kept.clone();
                mutate(&mut template, &constraints, &mut rng);
                let passes = rater.shortfall(test, std::slice::from_ref(&template)).unwrap() == 0.0;
                let witness = template.write(&mut test.operands[0], &[1, 1]).and_then(|()| {
                    Witness::check(&problem, test.operands.clone(), &mut Evaluator::default()).ok()
                });
                assert_eq!(passes, witness.is_some_and(|w| w.kappa() >= 5), "{class}: {template:?}");
                // Staying beside witnesses puts the test where the two could differ.
                passed += usize::from(passes);
                if passes || passed == 0 {
                    kept = template;
                }
            }
            assert!(passed > 100, "{class}: {passed}");
        }
    }
}
