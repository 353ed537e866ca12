//! Reducing the states of a construction by hints, in WS1S.
//!
//! The *covers* of a proof define a map ρ on states, which drops a member of a part if another member covers
//! it. In the product of two left ideals, say, a set needs only its largest state. The reduced DFA starts in
//! ρ(initial), and a letter x takes s to ρ(sx).

use super::symbolic::SymbolicDfa;
use crate::proof::logic::{Sentence, Var, all, equal};

impl SymbolicDfa<'_> {
    /// `reduced` is ρ(`whole`).
    pub(super) fn reduces_to(self, whole: &[Var], reduced: &[Var]) -> Sentence {
        let logic = self.family.logic;
        logic.call("reduces", &[whole, reduced].concat(), |both| {
            let (whole, reduced) = both.split_at(self.width());
            all((0..self.width()).map(|part| {
                let is_kept = |p| Sentence::Member(p, whole[part]) & !self.is_covered(part, p, whole);
                logic.every(|p| Sentence::Member(p, reduced[part]).iff(is_kept(p)))
            }))
        })
    }

    /// Some other member of `state` covers p, as a member of the part with this number.
    fn is_covered(self, part: usize, p: Var, state: &[Var]) -> Sentence {
        let slot = self.construction.parts[part].slot;
        let mut is_covered = Sentence::Constant(false);
        for cover in self.covers.iter().filter(|cover| cover.drop == slot) {
            let Some(by) = self.variable(cover.by, state) else { continue };
            let covers = |q| {
                let is_itself = Sentence::Constant(cover.by == slot) & equal(p, q);
                Sentence::Member(q, by) & !is_itself & self.family.relates(&cover.when, p, q)
            };
            is_covered = is_covered | self.family.logic.some(covers);
        }
        is_covered
    }

    /// A sentence that is true only if each state accepts the same words in the reduced DFA as in the construction.
    ///
    /// It says of every state s and letter x: ρ(s) accepts exactly if s does, and ρ(ρ(s)x) = ρ(sx). By induction
    /// on a word, the reduced DFA is then in ρ of the state that the construction is in. The hints can be anything.
    pub fn covers_are_sound(self) -> Sentence {
        let (logic, width) = (self.family.logic, self.width());
        let is_reduction = |s: &[Var], r: &[Var]| self.is_state(s) & self.reduces_to(s, r);
        let changes_answer = logic.some_sets(2 * width, |both| {
            let (s, r) = both.split_at(width);
            is_reduction(s, r) & !self.accepts(s).iff(self.accepts(r))
        });
        let changes_move = self.family.some_letter(|x| {
            logic.some_sets(2 * width, |both| {
                let (s, next) = both.split_at(width);
                let follows_reduction =
                    logic.some_sets(width, |r| is_reduction(s, r) & self.leads(&[x], r, next));
                self.leads(&[x], s, next) & !follows_reduction
            })
        });
        !changes_answer & !changes_move
    }
}
