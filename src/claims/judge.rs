//! Judges one cell by asking its questions. Each is answered from the cache as far as it can be, so asking
//! again with more work repeats nothing and loses nothing.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::cache::SearchCache;
use super::claim::{Cell, Relation};
use super::finding::{Exclusion, Fewest, Finding, Reach, Verdict, Wider};
use crate::automata::Measure;
use crate::problem::Problem;
use crate::search::{Alphabet, Evidence, GaveUp, Goal, Options};
use crate::witness::Witness;

/// A search over one small alphabet, tried when the deciding search is open, gets this part of its budget.
const SMALL_ALPHABET_DIVISOR: u32 = 8;
/// Numbers of letters at which a witness is often quick to find, even where the search over the claim's alphabet is slow.
const LIKELY: [usize; 4] = [2, 3, 4, 6];
/// If all alphabets cannot be settled at once, those up to this size or to the claimed one are taken one by one.
const USUAL: usize = 3;
/// The work for asking whether a bound is reached, if the claim does not say that it is.
const OPTIONAL_SEARCH_BUDGET: Duration = Duration::from_millis(20);
/// The most values that are named as not occurring.
const MOST_GAPS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Do any operands exceed the bound?
    Above,
    /// Do any give less than the least value?
    Below,
    /// Do fewer letters than are said to be needed reach the bound?
    Fewer,
    /// Is the bound reached?
    Reach,
    /// What changes no verdict: the fewest letters, and how near a missed bound is.
    Details,
}

impl Question {
    pub const ALL: [Question; 5] =
        [Question::Above, Question::Below, Question::Fewer, Question::Reach, Question::Details];

    /// Whether more work on it could add to the finding.
    pub fn is_open(self, cell: &Cell, finding: &Finding) -> bool {
        let is_open =
            |part: &Option<Exclusion>| part.as_ref().is_some_and(|e| e.verdict() == Verdict::Unknown);
        let may_shrink = |fewest: &Fewest| cell.only_letters.is_none() && !fewest.is_least();
        match (self, &finding.reach) {
            (_, Reach::NoOperand) => false,
            (Question::Above, _) => is_open(&finding.above),
            (Question::Below, _) => is_open(&finding.below),
            (Question::Fewer, _) => is_open(&finding.fewer),
            (Question::Reach, reach) => cell.relation.is_lower() && matches!(reach, Reach::Open(_)),
            (Question::Details, Reach::Reached(fewest)) => may_shrink(fewest),
            (Question::Details, Reach::Missed { most, wider, .. }) => {
                most.is_none() || matches!(wider, Wider::Open) || wider.fewest().is_some_and(may_shrink)
            }
            (Question::Details, reach) => !cell.relation.is_lower() && matches!(reach, Reach::Open(_)),
        }
    }
}

/// Asks about the witnesses of one problem.
#[derive(Clone, Copy)]
pub struct Searcher<'a> {
    pub problem: &'a Problem,
    pub cache: &'a SearchCache,
    pub options: &'a Options,
}

/// What is known of `cell` after each question has had the work that `budget` gives it.
pub fn judge(
    cell: &Cell,
    cache: &SearchCache,
    budget: impl Fn(Question) -> Duration,
    options: &Options,
) -> Finding {
    let searcher = Searcher { problem: &cell.problem, cache, options };
    let [above, below, fewer, reach, details] = Question::ALL.map(budget);
    let exceeded = || cell.relation.is_upper().then(|| searcher.above(cell, above));
    let undercut =
        || cell.letters_needed.filter(|&k| k > 1).map(|needed| searcher.fewer(cell, needed, fewer));
    // This is asked first, so that the search for the fewest letters finds its answer in the cache.
    undercut();
    let reach = match exceeded() {
        // Letters are taken off the counterexample, so that the one printed has the fewest.
        Some(Exclusion::Broken(witness)) => {
            Reach::Reached(searcher.with_fewest_letters(cell, witness, cell.bound + 1, details))
        }
        _ if cell.relation.is_lower() => searcher.reach(cell, reach, details),
        _ => searcher.reach(cell, details.min(OPTIONAL_SEARCH_BUDGET), details.min(OPTIONAL_SEARCH_BUDGET)),
    };
    let operands = if let Reach::Open(_) = reach { searcher.has_operands(cell, above) } else { Ok(true) };
    let below = cell
        .least
        .filter(|&least| least > cell.problem.least_value())
        .map(|least| searcher.below(cell, least, below));
    // Both are asked again, since a witness found for another question may answer them.
    let mut finding = Finding { above: exceeded(), below, fewer: undercut(), reach };
    match (operands, &finding.above) {
        (Ok(false), _) => finding.reach = Reach::NoOperand,
        // An upper bound is not confirmed while the class may have no operand of this size.
        (Err(reason), Some(Exclusion::Holds(_))) if !cell.relation.is_lower() => {
            finding.above = Some(Exclusion::open(reason));
        }
        _ => {}
    }
    finding
}

