//! Splits the goal of a circuit into cases, for a solver to take one at a time.
//!
//! A formula that asks for a counterexample to any of many facts ends in a clause over nested
//! disjunctions. Each case is easy, but a solver that has all at once keeps leaving one for another. The
//! cases are only assumptions before the last call, so they cannot change the answer.

use crate::sat::{Cnf, Lit};

/// How many disjunctions below the last clause are split.
const DEPTH: usize = 3;

/// For each literal, the rest of each clause that has its negation on its latest variable. For the
/// output of a Tseitin gate, those say what it asks of its inputs.
struct Gates(Vec<Vec<Vec<Lit>>>);

impl Gates {
    fn of(cnf: &Cnf) -> Gates {
        let mut asked = vec![Vec::new(); 2 * cnf.variables() + 2];
        for clause in cnf.clauses() {
            if let Some(&output) = clause.iter().max_by_key(|lit| lit.variable()) {
                asked[(!output).code()].push(clause.iter().copied().filter(|&lit| lit != output).collect());
            }
        }
        Gates(asked)
    }

    /// The inputs of the widest disjunction that `goal` is, or has as a conjunct within so many `levels`.
    fn alternatives(&self, goal: Lit, levels: usize) -> &[Lit] {
        match &self.0[goal.code()][..] {
            [inputs] if inputs.len() > 1 => inputs,
            asked if levels > 0 && asked.iter().all(|rest| rest.len() == 1) => {
                let of_conjuncts = asked.iter().map(|rest| self.alternatives(rest[0], levels - 1));
                of_conjuncts.max_by_key(|inputs| inputs.len()).unwrap_or_default()
            }
            _ => &[],
        }
    }

    /// Adds the cases below `case` for each of `alternatives`, each after its own parts.
    fn split(&self, case: &[Lit], alternatives: &[Lit], cases: &mut Vec<Vec<Lit>>) {
        for &alternative in alternatives {
            let narrower = [case, &[alternative]].concat();
            if narrower.len() <= DEPTH {
                self.split(&narrower, self.alternatives(alternative, 2), cases);
            }
            cases.push(narrower);
        }
    }
}

/// The assumptions of each case, in the order in which to solve them.
pub fn cases(cnf: &Cnf) -> Vec<Vec<Lit>> {
    let mut cases = Vec::new();
    Gates::of(cnf).split(&[], cnf.clauses().last().unwrap_or_default(), &mut cases);
    cases
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sat::lrat;
    use crate::solver::refute_after;
    use crate::solver::tests::pigeons;
    use crate::support::limits::Stop;

    /// Some pigeon of the first two sits in some hole, with gates for "some hole".
    fn with_goal(mut cnf: Cnf, holes: usize) -> Cnf {
        let sits =
            |pigeon: usize| cnf.clauses().filter(|own| own.len() == holes).nth(pigeon).unwrap().to_vec();
        let goals = [sits(0), sits(1)].map(|inputs| {
            let gate = cnf.variable();
            inputs.iter().for_each(|&input| cnf.push(&[!input, gate]));
            cnf.push(&[&inputs[..], &[!gate]].concat());
            gate
        });
        cnf.push(&goals);
        cnf
    }

    #[test]
    fn a_proof_after_cases_passes_the_checker_and_a_model_is_not_missed() {
        let refute: lrat::Refuter = |cnf, _| refute_after(cnf, &cases(cnf), &|_| Ok(()));
        let cnf = with_goal(pigeons(5), 5);
        assert!(cases(&cnf).len() >= 2 * (5 + 1));
        assert_eq!(lrat::is_refuted(&cnf, refute, &Stop::default()), Ok(true));

        let mut with_room = Cnf::empty(cnf.variables());
        let last_pigeon = (0..cnf.len()).filter(|&index| cnf.clause(index).len() == 5).nth(5).unwrap();
        (0..cnf.len())
            .filter(|&index| index != last_pigeon)
            .for_each(|index| with_room.push(cnf.clause(index)));
        assert_eq!(refute(&with_room, &Stop::default()), Ok(None));
    }
}
