//! What follows, in the operands' classes, from a few choices under one letter.
//!
//! Each step is a clause of `classes.rs`. Leaving a step out would only lose precision.

use std::cell::Cell;

use smallvec::SmallVec;

use super::Node;
use super::moves::{Atom, Move, Term, Variable, merged};
use crate::automata::{Relation, Side};
use crate::encoding::nfa::Nodes;
use crate::encoding::operand::{State, SymbolicDfa};
use crate::sat::Lit;

/// The inference has used up its steps.
#[derive(Debug)]
pub struct Exhausted;

type Moves<'a> = SmallVec<[&'a Move; 32]>;

struct Operand {
    size: usize,
    relation: Relation,
    /// Whether each state is related to its successors.
    climbs: bool,
    /// For each pair of states, whether it is related, where that is the same for all operands.
    fixed: Vec<Option<bool>>,
    finals: Vec<Option<bool>>,
    /// For each state, where a letter may take it.
    targets: Vec<Vec<u8>>,
}

pub struct Theory {
    operands: Vec<Operand>,
    /// What is left of the budget.
    pub steps: Cell<usize>,
}

fn constant(lit: Lit) -> Option<bool> {
    [false, true].into_iter().find(|&value| lit == Lit::from(value))
}

/// Whether two states with these final flags cannot be related.
fn clash(relation: Relation, p_final: bool, q_final: bool) -> bool {
    match relation {
        Relation::None => false,
        Relation::Order { finals_rise } => p_final == finals_rise && q_final != finals_rise,
        Relation::Apart(_) => p_final && q_final,
    }
}

fn value(given: &[Atom], variable: Variable) -> Option<u8> {
    given.iter().find(|atom| atom.0 == variable).map(|atom| atom.1)
}

/// The transitions of one operand among `given`.
fn transitions(given: &[Atom], operand: u8) -> impl Iterator<Item = (u8, u8)> + Clone {
    given.iter().filter_map(move |&(variable, to)| match variable {
        Variable::Target(of, from) if of == operand => Some((from, to)),
        _ => None,
    })
}

impl Theory {
    pub fn new(tables: &[SymbolicDfa]) -> Theory {
        let operand = |table: &SymbolicDfa| {
            let relation = table.skeleton.structure.relation;
            let finals: Vec<_> = table.finals.iter().map(|&lit| constant(lit)).collect();
            let fixed = table.pairs().filter(|_| !table.related.is_empty()).map(|(p, q)| {
                let never =
                    finals[p.index()].zip(finals[q.index()]).is_some_and(|(p, q)| clash(relation, p, q));
                constant(table.related[p][q]).or(never.then_some(false))
            });
            let targets = |q: State| {
                (0..).zip(&table.next[q][0]).filter(|(_, lit)| **lit != Lit::FALSE).map(|(r, _)| r).collect()
            };
            Operand {
                size: table.size(),
                relation,
                climbs: relation == Relation::Apart(Side::AllSided) || table.skeleton.is_acyclic(),
                fixed: fixed.collect(),
                targets: table.states().map(targets).collect(),
                finals,
            }
        };
        Theory { operands: tables.iter().map(operand).collect(), steps: Cell::new(0) }
    }

    pub fn has_relation(&self, operand: u8) -> bool {
        !self.operands[usize::from(operand)].fixed.is_empty()
    }

