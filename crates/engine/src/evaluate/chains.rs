//! Looks for a chain of words, each strictly above the one before, of which given ones are in a language.
//!
//! The search reads the largest word, and for each letter chooses how many of the others have it too.

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Evaluator;
use crate::automata::{Dfa, Side, Word};
use crate::support::limits::Limit;

/// The most words in a chain.
const LONGEST: usize = 3;
/// Searches test small DFAs by the million, and growing the tables would take much of the time.
const USUAL_VISITS: usize = 100;

/// How far a word has got within the next larger one.
#[derive(Clone, Copy, PartialEq, Eq)]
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

/// The state and the phase of each word, smallest first.
type Place = [(u32, Phase); LONGEST];

/// A different number for each place, which is quicker to hash.
fn packed(place: Place) -> u128 {
    const { assert!(40 * LONGEST <= u128::BITS as usize) };
    place.iter().fold(0, |key, &(state, phase)| key << 40 | u128::from(state) << 8 | phase as u128)
}

/// The chain whose largest word is as short as can be, smallest first. `members` says which of its
/// words are in the language.
pub fn find(
    side: Side,
    members: &[bool],
    dfa: &Dfa,
    evaluator: &Evaluator,
) -> Result<Option<Vec<Word>>, Limit> {
    let largest = members.len() - 1;
    let fits = |word: usize, (state, phase): (u32, Phase)| match phase {
        Phase::After => true,
        Phase::Start | Phase::Equal if word < largest => false,
        _ => dfa.is_final(state as usize) == members[word],
    };
    // The words from `first` up have the letter. The one below skips it, and the rest do not see it.
    let step = |mut place: Place, x: usize, first: usize| {
        for (state, phase) in &mut place[first..=largest] {
            (*state, *phase) = (dfa.next(*state as usize, x) as u32, phase.read()?);
        }
        if let Some(word) = first.checked_sub(1).filter(|&word| place[word].1 != Phase::After) {
            let (state, phase) = (place[word].0, place[word].1.skip(side)?);
            // A word that has ended is judged at once, so that its state can be forgotten.
            let ended = phase == Phase::After;
            let below_is_open = || word > 0 && !fits(word - 1, place[word - 1]);
            if ended && (dfa.is_final(state as usize) != members[word] || below_is_open()) {
                return None;
            }
            place[word].1 = phase;
            place[..=word].iter_mut().filter(|_| ended).for_each(|over| *over = (0, Phase::After));
        }
        Some(place)
    };
    // Each place comes with the visit before, the letter read, and the first word that has it.
    let mut visits = Vec::with_capacity(USUAL_VISITS);
    visits.push(([(dfa.initial() as u32, Phase::Start); LONGEST], None));
    let (mut seen, mut head) = (FxHashSet::with_capacity_and_hasher(USUAL_VISITS, FxBuildHasher), 0);
    while let Some(&(place, _)) = visits.get(head) {
        if (0..=largest).all(|word| fits(word, place[word])) {
            let mut steps: Vec<(usize, usize, usize)> =
                std::iter::successors(visits[head].1, |&(before, ..): &(usize, _, _)| visits[before].1)
                    .collect();
            steps.reverse();
            let word = |word| steps.iter().filter(|step| step.2 <= word).map(|step| step.1).collect();
            return Ok(Some((0..=largest).map(word).collect()));
        }
        for (x, first) in (0..dfa.letters()).flat_map(|x| (0..=largest).map(move |first| (x, first))) {
            let next = step(place, x, first).filter(|&next| seen.insert(packed(next)));
            visits.extend(next.map(|next| (next, Some((head, x, first)))));
        }
        head += 1;
        if head.is_multiple_of(1 + 4096 / dfa.letters().max(1)) {
            // A few visits for each state are allowed whatever the limit; prefixes need no more.
            let beyond = visits.len().saturating_sub(4 * dfa.states());
            evaluator.memory().check_fits("the test of the class", 128.0 * beyond as f64)?;
            evaluator.stop().check()?;
        }
    }
    Ok(None)
}
