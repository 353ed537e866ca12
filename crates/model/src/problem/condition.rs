//! Side conditions on an operand.

use std::fmt;
use std::str::FromStr;

use crate::automata::{Dfa, Special};
use crate::support::syntax::{UnknownName, lookup, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Condition {
    Quotient(Special),
    /// No quotient is ∅. It has no name to be asked by, and serves as a case within a count.
    NoEmptyQuotient,
    /// Exactly this many final states.
    Finals(usize),
    /// Exactly this many final states besides the initial state, which may be final too.
    OtherFinals(usize),
    NoEmptyWord,
    /// Over two letters: L, its quotient by a and its quotient by b are three languages.
    DistinctLetterQuotients,
    /// Over two letters: the quotients by a and b are equal, and are not L.
    EqualLetterQuotients,
}

const NAMES: [(Condition, &[&str]); 9] = [
    (Condition::Quotient(Special::Empty), &["empty-quotient", "∅"]),
    (Condition::Quotient(Special::EmptyWord), &["epsilon-quotient", "ε"]),
    (Condition::Quotient(Special::SigmaPlus), &["sigma-plus-quotient", "σ+", "σ⁺"]),
    (Condition::Quotient(Special::SigmaStar), &["sigma-star-quotient", "σ*"]),
    (Condition::NoEmptyWord, &["no-empty-word"]),
    (Condition::DistinctLetterQuotients, &["distinct-letter-quotients"]),
    (Condition::EqualLetterQuotients, &["equal-letter-quotients"]),
    (Condition::Finals(1), &["finals=1"]),
    (Condition::OtherFinals(1), &["other-finals=1"]),
];

impl Condition {
    /// Whether a minimal DFA meets the condition.
    pub fn holds(self, dfa: &Dfa) -> bool {
        let start = dfa.initial();
        let by_letters = || (dfa.next(start, 0), dfa.next(start, 1));
        match self {
            Condition::Quotient(special) => special.state_in(dfa).is_some(),
            Condition::NoEmptyQuotient => Special::Empty.state_in(dfa).is_none(),
            Condition::Finals(count) => dfa.finals().count() == count,
            Condition::OtherFinals(count) => dfa.finals().filter(|&q| q != start).count() == count,
            Condition::NoEmptyWord => !dfa.is_final(start),
            _ if dfa.letters() != 2 => false,
            Condition::DistinctLetterQuotients => {
                matches!(by_letters(), (a, b) if a != b && a != start && b != start)
            }
            Condition::EqualLetterQuotients => matches!(by_letters(), (a, b) if a == b && a != start),
        }
    }

    pub fn needs_two_letters(self) -> bool {
        matches!(self, Condition::DistinctLetterQuotients | Condition::EqualLetterQuotients)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Condition::Finals(count) => write!(f, "finals={count}"),
            Condition::OtherFinals(count) => write!(f, "other-finals={count}"),
            Condition::NoEmptyQuotient => f.write_str("no empty quotient"),
            named => f.write_str(spelling(named, &NAMES)),
        }
    }
}

impl FromStr for Condition {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').map(|(name, count)| (name.trim(), count.trim().parse())) {
            Some(("finals", Ok(count))) => Ok(Condition::Finals(count)),
            Some(("other-finals", Ok(count))) => Ok(Condition::OtherFinals(count)),
            Some((name @ ("finals" | "other-finals"), Err(_))) => {
                Err(UnknownName::advised("side condition", text, format!("{name}= takes a whole number")))
            }
            _ => lookup("side condition", text, &NAMES),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_hold_exactly_where_they_should() {
        // a ∪ bΣ⁺, whose quotients are itself, ε, Σ⁺, ∅ and Σ*.
        let rich = Dfa::from_fn(5, 2, |q, x| [1 + x, 3, 4, 3, 4][q], |q| q == 1 || q == 4);
        // Words of even length.
        let even = Dfa::from_fn(2, 2, |q, _| 1 - q, |q| q == 0);
        for (name, on_rich, on_even) in [
            ("empty-quotient", true, false),
            ("epsilon-quotient", true, false),
            ("sigma-plus-quotient", true, false),
            ("sigma-star-quotient", true, false),
            ("finals=2", true, false),
            ("other-finals=0", false, true),
            ("no-empty-word", true, false),
            ("distinct-letter-quotients", true, false),
            ("equal-letter-quotients", false, true),
        ] {
            let condition: Condition = name.parse().unwrap();
            assert_eq!(condition.to_string(), name);
            assert_eq!((condition.holds(&rich), condition.holds(&even)), (on_rich, on_even), "{name}");
        }
    }
}