    pub fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        self.steps.set(self.steps.get().checked_sub(steps).ok_or(Exhausted)?);
        Ok(())
    }

    /// Whether p and q are related, by the constants or by `given` itself.
    fn stated(&self, given: &[Atom], operand: u8, p: u8, q: u8) -> Option<bool> {
        let Operand { size, fixed, .. } = &self.operands[usize::from(operand)];
        let said = || value(given, Variable::Related(operand, p, q)).map(|is| is == 1);
        fixed[usize::from(p) * size + usize::from(q)].or_else(said)
    }

    /// Whether p and q are related, if that follows in one step.
    pub fn related(&self, given: &[Atom], operand: u8, p: u8, q: u8) -> Option<bool> {
        self.stated(given, operand, p, q).or_else(|| {
            let moves = transitions(given, operand);
            if self.operands[usize::from(operand)].climbs && moves.clone().any(|step| step == (p, q)) {
                return Some(true);
            }
            // Letters keep the relation, forwards and so its absence backwards.
            moves.clone().flat_map(|a| moves.clone().map(move |b| (a, b))).find_map(
                |((a, a_to), (b, b_to))| {
                    let from_related =
                        (a_to, b_to) == (p, q) && self.stated(given, operand, a, b) == Some(true);
                    let to_unrelated =
                        (a, b) == (p, q) && self.stated(given, operand, a_to, b_to) == Some(false);
                    (from_related || to_unrelated).then_some(from_related)
                },
            )
        })
    }

    pub fn follows(&self, given: &[Atom], (variable, wanted): Atom) -> bool {
        match variable {
            Variable::Related(operand, p, q) => self.related(given, operand, p, q) == Some(wanted == 1),
            _ => value(given, variable) == Some(wanted),
        }
    }

    fn is_admissible(&self, given: &[Atom], operand: u8) -> bool {
        let Operand { relation, finals, climbs, .. } = &self.operands[usize::from(operand)];
        let is_final =
            |q: u8| finals[usize::from(q)].or(value(given, Variable::Final(operand, q)).map(|is| is == 1));
        let may_relate = |p, q| {
            self.stated(given, operand, p, q) != Some(false)
                && !is_final(p).zip(is_final(q)).is_some_and(|(p, q)| clash(*relation, p, q))
        };
        let moves = transitions(given, operand);
        let stated_hold = given.iter().all(|&atom| match atom {
            (Variable::Related(of, p, q), 1) if of == operand => may_relate(p, q),
            _ => true,
        });
        stated_hold
            && moves.clone().all(|(a, a_to)| {
                let keeps =
                    |(b, b_to)| self.stated(given, operand, a, b) != Some(true) || may_relate(a_to, b_to);
                (!climbs || may_relate(a, a_to)) && moves.clone().all(keeps)
            })
    }

    /// Both terms together, unless no operands in the classes can have them.
    pub fn both(&self, a: &[Atom], b: &[Atom]) -> Result<Option<Term>, Exhausted> {
        self.spend(1)?;
        let admissible = |given: &Term| {
            (0..self.operands.len() as u8)
                .all(|operand| !self.has_relation(operand) || self.is_admissible(given, operand))
        };
        Ok(merged(a, b).filter(admissible))
    }

    /// Whether, however `given` is completed, one of `moves` is taken whose target is then `good`.
    /// Moves whose target is never good should be left out, as each costs case distinctions.
    pub fn surely<'a>(
        &self,
        given: &[Atom],
        moves: impl Iterator<Item = &'a Move>,
        good: &impl Fn(Node, &[Atom]) -> bool,
    ) -> Result<bool, Exhausted> {
        self.decide(given, &moves.collect::<Moves>(), good)
    }

    fn decide(
        &self,
        given: &[Atom],
        moves: &[&Move],
        good: &impl Fn(Node, &[Atom]) -> bool,
    ) -> Result<bool, Exhausted> {
        self.spend(1 + moves.len() / 8)?;
        let mut possible = Moves::new();
        // For each open variable, how near its moves are to being decided, and the values that they ask for.
        let mut open: SmallVec<[(Variable, usize, u128); 16]> = SmallVec::new();
        for &step in moves {
            if !step
                .when
                .iter()
                .all(|&(variable, wanted)| value(given, variable).is_none_or(|is| is == wanted))
            {
                continue;
            }
            possible.push(step);
            let mut undecided = step.when.iter().filter(|atom| value(given, atom.0).is_none());
            let Some(&(variable, wanted)) = undecided.next() else {
                if good(step.to, given) {
                    return Ok(true);
                }
                continue;
            };
            let weight = if undecided.next().is_none() { 4 } else { 1 };
            match open.iter_mut().find(|entry| entry.0 == variable) {
                Some(entry) => *entry = (variable, entry.1 + weight, entry.2 | 1 << wanted),
                None => open.push((variable, weight, 1 << wanted)),
            }
        }
        let Some(&(variable, _, asked)) = open.iter().rev().max_by_key(|entry| entry.1) else {
            return Ok(false);
        };
        let values = match variable {
            Variable::Target(operand, q) => &self.operands[usize::from(operand)].targets[usize::from(q)][..],
            _ => &[0, 1],
        };
        // A value that no move asks for is the likeliest to leave none, so those are tried first.
        for is_asked in [false, true] {
            for &choice in values.iter().filter(|&&choice| (asked >> choice & 1 == 1) == is_asked) {
                if let Some(more) = self.both(given, &[(variable, choice)])?
                    && !self.decide(&more, &possible, good)?
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether, however `given` is completed, one of `moves` is taken that ends in `set`.
    pub fn surely_into<'a>(
        &self,
        given: &[Atom],
        moves: impl IntoIterator<Item = &'a Move>,
        set: Nodes,
    ) -> Result<bool, Exhausted> {
        self.surely(given, moves.into_iter().filter(|step| set & step.to.alone() != 0), &|_, _| true)
    }
}
