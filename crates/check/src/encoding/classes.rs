//! The clauses that put an operand in its class. `encodings/operands.md` gives the arguments.
//!
//! Minimality is not here: it is "κ ≥ n", which the encoder of results states for operands too.

use index_vec::IndexVec;

use super::EncodeError;
use super::circuit::{Circuit, UnaryCounter};
use super::convex;
use super::operand::{INITIAL, Letter, Row, State, SymbolicDfa};
use super::profile::Profile;
use crate::automata::{Arrows, Class, Relation, Rule, Side};
use crate::problem::Condition;
use crate::sat::Lit;
use crate::support::limits::Limit;

type Related = IndexVec<State, Row>;
type Stated = Result<(), Limit>;

/// Refuses a class that SAT cannot state.
pub fn check_expressible(class: Class) -> Result<(), EncodeError> {
    match class.rules().contains(&Rule::Aperiodic) {
        true => Err(EncodeError::Class(class)),
        false => Ok(()),
    }
}

impl SymbolicDfa {
    /// Makes the table a complete DFA in its class, with one of `profiles` and its side conditions.
    pub fn constrain(
        &self,
        circuit: &mut Circuit,
        profiles: &[Profile],
        conditions: &[Condition],
    ) -> Result<(), EncodeError> {
        self.one_target_each(circuit)?;
        self.one_of_the_profiles(circuit, profiles);
        conditions.iter().for_each(|&condition| self.quotients_by_letters(circuit, condition));
        self.structure(circuit)?;
        if !self.skeleton.structure.is_definition {
            self.skeleton.class.rules().iter().try_for_each(|&rule| self.rule(circuit, rule))?;
        }
        Ok(self.own_alphabet(circuit)?)
    }

    pub fn one_target_each(&self, circuit: &mut Circuit) -> Stated {
        for row in self.next.iter().flatten() {
            circuit.exactly_one(&row.raw);
            circuit.check()?;
        }
        Ok(())
    }

    fn one_of_the_profiles(&self, circuit: &mut Circuit, profiles: &[Profile]) {
        let mut others = UnaryCounter::new(self.size());
        (1..self.skeleton.ordinary).for_each(|q| others.add(circuit, self.finals[q]));
        for count in 0..self.skeleton.ordinary.max(1) {
            for initial in [false, true] {
                if !profiles.contains(&Profile { initial, others: count }) {
                    let at_least_this = [self.finals[INITIAL].equals(initial), others.at_least(count)];
                    circuit.implies(at_least_this, [others.at_least(count + 1)]);
                }
            }
        }
    }

    /// The other side conditions are in the skeleton and the profiles.
    fn quotients_by_letters(&self, circuit: &mut Circuit, condition: Condition) {
        if condition.needs_two_letters() {
            let (by_a, by_b) = (&self.next[INITIAL][0], &self.next[INITIAL][1]);
            circuit.clause([!by_a[INITIAL]]);
            circuit.clause([!by_b[INITIAL]]);
            let equal = condition == Condition::EqualLetterQuotients;
            self.states().for_each(|q| circuit.implies([by_a[q]], [by_b[q].equals(equal)]));
        }
    }

    /// What the class's structure says beyond the constants. No clause has two letters in it.
    pub fn structure(&self, circuit: &mut Circuit) -> Stated {
        if self.skeleton.structure.arrows == Arrows::Permute {
            for (x, r) in self.letters().flat_map(|x| self.states().map(move |r| (x, r))) {
                circuit.exactly_one(&self.states().map(|q| self.next[q][x][r]).collect::<Vec<_>>());
            }
        }
        match self.skeleton.structure.relation {
            Relation::None => Ok(()),
            Relation::Order { finals_rise } => self.order(circuit, finals_rise),
            Relation::Apart(side) if self.related.is_empty() => {
                let apart = self.late_relation(circuit);
                self.apart(circuit, &apart, side)
            }
            Relation::Apart(side) => self.apart(circuit, &self.related, side),
        }
    }

    fn order(&self, circuit: &mut Circuit, finals_rise: bool) -> Stated {
        let (below, is_high) = (&self.related, |q: State| self.finals[q].equals(finals_rise));
        for (p, q) in self.pairs().filter(|(p, q)| p != q) {
            // The high states are closed upwards.
            circuit.implies([below[p][q], is_high(p)], [is_high(q)]);
            // It is antisymmetric and transitive.
            circuit.implies([below[p][q]], [!below[q][p]]);
            self.states().for_each(|r| circuit.implies([below[p][q], below[q][r]], [below[p][r]]));
            // Transitions go up, where the class says so.
            for x in self.letters().filter(|_| self.skeleton.is_acyclic()) {
                circuit.implies([self.next[p][x][q]], [below[p][q]]);
            }
            self.letters_keep(circuit, below, p, q)?;
        }
        Ok(())
    }