/// The work for a search that is tried beside one with `budget`.
fn aside(budget: Duration) -> Duration {
    (budget / SMALL_ALPHABET_DIVISOR).max(budget.min(Duration::from_millis(2)))
}

fn is_over(over: Alphabet, letters: usize) -> bool {
    over.letters().is_none_or(|only| only == letters)
}

impl Searcher<'_> {
    /// Whether there is no witness over these letters with a `wanted` value. `goal` must find one if there is.
    fn exclude(
        &self,
        over: Alphabet,
        goal: Goal,
        wanted: impl Fn(usize) -> bool,
        budget: Duration,
    ) -> Exclusion {
        let known =
            || self.cache.witness(self.problem, |letters, value| is_over(over, letters) && wanted(value));
        if let Some(witness) = known() {
            return Exclusion::Broken(witness);
        }
        match (self.cache.search(self.problem, over, goal, budget, self.options), known()) {
            (_, Some(witness)) => Exclusion::Broken(witness),
            (Ok(Some(evidence)), None) => Exclusion::Holds(evidence),
            (Ok(None), None) => {
                Exclusion::open(GaveUp::Bug("a search ended with nothing to show".to_owned()))
            }
            (Err(reason), None) => Exclusion::open(reason),
        }
    }

    /// Whether nothing over these letters reaches `target`.
    pub fn none_reach(&self, over: Alphabet, target: usize, budget: Duration) -> Exclusion {
        self.exclude(over, Goal::Reach(target), |value| value >= target, budget)
    }

    /// Asks about 1, 2, … letters in turn, when the question about all alphabets is open for `reason`.
    fn letter_by_letter(
        &self,
        cell: &Cell,
        reason: GaveUp,
        ask: impl Fn(Alphabet) -> Exclusion,
    ) -> Exclusion {
        let mut holds_to = None;
        for letters in 1..=cell.letters.unwrap_or(0).max(USUAL) {
            match ask(Alphabet::Letters(letters)) {
                Exclusion::Holds(evidence) => holds_to = Some((letters, evidence)),
                Exclusion::Open { .. } => break,
                broken => return broken,
            }
        }
        Exclusion::Open { holds_to, reason }
    }

    pub fn above(&self, cell: &Cell, budget: Duration) -> Exclusion {
        let (over, target) = (Alphabet::from(cell.only_letters), cell.bound.saturating_add(1));
        let cannot_refute = self.cache.cannot_refute(self.problem, over, Goal::Reach(target));
        match self.none_reach(over, target, if cannot_refute { aside(budget / 2) } else { budget }) {
            Exclusion::Open { reason, .. } if over == Alphabet::Any => {
                self.letter_by_letter(cell, reason, |over| self.none_reach(over, target, aside(budget)))
            }
            settled => settled,
        }
    }

    fn below(&self, cell: &Cell, least: usize, budget: Duration) -> Exclusion {
        let ask = |over, budget| self.exclude(over, Goal::Every, |value| value < least, budget);
        match (cell.only_letters, self.cache.witness(self.problem, |_, value| value < least)) {
            (Some(only), _) => ask(Alphabet::Letters(only), budget),
            (None, Some(witness)) => Exclusion::Broken(witness),
            (None, None) => {
                self.letter_by_letter(cell, GaveUp::OnlyTheLargest, |over| ask(over, aside(budget)))
            }
        }
    }

    fn fewer(&self, cell: &Cell, needed: usize, budget: Duration) -> Exclusion {
        if let Some(witness) = self.cache.witness(self.problem, |k, value| k < needed && value >= cell.bound)
        {
            return Exclusion::Broken(witness);
        }
        // A repeated letter changes no value, so this covers the smaller alphabets too.
        self.none_reach(Alphabet::Letters(needed - 1), cell.bound, budget)
    }

    /// Whether a witness with `letters` gives one over `over`, by repeating a letter if need be.
    fn serves(&self, cell: &Cell, over: Alphabet, letters: usize) -> bool {
        let may_repeat = cell.only_letters.is_none();
        is_over(over, letters) || (may_repeat && over.letters().is_some_and(|most| letters < most))
    }

    /// Looks for a witness that reaches the bound over `over`, or over fewer letters that serve for it.
    fn find_reaching(&self, cell: &Cell, over: Alphabet, budget: Duration) -> Exclusion {
        let known =
            || self.cache.witness(self.problem, |k, value| self.serves(cell, over, k) && value >= cell.bound);
        // If the search over all alphabets cannot refute, the small alphabets get as large a share.
        let (whole, each) = match self.cache.cannot_refute(self.problem, over, Goal::Reach(cell.bound)) {
            true => (budget / 2, budget / 2),
            false => (budget, aside(budget)),
        };
        let outcome = known().map_or_else(|| self.none_reach(over, cell.bound, whole), Exclusion::Broken);
        if outcome.verdict() != Verdict::Unknown || budget < OPTIONAL_SEARCH_BUDGET / 2 {
            return outcome;
        }
        let mut others = LIKELY.into_iter().filter(|&k| self.serves(cell, over, k));
        let is_found =
            |k| self.none_reach(Alphabet::Letters(k), cell.bound, each).verdict() == Verdict::Refuted;
        others.any(is_found).then(known).flatten().map_or(outcome, Exclusion::Broken)
    }

    fn reach(&self, cell: &Cell, budget: Duration, details: Duration) -> Reach {
        let over = Alphabet::from(cell.only_letters.or(cell.letters));
        let evidence = match self.find_reaching(cell, over, budget) {
            Exclusion::Broken(_) if cell.relation == Relation::EveryValue => {
                return self.every_value(cell, over, budget, details);
            }
            Exclusion::Broken(witness) => {
                return Reach::Reached(self.with_fewest_letters(cell, witness, cell.bound, details));
            }
            Exclusion::Open { reason, .. } => return Reach::Open(reason),
            Exclusion::Holds(evidence) => evidence,
        };
        // To learn whether any operand exists, drop `also` and ask for κ ≥ 1.
        let plain = self
            .problem
            .clone()
            .with_also(&[])
            .unwrap_or_else(|_| self.problem.clone())
            .measured_by(Measure::Kappa);
        match (Searcher { problem: &plain, ..*self }).none_reach(cell.only_letters.into(), 1, budget) {
            Exclusion::Holds(_) => return Reach::NoOperand,
            Exclusion::Open { reason, .. } => return Reach::Open(reason),
            Exclusion::Broken(_) => {}
        }
        let most =
            self.cache.search(self.problem, over, Goal::Maximize, details, self.options).ok().map(|_| {
                let all = self.cache.witnesses(self.problem, |letters, _| is_over(over, letters));
                all.iter().map(|witness| witness.value()).max().unwrap_or(0)
            });
        let may_widen = cell.only_letters.is_none() && over != Alphabet::Any;
        let wider = match may_widen.then(|| self.find_reaching(cell, Alphabet::Any, details)) {
            Some(Exclusion::Broken(witness)) => {
                Wider::Reached(self.reduce_letters(witness, cell.bound, details))
            }
            Some(Exclusion::Open { .. }) => Wider::Open,
            Some(Exclusion::Holds(_)) | None => Wider::Missed,
        };
        Reach::Missed { over, evidence, most, wider }
    }

    /// Whether each operand's class has a language of its size. That is asked without the operation, so that
    /// all alphabets can be settled at once.
    fn has_operands(&self, cell: &Cell, budget: Duration) -> Result<bool, GaveUp> {
        let over = Alphabet::from(cell.only_letters);
        if self.cache.witness(self.problem, |letters, _| is_over(over, letters)).is_some() {
            return Ok(true);
        }
        let mut outcome = Ok(true);
        for operand in self.problem.operands() {
            let alone = Problem::new("L", vec![operand.clone()])
                .and_then(|alone| alone.over_own_alphabets(self.problem.is_unrestricted()))
                .map_err(|error| GaveUp::Bug(error.to_string()))?;
            match (Searcher { problem: &alone, ..*self }).none_reach(over, 1, budget) {
                Exclusion::Holds(_) => return Ok(false),
                Exclusion::Open { reason, .. } => outcome = Err(reason),
                Exclusion::Broken(_) => {}
            }
        }
        outcome
    }

    /// Whether each value from the least to the bound occurs.
    fn every_value(&self, cell: &Cell, over: Alphabet, budget: Duration, details: Duration) -> Reach {
        let claimed = cell.least.unwrap_or(cell.bound.min(1))..=cell.bound;
        let known =
            || self.cache.witnesses(self.problem, |k, v| self.serves(cell, over, k) && claimed.contains(&v));
        let gaps = || {
            let found: BTreeSet<usize> = known().iter().map(|witness| witness.value()).collect();
            claimed.clone().filter(|value| !found.contains(value)).take(MOST_GAPS).collect::<Vec<_>>()
        };
        let mut reason = GaveUp::OnlyTheLargest;
        for letters in over.letters().map_or(LIKELY.to_vec(), |letters| vec![letters]) {
            if gaps().is_empty() {
                break;
            }
            let budget = if over == Alphabet::Any { budget / 2 } else { budget };
            match (
                self.cache.search(
                    self.problem,
                    Alphabet::Letters(letters),
                    Goal::Every,
                    budget,
                    self.options,
                ),
                gaps(),
            ) {
                (Ok(Some(evidence)), values) if over != Alphabet::Any && !values.is_empty() => {
                    return Reach::Gaps { letters, evidence, values };
                }
                (Err(cause), _) => reason = cause,
                _ => {}
            }
        }
        match known().into_iter().find(|witness| witness.value() == cell.bound) {
            Some(witness) if gaps().is_empty() => {
                Reach::Reached(self.with_fewest_letters(cell, witness, cell.bound, details))
            }
            _ => Reach::Open(reason),
        }
    }

    fn with_fewest_letters(
        &self,
        cell: &Cell,
        witness: Arc<Witness>,
        target: usize,
        budget: Duration,
    ) -> Fewest {
        match cell.only_letters {
            Some(_) => Fewest { witness, too_few: None },
            None => self.reduce_letters(witness, target, budget),
        }
    }

    /// Takes off one letter at a time, until that is refuted or too hard. A refutation for k letters
    /// covers fewer too, since a repeated letter changes no value.
    pub fn reduce_letters(&self, mut witness: Arc<Witness>, target: usize, budget: Duration) -> Fewest {
        let mut too_few: Option<(usize, Evidence)> = None;
        while witness.letters() > 1 && self.problem.two_letter_condition().is_none() {
            let letters = witness.letters() - 1;
            match self.none_reach(Alphabet::Letters(letters), target, budget) {
                Exclusion::Broken(fewer) => witness = fewer,
                Exclusion::Holds(evidence) => {
                    too_few = Some((letters, evidence));
                    break;
                }
                _ => break,
            }
        }
        Fewest { witness, too_few }
    }
}
