//! The two inductions in WS1S: that the states of a set are reached, and that they are distinguishable.
//!
//! Both are sound whatever the hints say, for two reasons. A case is some condition on states, no
//! matter which. And [`SymbolicDfa::is_earlier`] has no cycle, so it is well-founded on the finitely
//! many states or pairs of one size.

use super::operands::Letter;
use super::symbolic::SymbolicDfa;
use crate::automata::Word;
use crate::proof::case::{Case, Number};
use crate::proof::hints::{Induction, Key, Stage};
use crate::proof::logic::{Sentence, Var, any, equal};

/// What an induction over states shows of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// A word leads to each from the initial state.
    Forward,
    /// A word leads from each to an accepting state.
    Backward,
}

/// A word with a letter that the pattern does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the word '{0}' is not over the pattern's alphabet")]
pub struct ForeignWord(String);

/// The inverse of [`crate::automata::spell`], for words that are not empty.
pub fn letters_of(word: &str, alphabet: &[String]) -> Result<Word, ForeignWord> {
    let names: Vec<String> = if alphabet.iter().all(|name| name.chars().count() == 1) {
        word.chars().map(String::from).collect()
    } else {
        word.split(' ').map(String::from).collect()
    };
    let letter =
        |name| alphabet.iter().position(|known| known == name).ok_or_else(|| ForeignWord(word.to_owned()));
    names.iter().map(letter).collect()
}

/// A condition on an item, which is a state or a pair of states.
type Condition<'a> = &'a dyn Fn(&[Var]) -> Sentence;

/// A condition on a word and two items.
type Link<'a> = &'a dyn Fn(&[Letter], &[Var], &[Var]) -> Sentence;

/// What an induction is to show, whatever its hints are.
struct Goal<'a> {
    /// The number of set variables in an item.
    variables: usize,
    /// The items that the induction may pass through.
    is_item: Condition<'a>,
    /// Those of them for which the claim holds at once. It holds also of any other tuple with this property.
    is_settled: Condition<'a>,
    /// Given a word and two items: the claim for the second gives the claim for the first.
    follows: Link<'a>,
}

