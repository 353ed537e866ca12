//! Names the earlier state from which a word leads to each state of a case, as in `(p-1, S ∖ {0})`.
//!
//! A name is guessed from a sample, and is printed only if the checker decides that it is right at all sizes.

use super::decided::Decisions;
use super::induction::row_of;
use super::words::{joined, tuple};
use crate::automata::{Word, bits};
use crate::notation::{Place, SizeVariable};
use crate::proof::check::{Kind, Letter, Part, letters_of, point};
use crate::proof::hints::Hints;
use crate::proof::logic::{Logic, Point, Sentence, Var, all, any, equal};
use crate::prove::sample::{Sample, Tuple};
use crate::support::limits::Limit;

/// What is added to each member of a part. Without a shift, the part of the predecessor is a constant.
const SHIFTS: [Option<i64>; 8] = [Some(0), Some(-1), Some(1), Some(-2), Some(2), Some(-3), Some(3), None];
/// A name drops and adds at most so many states.
const MOST_CHANGES: usize = 3;

/// A part of the predecessor: the same part of the state, shifted, less `dropped` and with `added`.
struct Source<'a> {
    part: &'a Part,
    shift: Option<i64>,
    dropped: Vec<Place>,
    added: Vec<Place>,
}

impl<'a> Source<'a> {
    /// The simplest that gives the second state of each pair from the first. `size` is the operand's.
    fn fitted(part: &'a Part, pairs: &[[Tuple; 2]], size: (SizeVariable, usize)) -> Option<Source<'a>> {
        let place = |q: usize| match 2 * q < size.1 {
            true => Place { variable: None, offset: q as i64 },
            false => Place { variable: Some(size.0), offset: q as i64 - size.1 as i64 },
        };
        let fit = |shift: Option<i64>| {
            let shifted = |set: u64| shift.map_or(0, |by| if by < 0 { set >> -by } else { set << by });
            let sets = pairs
                .iter()
                .map(|[to, from]| (shifted(to[part.slot.0].into()), u64::from(from[part.slot.0])));
            let dropped = sets.clone().fold(0, |dropped, (moved, from)| dropped | moved & !from);
            let added = sets.clone().fold(0, |added, (moved, from)| added | from & !moved);
            let changes = (dropped.count_ones() + added.count_ones()) as usize;
            let is_plain = if part.kind == Kind::Set {
                changes <= MOST_CHANGES
            } else {
                changes == 0 || shift.is_none()
            };
            let source = Source {
                part,
                shift,
                dropped: bits(dropped).map(place).collect(),
                added: bits(added).map(place).collect(),
            };
            (is_plain && sets.clone().all(|(moved, from)| from == moved & !dropped | added))
                .then_some((changes, source))
        };
        SHIFTS.into_iter().filter_map(fit).min_by_key(|(changes, _)| *changes).map(|(_, source)| source)
    }

    /// `from` is what it gives for `to`.
    fn gives(&self, logic: &Logic, to: Var, from: Var) -> Sentence {
        logic.every(|q| {
            let is_among = |places: &[Place]| any(places.iter().map(|&place| equal(q, point(place))));
            let is_moved = match self.shift {
                Some(by) => logic.at(Point::from(q).plus(-by), |p| Sentence::Member(p, to)),
                None => Sentence::Constant(false),
            };
            Sentence::Member(q, from).iff(is_moved & !is_among(&self.dropped) | is_among(&self.added))
        })
    }

    fn name(&self) -> String {
        let (slot, set) = (self.part.slot, |places: &[Place]| format!("{{{}}}", joined(places, ",")));
        let Some(shift) = self.shift else {
            return match (&self.added[..], self.part.kind) {
                ([], _) => "∅".to_owned(),
                (added, Kind::Set) => set(added),
                (added, _) => joined(added, ""),
            };
        };
        let mut name = if shift == 0 { slot.to_string() } else { format!("{slot}{shift:+}") };
        for (sign, places) in [("∖", &self.dropped), ("∪", &self.added)] {
            if !places.is_empty() {
                let left = if name.chars().count() > 1 { format!("({name})") } else { name };
                name = format!("{left} {sign} {}", set(places));
            }
        }
        name
    }
}

/// Each state of the sample that takes the word of `row`, with all the earlier states that it may come from.
fn choices(hints: &Hints, sample: &Sample, row: usize, word: &Word) -> Vec<(Tuple, Vec<Tuple>)> {
    let mut sources = vec![Vec::new(); sample.states.len()];
    for s in (0..sample.states.len()).filter(|&s| s == 0 || sample.view(s, None).is_in(&hints.states)) {
        let t = sample.after(s, word);
        let (from, to) = (sample.view(s, None), sample.view(t, None));
        let fits_first = row_of(&hints.reached, &to) == Some(row);
        let is_earlier = s == 0 || from.compare(&to, &hints.reached.order).is_lt();
        if t != 0 && to.is_in(&hints.states) && fits_first && is_earlier {
            sources[t].push(sample.states[s]);
        }
    }
    sample.states.iter().copied().zip(sources).filter(|(_, sources)| !sources.is_empty()).collect()
}

impl Decisions<'_, '_> {
    /// A name for each row of the induction over R, where one is found.
    pub fn predecessors(&mut self, hints: &Hints, sample: &Sample) -> Result<Vec<Option<String>>, Limit> {
        let pattern = &self.setting.pattern;
        let mut names = Vec::new();
        for (number, row) in hints.reached.table.iter().enumerate() {
            let word = match &row.words[..] {
                [word] if !pattern.has_index() && hints.lemmas.is_empty() => {
                    letters_of(word, &pattern.alphabet).ok()
                }
                _ => None,
            };
            names
                .push(word.map(|word| self.predecessor(hints, sample, number, &word)).transpose()?.flatten());
        }
        Ok(names)
    }

