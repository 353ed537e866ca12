//! The automaton of one table, and the rule that all marks on its states must agree.

use super::remarks::{Remark, Subject};
use super::states::{States, members};
use super::words::{FINAL, INITIAL, Marks, is_none};
use crate::meter::Meter;
use crate::nfa::{EpsilonNfa, Origin};
use crate::options::Options;
use crate::read::labels::Label;
use crate::read::{MAX_WARNINGS, ReadError, Reading, quote};

pub struct Table {
    /// The states have the same numbers here and in the ε-NFA.
    pub states: States,
    pub nfa: EpsilonNfa,
    /// One for each state.
    pub marks: Vec<Marks>,
    /// The kinds of mark that the table has given out. It may have said that no state is final.
    pub stated: Marks,
    /// Whether it could also be read with letters and states exchanged.
    pub may_be_turned: bool,
    /// Whether it could also be read as a list of transitions.
    pub may_be_list: bool,
    pub has_warned_of_dead_state: bool,
    /// The letters that need no further warning: they have had one, or a line lists them.
    pub settled_letters: Vec<String>,
    /// The first line.
    line: usize,
    /// They count only if this reading of the lines is chosen.
    warnings: Vec<(usize, String)>,
}

fn kind_name(kind: Marks) -> &'static str {
    if kind == INITIAL { "initial" } else { "final" }
}

impl Table {
    pub fn new(origin: Origin, line: usize, meter: &Meter) -> Table {
        Table {
            states: States::default(),
            nfa: EpsilonNfa::new(origin, meter),
            marks: Vec::new(),
            stated: Marks::default(),
            may_be_turned: false,
            may_be_list: false,
            has_warned_of_dead_state: false,
            settled_letters: Vec::new(),
            line,
            warnings: Vec::new(),
        }
    }

    pub fn warn(&mut self, line: usize, cause: impl FnOnce() -> String) {
        if self.warnings.len() <= MAX_WARNINGS {
            self.warnings.push((line, cause()));
        }
    }

    /// The number of the state, which its first mention makes, and which gets these marks.
    pub fn add_state(&mut self, name: &str, marks: Marks, line: usize) -> Result<usize, ReadError> {
        let (state, is_new) = self.states.add(name);
        if is_new {
            self.nfa.set_line(line);
            self.nfa.charge(96 + name.len())?;
            self.nfa.add_state(Some(name.to_owned()))?;
            self.marks.push(Marks::default());
        }
        self.marks[state] = self.marks[state] | marks;
        self.stated = self.stated | marks;
        Ok(state)
    }

    /// The number of the letter. The alphabet keeps the order of the table.
    pub fn letter(&mut self, name: &str, line: usize) -> Result<usize, ReadError> {
        self.nfa.set_line(line);
        let letter = self.nfa.letter(name)?;
        if letter == self.nfa.letters.declared.len() {
            self.nfa.letters.declared.insert(name.to_owned());
        }
        Ok(letter)
    }

    /// A state on which `marks` differ from the marks of this kind that the table has given out.
    pub fn disagreement(&self, marks: &[Marks], kind: Marks) -> Option<usize> {
        let differs = |(old, new): (&Marks, &Marks)| old.includes(kind) != new.includes(kind);
        self.marks.iter().zip(marks).position(differs).filter(|_| self.stated.includes(kind))
    }

    /// Adds the marks of each state from a further `source`, which speaks of the `stated` kinds.
    pub fn add_marks(&mut self, marks: &[Marks], stated: Marks, source: &str) -> Result<(), ReadError> {
        for kind in [INITIAL, FINAL].into_iter().filter(|&kind| stated.includes(kind)) {
            if let Some(q) = self.disagreement(marks, kind) {
                let (name, kind) = (quote(&self.states.names[q]), kind_name(kind));
                return Err(ReadError::new(format!(
                    "the table marks other states as {kind} than {source} does: they disagree on {name}"
                )));
            }
        }
        self.marks.iter_mut().zip(marks).for_each(|(old, &new)| *old = *old | new);
        self.stated = self.stated | stated;
        Ok(())
    }

    /// Applies the lines beside the table that name its initial and final states and its letters.
    pub fn apply(&mut self, remarks: &[&Remark]) -> Result<(), ReadError> {
        for remark in remarks {
            self.nfa.meter().check_room(48 * remark.value.len())?;
            match remark.subject {
                Subject::Alphabet => self.apply_alphabet(remark).map_err(|fault| fault.on(remark.line))?,
                // GAP lists no transition for a state that has none.
                Subject::Marked(_) if self.nfa.origin == Origin::List && remark.is_from_gap() => {
                    for name in members(&remark.value).into_iter().filter(|name| name.parse::<u32>().is_ok())
                    {
                        self.add_state(name, Marks::default(), remark.line)?;
                    }
                }
                _ => {}
            }
        }
        for kind in [INITIAL, FINAL] {
            let lines: Vec<_> =
                remarks.iter().copied().filter(|remark| remark.subject == Subject::Marked(kind)).collect();
            self.apply_marks(&lines, kind)?;
        }
        if remarks.iter().any(|remark| remark.is_from_gap()) {
            // GAP leaves out the line of accepting states when there are none, and makes no slips.
            self.stated = self.stated | FINAL;
            self.nfa.origin = Origin::Drawing;
        }
        Ok(())
    }

