//! The transitions of a drawn automaton, from the labels of its arrows.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Arrow;
use super::look::{letter_list, unescaped};
use super::picture::Picture;
use crate::nfa::EpsilonNfa;
use crate::options::Applied;
use crate::read::labels::Label;
use crate::read::{ReadError, Reading, quote};

/// What a label stands for.
enum Meaning {
    /// Letters by number, where `None` is ε.
    Listed(Vec<Option<usize>>),
    /// Σ without these letters.
    AllBut(FxHashSet<usize>),
}

impl Picture<'_> {
    /// The alphabet as we write it. Another tool's attribute of that name is no JSON list.
    pub fn listed_alphabet(&self) -> Option<Vec<String>> {
        letter_list(self.graph.attributes.get("alphabet")?).ok()
    }

    /// Adds the transitions of each arrow, which comes between its source and its target.
    pub fn add_transitions(
        &self,
        arrows: &[(usize, &Arrow, usize)],
        nfa: &mut EpsilonNfa,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        reading.meter.check_room(24 * self.graph.attributes.get("alphabet").map_or(0, str::len))?;
        let listed = self.listed_alphabet();
        nfa.set_line(self.graph.line);
        for name in listed.iter().flatten() {
            nfa.declare(name)?;
        }
        // Many arrows can share one long label, so each label is parsed once.
        let key = |arrow: &Arrow| {
            [arrow.attributes.get("letters"), arrow.attributes.labels().next()]
                .map(|text| text.map(str::as_ptr))
        };
        let mut meanings = FxHashMap::default();
        let mut first_sigma = None;
        for &(_, arrow, _) in arrows {
            reading.meter.poll()?;
            if let Some(further) = arrow.attributes.labels().nth(1) {
                reading.warn(
                    arrow.line,
                    format_args!("the edge's further label {} is passed over", quote(further)),
                );
            }
            if let Entry::Vacant(entry) = meanings.entry(key(arrow)) {
                let meaning = self.meaning(arrow, nfa, reading).map_err(|fault| fault.on(arrow.line))?;
                if matches!(meaning, Meaning::AllBut(_)) {
                    first_sigma.get_or_insert(arrow.line);
                }
                entry.insert(meaning);
            }
        }
        if let (Some(line), None) = (first_sigma, listed) {
            self.settle_sigma(line, nfa, reading)?;
        }
        self.warn_of_openfst(nfa, reading);
        for &(source, arrow, target) in arrows {
            self.add_arrow(source, &meanings[&key(arrow)], target, nfa)?;
        }
        Ok(())
    }

    fn add_arrow(
        &self,
        source: usize,
        meaning: &Meaning,
        target: usize,
        nfa: &mut EpsilonNfa,
    ) -> Result<(), ReadError> {
        match meaning {
            Meaning::Listed(letters) => letters.iter().try_for_each(|&x| nfa.add_move(source, x, target))?,
            Meaning::AllBut(excluded) => {
                for x in (0..nfa.letters.names.len()).filter(|x| !excluded.contains(x)) {
                    if !self.options.epsilon.contains(&nfa.letters.names[x]) {
                        nfa.add_move(source, Some(x), target)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn meaning(
        &self,
        arrow: &Arrow,
        nfa: &mut EpsilonNfa,
        reading: &mut Reading,
    ) -> Result<Meaning, ReadError> {
        let label = self.label(arrow, reading)?;
        nfa.set_line(arrow.line);
        nfa.charge(160 + 24 * label.letters.len())?;
        let mut letters = Vec::new();
        for name in &label.letters {
            letters.push(name.as_deref().map(|name| nfa.letter(name)).transpose()?);
        }
        Ok(match label.all_but {
            true => Meaning::AllBut(letters.into_iter().flatten().collect()),
            false => Meaning::Listed(letters),
        })
    }

    fn label(&self, arrow: &Arrow, reading: &mut Reading) -> Result<Label, ReadError> {
        if let Some(list) = arrow.attributes.get("letters") {
            reading.meter.check_room(24 * list.len())?;
            let letters =
                letter_list(list).map_err(|e| ReadError::new(format!("letters is not a JSON list: {e}")))?;
            return Ok(Label { letters: letters.into_iter().map(Some).collect(), ..Label::default() });
        }
        let written = arrow.attributes.labels().next().unwrap_or_default();
        reading.meter.check_room(48 * written.len())?;
        let text = unescaped(written);
        if self.options.epsilon.contains(&text) {
            reading.applied.insert(Applied::Epsilon(text));
            return Ok(Label { letters: vec![None], ..Label::default() });
        }
        let label = Label::parse(&text)?;
        if let Some(warning) = label.warning(&text) {
            reading.warn(arrow.line, warning);
        }
        if label.all_but || !label.letters.is_empty() {
            return Ok(label);
        }
        let (tail, head) = (self.graph.id(arrow.tail), self.graph.id(arrow.head));
        Err(ReadError::new(match quote(&text) {
            _ if text.is_empty() => format!(
                "the edge {tail} -> {head} has no label; give it one, pass --epsilon '' to read it as the \
                 empty word, or give {tail} shape=point if this is the start arrow"
            ),
            shown => format!(
                "the label {shown} of the edge {tail} -> {head} names no letter; delete the edge, or pass \
                 --epsilon {shown} to read it as the empty word"
            ),
        }))
    }

    /// Σ is the letters that the labels and the options name.
    fn settle_sigma(
        &self,
        line: usize,
        nfa: &mut EpsilonNfa,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        for name in &self.options.alphabet {
            nfa.letter(name)?;
        }
        if nfa.letters.names.is_empty() {
            return Err(ReadError::new("no label says which letters Σ has; pass --alphabet").on(line));
        } else if self.options.alphabet.is_empty() {
            let letters = Vec::from_iter(nfa.letters.names.iter().cloned()).join(", ");
            reading.warn(line, format_args!("Σ is read as {{{letters}}}; pass --alphabet to say what it is"));
        }
        Ok(())
    }

    /// OpenFst names its graphs `FST`, and without a table of symbols it prints ε as 0.
    fn warn_of_openfst(&self, nfa: &mut EpsilonNfa, reading: &mut Reading) {
        let is_settled = self.options.epsilon.iter().chain(&self.options.alphabet).any(|name| name == "0");
        if let Some(zero) = nfa.letters.names.get_index_of("0")
            && &*self.graph.name == "FST"
            && !is_settled
        {
            let cause = "'0' is read as a letter, but in OpenFst it is ε; pass --epsilon 0 to read it so";
            reading.warn(nfa.letters.line(zero), cause);
            nfa.letters.set_exact(zero);
        }
    }
}