    fn apart(&self, circuit: &mut Circuit, apart: &Related, side: Side) -> Stated {
        for (p, q) in self.pairs() {
            circuit.implies([apart[p][q], self.finals[p]], [!self.finals[q]]);
            self.letters_keep(circuit, apart, p, q)?;
            for x in self.letters() {
                // A letter that the larger word has in excess: in front, or for subwords anywhere.
                let before_it = if side == Side::AllSided { p } else { INITIAL };
                circuit.implies([self.next[p][x][q]], [apart[before_it][q]]);
                for r in self.states().filter(|_| side == Side::AllSided) {
                    circuit.implies([apart[p][q], self.next[q][x][r]], [apart[p][r]]);
                }
            }
        }
        Ok(())
    }

    /// If p and q are related, so are their successors under each letter.
    fn letters_keep(&self, circuit: &mut Circuit, related: &Related, p: State, q: State) -> Stated {
        for x in self.letters() {
            for (a, b) in self.pairs() {
                circuit.implies([related[p][q], self.next[p][x][a], self.next[q][x][b]], [related[a][b]]);
            }
        }
        circuit.check()
    }

    /// A rule of a class whose structure is not its definition.
    fn rule(&self, circuit: &mut Circuit, rule: Rule) -> Result<(), EncodeError> {
        match rule {
            Rule::Convex(side) => convex::constrain(circuit, self, side)?,
            Rule::Confluent => self.confluent(circuit)?,
            Rule::Acyclic if self.skeleton.is_acyclic() => {}
            Rule::Ideal(_)
            | Rule::Free(_)
            | Rule::Closed(_)
            | Rule::Finite
            | Rule::NonReturning
            | Rule::Permutation
            | Rule::Acyclic
            | Rule::Aperiodic => return Err(EncodeError::Class(self.skeleton.class)),
        }
        Ok(())
    }

    /// For each two letters, a state is marked with every fixed state that it leads to, and has
    /// at most one mark.
    fn confluent(&self, circuit: &mut Circuit) -> Stated {
        for (x, y) in self.letters().flat_map(|y| self.letters().filter(move |&x| x < y).map(move |x| (x, y)))
        {
            let ends: Related =
                self.states().map(|_| self.states().map(|_| circuit.variable()).collect()).collect();
            for (q, end) in self.pairs() {
                if q == end {
                    circuit.implies([self.next[q][x][q], self.next[q][y][q]], [ends[q][q]]);
                }
                for (r, letter) in self.states().flat_map(|r| [(r, x), (r, y)]) {
                    circuit.implies([self.next[q][letter][r], ends[r][end]], [ends[q][end]]);
                }
                self.states()
                    .filter(|&r| r < end)
                    .for_each(|r| circuit.implies([ends[q][end]], [!ends[q][r]]));
            }
            circuit.check()?;
        }
        Ok(())
    }

    /// A letter of its alphabet occurs in some word, and any other repeats one that does.
    fn own_alphabet(&self, circuit: &mut Circuit) -> Stated {
        if self.uses.is_empty() {
            return Ok(());
        }
        // In a minimal DFA, only a non-final sink accepts nothing.
        let mut accepts_something = |r: State| {
            let leaves = self.letters().map(|x| !self.next[r][x][r]);
            circuit.or(leaves.chain([self.finals[r]]))
        };
        let live: Row = self.states().map(&mut accepts_something).collect();
        for x in self.letters() {
            let occurs = circuit.any_both(self.pairs().map(|(q, r)| (self.next[q][x][r], live[r])));
            circuit.implies([self.uses[x]], [occurs]);
            let originals: Vec<Lit> =
                self.letters().filter(|&y| y != x).map(|y| self.repeats(circuit, x, y)).collect();
            circuit.implies([!self.uses[x]], originals);
            circuit.check()?;
        }
        Ok(())
    }

    /// A literal that holds only if y is in the alphabet and x acts as it does.
    fn repeats(&self, circuit: &mut Circuit, x: Letter, y: Letter) -> Lit {
        let repeats = circuit.variable();
        circuit.implies([repeats], [self.uses[y]]);
        self.pairs().for_each(|(q, r)| circuit.implies([repeats, self.next[q][x][r]], [self.next[q][y][r]]));
        repeats
    }
}