    fn apply_marks(&mut self, remarks: &[&Remark], kind: Marks) -> Result<(), ReadError> {
        let Some(first) = remarks.first() else { return Ok(()) };
        let mut marks = vec![Marks::default(); self.marks.len()];
        let mut first_named = None;
        for remark in remarks {
            self.nfa.meter().poll()?;
            let fail = |cause: String| ReadError::new(cause).on(remark.line);
            let named = self
                .states
                .in_cell(&remark.value)
                .filter(|named| !named.is_empty() || is_none(&remark.value));
            let named = named.ok_or_else(|| {
                fail(format!("{} is no state of the table, nor a set of them", quote(&remark.value)))
            })?;
            let earlier = first_named.get_or_insert_with(|| named.clone());
            let cause = || format!("line {} names other states as {}", first.line, kind_name(kind));
            if earlier.is_empty() != named.is_empty() {
                return Err(fail(cause()));
            } else if *earlier != named {
                self.warn(remark.line, || format!("{}, and both lines count; name them all in one", cause()));
            }
            named.into_iter().for_each(|(_, q)| marks[q] = kind);
        }
        self.add_marks(&marks, kind, "this line").map_err(|fault| fault.on(first.line))
    }

    fn apply_alphabet(&mut self, remark: &Remark) -> Result<(), ReadError> {
        let listed: Vec<String> =
            Label::parse(remark.value.trim_matches(['[', ']']))?.letters.into_iter().flatten().collect();
        let mut is_listed = vec![false; self.nfa.letters.names.len()];
        for name in &listed {
            let letter = self.letter(name, remark.line)?;
            is_listed.resize(self.nfa.letters.names.len(), false);
            is_listed[letter] = true;
        }
        // The list vouches for its own letters, and the others get their one warning here.
        let unlisted: Vec<usize> = (0..is_listed.len()).filter(|&x| !is_listed[x]).collect();
        for &x in &unlisted {
            let name = quote(&self.nfa.letters.names[x]);
            self.warn(remark.line, || format!("{name} is not in this alphabet, but is read as a letter"));
        }
        self.settled_letters.extend(self.nfa.letters.names.iter().cloned());
        Ok(())
    }

    /// Checks that the table is complete, and hands over its automaton and its warnings.
    pub fn finish(mut self, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
        let those =
            |kind| (0..self.marks.len()).filter(|&q| self.marks[q].includes(kind)).collect::<Vec<_>>();
        let (initial, finals) = (those(INITIAL), those(FINAL));
        let [first, last] =
            [self.states.names.first(), self.states.names.last()].map(|name| name.map_or("q0", |name| name));
        if initial.is_empty() {
            let advice = format!("write → or -> before it, or add a line 'initial: {first}'");
            return Err(ReadError::new(format!("the table marks no initial state; {advice}")).on(self.line));
        } else if !self.stated.includes(FINAL) {
            let advice =
                format!("write * before each, or add a line such as 'final: {last}' or 'final: none'");
            return Err(ReadError::new(format!("the table marks no final state; {advice}")).on(self.line));
        }
        self.warnings.iter().for_each(|(line, cause)| reading.warn(*line, cause));
        if initial.len() == self.marks.len() && initial.len() > 1 {
            reading.warn(self.line, "every state is read as initial");
        }
        if self.may_be_turned {
            let advice = "write 'state' or 'letter' in the corner to say what they are";
            reading.warn(self.line, format_args!("the rows are read as states; {advice}"));
        }
        let letters = &self.nfa.letters.names;
        if self.may_be_list
            && !letters
                .iter()
                .all(|name| options.alphabet.contains(name) || self.settled_letters.contains(name))
        {
            let names: Vec<_> = letters.iter().map(|name| quote(name)).collect();
            let advice = "head a list of transitions 'from,letter,to', or write δ in the corner";
            reading.warn(self.line, format_args!("{} are read as letters; {advice}", names.join(" and ")));
            self.settled_letters.extend(letters.iter().cloned());
        }
        for name in &self.settled_letters {
            self.nfa.declare(name)?;
        }
        self.nfa.initial = initial;
        self.nfa.finals = finals;
        Ok(reading.push(self.nfa)?)
    }
}
