//! The words that show a language to be outside a class.

use super::{Rule, Word};

/// Why a language is outside a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// Classes hold non-empty languages only.
    Empty,
    /// For a rule about an order on words, the words are a chain, smallest first, whose largest is
    /// as short as can be.
    Breaks(Rule, Vec<Word>),
}

impl Violation {
    /// A sentence about the language, such as "it has a but not ba, of which that is a suffix".
    pub fn explain(&self, alphabet: &[String]) -> String {
        let Violation::Breaks(rule, words) = self else {
            return "it is empty".to_owned();
        };
        let word =
            |index: usize| words.get(index).map(|word| super::spell(word, alphabet)).unwrap_or_default();
        let [u, v, w] = [0, 1, 2].map(word);
        match rule {
            Rule::Ideal(side) => format!("it has {u} but not {v}, of which that is a {}", side.part()),
            Rule::Closed(side) => format!("it has {v} but not its {} {u}", side.part()),
            Rule::Free(side) => format!("it has both {v} and its {} {u}", side.part()),
            Rule::Convex(side) => format!("it has {w} and its {} {u}, but not {v} between them", side.part()),
            Rule::Finite => format!("after {u}, any power of {v} can be continued to a word of it"),
            Rule::NonReturning => format!("{u} leads back to the initial state"),
            Rule::Permutation => format!("{u} takes two states to one"),
            Rule::Aperiodic => format!("the powers of {u} take some state round a cycle"),
            Rule::Acyclic => format!("after {u}, the word {v} leaves the state and comes back"),
            Rule::Confluent => format!("after {u}, the letters {v} and {w} lead to two states that both fix"),
        }
    }

    /// The smallest and the largest word of a chain.
    pub fn ends(&self) -> Option<(&Word, &Word)> {
        match self {
            Violation::Breaks(Rule::Ideal(_) | Rule::Closed(_) | Rule::Free(_) | Rule::Convex(_), words) => {
                words.first().zip(words.last())
            }
            _ => None,
        }
    }
}
