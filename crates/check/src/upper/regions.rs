//! Compares a count with the target, for every size and every number of final states.
//!
//! A *region* fixes the numbers of an operand's final and non-final states that are not named, or lets
//! either vary freely from some value on. Finitely many regions cover a range of sizes.

use super::count::{Tally, variable};
use super::operand::{Shape, Size};
use super::rejection::Rejection;
use super::series::{Series, number};
use super::statement::Statement;
use super::target::Valuation;
use crate::automata::Arrows;
use crate::problem::Condition;
use crate::support::limits::Stop;

/// Up to here each number of final states has regions of its own, as a special quotient may be reached
/// with one of them only.
const FEW_FINALS: usize = 2;

#[derive(Clone, Copy, Debug)]
struct Region {
    finals: Size,
    others: Size,
}

/// True only if the tallies, with 1 for each special quotient that may occur, are at most the target.
pub fn is_within_target(
    statement: &Statement,
    shapes: &[Shape],
    tallies: &[Tally],
    stop: &Stop,
) -> Result<bool, Rejection> {
    for tally in tallies {
        let valuation = Valuation { variables: Vec::new(), stop };
        if !is_within(statement, shapes, tally, valuation)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `tally` and `valuation` speak of one region of each operand before `shapes`.
fn is_within(
    statement: &Statement,
    shapes: &[Shape],
    tally: &Tally,
    valuation: Valuation,
) -> Result<bool, Rejection> {
    let Some((shape, later)) = shapes.split_first() else {
        for comparison in &statement.range {
            match valuation.holds(comparison.term()) {
                Ok(false) => return Ok(true),
                Ok(true) | Err(Rejection::Target) => {}
                Err(other) => return Err(other),
            }
        }
        let mut count = Series::constant(number(tally.special.iter().filter(|ways| !ways.is_zero()).count()));
        count.add(&tally.ordinary);
        // An operand leads to at least one tuple, so there is none in a region with no tuple.
        return Ok(count.is_zero() || valuation.is_at_least(statement.target.term(), &count)?);
    };
    let named_finals = &tally.named_finals[shape.index];
    for region in regions(shape, named_finals) {
        let restrict = |series: &Series| region.restrict(shape.index, series);
        let finals = restrict(&Series::factor(variable(shape.index, true), 1, 1));
        let mut states = restrict(&Series::factor(variable(shape.index, false), 1, 1));
        states.add(&finals);
        let mut variables = valuation.variables.clone();
        variables.push((statement.size_name(shape.index), plus(&states, shape.named.len())));
        for counted in statement.finals.iter().filter(|counted| counted.operand == shape.index) {
            let named = &named_finals[usize::from(!counted.with_initial)..];
            variables.push((counted.name, plus(&finals, count_true(named))));
        }
        let restricted = Tally {
            named_finals: tally.named_finals.clone(),
            ordinary: restrict(&tally.ordinary),
            special: tally.special.each_ref().map(restrict),
        };
        if !is_within(statement, later, &restricted, Valuation { variables, stop: valuation.stop })? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn plus(series: &Series, constant: usize) -> Series {
    let mut sum = Series::constant(number(constant));
    sum.add(series);
    sum
}

fn count_true(values: &[bool]) -> usize {
    values.iter().filter(|&&value| value).count()
}

/// Regions that hold every operand of this shape whose named states are final as given.
fn regions(shape: &Shape, named_finals: &[bool]) -> Vec<Region> {
    let unnamed = shape.size.least() - shape.named.len();
    let mut regions = Vec::new();
    if let Size::Exactly(_) = shape.size {
        for finals in 0..=unnamed {
            regions.push(Region { finals: Size::Exactly(finals), others: Size::Exactly(unnamed - finals) });
        }
    } else {
        let many = unnamed.max(FEW_FINALS);
        for finals in (0..many).map(Size::Exactly).chain([Size::AtLeast(many)]) {
            let least_others = unnamed.saturating_sub(finals.least());
            if least_others == 0 {
                regions.push(Region { finals, others: Size::Exactly(0) });
            }
            regions.push(Region { finals, others: Size::AtLeast(least_others.max(1)) });
        }
    }
    regions.into_iter().filter_map(|region| region.narrowed(shape, named_finals)).collect()
}

impl Region {
    /// The part of the region that the class and the side conditions allow, if there is one.
    fn narrowed(mut self, shape: &Shape, named_finals: &[bool]) -> Option<Region> {
        let only = |size: Size, value: usize| size.contains(value).then_some(Size::Exactly(value));
        match shape.others_final {
            Some(true) => self.others = only(self.others, 0)?,
            Some(false) => self.finals = only(self.finals, 0)?,
            None => {}
        }
        for condition in &shape.conditions {
            let unnamed_finals = match *condition {
                Condition::Finals(count) => count.checked_sub(count_true(named_finals))?,
                Condition::OtherFinals(count) => count.checked_sub(count_true(&named_finals[1..]))?,
                _ => continue,
            };
            // Any larger number is covered by the region as it is.
            if unnamed_finals <= Statement::MAX_SIZE || matches!(self.finals, Size::Exactly(_)) {
                self.finals = only(self.finals, unnamed_finals)?;
            }
        }
        // An operand is not empty. Two states or more that no transition leaves are told apart by some
        // word, so one of them is final and one is not.
        let has_final = |named: &[bool]| self.finals != Size::Exactly(0) || named.contains(&true);
        let is_mixed =
            |named: &[bool]| has_final(named) && (self.others != Size::Exactly(0) || named.contains(&false));
        let never_returns = matches!(
            shape.class.structure().arrows,
            Arrows::AvoidStart | Arrows::Rise | Arrows::RiseStrictly
        );
        let is_possible = match shape.size.least() {
            1 => has_final(named_finals),
            3.. if never_returns => is_mixed(&named_finals[1..]),
            _ => is_mixed(named_finals),
        };
        is_possible.then_some(self)
    }

    /// The function on this region, with each variable counted from its least value there.
    fn restrict(self, operand: usize, series: &Series) -> Series {
        let mut restricted = series.clone();
        for (size, is_final) in [(self.finals, true), (self.others, false)] {
            restricted = restricted.shifted(variable(operand, is_final), size.least() as u32);
            if let Size::Exactly(_) = size {
                restricted = restricted.at_zero(variable(operand, is_final));
            }
        }
        restricted
    }
}
