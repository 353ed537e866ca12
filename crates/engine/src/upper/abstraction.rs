//! Predicate abstraction at small sizes: which valuations of some atoms a merged tuple can reach.
//!
//! One formula relates the atoms of any tuple to those of its successor under any admissible letter.
//! The reachable valuations are the strongest invariant that these atoms can state, so every clause
//! that the finder proposes is one that they all satisfy.

use kappasat_check::upper::Setting;
use kappasat_check::upper::argument::{Argument, Atom, Clause, Cube, Literal, SpecialTuples};
use kappasat_check::upper::count::{is_counted, is_exact};
use kappasat_check::upper::tuples::{Translation, Tuple};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounded::Bounded;
use super::cubes::{Valuation, separating};
use crate::automata::Special;
use crate::encoding::nfa::members;
use crate::sat::{Cnf, Lit, Model};
use crate::solver::{Backend, Poll, Solver, load};
use crate::support::limits::{Limit, Limits};

const MAX_VALUATIONS: usize = 4000;
/// The bit of [`Atom::Accepts`].
const ACCEPTS: Valuation = 1;

/// The tuple of which a literal speaks.
#[derive(Clone, Copy)]
enum When {
    Initially,
    Before,
    After,
}

pub struct Abstraction<'a> {
    atoms: Vec<Atom>,
    /// The literal of each atom, for each of [`When`].
    lits: [Vec<Lit>; 3],
    solver: Box<dyn Solver + 'a>,
    /// It only hands out variables.
    cnf: Cnf,
    /// For each clause that has been assumed, the literal that switches it on.
    switches: FxHashMap<Clause, Lit>,
    pub reachable: Vec<Valuation>,
    /// The atoms that the count knows exactly, those that it knows if they hold, and all that a clause may have.
    exact: Valuation,
    counted_if_true: Valuation,
    usable: Valuation,
}

