//! The count of an argument, case by case. Each number comes from the checker's own count.

use kappasat_check::upper::argument::{Argument, Atom, Clause, Cube, SpecialTuples};
use kappasat_check::upper::count::{Tally, is_counted, is_exact, tallies, variable};
use kappasat_check::upper::series::{Series, number};
use kappasat_check::upper::{Rejection, Setting, Size};

use crate::automata::Special;
use crate::support::limits::Stop;

/// A case has at most this many conditions. What clauses are left then are counted with it.
const MAX_CONDITIONS: usize = 3;

pub enum Row {
    Ordinary(Cube),
    Special(Special),
    Total,
}

/// The cases that have states, for one choice of the named states that are final.
pub struct Table {
    pub named_finals: Vec<Vec<bool>>,
    pub rows: Vec<(Row, Series)>,
}

pub fn tables(setting: &Setting, argument: &Argument, stop: &Stop) -> Result<Vec<Table>, Rejection> {
    // An operand with only named states has no others to count.
    let settled = |mut series: Series| {
        for shape in setting.shapes.iter().filter(|shape| shape.size == Size::Exactly(shape.named.len())) {
            series = series.at_zero(variable(shape.index, true)).at_zero(variable(shape.index, false));
        }
        series
    };
    let whole = tallies(setting, argument, stop)?;
    let mut tables: Vec<Table> = whole
        .iter()
        .map(|tally| Table { named_finals: tally.named_finals.clone(), rows: Vec::new() })
        .collect();
    let mut counted = argument.invariant.clone();
    counted.retain(|clause| clause.iter().all(|&literal| is_counted(literal, setting, argument)));
    for cube in cases(counted, Vec::new(), argument) {
        let mut narrower = argument.clone();
        narrower.invariant.extend(cube.iter().map(|&literal| vec![literal]));
        for (table, tally) in tables.iter_mut().zip(tallies(setting, &narrower, stop)?) {
            // That a named state is final is said above the table.
            let mut conditions = cube.clone();
            conditions.retain(|literal| !is_of_named_state(literal.atom, setting));
            table.rows.push((Row::Ordinary(conditions), settled(tally.ordinary)));
        }
    }
    for (table, Tally { special, .. }) in tables.iter_mut().zip(whole) {
        for (quotient, ways) in SpecialTuples::ALL.into_iter().zip(special) {
            table
                .rows
                .push((Row::Special(quotient), Series::constant(number(u8::from(!settled(ways).is_zero())))));
        }
        table.rows.retain(|(_, series)| !series.is_zero());
        if table.rows.len() > 1 {
            let mut total = Series::default();
            table.rows.iter().for_each(|(_, series)| total.add(series));
            table.rows.push((Row::Total, total));
        }
    }
    tables.retain(|table| !table.rows.is_empty());
    Ok(tables)
}

fn is_of_named_state(atom: Atom, setting: &Setting) -> bool {
    matches!(atom, Atom::SomeFinal(operand, sort) if setting.shapes[operand].position(sort).is_some())
}

/// Disjoint cubes that extend `chosen` and cover all that `clauses` allow. It splits on the most frequent
/// atom of the longer clauses, until each clause is one literal.
fn cases(clauses: Vec<Clause>, chosen: Cube, argument: &Argument) -> Vec<Cube> {
    let open = clauses.iter().filter(|clause| clause.len() > 1).flatten().map(|literal| literal.atom);
    let atoms: Vec<Atom> = open.filter(|&atom| is_exact(atom, argument)).collect();
    let frequent = atoms.iter().rev().max_by_key(|&atom| atoms.iter().filter(|&other| other == atom).count());
    let Some(&atom) = frequent.filter(|_| chosen.len() < MAX_CONDITIONS) else { return vec![chosen] };
    let mut cubes = Vec::new();
    for literal in [atom.is(true), atom.is(false)] {
        let mut rest = clauses.clone();
        rest.retain(|clause| !clause.contains(&literal));
        rest.iter_mut().for_each(|clause| clause.retain(|&other| other != !literal));
        cubes.extend(cases(rest, [&chosen[..], &[literal]].concat(), argument));
    }
    cubes
}
