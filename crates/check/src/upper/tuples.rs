//! The tuples of a construction, their merging and the atoms of an argument, as first-order formulas.

use super::argument::{Argument, Atom, Cube, Literal, Merge, Sort};
use super::axioms::{Axiom, Relations};
use super::logic::{Formula, Predicate, Signature, Term, all, any, equal, exists, for_all, next, variables};
use super::setting::Setting;
use crate::automata::{Boolean, Special};
use crate::proof::check::{Part, Set, Test};

/// A tuple, with a predicate for each part.
#[derive(Clone, Debug)]
pub struct Tuple {
    pub parts: Vec<Predicate>,
    pub accepts: Formula,
}

/// Why a step may assume a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Premise {
    /// An axiom of the operand with this index.
    Axiom(usize, Axiom),
    /// A clause of the invariant, counted from 1.
    Clause(usize),
    /// It is what a set means, or what the step is about.
    Given,
}

/// Makes the formulas for a validated argument.
pub struct Translation<'a> {
    pub setting: &'a Setting,
    pub argument: &'a Argument,
    pub signature: Signature,
    relations: Relations,
    /// What is true of the sets that have been mentioned, though it does not follow from their definitions.
    facts: Vec<Formula>,
}

impl<'a> Translation<'a> {
    pub fn new(setting: &'a Setting, argument: &'a Argument) -> Translation<'a> {
        let relations = Relations { inclusion: argument.all_axioms, disjointness: argument.all_axioms };
        Translation { setting, argument, signature: Signature::default(), relations, facts: Vec::new() }
    }

    /// The axioms for all that has been translated so far.
    pub fn axioms(&mut self) -> Vec<(Premise, Formula)> {
        let mut axioms: Vec<_> = self.facts.iter().map(|fact| (Premise::Given, fact.clone())).collect();
        for shape in &self.setting.shapes {
            for (axiom, formula) in shape.axioms(self.relations, &mut self.signature) {
                axioms.push((Premise::Axiom(shape.index, axiom), formula));
            }
        }
        axioms
    }

    /// Any tuple of the construction. Its parts have their own names, followed by `suffix`.
    pub fn unknown(&mut self, suffix: &str) -> Tuple {
        let mut parts = Vec::new();
        for part in &self.setting.construction.parts {
            parts.push(self.signature.unknown(&format!("{}{suffix}", part.slot), part.operand, 1));
        }
        self.tuple(parts)
    }

    /// Any tuple, with any acceptance bit if the argument has one.
    pub fn unknown_merged(&mut self) -> Tuple {
        let mut tuple = self.unknown("");
        if self.argument.acceptance_bit {
            tuple.accepts = self.signature.unknown("accepts", 0, 0).of([]);
        }
        tuple
    }

    pub fn initial(&mut self) -> Tuple {
        self.evaluated("initial", |part| &part.initial, &[])
    }

    /// The tuple after the letter, before it is merged. It does not depend on the acceptance bit.
    pub fn successor(&mut self, tuple: &Tuple) -> Tuple {
        self.evaluated("moved", |part| &part.next, &tuple.parts)
    }

    /// The tuple that stands for `tuple` in the count.
    pub fn merged(&mut self, tuple: &Tuple) -> Tuple {
        let mut parts = self.after_merges(tuple).parts;
        for &slot in &self.argument.maximal {
            let position = self.setting.position(slot);
            parts[position] = self.maximal(parts[position], self.setting.operand(slot));
        }
        if self.argument.acceptance_bit {
            Tuple { parts, accepts: tuple.accepts.clone() }
        } else {
            self.tuple(parts)
        }
    }

    /// Formulas that together say: after the merges the two tuples have the same parts. One that keeps
    /// only its maximal states may differ in states that lie below common ones.
    pub fn are_alike(&mut self, first: &Tuple, second: &Tuple) -> Vec<Formula> {
        let first = self.after_merges(first);
        let second = self.after_merges(second);
        let mut conditions = Vec::new();
        for (position, part) in self.setting.construction.parts.iter().enumerate() {
            let [x, ..] = variables(part.operand);
            let [a, b] = [first.parts[position], second.parts[position]];
            for [set, other] in [[a, b], [b, a]] {
                conditions.push(if self.argument.maximal.contains(&part.slot) {
                    self.is_dominated(set, other, part.operand)
                } else {
                    for_all([x], set.has(x).implies(other.has(x)))
                });
            }
        }
        conditions
    }

    pub fn clause(&mut self, clause: &[Literal], tuple: &Tuple) -> Formula {
        any(clause.iter().map(|literal| self.atom(literal.atom, tuple).is(literal.is)))
    }

    pub fn cube(&mut self, cube: &[Literal], tuple: &Tuple) -> Formula {
        all(cube.iter().map(|literal| self.atom(literal.atom, tuple).is(literal.is)))
    }

    /// The argument takes `tuple` for this special quotient.
    pub fn is_special(&mut self, special: Special, tuple: &Tuple) -> Formula {
        let cubes: &[Cube] = self.argument.special.of(special);
        any(cubes.iter().map(|cube| self.cube(cube, tuple)))
    }

    pub fn atom(&mut self, atom: Atom, tuple: &Tuple) -> Formula {
        let operand = self.setting.operand_of(atom).unwrap_or(0);
        let shape = &self.setting.shapes[operand];
        let [x, y, _] = variables(operand);
        let setting = self.setting;
        let has = |slot, state| tuple.parts[setting.position(slot)].has(Term::Variable(state));
        let signature = &mut self.signature;
        let body = match atom {
            Atom::Accepts => tuple.accepts.clone(),
            Atom::SomeFinal(_, sort) => {
                exists([x], shape.finals(signature).has(x) & shape.is(sort, x, signature))
            }
            Atom::Has(part, sort) => match shape.state(sort) {
                Some(named) => tuple.parts[setting.position(part)].has(named),
                None => exists([x], has(part, x) & shape.is(sort, x, signature)),
            },
            Atom::HasTwo(part, sort) => {
                let [first, second] = [x, y].map(|state| has(part, state) & shape.is(sort, state, signature));
                exists([x, y], all([first, second, !equal(x, y)]))
            }
            Atom::Lacks(part, sort) => exists([x], !has(part, x) & shape.is(sort, x, signature)),
            Atom::Meet(a, b) => exists([x], has(a, x) & has(b, x)),
            Atom::Exceeds(a, b) => exists([x], has(a, x) & !has(b, x)),
            Atom::Below(a, b) => {
                for_all([x, y], (has(a, x) & has(b, y)).implies(self.included(operand).relates(x, y)))
            }
            Atom::UpwardClosed(a) => {
                for_all([x, y], (has(a, x) & self.included(operand).relates(x, y)).implies(has(a, y)))
            }
            Atom::Disjoint(a, b) => {
                for_all([x, y], (has(a, x) & has(b, y)).implies(self.disjoint(operand).relates(x, y)))
            }
            Atom::PairwiseDisjoint(a) => for_all(
                [x, y],
                (has(a, x) & has(a, y)).implies(equal(x, y) | self.disjoint(operand).relates(x, y)),
            ),
            Atom::PairwiseOverlapping(a) => {
                for_all([x, y], (has(a, x) & has(a, y)).implies(!self.disjoint(operand).relates(x, y)))
            }
        };
        self.signature.sentence(body)
    }

    fn included(&mut self, operand: usize) -> Predicate {
        self.relations.inclusion = true;
        self.setting.shapes[operand].included(&mut self.signature)
    }

    fn disjoint(&mut self, operand: usize) -> Predicate {
        self.relations.disjointness = true;
        self.setting.shapes[operand].disjoint(&mut self.signature)
    }

    fn add_fact(&mut self, fact: Formula) {
        if !self.facts.contains(&fact) {
            self.facts.push(fact);
        }
    }

    fn after_merges(&mut self, tuple: &Tuple) -> Tuple {
        let mut tuple = tuple.clone();
        for merge in &self.argument.merges {
            let position = self.setting.position(merge.part());
            let shape = &self.setting.shapes[self.setting.operand(merge.part())];
            let [x, ..] = variables(shape.index);
            let old = tuple.parts[position];
            let has_named = |sort| any(shape.state(sort).map(|state| old.has(state)));
            let body = match merge {
                Merge::Remove { sort, when, .. } => {
                    old.has(x) & !(self.cube(when, &tuple) & shape.is(*sort, x, &mut self.signature))
                }
                Merge::Advance(_) => {
                    let mut body = old.has(x);
                    for special in [Special::EmptyWord, Special::SigmaPlus] {
                        let [is_old, is_new] = [special, special.next()]
                            .map(|state| shape.is(state.into(), x, &mut self.signature));
                        body = (body & !is_old) | (is_new & has_named(special.into()));
                    }
                    body
                }
                Merge::Absorb(_) => has_named(Sort::SigmaStar)
                    .then(shape.is(Sort::SigmaStar, x, &mut self.signature), old.has(x)),
            };
            tuple.parts[position] = self.signature.set("merged", shape.index, body);
        }
        tuple
    }

    /// The states of `set` whose language is included in that of no other.
    fn maximal(&mut self, set: Predicate, operand: usize) -> Predicate {
        let [x, y, _] = variables(operand);
        let is_above = all([set.has(y), self.included(operand).relates(x, y), !equal(x, y)]);
        let maximal = self.signature.set("maximal", operand, set.has(x) & !exists([y], is_above));
        // In a finite partial order each element lies below a maximal one.
        let fact = self.is_dominated(set, maximal, operand);
        self.add_fact(fact);
        maximal
    }

    /// The language of each state that only `set` has is included in that of a state of both sets.
    fn is_dominated(&mut self, set: Predicate, other: Predicate, operand: usize) -> Formula {
        let [x, y, _] = variables(operand);
        let is_above = all([set.has(y), other.has(y), self.included(operand).relates(x, y)]);
        for_all([x], (set.has(x) & !other.has(x)).implies(exists([y], is_above)))
    }

    fn tuple(&mut self, parts: Vec<Predicate>) -> Tuple {
        Tuple { accepts: self.test(&self.setting.construction.accepts, &parts), parts }
    }

    /// The tuple whose parts are the terms `value(part)`, read in the tuple `old`.
    fn evaluated(&mut self, name: &str, value: fn(&Part) -> &Set, old: &[Predicate]) -> Tuple {
        let mut parts = Vec::new();
        for part in &self.setting.construction.parts {
            let [x, ..] = variables(part.operand);
            let body = self.member(value(part), x.into(), old);
            parts.push(self.signature.set(&format!("{name}-{}", part.slot), part.operand, body));
        }
        self.tuple(parts)
    }

    /// `state` is in `set`. The formula has no quantifier, so no variable in `state` is captured.
    fn member(&mut self, set: &Set, state: Term, parts: &[Predicate]) -> Formula {
        let shapes = &self.setting.shapes;
        match set {
            Set::Part(slot) => parts[self.setting.position(*slot)].has(state),
            Set::Empty => Formula::constant(false),
            Set::Initial(l) => equal(state, shapes[*l].term(0)),
            Set::Finals(l) => shapes[*l].finals(&mut self.signature).has(state),
            Set::Image(l, set) => {
                let [x, y, _] = variables(*l);
                let body = exists([y], self.member(set, y.into(), parts) & equal(next(y), x));
                self.signature.set("image", *l, body).has(state)
            }
            Set::Preimage(_, set) => self.member(set, next(state), parts),
            Set::Union(a, b) => self.member(a, state.clone(), parts) | self.member(b, state, parts),
            Set::Complement(_, set) => !self.member(set, state, parts),
            Set::If(test, yes, no) => self
                .test(test, parts)
                .then(self.member(yes, state.clone(), parts), self.member(no, state, parts)),
            Set::RejectingSinks(l) => self.rejecting_sinks(*l).has(state),
            Set::Entered(k, l) => {
                let [x, ..] = variables(*k);
                let entered = self.signature.unknown(&format!("entered-by-{l}"), *k, 1);
                // An operand has a word, and that leads somewhere.
                self.add_fact(exists([x], entered.has(x)));
                entered.has(state)
            }
            Set::Continued(k, l) => {
                let continued = self.signature.unknown(&format!("continued-by-{l}"), *k, 1);
                // These two states accept no non-empty word.
                for named in
                    [Sort::Empty, Sort::EmptyWord].into_iter().filter_map(|sort| shapes[*k].state(sort))
                {
                    self.add_fact(!continued.has(named));
                }
                continued.has(state)
            }
            Set::Reduced(..) | Set::Reachable(..) => unreachable!("no plain construction has this term"),
        }
    }

    fn rejecting_sinks(&mut self, operand: usize) -> Predicate {
        let shape = &self.setting.shapes[operand];
        let [x, ..] = variables(operand);
        if let Some(empty) = shape.state(Sort::Empty) {
            return self.signature.set("rejecting-sink", operand, equal(x, empty));
        }
        let sinks = self.signature.unknown("rejecting-sink", operand, 1);
        let rejects = !shape.finals(&mut self.signature).has(x);
        self.add_fact(for_all([x], sinks.has(x).implies(rejects & equal(next(x), x))));
        sinks
    }

    fn test(&mut self, test: &Test, parts: &[Predicate]) -> Formula {
        let construction = &self.setting.construction;
        let body = match test {
            Test::Meet(a, b) => {
                let [x, ..] =
                    variables(construction.operand_of(a).or(construction.operand_of(b)).unwrap_or(0));
                exists([x], self.member(a, x.into(), parts) & self.member(b, x.into(), parts))
            }
            Test::Empty(set) => {
                let [x, ..] = variables(construction.operand_of(set).unwrap_or(0));
                for_all([x], !self.member(set, x.into(), parts))
            }
            Test::Not(test) => !self.test(test, parts),
            Test::Both(rule, a, b) => {
                let a = self.test(a, parts);
                let b = self.test(b, parts);
                match rule {
                    Boolean::Union => a | b,
                    Boolean::Intersection => a & b,
                    Boolean::Difference => a & !b,
                    Boolean::SymmetricDifference => !a.iff(b),
                }
            }
        };
        self.signature.sentence(body)
    }
}
