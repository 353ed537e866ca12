//! Each class by its definition. Those about an order on words are equations between languages.

use super::{Plain, TooLarge, set};
use crate::automata::{Boolean, Class, Dfa, Rule};

impl Plain {
    /// Whether the language of the minimal DFA `dfa` is in `class`. No class has the empty language.
    pub fn is_in(&mut self, class: Class, dfa: &Dfa) -> Result<bool, TooLarge> {
        // This numbers the states as every result has them, so that equal languages compare equal.
        let l = self.over(dfa, |_| true)?;
        let mut is_member = l.finals().next().is_some();
        for &rule in class.rules() {
            is_member = is_member && self.obeys(rule, &l)?;
        }
        Ok(is_member)
    }

    fn obeys(&mut self, rule: Rule, l: &Dfa) -> Result<bool, TooLarge> {
        let n = l.states();
        Ok(match rule {
            Rule::Ideal(side) => self.at_or_above(side, l)? == *l,
            Rule::Closed(side) => self.at_or_below(side, l)? == *l,
            Rule::Free(side) => {
                let above = self.strictly_above(side, l)?;
                self.boolean(Boolean::Difference, l, &above)? == *l
            }
            Rule::Convex(side) => {
                let above = self.at_or_above(side, l)?;
                let below = self.at_or_below(side, l)?;
                self.boolean(Boolean::Intersection, &above, &below)? == *l
            }
            Rule::Finite => {
                let is_empty = |q: usize| !l.is_final(q) && (0..l.letters()).all(|x| l.next(q, x) == q);
                self.transitions_on_cycles(l)?.into_iter().all(|(from, _)| is_empty(from))
            }
            Rule::Acyclic => self.transitions_on_cycles(l)?.into_iter().all(|(from, to)| from == to),
            Rule::NonReturning => l.transitions().all(|(_, _, to)| to != l.initial()),
            Rule::Permutation => (0..l.letters()).all(|x| set((0..n).map(|q| l.next(q, x))).len() == n),
            Rule::Aperiodic => {
                // After n steps a state is on its cycle, which must be a fixed point.
                let settles = |map: &[usize], q: usize| {
                    let end = (0..n).fold(q, |state, _| map[state]);
                    map[end] == end
                };
                self.semigroup(l)?.iter().all(|map| (0..n).all(|q| settles(map, q)))
            }
            Rule::Confluent => self.is_confluent(l)?,
        })
    }

    /// The source and the target of each transition from whose target some word leads back.
    fn transitions_on_cycles(&mut self, l: &Dfa) -> Result<Vec<(usize, usize)>, TooLarge> {
        let mut later = Vec::new();
        for q in 0..l.states() {
            later.push(self.reachable(l, &[q])?);
        }
        let all = l.transitions().map(|(from, _, to)| (from, to));
        Ok(all.filter(|&(from, to)| later[to].binary_search(&from).is_ok()).collect())
    }

    /// Whether words over two letters never lead from one state to two states that both letters fix.
    fn is_confluent(&mut self, l: &Dfa) -> Result<bool, TooLarge> {
        for y in 0..l.letters() {
            for x in 0..y {
                for start in 0..l.states() {
                    // Every other letter is taken as a loop.
                    let step = |q: &[usize], z| vec![if z == x || z == y { l.next(q[0], z) } else { q[0] }];
                    let (states, _) = self.explore(vec![vec![start]], step)?;
                    let is_fixed = |q: usize| l.next(q, x) == q && l.next(q, y) == q;
                    if states.iter().filter(|q| is_fixed(q[0])).count() > 1 {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}