    fn predecessor(
        &mut self,
        hints: &Hints,
        sample: &Sample,
        row: usize,
        word: &Word,
    ) -> Result<Option<String>, Limit> {
        let (setting, choices) = (self.setting, choices(hints, sample, row, word));
        for takes_least in [true, false].into_iter().filter(|_| !choices.is_empty()) {
            let chosen = |(to, sources): &(Tuple, Vec<Tuple>)| {
                Some([*to, *if takes_least { sources.iter().min() } else { sources.iter().max() }?])
            };
            let pairs: Vec<[Tuple; 2]> = choices.iter().filter_map(chosen).collect();
            let size = |part: &Part| {
                (setting.pattern.operands[part.operand].size, sample.operands[part.operand].states())
            };
            let sources: Option<Vec<Source>> =
                setting.result.parts.iter().map(|part| Source::fitted(part, &pairs, size(part))).collect();
            if let Some(sources) = sources
                && self.holds(self.comes_from(hints, row, word, &sources))?
            {
                return Ok(Some(tuple(sources.iter().map(Source::name).collect())));
            }
        }
        Ok(None)
    }

    /// Each state of R that takes the word of `row` comes by it from the state that `sources` give, and that
    /// is the initial state or an earlier one of R.
    fn comes_from(&self, hints: &Hints, row: usize, word: &Word, sources: &[Source]) -> Sentence {
        let (dfa, logic, table) = (self.setting.result_dfa(hints), &self.setting.logic, &hints.reached.table);
        let word: Vec<Letter> = word.iter().map(|&number| Letter { number, index: None }).collect();
        logic.all_sets(dfa.width(), |to| {
            let fits_first = dfa.meets(&table[row].when, to)
                & all(table[..row].iter().map(|row| !dfa.meets(&row.when, to)));
            let premise = dfa.is_in(&hints.states, to) & !dfa.is_initial(to) & fits_first;
            premise.clone().implies(logic.some_sets(dfa.width(), |from| {
                let is_named = all(sources
                    .iter()
                    .enumerate()
                    .map(|(part, source)| source.gives(logic, to[part], from[part])));
                let is_earlier =
                    dfa.is_in(&hints.states, from) & dfa.is_earlier(&hints.reached.order, from, to);
                premise & is_named & dfa.leads(&word, from, to) & (dfa.is_initial(from) | is_earlier)
            }))
        })
    }
}
