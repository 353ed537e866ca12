//! Rates templates at a few small sizes. A wrong rating can lose a family but never report one.

use rustc_hash::FxHashSet;

use super::check::{Demand, LATEST_START, Size, USUAL_START};
use super::render;
use super::template::{self, Template};
use crate::automata::{Binary, Class, Dfa, Expression, Operation, Unary};
use crate::evaluate::Evaluator;
use crate::infer::Form;
use crate::problem::{FormulaError, Operand, Problem};
use crate::proof::check::{Construction, Setting};
use crate::search::{in_class, reachable_states};
use crate::support::limits::Limit;
use crate::tuples::{self, Interpreter, Tuples};

/// A family's cost rises by this for each of the usual small sizes at which it fails.
const LATE_START_COST: usize = 2;
/// The least shortfall at a size that is missed, so that a near miss is not taken for a hit.
const MISS: f64 = 0.1;
/// A construction is given up if it has this many times as many states as the target.
const MOST_EXCESS: usize = 64;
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

/// How κ is computed, for operands in their classes.
#[derive(Clone)]
enum Method {
    /// By the evaluator, in this form of the operation.
    Evaluated(Operation),
    /// By a construction of the proof checker. Where subset constructions nest, it needs just one.
    Constructed(Construction),
}

/// Whether the evaluator would take subsets of the states of a compound expression, to run it forward.
fn has_nested_subsets(expression: &Expression) -> bool {
    let is_nested = match expression {
        Expression::Unary(Unary::Star | Unary::Plus | Unary::Closure(_), inner)
        | Expression::Binary(Binary::Product, _, inner) => inner.operator().is_some(),
        _ => false,
    };
    is_nested || expression.arguments().any(has_nested_subsets)
}

impl Method {
    fn of(problem: &Problem, size: Size) -> Method {
        if problem.is_unrestricted() {
            return Method::Evaluated(problem.operation().clone());
        }
        let spelt_out = |form: Form| {
            problem.with_expression(form.with_stars_of_ideals_spelt_out(&problem.classes()).expression)
        };
        let own =
            spelt_out(Form { expression: problem.operation().expression().clone(), rewrites: Vec::new() });
        let is_worth_it =
            has_nested_subsets(own.operation().expression()) && size.m.max(size.n) <= tuples::MAX_SIZE;
        let constructed =
            is_worth_it.then(|| Setting::construction(problem, &spelt_out(Form::simplest(problem))));
        match constructed {
            Some(Ok((construction, _))) => Method::Constructed(construction),
            _ => Method::Evaluated(own.operation().clone()),
        }
    }
}

#[derive(Clone)]
struct TestSize {
    problem: Problem,
    size: Size,
    method: Method,
    target: usize,
    operands: Vec<Dfa>,
}

/// The sizes at which templates are rated.
#[derive(Clone)]
pub struct TestSizes {
    /// The sizes whose shortfalls guide the search.
    probes: Vec<TestSize>,
    /// Smaller sizes that may guide it instead. They are quicker, but a family that begins later fails them.
    early: Vec<TestSize>,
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
        let early = match (start == LATEST_START, demand.independent) {
            (true, true) => pairs(start - 1, start),
            (true, false) => [start - 1, start].map(|n| Size { m: n, n }).to_vec(),
            (false, _) => Vec::new(),
        };
        Ok(TestSizes {
            probes: tests(probes.collect())?,
            early: tests(early).unwrap_or_default(),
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
        Ok(TestSize {
            method: Method::of(&problem, size),
            problem,
            size,
            target: demand.target_at(size)?,
            operands,
        })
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

    /// Lets the smaller sizes guide the search, if there are any.
    pub fn probe_early(&mut self) {
        let TestSizes { probes, early, confirmations, .. } = &mut self.sizes;
        if !early.is_empty() {
            confirmations.splice(..0, std::mem::replace(probes, std::mem::take(early)));
        }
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
        let kappa = self.kappa(test)?;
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

    fn kappa(&mut self, test: &TestSize) -> Result<usize, Limit> {
        let construction = match &test.method {
            Method::Evaluated(operation) => return self.evaluator.kappa(operation, &test.operands),
            Method::Constructed(construction) => construction,
        };
        let interpreter = Interpreter::new(construction, &test.operands, &[], test.size);
        let (mut states, most) =
            (Tuples::from_iter([interpreter.initial()]), MOST_EXCESS * test.target.max(MOST_EXCESS));
        let dfa = interpreter.explore(&mut states, most, self.evaluator.stop())?;
        self.charge(150 * states.len() * test.operands[0].letters())?;
        match dfa {
            Some(dfa) => Ok(self.evaluator.minimize(&dfa)?.states()),
            None => self.evaluator.kappa(test.problem.operation(), &test.operands),
        }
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