impl SymbolicDfa<'_> {
    /// The claim of an induction in this direction holds of the state by the empty word.
    pub(super) fn is_origin(self, direction: Direction, state: &[Var]) -> Sentence {
        match direction {
            Direction::Forward => self.is_initial(state),
            Direction::Backward => self.is_state(state) & self.accepts(state),
        }
    }

    /// The word leads from s to t, or backward from t to s.
    pub(super) fn links(self, direction: Direction, word: &[Letter], s: &[Var], t: &[Var]) -> Sentence {
        match direction {
            Direction::Forward => self.leads(word, s, t),
            Direction::Backward => self.leads(word, t, s),
        }
    }

    /// A sentence that is true only if every state of `set` is reachable, given that those of `known` are.
    /// Backward, read "leads to an accepting state" for "is reachable".
    ///
    /// It says: each state t of the set that is not initial or known comes by its word from a state s that is
    /// initial or known, or that is in the set and earlier than t.
    pub fn all_reached(
        self,
        direction: Direction,
        known: &[Case],
        set: &[Case],
        hint: &Induction,
    ) -> Result<Sentence, ForeignWord> {
        let goal = Goal {
            variables: self.width(),
            is_item: &|state| self.is_in(set, state),
            is_settled: &|state| self.is_origin(direction, state) | self.is_in(known, state),
            follows: &|word, t, s| self.links(direction, word, s, t),
        };
        if hint.stages.is_empty() {
            return self.by_cases(&goal, hint);
        }
        let is_left =
            |t: &[Var]| (goal.is_item)(t) & !(goal.is_settled)(t) & !self.is_staged(&hint.stages, t);
        Ok(!self.family.logic.some_sets(self.width(), is_left)
            & self.by_stages(&goal, &hint.order, &hint.stages)?)
    }

    /// A sentence that is true only if any two states of `set` accept different languages.
    ///
    /// The induction runs over the pairs P of `is_pair`, or over those of them that are in a stage. The
    /// sentence says that it covers any two distinct states of the set. And if the two states of a pair in P agree
    /// on accepting, the pair's word takes them to two that disagree, or to an earlier pair in P.
    pub fn all_distinguishable(self, set: &[Case], hint: &Induction) -> Result<Sentence, ForeignWord> {
        let width = self.width();
        let goal = Goal {
            variables: 2 * width,
            is_item: &|pair| self.is_pair(set, hint, pair),
            is_settled: &|pair| !self.accepts(&pair[..width]).iff(self.accepts(&pair[width..])),
            follows: &|word, pair, next| {
                self.leads(word, &pair[..width], &next[..width])
                    & self.leads(word, &pair[width..], &next[width..])
            },
        };
        let covers_the_set = self.family.logic.all_sets(2 * width, |pair| {
            let (s, t) = pair.split_at(width);
            let mut is_covered = (goal.is_item)(pair);
            if !hint.stages.is_empty() {
                is_covered = is_covered & ((goal.is_settled)(pair) | self.is_staged(&hint.stages, pair));
            }
            (self.is_in(set, s) & self.is_in(set, t) & !self.are_equal(s, t)).implies(is_covered)
        });
        if hint.stages.is_empty() {
            return Ok(covers_the_set & self.by_cases(&goal, hint)?);
        }
        // A stage has a pair in either order, so the keys above the stages must not tell the two orders apart.
        let is_symmetric = hint.order.iter().all(|key| key.rank.is_symmetric());
        Ok(Sentence::Constant(is_symmetric)
            & covers_the_set
            & self.by_stages(&goal, &hint.order, &hint.stages)?)
    }

    /// `pair` is two distinct states, each in `set` or among the hint's further states, and not both in the
    /// same one of its sets `alike`. The order of the two does not matter.
    fn is_pair(self, set: &[Case], hint: &Induction, pair: &[Var]) -> Sentence {
        let Induction { alike, through, .. } = hint;
        self.family.logic.call("pair", pair, |pair| {
            let (s, t) = pair.split_at(self.width());
            let occurs = |state| {
                let is_further = any(alike.iter().map(|other| self.is_in(other, state)));
                self.is_in(&[set, through].concat(), state) | is_further
            };
            let are_alike = any(alike.iter().map(|other| self.is_in(other, s) & self.is_in(other, t)));
            occurs(s) & occurs(t) & !self.are_equal(s, t) & !are_alike
        })
    }

    /// Says that every item that is not settled fits a row of the hint's table, and that some word of the
    /// first such row links it to a settled or an earlier item.
    fn by_cases(self, goal: &Goal, hint: &Induction) -> Result<Sentence, ForeignWord> {
        let logic = self.family.logic;
        let fits = |case: &Case, item: &[Var]| {
            if hint.ordered { self.meets(case, item) } else { self.meets_either_way(case, item) }
        };
        // The item needs a word, and fits none of the first `rows` rows.
        let is_left_after = |rows: usize, item: &[Var]| {
            let mut is_left = (goal.is_item)(item) & !(goal.is_settled)(item);
            for row in &hint.table[..rows] {
                is_left = is_left & !fits(&row.when, item);
            }
            is_left
        };
        let mut sentence = !logic.some_sets(goal.variables, |item| is_left_after(hint.table.len(), item));
        for (number, row) in hint.table.iter().enumerate() {
            let mut words = Vec::new();
            for word in &row.words {
                words.push(letters_of(word, &self.family.pattern.alphabet)?);
            }
            let is_first_fit = |item: &[Var]| is_left_after(number, item) & fits(&row.when, item);
            let is_earlier = |other: &[Var], item: &[Var]| self.is_earlier(&hint.order, other, item);
            sentence = sentence & self.all_descend(goal, &is_first_fit, &words, row.index, &is_earlier);
        }
        Ok(sentence)
    }

    /// Says that the word of each stage links each of its items to a settled or an earlier one.
    ///
    /// An item is in the first stage that has it, a pair in either order. Items are ranked by the keys `outer`,
    /// then by their stage, and then by the order of that stage, for which a pair must meet its cases as it
    /// stands. The claim follows for the items that are in a stage.
    fn by_stages(self, goal: &Goal, outer: &[Key], stages: &[Stage]) -> Result<Sentence, ForeignWord> {
        let mut sentence = Sentence::Constant(true);
        for (number, stage) in stages.iter().enumerate() {
            let word = letters_of(&stage.word, &self.family.pattern.alphabet)?;
            let is_staged_before = |item: &[Var]| self.is_staged(&stages[..number], item);
            let meets_stage = |item: &[Var]| any(stage.when.iter().map(|case| self.meets(case, item)));
            let is_in_stage = |item: &[Var]| {
                (goal.is_item)(item) & !(goal.is_settled)(item) & meets_stage(item) & !is_staged_before(item)
            };
            let is_earlier = |other: &[Var], item: &[Var]| {
                let mut breaks_tie = is_staged_before(other);
                if !stage.order.is_empty() {
                    breaks_tie =
                        breaks_tie | (meets_stage(other) & self.is_earlier(&stage.order, other, item));
                }
                if outer.is_empty() {
                    return breaks_tie;
                }
                let is_lower = self.is_earlier(outer, other, item) & self.is_staged(stages, other);
                is_lower | (self.are_tied(outer, other, item) & breaks_tie)
            };
            sentence = sentence & self.all_descend(goal, &is_in_stage, &[word], None, &is_earlier);
        }
        Ok(sentence)
    }

    /// The item meets a case of one of the stages, a pair in either order.
    fn is_staged(self, stages: &[Stage], item: &[Var]) -> Sentence {
        self.family.logic.call("staged", item, |item| {
            any(stages
                .iter()
                .map(|stage| any(stage.when.iter().map(|case| self.meets_either_way(case, item)))))
        })
    }

    /// For each item of which `premise` holds, one of the words links it to a tuple that is settled, or to
    /// an item that `is_earlier` than it. `index` is the value of every index in the words, if it is given.
    fn all_descend(
        self,
        goal: &Goal,
        premise: Condition,
        words: &[Word],
        index: Option<Number>,
        is_earlier: &dyn Fn(&[Var], &[Var]) -> Sentence,
    ) -> Sentence {
        let logic = self.family.logic;
        logic.all_sets(goal.variables, |item| {
            let premise = logic.call("row", item, premise);
            let works = |word: &Word| {
                logic.some_sets(goal.variables, |other| {
                    // Repeating the premise here does not change the meaning, and keeps the automata small.
                    let follows = |word: &[Letter]| premise.clone() & (goal.follows)(word, item, other);
                    let is_progress =
                        (goal.is_settled)(other) | ((goal.is_item)(other) & is_earlier(other, item));
                    self.with_indices(&[], word, index, item, &follows) & is_progress
                })
            };
            premise.clone().implies(any(words.iter().map(works)))
        })
    }

    /// `body` holds of the word that is `chosen` and then `rest`, for some value of each index in `rest`. If
    /// `index` is given, each must have its value in `item`.
    fn with_indices(
        self,
        chosen: &[Letter],
        rest: &[usize],
        index: Option<Number>,
        item: &[Var],
        body: &dyn Fn(&[Letter]) -> Sentence,
    ) -> Sentence {
        let Some((&next, rest)) = rest.split_first() else { return body(chosen) };
        self.family.some_instance(next, |x| {
            let is_allowed = match (x.index, index) {
                (Some(i), Some(index)) => self.with_value(index, item, &|value| equal(i, value)),
                _ => Sentence::Constant(true),
            };
            is_allowed & self.with_indices(&[chosen, &[x]].concat(), rest, index, item, body)
        })
    }
}