impl<'a> Abstraction<'a> {
    /// `None` if there are too many atoms or valuations.
    pub fn new(
        setting: &Setting,
        argument: &Argument,
        atoms: Vec<Atom>,
        others: usize,
        limits: &Limits,
        poll: Poll<'a>,
    ) -> Result<Option<Abstraction<'a>>, Limit> {
        if atoms.len() > Valuation::BITS as usize {
            return Ok(None);
        }
        let mut translation = Translation::new(setting, argument);
        let initial = translation.initial();
        let before = translation.unknown_merged();
        let after = translation.successor(&before);
        let tuples: [Tuple; 3] = [translation.merged(&initial), before, translation.merged(&after)];
        let sentences =
            tuples.map(|tuple| atoms.iter().map(|&atom| translation.atom(atom, &tuple)).collect::<Vec<_>>());
        let axioms = translation.axioms();
        let mut bounded = Bounded::new(&translation.signature, &setting.shapes, others, limits);
        axioms.iter().for_each(|(_, axiom)| bounded.assert(axiom));
        let lits =
            sentences.map(|row| row.iter().map(|sentence| bounded.sentence(sentence)).collect::<Vec<_>>());
        let mut solver = Backend::Varisat.start(poll);
        load(&mut *solver, &bounded.circuit.cnf, 0, poll)?;
        // varisat must know a variable before it is assumed.
        lits.iter().flatten().for_each(|&lit| solver.add_clause(&[lit, Lit::TRUE]));
        let mask = |keeps: &dyn Fn(Atom) -> bool| {
            (0..atoms.len()).filter(|&i| keeps(atoms[i])).map(|i| 1 << i).sum()
        };
        let mut abstraction = Abstraction {
            exact: mask(&|atom| is_exact(atom, argument)),
            counted_if_true: mask(&|atom| is_counted(atom.is(true), setting, argument)),
            usable: mask(&|atom| atom != Atom::Accepts || argument.acceptance_bit),
            atoms,
            lits,
            solver,
            cnf: Cnf::empty(bounded.circuit.cnf.variables()),
            switches: FxHashMap::default(),
            reachable: Vec::new(),
        };
        Ok(abstraction.explore(poll)?.then_some(abstraction))
    }

    /// Finds the reachable valuations, unless there are too many.
    fn explore(&mut self, poll: Poll) -> Result<bool, Limit> {
        let every_atom = self.usable | ACCEPTS;
        let [is_new_start, is_new] = [(); 2].map(|()| self.switch());
        while let Some(model) = self.solver.solve(&[is_new_start])? {
            let found = self.valuation(&model, When::Initially);
            self.exclude(is_new_start, found, every_atom, When::Initially);
            self.exclude(is_new, found, every_atom, When::After);
            self.reachable.push(found);
        }
        let mut expanded = 0;
        while let Some(&source) = self.reachable.get(expanded) {
            poll(0)?;
            if self.reachable.len() > MAX_VALUATIONS {
                return Ok(false);
            }
            match self.successor(source, is_new)? {
                Some(found) => {
                    self.exclude(is_new, found, every_atom, When::After);
                    self.reachable.push(found);
                }
                None => expanded += 1,
            }
        }
        self.retire(is_new_start);
        self.retire(is_new);
        Ok(true)
    }

    /// The most tuples that can be taken for each special quotient.
    pub fn special_tuples(&mut self) -> Result<SpecialTuples, Limit> {
        let mut special = SpecialTuples::default();
        let mut sinks = FxHashMap::<Special, Vec<Valuation>>::default();
        for quotient in SpecialTuples::ALL {
            let mut chosen = self.reachable.clone();
            chosen.retain(|valuation| (valuation & ACCEPTS != 0) == quotient.is_final());
            match sinks.get(&quotient.next()) {
                Some(targets) => chosen = self.leading_only_to(chosen, targets)?,
                None => loop {
                    let before = chosen.len();
                    chosen = self.leading_only_to(chosen.clone(), &chosen)?;
                    if chosen.len() == before {
                        break;
                    }
                },
            }
            *special.of_mut(quotient) = self.cover(&chosen);
            sinks.insert(quotient, chosen);
        }
        Ok(special)
    }

    /// Those of `sources` whose successors are all among `targets`, and that the count can tell from the rest.
    fn leading_only_to(
        &mut self,
        sources: Vec<Valuation>,
        targets: &[Valuation],
    ) -> Result<Vec<Valuation>, Limit> {
        if targets.is_empty() {
            return Ok(Vec::new());
        }
        let escapes = self.switch();
        targets.iter().for_each(|&target| self.exclude(escapes, target, self.usable | ACCEPTS, When::After));
        let mut kept = Vec::new();
        for source in sources {
            if self.successor(source, escapes)?.is_none() {
                kept.push(source);
            }
        }
        self.retire(escapes);
        let rest: FxHashSet<Valuation> =
            self.besides(&kept).iter().map(|valuation| valuation & self.exact).collect();
        kept.retain(|valuation| !rest.contains(&(valuation & self.exact)));
        Ok(kept)
    }

    fn besides(&self, chosen: &[Valuation]) -> Vec<Valuation> {
        let chosen: FxHashSet<&Valuation> = chosen.iter().collect();
        self.reachable.iter().filter(|valuation| !chosen.contains(valuation)).copied().collect()
    }

    /// A few short cubes that hold of the `chosen` valuations, and of no other reachable one.
    fn cover(&self, chosen: &[Valuation]) -> Vec<Cube> {
        let rest = self.besides(chosen);
        let covers = |&(example, atoms): &(Valuation, Valuation), valuation: Valuation| {
            (example ^ valuation) & atoms == 0
        };
        let mut cubes = Vec::new();
        for &valuation in chosen {
            if !cubes.iter().any(|cube| covers(cube, valuation)) {
                cubes.extend(separating(valuation, self.exact, &rest).map(|atoms| (valuation, atoms)));
            }
        }
        cubes.sort_by_key(|cube| cube.1.count_ones());
        for index in (0..cubes.len()).rev() {
            let cube = cubes.remove(index);
            if !chosen.iter().all(|&valuation| cubes.iter().any(|other| covers(other, valuation))) {
                cubes.insert(index, cube);
            }
        }
        cubes.into_iter().map(|(example, atoms)| self.cube(example, atoms)).collect()
    }

    /// Clauses that the count can judge and that, with those `given`, leave it only reachable valuations.
    pub fn counted_clauses(&mut self, given: &[Clause]) -> Result<Vec<Clause>, Limit> {
        let is_unreached = self.switch();
        let counted =
            |valuation| (valuation & self.counted_if_true, self.exact | valuation & self.counted_if_true);
        for (valuation, atoms) in self.reachable.iter().map(counted).collect::<indexmap::IndexSet<_>>() {
            self.exclude(is_unreached, valuation, atoms, When::Before);
        }
        let mut assumptions = self.assume(given);
        assumptions.push(is_unreached);
        let mut clauses = Vec::new();
        while let Some(model) = self.solver.solve(&assumptions)? {
            let unreached = self.valuation(&model, When::Before);
            let Some(clause) = self.excluding(unreached, self.exact | self.counted_if_true & !unreached)
            else {
                break;
            };
            assumptions.extend(self.assume(std::slice::from_ref(&clause)));
            clauses.push(clause);
        }
        self.retire(is_unreached);
        clauses.sort_by_key(Vec::len);
        Ok(clauses)
    }

    /// A valuation that satisfies `invariant`, and at which a step about it or about `special` fails.
    pub fn counterexample(
        &mut self,
        invariant: &[Clause],
        special: &SpecialTuples,
    ) -> Result<Option<Valuation>, Limit> {
        let mut failures: Vec<Vec<Lit>> = Vec::new();
        for clause in invariant {
            failures.push(clause.iter().map(|&literal| !self.lit(literal, When::After)).collect());
        }
        let mut temporary = Vec::new();
        for quotient in SpecialTuples::ALL.into_iter().filter(|&quotient| !special.of(quotient).is_empty()) {
            let escapes = self.switch();
            temporary.push(escapes);
            for cube in special.of(quotient.next()) {
                let fails = cube.iter().map(|&literal| !self.lit(literal, When::After));
                let clause: Vec<Lit> = fails.chain([!escapes]).collect();
                self.solver.add_clause(&clause);
            }
            let misjudges = self.lit(Atom::Accepts.is(!quotient.is_final()), When::Before);
            for cube in special.of(quotient) {
                for fault in [misjudges, escapes] {
                    failures.push(
                        cube.iter().map(|&literal| self.lit(literal, When::Before)).chain([fault]).collect(),
                    );
                }
            }
        }
        let assumptions = self.assume(invariant);
        let mut found = None;
        for failure in failures {
            if let Some(model) = self.solver.solve(&[&assumptions[..], &failure].concat())? {
                found = Some(self.valuation(&model, When::Before));
                break;
            }
        }
        temporary.into_iter().for_each(|switch| self.retire(switch));
        Ok(found)
    }

    /// A short clause that every reachable valuation satisfies and this one does not, if there is one.
    pub fn clause_against(&self, valuation: Valuation) -> Option<Clause> {
        self.excluding(valuation, self.usable)
    }

    fn excluding(&self, valuation: Valuation, allowed: Valuation) -> Option<Clause> {
        let atoms = separating(valuation, allowed, &self.reachable)?;
        Some(self.cube(valuation, atoms).into_iter().map(|literal| !literal).collect())
    }

    fn cube(&self, valuation: Valuation, atoms: Valuation) -> Cube {
        members(atoms).map(|index| self.atoms[index].is(valuation >> index & 1 == 1)).collect()
    }

    fn lit(&self, literal: Literal, when: When) -> Lit {
        let index =
            self.atoms.iter().position(|&atom| atom == literal.atom).expect("the atom is in the vocabulary");
        self.lits[when as usize][index].equals(literal.is)
    }

    fn valuation(&self, model: &Model, when: When) -> Valuation {
        self.lits[when as usize]
            .iter()
            .enumerate()
            .map(|(index, &lit)| Valuation::from(model.holds(lit)) << index)
            .sum()
    }

    /// The literals that say that these atoms have their values in `valuation`.
    fn agreeing(&self, valuation: Valuation, atoms: Valuation, when: When) -> Vec<Lit> {
        members(atoms)
            .map(|index| self.lits[when as usize][index].equals(valuation >> index & 1 == 1))
            .collect()
    }

    /// A successor of `source` that the clauses of `switch` allow.
    fn successor(&mut self, source: Valuation, switch: Lit) -> Result<Option<Valuation>, Limit> {
        let mut assumptions = vec![switch];
        assumptions.extend(self.agreeing(source, self.usable | ACCEPTS, When::Before));
        Ok(self.solver.solve(&assumptions)?.map(|model| self.valuation(&model, When::After)))
    }

    /// A new literal, under which clauses can be added for a while.
    fn switch(&mut self) -> Lit {
        let switch = self.cnf.variable();
        self.solver.add_clause(&[switch, Lit::TRUE]);
        switch
    }

    fn retire(&mut self, switch: Lit) {
        self.solver.add_clause(&[!switch]);
    }

    fn exclude(&mut self, switch: Lit, valuation: Valuation, atoms: Valuation, when: When) {
        let clause: Vec<Lit> =
            self.agreeing(valuation, atoms, when).into_iter().chain([switch]).map(|lit| !lit).collect();
        self.solver.add_clause(&clause);
    }

    /// The assumptions under which the clauses hold before the letter.
    fn assume(&mut self, clauses: &[Clause]) -> Vec<Lit> {
        for clause in clauses {
            if !self.switches.contains_key(clause) {
                let switch = self.switch();
                let lits: Vec<Lit> =
                    clause.iter().map(|&literal| self.lit(literal, When::Before)).chain([!switch]).collect();
                self.solver.add_clause(&lits);
                self.switches.insert(clause.clone(), switch);
            }
        }
        clauses.iter().map(|clause| self.switches[clause]).collect()
    }
}
