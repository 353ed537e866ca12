//! Membership in a class, with the shortest words that show a failure.
//!
//! Every class but the regular one forbids a pair of words, one strictly above the other. The
//! search reads the larger word, and for each letter chooses whether the smaller word has it too.

use rustc_hash::FxHashSet;

use super::{Class, Dfa, Evaluator, Side, Word};
use crate::support::limits::Limit;

/// Why a language is outside a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// Classes hold non-empty languages only.
    Empty,
    /// `smaller` is a proper prefix, suffix, factor or subword of `larger`, which is as short as
    /// can be.
    Words { smaller: Word, larger: Word },
}

impl Violation {
    /// A sentence about the language, such as "it has a but not ba, of which that is a suffix".
    pub fn explain(&self, class: Class, alphabet: &[String]) -> String {
        let Violation::Words { smaller, larger } = self else {
            return "it is empty".to_owned();
        };
        let (small, large) = (super::spell(smaller, alphabet), super::spell(larger, alphabet));
        match class {
            Class::Ideal(side) => {
                format!("it has {small} but not {large}, of which that is a {}", side.part())
            }
            Class::Closed(side) => format!("it has {large} but not its {} {small}", side.part()),
            Class::Free(side) => format!("it has both {large} and its {} {small}", side.part()),
            Class::Regular => unreachable!("no pair of words is forbidden in a regular language"),
        }
    }
}

/// How far the smaller word has got within the larger.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    Start,
    /// Letters were read, all by both words.
    Equal,
    /// Letters were read, none by the smaller word.
    Before,
    /// The smaller word reads on, after a skipped letter.
    Inside,
    /// The smaller word has ended.
    After,
}

impl Phase {
    /// The phase after a letter that both words have.
    fn read(self) -> Option<Phase> {
        match self {
            Phase::Start | Phase::Equal => Some(Phase::Equal),
            Phase::Before | Phase::Inside => Some(Phase::Inside),
            Phase::After => None,
        }
    }

    /// The phase after a letter that only the larger word has.
    fn skip(self, side: Side) -> Option<Phase> {
        match self {
            _ if side == Side::AllSided => Some(Phase::Inside),
            Phase::Start | Phase::Before if side.grows_left() => Some(Phase::Before),
            _ => side.grows_right().then_some(Phase::After),
        }
    }
}

struct Visit {
    small: usize,
    large: usize,
    phase: Phase,
    /// The visit before, the letter read, and whether the smaller word has it.
    from: Option<(usize, usize, bool)>,
}

/// Why the language of `dfa` is outside `class`, if it is. `evaluator` supplies the limits.
pub fn violation(class: Class, dfa: &Dfa, evaluator: &Evaluator) -> Result<Option<Violation>, Limit> {
    if !dfa.breadth_first().iter().any(|&(q, _)| dfa.is_final(q)) {
        return Ok(Some(Violation::Empty));
    }
    let (side, forbidden) = match class {
        Class::Regular => return Ok(None),
        Class::Ideal(side) => (side, (true, false)),
        Class::Free(side) => (side, (true, true)),
        Class::Closed(side) => (side, (false, true)),
    };
    let start = dfa.initial();
    let mut visits = vec![Visit { small: start, large: start, phase: Phase::Start, from: None }];
    let mut seen = FxHashSet::default();
    let mut head = 0;
    while let Some(&Visit { small, large, phase, .. }) = visits.get(head) {
        let strict = !matches!(phase, Phase::Start | Phase::Equal);
        if strict && (dfa.is_final(small), dfa.is_final(large)) == forbidden {
            return Ok(Some(spell_back(&visits, head)));
        }
        for x in 0..dfa.letters() {
            let moves = [(phase.read(), dfa.next(small, x), true), (phase.skip(side), small, false)];
            for (phase, small, shared) in moves {
                let large = dfa.next(large, x);
                let Some(phase) = phase else { continue };
                let hopeless = phase == Phase::After && dfa.is_final(small) != forbidden.0;
                if !hopeless && seen.insert((small as u32, large as u32, phase)) {
                    visits.push(Visit { small, large, phase, from: Some((head, x, shared)) });
                }
            }
        }
        head += 1;
        if head.is_multiple_of(1 + 4096 / dfa.letters().max(1)) {
            evaluator.memory().admit("the test of the class", 128.0 * visits.len() as f64)?;
            evaluator.stop().check()?;
        }
    }
    Ok(None)
}

fn spell_back(visits: &[Visit], last: usize) -> Violation {
    let mut steps: Vec<_> =
        std::iter::successors(visits[last].from, |&(before, ..)| visits[before].from).collect();
    steps.reverse();
    Violation::Words {
        smaller: steps.iter().filter(|step| step.2).map(|step| step.1).collect(),
        larger: steps.iter().map(|step| step.1).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::testing::{accepts, all_minimal, is_below, words};

    #[test]
    fn violations_are_real_and_shortest_and_none_is_missed() {
        let short = words(2, 6);
        for class in Class::all() {
            let (side, forbidden) = match class {
                Class::Regular => continue,
                Class::Ideal(side) => (side, (true, false)),
                Class::Free(side) => (side, (true, true)),
                Class::Closed(side) => (side, (false, true)),
            };
            let pairs: Vec<_> = (short.iter())
                .flat_map(|w| {
                    short.iter().filter(move |u| *u != w && is_below(side, u, w)).map(move |u| (u, w))
                })
                .collect();
            for dfa in (1..=3).flat_map(|n| all_minimal(n, 2)) {
                let bad = |u: &Word, w: &Word| (accepts(&dfa, u), accepts(&dfa, w)) == forbidden;
                let shortest = pairs.iter().find(|(u, w)| bad(u, w)).map(|(_, w)| w.len());
                match violation(class, &dfa, &Evaluator::default()).unwrap() {
                    Some(Violation::Words { smaller, larger }) => {
                        assert!(is_below(side, &smaller, &larger) && bad(&smaller, &larger));
                        assert_eq!(Some(larger.len()), shortest, "{class} {dfa:?}");
                    }
                    other => assert_eq!((other, shortest), (None, None), "{class} {dfa:?}"),
                }
            }
        }
    }

    #[test]
    fn the_empty_language_is_in_no_class() {
        for class in Class::all() {
            assert_eq!(violation(class, &Dfa::new(1, 2), &Evaluator::default()), Ok(Some(Violation::Empty)));
        }
    }
}
