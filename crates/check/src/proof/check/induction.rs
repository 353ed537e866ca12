//! The two inductions in WS1S: that the states of a set are reached, and that they are distinguishable.
//!
//! Both are sound whatever the hints say, for two reasons. A case is some condition on states, no
//! matter which. And [`SymbolicDfa::is_earlier`] has no cycle, so it is well-founded on the finitely
//! many states or pairs of one size.

use super::symbolic::SymbolicDfa;
use crate::automata::Word;
use crate::proof::case::Case;
use crate::proof::hints::Induction;
use crate::proof::logic::{Sentence, Var, any};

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

impl SymbolicDfa<'_> {
    /// A sentence that is true only if every state of `set` is reachable.
    ///
    /// It says: each state t of the set, but the initial one, comes by its word from a state s that is
    /// initial, or that is in the set and earlier than t.
    pub fn all_reached(self, set: &[Case], hint: &Induction) -> Result<Sentence, ForeignWord> {
        let needs_word = |t: &[Var]| self.is_in(set, t) & !self.is_initial(t);
        let word_works = |word: &[usize], t: &[Var], premise: Sentence| {
            self.family.logic.some_sets(self.width(), |s| {
                let is_earlier_member = self.is_in(set, s) & self.is_earlier(&hint.order, s, t);
                premise & self.leads(word, s, t) & (self.is_initial(s) | is_earlier_member)
            })
        };
        self.by_cases(hint, self.width(), needs_word, word_works)
    }

    /// A sentence that is true only if any two states of `set` accept different languages.
    ///
    /// The induction runs over the pairs P of `is_pair`. The sentence says that P has any
    /// two distinct states of the set. And if the two states of a pair in P agree on accepting, the pair's
    /// word takes them to two that disagree, or to an earlier pair in P.
    pub fn all_distinguishable(self, set: &[Case], hint: &Induction) -> Result<Sentence, ForeignWord> {
        let (logic, width) = (self.family.logic, self.width());
        let is_pair = |pair: &[Var]| self.is_pair(set, &hint.alike, pair);
        let agree = |pair: &[Var]| self.accepts(&pair[..width]).iff(self.accepts(&pair[width..]));
        let covers_the_set = logic.all_sets(2 * width, |pair| {
            let (s, t) = pair.split_at(width);
            (self.is_in(set, s) & self.is_in(set, t) & !self.are_equal(s, t)).implies(is_pair(pair))
        });
        let needs_word = |pair: &[Var]| is_pair(pair) & agree(pair);
        let word_works = |word: &[usize], pair: &[Var], premise: Sentence| {
            logic.some_sets(2 * width, |next| {
                let first_moves = self.leads(word, &pair[..width], &next[..width]);
                let second_moves = self.leads(word, &pair[width..], &next[width..]);
                let is_progress = !agree(next) | (is_pair(next) & self.is_earlier(&hint.order, next, pair));
                premise & first_moves & second_moves & is_progress
            })
        };
        Ok(covers_the_set & self.by_cases(hint, 2 * width, needs_word, word_works)?)
    }

    /// `pair` is two distinct states, each in `set` or in one of the sets `alike`, and not both in the
    /// same one of those.
    fn is_pair(self, set: &[Case], alike: &[Vec<Case>], pair: &[Var]) -> Sentence {
        self.family.logic.call("pair", pair, |pair| {
            let (s, t) = pair.split_at(self.width());
            let occurs =
                |state| self.is_in(set, state) | any(alike.iter().map(|other| self.is_in(other, state)));
            let are_alike = any(alike.iter().map(|other| self.is_in(other, s) & self.is_in(other, t)));
            occurs(s) & occurs(t) & !self.are_equal(s, t) & !are_alike
        })
    }

    /// Says that every item of which `needs_word` holds fits a row of the hint's table, and that
    /// `word_works` holds for some word of the first such row. An item is a state or a pair, and has
    /// `variables` set variables.
    ///
    /// `word_works` is also given the premise, that this row is the item's. Repeating it under a
    /// quantifier does not change the meaning, and keeps the automata small.
    fn by_cases(
        self,
        hint: &Induction,
        variables: usize,
        needs_word: impl Fn(&[Var]) -> Sentence,
        word_works: impl Fn(&[usize], &[Var], Sentence) -> Sentence,
    ) -> Result<Sentence, ForeignWord> {
        let logic = self.family.logic;
        let fits = |case: &Case, item: &[Var]| {
            if hint.ordered { self.meets(case, item) } else { self.meets_either_way(case, item) }
        };
        // The item needs a word, and fits none of the first `rows` rows.
        let is_left_after = |rows: usize, item: &[Var]| {
            let mut is_left = needs_word(item);
            for row in &hint.table[..rows] {
                is_left = is_left & !fits(&row.when, item);
            }
            is_left
        };
        let mut sentence = !logic.some_sets(variables, |item| is_left_after(hint.table.len(), item));
        for (index, row) in hint.table.iter().enumerate() {
            let mut words = Vec::new();
            for word in &row.words {
                words.push(letters_of(word, &self.family.pattern.alphabet)?);
            }
            let is_first_fit = |item: &[Var]| {
                logic.call("row", item, |item| is_left_after(index, item) & fits(&row.when, item))
            };
            let row_works = logic.all_sets(variables, |item| {
                let premise = is_first_fit(item);
                premise.clone().implies(any(words.iter().map(|word| word_works(word, item, premise.clone()))))
            });
            sentence = sentence & row_works;
        }
        Ok(sentence)
    }
}
